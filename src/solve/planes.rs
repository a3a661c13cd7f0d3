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

/// A long horizon has far more patterns than are tried, so an unproved box gives up this share of its steps.
const CAUTION: f64 = 3e-3;

/// A corner over buses and steps to climb from.
struct Start {
    corner: Corner,
    /// The multiple of its steps that can be served, less what the box has changed by since.
    multiple: f64,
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
    /// A box whose steps can be served to within this fraction is not cut again, but scaled down at
    /// the end. Long LPs are dear, and the last cuts gain little.
    shortfall: f64,
    /// Climbs over the whole horizon so far.
    climbs: usize,
}

impl Planes {
    pub fn new(setting: &Setting, tie_break: TieBreak, recalled: Vec<Arc<Cut>>) -> Self {
        let model = &*setting.model;
        let mut master = Master::new(model, Steps::to_search(model), tie_break);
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
            shortfall: match model.is_long() {
                false => 0.0,
                // The gauge scales the nominal disturbance too, and the box cannot.
                true if model.nominal_mw.iter().any(|&mw| mw != 0.0) => 1e-4,
                true => 4e-3,
            },
            climbs: 0,
        }
    }

    /// From now on, tries every start.
    pub fn be_thorough(&mut self) {
        if self.effort == Effort::Quick {
            (self.effort, self.starts, self.settled) = (Effort::Thorough, None, false);
        }
    }

    /// The box that a thorough search has ended without breaking.
    pub fn unbroken(&self, model: &Model) -> Option<Reach> {
        let multiples = self.starts.as_ref()?.iter().map(|start| start.multiple);
        let shares = self.cuts.iter().map(|cut| cut.step_share(model, &self.candidate));
        let share = multiples.chain(shares.filter(|_| model.is_long())).fold(1.0, f64::min);
        let margin = if model.is_long() { 1.0 - CAUTION } else { 1.0 };
        let is_over = self.effort == Effort::Thorough && self.settled && !self.doubtful;
        (is_over && share >= 1.0 - self.shortfall)
            .then(|| self.candidate.with_steps_scaled(model, share * margin))
    }

    /// Keeps a face, and tells whether it calls for a new candidate.
    pub fn add(&mut self, model: &Model, cut: Cut) -> bool {
        let is_deep = cut.step_share(model, &self.candidate) < 1.0 - self.shortfall;
        self.settled &= !is_deep;
        let cut = Arc::new(cut);
        self.master.add(model, &cut);
        self.cuts.push(cut);
        is_deep
    }

    /// Does one round. Returns false, having done nothing, once the search is over.
    pub fn step(&mut self, setting: &Setting, deadline: Deadline) -> Result<bool, LpError> {
        let model = &*setting.model;
        // The quick pass always tries its few starts, for without them the AGC has no bound at all.
        let is_exhausted = self.is_exhausted(model);
        self.doubtful |= is_exhausted || self.search.has_failed;
        if is_exhausted && self.effort == Effort::Thorough {
            return Ok(false);
        }
        if is_exhausted && !self.settled {
            self.solve_master(model, deadline)?;
        } else if !self.settled {
            self.solve_master(model, deadline)?;
            let cuts = self.search.dispatch_cuts(setting, &self.candidate, self.effort, deadline)?;
            self.settled = true;
            cuts.into_iter().for_each(|cut| _ = self.add(model, cut));
            return Ok(true);
        }
        let starts = self.starts.get_or_insert_with(|| {
            let binding: Vec<&Cut> = self.master.binding().map(|(cut, _)| &**cut).collect();
            let corners = self.search.horizon_starts(setting, &binding, self.effort);
            corners.into_iter().map(|corner| Start { corner, multiple: 0.0 }).collect()
        });
        let Some(due) = starts.iter().position(|start| start.multiple < 1.0 - self.shortfall) else {
            return Ok(false);
        };
        let start = starts.remove(due).corner;
        self.climb(setting, start, deadline)?;
        Ok(true)
    }

    fn climb(&mut self, setting: &Setting, start: Corner, deadline: Deadline) -> Result<(), LpError> {
        let (model, is_quick) = (&*setting.model, self.effort == Effort::Quick);
        self.climbs += 1;
        let Finding { multiple, face, corner } =
            self.search.horizon_face(setting, &self.candidate, start.clone(), self.effort, deadline)?;
        // Faces that nearly bind help the upper bound.
        let face = face.filter(|face| face.breaks(&self.candidate) || is_quick && multiple < 1.1);
        let is_cut = face.is_some_and(|face| self.add(model, face));
        // With no cut to show for it, a low multiple is round-off or a failure.
        self.doubtful |= !is_quick && !is_cut && model.is_long() && multiple < 0.99;
        let multiple = match self.effort {
            Effort::Quick if !is_cut || multiple > 0.7 || self.doubtful => f64::INFINITY,
            _ if is_cut => 0.0,
            _ if model.is_long() => multiple.max(1.0 - self.shortfall),
            _ => 1.0,
        };
        let starts = self.starts.get_or_insert_default();
        if is_cut && corner != start && starts.iter().all(|other| other.corner != corner) {
            starts.insert(0, Start { corner, multiple });
        }
        // Where climbs are cheap, a start that has just given a cut is the likeliest to give another.
        let place = if is_cut && !model.is_long() { 0 } else { starts.len() };
        starts.insert(place, Start { corner: start, multiple });
        Ok(())
    }

    /// Counts of work, not time, so that every machine gives the same answer.
    pub fn is_exhausted(&self, model: &Model) -> bool {
        let most_climbs = if model.is_long() { 300 } else { 30_000 };
        let most_work = if model.is_long() { 6e9 } else { 1e11 };
        self.climbs > most_climbs || self.cuts.len() > 4000 || self.search.work() > most_work
    }

    fn solve_master(&mut self, model: &Model, deadline: Deadline) -> Result<(), LpError> {
        let new = self.master.solve(model, deadline)?;
        let change = relative_change(model, &self.candidate, &new);
        self.starts.iter_mut().flatten().for_each(|start| start.multiple -= 2.0 * change + 1e-9);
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
