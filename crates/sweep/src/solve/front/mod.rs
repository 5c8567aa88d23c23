//! The Pareto front of cost and emission at one level.
//!
//! [`trace`] chooses the method: enumeration for a small case; for the whole front of a larger one,
//! the two-phase method and then the ε-constraint method for what that leaves; or box splitting for a
//! few points. This file holds what they share, above all the one subproblem: the best plan in one
//! objective under a cap on the other. A front with a gap is [approximated](approximation) instead.

pub mod approximation;
mod audit;
mod box_splitting;
mod decomposed;
mod dynamic_programme;
mod enumeration;
mod epsilon_constraint;
mod generated;
mod half_plane;
mod hull;
mod inherited;
mod listed;
mod lower_bound;
mod row_diagram;
mod thinning;
mod tolerance;
mod trace;
mod two_phase;

use std::sync::Arc;

use freight_core::{Case, Level, Plan};

pub use self::epsilon_constraint::STRIPS;
use self::generated::Generated;
pub use self::inherited::{Earlier, Inherited};
use self::listed::Listed;
use self::tolerance::Tolerance;
pub use self::trace::{Coverage, ParetoPoint, Solves, Support, Traced, trace};
use super::milp::{Budget, RESOLUTION};
use super::{Answer, Claim, Deadline, Instance, Status, Strategy};

/// A cap that excludes a point lies below it by this share of the point's distance from the best
/// value.
const CAP_STEP: f64 = 1e-7;

/// The smallest step, as a share of the largest coefficient, that CBC safely tells from none.
const FINEST_STEP: f64 = 3e-8;

pub const COST: usize = 0;
pub const EMISSION: usize = 1;

#[derive(Clone, Debug)]
struct Point {
    /// Cost and emission above what no plan can avoid, so that a huge fixed cost loses no digits.
    at: [f64; 2],
    plan: Arc<Plan>,
    /// Whether it is proven not to be dominated.
    proven: bool,
}

/// The best plan in one objective with the other at most `cap`.
#[derive(Clone, Copy, Debug)]
pub struct Query {
    pub objective: usize,
    pub cap: f64,
    /// Whether ties go to the plan that is best in the other objective.
    pub lexicographic: bool,
}

/// A front whose two ends are known, and the way to solve between them.
struct Span<'a> {
    front: &'a Front<'a>,
    /// The cheapest point and the cleanest.
    ends: [&'a Point; 2],
    tolerance: Tolerance,
    /// Answers a query, from a point that meets its cap.
    solve: &'a (dyn Fn(Query, &Point) -> Answer + Sync),
}

impl Span<'_> {
    /// The highest cap on an objective that excludes a plan with this value, far enough below it
    /// for CBC to tell.
    fn cap_below(&self, objective: usize, value: f64) -> f64 {
        let wanted = CAP_STEP * self.tolerance.avoidable(objective, value);
        let finest = self.front.finest_cap_step(objective, value);
        value
            - wanted
                .max(finest)
                .max(self.tolerance.around(objective, value))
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
    fn absorb(&mut self, part: Self) {
        self.points.extend(part.points);
        self.unsettled.extend(part.unsettled);
        self.thinned |= part.thinned;
    }
}

pub struct Front<'a> {
    case: &'a Case,
    level: Level,
    subproblem: Subproblem<'a>,
    /// What the two-phase method may spend on one search.
    programme_steps: u64,
}

