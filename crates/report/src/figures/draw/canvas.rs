//! A list of shapes, measured from the top left.
//!
//! Text has one size in the canvas's units, and so have markers and lines. A narrower figure, or one
//! with larger text, is fewer units wide.

use super::typeset::printable;
use super::{Colour, WHITE};
use crate::settings::Settings;

pub(crate) type Place = (f64, f64);

#[derive(Clone, Copy, Debug)]
pub(crate) struct Rect {
    pub left: f64,
    pub top: f64,
    pub right: f64,
    pub bottom: f64,
}

#[derive(Clone, Copy)]
pub(crate) enum Align {
    Left,
    Centre,
    Right,
    /// Centred, and read from below.
    Upright,
}

#[derive(Clone, Copy)]
pub(crate) enum Marker {
    Dot,
    Ring,
    Square,
    Triangle,
    Diamond,
    Cross,
    /// A wide ring around another marker.
    Halo,
    /// A wider square around another marker, and around a halo.
    Frame,
}

#[derive(Clone, Copy)]
pub(crate) enum Stroke {
    Thin,
    Thick,
    Dashed,
    Dotted,
}

pub(super) enum Shape {
    Line(Vec<Place>, f64, Colour),
    Polygon(Vec<Place>, Colour),
    Box(Rect, Colour),
    Disc(Place, f64, Colour),
    Text(String, Place, Align, Colour),
}

pub(crate) struct Canvas {
    pub width: f64,
    pub(super) height: f64,
    pub(super) units_per_inch: f64,
    pub(super) shapes: Vec<Shape>,
    /// The part that nothing has claimed yet.
    pub free: Rect,
}

impl Canvas {
    /// The height of a line of text.
    pub const LINE: f64 = 21.0;
    pub const MARGIN: f64 = 8.0;

    /// A canvas with no free space yet. Legends and rows of bars add what they need.
    pub fn empty(settings: &Settings) -> Self {
        let units_per_inch = 72.0 * Self::EM / settings.figures.font_pt;
        let width = settings.figures.width_in * units_per_inch;
        let free = Rect {
            left: Self::MARGIN,
            top: Self::MARGIN,
            right: width - Self::MARGIN,
            bottom: Self::MARGIN,
        };
        Self {
            width,
            height: 2.0 * Self::MARGIN,
            units_per_inch,
            shapes: Vec::new(),
            free,
        }
    }

    /// With room for a chart whose height is this share of its width. A narrow one is kept taller, since
    /// its axes need as much room as ever.
    pub fn new(settings: &Settings, aspect: f64) -> Self {
        let mut canvas = Self::empty(settings);
        canvas.grow(aspect * canvas.width.clamp(500.0, 900.0));
        canvas
    }

    /// Adds free space at the bottom.
    pub fn grow(&mut self, by: f64) {
        self.height += by;
        self.free.bottom += by;
    }

    pub fn line(&mut self, points: &[Place], stroke: Stroke, colour: Colour) {
        let (width, pattern): (f64, &[f64]) = match stroke {
            Stroke::Thin => (1.0, &[]),
            Stroke::Thick => (2.0, &[]),
            Stroke::Dashed => (1.34, &[5.0, 4.0]),
            Stroke::Dotted => (1.67, &[1.67, 2.83]),
        };
        self.patterned_line(points, width, pattern, colour);
    }

    /// `pattern` has the lengths of dashes and gaps in turn; none for a solid line.
    pub fn patterned_line(
        &mut self,
        points: &[Place],
        width: f64,
        pattern: &[f64],
        colour: Colour,
    ) {
        if pattern.is_empty() || points.is_empty() {
            return self
                .shapes
                .push(Shape::Line(points.to_vec(), width, colour));
        }
        let (mut part, mut left, mut dash) = (0, pattern[0], vec![points[0]]);
        for &[mut from, to] in points.array_windows() {
            let mut length = (to.0 - from.0).hypot(to.1 - from.1);
            while length > left {
                from = (
                    from.0 + (to.0 - from.0) * left / length,
                    from.1 + (to.1 - from.1) * left / length,
                );
                dash.push(from);
                let finished = std::mem::replace(&mut dash, vec![from]);
                if part % 2 == 0 {
                    self.shapes.push(Shape::Line(finished, width, colour));
                }
                (length, part) = (length - left, part + 1);
                left = pattern[part % pattern.len()];
            }
            left -= length;
            dash.push(to);
        }
        if part % 2 == 0 {
            self.shapes.push(Shape::Line(dash, width, colour));
        }
    }

