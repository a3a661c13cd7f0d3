//! The largest box that given responses can serve. With the responses fixed, each row's worst case
//! is linear in the half-widths, so this is the LP of one realisation with margins added.

use std::ops::Range;

use super::check::{TOLERANCE, margins, proved_box};
use super::impulse_fit::Impulses;
use super::policy::{Bundle, Policy, Swinger};
use super::terms::add_with_margin;
use crate::lp::{Accuracy, Deadline, INF, Interior, Lp, LpError, Term};
use crate::model::Model;
use crate::solve::master::{Steps, TieBreak};
use crate::solve::reach::Reach;
use crate::solve::setting::Setting;

/// Swings below this are left to the check's tolerance.
const NEGLIGIBLE: f64 = 1e-10;
/// In MW's worth.
const LITTLE_MONEY: f64 = 1e-2;

/// The best box that passes the check, if any does.
pub(crate) fn largest_box(
    setting: &Setting,
    policy: &Policy,
    deadline: Deadline,
) -> Result<Option<Reach>, LpError> {
    // Widening a broken rule needs room to move the centre, and that takes money.
    let has_money = setting.budget - setting.nominal.cost > LITTLE_MONEY * setting.model.money;
    let is_whole = || policy.is_whole(setting, &policy.bus_bundles(&mut Swinger::new(setting)));
    let is_worth_trying = has_money || !setting.model.is_wide() || is_whole();
    if is_worth_trying
        && let Some(reach) = LpError::Numerical.recover(widen(setting, policy, deadline), None)?
    {
        return Ok(Some(reach));
    }
    widen(setting, &policy.anchored(setting, deadline)?, deadline)
}

fn widen(setting: &Setting, policy: &Policy, deadline: Deadline) -> Result<Option<Reach>, LpError> {
    let mut swinger = Swinger::new(setting);
    let buses = policy.bus_bundles(&mut swinger);
    let mut steps = step_bundles(&setting.model, policy, &mut swinger, deadline)?;
    // The centre needs a step or two to get from rest to where the table has room both ways.
    steps.extend(
        policy.impulses.lookup.iter().flat_map(|lookup| [2, 3, 5].map(|first| lookup.bundle(setting, first))),
    );
    // On a long, even horizon the fit has already split the reserves and the money as well as can be. On
    // another that is worth doing again, unless the grid is wide: the LP is then much harder.
    let keeps = if setting.model.is_even() && setting.model.is_long() || setting.model.is_wide() {
        [true, false]
    } else {
        [false, true]
    };
    let is_whole = policy.is_whole(setting, &buses);
    for keep_dispatch in keeps.into_iter().filter(|&keep| is_whole || !keep) {
        let (kept, open) = match keep_dispatch {
            true => (buses.as_slice(), steps.iter().collect::<Vec<_>>()),
            false => (&[][..], buses.iter().chain(&steps).collect()),
        };
        let widening = Widening::new(setting, if keep_dispatch { &policy.centre } else { &[] }, kept, &open);
        let wanted = Accuracy { primal: TOLERANCE / 5.0, gap: 2e-5 };
        let found = Interior::new(&widening.lp).solve(&widening.lp, wanted, deadline)?;
        let centre = [widening.held, &found.x[..widening.first_size]].concat();
        let sizes = open.into_iter().zip(found.x[widening.first_size..].iter().copied());
        let bundles = kept.iter().map(|bundle| (bundle, 1.0)).chain(sizes);
        if let Some(reach) = proved_box(setting, &centre, bundles) {
            return Ok(Some(reach));
        }
    }
    Ok(None)
}

