//! Going from nominal as far towards a point as can be served.
//!
//! Asking whether the point itself is feasible gives an interior-point method nothing to hold on to
//! at the edge of the servable set. This LP always has an optimum, and its duals are a cut.

use crate::lp::{Accuracy, Deadline, Interior, LpError, Outcome, Simplex};
use crate::model::{Model, Recourse};
use crate::solve::cut::Cut;

pub(super) enum Approach {
    /// The solution of the rows.
    Reached(Vec<f64>),
    /// A cut that the point breaks.
    Stopped(Cut),
}

/// `rows` hold the budget. `thrift` is what their costs count against a MW of progress.
pub(super) fn approach(
    model: &Model,
    rows: &Recourse,
    point: &[f64],
    thrift: f64,
) -> Result<Approach, LpError> {
    let mut lp = rows.lp.clone();
    lp.columns.iter_mut().for_each(|column| column.cost *= thrift);
    for (&at, &mw) in rows.values.iter().zip(point) {
        let column = &mut lp.columns[at];
        (column.lo, column.hi, column.cost) = (mw.min(0.0), mw.max(0.0), -mw.signum());
    }
    let (x, duals, tolerance_mw) = if model.is_long() && !rows.stages.is_empty() {
        let found = Interior::new(&lp).solve(&lp, Accuracy { primal: 1e-8, gap: 1e-10 }, Deadline::NEVER)?;
        if found.error.primal > 1e-5 {
            return Err(LpError::Numerical);
        }
        (found.x, found.duals, 1e-2)
    } else {
        let mut simplex = Simplex::new(lp);
        if simplex.solve(Deadline::NEVER)? != Outcome::Optimal {
            return Err(LpError::Numerical);
        }
        (simplex.x().to_vec(), simplex.duals(), 1e-5)
    };
    if rows.values.iter().zip(point).map(|(&at, mw)| (mw - x[at]).abs()).sum::<f64>() <= tolerance_mw {
        return Ok(Approach::Reached(x));
    }
    let cut = Cut::new(model, rows, &duals).filter(|cut| cut.height(point) > cut.limit);
    cut.map(Approach::Stopped).ok_or(LpError::Numerical)
}
