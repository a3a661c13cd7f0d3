//! The gauge of a point: the largest multiple of it that can be served, and the face that stops it.
//! Unlike a feasibility check it yields a face even for a point that is served, to climb along.

use crate::lp::{Deadline, LpError, Outcome, Simplex};
use crate::model::{Model, Recourse};
use crate::solve::cut::Cut;
use crate::solve::reach::{Corner, Reach};

/// Faces farther out than this multiple are of no interest.
pub(super) const FARTHEST: f64 = 1.3;

#[derive(Clone, Debug)]
pub(crate) struct Probe {
    pub multiple: f64,
    pub face: Option<Cut>,
}

pub(crate) trait Gauge {
    /// `rows` are those that the gauge was made for.
    fn probe(
        &mut self,
        model: &Model,
        rows: &Recourse,
        point: &[f64],
        deadline: Deadline,
    ) -> Result<Probe, LpError>;

    /// By what fraction a move must promise to be worse, from a corner with this multiple.
    fn least_gain(&self, _multiple: f64) -> f64 {
        1e-4
    }

    /// Goes from `corner` to the one that its face points at, while that is worse and at most
    /// `moves` times.
    fn climb(
        &mut self,
        (model, rows): (&Model, &Recourse),
        reach: &Reach,
        mut corner: Corner,
        moves: usize,
        deadline: Deadline,
    ) -> Result<(Probe, Corner), LpError> {
        let mut worst = self.probe(model, rows, &reach.point(&corner), deadline)?;
        for _ in 0..moves {
            let Some(face) = &worst.face else { break };
            let (next, height) = (face.worst_corner(&corner), face.box_height(reach));
            let gain = height - face.height(&reach.point(&corner));
            if gain <= 1e-7 + self.least_gain(worst.multiple) * height {
                break;
            }
            let probe = self.probe(model, rows, &reach.point(&next), deadline)?;
            if probe.face.is_none() || probe.multiple > worst.multiple {
                break;
            }
            (worst, corner) = (probe, next);
        }
        Ok((worst, corner))
    }
}

/// Only right-hand sides change from point to point, so the simplex stays warm.
#[derive(Clone, Debug)]
pub(crate) struct WarmGauge {
    pub simplex: Simplex,
}

impl WarmGauge {
    pub fn new(rows: &Recourse) -> Self {
        let mut simplex = Simplex::new(rows.lp.clone());
        // Any costs will do for feasibility, and distinct ones keep the pivots from stalling.
        simplex.perturb(1e-5);
        Self { simplex }
    }
}

impl Gauge for WarmGauge {
    /// Newton's method from outside: each refusal's face gives the next multiple to try.
    fn probe(
        &mut self,
        model: &Model,
        rows: &Recourse,
        point: &[f64],
        deadline: Deadline,
    ) -> Result<Probe, LpError> {
        deadline.check()?;
        let mut probe = Probe { multiple: FARTHEST, face: None };
        for _ in 0..30 {
            for (&column, mw) in rows.values.iter().zip(point) {
                self.simplex.set_bounds(column, probe.multiple * mw, probe.multiple * mw);
            }
            let Outcome::Infeasible(ray) = self.simplex.solve(deadline)? else { break };
            let Some(face) = Cut::new(model, rows, &ray) else { break };
            let multiple = face.limit / face.height(point) * (1.0 - 1e-8);
            if !(0.0..probe.multiple).contains(&multiple) {
                break;
            }
            probe = Probe { multiple, face: Some(face) };
        }
        Ok(probe)
    }
}
