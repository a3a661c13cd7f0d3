//! Polynomial costs as segments.
//!
//! A chord of width w lies at most f''·w²/8 above the curve f. Those gaps, summed over the units,
//! bound how far the least cost with segments can exceed the least cost with curves.

use super::defaults::rounded;
use crate::case::{Generator, limits};

/// The gap that is allowed, relative to the least cost.
pub(super) const TOLERANCE: f64 = 9e-5;

/// A unit's polynomial cost over the outputs that it can be asked for.
pub(super) struct Curve<'a> {
    /// The generator's position.
    pub unit: usize,
    terms: &'a [f64],
    low: f64,
    /// Where the fine segments end; one more reaches `high`.
    reach: f64,
    high: f64,
}

impl<'a> Curve<'a> {
    /// `demand_mw` is more than any one unit can be asked for.
    pub fn new(unit: usize, generator: &Generator, terms: &'a [f64], demand_mw: f64) -> Self {
        let low = generator.min_mw;
        let high = if generator.max_mw > low + 1e-3 { generator.max_mw } else { low + 1.0 };
        let reach = if low + 1.0 < demand_mw && demand_mw < 0.9 * high { demand_mw } else { high };
        Self { unit, terms, low, reach, high }
    }

    pub fn is_bent(&self) -> bool {
        self.terms.len() > 2
    }

    /// The most that `segments` equal chords lie above the curve, in $/h.
    pub fn gap(&self, segments: usize) -> f64 {
        let far = self.low.abs().max(self.reach.abs());
        let terms = self.terms.iter().zip(0..).skip(2);
        let bend: f64 =
            terms.map(|(term, k): (_, i32)| term.abs() * f64::from(k * (k - 1)) * far.powi(k - 2)).sum();
        bend * ((self.reach - self.low) / segments as f64).powi(2) / 8.0
    }

    /// The points of `segments` equal chords, with costs to `decimals` places.
    pub fn points(&self, segments: usize, decimals: i32) -> Vec<[f64; 2]> {
        let point =
            |mw: f64| [mw, rounded(self.terms.iter().rev().fold(0.0, |sum, term| sum * mw + term), decimals)];
        let width = (self.reach - self.low) / segments as f64;
        let mut outputs = vec![self.low];
        if self.is_bent() {
            outputs.extend((1..segments).map(|i| rounded(self.low + width * i as f64, 8)));
            outputs.push(self.reach);
        }
        outputs.push(self.high);
        outputs.dedup();
        outputs.into_iter().map(point).collect()
    }
}

/// The fewest segments in all whose gaps sum to at most `allowed`, within the limit on points.
///
/// A curve's gap is g/n², so the total of the n is least when each is in proportion to ∛g.
pub(super) fn share_out(curves: &[Curve], allowed: f64) -> Vec<usize> {
    let most = (limits::COST_POINTS - 2).min(limits::VALUES / 10 / curves.len().max(1));
    let weights: Vec<f64> = curves.iter().map(|curve| curve.gap(1).cbrt()).collect();
    let scale = (weights.iter().sum::<f64>() / allowed).sqrt();
    weights.iter().map(|weight| ((weight * scale).ceil() as usize).clamp(1, most)).collect()
}
