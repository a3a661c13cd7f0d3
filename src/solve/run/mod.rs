//! One solve, as a sequence of short steps.
//!
//! ```text
//! Search ─ Fit ─ Widen ─┬─ Separate ⇄ Search                 few values: the bounds meet
//!                       └─ (Search) ─ Bound ⇄ Lower          otherwise: they bracket the optimum
//! ```
//!
//! The search goes straight to Bound if a blend of earlier results is as good as its candidate.

mod results;

use std::sync::Arc;

use super::agenda::Agenda;
use super::ceiling::Ceiling;
use super::cut::Cut;
use super::exact::{MOST_GENERATORS_FOR_MILP, Separator, Verdict};
use super::master::TieBreak;
use super::memory::{Boxes, Kept, Memory};
use super::planes::Planes;
use super::proof::{Policy, Richness, largest_box};
use super::reach::Reach;
use super::setting::Setting;
use super::{Method, Phase};
use crate::lp::{Deadline, LpError};
use crate::model::Model;

/// An upper bound this close to the best box is not worth more long LPs. Where earlier solves
/// could not come that close, the next one aims only at what they reached.
const CLOSE: f64 = 1.5e-3;
/// One that stays this far above it calls for a thorough search.
const FAR: f64 = 1e-2;
/// A candidate that beats the proved box by less is dropped in its favour, not searched further.
const WORTH_SEARCHING: f64 = 2.5e-3;
/// A candidate that beats that of earlier results by less is not worth a proof of its own.
pub(super) const NO_GAIN: f64 = 5e-4;
/// `CLOSE` and `NO_GAIN` where the solve is one of many rows.
const CLOSE_FOR_ROWS: f64 = 4e-3;
const NO_GAIN_FOR_ROWS: f64 = 1e-3;
/// About what the upper bound loses by averaging a cut's copies over long runs.
const COARSENESS: f64 = 2e-3;
/// The most uncertain values for the MILP, and for branching.
const MOST_FOR_MILP: usize = 8;
const MOST_FOR_BRANCHING: usize = 26;

enum Task {
    Search,
    Fit(Richness),
    Widen(Box<Policy>),
    Separate,
    Bound,
    Lower,
    Done,
    Stopped,
}

pub(crate) struct Run {
    pub setting: Setting,
    pub(super) planes: Planes,
    base_cost: f64,
    deadline: Deadline,
    method: Method,
    task: Task,
    phase: Phase,
    /// The cuts of earlier solves.
    recalled: Vec<Kept>,
    /// What earlier results vouch for, until a proof of its own is needed.
    inherited: Option<Boxes>,
    has_proof: bool,
    /// Whether a full fit could still improve on the proof.
    is_lean: bool,
    /// Whether the upper bound needs a thorough search, whatever the candidate.
    must_search: bool,
    separator: Option<Separator>,
    ceiling: Option<Ceiling>,
    proved: Reach,
    /// A box that a thorough search could not break.
    unbroken: Option<Reach>,
    upper: f64,
    /// How near the best box the upper bound has to come.
    close: f64,
    no_gain: f64,
}

impl Run {
    pub(super) fn new(setting: Setting, base_cost: f64, memory: &Memory, deadline: Deadline) -> Self {
        let (model, method) = (&*setting.model, choose_method(&setting.model));
        let tie_break = if method == Method::Search { TieBreak::SEARCH } else { TieBreak::EXACT };
        let recalled = memory.cuts(model, &setting.full);
        let agenda = Agenda::new(memory.spares(setting.scales), method != Method::Search);
        let planes =
            Planes::new(&setting, tie_break, recalled.iter().map(|kept| kept.cut.clone()).collect(), agenda);
        let inherited = memory.blend(model, setting.scales);
        let slack = memory.last_slack().max(inherited.as_ref().map_or(0.0, |earlier| earlier.slack));
        Self {
            base_cost,
            deadline,
            method,
            task: Task::Search,
            phase: Phase::Searching,
            recalled,
            planes,
            has_proof: false,
            is_lean: false,
            must_search: false,
            separator: None,
            ceiling: None,
            proved: inherited.as_ref().map_or_else(|| Reach::zero(model), |earlier| earlier.proved.clone()),
            unbroken: None,
            upper: memory.upper_bound(setting.scales),
            close: (1.1 * slack).clamp(CLOSE, 4.0 * CLOSE),
            no_gain: NO_GAIN,
            inherited,
            setting,
        }
    }

