//! The best plan where routes are too many to list: price, cut, and then branch.
//!
//! 1. [Column generation](super::master) bounds every plan, and its routes give a first plan.
//! 2. Cuts or the knapsack bound raise it, with routes generated on the way, and a longer search improves the
//!    plan.
//! 3. A better plan can use only routes whose reduced cost is within the gap that is left. These are
//!    listed, and the MILP over them is the whole problem (Baldacci, Christofides and Mingozzi 2008).
//!
//! If they are too many at first, the MILP gets the best of them for a while, in the hope of a better
//! plan and so a smaller gap. What it proves then counts only up to the least objective of a plan
//! with a route left out. All turns are counted, so a solve that ends in time always ends the same.

use std::borrow::Cow;

use freight_core::Plan;

use super::master::Master;
use super::restricted::Restricted;
use crate::solve::limits::GENERATED_ROUTES;
use crate::solve::milp::{Budget, CONTRADICTION};
use crate::solve::routes::{Catalogue, Network};
use crate::solve::source::{LeftOut, RouteSource, Selection};
use crate::solve::tolerances::{CHECK, RESOLUTION};
use crate::solve::{Claim, Deadline, Request, Status};

/// The shares of the time left for the first LP, for raising its bound, and for listing the routes of a MILP.
const LP_TIME: f64 = 0.5;
const TIGHTENING_TIME: f64 = 0.4;
const WIDENING_TIME: f64 = 0.4;
/// The nodes of the tree that looks for a first plan.
const NODES_FOR_A_FIRST_PLAN: u32 = 1;
/// A route is promising if its reduced cost is within so many times an order's share of the gap.
const PROMISING_LOSSES: f64 = 20.0;
/// Each MILP may have so many times more routes for each order than the last.
const WIDENING: usize = 4;
/// With very many orders the widening starts from fewer routes for each, which keeps its memory down.
const FIRST_ROUTES_IN_ALL: usize = 20_000;
/// Many routes that cover less than this share of the gap are not widened again before so many turns.
const FAR_OFF: f64 = 0.5;
const TURNS_BEFORE_WIDENING: u32 = 3;
/// An export has at most about so many routes.
const EXPORTED_ROUTES: usize = 200_000;

/// One solve, with the best plan and bound that it has so far.
pub struct Generation<'a> {
    network: &'a Network<'a>,
    request: Request,
    master: Master<'a>,
    first_routes: usize,
    incumbent: Option<Plan>,
    /// No plan has a lower objective.
    bound: f64,
    /// Whether a MILP with all the routes that matter was solved.
    is_proven: bool,
    failure: Option<String>,
}

impl<'a> Generation<'a> {
    /// Solves until the gap is closed or time runs out. `start` must hold at the network's level
    /// and meet the cap. The LP begins with `first_routes` for each order.
    pub fn solve(
        network: &'a Network,
        request: Request,
        start: Option<&Plan>,
        first_routes: usize,
        budget: &Budget<'a>,
    ) -> Self {
        let (master, lp) = Master::new(
            network,
            request,
            first_routes,
            start,
            budget.deadline,
            budget.cores,
        );
        let mut generation = Self {
            network,
            request,
            bound: master.bound(),
            master,
            first_routes,
            incumbent: start.cloned(),
            is_proven: false,
            failure: None,
        };
        generation.solve_root(lp, budget);
        generation.improve_the_plan(budget);
        generation.close_the_gap(budget);
        generation
    }

    /// Step 1, and the bound of step 2.
    fn solve_root(&mut self, mut lp: Restricted, budget: &Budget) {
        let dives = self.request.always_dives;
        let enough = if dives { f64::INFINITY } else { self.cutoff() };
        let is_solved = self
            .master
            .generate(&mut lp, enough, budget.deadline.share(LP_TIME));
        self.bound = self.master.bound();

        if self.is_over(budget.deadline) && !(dives && is_solved) {
            return;
        }
        let pool = self.master.pool.clone();
        self.solve_among(
            &pool,
            self.bound,
            dives,
            &budget.brief(NODES_FOR_A_FIRST_PLAN),
        );
        if is_solved && !self.is_over(budget.deadline) {
            let (enough, soon) = (self.cutoff(), budget.deadline.share(TIGHTENING_TIME));
            let is_large = self.network.sizes.len() >= budget.sizes.large_items;
            if is_large && self.objective() > (1.0 + budget.sizes.congested_gap) * self.bound {
                self.master.tighten_by_knapsacks(enough, soon);
            } else {
                self.master.tighten_by_cuts(&mut lp, enough, soon);
            }
            self.bound = self.bound.max(self.master.bound());
        }
    }

    /// The end of step 2. The better the plan, the fewer routes have to be listed to prove it.
    fn improve_the_plan(&mut self, budget: &Budget) {
        if self.is_over(budget.deadline) {
            return;
        }
        let loss_an_order = (self.objective() - self.bound) / self.network.sizes.len() as f64;
        let mut routes = self.master.promising(PROMISING_LOSSES * loss_an_order);
        if let Some(plan) = &self.incumbent {
            routes.add_routes_of(plan, self.network.case);
        }
        self.solve_among(
            &routes,
            self.bound,
            self.request.always_dives,
            &budget.for_turns(1),
        );
    }

