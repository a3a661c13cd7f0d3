//! The model written a second time, in another way: bus angles for shift factors, a cost epigraph for
//! segments, and one copy of the whole recourse for every corner, all in one LP on microlp.

use gridflex::{Case, Lambda, PerStep, Scales};
use microlp::ComparisonOp::{Eq, Ge, Le};
use microlp::{OptimizationDirection, Problem, Variable};

const FREE: (f64, f64) = (f64::NEG_INFINITY, f64::INFINITY);
type Terms = Vec<(Variable, f64)>;

fn per_step(values: &PerStep) -> &[f64] {
    let PerStep::Each(values) = values else { panic!("the random cases list every step") };
    values
}

/// The deviation and weight of each bus and then each step.
fn values(case: &Case) -> Vec<(f64, f64)> {
    let steps = per_step(&case.agc.deviation_mw).iter().map(|&mw| (mw, case.agc.weight));
    case.buses.iter().map(|bus| (bus.deviation_mw, 1.0)).chain(steps).collect()
}

/// Adds one realisation, each value `away` from nominal, and returns its cost.
fn recourse(lp: &mut Problem, case: &Case, scales: Scales, away: &[Terms]) -> Terms {
    let (mut cost, mut held) = (Terms::new(), Vec::new());
    let mut injections: Vec<Terms> =
        away.iter().map(|terms| terms.iter().map(|&(v, c)| (v, -c)).collect()).collect();
    for g in &case.generators {
        let ramps = (
            g.initial_mw - scales.ramp_scale * g.ramp_down_mw,
            g.initial_mw + scales.ramp_scale * g.ramp_up_mw,
        );
        let (p, energy) = (lp.add_var(0.0, ramps), lp.add_var(0.0, FREE));
        let [up, down, spin] =
            [g.reg_up_max_mw, g.reg_down_max_mw, g.spin_max_mw].map(|cap| lp.add_var(0.0, (0.0, cap)));
        for &[[p0, c0], [p1, c1]] in g.cost_points.array_windows() {
            let slope = (c1 - c0) / (p1 - p0);
            lp.add_constraint([(energy, 1.0), (p, -slope)], Ge, c0 - slope * p0);
        }
        lp.add_constraint([(p, 1.0), (up, 1.0), (spin, 1.0)], Le, g.max_mw);
        lp.add_constraint([(p, 1.0), (down, -1.0)], Ge, g.min_mw);
        cost.extend([(energy, 1.0), (up, g.reg_up_price), (down, g.reg_down_price), (spin, g.spin_price)]);
        injections[g.bus as usize].push((p, 1.0));
        held.push([up, down, spin]);
    }
    let needs = [case.reserves.reg_up_mw, case.reserves.reg_down_mw, case.reserves.spin_mw];
    for (kind, need) in needs.into_iter().enumerate() {
        lp.add_constraint(held.iter().map(|held| (held[kind], 1.0)), Ge, need);
    }
    let angles: Vec<Variable> =
        case.buses.iter().map(|bus| lp.add_var(0.0, if bus.id == 0 { (0.0, 0.0) } else { FREE })).collect();
    for b in &case.branches {
        let (limit, from, to) = (b.limit_mw.unwrap() * scales.line_scale, b.from as usize, b.to as usize);
        let flow = lp.add_var(0.0, (-limit, limit));
        let terms = [(angles[from], 1.0), (angles[to], -1.0), (flow, -b.reactance_pu * b.tap)];
        lp.add_constraint(terms, Eq, b.shift_deg.to_radians() * case.base_mva);
        injections[from].push((flow, -1.0));
        injections[to].push((flow, 1.0));
    }
    for (bus, injection) in case.buses.iter().zip(injections) {
        lp.add_constraint(injection, Eq, bus.load_mw);
    }
    cost.extend(control(lp, case, scales, &away[case.buses.len()..], &held));
    cost
}

