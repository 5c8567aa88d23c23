//! The plans that carbon policies choose, as points of the page's chart.

use std::collections::HashSet;

use crate::format::brief;
use crate::results::{Point, Results, rows};
use crate::tables::CarbonRow;

/// The known trade-off at one level, with the policies' plans that it lacks; cheapest first. A front
/// is left as it is, since its legend and its band describe its own points.
pub(super) fn trade_off_with_policies(results: &Results, level: f64) -> Vec<Point<'_>> {
    let mut points = results.trade_off(level);
    if results.front_at(level).next().is_some() {
        return points;
    }
    let mut seen: HashSet<_> = points.iter().map(|point| point.plan_id).collect();
    let chosen = at_level(results, level).filter_map(point_of);
    points.extend(chosen.filter(|point| seen.insert(point.plan_id)));
    points.sort_by(|a, b| a.cost.total_cmp(&b.cost));
    points
}

/// The first policy that chose a point, in words; `None` for a point of a grid or a front.
pub(super) fn policy_of(results: &Results, level: f64, point: &Point) -> Option<String> {
    if point.weights.is_some() || results.front_at(level).next().is_some() {
        return None;
    }
    let row = at_level(results, level).find(|row| row.plan_id.as_deref() == Some(point.plan_id))?;
    let mut text = row.policy.clone();
    if let Some(price) = row.price_per_t {
        text += &format!(" at {} a tonne", results.settings.money(price));
    }
    if let Some(quota) = row.quota_t {
        text += &format!(" with a quota of {} t", brief(quota));
    }
    Some(text)
}

fn at_level(results: &Results, level: f64) -> impl Iterator<Item = &CarbonRow> {
    let all = rows(&results.carbon).iter();
    all.filter(move |row| row.credibility_level == level)
}

fn point_of(row: &CarbonRow) -> Option<Point<'_>> {
    Some(Point {
        cost: row.cost?,
        emission_kg: row.emission_kg?,
        plan_id: row.plan_id.as_deref()?,
        status: row.status,
        supported: None,
        weights: None,
        ratios: None,
    })
}
