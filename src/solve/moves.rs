//! Which copies of a cut, moved earlier in time, share one row of a master.

use std::ops::Range;

use super::master::Steps;
use crate::lp::Term;

/// A cut's copies are averaged down to about this many rows, at the finest and at first.
const FINE: usize = 150;
const COARSE: usize = 8;

/// A weighted mean of moves.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Moves {
    /// Each number of steps, rising, with its weight.
    shares: Vec<Term>,
    is_run: bool,
}

impl Moves {
    pub fn none() -> Self {
        Self::run(0..1)
    }

    fn run(shifts: Range<usize>) -> Self {
        let share = 1.0 / shifts.len() as f64;
        Self { shares: shifts.map(|shift| (shift, share)).collect(), is_run: true }
    }

    fn between(edges: impl Iterator<Item = usize>) -> Vec<Self> {
        let mut edges: Vec<usize> = edges.collect();
        edges.sort_unstable();
        edges.dedup();
        edges.array_windows().map(|&[start, end]| Self::run(start..end)).collect()
    }

    pub fn fine(steps: usize) -> Vec<Self> {
        Self::between((0..=FINE).map(|part| part * steps / FINE).chain([1]))
    }

    /// Long runs, but for the ends of the horizon, where the steps differ most.
    pub fn coarse(steps: usize) -> Vec<Self> {
        if Steps::are_few(steps) {
            return Self::fine(steps);
        }
        let ends = [1, 2, 4, 8].into_iter().flat_map(|edge| [edge, steps - edge]);
        Self::between((0..=COARSE).map(|part| part * steps / COARSE).chain(ends))
    }

    /// The parts of a run, unless it is as short as runs get.
    pub fn split(&self, steps: usize) -> Vec<Self> {
        let (start, length) = (self.shares[0].0, self.shares.len());
        if !self.is_run || length <= steps.div_ceil(FINE) {
            return Vec::new();
        }
        Self::between((0..=5).map(|part| start + part * length / 5))
    }

    /// The mean of `parts` by their weights.
    pub fn mean(steps: usize, parts: &[(&Self, f64)]) -> Self {
        let (mut shares, total) = (vec![0.0; steps], parts.iter().map(|part| part.1).sum::<f64>());
        for (moves, weight) in parts {
            moves.shares.iter().for_each(|&(shift, share)| shares[shift] += share * weight / total);
        }
        Self { shares: shares.into_iter().enumerate().filter(|term| term.1 > 0.0).collect(), is_run: false }
    }

    pub fn shares(&self) -> &[Term] {
        &self.shares
    }
}
