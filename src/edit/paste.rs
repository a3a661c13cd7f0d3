//! Blocks of cells to and from a spreadsheet, as the tab-separated text of the clipboard.

use serde_json::Value;

use super::{Cell, Field, Kind, Sheet, rows};
use crate::case::limits;

/// Why a block was not pasted.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub(crate) enum PasteError {
    #[error("Nothing was pasted: the block is {0} columns wide, but only {1} fit from this cell on.")]
    TooWide(usize, usize),
    #[error("Nothing was pasted: this table has no column called “{0}”.")]
    UnknownColumn(String),
    #[error("Nothing was pasted: a table holds at most {0} rows.")]
    TooLong(usize),
}

/// Whether the text is more than one cell.
pub(crate) fn is_block(text: &str) -> bool {
    text.trim_end_matches(['\r', '\n']).contains(['\t', '\n', '\r'])
}

/// Writes a block from `first` on, down the rows in `below` and then into new rows, and returns how
/// many rows it wrote. A first line of column names says where each column goes.
pub(crate) fn paste(case: &mut Value, first: Cell, below: &[usize], text: &str) -> Result<usize, PasteError> {
    let sheet = first.sheet;
    let mut lines = split(text);
    let named = |name: &String| {
        let is = |other: &str| name.trim().eq_ignore_ascii_case(other);
        sheet.fields.iter().find(|field| is(field.key) || is(field.label) || is(&field.title()))
    };
    let columns: Vec<&'static Field> = match lines.first() {
        Some(head) if head.iter().filter_map(named).count() * 2 >= head.len().max(1) => {
            let column = |name| named(name).ok_or_else(|| PasteError::UnknownColumn(name.clone()));
            let columns = head.iter().map(column).collect::<Result<_, _>>()?;
            lines.remove(0);
            columns
        }
        _ => sheet.fields.iter().skip_while(|field| field.key != first.field.key).collect(),
    };
    if let Some(line) = lines.iter().find(|line| line.iter().skip(columns.len()).any(|text| !text.is_empty()))
    {
        return Err(PasteError::TooWide(line.len(), columns.len()));
    }
    let most = limits::rows(sheet.table);
    if sheet.rows(case).len() + lines.len().saturating_sub(below.len()) > most {
        return Err(PasteError::TooLong(most));
    }
    for (at, line) in lines.iter().enumerate() {
        let row = below.get(at).copied().unwrap_or_else(|| {
            rows::add(case, sheet);
            sheet.rows(case).len().saturating_sub(1)
        });
        for (&field, text) in columns.iter().zip(line) {
            let text = text.strip_prefix('\'').filter(|rest| is_formula(rest)).unwrap_or(text);
            Cell { sheet, row, field }.write(case, text);
        }
    }
    Ok(lines.len())
}

/// The whole table under its column names. Text that a spreadsheet would run stays text.
pub(crate) fn copy(case: &Value, sheet: &'static Sheet) -> String {
    let text = |cell: Cell| {
        let mut text = cell.text(case);
        if (cell.get(case).is_string() || cell.field.kind == Kind::Points) && is_formula(&text) {
            text.insert(0, '\'');
        }
        if text.contains(['\t', '\n', '\r', '"']) {
            format!("\"{}\"", text.replace('"', "\"\""))
        } else {
            text
        }
    };
    let mut lines = vec![sheet.fields.iter().map(Field::title).collect::<Vec<_>>()];
    lines.extend((0..sheet.rows(case).len()).map(|row| sheet.cells(row).map(text).collect()));
    lines.iter().map(|line| line.join("\t") + "\n").collect()
}

fn is_formula(text: &str) -> bool {
    text.trim_start().starts_with(['=', '+', '-', '@'])
}

/// Lines of cells. Spreadsheets quote a cell that holds a tab, a line break or a quote.
fn split(text: &str) -> Vec<Vec<String>> {
    let text = text.replace("\r\n", "\n").replace('\r', "\n");
    let (mut lines, mut line, mut cell, mut quoted) = (Vec::new(), Vec::new(), String::new(), false);
    let mut letters = text.trim_end_matches('\n').chars().peekable();
    while let Some(letter) = letters.next() {
        match letter {
            '"' if quoted && letters.next_if_eq(&'"').is_some() => cell.push('"'),
            '"' if quoted || cell.is_empty() => quoted = !quoted,
            '\t' | '\n' if !quoted => {
                line.push(std::mem::take(&mut cell));
                if letter == '\n' {
                    lines.push(std::mem::take(&mut line));
                }
            }
            _ => cell.push(letter),
        }
    }
    line.push(cell);
    lines.push(line);
    lines
}
