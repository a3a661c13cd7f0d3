//! The paper's separation problem (8), on microlp.
//!
//! The check (4) is taken as the MW from a corner to the nearest servable point. Its dual is the
//! largest `π·corner - limit` over all cuts with `|π| ≤ 1`. One binary a value picks the corner:
//! with `π = π⁺ - π⁻`, `π⁺ ≤ z` and `π⁻ ≤ 1 - z`, the product is `up·π⁺ + down·π⁻`.

use crate::lp::{Deadline, INF, Lp, LpError, Term, minimise_with_binaries};
use crate::model::Recourse;
use crate::solve::reach::{Corner, Reach};

/// The corner farthest from the servable set, and its distance in MW.
pub(crate) fn worst_corner(
    rows: &Recourse,
    reach: &Reach,
    deadline: Deadline,
) -> Result<(Corner, f64), LpError> {
    let mut dual = Lp::default();
    // One equation for each column of the recourse.
    let mut equations: Vec<Vec<Term>> = vec![Vec::new(); rows.lp.columns.len()];
    let mut price_sides = |dual: &mut Lp, (lo, hi): (f64, f64), terms: &[Term]| {
        let sides = if lo == hi { &[(lo, -INF, INF)][..] } else { &[(lo, 0.0, INF), (hi, -INF, 0.0)] };
        for &(side, least, most) in sides.iter().filter(|side| side.0.is_finite()) {
            let multiplier = dual.column(least, most, -side);
            terms.iter().for_each(|&(column, entry)| equations[column].push((multiplier, entry)));
        }
    };
    for (row, &sides) in rows.lp.sides.iter().enumerate() {
        price_sides(&mut dual, sides, rows.lp.terms(row));
    }
    for (index, column) in
        rows.lp.columns.iter().enumerate().filter(|(index, _)| !rows.values.contains(index))
    {
        price_sides(&mut dual, column.stated(), &[(index, 1.0)]);
    }
    let (mut binaries, mut leans) = (Vec::new(), Vec::new());
    for (value, &column) in rows.values.iter().enumerate() {
        let (rise, fall) =
            (dual.column(0.0, 1.0, -reach.up[value]), dual.column(0.0, 1.0, -reach.down[value]));
        equations[column].extend([(rise, 1.0), (fall, -1.0)]);
        leans.push((rise, fall));
        if reach.up[value] + reach.down[value] > 0.0 {
            let z = dual.column(0.0, 1.0, 0.0);
            dual.row([(rise, 1.0), (z, -1.0)], -INF, 0.0);
            dual.row([(fall, 1.0), (z, 1.0)], -INF, 1.0);
            binaries.push(z);
        }
    }
    for equation in equations {
        dual.row(equation, 0.0, 0.0);
    }
    let x = minimise_with_binaries(&dual, &binaries, deadline)?;
    let mut corner: Corner = leans.into_iter().map(|(rise, fall)| x[rise] >= x[fall]).collect();
    corner.resize(reach.up.len(), true);
    Ok((corner, -dual.objective(&x)))
}
