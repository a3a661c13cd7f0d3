//! The figures that stand in for data that a file lacks. docs/importing.md gives their reasons.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use crate::case::{Problem, limits, listed};

/// The user's own values, by key, in place of the defaults.
pub(crate) type Assumptions = BTreeMap<String, f64>;

/// An assumption that was used, as the import summary shows it.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Assumed {
    pub key: String,
    pub group: String,
    pub label: String,
    pub unit: String,
    pub value: f64,
}

pub(super) struct Spec {
    key: &'static str,
    group: &'static str,
    label: &'static str,
    /// Empty for a count, which must be whole.
    unit: &'static str,
    /// NaN where the default is worked out from the case.
    default: f64,
    range: [f64; 2],
}

macro_rules! assumptions {
    ($($group:literal { $($name:ident $key:literal = $default:expr, $range:expr, $unit:literal, $label:literal;)* })*) => {
        $($(pub(super) const $name: Spec =
            Spec { key: $key, group: $group, label: $label, unit: $unit, default: $default, range: $range };)*)*
        const ALL: &[Spec] = &[$($($name,)*)*];
    };
}

const FROM_CASE: f64 = f64::NAN;
const AMOUNT: [f64; 2] = [0.0, 1e9];
const POSITIVE: [f64; 2] = [0.001, 1e9];

assumptions! {
    "System values" {
        BASE "base_mva" = 100.0, POSITIVE, "MVA", "Power base";
        FREQUENCY "frequency_hz" = 60.0, POSITIVE, "Hz", "Nominal frequency";
        BUDGET "budget_scale" = 1.1, AMOUNT, "× base cost", "Budget";
    }
    "Ranges of uncertainty" {
        DEVIATION "load_deviation_pct" = 5.0, AMOUNT, "% of its load", "Deviation of each bus";
        DISTURBANCE "disturbance_pct" = 1.0, AMOUNT, "% of all load", "Deviation of each AGC step";
        NOMINAL "nominal_mw" = 0.0, [-1e9, 1e9], "MW", "Nominal disturbance";
        WEIGHT "horizon_weight" = 1.0, AMOUNT, "× a bus's MW", "Weight of the AGC horizon in TF";
    }
    "Generator data" {
        PRICE "energy_price" = 30.0, AMOUNT, "$/MWh", "Energy price of a unit without costs";
        SEGMENTS "cost_segments" = FROM_CASE, [1.0, 999.0], "", "Most segments of a curved cost";
        INTERVAL "interval_min" = 5.0, POSITIVE, "min", "Dispatch interval";
        RAMP "ramp_pct" = 1.0, AMOUNT, "% of size a minute", "Ramp rate";
    }
    "Reserves" {
        REG_CAP "reg_minutes" = 5.0, AMOUNT, "min of ramp", "Regulation that an AGC unit can hold";
        SPIN_CAP "spin_minutes" = 10.0, AMOUNT, "min of ramp", "Spinning reserve that a unit can hold";
        REG_UP "reg_up_mw" = FROM_CASE, AMOUNT, "MW", "Upward regulation required";
        REG_DOWN "reg_down_mw" = FROM_CASE, AMOUNT, "MW", "Downward regulation required";
        SPIN "spin_mw" = FROM_CASE, AMOUNT, "MW", "Spinning reserve required";
        REG_PRICE "reg_price" = 10.0, AMOUNT, "$/MWh", "Price of regulation";
        SPIN_PRICE "spin_price" = 5.0, AMOUNT, "$/MWh", "Price of spinning reserve";
    }
    "Frequency control" {
        UNITS "agc_units" = 6.0, [0.0, 100.0], "", "Most units on AGC";
        STEPS "steps" = 150.0, [0.0, limits::STEPS as f64], "", "Steps";
        STEP "step_s" = 2.0, POSITIVE, "s", "Length of a step";
        STEP_RAMP "step_ramp_minutes" = 2.0, AMOUNT, "min of ramp", "Change of a unit's output in one step";
        TIME_CONSTANT "time_constant_s" = 2.0, POSITIVE, "s", "Governor time constant";
        DROOP "droop_pct" = 5.0, POSITIVE, "% on the unit's size", "Governor droop";
        INERTIA "inertia_s" = 5.0, POSITIVE, "s on all units' size", "Inertia constant";
        DAMPING "damping" = 1.0, AMOUNT, "% load per % frequency", "Load damping";
        RESPONSE "response_s" = 20.0, POSITIVE, "s", "Time for AGC to take up a disturbance";
        BAND "band_hz" = 0.5, AMOUNT, "Hz either way", "Frequency band";
        PENALTY "penalty_price" = 2500.0, AMOUNT, "$/h a MW", "Penalty on signal not followed";
    }
}

/// Hands out assumptions, and remembers which were asked for.
pub(super) struct Assumer {
    values: Assumptions,
    used: BTreeMap<&'static str, f64>,
}

impl Assumer {
    /// `chosen` by the user comes before the `presets` of a format, and those before the defaults.
    pub fn new(chosen: &Assumptions, presets: &[(Spec, f64)]) -> Self {
        let presets = presets.iter().map(|(spec, value)| (spec.key.to_owned(), *value));
        Self { values: presets.chain(chosen.clone()).collect(), used: BTreeMap::new() }
    }

    pub fn chosen(&self, spec: Spec) -> Option<f64> {
        self.values.get(spec.key).copied()
    }

    pub fn get(&mut self, spec: Spec) -> f64 {
        let default = spec.default;
        self.get_or(spec, default)
    }

    pub fn get_or(&mut self, spec: Spec, default: f64) -> f64 {
        let value = self.values.get(spec.key).copied().unwrap_or(default);
        self.used.insert(spec.key, value);
        value
    }

    pub fn used(&self) -> Vec<Assumed> {
        let assumed = |spec: &Spec| {
            let [key, group, label, unit] = [spec.key, spec.group, spec.label, spec.unit].map(str::to_owned);
            Some(Assumed { key, group, label, unit, value: *self.used.get(spec.key)? })
        };
        ALL.iter().filter_map(assumed).collect()
    }
}

/// The unknown keys and the values out of range.
pub(super) fn check(chosen: &Assumptions) -> Vec<Problem> {
    let fault = |key: &str, value: f64| {
        let Some(spec) = ALL.iter().find(|spec| spec.key == key) else {
            let mut keys: Vec<&str> = ALL.iter().map(|spec| spec.key).collect();
            keys.sort_by_key(|known| strsim::levenshtein(known, key));
            return Some(format!("there is no such assumption; the nearest are {}", listed(&keys[..3])));
        };
        let ([low, high], whole) = (spec.range, spec.unit.is_empty());
        let fits = (low..=high).contains(&value) && (!whole || value.fract() == 0.0);
        (!fits).then(|| format!("must be a {}number from {low} to {high}", if whole { "whole " } else { "" }))
    };
    let problem =
        |(key, &value): (&String, _)| Some(Problem::in_file(format!("assumption {key}"), fault(key, value)?));
    chosen.iter().filter_map(problem).collect()
}
