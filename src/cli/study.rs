//! `gridflex study`: the paper's 60 rows, on all cores.

use std::io::Write;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::mpsc;
use std::thread;

use super::progress::Progress;
use super::{Failure, json_line, published, report};
use crate::case::{Case, Scales};
use crate::model::SolveError;
use crate::solve::{Chain, Phase, Solution, Solver};
use crate::study::plan;

pub(super) type Row = (Scales, Result<Solution, SolveError>);

pub(super) fn run(case: &Case, json: bool, beside: bool, out: &mut impl Write) -> Result<(), Failure> {
    if beside {
        published::check(case)?;
    }
    let order = plan::paper_rows();
    let mut solved = solve_rows(case, &order)?;
    plan::reconcile(&mut solved.iter_mut().filter_map(|(_, row)| row.as_mut().ok()).collect::<Vec<_>>());
    let rows: Vec<&Row> =
        order.iter().filter_map(|scales| solved.iter().find(|row| row.0 == *scales)).collect();
    if json {
        for (study, outcome) in &rows {
            match outcome {
                Ok(solution) => json_line(out, solution)?,
                Err(error) => json_line(out, &Unsolved { error, study })?,
            }
        }
    } else if beside {
        published::write(out, case, &rows)?;
    } else {
        report::study(out, case, &rows)?;
    }
    // A row that cannot be served is a result; a row on which the solver failed is not.
    let failure =
        rows.iter().filter_map(|row| row.1.as_ref().err()).find(|e| !matches!(e, SolveError::Infeasible(_)));
    failure.map_or(Ok(()), |error| Err(error.clone().into()))
}

#[derive(serde::Serialize)]
struct Unsolved<'a> {
    #[serde(flatten)]
    error: &'a SolveError,
    study: &'a Scales,
}

/// Each distinct row once, in the order of the chains. Fails if the case has no base cost.
fn solve_rows(case: &Case, rows: &[Scales]) -> Result<Vec<Row>, SolveError> {
    let chains = plan::chains(rows);
    let total: usize = chains.iter().map(Vec::len).sum();
    let threads = thread::available_parallelism().map_or(1, usize::from).min(chains.len());
    let next = AtomicUsize::new(0);
    let (sender, receiver) = mpsc::channel();
    thread::scope(|scope| {
        for sender in vec![sender; threads] {
            let (chains, next) = (&chains, &next);
            scope.spawn(move || {
                let mut solver = match Solver::new(case) {
                    Ok(solver) => solver,
                    Err(error) => return sender.send(Err(error)).ok(),
                };
                while let Some(chain) = chains.get(next.fetch_add(1, Ordering::Relaxed)) {
                    let mut chain = Chain::new(chain);
                    while let Some(scales) = chain.next(&mut solver) {
                        sender.send(Ok((scales, solve_row(&mut solver, scales)))).ok()?;
                    }
                }
                Some(())
            });
        }
        let mut progress = Progress::new();
        let mut solved: Vec<Row> = Vec::new();
        for row in receiver {
            solved.push(row?);
            progress.show(|| format!("{} of {total} distinct rows", solved.len()));
        }
        solved.sort_by_key(|row| chains.iter().flatten().position(|scales| *scales == row.0));
        Ok(solved)
    })
}

fn solve_row(solver: &mut Solver, scales: Scales) -> Result<Solution, SolveError> {
    solver.start_row(scales)?;
    while solver.step()? != Phase::Done {}
    Ok(solver.solution())
}
