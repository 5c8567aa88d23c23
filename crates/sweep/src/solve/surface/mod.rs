//! The plans that no other beats in cost, emission and credibility together.
//!
//! This is the ε-constraint method with credibility as the constrained objective: each such plan is
//! on the front at the level of its own credibility. [`climb`] goes through all the fronts that
//! differ, and [`bisection`] through as many as a gap needs. The range of λ is cut into parts that
//! can be worked on at once, and [`non_dominated`] joins what they find.

pub mod bisection;
pub mod climb;

use std::cmp::Reverse;
use std::sync::Arc;

use freight_core::{Case, Level, Plan, TOLERANCE};

use super::steps::NUDGE_GROWTH;
use super::tolerances::{NUDGE, is_at_most};
use super::{Answer, Status};

/// A plan on the surface, and how far it is proven to belong there.
#[derive(Clone)]
pub struct SurfacePoint {
    pub plan: Arc<Plan>,
    pub status: Status,
}

/// What was found in a range of λ.
#[derive(Default)]
pub struct Part {
    pub points: Vec<SurfacePoint>,
    /// Whether points were left out, as asked.
    pub is_thinned: bool,
    /// Whether some plans differ by less than the solver can tell, so that points may be missing.
    pub is_blurred: bool,
    /// The levels at which a limit or a failure stopped the work, each with its worst answer.
    pub unsettled: Vec<(Level, Answer)>,
}

impl Part {
    pub fn absorb(&mut self, other: Self) {
        self.points.extend(other.points);
        self.is_thinned |= other.is_thinned;
        self.is_blurred |= other.is_blurred;
        self.unsettled.extend(other.unsettled);
    }
}

/// The level at which a part begins, of so many. The last ends at 1, and the first begins just above
/// 0, since a plan with no credibility at all is no choice.
pub fn start_of(part: usize, parts: usize) -> Level {
    Level::new(NUDGE.max(part as f64 / parts as f64)).unwrap_or(Level::CERTAIN)
}

/// The first level above `level` at which one of the plans no longer holds; `None` if all hold up to
/// `end`.
fn next_level(case: &Case, plans: &[Arc<Plan>], level: Level, end: Level) -> Option<Level> {
    let all_hold_at = |level| plans.iter().all(|plan| plan.holds_at(case, level));
    if all_hold_at(end) {
        return None;
    }
    let least = plans
        .iter()
        .map(|plan| plan.credibility)
        .fold(1.0, f64::min);
    let mut nudge = NUDGE;
    loop {
        let next = Level::new(end.get().min(least.max(level.get()) + nudge)).unwrap_or(end);
        if !all_hold_at(next) {
            return Some(next);
        }
        // On a very narrow fuzzy number, the tolerance lets a plan through again.
        nudge *= NUDGE_GROWTH;
    }
}

/// Whether a plan is as good as another in cost and in emission.
fn is_as_good(plan: &Plan, other: &Plan) -> bool {
    is_at_most(plan.cost(), other.cost()) && is_at_most(plan.emission_kg, other.emission_kg)
}

fn covers(plan: &Plan, other: &Plan) -> bool {
    plan.credibility >= other.credibility - TOLERANCE && is_as_good(plan, other)
}

/// The points that no other dominates, by rising credibility and then cost. Of equal points the best
/// proven is kept.
pub fn non_dominated(mut points: Vec<SurfacePoint>) -> Vec<SurfacePoint> {
    // No value is negative, so their bits sort as they do.
    let order = |point: &SurfacePoint| {
        let plan = &point.plan;
        [plan.credibility + 0.0, plan.cost(), plan.emission_kg].map(f64::to_bits)
    };
    points.sort_by_key(|point| {
        let [credibility, cost, emission] = order(point);
        (point.status, Reverse(credibility), cost, emission)
    });
    let mut kept: Vec<SurfacePoint> = Vec::new();
    for point in points {
        if !kept.iter().any(|other| covers(&other.plan, &point.plan)) {
            kept.retain(|other| !covers(&point.plan, &other.plan));
            kept.push(point);
        }
    }
    kept.sort_by_key(order);
    kept
}
