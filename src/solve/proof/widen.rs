//! The largest box that given responses can serve. With the responses fixed, each row's worst case
//! is linear in the half-widths, so this is the LP of one realisation with margins added.

use std::ops::Range;

use super::check::{TOLERANCE, proved_box};
use super::policy::{Bundle, Policy, Swinger};
use crate::lp::{Accuracy, Deadline, INF, Interior, Lp, LpError, Term};
use crate::model::Model;
use crate::solve::master::TieBreak;
use crate::solve::reach::Reach;
use crate::solve::setting::Setting;

/// Swings below this are left to the check's tolerance.
const NEGLIGIBLE: f64 = 1e-10;

/// `None` if the LP's answer fails the check.
pub(crate) fn largest_box(
    setting: &Setting,
    policy: &Policy,
    deadline: Deadline,
) -> Result<Option<Reach>, LpError> {
    let bundles = bundles(setting, policy, deadline)?;
    let lp = with_margins(setting, &bundles);
    let found = Interior::new(&lp).solve(&lp, Accuracy { primal: TOLERANCE / 20.0, gap: 1e-6 }, deadline)?;
    let (centre, sizes) = found.x.split_at(setting.full.lp.columns.len());
    Ok(proved_box(setting, centre, &bundles, sizes))
}

fn bundles(setting: &Setting, policy: &Policy, deadline: Deadline) -> Result<Vec<Bundle>, LpError> {
    let (model, mut swinger) = (&setting.model, Swinger::new(setting));
    let mut bundles = Vec::new();
    for group in &policy.groups {
        let total: f64 = group.members.iter().map(|member| member.1).sum();
        if total > 1e-4 {
            bundles
                .push(swinger.buses(&group.response, group.members.iter().map(|&(j, mw)| (j, mw / total))));
        }
    }
    let ranges = model.step_range_mw();
    let widest =
        ranges.iter().fold(0.0, |widest: f64, &range| widest.max(range)).min(policy.step_radius.max(1e-3));
    for (rank, impulse) in policy.impulses.iter().enumerate() {
        // A second response is for the first step, and to fall back on.
        for block in if rank == 0 { blocks(model) } else { vec![0..1, 1..model.steps()] } {
            deadline.check()?;
            let steps = block.filter(|&step| impulse.suits(step) && ranges[step] > 0.0);
            bundles.push(swinger.steps(impulse, steps.map(|step| (step, (ranges[step] / widest).min(1.0)))));
        }
    }
    bundles.retain(|bundle| !bundle.swings.is_empty());
    Ok(bundles)
}

/// Runs of steps that share a half-width. The first steps start from rest and the last leave no
/// time for their effects, so those can be wider than the others.
fn blocks(model: &Model) -> Vec<Range<usize>> {
    let steps = model.steps();
    let mut edges: Vec<usize> = match steps {
        ..=24 => (0..=steps).collect(),
        _ => [0, 2, 3, 5, steps - 8, steps - 4, steps - 3, steps - 2, steps - 1, steps].into(),
    };
    if !model.is_even() {
        edges.extend((1..16).map(|part| part * steps / 16));
    }
    edges.sort_unstable();
    edges.dedup();
    edges.array_windows().map(|&[start, end]| start..end).collect()
}

/// The recourse's columns, for the centre, and then one column for each bundle.
fn with_margins(setting: &Setting, bundles: &[Bundle]) -> Lp {
    let (model, rows) = (&setting.model, &setting.full);
    let columns = rows.lp.columns.len();
    let mut lp = rows.lp.without_rows();
    lp.columns.iter_mut().for_each(|column| column.cost = 0.0);
    let mut margins = vec![Vec::new(); columns + rows.lp.rows()];
    for bundle in bundles {
        let size = lp.column(0.0, INF, 0.0);
        let swings = bundle.swings.iter().filter(|swing| swing.1 > NEGLIGIBLE);
        swings.for_each(|&(variable, swing)| margins[variable].push((size, swing)));
    }
    for (value, &column) in rows.values.iter().enumerate() {
        let radius = std::mem::take(&mut margins[column]);
        let worth = TieBreak::SEARCH.worth(model, value);
        radius.iter().for_each(|&(size, share)| lp.columns[size].cost -= 2.0 * worth * share);
        if radius.is_empty() {
            (lp.columns[column].lo, lp.columns[column].hi) = (0.0, 0.0);
            continue;
        }
        lp.columns[column].implied = [true; 2];
        for sign in [1.0, -1.0] {
            lp.row([(column, sign)].into_iter().chain(radius.iter().copied()), 0.0, model.range_mw[value]);
        }
    }
    for (column, margin) in margins[..columns].iter().enumerate().filter(|(_, margin)| !margin.is_empty()) {
        add_with_margin(&mut lp, &[(column, 1.0)], margin, rows.lp.columns[column].stated());
        lp.columns[column].implied = [true; 2];
    }
    for (row, margin) in margins[columns..].iter().enumerate() {
        let (lo, hi) = rows.lp.sides[row];
        // The responses meet the equalities by construction.
        if margin.is_empty() || lo == hi {
            lp.row(rows.lp.terms(row).iter().copied(), lo, hi);
        } else {
            add_with_margin(&mut lp, rows.lp.terms(row), margin, (lo, hi));
        }
    }
    TieBreak::SEARCH.even_out(model, &mut lp, |value| vec![(rows.values[value], 2.0)]);
    lp
}

/// `lo ≤ terms ± margin ≤ hi`, one row for each finite side.
pub(super) fn add_with_margin(lp: &mut Lp, terms: &[Term], margin: &[Term], (lo, hi): (f64, f64)) {
    let signed = |sign: f64| {
        terms.iter().copied().chain(margin.iter().map(move |&(column, entry)| (column, sign * entry)))
    };
    if lo > -INF {
        lp.row(signed(-1.0), lo, INF);
    }
    if hi < INF {
        lp.row(signed(1.0), -INF, hi);
    }
}
