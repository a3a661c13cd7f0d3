//! The upper bound on the problem with a λ for each step.
//!
//! Tied steps hide many cuts from the search: up-then-down and down-then-up say the same about a
//! tied box, and different things about a free one. So the bound takes the search's cuts, and then
//! the faces of some more corners. A cut's copies moved in time enter as a few long runs, and only
//! the runs that bind are split.

mod targets;

use std::collections::VecDeque;
use std::sync::Arc;

use targets::Target;

use super::cut::Cut;
use super::master::{Face, Master, Steps, TieBreak};
use super::memory::Kept;
use super::moves::Moves;
use super::planes::Planes;
use super::setting::Setting;
use crate::lp::{Deadline, LpError};
use crate::model::Model;

/// The simplex gives a valid bound at every pivot, and its last thousands gain little.
const PIVOTS_A_ROUND: usize = 500;
const MOST_ROUNDS: usize = 24;
/// Each this much of excess earns one more round in a row that gains nothing.
const EXCESS_A_ROUND: f64 = 6e-4;
const MOST_REFINEMENTS: usize = 3;
const MOST_RETRIES: usize = 40;
/// A corner whose face lowers the bound by this much is tried again.
const GAIN: f64 = 4e-4;

pub(super) struct Ceiling {
    master: Master,
    /// How many of the search's cuts the master has.
    known: usize,
    /// The rows whose parts it has too.
    split: Vec<Face>,
    bound: f64,
    targets: VecDeque<Target>,
    last_target: Option<Target>,
    rounds: usize,
    idle_rounds: usize,
    refinements: usize,
    retries: usize,
}

impl Ceiling {
    /// `recalled` are the cuts of earlier solves, whose best means are likely to be good again.
    pub fn new(setting: &Setting, planes: &Planes, recalled: &[Kept]) -> Self {
        let mut master = Master::new(&setting.model, Steps::Free, TieBreak::NONE);
        recalled.iter().for_each(|kept| master.add_copies(&setting.model, &kept.cut, kept.moves.clone()));
        Self {
            master,
            known: 0,
            split: Vec::new(),
            bound: 1.0,
            targets: Target::all(&setting.model, &planes.master).into(),
            last_target: None,
            rounds: 0,
            idle_rounds: 0,
            refinements: 0,
            retries: 0,
        }
    }

    /// The bound from the cuts so far.
    pub fn bound(&mut self, setting: &Setting, planes: &Planes, deadline: Deadline) -> Result<f64, LpError> {
        let model = &*setting.model;
        for cut in &planes.cuts[self.known..] {
            let copies =
                if cut.has_steps(model) { Moves::coarse(model.steps()) } else { vec![Moves::none()] };
            self.master.add_copies(model, cut, copies);
        }
        // New cuts may be worth refining, however many others have been.
        self.refinements =
            self.refinements.min(MOST_REFINEMENTS - usize::from(planes.cuts.len() > self.known + 1));
        self.known = planes.cuts.len();
        self.master.improve(PIVOTS_A_ROUND + 4 * setting.model.buses(), deadline)?;
        let bound = self.master.upper_bound(&setting.model);
        if let Some(target) = self.last_target.take().filter(|_| bound < self.bound - GAIN) {
            self.targets.insert(self.targets.len().min(3), target);
            self.idle_rounds = 0;
        }
        self.bound = bound;
        Ok(bound)
    }

    /// Splits the rows that bind into shorter runs of copies; false if none can be split.
    pub fn refine(&mut self, model: &Model) -> bool {
        if self.refinements == MOST_REFINEMENTS {
            return false;
        }
        let known = self.split.len();
        for (face, _) in self.master.priced_faces() {
            let is_it = |other: &Face| Arc::ptr_eq(&other.cut, &face.cut) && other.moves == face.moves;
            if !face.moves.split(model.steps()).is_empty() && !self.split.iter().any(is_it) {
                self.split.push(face.clone());
            }
        }
        for Face { cut, moves } in &self.split[known..] {
            self.master.add_copies(model, cut, moves.split(model.steps()));
        }
        self.refinements += usize::from(self.split.len() > known);
        self.split.len() > known
    }

    /// The mean of a cut's copies that the bound rests on, if it does rest on that cut.
    pub fn moves(&self, model: &Model, cut: &Arc<Cut>) -> Option<Moves> {
        let own = self.master.priced_faces().filter(|(face, _)| Arc::ptr_eq(&face.cut, cut));
        let parts: Vec<_> = own.map(|(face, price)| (&face.moves, price)).collect();
        (!parts.is_empty()).then(|| Moves::mean(model.steps(), &parts))
    }

    /// Adds the face of one more corner; false if none is left that is worth trying for an `excess`
    /// of this much over the aim.
    pub fn lower(
        &mut self,
        setting: &Setting,
        planes: &mut Planes,
        excess: f64,
        deadline: Deadline,
    ) -> Result<bool, LpError> {
        let model = &*setting.model;
        let has_hope = self.rounds < MOST_ROUNDS && (self.idle_rounds as f64) < excess / EXCESS_A_ROUND;
        let Some(target) = self.targets.pop_front().filter(|_| has_hope) else {
            return Ok(false);
        };
        let point = target.point(model, &self.master.reach(model), &planes.candidate);
        let face = planes.search.face_past(setting, &target.corner, &point, deadline)?;
        // A face of the dispatch alone is cheap, and has not tried the corner's steps.
        if face.as_ref().is_some_and(|face| !face.has_steps(model)) && self.retries < MOST_RETRIES {
            self.retries += 1;
            self.targets.push_front(target);
        } else {
            (self.rounds, self.idle_rounds) = (self.rounds + 1, self.idle_rounds + 1);
            self.last_target = Some(target);
        }
        face.into_iter().for_each(|face| _ = planes.add(model, face));
        Ok(true)
    }
}
