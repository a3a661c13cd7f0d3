//! "Why this number?" as sheets of plain data. A worker answers each [`Question`] with a [`Sheet`],
//! and the page only lays it out.

mod algorithm;
mod limits;
mod network;
mod plane;
mod realisation;
mod service;
pub(crate) mod sheet;
pub(crate) mod sketch;
#[cfg(test)]
mod tests;
mod traces;

pub(crate) use sheet::{Block, Control, Question, Sheet, Topic};

use crate::model::SolveError;
use crate::solve::run::Run;
use crate::solve::{Solution, Status};
use crate::study::explain::{Binding, History, Ranking, Region};
use crate::study::text;

/// What has been worked out about one finished solve.
pub(crate) struct Explainer {
    solution: Solution,
    /// For charts that leave the page.
    caption: String,
    binding: Binding,
    ranking: Ranking,
    history: Option<History>,
    region: Option<Region>,
}

impl Explainer {
    pub fn new(run: &Run) -> Result<Self, SolveError> {
        let (solution, binding) = (run.solution(), Binding::new(run)?);
        let caption = super::results::caption(&run.setting.model.case, &solution);
        Ok(Self {
            solution,
            caption,
            ranking: Ranking::new(run, &binding),
            binding,
            history: None,
            region: None,
        })
    }

    /// Whether it was made for this run of its case. Solving again may give the same result from other cuts.
    pub fn explains(&self, run: &Run, solution: &Solution) -> bool {
        self.solution == *solution && self.binding.is_of(run)
    }

    /// Does a short piece of the work that a question needs. False when nothing is left.
    pub fn advance(&mut self, run: &Run, question: &Question) -> Result<bool, SolveError> {
        match question.topic {
            Topic::Limits => self.ranking.advance(run, &self.binding, self.most_solves(question)),
            Topic::Algorithm => self.advance_algorithm(run, question),
            Topic::WorstCase | Topic::Network | Topic::Trial => Ok(false),
        }
    }

    /// The answer so far. An LP that fails on one realisation leaves the menus, so that another can be picked.
    pub fn sheet(&self, run: &Run, question: &Question) -> Sheet {
        let mut sheet = Sheet::default();
        if let Err(error) = self.write(&mut sheet, run, question) {
            sheet.note("warn", text::sentence(&error.to_string()));
        }
        sheet
    }

    fn write(&self, sheet: &mut Sheet, run: &Run, question: &Question) -> Result<(), SolveError> {
        match question.topic {
            Topic::Network => self.network(sheet, run, question),
            Topic::Trial => self.trial(sheet, run, question)?,
            _ if self.solution.indices.tf.is_none() => sheet.note("", text::verdict(&self.solution)),
            Topic::Limits => self.limits(sheet, run, question),
            Topic::WorstCase => self.worst_case(sheet, run, question)?,
            Topic::Algorithm => self.algorithm(sheet, run, question),
        }
        Ok(())
    }

    fn is_optimal(&self) -> bool {
        self.solution.status == Status::Optimal
    }
}

/// With a capital, for a name that starts a line.
fn capital(mut name: String) -> String {
    if let Some(first) = name.get_mut(..1) {
        first.make_ascii_uppercase();
    }
    name
}
