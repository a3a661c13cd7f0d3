//! How rich a dispatch rule to fit. The fit's work grows with responses × lines × movers², so on a
//! large grid buses share responses, a unit's segments move together, and few lines are steered.

use std::collections::BTreeMap;

use crate::lp::{Term, dot};
use crate::model::Limit;
use crate::solve::planes::Planes;
use crate::solve::setting::Setting;

/// Multiply-adds in one iteration of the fit.
const WORK: usize = 60_000_000;
const MOST_MOVERS: usize = 160;
const MOST_STEERED: usize = 60;
const FEW_FOLLOWERS: usize = 80;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Richness {
    /// Quick, and nearly always as good.
    Lean,
    Full,
}

/// Segments of one unit that follow the load together, with their shares of one MW.
pub(super) struct Mover {
    pub segments: Vec<Term>,
    pub island: usize,
}

pub(super) struct Shape {
    pub movers: Vec<Mover>,
    /// The rows in which each response is weighed as a whole, so that its units can offset each
    /// other and the load. In the others every mover is taken at its worst.
    pub steered: Vec<usize>,
    /// Lines that are unlikely to bind, and are left to the check.
    pub ignored: Vec<usize>,
    /// Whether a unit may move against the load, to relieve a line.
    pub counters: bool,
    pub is_lean: bool,
    /// Bus values that share a response.
    pub groups: Vec<Vec<usize>>,
    /// The movers that follow each group.
    pub followers: Vec<Vec<usize>>,
}

impl Shape {
    pub fn new(setting: &Setting, planes: &Planes, richness: Richness) -> Self {
        let (rows, movers, pressure) = (&setting.dispatch, movers(setting), &pressure(setting, planes));
        let is_line = |row: &usize| matches!(rows.limits[*row], Limit::Line { .. });
        let mut steered: Vec<usize> = (0..rows.lp.rows()).filter(is_line).collect();
        steered.sort_by(|&a, &b| pressure[b].total_cmp(&pressure[a]));
        let size = (steered.len() + 2) * setting.model.buses() * movers.len();
        let is_lean = richness == Richness::Lean && (20_000..1_000_000).contains(&size);
        let mut ignored = Vec::new();
        if is_lean || steered.len() > MOST_STEERED {
            (steered, ignored) = steered.into_iter().partition(|&row| pressure[row] > 0.0);
        }
        let lines = steered.len();
        steered.truncate(MOST_STEERED);
        let affordable = |followers: usize| 2 * WORK / ((steered.len() + 2) * (followers + lines + 2).pow(2));
        let most_followers =
            if affordable(movers.len()) >= 30 { movers.len() } else { FEW_FOLLOWERS.min(movers.len()) };
        // Lines beyond the steered ones tie all the groups together.
        let most_groups = if lines > MOST_STEERED { 16 } else { 150 };
        let groups = cluster(setting, &steered, pressure, affordable(most_followers).clamp(8, most_groups));
        // Few groups must share all the movers between them.
        let followers = followers(
            setting,
            &movers,
            &steered,
            &groups,
            most_followers.max(5 * movers.len() / groups.len().max(1)),
        );
        let counters = !is_lean && size < 1_000_000;
        steered.extend(rows.limits.iter().position(|limit| *limit == Limit::Budget));
        Self { movers, steered, ignored, counters, is_lean, groups, followers }
    }
}

/// How much each row of the dispatch has mattered to the search.
fn pressure(setting: &Setting, planes: &Planes) -> Vec<f64> {
    let limits = setting.dispatch.limits.iter().enumerate();
    let row_of: BTreeMap<Limit, usize> = limits.map(|(row, &limit)| (limit, row)).collect();
    let mut pressure: Vec<f64> =
        (0..row_of.len()).map(|row| 1e-9 * f64::from(planes.search.has_met(row))).collect();
    for (cut, price) in planes.master.binding().chain(planes.cuts.iter().map(|cut| (cut, 1e-4))) {
        let lines =
            cut.multipliers.iter().filter(|(limit, y)| matches!(limit, Limit::Line { .. }) && y.abs() > 1e-4);
        lines
            .filter_map(|(limit, y)| Some((*row_of.get(limit)?, y)))
            .for_each(|(row, y)| pressure[row] += price * y.abs());
    }
    pressure
}

