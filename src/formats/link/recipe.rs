//! A case in few bytes: a built-in's id and some edits, or else the whole of it.

use serde::{Deserialize, Serialize};
use serde_json::Value;

use super::patch::{self, Edit};
use super::{BUILT_INS, BuiltIn, LinkError};
use crate::case::Case;

/// Each edit may shift a whole table, so their number is bounded.
const MOST_EDITS: usize = 5000;

/// How to make a case document.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Recipe {
    /// The id of a built-in case, or a whole case.
    pub base: Value,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub edits: Vec<Edit>,
}

impl Recipe {
    /// The nearest built-in with its edits, when that is under half the size of the whole.
    pub fn of(case: &Value) -> Self {
        let size = |recipe: &Self| serde_json::to_vec(recipe).map_or(usize::MAX, |json| json.len());
        let whole = Self { base: case.clone(), edits: Vec::new() };
        BUILT_INS
            .iter()
            .map(|base| Self { base: base.id.into(), edits: patch::diff(&document(&base.case()), case) })
            .min_by_key(size)
            .filter(|recipe| recipe.edits.len() <= MOST_EDITS && size(recipe) < size(&whole) / 2)
            .unwrap_or(whole)
    }

    /// The built-in case that the edits start from, if any.
    pub fn built_in(&self) -> Option<&'static BuiltIn> {
        BuiltIn::find(self.base.as_str()?)
    }

    /// The case document, not yet validated.
    pub fn build(&self) -> Result<Value, LinkError> {
        let mut case = match &self.base {
            Value::String(_) => self.built_in().ok_or(LinkError::Newer)?.as_written(),
            whole => whole.clone(),
        };
        if self.edits.len() > MOST_EDITS {
            return Err(LinkError::Damaged);
        }
        patch::apply(&mut case, &self.edits).ok_or(LinkError::Damaged)?;
        Ok(case)
    }
}

/// A case as JSON in which equal numbers are equal values: `2.0` is written `2`.
pub(crate) fn document(case: &Case) -> Value {
    fn tidy(value: &mut Value) {
        match value {
            Value::Array(items) => items.iter_mut().for_each(tidy),
            Value::Object(fields) => fields.values_mut().for_each(tidy),
            Value::Number(n) if n.is_f64() => *value = patch::number(n.as_f64().unwrap_or_default()),
            _ => {}
        }
    }
    let mut value = serde_json::to_value(case).unwrap_or_default();
    tidy(&mut value);
    value
}
