//! Workbooks as spreadsheets and scripts leave them.

use rust_xlsxwriter::{ExcelDateTime, Format, Workbook, Worksheet};

use super::{file, open, zipped};
use crate::formats::{InputFile, archive};

/// A notes sheet, then tables under other names, each below a title and beside an empty column.
fn workbook(change_buses: impl FnOnce(&mut Worksheet)) -> InputFile {
    let mut workbook = Workbook::new();
    workbook.add_worksheet().write(0, 0, "Exported on Monday").unwrap();
    for (header, rows) in [
        (&["Bus", "Load (MW) "][..], &[&[1.0, 0.0][..], &[2.0, 80.5]][..]),
        (&["FROM", "TO", "X", "Rating"], &[&[1.0, 2.0, 0.1, 100.0]]),
        (&["Bus", "Pmax", "Price"], &[&[1.0, 200.0, 20.0]]),
    ] {
        let sheet = workbook.add_worksheet();
        sheet.write(0, 0, "Winter peak").unwrap().write_row(2, 1, header.iter().copied()).unwrap();
        sheet.write_row_matrix(4, 1, rows.iter().map(|row| row.iter().copied())).unwrap();
    }
    change_buses(workbook.worksheet_from_index(1).unwrap());
    file("grid.xlsx", workbook.save_to_buffer().unwrap())
}

fn refusal(file: InputFile) -> String {
    open(&[file]).unwrap_err().to_string()
}

#[test]
fn tables_are_found_by_their_headers() {
    let import = open(&[workbook(|_| {})]).unwrap();
    assert_eq!((import.case.buses[1].load_mw, import.case.branches[0].limit_mw), (80.5, Some(100.0)));
    assert!(import.notes.iter().any(|note| note.warning && note.text.contains("\"Sheet1\" is not used")));
    let as_text = workbook(|buses| _ = buses.write(5, 2, " 80,5").unwrap());
    assert_eq!(open(&[as_text]).unwrap().case, import.case);
}

#[test]
fn a_cell_that_holds_no_number_is_named() {
    let (date, format) =
        (ExcelDateTime::from_ymd(2026, 5, 1).unwrap(), Format::new().set_num_format("d.mmm"));
    let dated = refusal(workbook(|buses| _ = buses.write_with_format(5, 2, &date, &format).unwrap()));
    assert!(
        dated.starts_with("grid.xlsx, sheet \"Sheet2\", row 6: bus 2, load_mw:") && dated.contains("date"),
        "{dated}"
    );

    let mut parts =
        archive::unpack(&workbook(|buses| _ = buses.write_formula(5, 2, "=40*2").unwrap())).unwrap();
    for part in &mut parts {
        part.bytes = String::from_utf8_lossy(&part.bytes).replace("</f><v>0</v>", "</f><v></v>").into();
    }

    let unsaved = refusal(zipped("grid.xlsx", &parts));
    assert!(unsaved.contains("row 6") && unsaved.contains("formula with no saved result"), "{unsaved}");
}

#[test]
fn a_stray_cell_in_the_far_corner_is_reported() {
    let message = refusal(workbook(|buses| _ = buses.write(1_048_575, 16_383, 1).unwrap()));
    assert!(message.contains("row 1048576") && message.contains("no header"), "{message}");
}

#[test]
fn an_archive_that_inflates_past_the_limit_is_refused() {
    let spaces = file("buses.csv", vec![b' '; 32_000_001]);
    assert!(refusal(zipped("case.zip", &[spaces])).contains("limit of 32 MB"));
    let mut parts = archive::unpack(&workbook(|_| {})).unwrap();
    parts.iter_mut().find(|part| part.name == "xl/styles.xml").unwrap().bytes =
        "<xf/>".repeat(2_000_000).into();
    assert!(refusal(zipped("grid.xlsx", &parts)).contains("8 MB of styles"));
}
