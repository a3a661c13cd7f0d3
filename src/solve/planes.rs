//! The cutting-plane loop: solve the master, look for a corner of its box that cannot be served,
//! add that corner's cut, and repeat.

use std::sync::Arc;

use super::agenda::{Agenda, Start};
use super::cut::Cut;
use super::master::{Master, Steps, TieBreak};
use super::reach::Reach;
use super::search::{Effort, Finding, Search};
use super::setting::Setting;
use crate::lp::{Deadline, LpError};
use crate::model::Model;

/// A long horizon has far more patterns than are tried, so an unproved box gives up this share of its steps.
const CAUTION: f64 = 3e-3;

pub(super) struct Planes {
    pub master: Master,
    pub search: Search,
    /// In the order found, after the recalled ones.
    pub cuts: Vec<Arc<Cut>>,
    /// The master's box.
    pub candidate: Reach,
    effort: Effort,
    pub agenda: Agenda,
    is_put_off: bool,
    /// Whether the master has been solved, and its box served by the dispatch, since the last cut.
    settled: bool,
    /// Whether a corner was left undecided.
    doubtful: bool,
    /// Whether the master has failed. That ends the search, but spoils neither bound.
    has_broken_down: bool,
    /// A box whose steps can be served to within this fraction is not cut again, but scaled down at
    /// the end. Long LPs are dear, and the last cuts gain little.
    shortfall: f64,
    /// Climbs over the whole horizon so far.
    climbs: usize,
}

impl Planes {
    pub fn new(setting: &Setting, tie_break: TieBreak, recalled: Vec<Arc<Cut>>, agenda: Agenda) -> Self {
        let model = &*setting.model;
        let mut master = Master::new(model, Steps::to_search(model), tie_break);
        recalled.iter().for_each(|cut| master.add(model, cut));
        Self {
            master,
            search: Search::new(setting),
            cuts: recalled,
            candidate: Reach::full(model),
            effort: if model.is_long() || model.is_wide() { Effort::Quick } else { Effort::Thorough },
            agenda,
            is_put_off: false,
            settled: false,
            doubtful: false,
            has_broken_down: false,
            shortfall: match model.is_long() {
                false => 0.0,
                // The gauge scales the nominal disturbance too, and the box cannot.
                true if model.nominal_mw.iter().any(|&mw| mw != 0.0) => 1e-4,
                true => 4e-3,
            },
            climbs: 0,
        }
    }

    /// Tries no start over the whole horizon until told to try harder.
    pub fn put_off_horizon(&mut self) {
        (self.agenda.starts, self.is_put_off) = (Some(Vec::new()), true);
    }

    /// Goes on to the quick starts if they were put off, and else to every start.
    pub fn try_harder(&mut self) {
        if std::mem::take(&mut self.is_put_off) {
            self.agenda.starts = None;
        } else if self.effort == Effort::Quick {
            (self.effort, self.agenda.starts, self.settled) = (Effort::Thorough, None, false);
        }
    }

    /// Whether [`Self::try_harder`] has anything left to try.
    pub fn is_quick(&self) -> bool {
        self.effort == Effort::Quick
    }

    /// The box that a thorough search has ended without breaking.
    pub fn unbroken(&self, model: &Model) -> Option<Reach> {
        let multiples = self.agenda.starts.as_ref()?.iter().map(|start| start.multiple);
        let shares = self.cuts.iter().map(|cut| cut.step_share(model, &self.candidate));
        let share = multiples.chain(shares.filter(|_| model.is_long())).fold(1.0, f64::min);
        let margin = if model.is_long() { 1.0 - CAUTION } else { 1.0 };
        let is_over =
            self.effort == Effort::Thorough && self.settled && !self.doubtful && !self.is_exhausted(model);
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
        self.doubtful |= self.search.has_failed;
        if is_exhausted && self.effort == Effort::Thorough {
            return Ok(false);
        }
        if !self.settled {
            self.solve_master(model, deadline)?;
            if !is_exhausted {
                let cuts = self.search.dispatch_cuts(setting, &self.candidate, self.effort, deadline)?;
                self.settled = true;
                cuts.into_iter().for_each(|cut| _ = self.add(model, cut));
                return Ok(true);
            }
        }
        self.agenda.starts.get_or_insert_with(|| {
            let binding: Vec<&Cut> = self.master.binding().map(|(cut, _)| &**cut).collect();
            let corners = self.search.horizon_starts(setting, &binding, self.effort);
            corners.into_iter().map(|corner| Start { corner, multiple: 0.0, idle: 0 }).collect()
        });
        let Some(start) = self.agenda.take_due(1.0 - self.shortfall) else { return Ok(false) };
        match self.agenda.vouched(model, &start.corner, &self.candidate).filter(|_| !self.is_quick()) {
            Some(multiple) => self.agenda.put(Start { multiple, ..start }, false),
            None => self.climb(setting, start, deadline)?,
        }
        Ok(true)
    }

    fn climb(&mut self, setting: &Setting, start: Start, deadline: Deadline) -> Result<(), LpError> {
        let (model, is_quick) = (&*setting.model, self.is_quick());
        self.climbs += 1;
        let Finding { multiple, face, corner } = self.search.horizon_face(
            setting,
            &self.candidate,
            start.corner.clone(),
            self.effort,
            deadline,
        )?;
        if !is_quick && model.is_long() {
            self.agenda.note(model, &start.corner, &self.candidate, multiple);
        }
        // Faces that nearly bind help the upper bound.
        let face = face.filter(|face| {
            face.breaks(&self.candidate) || model.is_long() && multiple < if is_quick { 1.1 } else { 1.02 }
        });
        let is_cut = face.is_some_and(|face| self.add(model, face));
        // With no cut to show for it, a low multiple is round-off or a failure.
        self.doubtful |= !is_quick && !is_cut && model.is_long() && multiple < 0.99;
        let multiple = match self.effort {
            Effort::Quick if !is_cut || multiple > 0.7 || self.doubtful || self.is_exhausted(model) => {
                f64::INFINITY
            }
            _ if is_cut => 0.0,
            _ if model.is_long() => multiple.max(1.0 - self.shortfall),
            _ => 1.0,
        };
        if is_cut && corner != start.corner {
            self.agenda.put(Start { corner, multiple, idle: 0 }, true);
        }
        // Where climbs are cheap, a start that has just given a cut is the likeliest to give another.
        let idle = if is_cut { 0 } else { start.idle + 1 };
        self.agenda.put(Start { multiple, idle, ..start }, is_cut && !model.is_long());
        Ok(())
    }

    /// Counts of work, not time, so that every machine gives the same answer.
    pub fn is_exhausted(&self, model: &Model) -> bool {
        let most_climbs = if model.is_long() { 300 } else { 30_000 };
        let most_work = if model.is_long() { 3e9 } else { 1e11 };
        self.has_broken_down
            || self.climbs > most_climbs
            || self.cuts.len() > 4000
            || self.search.work() > most_work
    }

    fn solve_master(&mut self, model: &Model, deadline: Deadline) -> Result<(), LpError> {
        if self.has_broken_down {
            return Ok(());
        }
        let Some(new) = LpError::Numerical.recover(self.master.solve(model, deadline).map(Some), None)?
        else {
            self.has_broken_down = true;
            return Ok(());
        };
        self.agenda.follow(model, &self.candidate, &new);
        self.candidate = new;
        Ok(())
    }
}
