//! The starts over the whole horizon, and which of them are due for another climb.

use super::reach::{Corner, Reach};
use crate::model::Model;

/// A start that stricter limits have served this many times over is not tried again.
const AMPLE: f64 = 1.1;
/// Before exact separation, a start gets only this many idle climbs in a row.
const PATIENCE: usize = 4;

/// A corner over buses and steps to climb from.
pub(super) struct Start {
    pub corner: Corner,
    /// The multiple of its steps that can be served, less what the box has changed by since.
    pub multiple: f64,
    /// Climbs in a row that gave no cut.
    pub idle: usize,
}

/// A start that was served with much to spare.
#[derive(Clone, Debug)]
pub(super) struct Spare {
    corner: Corner,
    /// The MW of all steps together, upward and downward, at which it would just be served.
    widths: [f64; 2],
}

pub(super) struct Agenda {
    /// `None` until they are drawn up.
    pub starts: Option<Vec<Start>>,
    /// Whether exact separation will catch what the starts miss.
    pub has_backstop: bool,
    /// From solves under stricter limits, and from this one.
    known_spares: Vec<Spare>,
    pub spares: Vec<Spare>,
}

impl Agenda {
    pub fn new(known_spares: Vec<Spare>, has_backstop: bool) -> Self {
        Self { starts: None, has_backstop, known_spares, spares: Vec::new() }
    }

    /// Takes out the first start that is not known to be served `enough` times.
    pub fn take_due(&mut self, enough: f64) -> Option<Start> {
        let is_due =
            |start: &Start| start.multiple < enough && !(self.has_backstop && start.idle >= PATIENCE);
        let due = self.starts.as_ref()?.iter().position(is_due)?;
        Some(self.starts.as_mut()?.remove(due))
    }

    /// The multiple that an earlier solve vouches for, if that is ample.
    pub fn vouched(&self, model: &Model, corner: &Corner, reach: &Reach) -> Option<f64> {
        let [up, down] = step_widths(model, reach).map(|mw| AMPLE * mw);
        let covers =
            |spare: &Spare| spare.corner == *corner && spare.widths[0] >= up && spare.widths[1] >= down;
        self.known_spares.iter().any(covers).then_some(AMPLE)
    }

    /// Notes for later solves that a climb from `corner` found `multiple` times `reach` served.
    pub fn note(&mut self, model: &Model, corner: &Corner, reach: &Reach, multiple: f64) {
        if multiple > AMPLE {
            self.spares.push(Spare {
                corner: corner.clone(),
                widths: step_widths(model, reach).map(|mw| multiple * mw),
            });
        }
    }

    /// Puts a start at the front or at the back, unless its corner is there already.
    pub fn put(&mut self, start: Start, is_urgent: bool) {
        let starts = self.starts.get_or_insert_default();
        if starts.iter().all(|other| other.corner != start.corner) {
            starts.insert(if is_urgent { 0 } else { starts.len() }, start);
        }
    }

    /// The box has moved from `old` to `new`, so every start is known less well.
    pub fn follow(&mut self, model: &Model, old: &Reach, new: &Reach) {
        let change = relative_change(model, old, new);
        self.starts.iter_mut().flatten().for_each(|start| start.multiple -= 2.0 * change + 1e-9);
    }
}

fn step_widths(model: &Model, reach: &Reach) -> [f64; 2] {
    [&reach.up, &reach.down].map(|mw| mw[model.buses()..].iter().sum())
}

/// The MW by which the dispatch's totals and the steps have moved, against the steps' width.
fn relative_change(model: &Model, old: &Reach, new: &Reach) -> f64 {
    let (mut moved, mut width) = (0.0, 1e-9);
    for (old, new) in [(&old.up, &new.up), (&old.down, &new.down)] {
        let changes = || old.iter().zip(new).map(|(old, new)| new - old);
        moved += changes().take(model.buses()).sum::<f64>().abs();
        moved += changes().skip(model.buses()).fold(0.0, |most: f64, change| most.max(change.abs()));
        width += new[model.buses()..].iter().fold(0.0, |most: f64, &mw| most.max(mw)) / 2.0;
    }
    moved / width
}
