//! The cuts that hold the box where it is, and the corners at which they touch it.

use std::sync::Arc;

use super::Lever;
use super::pressure::Pressure;
use crate::lp::{Deadline, Term};
use crate::model::{Model, SolveError};
use crate::solve::cut::Cut;
use crate::solve::master::{Master, Steps, TieBreak};
use crate::solve::reach::{Corner, Reach};
use crate::solve::run::Run;

/// A gain below this would be shown as zero, MW.
pub(super) const NOTHING: f64 = 5e-4;
const MOST_WORST_CASES: usize = 30;

/// A corner of the box that lies on a binding cut.
#[derive(Clone, Debug)]
pub(crate) struct WorstCase {
    pub corner: Corner,
    /// The cut's position in the run's.
    pub cut: usize,
}

pub(crate) struct Binding {
    cuts: Vec<Arc<Cut>>,
    /// The master's TF over all the cuts.
    pub(super) tf: f64,
    /// The pressure of each of the run's cuts.
    pub(super) pressures: Vec<Pressure>,
    /// The levers with a dual price, and the MW that one step of each buys at that price.
    pub levers: Vec<(Lever, f64)>,
    /// The one that holds back most of the box first.
    pub worst_cases: Vec<WorstCase>,
}

impl Binding {
    /// Prices the cuts anew, because the solver's own prices include its tie-break.
    pub fn new(run: &Run) -> Result<Self, SolveError> {
        let (setting, cuts) = (&run.setting, run.cuts());
        let model = &*setting.model;
        let (master, tf) = solve_master(model, cuts)?;
        let pressures = Pressure::of(setting, cuts.iter().map(|cut| &**cut));
        let (mut worth, mut holds) = (Pressure::default(), vec![0.0; cuts.len()]);
        for (cut, price) in master.binding() {
            let Some(at) = cuts.iter().position(|known| Arc::ptr_eq(known, cut)) else { continue };
            pressures[at].0.iter().for_each(|&(lever, amount)| worth.add(lever, price * amount));
            holds[at] += price * (cut.limit + 1e-3);
        }
        worth.0.retain(|&(_, mw)| mw >= NOTHING);
        let mut worst_cases: Vec<WorstCase> = Vec::new();
        for cut in by_falling(&holds).into_iter().take_while(|&at| holds[at] > 1e-9).take(MOST_WORST_CASES) {
            let corner = touching_corner(model, &cuts[cut], run.best());
            let point = run.best().point(&corner);
            if worst_cases.iter().all(|known| run.best().point(&known.corner) != point) {
                worst_cases.push(WorstCase { corner, cut });
            }
        }
        Ok(Self { cuts: cuts.to_vec(), tf, pressures, levers: worth.0, worst_cases })
    }

    pub fn is_of(&self, run: &Run) -> bool {
        self.cuts.iter().map(Arc::as_ptr).eq(run.cuts().iter().map(Arc::as_ptr))
    }
}

/// A master with no cuts yet. As in the search, the steps of a long horizon share one λ.
pub(super) fn empty_master(model: &Model, tie_break: TieBreak) -> Master {
    Master::new(model, Steps::to_search(model), tie_break)
}

/// The solved master, and its TF.
pub(super) fn solve_master(model: &Model, cuts: &[Arc<Cut>]) -> Result<(Master, f64), SolveError> {
    let mut master = empty_master(model, TieBreak::NONE);
    cuts.iter().for_each(|cut| master.add(model, cut));
    let tf = master.solve(model, Deadline::NEVER)?.tf(model);
    Ok((master, tf))
}

/// Positions, from that of the largest value down. Values equal but for round-off keep their order.
pub(crate) fn by_falling(values: &[f64]) -> Vec<usize> {
    let mut keys: Vec<Term> = Vec::new();
    for (at, value) in values.iter().map(|value| (value * 1e4).round()).enumerate() {
        keys.insert(keys.partition_point(|key| key.1 >= value), (at, value));
    }
    keys.into_iter().map(|key| key.0).collect()
}

/// The corner closest to the cut, or to whichever of its copies moved earlier in time is tightest.
fn touching_corner(model: &Model, cut: &Cut, reach: &Reach) -> Corner {
    let (buses, steps) = cut.normal.split_at(model.buses());
    let slack = |shift: usize| {
        let face = cut.moved_earlier(model, &[(shift, 1.0)]);
        let height =
            |t: usize| face.up[t] * reach.up[buses.len() + t] + face.down[t] * reach.down[buses.len() + t];
        face.limit - (0..steps.len()).map(height).sum::<f64>()
    };
    let tighter = |best: (usize, f64), next: (usize, f64)| if next.1 < best.1 - 1e-6 { next } else { best };
    let shift = (0..steps.len()).map(|shift| (shift, slack(shift))).reduce(tighter).map_or(0, |best| best.0);
    // Values that the cut ignores go the way that it leans.
    let lean = cut.normal.iter().sum::<f64>() >= 0.0;
    let entries = buses.iter().chain(&steps[shift..]).chain(std::iter::repeat_n(&0.0, shift));
    entries.map(|&entry| if entry.abs() > 1e-6 { entry > 0.0 } else { lean }).collect()
}
