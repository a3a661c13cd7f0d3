//! The algorithm, one cut at a time.

use std::rc::Rc;

use super::sketch::Sketch;
use super::{Block, Control, Explainer, Question, Sheet};
use crate::charts::{Axis, Chart, Colour, Mark, Series, Shape};
use crate::model::{Model, SolveError, significant};
use crate::solve::cut::Cut;
use crate::solve::run::Run;
use crate::study::explain::{History, Region, cause};
use crate::study::text;

const STEP: usize = 0;

impl Explainer {
    pub(super) fn advance_algorithm(&mut self, run: &Run, question: &Question) -> Result<bool, SolveError> {
        let history = self.history.take().map_or_else(|| History::new(run), Ok)?;
        if self.history.insert(history).advance(run)? {
            return Ok(true);
        }
        let Some(plane) = self.plane(&mut Sheet::default(), run, question) else { return Ok(false) };
        let known = self.region.take().filter(|region| region.plane == plane);
        Ok(self.region.insert(known.unwrap_or_else(|| Region::new(run, plane))).advance(&run.setting))
    }

    pub(super) fn algorithm(&self, sheet: &mut Sheet, run: &Run, question: &Question) {
        sheet.progress = "Replaying the cuts…".into();
        let Some(history) = self.history.as_ref().filter(|history| history.is_complete()) else { return };
        sheet.progress = "Tracing the servable region…".into();
        let step = question.pick(STEP, history.boxes.len(), 0);
        if !history.cuts.is_empty() {
            sheet.menu(STEP, "Cut", Control::Steps(history.cuts.len()), step);
        }
        sheet.note("", self.story(run, history, step));
        let plane = self.plane(sheet, run, question);
        if let Some(region) = self.region.as_ref().filter(|region| Some(&region.plane) == plane.as_ref()) {
            self.picture(sheet, run, region, history, step);
        }
        let note = "Each cut can only shrink the best box. With ties, a box may differ from the one the solver held.";
        let chart = Rc::new(self.descent(&run.setting.model, history, step));
        sheet.blocks.push(Block::Picture(chart.clone(), Rc::new(chart.table()), note.into()));
    }

    fn story(&self, run: &Run, history: &History, step: usize) -> String {
        let (model, count) = (&*run.setting.model, history.cuts.len());
        let tf = |step: usize| history.boxes[step].tf(model);
        let mut story = match step.checked_sub(1) {
            None if count == 0 => "The solver starts with the whole box, at TF 1, and finds no cut.".into(),
            None => format!(
                "The solver starts with the whole box, at TF 1, and looks for a corner that cannot be served. \
                 It takes {} in all.",
                text::count(count, "cut")
            ),
            Some(before) => {
                let cut = &history.cuts[before];
                let effect = if tf(before) - tf(step) > 5e-5 {
                    format!("TF falls from {} to {}.", text::fixed(tf(before), 4), text::fixed(tf(step), 4))
                } else if history.bites(before) {
                    format!("The box changes shape to fit, and TF stays at {}.", text::fixed(tf(step), 4))
                } else {
                    format!("The box already fits behind it, and TF stays at {}.", text::fixed(tf(step), 4))
                };
                format!(
                    "Cut {step} comes from {}{}. {effect}",
                    cause(&run.setting, cut),
                    self.formula(model, cut)
                )
            }
        };
        if step == count {
            story += &match self.is_optimal() {
                true => " Every corner can now be served, so this box is the largest.".into(),
                false => format!(
                    " The search ends here. The result is the best box that stood up, at TF {}.",
                    text::index(self.solution.indices.tf)
                ),
            };
        }
        story
    }

    /// ": Δ(Bus 2) + 0.5 Δ(Bus 3) ≤ 15 MW", if the cut is short enough to read.
    fn formula(&self, model: &Model, cut: &Cut) -> String {
        let terms: Vec<(usize, f64)> =
            cut.normal.iter().copied().enumerate().filter(|t| t.1.abs() > 1e-6).collect();
        if terms.len() > 4 {
            return String::new();
        }
        let (names, mut text) = (self.value_names(model), String::from(":"));
        for (at, &(value, factor)) in terms.iter().enumerate() {
            text += match (at, factor < 0.0) {
                (0, false) => " ",
                (0, true) => " −",
                (_, false) => " + ",
                (_, true) => " − ",
            };
            let size = significant(factor.abs()) + " ";
            text += &format!("{}Δ({})", if size == "1 " { "" } else { &size }, names[value]);
        }
        format!("{text} ≤ {} MW", significant((cut.limit * 1e4).round() / 1e4))
    }

    pub(super) fn value_names(&self, model: &Model) -> Vec<String> {
        Sketch::of(&model.case, &self.solution)
            .into_iter()
            .flat_map(|part| part.values)
            .map(|v| v.name)
            .collect()
    }

    fn descent(&self, model: &Model, history: &History, step: usize) -> Chart {
        let tfs: Vec<_> =
            history.boxes.iter().enumerate().map(|(at, reach)| (at as f64, reach.tf(model))).collect();
        let result = tfs.iter().map(|at| (at.0, self.solution.indices.tf.unwrap_or(0.0))).collect();
        let now = vec![tfs[step]];
        Chart {
            title: "TF after each cut".into(),
            caption: self.caption.clone(),
            x: Axis::new("Cuts", 0).between(0.0, history.cuts.len().max(1) as f64),
            y: Axis::new("TF", 4).between(0.0, 1.0),
            series: vec![
                Series::new("Result", Colour::Grey, Mark::Dashed, result),
                Series::new("Best box", Colour::Blue, Mark::Line, tfs),
                Series::new("This step", Colour::Red, Mark::Dots(Shape::Circle), now),
            ],
        }
    }
}
