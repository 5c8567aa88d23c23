//! The part of the tables that the page's script needs, cut to a size that a browser handles well.

use std::collections::{HashMap, HashSet};

use serde_json::{Value, json};

use super::policies::{policy_of, trade_off_with_policies};
use super::surface::Slider;
use crate::figures::{distinct, spread};
use crate::format::{counted, gap_percent};
use crate::results::{Point, Results, rows};
use crate::tables::{LegRow, Status, Trapezoid};

const MOST_LEVELS: usize = 40;
const MOST_POINTS_A_LEVEL: usize = 300;
const MOST_LEGS: usize = 60_000;

pub(super) fn json(results: &Results) -> Value {
    let baseline = results.settings.baseline.lambda;
    let cells = results.unvaried_cells().map(|row| row.credibility_level);
    let of_fronts = rows(&results.front).iter().map(|row| row.credibility_level);
    let of_policies = rows(&results.carbon)
        .iter()
        .map(|row| row.credibility_level);
    let all_levels = distinct(cells.chain(of_fronts).chain(of_policies));
    let kept = spread(&all_levels, MOST_LEVELS).into_iter().chain(
        all_levels
            .iter()
            .copied()
            .filter(|&level| level == baseline),
    );
    let whole: Vec<_> = distinct(kept)
        .into_iter()
        .map(|level| (level, trade_off_with_policies(results, level)))
        .collect();
    let fronts: Vec<_> = whole
        .iter()
        .map(|(level, points)| (*level, spread(points, MOST_POINTS_A_LEVEL)))
        .collect();

    let slider = results
        .read_surface()
        .map(|surface| Slider::new(surface, baseline, MOST_LEVELS, MOST_POINTS_A_LEVEL));

    let baseline_plan = results.baseline_cell().and_then(|row| row.point());
    let wanted = by_priority(baseline_plan, baseline, &fronts, slider.as_ref());
    let plans = plans(results, &wanted);
    let mut notes = Vec::new();
    if fronts.len() < all_levels.len() {
        notes.push(format!(
            "This page shows {} of the {} levels of λ.",
            fronts.len(),
            all_levels.len()
        ));
    }
    notes.extend(slider.as_ref().and_then(Slider::note));
    if whole
        .iter()
        .any(|(_, points)| points.len() > MOST_POINTS_A_LEVEL)
        || slider.as_ref().is_some_and(Slider::thins_a_front)
    {
        notes.push(format!(
            "This page shows at most {MOST_POINTS_A_LEVEL} points of a front."
        ));
    }
    if plans.len() < wanted.len() {
        notes.push(format!(
            "This page holds the routes of only {} of its {}.",
            plans.len(),
            counted(wanted.len(), "plan")
        ));
    }
    if rows(&results.grid).iter().any(|row| !row.varied.is_empty()) {
        notes.push("This section shows only the unvaried case.".into());
    }

    let levels = fronts.iter().map(|(level, points)| {
        let front = results.front_at(*level).next();
        let cell = results.unvaried_cells().find(|row| row.credibility_level == *level);
        let policy = rows(&results.carbon).iter().find(|row| row.credibility_level == *level);
        let reason = [front.map(|row| &row.reason), cell.map(|row| &row.reason), policy.map(|row| &row.reason)];
        let points = points.iter().map(|point| {
            json!({
                "cost": point.cost, "emission": point.emission_kg, "plan": point.plan_id, "supported": point.supported,
                "proven": point.status.is_settled(), "exact": point.status == Status::Optimal, "weights": point.weights, "ratios": point.ratios,
                "policy": policy_of(results, *level, point),
            })
        });
        json!({
            "level": level,
            "complete": front.map(|row| row.complete),
            "reason": reason.into_iter().flatten().flatten().next(),
            "gap": results.front_gap(*level).map(gap_percent),
            "bound": results.front_bound_at(*level).map(|row| [row.cost, row.emission_kg]).collect::<Vec<_>>(),
            "points": points.collect::<Vec<_>>(),
        })
    });
    let services = rows(&results.services).iter().map(|row| {
        json!([
            row.service_id,
            row.mode,
            row.from_node,
            row.to_node,
            row.departure_h.is_some()
        ])
    });
    let orders = rows(&results.orders).iter().map(|row| {
        json!([
            row.order_id,
            row.origin,
            row.destination,
            row.release_h,
            [row.earliest_h, row.due_from_h, row.due_h, row.latest_h]
        ])
    });
    json!({
        "currency": results.settings.currency(),
        "unit": results.settings.unit(),
        "measure": results.settings.measure(),
        "timeZero": results.settings.time_zero,
        "clockChanges": results.settings.clock_changes,
        "hasTransfers": results.settings.has_transfers(),
        "baseline": {"level": baseline, "plan": baseline_plan.map(|point| point.plan_id)},
        "notes": notes,
        "levels": levels.collect::<Vec<_>>(),
        "hasGrid": results.grid.is_some(),
        "hasLevelStudies": results.grid.is_some() || results.front.is_some() || results.carbon.is_some(),
        "surface": slider.as_ref().map(Slider::json),
        "services": services.collect::<Vec<_>>(),
        "orders": orders.collect::<Vec<_>>(),
        "plans": plans,
    })
}

