//! Edits that reach past one cell: new rows, removed rows, and ids that other rows name.

use serde_json::{Value, json};

use super::fields::{AGC_UNITS, BUSES, GENERATORS, LINES};
use super::{Cell, Sheet};
use crate::case::Table;

/// Stores typed text. When that gives a bus or a unit a free id, the rows that name it follow.
pub(crate) fn enter(case: &mut Value, cell: Cell, typed: &str) {
    let old = cell.get(case).clone();
    cell.write(case, typed);
    let new = cell.get(case).clone();
    let users: &[(&Sheet, &str)] = match (cell.sheet.table, cell.field.key) {
        (Table::Buses, "id") => &[(&LINES, "from"), (&LINES, "to"), (&GENERATORS, "bus")],
        (Table::Generators, "id") => &[(&AGC_UNITS, "generator")],
        _ => return,
    };
    let holders = |id: &Value| cell.sheet.rows(case).iter().filter(|row| row["id"] == *id).count();
    if holders(&old) == 0 && holders(&new) == 1 && cell.fault(case).is_none() {
        for &(sheet, key) in users {
            for row in sheet.rows_mut(case).into_iter().flatten().filter(|row| row[key] == old) {
                row[key] = new.clone();
            }
        }
    }
}

/// Appends a row whose values make sense in this case.
pub(crate) fn add(case: &mut Value, sheet: &Sheet) {
    let (buses, generators, units) = (BUSES.rows(case), GENERATORS.rows(case), AGC_UNITS.rows(case));
    let id = |row: Option<&Value>| row.map_or(Value::Null, |row| row["id"].clone());
    let row = match sheet.table {
        Table::Buses => {
            let highest = buses.iter().filter_map(|bus| bus["id"].as_i64()).max().unwrap_or(0);
            json!({"id": highest.saturating_add(1), "load_mw": 0, "deviation_mw": 0})
        }
        Table::Branches => json!({
            "from": id(buses.first()), "to": id(buses.last()), "reactance_pu": 0.1, "tap": 1, "shift_deg": 0,
        }),
        Table::Generators => {
            let mut names = (generators.len() + 1..).map(|number| format!("G{number}"));
            let mut unit = json!({
                "id": names.find(|name| generators.iter().all(|g| g["id"] != **name)), "bus": id(buses.first()),
                "max_mw": 100, "ramp_up_mw": 10, "ramp_down_mw": 10, "cost_points": [[0, 0], [100, 3000]],
            });
            for field in sheet.fields.iter().filter(|field| field.kind == super::Kind::Number) {
                if unit[field.key].is_null() {
                    unit[field.key] = 0.into();
                }
            }
            unit
        }
        _ => {
            let free = generators.iter().find(|g| units.iter().all(|unit| unit["generator"] != g["id"]));
            let typical =
                || json!({"ramp_up_mw": 5, "ramp_down_mw": 5, "time_constant_s": 0.5, "droop_pu": 0.05});
            let mut unit = units.last().filter(|unit| unit.is_object()).cloned().unwrap_or_else(typical);
            unit["generator"] = free.map_or("".into(), |g| g["id"].clone());
            unit
        }
    };
    if let Some(rows) = sheet.rows_mut(case) {
        rows.push(row);
    }
}

/// Removes a row. A generator takes its AGC unit along, and that its row and column of the matrices.
pub(crate) fn remove(case: &mut Value, sheet: &Sheet, row: usize) {
    let Some(rows) = sheet.rows_mut(case).filter(|rows| row < rows.len()) else { return };
    let (size, removed) = (rows.len() + 1, rows.remove(row));
    match sheet.table {
        Table::Generators if rows.iter().all(|other| other["id"] != removed["id"]) => {
            if let Some(unit) =
                AGC_UNITS.rows(case).iter().position(|unit| unit["generator"] == removed["id"])
            {
                remove(case, &AGC_UNITS, unit);
            }
        }
        Table::AgcUnits => {
            for pointer in ["/agc/a", "/agc/b"] {
                let matrix = case.pointer_mut(pointer).and_then(Value::as_array_mut);
                let Some(matrix) = matrix.filter(|matrix| matrix.len() == size) else { continue };
                matrix.remove(row);
                for line in
                    matrix.iter_mut().filter_map(Value::as_array_mut).filter(|line| line.len() == size)
                {
                    line.remove(row);
                }
            }
        }
        _ => {}
    }
}
