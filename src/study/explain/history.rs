//! The cuts of a solve in the order found, and the box after each.

use std::sync::Arc;

use super::binding::empty_master;
use super::ranking::eased_solver;
use crate::lp::Deadline;
use crate::model::SolveError;
use crate::solve::cut::Cut;
use crate::solve::master::{Master, TieBreak};
use crate::solve::reach::Reach;
use crate::solve::run::Run;
use crate::solve::{Method, Phase, Solver};

pub(crate) struct History {
    pub cuts: Vec<Arc<Cut>>,
    /// The whole box, and then the master's box after each cut.
    pub boxes: Vec<Reach>,
    master: Master,
    /// A solve from nothing, for when the run began with the cuts of earlier ones.
    afresh: Option<Solver>,
}

impl History {
    pub fn new(run: &Run) -> Result<Self, SolveError> {
        let (model, solution) = (&*run.setting.model, run.solution());
        let is_clean = solution.cuts == run.cuts().len();
        let tie_break = if solution.method == Method::Search { TieBreak::SEARCH } else { TieBreak::EXACT };
        Ok(Self {
            cuts: run.cuts().to_vec(),
            boxes: vec![Reach::full(model)],
            master: empty_master(model, tie_break),
            afresh: if is_clean { None } else { Some(eased_solver(&run.setting, None)?) },
        })
    }

    pub fn is_complete(&self) -> bool {
        self.afresh.is_none() && self.boxes.len() > self.cuts.len()
    }

    /// Whether a cut takes a corner off the box that it meets. Some are kept only for the upper bound.
    pub fn bites(&self, cut: usize) -> bool {
        self.cuts[cut].box_height(&self.boxes[cut]) > self.cuts[cut].limit + 1e-3
    }

    /// Replays one more cut. False when nothing is left.
    pub fn advance(&mut self, run: &Run) -> Result<bool, SolveError> {
        let model = &*run.setting.model;
        if let Some(solver) = &mut self.afresh {
            if solver.step()? == Phase::Done {
                self.cuts = solver.run().map_or(Vec::new(), |run| run.cuts().to_vec());
                self.afresh = None;
            }
            return Ok(true);
        }
        let Some(cut) = self.cuts.get(self.boxes.len() - 1) else { return Ok(false) };
        self.master.add(model, cut);
        self.boxes.push(self.master.solve(model, Deadline::NEVER)?);
        Ok(true)
    }
}
