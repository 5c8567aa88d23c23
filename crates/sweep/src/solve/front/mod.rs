//! The Pareto front of cost and emission at one level.

mod hull;
mod search;
mod spread;
mod strips;

use std::sync::Arc;

use freight_core::{Level, Plan};
use report::tables::Status;

pub use self::hull::{Reach, reach};
pub use self::spread::{spread, thinned};
pub use self::strips::{STRIPS, strip};
use super::milp::{self, Effort, Goal, Picks, Problem};
use super::routes::Catalogue;
use super::{Answer, Claim, Instance};

/// Two values of an objective are equal if they differ by at most this share of the front's extent in it.
pub const TOLERANCE: f64 = 1e-7;

/// The smallest step, as a share of the largest coefficient, that CBC safely tells from none.
const FINEST_STEP: f64 = 3e-8;

pub const COST: usize = 0;
pub const EMISSION: usize = 1;

#[derive(Clone, Debug)]
pub struct Point {
    /// Cost and emission above what no plan can avoid, so that a huge fixed cost loses no digits.
    pub at: [f64; 2],
    pub plan: Arc<Plan>,
    /// Whether it is proven not to be dominated.
    pub proven: bool,
    picks: Picks,
}

/// The best plan in one objective with the other at most `cap`.
#[derive(Clone, Copy, Debug)]
pub struct Query {
    pub objective: usize,
    pub cap: f64,
    /// Whether ties go to the plan that is best in the other objective.
    pub break_ties: bool,
    /// How far the cap may be below a known point.
    pub step: f64,
}

/// Answers a query, from a feasible point if there is one.
pub type Ask<'a> = &'a (dyn Fn(Query, Option<&Point>) -> Answer + Sync);

/// The points found in a part of the front.
#[derive(Debug, Default)]
pub struct Found {
    pub points: Vec<Point>,
    /// The answers that a limit or a failure left unsettled.
    pub unsettled: Vec<Answer>,
    /// Whether `points` made it leave some out.
    pub thinned: bool,
}

pub struct Front<'a> {
    instance: &'a Instance,
    catalogue: &'a Catalogue,
    level: Level,
    /// Cost as its value and emission as its side.
    problem: Problem,
    noise: [f64; 2],
}

impl<'a> Front<'a> {
    /// `None` if presolve shows that there is no plan.
    pub fn new(instance: &'a Instance, catalogue: &'a Catalogue, level: Level) -> Option<Self> {
        let problem = catalogue.problem(&instance.case, level, &|route| [route.cost, route.emission_kg]);
        // Any finite cap makes presolve respect both objectives.
        let mut problem = Problem { cap: f64::INFINITY, ..Problem { cap: f64::MAX, ..problem }.reduced()? };
        let noise = problem.noise();
        problem.shift_to_zero();
        Some(Self { instance, catalogue, level, problem, noise })
    }

    fn routes(&self, picks: &[usize]) -> Vec<Vec<freight_core::RunId>> {
        self.catalogue.runs(&self.problem.tags(picks))
    }

    /// The whole front by exact search, if that takes at most so many steps.
    pub fn search(&self, steps: u64) -> Option<Vec<Answer>> {
        let claim = |picks: Picks| Claim {
            status: Status::Optimal,
            routes: Some(self.routes(&picks)),
            bound: None,
            failure: None,
        };
        Some(
            search::all_points(&self.problem, self.noise, steps)?
                .into_iter()
                .map(|picks| self.checked(claim(picks)))
                .collect(),
        )
    }

    pub fn solve(&self, query: Query, start: Option<&Point>, effort: &Effort) -> Answer {
        let solve = || {
            let problem = if query.objective == COST {
                Problem { cap: query.cap, ..self.problem.clone() }
            } else {
                self.problem.swapped(query.cap)
            };
            let start = start.map(|point| point.picks.clone()).filter(|picks| problem.allows(picks));
            let sides = problem.items.iter().flat_map(|item| &item.choices).map(|choice| choice.side);
            let largest = sides.filter(|&side| side <= query.cap).fold(0.0, f64::max);
            let effort = &Effort { loose_cap: query.step < FINEST_STEP * largest, ..*effort };
            let mut outcome = milp::solve(&problem, start, Goal::EXACT, effort);
            if query.break_ties {
                outcome = milp::break_ties(&problem, outcome, self.noise[query.objective], Goal::EXACT, effort);
            }
            self.checked(Claim::of(
                &outcome,
                outcome.picks.as_ref().map(|picks| self.routes(picks)),
                Status::Optimal,
                f64::NAN,
            ))
        };
        crate::guard::contained(solve).unwrap_or_else(Answer::failed)
    }

    /// The answer with its plan recomputed, or a failure.
    pub fn checked(&self, claim: Claim) -> Answer {
        match claim.plan(&self.instance.case, self.level) {
            Ok(Some(plan)) if self.picks(&plan).is_none() => Answer::failed("the plan takes a dominated route".into()),
            Ok(plan) => Answer { status: claim.status, plan, bound: None, failure: claim.failure },
            Err(cause) => Answer::failed(cause),
        }
    }

    fn picks(&self, plan: &Plan) -> Option<Picks> {
        self.catalogue.picks_of(plan, &self.problem).collect()
    }

    /// The answer's point, noting in `found` if the answer is not settled.
    pub fn point(&self, answer: Answer, found: &mut Found) -> Option<Point> {
        let (plan, proven) = (answer.plan.clone(), answer.status.is_settled());
        found.unsettled.extend((!proven).then_some(answer));
        let picks = self.picks(plan.as_deref()?)?;
        Some(Point { at: [self.problem.value(&picks), self.problem.side(&picks)], plan: plan?, proven, picks })
    }

    /// The tolerance of each objective, for a front with these points among them its two ends.
    pub fn tolerance(&self, points: &[Point]) -> [f64; 2] {
        [COST, EMISSION].map(|objective| {
            let values = || points.iter().map(|point| point.at[objective]);
            let extent = values().fold(0.0, f64::max) - values().fold(f64::INFINITY, f64::min);
            (TOLERANCE * extent).max(self.noise[objective])
        })
    }
}

/// The points that no other dominates, cheapest first. Of equal points the first is kept.
pub fn non_dominated(mut points: Vec<Point>, tolerance: [f64; 2]) -> Vec<Point> {
    points.sort_by(|a, b| a.at[COST].total_cmp(&b.at[COST]));
    let mut front: Vec<Point> = Vec::new();
    for point in points {
        match front.last_mut() {
            Some(last) if point.at[EMISSION] >= last.at[EMISSION] - tolerance[EMISSION] => {
                last.proven |= point.proven && point.at[COST] <= last.at[COST] + tolerance[COST]
            }
            Some(last) if point.at[COST] <= last.at[COST] + tolerance[COST] => *last = point,
            _ => front.push(point),
        }
    }
    front
}