    pub fn polygon(&mut self, corners: Vec<Place>, colour: Colour) {
        self.shapes.push(Shape::Polygon(corners, colour));
    }

    pub fn fill(&mut self, rect: Rect, colour: Colour) {
        self.shapes.push(Shape::Box(rect, colour));
    }

    /// Writes one line, vertically centred on the place.
    pub fn text(&mut self, text: &str, place: Place, align: Align, colour: Colour) {
        self.shapes
            .push(Shape::Text(printable(text), place, align, colour));
    }

    pub fn marker(&mut self, place: Place, marker: Marker, colour: Colour) {
        self.sized_marker(place, marker, colour, 4.4);
    }

    /// A marker that shrinks as its series grows, to stay apart from its neighbours.
    pub fn marker_among(&mut self, count: usize, place: Place, marker: Marker, colour: Colour) {
        self.sized_marker(place, marker, colour, Self::radius_among(count));
    }

    pub fn radius_among(count: usize) -> f64 {
        (34.0 / (count as f64).sqrt()).clamp(1.7, 4.4)
    }

    pub fn sized_marker(&mut self, (x, y): Place, marker: Marker, colour: Colour, radius: f64) {
        let around = |corners: &[Place]| {
            corners
                .iter()
                .map(|(dx, dy)| (x + dx * radius, y + dy * radius))
                .collect()
        };
        let mut add = |shape| self.shapes.push(shape);
        match marker {
            Marker::Dot => add(Shape::Disc((x, y), radius, colour)),
            Marker::Ring => {
                add(Shape::Disc((x, y), radius * 0.92, colour));
                add(Shape::Disc((x, y), radius * 0.58, WHITE));
            }
            Marker::Square => add(Shape::Polygon(
                around(&[(-0.85, -0.85), (0.85, -0.85), (0.85, 0.85), (-0.85, 0.85)]),
                colour,
            )),
            Marker::Triangle => add(Shape::Polygon(
                around(&[(0.0, -1.25), (1.15, 0.85), (-1.15, 0.85)]),
                colour,
            )),
            Marker::Diamond => add(Shape::Polygon(
                around(&[(0.0, -1.25), (1.25, 0.0), (0.0, 1.25), (-1.25, 0.0)]),
                colour,
            )),
            Marker::Cross => {
                add(Shape::Line(
                    around(&[(-1.0, -1.0), (1.0, 1.0)]),
                    1.7,
                    colour,
                ));
                add(Shape::Line(
                    around(&[(-1.0, 1.0), (1.0, -1.0)]),
                    1.7,
                    colour,
                ));
            }
            Marker::Frame => {
                let corners = [
                    (-1.0, -1.0),
                    (1.0, -1.0),
                    (1.0, 1.0),
                    (-1.0, 1.0),
                    (-1.0, -1.0),
                    (1.0, -1.0),
                ];
                add(Shape::Line(
                    corners.map(|(dx, dy)| (x + 9.0 * dx, y + 9.0 * dy)).into(),
                    1.4,
                    colour,
                ));
            }
            Marker::Halo => {
                add(Shape::Disc((x, y), 8.4, colour));
                add(Shape::Disc((x, y), 6.4, WHITE));
            }
        }
    }

    /// The steps between the points of a complete front, which go by rising cost.
    pub fn staircase(&mut self, places: &[Place], colour: Colour) {
        for pair in places.windows(2) {
            self.line(
                &[pair[0], (pair[1].0, pair[0].1), pair[1]],
                Stroke::Thin,
                colour,
            );
        }
    }

    /// The text, cut in the middle if it is wider than `width`. Names that must stay apart need
    /// `labels`.
    pub fn fitted(text: &str, width: f64) -> String {
        if Self::measure(text) <= width {
            return text.into();
        }
        let letters: Vec<char> = text.chars().collect();
        let cut = |keep: usize| {
            letters[..keep]
                .iter()
                .chain(&['…'])
                .chain(&letters[letters.len() - keep..])
                .collect::<String>()
        };
        (1..=(letters.len() / 2).min(60))
            .rev()
            .map(cut)
            .find(|text| Self::measure(text) <= width)
            .unwrap_or("…".into())
    }
}