/// The distinct plans, those most likely to be looked at first.
fn by_priority<'a>(
    baseline_plan: Option<Point<'a>>,
    baseline: f64,
    fronts: &[(f64, Vec<Point<'a>>)],
    slider: Option<&Slider<'a>>,
) -> Vec<&'a str> {
    let mut ranked = Vec::new();
    for (level, points) in fronts {
        let inner = |index: usize| index > 0 && index + 1 < points.len();
        let ranks = points.iter().enumerate().map(|(index, point)| {
            (
                (
                    *level != baseline,
                    inner(index),
                    point.supported != Some(true),
                ),
                point.plan_id,
            )
        });
        ranked.extend(ranks);
    }
    ranked.sort_by_key(|&(rank, _)| rank);
    // A page with a surface opens on it, so the plans that it shows first follow the baseline's.
    let [opening, other_stops] = slider.map(Slider::plans_by_priority).unwrap_or_default();
    let mut ids: Vec<_> = baseline_plan.iter().map(|point| point.plan_id).collect();
    ids.extend(opening);
    ids.extend(ranked.into_iter().map(|(_, id)| id));
    ids.extend(other_stops);
    let mut seen = HashSet::new();
    ids.retain(|id| seen.insert(*id));
    ids
}

/// The details of as many of the plans as fit, and always of the first three.
fn plans(results: &Results, wanted: &[&str]) -> serde_json::Map<String, Value> {
    let orders: HashMap<_, _> = rows(&results.orders)
        .iter()
        .map(|row| &row.order_id)
        .zip(0..)
        .collect();
    let services: HashMap<_, _> = rows(&results.services)
        .iter()
        .map(|row| &row.service_id)
        .zip(0..)
        .collect();
    let plans: HashMap<_, _> = rows(&results.plans)
        .iter()
        .map(|row| (row.plan_id.as_str(), row))
        .collect();
    let legs: HashMap<_, _> = rows(&results.legs)
        .chunk_by(|a, b| a.plan_id == b.plan_id)
        .map(|legs| (legs[0].plan_id.as_str(), legs))
        .collect();
    let loads: HashMap<_, _> = rows(&results.loads)
        .chunk_by(|a, b| a.plan_id == b.plan_id)
        .map(|loads| (loads[0].plan_id.as_str(), loads))
        .collect();
    let (mut details, mut total) = (serde_json::Map::new(), 0);
    for id in wanted {
        let (Some(plan), Some(legs), Some(loads)) = (plans.get(id), legs.get(id), loads.get(id))
        else {
            continue;
        };
        total += legs.len();
        if total > MOST_LEGS && details.len() >= 3 {
            break;
        }
        let legs = legs.iter().map(|leg| {
            json!([
                orders.get(&leg.order_id),
                services.get(&leg.service_id),
                leg.run,
                compact(leg.teu),
                times(leg)
            ])
        });
        let loads = loads.iter().filter_map(|load| {
            Some(json!([
                services.get(&load.service_id),
                load.run,
                compact(load.teu),
                compact(load.capacity_teu?),
                round(load.credibility)
            ]))
        });
        let detail = json!({
            "cost": plan.cost, "emission": plan.emission_kg, "credibility": plan.credibility,
            "costs": [plan.cost_travel, plan.cost_handling, plan.cost_storage, plan.cost_penalty],
            "legs": legs.collect::<Vec<_>>(), "loads": loads.collect::<Vec<_>>(),
        });
        details.insert(id.to_string(), detail);
    }
    details
}

/// What the timeline draws of a leg: its likely departure, its earliest, likely and latest arrival,
/// and its likely transfer and expected wait.
fn times(leg: &LegRow) -> Vec<f64> {
    let likely = |[_, from, to, _]: Trapezoid| from.midpoint(to);
    let [earliest, .., latest] = leg.arrive_h;
    let mut times = vec![likely(leg.depart_h), earliest, likely(leg.arrive_h), latest];
    // A folder from an earlier release may lack them.
    if let (Some(transfer_h), Some(wait_h)) = (leg.transfer_h, leg.wait_h) {
        times.extend([likely(transfer_h), wait_h]);
    }
    times.into_iter().map(round).collect()
}

/// A crisp value as one number, since most are, and a fuzzy one as its four points.
fn compact(points: Trapezoid) -> Value {
    match points.map(round) {
        [min, .., max] if min == max => json!(min),
        points => json!(points),
    }
}

fn round(value: f64) -> f64 {
    (value * 1000.0).round() / 1000.0
}
