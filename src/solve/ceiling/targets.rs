//! The points whose faces a box with free steps is likely to break.

use crate::model::Model;
use crate::solve::master::Master;
use crate::solve::reach::{Corner, Reach};

/// A corner of the free box, after the box has been tidied in one of two ways.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Target {
    pub corner: Corner,
    keeps_swells: bool,
}

impl Target {
    /// The likeliest first. `master` is the search's.
    pub fn all(model: &Model, master: &Master) -> Vec<Self> {
        let (rising, falling) = (vec![true; model.buses()], vec![false; model.buses()]);
        let over_steps = master.binding().filter(|(cut, _)| cut.has_steps(model));
        let dearest = over_steps.max_by(|a, b| a.1.total_cmp(&b.1));
        let tightest = dearest.map_or(rising.clone(), |(cut, _)| cut.worst_corner(&rising));

        let steps = model.steps();
        let runs =
            |flip: usize, first_up: bool| (0..steps).map(|t| (t < flip) == first_up).collect::<Corner>();
        let (up, down) = (runs(steps, true), runs(steps, false));
        let alternating: Corner = (0..steps).map(|t| t % 2 == 0).collect();
        // Two runs in both orders and at two distances, since a cut moved in time keeps its distances.
        let [halves, thirds] = [steps / 2, 2 * steps / 3].map(|flip| [runs(flip, false), runs(flip, true)]);

        let first = [
            (&rising, &up),
            (&falling, &down),
            (&tightest, &alternating),
            (&tightest, &up),
            (&tightest, &down),
            (&tightest, &halves[0]),
        ];
        let swelling =
            [(&tightest, &up), (&falling, &down), (&tightest, &halves[1]), (&tightest, &halves[0])];
        let two_runs = halves.iter().chain(&thirds).flat_map(|steps| [(&tightest, steps), (&rising, steps)]);
        let rest = two_runs.chain([(&rising, &down), (&falling, &up)]);
        let with = |keeps_swells: bool| {
            move |(buses, steps): (&Corner, &Corner)| Self {
                corner: [&buses[..], steps].concat(),
                keeps_swells,
            }
        };
        let mut targets = Vec::new();
        for target in
            first.map(with(false)).into_iter().chain(swelling.map(with(true))).chain(rest.map(with(false)))
        {
            if !targets.contains(&target) {
                targets.push(target);
            }
        }
        targets
    }

    pub fn point(&self, model: &Model, free: &Reach, candidate: &Reach) -> Vec<f64> {
        if self.keeps_swells {
            return smoothed(model, free).trimmed(model).point(&self.corner);
        }
        let mut point = evened(model, free, candidate).trimmed(model).point(&self.corner);
        round_runs(&mut point[model.buses()..], &self.corner[model.buses()..]);
        point
    }
}

/// A face at the free box itself would mend only one of its many bumps, so its steps are evened out.
/// They are also drawn towards the candidate's, since a lopsided box strains one side only.
fn evened(model: &Model, free: &Reach, candidate: &Reach) -> Reach {
    let indices = free.indices(model);
    let halfway =
        |index: Option<f64>, j: usize, mw: f64| (index.unwrap_or(0.0) * model.range_mw[j] + mw) / 2.0;
    Reach::from_fn(model, |j| match j < model.buses() {
        true => (free.up[j], free.down[j]),
        false => (halfway(indices.agcupf, j, candidate.up[j]), halfway(indices.agcdnf, j, candidate.down[j])),
    })
}

/// The free box without its bumps, but with its swells.
fn smoothed(model: &Model, free: &Reach) -> Reach {
    const EACH_SIDE: usize = 4;
    Reach::from_fn(model, |j| {
        let near = match j < model.buses() {
            true => j..j + 1,
            false => j.saturating_sub(EACH_SIDE).max(model.buses())..(j + EACH_SIDE + 1).min(free.up.len()),
        };
        let mean = |mw: &[f64]| mw[near.clone()].iter().sum::<f64>() / near.len() as f64;
        (mean(&free.up), mean(&free.down))
    })
}

/// Gives each long run of `pattern` a gentle start and a slight rise. A sudden flip would strain the
/// ramps, whose face would hide that of the regulation; and the rise makes the regulation bind at
/// the run's end alone, so that the face is short and loses little when it is moved. Alternation rises too.
fn round_runs(disturbance: &mut [f64], pattern: &[bool]) {
    const SLOPE_STEPS: usize = 8;
    const RISE_A_STEP: f64 = 1e-3;
    let rise = |steps_left: usize| 1.0 - RISE_A_STEP * steps_left.min(100) as f64;
    if pattern.array_windows().all(|[a, b]| a != b) {
        disturbance.iter_mut().rev().enumerate().for_each(|(steps_left, mw)| *mw *= rise(steps_left));
    }
    let mut start: usize = 0;
    for length in pattern.chunk_by(|a, b| a == b).map(<[bool]>::len) {
        let before = start.checked_sub(1).map_or(0.0, |last| disturbance[last]);
        for (elapsed, mw) in
            (1..).zip(&mut disturbance[start..start + length]).filter(|_| length > 3 * SLOPE_STEPS)
        {
            let level = *mw * rise(length - elapsed);
            *mw = before + (level - before) * (elapsed as f64 / SLOPE_STEPS as f64).min(1.0);
        }
        start += length;
    }
}
