//! A line of text as positioned glyphs.
//!
//! Text that the built-in font has, and that reads from left to right, is set letter by letter.
//! Other text is put in visual order (the Unicode bidirectional algorithm), split by font, and
//! shaped, which joins Arabic letters and places Indic and Thai vowels.

use ab_glyph::{Font as _, Glyph, GlyphId, ScaleFont, point};
use harfrust::{Buffer, Direction, ShapeOptions, ShaperFont};
use unicode_bidi::{BidiInfo, Level};
use unicode_width::UnicodeWidthChar;

use super::fonts::{self, BUILT_IN, Font};

/// The baseline lies this share of the line's height below its middle.
const BASELINE: f32 = 0.3;
/// The room left for a letter that no font here has, in ems. The SVG's reader may well have one
/// that does.
const WIDE_LETTER: f32 = 1.0;
const NARROW_LETTER: f32 = 0.7;

/// A line that starts at 0 and is vertically centred on 0.
pub(super) struct Line {
    pub glyphs: Vec<(&'static Font, Glyph)>,
    pub width: f32,
    /// The letters that no font has, which are drawn as boxes.
    pub missing: Vec<char>,
    height: f32,
}

/// Letters that are set together, in one font or for want of one.
struct Run {
    font: Option<&'static Font>,
    text: String,
}

impl Line {
    pub fn set(text: &str, height: f32) -> Self {
        let text = printable(text);
        let mut line = Self {
            glyphs: Vec::new(),
            width: 0.0,
            missing: Vec::new(),
            height,
        };
        let bidi = BidiInfo::new(&text, Some(Level::ltr()));
        if !bidi.has_rtl() && text.chars().all(fonts::is_built_in) {
            line.add_plain(&text);
            return line;
        }
        for paragraph in &bidi.paragraphs {
            let (levels, stretches) = bidi.visual_runs(paragraph, paragraph.range.clone());
            for stretch in stretches {
                let is_rtl = levels[stretch.start].is_rtl();
                line.add_stretch(&text[stretch], is_rtl);
            }
        }
        line
    }

    fn add_plain(&mut self, text: &str) {
        let font = BUILT_IN.outlines.as_scaled(self.height);
        for letter in text.chars() {
            let id = font.glyph_id(letter);
            if let Some((_, last)) = self.glyphs.last() {
                self.width += font.kern(last.id, id);
            }
            let place = point(self.width, BASELINE * font.height());
            self.glyphs
                .push((&BUILT_IN, id.with_scale_and_position(font.scale(), place)));
            self.width += font.h_advance(id);
        }
    }

    /// Adds text that reads in one direction.
    fn add_stretch(&mut self, text: &str, is_rtl: bool) {
        let mut runs = split_by_font(text);
        if is_rtl {
            runs.reverse();
        }
        for run in runs {
            match run.font {
                Some(font) => self.add_shaped(&run.text, font, is_rtl),
                None => self.add_boxes(&run.text),
            }
        }
    }

    fn add_shaped(&mut self, text: &str, font: &'static Font, is_rtl: bool) {
        let mut buffer = Buffer::new();
        buffer.push_str(text);
        buffer.set_direction(if is_rtl {
            Direction::RightToLeft
        } else {
            Direction::LeftToRight
        });
        buffer.guess_segment_properties();
        if harfrust::shape(
            &ShaperFont::new(&font.shaper),
            &mut buffer,
            ShapeOptions::new(),
        )
        .is_err()
        {
            return self.add_boxes(text);
        }
        // Fonts are matched by their em, as in the SVG; their line heights differ widely.
        let unit = self.em() / font.face.units_per_em() as f32;
        let scale = unit * font.outlines.height_unscaled();
        for (glyph, position) in buffer.glyph_infos().iter().zip(buffer.glyph_positions()) {
            let x = self.width + unit * position.x_offset as f32;
            let y = BASELINE * self.height - unit * position.y_offset as f32;
            self.glyphs.push((
                font,
                GlyphId(glyph.glyph_id as u16).with_scale_and_position(scale, point(x, y)),
            ));
            self.width += unit * position.x_advance as f32;
        }
    }

