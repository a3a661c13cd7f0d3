//! The master problem (3): the largest box that the cuts allow, and the upper bound that follows.

use std::sync::Arc;

use super::cut::Cut;
use super::moves::Moves;
use super::reach::{Reach, as_tf};
use crate::lp::{Deadline, INF, Lp, LpError, Outcome, Simplex, Term};
use crate::model::Model;

/// Dropping a term only weakens a cut.
const NEGLIGIBLE: f64 = 1e-10;

/// The tie-break, as small changes to the objective: dispatch before AGC flexibility, then AGC split
/// evenly between up and down, then dispatch likewise. The number is the most that the first costs
/// in relative TF.
#[derive(Clone, Copy, Debug)]
pub(crate) struct TieBreak(f64);

impl TieBreak {
    pub const NONE: Self = Self(0.0);
    pub const EXACT: Self = Self(2e-6);
    pub const SEARCH: Self = Self(1e-2);

    /// What one MW of a value counts. Steps with no weight still count for a little.
    pub fn worth(self, model: &Model, value: usize) -> f64 {
        let weight = model.weight(value);
        if value < model.buses() { weight } else { (weight * (1.0 - self.0)).max(self.0 * 1e-2) }
    }

    /// What one MW between upward and downward AGC flexibility costs, against one MW of either.
    pub fn unevenness(self) -> f64 {
        0.3 * self.0
    }

    /// Charges for the gap between up and down; `lean` gives a value's `up - down` in `lp`.
    pub fn even_out(self, model: &Model, lp: &mut Lp, lean: impl Fn(usize) -> Vec<Term>) {
        for (values, share) in [(model.buses()..model.range_mw.len(), 1.0), (0..model.buses(), 0.03)] {
            let range: f64 = model.range_mw[values.clone()].iter().sum();
            if range > 0.0 && self.0 > 0.0 {
                let (worth, count) = (self.worth(model, values.start), values.len() as f64);
                let [over, under] = [0; 2]
                    .map(|_| lp.column(0.0, 2.0 * range / count, self.unevenness() * share * worth * count));
                let mean = values.flat_map(&lean).map(|(column, factor)| (column, factor / count));
                lp.row(mean.chain([(over, -1.0), (under, 1.0)]), 0.0, 0.0);
            }
        }
    }
}

/// Whether the AGC steps each have their own λ.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Steps {
    Free,
    /// One pair for all. Its optimum is a good box on a long horizon, but no upper bound.
    Tied,
}

impl Steps {
    /// Beyond a couple of dozen steps a search cannot keep up with a λ for each.
    pub fn are_few(steps: usize) -> bool {
        steps <= 24
    }

    pub fn to_search(model: &Model) -> Self {
        if model.is_long() && !Self::are_few(model.steps()) { Self::Tied } else { Self::Free }
    }
}

/// A row that comes from a cut.
#[derive(Clone, Debug)]
pub(super) struct Face {
    pub cut: Arc<Cut>,
    pub moves: Moves,
}

#[derive(Clone, Debug)]
pub(crate) struct Master {
    simplex: Simplex,
    /// Each value's upward column, with the downward one after it, and its MW for one unit of them.
    columns: Vec<Term>,
    faces: Vec<Option<Face>>,
    /// Whether cuts moved in time say more than the cuts themselves.
    moves_cuts: bool,
}

impl Master {
    pub fn new(model: &Model, steps: Steps, tie_break: TieBreak) -> Self {
        let (mut lp, mut columns) = (Lp::default(), Vec::<Term>::new());
        let widest = model.widest_step_mw();
        for (value, &range) in model.range_mw.iter().enumerate() {
            let tied = steps == Steps::Tied && value >= model.buses() && widest > 0.0;
            let (most, factor) = if tied { (widest, range / widest) } else { (range, 1.0) };
            if !tied || value == model.buses() {
                lp.column(0.0, most, 0.0);
                lp.column(0.0, most, 0.0);
            }
            let up = lp.columns.len() - 2;
            lp.columns[up..]
                .iter_mut()
                .for_each(|column| column.cost -= factor * tie_break.worth(model, value));
            columns.push((up, factor));
        }
        tie_break.even_out(model, &mut lp, |j| vec![columns[j], (columns[j].0 + 1, -columns[j].1)]);
        if steps != Steps::to_search(model) || model.is_wide() {
            // Hundreds of values at one price would tie in every pivot, and the simplex would stall.
            let mut random = fastrand::Rng::with_seed(1);
            lp.columns.iter_mut().for_each(|column| column.cost *= 1.0 + 1e-4 * random.f64());
        }
        let faces = vec![None; lp.rows()];
        Self {
            simplex: Simplex::new(lp),
            columns,
            faces,
            moves_cuts: steps == Steps::Free || !model.is_even(),
        }
    }

