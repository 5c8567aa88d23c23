//! The best plan where routes are too many to list: price, cut, and then branch.
//!
//! 1. [Column generation](master) bounds every plan, and its routes give a first plan.
//! 2. Cuts raise the bound, with routes generated between them, and a longer search improves the
//!    plan.
//! 3. A better plan can use only routes whose reduced cost is within the gap that is left. These are
//!    listed, and the MILP over them is the whole problem (Baldacci, Christofides and Mingozzi 2008).
//!
//! If they are too many at first, the MILP gets the best of them for a while, in the hope of a better
//! plan and so a smaller gap. What it proves then counts only up to the least objective of a plan
//! with a route left out. All turns are counted, so a solve that ends in time always ends the same.

mod master;
mod restricted;

use freight_core::{Plan, Weights};

use self::master::{BOUND_ROUNDING, Master};
use super::limits::GENERATED_ROUTES;
use super::milp::{Budget, RESOLUTION};
use super::routes::Catalogue;
use super::routes::pricing::Network;
use super::{Cap, Claim, Deadline, Goal, Status};

/// The shares of the time left for the first LP, for cutting, and for listing the routes of a MILP.
const LP_TIME: f64 = 0.5;
const CUTTING_TIME: f64 = 0.4;
const WIDENING_TIME: f64 = 0.4;
/// The nodes of the tree that looks for a first plan.
const NODES_FOR_A_FIRST_PLAN: u32 = 1;
/// A route is promising if its reduced cost is within so many times an order's share of the gap.
const PROMISING_LOSSES: f64 = 20.0;
/// Each MILP may have so many times more routes for each order than the last.
const WIDENING: usize = 4;
/// An export has at most about so many routes.
const EXPORTED_ROUTES: usize = 200_000;

/// The share of an objective within which two plans cannot be told apart here.
pub const NOISE: f64 = 10.0 * BOUND_ROUNDING;

/// Some of a case's routes.
pub struct Selection {
    pub catalogue: Catalogue,
    /// No plan with another route has a lower objective.
    pub covered: f64,
    /// Whether that shows that the best plan among these is the best of all.
    pub holds_the_best: bool,
}

