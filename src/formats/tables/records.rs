//! The rows under a header as a draft's records.

use std::collections::BTreeMap;

use super::columns::{self, Column, Header, Kind};
use super::numbers::Notation;
use super::{Row, Sheet};
use crate::case::{Place, Problem, Table, limits, listed};
use crate::formats::draft::{Cell, Draft, Origin, Record, fields};
use crate::formats::text::quoted;

/// A row's cells by column.
struct Line<'a> {
    origin: Origin,
    cells: BTreeMap<Column, &'a Cell>,
}

pub(super) fn read(sheet: &Sheet, header: &Header, draft: &mut Draft) -> Result<(), Problem> {
    let (kind, table) = (header.kind, header.kind.table());
    let body = &sheet.rows[header.row + 1..];
    let body = body.split_first().filter(|(first, _)| is_units(first)).map_or(body, |(_, rest)| rest);
    let (remarks, body): (Vec<&Row>, Vec<&Row>) = body.iter().partition(|row| is_remark(row));
    let above = sheet.rows[..header.row].iter().chain(remarks).filter(|row| !is_separator_hint(row));
    let skipped: Vec<usize> = above.map(|row| row.number).collect();
    if !skipped.is_empty() {
        draft.note(format!(
            "{}: taken as a title or remarks, and not used: row {}.",
            sheet.label,
            listed(&skipped)
        ));
    }
    if let Some(message) = limits::too_many_rows(table, body.len()).filter(|_| kind != Kind::Settings) {
        return Err(Problem::new(Place::new(table, None, None), message).at(&sheet.label));
    }
    check_header(sheet, header, draft);
    let titles: BTreeMap<usize, Option<Column>> =
        header.titles.iter().map(|title| (title.0, title.2)).collect();
    let mut lines = Vec::new();
    for row in body {
        let origin = sheet.origin(row.number);
        if let Some((column, _)) = row.cells.iter().find(|cell| !titles.contains_key(&cell.0)) {
            let advice = "name it, or look for a stray separator such as a decimal comma";
            draft.fail(&origin, format!("column {} holds a value but has no header; {advice}", column + 1));
        }
        let cells: BTreeMap<_, _> =
            row.cells.iter().filter_map(|(at, cell)| Some(((*titles.get(at)?)?, cell))).collect();
        if !cells.is_empty() {
            lines.push(Line { origin, cells });
        }
    }
    match kind {
        Kind::Settings => settings(sheet, &lines, draft),
        _ => rows(sheet, header, &lines, draft),
    }
    Ok(())
}

/// A row under the header that only repeats the units which the columns have anyway.
fn is_units(row: &Row) -> bool {
    let is_unit = |text: &str| {
        ["", "mw", "pu", "deg", "s", "h", "mwh", "mw2h", "mwmin"].contains(&&*fields::fold(text))
    };
    row.cells.iter().all(|cell| matches!(&cell.1, Cell::Text(text) if is_unit(text)))
}

fn is_remark(row: &Row) -> bool {
    matches!(&row.cells[..], [(_, Cell::Text(text))] if text.starts_with(['#', '%']))
}

/// Excel's `sep=;` line.
fn is_separator_hint(row: &Row) -> bool {
    matches!(&row.cells[..], [(_, Cell::Text(text))] if text.starts_with("sep="))
}

/// An unknown column is refused if it looks like a known one that is absent, and otherwise set aside.
fn check_header(sheet: &Sheet, header: &Header, draft: &mut Draft) {
    let (origin, table) = (sheet.origin(sheet.rows[header.row].number), header.kind.table());
    let points = (header.kind == Kind::Generators).then_some([Column::Point(0, 0), Column::Point(0, 1)]);
    let absent = header
        .kind
        .columns()
        .into_iter()
        .filter(|&column| !header.has(column))
        .chain(points.into_iter().flatten());
    let absent: Vec<(Column, String)> =
        absent.map(|column| (column, column.title().replace('0', "N"))).collect();
    let (mut unused, mut seen, mut meant) = (Vec::new(), BTreeMap::new(), Vec::new());
    for (_, text, column) in &header.titles {
        if let Some(column) = column {
            if let Some(first) = seen.insert(column, text) {
                draft.fail(
                    &origin,
                    format!(
                        "the columns {} and {} both give {}",
                        quoted(first),
                        quoted(text),
                        column.title()
                    ),
                );
            }
        } else if let Some(title) = fields::nearest(text, absent.iter().map(|pair| pair.1.as_str())) {
            draft.fail(&origin, fields::unknown("column", text, Some(title)));
            meant.push(title);
        } else {
            unused.push(quoted(text));
        }
    }
    for column in header.kind.required().iter().filter(|&&column| !header.has(column)) {
        let title = column.title();
        if !meant.contains(&title.as_str()) {
            let others =
                if unused.is_empty() { String::new() } else { format!("; unknown are {}", listed(&unused)) };
            draft.fail(&origin, format!("the column {title} is missing{others}"));
        }
        draft.excused.insert(Place::new(table, None, Some(&title)));
    }
    if !unused.is_empty() {
        draft.warn(format!("{}: unknown columns are not used: {}.", sheet.label, listed(&unused)));
    }
}

