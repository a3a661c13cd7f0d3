//! The corner search: quick, and no proof. It finds corners of a box that cannot be served.

mod gauge;
mod long;
mod starts;

use gauge::{Gauge, Probe, WarmGauge};
use long::{LongGauge, Staged};
use starts::{Strain, distinct};

use super::cut::Cut;
use super::reach::{Corner, Reach};
use super::setting::Setting;
use crate::lp::{Deadline, LpError};
use crate::model::Limit;

const RANDOM_STARTS: usize = 60;
/// Of more lines than this, the long LPs hold only those that the dispatch search has run into.
const FEW_LINES: usize = 20;

/// How hard to look.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Effort {
    Quick,
    Thorough,
}

/// Where a climb ended.
pub(super) struct Finding {
    pub corner: Corner,
    /// How many times that corner can be served; 0 if the LP failed.
    pub multiple: f64,
    pub face: Option<Cut>,
}

pub(super) struct Search {
    dispatch: WarmGauge,
    short: Option<WarmGauge>,
    long: Option<LongGauge>,
    strains: Vec<Strain>,
    /// Bus corners, those that gave a cut most recently first.
    bus_starts: Vec<Corner>,
    /// The strains whose own corner is among them.
    started: Vec<bool>,
    random: fastrand::Rng,
    /// Whether an LP broke down, and left a bus corner undecided.
    pub has_failed: bool,
}

impl Search {
    pub fn new(setting: &Setting) -> Self {
        let (model, strains) = (&setting.model, Strain::all(&setting.model, &setting.dispatch));
        Self {
            dispatch: WarmGauge::new(&setting.dispatch),
            short: None,
            long: None,
            started: vec![false; strains.len()],
            strains,
            bus_starts: vec![vec![true; model.buses()], vec![false; model.buses()]],
            random: fastrand::Rng::with_seed(1),
            has_failed: false,
        }
    }

    pub fn work(&self) -> f64 {
        self.dispatch.simplex.work() + self.short.as_ref().map_or(0.0, |short| short.simplex.work())
    }

    /// Whether the dispatch search has run into this row.
    pub fn has_met(&self, row: usize) -> bool {
        self.dispatch.simplex.has_met(row)
    }

    /// A few cuts from the dispatch rows alone; none if every start is served.
    pub fn dispatch_cuts(
        &mut self,
        setting: &Setting,
        reach: &Reach,
        effort: Effort,
        deadline: Deadline,
    ) -> Result<Vec<Cut>, LpError> {
        let model = &*setting.model;
        let (trimmed, batch) = (reach.trimmed(model), 3 + model.buses() / 40);
        for (strain, started) in self.strains.iter().zip(&mut self.started) {
            if !*started && (effort == Effort::Thorough || self.dispatch.simplex.has_met(strain.row)) {
                *started = true;
                self.bus_starts.push(strain.worst_corner());
            }
        }
        let (known, mut cuts) = (self.bus_starts.len(), Vec::<Cut>::new());
        let randoms = if effort == Effort::Thorough { RANDOM_STARTS } else { RANDOM_STARTS / 6 };
        for index in 0..known + if self.strains.is_empty() { 0 } else { randoms } {
            if cuts.len() >= batch || (index >= known && !cuts.is_empty()) {
                break;
            }
            let start = if index < known { self.bus_starts[index].clone() } else { self.random_buses() };
            let climbed = self.dispatch.climb((model, &setting.dispatch), &trimmed, start, 4, deadline);
            let Some((probe, corner)) = LpError::Numerical.recover(climbed.map(Some), None)? else {
                self.has_failed = true;
                continue;
            };
            let Some(cut) = probe.face.filter(|face| face.breaks(&trimmed)) else { continue };
            if index >= known {
                self.bus_starts.insert(0, corner);
            } else {
                self.bus_starts[..=index].rotate_right(1);
            }
            let same = |other: &Cut| other.normal.iter().zip(&cut.normal).all(|(a, b)| (a - b).abs() < 1e-7);
            if !cuts.iter().any(same) {
                cuts.push(cut);
            }
        }
        Ok(cuts)
    }

    fn random_buses(&mut self) -> Corner {
        let met: Vec<&Strain> =
            self.strains.iter().filter(|s| self.dispatch.simplex.has_met(s.row)).collect();
        starts::random_buses(self.bus_starts[0].len(), &met, &mut self.random)
    }

