//! An xlsx workbook as sheets. Cells are streamed, so a stray far-off one costs nothing.

use std::io::Cursor;

use calamine::{DataRef, Reader, SheetType, Xlsx};

use super::{Dialect, Row, Sheet, text_cell, too_large};
use crate::case::{Problem, limits};
use crate::formats::draft::Cell;
use crate::formats::text::quoted;
use crate::formats::{InputFile, archive};

const MOST_SHEETS: usize = 100;

pub(super) fn sheets(file: &InputFile) -> Result<Vec<Sheet>, Problem> {
    archive::check_size(file)?;
    let damaged = |error: calamine::XlsxError| archive::damaged(file, error);
    let mut workbook = Xlsx::new(Cursor::new(&file.bytes[..])).map_err(damaged)?;
    let worksheets = workbook.sheets_metadata().iter().filter(|sheet| sheet.typ == SheetType::WorkSheet);
    let names: Vec<String> = worksheets.map(|sheet| sheet.name.clone()).collect();
    if names.len() > MOST_SHEETS {
        return Err(Problem::in_file(&file.name, format!("has more sheets than the limit of {MOST_SHEETS}")));
    }
    let (mut sheets, mut values, mut text_bytes) = (Vec::new(), 0, 0);
    for name in names {
        let label = format!("{}, sheet {}", file.name, quoted(&name));
        let mut rows: Vec<Row> = Vec::new();
        let mut reader = workbook.worksheet_cells_reader(&name).map_err(damaged)?;
        while let Some(found) = reader.next_cell_with_formula_metadata().map_err(damaged)? {
            let Some(cell) = cell(found.value, found.formula.is_some()) else { continue };
            // One long text can be shared by a great many cells.
            text_bytes += if let Cell::Text(text) = &cell { text.len() as u64 } else { 0 };
            values += 1;
            if let Some(message) =
                too_large(rows.len(), values).or_else(|| limits::too_many_bytes(text_bytes))
            {
                return Err(Problem::in_file(label, message));
            }
            let (number, column) = ((found.pos.0 as usize).saturating_add(1), found.pos.1 as usize);
            match rows.last_mut() {
                Some(row) if row.number == number => row.cells.push((column, cell)),
                _ => rows.push(Row { number, cells: vec![(column, cell)] }),
            }
        }
        sheets.push(Sheet { label, name, rows, dialect: Dialect::Workbook });
    }
    Ok(sheets)
}

fn cell(value: DataRef, is_formula: bool) -> Option<Cell> {
    Some(match value {
        DataRef::Int(value) => Cell::Number(value as f64),
        DataRef::Float(value) => Cell::Number(value),
        DataRef::String(text) => text_cell(&text, Dialect::Workbook)?,
        DataRef::SharedString(text) => text_cell(text, Dialect::Workbook)?,
        DataRef::Bool(flag) => Cell::Flag(flag),
        DataRef::DateTime(_) | DataRef::DateTimeIso(_) | DataRef::DurationIso(_) => {
            Cell::Bad("the spreadsheet has turned this cell into a date or a time".into())
        }
        DataRef::Error(error) => Cell::Bad(format!("holds the spreadsheet error {error}")),
        DataRef::Empty if is_formula => Cell::Bad(
            "holds a formula with no saved result; open the workbook in a spreadsheet and save it".into(),
        ),
        DataRef::Empty => return None,
    })
}
