//! A canvas as SVG and PNG, with plotters.

use anyhow::{Result, anyhow};
use plotters::coord::Shift;
use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};

use super::canvas::{Align, Canvas, Shape};
use super::lettering;
use crate::format::brief;
use crate::settings::{FORMAT_VERSION, MARK};

/// plotters rounds an SVG's coordinates, so it gets this many to a unit of the canvas.
const SVG_SCALE: f64 = 3.0;
const DOTS_PER_INCH: f64 = 300.0;

/// Each square of four RGB pixels as their mean. `width` is that of the result.
fn halved(large: &[u8], width: usize) -> Vec<u8> {
    /// Most stretches of this many pixels are of one colour, and need no sums.
    const STRETCH: usize = 32;
    let mut pixels = vec![0; large.len() / 4];
    for (line, rows) in pixels
        .chunks_exact_mut(3 * width)
        .zip(large.chunks_exact(12 * width))
    {
        let (above, below) = rows.split_at(6 * width);
        let stretches = above.chunks(6 * STRETCH).zip(below.chunks(6 * STRETCH));
        for (means, (above, below)) in line.chunks_mut(3 * STRETCH).zip(stretches) {
            if above == below && above[3..] == above[..above.len() - 3] {
                means.copy_from_slice(&above[..means.len()]);
                continue;
            }
            let squares = above
                .as_chunks::<6>()
                .0
                .iter()
                .zip(below.as_chunks::<6>().0);
            for (mean, (above, below)) in means.as_chunks_mut::<3>().0.iter_mut().zip(squares) {
                let sum = |c: usize| {
                    u16::from(above[c])
                        + u16::from(above[c + 3])
                        + u16::from(below[c])
                        + u16::from(below[c + 3])
                };
                *mean = [
                    ((sum(0) + 2) / 4) as u8,
                    ((sum(1) + 2) / 4) as u8,
                    ((sum(2) + 2) / 4) as u8,
                ];
            }
        }
    }
    pixels
}

impl Canvas {
    fn size(&self, scale: f64) -> (u32, u32) {
        (
            (self.width * scale).round() as u32,
            (self.height * scale).round() as u32,
        )
    }

    pub fn svg(&self) -> Result<String> {
        let (mut svg, (width, height)) = (String::new(), self.size(SVG_SCALE));
        self.paint(
            &SVGBackend::with_string(&mut svg, (width, height)).into_drawing_area(),
            SVG_SCALE,
            true,
        )?;
        // plotters sizes the image in pixels; a printed figure needs inches.
        let inches = format!(
            r#"class="{MARK}-v{FORMAT_VERSION}" width="{}in" height="{}in""#,
            brief(self.width / self.units_per_inch),
            brief(self.height / self.units_per_inch)
        );
        Ok(svg.replacen(&format!(r#"width="{width}" height="{height}""#), &inches, 1))
    }

    /// Painted at twice the size and averaged down, since plotters does not smooth wide lines.
    pub fn png(&self) -> Result<Vec<u8>> {
        let scale = DOTS_PER_INCH / self.units_per_inch;
        let (width, height) = self.size(scale);
        let mut large = vec![0; 12 * width as usize * height as usize];
        self.paint(
            &BitMapBackend::with_buffer(&mut large, (2 * width, 2 * height)).into_drawing_area(),
            2.0 * scale,
            false,
        )?;
        let mut pixels = halved(&large, width as usize);
        for shape in &self.shapes {
            if let Shape::Text(text, place, align, colour) = shape {
                lettering::stamp(
                    &mut pixels,
                    width as usize,
                    scale,
                    text,
                    *place,
                    *align,
                    *colour,
                );
            }
        }
        let mut bytes = Vec::new();
        let mut encoder = png::Encoder::new(&mut bytes, width, height);
        encoder.set_color(png::ColorType::Rgb);
        encoder.set_filter(png::FilterType::Up);
        encoder.set_compression(png::Compression::Default);
        let per_metre = (DOTS_PER_INCH / 0.0254).round() as u32;
        encoder.set_pixel_dims(Some(png::PixelDimensions {
            xppu: per_metre,
            yppu: per_metre,
            unit: png::Unit::Meter,
        }));
        encoder.add_text_chunk("Software".into(), format!("{MARK}-v{FORMAT_VERSION}"))?;
        encoder.write_header()?.write_image_data(&pixels)?;
        Ok(bytes)
    }

    fn paint<B: DrawingBackend>(
        &self,
        area: &DrawingArea<B, Shift>,
        scale: f64,
        with_text: bool,
    ) -> Result<()> {
        let pixel = |&(x, y): &(f64, f64)| ((x * scale).round() as i32, (y * scale).round() as i32);
        let pixels = |points: &[(f64, f64)]| points.iter().map(pixel).collect::<Vec<_>>();
        let shape = |shape: &Shape| match shape {
            Shape::Line(points, width, colour) => {
                let style = colour.stroke_width((width * scale).round() as u32);
                // Segment by segment: plotters draws spikes at sharp joins.
                pixels(points)
                    .windows(2)
                    .filter(|ends| ends[0] != ends[1])
                    .try_for_each(|ends| area.draw(&PathElement::new(ends, style)))
            }
            Shape::Polygon(points, colour) => {
                area.draw(&Polygon::new(pixels(points), colour.filled()))
            }
            Shape::Box(rect, colour) => area.draw(&Rectangle::new(
                [
                    pixel(&(rect.left, rect.top)),
                    pixel(&(rect.right, rect.bottom)),
                ],
                colour.filled(),
            )),
            Shape::Disc(centre, radius, colour) => area.draw(&Circle::new(
                pixel(centre),
                (radius * scale).round() as i32,
                colour.filled(),
            )),
            Shape::Text(text, ..) if !with_text || text.is_empty() => Ok(()),
            Shape::Text(text, place, align, colour) => {
                let (side, turn) = match align {
                    Align::Left => (HPos::Left, FontTransform::None),
                    Align::Centre => (HPos::Center, FontTransform::None),
                    Align::Right => (HPos::Right, FontTransform::None),
                    Align::Upright => (HPos::Center, FontTransform::Rotate270),
                };
                let style = lettering::svg_font(scale)
                    .transform(turn)
                    .color(colour)
                    .pos(Pos::new(side, VPos::Center));
                area.draw_text(text, &style, pixel(place))
            }
        };
        let painted = area
            .fill(&WHITE)
            .and_then(|()| self.shapes.iter().try_for_each(shape))
            .and_then(|()| area.present());
        painted.map_err(|error| anyhow!("{error}"))
    }
}
