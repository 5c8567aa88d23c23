//! Text in the built-in font, so that figures look the same on a machine with none installed.

use std::sync::{LazyLock, Once};

use ab_glyph::{Font, FontRef, Glyph, ScaleFont, point};
use plotters::style::{FontDesc, FontFamily, FontStyle, register_font};

use super::canvas::Place;
use super::{Align, Canvas, Colour};

/// About 9.5 pt when the figure is printed seven inches wide.
const SIZE: f64 = 15.5;

static FONT: LazyLock<FontRef> =
    LazyLock::new(|| FontRef::try_from_slice(dejavu::sans::regular()).expect("the built-in font is sound"));

pub(super) fn svg_font(scale: f64) -> FontDesc<'static> {
    static REGISTER: Once = Once::new();
    // Should the font be refused, drawing text reports it.
    REGISTER.call_once(|| _ = register_font("sans-serif", FontStyle::Normal, dejavu::sans::regular()));
    // plotters sets SVG text 6.5% smaller than the same size in pixels.
    FontDesc::new(FontFamily::SansSerif, 1.065 * SIZE * scale, FontStyle::Normal)
}

/// The glyphs of a line that starts at 0 and is vertically centred on 0, and its width.
fn set(text: &str, scale: f64) -> (Vec<Glyph>, f64) {
    let font = FONT.as_scaled((SIZE * scale) as f32);
    let (mut glyphs, mut x) = (Vec::<Glyph>::new(), 0.0);
    for id in text.chars().map(|letter| font.glyph_id(letter)) {
        x += glyphs.last().map_or(0.0, |last| font.kern(last.id, id));
        glyphs.push(id.with_scale_and_position(font.scale(), point(x, 0.3 * font.height())));
        x += font.h_advance(id);
    }
    (glyphs, x.into())
}

impl Canvas {
    /// The width of a line of text.
    pub fn measure(text: &str) -> f64 {
        set(text, 1.0).1
    }
}

/// Blends text into RGB pixels. plotters' own bitmap text ignores side bearings, which spaces letters unevenly.
pub(super) fn stamp(
    pixels: &mut [u8],
    width: usize,
    scale: f64,
    text: &str,
    place: Place,
    align: Align,
    colour: Colour,
) {
    let (glyphs, length) = set(text, scale);
    let start = match align {
        Align::Left => 0,
        Align::Centre | Align::Upright => (length / 2.0) as i64,
        Align::Right => length as i64,
    };
    let (x, y) = ((place.0 * scale).round() as i64, (place.1 * scale).round() as i64);
    for outline in glyphs.into_iter().filter_map(|glyph| FONT.outline_glyph(glyph)) {
        let corner = outline.px_bounds().min;
        outline.draw(|column, row, cover| {
            let (along, down) = (corner.x as i64 + i64::from(column) - start, corner.y as i64 + i64::from(row));
            let (x, y) = if matches!(align, Align::Upright) { (x + down, y - along) } else { (x + along, y + down) };
            let index = usize::try_from(y * width as i64 + x).ok().filter(|_| (0..width as i64).contains(&x));
            if let Some(pixel) = index.and_then(|index| pixels.as_chunks_mut::<3>().0.get_mut(index)) {
                for (channel, ink) in pixel.iter_mut().zip([colour.0, colour.1, colour.2]) {
                    *channel =
                        (f32::from(*channel) + (f32::from(ink) - f32::from(*channel)) * cover.min(1.0)).round() as u8;
                }
            }
        });
    }
}
