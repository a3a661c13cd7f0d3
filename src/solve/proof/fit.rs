//! The LP that fits the responses: the units follow the bus loads with the reserves held fixed, and
//! one AGC response serves all steps within those reserves.

use super::groups::{Richness, Shape, load_factors, mean_factor, rates};
use super::impulse::{ImpulseFit, magnitude, sum};
use super::policy::{Group, Policy};
use super::widen::add_with_margin;
use crate::lp::{Accuracy, Deadline, INF, Interior, Lp, LpError, Term};
use crate::model::Limit;
use crate::solve::master::TieBreak;
use crate::solve::planes::Planes;
use crate::solve::setting::Setting;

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
    /// `planes` tells which lines matter.
    pub(in crate::solve) fn fit(
        setting: &Setting,
        planes: &Planes,
        richness: Richness,
        deadline: Deadline,
    ) -> Result<Self, LpError> {
        let model = &*setting.model;
        let mut fit = Fit::new(setting, Shape::new(setting, planes, richness));
        let moving = model.step_range_mw().iter().any(|&range| range > 0.0);
        let agc = moving
            .then(|| ImpulseFit::add(&mut fit.lp, setting, TieBreak::SEARCH.worth(model, model.buses())));
        fit.add_limits(agc.as_ref().map(|agc| agc.penalty));
        // The responses must be feasible to many digits, but need not be optimal to many.
        let found = Interior::new(&fit.lp).solve_until(
            &fit.lp,
            Accuracy { primal: 1e-8, gap: 3e-5 },
            deadline,
            |_, error| error.primal < 2e-7 && error.gap < 1e-6,
        )?;
        let (impulses, step_radius) = agc.map(|agc| agc.read(model, &found.x)).unwrap_or_default();
        let centre = found.x[..setting.dispatch.lp.columns.len()].to_vec();
        Ok(Self { groups: fit.read(&found.x), impulses, step_radius, centre, is_lean: fit.shape.is_lean })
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
        for (group, followers) in shape.groups.iter().zip(&shape.followers) {
            let near = followers.iter().copied();
            let mut amount = || lp.column(0.0, INF, 0.0);
            let own: Vec<Follow> = near
                .map(|mover| Follow { mover, rise: amount(), fall: shape.counters.then(&mut amount) })
                .collect();
            for follow in &own {
                uses[follow.mover].extend(follow.terms(1.0).map(|(column, _)| (column, 1.0)));
            }
            let supplied = own.iter().flat_map(|follow| follow.terms(1.0));
            lp.row(group.iter().map(|&value| (radii[value], -1.0)).chain(supplied), 0.0, 0.0);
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
            let margin = if self.shape.steered.contains(&row) {
                vec![self.steered_margin(&rates, &factors)]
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

    /// Each group's net effect on a row, plus what its members differ from their mean by.
    fn steered_margin(&mut self, rates: &[f64], factors: &[f64]) -> Term {
        let mut margin = Vec::new();
        for (group, follows) in self.shape.groups.iter().zip(&self.follows) {
            let mean = mean_factor(self.setting, factors, group);
            let units = follows.iter().flat_map(|follow| follow.terms(rates[follow.mover]));
            margin.extend(magnitude(&mut self.lp, group.iter().map(|&j| (self.radii[j], mean)).chain(units)));
            margin.extend(group.iter().map(|&j| (self.radii[j], (factors[j] - mean).abs())));
        }
        sum(&mut self.lp, margin)
    }

    fn read(&self, x: &[f64]) -> Vec<Group> {
        let to_group = |(values, follows): (&Vec<usize>, &Vec<Follow>)| {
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
        self.shape.groups.iter().zip(&self.follows).filter_map(to_group).collect()
    }
}

impl Follow {
    fn terms(self, rate: f64) -> impl Iterator<Item = Term> {
        [(self.rise, rate)].into_iter().chain(self.fall.map(|fall| (fall, -rate)))
    }
}
