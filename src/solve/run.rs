//! One solve, as a sequence of short steps.
//!
//! ```text
//! Search ─ Fit ─ Widen ─┬─ Separate ⇄ Search                 few values: the bounds meet
//!                       └─ (Search) ─ Bound ⇄ Lower          otherwise: they bracket the optimum
//! ```

use std::sync::Arc;

use super::ceiling::Ceiling;
use super::cut::Cut;
use super::exact::{MOST_GENERATORS_FOR_MILP, Separator, Verdict};
use super::master::TieBreak;
use super::memory::{Finished, Memory};
use super::planes::Planes;
use super::proof::{Policy, Richness, largest_box};
use super::reach::Reach;
use super::setting::Setting;
use super::{Method, Phase, Solution, Status};
use crate::lp::{Deadline, LpError};
use crate::model::Model;

/// Bounds this close together are `optimal`.
const CLOSED: f64 = 1e-4;
/// An upper bound this close to the best box is not worth more long LPs. Where the last solve could
/// not come that close, the next one aims only at what it reached.
const CLOSE: f64 = 1.5e-3;
/// A candidate that beats the proved box by less is dropped in its favour, not searched further.
const WORTH_SEARCHING: f64 = 1.5e-3;
/// The most uncertain values for the MILP, and for branching.
const MOST_FOR_MILP: usize = 8;
const MOST_FOR_BRANCHING: usize = 26;

enum Task {
    Search,
    Fit(Richness),
    Widen(Policy),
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
    /// How many of the cuts came from earlier solves.
    recalled: usize,
    /// The best result under stricter limits.
    inherited: Option<Finished>,
    has_proof: bool,
    /// Whether a full fit could still improve on the proof.
    is_lean: bool,
    separator: Option<Separator>,
    ceiling: Option<Ceiling>,
    proved: Reach,
    /// A box that a thorough search could not break.
    unbroken: Option<Reach>,
    upper: f64,
    /// How near the best box the upper bound has to come.
    close: f64,
}

impl Run {
    pub(super) fn new(setting: Setting, base_cost: f64, memory: &Memory, deadline: Deadline) -> Self {
        let (model, method) = (&*setting.model, choose_method(&setting.model));
        let tie_break = if method == Method::Search { TieBreak::SEARCH } else { TieBreak::EXACT };
        let planes = Planes::new(&setting, tie_break, memory.cuts(&setting));
        let inherited = memory.best_within(setting.scales).cloned();
        Self {
            base_cost,
            deadline,
            method,
            task: Task::Search,
            phase: Phase::Searching,
            recalled: planes.cuts.len(),
            planes,
            has_proof: false,
            is_lean: false,
            separator: None,
            ceiling: None,
            proved: inherited.as_ref().map_or_else(|| Reach::zero(model), |earlier| earlier.proved.clone()),
            unbroken: None,
            inherited,
            upper: memory.upper_bound(setting.scales),
            close: (1.1 * memory.last_slack(model)).clamp(CLOSE, 4.0 * CLOSE),
            setting,
        }
    }

