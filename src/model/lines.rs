//! The line limits (1u), through shift factors.

use super::network::Line;
use super::{Limit, Model, Recourse};
use crate::lp::{INF, Term};

/// Shift factors below this are round-off.
const NEGLIGIBLE: f64 = 1e-11;

impl Recourse {
    /// Adds the limits that some balanced dispatch can reach, which are few.
    pub(super) fn add_reachable_lines(&mut self, model: &Model, line_scale: f64) {
        let flows = model.network.flows(&self.base_injections(model));
        for (line, base_flow) in model.network.lines.iter().zip(flows) {
            self.add_line(model, line, base_flow, line_scale);
        }
    }

    /// Adds the sides of one limit that can be reached. `base_flow` is under the base injections.
    pub(super) fn add_line(&mut self, model: &Model, line: &Line, base_flow: f64, line_scale: f64) {
        let (least, most) = line.flow_limits(&model.case, line_scale);
        if least == -INF && most == INF {
            return;
        }
        let network = &model.network;
        let (factors, island) = (network.shift_factors(line), network.island_of_line(line));
        let here = |bus: usize| network.island_of[bus] == island;
        let offers = || network.generator_bus.iter().zip(&self.offers).filter(|(bus, _)| here(**bus));
        let values = || model.uncertain.iter().zip(&self.values).filter(|(bus, _)| here(**bus));
        let balance = self.limits.iter().position(|limit| *limit == Limit::Balance { island });
        let missing = balance.map_or(0.0, |row| self.lp.sides[row].0);

        let ranges = offers().map(|(&bus, offer)| (factors[bus], 0.0, offer.high_mw - offer.low_mw));
        let deviations =
            values().map(|(&bus, &u)| (factors[bus], self.lp.columns[u].lo, self.lp.columns[u].hi));
        let (down, up) =
            reach(ranges.chain(deviations).collect(), missing, (least - base_flow, most - base_flow));
        if !down && !up {
            return;
        }

        // The balance lets any constant be taken off the factors. The units' median makes the row
        // sparse, and the same whichever bus comes first.
        let mut at_units: Vec<f64> = offers().map(|(&bus, _)| factors[bus]).collect();
        at_units.sort_by(f64::total_cmp);
        let offset = at_units.get(at_units.len() / 2).copied().unwrap_or(0.0);
        let loads = values().map(|(&bus, &column)| (column, offset - factors[bus]));
        let outputs = offers().flat_map(|(&bus, offer)| offer.terms(factors[bus] - offset));
        let terms: Vec<Term> = loads.chain(outputs).filter(|term| term.1.abs() > NEGLIGIBLE).collect();
        let rest = base_flow + offset * missing;
        let (lo, hi) = (if down { least - rest } else { -INF }, if up { most - rest } else { INF });
        self.add_row(Limit::Line { branch: line.branch }, terms, lo, hi);
    }
}

/// Whether injections `(factor, least, most)` that sum to `total` can take the flow below and above
/// `limits`. The extremes come from filling the injections in the order of their factors.
fn reach(mut injections: Vec<(f64, f64, f64)>, total: f64, limits: (f64, f64)) -> (bool, bool) {
    let ends = |&(factor, least, most): &(f64, f64, f64)| (factor * least, factor * most);
    let (lowest, highest) =
        injections.iter().map(ends).fold((0.0, 0.0), |sum, (a, b)| (sum.0 + a.min(b), sum.1 + a.max(b)));
    if lowest >= limits.0 && highest <= limits.1 {
        return (false, false);
    }
    injections.sort_by(|a, b| a.0.total_cmp(&b.0));
    let spare = total - injections.iter().map(|injection| injection.1).sum::<f64>();
    let fill = |(flow, spare): (f64, f64), &(factor, least, most): &(f64, f64, f64)| {
        let taken = spare.min(most - least).max(0.0);
        (flow + factor * (least + taken), spare - taken)
    };
    let (lowest, highest) =
        (injections.iter().fold((0.0, spare), fill), injections.iter().rfold((0.0, spare), fill));
    (lowest.0 < limits.0, highest.0 > limits.1)
}
