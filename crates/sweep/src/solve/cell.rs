//! The best plan for one level and one pair of weights.
//!
//! The MILP gets all routes if they are listed, else those that no other dominates at this cell,
//! and if even those are too many, the ones that column generation finds. Each way keeps an optimal
//! plan and a valid bound.

use freight_core::{Case, Level, Plan, Weights};

use super::milp::{self, Budget, Gap, Outcome, Picks, Problem, RESOLUTION};
use super::routes::Catalogue;
use super::routes::pricing::Pricer;
use super::{Answer, Claim, Instance, Status, Strategy, column_generation};

/// The share of the time left that the search for undominated routes may take.
const UNDOMINATED_TIME: f64 = 0.4;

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
        let among = |catalogue: &Catalogue, start: Option<&Plan>| {
            self.among(&instance.case, catalogue, start, budget)
        };
        if let Ok(all) = &instance.routes {
            return among(all, start);
        }
        let pricer = Pricer::new(&instance.case, self.level, self.weights);
        match pricer.undominated(
            strategy.undominated_routes,
            budget.deadline.share(UNDOMINATED_TIME),
        ) {
            Some(undominated) => among(&undominated, start),
            None => column_generation::solve(
                &pricer,
                self.gap,
                strategy.priced_routes,
                start,
                budget,
                among,
            ),
        }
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
        let start = start.and_then(|plan| start_picks(plan, catalogue, &problem));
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

/// The plan as picks. A route that the problem dropped is replaced by one that needs no capacity.
fn start_picks(plan: &Plan, catalogue: &Catalogue, problem: &Problem) -> Option<Picks> {
    let mut picks = Picks::new();
    for (same, item) in catalogue.picks_of(plan, problem).zip(&problem.items) {
        let unlimited = || {
            item.choices
                .iter()
                .position(|choice| choice.rows.is_empty())
        };
        picks.push(same.or_else(unlimited)?);
    }
    problem.allows(&picks).then_some(picks)
}
