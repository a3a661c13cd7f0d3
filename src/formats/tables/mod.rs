//! A case as four tables (buses, lines, generators, settings), in CSV files or an xlsx workbook.

mod columns;
mod csv;
mod numbers;
mod records;
pub(crate) mod write;
mod xlsx;

use std::collections::BTreeMap;

use self::columns::{Header, Kind};
use super::draft::{Cell, Draft, Origin};
use super::{InputFile, archive};
use crate::case::{Problem, Table, limits};

/// One CSV file or worksheet, without its empty rows and cells.
struct Sheet {
    /// Such as `case.xlsx, sheet "buses"`.
    label: String,
    /// The file's stem, or the worksheet's name.
    name: String,
    rows: Vec<Row>,
    dialect: Dialect,
}

#[derive(Clone, Copy, PartialEq)]
enum Dialect {
    Workbook,
    Commas,
    OtherSeparator,
}

struct Row {
    /// Counted from 1.
    number: usize,
    /// Each with its column, counted from 0.
    cells: Vec<(usize, Cell)>,
}

impl Sheet {
    fn origin(&self, number: usize) -> Origin {
        match self.dialect {
            Dialect::Workbook => Origin::rows_of(&self.label).at(number),
            Dialect::Commas | Dialect::OtherSeparator => Origin::lines_of(&self.label).at(number),
        }
    }
}

pub(super) fn read(files: &[&InputFile], draft: &mut Draft) -> Result<(), Problem> {
    let mut sheets = Vec::new();
    for file in files {
        if archive::is_zip(file) || file.extension() == "xlsx" {
            draft.format = "an xlsx workbook";
            sheets.extend(xlsx::sheets(file)?);
        } else {
            draft.format = "CSV tables";
            sheets.push(csv::sheet(file, draft)?);
        }
    }
    if files.len() > 1 {
        draft.name = "Case from tables".into();
    }
    let mut found: BTreeMap<Kind, (&Sheet, Header)> = BTreeMap::new();
    for sheet in &sheets {
        match Header::find(&sheet.rows) {
            Some(header) => {
                let kind = header.kind;
                if let Some((other, _)) = found.insert(kind, (sheet, header)) {
                    let message = format!("holds {}, and so does {}; keep one", kind.name(), other.label);
                    return Err(Problem::in_file(&sheet.label, message));
                }
            }
            None if sheet.rows.is_empty() => {}
            None => match Kind::named(&sheet.name)
                .filter(|kind| kind.name().eq_ignore_ascii_case(&sheet.name))
            {
                Some(kind) => {
                    return Err(Problem::in_file(
                        &sheet.label,
                        format!("no header row was found; {}", kind.needs()),
                    ));
                }
                None => draft
                    .warn(format!("{} is not used, as it has no header row of a known table.", sheet.label)),
            },
        }
    }
    for (sheet, header) in found.values() {
        records::read(sheet, header, draft)?;
    }
    let one_bus = draft.tables.get(&Table::Buses).is_some_and(|buses| buses.len() == 1);
    for kind in [Kind::Buses, Kind::Lines, Kind::Generators] {
        let is_needed = kind != Kind::Lines || !one_bus;
        if is_needed && !found.contains_key(&kind) {
            let advice = "open all of a case's tables together";
            let origin = sheets
                .iter()
                .find(|sheet| Kind::named(&sheet.name) == Some(kind))
                .map_or(&files[0].name, |s| &s.label);
            draft
                .fail(origin, format!("the table of {} is missing: {advice}; {}", kind.name(), kind.needs()));
            draft.incomplete = true;
        }
    }
    Ok(())
}

/// Whether a text file of no telling extension is one of the tables.
pub(super) fn has_header(file: &InputFile) -> bool {
    csv::sheet(file, &mut Draft::default()).is_ok_and(|sheet| Header::find(&sheet.rows).is_some())
}

/// Whether `text` is written with an apostrophe before it: so that it is not trimmed when read
/// back and, in CSV, so that no spreadsheet takes it for a formula.
fn needs_guard(text: &str, dialect: Dialect) -> bool {
    let text = text.trim_start_matches('\'');
    text.is_empty()
        || text.trim() != text
        || (dialect != Dialect::Workbook && text.starts_with(['=', '+', '-', '@']))
}

/// The text that a cell holds; `None` if it is blank.
fn text_cell(raw: &str, dialect: Dialect) -> Option<Cell> {
    match raw.strip_prefix('\'').filter(|text| needs_guard(text, dialect)) {
        Some(text) => Some(Cell::Text(text.into())),
        None => Some(raw.trim()).filter(|text| !text.is_empty()).map(|text| Cell::Text(text.into())),
    }
}

/// Why a sheet with so many rows and values so far is read no further, if so.
fn too_large(rows: usize, values: usize) -> Option<String> {
    /// Room for the longest table, and for the settings of the longest horizon.
    const MOST_ROWS: usize = 50_000;
    let too_long = (rows > MOST_ROWS).then(|| format!("has more rows than the limit of {MOST_ROWS}"));
    too_long.or_else(|| limits::too_many_values(values)).map(|fault| format!("the table {fault}"))
}
