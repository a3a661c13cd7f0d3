//! A rule for falling loads only, which starts from the cheapest nominal dispatch itself.
//!
//! With no money to spare, that dispatch is the only one that serves the nominal point, and a
//! response may not press even slightly on a limit that binds there. On a large grid the fit is not
//! that exact, so each bus's response is mended on the nominal basis.

use super::impulse_fit::Impulses;
use super::policy::{Group, Policy};
use crate::lp::{Accuracy, Deadline, INF, Interior, Lp, LpError, Outcome, Simplex, Term, dot};
use crate::solve::setting::Setting;

/// An effect per MW, or a distance from a limit, that is round-off.
const NOTHING: f64 = 1e-11;
const NO_ROOM_MW: f64 = 1e-4;

impl Policy {
    pub(super) fn anchored(&self, setting: &Setting, deadline: Deadline) -> Result<Self, LpError> {
        let (model, rows) = (&*setting.model, &setting.dispatch);
        let mut simplex = Simplex::new(rows.at(&model.nominal_point()));
        if simplex.solve(deadline)? != Outcome::Optimal {
            return Err(LpError::Numerical);
        }
        let mut falls = Vec::new();
        for group in &self.groups {
            deadline.check()?;
            for &(value, _) in &group.members {
                let mut moves = vec![0.0; rows.lp.columns.len()];
                group.response.iter().for_each(|&(column, share)| moves[column] -= share);
                moves[rows.values[value]] = -1.0;
                simplex.keep_inside(&mut moves);
                falls.push((value, moves));
            }
        }
        let mut centre = simplex.x().to_vec();
        let depths = depths(setting, &centre, &falls, deadline)?;
        let mut groups = Vec::new();
        for ((value, moves), depth) in falls.into_iter().zip(depths).filter(|fall| fall.1 > 0.0) {
            centre.iter_mut().zip(&moves).for_each(|(x, step)| *x += step * depth / 2.0);
            let units = moves.into_iter().map(|step| -step).enumerate().skip(model.buses());
            groups.push(Group {
                members: vec![(value, depth / 2.0)],
                response: units.filter(|term| term.1 != 0.0).collect(),
            });
        }
        Ok(Self { groups, impulses: Impulses::within(setting, &centre, deadline)?, centre, is_lean: false })
    }
}

/// How far each load can fall by its moves, whichever of the others fall too.
fn depths(
    setting: &Setting,
    nominal: &[f64],
    falls: &[(usize, Vec<f64>)],
    deadline: Deadline,
) -> Result<Vec<f64>, LpError> {
    let (rows, mut lp) = (&setting.dispatch.lp, Lp::default());
    falls.iter().for_each(|fall| _ = lp.column(0.0, setting.model.range_mw[fall.0], -1.0));
    let mut limit = |terms: &[Term], (lo, hi): (f64, f64)| {
        let (level, effects) =
            (dot(terms, nominal), falls.iter().map(|fall| dot(terms, &fall.1)).collect::<Vec<_>>());
        for (room, sign) in [(hi - level, 1.0), (level - lo, -1.0)] {
            let pushes: Vec<Term> = effects
                .iter()
                .map(|effect| sign * effect)
                .enumerate()
                .filter(|push| push.1 > NOTHING)
                .collect();
            if room < NO_ROOM_MW {
                pushes.iter().for_each(|push| lp.columns[push.0].hi = 0.0);
            } else if pushes.iter().map(|push| push.1 * lp.columns[push.0].hi).sum::<f64>() > room {
                lp.row(pushes, -INF, room);
            }
        }
    };
    for (column, bounds) in rows.columns.iter().enumerate().skip(setting.model.buses()) {
        limit(&[(column, 1.0)], bounds.stated());
    }
    (0..rows.rows()).for_each(|row| limit(rows.terms(row), rows.sides[row]));
    let found = Interior::new(&lp).solve(&lp, Accuracy { primal: 1e-6, gap: 1e-3 }, deadline)?.x;
    // Every term is positive, so scaling down makes up for the solver's error.
    let x: Vec<f64> = found.iter().zip(&lp.columns).map(|(x, column)| x.clamp(0.0, column.hi)).collect();
    let share = (0..lp.rows()).map(|row| lp.sides[row].1 / dot(lp.terms(row), &x)).fold(1.0, f64::min);
    Ok(x.into_iter().map(|x| share * x).collect())
}
