//! How rich a dispatch rule to fit. The fit's work grows with responses × lines × movers², so buses
//! that are alike share a response, and on a large grid each response has only the units and the
//! lines of its own neighbourhood.

use super::movers::{Mover, movers, rates};
use crate::lp::Term;
use crate::model::Limit;
use crate::solve::planes::Planes;
use crate::solve::setting::Setting;

/// Lines × buses × movers, below which the richest rule is quick, and above which it is too slow.
const SMALL: usize = 20_000;
const LARGE: usize = 1_000_000;
/// Multiply-adds in one iteration of the fit, twice over.
const WORK: usize = 120_000_000;
const FEW_LINES: usize = 30;
const LOCAL_TEAMS: usize = 300;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Richness {
    /// Quick, and nearly always as good.
    Lean,
    Full,
}

/// Buses that share a response.
pub(super) struct Team {
    pub values: Vec<usize>,
    /// The movers that follow them.
    pub followers: Vec<usize>,
    /// The rows in which the response is weighed exactly, so that its units can offset each other and
    /// the load. On the other lines it does little, and an even response stands in for it.
    pub steered: Vec<usize>,
}

pub(super) struct Shape {
    pub movers: Vec<Mover>,
    pub teams: Vec<Team>,
    /// Lines that are unlikely to bind, and are left to the check.
    pub ignored: Vec<usize>,
    /// Whether a unit may move against the load, to relieve a line.
    pub counters: bool,
    pub is_lean: bool,
    /// Whether the teams steer only some lines, so that the fit is an estimate.
    pub is_local: bool,
}

/// A line that the fit holds.
struct Line {
    row: usize,
    weight: f64,
    rates: Vec<f64>,
    factors: Vec<f64>,
}

impl Shape {
    /// `needed` are lines that must not be ignored.
    pub fn new(setting: &Setting, planes: &Planes, richness: Richness, needed: &[usize]) -> Self {
        let (rows, movers, pressure) = (&setting.dispatch, movers(setting), pressure(setting, planes));
        let all = (0..rows.lp.rows()).filter(|&row| matches!(rows.limits[row], Limit::Line { .. }));
        let size = (all.clone().count() + 2) * setting.model.buses() * movers.len();
        let is_lean = richness == Richness::Lean && (SMALL..LARGE).contains(&size);
        let is_rich = !is_lean && size < LARGE;
        let holds_all = is_rich || all.clone().count() <= FEW_LINES / 2;
        let (held, ignored): (Vec<usize>, _) =
            all.partition(|row| holds_all || pressure[*row] > 0.0 || needed.contains(row));
        let hardest = held.iter().map(|&row| pressure[row]).fold(f64::MIN_POSITIVE, f64::max);
        let line = |&row: &usize| Line {
            row,
            weight: 0.1 + pressure[row] / hardest,
            rates: rates(setting, &movers, row),
            factors: load_factors(setting, row),
        };
        let lines: Vec<Line> = held.iter().map(line).collect();
        let is_local = size >= LARGE && lines.len() > FEW_LINES;
        let affordable = WORK / ((lines.len() + 2) * (movers.len() + lines.len() + 2).pow(2));
        let most_teams = if is_local { LOCAL_TEAMS } else { affordable.clamp(8, 150) };
        let everyone = |values: Vec<usize>| {
            let island = setting.model.network.island_of[setting.model.uncertain[values[0]]];
            let followers = (0..movers.len()).filter(|&mover| movers[mover].island == island).collect();
            Team { values, followers, steered: held.clone() }
        };
        let mut teams: Vec<Team> = cluster(setting, &lines, most_teams).into_iter().map(everyone).collect();
        if is_local {
            keep_to_neighbours(setting, &lines, movers.len(), &mut teams);
        }
        teams.iter_mut().for_each(|team| team.steered.extend(rows.row_of(Limit::Budget)));
        Self { movers, teams, ignored, counters: is_rich, is_lean, is_local }
    }
}

