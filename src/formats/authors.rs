//! The four files that the paper's authors published. They have no headers; docs/importing.md
//! gives the columns as they are understood.

use super::draft::{Cell, Draft, Origin, Record};
use super::{InputFile, assumptions as assume, json, text};
use crate::case::{Problem, Table, limits};

/// Ramps are given in MW an hour, for intervals of five minutes.
const INTERVALS_AN_HOUR: f64 = 12.0;

pub(super) fn read(files: &[&InputFile], draft: &mut Draft) -> Result<(), Problem> {
    let find = |extension: &str| {
        let matching: Vec<_> =
            files.iter().filter(|file| file.extension() == extension.to_lowercase()).collect();
        let fault = match matching[..] {
            [file] => return Ok(*file),
            [] => format!("the .{extension} file is missing"),
            _ => format!("there are several .{extension} files"),
        };
        let advice = "open the .bus, .branch, .gen and .AGCdata files together";
        Err(Problem::in_file(&files[0].name, format!("{fault}; {advice}")))
    };
    let [buses, branches, generators, agc] = match ["bus", "branch", "gen", "AGCdata"].map(find) {
        [Ok(buses), Ok(branches), Ok(generators), Ok(agc)] => [buses, branches, generators, agc],
        found => {
            draft.problems.extend(found.into_iter().filter_map(Result::err));
            return draft.problems.pop().map_or(Ok(()), Err);
        }
    };
    for (origin, columns) in rows(buses, Table::Buses, 10, draft)? {
        draft.add(Table::Buses, pick(origin, &columns, &[("id", 1), ("load_mw", 10)]));
    }
    for (origin, columns) in rows(branches, Table::Branches, 14, draft)? {
        let fields = [("from", 2), ("to", 3), ("reactance_pu", 6), ("limit_mw", 14)];
        draft.add(Table::Branches, pick(origin, &columns, &fields));
    }
    let generators = rows(generators, Table::Generators, 17, draft)?;
    let on_agc = read_generators(generators, draft);
    read_dynamics(agc, &on_agc, draft)?;
    describe(buses, draft);
    Ok(())
}

/// The first `width` columns of each line.
fn rows(
    file: &InputFile,
    table: Table,
    width: usize,
    draft: &mut Draft,
) -> Result<Vec<(Origin, Vec<Cell>)>, Problem> {
    let text = text::decode(file, draft)?.replace("\r\n", "\n");
    let (origin, mut rows) = (Origin::lines_of(&file.name), Vec::new());
    let lines = text.split(['\n', '\r']).zip(1..).filter(|(line, _)| !line.trim().is_empty());
    for (count, (line, number)) in lines.enumerate() {
        if let Some(message) = limits::too_many_rows(table, count + 1) {
            return Err(Problem::in_file(&file.name, message));
        }
        let cell = |word: &str| word.parse().map_or_else(|_| Cell::Text(word.into()), Cell::Number);
        let columns: Vec<Cell> = line.split_whitespace().take(width).map(cell).collect();
        if columns.len() < width {
            draft.fail(origin.at(number), format!("has {} columns, where {width} are needed", columns.len()));
        } else {
            rows.push((origin.at(number), columns));
        }
    }
    Ok(rows)
}

