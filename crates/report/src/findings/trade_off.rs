//! The cheapest and the cleanest plan, and how much each study found.

use std::collections::{BTreeMap, HashMap, HashSet};

use super::Finding;
use crate::format::{amount, brief, counted, gap_percent, grouped, percent_change, weights};
use crate::results::{Point, Results, rows};
use crate::tables::Status;

/// The level of which the summary speaks, with its trade-off: the baseline's, or else the highest
/// that has a plan.
fn main_trade_off(results: &Results) -> Option<(f64, Vec<Point<'_>>)> {
    let of_fronts = rows(&results.front)
        .iter()
        .rev()
        .map(|row| row.credibility_level);
    let levels = std::iter::once(results.settings.baseline.lambda).chain(of_fronts);
    let mut trade_offs = levels.map(|level| (level, results.trade_off(level)));
    trade_offs.find(|(_, points)| !points.is_empty())
}

pub(super) fn extremes(results: &Results) -> Vec<Finding> {
    let Some((level, points)) = main_trade_off(results) else {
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
                "the cleanest plan saves {} t, for {price} a tonne",
                amount(saved_t)
            ),
        ),
    ]
}

pub(super) fn compromise(results: &Results) -> Vec<Finding> {
    let finding = main_trade_off(results).and_then(|(level, points)| {
        let (point, cheapest) = (results.compromise_at(level)?, points[0]);
        let place = if point.plan_id == cheapest.plan_id {
            "which is the cheapest plan".into()
        } else {
            format!(
                "which is {} in cost and {} in CO₂ against the cheapest plan",
                percent_change(point.cost - cheapest.cost, cheapest.cost),
                percent_change(
                    point.emission_kg - cheapest.emission_kg,
                    cheapest.emission_kg
                ),
            )
        };
        let (cost, emission) = (
            results.settings.money(point.cost),
            amount(point.emission_kg),
        );
        Some(Finding::new(
            "Compromise",
            format!("{cost} and {emission} kg CO₂, {place}"),
        ))
    });
    finding.into_iter().collect()
}

/// How many different ways of routing the orders some plans are. Each variant gives its plans ids of
/// their own, so only the legs can tell.
fn distinct_routings<'a>(results: &Results, plan_ids: impl Iterator<Item = &'a String>) -> usize {
    let by_plan = rows(&results.legs).chunk_by(|a, b| a.plan_id == b.plan_id);
    let legs: HashMap<_, _> = by_plan
        .map(|legs| (legs[0].plan_id.as_str(), legs))
        .collect();
    let routing = |id: &String| -> Vec<_> {
        let legs = legs.get(id.as_str()).copied().unwrap_or_default().iter();
        legs.map(|leg| (&leg.order_id, &leg.service_id, leg.run))
            .collect()
    };
    let ids: HashSet<_> = plan_ids.collect();
    ids.into_iter().map(routing).collect::<HashSet<_>>().len()
}

pub(super) fn counts(results: &Results) -> Vec<Finding> {
    let mut findings = Vec::new();
    if let Some(grid) = &results.grid {
        let mut by_status = BTreeMap::<Status, f64>::new();
        grid.iter()
            .for_each(|row| *by_status.entry(row.status).or_default() += 1.0);
        let statuses: Vec<_> = by_status
            .iter()
            .map(|(status, &count)| format!("{} {}", grouped(count, 0), status.in_words()))
            .collect();
        let plans = distinct_routings(results, grid.iter().filter_map(|row| row.plan_id.as_ref()));
        let text = format!(
            "{} among {} solved: {}",
            counted(plans, "different plan"),
            counted(grid.len(), "setting"),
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
            (_, true) => match reached < points {
                true => format!(
                    "complete; weighted sums can find only {} of them",
                    grouped(reached as f64, 0)
                ),
                false => "complete".into(),
            },
            _ if let Some(gap) = gaps.reduce(f64::max) => {
                format!("proven within {}", gap_percent(gap))
            }
            _ => "a part of the whole, as `points` asks".into(),
        };
        findings.push(Finding::new(
            "Fronts",
            format!(
                "{} at {} of λ, {extent}",
                counted(points, "Pareto-optimal plan"),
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
                "{plans} in turn as λ rises, at {}",
                weights([steps[0].w_cost, steps[0].w_emission])
            ),
        ));
    }
    findings
}
