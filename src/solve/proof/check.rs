//! The proof itself: no solver takes part.

use super::policy::Bundle;
use crate::lp::dot;
use crate::solve::reach::Reach;
use crate::solve::setting::Setting;

/// How far a row may be missed, in MW or in MW's worth of money: a thousandth of what "safe" allows.
pub(super) const TOLERANCE: f64 = 1e-6;

/// The box that the rule covers, if the rule meets every limit throughout it. `centre` is a value
/// for each column, and `sizes` are the bundles' numbers.
pub(super) fn proved_box(
    setting: &Setting,
    centre: &[f64],
    bundles: &[Bundle],
    sizes: &[f64],
) -> Option<Reach> {
    let (lp, values) = (&setting.full.lp, &setting.full.values);
    let mut margins = vec![0.0; lp.columns.len() + lp.rows()];
    for (bundle, size) in bundles.iter().zip(sizes) {
        bundle.swings.iter().for_each(|&(variable, swing)| margins[variable] += size.max(0.0) * swing);
    }
    let columns = lp.columns.iter().zip(centre).map(|(column, &value)| (value, column.stated()));
    let rows = lp.sides.iter().enumerate().map(|(row, &sides)| (dot(lp.terms(row), centre), sides));
    let holds = |((value, (lo, hi)), margin): ((f64, (f64, f64)), &f64)| {
        value - margin >= lo - TOLERANCE && value + margin <= hi + TOLERANCE
    };
    // A box holds the nominal point.
    let holds_nominal = |&column: &usize| centre[column].abs() <= margins[column] + TOLERANCE;
    let ends = |value: usize| {
        values.get(value).map_or((0.0, 0.0), |&u| (margins[u] + centre[u], margins[u] - centre[u]))
    };
    (columns.chain(rows).zip(&margins).all(holds) && values.iter().all(holds_nominal))
        .then(|| Reach::from_fn(&setting.model, ends))
}
