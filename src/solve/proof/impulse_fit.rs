//! The LP that fits the AGC loop's response.

use super::impulse::{Impulse, Move};
use super::lookup::Lookup;
use super::lookup_fit::LookupFit;
use super::terms::{add_with_margin, magnitude, sum};
use crate::lp::{Accuracy, Deadline, INF, Interior, Lp, LpError, Term};
use crate::model::{Model, Reserve, Stage};
use crate::solve::master::{Steps, TieBreak};
use crate::solve::setting::Setting;

/// The recourse knows the whole realisation, so the references may move this many steps early.
const FORESIGHT: usize = 1;
/// A narrower fit says nothing about the response.
const LEAST_RADIUS_MW: f64 = 1e-4;
/// A table gains little unless the linear rule pays for this much slack in each step, and its fit
/// grows with the cube of the units.
const LEAST_PAID_MW: f64 = 0.05;
const MOST_UNITS_FOR_TABLE: usize = 8;

/// The responses that the widening may mix.
#[derive(Clone, Debug, Default)]
pub(super) struct Impulses {
    /// For any step that it suits.
    pub fitted: Option<Impulse>,
    /// For the first step.
    pub opening: Option<Impulse>,
    /// The loop left to itself, to fall back on.
    pub natural: Option<Impulse>,
    /// For the whole horizon but its start, where the penalty is worth paying.
    pub lookup: Option<Lookup>,
    /// The half-width in MW that the fit gave the steps.
    pub radius: f64,
}

impl Impulses {
    /// The responses for the regulation of the `dispatch` columns, with no money for penalties.
    pub fn within(setting: &Setting, dispatch: &[f64], deadline: Deadline) -> Result<Self, LpError> {
        if setting.model.widest_step_mw() == 0.0 {
            return Ok(Self::default());
        }
        let (fit, x) = ImpulseFit::alone(setting, dispatch, 1e-9, false, deadline)?;
        Ok(fit.read(&setting.model, &x))
    }
}

/// The AGC part of the fit: one response and one half-width for all steps, around a steady centre.
/// That ignores the ends of the horizon and the nominal disturbance, which the widening puts right.
pub(super) struct ImpulseFit {
    radius: usize,
    foresight: usize,
    /// With a table, the lags are those of the steps that have left it.
    table: Option<LookupFit>,
    lags: Vec<Stage>,
    /// The penalty, in the budget's units.
    pub penalty: usize,
}

impl ImpulseFit {
    pub fn add(lp: &mut Lp, setting: &Setting, worth: f64) -> Self {
        Self::add_rule(lp, setting, worth, false)
    }

    fn add_rule(lp: &mut Lp, setting: &Setting, worth: f64, has_table: bool) -> Self {
        const MOST_LAGS: usize = 100;
        let model = &*setting.model;
        let (units, steps) = (model.unit_generator.len(), model.steps());
        let range = model.widest_step_mw();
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
        let table = has_table.then(|| LookupFit::add(lp, model, radius));
        if let Some(table) = &table {
            omegas.push(table.omega);
            ramps.iter_mut().zip(&table.ramps).for_each(|(terms, &most)| terms.push(most));
            references.iter_mut().zip(&table.references).for_each(|(terms, &most)| terms.push(most));
        }
        for lag in 0..(settling + foresight + 2).min(MOST_LAGS).min(steps) {
            let (before, stage) =
                (lags.last().copied().or(table.as_ref().map(|table| table.leaving)), Stage::free(lp, units));
            stage.add_motion(lp, model, before, (lag == foresight && !has_table).then_some(radius), 0.0);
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
        let slacks = repeats.flat_map(|(stage, times)| stage.slacks().map(|f| (f, times as f64)));
        let slacks: Vec<Term> =
            slacks.chain(table.iter().map(|table| (table.mean_slack, steps as f64))).collect();
        // A token cost keeps free slacks from drifting.
        slacks.iter().for_each(|&(slack, _)| lp.columns[slack].cost = 1e-6);
        let unit = (price * steps as f64).max(1.0).sqrt();
        let charges = slacks.into_iter().map(|(slack, times)| (slack, price * times / unit));
        lp.row(charges.chain([(penalty, -1.0 / unit)]), -INF, 0.0);
        Self { radius, foresight, table, lags, penalty }
    }

    pub fn read(&self, model: &Model, x: &[f64]) -> Impulses {
        let radius = x[self.radius];
        if radius < LEAST_RADIUS_MW {
            return Impulses {
                natural: Impulse::natural(model, &capacities(model)),
                radius: INF,
                ..Impulses::default()
            };
        }
        let moves = self.moves(model, x);
        let shares = Move::shares(&moves);
        Impulses {
            fitted: Impulse::simulate(model, self.foresight, &moves, &shares),
            opening: Impulse::opening(model, &moves, &shares).filter(|_| self.foresight > 0),
            natural: Impulse::natural(model, &shares),
            lookup: None,
            radius,
        }
    }

    fn moves(&self, model: &Model, x: &[f64]) -> Vec<Move> {
        let radius = x[self.radius];
        let capacities = capacities(model);
        let to_move = |stage: &Stage| Move {
            references: stage
                .references()
                .zip(&capacities)
                .map(|(r, &c)| f64::from(c > 0.0) * x[r] / radius)
                .collect(),
            slack: (x[stage.slacks()[0]] - x[stage.slacks()[1]]) / radius,
        };
        self.lags.iter().map(to_move).collect()
    }

    /// Fits the AGC loop by itself, within the regulation of the `dispatch` columns and this `penalty`.
    fn alone(
        setting: &Setting,
        dispatch: &[f64],
        penalty: f64,
        has_table: bool,
        deadline: Deadline,
    ) -> Result<(Self, Vec<f64>), LpError> {
        let mut lp = Lp::default();
        dispatch[..setting.dispatch.lp.columns.len()].iter().for_each(|&x| _ = lp.column(x, x, 0.0));
        let fit = Self::add_rule(&mut lp, setting, 1.0, has_table);
        lp.columns[fit.penalty].hi = penalty.max(lp.columns[fit.penalty].lo);
        Ok((fit, Interior::new(&lp).solve(&lp, Accuracy { primal: 1e-8, gap: 1e-4 }, deadline)?.x))
    }

    /// A rule with a table, for the regulation and the money of the solution `x`, where that may pay.
    pub fn lookup(
        &self,
        setting: &Setting,
        x: &[f64],
        deadline: Deadline,
    ) -> Result<Option<Lookup>, LpError> {
        let (model, units) = (&*setting.model, setting.model.unit_generator.len());
        let price = model.case.agc.penalty_price / model.money;
        let is_paying = price > 0.0 && x[self.penalty] > LEAST_PAID_MW * price * model.steps() as f64;
        if !is_paying || !model.is_even() || Steps::are_few(model.steps()) || units > MOST_UNITS_FOR_TABLE {
            return Ok(None);
        }
        let (fit, x) = Self::alone(setting, x, x[self.penalty], true, deadline)?;
        let table = fit.table.as_ref().filter(|_| x[fit.radius] > LEAST_RADIUS_MW);
        Ok(table.and_then(|table| table.read(model, &x, x[fit.radius], fit.moves(model, &x))))
    }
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
