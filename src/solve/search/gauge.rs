//! The gauge of a point: the largest multiple of it that can be served, and the face that stops it.
//! Unlike a feasibility check it yields a face even for a point that is served, to climb along.

use std::collections::VecDeque;

use crate::lp::{Bookmark, Deadline, LpError, Outcome, Simplex};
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
    /// `rows` are those that the gauge was made for, and `point` is at or near `corner`.
    fn probe(
        &mut self,
        model: &Model,
        rows: &Recourse,
        corner: &[bool],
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
        let mut worst = self.probe(model, rows, &corner, &reach.point(&corner), deadline)?;
        for _ in 0..moves {
            let Some(face) = &worst.face else { break };
            let (next, height) = (face.worst_corner(&corner), face.box_height(reach));
            let gain = height - face.height(&reach.point(&corner));
            if gain <= 1e-7 + self.least_gain(worst.multiple) * height {
                break;
            }
            let probe = self.probe(model, rows, &next, &reach.point(&next), deadline)?;
            if probe.face.is_none() || probe.multiple > worst.multiple {
                break;
            }
            (worst, corner) = (probe, next);
        }
        Ok((worst, corner))
    }
}

/// Only right-hand sides change from point to point, so the simplex stays warm. Corners are far
/// apart and the box changes little, so each corner keeps a basis of its own.
#[derive(Clone, Debug)]
pub(crate) struct WarmGauge {
    pub simplex: Simplex,
    /// The latest first.
    visits: VecDeque<Visit>,
}

#[derive(Clone, Debug)]
struct Visit {
    corner: Corner,
    bookmark: Bookmark,
    probe: Probe,
}

impl WarmGauge {
    pub fn new(rows: &Recourse) -> Self {
        let mut simplex = Simplex::new(rows.lp.clone());
        // Any costs will do for feasibility, and distinct ones keep the pivots from stalling.
        simplex.perturb(1e-5);
        Self { simplex, visits: VecDeque::new() }
    }

    /// Takes up the basis of the nearest corner seen, and returns that visit's result if it is this one.
    fn revisit(&mut self, corner: &[bool]) -> Option<Probe> {
        let distance = |visit: &Visit| visit.corner.iter().zip(corner).filter(|(a, b)| a != b).count();
        let (nearest, distance) = self.visits.iter().map(distance).enumerate().min_by_key(|visit| visit.1)?;
        if distance > 0 {
            self.simplex.go_to(self.visits[nearest].bookmark.clone());
            return None;
        }
        let visit = self.visits.remove(nearest)?;
        self.simplex.go_to(visit.bookmark);
        Some(visit.probe)
    }

    fn remember(&mut self, corner: &[bool], probe: &Probe) {
        const MOST_BYTES: usize = 60_000_000;
        let bookmark = self.simplex.bookmark();
        self.visits.truncate((MOST_BYTES / bookmark.bytes()).min(300));
        self.visits.push_front(Visit { corner: corner.to_vec(), bookmark, probe: probe.clone() });
    }
}

impl Gauge for WarmGauge {
    /// Newton's method from outside: each refusal's face gives the next multiple to try.
    fn probe(
        &mut self,
        model: &Model,
        rows: &Recourse,
        corner: &[bool],
        point: &[f64],
        deadline: Deadline,
    ) -> Result<Probe, LpError> {
        deadline.check()?;
        let within = |face: &Cut| face.limit / face.height(point) * (1.0 - 1e-8);
        let mut probe = Probe { multiple: FARTHEST, face: None };
        if let Some(face) = self.revisit(&corner[..rows.values.len()]).and_then(|probe| probe.face)
            && (0.0..FARTHEST).contains(&within(&face))
        {
            probe = Probe { multiple: within(&face), face: Some(face) };
        }
        let mut trial = probe.multiple;
        for _ in 0..30 {
            for (&column, mw) in rows.values.iter().zip(point) {
                self.simplex.set_bounds(column, trial * mw, trial * mw);
            }
            let Outcome::Infeasible(ray) = self.simplex.solve(deadline)? else { break };
            let face = Cut::new(model, rows, &ray).filter(|face| (0.0..trial).contains(&within(face)));
            let Some(face) = face else { break };
            let (multiple, progress) = (within(&face), trial - within(&face));
            probe = Probe { multiple, face: Some(face) };
            // Once progress is slow, only whether the point itself is served is worth settling.
            if progress < 0.03 * (1.0 - multiple) {
                break;
            }
            trial = if progress < 0.03 { multiple.min(1.0) } else { multiple };
        }
        self.remember(&corner[..rows.values.len()], &probe);
        Ok(probe)
    }
}