fn rows(sheet: &Sheet, header: &Header, lines: &[Line], draft: &mut Draft) {
    let table = header.kind.table();
    let is_text = |column: &Column| matches!(column, Column::Field(field) if fields::is_text(table, field));
    let numeric = lines.iter().flat_map(|line| &line.cells).filter(|(column, _)| !is_text(column));
    let notation = Notation::of(numeric.map(|(_, cell)| *cell), sheet.dialect);
    let lines = match lines.split_last() {
        Some((last, rest)) if is_totals(last, rest, &notation) => {
            draft.note(format!("{}: taken as a row of totals, and not used.", last.origin));
            rest
        }
        _ => lines,
    };
    let (mut units, mut unloaded) = (Vec::new(), Vec::new());
    for (row, Line { origin, cells }) in lines.iter().enumerate() {
        let (mut record, mut unit) = (Record::new(origin.clone()), Record::new(origin.clone()));
        let mut points: BTreeMap<usize, [Option<Cell>; 2]> = BTreeMap::new();
        for (column, &cell) in cells {
            let cell = if is_text(column) { cell.clone() } else { notation.read(cell) };
            match *column {
                Column::Field(field) => _ = record.set(field, cell),
                Column::Unit(field) => _ = unit.set(field, cell),
                Column::Point(number, part) => points.entry(number).or_default()[part] = Some(cell),
                Column::OnAgc | Column::Setting | Column::Value => {}
            }
        }
        if !points.is_empty() {
            record.set("cost_points", Cell::List(points.into_iter().map(point).collect()));
        }
        let is_blank = |field| header.has(Column::Field(field)) && !cells.contains_key(&Column::Field(field));
        if table == Table::Branches && is_blank("limit_mw") {
            record.set("limit_mw", Cell::Null);
        }
        if table == Table::Buses && is_blank("load_mw") {
            unloaded.push(origin.number);
            record.set("load_mw", 0.0);
        }
        match agc_place(cells.get(&Column::OnAgc).map(|cell| notation.read(cell)), !unit.entries.is_empty()) {
            Some(0.0) => {}
            Some(place) => {
                let id = record
                    .get("id")
                    .map_or_else(|| Cell::Text(format!("G{}", row + 1)), |entry| entry.cell.clone());
                unit.set("generator", id);
                units.push((place, unit));
            }
            None => draft.fail(origin, "agc: must be yes, no, or the unit's place in the AGC loop"),
        }
        draft.add(table, record);
    }
    if header.has(Column::OnAgc) || !units.is_empty() {
        units.sort_by(|a, b| a.0.total_cmp(&b.0));
        draft.tables.insert(Table::AgcUnits, units.into_iter().map(|pair| pair.1).collect());
    }
    if !unloaded.is_empty() {
        draft.warn(format!("{}: an empty load_mw is taken as 0 in row {}.", sheet.label, listed(&unloaded)));
    }
}

/// A generator may be called Total, so its capacity has to be the others' sum as well.
fn is_totals(last: &Line, rest: &[Line], notation: &Notation) -> bool {
    let capacity =
        |line: &Line| match line.cells.get(&Column::Field("max_mw")).map(|cell| notation.read(cell)) {
            Some(Cell::Number(mw)) => mw,
            _ => 0.0,
        };
    let label = ["id", "from"].into_iter().find_map(|field| last.cells.get(&Column::Field(field)));
    matches!(label, Some(Cell::Text(text)) if ["total", "totals", "sum"].contains(&&*fields::fold(text)))
        && (rest.iter().map(capacity).sum::<f64>() - capacity(last)).abs() < 0.01
}

