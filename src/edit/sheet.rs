//! The parts of a case as the editor sees them: sheets of fields, and the cells where they meet rows.

use serde_json::Value;

use super::Kind;
use crate::case::{Place, Table};

/// One column of a table, or one entry of a form.
#[derive(Debug)]
pub(crate) struct Field {
    /// Its JSON pointer within a row, without the first slash.
    pub key: &'static str,
    pub label: &'static str,
    pub unit: &'static str,
    pub kind: Kind,
    /// What an empty cell means, where it may be empty.
    pub blank: Option<&'static str>,
    pub help: &'static str,
}

/// Keys are unique within a sheet, and only there are fields compared.
impl PartialEq for Field {
    fn eq(&self, other: &Self) -> bool {
        self.key == other.key
    }
}

impl Field {
    /// "Load (MW)".
    pub fn title(&self) -> String {
        if self.unit.is_empty() { self.label.into() } else { format!("{} ({})", self.label, self.unit) }
    }

    /// Its name in a case file.
    pub fn name(&self) -> &'static str {
        self.key.split_once('/').map_or(self.key, |(name, _)| name)
    }
}

/// A table, or a form, which is a table of one row.
#[derive(Debug)]
pub(crate) struct Sheet {
    pub table: Table,
    pub pointer: &'static str,
    pub title: &'static str,
    /// What a row is called; `None` for a form.
    pub noun: Option<&'static str>,
    pub fields: &'static [Field],
}

impl PartialEq for Sheet {
    fn eq(&self, other: &Self) -> bool {
        self.table == other.table
    }
}

impl Sheet {
    pub fn rows<'a>(&self, case: &'a Value) -> &'a [Value] {
        match case.pointer(self.pointer) {
            Some(Value::Array(rows)) => rows,
            Some(form) => std::slice::from_ref(form),
            None => &[],
        }
    }

    pub(super) fn rows_mut<'a>(&self, case: &'a mut Value) -> Option<&'a mut Vec<Value>> {
        case.pointer_mut(self.pointer)?.as_array_mut()
    }

    pub fn cells(&'static self, row: usize) -> impl Iterator<Item = Cell> {
        self.fields.iter().map(move |field| Cell { sheet: self, row, field })
    }

    /// "Bus 4 Mill", "Line 1–3" or "Hydro"; the title for a form.
    pub fn subject(&self, row: &Value) -> String {
        let text = |key| Kind::Text.show(&row[key]);
        match self.table {
            Table::Buses => format!("Bus {} {}", text("id"), text("name")).trim_end().into(),
            Table::Branches => format!("Line {}–{}", text("from"), text("to")),
            Table::Generators => text("id"),
            Table::AgcUnits => format!("{} on AGC", text("generator")),
            _ => self.title.into(),
        }
    }
}

/// Where one value stands.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Cell {
    pub sheet: &'static Sheet,
    pub row: usize,
    pub field: &'static Field,
}

impl Cell {
    /// Its JSON pointer, such as `/buses/2/load_mw`.
    pub fn pointer(self) -> String {
        match self.sheet.noun {
            Some(_) => format!("{}/{}/{}", self.sheet.pointer, self.row, self.field.key),
            None => format!("{}/{}", self.sheet.pointer, self.field.key),
        }
    }

    pub fn place(self) -> Place {
        Place::new(self.sheet.table, self.sheet.noun.map(|_| self.row), Some(self.field.name()))
    }

    /// Its value; null where it is left out.
    pub fn get(self, case: &Value) -> &Value {
        let row = self.sheet.rows(case).get(self.row).unwrap_or(&Value::Null);
        match self.field.key.split_once('/') {
            Some((list, at)) => &row[list][at.parse::<usize>().unwrap_or_default()],
            None => &row[self.field.key],
        }
    }

    pub fn text(self, case: &Value) -> String {
        self.field.kind.show(self.get(case))
    }

    /// "Line 1–3, Limit (MW)".
    pub fn label(self, case: &Value) -> String {
        match self.sheet.noun.and(self.sheet.rows(case).get(self.row)) {
            Some(row) => format!("{}, {}", self.sheet.subject(row), self.field.title()),
            None => self.field.title(),
        }
    }

    /// Stores what was typed. Text that is no value is stored as it is, to be marked and mended.
    pub fn write(self, case: &mut Value, typed: &str) {
        self.set(case, self.field.kind.parse(typed).unwrap_or_else(|| typed.into()));
    }

    pub(super) fn set(self, case: &mut Value, value: Value) {
        let pointer = self.pointer();
        let Some((parent, key)) = pointer.rsplit_once('/') else { return };
        match case.pointer_mut(parent) {
            Some(Value::Object(row)) if value.is_null() => drop(row.remove(key)),
            Some(Value::Object(row)) => drop(row.insert(key.into(), value)),
            _ => case.pointer_mut(&pointer).into_iter().for_each(|slot| *slot = value.clone()),
        }
    }

    /// What to type instead, if the value is not of the field's kind.
    pub(super) fn fault(self, case: &Value) -> Option<&'static str> {
        match (self.get(case), self.field.kind) {
            (_, Kind::Text | Kind::Note) | (Value::Null, Kind::Switch) => None,
            (Value::Null, _) if self.field.blank.is_some() => None,
            (Value::Null, kind) => Some(kind.advice("")),
            (Value::String(typed), kind) => Some(kind.advice(typed)),
            _ => None,
        }
    }
}
