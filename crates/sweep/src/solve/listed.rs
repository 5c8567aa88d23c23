//! Solving over a list of routes: one MILP that has them all.

use std::borrow::Cow;

use freight_core::{Plan, Weights};

use super::milp::{self, Budget, Gap};
use super::routes::{Catalogue, Network};
use super::source::{RouteSource, Selection};
use super::tolerances::{LISTED_NOISE, RESOLUTION, ROUNDING, SAME_TOTAL};
use super::{Answer, Claim, Deadline, Request, Status};

impl RouteSource for Catalogue {
    fn known(&self) -> &Catalogue {
        self
    }

    fn is_listed(&self) -> bool {
        true
    }

    fn noise(&self) -> f64 {
        LISTED_NOISE
    }

    /// The claim's bound holds for the plans that these routes can make.
    fn minimise(
        &self,
        network: &Network,
        request: Request,
        start: Option<&Plan>,
        budget: &Budget,
    ) -> Claim {
        let mut problem = self.problem(network, request.objectives());
        problem.cap = request.most();
        let [unavoidable, _] = problem.shift_to_zero();
        let start = start.and_then(|plan| self.picks_near(plan, network.case, &problem));

        // A cap is often some plan's own total, which the MILP adds up in another order. That plan
        // must still meet it.
        let own = start.as_ref().map_or(0.0, |picks| problem.secondary(picks));
        if start.is_some() && own <= problem.cap + SAME_TOTAL * request.most() {
            problem.cap = problem.cap.max(own);
        }
        problem.cap += ROUNDING * request.most();

        let gap = Gap {
            relative: request.gap,
            absolute: request.gap * unavoidable,
        };
        let start = start.filter(|picks| problem.allows(picks));
        let outcome = milp::solve(&problem, start, gap, &budget.diving(request.always_dives));

        let picks = outcome.picks.as_deref();
        let value = problem.value_or_infinity(picks);
        let is_exact = request.gap == 0.0 || value - outcome.bound <= 2.0 * RESOLUTION * value;
        Claim::new(
            picks.map(|picks| self.runs(network.case, &problem.tags(picks))),
            unavoidable + outcome.bound,
            outcome.proven.then(|| Status::proven(is_exact)),
            outcome.failure,
        )
    }

    /// Presolve drops the routes that no Pareto plan needs, once for all the requests. The rest are
    /// left cheapest first, so that a tie in emission falls to the cheaper route.
    fn narrowed(
        &self,
        network: &Network,
        deadline: Deadline,
    ) -> Result<Box<dyn RouteSource>, Answer> {
        let problem = self.problem(network, [Weights::COST, Weights::EMISSION]);
        let reduced = problem.reduced_for_both(deadline);
        let items = reduced.ok_or(Answer::INFEASIBLE)?.items;
        if deadline.passed() {
            return Err(Answer::unproven(None));
        }
        let kept = self
            .0
            .iter()
            .zip(items)
            .map(|(routes, item)| routes.keeping(item.choices.iter().map(|choice| choice.tag)));
        Ok(Box::new(Catalogue(kept.collect())))
    }

    fn routes_for(&self, _: &Network, _: Request, _: &Budget) -> Selection<'_> {
        Selection {
            catalogue: Cow::Borrowed(self),
            left_out: None,
        }
    }

    fn nearest_to_fitting(&self, _: &Network, _: Deadline) -> Cow<'_, Catalogue> {
        Cow::Borrowed(self)
    }
}
