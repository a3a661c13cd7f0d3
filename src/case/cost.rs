//! What makes a list of points a cost curve.

use super::limits;

/// Why `points` are no convex curve, if they are not.
pub(super) fn fault(points: &[[f64; 2]]) -> Option<String> {
    if points.len() < 2 {
        return Some("needs at least two [MW, $/h] points".into());
    }
    if points.len() > limits::COST_POINTS {
        return Some(format!("has more points than the limit of {}", limits::COST_POINTS));
    }
    if let Some(value) = points.iter().flatten().find(|value| value.is_nan() || value.abs() > 1e15) {
        return Some(format!("holds {value:e}, where each value must be a finite number of at most 1e15"));
    }
    if let Some(pair) = points.windows(2).find(|pair| pair[1][0] <= pair[0][0]) {
        return Some(format!("must rise in MW, but {} MW follows {} MW", pair[1][0], pair[0][0]));
    }
    let [left, peak, right] = worst_bulge(points)?;
    let cents = |slope: f64| (slope * 1e4).round() / 1e4;
    Some(format!(
        "the cost is not convex: its slope falls from {} to {} $/MWh at {} MW",
        cents(slope(left, peak)),
        cents(slope(peak, right)),
        peak[0]
    ))
}

fn slope(from: [f64; 2], to: [f64; 2]) -> f64 {
    (to[1] - from[1]) / (to[0] - from[0])
}

/// The point farthest above the curve's convex hull, between its neighbours on the hull, if it is
/// farther than rounding explains: a cent, and 0.02% of the spread of the costs.
fn worst_bulge(points: &[[f64; 2]]) -> Option<[[f64; 2]; 3]> {
    let mut hull: Vec<usize> = Vec::new();
    for (i, &point) in points.iter().enumerate() {
        while let [.., a, b] = hull[..]
            && slope(points[a], points[b]) > slope(points[b], point)
        {
            hull.pop();
        }
        hull.push(i);
    }
    let costs = || points.iter().map(|point| point[1]);
    let spread = costs().fold(f64::MIN, f64::max) - costs().fold(f64::MAX, f64::min);
    let mut worst = (0.01 + 2e-4 * spread, None);
    for edge in hull.windows(2) {
        let (left, right) = (points[edge[0]], points[edge[1]]);
        for &point in &points[edge[0] + 1..edge[1]] {
            let height = point[1] - left[1] - slope(left, right) * (point[0] - left[0]);
            if height > worst.0 {
                worst = (height, Some([left, point, right]));
            }
        }
    }
    worst.1
}