    /// Step 3, with more routes and more turns each time.
    fn close_the_gap(&mut self, budget: &Budget) {
        let most = GENERATED_ROUTES / self.network.sizes.len();
        let first = self
            .first_routes
            .min(FIRST_ROUTES_IN_ALL.div_ceil(self.network.sizes.len()));
        let (mut count, mut turns, mut factor) = (first, 0, WIDENING);
        while !self.is_over(budget.deadline) {
            (count, turns) = ((count * factor).min(most), turns + 1);
            let (cutoff, soon) = (self.cutoff(), budget.deadline.share(WIDENING_TIME));
            let (catalogue, covered) = self.widened(cutoff, count, soon);
            if covered >= cutoff || count == most {
                return self.solve_among(&catalogue, covered, false, budget);
            }
            // While a proof is far off, more routes mostly cost memory, and more turns are the better buy.
            let is_far_off = covered - self.bound < FAR_OFF * (cutoff - self.bound);
            let is_large = catalogue.count() > WIDENING * FIRST_ROUTES_IN_ALL;
            factor = if is_far_off && is_large && turns < TURNS_BEFORE_WIDENING {
                1
            } else {
                WIDENING
            };
            self.solve_among(&catalogue, covered, false, &budget.for_turns(turns));
        }
    }

    /// The incumbent's objective; infinite if there is none.
    fn objective(&self) -> f64 {
        let objective = |plan: &Plan| plan.objective(self.request.weights);
        self.incumbent.as_ref().map_or(f64::INFINITY, objective)
    }

    /// By how much a plan must beat the incumbent to count as better at all. Huge duals round the
    /// LP's bound by more than the check would accept, and the MILP must then close what is left.
    fn resolution(&self) -> f64 {
        let avoidable = (self.objective() - self.master.unavoidable()).max(0.0);
        (RESOLUTION * avoidable + self.master.rounding()).min(CHECK / 4.0 * self.objective())
    }

    /// Only a plan below this is of interest.
    fn cutoff(&self) -> f64 {
        if self.incumbent.is_none() {
            return f64::INFINITY;
        }
        let objective = self.objective();
        (objective / (1.0 + self.request.gap)).min(objective - self.resolution())
    }

    fn is_settled(&self) -> bool {
        self.is_proven || self.bound >= self.cutoff()
    }

    fn is_over(&self, deadline: Deadline) -> bool {
        self.is_settled() || self.failure.is_some() || deadline.passed()
    }

    /// Solves the MILP over some routes. A plan with any other is at least `covered`.
    fn solve_among(
        &mut self,
        catalogue: &Catalogue,
        covered: f64,
        always_dives: bool,
        budget: &Budget,
    ) {
        let request = Request {
            always_dives,
            ..self.request
        };
        let claim = catalogue.minimise(self.network, request, self.incumbent.as_ref(), budget);
        self.failure = claim.failure;
        match claim
            .routes
            .map(|routes| Plan::new(self.network.case, &routes))
        {
            Some(Ok(plan)) if plan.objective(request.weights) < self.objective() => {
                self.incumbent = Some(plan)
            }
            Some(Err(error)) => self.failure = Some(error.to_string()),
            _ => {}
        }
        let own_bound = claim.bound.unwrap_or(f64::INFINITY);
        self.bound = self.bound.max(covered.min(own_bound));
        self.is_proven = claim.status.is_settled() && covered >= self.cutoff();
    }

    /// What has been shown, for the caller to check.
    pub fn claim(&self) -> Claim {
        let is_exact =
            self.request.gap == 0.0 || self.objective() - self.bound <= 2.0 * self.resolution();
        let is_at_odds = self.incumbent.is_some() && self.bound.is_infinite();
        Claim::new(
            self.incumbent.as_ref().map(Plan::routes),
            self.bound,
            self.is_settled().then(|| Status::proven(is_exact)),
            (self.failure.clone()).or_else(|| is_at_odds.then(|| CONTRADICTION.into())),
        )
    }

    /// The routes that a plan better than the incumbent could use, or the most promising of them.
    pub fn routes_that_matter(&self, deadline: Deadline) -> Selection<'static> {
        let cutoff = match self.incumbent {
            Some(_) => self.objective() - self.resolution(),
            None => f64::INFINITY,
        };
        let (catalogue, covered) = if self.master.bound().is_infinite() {
            (self.master.pool.clone(), f64::INFINITY)
        } else {
            let count = EXPORTED_ROUTES.div_ceil(self.network.sizes.len());
            self.widened(cutoff, count, deadline)
        };
        Selection {
            catalogue: Cow::Owned(catalogue),
            left_out: Some(LeftOut {
                least_objective: covered,
                may_matter: covered < cutoff,
            }),
        }
    }

    /// As [`Master::widened`], with the incumbent's routes too.
    fn widened(&self, cutoff: f64, count: usize, deadline: Deadline) -> (Catalogue, f64) {
        let (mut catalogue, covered) = self.master.widened(cutoff, count, deadline);
        if let Some(plan) = &self.incumbent {
            catalogue.add_routes_of(plan, self.network.case);
        }
        (catalogue, covered)
    }
}
