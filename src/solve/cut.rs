//! Feasibility cuts (9).
//!
//! Any multipliers on the rows of one realisation sum to an inequality. Giving every column but the
//! values its most favourable bound leaves `normal·point ≤ limit`, which every servable point meets.
//! So a cut is valid by arithmetic, however rough the solver that proposed the multipliers, and the
//! same multipliers give a cut at any other scales.

use std::ops::Range;

use super::reach::{Corner, Reach};
use crate::lp::Term;
use crate::model::{Limit, Model, Recourse};

const ROUND_OFF: f64 = 1e-7;

/// A face of the servable set; the largest entry of `normal` is ±1.
#[derive(Clone, Debug)]
pub(crate) struct Cut {
    pub normal: Vec<f64>,
    pub limit: f64,
    /// The rows that it sums: positive on a lower side, negative on an upper.
    pub multipliers: Vec<(Limit, f64)>,
}

/// A cut's step terms as a limit on a box: `Σ up·reach.up + Σ down·reach.down + bus terms ≤ limit`.
pub(crate) struct StepFace {
    pub up: Vec<f64>,
    pub down: Vec<f64>,
    pub limit: f64,
}

impl Cut {
    /// `None` if the multipliers say nothing about the values.
    pub fn new(model: &Model, rows: &Recourse, multipliers: &[Term]) -> Option<Self> {
        let (mut g, least) = rows.lp.combine(multipliers);
        let mut normal = model.nominal_point();
        for (entry, &column) in normal.iter_mut().zip(&rows.values) {
            *entry = -std::mem::take(&mut g[column]);
        }
        let most: f64 = rows.lp.columns.iter().zip(g).map(|(column, g)| column.largest(g)).sum();
        let size = normal.iter().fold(0.0, |size: f64, entry| size.max(entry.abs()));
        let largest_multiplier = multipliers.iter().fold(0.0, |size: f64, term| size.max(term.1.abs()));
        // The nominal point is served, so a negative limit is round-off.
        let limit = (most - least) / size;
        if size <= 1e-9 * largest_multiplier || !limit.is_finite() {
            return None;
        }
        normal.iter_mut().for_each(|entry| *entry /= size);
        let used = multipliers.iter().filter(|&&(row, y)| rows.lp.side(row, y).is_some());
        let multipliers = used.map(|&(row, y)| (rows.limits[row], y / size)).collect();
        Some(Self { normal, limit: limit.max(0.0), multipliers })
    }

    /// The cut that the same multipliers give on other rows of the same case.
    pub fn on(&self, model: &Model, rows: &Recourse) -> Option<Self> {
        Self::new(model, rows, &self.multipliers_on(rows))
    }

    /// Its multipliers by the rows' numbers, less any on rows that are not there.
    pub fn multipliers_on(&self, rows: &Recourse) -> Vec<Term> {
        self.multipliers.iter().filter_map(|&(limit, y)| Some((rows.row_of(limit)?, y))).collect()
    }

    pub fn height(&self, point: &[f64]) -> f64 {
        self.normal.iter().zip(point).map(|(entry, mw)| entry * mw).sum()
    }

    /// The left side of (9): the height of the box's worst corner.
    pub fn box_height(&self, reach: &Reach) -> f64 {
        self.part_height(reach, 0..self.normal.len())
    }

    fn part_height(&self, reach: &Reach, values: Range<usize>) -> f64 {
        values.map(|j| (self.normal[j] * reach.up[j]).max(-self.normal[j] * reach.down[j])).sum()
    }

    /// Whether it cuts off a corner of the box.
    pub fn breaks(&self, reach: &Reach) -> bool {
        self.box_height(reach) > self.limit + ROUND_OFF
    }

    /// The largest share of the box's steps, at most 1, that it allows; negative if there is none.
    pub fn step_share(&self, model: &Model, reach: &Reach) -> f64 {
        let room = self.limit + ROUND_OFF - self.part_height(reach, 0..model.buses());
        let height = self.part_height(reach, model.buses()..self.normal.len());
        if room >= height { 1.0 } else { room / height.max(ROUND_OFF) }
    }

    /// The corner that the face points at; values that it ignores stay as in `from`.
    pub fn worst_corner(&self, from: &[bool]) -> Corner {
        from.iter()
            .zip(&self.normal)
            .map(|(&up, &entry)| if entry.abs() > 1e-7 { entry > 0.0 } else { up })
            .collect()
    }

    pub fn has_steps(&self, model: &Model) -> bool {
        self.normal[model.buses()..].iter().any(|entry| entry.abs() > 1e-9)
    }

    /// A mean of this cut moved earlier in time: `shares` has each number of steps with its weight.
    ///
    /// The loop starts at rest, so if a disturbance can be served, then so can the same one after a
    /// quiet spell. A cut on the whole disturbance therefore also holds with its leading terms dropped.
    pub fn moved_earlier(&self, model: &Model, shares: &[Term]) -> StepFace {
        let normal = &self.normal[model.buses()..];
        let (mut up, mut down) = (vec![0.0; normal.len()], vec![0.0; normal.len()]);
        for &(shift, share) in shares {
            for ((up, down), entry) in up.iter_mut().zip(&mut down).zip(&normal[shift..]) {
                *up += share * entry.max(0.0);
                *down += share * (-entry).max(0.0);
            }
        }
        let nominal = model.nominal_mw.iter().enumerate();
        let freed: f64 = nominal.map(|(t, mw)| (normal[t] - (up[t] - down[t])) * mw).sum();
        StepFace { up, down, limit: (self.limit + freed).max(0.0) }
    }
}
