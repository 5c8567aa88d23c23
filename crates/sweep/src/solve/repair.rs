//! From the plan of one case to a plan of a slightly changed one.
//!
//! Most orders can keep their routes. The plan that results is a start for a solve, and often is
//! already within the gap. Nothing here is a proof: every plan is checked as any other is.

use freight_core::{Plan, ResourceId, RunId, Trip, Weights};

use super::deadline::{Deadline, Timer};
use super::routes::{Network, Pricer, Prices, Wanted};
use super::tolerances::is_at_most;

/// Each order's earlier route, in the runs of the changed case; `None` if one of its runs is gone.
pub type EarlierRoutes = [Option<Vec<RunId>>];

/// The price of a resource that is too full. No route is worth a thousandth of it.
const PROHIBITIVE: f64 = 1e100;

/// The room that is left on each resource.
struct RoomLeft<'a> {
    network: &'a Network<'a>,
    rooms: Vec<f64>,
}

impl<'a> RoomLeft<'a> {
    fn new(network: &'a Network) -> Self {
        let rooms = network.rooms.clone();
        Self { network, rooms }
    }

    /// Puts the order on the route, if it fits.
    fn take(&mut self, order: usize, route: &[RunId]) -> bool {
        let (size, loaded) = (
            self.network.sizes[order],
            self.network.limited(order, route),
        );
        let fits = loaded.clone().all(|id| size <= self.rooms[id.index()]);
        if fits {
            loaded.for_each(|id| self.rooms[id.index()] -= size);
        }
        fits
    }

    fn give_back(&mut self, order: usize, route: &[RunId]) {
        for id in self.network.limited(order, route) {
            self.rooms[id.index()] += self.network.sizes[order];
        }
    }

    /// Prices that keep an order off the resources that have become too full for it.
    fn prices_for(&self, order: usize) -> Prices {
        let size = self.network.sizes[order];
        let is_full =
            |id: &ResourceId| self.rooms[id.index()] < size && size <= self.network.room(*id);
        let full = (0..self.rooms.len() as u32).map(ResourceId).filter(is_full);
        Prices {
            of_order: full.map(|id| ((order, id), PROHIBITIVE)).collect(),
            ..Prices::default()
        }
    }
}

/// A plan that keeps the earlier routes that still hold, and gives the other orders, largest first,
/// the best routes with room left. `None` if that leaves an order with no route.
pub fn completed(
    network: &Network,
    weights: Weights,
    earlier: &EarlierRoutes,
    deadline: Deadline,
) -> Option<Plan> {
    let (case, mut left) = (network.case, RoomLeft::new(network));
    let (mut routes, mut displaced) = (vec![Vec::new(); earlier.len()], Vec::new());
    for (order, route) in earlier.iter().enumerate() {
        let holds = |route: &&Vec<RunId>| {
            case.journey(order)
                .follow_at(route, network.level)
                .is_some()
        };
        match route.as_ref().filter(holds) {
            Some(route) if left.take(order, route) => routes[order].clone_from(route),
            _ => displaced.push(order),
        }
    }
    displaced.sort_by(|&a, &b| network.sizes[b].total_cmp(&network.sizes[a]));
    let (pricer, timer) = (
        Pricer::new(network, weights.into()),
        &mut Timer::new(deadline),
    );
    for order in displaced {
        let wanted = Wanted {
            below: PROHIBITIVE / 1000.0,
            ..Wanted::best_of(network, order)
        };
        routes[order] = pricer
            .best(wanted, &left.prices_for(order), timer)
            .routes
            .pop()?
            .runs;
        left.take(order, &routes[order]);
    }
    let plan = Plan::new(case, &routes).ok()?;
    plan.holds_at(case, network.level).then_some(plan)
}

/// The plan's routes, with each order back on its earlier route if that is as good and has room. An
/// order then counts as rerouted only if something is gained by it.
pub fn with_ties_undone(
    network: &Network,
    plan: &Plan,
    earlier: &EarlierRoutes,
) -> Vec<Vec<RunId>> {
    let (mut routes, mut left) = (plan.routes(), RoomLeft::new(network));
    for (order, route) in routes.iter().enumerate() {
        left.take(order, route);
    }
    // One order's return may make room for another's.
    let mut has_moved = true;
    while std::mem::take(&mut has_moved) {
        for (order, (route, earlier)) in routes.iter_mut().zip(earlier).enumerate() {
            let Some(earlier) = earlier.as_ref().filter(|&earlier| earlier != route) else {
                continue;
            };
            let trip = |route| network.case.journey(order).follow_at(route, network.level);
            // A run that the plan has cancelled would bring its charge back.
            let is_cancelled = |&run: &RunId| {
                network.case.charged_runs().binary_search(&run).is_ok() && !plan.uses(run)
            };
            if !earlier.iter().any(is_cancelled)
                && trip(earlier)
                    .zip(trip(route))
                    .is_some_and(|(old, new)| is_as_good(&old, &new))
            {
                left.give_back(order, route);
                if left.take(order, earlier) {
                    route.clone_from(earlier);
                    has_moved = true;
                } else {
                    left.take(order, route);
                }
            }
        }
    }
    routes
}

fn is_as_good(one: &Trip, other: &Trip) -> bool {
    is_at_most(one.costs.total(), other.costs.total())
        && is_at_most(one.emission_kg, other.emission_kg)
}
