//! The Pareto front of cost and emission at one level.
//!
//! [`trace`] chooses the method: enumeration for a small case, else the ε-constraint method for the
//! whole front, or box splitting for a few points of it. This file holds what they share, above all
//! the one subproblem: the best plan in one objective under a cap on the other.

mod audit;
mod box_splitting;
mod enumeration;
mod epsilon_constraint;
mod hull;
mod thinning;
mod tolerance;
mod trace;

use std::sync::Arc;

use freight_core::{Level, Plan, RunId};

pub use self::epsilon_constraint::STRIPS;
use self::tolerance::Tolerance;
pub use self::trace::{Coverage, ParetoPoint, Solves, Support, Traced, trace};
use super::milp::{self, Budget, Gap, Picks, Problem, RESOLUTION, ROUNDING};
use super::routes::Catalogue;
use super::{Answer, Claim, Deadline, Instance, Status};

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
    picks: Picks,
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
    instance: &'a Instance,
    catalogue: &'a Catalogue,
    level: Level,
    /// Cost is its primary objective and emission its secondary one.
    problem: Problem,
    noise: [f64; 2],
}

impl<'a> Front<'a> {
    /// The error is the answer for the whole front, if presolve shows that there is no plan or runs
    /// out of time.
    pub fn new(instance: &'a Instance, level: Level, deadline: Deadline) -> Result<Self, Answer> {
        let Ok(catalogue) = &instance.routes else {
            return Err(Answer::unproven(None));
        };
        let problem = catalogue.problem(&instance.case, level, &|route| {
            [route.cost, route.emission_kg]
        });
        // Any finite cap makes presolve respect both objectives.
        let reduced = Problem {
            cap: f64::MAX,
            ..problem
        }
        .reduced(deadline)
        .ok_or(Answer::INFEASIBLE)?;
        if deadline.passed() {
            return Err(Answer::unproven(None));
        }
        let mut problem = Problem {
            cap: f64::INFINITY,
            ..reduced
        };
        let noise = problem.noise();
        problem.shift_to_zero();
        Ok(Self {
            instance,
            catalogue,
            level,
            problem,
            noise,
        })
    }

    fn routes(&self, picks: &[usize]) -> Vec<Vec<RunId>> {
        self.catalogue.runs(&self.problem.tags(picks))
    }

    /// The whole front by enumeration, if that takes at most so many steps.
    pub fn enumerate(&self, steps: u64, deadline: Deadline) -> Option<Vec<Answer>> {
        let mut answers = Vec::new();
        for picks in enumeration::all_points(&self.problem, self.noise, steps, deadline)? {
            let routes = Some(self.routes(&picks));
            answers.push(self.checked(Claim {
                status: Status::Optimal,
                routes,
                bound: None,
                failure: None,
            }));
        }
        Some(answers)
    }

    /// Starts from the first of `starts` that the query allows.
    pub fn solve(&self, query: Query, starts: &[&Plan], budget: &Budget) -> Answer {
        let problem = if query.objective == COST {
            Problem {
                cap: query.cap,
                ..self.problem.clone()
            }
        } else {
            self.problem.swapped(query.cap)
        };
        let start = starts
            .iter()
            .filter_map(|plan| self.picks(plan))
            .find(|picks| problem.allows(picks));
        let mut outcome = milp::solve(&problem, start, Gap::EXACT, budget);
        if query.lexicographic
            && outcome.proven
            && let Some(optimum) = outcome.picks.clone()
        {
            let noise = self.noise[query.objective];
            let tie = problem.value(&optimum) * (1.0 + ROUNDING) + noise;
            outcome =
                milp::minimise_secondary(&problem, optimum.clone(), noise, Gap::EXACT, budget);
            // What the solver takes for a tie may be a worse plan, and an end of the front must be
            // the best.
            let is_worse = outcome
                .picks
                .as_ref()
                .is_some_and(|picks| problem.value(picks) > tie);
            if is_worse && query.cap.is_infinite() {
                outcome.picks = Some(optimum);
            }
        }
        let routes = outcome.picks.as_ref().map(|picks| self.routes(picks));
        self.checked_for(
            query,
            Claim::of(&outcome, routes, Status::Optimal, f64::NAN),
        )
    }

    /// As [`Self::checked`], and a failure too if the plan breaks the query's cap.
    pub fn checked_for(&self, query: Query, claim: Claim) -> Answer {
        let answer = self.checked(claim);
        let picks = answer.plan.as_deref().and_then(|plan| self.picks(plan));
        match picks.map(|picks| self.place(&picks)[1 - query.objective]) {
            Some(capped) if capped > query.cap * (1.0 + RESOLUTION) => Answer::failed(
                "the check outside the solver failed: the plan breaks its cap".into(),
            ),
            _ => answer,
        }
    }

    /// The answer with its plan recomputed, or a failure.
    pub fn checked(&self, claim: Claim) -> Answer {
        match claim.plan(&self.instance.case, self.level) {
            Ok(Some(plan)) if self.picks(&plan).is_none() => {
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

    fn picks(&self, plan: &Plan) -> Option<Picks> {
        self.catalogue.picks_of(plan, &self.problem).collect()
    }

    /// The answer's point, noting in `found` if the answer is not settled.
    fn point(&self, answer: Answer, found: &mut Found) -> Option<Point> {
        let (plan, proven) = (answer.plan.clone(), answer.status.is_settled());
        found.unsettled.extend((!proven).then_some(answer));
        let picks = self.picks(plan.as_deref()?)?;
        Some(Point {
            at: self.place(&picks),
            plan: plan?,
            proven,
            picks,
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

    fn place(&self, picks: &[usize]) -> [f64; 2] {
        [self.problem.value(picks), self.problem.secondary(picks)]
    }

    /// The tolerance for a front with these points, its two ends among them.
    fn tolerance(&self, points: &[Point]) -> Tolerance {
        Tolerance::new(points, self.noise)
    }

    /// How closely CBC holds a cap near this value. Routes that are over it alone are not in its
    /// model.
    fn finest_cap_step(&self, objective: usize, value: f64) -> f64 {
        let choices = self.problem.choices();
        let amounts = choices.map(|choice| {
            if objective == COST {
                choice.value
            } else {
                choice.secondary
            }
        });
        FINEST_STEP
            * amounts
                .filter(|&amount| amount <= value)
                .fold(0.0, f64::max)
    }
}