fn point((number, parts): (usize, [Option<Cell>; 2])) -> Cell {
    match parts {
        [Some(mw), Some(cost)] => Cell::List(vec![mw, cost]),
        _ => Cell::Bad(format!("point {number} needs both its MW and its cost")),
    }
}

/// Where the `agc` cell puts a generator in the loop: 0 for nowhere, `None` if the cell makes no sense.
fn agc_place(cell: Option<Cell>, has_agc_data: bool) -> Option<f64> {
    const LAST: f64 = f64::MAX;
    match cell {
        None => Some(if has_agc_data { LAST } else { 0.0 }),
        Some(Cell::Number(place)) => (place >= 0.0 && place.fract() == 0.0).then_some(place),
        Some(other) => other.as_flag().map(|on| if on { LAST } else { 0.0 }),
    }
}

/// A list is given as one row for each entry: `agc.nominal_mw[3]`, or `agc.a[2][1]`.
fn settings(sheet: &Sheet, lines: &[Line], draft: &mut Draft) {
    const MOST_UNKNOWN: usize = 100;
    let mut known: BTreeMap<&str, _> = BTreeMap::new();
    let mut given: BTreeMap<(Table, &str), Vec<Item>> = BTreeMap::new();
    for Line { origin, cells } in lines {
        let Some(Cell::Text(title)) = cells.get(&Column::Setting) else {
            draft.fail(origin, "this value has no setting's name beside it");
            continue;
        };
        let mut parts = title.split('[');
        let name = parts.next().unwrap_or_default();
        let indices: Option<Vec<usize>> =
            parts.map(|part| part.trim().strip_suffix(']')?.trim().parse().ok()).collect();
        if known.len() > MOST_UNKNOWN {
            break;
        }
        match (
            *known.entry(name).or_insert_with(|| columns::setting(name)),
            indices,
            cells.get(&Column::Value),
        ) {
            (Some(setting), Some(indices), Some(cell)) if indices.len() <= 2 => {
                given.entry(setting).or_default().push(Item { indices, cell, origin });
            }
            (Some(_), Some(indices), None) if indices.is_empty() => {
                draft.warn(format!("{origin}: {} has no value, so it is taken as not given.", quoted(title)));
            }
            (Some(_), ..) => {
                draft.fail(origin, format!("{} needs a value, and indices such as [1]", quoted(title)))
            }
            (None, ..) => {
                let titles: Vec<String> =
                    columns::settings().flat_map(|(_, field, title)| [field.into(), title]).collect();
                draft.fail(
                    origin,
                    fields::unknown(
                        "setting",
                        name,
                        fields::nearest(name, titles.iter().map(String::as_str)),
                    ),
                );
            }
        }
    }
    if known.len() > MOST_UNKNOWN {
        draft.fail(&sheet.label, "names too many different settings to be read");
    }
    let numeric = given.iter().filter(|((table, field), _)| !fields::is_text(*table, field));
    let notation = Notation::of(numeric.flat_map(|(_, items)| items).map(|item| item.cell), sheet.dialect);
    for ((table, field), mut items) in given {
        let origin = items[0].origin.clone();
        items.sort_by(|a, b| a.indices.cmp(&b.indices));
        let read =
            |cell: &Cell| if fields::is_text(table, field) { cell.clone() } else { notation.read(cell) };
        draft.settings(table, &origin).set_at(origin.clone(), field, assemble(&items, 0, &read));
    }
}

struct Item<'a> {
    indices: Vec<usize>,
    cell: &'a Cell,
    origin: &'a Origin,
}

/// The value or the list that `items` make, which are in order and agree in their first `depth` indices.
fn assemble(items: &[Item], depth: usize, read: &dyn Fn(&Cell) -> Cell) -> Cell {
    match items {
        [only] if only.indices.len() == depth => read(only.cell),
        [first, second, ..] if first.indices.len() == depth => {
            Cell::Bad(format!("is given more than once: see {} and {}", first.origin, second.origin))
        }
        _ => {
            let groups = items.chunk_by(|a, b| a.indices[depth] == b.indices[depth]).zip(1..);
            let entry = |(group, index): (&[Item], usize)| match group[0].indices[depth] == index {
                true => assemble(group, depth + 1, read),
                false => Cell::Bad(format!("entry [{index}] is missing: indices count from 1, without gaps")),
            };
            Cell::List(groups.map(entry).collect())
        }
    }
}