/// Each segment by itself if they are few. Otherwise a unit's segments that are full at the nominal
/// point move as one, and so do its empty ones.
fn movers(setting: &Setting) -> Vec<Mover> {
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

/// Splits the buses of each island into groups that load the steered lines alike: again and again,
/// the group and line with the largest spread are cut at their mean.
fn cluster(setting: &Setting, steered: &[usize], pressure: &[f64], most: usize) -> Vec<Vec<usize>> {
    let model = &setting.model;
    let island = |value: usize| model.network.island_of[model.uncertain[value]];
    let mut values: Vec<usize> = (0..model.buses()).collect();
    values.sort_by_key(|&value| island(value));
    let factors: Vec<Vec<f64>> = steered.iter().map(|&row| load_factors(setting, row)).collect();
    let hardest = steered.iter().map(|&row| pressure[row]).fold(f64::MIN_POSITIVE, f64::max);
    let best_split = |group: &[usize]| {
        let spread = |(line, factors): (usize, &Vec<f64>)| {
            let mean = mean_factor(setting, factors, group);
            let apart: f64 = group.iter().map(|&j| model.range_mw[j] * (factors[j] - mean).abs()).sum();
            (apart * (0.1 + pressure[steered[line]] / hardest), line, mean)
        };
        factors.iter().enumerate().map(spread).max_by(|a, b| a.0.total_cmp(&b.0)).unwrap_or((0.0, 0, 0.0))
    };
    let mut groups: Vec<_> = values
        .chunk_by(|&a, &b| island(a) == island(b))
        .map(|group| (best_split(group), group.to_vec()))
        .collect();
    while groups.len() < most {
        groups.sort_by(|a, b| a.0.0.total_cmp(&b.0.0));
        let Some(((_, line, mean), group)) = groups.pop_if(|worst| worst.0.0 > 1e-7) else { break };
        let (above, below): (Vec<usize>, Vec<usize>) = group.iter().partition(|&&j| factors[line][j] > mean);
        groups.extend([above, below].map(|half| (best_split(&half), half)));
    }
    groups.into_iter().map(|group| group.1).collect()
}

/// For each group the movers of its island; of many, those that offset it best on the steered lines.
fn followers(
    setting: &Setting,
    movers: &[Mover],
    steered: &[usize],
    groups: &[Vec<usize>],
    most: usize,
) -> Vec<Vec<usize>> {
    let model = &setting.model;
    let lines: Vec<_> =
        steered.iter().map(|&row| (rates(setting, movers, row), load_factors(setting, row))).collect();
    let follow = |group: &Vec<usize>| {
        let island = model.network.island_of[model.uncertain[group[0]]];
        let mut misfit = vec![0.0; movers.len()];
        for (rates, factors) in &lines {
            let mean = mean_factor(setting, factors, group);
            misfit.iter_mut().zip(rates).for_each(|(misfit, rate)| *misfit += (rate + mean).abs());
        }
        let mut near: Vec<usize> =
            (0..movers.len()).filter(|&mover| movers[mover].island == island).collect();
        if near.len() > most {
            near.sort_by(|&a, &b| misfit[a].total_cmp(&misfit[b]));
            near.truncate(most);
        }
        near
    };
    groups.iter().map(follow).collect()
}

/// A row's entry for each mover.
pub(super) fn rates(setting: &Setting, movers: &[Mover], row: usize) -> Vec<f64> {
    let mut entries = vec![0.0; setting.dispatch.lp.columns.len()];
    setting.dispatch.lp.terms(row).iter().for_each(|&(column, entry)| entries[column] = entry);
    movers.iter().map(|mover| dot(&mover.segments, &entries)).collect()
}

/// A row's entry for each bus value.
pub(super) fn load_factors(setting: &Setting, row: usize) -> Vec<f64> {
    let mut factors = vec![0.0; setting.model.buses()];
    // The bus values are the first columns.
    for &(column, entry) in
        setting.dispatch.lp.terms(row).iter().take_while(|term| term.0 < setting.model.buses())
    {
        factors[column] = entry;
    }
    factors
}

/// The mean of a group's factors, weighted by deviation.
pub(super) fn mean_factor(setting: &Setting, factors: &[f64], group: &[usize]) -> f64 {
    let range = &setting.model.range_mw;
    let total: f64 = group.iter().map(|&j| range[j]).sum();
    group.iter().map(|&j| factors[j] * (range[j] / total)).sum()
}
