//! The rows of a study lend each other cuts and blend their boxes, and must be as true as cold solves.

use std::path::Path;
use std::process::Command;

use gridflex::{Case, Solution};

use crate::support::{IEEE_118, read, tf};
use crate::{brute_force, random};

fn study(file: &Path) -> Vec<Solution> {
    let run =
        Command::new(env!("CARGO_BIN_EXE_gridflex")).arg("study").arg(file).arg("--json").output().unwrap();
    assert!(run.status.success());
    let rows: Vec<Solution> = String::from_utf8(run.stdout)
        .unwrap()
        .lines()
        .map(|row| serde_json::from_str(row).unwrap())
        .collect();
    assert_eq!(rows.len(), 60);
    rows
}

#[test]
fn the_built_in_study_meets_the_independent_rows() {
    let rows = study(&Path::new(env!("CARGO_MANIFEST_DIR")).join(IEEE_118));
    for line in read("tests/cases/ieee118.expected.csv").lines().skip(1) {
        let values: Vec<f64> = line.split(',').map(|value| value.trim().parse().unwrap()).collect();
        let [budget, ramp, lines, _, lower, upper, best, ..] = values[..] else { panic!("{line}") };
        let is_it = |row: &&Solution| {
            [row.study.budget_scale, row.study.ramp_scale, row.study.line_scale] == [budget, ramp, lines]
        };
        let row = rows.iter().find(is_it).unwrap();
        assert!(
            (best - 0.005..=upper + 5e-5).contains(&tf(row)) && row.tf_upper >= lower,
            "{line}: {}",
            tf(row)
        );
    }
    assert!(rows.iter().all(|row| row.tf_upper - row.tf_lower <= 0.01));
}

#[test]
fn every_rows_proved_box_is_served_at_its_own_scales() {
    const STEPS: usize = 52;
    let servable = |seed| {
        let mut json = random::case(seed, 3, STEPS);
        json["agc"]["nominal_mw"] = vec![0; STEPS].into();
        let case = Case::from_json(&json.to_string()).unwrap();
        brute_force::base_cost(&case).map(|cost| (json, case, cost))
    };
    let (json, mut case, base_cost) = (0..).find_map(servable).unwrap();
    let file = Path::new(env!("CARGO_TARGET_TMPDIR")).join("study-case.json");
    std::fs::write(&file, json.to_string()).unwrap();
    let mut rng = fastrand::Rng::with_seed(7);
    for (row, run) in study(&file).iter().zip([1, 26, STEPS].into_iter().cycle()) {
        assert!(row.tf_lower > 0.0);
        case.study = row.study;
        let buses: Vec<bool> = case.buses.iter().map(|_| rng.bool()).collect();
        let corner: Vec<bool> = buses.into_iter().chain((0..STEPS).map(|t| t / run % 2 == 0)).collect();
        assert!(
            brute_force::shortfall(&case, base_cost, &row.proved_lambda, &corner) < 1e-3,
            "{:?}",
            row.study
        );
    }
}
