//! Clouds of points that show a third value by their colour.

use std::collections::HashSet;

use super::canvas::{Place, Shape};
use super::{Canvas, Colour, shade};

/// The lightest shades are lost on white paper without an edge.
const EDGE: Colour = Colour(70, 70, 70);
const EDGE_WIDTH: f64 = 0.4;
/// In a larger cloud the edges would hide the colours.
const MOST_WITH_EDGES: usize = 2_000;
/// Points shrink as the root of their number, from the size of other markers to the least that prints.
const RADIUS_OF_ONE: f64 = 62.0;
const RADII: [f64; 2] = [1.5, 4.4];
/// A cross needs longer arms than a dot's radius to be told from one.
const LEAST_ARM: f64 = 2.2;
/// The side of a square in which one point hides another, about a pixel on a screen.
const GRAIN: f64 = 1.0;

pub(crate) struct ShadedPoint {
    pub place: Place,
    /// Where it lies on the colour bar, from 0 to 1.
    pub share: f64,
    /// Whether it is a cross, and not a dot.
    pub is_cross: bool,
}

impl Canvas {
    /// Draws the points in their order, the last on top.
    pub fn cloud(&mut self, points: &[ShadedPoint]) {
        let radius = (RADIUS_OF_ONE / (points.len() as f64).sqrt()).clamp(RADII[0], RADII[1]);
        for point in visible(points) {
            if points.len() <= MOST_WITH_EDGES {
                self.cloud_mark(point, radius, EDGE_WIDTH, EDGE);
            }
            self.cloud_mark(point, radius, 0.0, shade(point.share));
        }
    }

    /// One dot or cross, grown by a margin all round.
    fn cloud_mark(&mut self, point: &ShadedPoint, radius: f64, margin: f64, colour: Colour) {
        if !point.is_cross {
            let dot = Shape::Disc(point.place, radius + margin, colour);
            return self.shapes.push(dot);
        }
        let (x, y) = point.place;
        let arm = (0.8 * radius).max(LEAST_ARM) + margin / 2.0;
        let width = 0.45 * radius + 2.0 * margin;
        for rise in [arm, -arm] {
            let ends = vec![(x - arm, y - rise), (x + arm, y + rise)];
            self.shapes.push(Shape::Line(ends, width, colour));
        }
    }
}

/// The points that no later one of the same shape hides. Leaving out the rest keeps the SVG small.
fn visible(points: &[ShadedPoint]) -> Vec<&ShadedPoint> {
    let mut taken = HashSet::new();
    let mut visible = Vec::new();
    for point in points.iter().rev() {
        let square = [point.place.0, point.place.1].map(|at| (at / GRAIN).round() as i64);
        if taken.insert((square, point.is_cross)) {
            visible.push(point);
        }
    }
    visible.reverse();
    visible
}
