//! The source of routes for a case that has too many to list: each solve generates its own.
//!
//! [`search`] is the method, [`master`] its column generation, and [`restricted`] the LP of that.

mod master;
mod restricted;
mod search;

use std::borrow::Cow;

use freight_core::{Plan, Weights};

use self::master::Master;
use self::search::Generation;
use super::cores::Cores;
use super::deadline::Timer;
use super::milp::Budget;
use super::routes::{Catalogue, Network, Pricer, Prices, Wanted};
use super::source::{RouteSource, Selection};
use super::tolerances::GENERATED_NOISE;
use super::{Answer, Claim, Deadline, Request};

pub struct Generated {
    /// How many of each order's best routes a solve starts from.
    first_routes: usize,
    /// Each order's cheapest and cleanest routes, once it is narrowed to a level.
    extremes: Catalogue,
}

impl Generated {
    pub fn new(first_routes: usize) -> Self {
        Self {
            first_routes,
            extremes: Catalogue::default(),
        }
    }
}

impl RouteSource for Generated {
    fn known(&self) -> &Catalogue {
        &self.extremes
    }

    fn is_listed(&self) -> bool {
        false
    }

    fn noise(&self) -> f64 {
        GENERATED_NOISE
    }

    fn minimise(
        &self,
        network: &Network,
        request: Request,
        start: Option<&Plan>,
        budget: &Budget,
    ) -> Claim {
        Generation::solve(network, request, start, self.first_routes, budget).claim()
    }

    fn narrowed(
        &self,
        network: &Network,
        deadline: Deadline,
    ) -> Result<Box<dyn RouteSource>, Answer> {
        let mut extremes = Catalogue::empty(network.sizes.len());
        let timer = &mut Timer::new(deadline);
        for weights in [Weights::COST, Weights::EMISSION] {
            let pricer = Pricer::new(network, weights.into());
            for (order, routes) in extremes.0.iter_mut().enumerate() {
                let wanted = Wanted {
                    count: self.first_routes,
                    ..Wanted::best_of(network, order)
                };
                let found = pricer.best(wanted, &Prices::default(), timer);
                if found.least.is_infinite() {
                    return Err(Answer::INFEASIBLE);
                } else if found.routes.is_empty() || deadline.passed() {
                    return Err(Answer::unproven(None));
                }
                routes.add_new(&found.routes);
            }
        }
        Ok(Box::new(Self { extremes, ..*self }))
    }

    /// Solves the request, and then lists what a better plan could use. Each may take the budget's
    /// whole time.
    fn routes_for(&self, network: &Network, request: Request, budget: &Budget) -> Selection<'_> {
        let seconds = budget.deadline.seconds_left();
        let solved = Generation::solve(network, request, None, self.first_routes, budget);
        solved.routes_that_matter(Deadline::after(seconds))
    }

    /// The routes that the LP tries as it fails to serve every order.
    fn nearest_to_fitting(&self, network: &Network, deadline: Deadline) -> Cow<'_, Catalogue> {
        let request = Request::new(network.level, Weights::COST, 0.0);
        let (mut master, mut lp) = Master::new(network, request, 1, None, deadline, Cores::one());
        master.generate(&mut lp, f64::INFINITY, deadline);
        Cow::Owned(master.pool)
    }
}
