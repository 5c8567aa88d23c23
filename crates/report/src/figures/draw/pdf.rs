//! A canvas as a vector PDF. The letters that it uses are embedded, as journals require.

use ab_glyph::{Font as _, Glyph};
use anyhow::{Result, anyhow};
use miniz_oxide::deflate::compress_to_vec_zlib;
use pdf_writer::types::{
    CidFontType, FontFlags, LineCapStyle, LineJoinStyle, SystemInfo, UnicodeCmap,
};
use pdf_writer::{Content, Filter, Finish, Name, Pdf, Rect, Ref, Str, TextStr};
use subsetter::GlyphRemapper;
use ttf_parser::{GlyphId, name_id};

use super::Colour;
use super::canvas::{Align, Canvas, Place, Shape};
use super::fonts::Font;
use super::lettering::SIZE;
use super::typeset::Line;
use crate::format::sha256;
use crate::settings::{FORMAT_VERSION, MARK};

/// Letters are named by their number in the embedded font.
const IDENTITY: SystemInfo = SystemInfo {
    registry: Str(b"Adobe"),
    ordering: Str(b"Identity"),
    supplement: 0,
};
const COMPRESSION: u8 = 6;

/// What the text uses of one font.
struct Subset {
    font: &'static Font,
    glyphs: GlyphRemapper,
    /// So that the text can be searched and copied.
    letters: Vec<char>,
}

struct Painter {
    content: Content,
    fonts: Vec<Subset>,
}

impl Canvas {
    pub fn pdf(&self) -> Result<Vec<u8>> {
        let scale = (72.0 / self.units_per_inch) as f32;
        let [width, height] =
            [self.width, self.height].map(|units| (units * 72.0 / self.units_per_inch) as f32);
        let mut painter = Painter {
            content: Content::new(),
            fonts: Vec::new(),
        };
        // A PDF's y points up.
        painter
            .content
            .transform([scale, 0.0, 0.0, -scale, 0.0, height]);
        painter.content.set_line_join(LineJoinStyle::RoundJoin);
        self.shapes.iter().for_each(|shape| painter.shape(shape));

        let (mut pdf, mut next) = (Pdf::new(), Ref::new(1));
        // The newest version that every journal's LaTeX includes without a warning.
        pdf.set_version(1, 5);
        let [catalog, pages, page, content, about] = [(); 5].map(|()| next.bump());
        pdf.document_info(about)
            .producer(TextStr(&format!("{MARK}-v{FORMAT_VERSION}")));
        pdf.catalog(catalog).pages(pages);
        pdf.pages(pages).kids([page]).count(1);
        let fonts: Vec<Ref> = painter
            .fonts
            .iter()
            .map(|font| font.embed(&mut pdf, &mut next))
            .collect::<Result<_>>()?;
        let mut page = pdf.page(page);
        page.parent(pages)
            .media_box(Rect::new(0.0, 0.0, width, height))
            .contents(content);
        let names: Vec<String> = (0..fonts.len()).map(font_name).collect();
        page.resources()
            .fonts()
            .pairs(names.iter().map(|name| Name(name.as_bytes())).zip(fonts));
        page.finish();
        pdf.stream(
            content,
            &compress_to_vec_zlib(&painter.content.finish(), COMPRESSION),
        )
        .filter(Filter::FlateDecode);
        Ok(pdf.finish())
    }
}

fn font_name(position: usize) -> String {
    format!("F{position}")
}

fn channels(colour: Colour) -> [f32; 3] {
    [colour.0, colour.1, colour.2].map(|channel| f32::from(channel) / 255.0)
}

