//! The figures: one file for each, drawn from the tables alone.

mod bottlenecks;
mod carbon;
mod credibility;
mod draw;
mod fronts;
mod given;
mod hindsight;
mod map;
mod measures;
mod pareto;
mod reliability;
mod sobol;
mod surface;
mod tornado;
mod vary;
mod what_if;

use std::collections::BTreeSet;

use anyhow::{Context, Result};
use rayon::prelude::*;

use crate::results::Results;
use crate::tables::frame::Frame;
use crate::tables::parquet;

/// A figure before it is rendered.
struct Figure {
    caption: String,
    canvas: draw::Canvas,
    /// Exactly what is plotted.
    points: Frame,
}

/// Makes a figure, or `None` if the studies behind it did not run.
type Maker = fn(&Results) -> Option<Figure>;

const FIGURES: [(&str, Maker); 17] = [
    ("figure3_pareto", pareto::figure),
    ("figure4_credibility", credibility::figure),
    ("figure6_reliability", reliability::figure),
    ("figure7_cost", |results| {
        hindsight::figure(results, draw::Objective::Cost)
    }),
    ("figure8_emission", |results| {
        hindsight::figure(results, draw::Objective::Emission)
    }),
    ("figure_measures", measures::figure),
    ("figure_carbon", carbon::figure),
    ("figure_fronts", fronts::figure),
    ("figure_surface", surface::figure),
    ("figure_map", map::figure),
    ("figure_vary", vary::figure),
    ("figure_what_if", what_if::figure),
    ("figure_what_if_fronts", fronts::of_cases),
    ("figure_bottlenecks", bottlenecks::figure),
    ("figure_given", given::figure),
    ("figure_tornado", tornado::figure),
    ("figure_sobol", sobol::figure),
];

const EXTENSIONS: [&str; 3] = ["png", "svg", "parquet"];

/// A rendered figure.
pub(crate) struct Drawing {
    pub name: &'static str,
    pub caption: String,
    pub svg: String,
    png: Vec<u8>,
    points: Vec<u8>,
    /// The letters that the PNG shows as boxes.
    missing_letters: BTreeSet<char>,
}

impl Drawing {
    /// Each file's name and content.
    pub fn files(self) -> impl Iterator<Item = (String, Vec<u8>)> {
        let names = EXTENSIONS.map(|extension| format!("{}.{extension}", self.name));
        names
            .into_iter()
            .zip([self.png, self.svg.into_bytes(), self.points])
    }
}

/// Every file that a figure may have.
pub(crate) fn file_names() -> impl Iterator<Item = String> {
    FIGURES
        .iter()
        .flat_map(|(name, _)| EXTENSIONS.map(|extension| format!("{name}.{extension}")))
}

pub(crate) fn draw(results: &Results) -> Result<Vec<Drawing>> {
    let render = |name,
                  Figure {
                      caption,
                      canvas,
                      points,
                  }|
     -> Result<Drawing> {
        Ok(Drawing {
            name,
            caption,
            svg: canvas.svg()?,
            png: canvas.png()?,
            points: parquet::encode(&points, [], &results.settings)?,
            missing_letters: canvas.missing_letters(),
        })
    };
    let drawings = FIGURES.par_iter().filter_map(|&(name, make)| {
        Some(render(name, make(results)?).with_context(|| format!("cannot draw {name}")))
    });
    drawings.collect()
}

/// One warning for all the PNGs with letters that no font on this machine has.
pub(crate) fn font_warning(drawings: &[Drawing]) -> Option<String> {
    const MOST_LETTERS: usize = 8;
    let (mut letters, mut svgs) = (BTreeSet::<char>::new(), Vec::new());
    for drawing in drawings
        .iter()
        .filter(|drawing| !drawing.missing_letters.is_empty())
    {
        letters.extend(&drawing.missing_letters);
        svgs.push(format!("{}.svg", drawing.name));
    }
    if letters.is_empty() {
        return None;
    }
    let mut listed: Vec<_> = letters
        .iter()
        .take(MOST_LETTERS)
        .map(char::to_string)
        .collect();
    if letters.len() > MOST_LETTERS {
        listed.push(format!("and {} more", letters.len() - MOST_LETTERS));
    }
    Some(format!(
        "the PNG figures show boxes for {}, which no font on this machine can draw; use the SVG ({}), or install \
         a font that has them and run `report` on the folder",
        listed.join(" "),
        svgs.join(", ")
    ))
}

/// The legend of a figure of simulated plans. It names the experiment's measure only if all the
/// plans were made under it; otherwise their labels name their own.
fn simulation_legend(
    canvas: &mut draw::Canvas,
    results: &Results,
    entries: &[(draw::Key, String)],
) {
    if results.simulates_other_measures() {
        canvas.legend(entries);
    } else {
        canvas.legend_with_measure(&results.settings, entries);
    }
}

/// At most `most` of the items, evenly spread and with both ends.
pub(crate) fn spread<T: Copy>(items: &[T], most: usize) -> Vec<T> {
    if items.len() <= most {
        return items.to_vec();
    }
    (0..most)
        .map(|index| items[(index * (items.len() - 1)).div_ceil((most - 1).max(1))])
        .collect()
}

/// The distinct values, ascending.
pub(crate) fn distinct(values: impl Iterator<Item = f64>) -> Vec<f64> {
    let mut values: Vec<_> = values.collect();
    values.sort_by(f64::total_cmp);
    values.dedup();
    values
}
