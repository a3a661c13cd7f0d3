//! What is fixed about a case: its network, its dynamics and its uncertain values.

use super::network::Network;
use super::{Dynamics, SolveError};
use crate::case::Case;

/// Dollars an hour added to the budget, so that the nominal point is served at budget scale 1.
const BUDGET_SLACK: f64 = 1e-4;

/// A case, ready to be turned into rows at any scales.
///
/// The *values* are the loads that may move: the buses with a deviation, then every AGC step. A
/// *point* gives each value's MW away from nominal.
#[derive(Clone, Debug)]
pub(crate) struct Model {
    pub case: Case,
    pub network: Network,
    pub dynamics: Dynamics,
    /// The generator of each unit in the AGC loop.
    pub unit_generator: Vec<usize>,
    /// The buses with a deviation.
    pub uncertain: Vec<usize>,
    /// Each value's deviation.
    pub range_mw: Vec<f64>,
    /// Each step's nominal disturbance.
    pub nominal_mw: Vec<f64>,
    /// The $/h in one unit of an LP's cost: a typical price, so that money and MW are alike in size.
    pub money: f64,
}

impl Model {
    pub fn new(case: &Case) -> Result<Self, SolveError> {
        case.validate_loop()?;
        Self::of_valid(case)
    }

    pub(super) fn of_valid(case: &Case) -> Result<Self, SolveError> {
        let (agc, dynamics) = (&case.agc, Dynamics::new(case));
        let generator_of =
            |&unit: &usize| case.generators.iter().position(|g| g.id == agc.units[unit].generator);
        let uncertain: Vec<usize> =
            (0..case.buses.len()).filter(|&b| case.buses[b].deviation_mw > 0.0).collect();
        let bus_ranges = uncertain.iter().map(|&bus| case.buses[bus].deviation_mw);
        Ok(Self {
            network: Network::new(case)?,
            unit_generator: dynamics.units.iter().filter_map(generator_of).collect(),
            range_mw: bus_ranges.chain(agc.deviation_mw.expand(agc.steps)).collect(),
            nominal_mw: agc.nominal_mw.expand(agc.steps),
            money: typical_price(case),
            uncertain,
            dynamics,
            case: case.clone(),
        })
    }

    /// The number of bus values, which is also the position of the first step value.
    pub fn buses(&self) -> usize {
        self.uncertain.len()
    }

    pub fn steps(&self) -> usize {
        self.nominal_mw.len()
    }

    pub fn step_range_mw(&self) -> &[f64] {
        &self.range_mw[self.buses()..]
    }

    pub fn widest_step_mw(&self) -> f64 {
        self.step_range_mw().iter().copied().fold(0.0, f64::max)
    }

    /// What one MW of a value counts in (1a).
    pub fn weight(&self, value: usize) -> f64 {
        if value < self.buses() { 1.0 } else { self.case.agc.weight }
    }

    /// Whether the AGC loop can ever leave its rest.
    pub fn has_agc(&self) -> bool {
        self.step_range_mw().iter().chain(&self.nominal_mw).any(|&mw| mw != 0.0)
    }

    /// Whether all steps are alike, with no nominal disturbance.
    pub fn is_even(&self) -> bool {
        self.nominal_mw.iter().all(|&mw| mw == 0.0)
            && self.step_range_mw().array_windows().all(|[a, b]| a == b)
    }

    /// Whether the AGC rows are too many for the dense simplex.
    pub fn is_long(&self) -> bool {
        self.has_agc() && self.steps() * (self.unit_generator.len() + 2) > 200
    }

    /// Whether the uncertain buses are too many to try every start on at once.
    pub fn is_wide(&self) -> bool {
        self.buses() > 200
    }

    /// The right-hand side of (1b). A larger scale is looser even where the base cost is negative.
    pub fn budget(base_cost: f64, budget_scale: f64) -> f64 {
        base_cost + (budget_scale - 1.0) * base_cost.abs() + BUDGET_SLACK
    }
}

/// The median slope of the cost curves, from end to end, and at least 1 $/MWh.
fn typical_price(case: &Case) -> f64 {
    let slope = |points: &[[f64; 2]]| {
        let (first, last) = (points.first()?, points.last()?);
        Some(((last[1] - first[1]) / (last[0] - first[0])).abs())
    };
    let mut prices: Vec<f64> = case.generators.iter().filter_map(|g| slope(&g.cost_points)).collect();
    prices.retain(|&price| price > 0.0);
    prices.sort_by(f64::total_cmp);
    prices.get(prices.len() / 2).map_or(1.0, |price| price.max(1.0))
}
