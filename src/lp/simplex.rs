//! A dual simplex that stays warm when rows are added and bounds move.
//!
//! Every column is boxed, so any basis can be made dual feasible and there is no first phase. Only
//! the active rows enter the basis matrix, and a row is not even tracked until it is first broken:
//! the work follows the number of binding limits, not the size of the LP.
//!
//! Variables are numbered with the columns first and then the rows' activities.

use super::inverse::Inverse;
use super::problem::{Lp, Term, axpy, dot};
use super::ratio::{self, Candidate};
use super::{Deadline, LpError};

/// A bound may be broken by this much.
const TOLERANCE: f64 = 2e-8;
const SMALLEST_PIVOT: f64 = 1e-9;

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Outcome {
    Optimal,
    /// Row multipliers whose sum cannot be met within the columns' bounds.
    Infeasible(Vec<Term>),
}

/// A saved basis, to come back to when the bounds are again near what they were.
#[derive(Clone, Debug)]
pub(crate) struct Bookmark {
    at_upper: Vec<bool>,
    basic: Vec<usize>,
    active: Vec<usize>,
    inverse: Inverse,
    age: usize,
}

impl Bookmark {
    pub fn bytes(&self) -> usize {
        8 * (self.basic.len() + 5).pow(2) + self.at_upper.len()
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Simplex {
    lp: Lp,
    /// The costs, slightly shifted if the method has stalled.
    cost: Vec<f64>,
    value: Vec<f64>,
    reduced: Vec<f64>,
    at_upper: Vec<bool>,
    /// Devex weights: how easily each basic variable has moved in this solve.
    weight: Vec<f64>,
    /// A basic column's place in `basic`, or an active row's in `active`.
    place: Vec<Option<usize>>,
    basic: Vec<usize>,
    active: Vec<usize>,
    inverse: Inverse,
    /// The rows whose activity is tracked, and their entries by column.
    awake: Vec<usize>,
    is_awake: Vec<bool>,
    entries: Vec<Vec<Term>>,
    /// Pivots since the inverse was last computed afresh.
    age: usize,
    pivots: usize,
    work: f64,
}

impl Simplex {
    pub fn new(lp: Lp) -> Self {
        let (columns, variables) = (lp.columns.len(), lp.columns.len() + lp.rows());
        Self {
            cost: lp.columns.iter().map(|column| column.cost).collect(),
            value: vec![0.0; variables],
            reduced: vec![0.0; variables],
            at_upper: vec![false; variables],
            weight: Vec::new(),
            place: vec![None; variables],
            basic: Vec::new(),
            active: Vec::new(),
            inverse: Inverse::default(),
            awake: Vec::new(),
            is_awake: vec![false; lp.rows()],
            entries: vec![Vec::new(); columns],
            age: 0,
            pivots: 0,
            work: 0.0,
            lp,
        }
    }

    pub fn lp(&self) -> &Lp {
        &self.lp
    }

    pub fn x(&self) -> &[f64] {
        &self.value[..self.cost.len()]
    }

    /// The multipliers of the active rows.
    pub fn duals(&self) -> Vec<Term> {
        self.active.iter().map(|&row| (row, self.reduced[self.cost.len() + row])).collect()
    }

    /// Whether `row` has been broken at some point.
    pub fn has_met(&self, row: usize) -> bool {
        self.is_awake[row]
    }

    /// A rough count of the operations so far: a measure of effort that is the same on every machine.
    pub fn work(&self) -> f64 {
        self.work
    }

    /// Adds a column with no cost, for rows yet to come.
    pub fn add_column(&mut self, lo: f64, hi: f64) -> usize {
        let column = self.lp.column(lo, hi, 0.0);
        self.cost.push(0.0);
        self.entries.push(Vec::new());
        self.value.insert(column, lo);
        self.reduced.insert(column, 0.0);
        self.at_upper.insert(column, false);
        self.place.insert(column, None);
        column
    }

    pub fn add_row(&mut self, terms: impl IntoIterator<Item = Term>, lo: f64, hi: f64) -> usize {
        self.value.push(0.0);
        self.reduced.push(0.0);
        self.at_upper.push(false);
        self.place.push(None);
        self.is_awake.push(false);
        self.lp.row(terms, lo, hi)
    }

    pub fn set_bounds(&mut self, column: usize, lo: f64, hi: f64) {
        (self.lp.columns[column].lo, self.lp.columns[column].hi) = (lo, hi);
    }

    /// Moves a row's sides; those that were finite must stay so.
    pub fn set_sides(&mut self, row: usize, lo: f64, hi: f64) {
        self.lp.sides[row] = (lo, hi);
    }

    pub fn bookmark(&self) -> Bookmark {
        let Self { at_upper, basic, active, inverse, .. } = self;
        Bookmark {
            at_upper: at_upper.clone(),
            basic: basic.clone(),
            active: active.clone(),
            inverse: inverse.clone(),
            age: self.age,
        }
    }

    /// Goes back to a basis saved since rows were last added or shed.
    pub fn go_to(&mut self, bookmark: Bookmark) {
        Bookmark {
            at_upper: self.at_upper,
            basic: self.basic,
            active: self.active,
            inverse: self.inverse,
            age: self.age,
        } = bookmark;
        self.place.fill(None);
        self.number_places();
    }

    /// Stops tracking the inactive rows, if they have come to outnumber the active ones by far.
    pub fn shed_rows(&mut self) {
        if self.awake.len() > 2 * self.active.len() + 40 {
            self.entries.iter_mut().for_each(Vec::clear);
            self.awake.drain(..).for_each(|row| self.is_awake[row] = false);
            self.active.clone().into_iter().for_each(|row| self.wake(row));
        }
    }

    /// Shifts the costs by about `size`, which breaks ties between pivots.
    pub fn perturb(&mut self, size: f64) {
        const GOLDEN: f64 = 0.618_033_988_749_895;
        for column in (0..self.cost.len()).filter(|&column| self.place[column].is_none()) {
            let noise = size * (1.0 + ((column + self.pivots) as f64 * GOLDEN).fract());
            let shift = if self.at_upper[column] { -noise } else { noise };
            self.cost[column] += shift;
            self.reduced[column] += shift;
        }
    }

    pub fn solve(&mut self, deadline: Deadline) -> Result<Outcome, LpError> {
        let patience = 2000 + 20 * (self.cost.len() + self.lp.rows());
        self.solve_within(patience, deadline)?.ok_or_else(|| {
            self.restart();
            LpError::Numerical
        })
    }

    /// `None` if it takes more than about this many pivots. The duals are feasible even then.
    pub fn solve_within(&mut self, patience: usize, deadline: Deadline) -> Result<Option<Outcome>, LpError> {
        let (mut stalled, mut nudge) = (0, 1e-10);
        self.refresh();
        self.weight.clear();
        self.weight.resize(self.value.len(), 1.0);
        let mut fresh = true;
        for round in 1..patience {
            if round % 32 == 0 {
                deadline.check()?;
            }
            if self.age > 150 + 2 * self.basic.len() {
                self.invert();
            }
            let Some((leaving, shortfall)) = self.most_broken() else {
                if !fresh {
                    self.refresh();
                    fresh = true;
                } else if !self.wake_broken_rows() {
                    return Ok(Some(Outcome::Optimal));
                }
                continue;
            };
            match self.pivot(leaving, shortfall) {
                Ok(dual_step) => stalled = if dual_step > 1e-13 { 0 } else { stalled + 1 },
                Err(ray) if fresh || shortfall.abs() > 1e-3 && self.refutes(&ray) => {
                    return Ok(Some(Outcome::Infeasible(ray)));
                }
                Err(_) => {
                    self.refresh();
                    fresh = true;
                    continue;
                }
            }
            fresh = false;
            if stalled > 50 + self.basic.len() {
                nudge = (nudge * 4.0_f64).min(1e-6);
                self.perturb(nudge);
                stalled = 0;
            }
        }
        Ok(None)
    }

    fn refutes(&self, ray: &[Term]) -> bool {
        let (g, least) = self.lp.combine(ray);
        self.lp.columns.iter().zip(g).map(|(column, g)| column.largest(g)).sum::<f64>() < least - TOLERANCE
    }

    fn bounds(&self, variable: usize) -> (f64, f64) {
        match self.lp.columns.get(variable) {
            Some(column) => (column.lo, column.hi),
            None => self.lp.sides[variable - self.cost.len()],
        }
    }

    /// How far `variable` must move to reach its range.
    fn shortfall(&self, variable: usize) -> f64 {
        let ((lo, hi), value) = (self.bounds(variable), self.value[variable]);
        (lo - value).max(0.0) + (hi - value).min(0.0)
    }

    fn most_broken(&self) -> Option<(usize, f64)> {
        let rows = self.awake.iter().map(|row| self.cost.len() + row).filter(|&v| self.place[v].is_none());
        let (mut worst, mut most) = (None, 0.0);
        for variable in self.basic.iter().copied().chain(rows) {
            let shortfall = self.shortfall(variable);
            if shortfall.abs() > TOLERANCE.max(most * self.weight[variable]) {
                (worst, most) = (Some((variable, shortfall)), shortfall.abs() / self.weight[variable]);
            }
        }
        worst
    }

    fn wake(&mut self, row: usize) {
        self.is_awake[row] = true;
        self.awake.push(row);
        for &(column, value) in self.lp.terms(row) {
            self.entries[column].push((row, value));
        }
    }

    /// Starts tracking the worst of the sleeping rows that are broken; false if there is none.
    fn wake_broken_rows(&mut self) -> bool {
        let mut broken = Vec::new();
        for row in (0..self.lp.rows()).filter(|&row| !self.is_awake[row]) {
            let variable = self.cost.len() + row;
            self.value[variable] = dot(self.lp.terms(row), &self.value);
            if self.shortfall(variable).abs() > TOLERANCE {
                broken.push((row, self.shortfall(variable).abs()));
            }
        }
        broken.sort_by(|a, b| b.1.total_cmp(&a.1));
        broken.truncate(20 + self.active.len() / 2);
        broken.iter().for_each(|&(row, _)| self.wake(row));
        !broken.is_empty()
    }

    fn restart(&mut self) {
        self.place.fill(None);
        self.basic.clear();
        self.active.clear();
        self.inverse = Inverse::default();
    }

    fn invert(&mut self) {
        let dense = |&row: &usize| {
            let mut dense = vec![0.0; self.basic.len()];
            self.basic_terms(row).for_each(|(p, value)| dense[p] = value);
            dense
        };
        match Inverse::of(self.active.iter().map(dense).collect()) {
            Some(inverse) => self.inverse = inverse,
            None => self.restart(),
        }
        self.age = 0;
        self.refresh();
    }

    fn basic_terms(&self, row: usize) -> impl Iterator<Item = Term> {
        self.lp.terms(row).iter().filter_map(|&(column, value)| Some((self.place[column]?, value)))
    }

    /// Recomputes all values and reduced costs from the basis.
    fn refresh(&mut self) {
        let columns = self.cost.len();
        self.work += (4 * (self.awake.len() + 10) * columns) as f64;
        let duals = self.inverse.combine(self.basic.iter().map(|&column| self.cost[column]).enumerate());
        self.reduced[..columns].copy_from_slice(&self.cost);
        for (&row, &dual) in self.active.iter().zip(&duals) {
            self.reduced[columns + row] = dual;
            self.lp.terms(row).iter().for_each(|&(column, value)| self.reduced[column] -= dual * value);
        }
        for variable in self.nonbasic().collect::<Vec<_>>() {
            let ((lo, hi), reduced) = (self.bounds(variable), self.reduced[variable]);
            if reduced.abs() > 1e-9 && (hi - lo).is_finite() {
                self.at_upper[variable] = reduced < 0.0;
            }
            self.value[variable] = if self.at_upper[variable] { hi } else { lo };
        }
        // Each pass refines the last, which keeps an ageing inverse usable.
        for pass in 0.. {
            let miss = |&row: &usize| self.value[columns + row] - dot(self.lp.terms(row), &self.value);
            let misses: Vec<f64> = self.active.iter().map(miss).collect();
            if misses.iter().all(|miss| miss.abs() < 1e-10) {
                break;
            }
            if pass == 3 {
                if misses.iter().all(|miss| miss.abs() < TOLERANCE) {
                    break;
                }
                if self.age == 0 {
                    self.restart();
                }
                return self.invert();
            }
            for (&column, step) in self.basic.iter().zip(self.inverse.times(&misses)) {
                self.value[column] += step;
            }
        }
        for &row in self.awake.iter().filter(|&row| self.place[columns + row].is_none()) {
            self.value[columns + row] = dot(self.lp.terms(row), &self.value);
        }
    }

    fn nonbasic(&self) -> impl Iterator<Item = usize> {
        let columns = (0..self.cost.len()).filter(|&column| self.place[column].is_none());
        columns.chain(self.active.iter().map(|row| self.cost.len() + row))
    }

    /// Moves `leaving` by `shortfall` onto its bound. Returns the dual step, or the proof that it
    /// cannot get there.
    fn pivot(&mut self, leaving: usize, shortfall: f64) -> Result<f64, Vec<Term>> {
        let columns = self.cost.len();
        let (leaving_row, direction) = (leaving.checked_sub(columns), shortfall.signum());
        let across = match self.place[leaving] {
            Some(p) => self.inverse.row(p),
            None => self.inverse.combine(self.basic_terms(leaving - columns)),
        };
        // How the leaving variable follows each nonbasic one.
        let mut rates = vec![0.0; self.value.len()];
        for &(column, value) in leaving_row.map_or(&[][..], |row| self.lp.terms(row)) {
            rates[column] = value;
        }
        for (&row, &rate) in self.active.iter().zip(&across).filter(|(_, rate)| rate.abs() > 1e-14) {
            rates[columns + row] = rate;
            self.lp.terms(row).iter().for_each(|&(column, value)| rates[column] -= rate * value);
        }

        let candidate = |variable: usize| {
            let sign = if self.at_upper[variable] { -1.0 } else { 1.0 };
            let rate = direction * sign * rates[variable];
            let (lo, hi) = (rate > SMALLEST_PIVOT).then(|| self.bounds(variable))?;
            let price = (sign * self.reduced[variable]).max(0.0);
            (hi > lo).then_some(Candidate { variable, rate, price, room: hi - lo })
        };
        let mut candidates: Vec<Candidate> = self.nonbasic().filter_map(candidate).collect();
        let mut flips = Vec::new();
        let Some(entering) = ratio::choose(&mut candidates, shortfall.abs(), TOLERANCE, &mut flips) else {
            let active = self.active.iter().zip(&across).map(|(&row, rate)| (row, -direction * rate));
            let ray = active.filter(|term| term.1.abs() > 1e-14);
            return Err(ray.chain(leaving_row.map(|row| (row, direction))).collect());
        };

        let dual_step = entering.price / entering.rate;
        axpy(&mut self.reduced, -direction * dual_step, &rates);
        self.reduced[leaving] = direction * dual_step;

        let before = self.value.clone();
        let mut pushes = Vec::new();
        let mut left = shortfall;
        for variable in flips {
            let (lo, hi) = self.bounds(variable);
            self.at_upper[variable] ^= true;
            let step = if self.at_upper[variable] { hi - lo } else { lo - hi };
            left -= rates[variable] * step;
            self.shift(variable, step, |q, push| {
                pushes.resize(across.len(), 0.0);
                pushes[q] += push * step;
            });
        }
        let (entering, pivot) = (entering.variable, rates[entering.variable]);
        let mut push = Vec::new();
        self.shift(entering, left / pivot, |q, value| push.push((q, value)));
        let along = self.inverse.times_sparse(&push);
        let mut steps = if pushes.is_empty() { vec![0.0; along.len()] } else { self.inverse.times(&pushes) };
        axpy(&mut steps, left / pivot, &along);
        for (p, step) in steps.into_iter().enumerate().filter(|(_, step)| step.abs() > 1e-15) {
            self.shift(self.basic[p], step, |_, _| {});
        }

        let ease = self.weight[leaving] / shortfall.abs();
        for ((weight, now), before) in self.weight.iter_mut().zip(&self.value).zip(before) {
            *weight = weight.max((ease * (now - before).abs()).min(1e6));
        }

        self.at_upper[leaving] = direction < 0.0;
        let (lo, hi) = self.bounds(leaving);
        self.value[leaving] = if direction < 0.0 { hi } else { lo };
        self.inverse.exchange((self.place[leaving], &across), (self.place[entering], &along), pivot);
        self.swap_places(leaving, entering);
        self.age += 1;
        self.pivots += 1;
        self.work += ((self.basic.len() + 10) * (self.basic.len() + columns)) as f64;
        Ok(dual_step)
    }

    /// Moves one variable and the inactive rows that hold it. `push` is told, per unit of the move,
    /// what the basic columns must make up in each active row.
    fn shift(&mut self, variable: usize, step: f64, mut push: impl FnMut(usize, f64)) {
        self.value[variable] += step;
        let Some(entries) = self.entries.get(variable) else {
            return self.place[variable].into_iter().for_each(|q| push(q, 1.0));
        };
        for &(row, value) in entries {
            match self.place[self.cost.len() + row] {
                Some(q) => push(q, -value),
                None => self.value[self.cost.len() + row] += value * step,
            }
        }
    }

    /// Keeps the lists in the order that [`Inverse::exchange`] leaves the matrix in.
    fn swap_places(&mut self, leaving: usize, entering: usize) {
        let columns = self.cost.len();
        match (self.place[leaving].take(), self.place[entering].take()) {
            (Some(p), None) => self.basic[p] = entering,
            (None, Some(q)) => self.active[q] = leaving - columns,
            (None, None) => {
                self.basic.push(entering);
                self.active.push(leaving - columns);
            }
            (Some(p), Some(q)) => {
                self.basic.swap_remove(p);
                self.active.swap_remove(q);
            }
        }
        self.number_places();
    }

    fn number_places(&mut self) {
        for (place, (&column, &row)) in self.basic.iter().zip(&self.active).enumerate() {
            (self.place[column], self.place[self.cost.len() + row]) = (Some(place), Some(place));
        }
    }
}
