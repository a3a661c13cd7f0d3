use super::built_in;
use crate::study::explain::lay_out;

fn distance(a: (f64, f64), b: (f64, f64)) -> f64 {
    (a.0 - b.0).hypot(a.1 - b.1)
}

/// The least distance between two buses, and the mean length of a line.
fn measure(count: usize, lines: &[(usize, usize)]) -> (f64, f64) {
    let places = lay_out(count, lines);
    assert!(places.len() == count && places.iter().all(|at| at.0.is_finite() && at.1.is_finite()));
    let pairs = (0..count).flat_map(|a| (0..a).map(move |b| (a, b)));
    let least = pairs.map(|(a, b)| distance(places[a], places[b])).fold(f64::INFINITY, f64::min);
    (least, lines.iter().map(|&(a, b)| distance(places[a], places[b])).sum::<f64>() / lines.len() as f64)
}

#[test]
fn the_118_buses_stand_apart_with_short_lines() {
    let case = built_in("ieee118");
    let lines: Vec<_> = case.branches.iter().map(|b| (b.from as usize - 1, b.to as usize - 1)).collect();
    let (least, mean) = measure(118, &lines);
    assert!(least > 0.2 && mean < 1.3, "{least} apart, lines of {mean}");
}

#[test]
fn a_large_lattice_comes_out_flat() {
    let lines: Vec<_> = (0..900).flat_map(|at| [(at, at + 1), (at, at + 30)]).collect();
    let lines: Vec<_> = lines.into_iter().filter(|&(a, b)| b < 900 && (b - a > 1 || b % 30 > 0)).collect();
    let (least, mean) = measure(900, &lines);
    assert!(least > 0.5 && mean < 1.5, "{least} apart, lines of {mean}");
}

#[test]
fn islands_loops_and_lone_buses_get_places_of_their_own() {
    assert!(measure(7, &[(0, 1), (0, 1), (2, 3), (4, 4)]).0 > 0.5);
    assert_eq!(lay_out(1, &[]), [(0.0, 0.0)]);
}
