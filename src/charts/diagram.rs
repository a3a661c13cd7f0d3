//! A one-line diagram, drawn anew for each view so that its marks keep their size under zoom.

use std::rc::Rc;

use plotters::style::text_anchor::HPos;
use serde::{Deserialize, Serialize};

use super::camera::{Camera, clip_line, distance_to_line};
use super::canvas::{self, Canvas, Point};
use super::layout::{FONT, ROW, text_width, wrap};
use super::{Colour, Shape, Table};

pub(crate) const TITLE: &str = "The network";
/// The gap between parallel lines, and the reach of a pointer, in pixels.
const APART: f64 = 5.0;
const NEAR: f64 = 14.0;
const MOST_LABELS: usize = 200;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Diagram {
    pub caption: String,
    /// What the shades stand for.
    pub scale: String,
    pub nodes: Vec<Node>,
    pub links: Vec<Link>,
    /// A row for each node, and one for each link.
    pub tables: [Rc<Table>; 2],
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Node {
    pub place: Point,
    pub label: String,
    /// From 0 to 1; none where the load is certain.
    pub shade: Option<f64>,
    pub has_unit: bool,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Link {
    pub ends: (usize, usize),
    /// How many earlier links have the same ends.
    pub rank: usize,
    pub binds: bool,
    pub is_open: bool,
}

/// A bus (table 0) or a line (table 1), and its row.
pub(crate) type Item = (usize, usize);

/// A diagram as one camera sees it.
pub(crate) struct Scene<'a> {
    diagram: &'a Diagram,
    size: Point,
    pixels: Vec<Point>,
    /// Half the side of a bus.
    radius: f64,
}

impl<'a> Scene<'a> {
    pub fn new(diagram: &'a Diagram, camera: Camera, size: Point) -> Self {
        let (pixels, unit) = camera.project(diagram.nodes.iter().map(|node| node.place), size);
        Self { diagram, size, pixels, radius: (0.17 * unit).clamp(2.0, 12.0) }
    }

    /// The two ends of a line, or a bus's pixel twice.
    pub fn span(&self, (table, row): Item) -> [Point; 2] {
        if table == 0 {
            return [self.pixels[row]; 2];
        }
        let Link { ends, rank, .. } = self.diagram.links[row];
        let (from, to) = (self.pixels[ends.0], self.pixels[ends.1]);
        let (dx, dy) = (to.0 - from.0, to.1 - from.1);
        let lane = rank.div_ceil(2) as f64 * if rank % 2 == 0 { -1.0 } else { 1.0 };
        let aside = lane * APART.min(self.radius) / (dx * dx + dy * dy).sqrt().max(1e-9);
        [from, to].map(|(x, y)| (x - aside * dy, y + aside * dx))
    }

    /// What lies under a pointer: a bus before a line.
    pub fn item_at(&self, pixel: Point) -> Option<Item> {
        let mut best = (NEAR, None);
        for (table, head_start) in [(0, self.radius + 2.0), (1, 0.0)] {
            for row in 0..self.diagram.tables[table].rows.len() {
                let distance = distance_to_line(pixel, self.span((table, row))) - head_start;
                if distance < best.0 {
                    best = (distance, Some((table, row)));
                }
            }
        }
        best.1
    }

    /// The network alone.
    pub fn svg(&self) -> String {
        canvas::document(self.size.0, self.size.1, |canvas| self.draw(canvas))
    }

    /// For a file: with the legend, the title and the caption under it.
    pub fn standalone(&self) -> String {
        let ((width, height), caption) = (self.size, wrap(&self.diagram.caption, self.size.0 - 32.0));
        let legend = legend_places(self.diagram, width - 32.0);
        let below = height + legend[legend.len() - 1].1 + 2.0 * ROW;
        let corner = (width, below + ROW * (caption.len() + 1) as f64);
        canvas::document(corner.0, corner.1, |canvas| {
            canvas.rectangle((0.0, 0.0), corner, Colour::Paper, 1.0);
            self.draw(canvas);
            draw_legend(canvas, self.diagram, legend.map(|(x, y)| (x + 16.0, y + height + 8.0)));
            canvas.text(TITLE, (16.0, below), HPos::Left, 17.0, Colour::Ink);
            for (row, line) in caption.iter().enumerate() {
                canvas.text(line, (16.0, below + ROW * (row + 1) as f64), HPos::Left, FONT, Colour::Grey);
            }
        })
    }

    fn draw(&self, canvas: &Canvas) {
        let mut drawn = Vec::new();
        // Binding lines come first in the list, and last here, on top.
        for (row, link) in self.diagram.links.iter().enumerate().rev() {
            let ends = clip_line(self.span((1, row)), self.size);
            drawn.extend(ends);
            match ends {
                Some(ends) if link.is_open => canvas.dashed(&ends, Colour::Grey),
                Some(ends) if link.binds => canvas.line(&ends, Colour::Orange, 4.5),
                Some(ends) => canvas.line(&ends, Colour::Grey, (self.radius / 6.0).clamp(0.5, 1.5)),
                None => {}
            }
        }
        let (r, (width, height)) = (self.radius, self.size);
        let inside = |&(_, &(x, y)): &(&Node, &Point)| x > r && y > r && x < width - r && y < height - r;
        let seen: Vec<(&Node, &Point)> = self.diagram.nodes.iter().zip(&self.pixels).filter(inside).collect();
        for &(node, &(x, y)) in &seen {
            if node.has_unit {
                canvas.marker((x, y - 1.6 * r), Shape::Triangle, Colour::Green, 0.75 * r);
            }
            bus(canvas, (x, y), r, node.shade);
        }
        if seen.len() <= MOST_LABELS {
            self.label(canvas, &seen, &drawn);
        }
    }

    /// Labels each bus that has room beside or below it, clear of the lines if it can.
    fn label(&self, canvas: &Canvas, seen: &[(&Node, &Point)], lines: &[[Point; 2]]) {
        let (r, size) = (self.radius, (self.radius + 5.0).clamp(10.0, FONT));
        let top = |node: &Node| if node.has_unit { 2.6 * r } else { r };
        let mut taken: Vec<[f64; 4]> =
            seen.iter().map(|&(node, &(x, y))| [x - r, y - top(node), x + r, y + r]).collect();
        for &(node, &(x, y)) in seen {
            let label: String = node.label.chars().take(24).collect();
            let (width, half) = (text_width(&label) * size / FONT + 4.0, 0.55 * size);
            let (right, left, middle) = (x + r + 1.0, x - r - 1.0 - width, x - width / 2.0);
            let places =
                [(right, y), (left, y), (middle, y + r + half + 2.0), (middle, y - top(node) - half - 2.0)];
            let rooms = places.map(|(x, y)| [x, y - half, x + width, y + half]);
            let is_free = |a: &&[f64; 4]| {
                let is_apart = |b: &[f64; 4]| a[0] > b[2] || b[0] > a[2] || a[1] > b[3] || b[1] > a[3];
                a[0].min(a[1]) > 0.0 && a[2] < self.size.0 && a[3] < self.size.1 && taken.iter().all(is_apart)
            };
            let crossings = |a: &&[f64; 4]| {
                let within = |line: &[Point; 2]| {
                    clip_line(line.map(|(x, y)| (x - a[0], y - a[1])), (width, 2.0 * half))
                };
                lines.iter().filter_map(within).count()
            };
            if let Some(&room) = rooms.iter().filter(is_free).min_by_key(crossings) {
                canvas.rectangle((room[0], room[1]), (room[2], room[3]), Colour::Paper, 0.75);
                canvas.text(&label, (room[0] + width / 2.0, room[1] + half), HPos::Center, size, Colour::Ink);
                taken.push(room);
            }
        }
    }
}

fn bus(canvas: &Canvas, (x, y): Point, r: f64, shade: Option<f64>) {
    let Some(shade) = shade else { return canvas.marker((x, y), Shape::Circle, Colour::Grey, 0.55 * r) };
    let inner = r - (r / 5.0).min(1.0);
    for (r, colour, opacity) in
        [(r, Colour::Ink, 1.0), (inner, Colour::Paper, 1.0), (inner, Colour::Blue, shade)]
    {
        canvas.rectangle((x - r, y - r), (x + r, y + r), colour, opacity);
    }
}

fn legend_names(diagram: &Diagram) -> [String; 4] {
    [format!("{}, 0 to 1", diagram.scale), "No uncertain load".into(), "Unit".into(), "Binding line".into()]
}

/// The width of each entry's swatch.
const SWATCHES: [f64; 4] = [74.0, 14.0, 16.0, 28.0];

fn legend_places(diagram: &Diagram, width: f64) -> [Point; 4] {
    let (names, mut pen) = (legend_names(diagram), (1.0, ROW / 2.0));
    std::array::from_fn(|at| {
        let needed = SWATCHES[at] + text_width(&names[at]);
        let place = if at > 0 && pen.0 + needed > width { (1.0, pen.1 + ROW) } else { pen };
        pen = (place.0 + needed + 14.0, place.1);
        place
    })
}

fn draw_legend(canvas: &Canvas, diagram: &Diagram, places: [Point; 4]) {
    let [shades, certain, unit, line] = places;
    for step in 0..5 {
        bus(canvas, (shades.0 + 6.0 + 14.0 * f64::from(step), shades.1), 6.0, Some(f64::from(step) / 4.0));
    }
    bus(canvas, (certain.0 + 5.0, certain.1), 7.0, None);
    canvas.marker((unit.0 + 6.0, unit.1 + 1.0), Shape::Triangle, Colour::Green, 4.5);
    canvas.line(&[line, (line.0 + 22.0, line.1)], Colour::Orange, 4.5);
    for ((name, (x, y)), swatch) in legend_names(diagram).iter().zip(places).zip(SWATCHES) {
        canvas.text(name, (x + swatch, y), HPos::Left, FONT, Colour::Ink);
    }
}

/// The legend alone, in as many rows as `width` needs.
pub(crate) fn legend(diagram: &Diagram, width: f64) -> String {
    let places = legend_places(diagram, width);
    canvas::document(width, places[3].1 + ROW / 2.0, |canvas| draw_legend(canvas, diagram, places))
}
