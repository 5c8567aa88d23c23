//! Whether a front from CBC has detail that is too fine for CBC.
//!
//! CBC ranks plans to a share of their size, and cannot hold a cap very close below a plan. A front
//! can have finer detail than that, as when every plan pays one huge penalty. This looks for it,
//! outside the solver, among the plans that differ from a point in one order's route. Where
//! routes are not listed, it tries those of the other points, and the cheapest and the cleanest.

use super::{COST, EMISSION, Front, Listed, Point, Subproblem, Tolerance};
use crate::solve::milp::{RESOLUTION, ROUNDING};

impl Front<'_> {
    /// `points` are all the non-dominated ones that were found, cheapest first.
    pub(super) fn is_blurred(&self, points: &[Point], tolerance: &Tolerance) -> bool {
        let (near, generated);
        let listed = match &self.subproblem {
            Subproblem::Listed(listed) => listed,
            Subproblem::Generated(subproblem) => {
                near = subproblem.routes_near(points);
                generated = Listed::plain(&near, self.case, self.level);
                &generated
            }
        };
        let is_blurred = |point| self.is_blurred_near(point, points, listed, tolerance);
        points.iter().any(is_blurred)
    }

    fn is_blurred_near(
        &self,
        point: &Point,
        points: &[Point],
        listed: &Listed,
        tolerance: &Tolerance,
    ) -> bool {
        let (problem, Some(picks)) = (&listed.problem, listed.picks(&point.plan)) else {
            // It takes a route that another beats by less than the solver could see.
            return true;
        };
        let equal =
            [COST, EMISSION].map(|objective| tolerance.around(objective, point.at[objective]));
        let mut unseen = point.at.map(|value| RESOLUTION * value);
        let finest_cap = self.finest_cap_step(EMISSION, point.at[EMISSION]);
        if finest_cap > super::CAP_STEP * tolerance.avoidable(EMISSION, point.at[EMISSION]) {
            unseen[EMISSION] = unseen[EMISSION].max(finest_cap);
        }

        let spare = problem.spare(&picks);
        for (item, now) in problem.items.iter().zip(problem.picked(&picks)) {
            for other in &item.choices {
                let change = [other.value - now.value, other.secondary - now.secondary];
                if [COST, EMISSION]
                    .iter()
                    .any(|&k| equal[k] < change[k].abs() && change[k].abs() <= unseen[k])
                {
                    return true;
                }
                let fits = other
                    .rows
                    .iter()
                    .all(|row| now.rows.contains(row) || item.size <= spare[*row as usize]);
                // Taking a huge value off a sum leaves the sum's rounding behind, which is allowed
                // for.
                let neighbour =
                    [COST, EMISSION].map(|k| point.at[k] + change[k] + ROUNDING * point.at[k]);
                if fits && !is_covered(neighbour, points, tolerance) {
                    return true;
                }
            }
        }
        false
    }
}

fn is_covered(at: [f64; 2], points: &[Point], tolerance: &Tolerance) -> bool {
    let no_dearer =
        points.partition_point(|point| !tolerance.is_below(COST, at[COST], point.at[COST]));
    points[..no_dearer]
        .last()
        .is_some_and(|cleanest| tolerance.covers(cleanest.at, at))
}
