//! The part of the tables that the page's script needs, cut to a size that a browser handles well.

use std::collections::HashSet;

use serde_json::{Value, json};

use super::lists::{self, List};
use super::plans::Plans;
use super::policies::{policy_of, trade_off_with_policies};
use super::surface::Slider;
use crate::figures::{distinct, mode_look, spread};
use crate::format::{counted, gap_percent};
use crate::map::Map;
use crate::results::{Point, Results, rows};
use crate::tables::Status;

const MOST_LEVELS: usize = 40;
/// The rows of a list that show before it is paged.
const ROWS_SEEN_FIRST: usize = 10;
const MOST_POINTS_A_LEVEL: usize = 300;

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
        .map(|(level, points)| (*level, thinned(points, results.compromise_at(*level))))
        .collect();

    let slider = results
        .read_surface()
        .map(|surface| Slider::new(surface, baseline, MOST_LEVELS, MOST_POINTS_A_LEVEL));

    let baseline_plan = results.baseline_cell().and_then(|row| row.point());
    let lists = lists::of(results);
    let wanted = by_priority(baseline_plan, baseline, &lists, &fronts, slider.as_ref());
    let Plans {
        services,
        orders,
        details: plans,
    } = Plans::new(results, &wanted);
    let mut notes = Vec::new();
    if fronts.len() < all_levels.len() {
        notes.push(format!(
            "This page shows {} of the {} levels of λ.",
            fronts.len(),
            all_levels.len()
        ));
    }
    notes.extend(slider.as_ref().and_then(Slider::note));
    if plans.len() < wanted.len() {
        notes.push(format!(
            "This page holds the routes of only {} of its {}.",
            plans.len(),
            counted(wanted.len(), "plan")
        ));
    }

    let levels = fronts.iter().zip(&whole).map(|((level, points), (_, all))| {
        let front = results.front_at(*level).next();
        let cell = results.unvaried_cells().find(|row| row.credibility_level == *level);
        let policy = rows(&results.carbon).iter().find(|row| row.credibility_level == *level);
        let reason = [front.map(|row| &row.reason), cell.map(|row| &row.reason), policy.map(|row| &row.reason)];
        let compromise = results.compromise_at(*level);
        let points = points.iter().map(|point| {
            json!({
                "cost": point.cost, "emission": point.emission_kg, "plan": point.plan_id, "supported": point.supported,
                "proven": point.status.is_settled(), "exact": point.status == Status::Optimal, "weights": point.weights, "ratios": point.ratios,
                "compromise": compromise.is_some_and(|chosen| chosen.plan_id == point.plan_id),
                "policy": policy_of(results, *level, point),
            })
        });
        json!({
            "level": level,
            "size": all.len(),
            "complete": front.map(|row| row.complete),
            "reason": reason.into_iter().flatten().flatten().next(),
            "gap": results.front_gap(*level).map(gap_percent),
            "bound": results.front_bound_at(*level).map(|row| [row.cost, row.emission_kg]).collect::<Vec<_>>(),
            "points": points.collect::<Vec<_>>(),
        })
    });
    let bottlenecks = results.read_bottlenecks();
    let gains = bottlenecks.iter().flat_map(|study| &study.gains);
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
        "isVaried": rows(&results.grid).iter().any(|row| !row.varied.is_empty()),
        "hasGrid": results.grid.is_some(),
        "hasLevelStudies": results.grid.is_some() || results.front.is_some() || results.carbon.is_some(),
        "surface": slider.as_ref().map(Slider::json),
        "services": services.values,
        "orders": orders.values,
        "plans": plans,
        "names": results.main_plans().iter().map(|main| (main.plan.plan_id.clone(), json!(main.in_words()))).collect::<serde_json::Map<_, _>>(),
        "modes": results.modes().into_iter().enumerate().map(mode_json).collect::<Vec<_>>(),
        "map": Map::new(results),
        "lists": lists,
        "whereCapacityPays": gains.map(|row| &row.name).collect::<Vec<_>>(),
    })
}

/// A mode with the look that it has in the figures.
fn mode_json((position, mode): (usize, &str)) -> Value {
    let (colour, pattern) = mode_look(position);
    json!([
        mode,
        format!("#{:02x}{:02x}{:02x}", colour.0, colour.1, colour.2),
        pattern
    ])
}

/// As many of a level's points as the page shows, with the compromise among them.
fn thinned<'a>(points: &[Point<'a>], compromise: Option<Point<'a>>) -> Vec<Point<'a>> {
    let mut shown = spread(points, MOST_POINTS_A_LEVEL);
    if let Some(compromise) = compromise {
        let nearest = shown
            .partition_point(|point| point.cost < compromise.cost)
            .min(shown.len() - 1);
        // The ends stay.
        let place = if shown[nearest].plan_id != compromise.plan_id && nearest + 1 == shown.len() {
            nearest - 1
        } else {
            nearest
        };
        shown[place] = compromise;
    }
    shown
}

/// The distinct plans, those most likely to be looked at first.
fn by_priority<'a>(
    baseline_plan: Option<Point<'a>>,
    baseline: f64,
    lists: &[List<'a>],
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
    let of_lists = |rows: std::ops::Range<usize>| {
        let rows = lists
            .iter()
            .flat_map(move |list| list.rows.iter().take(rows.end).skip(rows.start));
        rows.filter_map(|row| row.plan)
    };
    ids.extend(of_lists(0..ROWS_SEEN_FIRST));
    ids.extend(opening);
    ids.extend(ranked.into_iter().map(|(_, id)| id));
    ids.extend(of_lists(ROWS_SEEN_FIRST..usize::MAX));
    ids.extend(other_stops);
    let mut seen = HashSet::new();
    ids.retain(|id| seen.insert(*id));
    ids
}
