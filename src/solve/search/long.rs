//! The gauge over a long horizon, by the interior-point method.
//!
//! Only the disturbance is multiplied. The bus loads stay at their corner, which is on the edge of
//! what the dispatch can serve, and would otherwise hide every face of the AGC rows.

use super::gauge::{FARTHEST, Gauge, Probe, WarmGauge};
use crate::lp::{Accuracy, Deadline, Interior, Lp, LpError, Term, dot};
use crate::model::{Limit, Model, Recourse};
use crate::solve::cut::Cut;
use crate::solve::setting::Setting;

/// The LP needs an interior, and has none with the loads on the edge, as even the nominal ones are at
/// budget scale 1. So it takes this share of them, and its dispatch limits are looser by `ROOM` MW.
/// The face that it finds is still worked out on the true rows.
const INWARD: f64 = 0.999;
const ROOM: f64 = 1e-2;
/// Brings the multipliers near 1.
const OBJECTIVE_SCALE: f64 = 100.0;

#[derive(Clone, Debug)]
pub(super) struct LongGauge {
    lp: Lp,
    interior: Interior,
    /// The recourse row behind each row.
    sources: Vec<usize>,
    /// The rows that the disturbance drives: each with its terms by value, and its nominal part.
    driven: Vec<(usize, Vec<Term>, f64)>,
    multiple: usize,
}

impl LongGauge {
    /// Leaves out the rows that `keep` refuses; the faces of a relaxation are still cuts.
    pub fn new(model: &Model, rows: &Recourse, keep: impl Fn(usize) -> bool) -> Self {
        let mut lp = rows.lp.without_rows();
        lp.columns.iter_mut().for_each(|column| column.cost = 0.0);
        let mut step_value = vec![None; lp.columns.len()];
        for (value, &column) in rows.values.iter().enumerate().skip(model.buses()) {
            step_value[column] = Some(value);
            (lp.columns[column].lo, lp.columns[column].hi) = (0.0, 0.0);
        }
        let multiple = lp.column(-0.1, FARTHEST, -OBJECTIVE_SCALE);
        let sources: Vec<usize> = (0..rows.lp.rows()).filter(|&row| keep(row)).collect();
        let mut driven = Vec::new();
        for &source in &sources {
            let ((lo, hi), all) = (rows.lp.sides[source], rows.lp.terms(source));
            let own = all.iter().copied().filter(|term| step_value[term.0].is_none());
            let terms: Vec<Term> =
                all.iter().filter_map(|&(column, entry)| Some((step_value[column]?, entry))).collect();
            if terms.is_empty() {
                let is_eased =
                    matches!(rows.limits[source], Limit::Budget | Limit::Line { .. } | Limit::Requirement(_));
                let room = if is_eased { ROOM } else { 0.0 };
                lp.row(own, lo - room, hi + room);
            } else {
                // The nominal disturbance is multiplied too, so that at 0 the loop is at rest.
                driven.push((lp.row(own.chain([(multiple, 1.0)]), 0.0, 0.0), terms, -lo));
            }
        }
        Self { interior: Interior::new(&lp), lp, sources, driven, multiple }
    }

    pub fn rows(&self) -> usize {
        self.sources.len()
    }

    fn probe(
        &mut self,
        model: &Model,
        rows: &Recourse,
        point: &[f64],
        needs_face: bool,
        deadline: Deadline,
    ) -> Result<Probe, LpError> {
        for (&column, &mw) in rows.values.iter().zip(point).take(model.buses()) {
            (self.lp.columns[column].lo, self.lp.columns[column].hi) = (INWARD * mw, INWARD * mw);
        }
        for (row, terms, nominal) in &self.driven {
            self.lp
                .terms_mut(*row)
                .last_mut()
                .into_iter()
                .for_each(|term| term.1 = dot(terms, point) + nominal);
        }
        // A point that is clearly served needs only a rough face.
        let served = |x: &[f64], error: Accuracy| {
            !needs_face
                && error.primal < 1e-3
                && error.gap < 5e-2
                && x[self.multiple] > 1.0 + 20.0 * error.gap.min(5e-3)
        };
        let found =
            self.interior.solve_until(&self.lp, Accuracy { primal: 1e-4, gap: 1e-5 }, deadline, served)?;
        let mut multipliers = vec![0.0; rows.lp.rows()];
        // The method leaves a trace of a multiplier on every limit that does not bind.
        let trace = 1e-7 * found.duals.iter().fold(0.0, |most: f64, dual| most.max(dual.1.abs()));
        let counts = |&&(row, y): &&Term| match self.lp.sides[row] {
            (lo, hi) if lo == hi => true,
            _ => y.abs() > trace && self.lp.side(row, y).is_some(),
        };
        for &(row, y) in found.duals.iter().filter(counts) {
            multipliers[self.sources[row]] = y;
        }
        let face = Cut::new(model, rows, &settle_states(rows, multipliers));
        // An unfinished solve vouches for nothing.
        let multiple = if found.error.primal < 1e-3 { found.x[self.multiple] } else { 0.0 };
        Ok(Probe { multiple, face })
    }
}

/// The long gauge behind a check that the dispatch alone can serve the bus loads.
pub(super) struct Staged<'a> {
    pub dispatch: &'a mut WarmGauge,
    pub setting: &'a Setting,
    pub long: &'a mut LongGauge,
    /// Whether the face matters even if the point is served.
    pub needs_face: bool,
}

impl Gauge for Staged<'_> {
    /// These moves are dear, so a corner with much to spare is left alone.
    fn least_gain(&self, multiple: f64) -> f64 {
        (0.1 * (multiple - 1.0)).max(1e-4)
    }

    fn probe(
        &mut self,
        model: &Model,
        rows: &Recourse,
        corner: &[bool],
        point: &[f64],
        deadline: Deadline,
    ) -> Result<Probe, LpError> {
        let probe = self.dispatch.probe(model, &self.setting.dispatch, corner, point, deadline)?;
        if probe.face.as_ref().is_some_and(|face| face.height(point) > face.limit + 1e-6) {
            return Ok(probe);
        }
        self.long.probe(model, rows, point, self.needs_face, deadline)
    }
}

/// Runs the adjoint of (1j) and (1k) backwards, so that the states drop out of the cut exactly.
/// Their bounds are wide, and would otherwise magnify the solver's error.
fn settle_states(rows: &Recourse, mut multipliers: Vec<f64>) -> Vec<Term> {
    let sparse =
        |dense: &[f64]| dense.iter().copied().enumerate().filter(|term| term.1 != 0.0).collect::<Vec<_>>();
    let (mut g, _) = rows.lp.combine(&sparse(&multipliers));
    for stage in rows.stages.iter().rev() {
        for (row, state) in (stage.first_row..).zip(stage.states()) {
            let correction = -g[state];
            multipliers[row] += correction;
            rows.lp.terms(row).iter().for_each(|&(column, entry)| g[column] += correction * entry);
        }
    }
    sparse(&multipliers)
}