    /// Starts over buses and steps. `binding` are the cuts that limit the box at present.
    pub fn horizon_starts(&mut self, setting: &Setting, binding: &[&Cut], effort: Effort) -> Vec<Corner> {
        let model = &*setting.model;
        let (all_up, all_down) = (vec![true; model.buses()], vec![false; model.buses()]);
        let join = |buses: &Corner, steps: &Corner| [buses.as_slice(), steps].concat();
        let mut found = Vec::new();
        if !model.has_agc() {
            return found;
        }
        let key = starts::key_patterns(model.steps());
        // After the quick starts, a steady disturbance is the likeliest to give a cut.
        let steady = (effort == Effort::Thorough && model.is_long()).then(|| vec![true; model.steps()]);
        for pattern in steady.iter().chain(&key) {
            found.extend([join(&all_up, pattern), join(&all_down, &starts::upside_down(pattern))]);
        }
        if effort == Effort::Thorough {
            for pattern in starts::all_patterns(model.steps()) {
                found.extend([join(&all_up, &pattern), join(&all_down, &pattern)]);
            }
            for (index, cut) in binding.iter().take(8).enumerate() {
                found.push(join(&cut.worst_corner(&all_up), &key[index % 2]));
                found.push(cut.worst_corner(&join(&all_up, &key[0])));
            }
            for index in 0..if model.is_long() { 2 } else { RANDOM_STARTS } {
                let steps = starts::random_pattern(model.steps(), &mut self.random);
                let buses = [all_up.clone(), all_down.clone(), self.random_buses()];
                found.push(join(&buses[index % 3], &steps));
            }
        }
        distinct(found)
    }

    /// Climbs from one start on all the rows.
    pub fn horizon_face(
        &mut self,
        setting: &Setting,
        reach: &Reach,
        start: Corner,
        effort: Effort,
        deadline: Deadline,
    ) -> Result<Finding, LpError> {
        let (model, trimmed) = (&*setting.model, reach.trimmed(&setting.model));
        let climbed = if model.is_long() {
            let moves = if effort == Effort::Thorough { 3 } else { 0 };
            self.staged(setting, false).climb(
                (model, &setting.full),
                &trimmed,
                start.clone(),
                moves,
                deadline,
            )
        } else {
            let gauge = self.short.get_or_insert_with(|| WarmGauge::new(&setting.full));
            gauge.climb((model, &setting.full), &trimmed, start.clone(), 4, deadline)
        };
        let failed = (Probe { multiple: 0.0, face: None }, start);
        let (Probe { multiple, face }, corner) = LpError::Numerical.recover(climbed, failed)?;
        Ok(Finding { corner, multiple, face })
    }

    /// The face past a `point` that is near `corner`.
    pub fn face_past(
        &mut self,
        setting: &Setting,
        corner: &[bool],
        point: &[f64],
        deadline: Deadline,
    ) -> Result<Option<Cut>, LpError> {
        let model = &*setting.model;
        let probe = self.staged(setting, true).probe(model, &setting.full, corner, point, deadline);
        LpError::Numerical.recover(probe.map(|probe| probe.face), None)
    }

    /// The long gauge, made anew if the dispatch search has run into more lines.
    fn staged<'a>(&'a mut self, setting: &'a Setting, needs_face: bool) -> Staged<'a> {
        let is_line = |row: usize| matches!(setting.full.limits[row], Limit::Line { .. });
        // Many lines make the LP slow, and any face of a relaxation is a cut.
        let met = self.strains.iter().filter(|strain| self.has_met(strain.row)).count();
        let has_lines = !needs_face || met <= 2 * FEW_LINES;
        let keep = |row: usize| {
            !is_line(row)
                || self.strains.len() <= FEW_LINES
                || has_lines && self.dispatch.simplex.has_met(row)
        };
        let rows = (0..setting.full.lp.rows()).filter(|&row| keep(row)).count();
        self.long.take_if(|gauge| gauge.rows() != rows);
        let long = self.long.get_or_insert_with(|| LongGauge::new(&setting.model, &setting.full, keep));
        Staged { dispatch: &mut self.dispatch, setting, long, needs_face }
    }
}
