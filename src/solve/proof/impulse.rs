//! The AGC loop's response to one MW of disturbance in one step.

use super::widen::add_with_margin;
use crate::lp::{INF, Lp, Term};
use crate::model::{Model, Recourse, Reserve, Stage};
use crate::solve::master::TieBreak;
use crate::solve::setting::Setting;

/// The recourse knows the whole realisation, so the references may move this many steps early.
const FORESIGHT: usize = 1;

/// The changes to the columns of successive stages, which satisfy (1j)-(1l).
#[derive(Clone, Debug)]
pub(super) struct Impulse {
    foresight: usize,
    changes: Vec<f64>,
}

/// What a fitted response does at one lag.
struct Move {
    references: Vec<f64>,
    slack: f64,
}

impl Impulse {
    /// Whether there are steps enough before `step` for its foresight.
    pub fn suits(&self, step: usize) -> bool {
        step >= self.foresight
    }

    /// The response to `step`, by column.
    pub fn at(&self, rows: &Recourse, step: usize) -> impl Iterator<Item = Term> {
        (rows.stages[step - self.foresight].first..rows.lp.columns.len()).zip(self.changes.iter().copied())
    }

    /// The loop left to itself, with the signal split by `shares`.
    fn natural(model: &Model, shares: &[f64]) -> Option<Self> {
        Self::simulate(model, 0, &[], shares)
    }

    /// Follows `moves` as closely as (1l) allows, then splits the signal by `shares`; with no shares
    /// the slacks take it. `None` if the loop runs away.
    fn simulate(model: &Model, foresight: usize, moves: &[Move], shares: &[f64]) -> Option<Self> {
        let (a, b, units) = (&model.dynamics.a, &model.dynamics.b, shares.len());
        let total: f64 = shares.iter().sum();
        let (mut state, mut inputs) = (vec![0.0; units + 1], vec![0.0; units + 1]);
        let mut changes = Vec::new();
        for lag in 0..model.steps() {
            inputs[units] = f64::from(lag == foresight);
            state = (0..=units)
                .map(|i| (0..=units).map(|j| a[(i, j)] * state[j] + b[(i, j)] * inputs[j]).sum())
                .collect();
            let references = &mut inputs[..units];
            let asked = references.iter().sum::<f64>() + model.case.agc.gain * state[units];
            let planned = moves.get(lag).filter(|_| total > 0.0);
            references
                .iter_mut()
                .enumerate()
                .for_each(|(i, r)| *r = planned.map_or(0.0, |m| m.references[i]));
            let slack = if total > 0.0 { planned.map_or(0.0, |planned| planned.slack) } else { asked };
            let rest = asked - slack - references.iter().sum::<f64>();
            references
                .iter_mut()
                .zip(shares)
                .for_each(|(r, share)| *r += rest * share / total.max(f64::MIN_POSITIVE));
            let first = changes.len();
            changes.extend(state.iter().chain(&*references).chain(&[slack / 2.0, -slack / 2.0]));
            let size: f64 = changes[first..].iter().map(|change: &f64| change.abs()).sum();
            if size.is_nan() || size > 1e6 {
                return None;
            }
            if size < 1e-12 && lag >= moves.len().max(foresight) {
                break;
            }
        }
        Some(Self { foresight, changes })
    }

    /// The lags after which all but a sliver of it is over.
    fn length(&self, units: usize) -> usize {
        let sizes =
            self.changes.chunks(2 * units + 3).map(|stage| stage.iter().map(|c| c.abs()).sum::<f64>());
        let whole: f64 = sizes.clone().sum();
        let so_far = sizes.scan(0.0, |so_far, size| Some(std::mem::replace(so_far, *so_far + size)));
        so_far.take_while(|&so_far| so_far < 0.998 * whole).count()
    }
}

/// The AGC part of the fit: one response and one half-width for all steps, around a steady centre.
/// That ignores the ends of the horizon and the nominal disturbance, which the widening puts right.
pub(super) struct ImpulseFit {
    radius: usize,
    foresight: usize,
    lags: Vec<Stage>,
    /// The penalty, in the budget's units.
    pub penalty: usize,
}