impl Painter {
    fn shape(&mut self, shape: &Shape) {
        match *shape {
            Shape::Line(ref points, width, colour) => {
                self.stroke(points, width, LineCapStyle::ButtCap, colour)
            }
            // A line of no length with round ends is a disc.
            Shape::Disc(centre, radius, colour) => self.stroke(
                &[centre, (centre.0 + 0.001, centre.1)],
                2.0 * radius,
                LineCapStyle::RoundCap,
                colour,
            ),
            Shape::Polygon(ref corners, colour) => self.fill(corners, colour),
            Shape::Box(rect, colour) => {
                self.fill(
                    &[
                        (rect.left, rect.top),
                        (rect.right, rect.top),
                        (rect.right, rect.bottom),
                        (rect.left, rect.bottom),
                    ],
                    colour,
                );
            }
            Shape::Text(ref text, place, align, colour) => self.text(text, place, align, colour),
        }
    }

    fn path(&mut self, points: &[Place]) -> &mut Content {
        for (index, &(x, y)) in points.iter().enumerate() {
            match index {
                0 => self.content.move_to(x as f32, y as f32),
                _ => self.content.line_to(x as f32, y as f32),
            };
        }
        &mut self.content
    }

    fn stroke(&mut self, points: &[Place], width: f64, ends: LineCapStyle, colour: Colour) {
        if points.len() > 1 {
            let [red, green, blue] = channels(colour);
            self.content
                .set_stroke_rgb(red, green, blue)
                .set_line_width(width as f32)
                .set_line_cap(ends);
            self.path(points).stroke();
        }
    }

    fn fill(&mut self, corners: &[Place], colour: Colour) {
        if corners.len() > 2 {
            let [red, green, blue] = channels(colour);
            self.content.set_fill_rgb(red, green, blue);
            self.path(corners).fill_nonzero();
        }
    }

    fn text(&mut self, text: &str, place: Place, align: Align, colour: Colour) {
        let (line, [red, green, blue]) = (Line::set(text, SIZE as f32), channels(colour));
        let (x, y) = (place.0 as f32, place.1 as f32);
        let start = match align {
            Align::Left => 0.0,
            Align::Centre | Align::Upright => line.width / 2.0,
            Align::Right => line.width,
        };
        self.content.set_fill_rgb(red, green, blue).begin_text();
        let is_one_run = |a: &(&Font, Glyph), b: &(&Font, Glyph)| {
            std::ptr::eq(a.0, b.0) && a.1.position.y == b.1.position.y
        };
        for run in line.glyphs.chunk_by(is_one_run) {
            let (font, first) = &run[0];
            let position = self.position_of(font);
            let subset = &mut self.fonts[position];
            subset.letters.extend(text.chars());
            let em =
                first.scale.y * font.face.units_per_em() as f32 / font.outlines.height_unscaled();
            let (along, down) = (first.position.x - start, first.position.y);
            self.content
                .set_font(Name(font_name(position).as_bytes()), em);
            self.content.set_text_matrix(match align {
                Align::Upright => [0.0, -1.0, -1.0, 0.0, x + down, y - along],
                _ => [1.0, 0.0, 0.0, -1.0, x + along, y + down],
            });
            let (mut shown, mut pen) = (self.content.show_positioned(), first.position.x);
            let mut items = shown.items();
            for (_, glyph) in run {
                // Kerning, in thousandths of an em.
                let back = (1000.0 * (pen - glyph.position.x) / em).round();
                if back != 0.0 {
                    items.adjust(back);
                }
                items.show(Str(&subset.glyphs.remap(glyph.id.0).to_be_bytes()));
                pen = glyph.position.x + subset.advance(glyph.id.0) * em / 1000.0;
            }
        }
        self.content.end_text();
    }

    fn position_of(&mut self, font: &'static Font) -> usize {
        let known = self
            .fonts
            .iter()
            .position(|subset| std::ptr::eq(subset.font, font));
        known.unwrap_or_else(|| {
            self.fonts.push(Subset {
                font,
                glyphs: GlyphRemapper::new(),
                letters: Vec::new(),
            });
            self.fonts.len() - 1
        })
    }
}

impl Subset {
    /// A length of the font's in thousandths of an em.
    fn scaled(&self, length: impl Into<f32>) -> f32 {
        1000.0 * length.into() / self.font.face.units_per_em() as f32
    }

