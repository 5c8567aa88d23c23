//! How each case of a what-if study differs from the unchanged one.

use super::Finding;
use crate::format::{amount, counted, percent_change};
use crate::results::{Results, rows};
use crate::tables::{Status, WhatIfRow};

const LABEL: &str = "What if";
/// The most cases that get a line.
const MOST: usize = 12;

pub(super) fn findings(results: &Results) -> Vec<Finding> {
    let Some((unchanged, cases)) = rows(&results.what_if).split_first() else {
        return Vec::new();
    };
    let finding = |row: &WhatIfRow| {
        Finding::new(
            LABEL,
            format!("{}: {}", row.case, outcome(results, row, unchanged)),
        )
    };
    let mut findings: Vec<_> = cases.iter().take(MOST).map(finding).collect();
    if cases.len() > MOST {
        let text = format!(
            "the table `what_if` has {}",
            counted(cases.len() - MOST, "more case")
        );
        findings.push(Finding::new(LABEL, text));
    }
    findings
}

fn outcome(results: &Results, row: &WhatIfRow, unchanged: &WhatIfRow) -> String {
    let Some((cost, emission_kg)) = row.cost.zip(row.emission_kg) else {
        return match (&row.reason, row.status) {
            (Some(reason), Status::Infeasible) => format!("there is no plan, since {reason}"),
            _ => "no plan was found".into(),
        };
    };
    let (money, emission) = (results.settings.money(cost), amount(emission_kg));
    let Some((cost_before, emission_before)) = unchanged.cost.zip(unchanged.emission_kg) else {
        return format!("{money} and {emission} kg CO₂, where the unchanged case has no plan");
    };
    let moved = match row.orders_rerouted.unwrap_or(0) {
        0 => "no order is rerouted".into(),
        1 => "1 order is rerouted".into(),
        count => format!("{} are rerouted", counted(count as usize, "order")),
    };
    let is_exact = [row, unchanged]
        .iter()
        .all(|row| row.status == Status::Optimal);
    if !is_exact && row.proven_change == Some(0.0) {
        return format!(
            "any difference in the objective is within the gap ({money} and {emission} kg CO₂)"
        );
    }
    format!(
        "cost {} to {money}, CO₂ {} to {emission} kg; {moved}",
        percent_change(cost - cost_before, cost_before),
        percent_change(emission_kg - emission_before, emission_before),
    )
}
