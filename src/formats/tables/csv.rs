//! A CSV file as a sheet, whatever separates its fields.

use super::columns::Header;
use super::{Dialect, Row, Sheet, text_cell};
use crate::case::Problem;
use crate::formats::InputFile;
use crate::formats::draft::{Draft, Origin};
use crate::formats::text::{self, Lines};

/// Excel's limit.
const MOST_COLUMNS: usize = 16_384;

pub(super) fn sheet(file: &InputFile, draft: &mut Draft) -> Result<Sheet, Problem> {
    let text = text::decode(file, draft)?;
    let reader = Reader { text: &text, lines: Lines::new(&text), origin: Origin::lines_of(&file.name) };
    // The right separator is the one under which a header appears; of equals, the last.
    let columns = |&separator: &u8| {
        let start = reader.rows(separator, Header::WITHIN).unwrap_or_default();
        Header::find(&start).map_or(0, |header| header.known())
    };
    let separator = b"|\t;,".iter().copied().max_by_key(columns).unwrap_or(b',');
    let rows = reader.rows(separator, usize::MAX)?;
    Ok(Sheet { label: file.name.clone(), name: file.stem().into(), rows, dialect: dialect(separator) })
}

fn dialect(separator: u8) -> Dialect {
    if separator == b',' { Dialect::Commas } else { Dialect::OtherSeparator }
}

struct Reader<'a> {
    text: &'a str,
    lines: Lines<'a>,
    origin: Origin,
}

impl Reader<'_> {
    /// The first `most` rows that are not empty.
    fn rows(&self, separator: u8, most: usize) -> Result<Vec<Row>, Problem> {
        let bytes = self.text.as_bytes();
        let mut reader = csv::ReaderBuilder::new()
            .has_headers(false)
            .flexible(true)
            .delimiter(separator)
            .from_reader(bytes);
        let (mut rows, mut values, mut record) = (Vec::new(), 0, csv::StringRecord::new());
        while rows.len() < most {
            let start = (reader.position().byte() as usize).min(bytes.len());
            let start = start + bytes[start..].iter().take_while(|byte| b"\r\n".contains(byte)).count();
            let number = self.lines.number(start);
            let problem = |message: String| Problem::in_file(self.origin.at(number), message);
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
        Ok(rows)
    }
}
