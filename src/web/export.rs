//! Results as JSON files that say what made them.

use serde::Serialize;

use super::download;
use crate::case::{Case, Scales};
use crate::model::SolveError;
use crate::solve::Solution;
use crate::study::rows::Row;
use crate::study::sweep::Parameter;

pub(crate) const VERSION: &str = env!("CARGO_PKG_VERSION");

/// The fields of `gridflex solve --json`, or `rows` of them, with the version and the case.
#[derive(Serialize)]
struct File<'a> {
    gridflex: &'static str,
    #[serde(flatten)]
    solution: Option<&'a Solution>,
    #[serde(skip_serializing_if = "Option::is_none")]
    parameter: Option<&'static str>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    rows: Vec<Line<'a>>,
    case: &'a Case,
}

#[derive(Serialize)]
struct Line<'a> {
    /// The value of the swept parameter.
    #[serde(skip_serializing_if = "Option::is_none")]
    value: Option<f64>,
    #[serde(flatten)]
    solution: Option<&'a Solution>,
    #[serde(flatten)]
    error: Option<&'a SolveError>,
    /// For a row without a solution, which would otherwise hold this.
    #[serde(skip_serializing_if = "Option::is_none")]
    study: Option<Scales>,
}

pub(crate) fn save_result(case: &Case, solution: &Solution) {
    let case = &Case { study: solution.study, ..case.clone() };
    save(
        "result",
        &File { gridflex: VERSION, solution: Some(solution), parameter: None, rows: Vec::new(), case },
    );
}

/// Saves the rows that have an outcome: a sweep of `parameter`, or else the paper's study.
pub(crate) fn save_rows(case: &Case, rows: &[Row], parameter: Option<Parameter>) {
    let lines = rows.iter().filter(|row| row.outcome.is_some()).map(|row| Line {
        value: parameter.and_then(|parameter| parameter.value(&row.case, row.scales)),
        solution: row.solution(),
        error: row.outcome.as_ref().and_then(|outcome| outcome.as_ref().err()),
        study: row.solution().is_none().then_some(row.scales),
    });
    let (what, parameter) = (parameter.map_or("study", |_| "sweep"), parameter.map(Parameter::key));
    save(what, &File { gridflex: VERSION, solution: None, parameter, rows: lines.collect(), case });
}

fn save(what: &str, file: &File) {
    let json = serde_json::to_vec(file).expect("plain data is written to memory");
    download::save(
        &download::file_name(&format!("{} {what}", file.case.name), "json"),
        "application/json",
        &json,
    );
}