/// Leaves each team the movers that offset it best, and the lines that those still sway most.
fn keep_to_neighbours(setting: &Setting, lines: &[Line], movers: usize, teams: &mut [Team]) {
    const FOLLOWERS: usize = 40;
    const STEERED: usize = 20;
    const TEAMS_A_MOVER: usize = 4;
    let means =
        |team: &Team| lines.iter().map(|line| mean_factor(setting, &line.factors, &team.values)).collect();
    let means: Vec<Vec<f64>> = teams.iter().map(means).collect();
    let misfit =
        |team: usize, line: usize, mover: usize| (lines[line].rates[mover] + means[team][line]).abs();
    let distances = |(t, team): (usize, &Team)| {
        let mut distances = vec![f64::INFINITY; movers];
        team.followers.iter().for_each(|&m| distances[m] = (0..lines.len()).map(|l| misfit(t, l, m)).sum());
        distances
    };
    let distances: Vec<Vec<f64>> = teams.iter().enumerate().map(distances).collect();
    // A mover that is near no team would be wasted.
    let homes: Vec<_> =
        (0..movers).map(|m| least(0..teams.len(), TEAMS_A_MOVER, |t| distances[t][m])).collect();
    for (t, team) in teams.iter_mut().enumerate() {
        let near = least(team.followers.iter().copied(), FOLLOWERS, |m| distances[t][m]);
        team.followers.retain(|m| near.contains(m) || homes[*m].contains(&t));
        let sway =
            |l: usize| lines[l].weight.sqrt() * team.followers.iter().map(|&m| misfit(t, l, m)).sum::<f64>();
        team.steered =
            least(0..lines.len(), STEERED, |l| -sway(l)).into_iter().map(|l| lines[l].row).collect();
    }
}

/// The `count` items with the least keys.
fn least(items: impl Iterator<Item = usize>, count: usize, key: impl Fn(usize) -> f64) -> Vec<usize> {
    let mut keyed: Vec<Term> = items.map(|item| (item, key(item))).collect();
    if keyed.len() > count {
        keyed.sort_by(|a, b| a.1.total_cmp(&b.1));
    }
    keyed.into_iter().take(count).map(|term| term.0).collect()
}

/// How much each row of the dispatch has mattered to the search.
fn pressure(setting: &Setting, planes: &Planes) -> Vec<f64> {
    let rows = &setting.dispatch;
    let mut pressure: Vec<f64> =
        (0..rows.lp.rows()).map(|row| 1e-9 * f64::from(planes.search.has_met(row))).collect();
    for (cut, price) in planes.master.binding().chain(planes.cuts.iter().map(|cut| (cut, 1e-4))) {
        let lines =
            cut.multipliers.iter().filter(|(limit, y)| matches!(limit, Limit::Line { .. }) && y.abs() > 1e-4);
        lines
            .filter_map(|(limit, y)| Some((rows.row_of(*limit)?, y)))
            .for_each(|(row, y)| pressure[row] += price * y.abs());
    }
    pressure
}

/// Splits the buses of each island into groups that load the lines alike: again and again,
/// the group and line with the largest spread are cut at their mean.
fn cluster(setting: &Setting, lines: &[Line], most: usize) -> Vec<Vec<usize>> {
    let model = &setting.model;
    let island = |value: usize| model.network.island_of[model.uncertain[value]];
    let mut values: Vec<usize> = (0..model.buses()).collect();
    values.sort_by_key(|&value| island(value));
    let best_split = |group: &[usize]| {
        let spread = |(line, Line { factors, weight, .. }): (usize, &Line)| {
            let mean = mean_factor(setting, factors, group);
            let apart: f64 = group.iter().map(|&j| model.range_mw[j] * (factors[j] - mean).abs()).sum();
            (apart * weight, line, mean)
        };
        lines.iter().enumerate().map(spread).max_by(|a, b| a.0.total_cmp(&b.0)).unwrap_or((0.0, 0, 0.0))
    };
    let mut groups: Vec<_> = values
        .chunk_by(|&a, &b| island(a) == island(b))
        .map(|group| (best_split(group), group.to_vec()))
        .collect();
    while groups.len() < most {
        groups.sort_by(|a, b| a.0.0.total_cmp(&b.0.0));
        let Some(((_, line, mean), group)) = groups.pop_if(|worst| worst.0.0 > 1e-7) else { break };
        let (above, below): (Vec<usize>, Vec<usize>) =
            group.iter().partition(|&&j| lines[line].factors[j] > mean);
        groups.extend([above, below].map(|half| (best_split(&half), half)));
    }
    groups.into_iter().map(|group| group.1).collect()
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
