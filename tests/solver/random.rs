//! Small random cases with a ring network, given matrices and an uneven, moving disturbance.

use fastrand::Rng;
use serde_json::{Value, json};

pub fn case(seed: u64, uncertain_buses: usize, steps: usize) -> Value {
    let mut rng = Rng::with_seed(seed);
    let mut pick = move |low: f64, high: f64| low + (high - low) * rng.f64();
    let count = uncertain_buses.max(2) + 1;
    let loads: Vec<f64> = (0..count).map(|_| pick(30.0, 80.0)).collect();
    let share = loads.iter().sum::<f64>() / 3.0;
    let buses: Vec<Value> = (0..count)
        .map(|i| {
            let deviation = if i < uncertain_buses { pick(8.0, 30.0) } else { 0.0 };
            json!({ "id": i, "load_mw": loads[i], "deviation_mw": deviation })
        })
        .collect();
    let branches: Vec<Value> = (0..count)
        .map(|i| {
            json!({ "from": i, "to": (i + 1) % count, "reactance_pu": pick(0.05, 0.3),
                "limit_mw": pick(0.25, 0.6) * share, "tap": pick(0.95, 1.05), "shift_deg": pick(-0.5, 0.5) })
        })
        .collect();
    let generators: Vec<Value> = (0..3)
        .map(|i| {
            let (price, knee) = (pick(10.0, 40.0), share * pick(0.9, 1.1));
            let points =
                [[0.0, 50.0], [knee, 50.0 + price * knee], [knee + 5.0, 50.0 + price * (knee + 7.0)]];
            json!({ "id": format!("G{i}"), "bus": i * count / 3, "min_mw": share - pick(5.0, 25.0),
                "max_mw": share + pick(5.0, 25.0), "initial_mw": share, "ramp_up_mw": pick(5.0, 20.0),
                "ramp_down_mw": pick(5.0, 20.0), "cost_points": points, "reg_up_max_mw": pick(1.0, 6.0),
                "reg_down_max_mw": pick(1.0, 6.0), "spin_max_mw": 8, "reg_up_price": pick(5.0, 30.0),
                "reg_down_price": pick(5.0, 30.0), "spin_price": pick(1.0, 8.0) })
        })
        .collect();
    let units = [0, 2].map(|i| {
        json!({ "generator": format!("G{i}"), "ramp_up_mw": pick(1.5, 5.0), "ramp_down_mw": pick(1.5, 5.0) })
    });
    let nominal: Vec<f64> = (0..steps).map(|_| pick(-0.5, 0.5)).collect();
    let deviation: Vec<f64> = (0..steps).map(|_| pick(5.0, 15.0)).collect();
    let budget = [1.0, 1.02, 1.1, 2.0][seed as usize % 4];
    json!({ "format": 1, "name": "random", "base_mva": 100, "frequency_hz": 50,
        "buses": buses, "branches": branches, "generators": generators,
        "reserves": { "reg_up_mw": pick(0.0, 2.0), "reg_down_mw": pick(0.0, 2.0), "spin_mw": pick(0.0, 5.0) },
        "agc": { "step_s": 2, "steps": steps, "units": units, "gain": -pick(1.0, 4.0),
            "a": [[pick(0.3, 0.6), -0.05, -2.0], [-0.05, pick(0.3, 0.6), -1.5], [0.04, 0.04, 0.5]],
            "b": [[0.4, -0.02, pick(0.1, 0.3)], [-0.02, 0.4, pick(0.1, 0.3)], [0.01, 0.01, -0.06]],
            "frequency_band_hz": [-pick(0.2, 0.6), pick(0.2, 0.6)], "penalty_price": pick(20.0, 300.0),
            "nominal_mw": nominal, "deviation_mw": deviation, "weight": pick(0.2, 1.0) },
        "study": { "budget_scale": budget, "ramp_scale": pick(1.0, 1.5), "line_scale": pick(1.0, 1.2) } })
}
