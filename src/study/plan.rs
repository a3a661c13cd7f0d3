//! The rows of the paper's Tables I-III, and how to share them between workers.

use crate::case::Scales;
use crate::solve::{Solution, Status};

/// The budgets B0-B8 of Table I, which are also the ramp scales of Table II.
pub(crate) const SCALES: [f64; 9] = [1.0, 1.01, 1.05, 1.1, 1.5, 2.0, 2.5, 3.0, 4.0];
/// B0, B3 and B5, the budgets of Tables II and III.
pub(crate) const BUDGETS: [f64; 3] = [1.0, 1.1, 2.0];
/// The line scales of Table III.
pub(crate) const LINE_SCALES: [f64; 8] = [1.0, 1.01, 1.02, 1.03, 1.04, 1.05, 1.06, 1.07];

/// The 60 rows: Table I (9), then Table II (3 × 9), then Table III (3 × 8).
pub(crate) fn paper_rows() -> Vec<Scales> {
    let row = |budget_scale, ramp_scale, line_scale| Scales { budget_scale, ramp_scale, line_scale };
    let budgets = SCALES.map(|budget| row(budget, 1.0, 1.0));
    let ramps = BUDGETS.into_iter().flat_map(|budget| SCALES.map(|ramp| row(budget, ramp, 1.0)));
    let lines = BUDGETS.into_iter().flat_map(|budget| LINE_SCALES.map(|line| row(budget, 1.0, line)));
    budgets.into_iter().chain(ramps).chain(lines).collect()
}

/// The distinct rows, in chains of neighbours: a solver that takes a whole chain reuses most work.
pub(crate) fn chains(rows: &[Scales]) -> Vec<Vec<Scales>> {
    const LONGEST: usize = 9;
    let mut chains: Vec<Vec<Scales>> = Vec::new();
    for row in rows {
        if chains.iter().flatten().any(|seen| seen == row) {
            continue;
        }
        match chains.last_mut() {
            Some(chain) if chain.len() < LONGEST && chain.iter().all(|last| last.is_within(*row)) => {
                chain.push(*row)
            }
            _ => chains.push(vec![*row]),
        }
    }
    chains
}

/// Lets finished solutions of one case lend each other boxes and bounds, so that TF never falls as
/// a scale rises: a box stays safe under looser limits, and a bound stays true under tighter ones.
pub(crate) fn reconcile(solutions: &mut [&mut Solution]) {
    for tight in 0..solutions.len() {
        for loose in 0..solutions.len() {
            let Ok([tight, loose]) = solutions.get_disjoint_mut([tight, loose]) else { continue };
            if tight.study.is_within(loose.study) {
                lend(tight, loose);
            }
        }
    }
}

fn lend(tight: &mut Solution, loose: &mut Solution) {
    let tf = |solution: &Solution| solution.indices.tf.unwrap_or(0.0);
    if tight.status == Status::Stopped || loose.status == Status::Stopped {
        return;
    }
    if tight.tf_lower > loose.tf_lower {
        (loose.tf_lower, loose.proved_lambda) = (tight.tf_lower, tight.proved_lambda.clone());
    }
    if tf(tight) > tf(loose) {
        (loose.indices, loose.lambda) = (tight.indices, tight.lambda.clone());
    }
    if loose.status == Status::Optimal && loose.lambda != loose.proved_lambda {
        loose.status = Status::Bracketed;
    }
    // Within their tolerances a box and a bound can cross.
    loose.tf_upper = loose.tf_upper.max(tf(loose));
    tight.tf_upper = tight.tf_upper.min(loose.tf_upper);
}
