//! Which services and terminals the plan needs most, and where more capacity pays.

use super::Finding;
use crate::format::{amount, counted, listed_up_to, percent_change};
use crate::results::Results;
use crate::results::bottlenecks::Bottlenecks;
use crate::tables::BottleneckRow;

/// The most services or terminals that one sentence names.
const MOST_NAMED: usize = 5;

pub(super) fn findings(results: &Results) -> Vec<Finding> {
    let Some(study) = results.read_bottlenecks() else {
        return Vec::new();
    };
    let mut findings = Vec::new();
    if study.additions > 0 {
        findings.push(Finding::new(
            "Bottleneck",
            where_capacity_pays(results, &study),
        ));
    }
    let (essential, costly): (Vec<&BottleneckRow>, Vec<_>) =
        study.losses.iter().partition(|row| row.objective.is_none());
    if !essential.is_empty() {
        let names = listed_up_to(MOST_NAMED, essential.iter().map(|row| row.subject()));
        let which = if essential.len() > 1 {
            "any one of "
        } else {
            ""
        };
        findings.push(Finding::new(
            "Essential",
            format!("there is no plan without {which}{names}"),
        ));
    }
    if let Some(worst) = costly.first() {
        let text = format!(
            "{}; {} of the {} tried would cost something{}",
            effect(results, &study, worst),
            study.losses.len(),
            counted(study.closings, "closing"),
            beyond_the_gap(&study),
        );
        findings.push(Finding::new("Most needed", text));
    } else if essential.is_empty() && study.objective.is_some() {
        let text = format!(
            "none: no one service or terminal would cost anything{} if it closed",
            beyond_the_gap(&study)
        );
        findings.push(Finding::new("Most needed", text));
    }
    findings
}

fn where_capacity_pays(results: &Results, study: &Bottlenecks) -> String {
    let (extra, tried) = (
        results.settings.extra_capacity(),
        counted(study.additions, "service"),
    );
    let names =
        |rows: &[&BottleneckRow]| listed_up_to(MOST_NAMED, rows.iter().map(|row| row.name.clone()));
    match (&study.gains[..], study.objective) {
        ([], Some(_)) => format!(
            "none: {extra} more gains nothing{} on any one of the {tried} with a capacity",
            beyond_the_gap(study)
        ),
        ([], None) => {
            format!("no plan was found with {extra} more on any one of the {tried} with a capacity")
        }
        (all, None) => format!(
            "there is a plan with {extra} more on any one of: {}",
            names(all)
        ),
        ([best], _) => format!(
            "{}; on no other service does it pay{}",
            effect(results, study, best),
            beyond_the_gap(study)
        ),
        ([best, others @ ..], _) => format!(
            "{}; it also pays on {}",
            effect(results, study, best),
            names(others)
        ),
    }
}

fn effect(results: &Results, study: &Bottlenecks, row: &BottleneckRow) -> String {
    let (change, before) = (
        row.objective_change.unwrap_or(0.0),
        study.objective.unwrap_or(0.0),
    );
    format!(
        "{} {} the objective most, by {} ({})",
        row.in_words(&results.settings),
        if change > 0.0 { "raises" } else { "lowers" },
        amount(change.abs()),
        percent_change(change, before),
    )
}

fn beyond_the_gap(study: &Bottlenecks) -> &'static str {
    if study.is_exact {
        ""
    } else {
        " beyond the gap"
    }
}
