//! A list of shapes in units of 1/100 inch, measured from the top left.

use super::typeset::printable;
use super::{Colour, WHITE};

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
    pub(super) height: f64,
    pub(super) shapes: Vec<Shape>,
    /// The part that nothing has claimed yet.
    pub free: Rect,
}

impl Canvas {
    /// Seven inches: the text width of a two-column journal.
    pub const WIDTH: f64 = 700.0;
    /// The height of a line of text.
    pub const LINE: f64 = 21.0;

    pub fn new(height: f64) -> Self {
        Self {
            height,
            shapes: Vec::new(),
            free: Rect {
                left: 8.0,
                top: 8.0,
                right: Self::WIDTH - 8.0,
                bottom: height - 8.0,
            },
        }
    }

    pub fn line(&mut self, points: &[Place], stroke: Stroke, colour: Colour) {
        // The pattern is the length of a dash, and the distance from its start to the next one's.
        let (width, pattern) = match stroke {
            Stroke::Thin => (1.0, None),
            Stroke::Thick => (2.0, None),
            Stroke::Dashed => (1.34, Some((5.0, 9.0))),
            Stroke::Dotted => (1.67, Some((1.67, 4.5))),
        };
        let Some((dash, pitch)) = pattern else {
            return self
                .shapes
                .push(Shape::Line(points.to_vec(), width, colour));
        };
        for pair in points.windows(2) {
            let (dx, dy) = (pair[1].0 - pair[0].0, pair[1].1 - pair[0].1);
            let length = dx.hypot(dy);
            let at = |distance: f64| {
                (
                    pair[0].0 + dx * distance / length,
                    pair[0].1 + dy * distance / length,
                )
            };
            let starts = (0..(length / pitch).ceil() as usize).map(|index| index as f64 * pitch);
            self.shapes.extend(starts.map(|start| {
                Shape::Line(vec![at(start), at(length.min(start + dash))], width, colour)
            }));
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
