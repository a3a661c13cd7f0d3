//! Places for the buses of any network, such that distances on the page follow the number of lines
//! between them. It is stress minimisation by stochastic gradient descent, over each bus's nearest
//! buses and a few far-flung pivots, so the work grows only in proportion to the network.

type Point = (f64, f64);

const PIVOTS: usize = 120;
const NEAREST: usize = 24;
const ROUNDS: usize = 40;

/// Draws `bus` towards this distance from `other`.
struct Spring {
    bus: u32,
    other: u32,
    length: f32,
    weight: f32,
}

impl Spring {
    fn stress(&self, places: &[Point]) -> f64 {
        let (a, b) = (places[self.bus as usize], places[self.other as usize]);
        let distance = ((a.0 - b.0).powi(2) + (a.1 - b.1).powi(2)).sqrt();
        f64::from(self.weight) * (distance - f64::from(self.length)).powi(2)
    }
}

/// A place for each of `count` buses, about one unit from its neighbours, the long way across.
pub(crate) fn lay_out(count: usize, lines: &[(usize, usize)]) -> Vec<Point> {
    let mut springs = springs(&joined(count, lines));
    let mut random = fastrand::Rng::with_seed(1);
    // A descent can end in a twist, which is plain to see in a small network and cheap to retry.
    let mut best = (f64::INFINITY, Vec::new());
    for _ in 0..(500 / count.max(1)).clamp(1, 20) {
        let places = descend(count, &mut springs, &mut random);
        let stress = springs.iter().map(|spring| spring.stress(&places)).sum();
        if stress < best.0 {
            best = (stress, places);
        }
    }
    level(&best.1)
}

fn descend(count: usize, springs: &mut [Spring], random: &mut fastrand::Rng) -> Vec<Point> {
    let mut places: Vec<Point> = (0..count).map(|_| (random.f64(), random.f64())).collect();
    let weakest = springs.iter().fold(1.0, |least: f64, spring| least.min(spring.weight.into()));
    for round in 0..ROUNDS {
        // At first every spring is met in full; at the end even the stiffest only nudges.
        let rate = (0.02 * weakest).powf(round as f64 / (ROUNDS - 1) as f64) / weakest;
        random.shuffle(springs);
        for spring in &*springs {
            let (to, place) = (places[spring.other as usize], &mut places[spring.bus as usize]);
            let (dx, dy) = (place.0 - to.0, place.1 - to.1);
            let stretch = 1.0 - f64::from(spring.length) / (dx * dx + dy * dy).sqrt().max(1e-9);
            let pull = 0.5 * (rate * f64::from(spring.weight)).min(1.0) * stretch;
            *place = (place.0 - pull * dx, place.1 - pull * dy);
        }
    }
    places
}

/// Each bus's neighbours. An unseen line ties each island to the far end of what came before.
fn joined(count: usize, lines: &[(usize, usize)]) -> Vec<Vec<usize>> {
    let mut neighbours = vec![Vec::new(); count];
    for &(from, to) in lines {
        neighbours[from].push(to);
        neighbours[to].push(from);
    }
    let (mut hops, mut is_placed) = (vec![usize::MAX; count], vec![false; count]);
    let mut ends: Vec<usize> = Vec::new();
    for bus in 0..count {
        if !is_placed[bus] {
            let island = spread(&neighbours, bus, count, &mut hops);
            island.iter().for_each(|&(member, _)| is_placed[member] = true);
            // Two to an end make a tree, which stays compact however many islands there are.
            if let Some(&end) = ends.get(ends.len() / 2) {
                neighbours[end].push(bus);
                neighbours[bus].push(end);
            }
            ends.push(island[island.len() - 1].0);
        }
    }
    neighbours
}

/// The `most` buses nearest to `start`, itself first, each with its distance. `hops` is scratch.
fn spread(neighbours: &[Vec<usize>], start: usize, most: usize, hops: &mut [usize]) -> Vec<(usize, usize)> {
    let (mut found, mut next) = (vec![(start, 0)], 0);
    hops[start] = 0;
    while let Some(&(bus, distance)) = found.get(next) {
        for &other in &neighbours[bus] {
            if hops[other] == usize::MAX && found.len() < most {
                hops[other] = distance + 1;
                found.push((other, distance + 1));
            }
        }
        next += 1;
    }
    found.iter().for_each(|&(bus, _)| hops[bus] = usize::MAX);
    found
}

fn springs(neighbours: &[Vec<usize>]) -> Vec<Spring> {
    let count = neighbours.len();
    let (mut springs, mut hops) = (Vec::new(), vec![usize::MAX; count]);
    let mut add = |bus: usize, other: usize, distance: usize, stands_for: f32| {
        let length = distance as f32;
        let weight = stands_for.min(length) / (length * length);
        springs.push(Spring { bus: bus as u32, other: other as u32, length, weight });
    };
    let (mut pivot, mut to_pivots) = (0, vec![usize::MAX; count]);
    for _ in 0..PIVOTS.min(count) {
        to_pivots[pivot] = 0;
        for &(bus, distance) in &spread(neighbours, pivot, count, &mut hops)[1..] {
            add(bus, pivot, distance, (count as f32 / PIVOTS as f32).max(1.0));
            to_pivots[bus] = to_pivots[bus].min(distance);
        }
        pivot = (0..count).max_by_key(|&bus| to_pivots[bus]).unwrap_or(0);
    }
    for bus in (0..count).filter(|_| count > PIVOTS) {
        for &(other, distance) in &spread(neighbours, bus, NEAREST, &mut hops)[1..] {
            add(bus, other, distance, 1.0);
        }
    }
    springs
}

/// Centres the places and turns their principal axis level.
fn level(places: &[Point]) -> Vec<Point> {
    let mean = |of: &dyn Fn(&Point) -> f64| places.iter().map(of).sum::<f64>() / places.len() as f64;
    let (cx, cy) = (mean(&|at| at.0), mean(&|at| at.1));
    let across = mean(&|at| (at.0 - cx).powi(2) - (at.1 - cy).powi(2));
    let skew = mean(&|at| 2.0 * (at.0 - cx) * (at.1 - cy));
    // The axis lies at half the angle of (across, skew).
    let double = (across / (across * across + skew * skew).sqrt().max(1e-12)).clamp(-1.0, 1.0);
    let (cos, sin) = (((1.0 + double) / 2.0).sqrt(), ((1.0 - double) / 2.0).sqrt().copysign(skew));
    places.iter().map(|&(x, y)| ((x - cx) * cos + (y - cy) * sin, (y - cy) * cos - (x - cx) * sin)).collect()
}
