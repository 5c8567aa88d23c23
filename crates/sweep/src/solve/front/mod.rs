//! The Pareto front of cost and emission at one level.
//!
//! [`trace`] chooses the method: the two-phase method if it can, then the ε-constraint method for what
//! that leaves of a whole front, or box splitting for a few points. A front with a gap is
//! [approximated](approximation) instead. This file holds what the methods share.

pub mod approximation;
mod audit;
mod box_splitting;
mod decomposed;
mod dynamic_programme;
mod epsilon_constraint;
mod equality;
mod half_plane;
mod hull;
mod known;
mod lower_bound;
mod row_diagram;
mod thinning;
mod trace;
mod two_phase;

use std::sync::Arc;

use freight_core::{Level, Plan, Weights};

pub use self::epsilon_constraint::STRIPS;
use self::equality::Equality;
pub use self::known::Earlier;
pub use self::trace::{Coverage, ParetoPoint, Support, Traced, is_small, small_front, trace};
use super::tolerances::{CAP_STEP, FINEST_CAP_STEP};
use super::{Answer, Deadline, Instance, Request, Strategy};

/// The positions of the two objectives in a [`Place`].
const COST: usize = 0;
const EMISSION: usize = 1;
/// Each of them alone.
const OBJECTIVES: [Weights; 2] = [Weights::COST, Weights::EMISSION];

/// A cost and an emission.
type Place = [f64; 2];

fn place(plan: &Plan) -> Place {
    [plan.cost(), plan.emission_kg]
}

/// A plan on the front. Its place comes from the recomputed plan, never from a solver's sums.
#[derive(Clone, Debug)]
struct Point {
    at: Place,
    plan: Arc<Plan>,
    /// Whether it is proven not to be dominated.
    proven: bool,
}

impl Point {
    fn new(plan: Arc<Plan>, proven: bool) -> Self {
        let at = place(&plan);
        Self { at, plan, proven }
    }
}

/// A case made ready for the many solves of one front.
pub struct Front {
    /// Narrowed to the level.
    pub instance: Instance,
    level: Level,
    /// The sum of each order's least cost, and of its least emission.
    unavoidable: Place,
    search_steps: u64,
}

impl Front {
    /// The error is the answer for the whole front, if it is seen at once that there is no plan, or
    /// time runs out.
    pub fn new(
        instance: &Instance,
        level: Level,
        strategy: &Strategy,
        deadline: Deadline,
    ) -> Result<Self, Answer> {
        let instance = instance.narrowed(level, deadline)?;
        Ok(Self {
            unavoidable: OBJECTIVES.map(|weights| instance.routes.known().unavoidable(weights)),
            instance,
            level,
            search_steps: strategy.search_steps,
        })
    }

    /// For the best plan in one objective with the other at most `cap`.
    fn request(&self, objective: usize, cap: f64) -> Request {
        Request::new(self.level, OBJECTIVES[objective], 0.0).capping(OBJECTIVES[1 - objective], cap)
    }

    /// Equality on this front, given some points with its two ends among them.
    fn equality(&self, points: &[Point]) -> Equality {
        Equality::new(points, self.instance.routes.noise())
    }

    /// How far a value is above what no plan can avoid. The solver's precision is a share of this.
    fn avoidable(&self, objective: usize, value: f64) -> f64 {
        (value - self.unavoidable[objective]).max(0.0)
    }
}

/// How the caller has a front's solves made, so that it can save them and share them out.
pub trait Solves: Sync {
    /// As [`Instance::solve`].
    fn solve(&self, instance: &Instance, request: Request, start: Option<&Plan>) -> Answer;

    /// The points of the whole front that were saved under this name, or else those of `find`, if it
    /// finds them all.
    fn remembered(
        &self,
        name: &str,
        find: &mut dyn FnMut() -> Option<Vec<Arc<Plan>>>,
    ) -> Option<Vec<Arc<Plan>>>;

    /// The wall time for presolving the front.
    fn seconds_to_prepare(&self) -> f64;

    /// The wall time for one search of the two-phase method.
    fn seconds_to_search(&self) -> f64;

    /// Notes some work that was no solve.
    fn note_progress(&self);

    /// Calls `walk` for each of the [`STRIPS`], and returns the results in order.
    fn walk_strips(&self, walk: &(dyn Fn(usize) -> Found + Sync)) -> Vec<Found>;
}

/// A front whose two ends are known, and the way to solve between them.
struct Span<'a> {
    front: &'a Front,
    /// The cheapest point and the cleanest.
    ends: [&'a Point; 2],
    equality: Equality,
    /// Answers a request, from a point that meets its cap.
    solve: &'a (dyn Fn(Request, &Point) -> Answer + Sync),
}

impl Span<'_> {
    /// The highest cap on an objective that excludes a plan with this value, far enough below it
    /// for CBC to tell.
    fn cap_below(&self, objective: usize, value: f64) -> f64 {
        let wanted = CAP_STEP * self.equality.above_best(objective, value);
        let finest = FINEST_CAP_STEP * self.front.avoidable(objective, value);
        value - (wanted.max(finest)).max(self.equality.around(objective, value))
    }
}

/// The points found in a part of the front.
#[derive(Debug, Default)]
pub struct Found {
    points: Vec<Point>,
    /// The answers that a limit or a failure left unsettled.
    unsettled: Vec<Answer>,
    /// Whether `points` made it leave some out.
    thinned: bool,
}

impl Found {
    /// The answer's point, if it has a plan. The answer is noted if it is not settled.
    fn take(&mut self, answer: Answer) -> Option<Point> {
        let (plan, proven) = (answer.plan.clone(), answer.status.is_settled());
        self.unsettled.extend((!proven).then_some(answer));
        Some(Point::new(plan?, proven))
    }

    fn absorb(&mut self, part: Self) {
        self.points.extend(part.points);
        self.unsettled.extend(part.unsettled);
        self.thinned |= part.thinned;
    }
}