fn control(lp: &mut Problem, case: &Case, scales: Scales, away: &[Terms], held: &[[Variable; 3]]) -> Terms {
    let agc = &case.agc;
    let (n, a, b) = (agc.units.len(), agc.a.as_ref().unwrap(), agc.b.as_ref().unwrap());
    let [low, high] = agc.frequency_band_hz.map(|hz| hz * case.base_mva / case.frequency_hz);
    let mut rest = |count| (0..count).map(|_| lp.add_var(0.0, (0.0, 0.0))).collect::<Vec<_>>();
    let (mut x, mut refs, mut penalty) = (rest(n + 1), rest(n), Terms::new());
    for (away, nominal) in away.iter().zip(per_step(&agc.nominal_mw)) {
        let next: Vec<_> =
            (0..=n).map(|i| lp.add_var(0.0, if i == n { (low, high) } else { FREE })).collect();
        let next_refs: Vec<_> = (0..n).map(|_| lp.add_var(0.0, FREE)).collect();
        for i in 0..=n {
            let mut terms: Terms = away.iter().map(|&(v, c)| (v, c * b[i][n])).collect();
            terms.extend(
                x.iter()
                    .copied()
                    .zip(a[i].iter().copied())
                    .chain(refs.iter().copied().zip(b[i].iter().copied())),
            );
            terms.push((next[i], -1.0));
            lp.add_constraint(terms, Eq, -b[i][n] * nominal);
        }
        let slacks = [0; 2].map(|_| lp.add_var(0.0, (0.0, f64::INFINITY)));
        let mut signal = vec![(slacks[0], 1.0), (slacks[1], -1.0), (next[n], -agc.gain)];
        for (i, unit) in agc.units.iter().enumerate() {
            let [up, down, _] = held[case.generators.iter().position(|g| g.id == unit.generator).unwrap()];
            signal.extend([(next_refs[i], 1.0), (refs[i], -1.0)]);
            lp.add_constraint([(next[i], 1.0), (x[i], -1.0)], Le, unit.ramp_up_mw * scales.ramp_scale);
            lp.add_constraint([(x[i], 1.0), (next[i], -1.0)], Le, unit.ramp_down_mw * scales.ramp_scale);
            lp.add_constraint([(next_refs[i], 1.0), (up, -1.0)], Le, 0.0);
            lp.add_constraint([(next_refs[i], 1.0), (down, 1.0)], Ge, 0.0);
        }
        lp.add_constraint(signal, Eq, 0.0);
        penalty.extend(slacks.map(|slack| (slack, agc.penalty_price)));
        (x, refs) = (next, next_refs);
    }
    penalty
}

fn optimum(lp: &Problem) -> Option<f64> {
    match lp.solve() {
        Err(microlp::Error::Infeasible) => None,
        outcome => Some(outcome.unwrap().into_solution().unwrap().objective()),
    }
}

/// `None` if the nominal point cannot be served.
pub fn base_cost(case: &Case) -> Option<f64> {
    let mut lp = Problem::new(OptimizationDirection::Minimize);
    let mut cost = recourse(&mut lp, case, Scales::default(), &vec![Terms::new(); values(case).len()]);
    cost.push((lp.add_var(1.0, FREE), -1.0));
    lp.add_constraint(cost, Le, 0.0);
    optimum(&lp)
}

fn add_corner(lp: &mut Problem, case: &Case, base_cost: f64, away: &[Terms]) {
    let cost = recourse(lp, case, case.study, away);
    lp.add_constraint(cost, Le, base_cost * case.study.budget_scale + 1e-4);
}

/// Each corner, as whether each value is up.
fn corners(values: &[(f64, f64)]) -> Vec<Vec<bool>> {
    values.iter().fold(vec![Vec::new()], |corners, &(deviation, _)| {
        let ends = if deviation > 0.0 { &[true, false][..] } else { &[true] };
        corners.iter().flat_map(|corner| ends.iter().map(move |&up| [&corner[..], &[up]].concat())).collect()
    })
}

pub fn best_tf(case: &Case, base_cost: f64) -> f64 {
    let (mut lp, values) = (Problem::new(OptimizationDirection::Maximize), values(case));
    let ends: Vec<_> =
        values.iter().map(|&(mw, weight)| [0; 2].map(|_| lp.add_var(weight, (0.0, mw)))).collect();
    for corner in corners(&values) {
        let away = corner
            .iter()
            .zip(&ends)
            .map(|(&up, ends)| vec![if up { (ends[0], 1.0) } else { (ends[1], -1.0) }]);
        add_corner(&mut lp, case, base_cost, &away.collect::<Vec<_>>());
    }
    optimum(&lp).unwrap() / values.iter().map(|(mw, weight)| 2.0 * mw * weight).sum::<f64>()
}

/// The MW from one corner of the box to the nearest point that can be served.
pub fn shortfall(case: &Case, base_cost: f64, lambda: &Lambda, corner: &[bool]) -> f64 {
    let (up, down) =
        ([&lambda.bus_up[..], &lambda.step_up].concat(), [&lambda.bus_down[..], &lambda.step_down].concat());
    let mut lp = Problem::new(OptimizationDirection::Minimize);
    let mut away = Vec::new();
    for (j, (deviation, _)) in values(case).into_iter().enumerate() {
        let mw = deviation * if corner[j] { up[j] } else { -down[j] };
        let [over, under] = [0; 2].map(|_| lp.add_var(1.0, (0.0, f64::INFINITY)));
        away.push(vec![(lp.add_var(0.0, (mw, mw)), 1.0), (over, 1.0), (under, -1.0)]);
    }
    add_corner(&mut lp, case, base_cost, &away);
    optimum(&lp).unwrap()
}

pub fn worst_shortfall(case: &Case, base_cost: f64, lambda: &Lambda) -> f64 {
    corners(&values(case)).iter().map(|corner| shortfall(case, base_cost, lambda, corner)).fold(0.0, f64::max)
}
