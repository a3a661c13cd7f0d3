//! The parts of the units that follow the load.

use crate::lp::{Term, dot};
use crate::solve::setting::Setting;

const MOST_MOVERS: usize = 160;

/// Segments of one unit that follow the load together, with their shares of one MW.
pub(super) struct Mover {
    pub segments: Vec<Term>,
    pub island: usize,
}

/// Each segment by itself if they are few. Otherwise a unit's segments that are full at the nominal
/// point move as one, and so do its empty ones.
pub(super) fn movers(setting: &Setting) -> Vec<Mover> {
    let (rows, network) = (&setting.dispatch, &setting.model.network);
    let few = rows.offers.iter().map(|offer| offer.segments.len()).sum::<usize>() <= MOST_MOVERS;
    let width = |segment: usize| rows.lp.columns[segment].hi;
    let filling = |segment: usize| {
        let mw = setting.nominal.x[segment];
        (mw > 1e-6, mw > width(segment) - 1e-6)
    };
    let mut movers = Vec::new();
    for (offer, &bus) in rows.offers.iter().zip(&network.generator_bus) {
        let segments: Vec<usize> = offer.segments.clone().collect();
        for run in segments.chunk_by(|&a, &b| !few && filling(a) == filling(b)) {
            let total: f64 = run.iter().map(|&segment| width(segment)).sum();
            let segments = run.iter().map(|&segment| (segment, width(segment) / total)).collect();
            movers.push(Mover { segments, island: network.island_of[bus] });
        }
    }
    movers
}

/// A row's entry for each mover.
pub(super) fn rates(setting: &Setting, movers: &[Mover], row: usize) -> Vec<f64> {
    let mut entries = vec![0.0; setting.dispatch.lp.columns.len()];
    setting.dispatch.lp.terms(row).iter().for_each(|&(column, entry)| entries[column] = entry);
    movers.iter().map(|mover| dot(&mover.segments, &entries)).collect()
}