    /// For one of many rows: puts off the long LPs until the proof has fallen short of what the
    /// recalled cuts allow, and is content with looser bounds.
    pub(super) fn prove_first(&mut self) {
        let model = &*self.setting.model;
        (self.close, self.no_gain) = (self.close.max(CLOSE_FOR_ROWS), NO_GAIN_FOR_ROWS);
        if model.is_long() && self.recalled.iter().any(|kept| kept.cut.has_steps(model)) {
            self.planes.put_off_horizon();
        }
    }

    pub fn step(&mut self) -> Result<Phase, LpError> {
        let next = match std::mem::replace(&mut self.task, Task::Stopped) {
            Task::Search => self.search(),
            Task::Fit(richness) => self.fit(richness),
            Task::Widen(policy) => self.widen(*policy),
            Task::Separate => self.separate(),
            Task::Bound => self.bound(),
            Task::Lower => self.lower(),
            over @ (Task::Done | Task::Stopped) => Ok(over),
        };
        self.task = LpError::OutOfTime.recover(next, Task::Stopped)?;
        self.phase = self.phase.max(match self.task {
            Task::Search => Phase::Searching,
            Task::Done | Task::Stopped => Phase::Done,
            _ => Phase::Proving,
        });
        Ok(self.phase)
    }

    /// Every face kept, in the order found; those from earlier solves come first.
    pub fn cuts(&self) -> &[Arc<Cut>] {
        &self.planes.cuts
    }

    fn tf(&self, reach: &Reach) -> f64 {
        reach.tf(&self.setting.model)
    }

    /// The best box that is proved, or that no search could break.
    pub fn best(&self) -> &Reach {
        let stands = |reach: &&Reach| (self.tf(&self.proved)..=self.upper + 1e-7).contains(&self.tf(reach));
        self.unbroken.as_ref().filter(stands).unwrap_or(&self.proved)
    }

    /// Whether the candidate is enough better than the best box to be searched on.
    fn is_promising(&self) -> bool {
        self.must_search || self.tf(&self.planes.candidate) > self.tf(self.best()) + WORTH_SEARCHING
    }

    fn search(&mut self) -> Result<Task, LpError> {
        let is_busy = self.planes.step(&self.setting, self.deadline)?;
        self.upper = self.upper.min(self.planes.master.upper_bound(&self.setting.model));
        // Where the limits allow no more than earlier results give, those are as good as new ones.
        let is_enough =
            |earlier: &&Boxes| self.tf(&self.planes.candidate) < earlier.candidate_tf + self.no_gain;
        if let Some(earlier) = self.inherited.as_ref().filter(is_enough)
            && self.method == Method::Search
            && !self.must_search
        {
            (self.unbroken, self.has_proof) = (Some(earlier.best.clone()), true);
            return Ok(Task::Bound);
        }
        Ok(match self.has_proof {
            false if is_busy => Task::Search,
            false => Task::Fit(Richness::Lean),
            true if is_busy && (self.separator.is_some() || self.is_promising()) => Task::Search,
            true if self.separator.is_some() => Task::Separate,
            true if self.planes.is_quick() => self.search_on_or(Task::Bound),
            true => self.end_search(),
        })
    }

    fn end_search(&mut self) -> Task {
        self.unbroken = self.planes.unbroken(&self.setting.model).or(self.unbroken.take());
        let is_behind = self.tf(&self.planes.candidate) > self.tf(&self.proved) + WORTH_SEARCHING;
        if std::mem::take(&mut self.is_lean) && is_behind { Task::Fit(Richness::Full) } else { Task::Bound }
    }