    fn add_boxes(&mut self, text: &str) {
        for letter in text.chars().filter(|&letter| !is_invisible(letter)) {
            self.missing.push(letter);
            let ems = match letter.width() {
                Some(0) => continue,
                Some(2) => WIDE_LETTER,
                _ => NARROW_LETTER,
            };
            let place = point(self.width, BASELINE * self.height);
            self.glyphs.push((
                &BUILT_IN,
                GlyphId(0).with_scale_and_position(self.height, place),
            ));
            self.width += ems * self.em();
        }
    }

    fn em(&self) -> f32 {
        self.height * BUILT_IN.face.units_per_em() as f32 / BUILT_IN.outlines.height_unscaled()
    }
}

/// The text with spaces for control characters, which XML cannot hold and fonts cannot draw.
pub(super) fn printable(text: &str) -> String {
    text.replace(
        |letter: char| letter.is_control() || matches!(letter, '\u{fffe}' | '\u{ffff}'),
        " ",
    )
}

/// Joiners, direction marks and variation selectors guide the shaper, and need no glyph.
fn is_invisible(letter: char) -> bool {
    matches!(letter, '\u{200b}'..='\u{200f}' | '\u{202a}'..='\u{202e}' | '\u{2060}'..='\u{206f}' | '\u{feff}')
        || matches!(letter, '\u{fe00}'..='\u{fe0f}' | '\u{e0000}'..='\u{e0fff}')
}

/// A word is kept in one font if any has all of it, since letters join only within a font.
fn split_by_font(text: &str) -> Vec<Run> {
    let letters: Vec<char> = text.chars().collect();
    let mut runs = Vec::new();
    for word in letters.chunk_by(|a, b| a.is_ascii() == b.is_ascii()) {
        if let Some(font) = font_with(word) {
            runs.push(Run {
                font: Some(font),
                text: word.iter().collect(),
            });
            continue;
        }
        for &letter in word {
            runs.push(Run {
                font: font_with(&[letter]),
                text: letter.into(),
            });
        }
    }
    runs
}

fn font_with(letters: &[char]) -> Option<&'static Font> {
    let visible: Vec<char> = letters
        .iter()
        .copied()
        .filter(|&letter| !is_invisible(letter))
        .collect();
    if visible.iter().all(|&letter| fonts::is_built_in(letter)) {
        return Some(&BUILT_IN);
    }
    fonts::installed_with(&visible)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn glyphs(text: &str) -> Vec<GlyphId> {
        Line::set(text, 20.0)
            .glyphs
            .iter()
            .map(|(_, glyph)| glyph.id)
            .collect()
    }

    fn unshaped(text: &str) -> Vec<GlyphId> {
        text.chars()
            .map(|letter| BUILT_IN.outlines.glyph_id(letter))
            .collect()
    }

    #[test]
    fn hebrew_reads_from_the_right_within_a_key() {
        assert_eq!(
            glyphs("a.\u{5d0}\u{5d1}\u{5d2}.b"),
            unshaped("a.\u{5d2}\u{5d1}\u{5d0}.b")
        );
    }

    #[test]
    fn arabic_letters_join() {
        // Beh three times: from the left, its final, medial and initial forms.
        assert_eq!(
            glyphs("\u{628}\u{628}\u{628}"),
            unshaped("\u{fe90}\u{fe92}\u{fe91}")
        );
    }

    #[test]
    fn a_letter_with_no_font_gets_the_room_of_its_kind() {
        let mut line = Line::set("", 20.0);
        // Two wide letters, a narrow one, a vowel above it, and a variation selector.
        line.add_boxes("公路\u{e01}\u{e34}\u{fe0f}");
        assert!((line.width / line.em() - 2.7).abs() < 1e-5);
        assert_eq!(line.missing, ['公', '路', '\u{e01}', '\u{e34}']);
    }
}
