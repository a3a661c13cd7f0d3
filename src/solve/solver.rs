//! One case's solver, which works in short steps and keeps what it learns between scales.

use std::time::Duration;

use serde::{Deserialize, Serialize};

use super::Solution;
use crate::case::{Case, Scales};
use crate::model::SolveError;

/// Settings of one solve.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Options {
    /// Scales in place of the case's own.
    pub scales: Option<Scales>,
    /// Stop after this long, with the bounds known by then.
    pub time_limit: Option<Duration>,
}

/// What a solve is doing.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Phase {
    /// Cutting the candidate box down; the indices are not to be trusted yet.
    Searching,
    /// The search cannot break the box, so the indices are worth showing; the bounds still close.
    Proving,
    Done,
}

/// Solves one case at any number of scales; later solves reuse the work of earlier ones.
pub(crate) struct Solver {}

impl Solver {
    /// Builds the model and prices the nominal point.
    pub fn new(_case: &Case) -> Result<Self, SolveError> {
        Err(SolveError::Failed("the solver is not built yet".into()))
    }

    /// Begins a solve, abandoning any that is under way.
    pub fn start(&mut self, _options: &Options) -> Result<(), SolveError> {
        unimplemented!()
    }

    /// Does a short piece of work. Call it until it returns [`Phase::Done`].
    pub fn step(&mut self) -> Result<Phase, SolveError> {
        unimplemented!()
    }

    /// What is known so far. Its status is `Stopped` until the solve has run to its end.
    pub fn solution(&self) -> Solution {
        unimplemented!()
    }
}

/// Finds the largest box of load uncertainty that `case` can serve, calling `progress` with what is
/// known after each step.
pub fn solve(
    case: &Case,
    options: &Options,
    mut progress: impl FnMut(&Solution),
) -> Result<Solution, SolveError> {
    let mut solver = Solver::new(case)?;
    solver.start(options)?;
    while solver.step()? != Phase::Done {
        progress(&solver.solution());
    }
    Ok(solver.solution())
}
