//! The upper bound on the problem with a λ for each step.
//!
//! Tied steps hide from the search the mirror image of each cut: up-then-down and down-then-up say
//! the same about a tied box, and different things about a free one. So the bound takes the search's
//! cuts, and then the faces of a few more corners.

use super::master::{Master, Steps, TieBreak};
use super::planes::Planes;
use super::reach::Corner;
use super::search::Effort;
use super::setting::Setting;
use crate::lp::{Deadline, LpError};

/// The simplex gives a valid bound at every pivot, and its last thousands gain little.
const PIVOTS_A_ROUND: usize = 500;

pub(super) struct Ceiling {
    master: Master,
    /// How many of the search's cuts the master has.
    known: usize,
    /// Corners yet to try, the last first.
    corners: Option<Vec<Corner>>,
}

impl Ceiling {
    pub fn new(setting: &Setting) -> Self {
        Self { master: Master::new(&setting.model, Steps::Free, TieBreak::NONE), known: 0, corners: None }
    }

    /// The bound from the cuts so far.
    pub fn bound(&mut self, setting: &Setting, planes: &Planes, deadline: Deadline) -> Result<f64, LpError> {
        planes.cuts[self.known..].iter().for_each(|cut| self.master.add(&setting.model, cut));
        self.known = planes.cuts.len();
        self.master.improve(PIVOTS_A_ROUND + 4 * setting.model.buses(), deadline)?;
        Ok(self.master.upper_bound(&setting.model))
    }

    /// Adds the face of one more corner; false if there are none left to try.
    ///
    /// The corner is the tied box's, not the free one's. An interior-point face there is the mean
    /// over all the times at which the limit binds, which is what a bound on the sum needs.
    pub fn lower(
        &mut self,
        setting: &Setting,
        planes: &mut Planes,
        deadline: Deadline,
    ) -> Result<bool, LpError> {
        let corners =
            self.corners.get_or_insert_with(|| planes.search.mirror_starts(setting, planes.master.binding()));
        let Some(corner) = corners.pop() else { return Ok(false) };
        let finding =
            planes.search.horizon_face(setting, &planes.candidate, corner, Effort::Quick, deadline)?;
        finding.face.into_iter().for_each(|face| planes.add(&setting.model, face));
        Ok(true)
    }
}
