//! Whether a front from CBC has detail that is too fine for CBC.
//!
//! CBC ranks plans only to a share of their size, and cannot hold a cap very close below a plan. A
//! front can have finer detail than that, as when every plan pays one huge penalty. This looks for
//! such detail, outside the solver, among the plans that differ from a point in one order's route.
//! Where routes are not listed, it tries those of the other points, and the cheapest and the cleanest.

use super::{COST, EMISSION, Equality, Front, OBJECTIVES, Place, Point};
use crate::solve::milp::Problem;
use crate::solve::routes::Network;
use crate::solve::tolerances::{CAP_STEP, FINEST_CAP_STEP, RESOLUTION, ROUNDING};

/// `points` are all the non-dominated ones that were found, cheapest first.
pub(super) fn is_blurred(front: &Front, points: &[Point], equality: &Equality) -> bool {
    let case = &front.instance.case;
    let mut routes = front.instance.routes.known().clone();
    for point in points {
        routes.add_routes_of(&point.plan, case);
    }
    let problem = routes.problem(&Network::new(case, front.level), OBJECTIVES);
    points.iter().any(|point| {
        let picks: Option<Vec<_>> = routes.picks_of(&point.plan, case, &problem).collect();
        // With no picks, it takes a route that another beats by less than the solver could see.
        picks.is_none_or(|picks| {
            neighbours(&problem, &picks)
                .into_iter()
                .any(|(change, fits)| {
                    is_too_fine(front, point.at, change, equality)
                        || fits && !is_covered(point.at, change, points, equality)
                })
        })
    })
}

/// For each other route of each order: what taking it would add to the two objectives, and whether
/// there is room for it.
fn neighbours(problem: &Problem, picks: &[usize]) -> Vec<(Place, bool)> {
    let (spare, mut all) = (problem.spare(picks), Vec::new());
    for (item, now) in problem.items.iter().zip(problem.picked(picks)) {
        for other in &item.choices {
            let mut rows = other.rows.iter();
            let fits = rows.all(|row| now.rows.contains(row) || item.size <= spare[row.index()]);
            all.push((
                [other.value - now.value, other.secondary - now.secondary],
                fits,
            ));
        }
    }
    all
}

/// Whether a change is large enough to make another point, but too small for CBC to see.
fn is_too_fine(front: &Front, at: Place, change: Place, equality: &Equality) -> bool {
    let mut unseen = [COST, EMISSION].map(|k| RESOLUTION * front.avoidable(k, at[k]));
    // Caps on emission are promised to be no finer than their usual step anyway.
    let finest_cap = FINEST_CAP_STEP * front.avoidable(EMISSION, at[EMISSION]);
    if finest_cap > CAP_STEP * equality.above_best(EMISSION, at[EMISSION]) {
        unseen[EMISSION] = finest_cap;
    }
    let is_between =
        |k: usize| equality.around(k, at[k]) < change[k].abs() && change[k].abs() <= unseen[k];
    is_between(COST) || is_between(EMISSION)
}

/// Whether one of the points is as good as the plan that a change leads to.
fn is_covered(from: Place, change: Place, points: &[Point], equality: &Equality) -> bool {
    // Taking a huge value off a sum leaves the sum's rounding behind, which is allowed for.
    let at = [COST, EMISSION].map(|k| from[k] * (1.0 + ROUNDING) + change[k]);
    let no_dearer =
        points.partition_point(|point| !equality.is_below(COST, at[COST], point.at[COST]));
    points[..no_dearer]
        .last()
        .is_some_and(|cleanest| equality.covers(cleanest.at, at))
}
