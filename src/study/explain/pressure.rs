//! The limits that a cut rests on.
//!
//! A cut's right-hand side sums row sides times multipliers and column bounds times reduced costs.
//! Each of those belongs to a lever, and the cut stays valid when its right-hand side follows them.

use super::{Kind, Lever, Side};
use crate::lp::Term;
use crate::model::{Limit, Reserve};
use crate::solve::cut::Cut;
use crate::solve::setting::Setting;

/// Limits this close are both reached, MW.
const TOUCHING: f64 = 1e-7;

/// How far a cut's limit moves out when each lever is eased by one step.
#[derive(Clone, Debug, Default)]
pub(crate) struct Pressure(pub Vec<(Lever, f64)>);

impl Pressure {
    pub fn add(&mut self, lever: Lever, amount: f64) {
        match self.0.iter_mut().find(|known| known.0 == lever) {
            Some(known) => known.1 += amount,
            None => self.0.push((lever, amount)),
        }
    }

    pub fn on(&self, lever: Lever) -> f64 {
        self.0.iter().find(|known| known.0 == lever).map_or(0.0, |known| known.1)
    }

    /// The pressure of each of `cuts`.
    pub fn of<'a>(setting: &Setting, cuts: impl Iterator<Item = &'a Cut>) -> Vec<Self> {
        cuts.map(|cut| Self::of_rows(setting, &cut.multipliers_on(&setting.full))).collect()
    }

    fn of_rows(setting: &Setting, multipliers: &[Term]) -> Self {
        let (mut pressure, rows) = (Self::default(), &setting.full);
        let mut press = |lever: Lever, rate: f64| {
            if rate > 1e-9 {
                pressure.add(lever, rate * lever.step(setting).abs());
            }
        };
        for &(row, y) in multipliers {
            let side = if y < 0.0 { Side::Up } else { Side::Down };
            if let Some((lever, factor)) = row_lever(setting, rows.limits[row], side) {
                press(lever, factor * y.abs());
            }
        }
        let (slopes, _) = rows.lp.combine(multipliers);
        for (at, offer) in rows.offers.iter().enumerate() {
            if let Some(last) = offer.segments.clone().last() {
                let ends = [(Side::Down, -slopes[offer.segments.start]), (Side::Up, slopes[last])];
                for (side, rate) in ends {
                    let room = room_beyond_ramp(setting, at, side);
                    press(Lever::Ramp(at, side), if room > -TOUCHING { rate } else { 0.0 });
                    press(Lever::Output(at, side), if room < TOUCHING { rate } else { 0.0 });
                }
            }
            for reserve in Reserve::ALL {
                press(Lever::Cap(at, reserve), offer.reserve(reserve).map_or(0.0, |column| slopes[column]));
            }
        }
        pressure
    }
}

/// The MW from the end of a unit's ramp to its output limit; negative if that comes first.
pub(super) fn room_beyond_ramp(setting: &Setting, generator: usize, side: Side) -> f64 {
    let (unit, scale) = (&setting.model.case.generators[generator], setting.scales.ramp_scale);
    side.pick(
        unit.initial_mw - scale * unit.ramp_down_mw - unit.min_mw,
        unit.max_mw - unit.initial_mw - scale * unit.ramp_up_mw,
    )
}

/// The lever behind one side of a row, and how far that side moves for one unit of the lever.
fn row_lever(setting: &Setting, limit: Limit, side: Side) -> Option<(Lever, f64)> {
    let model = &*setting.model;
    Some(match limit {
        Limit::Budget => (Lever::Budget, 1.0 / model.money),
        Limit::Headroom { generator } | Limit::Footroom { generator } => {
            (Lever::Output(generator, side), 1.0)
        }
        Limit::StepRamp { unit, .. } => (Lever::StepRamp(model.dynamics.units[unit], side), 1.0),
        Limit::Band { .. } => (Lever::Band(side), 1.0 / model.hz_per_omega()),
        Limit::Requirement(reserve) => (Lever::Requirement(reserve), 1.0),
        Limit::Line { branch } => line_lever(setting, branch, side)?,
        // Physics, or a limit that passes the pressure on to a reserve's cap or price.
        _ => return None,
    })
}

fn line_lever(setting: &Setting, branch: usize, side: Side) -> Option<(Lever, f64)> {
    let (case, scale) = (&setting.model.case, setting.scales.line_scale);
    let line = setting.model.network.lines.iter().find(|line| line.branch == branch)?;
    let ((least, most), data) = (line.flow_limits(case, scale), &case.branches[branch]);
    if data.limit_mw.is_some_and(|limit| limit * scale == side.pick(-least, most)) {
        return Some((Lever::Rating(branch), 1.0));
    }
    let mw_per_degree = (case.base_mva / (data.reactance_pu * data.tap)).to_radians();
    let side = if mw_per_degree > 0.0 { side } else { side.pick(Side::Up, Side::Down) };
    Some((Lever::Angle(branch, side), mw_per_degree.abs()))
}

/// What a cut chiefly rests on: "the budget and the ramp up of 12 units".
pub(crate) fn cause(setting: &Setting, cut: &Cut) -> String {
    const NAMED: usize = 3;
    let Pressure(mut left) = Pressure::of(setting, [cut].into_iter()).remove(0);
    let strongest = left.iter().fold(0.0, |most: f64, press| most.max(press.1));
    left.retain(|press| press.1 > 0.01 * strongest);
    let mut names = Vec::new();
    while let Some(&(lever, _)) = left.iter().max_by(|a, b| a.1.total_cmp(&b.1)) {
        if names.len() == NAMED {
            names.push("others".into());
            break;
        }
        let before = left.len();
        left.retain(|press| press.0.noun() != lever.noun());
        let owners = if lever.kind() == Kind::Line { "lines" } else { "units" };
        names.push(match before - left.len() {
            1 => format!("the {}", lever.name(&setting.model.case)),
            count => format!("the {} of {count} {owners}", lever.noun()),
        });
    }
    if names.is_empty() { "units that cannot move".into() } else { crate::case::listed(&names) }
}