/// Columns count from 1.
fn pick(origin: Origin, columns: &[Cell], fields: &[(&'static str, usize)]) -> Record {
    let mut record = Record::new(origin);
    for &(field, column) in fields {
        record.set(field, columns[column - 1].clone());
    }
    record
}

/// Returns whether each generator is on AGC.
fn read_generators(rows: Vec<(Origin, Vec<Cell>)>, draft: &mut Draft) -> Vec<bool> {
    const FIELDS: [(&str, usize); 7] = [
        ("bus", 2),
        ("max_mw", 3),
        ("min_mw", 4),
        ("cost_fixed", 5),
        ("cost_linear", 6),
        ("cost_quadratic", 7),
        ("initial_mw", 12),
    ];
    draft.tables.insert(Table::AgcUnits, Vec::new());
    let read = |(origin, columns): (Origin, Vec<Cell>)| {
        let convert = |column: usize, by: fn(f64) -> Cell| match &columns[column - 1] {
            Cell::Number(value) => by(*value),
            other => other.clone(),
        };
        let id = convert(1, |number| Cell::Text(format!("G{number}")));
        let per_interval = |per_hour| Cell::Number(per_hour / INTERVALS_AN_HOUR);
        let mut record = pick(origin.clone(), &columns, &FIELDS);
        record.set("id", id.clone());
        record.set("ramp_up_mw", convert(15, per_interval)).set("ramp_down_mw", convert(16, per_interval));
        draft.add(Table::Generators, record);
        let on_agc = columns[16].as_flag();
        match on_agc {
            Some(true) => draft.add(Table::AgcUnits, Record::new(origin).set("generator", id).clone()),
            Some(false) => {}
            None => draft.fail(origin, "column 17, which says whether the unit is on AGC, must be 0 or 1"),
        }
        on_agc == Some(true)
    };
    rows.into_iter().map(read).collect()
}

/// The file's matrices cover every generator; the case's cover those on AGC.
fn read_dynamics(file: &InputFile, on_agc: &[bool], draft: &mut Draft) -> Result<(), Problem> {
    let origin = Origin::lines_of(&file.name);
    let text = json::strict(&text::decode(file, draft)?, &origin)?;
    let members = json::members(json::parse(&text, &origin)?).unwrap_or_default();
    let member = |key: &str| {
        let found = members.iter().find(|member| member.0 == key).map(|member| json::cell(member.1));
        found.ok_or_else(|| Problem::in_file(&file.name, format!("\"{key}\" is missing")))
    };
    let size = on_agc.len() + 1;
    let keep = |cell: Cell| match cell {
        Cell::List(items) if items.len() == size => Some(
            items.into_iter().zip(on_agc.iter().chain([&true])).filter(|pair| *pair.1).map(|pair| pair.0),
        ),
        _ => None,
    };
    let matrix = |key: &str| {
        let rows = keep(member(key)?)
            .and_then(|rows| rows.map(|row| Some(Cell::List(keep(row)?.collect()))).collect());
        let fault =
            || Cell::Bad(format!("the matrix {key} must be {size}×{size}, one more than the generators"));
        Ok::<_, Problem>(rows.map_or_else(fault, Cell::List))
    };
    let gain = match member("beta")? {
        Cell::Number(beta) => Cell::Number(-beta),
        other => other,
    };
    let record = draft.settings(Table::Agc, &origin);
    record.set("a", matrix("A")?).set("b", matrix("B")?).set("gain", gain).set("step_s", member("step")?);
    for (key, _) in
        members.iter().filter(|member| !["A", "B", "beta", "step"].contains(&member.0.as_str())).take(10)
    {
        draft.warn(format!("{}: {} is not used.", file.name, text::quoted(key)));
    }
    Ok(())
}

/// The name, and round values for what neither the files nor the paper give.
fn describe(buses: &InputFile, draft: &mut Draft) {
    draft.format = "the authors' four files";
    let size = draft.tables.get(&Table::Buses).map_or(0, Vec::len);
    draft.name = match size {
        118 => "IEEE 118-bus, authors' data".into(),
        _ => buses.stem().into(),
    };
    let credit = Cell::Text("Converted from the files of Fan, Zhao, Zhang and Huang.".into());
    draft.settings(Table::Case, &Origin::lines_of(&buses.name)).set("description", credit);
    draft.note(
        "These files have no headers: the meaning of their columns is inferred, and the rest are not used."
            .into(),
    );
    draft.presets = vec![
        (assume::SEGMENTS, 4.0),
        (assume::STEP_RAMP, 10.0),
        (assume::REG_UP, 7.0),
        (assume::REG_DOWN, 7.0),
        (assume::SPIN, 100.0),
        (assume::REG_PRICE, 100.0),
        (assume::SPIN_PRICE, 20.0),
    ];
}
