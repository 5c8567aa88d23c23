//! The Pareto front of cost and emission at one level.

mod audit;
mod hull;
mod search;
mod spread;
mod strips;
mod tolerance;

use std::sync::Arc;

use crate::solve::Status;
use freight_core::{Level, Plan};

pub use self::hull::{Reach, reach};
pub use self::spread::{spread, thinned};
pub use self::strips::{STRIPS, strip};
pub use self::tolerance::Tolerance;
use super::milp::{self, Budget, Goal, Picks, Problem, RESOLUTION, ROUNDING};
use super::routes::Catalogue;
use super::{Answer, Claim, Deadline, Instance};

/// A cap that excludes a point lies below it by this share of the point's distance from the best
/// value.
const CAP_STEP: f64 = 1e-7;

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

    fn routes(&self, picks: &[usize]) -> Vec<Vec<freight_core::RunId>> {
        self.catalogue.runs(&self.problem.tags(picks))
    }

    /// The whole front by exact search, if that takes at most so many steps.
    pub fn search(&self, steps: u64, deadline: Deadline) -> Option<Vec<Answer>> {
        let claim = |picks: Picks| Claim {
            status: Status::Optimal,
            routes: Some(self.routes(&picks)),
            bound: None,
            failure: None,
        };
        Some(
            search::all_points(&self.problem, self.noise, steps, deadline)?
                .into_iter()
                .map(|picks| self.checked(claim(picks)))
                .collect(),
        )
    }

    /// Starts from the first of `starts` that the query allows.
    pub fn solve(&self, query: Query, starts: &[&Plan], budget: &Budget) -> Answer {
        let solve = || {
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
            let mut outcome = milp::solve(&problem, start, Goal::EXACT, budget);
            if let Some(first) = outcome
                .picks
                .clone()
                .filter(|_| query.break_ties && outcome.proven)
            {
                let noise = self.noise[query.objective];
                outcome = milp::break_ties(&problem, first.clone(), noise, Goal::EXACT, budget);
                // What the solver takes for a tie may be a worse plan, and an end of the front must
                // be the best.
                let tie = problem.value(&first) * (1.0 + ROUNDING) + noise;
                if query.cap.is_infinite()
                    && outcome
                        .picks
                        .as_ref()
                        .is_some_and(|picks| problem.value(picks) > tie)
                {
                    outcome.picks = Some(first);
                }
            }
            let routes = outcome.picks.as_ref().map(|picks| self.routes(picks));
            self.checked_for(
                query,
                Claim::of(&outcome, routes, Status::Optimal, f64::NAN),
            )
        };
        crate::panics::catch(solve).unwrap_or_else(Answer::failed)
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
    pub fn point(&self, answer: Answer, found: &mut Found) -> Option<Point> {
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

    fn place(&self, picks: &[usize]) -> [f64; 2] {
        [self.problem.value(picks), self.problem.side(picks)]
    }

    /// The tolerance for a front with these points, its two ends among them.
    pub fn tolerance(&self, points: &[Point]) -> Tolerance {
        Tolerance::new(points, self.noise)
    }

    /// The highest cap on an objective that excludes a plan with this value, far enough below it
    /// for CBC to tell.
    fn cap_below(&self, objective: usize, value: f64, tolerance: &Tolerance) -> f64 {
        let step = (CAP_STEP * tolerance.avoidable(objective, value))
            .max(self.finest_cap_step(objective, value));
        value - step.max(tolerance.around(objective, value))
    }

    /// How closely CBC holds a cap near this value. Routes that are over it alone are not in its
    /// model.
    fn finest_cap_step(&self, objective: usize, value: f64) -> f64 {
        let choices = self.problem.items.iter().flat_map(|item| &item.choices);
        let amounts = choices.map(|choice| {
            if objective == COST {
                choice.value
            } else {
                choice.side
            }
        });
        FINEST_STEP
            * amounts
                .filter(|&amount| amount <= value)
                .fold(0.0, f64::max)
    }
}
