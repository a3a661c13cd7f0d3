//! What a solver carries from one choice of scales to the next.

use std::collections::HashMap;
use std::sync::Arc;

use super::cut::Cut;
use super::reach::Reach;
use super::setting::Setting;
use crate::case::Scales;
use crate::model::Model;

/// The numbers that the kept cuts may hold between them.
const MOST_NUMBERS: usize = 400_000;
const MOST_RESULTS: usize = 200;

/// A finished solve.
#[derive(Clone, Debug)]
pub(super) struct Finished {
    pub scales: Scales,
    pub best: Reach,
    pub proved: Reach,
    pub tf_lower: f64,
    pub tf_upper: f64,
    /// The TF of the master's last box.
    pub candidate_tf: f64,
}

#[derive(Debug, Default)]
pub(super) struct Memory {
    /// The most recently useful first.
    cuts: Vec<Arc<Cut>>,
    results: Vec<Finished>,
}

impl Memory {
    /// `cuts` come the most useful first, and include the recalled ones.
    pub fn keep_cuts(&mut self, cuts: impl Iterator<Item = Arc<Cut>>) {
        let mut numbers = 0;
        let fits = |cut: &Arc<Cut>| {
            numbers += cut.normal.len() + cut.multipliers.len();
            numbers <= MOST_NUMBERS
        };
        self.cuts = cuts.take_while(fits).collect();
    }

    pub fn keep_result(&mut self, result: Finished) {
        self.results.retain(|old| old.scales != result.scales);
        self.results.insert(0, result);
        self.results.truncate(MOST_RESULTS);
    }

    /// The kept cuts, with their limits worked out anew.
    pub fn cuts(&self, setting: &Setting) -> Vec<Arc<Cut>> {
        let rows = &setting.full;
        let row_of: HashMap<_, _> =
            rows.limits.iter().enumerate().map(|(row, &limit)| (limit, row)).collect();
        self.cuts.iter().filter_map(|cut| cut.on(&setting.model, rows, &row_of)).map(Arc::new).collect()
    }

    /// The best result under limits at least as strict: its boxes are still safe.
    pub fn best_within(&self, scales: Scales) -> Option<&Finished> {
        let stricter = self.results.iter().filter(|result| result.scales.is_within(scales));
        stricter.min_by(|a, b| b.tf_lower.total_cmp(&a.tf_lower))
    }

    /// How far the last solve's upper bound stayed above its best box, for all its efforts.
    pub fn last_slack(&self, model: &Model) -> f64 {
        self.results.first().map_or(0.0, |result| result.tf_upper - result.best.tf(model))
    }

    /// The least upper bound under limits at least as loose: it still holds.
    pub fn upper_bound(&self, scales: Scales) -> f64 {
        let looser = self.results.iter().filter(|result| scales.is_within(result.scales));
        looser.map(|result| result.tf_upper).fold(1.0, f64::min)
    }
}

impl Scales {
    /// Whether every limit is at least as strict as at `other`.
    pub(crate) fn is_within(self, other: Self) -> bool {
        self.budget_scale <= other.budget_scale
            && self.ramp_scale <= other.ramp_scale
            && self.line_scale <= other.line_scale
    }
}
