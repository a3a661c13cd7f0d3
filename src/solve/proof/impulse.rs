//! The AGC loop's response to one MW of disturbance in one step.

use crate::lp::Term;
use crate::model::{Model, Recourse};

/// The changes to the columns of successive stages, which satisfy (1j)-(1l).
#[derive(Clone, Debug)]
pub(super) struct Impulse {
    foresight: usize,
    changes: Vec<f64>,
}

/// What a fitted response does at one lag.
pub(super) struct Move {
    pub references: Vec<f64>,
    pub slack: f64,
}

impl Move {
    /// How much use `moves` make of each unit.
    pub fn shares(moves: &[Self]) -> Vec<f64> {
        let units = moves.first().map_or(0, |planned| planned.references.len());
        (0..units).map(|unit| moves.iter().map(|planned| planned.references[unit].abs()).sum()).collect()
    }
}

impl Impulse {
    /// Whether there are steps enough before `step` for its foresight.
    pub fn suits(&self, step: usize) -> bool {
        step >= self.foresight
    }

    /// The response to `step`, by column.
    pub fn at(&self, rows: &Recourse, step: usize) -> impl Iterator<Item = Term> {
        (rows.stages[step - self.foresight].first..rows.lp.columns.len()).zip(self.changes.iter().copied())
    }

    /// The changes to one stage after another.
    pub fn stages(&self, units: usize) -> impl Iterator<Item = &[f64]> {
        self.changes.chunks(2 * units + 3)
    }

    /// The loop left to itself, with the signal split by `shares`.
    pub fn natural(model: &Model, shares: &[f64]) -> Option<Self> {
        Self::simulate(model, 0, &[], shares)
    }

    /// The response for the very first step, which cannot be foreseen. It makes the same changes as
    /// `moves` from one lag to the next, so it ramps alike, and slowly takes up the move that it missed.
    pub fn opening(model: &Model, moves: &[Move], shares: &[f64]) -> Option<Self> {
        const FADING: f64 = 0.85;
        let (missed, later) = moves.split_first()?;
        let without = |(planned, lag): (&Move, i32)| {
            let references = planned.references.iter().zip(&missed.references);
            Move { references: references.map(|(r, m)| r - m * FADING.powi(lag)).collect(), ..*planned }
        };
        Self::simulate(model, 0, &later.iter().zip(0..).map(without).collect::<Vec<_>>(), shares)
    }

    /// Follows `moves` as closely as (1l) allows, then splits the signal by `shares`; with no shares
    /// the slacks take it. `None` if the loop runs away.
    pub fn simulate(model: &Model, foresight: usize, moves: &[Move], shares: &[f64]) -> Option<Self> {
        let (a, b, units) = (&model.dynamics.a, &model.dynamics.b, shares.len());
        let total: f64 = shares.iter().sum();
        let (mut state, mut inputs) = (vec![0.0; units + 1], vec![0.0; units + 1]);
        let mut changes = Vec::new();
        for lag in 0..model.steps() {
            inputs[units] = f64::from(lag == foresight);
            state = (0..=units)
                .map(|i| (0..=units).map(|j| a[(i, j)] * state[j] + b[(i, j)] * inputs[j]).sum())
                .collect();
            let references = &mut inputs[..units];
            let asked = references.iter().sum::<f64>() + model.case.agc.gain * state[units];
            let planned = moves.get(lag).filter(|_| total > 0.0);
            references
                .iter_mut()
                .enumerate()
                .for_each(|(i, r)| *r = planned.map_or(0.0, |m| m.references[i]));
            let slack = if total > 0.0 { planned.map_or(0.0, |planned| planned.slack) } else { asked };
            let rest = asked - slack - references.iter().sum::<f64>();
            references
                .iter_mut()
                .zip(shares)
                .for_each(|(r, share)| *r += rest * share / total.max(f64::MIN_POSITIVE));
            let first = changes.len();
            changes.extend(state.iter().chain(&*references).chain(&[slack / 2.0, -slack / 2.0]));
            let size: f64 = changes[first..].iter().map(|change: &f64| change.abs()).sum();
            if size.is_nan() || size > 1e6 {
                return None;
            }
            if size < 1e-12 && lag >= moves.len().max(foresight) {
                break;
            }
        }
        Some(Self { foresight, changes })
    }

    /// The lags after which all but a sliver of it is over.
    pub fn length(&self, units: usize) -> usize {
        let sizes: Vec<f64> = self.stages(units).map(|stage| stage.iter().map(|c| c.abs()).sum()).collect();
        let whole: f64 = sizes.iter().sum();
        let so_far = sizes.iter().scan(0.0, |so_far, size| Some(std::mem::replace(so_far, *so_far + size)));
        so_far.take_while(|&so_far| so_far < 0.998 * whole).count()
    }
}
