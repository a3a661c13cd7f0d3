//! Why a realisation cannot be served: the limits are made elastic, and the least stretch that
//! would serve it is put into words.

use super::{Limit, Model, Recourse, SolveError};
use crate::case::{Table, listed};
use crate::lp::{Accuracy, Deadline, Interior, Lp, LpError, Simplex};

/// A column that lets one row miss one of its sides.
struct Stretch {
    limit: Limit,
    column: usize,
    above: bool,
}

impl Model {
    pub(super) fn dispatch_shortfall(&self, rows: &Recourse, point: &[f64]) -> SolveError {
        // Dropping load is the last resort: it is named only when the units themselves fall short.
        let (lp, stretches) = elastic(rows, point, |limit| match limit {
            Limit::Balance { .. } => Some(1e4),
            Limit::Line { .. } | Limit::Requirement(_) => Some(1.0),
            _ => None,
        });
        let mut simplex = Simplex::new(lp);
        match simplex.solve(Deadline::NEVER) {
            Ok(_) => self.report(&stretches, simplex.x(), 1e-9),
            Err(error) => error.into(),
        }
    }

    pub(super) fn agc_shortfall(&self, rows: &Recourse, point: &[f64]) -> SolveError {
        let (mut lp, stretches) = elastic(rows, point, |limit| {
            matches!(limit, Limit::Band { .. } | Limit::StepRamp { .. }).then_some(1.0)
        });
        for slack in rows.stages.iter().flat_map(|stage| stage.slacks()) {
            (lp.columns[slack].hi, lp.columns[slack].implied) = (1e6, [false; 2]);
        }
        match Interior::new(&lp).solve(&lp, Accuracy { primal: 1e-8, gap: 1e-9 }, Deadline::NEVER) {
            Ok(found) if found.error.primal < 1e-6 && found.error.gap < 1e-6 => {
                self.report(&stretches, &found.x, 1e-7 + 100.0 * found.error.gap)
            }
            _ => LpError::Numerical.into(),
        }
    }

    /// Names the stretches above `noise`, largest first, and each unit or band at its worst step only.
    fn report(&self, stretches: &[Stretch], x: &[f64], noise: f64) -> SolveError {
        const NAMED: usize = 5;
        let mut needed: Vec<&Stretch> =
            stretches.iter().filter(|stretch| x[stretch.column] > noise).collect();
        needed.sort_by(|a, b| x[b.column].total_cmp(&x[a.column]));
        let mut seen = std::collections::BTreeSet::new();
        needed.retain(|stretch| {
            seen.insert(match stretch.limit {
                Limit::Band { .. } => Limit::Band { step: 0 },
                Limit::StepRamp { unit, .. } => Limit::StepRamp { unit, step: 0 },
                other => other,
            })
        });
        let mut words: Vec<String> =
            needed.iter().take(NAMED).map(|s| self.describe(s, x[s.column])).collect();
        if needed.len() > NAMED {
            words.push(format!("and {} more", needed.len() - NAMED));
        }
        if words.is_empty() { LpError::Numerical.into() } else { SolveError::Infeasible(words.join("; ")) }
    }

    fn describe(&self, stretch: &Stretch, amount: f64) -> String {
        let by = megawatts(amount);
        match stretch.limit {
            Limit::Balance { island } => {
                let buses = self.network.islands[island].iter().map(|&bus| self.case.buses[bus].id);
                let place = match self.network.islands.len() {
                    1 => String::new(),
                    _ => format!(" in the island of buses {}", listed(&buses.collect::<Vec<_>>())),
                };
                match stretch.above {
                    true => format!("the least that the units can make is {by} more than the load{place}"),
                    false => format!("the most that the units can make is {by} short of the load{place}"),
                }
            }
            Limit::Requirement(reserve) => {
                let required = megawatts(reserve.required_mw(&self.case.reserves));
                format!("the {} is {by} short of its requirement of {required}", reserve.name())
            }
            Limit::Line { branch } => {
                format!("{} is {by} over its limit", self.subject(Table::Branches, branch))
            }
            Limit::StepRamp { unit, step } => format!(
                "{} must ramp {} {by} faster than it can at AGC step {}",
                self.subject(Table::Generators, self.unit_generator[unit]),
                if stretch.above { "up" } else { "down" },
                step + 1
            ),
            Limit::Band { step } => format!(
                "the frequency is {} Hz {} its band at AGC step {}",
                significant(amount * self.hz_per_omega()),
                if stretch.above { "above" } else { "below" },
                step + 1
            ),
            other => format!("{other:?} is missed by {by}"),
        }
    }

    /// "generator G2 (bus 4)".
    pub fn subject(&self, table: Table, row: usize) -> String {
        self.case.subject(table, row).unwrap_or_default()
    }
}

/// The LP at `point` that minimises the stretch of the rows that `price` gives a price for.
fn elastic(rows: &Recourse, point: &[f64], price: impl Fn(Limit) -> Option<f64>) -> (Lp, Vec<Stretch>) {
    let mut lp = rows.at(point).without_rows();
    lp.columns.iter_mut().for_each(|column| column.cost = 0.0);
    let mut stretches = Vec::new();
    for (row, (&limit, &(lo, hi))) in rows.limits.iter().zip(&rows.lp.sides).enumerate() {
        let mut terms = rows.lp.terms(row).to_vec();
        for (side, above) in [(lo, false), (hi, true)] {
            if let Some(price) = price(limit).filter(|_| side.is_finite()) {
                let column = lp.column(0.0, 1e9, price);
                lp.columns[column].implied[1] = true;
                terms.push((column, if above { -1.0 } else { 1.0 }));
                stretches.push(Stretch { limit, column, above });
            }
        }
        lp.row(terms, lo, hi);
    }
    (lp, stretches)
}

pub(super) fn megawatts(mw: f64) -> String {
    format!("{} MW", significant(mw))
}

/// Two decimals, or as many more as show two digits, without trailing zeros.
pub(crate) fn significant(value: f64) -> String {
    let decimals =
        (2..10).find(|&decimals| value.abs() * 10_f64.powi(decimals) >= 10.0).unwrap_or(10) as usize;
    format!("{value:.decimals$}").trim_end_matches('0').trim_end_matches('.').to_owned()
}
