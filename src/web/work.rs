//! What the user has made of the open case: edits, answers to an exercise, an exercise of their own.

use std::rc::Rc;

use serde_json::Value;
use yew::prelude::*;

use super::state::{Action, Page};
use crate::case::{Case, Scales};
use crate::edit::Draft;
use crate::formats::link::{document, patch};
use crate::learn::Assignment;
use crate::learn::form::Form;

#[derive(Clone, Debug)]
pub(crate) struct Work {
    /// Shared by all states between two openings of a case.
    pub opening: Rc<()>,
    /// The page's case, and on top of it any edits that are not valid yet.
    pub draft: Draft,
    pub assignment: Option<Assignment>,
    pub writing: Option<Form>,
}

impl Work {
    pub fn new(case: &Case) -> Self {
        Self { opening: Rc::new(()), draft: Draft::new(case), assignment: None, writing: None }
    }
}

impl Page {
    pub fn work_mut(&mut self) -> &mut Work {
        Rc::make_mut(&mut self.work)
    }

    /// Takes a step in the editor. The solver keeps the last valid case until the draft is one again.
    pub fn revise(&mut self, step: impl FnOnce(&mut Draft) -> Option<Case>) {
        if let Some(case) = step(&mut self.work_mut().draft).filter(|case| *case != *self.case) {
            if case.study != self.case.study {
                self.scales = case.study;
            }
            self.case = Rc::new(case);
        }
    }

    /// The editor's document with the controls' scales in it.
    pub fn draft_as_shown(&self) -> Value {
        let mut draft = Value::clone(&self.work.draft.document);
        self.write_scales(&mut draft);
        draft
    }

    /// Takes the controls' scales from a document; false if they are no scales.
    pub fn read_scales(&mut self, document: &Value) -> bool {
        let scale =
            |key: &str| document["study"][key].as_f64().filter(|scale| *scale > 0.0 && *scale <= 1000.0);
        let [Some(budget_scale), Some(ramp_scale), Some(line_scale)] = SCALE_KEYS.map(scale) else {
            return false;
        };
        self.scales = Scales { budget_scale, ramp_scale, line_scale };
        true
    }

    fn write_scales(&self, document: &mut Value) {
        let Scales { budget_scale, ramp_scale, line_scale } = self.scales;
        for (key, scale) in SCALE_KEYS.into_iter().zip([budget_scale, ramp_scale, line_scale]) {
            document["study"][key] = patch::number(scale);
        }
    }

    /// Puts the case and the scales back to the start, as one step that can be undone.
    pub fn start_over(&mut self) {
        let start = document(&self.start);
        self.revise(|draft| draft.change(|case| *case = start));
        self.scales = self.start.study;
    }
}

const SCALE_KEYS: [&str; 3] = ["budget_scale", "ramp_scale", "line_scale"];

/// What a view needs to change the page without rendering again whenever that changes.
pub(crate) type Pen = UseReducerDispatcher<Page>;

pub(crate) fn change(pen: &Pen, change: impl FnOnce(&mut Page) + 'static) {
    pen.dispatch(Action::Change(Box::new(change)));
}

/// Changes the editor's document, as one step that can be undone.
pub(crate) fn edit(pen: &Pen, edit: impl FnOnce(&mut Value) + 'static) {
    change(pen, |page| page.revise(|draft| draft.change(edit)));
}

/// A click handler that changes the page.
pub(crate) fn on_click(pen: &Pen, action: impl Fn(&mut Page) + 'static) -> Callback<MouseEvent> {
    let (pen, action) = (pen.clone(), Rc::new(action));
    Callback::from(move |_| {
        let action = action.clone();
        change(&pen, move |page| action(page));
    })
}