    fn advance(&self, glyph: u16) -> f32 {
        self.scaled(
            self.font
                .face
                .glyph_hor_advance(GlyphId(glyph))
                .unwrap_or(0),
        )
    }

    /// Six letters that differ between subsets, so that a document can hold several, and the font's name.
    fn name(&self, data: &[u8]) -> String {
        let tag: String = sha256(data)
            .bytes()
            .take(6)
            .map(|digit| char::from(b'A' + digit % 26))
            .collect();
        let names = self.font.face.names().into_iter();
        let own = names
            .filter(|name| name.name_id == name_id::POST_SCRIPT_NAME)
            .find_map(|name| name.to_string());
        format!("{tag}+{}", own.unwrap_or("Font".into()))
    }

    fn embed(&self, pdf: &mut Pdf, next: &mut Ref) -> Result<Ref> {
        let (face, (source, index)) = (&self.font.face, self.font.source);
        let data = subsetter::subset(source, index, &self.glyphs)
            .map_err(|error| anyhow!("a font cannot be embedded: {error}"))?;
        let (name, is_truetype) = (self.name(&data), face.tables().glyf.is_some());
        let name = Name(name.as_bytes());
        let [font, glyphs, descriptor, letters, file] = [(); 5].map(|()| next.bump());
        pdf.type0_font(font)
            .base_font(name)
            .encoding_predefined(Name(b"Identity-H"))
            .descendant_font(glyphs)
            .to_unicode(letters);

        let mut glyphs = pdf.cid_font(glyphs);
        glyphs.subtype(if is_truetype {
            CidFontType::Type2
        } else {
            CidFontType::Type0
        });
        glyphs
            .base_font(name)
            .system_info(IDENTITY)
            .font_descriptor(descriptor);
        if is_truetype {
            glyphs.cid_to_gid_map_predefined(Name(b"Identity"));
        }
        glyphs.widths().consecutive(
            0,
            self.glyphs.remapped_gids().map(|glyph| self.advance(glyph)),
        );
        glyphs.finish();

        let bounds = face.global_bounding_box();
        let [left, bottom, right, top] =
            [bounds.x_min, bounds.y_min, bounds.x_max, bounds.y_max].map(|edge| self.scaled(edge));
        let mut descriptor = pdf.font_descriptor(descriptor);
        descriptor
            .name(name)
            .flags(FontFlags::SYMBOLIC)
            .bbox(Rect::new(left, bottom, right, top))
            .italic_angle(0.0);
        descriptor
            .ascent(self.scaled(face.ascender()))
            .descent(self.scaled(face.descender()));
        // Readers need these two only to imitate a font that is not embedded.
        descriptor.cap_height(700.0).stem_v(80.0);
        match is_truetype {
            true => descriptor.font_file2(file),
            false => descriptor.font_file3(file),
        };
        descriptor.finish();

        pdf.cmap(letters, &self.to_unicode());
        // A PDF of this version takes a PostScript font only without its OpenType wrapper.
        let bare = ttf_parser::RawFace::parse(&data, 0)
            .ok()
            .and_then(|face| face.table(ttf_parser::Tag::from_bytes(b"CFF ")));
        let packed = compress_to_vec_zlib(bare.unwrap_or(&data), COMPRESSION);
        let mut stream = pdf.stream(file, &packed);
        stream.filter(Filter::FlateDecode);
        match is_truetype {
            true => stream.pair(Name(b"Length1"), data.len() as i32),
            false => stream.pair(Name(b"Subtype"), Name(b"CIDFontType0C")),
        };
        Ok(font)
    }

    fn to_unicode(&self) -> Vec<u8> {
        let glyph_of = |letter| self.glyphs.get(self.font.face.glyph_index(letter)?.0);
        let pairs = self
            .letters
            .iter()
            .filter_map(|&letter| Some((glyph_of(letter)?, letter)));
        let mut map = UnicodeCmap::new(Name(b"Letters"), IDENTITY);
        for (glyph, letter) in std::collections::BTreeMap::from_iter(pairs) {
            map.pair(glyph, letter);
        }
        map.finish().to_vec()
    }
}
