//! What it takes for a carbon policy to change the plan: the lowest price, and the cost of a quota.

use super::Finding;
use crate::format::{amount, brief};
use crate::results::{Results, rows};
use crate::settings::Settings;
use crate::tables::{CarbonRow, Status};

pub(crate) const KG_A_TONNE: f64 = 1000.0;

const PRICE: &str = "Carbon price";
const QUOTA: &str = "Carbon quota";

impl CarbonRow {
    /// The tonnes saved against the cheapest plan, if the policy leads to a cleaner one.
    pub(crate) fn saved_t(&self) -> Option<f64> {
        let saved_kg = self.saved_kg.filter(|&kg| kg > 0.0)?;
        Some(saved_kg / KG_A_TONNE)
    }
}

impl Results {
    /// The rows of `carbon` at the one λ that is reported: the baseline's, or else the highest. Levels
    /// with a plan go before those without.
    pub(crate) fn carbon_at_one_level(&self) -> Vec<&CarbonRow> {
        let (all, baseline) = (rows(&self.carbon), self.settings.baseline.lambda);
        let rank = |row: &CarbonRow| (row.total.is_some(), row.credibility_level == baseline);
        let chosen = all.iter().max_by(|a, b| {
            let by_level = a.credibility_level.total_cmp(&b.credibility_level);
            rank(a).cmp(&rank(b)).then(by_level)
        });
        let level = chosen.map(|row| row.credibility_level);
        all.iter()
            .filter(|row| Some(row.credibility_level) == level)
            .collect()
    }
}

pub(super) fn findings(results: &Results) -> Vec<Finding> {
    let rows = results.carbon_at_one_level();
    let Some(first) = rows.first() else {
        return Vec::new();
    };
    let mut findings = Vec::new();
    findings.extend(lowest_price(&results.settings, &rows));
    findings.extend(tightest_quota(&results.settings, &rows));
    for finding in &mut findings {
        let level = brief(first.credibility_level);
        finding.text = format!("at λ = {level}, {}", finding.text);
    }
    findings
}

/// The lowest price at which the plan changes.
fn lowest_price(settings: &Settings, rows: &[&CarbonRow]) -> Option<Finding> {
    let priced = ascending(rows, |row| row.price_per_t);
    let &(highest, _) = priced.last()?;
    if priced.iter().all(|(_, row)| row.total.is_none()) {
        return None;
    }
    let text = match priced.iter().find_map(|(_, row)| row.break_even_per_t) {
        Some(f64::INFINITY) => {
            "no price changes the plan: none is cleaner than the cheapest".into()
        }
        Some(price) => {
            let mut text = format!(
                "a tax changes the plan above {} a tonne",
                settings.money(price)
            );
            if price > highest {
                text += &format!("; the highest price tried is {}", settings.money(highest));
            }
            text
        }
        None => lowest_price_tried(settings, &priced, highest),
    };
    Some(Finding::new(PRICE, text))
}

/// Without a proven break-even price, nothing is known between the prices of the axis.
fn lowest_price_tried(settings: &Settings, priced: &[(f64, &CarbonRow)], highest: f64) -> String {
    let proof_up_to = |price: f64| {
        let behind = priced.iter().filter(|(tried, _)| *tried <= price);
        proof(behind.map(|(_, row)| row.status).max().unwrap_or_default())
    };
    for &(price, row) in priced {
        let Some(saved_t) = row.saved_t() else {
            continue;
        };
        // Only under offset does the quota have a say in the plan.
        let policy = match row.quota_t {
            Some(quota) if row.policy == "offset" => {
                format!("offset with a quota of {} t", brief(quota))
            }
            _ => row.policy.clone(),
        };
        return format!(
            "the lowest price tried that changes the plan is {} a tonne, which saves {} t under {policy}{}",
            settings.money(price),
            amount(saved_t),
            proof_up_to(price)
        );
    }
    format!(
        "none of the prices tried, up to {} a tonne, changes the plan{}",
        settings.money(highest),
        proof_up_to(highest)
    )
}

/// What the tightest feasible cap costs for each tonne that it saves.
fn tightest_quota(settings: &Settings, rows: &[&CarbonRow]) -> Option<Finding> {
    let mut caps = ascending(rows, |row| row.quota_t);
    // Where a policy with no cap has no plan either, the quota is not to blame.
    let fails_uncapped = |row: &&CarbonRow| row.policy != "cap" && row.status == Status::Infeasible;
    if caps.is_empty() || rows.iter().any(fails_uncapped) {
        return None;
    }
    caps.retain(|(_, row)| row.policy == "cap");
    let Some(&(loosest, _)) = caps.last() else {
        let text =
            "no policy enforces a quota; for the cost of one, add cap to studies.carbon.policies";
        return Some(Finding::new(QUOTA, text.into()));
    };
    // A cap that has no plan and is not proven infeasible may yet be feasible.
    let without_plan = caps.iter().take_while(|(_, row)| row.total.is_none());
    let is_tightest = (without_plan.clone()).all(|(_, row)| row.status == Status::Infeasible);
    let Some(&(quota, row)) = caps.get(without_plan.count()) else {
        let verdict = if is_tightest {
            "no plan keeps"
        } else {
            "no plan was found that keeps"
        };
        let text = format!(
            "{verdict} even the loosest quota tried, {} t",
            brief(loosest)
        );
        return Some(Finding::warning(QUOTA, text));
    };
    let subject = if is_tightest {
        "the tightest feasible quota tried"
    } else {
        "the tightest quota for which a plan was found"
    };
    let effect = match row.saved_t().zip(row.extra_cost) {
        Some((saved_t, extra_cost)) => format!(
            "costs {} for each tonne saved: {} more for {} t less than the cheapest plan",
            settings.money(extra_cost / saved_t),
            settings.money(extra_cost),
            amount(saved_t)
        ),
        None => format!(
            "does not bind: the cheapest plan emits {} t",
            amount(row.emission_kg? / KG_A_TONNE)
        ),
    };
    let text = format!(
        "{subject}, {} t, {effect}{}",
        brief(quota),
        proof(row.status)
    );
    Some(Finding::new(QUOTA, text))
}

/// The rows that have a value on an axis, with that value and by it.
fn ascending<'a>(
    rows: &[&'a CarbonRow],
    value: fn(&CarbonRow) -> Option<f64>,
) -> Vec<(f64, &'a CarbonRow)> {
    let mut pairs: Vec<_> = rows
        .iter()
        .filter_map(|&row| Some((value(row)?, row)))
        .collect();
    pairs.sort_by(|a, b| a.0.total_cmp(&b.0));
    pairs
}

/// What a statement ends with, by the worst status of the rows behind it.
fn proof(status: Status) -> &'static str {
    match status {
        Status::Optimal | Status::Infeasible => "",
        Status::WithinGap => " (within solver.gap)",
        Status::Limit | Status::NoPlan | Status::Failed => " (not proven)",
    }
}
