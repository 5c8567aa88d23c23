//! How large the surface is, how credible a plan can be, and what credibility costs.

use super::Finding;
use crate::format::{amount, brief, percent};
use crate::results::Results;
use crate::results::surface::{SAME_LEVEL, Surface, level_text};
use crate::settings::Settings;

/// The gap to try first on a surface that ran out of time.
const FIRST_GAP: f64 = 0.01;
/// A gap that was not enough is widened by this factor.
const WIDENING: f64 = 2.0;
/// The most that `studies.surface.gap` takes.
const WIDEST_GAP: f64 = 1.0;
/// A share of a total below which a rise is only rounding.
const NO_RISE: f64 = 1e-12;

pub(super) fn findings(results: &Results) -> Vec<Finding> {
    let Some(surface) = results.read_surface() else {
        return Vec::new();
    };
    let levels = surface.levels();
    // A surface with no plan has a warning that says why.
    let Some(&highest) = levels.last() else {
        return Vec::new();
    };
    let measure = results.settings.measure();
    let mut text = surface.summary(measure);
    // A search that was cut short may have missed a more credible plan.
    if highest < 1.0 - SAME_LEVEL && !surface.first_row.cut_short {
        let highest = level_text(highest);
        text += &format!("; the highest {measure} of any plan is {highest}");
    }
    let mut findings = vec![Finding::new("Surface", text)];
    findings.extend(price_of_level(&surface, &levels, &results.settings));
    findings
}

/// How far the two ends of the front move from the lowest level to the highest.
fn price_of_level(surface: &Surface, levels: &[f64], settings: &Settings) -> Option<Finding> {
    let &[lowest, .., highest] = levels else {
        return None;
    };
    let (low, high) = (surface.front_at(lowest), surface.front_at(highest));
    let cost = rise(low.first()?.cost, high.first()?.cost, |value| {
        settings.money(value)
    });
    let emission = rise(low.last()?.emission_kg, high.last()?.emission_kg, |value| {
        format!("{} kg CO₂", amount(value))
    });
    let among = if surface.first_row.complete {
        ""
    } else {
        ", among the plans found"
    };
    let text = format!(
        "from λ = {} to {}, the cheapest plan costs {cost} and the cleanest emits {emission}{among}",
        level_text(lowest),
        level_text(highest),
    );
    Some(Finding::new("Price of λ", text))
}

/// `120.00 CNY more (4.0%)`, or `no more`.
fn rise(from: f64, to: f64, with_unit: impl Fn(f64) -> String) -> String {
    let extra = to - from;
    if extra <= NO_RISE * to {
        "no more".into()
    } else if from == 0.0 {
        format!("{} more", with_unit(extra))
    } else if extra < from {
        format!("{} more ({})", with_unit(extra), percent(extra / from))
    } else {
        // `percent` is for shares of a whole, which stop at 100%.
        format!("{} more ({:.0}%)", with_unit(extra), 100.0 * extra / from)
    }
}

/// The gap to ask for, if a limit cut the surface short.
pub(super) fn gap_to_try(results: &Results) -> Option<Finding> {
    let surface = results.read_surface()?;
    let row = surface.first_row;
    if !row.cut_short || row.failed || surface.gap >= WIDEST_GAP {
        return None;
    }
    let gap = (WIDENING * surface.gap).clamp(FIRST_GAP, WIDEST_GAP);
    let which = if surface.gap > 0.0 { "a wider" } else { "a" };
    let text = format!(
        "the surface needs less work with {which} gap; try studies.surface.gap: {}",
        brief(gap)
    );
    Some(Finding::warning("Not proven", text))
}
