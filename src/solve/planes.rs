//! The cutting-plane loop: solve the master, look for a corner of its box that cannot be served,
//! add that corner's cut, and repeat.

use std::sync::Arc;

use super::cut::Cut;
use super::master::{Master, Steps, TieBreak};
use super::reach::{Corner, Reach};
use super::search::{Effort, Finding, Search};
use super::setting::Setting;
use crate::lp::{Deadline, LpError};
use crate::model::Model;

/// Beyond this many steps a search cannot keep up with a λ for each.
const MOST_FREE_STEPS: usize = 24;

/// A corner over buses and steps to climb from.
struct Start {
    corner: Corner,
    /// By what fraction the box may still change before this is tried again; negative when it is due.
    leeway: f64,
}

pub(super) struct Planes {
    pub master: Master,
    pub search: Search,
    /// In the order found, after the recalled ones.
    pub cuts: Vec<Arc<Cut>>,
    /// The master's box.
    pub candidate: Reach,
    effort: Effort,
    starts: Option<Vec<Start>>,
    /// Whether the master has been solved, and its box served by the dispatch, since the last cut.
    settled: bool,
    /// Whether the search left a corner undecided, or gave up.
    doubtful: bool,
    /// Climbs over the whole horizon so far.
    climbs: usize,
}

impl Planes {
    pub fn new(setting: &Setting, tie_break: TieBreak, recalled: Vec<Arc<Cut>>) -> Self {
        let model = &*setting.model;
        let steps =
            if model.is_long() && model.steps() > MOST_FREE_STEPS { Steps::Tied } else { Steps::Free };
        let mut master = Master::new(model, steps, tie_break);
        recalled.iter().for_each(|cut| master.add(model, cut));
        Self {
            master,
            search: Search::new(setting),
            cuts: recalled,
            candidate: Reach::full(model),
            effort: if model.is_long() || model.buses() > 200 { Effort::Quick } else { Effort::Thorough },
            starts: None,
            settled: false,
            doubtful: false,
            climbs: 0,
        }
    }

    /// From now on, tries every start.
    pub fn be_thorough(&mut self) {
        if self.effort == Effort::Quick {
            (self.effort, self.starts, self.settled) = (Effort::Thorough, None, false);
        }
    }

    /// Whether the candidate is the master's box for all cuts so far.
    pub fn is_current(&self) -> bool {
        self.settled
    }

    /// Whether a thorough search has ended without breaking the candidate.
    pub fn is_unbroken(&self) -> bool {
        let all_served =
            self.starts.as_ref().is_some_and(|starts| starts.iter().all(|start| start.leeway >= 0.0));
        self.effort == Effort::Thorough && self.settled && all_served && !self.doubtful
    }

    /// Keeps a face, whether or not it cuts the candidate.
    pub fn add(&mut self, model: &Model, cut: Cut) {
        self.settled &= !cut.breaks(&self.candidate, Search::tolerance(model, &self.candidate));
        let cut = Arc::new(cut);
        self.master.add(model, &cut);
        self.cuts.push(cut);
    }

    /// Does one round. Returns false, having done nothing, once the search is over.
    pub fn step(&mut self, setting: &Setting, deadline: Deadline) -> Result<bool, LpError> {
        let model = &*setting.model;
        if self.is_exhausted(model) {
            self.doubtful = true;
            return Ok(false);
        }
        if !self.settled {
            self.solve_master(model, deadline)?;
            let cuts = self.search.dispatch_cuts(setting, &self.candidate, self.effort, deadline)?;
            let none = cuts.is_empty();
            cuts.into_iter().for_each(|cut| self.add(model, cut));
            self.settled = none;
            return Ok(true);
        }
        let starts = self.starts.get_or_insert_with(|| {
            let binding: Vec<&Cut> = self.master.binding().map(|(cut, _)| &**cut).collect();
            let corners = self.search.horizon_starts(setting, &binding, self.effort);
            corners.into_iter().map(|corner| Start { corner, leeway: -1.0 }).collect()
        });
        let Some(due) = starts.iter().position(|start| start.leeway < 0.0) else { return Ok(false) };
        let mut start = starts.remove(due);
        self.climbs += 1;
        let Finding { multiple, face, corner } = self.search.horizon_face(
            setting,
            &self.candidate,
            start.corner.clone(),
            self.effort,
            deadline,
        )?;
        let tolerance = Search::tolerance(model, &self.candidate);
        let is_cut = face.as_ref().is_some_and(|face| face.breaks(&self.candidate, tolerance));
        start.leeway = match self.effort {
            Effort::Quick if is_cut && multiple < 0.7 => -1.0,
            Effort::Quick => f64::INFINITY,
            Effort::Thorough if is_cut => -1.0,
            Effort::Thorough if model.is_long() => (multiple - 1.0).max(0.0),
            Effort::Thorough => 0.0,
        };
        self.doubtful |=
            self.effort == Effort::Thorough && !is_cut && multiple < 1.0 - 4.0 * tolerance - 1e-4;
        if is_cut
            && self.effort == Effort::Thorough
            && starts.iter().all(|other| other.corner != corner)
            && corner != start.corner
        {
            starts.insert(0, Start { corner, leeway: -1.0 });
        }
        starts.push(start);
        // Faces that nearly bind are kept for the upper bound.
        if let Some(face) = face.filter(|_| is_cut || self.effort == Effort::Quick && multiple < 1.1) {
            self.add(model, face);
        }
        Ok(true)
    }

    /// Counts of work, not time, so that every machine gives the same answer.
    pub fn is_exhausted(&self, model: &Model) -> bool {
        let most_climbs = if model.is_long() { 300 } else { 30_000 };
        self.climbs > most_climbs || self.cuts.len() > 4000 || self.search.work() > 4e10
    }

    fn solve_master(&mut self, model: &Model, deadline: Deadline) -> Result<(), LpError> {
        let new = self.master.solve(model, deadline)?;
        let change = relative_change(model, &self.candidate, &new);
        self.starts.iter_mut().flatten().for_each(|start| start.leeway -= 2.0 * change + 1e-9);
        self.candidate = new;
        Ok(())
    }
}

/// The MW by which the dispatch's totals and the steps have moved, against the steps' width.
fn relative_change(model: &Model, old: &Reach, new: &Reach) -> f64 {
    let (mut moved, mut width) = (0.0, 1e-9);
    for (old, new) in [(&old.up, &new.up), (&old.down, &new.down)] {
        let changes = || old.iter().zip(new).map(|(old, new)| new - old);
        moved += changes().take(model.buses()).sum::<f64>().abs();
        moved += changes().skip(model.buses()).fold(0.0, |most: f64, change| most.max(change.abs()));
        width += new[model.buses()..].iter().fold(0.0, |most: f64, &mw| most.max(mw)) / 2.0;
    }
    moved / width
}
