//! The answers of an independent solver, on HiGHS.

use std::path::Path;

use gridflex::Status;
use serde_json::json;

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

#[test]
fn tied_copies_of_a_grid_are_as_flexible_as_one() {
    let one = load(IEEE_118);
    let mut grid = one.clone();
    for shift in [1000, 2000, 3000, 4000] {
        for (table, ends) in [("buses", &["id"][..]), ("branches", &["from", "to"]), ("generators", &["bus"])]
        {
            for mut row in one[table].as_array().unwrap().iter().cloned() {
                ends.iter().for_each(|&end| row[end] = (row[end].as_u64().unwrap() + shift).into());
                if table == "generators" {
                    row["id"] = format!("{}+{shift}", row["id"].as_str().unwrap()).into();
                }
                grid[table].as_array_mut().unwrap().push(row);
            }
        }
        let tie = json!({ "from": shift - 931, "to": shift + 69, "reactance_pu": 0.05, "limit_mw": 100 });
        grid["branches"].as_array_mut().unwrap().push(tie);
    }
    // Each copy can serve its own box with the ties idle, and one copy's EDF is 0.3642.
    let solution = solve(&grid);
    assert!(solution.indices.edf.unwrap() > 0.36, "{:?}", solution.indices);
    assert!(solution.tf_upper - solution.tf_lower < 0.03);
    // With no money to spare only the falling loads are left, and one copy's EDF is 0.2176.
    let solution = try_solve(&grid, &scales(1.0, 1.0, 1.0)).unwrap();
    assert!(solution.tf_lower > 0.18, "{}", solution.tf_lower);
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
        assert!(solution.tf_upper - solution.tf_lower <= 0.01, "{found}");
    }
}
