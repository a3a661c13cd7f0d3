//! The responses of the affine rule, and how far they swing each column and row.

use super::check::{TOLERANCE, margins};
use super::impulse::Impulse;
use super::impulse_fit::Impulses;
use crate::lp::{Term, dot};
use crate::solve::setting::Setting;

/// Buses that share a response.
#[derive(Clone, Debug)]
pub(super) struct Group {
    /// Each bus value, with the half-width in MW that the fit gave it.
    pub members: Vec<Term>,
    /// How the columns follow one MW more load at any of them.
    pub response: Vec<Term>,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Policy {
    pub(super) groups: Vec<Group>,
    /// The responses to one step's disturbance.
    pub(super) impulses: Impulses,
    /// The dispatch columns at the centre of the fitted box.
    pub(super) centre: Vec<f64>,
    /// Whether a full fit could do better.
    pub is_lean: bool,
}

/// Values whose half-widths are fixed multiples of one number.
#[derive(Clone, Debug)]
pub(super) struct Bundle {
    /// How far the worst realisation moves each column, and then each row, for one unit of that number.
    pub swings: Vec<Term>,
}

/// A sparse sum.
struct Tally {
    sums: Vec<f64>,
    touched: Vec<usize>,
}

impl Tally {
    fn new(size: usize) -> Self {
        Self { sums: vec![0.0; size], touched: Vec::new() }
    }

    fn add(&mut self, index: usize, value: f64) {
        if self.sums[index] == 0.0 {
            self.touched.push(index);
        }
        self.sums[index] += value;
    }

    fn drain(&mut self) -> impl Iterator<Item = Term> {
        let sums = self.touched.drain(..).map(|index| (index, std::mem::take(&mut self.sums[index])));
        sums.filter(|term| term.1 != 0.0)
    }
}

/// Multiplies responses by the model's rows.
pub(super) struct Swinger<'a> {
    setting: &'a Setting,
    entries: Vec<Vec<Term>>,
    effect: Tally,
    total: Tally,
}

impl<'a> Swinger<'a> {
    pub fn new(setting: &'a Setting) -> Self {
        let lp = &setting.full.lp;
        let size = lp.columns.len() + lp.rows();
        Self { setting, entries: lp.by_column(), effect: Tally::new(size), total: Tally::new(size) }
    }

    fn apply(&mut self, response: impl IntoIterator<Item = Term>) {
        for (column, amount) in response {
            self.effect.add(column, amount);
            for &(row, entry) in &self.entries[column] {
                self.effect.add(self.entries.len() + row, entry * amount);
            }
        }
    }

    /// Adds one value to the bundle, whose response has been applied.
    fn settle(&mut self, (value, weight): Term) {
        self.apply([(self.setting.full.values[value], 1.0)]);
        self.effect.drain().for_each(|(variable, effect)| self.total.add(variable, weight * effect.abs()));
    }

    pub fn buses(&mut self, response: &[Term], members: &[Term]) -> Bundle {
        self.apply(response.iter().copied());
        let shared: Vec<Term> = self.effect.drain().collect();
        for &member in members {
            shared.iter().for_each(|&(variable, effect)| self.effect.add(variable, effect));
            self.settle(member);
        }
        Bundle { swings: self.total.drain().collect() }
    }

    /// `members` are steps that `impulse` suits.
    pub fn steps(&mut self, impulse: &Impulse, members: impl IntoIterator<Item = Term>) -> Bundle {
        for (step, weight) in members {
            self.apply(impulse.at(&self.setting.full, step));
            self.settle((self.setting.model.buses() + step, weight));
        }
        Bundle { swings: self.total.drain().collect() }
    }
}

impl Policy {
    pub(super) fn bus_bundles(&self, swinger: &mut Swinger) -> Vec<Bundle> {
        self.groups.iter().map(|group| swinger.buses(&group.response, &group.members)).collect()
    }

    /// Whether its dispatch part meets every row as it stands.
    pub(super) fn is_whole(&self, setting: &Setting, buses: &[Bundle]) -> bool {
        !self.centre.is_empty() && self.room(setting, buses).iter().all(|&room| room >= -TOLERANCE)
    }

    /// How far each dispatch row stays from its limits over the fitted bus loads; negative if broken.
    /// `buses` are its [`Self::bus_bundles`].
    pub(super) fn room(&self, setting: &Setting, buses: &[Bundle]) -> Vec<f64> {
        let (full, lp) = (&setting.full, &setting.dispatch.lp);
        let margins = margins(setting, buses.iter().map(|bundle| (bundle, 1.0)));
        let room = |(row, &(lo, hi)): (usize, &(f64, f64))| {
            let level = dot(lp.terms(row), &self.centre);
            let same = full.row_of(setting.dispatch.limits[row]).unwrap_or(row);
            (level - lo).min(hi - level) - margins[full.lp.columns.len() + same]
        };
        lp.sides.iter().enumerate().map(room).collect()
    }

    /// How far one MW of each value alone swings each column and row. A value with no response
    /// swings the equalities, which no margin can absorb.
    pub fn swings(&self, setting: &Setting) -> Vec<Vec<Term>> {
        let mut swinger = Swinger::new(setting);
        let impulses = || self.impulses.fitted.iter().chain(&self.impulses.natural);
        let swing = |value: usize| {
            let group = self.groups.iter().find(|group| group.members.iter().any(|member| member.0 == value));
            let step = value.checked_sub(setting.model.buses());
            match step.and_then(|step| Some((step, impulses().find(|impulse| impulse.suits(step))?))) {
                Some((step, impulse)) => swinger.steps(impulse, [(step, 1.0)]),
                None => swinger.buses(group.map_or(&[], |group| &group.response), &[(value, 1.0)]),
            }
        };
        (0..setting.full.values.len()).map(swing).map(|bundle| bundle.swings).collect()
    }
}
