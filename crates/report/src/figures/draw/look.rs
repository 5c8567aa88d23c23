//! The looks of series that often pass through the same points.
//!
//! Filled markers of one size would hide all but the last. These are outlines, each smaller than the
//! one before, so that a point shows every series that has it. Shape, size and stroke all differ, and
//! survive printing in grey.

use super::{Align, BLUE, Canvas, Colour, GREEN, INK, Marker, ORANGE, Place, Stroke, WHITE};

/// From the outermost marker to the innermost, which is filled: colour, shape, radius, the radius of
/// the hole, and stroke.
const NESTED: [(Colour, Marker, f64, f64, Stroke); 4] = [
    (ORANGE, Marker::Square, 9.6, 7.9, Stroke::Thick),
    (BLUE, Marker::Dot, 6.4, 5.0, Stroke::Thin),
    (GREEN, Marker::Diamond, 4.0, 2.6, Stroke::Dashed),
    (INK, Marker::Dot, 1.9, 0.0, Stroke::Dotted),
];

/// Markers shrink no further than to this share of their size.
const LEAST_SCALE: f64 = 0.4;

#[derive(Clone, Copy)]
pub(crate) struct Look {
    pub colour: Colour,
    pub stroke: Stroke,
    marker: Marker,
    radius: f64,
    hole: f64,
}

impl Look {
    /// How far the largest marker reaches from its point.
    pub const REACH: f64 = 9.0;
    /// What explains the mark of [`Self::mark_unproven`].
    pub const UNPROVEN: &str = "* Not proven best";

    /// The look of a series that has no other to share its points with.
    pub const ALONE: Self = Self {
        colour: BLUE,
        stroke: Stroke::Thick,
        marker: Marker::Dot,
        radius: 4.4,
        hole: 0.0,
    };

    /// The looks of up to four series, which must be drawn in this order.
    pub fn nested() -> [Self; 4] {
        NESTED.map(|(colour, marker, radius, hole, stroke)| Self {
            colour,
            stroke,
            marker,
            radius,
            hole,
        })
    }

    /// The same look, small enough for points that are so far apart.
    pub fn spaced(self, distance: f64) -> Self {
        let scale = (distance / (2.0 * Self::REACH)).clamp(LEAST_SCALE, 1.0);
        Self {
            radius: scale * self.radius,
            hole: scale * self.hole,
            ..self
        }
    }

    pub fn mark(self, canvas: &mut Canvas, place: Place) {
        canvas.sized_marker(place, self.marker, self.colour, self.radius);
        if self.hole > 0.0 {
            canvas.sized_marker(place, self.marker, WHITE, self.hole);
        }
    }

    /// Stars a point whose plan is not proven.
    pub fn mark_unproven(canvas: &mut Canvas, (x, y): Place) {
        let place = (x + Self::REACH, y - Self::REACH + 2.0);
        canvas.text("*", place, Align::Left, INK);
    }
}
