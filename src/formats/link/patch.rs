//! The edits that turn one JSON document into another.

use serde::{Deserialize, Serialize};
use serde_json::Value;

/// One change at a JSON pointer. Each sees the document as the ones before it left it.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Edit {
    /// Gives a field or an item this value.
    Set(String, Value),
    /// Puts a new item at this position of a list.
    Insert(String, Value),
    /// Takes a field or an item out.
    Remove(String),
}

/// What became of a table's row, by its positions in the old and the new table.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Row {
    Kept(usize, usize),
    Removed(usize),
    Added(usize),
}

/// A number as JSON, without a fraction when it has none.
pub(crate) fn number(value: f64) -> Value {
    if value.fract() == 0.0 && value.abs() < 1e15 { (value as i64).into() } else { value.into() }
}

/// Matches the rows of two tables by their ids, so that removing one does not change all after it.
pub(crate) fn align(old: &[Value], new: &[Value]) -> Vec<Row> {
    let same = |a: &Value, b: &Value| ["id", "from", "to", "generator"].iter().all(|&key| a[key] == b[key]);
    let among = |row: &Value, rows: &[Value]| rows.iter().any(|other| same(row, other));
    let (mut i, mut j, mut rows) = (0, 0, Vec::new());
    while i < old.len() && j < new.len() {
        match (among(&old[i], &new[j..]), among(&new[j], &old[i..])) {
            (false, true) => {
                rows.push(Row::Removed(i));
                i += 1;
            }
            (true, false) => {
                rows.push(Row::Added(j));
                j += 1;
            }
            // The same row, one that was renamed, or two that changed places.
            _ => {
                rows.push(Row::Kept(i, j));
                (i, j) = (i + 1, j + 1);
            }
        }
    }
    rows.extend((i..old.len()).map(Row::Removed).chain((j..new.len()).map(Row::Added)));
    rows
}

/// Edits that make `new` from `old`. Field names must be free of `/` and `~`, as a case's are.
pub(crate) fn diff(old: &Value, new: &Value) -> Vec<Edit> {
    let mut edits = Vec::new();
    diff_at(String::new(), old, new, &mut edits);
    edits
}

fn diff_at(path: String, old: &Value, new: &Value, edits: &mut Vec<Edit>) {
    match (old, new) {
        _ if old == new => {}
        (Value::Object(old), Value::Object(new)) => {
            let gone = old.keys().filter(|key| !new.contains_key(*key));
            edits.extend(gone.map(|key| Edit::Remove(format!("{path}/{key}"))));
            for (key, value) in new {
                match old.get(key) {
                    Some(before) => diff_at(format!("{path}/{key}"), before, value, edits),
                    None => edits.push(Edit::Set(format!("{path}/{key}"), value.clone())),
                }
            }
        }
        (Value::Array(old), Value::Array(new)) if old.iter().chain(new).all(Value::is_object) => {
            let mut at = 0;
            for row in align(old, new) {
                let path = format!("{path}/{at}");
                match row {
                    Row::Kept(i, j) => diff_at(path, &old[i], &new[j], edits),
                    Row::Added(j) => edits.push(Edit::Insert(path, new[j].clone())),
                    Row::Removed(_) => edits.push(Edit::Remove(path)),
                }
                at += usize::from(!matches!(row, Row::Removed(_)));
            }
        }
        // A few entries of a long list are cheaper one by one.
        (Value::Array(old), Value::Array(new))
            if old.len() == new.len()
                && old.iter().zip(new).filter(|(a, b)| a != b).count() * 4 < old.len() =>
        {
            for (at, (before, value)) in old.iter().zip(new).enumerate() {
                diff_at(format!("{path}/{at}"), before, value, edits);
            }
        }
        _ => edits.push(Edit::Set(path, new.clone())),
    }
}

/// Applies the edits in order; `None` if one of them points at no place in the document.
pub(crate) fn apply(document: &mut Value, edits: &[Edit]) -> Option<()> {
    /// No case nests deeper, and chained edits must not build a tree too deep to walk.
    const DEEPEST: usize = 6;
    for edit in edits {
        let (Edit::Set(path, _) | Edit::Insert(path, _) | Edit::Remove(path)) = edit;
        let (parent, key) = path.rsplit_once('/').filter(|_| path.matches('/').count() <= DEEPEST)?;
        match (document.pointer_mut(parent)?, edit) {
            (Value::Object(fields), Edit::Set(_, value)) => drop(fields.insert(key.into(), value.clone())),
            (Value::Object(fields), Edit::Remove(_)) => drop(fields.remove(key)),
            (Value::Array(items), _) => match (key.parse::<usize>().ok()?, edit) {
                (at, Edit::Set(_, value)) => *items.get_mut(at)? = value.clone(),
                (at, Edit::Insert(_, value)) if at <= items.len() => items.insert(at, value.clone()),
                (at, Edit::Remove(_)) if at < items.len() => drop(items.remove(at)),
                _ => return None,
            },
            _ => return None,
        }
    }
    Some(())
}
