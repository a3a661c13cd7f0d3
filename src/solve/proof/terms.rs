//! Worst cases, as rows and columns of an LP.

use crate::lp::{INF, Lp, Term};

/// Two columns whose sum is at least the absolute value of `terms`.
pub(super) fn magnitude(lp: &mut Lp, terms: impl IntoIterator<Item = Term>) -> [Term; 2] {
    let (over, under) = (lp.column(0.0, INF, 0.0), lp.column(0.0, INF, 0.0));
    lp.row(terms.into_iter().chain([(over, -1.0), (under, 1.0)]), 0.0, 0.0);
    [(over, 1.0), (under, 1.0)]
}

/// A column equal to the sum of `terms`, which are not negative.
pub(super) fn sum(lp: &mut Lp, terms: impl IntoIterator<Item = Term>) -> Term {
    let total = lp.column(0.0, INF, 0.0);
    lp.row(terms.into_iter().chain([(total, -1.0)]), 0.0, 0.0);
    (total, 1.0)
}

/// `lo ≤ terms ± margin ≤ hi`.
pub(super) fn add_with_margin(lp: &mut Lp, terms: &[Term], margin: &[Term], (lo, hi): (f64, f64)) {
    let signed = |sign: f64| {
        terms.iter().copied().chain(margin.iter().map(move |&(column, entry)| (column, sign * entry)))
    };
    if margin.is_empty() {
        lp.row(signed(0.0), lo, hi);
        return;
    }
    if lo > -INF {
        lp.row(signed(-1.0), lo, INF);
    }
    if hi < INF {
        lp.row(signed(1.0), -INF, hi);
    }
}