    /// Adds (9).
    pub fn add(&mut self, model: &Model, cut: &Arc<Cut>) {
        let is_moved = self.moves_cuts && cut.has_steps(model);
        self.add_copies(model, cut, if is_moved { Moves::fine(model.steps()) } else { vec![Moves::none()] });
    }

    /// Adds (9) once for each of `copies`.
    pub(super) fn add_copies(&mut self, model: &Model, cut: &Arc<Cut>, copies: Vec<Moves>) {
        let entries = cut.normal[..model.buses()].iter().enumerate();
        let mut bus_terms: Vec<Term> = entries.flat_map(|(j, &entry)| self.terms(j, entry, -entry)).collect();
        if copies.len() > 1 && bus_terms.len() > 1 {
            // The copies share their bus terms, so one column stands for them.
            let most =
                bus_terms.iter().map(|&(column, entry)| entry * self.simplex.lp().columns[column].hi).sum();
            let shared = self.simplex.add_column(0.0, most);
            self.add_row(bus_terms.into_iter().chain([(shared, -1.0)]), 0.0, None);
            bus_terms = vec![(shared, 1.0)];
        }
        for moves in copies {
            let face = cut.moved_earlier(model, moves.shares());
            let steps =
                (0..model.steps()).flat_map(|t| self.terms(model.buses() + t, face.up[t], face.down[t]));
            let terms: Vec<Term> = bus_terms.iter().copied().chain(steps).collect();
            self.add_row(terms, face.limit, Some(Face { cut: cut.clone(), moves }));
        }
    }

    fn terms(&self, value: usize, up: f64, down: f64) -> impl Iterator<Item = Term> + use<> {
        let (column, factor) = self.columns[value];
        [(column, up * factor), (column + 1, down * factor)].into_iter().filter(|term| term.1 > NEGLIGIBLE)
    }

    fn add_row(&mut self, terms: impl IntoIterator<Item = Term>, limit: f64, face: Option<Face>) {
        self.simplex.add_row(terms, -INF, limit);
        self.faces.push(face);
    }

    pub fn solve(&mut self, model: &Model, deadline: Deadline) -> Result<Reach, LpError> {
        self.simplex.shed_rows();
        // The zero box meets every cut, so anything but an optimum is a breakdown.
        if self.simplex.solve(deadline)? != Outcome::Optimal {
            return Err(LpError::Numerical);
        }
        Ok(self.reach(model))
    }

    /// The box at which the simplex stands.
    pub fn reach(&self, model: &Model) -> Reach {
        let x = self.simplex.x();
        Reach::from_fn(model, |value| {
            let (column, factor) = self.columns[value];
            (factor * x[column], factor * x[column + 1])
        })
    }

    /// The rows that bind, each with what one more unit of its limit adds to (1a).
    pub(super) fn priced_faces(&self) -> impl Iterator<Item = (&Face, f64)> {
        let duals = self.simplex.duals().into_iter().filter(|dual| dual.1 < 0.0);
        duals.filter_map(|(row, dual)| Some((self.faces[row].as_ref()?, -dual)))
    }

    /// The cuts that bind, each with what one more unit of its limit adds to (1a). A cut is listed
    /// once for each of its binding copies.
    pub fn binding(&self) -> impl Iterator<Item = (&Arc<Cut>, f64)> {
        self.priced_faces().map(|(face, price)| (&face.cut, price))
    }

    /// A TF that no box exceeds, with every step free. It is weak duality on the priced sum of the
    /// cuts, so it holds whatever the prices are, also under tied steps or a tie-break.
    pub fn upper_bound(&self, model: &Model) -> f64 {
        let (mut charged, mut size) = (Reach::zero(model), 0.0);
        for (Face { cut, moves }, price) in self.priced_faces() {
            let face = cut.moved_earlier(model, moves.shares());
            size += price * face.limit;
            let buses = cut.normal[..model.buses()].iter().map(|entry| (entry.max(0.0), (-entry).max(0.0)));
            for (j, (up, down)) in buses.chain(face.up.into_iter().zip(face.down)).enumerate() {
                charged.up[j] += price * up;
                charged.down[j] += price * down;
            }
        }
        for (j, range) in model.range_mw.iter().enumerate() {
            size += range
                * ((model.weight(j) - charged.up[j]).max(0.0) + (model.weight(j) - charged.down[j]).max(0.0));
        }
        as_tf(model, size).map_or(0.0, |tf| tf.min(1.0))
    }

    /// Works towards the optimum for at most so many pivots; [`Self::upper_bound`] holds regardless.
    pub fn improve(&mut self, pivots: usize, deadline: Deadline) -> Result<(), LpError> {
        self.simplex.shed_rows();
        self.simplex.solve_within(pivots, deadline).map(drop)
    }
}