fn step_bundles(
    model: &Model,
    policy: &Policy,
    swinger: &mut Swinger,
    deadline: Deadline,
) -> Result<Vec<Bundle>, LpError> {
    let (ranges, steps, Impulses { fitted, opening, natural, radius, .. }) =
        (model.step_range_mw(), model.steps(), &policy.impulses);
    let (widest, blocks) = (model.widest_step_mw().min(radius.max(1e-3)), blocks(model));
    let ends = [0..1, 1..steps];
    let uses = (fitted.iter().map(|impulse| (impulse, &blocks[..])))
        .chain(opening.iter().map(|impulse| (impulse, &ends[..1])))
        .chain(
            natural.iter().map(|impulse| (impulse, if fitted.is_none() { &blocks[..] } else { &ends[..] })),
        );
    let mut bundles = Vec::new();
    for (impulse, blocks) in uses {
        for block in blocks {
            deadline.check()?;
            let steps = block.clone().filter(|&step| impulse.suits(step) && ranges[step] > 0.0);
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
    let mut edges: Vec<usize> = match Steps::are_few(steps) {
        true => (0..=steps).collect(),
        false => [0, 2, 3, 5, steps - 8, steps - 4, steps - 3, steps - 2, steps - 1, steps].into(),
    };
    if !model.is_even() {
        edges.extend((1..16).map(|part| part * steps / 16));
    }
    edges.sort_unstable();
    edges.dedup();
    edges.array_windows().map(|&[start, end]| start..end).collect()
}

/// The recourse's columns after the held ones, for the centre, and then a size for each open bundle.
struct Widening<'a> {
    lp: Lp,
    /// The values of the recourse's first columns.
    held: &'a [f64],
    first_size: usize,
}

impl<'a> Widening<'a> {
    fn new(setting: &Setting, held: &'a [f64], kept: &[Bundle], open: &[&Bundle]) -> Self {
        let (model, rows) = (&setting.model, &setting.full);
        let mut lp = Lp::default();
        lp.columns.extend(rows.lp.columns[held.len()..].iter().map(|column| column.with_cost(0.0)));
        let mut this = Self { first_size: lp.columns.len(), lp, held };
        let taken = margins(setting, kept.iter().map(|bundle| (bundle, 1.0)));
        let mut margins = vec![Vec::new(); taken.len()];
        for bundle in open {
            let size = this.lp.column(0.0, INF, 0.0);
            let swings = bundle.swings.iter().filter(|swing| swing.1 > NEGLIGIBLE);
            swings.for_each(|&(variable, swing)| margins[variable].push((size, swing)));
        }
        let own = |value: usize| rows.values.get(value)?.checked_sub(held.len());
        for (value, centre) in (0..rows.values.len()).filter_map(|value| Some((value, own(value)?))) {
            this.add_value(model, value, centre, &std::mem::take(&mut margins[rows.values[value]]));
        }
        let columns = rows.lp.columns.len();
        for column in (held.len()..columns).filter(|&column| !margins[column].is_empty()) {
            this.add_row(&[(column, 1.0)], rows.lp.columns[column].stated(), 0.0, &margins[column]);
            this.lp.columns[column - held.len()].implied = [true; 2];
        }
        for (row, &sides) in rows.lp.sides.iter().enumerate() {
            this.add_row(rows.lp.terms(row), sides, taken[columns + row], &margins[columns + row]);
        }
        TieBreak::SEARCH
            .even_out(model, &mut this.lp, |value| own(value).map(|u| (u, 2.0)).into_iter().collect());
        this
    }

    /// Counts a value's width in the objective, and keeps its ends within its range.
    fn add_value(&mut self, model: &Model, value: usize, centre: usize, radius: &[Term]) {
        let worth = TieBreak::SEARCH.worth(model, value);
        radius.iter().for_each(|&(size, share)| self.lp.columns[size].cost -= 2.0 * worth * share);
        if radius.is_empty() {
            (self.lp.columns[centre].lo, self.lp.columns[centre].hi) = (0.0, 0.0);
            return;
        }
        self.lp.columns[centre].implied = [true; 2];
        for sign in [1.0, -1.0] {
            self.lp.row(
                [(centre, sign)].into_iter().chain(radius.iter().copied()),
                0.0,
                model.range_mw[value],
            );
        }
    }

    /// A row of the recourse, less what the held columns and the kept bundles have `taken`.
    fn add_row(&mut self, terms: &[Term], (lo, hi): (f64, f64), taken: f64, margin: &[Term]) {
        let (held, own) = terms.split_at(terms.partition_point(|term| term.0 < self.held.len()));
        let own: Vec<Term> = own.iter().map(|&(column, entry)| (column - self.held.len(), entry)).collect();
        let level = crate::lp::dot(held, self.held);
        if own.is_empty() && margin.is_empty() {
            return;
        }
        if lo == hi {
            // The responses meet the equalities by construction.
            self.lp.row(own, lo - level, hi - level);
            return;
        }
        // Part of the check's tolerance gives the LP an interior where the fit left none.
        let room = TOLERANCE / 2.0 - taken;
        add_with_margin(&mut self.lp, &own, margin, (lo - level - room, hi - level + room));
    }
}
