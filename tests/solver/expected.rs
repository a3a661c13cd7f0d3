//! The answers of an independent solver, on HiGHS.

use std::path::Path;

use gridflex::Status;

use crate::support::{IEEE_118, assert_near, load, read, scales, solve, tf, try_solve};

#[test]
fn every_small_case_closes_at_its_optimum() {
    let expected = load("tests/cases/small/expected.json");
    for (file, expected) in expected.as_object().unwrap() {
        let solution = solve(&load(&format!("tests/cases/small/{file}")));
        assert_eq!(solution.status, Status::Optimal, "{file}");
        assert_near(tf(&solution), expected["tf"].as_f64().unwrap(), 1e-4);
        assert_near(solution.base_cost / expected["base_cost"].as_f64().unwrap(), 1.0, 1e-6);
    }
}

#[test]
fn the_built_in_case_meets_every_row() {
    meets_rows(IEEE_118, "tests/cases/ieee118.expected.csv");
}

#[test]
fn the_authors_case_meets_every_row() {
    let case = "../shared/authors-118/case.json";
    if Path::new(env!("CARGO_MANIFEST_DIR")).join(case).exists() {
        meets_rows(case, "../shared/authors-118/expected.csv");
    } else {
        assert!(std::env::var_os("GRIDFLEX_REQUIRE_SHARED").is_none(), "{case} is missing");
        eprintln!("skipped: {case} is missing");
    }
}

fn meets_rows(case: &str, rows: &str) {
    // The expected values have four decimals.
    const ROUNDING: f64 = 5e-5;
    let (case, rows) = (load(case), read(rows));
    assert_eq!(rows.lines().count(), 13);
    for row in rows.lines().skip(1) {
        let values: Vec<f64> = row.split(',').map(|value| value.trim().parse().unwrap()).collect();
        let [budget, ramp, lines, base_cost, lower, upper, best, ..] = values[..] else { panic!("{row}") };
        let solution = try_solve(&case, &scales(budget, ramp, lines)).unwrap();
        let found = format!("{row}: {} {} {}", solution.tf_lower, tf(&solution), solution.tf_upper);
        assert_ne!(solution.status, Status::Stopped);
        assert_near(solution.base_cost / base_cost, 1.0, 1e-6);
        assert!((best - 0.005..=upper + ROUNDING).contains(&tf(&solution)), "{found}");
        assert!(solution.tf_upper >= lower - ROUNDING, "{found}");
        assert!(solution.tf_upper - solution.tf_lower <= 0.03, "{found}");
    }
}