impl ImpulseFit {
    pub fn add(lp: &mut Lp, setting: &Setting, worth: f64) -> Self {
        const MOST_LAGS: usize = 100;
        let model = &*setting.model;
        let (units, steps) = (model.unit_generator.len(), model.steps());
        let range = model.step_range_mw().iter().fold(0.0, |widest: f64, &range| widest.max(range));
        let total: f64 = model.step_range_mw().iter().sum();
        let (radius, centre) =
            (lp.column(0.0, range, -2.0 * worth * total / range), lp.column(-INF, INF, 0.0));
        lp.row([(radius, 1.0), (centre, 1.0)], 0.0, range);
        lp.row([(radius, 1.0), (centre, -1.0)], 0.0, range);
        for (lean, _) in magnitude(lp, [(centre, 2.0)]) {
            lp.columns[lean].cost = TieBreak::SEARCH.unevenness() * worth * total / range;
        }
        let steady = Stage::free(lp, units);
        steady.add_motion(lp, model, Some(steady), Some(centre), 0.0);

        let foresight = FORESIGHT.min(steps - 1);
        let settling =
            Impulse::natural(model, &capacities(model)).map_or(steps, |natural| natural.length(units));
        let mut lags: Vec<Stage> = Vec::new();
        let (mut omegas, mut ramps, mut references) =
            (Vec::new(), vec![Vec::new(); units], vec![Vec::new(); units]);
        for lag in 0..(settling + foresight + 2).min(MOST_LAGS).min(steps) {
            let (before, stage) = (lags.last().copied(), Stage::free(lp, units));
            stage.add_motion(lp, model, before, (lag == foresight).then_some(radius), 0.0);
            omegas.extend(magnitude(lp, [(stage.omega(), 1.0)]));
            for (unit, reference) in stage.references().enumerate() {
                ramps[unit].extend(magnitude(lp, stage.ramp(before, unit)));
                references[unit].extend(magnitude(lp, [(reference, 1.0)]));
            }
            lags.push(stage);
        }

        let omega = sum(lp, omegas);
        add_with_margin(lp, &[(steady.omega(), 1.0)], &[omega], model.band());
        for (unit, (ramps, references)) in ramps.into_iter().zip(references).enumerate() {
            let (fall, rise) = model.step_ramp(unit, setting.scales.ramp_scale);
            lp.row(ramps, -INF, rise.min(-fall));
            let (swing, reference) = (sum(lp, references), steady.references().start + unit);
            for (held, sign) in setting.full.regulation(model, unit).into_iter().zip([-1.0, 1.0]) {
                lp.row(
                    [(reference, sign), swing].into_iter().chain(held.map(|held| (held, -1.0))),
                    -INF,
                    0.0,
                );
            }
        }
        let price = model.case.agc.penalty_price / model.money;
        let nominal_slack_mw = leave_room_for_nominal(lp, setting);
        let penalty = lp.column(price * nominal_slack_mw, INF, 0.0);
        let repeats =
            [(steady, steps)].into_iter().chain(lags.iter().enumerate().map(|(lag, &s)| (s, steps - lag)));
        let slacks: Vec<Term> =
            repeats.flat_map(|(stage, times)| stage.slacks().map(|f| (f, times as f64))).collect();
        // A token cost keeps free slacks from drifting.
        slacks.iter().for_each(|&(slack, _)| lp.columns[slack].cost = 1e-6);
        let unit = (price * steps as f64).max(1.0).sqrt();
        let charges = slacks.into_iter().map(|(slack, times)| (slack, price * times / unit));
        lp.row(charges.chain([(penalty, -1.0 / unit)]), -INF, 0.0);
        Self { radius, foresight, lags, penalty }
    }

    /// The fitted response if there is one, then the natural one; and the fitted half-width.
    pub fn read(&self, model: &Model, x: &[f64]) -> (Vec<Impulse>, f64) {
        let radius = x[self.radius];
        if radius < 1e-4 {
            return (without_fit(model), f64::INFINITY);
        }
        let capacities = capacities(model);
        let to_move = |stage: &Stage| Move {
            references: stage
                .references()
                .zip(&capacities)
                .map(|(r, &c)| f64::from(c > 0.0) * x[r] / radius)
                .collect(),
            slack: (x[stage.slacks()[0]] - x[stage.slacks()[1]]) / radius,
        };
        let moves: Vec<Move> = self.lags.iter().map(to_move).collect();
        let used = |unit: usize| moves.iter().map(|planned| planned.references[unit].abs()).sum();
        let shares: Vec<f64> = (0..capacities.len()).map(used).collect();
        let fitted = Impulse::simulate(model, self.foresight, &moves, &shares);
        (fitted.into_iter().chain(Impulse::natural(model, &shares)).collect(), radius)
    }
}

fn without_fit(model: &Model) -> Vec<Impulse> {
    Impulse::natural(model, &capacities(model)).into_iter().collect()
}

fn capacities(model: &Model) -> Vec<f64> {
    let generators = model.unit_generator.iter().map(|&generator| &model.case.generators[generator]);
    generators
        .map(|generator| Reserve::RegUp.cap_mw(generator) + Reserve::RegDown.cap_mw(generator))
        .collect()
}

/// Makes the fit hold the regulation that the nominal disturbance uses, and returns its slack in MW.
fn leave_room_for_nominal(lp: &mut Lp, setting: &Setting) -> f64 {
    let (rows, x) = (&setting.nominal.rows, &setting.nominal.x);
    for unit in 0..setting.model.unit_generator.len() {
        for (held, sign) in setting.full.regulation(&setting.model, unit).into_iter().zip([-1.0, 1.0]) {
            let used =
                rows.stages.iter().map(|stage| sign * x[stage.references().start + unit]).fold(0.0, f64::max);
            if let Some(column) = held.map(|held| &mut lp.columns[held]) {
                column.lo = (used - 1e-8).clamp(0.0, column.hi);
            }
        }
    }
    rows.stages.iter().map(|stage| (x[stage.slacks()[0]] - x[stage.slacks()[1]]).abs()).sum()
}

/// Two columns whose sum is at least the absolute value of `terms`.
pub(super) fn magnitude(lp: &mut Lp, terms: impl IntoIterator<Item = Term>) -> [Term; 2] {
    let (over, under) = (lp.column(0.0, INF, 0.0), lp.column(0.0, INF, 0.0));
    lp.row(terms.into_iter().chain([(over, -1.0), (under, 1.0)]), 0.0, 0.0);
    [(over, 1.0), (under, 1.0)]
}

/// A column equal to the sum of `terms`, which are not negative.
pub(super) fn sum(lp: &mut Lp, terms: impl IntoIterator<Item = Term>) -> Term {
    let total = lp.column(0.0, INF, 0.0);
    lp.row(terms.into_iter().chain([(total, -1.0)]), 0.0, 0.0);
    (total, 1.0)
}
