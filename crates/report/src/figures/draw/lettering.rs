//! The size of text, and its pixels in a PNG.

use std::collections::BTreeSet;
use std::sync::Once;

use ab_glyph::Font;
use plotters::style::{FontDesc, FontFamily, FontStyle, register_font};

use super::canvas::{Place, Shape};
use super::typeset::Line;
use super::{Align, Canvas, Colour};

/// From the font's ascent to its descent.
pub(super) const SIZE: f64 = 15.5;

pub(super) fn svg_font(scale: f64) -> FontDesc<'static> {
    static REGISTER: Once = Once::new();
    // Should the font be refused, drawing text reports it.
    REGISTER
        .call_once(|| _ = register_font("sans-serif", FontStyle::Normal, dejavu::sans::regular()));
    // plotters sets SVG text 6.5% smaller than the same size in pixels.
    FontDesc::new(
        FontFamily::SansSerif,
        1.065 * SIZE * scale,
        FontStyle::Normal,
    )
}

impl Canvas {
    /// The size of text as printers measure it. DejaVu Sans has 2,048 units to the em, and 2,384 to a line.
    pub(super) const EM: f64 = SIZE * 2048.0 / 2384.0;

    /// The width of a line of text.
    pub fn measure(text: &str) -> f64 {
        Line::set(text, SIZE as f32).width.into()
    }

    /// The letters on the canvas that no font here has, which the PNG shows as boxes.
    pub fn missing_letters(&self) -> BTreeSet<char> {
        let mut missing = BTreeSet::new();
        for shape in &self.shapes {
            if let Shape::Text(text, ..) = shape {
                missing.extend(Line::set(text, SIZE as f32).missing);
            }
        }
        missing
    }
}

/// Blends text into RGB pixels. plotters' own bitmap text ignores side bearings, which spaces
/// letters unevenly.
pub(super) fn stamp(
    pixels: &mut [u8],
    width: usize,
    scale: f64,
    text: &str,
    place: Place,
    align: Align,
    colour: Colour,
) {
    let line = Line::set(text, (SIZE * scale) as f32);
    let length = f64::from(line.width);
    let start = match align {
        Align::Left => 0,
        Align::Centre | Align::Upright => (length / 2.0) as i64,
        Align::Right => length as i64,
    };
    let (x, y) = (
        (place.0 * scale).round() as i64,
        (place.1 * scale).round() as i64,
    );
    for (font, glyph) in line.glyphs {
        let Some(outline) = font.outlines.outline_glyph(glyph) else {
            continue;
        };
        let corner = outline.px_bounds().min;
        outline.draw(|column, row, cover| {
            let (along, down) = (
                corner.x as i64 + i64::from(column) - start,
                corner.y as i64 + i64::from(row),
            );
            let (x, y) = if matches!(align, Align::Upright) {
                (x + down, y - along)
            } else {
                (x + along, y + down)
            };
            let index = usize::try_from(y * width as i64 + x)
                .ok()
                .filter(|_| (0..width as i64).contains(&x));
            if let Some(pixel) =
                index.and_then(|index| pixels.as_chunks_mut::<3>().0.get_mut(index))
            {
                for (channel, ink) in pixel.iter_mut().zip([colour.0, colour.1, colour.2]) {
                    *channel = (f32::from(*channel)
                        + (f32::from(ink) - f32::from(*channel)) * cover.min(1.0))
                    .round() as u8;
                }
            }
        });
    }
}
