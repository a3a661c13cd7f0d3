//! The upper bound on the problem with a λ for each step.
//!
//! Tied steps hide many cuts from the search: up-then-down and down-then-up say the same about a
//! tied box, and different things about a free one. So the bound takes the search's cuts, and then
//! the faces of some more corners.

use std::collections::VecDeque;

use super::master::{Master, Steps, TieBreak};
use super::planes::Planes;
use super::reach::{Corner, Reach};
use super::search::Search;
use super::setting::Setting;
use crate::lp::{Deadline, LpError};

/// The simplex gives a valid bound at every pivot, and its last thousands gain little.
const PIVOTS_A_ROUND: usize = 500;
const MOST_ROUNDS: usize = 24;
const MOST_RETRIES: usize = 40;
/// A corner whose face lowers the bound by this much is tried again.
const GAIN: f64 = 4e-4;

pub(super) struct Ceiling {
    master: Master,
    /// How many of the search's cuts the master has.
    known: usize,
    bound: f64,
    corners: VecDeque<Corner>,
    last_corner: Option<Corner>,
    rounds: usize,
    retries: usize,
}

impl Ceiling {
    pub fn new(setting: &Setting, planes: &Planes) -> Self {
        Self {
            master: Master::new(&setting.model, Steps::Free, TieBreak::NONE),
            known: 0,
            bound: 1.0,
            corners: Search::ceiling_starts(setting, planes.master.binding()).into(),
            last_corner: None,
            rounds: 0,
            retries: 0,
        }
    }

    /// The bound from the cuts so far.
    pub fn bound(&mut self, setting: &Setting, planes: &Planes, deadline: Deadline) -> Result<f64, LpError> {
        planes.cuts[self.known..].iter().for_each(|cut| self.master.add(&setting.model, cut));
        self.known = planes.cuts.len();
        self.master.improve(PIVOTS_A_ROUND + 4 * setting.model.buses(), deadline)?;
        let bound = self.master.upper_bound(&setting.model);
        self.corners.extend(self.last_corner.take().filter(|_| bound < self.bound - GAIN));
        self.bound = bound;
        Ok(bound)
    }

    /// Adds the face of one more corner; false if there are none left to try.
    pub fn lower(
        &mut self,
        setting: &Setting,
        planes: &mut Planes,
        deadline: Deadline,
    ) -> Result<bool, LpError> {
        let model = &*setting.model;
        let Some(corner) = self.corners.pop_front().filter(|_| self.rounds < MOST_ROUNDS) else {
            return Ok(false);
        };
        // A face at the free box itself would mend only one of its many bumps, so it is evened out.
        let free = self.master.reach(model);
        let indices = free.indices(model);
        let evened = Reach::from_fn(model, |j| match model.range_mw[j] {
            _ if j < model.buses() => (free.up[j], free.down[j]),
            range => (indices.agcupf.unwrap_or(0.0) * range, indices.agcdnf.unwrap_or(0.0) * range),
        });
        let face = planes.search.smooth_face(setting, &evened, &corner, deadline)?;
        // A face of the dispatch alone is cheap, and has not tried the corner's steps.
        if face.as_ref().is_some_and(|face| !face.has_steps(model)) && self.retries < MOST_RETRIES {
            self.retries += 1;
            self.corners.push_front(corner);
        } else {
            self.rounds += 1;
            self.last_corner = Some(corner);
        }
        face.into_iter().for_each(|face| _ = planes.add(model, face));
        Ok(true)
    }
}
