//! A front's subproblem where routes are too many to list: each query generates its own.

use freight_core::{Case, Level, Plan, Weights};

use super::{COST, EMISSION, Point, Query};
use crate::solve::deadline::Timer;
use crate::solve::generation::{Generation, NOISE};
use crate::solve::milp::Budget;
use crate::solve::routes::pricing::{Network, Pricer, Prices, Wanted};
use crate::solve::routes::{Catalogue, Routes};
use crate::solve::{Answer, Cap, Claim, Deadline, Goal};

/// Each objective alone.
const WEIGHTS: [Weights; 2] = [Weights::COST, Weights::EMISSION];

pub(super) struct Generated<'a> {
    network: Network<'a>,
    first_routes: usize,
    /// The sum of each order's least cost, and of its least emission.
    unavoidable: [f64; 2],
    /// Each order's cheapest and cleanest routes.
    extremes: Catalogue,
}

impl<'a> Generated<'a> {
    /// The error is the answer for the whole front.
    pub fn new(
        case: &'a Case,
        level: Level,
        first_routes: usize,
        deadline: Deadline,
    ) -> Result<Self, Answer> {
        let network = Network::new(case, level);
        let mut extremes = Catalogue(vec![Routes::default(); case.orders().len()]);
        let (mut unavoidable, timer) = ([0.0; 2], &mut Timer::new(deadline));
        for objective in [COST, EMISSION] {
            let pricer = Pricer::new(&network, WEIGHTS[objective].into());
            for (order, routes) in extremes.0.iter_mut().enumerate() {
                let wanted = Wanted {
                    count: first_routes,
                    ..network.best_of(order)
                };
                let found = pricer.best(wanted, &Prices::default(), timer);
                if found.least.is_infinite() {
                    return Err(Answer::INFEASIBLE);
                } else if found.routes.is_empty() {
                    return Err(Answer::unproven(None));
                }
                unavoidable[objective] += found.least;
                routes.add_new(&found.routes);
            }
        }
        if deadline.passed() {
            return Err(Answer::unproven(None));
        }
        Ok(Self {
            network,
            first_routes,
            unavoidable,
            extremes,
        })
    }

    pub fn noise(&self) -> [f64; 2] {
        self.unavoidable.map(|sum| NOISE * sum)
    }

    pub fn place(&self, plan: &Plan) -> [f64; 2] {
        [COST, EMISSION].map(|k| (plan.objective(WEIGHTS[k]) - self.unavoidable[k]).max(0.0))
    }

    /// Starts from the first of `starts` that the query allows.
    pub fn solve(&self, query: Query, starts: &[&Plan], budget: &Budget) -> Claim {
        let capped = 1 - query.objective;
        let cap = Cap {
            weights: WEIGHTS[capped],
            most: self.unavoidable[capped] + query.cap,
        };
        let goal = Goal {
            cap: query.cap.is_finite().then_some(cap),
            ..Goal::best_by(WEIGHTS[query.objective], 0.0)
        };
        let is_allowed = |plan: &&Plan| plan.objective(cap.weights) <= cap.most;
        let start = starts.iter().copied().find(is_allowed);
        let solved = Generation::solve(&self.network, goal, start, self.first_routes, budget);
        let claim = if query.lexicographic {
            solved.claim_with_ties_broken(cap.weights, budget)
        } else {
            solved.claim()
        };
        Claim {
            bound: None,
            ..claim
        }
    }

    /// The routes of these points, with each order's cheapest and cleanest.
    pub fn routes_near(&self, points: &[Point]) -> Catalogue {
        let mut catalogue = self.extremes.clone();
        for point in points {
            catalogue.add_routes_of(&point.plan, self.network.case);
        }
        catalogue
    }
}
