//! A weighted objective, perhaps under a cap on another.

use freight_core::{Case, Level, Plan, Weights};

use super::milp::{self, Budget, Gap, RESOLUTION};
use super::routes::{Catalogue, Route};
use super::{Answer, Cell, Claim, Status};

/// Solves for a goal, from a plan that it allows.
pub type Solve<'a> = &'a (dyn Fn(Goal, Option<&Plan>) -> Answer + Sync);

/// What is to be minimised.
#[derive(Clone, Copy, Debug)]
pub struct Goal {
    pub weights: Weights,
    pub cap: Option<Cap>,
    /// The relative gap that is good enough.
    pub gap: f64,
    /// Whether to round the LP even if a plan is already within the gap. The plan then lies where
    /// the goal points, and not just anywhere that is good enough.
    pub always_dives: bool,
}

/// A limit on another objective.
#[derive(Clone, Copy, Debug)]
pub struct Cap {
    pub weights: Weights,
    pub most: f64,
}

impl Goal {
    /// With no cap.
    pub fn best_by(weights: Weights, gap: f64) -> Self {
        Self {
            weights,
            cap: None,
            gap,
            always_dives: false,
        }
    }

    /// The MILP over some routes. The claim's bound holds for those routes alone, and its plan is
    /// within the gap of that bound if its status says so.
    pub fn among(
        &self,
        catalogue: &Catalogue,
        case: &Case,
        level: Level,
        start: Option<&Plan>,
        budget: &Budget,
    ) -> Claim {
        let mut problem = catalogue.problem(case, level, &|route| self.objectives(route));
        problem.cap = self.cap.map_or(f64::INFINITY, |cap| cap.most);
        let [unavoidable, _] = problem.shift_to_zero();
        let start = start.and_then(|plan| catalogue.start_picks(plan, &problem));
        let gap = Gap {
            relative: self.gap,
            absolute: self.gap * unavoidable,
        };
        let outcome = milp::solve(&problem, start, gap, &budget.diving(self.always_dives));
        let routes = outcome
            .picks
            .as_ref()
            .map(|picks| catalogue.runs(&problem.tags(picks)));
        let proven = if self.gap == 0.0 {
            Status::Optimal
        } else {
            Status::WithinGap
        };
        Claim::of(&outcome, routes, proven, unavoidable + outcome.bound)
    }

    /// The answer to this goal, or a failure if the claim does not hold up.
    pub fn checked(&self, claim: Claim, case: &Case, level: Level) -> Answer {
        let (weights, gap) = (self.weights, self.gap);
        let answer = claim.checked(
            case,
            Cell {
                level,
                weights,
                gap,
            },
        );
        match (&answer.plan, self.cap) {
            (Some(plan), Some(cap))
                if plan.objective(cap.weights) > cap.most * (1.0 + RESOLUTION) =>
            {
                Answer::failed(
                    "the check outside the solver failed: the plan breaks its cap".into(),
                )
            }
            _ => answer,
        }
    }

    /// What a route adds to the objective, and to the one that is capped. With no cap the first
    /// stands twice, so that dominance goes by it alone.
    pub(super) fn objectives(&self, route: &Route) -> [f64; 2] {
        let capped = self.cap.map_or(self.weights, |cap| cap.weights);
        [self.weights, capped].map(|weights| weights.objective(route.cost, route.emission_kg))
    }

    pub(super) fn allows(&self, plan: &Plan) -> bool {
        self.cap
            .is_none_or(|cap| plan.objective(cap.weights) <= cap.most)
    }
}
