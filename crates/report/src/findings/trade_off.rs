//! The cheapest and the cleanest plan, and how much each study found.

use std::collections::{BTreeMap, HashSet};

use super::Finding;
use crate::format::{amount, brief, counted, gap_percent, grouped, weights};
use crate::results::{Point, Results, rows};
use crate::tables::Status;

pub(super) fn extremes(results: &Results) -> Vec<Finding> {
    let levels = std::iter::once(results.settings.baseline.lambda).chain(
        rows(&results.front)
            .iter()
            .rev()
            .map(|row| row.credibility_level),
    );
    let mut trade_offs = levels.map(|level| (level, results.trade_off(level)));
    let Some((level, points)) = trade_offs.find(|(_, points)| !points.is_empty()) else {
        return Vec::new();
    };
    let describe = |point: &Point| {
        let found_by = point
            .weights
            .map(|pair| format!(", {}", weights(pair)))
            .unwrap_or_default();
        let proof = if point.status.is_settled() {
            ""
        } else {
            " (not proven)"
        };
        let (cost, emission) = (
            results.settings.money(point.cost),
            amount(point.emission_kg),
        );
        format!(
            "{cost} and {emission} kg CO₂ at λ = {}{found_by}{proof}",
            brief(level)
        )
    };
    let [cheapest, .., cleanest] = points[..] else {
        return vec![Finding::new("Best plan", describe(&points[0]))];
    };
    let saved_t = (cheapest.emission_kg - cleanest.emission_kg) / 1000.0;
    let price = results
        .settings
        .money((cleanest.cost - cheapest.cost) / saved_t);
    vec![
        Finding::new("Cheapest plan", describe(&cheapest)),
        Finding::new("Cleanest plan", describe(&cleanest)),
        Finding::new(
            "Price of CO₂",
            format!(
                "{price} a tonne between the two, for {} t saved",
                amount(saved_t)
            ),
        ),
    ]
}

pub(super) fn counts(results: &Results) -> Vec<Finding> {
    let mut findings = Vec::new();
    if let Some(grid) = &results.grid {
        let mut by_status = BTreeMap::<Status, f64>::new();
        grid.iter()
            .for_each(|row| *by_status.entry(row.status).or_default() += 1.0);
        let statuses: Vec<_> = by_status
            .iter()
            .map(|(status, &count)| format!("{} {status}", grouped(count, 0)))
            .collect();
        let plans = grid
            .iter()
            .filter_map(|row| row.plan_id.as_ref())
            .collect::<HashSet<_>>()
            .len();
        let text = format!(
            "{} with {}: {}",
            counted(grid.len(), "cell"),
            counted(plans, "plan"),
            statuses.join(", ")
        );
        findings.push(Finding::new("Grid", text));
    }
    if let Some(front) = &results.front {
        let levels = front
            .chunk_by(|a, b| a.credibility_level == b.credibility_level)
            .count();
        let points = front.iter().filter(|row| row.plan_id.is_some()).count();
        let reached = front
            .iter()
            .filter(|row| row.supported == Some(true))
            .count();
        let gaps = rows(&results.front_bound).iter().filter_map(|row| row.gap);
        let extent = match (
            front.iter().any(|row| row.cut_short),
            front.iter().all(|row| row.complete),
        ) {
            (true, _) => "cut short".into(),
            (_, true) => format!("complete; weights reach {}", grouped(reached as f64, 0)),
            _ if let Some(gap) = gaps.reduce(f64::max) => {
                format!("proven within {}", gap_percent(gap))
            }
            _ => "thinned by `points`".into(),
        };
        findings.push(Finding::new(
            "Fronts",
            format!(
                "{} at {} of λ, {extent}",
                counted(points, "Pareto point"),
                counted(levels, "level")
            ),
        ));
    }
    for steps in rows(&results.steps)
        .chunk_by(|a, b| (a.w_cost, a.w_emission) == (b.w_cost, b.w_emission))
        .take(5)
    {
        let plans = counted(
            steps.iter().filter(|row| row.plan_id.is_some()).count(),
            "best plan",
        );
        findings.push(Finding::new(
            "Steps of λ",
            format!(
                "{plans} at {}",
                weights([steps[0].w_cost, steps[0].w_emission])
            ),
        ));
    }
    findings
}
