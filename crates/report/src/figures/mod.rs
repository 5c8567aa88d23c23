//! The figures: one file for each, drawn from the tables alone.

mod bottlenecks;
mod carbon;
mod costs;
mod credibility;
mod draw;
mod fronts;
mod given;
mod hindsight;
mod map;
mod measures;
mod modal_split;
mod network;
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

pub(crate) use self::draw::mode_look;
use crate::results::{Results, main_plans};
use crate::style::Format;
use crate::tables::Extras;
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

const FIGURES: [(&str, Maker); 20] = [
    ("figure3_pareto", pareto::figure),
    ("figure4_credibility", credibility::figure),
    ("figure6_reliability", reliability::figure),
    ("figure7_cost", |results| {
        hindsight::figure(results, draw::Objective::Cost)
    }),
    ("figure8_emission", |results| {
        hindsight::figure(results, draw::Objective::Emission)
    }),
    ("figure_network", network::figure),
    ("figure_modal_split", modal_split::figure),
    ("figure_costs", costs::figure),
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

/// A rendered figure.
pub(crate) struct Drawing {
    pub name: &'static str,
    pub caption: String,
    /// The page shows this, whatever the formats.
    pub svg: String,
    /// Each file's name and content.
    pub files: Vec<(String, Vec<u8>)>,
    /// The letters that the PNG and the PDF show as boxes.
    missing_letters: BTreeSet<char>,
}

/// Every file that a figure may have.
pub(crate) fn file_names() -> impl Iterator<Item = String> {
    let extensions = || {
        Format::ALL
            .map(Format::extension)
            .into_iter()
            .chain(["parquet"])
    };
    FIGURES
        .iter()
        .flat_map(move |(name, _)| extensions().map(move |extension| format!("{name}.{extension}")))
}

fn render(
    results: &Results,
    name: &'static str,
    Figure {
        mut caption,
        canvas,
        points,
    }: Figure,
) -> Result<Drawing> {
    let (settings, svg) = (&results.settings, canvas.svg()?);
    let mut files = vec![(
        format!("{name}.parquet"),
        parquet::encode(&points, [], settings)?,
    )];
    for format in Format::ALL
        .into_iter()
        .filter(|format| settings.figures.formats.contains(format))
    {
        let bytes = match format {
            Format::Png => canvas.png()?,
            Format::Svg => svg.clone().into_bytes(),
            Format::Pdf => canvas.pdf()?,
        };
        files.push((format!("{name}.{}", format.extension()), bytes));
    }
    // The numbers in the files' names are the paper's, and mean nothing in another case.
    let number = name["figure".len()..].split('_').next().unwrap_or_default();
    if settings.is_the_papers() && !number.is_empty() {
        caption = format!("Figure {number}. {caption}");
    }
    let needs_fonts = settings
        .figures
        .formats
        .iter()
        .any(|&format| format != Format::Svg);
    let missing_letters = if needs_fonts {
        canvas.missing_letters()
    } else {
        BTreeSet::new()
    };
    Ok(Drawing {
        name,
        caption,
        svg,
        files,
        missing_letters,
    })
}

pub(crate) fn draw(results: &Results) -> Result<Vec<Drawing>> {
    let drawings = FIGURES.par_iter().filter_map(|&(name, make)| {
        Some(render(results, name, make(results)?).with_context(|| format!("cannot draw {name}")))
    });
    drawings.collect()
}

/// The legend's entries for the modes that have a share in any of these plans.
fn mode_patches<'a>(
    results: &Results,
    shares: impl Iterator<Item = &'a Extras>,
) -> Vec<(draw::Key, String)> {
    let used: BTreeSet<&str> = shares
        .flat_map(main_plans::modal_split)
        .filter(|(_, share)| *share > 0.0)
        .map(|(mode, _)| mode)
        .collect();
    let modes = results
        .modes()
        .into_iter()
        .enumerate()
        .filter(|(_, mode)| used.contains(mode));
    modes
        .map(|(position, mode)| {
            (
                draw::Key::Patch(mode_look(position).0),
                results.settings.mode_label(mode),
            )
        })
        .collect()
}

/// A plan's modal split as stacked parts: each one's colour, and its ends in percent.
fn mode_stack(modes: &[&str], shares: &Extras) -> Vec<(draw::Colour, [f64; 2])> {
    let (mut parts, mut from) = (Vec::new(), 0.0);
    for (mode, share) in main_plans::modal_split(shares).filter(|(_, share)| *share > 0.0) {
        parts.push((
            mode_look(modes.partition_point(|known| *known < mode)).0,
            [from, from + 100.0 * share],
        ));
        from += 100.0 * share;
    }
    parts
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
        "the PNG and PDF figures show boxes for {}, which no font on this machine can draw; use the SVG ({}), or install \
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
