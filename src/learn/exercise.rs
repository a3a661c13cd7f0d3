//! An exercise as data. Links carry these types, so fields may be added but never changed.

use serde::{Deserialize, Serialize};
use serde_json::Value;

use crate::edit::fields::SHEETS;
use crate::edit::{Cell, Kind};
use crate::formats::link::Recipe;
use crate::formats::link::patch::Edit;
use crate::study::index::Index;

/// A case, something to change in it, and a number to reach.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Exercise {
    /// The name by which links refer to an exercise that ships with the app.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub id: Option<String>,
    pub title: String,
    /// The situation, and what there is to learn.
    pub goal: String,
    pub case: Recipe,
    pub prediction: Option<Prediction>,
    /// What to change.
    pub task: String,
    /// JSON pointers of the fields that may change, with `*` for every row.
    pub may_change: Vec<String>,
    pub target: Target,
    pub hints: Vec<String>,
    /// Shown once the target is met.
    pub lesson: String,
}

/// A question to answer before changing anything.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Prediction {
    pub question: String,
    pub options: Vec<String>,
    /// The position of the right option, from 0.
    pub answer: usize,
}

/// What the solver must prove.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Target {
    /// An index by its JSON name.
    pub index: String,
    pub value: f64,
    /// The index must fall to `value`, not rise to it.
    #[serde(default)]
    pub at_most: bool,
    /// The most that the sizes of all changes may add up to. Students are not shown it.
    pub most_change: Option<f64>,
}

/// An exercise in a student's hands.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct Assignment {
    /// The id of an exercise that ships with the app, or a whole [`Exercise`].
    pub exercise: Value,
    /// In a link, from the exercise's case to the student's.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub edits: Vec<Edit>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub prediction: Option<usize>,
    /// How many hints were opened.
    pub hints: usize,
    #[serde(skip_serializing_if = "String::is_empty")]
    pub student: String,
    #[serde(skip_serializing_if = "String::is_empty")]
    pub note: String,
}

impl Assignment {
    pub fn new(exercise: &Exercise) -> Self {
        let whole = || serde_json::to_value(exercise).unwrap_or_default();
        Self { exercise: exercise.id.as_deref().map_or_else(whole, Value::from), ..Self::default() }
    }
}

impl Target {
    pub fn index(&self) -> Option<Index> {
        Index::ALL.into_iter().find(|index| index.key() == self.index)
    }
}

impl Exercise {
    /// Whether students may change this cell of the exercise's case.
    pub fn allows(&self, cell: Cell) -> bool {
        self.may_change.iter().any(|pattern| *pattern == cell.pointer() || *pattern == column(cell))
    }

    /// The cells of `case` that students may change.
    pub fn knobs(&self, case: &Value) -> Vec<Cell> {
        let cells =
            SHEETS.iter().flat_map(|sheet| (0..sheet.rows(case).len()).flat_map(|row| sheet.cells(row)));
        cells.filter(|&cell| self.allows(cell)).collect()
    }

    /// A checksum of all that decides the verdict, by which a teacher knows an exercise as their own.
    pub fn code(&self) -> String {
        let graded = serde_json::json!([self.case, self.may_change, self.target]).to_string();
        let mix = |sum: u32, byte: u8| (sum ^ u32::from(byte)).wrapping_mul(0x0100_0193);
        format!("{:08X}", graded.bytes().fold(0x811c_9dc5, mix))
    }
}

/// The pattern for this field in every row.
pub(super) fn column(cell: Cell) -> String {
    match cell.sheet.noun {
        Some(_) => format!("{}/*/{}", cell.sheet.pointer, cell.field.key),
        None => cell.pointer(),
    }
}

/// Whether the size of a change to such a field can be measured.
pub(super) fn is_measurable(kind: Kind) -> bool {
    matches!(kind, Kind::Number | Kind::Count | Kind::Series | Kind::Switch)
}