    fn fit(&mut self, richness: Richness) -> Result<Task, LpError> {
        (self.has_proof, self.inherited) = (true, None);
        let policy = Policy::fit(&self.setting, &self.planes, richness, self.deadline);
        Ok(Task::Widen(LpError::Numerical.recover(policy, Policy::default())?.into()))
    }

    fn widen(&mut self, policy: Policy) -> Result<Task, LpError> {
        let found = LpError::Numerical.recover(largest_box(&self.setting, &policy, self.deadline), None)?;
        if let Some(found) = found.filter(|found| self.tf(found) > self.tf(&self.proved)) {
            self.proved = found;
        }
        if self.method != Method::Search {
            self.separator = Some(Separator::new(&self.setting, self.method, policy));
            return Ok(Task::Separate);
        }
        self.is_lean = policy.is_lean;
        Ok(self.search_on_or(Task::Bound))
    }

    fn search_on_or(&mut self, otherwise: Task) -> Task {
        if !self.is_promising() {
            return otherwise;
        }
        self.planes.try_harder();
        Task::Search
    }

    fn separate(&mut self) -> Result<Task, LpError> {
        let Some(separator) = &mut self.separator else { return Ok(Task::Bound) };
        let verdict = separator.step(&self.setting, &mut self.planes, self.deadline)?;
        self.method = separator.method();
        Ok(match verdict {
            Verdict::Open => Task::Separate,
            Verdict::Broken(cut) => {
                self.planes.add(&self.setting.model, cut);
                if self.planes.is_exhausted(&self.setting.model) { Task::Bound } else { Task::Search }
            }
            Verdict::Safe => {
                self.proved = self.planes.candidate.clone();
                Task::Done
            }
            Verdict::Undecided => {
                (self.separator, self.planes.agenda.has_backstop) = (None, false);
                Task::Search
            }
        })
    }

    fn bound(&mut self) -> Result<Task, LpError> {
        let (model, aim) = (&*self.setting.model, self.tf(self.best()) + self.close);
        let ceiling =
            self.ceiling.get_or_insert_with(|| Ceiling::new(&self.setting, &self.planes, &self.recalled));
        let bound = ceiling.bound(&self.setting, &self.planes, self.deadline);
        self.upper = self.upper.min(LpError::Numerical.recover(bound, 1.0)?);
        Ok(match self.upper - aim {
            ..=0.0 => Task::Done,
            ..COARSENESS if ceiling.refine(model) => Task::Bound,
            _ => Task::Lower,
        })
    }

    fn lower(&mut self) -> Result<Task, LpError> {
        let excess = self.upper - self.tf(self.best()) - self.close;
        let Some(ceiling) = &mut self.ceiling else { return Ok(Task::Bound) };
        let model = &*self.setting.model;
        if !(model.is_long() && ceiling.lower(&self.setting, &mut self.planes, excess, self.deadline)?) {
            if ceiling.refine(model) {
                return Ok(Task::Bound);
            }
            // The faces that the bound lacks may be those of patterns that were never tried.
            self.must_search = self.planes.is_quick() && self.upper > self.tf(self.best()) + FAR;
            return Ok(if self.must_search { self.search_on_or(Task::Done) } else { Task::Done });
        }
        // The new face may have broken what the search could not.
        if let (Some(reach), Some(cut)) = (&self.unbroken, self.planes.cuts.last())
            && cut.breaks(reach)
        {
            (self.unbroken, self.inherited) = (None, None);
            return Ok(self.search_on_or(Task::Bound));
        }
        Ok(Task::Bound)
    }
}

pub(super) fn choose_method(model: &Model) -> Method {
    match model.range_mw.iter().filter(|&&range| range > 0.0).count() {
        _ if model.is_long() => Method::Search,
        ..=MOST_FOR_MILP
            if model.case.generators.len() <= MOST_GENERATORS_FOR_MILP && model.steps() <= 12 =>
        {
            Method::Exact
        }
        ..=MOST_FOR_BRANCHING => Method::Branch,
        _ => Method::Search,
    }
}
