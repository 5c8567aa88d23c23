//! The house style, and the pieces from which figures are laid out.

mod axis;
mod bars;
mod canvas;
mod fonts;
mod labels;
mod legend;
mod lettering;
mod log_axis;
mod look;
mod notes;
mod panel;
mod pdf;
mod render;
mod shaded;
mod typeset;

pub(super) use axis::{Axis, Objective};
pub(super) use bars::Rows;
pub(super) use canvas::{Align, Canvas, Marker, Place, Rect, Stroke};
pub(super) use labels::labels;
pub(super) use legend::Key;
pub(super) use look::Look;
pub(super) use notes::Notes;
pub(super) use panel::Panel;
pub(super) use plotters::style::RGBColor as Colour;
pub(super) use shaded::ShadedPoint;

// The Okabe-Ito palette, which colour-blind readers can tell apart.
pub(super) const BLUE: Colour = Colour(0, 114, 178);
pub(super) const ORANGE: Colour = Colour(230, 159, 0);
pub(super) const GREEN: Colour = Colour(0, 158, 115);
pub(super) const RED: Colour = Colour(213, 94, 0);
pub(super) const PINK: Colour = Colour(204, 121, 167);
pub(super) const SKY: Colour = Colour(86, 180, 233);
pub(super) const INK: Colour = Colour(25, 25, 25);
pub(super) const GREY: Colour = Colour(125, 125, 125);
pub(super) const PALE: Colour = Colour(228, 228, 228);
/// Shades a setting at which no plan was found, as [`PALE`] does one at which there is none.
pub(super) const NOT_FOUND: Colour = Colour(250, 230, 200);
pub(super) const WHITE: Colour = Colour(255, 255, 255);

/// Series differ in shape as well as colour, so that they survive printing in grey.
pub(super) const SERIES: [(Colour, Marker); 5] = [
    (BLUE, Marker::Dot),
    (ORANGE, Marker::Square),
    (GREEN, Marker::Triangle),
    (PINK, Marker::Diamond),
    (INK, Marker::Ring),
];

/// The colour of a mode, and its dashes and gaps on a map, by its position among the modes. Neighbours
/// differ in lightness too.
pub(crate) fn mode_look(position: usize) -> (Colour, &'static [f64]) {
    const COLOURS: [Colour; 7] = [BLUE, ORANGE, GREEN, PINK, INK, SKY, RED];
    const PATTERNS: [&[f64]; 4] = [&[], &[9.0, 3.0], &[3.0, 2.0], &[12.0, 2.5, 2.5, 2.5]];
    (
        COLOURS[position % COLOURS.len()],
        PATTERNS[position % PATTERNS.len()],
    )
}

/// The viridis colour at a share of the way from dark to light.
pub(super) fn shade(share: f64) -> Colour {
    const STOPS: [[f64; 3]; 6] = [
        [68., 1., 84.],
        [65., 68., 135.],
        [42., 120., 142.],
        [34., 168., 132.],
        [122., 209., 81.],
        [253., 231., 37.],
    ];
    let place = share.clamp(0.0, 1.0) * 5.0;
    let index = (place as usize).min(4);
    let channel = |c: usize| {
        (STOPS[index][c] + (STOPS[index + 1][c] - STOPS[index][c]) * (place - index as f64)) as u8
    };
    Colour(channel(0), channel(1), channel(2))
}
