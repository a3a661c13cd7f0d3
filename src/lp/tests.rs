//! The simplex and the interior-point method against microlp, on seeded random LPs.

use super::*;

/// Its rows hold at a random point, unless `slack` is negative.
fn random_lp(seed: u64, slack: f64) -> Lp {
    let (mut rng, mut lp) = (fastrand::Rng::with_seed(seed), Lp::default());
    let point: Vec<f64> = (0..rng.usize(5..60)).map(|_| 4.0 * rng.f64() - 2.0).collect();
    for x in &point {
        lp.column(x - 3.0 * rng.f64(), x + 3.0 * rng.f64(), f64::from(rng.i8(-2..3)));
    }
    for row in 0..rng.usize(3..50) {
        let length = rng.usize(1..point.len());
        let terms: Vec<Term> =
            (0..length).map(|_| (rng.usize(..point.len()), 2.0 * rng.f64() - 1.0)).collect();
        let (level, room) = (dot(&terms, &point), slack * rng.f64());
        match row % 8 {
            0 => lp.row(terms, level, level),
            1 => lp.row(terms, level - room.abs(), level + room.abs()),
            2..5 => lp.row(terms, level - room, INF),
            _ => lp.row(terms, -INF, level + room),
        };
    }
    lp
}

fn least(lp: &Lp) -> f64 {
    lp.objective(&minimise_with_binaries(lp, &[], Deadline::NEVER).unwrap())
}

#[test]
fn both_methods_reach_the_optimum() {
    for lp in (0..60).map(|seed| random_lp(seed, 1.0)) {
        let mut simplex = Simplex::new(lp.clone());
        assert_eq!(simplex.solve(Deadline::NEVER), Ok(Outcome::Optimal));
        assert!((lp.objective(simplex.x()) - least(&lp)).abs() < 1e-6);
        let found =
            Interior::new(&lp).solve(&lp, Accuracy { primal: 1e-8, gap: 1e-8 }, Deadline::NEVER).unwrap();
        assert!((lp.objective(&found.x) - least(&lp)).abs() < 1e-5, "{:?}", found.error);
    }
}

#[test]
fn the_simplex_stays_right_as_rows_are_added() {
    for whole in (0..10).map(|seed| random_lp(seed, 1.0)) {
        let mut simplex = Simplex::new(whole.without_rows());
        for (row, &(lo, hi)) in whole.sides.iter().enumerate() {
            simplex.add_row(whole.terms(row).iter().copied(), lo, hi);
            assert_eq!(simplex.solve(Deadline::NEVER), Ok(Outcome::Optimal));
        }
        assert!((whole.objective(simplex.x()) - least(&whole)).abs() < 1e-6);
    }
}

#[test]
fn a_refusal_comes_with_a_proof() {
    let mut refused = 0;
    for lp in (0..60).map(|seed| random_lp(seed, -3.0)) {
        if let Outcome::Infeasible(ray) = Simplex::new(lp.clone()).solve(Deadline::NEVER).unwrap() {
            let (g, least) = lp.combine(&ray);
            assert!(lp.columns.iter().zip(g).map(|(column, g)| column.largest(g)).sum::<f64>() < least);
            refused += 1;
        }
    }
    assert!(refused > 10);
}
