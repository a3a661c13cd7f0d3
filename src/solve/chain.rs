//! The order in which one solver takes a list of neighbouring rows.
//!
//! TF is concave in the scales, and often straight or flat. If the rows at its bends are solved
//! first, the others can take a blend of their boxes, and need no proof of their own.

use super::Solver;
use super::run::NO_GAIN;
use crate::case::Scales;

pub(crate) struct Chain {
    /// Each row with the TF that the cuts allow it, the strictest first.
    waiting: Vec<(Scales, Option<f64>)>,
    taken: usize,
}

impl Chain {
    pub fn new(rows: &[Scales]) -> Self {
        Self { waiting: rows.iter().map(|&scales| (scales, None)).collect(), taken: 0 }
    }

    /// Takes the first of the rows that promise most beyond what `solver` has found so far.
    pub fn next(&mut self, solver: &mut Solver) -> Option<Scales> {
        solver.remember();
        // The first two rows bring most of the cuts.
        if matches!(self.taken, 1 | 2) {
            self.waiting.iter_mut().for_each(|row| row.1 = solver.forecast(row.0));
        }
        self.taken += 1;
        let lead = |&(scales, forecast): &(Scales, Option<f64>)| Some(forecast? - solver.reached(scales)?);
        let leads: Vec<f64> = self.waiting.iter().map(|row| lead(row).unwrap_or(0.0)).collect();
        let most = leads.iter().copied().reduce(f64::max)?;
        let first = leads.iter().position(|&lead| lead >= most - NO_GAIN).unwrap_or(0);
        Some(self.waiting.remove(first).0)
    }
}
