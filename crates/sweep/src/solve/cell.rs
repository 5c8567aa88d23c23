//! The best plan for one level and one pair of weights.
//!
//! The MILP gets all routes if they are listed, and else those that [generation](super::generation)
//! finds. Each way keeps an optimal plan and a valid bound.

use freight_core::{Case, Level, Plan, Weights};

use super::generation::{Generation, Selection};
use super::milp::{self, Budget, Gap, Outcome, RESOLUTION};
use super::routes::Catalogue;
use super::routes::pricing::Network;
use super::{Answer, Claim, Deadline, Goal, Instance, Status, Strategy};

#[derive(Clone, Copy, Debug)]
pub struct Cell {
    pub level: Level,
    pub weights: Weights,
    /// The relative gap that is good enough.
    pub gap: f64,
}

impl Cell {
    /// Just inside the gap asked for, so that rounding cannot leave it.
    pub(super) fn gap_aimed_at(self) -> f64 {
        0.999 * self.gap
    }

    pub(super) fn has_zero_weight(self) -> bool {
        self.weights.cost() == 0.0 || self.weights.emission() == 0.0
    }

    /// `start` must hold at this level.
    pub fn solve(
        self,
        instance: &Instance,
        start: Option<&Plan>,
        strategy: &Strategy,
        budget: &Budget,
    ) -> Answer {
        let case = &instance.case;
        if let Some(all) = &instance.routes {
            return self.among(case, all, start, budget);
        }
        let network = Network::new(case, self.level);
        let solved = Generation::solve(&network, self.goal(), start, strategy.first_routes, budget);
        let claim = match (self.weights.cost(), self.weights.emission()) {
            (0.0, _) => solved.claim_with_ties_broken(Weights::COST, budget),
            (_, 0.0) => solved.claim_with_ties_broken(Weights::EMISSION, budget),
            _ => solved.claim(),
        };
        claim.checked(case, self)
    }

    /// For an export. Solving the cell, and then listing the routes, may each take so many seconds.
    pub fn routes_that_matter(self, case: &Case, strategy: &Strategy, seconds: f64) -> Selection {
        let network = Network::new(case, self.level);
        let solve = |budget: &Budget| {
            Generation::solve(&network, self.goal(), None, strategy.first_routes, budget)
        };
        let (solved, _) = strategy.within(seconds, solve);
        solved.routes_that_matter(Deadline::after(seconds))
    }

    fn goal(self) -> Goal {
        Goal::best_by(self.weights, self.gap_aimed_at())
    }

    /// The best plan that the catalogue holds.
    fn among(
        self,
        case: &Case,
        catalogue: &Catalogue,
        start: Option<&Plan>,
        budget: &Budget,
    ) -> Answer {
        let mut problem =
            catalogue.problem(case, self.level, &|route| route.objectives(self.weights));
        let [noise, _] = problem.noise();
        let [unavoidable, _] = problem.shift_to_zero();
        let relative = self.gap_aimed_at();
        let start = start.and_then(|plan| catalogue.start_picks(plan, &problem));
        let mut outcome = milp::solve(
            &problem,
            start,
            Gap {
                relative,
                absolute: relative * unavoidable,
            },
            budget,
        );

        let bound = unavoidable + outcome.bound;
        let mut exact = self.is_exact(&outcome, |picks| problem.value(picks));
        if self.has_zero_weight()
            && outcome.proven
            && let Some(optimum) = outcome.picks.clone()
        {
            // The plan is proven not to be dominated only if this stage is exact too.
            outcome =
                milp::minimise_secondary(&problem, optimum, noise, Gap::relative(relative), budget);
            exact &= self.is_exact(&outcome, |picks| problem.secondary(picks));
        }
        let routes = outcome
            .picks
            .as_ref()
            .map(|picks| catalogue.runs(&problem.tags(picks)));
        let status = if exact {
            Status::Optimal
        } else {
            Status::WithinGap
        };
        Claim::of(&outcome, routes, status, bound).checked(case, self)
    }

    /// Whether a proven outcome has made no use of the gap.
    fn is_exact(self, outcome: &Outcome, objective: impl Fn(&[usize]) -> f64) -> bool {
        let value = outcome.picks.as_deref().map_or(f64::INFINITY, objective);
        self.gap == 0.0 || value - outcome.bound <= 2.0 * RESOLUTION * value
    }
}
