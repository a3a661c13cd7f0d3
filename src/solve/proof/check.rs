//! The proof itself: no solver takes part.

use super::policy::Bundle;
use crate::lp::dot;
use crate::solve::reach::Reach;
use crate::solve::setting::Setting;

/// How far a row may be missed, in MW or in MW's worth of money: a thousandth of what "safe" allows.
pub(super) const TOLERANCE: f64 = 1e-6;

/// How far the worst realisation moves each column, and then each row, with the bundles at these sizes.
pub(super) fn margins<'a>(setting: &Setting, bundles: impl Iterator<Item = (&'a Bundle, f64)>) -> Vec<f64> {
    let mut margins = vec![0.0; setting.full.lp.columns.len() + setting.full.lp.rows()];
    for (bundle, size) in bundles {
        bundle.swings.iter().for_each(|&(variable, swing)| margins[variable] += size.max(0.0) * swing);
    }
    margins
}

/// The box that the rule covers, if the rule meets every limit throughout it. `centre` has a value
/// for each column.
pub(super) fn proved_box<'a>(
    setting: &Setting,
    centre: &[f64],
    bundles: impl Iterator<Item = (&'a Bundle, f64)>,
) -> Option<Reach> {
    let (lp, values, margins) = (&setting.full.lp, &setting.full.values, margins(setting, bundles));
    let columns = lp.columns.iter().zip(centre).map(|(column, &level)| (level, column.stated()));
    let rows = lp.sides.iter().enumerate().map(|(row, &sides)| (dot(lp.terms(row), centre), sides));
    let meets_limits = columns.chain(rows).zip(&margins).all(|((level, (lo, hi)), margin)| {
        level - margin >= lo - TOLERANCE && level + margin <= hi + TOLERANCE
    });
    let holds_nominal = values.iter().all(|&u| centre[u].abs() <= margins[u] + TOLERANCE);
    let ends = |value: usize| {
        values.get(value).map_or((0.0, 0.0), |&u| (margins[u] + centre[u], margins[u] - centre[u]))
    };
    (centre.len() == lp.columns.len() && meets_limits && holds_nominal)
        .then(|| Reach::from_fn(&setting.model, ends))
}
