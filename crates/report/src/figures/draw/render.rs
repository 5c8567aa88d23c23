//! A canvas as SVG and PNG, with plotters.

use anyhow::{Result, anyhow};
use plotters::coord::Shift;
use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};

use super::canvas::{Align, Canvas, Shape};
use super::lettering;
use crate::settings::{FORMAT_VERSION, MARK};

/// Pixels to a canvas unit: 300 dots an inch.
const SCALE: u32 = 3;

impl Canvas {
    fn size(&self, scale: u32) -> (u32, u32) {
        (Self::WIDTH as u32 * scale, self.height as u32 * scale)
    }

    pub fn svg(&self) -> Result<String> {
        let (mut svg, (width, height)) = (String::new(), self.size(SCALE));
        self.paint(
            &SVGBackend::with_string(&mut svg, (width, height)).into_drawing_area(),
            SCALE.into(),
            true,
        )?;
        // plotters sizes the image in pixels; a printed figure needs inches.
        let inches = format!(
            r#"class="{MARK}-v{FORMAT_VERSION}" width="{}in" height="{}in""#,
            Self::WIDTH / 100.0,
            self.height.floor() / 100.0
        );
        Ok(svg.replacen(&format!(r#"width="{width}" height="{height}""#), &inches, 1))
    }

    /// Painted at twice the size and averaged down, since plotters does not smooth wide lines.
    pub fn png(&self) -> Result<Vec<u8>> {
        let (width, height) = self.size(SCALE);
        let row = width as usize * 6;
        let mut large = vec![0; row * height as usize * 2];
        self.paint(
            &BitMapBackend::with_buffer(&mut large, self.size(2 * SCALE)).into_drawing_area(),
            (2 * SCALE).into(),
            false,
        )?;
        let mut pixels = vec![255; large.len() / 4];
        for (line, rows) in pixels
            .chunks_exact_mut(row / 2)
            .zip(large.chunks_exact(2 * row))
        {
            let blocks = rows[..row]
                .as_chunks::<6>()
                .0
                .iter()
                .zip(rows[row..].as_chunks::<6>().0);
            for (pixel, (above, below)) in line.as_chunks_mut::<3>().0.iter_mut().zip(blocks) {
                let mean = |c: usize| {
                    ((u16::from(above[c])
                        + u16::from(above[c + 3])
                        + u16::from(below[c])
                        + u16::from(below[c + 3])
                        + 2)
                        / 4) as u8
                };
                *pixel = [mean(0), mean(1), mean(2)];
            }
        }
        for shape in &self.shapes {
            if let Shape::Text(text, place, align, colour) = shape {
                lettering::stamp(
                    &mut pixels,
                    width as usize,
                    SCALE.into(),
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
        let per_metre = (f64::from(SCALE) * 100.0 / 0.0254).round() as u32;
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
