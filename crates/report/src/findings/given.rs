//! How good the user's own plans are.

use super::Finding;
use crate::format::{amount, brief, counted, grouped, percent, percent_change};
use crate::results::{Results, rows};
use crate::tables::GivenRow;

const LABEL: &str = "Given";
/// The most files that get their lines.
const MOST: usize = 8;

pub(super) fn findings(results: &Results) -> Vec<Finding> {
    let sets: Vec<_> = rows(&results.given)
        .chunk_by(|a, b| a.name == b.name)
        .collect();
    let mut texts = Vec::new();
    for &set in sets.iter().take(MOST) {
        let best = GivenRow::best_of(set);
        let name = if set.len() > 1 {
            texts.push(of_set(results, set));
            format!("the best of {}, plan {},", best.name, best.plan)
        } else {
            best.name.clone()
        };
        let (cost, emission) = (results.settings.money(best.cost), amount(best.emission_kg));
        texts.push(format!(
            "{name} comes to {cost} and {emission} kg CO₂{}",
            verdict(results, best)
        ));
    }
    if sets.len() > MOST {
        texts.push(format!(
            "the table `given` has {}",
            counted(sets.len() - MOST, "more file")
        ));
    }
    texts
        .into_iter()
        .map(|text| Finding::new(LABEL, text))
        .collect()
}

fn of_set(results: &Results, set: &[GivenRow]) -> String {
    let count =
        |test: fn(&GivenRow) -> bool| grouped(set.iter().filter(|row| test(row)).count() as f64, 0);
    let mut text = format!(
        "{} has {}: {} feasible",
        set[0].name,
        counted(set.len(), "plan"),
        count(|row| row.feasible)
    );
    if set.iter().all(|row| row.on_front.is_some()) {
        text += &format!(
            ", {} Pareto-optimal",
            count(|row| row.on_front == Some(true))
        );
    }
    if let Some(quality) = rows(&results.given_sets)
        .iter()
        .find(|row| row.name == set[0].name)
        && let (Some(share), Some(igd)) = (quality.hypervolume_share, quality.igd)
    {
        let front = if quality.exact {
            "exact front"
        } else {
            "front as far as it was found"
        };
        text += &format!(
            "; they reach {} of the hypervolume of the {front}, with an IGD of {igd:.3}",
            percent(share)
        );
    }
    text
}

/// The rest of the sentence.
fn verdict(results: &Results, row: &GivenRow) -> String {
    if let Some(reason) = &row.reason {
        return format!(
            ", but fails at λ = {}: {reason}",
            brief(results.settings.baseline.lambda)
        );
    }
    let share = |saving: f64, own: f64| percent_change(saving, own).replace('+', "");
    let mut savings = Vec::new();
    if let Some(saving) = row.cost_saving.filter(|&saving| saving > 0.0) {
        savings.push(format!(
            "{} ({}) with no more CO₂",
            results.settings.money(saving),
            share(saving, row.cost)
        ));
    }
    if let Some(saving) = row.emission_saving_kg.filter(|&saving| saving > 0.0) {
        savings.push(format!(
            "{} kg ({}) at no more cost",
            amount(saving),
            share(saving, row.emission_kg)
        ));
    }
    match (savings.is_empty(), row.savings_exact == Some(true)) {
        (true, true) => ", and is Pareto-optimal: no plan is cheaper without more CO₂, or cleaner without more cost".into(),
        (true, false) => "; no plan was found that beats it, but that is not proven".into(),
        (false, true) => format!("; another plan saves {}", savings.join(", or ")),
        (false, false) => format!("; another plan saves at least {}", savings.join(", or ")),
    }
}
