//! The LP that fits the responses: the units follow the bus loads with the reserves held fixed, and
//! one AGC response serves all steps within those reserves.

use super::groups::{Richness, Shape, Team, load_factors, mean_factor};
use super::impulse_fit::{ImpulseFit, Impulses};
use super::movers::rates;
use super::policy::{Group, Policy, Swinger};
use super::terms::{add_with_margin, magnitude, sum};
use crate::lp::{Accuracy, Deadline, INF, Interior, Lp, LpError, Term};
use crate::model::Limit;
use crate::solve::master::TieBreak;
use crate::solve::planes::Planes;
use crate::solve::setting::Setting;

/// A line with less room than this could be broken by the next fit.
const NEAR_MW: f64 = 2.0;
/// An estimated effect on a line, per MW, that is not worth a term.
const FAINT: f64 = 1e-3;

/// How far a mover follows a group at the edge of its range: `rise - fall`, in MW.
#[derive(Clone, Copy)]
struct Follow {
    mover: usize,
    rise: usize,
    fall: Option<usize>,
}

/// The dispatch columns, for the centre of the box, and the columns of the responses.
struct Fit<'a> {
    setting: &'a Setting,
    shape: Shape,
    lp: Lp,
    /// Each bus value's half-width.
    radii: Vec<usize>,
    follows: Vec<Vec<Follow>>,
    /// How far each mover can be from its centre.
    travels: Vec<Term>,
}

impl Policy {
    /// `planes` tells which lines matter. Others are taken up if the policy turns out to break them.
    pub(in crate::solve) fn fit(
        setting: &Setting,
        planes: &Planes,
        richness: Richness,
        deadline: Deadline,
    ) -> Result<Self, LpError> {
        let shape = Shape::new(setting, planes, richness, &[]);
        let (mut near, is_local) = (shape.ignored.clone(), shape.is_local);
        let policy = Self::fit_shape(setting, shape, deadline)?;
        // A local fit is dear, and the widening has to mend it anyway.
        if is_local || near.is_empty() {
            return Ok(policy);
        }
        let room = policy.room(setting, &policy.bus_bundles(&mut Swinger::new(setting)));
        if near.iter().all(|&row| room[row] >= 0.0) {
            return Ok(policy);
        }
        near.retain(|&row| room[row] < NEAR_MW);
        Self::fit_shape(setting, Shape::new(setting, planes, richness, &near), deadline)
    }

    fn fit_shape(setting: &Setting, shape: Shape, deadline: Deadline) -> Result<Self, LpError> {
        let model = &*setting.model;
        let mut fit = Fit::new(setting, shape);
        let moving = model.widest_step_mw() > 0.0;
        let agc = moving
            .then(|| ImpulseFit::add(&mut fit.lp, setting, TieBreak::SEARCH.worth(model, model.buses())));
        fit.add_limits(agc.as_ref().map(|agc| agc.penalty));
        // The responses must be feasible to many digits, but need not be optimal to many.
        let wanted = if fit.shape.is_local {
            Accuracy { primal: 1e-4, gap: 1e-3 }
        } else {
            Accuracy { primal: 1e-8, gap: 3e-5 }
        };
        let enough = |_: &[f64], error: Accuracy| error.primal < 2e-7 && error.gap < 1e-6;
        let found = Interior::new(&fit.lp).solve_until(&fit.lp, wanted, deadline, enough)?;
        let mut impulses = agc.as_ref().map_or_else(Impulses::default, |agc| agc.read(model, &found.x));
        if let Some(agc) = agc.filter(|_| !fit.shape.is_lean && model.is_long()) {
            impulses.lookup = LpError::Numerical.recover(agc.lookup(setting, &found.x, deadline), None)?;
        }
        let centre = found.x[..setting.dispatch.lp.columns.len()].to_vec();
        Ok(Self { groups: fit.read(&found.x), impulses, centre, is_lean: fit.shape.is_lean })
    }
}

impl<'a> Fit<'a> {
    fn new(setting: &'a Setting, shape: Shape) -> Self {
        let (model, mut lp) = (&setting.model, setting.dispatch.lp.without_rows());
        lp.columns.iter_mut().for_each(|column| column.cost = 0.0);
        let mut radii = Vec::new();
        for (&centre, &range) in setting.dispatch.values.iter().zip(&model.range_mw) {
            let radius = lp.column(0.0, range, -2.0);
            lp.columns[centre].implied = [true; 2];
            lp.row([(centre, 1.0), (radius, 1.0)], 0.0, range);
            lp.row([(centre, -1.0), (radius, 1.0)], 0.0, range);
            radii.push(radius);
        }
        let (mut follows, mut uses) = (Vec::new(), vec![Vec::new(); shape.movers.len()]);
        for team in &shape.teams {
            let near = team.followers.iter().copied();
            let mut amount = || lp.column(0.0, INF, 0.0);
            let own: Vec<Follow> = near
                .map(|mover| Follow { mover, rise: amount(), fall: shape.counters.then(&mut amount) })
                .collect();
            for follow in &own {
                uses[follow.mover].extend(follow.terms(1.0).map(|(column, _)| (column, 1.0)));
            }
            let supplied = own.iter().flat_map(|follow| follow.terms(1.0));
            lp.row(team.values.iter().map(|&value| (radii[value], -1.0)).chain(supplied), 0.0, 0.0);
            follows.push(own);
        }
        let travels = uses.into_iter().map(|uses| sum(&mut lp, uses)).collect();
        Self { setting, shape, lp, radii, follows, travels }
    }

