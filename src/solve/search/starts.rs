//! The corners that the search climbs from.

use crate::lp::INF;
use crate::model::{Limit, Model, Recourse};
use crate::solve::reach::Corner;

/// The step patterns that bind most often: alternation strains the ramps and the band, and a long
/// run each way needs regulation in both directions at once.
pub(super) fn key_patterns(steps: usize) -> Vec<Corner> {
    vec![pattern(steps, |t| t < steps / 2), pattern(steps, |t| t % 2 == 0)]
}

/// The key patterns, and the others that have been seen to bind; each also upside down.
pub(super) fn all_patterns(steps: usize) -> Vec<Corner> {
    let mut patterns = key_patterns(steps);
    patterns.extend([
        pattern(steps, |_| true),
        pattern(steps, |t| t + 1 < steps),
        pattern(steps, |t| t + 3 < steps),
        pattern(steps, |t| 3 * t < steps || 3 * t >= 2 * steps),
        pattern(steps, |t| t % 3 != 0),
    ]);
    let square_waves = [2, 4, 10].map(|half| pattern(steps, |t| t % (2 * half) < half));
    // On a long horizon a square wave upside down is much the same wave, later.
    let waves_turned =
        square_waves.iter().filter(|_| steps <= 40).map(|wave| upside_down(wave)).collect::<Vec<_>>();
    let both_ways = patterns.into_iter().flat_map(|pattern| [pattern.clone(), upside_down(&pattern)]);
    distinct(both_ways.chain(square_waves).chain(waves_turned).collect())
}

pub(super) fn distinct(mut corners: Vec<Corner>) -> Vec<Corner> {
    let mut seen = std::collections::BTreeSet::new();
    corners.retain(|corner| seen.insert(corner.clone()));
    corners
}

fn pattern(steps: usize, up: impl Fn(usize) -> bool) -> Corner {
    (0..steps).map(up).collect()
}

pub(super) fn upside_down(pattern: &[bool]) -> Corner {
    pattern.iter().map(|up| !up).collect()
}

/// Runs of random length.
pub(super) fn random_pattern(steps: usize, random: &mut fastrand::Rng) -> Corner {
    let (flip_chance, mut up) = ([0.05, 0.2, 0.5][random.u8(..3) as usize], random.bool());
    let next = || {
        up ^= random.f64() < flip_chance;
        up
    };
    std::iter::repeat_with(next).take(steps).collect()
}

/// How each bus's load strains one side of one line.
#[derive(Clone, Debug)]
pub(super) struct Strain {
    pub row: usize,
    by_bus: Vec<f64>,
}

impl Strain {
    pub fn all(model: &Model, rows: &Recourse) -> Vec<Self> {
        let mut strains = Vec::new();
        for (row, &(lo, hi)) in rows.lp.sides.iter().enumerate() {
            let sides = [(hi, 1.0), (-lo, -1.0)].into_iter().filter(|side| side.0 < INF);
            for (_, sign) in sides.filter(|_| matches!(rows.limits[row], Limit::Line { .. })) {
                // The bus values are the first columns.
                let mut by_bus = vec![0.0; model.buses()];
                let loads = rows.lp.terms(row).iter().take_while(|term| term.0 < model.buses());
                loads.for_each(|&(bus, entry)| by_bus[bus] = sign * entry);
                strains.push(Self { row, by_bus });
            }
        }
        strains
    }

    pub fn worst_corner(&self) -> Corner {
        self.by_bus.iter().map(|&strain| strain > 0.0).collect()
    }
}

/// The corner that is worst for a random mix of a few lines and of the balance.
pub(super) fn random_buses(buses: usize, strains: &[&Strain], random: &mut fastrand::Rng) -> Corner {
    let mut price = vec![0.4 * (random.f64() - 0.5); buses];
    let chance = (4.0 / strains.len() as f64).min(0.4);
    for strain in strains {
        let weight = if random.f64() < chance { 2.0 * random.f64() } else { 0.0 };
        price.iter_mut().zip(&strain.by_bus).for_each(|(price, strain)| *price += weight * strain);
    }
    price.into_iter().map(|price| price > 0.0).collect()
}
