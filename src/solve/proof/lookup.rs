//! An AGC rule that is not linear: the latest few steps are looked up in a table, by which end of its
//! range each is at, and only the earlier ones have a fixed response.
//!
//! It can pay a penalty just where a long run calls for one, which a linear rule cannot. It answers
//! the corners only, and that is enough, because the servable set is convex.

use super::impulse::Impulse;
use super::policy::Bundle;
use crate::lp::dot;
use crate::solve::setting::Setting;

/// The steps that a stage's states and references depend on through the table, and how many of them
/// are yet to come. A *window* has a bit for each, the newest lowest; a *pattern* also has one for
/// the step that has just left it.
pub(super) const WINDOW: usize = 6;
pub(super) const FORESIGHT: usize = 2;
pub(super) const WINDOWS: usize = 1 << WINDOW;
pub(super) const PATTERNS: usize = 2 * WINDOWS;

/// All of it is for one MW of half-width.
#[derive(Clone, Debug)]
pub(super) struct Lookup {
    /// For each window, the changes to the states and the references.
    pub windows: Vec<Vec<f64>>,
    /// For each pattern, f⁺ - f⁻.
    pub slacks: Vec<f64>,
    /// A step that has left the window has this response from then on.
    pub impulse: Impulse,
}

/// Whether the step at `bit` is at its upper end or its lower.
pub(super) fn sign(pattern: usize, bit: usize) -> f64 {
    if pattern >> bit & 1 == 1 { 1.0 } else { -1.0 }
}

impl Lookup {
    /// The rule for the steps from `first` on, multiplied through the model's rows stage by stage.
    pub fn bundle(&self, setting: &Setting, first: usize) -> Bundle {
        let (rows, model) = (&setting.full, &setting.model);
        let rest = vec![0.0; self.windows[0].len() + 2];
        let tail = self.impulse.stages(model.unit_generator.len()).skip(WINDOW);
        let tail: Vec<&[f64]> = tail.chain([&rest[..]]).collect();
        let mut swings = vec![0.0; rows.lp.columns.len() + rows.lp.rows()];
        let mut probe = Probe { setting, x: vec![0.0; rows.lp.columns.len()] };
        // The dearest way to each window so far, and what the earlier steps can cost on top.
        let (mut dearest, mut tail_cost) = (vec![0.0; WINDOWS], 0.0);
        for step in 0..model.steps() {
            let is_ours = |bit: &usize| (first + bit..model.steps() + bit).contains(&(step + FORESIGHT));
            let ours: usize = (0..=WINDOW).filter(is_ours).map(|bit| 1 << bit).sum();
            let mut next = vec![0.0_f64; WINDOWS];
            for pattern in 0..PATTERNS {
                let mw = if is_ours(&FORESIGHT) { sign(pattern, FORESIGHT) } else { 0.0 };
                let [before, now] = self.changes(pattern, ours, tail[0]);
                let cost =
                    probe.apply(step, [&before, &now], mw, |at, effect| swings[at] = effect.max(swings[at]));
                let window = &mut next[pattern % WINDOWS];
                *window = window.max(dearest[pattern >> 1] + cost);
            }
            dearest = next;
            let earlier = (step + FORESIGHT).saturating_sub(first + WINDOW);
            for &stages in tail.array_windows().take(earlier) {
                tail_cost += probe.apply(step, stages, 0.0, |at, effect| swings[at] += effect);
            }
        }
        // The budget is the last row.
        swings
            .last_mut()
            .into_iter()
            .for_each(|swing| *swing = dearest.iter().copied().fold(0.0, f64::max) + tail_cost);
        Bundle { swings: swings.into_iter().enumerate().filter(|swing| swing.1 > 0.0).collect() }
    }

    /// What a pattern changes in the stage before and in its own. A step that is not `ours` stays at
    /// its centre, so the changes are the mean of those for its two ends.
    fn changes(&self, pattern: usize, ours: usize, leaving: &[f64]) -> [Vec<f64>; 2] {
        let alike = (0..PATTERNS).filter(|other| (other ^ pattern) & ours == 0);
        let (share, width) = (1.0 / alike.clone().count() as f64, self.windows[0].len());
        let (mut before, mut now) = (vec![0.0; width + 2], vec![0.0; width + 2]);
        for other in alike {
            for at in 0..width {
                before[at] += share * self.windows[other >> 1][at];
                now[at] += share * (self.windows[other % WINDOWS][at] + sign(other, WINDOW) * leaving[at]);
            }
            now[width] += share * self.slacks[other];
        }
        [before, now]
    }
}

struct Probe<'a> {
    setting: &'a Setting,
    x: Vec<f64>,
}

impl Probe<'_> {
    /// Reports how far these changes move each column and row of one stage, and returns their penalty.
    fn apply(
        &mut self,
        step: usize,
        [before, now]: [&[f64]; 2],
        mw: f64,
        mut report: impl FnMut(usize, f64),
    ) -> f64 {
        let (rows, x) = (&self.setting.full, &mut self.x);
        let (stage, value) = (rows.stages[step], rows.values[self.setting.model.buses() + step]);
        if let Some(earlier) = step.checked_sub(1) {
            x[rows.stages[earlier].first..][..before.len()].copy_from_slice(before);
        }
        x[stage.first..][..now.len()].copy_from_slice(now);
        x[value] = mw;
        let [over, under] = stage.slacks();
        (stage.first..over).chain([value]).for_each(|column| report(column, x[column].abs()));
        let end = rows.stages.get(step + 1).map_or(rows.lp.rows() - 1, |next| next.first_row);
        (stage.first_row..end).for_each(|row| report(x.len() + row, dot(rows.lp.terms(row), x).abs()));
        // The slack goes wholly to f⁺ or to f⁻, so neither falls, and neither needs a margin.
        rows.lp.columns[over].cost * (x[over] - x[under]).abs()
    }
}