enum Subproblem<'a> {
    Listed(Listed<'a>),
    Generated(Generated<'a>),
}

impl<'a> Front<'a> {
    /// The error is the answer for the whole front, if it is seen at once that there is no plan, or
    /// time runs out.
    pub fn new(
        instance: &'a Instance,
        level: Level,
        strategy: &Strategy,
        deadline: Deadline,
    ) -> Result<Self, Answer> {
        let case = &instance.case;
        let subproblem = match &instance.routes {
            Some(all) => Subproblem::Listed(Listed::presolved(all, case, level, deadline)?),
            None => Subproblem::Generated(Generated::new(
                case,
                level,
                strategy.first_routes,
                deadline,
            )?),
        };
        Ok(Self {
            case,
            level,
            subproblem,
            programme_steps: strategy.programme_steps,
        })
    }

    /// The whole front by enumeration, if routes are listed and that takes at most so many steps.
    pub fn enumerate(
        &self,
        inherited: &Inherited,
        steps: u64,
        deadline: Deadline,
    ) -> Option<Vec<Answer>> {
        let Subproblem::Listed(listed) = &self.subproblem else {
            return None;
        };
        let known = inherited
            .points
            .iter()
            .filter_map(|point| listed.picks(&point.plan));
        let all = listed.enumerate(known.collect(), steps, deadline)?;
        Some(all.iter().map(|picks| self.proven(listed, picks)).collect())
    }

    /// The answer for picks that have been shown to be best.
    fn proven(&self, listed: &Listed, picks: &[usize]) -> Answer {
        self.checked(Claim {
            status: Status::Optimal,
            routes: Some(listed.routes(picks)),
            bound: None,
            failure: None,
        })
    }

    /// Starts from the first of `starts` that the query allows.
    pub fn solve(&self, query: Query, starts: &[&Plan], budget: &Budget) -> Answer {
        let claim = match &self.subproblem {
            Subproblem::Listed(listed) => listed.solve(query, starts, budget),
            Subproblem::Generated(generated) => generated.solve(query, starts, budget),
        };
        self.checked_for(query, claim)
    }

    /// As [`Self::checked`], and a failure too if the plan breaks the query's cap.
    pub fn checked_for(&self, query: Query, claim: Claim) -> Answer {
        let (answer, capped) = (self.checked(claim), 1 - query.objective);
        let most = query.cap * (1.0 + RESOLUTION) + self.noise()[capped];
        match answer.plan.as_deref().and_then(|plan| self.place(plan)) {
            Some(at) if at[capped] > most => Answer::failed(
                "the check outside the solver failed: the plan breaks its cap".into(),
            ),
            _ => answer,
        }
    }

    /// The answer with its plan recomputed, or a failure.
    pub fn checked(&self, claim: Claim) -> Answer {
        match claim.plan(self.case, self.level) {
            Ok(Some(plan)) if self.place(&plan).is_none() => {
                Answer::failed("the plan takes a dominated route".into())
            }
            Ok(plan) => Answer {
                status: claim.status,
                plan,
                bound: None,
                failure: claim.failure,
            },
            Err(cause) => Answer::failed(cause),
        }
    }

    /// The answer's point, noting in `found` if the answer is not settled.
    fn point(&self, answer: Answer, found: &mut Found) -> Option<Point> {
        let (plan, proven) = (answer.plan.clone(), answer.status.is_settled());
        found.unsettled.extend((!proven).then_some(answer));
        Some(Point {
            at: self.place(plan.as_deref()?)?,
            plan: plan?,
            proven,
        })
    }

    fn points_of(&self, answers: Vec<Answer>) -> Found {
        let mut found = Found::default();
        for answer in answers {
            let point = self.point(answer, &mut found);
            found.points.extend(point);
        }
        found
    }

    /// A plan's cost and emission above what no plan can avoid; `None` if it takes a route that
    /// presolve has dropped.
    fn place(&self, plan: &Plan) -> Option<[f64; 2]> {
        match &self.subproblem {
            Subproblem::Listed(listed) => listed.place(plan),
            Subproblem::Generated(generated) => Some(generated.place(plan)),
        }
    }

    /// How far rounding can set apart two equal values of each objective.
    fn noise(&self) -> [f64; 2] {
        match &self.subproblem {
            Subproblem::Listed(listed) => listed.noise,
            Subproblem::Generated(generated) => generated.noise(),
        }
    }

    /// The tolerance for a front with these points, its two ends among them.
    fn tolerance(&self, points: &[Point]) -> Tolerance {
        Tolerance::new(points, self.noise())
    }

    /// How closely CBC holds a cap near this value. A generated route may add up to all of it.
    fn finest_cap_step(&self, objective: usize, value: f64) -> f64 {
        match &self.subproblem {
            Subproblem::Listed(listed) => listed.finest_cap_step(objective, value),
            Subproblem::Generated(_) => FINEST_STEP * value,
        }
    }
}
