//! The best plan for one level and one pair of weights.

use crate::solve::Status;
use freight_core::{Level, Plan, Weights};

use super::milp::{self, Budget, Goal, Item, Outcome, Picks, Problem};
use super::pricing::Pricing;
use super::routes::{Catalogue, Route};
use super::scout::Scout;
use super::{Answer, Claim, Instance};

#[derive(Clone, Copy, Debug)]
pub struct Cell {
    pub level: Level,
    pub weights: Weights,
    /// The relative gap that is good enough.
    pub gap: f64,
}

impl Cell {
    /// `start` must hold at this level.
    pub(super) fn solve(
        self,
        instance: &Instance,
        start: Option<&Plan>,
        budget: &Budget,
    ) -> Answer {
        match &instance.routes {
            Ok(catalogue) => self.among(instance, catalogue, start, budget),
            Err(_) => {
                let scout = Scout::new(&instance.case, self);
                match scout.undominated(
                    budget.strategy.undominated_routes,
                    budget.deadline.share(0.4),
                ) {
                    Some(catalogue) => self.among(instance, &catalogue, start, budget),
                    None => self.by_pricing(instance, &scout, start, budget),
                }
            }
        }
    }

    /// A route's weighted value, and the objective that has no weight. With two weights that is the
    /// value again, so that it keeps no worse route alive.
    pub(super) fn objectives(self, route: &Route) -> [f64; 2] {
        let value = self.weights.objective(route.cost, route.emission_kg);
        match (self.weights.cost(), self.weights.emission()) {
            (0.0, _) => [value, route.cost],
            (_, 0.0) => [value, route.emission_kg],
            _ => [value, value],
        }
    }

    /// The best plan that the catalogue holds.
    fn among(
        self,
        instance: &Instance,
        catalogue: &Catalogue,
        start: Option<&Plan>,
        budget: &Budget,
    ) -> Answer {
        let mut problem =
            catalogue.problem(&instance.case, self.level, &|route| self.objectives(route));
        let noise = problem.noise()[0];
        let [unavoidable, _] = problem.shift_to_zero();
        // Just inside the gap asked for, so that rounding cannot leave it.
        let goal = Goal {
            gap: 0.999 * self.gap,
            credit: 0.999 * self.gap * unavoidable,
        };
        let mut outcome = milp::solve(
            &problem,
            start.and_then(|plan| picks_of(plan, catalogue, &problem)),
            goal,
            budget,
        );
        let bound = unavoidable + outcome.bound;
        let mut exact = self.is_exact(&outcome, |picks| problem.value(picks));
        if (self.weights.cost() == 0.0 || self.weights.emission() == 0.0)
            && let Some(picks) = outcome.picks.clone().filter(|_| outcome.proven)
        {
            // The objective without weight is made as small as the other allows. Only if that is
            // exact too is the plan proven not to be dominated.
            outcome = milp::break_ties(
                &problem,
                picks,
                noise,
                Goal {
                    credit: 0.0,
                    ..goal
                },
                budget,
            );
            exact &= self.is_exact(&outcome, |picks| problem.side(picks));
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
        Claim::of(&outcome, routes, status, bound).checked(&instance.case, self)
    }

    /// Whether a proven outcome has made no use of the gap.
    fn is_exact(self, outcome: &Outcome, objective: impl Fn(&[usize]) -> f64) -> bool {
        let value = outcome.picks.as_deref().map_or(f64::INFINITY, objective);
        self.gap == 0.0 || value - outcome.bound <= 2.0 * milp::RESOLUTION * value
    }

    /// Solves over ever more of the best-priced routes, until those left out cannot matter.
    fn by_pricing(
        self,
        instance: &Instance,
        scout: &Scout,
        start: Option<&Plan>,
        budget: &Budget,
    ) -> Answer {
        let mut best = Answer::unproven(start.cloned());
        let Some(pricing) = Pricing::new(scout, budget.deadline) else {
            return best;
        };
        if pricing.bound.is_infinite() {
            return Answer::INFEASIBLE;
        }
        best.bound = Some(pricing.bound);
        let mut count = budget.strategy.priced_routes;
        while count * instance.case.orders().len() <= crate::input::limits::LISTED_ROUTES / 4
            || count == budget.strategy.priced_routes
        {
            let widened = pricing.widened(count, budget.deadline.share(0.5));
            let (catalogue, covered) =
                widened.unwrap_or_else(|| (pricing.pool.clone(), pricing.bound));
            let mut answer = self.among(instance, &catalogue, best.plan.as_deref(), budget);
            let bound = answer
                .bound
                .unwrap_or(f64::INFINITY)
                .min(covered)
                .max(best.bound.unwrap_or(0.0));
            let objective = |answer: &Answer| {
                answer
                    .plan
                    .as_ref()
                    .map_or(f64::INFINITY, |plan| plan.objective(self.weights))
            };
            if answer.status == Status::Failed
                || answer.status.is_settled()
                    && (objective(&answer) < covered || covered.is_infinite())
            {
                return answer;
            }
            if objective(&answer) > objective(&best) {
                answer.plan = best.plan;
            }
            let settled = answer.status.is_settled();
            best = Answer {
                bound: Some(bound),
                ..Answer::unproven(answer.plan.as_deref().cloned())
            };
            if settled
                && self.gap > 0.0
                && best.plan.is_some()
                && objective(&best) - bound <= self.gap * objective(&best)
            {
                return Answer {
                    status: Status::WithinGap,
                    ..best
                };
            }
            if budget.deadline.passed() {
                break;
            }
            count *= 4;
        }
        best
    }
}

/// The plan as picks. A route that the problem dropped is replaced by one that needs no capacity.
fn picks_of(plan: &Plan, catalogue: &Catalogue, problem: &Problem) -> Option<Picks> {
    let free = |item: &Item| {
        item.choices
            .iter()
            .position(|choice| choice.rows.is_empty())
    };
    let picks = catalogue
        .picks_of(plan, problem)
        .zip(&problem.items)
        .map(|(same, item)| same.or_else(|| free(item)));
    picks
        .collect::<Option<Picks>>()
        .filter(|picks| problem.allows(picks))
}
