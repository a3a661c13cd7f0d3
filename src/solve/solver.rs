//! One case's solver, which works in short steps and keeps what it learns between scales.

use std::sync::Arc;
use std::time::Duration;

use serde::{Deserialize, Serialize};

use super::Solution;
use super::memory::Memory;
use super::run::Run;
use super::setting::Setting;
use crate::case::{Case, Scales};
use crate::lp::Deadline;
use crate::model::{Model, Served, SolveError};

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
pub(crate) struct Solver {
    model: Arc<Model>,
    /// The nominal point served at scales 1.
    base: Served,
    memory: Memory,
    run: Option<Run>,
}

impl Solver {
    /// Builds the model and prices the nominal point.
    pub fn new(case: &Case) -> Result<Self, SolveError> {
        let model = Arc::new(Model::new(case)?);
        Ok(Self { base: Setting::base(&model)?, model, memory: Memory::default(), run: None })
    }

    /// Begins a solve, abandoning any that is under way.
    pub fn start(&mut self, options: &Options) -> Result<(), SolveError> {
        let deadline = Deadline::after(options.time_limit);
        if let Some(run) = self.run.take() {
            self.memory.keep_cuts(run.planes.cuts.iter().rev().cloned());
            run.finished().into_iter().for_each(|result| self.memory.keep_result(result));
        }
        let setting =
            Setting::new(self.model.clone(), &self.base, options.scales.unwrap_or(self.model.case.study))?;
        self.run = Some(Run::new(setting, self.base.cost, &self.memory, deadline));
        Ok(())
    }

    /// Does a short piece of work. Call it until it returns [`Phase::Done`].
    pub fn step(&mut self) -> Result<Phase, SolveError> {
        Ok(self.run.as_mut().map_or(Ok(Phase::Done), Run::step)?)
    }

    /// The solve that is under way or has just ended.
    pub fn run(&self) -> Option<&Run> {
        self.run.as_ref()
    }

    /// What is known so far. Its status is `Stopped` until the solve has run to its end.
    pub fn solution(&self) -> Solution {
        self.run.as_ref().expect("a solve has been started").solution()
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
