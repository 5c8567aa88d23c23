//! How figures are drawn: the experiment's `figures`, or the flags of `report`.

use std::collections::BTreeMap;
use std::ops::RangeInclusive;

use serde::{Deserialize, Serialize};

use crate::format::brief;

const WIDTHS_IN: RangeInclusive<f64> = 2.0..=14.0;
const FONTS_PT: RangeInclusive<f64> = 5.0..=16.0;
/// In a figure of fewer ems, the names beside the bars leave no room for the bars.
const LEAST_EMS: f64 = 20.0;

/// A kind of file for figures.
#[derive(Clone, Copy, Debug, PartialEq, Deserialize, Serialize, clap::ValueEnum)]
#[serde(rename_all = "lowercase")]
pub enum Format {
    /// Pixels, 300 to the inch
    Png,
    /// Vectors, with text that the reader's fonts draw
    Svg,
    /// Vectors, with embedded fonts
    Pdf,
}

impl Format {
    pub(crate) const ALL: [Self; 3] = [Self::Png, Self::Svg, Self::Pdf];

    pub(crate) fn extension(self) -> &'static str {
        match self {
            Self::Png => "png",
            Self::Svg => "svg",
            Self::Pdf => "pdf",
        }
    }
}

/// What all figures of a folder share.
#[derive(Clone, Debug, PartialEq, Deserialize, Serialize)]
#[serde(default)]
pub struct Style {
    /// The printed width.
    pub width_in: f64,
    /// The size of all text at that width.
    pub font_pt: f64,
    /// The files to write for each figure.
    pub formats: Vec<Format>,
    /// The user's own words for some keys.
    pub labels: BTreeMap<String, String>,
}

impl Default for Style {
    fn default() -> Self {
        Self {
            width_in: 7.0,
            font_pt: 9.0,
            formats: vec![Format::Png, Format::Svg],
            labels: BTreeMap::new(),
        }
    }
}

impl Style {
    pub(crate) fn is_default(&self) -> bool {
        *self == Self::default()
    }

    /// The key that is wrong, and why.
    pub fn fault(&self) -> Option<(&'static str, String)> {
        for (key, value, range) in [
            ("width_in", self.width_in, WIDTHS_IN),
            ("font_pt", self.font_pt, FONTS_PT),
        ] {
            if !range.contains(&value) {
                return Some((
                    key,
                    format!(
                        "{} is not between {} and {}",
                        brief(value),
                        range.start(),
                        range.end()
                    ),
                ));
            }
        }
        let largest_pt = 72.0 * self.width_in / LEAST_EMS;
        let [font, width, largest] = [self.font_pt, self.width_in, largest_pt].map(brief);
        (self.font_pt > largest_pt).then(|| ("font_pt", format!("text of {font} pt does not fit a figure of {width} inches; make it at most {largest}")))
    }
}
