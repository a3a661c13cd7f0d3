//! A CSV file as a sheet, whatever separates its fields.

use super::columns::Header;
use super::{Dialect, Row, Sheet, text_cell};
use crate::case::Problem;
use crate::formats::InputFile;
use crate::formats::draft::{Draft, Origin};
use crate::formats::text::{self, Lines};

/// Excel's limit.
const MOST_COLUMNS: usize = 16_384;
const LONGEST_LINE: usize = 1_000_000;

pub(super) fn sheet(file: &InputFile, draft: &mut Draft) -> Result<Sheet, Problem> {
    let text = text::decode(file, draft)?;
    let origin = Origin::lines_of(&file.name);
    if let Some(line) = text.split(['\n', '\r']).find(|line| line.len() > LONGEST_LINE) {
        let number = Lines::new(&text).number(line.as_ptr().addr() - text.as_ptr().addr());
        return Err(Problem::in_file(origin.at(number), "is longer than the limit of 1 MB a line"));
    }
    // The right separator is the one under which a header appears; of equals, the last.
    let start = &text[..text.floor_char_boundary(LONGEST_LINE)];
    let columns = |&separator: &u8| {
        let mut rows = Vec::new();
        // A fault further down is met again in the real reading.
        _ = read_rows(start, &origin, separator, Header::WITHIN, &mut rows);
        Header::find(&rows).map_or(0, |header| header.known())
    };
    let separator = b"|\t;,".iter().copied().max_by_key(columns).unwrap_or(b',');
    let mut rows = Vec::new();
    read_rows(&text, &origin, separator, usize::MAX, &mut rows)?;
    Ok(Sheet { label: file.name.clone(), name: file.stem().into(), rows, dialect: dialect(separator) })
}

fn dialect(separator: u8) -> Dialect {
    if separator == b',' { Dialect::Commas } else { Dialect::OtherSeparator }
}

/// Adds the first `most` rows that are not empty to `rows`.
fn read_rows(
    text: &str,
    origin: &Origin,
    separator: u8,
    most: usize,
    rows: &mut Vec<Row>,
) -> Result<(), Problem> {
    let (bytes, lines) = (text.as_bytes(), Lines::new(text));
    let mut reader =
        csv::ReaderBuilder::new().has_headers(false).flexible(true).delimiter(separator).from_reader(bytes);
    let (mut values, mut record) = (0, csv::StringRecord::new());
    while rows.len() < most {
        let start = (reader.position().byte() as usize).min(bytes.len());
        let start = start + bytes[start..].iter().take_while(|byte| b"\r\n".contains(byte)).count();
        let number = lines.number(start);
        let problem = |message: String| Problem::in_file(origin.at(number), message);
        if !reader.read_record(&mut record).map_err(|error| problem(error.to_string()))? {
            break;
        }
        let raw = bytes.get(start..reader.position().byte() as usize).unwrap_or_default();
        if record.as_slice().contains(['\n', '\r'])
            && raw.iter().filter(|&&byte| byte == b'"').count() % 2 == 1
        {
            return Err(problem("a quotation mark opens here and is never closed".into()));
        }
        if record.len() > MOST_COLUMNS {
            return Err(problem(format!("has more columns than the limit of {MOST_COLUMNS}")));
        }
        let cell = |(column, raw): (usize, &str)| {
            // After ", " the csv crate takes quotes for text.
            let quoted = raw.strip_prefix(" \"").and_then(|text| text.strip_suffix('"'));
            Some((column, text_cell(quoted.unwrap_or(raw), dialect(separator))?))
        };
        let cells: Vec<_> = record.iter().enumerate().filter_map(cell).collect();
        values += cells.len() + 1;
        if let Some(message) = super::too_large(rows.len(), values) {
            return Err(problem(message));
        }
        if !cells.is_empty() {
            rows.push(Row { number, cells });
        }
    }
    Ok(())
}
