//! The built-in font, and the machine's fonts for the letters that it lacks.
//!
//! The machine's fonts are listed only when the first such letter is met. Most figures never get
//! that far, so they are the same on every machine and cost no search.

use std::collections::HashMap;
use std::sync::{LazyLock, Mutex, OnceLock};

use ab_glyph::{Font as _, FontRef};
use fontdb::{Database, FaceInfo, ID, Stretch, Style, Weight};

/// One font, as the rasteriser and the shaper each read it, and with its tables of names and metrics.
pub(super) struct Font {
    pub outlines: FontRef<'static>,
    pub shaper: harfrust::Font,
    pub face: ttf_parser::Face<'static>,
    /// Its file, and its place among the fonts there.
    pub source: (&'static [u8], u32),
}

/// DejaVu Sans.
pub(super) static BUILT_IN: LazyLock<Font> =
    LazyLock::new(|| Font::parse(dejavu::sans::regular(), 0).expect("the built-in font is sound"));

static INSTALLED: LazyLock<Installed> = LazyLock::new(Installed::list);

impl Font {
    fn parse(data: &'static [u8], index: u32) -> Option<Self> {
        let outlines = FontRef::try_from_slice_and_index(data, index).ok()?;
        Some(Self {
            outlines,
            source: (data, index),
            shaper: harfrust::Font::new(data, index)?,
            face: ttf_parser::Face::parse(data, index).ok()?,
        })
    }
}

pub(super) fn is_built_in(letter: char) -> bool {
    // Glyph 0 is the box that stands for a missing letter.
    BUILT_IN.outlines.glyph_id(letter).0 != 0
}

/// The machine's best font among those that have all these letters.
pub(super) fn installed_with(letters: &[char]) -> Option<&'static Font> {
    for rank in INSTALLED.ranks_with(letters) {
        if let Some(font) = INSTALLED.font(rank) {
            return Some(font);
        }
    }
    None
}

struct Installed {
    database: Database,
    /// The best first. Each is read when it is first used.
    ranked: Vec<(ID, OnceLock<Option<Font>>)>,
    /// For each letter asked about so far, the ranks of the fonts that have it.
    coverage: Mutex<HashMap<char, Vec<usize>>>,
}

impl Installed {
    fn list() -> Self {
        let mut database = Database::new();
        database.load_system_fonts();
        // macOS's LastResort claims every letter, and draws each as a box.
        let mut faces: Vec<_> = database
            .faces()
            .filter(|face| !face.post_script_name.contains("LastResort"))
            .collect();
        faces.sort_by_key(|face| unlikeness(face));
        let ranked = faces
            .iter()
            .map(|face| (face.id, OnceLock::new()))
            .collect();
        Self {
            database,
            ranked,
            coverage: Mutex::default(),
        }
    }

    fn ranks_with(&self, letters: &[char]) -> Vec<usize> {
        let mut coverage = self
            .coverage
            .lock()
            .expect("looking up fonts does not panic");
        let mut new_letters = Vec::new();
        for &letter in letters {
            if !coverage.contains_key(&letter) && !new_letters.contains(&letter) {
                new_letters.push(letter);
            }
        }
        if !new_letters.is_empty() {
            coverage.extend(self.search(&new_letters));
        }
        let mut ranks: Vec<_> = (0..self.ranked.len()).collect();
        for letter in letters {
            ranks.retain(|rank| coverage[letter].contains(rank));
        }
        ranks
    }

    /// Opens every font once, to see which of the letters it can draw.
    fn search(&self, letters: &[char]) -> HashMap<char, Vec<usize>> {
        let mut coverage: HashMap<_, _> =
            letters.iter().map(|&letter| (letter, Vec::new())).collect();
        for (rank, (id, _)) in self.ranked.iter().enumerate() {
            self.database.with_face_data(*id, |data, index| {
                let Ok(face) = ttf_parser::Face::parse(data, index) else {
                    return;
                };
                for (&letter, ranks) in &mut coverage {
                    if can_draw(&face, letter) {
                        ranks.push(rank);
                    }
                }
            });
        }
        coverage
    }

    fn font(&self, rank: usize) -> Option<&Font> {
        let (id, font) = &self.ranked[rank];
        // A font that is used stays in memory until the program ends.
        let read = || {
            self.database
                .with_face_data(*id, |data, index| Font::parse(data.to_vec().leak(), index))?
        };
        font.get_or_init(read).as_ref()
    }
}

/// How far a font is from an upright, regular sans. The name breaks ties, so the order of the files
/// plays no part.
fn unlikeness(face: &FaceInfo) -> (bool, u16, bool, bool, bool, &str) {
    let name = face.post_script_name.as_str();
    let is_sans = ["Sans", "Hei", "Gothic"]
        .iter()
        .any(|word| name.contains(word));
    let off_weight = face.weight.0.abs_diff(Weight::NORMAL.0);
    (
        face.style != Style::Normal,
        off_weight,
        face.stretch != Stretch::Normal,
        !is_sans,
        face.monospaced,
        name,
    )
}

/// A font of coloured emoji lists letters for which it has pictures but no outlines.
fn can_draw(face: &ttf_parser::Face, letter: char) -> bool {
    let Some(glyph) = face.glyph_index(letter) else {
        return false;
    };
    glyph.0 != 0 && (letter.is_whitespace() || face.glyph_bounding_box(glyph).is_some())
}
