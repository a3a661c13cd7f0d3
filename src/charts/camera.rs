//! Pan and zoom over a set of places, and the geometry of lines in a frame.

use super::canvas::Point;

const MARGIN: f64 = 32.0;
const MOST_ZOOM: f64 = 60.0;
/// One direction may be stretched this much more than the other to fill the frame.
const MOST_STRETCH: f64 = 1.5;

/// Which part of the whole picture is in the frame.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Camera {
    pub zoom: f64,
    /// The middle of the frame, in frames from the middle of the picture.
    centre: Point,
}

impl Camera {
    pub const WHOLE: Self = Self { zoom: 1.0, centre: (0.0, 0.0) };

    /// Moves the picture by these shares of the frame.
    pub fn pan(self, (dx, dy): Point) -> Self {
        let most = 0.5 - 0.5 / self.zoom;
        let moved = |centre: f64, by: f64| (centre - by / self.zoom).max(-most).min(most);
        Self { centre: (moved(self.centre.0, dx), moved(self.centre.1, dy)), ..self }
    }

    /// Zooms about a point, given in shares of the frame from its middle.
    pub fn zoom_by(self, factor: f64, (x, y): Point) -> Self {
        let zoom = (self.zoom * factor).clamp(1.0, MOST_ZOOM);
        let shift = 1.0 - zoom / self.zoom;
        Self { zoom, ..self }.pan((shift * x, shift * y))
    }

    /// The pixel of each place, and the pixels in one unit of them. A tall frame turns them upright.
    pub(super) fn project(self, places: impl Iterator<Item = Point>, size: Point) -> (Vec<Point>, f64) {
        let mut places: Vec<Point> =
            places.map(|(x, y)| if size.1 > size.0 { (y, x) } else { (x, y) }).collect();
        let (mut low, mut high) = ((f64::MAX, f64::MAX), (f64::MIN, f64::MIN));
        for &(x, y) in &places {
            (low, high) = ((low.0.min(x), low.1.min(y)), (high.0.max(x), high.1.max(y)));
        }
        let fit = |frame: f64, extent: f64| (frame - 2.0 * MARGIN) / extent.max(1.0);
        let (across, down) = (fit(size.0, high.0 - low.0), fit(size.1, high.1 - low.1));
        let unit = across.min(down);
        let pixel = |from_middle: f64, scale: f64, frame: f64, centre: f64| {
            frame / 2.0 + self.zoom * (from_middle * scale.min(MOST_STRETCH * unit) - centre * frame)
        };
        for (x, y) in &mut places {
            *x = pixel(*x - (low.0 + high.0) / 2.0, across, size.0, self.centre.0);
            *y = pixel(*y - (low.1 + high.1) / 2.0, down, size.1, self.centre.1);
        }
        (places, unit * self.zoom)
    }
}

/// The part of a line within a frame of this size.
pub(super) fn clip_line([from, to]: [Point; 2], size: Point) -> Option<[Point; 2]> {
    let (dx, dy) = (to.0 - from.0, to.1 - from.1);
    let (mut enter, mut leave) = (0.0_f64, 1.0_f64);
    for (start, change, frame) in [(from.0, dx, size.0), (from.1, dy, size.1)] {
        let (a, b) = (-start / change, (frame - start) / change);
        (enter, leave) = (enter.max(a.min(b)), leave.min(a.max(b)));
    }
    (enter < leave).then(|| [enter, leave].map(|share| (from.0 + share * dx, from.1 + share * dy)))
}

pub(super) fn distance_to_line((x, y): Point, [from, to]: [Point; 2]) -> f64 {
    let (dx, dy) = (to.0 - from.0, to.1 - from.1);
    let share = (((x - from.0) * dx + (y - from.1) * dy) / (dx * dx + dy * dy).max(1e-9)).clamp(0.0, 1.0);
    ((x - from.0 - share * dx).powi(2) + (y - from.1 - share * dy).powi(2)).sqrt()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn zooming_keeps_the_point_under_the_pointer() {
        let (places, size) = ([(0.0, 0.0), (3.0, 1.0), (4.0, 2.0)], (800.0, 400.0));
        let before = Camera::WHOLE.project(places.into_iter(), size).0[1];
        let pointer = (before.0 / size.0 - 0.5, before.1 / size.1 - 0.5);
        let camera = Camera::WHOLE.zoom_by(2.0, pointer).zoom_by(1.5, pointer);
        let after = camera.project(places.into_iter(), size).0[1];
        assert!(distance_to_line(after, [before; 2]) < 1e-9, "{before:?} moved to {after:?}");
        assert_eq!(camera.zoom_by(0.01, (0.3, 0.3)), Camera::WHOLE);
    }

    #[test]
    fn lines_are_clipped_to_the_frame() {
        assert_eq!(clip_line([(-10.0, 5.0), (30.0, 5.0)], (10.0, 10.0)), Some([(0.0, 5.0), (10.0, 5.0)]));
        assert_eq!(clip_line([(-10.0, 15.0), (30.0, 15.0)], (10.0, 10.0)), None);
    }
}