    /// Every limit of the dispatch, at its worst realisation.
    fn add_limits(&mut self, penalty: Option<usize>) {
        let rows = &self.setting.dispatch;
        for (mover, travel) in self.shape.movers.iter().zip(&self.travels) {
            for &(segment, share) in &mover.segments {
                let bounds = rows.lp.columns[segment].stated();
                add_with_margin(&mut self.lp, &[(segment, 1.0)], &[(travel.0, share)], bounds);
                self.lp.columns[segment].implied = [true; 2];
            }
        }
        for (row, &(lo, hi)) in rows.lp.sides.iter().enumerate() {
            let mut terms = rows.lp.terms(row).to_vec();
            if lo == hi && matches!(rows.limits[row], Limit::Balance { .. }) {
                self.lp.row(terms, lo, hi);
                continue;
            }
            if self.shape.ignored.contains(&row) {
                continue;
            }
            let rates = rates(self.setting, &self.shape.movers, row);
            let factors = load_factors(self.setting, row);
            let margin = if matches!(rows.limits[row], Limit::Line { .. } | Limit::Budget) {
                vec![self.shared_margin(row, &rates, &factors)]
            } else {
                let units = self.travels.iter().zip(rates).map(|(travel, rate)| (travel.0, rate.abs()));
                self.radii
                    .iter()
                    .zip(factors)
                    .map(|(&radius, factor)| (radius, factor.abs()))
                    .chain(units)
                    .collect()
            };
            terms.extend(penalty.filter(|_| rows.limits[row] == Limit::Budget).map(|penalty| (penalty, 1.0)));
            add_with_margin(&mut self.lp, &terms, &margin, (lo, hi));
        }
    }

    /// Each team's net effect on a row, plus what its members differ from their mean by.
    fn shared_margin(&mut self, row: usize, rates: &[f64], factors: &[f64]) -> Term {
        let mut margin = Vec::new();
        for (team, follows) in self.shape.teams.iter().zip(&self.follows) {
            let group = &team.values;
            if !team.steered.contains(&row) {
                let even =
                    follows.iter().map(|follow| rates[follow.mover] / follows.len() as f64).sum::<f64>();
                let effects = group.iter().map(|&j| (self.radii[j], (factors[j] + even).abs()));
                margin.extend(effects.filter(|term| term.1 > FAINT));
                continue;
            }
            let mean = mean_factor(self.setting, factors, group);
            let units = follows.iter().flat_map(|follow| follow.terms(rates[follow.mover]));
            margin.extend(magnitude(&mut self.lp, group.iter().map(|&j| (self.radii[j], mean)).chain(units)));
            margin.extend(group.iter().map(|&j| (self.radii[j], (factors[j] - mean).abs())));
        }
        sum(&mut self.lp, margin)
    }

    fn read(&self, x: &[f64]) -> Vec<Group> {
        let to_group = |(Team { values, .. }, follows): (&Team, &Vec<Follow>)| {
            let fitted = |follow: &Follow| x[follow.rise] - follow.fall.map_or(0.0, |fall| x[fall]);
            let travel = |follow: &Follow| x[self.travels[follow.mover].0].max(1e-9);
            // A group that got no width has no response to speak of, and takes the fleet's mean.
            let is_used = follows.iter().map(fitted).sum::<f64>() > 1e-6;
            let amount = |follow: &Follow| if is_used { fitted(follow) } else { travel(follow) };
            let total: f64 = follows.iter().map(amount).sum();
            let by_segment = |follow: &Follow| {
                let part = amount(follow) / total;
                self.shape.movers[follow.mover]
                    .segments
                    .iter()
                    .map(move |&(segment, share)| (segment, share * part))
            };
            let members = values.iter().map(|&value| (value, x[self.radii[value]].max(0.0))).collect();
            (!follows.is_empty())
                .then(|| Group { members, response: follows.iter().flat_map(by_segment).collect() })
        };
        self.shape.teams.iter().zip(&self.follows).filter_map(to_group).collect()
    }
}

impl Follow {
    fn terms(self, rate: f64) -> impl Iterator<Item = Term> {
        [(self.rise, rate)].into_iter().chain(self.fall.map(|fall| (fall, -rate)))
    }
}