pub struct Generation<'a> {
    network: &'a Network<'a>,
    goal: Goal,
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
    /// Solves until the gap is closed or time runs out. `start` must hold at the network's level,
    /// and the LP begins with `first_routes` for each order.
    pub fn solve(
        network: &'a Network,
        goal: Goal,
        start: Option<&Plan>,
        first_routes: usize,
        budget: &Budget,
    ) -> Self {
        let master = Master::new(network, goal, first_routes, start, budget.deadline);
        let mut generation = Self {
            network,
            goal,
            bound: master.bound(),
            master,
            first_routes,
            incumbent: start.filter(|plan| goal.allows(plan)).cloned(),
            is_proven: false,
            failure: None,
        };
        generation.solve_root(budget);
        generation.close_the_gap(budget);
        generation
    }

    fn solve_root(&mut self, budget: &Budget) {
        let dives = self.goal.always_dives;
        let enough = if dives { f64::INFINITY } else { self.cutoff() };
        let is_solved = self.master.generate(enough, budget.deadline.share(LP_TIME));
        self.bound = self.master.bound();
        if self.is_over(budget.deadline) && !(dives && is_solved) {
            return;
        }
        let pool = self.master.pool().clone();
        self.solve_among(
            &pool,
            self.bound,
            dives,
            &budget.brief(NODES_FOR_A_FIRST_PLAN),
        );
        if is_solved && !self.is_over(budget.deadline) {
            self.master
                .tighten(self.cutoff(), budget.deadline.share(CUTTING_TIME));
            self.bound = self.bound.max(self.master.bound());
        }
        // The better the plan, the fewer routes have to be listed to prove it.
        if !self.is_over(budget.deadline) {
            let loss_an_order = (self.objective() - self.bound) / self.network.sizes.len() as f64;
            let mut routes = self.master.promising(PROMISING_LOSSES * loss_an_order);
            if let Some(plan) = &self.incumbent {
                routes.add_routes_of(plan, self.network.case);
            }
            self.solve_among(&routes, self.bound, dives, &budget.for_turns(1));
        }
    }

    fn close_the_gap(&mut self, budget: &Budget) {
        let most = GENERATED_ROUTES / self.network.sizes.len();
        let (mut count, mut turns) = (self.first_routes, 0);
        while !self.is_over(budget.deadline) {
            (count, turns) = ((count * WIDENING).min(most), turns + 1);
            let (cutoff, soon) = (self.cutoff(), budget.deadline.share(WIDENING_TIME));
            let (catalogue, covered) = self.widened(cutoff, count, soon);
            if covered >= cutoff || count == most {
                return self.solve_among(&catalogue, covered, false, budget);
            }
            self.solve_among(&catalogue, covered, false, &budget.for_turns(turns));
        }
    }

    /// The incumbent's objective; infinite if there is none.
    fn objective(&self) -> f64 {
        let objective = |plan: &Plan| plan.objective(self.goal.weights);
        self.incumbent.as_ref().map_or(f64::INFINITY, objective)
    }

    /// By how much a plan must beat the incumbent to count as better at all.
    fn resolution(&self) -> f64 {
        let avoidable = (self.objective() - self.master.unavoidable()).max(0.0);
        RESOLUTION * avoidable + self.master.rounding()
    }

    /// Only a plan below this is of interest.
    fn cutoff(&self) -> f64 {
        if self.incumbent.is_none() {
            return f64::INFINITY;
        }
        let objective = self.objective();
        (objective / (1.0 + self.goal.gap)).min(objective - self.resolution())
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
        let Network { case, level, .. } = *self.network;
        let goal = Goal {
            always_dives,
            ..self.goal
        };
        let claim = goal.among(catalogue, case, level, self.incumbent.as_ref(), budget);
        self.failure = claim.failure;
        match claim.routes.map(|routes| Plan::new(case, &routes)) {
            Some(Ok(plan)) if plan.objective(goal.weights) < self.objective() => {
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
        let objective = self.objective();
        let is_exact = self.goal.gap == 0.0 || objective - self.bound <= 2.0 * self.resolution();
        let mut failure = self.failure.clone();
        if self.incumbent.is_some() && self.bound.is_infinite() {
            failure = Some("the problem was found infeasible, though a plan is known".into());
        }
        let status = match (&self.incumbent, self.is_settled()) {
            _ if failure.is_some() => Status::Failed,
            (Some(_), true) if is_exact => Status::Optimal,
            (Some(_), true) => Status::WithinGap,
            (Some(_), false) => Status::Limit,
            (None, true) => Status::Infeasible,
            (None, false) => Status::NoPlan,
        };
        Claim {
            status,
            routes: self
                .incumbent
                .as_ref()
                .filter(|_| failure.is_none())
                .map(Plan::routes),
            bound: Some(self.bound.max(0.0)).filter(|bound| bound.is_finite()),
            failure,
        }
    }

    /// The claim with its ties broken: of the plans that are as good, the best by other weights
    /// (lexicographic optimisation). It is settled only if this stage is too.
    pub fn claim_with_ties_broken(&self, by: Weights, budget: &Budget) -> Claim {
        let first = self.claim();
        let Some(optimum) = self
            .incumbent
            .as_ref()
            .filter(|_| first.status.is_settled())
        else {
            return first;
        };
        let as_good = Cap {
            weights: self.goal.weights,
            most: self.objective() * (1.0 + BOUND_ROUNDING),
        };
        let goal = Goal {
            weights: by,
            cap: Some(as_good),
            ..self.goal
        };
        let second =
            Self::solve(self.network, goal, Some(optimum), self.first_routes, budget).claim();
        Claim {
            status: first.status.max(second.status),
            bound: first.bound,
            ..second
        }
    }

    /// The routes that a plan better than the incumbent could use, or the most promising of them.
    pub fn routes_that_matter(&self, deadline: Deadline) -> Selection {
        let cutoff = match self.incumbent {
            Some(_) => self.objective() - self.resolution(),
            None => f64::INFINITY,
        };
        let (catalogue, covered) = if self.master.bound().is_infinite() {
            (self.master.pool().clone(), f64::INFINITY)
        } else {
            let count = EXPORTED_ROUTES.div_ceil(self.network.sizes.len());
            self.widened(cutoff, count, deadline)
        };
        Selection {
            catalogue,
            covered,
            holds_the_best: covered >= cutoff,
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

/// Routes among which capacity comes nearest to being enough.
pub fn nearest_routes(network: &Network, deadline: Deadline) -> Catalogue {
    let goal = Goal::best_by(Weights::COST, 0.0);
    let mut master = Master::new(network, goal, 1, None, deadline);
    master.generate(f64::INFINITY, deadline);
    master.pool().clone()
}