    pub fn step(&mut self) -> Result<Phase, LpError> {
        let next = match std::mem::replace(&mut self.task, Task::Stopped) {
            Task::Search => self.search(),
            Task::Fit(richness) => self.fit(richness),
            Task::Widen(policy) => self.widen(policy),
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
        self.tf(&self.planes.candidate) > self.tf(self.best()) + WORTH_SEARCHING
    }

    fn search(&mut self) -> Result<Task, LpError> {
        let is_busy = self.planes.step(&self.setting, self.deadline)?;
        self.upper = self.upper.min(self.planes.master.upper_bound(&self.setting.model));
        Ok(match self.has_proof {
            false if is_busy => Task::Search,
            false => Task::Fit(Richness::Lean),
            true if is_busy && (self.separator.is_some() || self.is_promising()) => Task::Search,
            true if self.separator.is_some() => Task::Separate,
            true => self.end_search(),
        })
    }

    fn end_search(&mut self) -> Task {
        self.unbroken = self.planes.unbroken(&self.setting.model).or(self.unbroken.take());
        let is_behind = self.tf(&self.planes.candidate) > self.tf(&self.proved) + WORTH_SEARCHING;
        if std::mem::take(&mut self.is_lean) && is_behind { Task::Fit(Richness::Full) } else { Task::Bound }
    }

    fn fit(&mut self, richness: Richness) -> Result<Task, LpError> {
        self.has_proof = true;
        // Where looser limits have bought nothing, the earlier boxes are as good as new ones.
        let gained =
            |earlier: &mut Finished| self.planes.candidate.tf(&self.setting.model) - earlier.candidate_tf;
        if let Some(earlier) =
            self.inherited.take_if(|e| self.method == Method::Search && gained(e) < 2.0 * CLOSED)
        {
            self.unbroken = Some(earlier.best);
            return Ok(Task::Bound);
        }
        let policy = Policy::fit(&self.setting, &self.planes, richness, self.deadline);
        Ok(Task::Widen(LpError::Numerical.recover(policy, Policy::default())?))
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
        self.planes.be_thorough();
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
            Verdict::Undecided => self.end_search(),
        })
    }

    fn bound(&mut self) -> Result<Task, LpError> {
        let ceiling = self.ceiling.get_or_insert_with(|| Ceiling::new(&self.setting, &self.planes));
        let bound = ceiling.bound(&self.setting, &self.planes, self.deadline);
        self.upper = self.upper.min(LpError::Numerical.recover(bound, 1.0)?);
        let is_loose = self.setting.model.is_long() && self.upper > self.tf(self.best()) + self.close;
        Ok(if is_loose { Task::Lower } else { Task::Done })
    }

    fn lower(&mut self) -> Result<Task, LpError> {
        let Some(ceiling) = &mut self.ceiling else { return Ok(Task::Bound) };
        if !ceiling.lower(&self.setting, &mut self.planes, self.deadline)? {
            return Ok(Task::Done);
        }
        // The new face may have broken what the search could not.
        if let (Some(reach), Some(cut)) = (&self.unbroken, self.planes.cuts.last())
            && cut.breaks(reach)
        {
            self.unbroken = None;
            return Ok(self.search_on_or(Task::Bound));
        }
        Ok(Task::Bound)
    }

    pub fn solution(&self) -> Solution {
        let (model, candidate) = (&*self.setting.model, &self.planes.candidate);
        let is_between = (self.tf(&self.proved)..=self.upper + 1e-7).contains(&self.tf(candidate));
        let (status, lambda) = match self.task {
            Task::Done if self.upper - self.tf(&self.proved) <= CLOSED => (Status::Optimal, &self.proved),
            Task::Done => (Status::Bracketed, self.best()),
            _ => (Status::Stopped, if is_between { candidate } else { &self.proved }),
        };
        Solution {
            status,
            method: self.method,
            study: self.setting.scales,
            base_cost: self.base_cost,
            indices: lambda.indices(model),
            lambda: lambda.lambda(model),
            tf_lower: self.tf(&self.proved),
            proved_lambda: self.proved.lambda(model),
            // Within their tolerances the bounds can cross.
            tf_upper: self.upper.max(self.tf(lambda)),
            cuts: self.planes.cuts.len() - self.recalled,
        }
    }

    /// What later solves can use, if this one ran to its end.
    pub(super) fn finished(&self) -> Option<Finished> {
        matches!(self.task, Task::Done).then(|| Finished {
            scales: self.setting.scales,
            best: self.best().clone(),
            proved: self.proved.clone(),
            tf_lower: self.tf(&self.proved),
            tf_upper: self.upper,
            candidate_tf: self.tf(&self.planes.candidate),
        })
    }
}

fn choose_method(model: &Model) -> Method {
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
