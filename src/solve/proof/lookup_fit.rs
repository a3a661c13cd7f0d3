//! The columns and rows that fit a lookup table. A pattern upside down takes the opposite changes,
//! so only half of them have columns.

use super::impulse::{Impulse, Move};
use super::lookup::{FORESIGHT, Lookup, PATTERNS, WINDOW, WINDOWS, sign};
use super::terms::magnitude;
use crate::lp::{INF, Lp, Term, dot};
use crate::model::{Model, Stage};

pub(super) struct LookupFit {
    windows: Vec<Stage>,
    /// The response to the step that has just left the window.
    pub leaving: Stage,
    /// For half of the patterns, f⁺ and f⁻.
    slacks: Vec<[Term; 2]>,
    /// The most that any pattern moves ω, each unit's ramp and each unit's reference.
    pub omega: Term,
    pub ramps: Vec<Term>,
    pub references: Vec<Term>,
    /// The most slack that any series of patterns needs in an average step.
    pub mean_slack: usize,
}

impl LookupFit {
    pub fn add(lp: &mut Lp, model: &Model, radius: usize) -> Self {
        let units = model.unit_generator.len();
        let mut stage = || {
            let stage = Stage::free(lp, units);
            stage.slacks().into_iter().for_each(|slack| lp.columns[slack].hi = 0.0);
            stage
        };
        let (windows, leaving) = ((0..WINDOWS / 2).map(|_| stage()).collect(), stage());
        let mut most = || (lp.column(0.0, INF, 0.0), 1.0);
        let (omega, mean_slack) = (most(), most().0);
        let [ramps, references] = [0; 2].map(|_| (0..units).map(|_| most()).collect());
        let mut fit = Self { windows, leaving, slacks: Vec::new(), omega, ramps, references, mean_slack };
        // Potentials on the windows bound the mean over any cycle of patterns.
        let potentials: Vec<usize> = (0..WINDOWS / 2).map(|_| lp.column(0.0, INF, 1e-6)).collect();
        let potential = |window: usize| potentials[half(window).0];
        for pattern in 0..PATTERNS / 2 {
            let slack = fit.add_pattern(lp, model, radius, pattern);
            let passage = [(potential(pattern >> 1), 1.0), (potential(pattern % WINDOWS), -1.0)];
            lp.row(slack.into_iter().chain(passage).chain([(mean_slack, -1.0)]), -INF, 0.0);
            fit.slacks.push(slack);
        }
        fit
    }

    /// The change to a stage's column `at` in the stage before a pattern, and in its own.
    fn before(&self, pattern: usize, at: usize, factor: f64) -> Term {
        let (window, sign) = half(pattern >> 1);
        (self.windows[window].first + at, sign * factor)
    }

    fn now(&self, pattern: usize, at: usize, factor: f64) -> [Term; 2] {
        let (window, turned) = half(pattern % WINDOWS);
        [
            (self.windows[window].first + at, turned * factor),
            (self.leaving.first + at, sign(pattern, WINDOW) * factor),
        ]
    }

    /// (1j)-(1l) and the worst cases for one pattern; returns its slacks.
    fn add_pattern(&self, lp: &mut Lp, model: &Model, radius: usize, pattern: usize) -> [Term; 2] {
        let (a, b, units) = (&model.dynamics.a, &model.dynamics.b, self.ramps.len());
        let references = || units + 1..2 * units + 1;
        let before = |at: usize, factor: f64| self.before(pattern, at, factor);
        let now = |at: usize, factor: f64| self.now(pattern, at, factor);
        for i in 0..=units {
            let carried = (0..=units).map(|j| before(j, -a[(i, j)]));
            let driven = references().enumerate().map(|(j, at)| before(at, -b[(i, j)]));
            let forced = (radius, -b[(i, units)] * sign(pattern, FORESIGHT));
            lp.row(carried.chain(driven).chain([forced]).chain(now(i, 1.0)), 0.0, 0.0);
        }
        let mut bound = |terms: Vec<Term>, most: Term| {
            for side in [1.0, -1.0] {
                lp.row(terms.iter().map(|&(column, entry)| (column, side * entry)).chain([most]), 0.0, INF);
            }
        };
        bound(now(units, 1.0).into(), self.omega);
        for (unit, at) in references().enumerate() {
            bound(now(at, 1.0).into(), self.references[unit]);
            bound(now(unit, 1.0).into_iter().chain([before(unit, -1.0)]).collect(), self.ramps[unit]);
        }
        let change = references().flat_map(|at| now(at, -1.0).into_iter().chain([before(at, 1.0)]));
        magnitude(lp, change.chain(now(units, model.case.agc.gain)))
    }

    /// The rule in a solution with this `radius`, given its `tail` of moves for the earlier steps.
    pub fn read(&self, model: &Model, x: &[f64], radius: f64, tail: Vec<Move>) -> Option<Lookup> {
        let units = self.ramps.len();
        let window = |window: usize| {
            (0..=2 * units).map(|at| dot(&[self.before(2 * window, at, 1.0 / radius)], x)).collect()
        };
        let slack = |pattern: usize| {
            let [over, under] = self.slacks[pattern.min(PATTERNS - 1 - pattern)];
            -sign(pattern, WINDOW) * (x[over.0] - x[under.0]) / radius
        };
        // What the table does on average for each bit is a linear response that ends as the rule does.
        let mean = |bit: usize, change: &dyn Fn(usize) -> f64| {
            (0..PATTERNS).map(|pattern| sign(pattern, bit) * change(pattern)).sum::<f64>() / PATTERNS as f64
        };
        let at_bit = |bit: usize| {
            let reference = |at: usize| mean(bit, &|pattern| dot(&self.now(pattern, at, 1.0 / radius), x));
            Move { references: (units + 1..=2 * units).map(reference).collect(), slack: mean(bit, &slack) }
        };
        let shares = Move::shares(&tail);
        let moves: Vec<Move> = (0..=WINDOW).map(at_bit).chain(tail).collect();
        Some(Lookup {
            windows: (0..WINDOWS).map(window).collect(),
            slacks: (0..PATTERNS).map(slack).collect(),
            impulse: Impulse::simulate(model, FORESIGHT, &moves, &shares)?,
        })
    }
}

/// The window with columns that stands for this one, and the sign to take them with.
fn half(window: usize) -> (usize, f64) {
    if window < WINDOWS / 2 { (window, 1.0) } else { (WINDOWS - 1 - window, -1.0) }
}
