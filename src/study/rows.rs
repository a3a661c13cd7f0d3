//! The rows of a study or a sweep, as they fill in.

use std::rc::Rc;

use super::plan;
use crate::case::{Case, Scales};
use crate::model::SolveError;
use crate::solve::Solution;

#[derive(Clone, Debug)]
pub(crate) struct Row {
    /// Rows that differ only in their scales share one `Rc`, and so one solver.
    pub case: Rc<Case>,
    pub scales: Scales,
    pub outcome: Option<Result<Rc<Solution>, SolveError>>,
}

impl Row {
    pub fn new(case: Rc<Case>, scales: Scales) -> Self {
        Self { case, scales, outcome: None }
    }

    pub fn solution(&self) -> Option<&Solution> {
        self.outcome.as_ref()?.as_deref().ok()
    }

    /// Not yet solved, or lost to a failure that says nothing about the case.
    pub fn is_open(&self) -> bool {
        matches!(self.outcome, None | Some(Err(SolveError::Failed(_))))
    }
}

/// The rows without an outcome, as lists for one worker each: chains of neighbours, halved while
/// some of the `workers` would otherwise stand idle.
pub(crate) fn share_out(rows: &[Row], workers: usize) -> Vec<(Rc<Case>, Vec<Scales>)> {
    let waiting: Vec<&Row> = rows.iter().filter(|row| row.outcome.is_none()).collect();
    let mut lots = Vec::new();
    for group in waiting.chunk_by(|a, b| Rc::ptr_eq(&a.case, &b.case)) {
        let scales: Vec<Scales> = group.iter().map(|row| row.scales).collect();
        lots.extend(plan::chains(&scales).into_iter().map(|chain| (group[0].case.clone(), chain)));
    }
    while lots.len() < workers {
        let Some((case, chain)) =
            lots.iter_mut().filter(|lot| lot.1.len() >= 4).max_by_key(|lot| lot.1.len())
        else {
            break;
        };
        let half = (case.clone(), chain.split_off(chain.len() / 2));
        lots.push(half);
    }
    lots
}

/// Enters an outcome in every waiting row with this case and these scales, and lets the case's
/// solutions lend each other boxes and bounds.
pub(crate) fn record(
    rows: &mut [Row],
    case: &Rc<Case>,
    scales: Scales,
    outcome: &Result<Rc<Solution>, SolveError>,
) {
    let mut solutions = Vec::new();
    for row in rows.iter_mut().filter(|row| Rc::ptr_eq(&row.case, case)) {
        if row.scales == scales && row.outcome.is_none() {
            row.outcome = Some(outcome.clone());
        }
        if let Some(Ok(solution)) = &mut row.outcome {
            solutions.push(Rc::make_mut(solution));
        }
    }
    plan::reconcile(&mut solutions);
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::formats::link::BuiltIn;

    fn study() -> Vec<Row> {
        let case = Rc::new(BuiltIn::find("three-bus").unwrap().case());
        plan::paper_rows().into_iter().map(|scales| Row::new(case.clone(), scales)).collect()
    }

    #[test]
    fn each_distinct_row_is_shared_out_once_and_fills_its_repeats() {
        for workers in [1, 2, 12] {
            let mut rows = study();
            let lots = share_out(&rows, workers);
            assert!(lots.len() >= workers);
            // Tables II and III each repeat three rows of Table I.
            assert_eq!(lots.iter().map(|lot| lot.1.len()).sum::<usize>(), 54);
            for (case, chain) in &lots {
                for &scales in chain {
                    record(&mut rows, case, scales, &Err(SolveError::Infeasible(String::new())));
                }
            }
            assert!(rows.iter().all(|row| !row.is_open()));
            assert!(share_out(&rows, workers).is_empty());
        }
    }
}
