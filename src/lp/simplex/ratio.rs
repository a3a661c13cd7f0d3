//! The dual simplex's ratio test, with bound flips and Harris's preference for large pivots.

/// A reduced cost may be this far on the wrong side of zero.
const DUAL_TOLERANCE: f64 = 1e-10;

/// A nonbasic variable whose move would help the leaving one towards its bound.
#[derive(Clone, Copy, Debug)]
pub(super) struct Candidate {
    pub variable: usize,
    /// How much one unit of its move helps.
    pub rate: f64,
    /// What one unit of its move costs.
    pub price: f64,
    /// How far it can move.
    pub room: f64,
}

/// Picks the entering variable, and collects in `flips` those that cross to their other bound first.
/// `None` if all of them together cannot make up `shortfall`.
pub(super) fn choose(
    candidates: &mut [Candidate],
    mut shortfall: f64,
    tolerance: f64,
    flips: &mut Vec<usize>,
) -> Option<Candidate> {
    // Few rounds are the rule; sorting pays only for the long runs of flips.
    const ROUNDS_BEFORE_SORTING: usize = 4;
    let mut rest = candidates;
    for round in 0.. {
        if round == ROUNDS_BEFORE_SORTING {
            rest.sort_unstable_by(|a, b| (a.price / a.rate).total_cmp(&(b.price / b.rate)));
        }
        let count = if round < ROUNDS_BEFORE_SORTING { gather_cheapest(rest) } else { count_cheapest(rest) };
        let (cheapest, others) = rest.split_at_mut(count);
        let best = *cheapest.iter().max_by(|a, b| a.rate.total_cmp(&b.rate))?;
        let help: f64 = cheapest.iter().map(|c| c.rate * c.room).sum();
        if help >= shortfall - tolerance {
            // Among ties, flipping the small ones keeps the entering one near its range.
            for other in cheapest.iter().filter(|other| other.variable != best.variable) {
                if shortfall - other.rate * other.room > best.rate * best.room {
                    shortfall -= other.rate * other.room;
                    flips.push(other.variable);
                }
            }
            return Some(best);
        }
        shortfall -= help;
        flips.extend(cheapest.iter().map(|c| c.variable));
        rest = others;
    }
    None
}

/// Moves to the front those that tie, within the tolerance, for the least ratio; returns their number.
fn gather_cheapest(candidates: &mut [Candidate]) -> usize {
    let limit = candidates.iter().map(|c| (c.price + DUAL_TOLERANCE) / c.rate).fold(f64::INFINITY, f64::min);
    let mut count = 0;
    for index in 0..candidates.len() {
        if candidates[index].price / candidates[index].rate <= limit {
            candidates.swap(count, index);
            count += 1;
        }
    }
    count
}

/// The same number, for candidates sorted by ratio.
fn count_cheapest(candidates: &[Candidate]) -> usize {
    let mut limit = f64::INFINITY;
    let ties = candidates.iter().take_while(|c| {
        limit = limit.min((c.price + DUAL_TOLERANCE) / c.rate);
        c.price / c.rate <= limit
    });
    ties.count()
}
