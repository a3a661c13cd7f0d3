//! The cheapest way to serve one realisation, budget aside.

use super::{Model, Recourse, SolveError};
use crate::case::Scales;
use crate::lp::{Accuracy, Deadline, Interior, Outcome, Simplex};

/// A solution of `rows`. They have no AGC stages if the loop stays at rest.
#[derive(Clone, Debug)]
pub(crate) struct Served {
    pub rows: Recourse,
    pub x: Vec<f64>,
    /// $/h, with reserves and penalties.
    pub cost: f64,
    /// No solution costs less than this.
    pub least_cost: f64,
}

impl Model {
    /// Serves a point within the deviations at least cost, or says which limits stand in the way.
    pub fn serve(&self, scales: Scales, point: &[f64]) -> Result<Served, SolveError> {
        self.serve_from(Recourse::dispatch(self, scales)?, scales, point)
    }

    /// The same, given the dispatch rows at these scales.
    pub fn serve_from(
        &self,
        mut rows: Recourse,
        scales: Scales,
        point: &[f64],
    ) -> Result<Served, SolveError> {
        let (mut x, mut gap) =
            by_simplex(&rows, point)?.ok_or_else(|| self.dispatch_shortfall(&rows, point))?;
        if self.nominal_mw.iter().zip(&point[self.buses()..]).any(|(nominal, away)| nominal + away != 0.0) {
            rows = rows.with_agc(self, scales);
            let found = if self.is_long() { by_interior(&rows, point)? } else { by_simplex(&rows, point)? };
            (x, gap) = found.ok_or_else(|| self.agc_shortfall(&rows, point))?;
        }
        let cost = rows.cost(self, &x);
        Ok(Served { cost, least_cost: cost - gap * self.money, rows, x })
    }

    pub fn nominal_point(&self) -> Vec<f64> {
        vec![0.0; self.range_mw.len()]
    }
}

/// A solution, and how far its objective may be above the least.
type Found = Option<(Vec<f64>, f64)>;

fn by_simplex(rows: &Recourse, point: &[f64]) -> Result<Found, SolveError> {
    let mut simplex = Simplex::new(rows.at(point));
    Ok((simplex.solve(Deadline::NEVER)? == Outcome::Optimal).then(|| (simplex.x().to_vec(), 0.0)))
}

/// `None` only means that no solution was found; the shortfall then tells whether there is none.
fn by_interior(rows: &Recourse, point: &[f64]) -> Result<Found, SolveError> {
    let lp = rows.at(point);
    let found = Interior::new(&lp).solve(&lp, Accuracy { primal: 1e-9, gap: 1e-10 }, Deadline::NEVER)?;
    let gap = found.error.gap * (1.0 + lp.objective(&found.x).abs());
    Ok((found.error.primal < 1e-6 && found.error.gap < 1e-5).then_some((found.x, 10.0 * gap)))
}
