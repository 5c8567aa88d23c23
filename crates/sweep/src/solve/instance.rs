//! A case with its source of routes, and the one driver that answers every [`Request`].
//!
//! An optimum of one objective may be dominated by another optimum that is better in the second.
//! Minimising the second with the first held at its optimum gives one that is not (lexicographic
//! optimisation; Ehrgott, Multicriteria Optimization, 2005, section 5.1). Each stage's answer is
//! checked outside the solver.

use std::sync::Arc;

use freight_core::{Case, Level, Plan};

use super::generation::Generated;
use super::milp::{Budget, CONTRADICTION};
use super::routes::Network;
use super::routes::listing::Listing;
use super::source::RouteSource;
use super::tolerances::AIM;
use super::{Answer, Claim, Deadline, Request, Status};

pub struct Instance {
    pub case: Arc<Case>,
    pub routes: Box<dyn RouteSource>,
}

impl Instance {
    /// Lists the routes if they are few. Otherwise each solve starts from so many `first_routes` for
    /// each order, and generates more.
    pub fn new(case: Case, listing: Listing, first_routes: usize) -> Self {
        Self {
            routes: match listing.list(&case) {
                Some(all) => Box::new(all),
                None => Box::new(Generated::new(first_routes)),
            },
            case: Arc::new(case),
        }
    }

    /// For requests at this level alone; see [`RouteSource::narrowed`].
    pub fn narrowed(&self, level: Level, deadline: Deadline) -> Result<Self, Answer> {
        let network = Network::new(&self.case, level);
        Ok(Self {
            routes: self.routes.narrowed(&network, deadline)?,
            case: self.case.clone(),
        })
    }

    /// The best plan. `start` must hold at the request's level.
    pub fn solve(&self, request: Request, start: Option<&Plan>, budget: &Budget) -> Answer {
        if budget.is_empty() {
            return Answer::unproven(start.filter(|plan| request.allows(plan)).cloned());
        }
        let network = Network::new(&self.case, request.level);
        let first = self.minimise(&network, request, start, budget);
        let best = first.plan.as_deref().filter(|_| first.status.is_settled());
        let (Some(best), Some(weights)) = (best, request.tie_breaker()) else {
            return first;
        };
        // This cap replaces any other. The second stage cannot end worse than `best`, which met that.
        let among_ties = Request { weights, ..request }
            .capping(request.weights, best.objective(request.weights));
        let second = self.minimise(&network, among_ties, Some(best), budget);
        let both = Claim {
            // The plan is proven not to be dominated only as far as the second stage got.
            status: first.status.max(second.status),
            bound: first.bound,
            ..second.claim()
        };
        both.checked(&self.case, request)
    }

    /// One stage.
    fn minimise(
        &self,
        network: &Network,
        request: Request,
        start: Option<&Plan>,
        budget: &Budget,
    ) -> Answer {
        let start = start.filter(|plan| request.allows(plan));
        let aimed = Request {
            gap: AIM * request.gap,
            ..request
        };
        let mut claim = self.routes.minimise(network, aimed, start, budget);
        match (start, claim.status) {
            (Some(_), Status::Infeasible) => return Answer::failed(CONTRADICTION.into()),
            (Some(start), Status::NoPlan) => {
                (claim.status, claim.routes) = (Status::Limit, Some(start.routes()));
            }
            _ => {}
        }
        claim.checked(&self.case, request)
    }
}
