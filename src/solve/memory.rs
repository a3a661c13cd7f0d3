//! What a solver carries from one choice of scales to the next.

use std::sync::Arc;

use super::agenda::Spare;
use super::cut::Cut;
use super::moves::Moves;
use super::reach::Reach;
use crate::case::Scales;
use crate::lp::{Deadline, INF, Lp, Outcome, Simplex, Term, dot};
use crate::model::{Model, Recourse};

/// The numbers that the kept cuts may hold between them.
const MOST_NUMBERS: usize = 400_000;
const MOST_RESULTS: usize = 200;

/// A cut, and the means of its copies that have given upper bounds, the latest first.
#[derive(Clone, Debug)]
pub(super) struct Kept {
    pub cut: Arc<Cut>,
    pub moves: Vec<Moves>,
}

/// What a finished solve has found, or a blend of several.
#[derive(Clone, Debug)]
pub(super) struct Boxes {
    pub best: Reach,
    pub proved: Reach,
    /// The TF of the master's box when they were found.
    pub candidate_tf: f64,
    /// How far the upper bound stayed above the best box, for all its efforts.
    pub slack: f64,
}

#[derive(Clone, Debug)]
pub(super) struct Finished {
    pub scales: Scales,
    pub boxes: Boxes,
    pub tf_upper: f64,
    pub spares: Vec<Spare>,
}

#[derive(Debug, Default)]
pub(super) struct Memory {
    /// The most recently useful first.
    cuts: Vec<Kept>,
    results: Vec<Finished>,
}

impl Memory {
    /// `cuts` come the most useful first, and include the recalled ones.
    pub fn keep_cuts(&mut self, cuts: Vec<Kept>) {
        let mut numbers = 0;
        let fits = |Kept { cut, .. }: &Kept| {
            numbers += cut.normal.len() + cut.multipliers.len();
            numbers <= MOST_NUMBERS
        };
        self.cuts = cuts.into_iter().take_while(fits).collect();
    }

    pub fn keep_result(&mut self, result: Finished) {
        self.results.retain(|old| old.scales != result.scales);
        self.results.insert(0, result);
        self.results.truncate(MOST_RESULTS);
    }

    /// The kept cuts, with their limits worked out anew.
    pub fn cuts(&self, model: &Model, rows: &Recourse) -> Vec<Kept> {
        let recall = |Kept { cut, moves }: &Kept| {
            Some(Kept { cut: Arc::new(cut.on(model, rows)?), moves: moves.clone() })
        };
        self.cuts.iter().filter_map(recall).collect()
    }

    /// The best that earlier results vouch for. The scales change right-hand sides only, so a weighted
    /// mean of safe boxes is safe at the same mean of their scales, and under any looser limits.
    pub fn blend(&self, model: &Model, scales: Scales) -> Option<Boxes> {
        let mean = |pick: fn(&Boxes) -> &Reach| {
            let weights = self.weights(scales, |boxes| pick(boxes).tf(model))?;
            let side = |value: usize, side: fn(&Reach) -> &[f64]| -> f64 {
                weights.iter().map(|&(k, weight)| weight * side(pick(&self.results[k].boxes))[value]).sum()
            };
            Some((Reach::from_fn(model, |j| (side(j, |r| &r.up), side(j, |r| &r.down))), weights))
        };
        let ((best, weights), (proved, _)) = (mean(|boxes| &boxes.best)?, mean(|boxes| &boxes.proved)?);
        let number =
            |pick: fn(&Boxes) -> f64| weights.iter().map(|&(k, w)| w * pick(&self.results[k].boxes)).sum();
        Some(Boxes {
            best,
            proved,
            candidate_tf: number(|boxes| boxes.candidate_tf),
            slack: number(|boxes| boxes.slack),
        })
    }

    /// The weights on the results that give the most `worth` with their mean scales within `scales`.
    fn weights(&self, scales: Scales, worth: impl Fn(&Boxes) -> f64) -> Option<Vec<Term>> {
        let (mut lp, all) = (Lp::default(), 0..self.results.len());
        self.results.iter().for_each(|result| _ = lp.column(0.0, 1.0, -worth(&result.boxes)));
        lp.row(all.clone().map(|k| (k, 1.0)), 1.0, 1.0);
        for (axis, most) in scales.axes().into_iter().enumerate() {
            lp.row(all.clone().map(|k| (k, self.results[k].scales.axes()[axis] - most)), -INF, 0.0);
        }
        let mut simplex = Simplex::new(lp);
        (simplex.solve(Deadline::NEVER).ok()? == Outcome::Optimal).then_some(())?;
        // The proof must not rest on the simplex's tolerance.
        let weights: Vec<f64> = simplex.x().iter().map(|&x| if x < 1e-9 { 0.0 } else { x }).collect();
        let total: f64 = weights.iter().sum();
        let is_within = (1..4).all(|row| dot(simplex.lp().terms(row), &weights) <= 1e-13);
        is_within.then(|| all.map(|k| (k, weights[k] / total)).filter(|term| term.1 > 0.0).collect())
    }

    pub fn last_slack(&self) -> f64 {
        self.results.first().map_or(0.0, |result| result.boxes.slack)
    }

    /// What searches under limits at least as strict have found to spare.
    pub fn spares(&self, scales: Scales) -> Vec<Spare> {
        let stricter = self.results.iter().filter(|result| result.scales.is_within(scales));
        stricter.flat_map(|result| &result.spares).cloned().collect()
    }

    /// The least upper bound under limits at least as loose: it still holds.
    pub fn upper_bound(&self, scales: Scales) -> f64 {
        let looser = self.results.iter().filter(|result| scales.is_within(result.scales));
        looser.map(|result| result.tf_upper).fold(1.0, f64::min)
    }
}

impl Scales {
    fn axes(self) -> [f64; 3] {
        [self.budget_scale, self.ramp_scale, self.line_scale]
    }

    /// Whether every limit is at least as strict as at `other`.
    pub(crate) fn is_within(self, other: Self) -> bool {
        self.axes().into_iter().zip(other.axes()).all(|(own, other)| own <= other)
    }
}
