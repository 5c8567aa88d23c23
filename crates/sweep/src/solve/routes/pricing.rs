//! The pricing problem: an order's routes with the least priced value, where all are too many to
//! list.
//!
//! A route's priced value is its weighted objective plus the price of the room that it takes. This
//! file poses the questions, and the [label-setting search](super::label_setting) answers them.

use std::cell::OnceCell;

use freight_core::{Case, Level, Plan, RunId, Trip, Walk, Weights};
use rustc_hash::FxHashMap;

use super::catalogue::room_of_runs;
use super::completion::{Completion, Least, least_on_services};
use super::label_setting::{Elementary, Search};
use crate::solve::deadline::Timer;
use crate::solve::limits::LABELS;

/// What a unit of cost and a kg of CO₂ count for. Unlike weights, both may be 0.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Rates {
    pub cost: f64,
    pub emission: f64,
}

impl Rates {
    pub const NONE: Self = Self {
        cost: 0.0,
        emission: 0.0,
    };

    pub fn of(self, cost: f64, emission_kg: f64) -> f64 {
        self.cost * cost + self.emission * emission_kg
    }

    /// These rates with so many times some weights added.
    pub fn plus(self, times: f64, weights: Weights) -> Self {
        Self {
            cost: self.cost + times * weights.cost(),
            emission: self.emission + times * weights.emission(),
        }
    }
}

impl From<Weights> for Rates {
    fn from(weights: Weights) -> Self {
        Self::NONE.plus(1.0, weights)
    }
}

/// What it costs to board runs. None is negative.
#[derive(Clone, Default)]
pub struct Prices {
    /// For each TEU of room on a run.
    pub of_room: FxHashMap<RunId, f64>,
    /// A further amount for one order on one run.
    pub of_boarding: FxHashMap<(usize, RunId), f64>,
}

impl Prices {
    pub fn on(&self, run: RunId, order: usize, size: f64) -> f64 {
        let of_room = self.of_room.get(&run).map_or(0.0, |price| price * size);
        of_room + self.of_boarding.get(&(order, run)).unwrap_or(&0.0)
    }
}

pub struct PricedRoute {
    pub runs: Vec<RunId>,
    pub trip: Trip,
}

impl PricedRoute {
    /// Each order's route in a plan.
    pub fn all_of(plan: &Plan, case: &Case) -> Vec<Self> {
        let mut all = Vec::new();
        for (order, runs) in plan.routes().into_iter().enumerate() {
            let journey = case.journey(order);
            let trip = runs
                .iter()
                .try_fold(journey.start(), |trip, &run| journey.ride(&trip, run));
            let trip = trip.expect("a plan's routes can be ridden");
            all.push(Self { runs, trip });
        }
        all
    }
}

/// Which routes of which order a search is for.
#[derive(Clone, Copy)]
pub struct Wanted {
    pub order: usize,
    /// At most so many.
    pub count: usize,
    /// Only those with a priced value below this.
    pub below: f64,
    /// Only those that use no run with less room than this.
    pub least_room: f64,
    /// Routes whose objective without prices is above this are of no use, and count as not there.
    pub useless_above: f64,
    /// The labels after which the search gives up.
    pub most_labels: usize,
}

pub struct Found {
    /// Best first.
    pub routes: Vec<PricedRoute>,
    /// No route has a lower priced value. It is infinite only if there is no route.
    pub least: f64,
    /// Likewise for the routes that were not found, after [`Pricer::all`].
    pub rest: f64,
}

/// What does not depend on the rates.
pub struct Network<'a> {
    pub case: &'a Case,
    pub level: Level,
    /// Of each run, at that level.
    pub room: Vec<f64>,
    /// Of each order, at that level.
    pub sizes: Vec<f64>,
    /// The services that leave each node.
    pub(super) leaving: Vec<Vec<usize>>,
    pub(super) dearest_storage: f64,
    pub(super) has_rush_hours: bool,
}

impl<'a> Network<'a> {
    pub fn new(case: &'a Case, level: Level) -> Self {
        let nodes = case
            .orders()
            .first()
            .map_or(0, |order| case.legs_to(order.origin).len());
        let mut leaving = vec![Vec::new(); nodes];
        let (mut dearest_storage, mut has_rush_hours) = (0.0f64, false);
        for (index, service) in case.services().iter().enumerate() {
            leaving[service.from].push(index);
            dearest_storage = dearest_storage.max(service.storage_cost_per_teu_h);
            let options = case.service_options(index);
            has_rush_hours |= options.is_some_and(|options| !options.travel_by_hour.is_empty());
        }
        let orders = 0..case.orders().len();
        Self {
            case,
            level,
            room: room_of_runs(case, level),
            sizes: orders.map(|order| case.size(order, level)).collect(),
            leaving,
            dearest_storage,
            has_rush_hours,
        }
    }

    /// The best route on which an order alone would fit.
    pub fn best_of(&self, order: usize) -> Wanted {
        Wanted {
            order,
            count: 1,
            below: f64::INFINITY,
            least_room: self.sizes[order],
            useless_above: f64::INFINITY,
            most_labels: LABELS,
        }
    }
}

/// Searches at one pair of rates. They share their completion bounds.
pub struct Pricer<'a> {
    pub network: &'a Network<'a>,
    pub rates: Rates,
    pub(super) on_services: Vec<Least>,
    /// By destination.
    completions: Vec<OnceCell<Completion>>,
}

impl<'a> Pricer<'a> {
    pub fn new(network: &'a Network, rates: Rates) -> Self {
        Self {
            network,
            rates,
            on_services: least_on_services(network.case, rates),
            completions: network.leaving.iter().map(|_| OnceCell::new()).collect(),
        }
    }

    pub(super) fn completion(&self, destination: usize) -> &Completion {
        let new = || Completion::new(self.network.case, &self.on_services, destination);
        self.completions[destination].get_or_init(new)
    }

    /// The best route, and perhaps some other good ones.
    ///
    /// Dominance is weak between starts that have visited different nodes, and a route seldom gains
    /// by a detour through a node twice. So that is allowed at first, and forbidden only at the
    /// nodes where the best route does it (decremental state-space relaxation; Righini and Salani
    /// 2008).
    pub fn best(&self, wanted: Wanted, prices: &Prices, timer: &mut Timer) -> Found {
        let mut critical = Vec::new();
        loop {
            let mut search = Search::new(self, wanted, prices, Elementary::At(&critical));
            let mut routes = Vec::new();
            let mut least = f64::INFINITY;
            let repeated = loop {
                let Some(arrival) = search.next_route(timer) else {
                    break None;
                };
                match search.node_visited_twice(arrival.label) {
                    Some(node) if routes.is_empty() => break Some(node),
                    Some(_) => continue,
                    None => routes.push(search.route(arrival.label)),
                }
                least = least.min(arrival.key);
                if routes.len() == wanted.count {
                    break None;
                }
            };
            let Some(node) = repeated else {
                let least = least.min(search.least_left());
                return Found {
                    routes,
                    least,
                    rest: least,
                };
            };
            critical.push(node);
        }
    }

    /// The routes in order of their priced values, with none left out for being dominated: a route
    /// that another beats may still be the only one for which there is room.
    pub fn all(&self, wanted: Wanted, prices: &Prices, timer: &mut Timer) -> Found {
        let mut search = Search::new(self, wanted, prices, Elementary::Everywhere).keeping_all();
        let (mut routes, mut least) = (Vec::new(), f64::INFINITY);
        while routes.len() < wanted.count
            && let Some(arrival) = search.next_route(timer)
        {
            least = least.min(arrival.key);
            routes.push(search.route(arrival.label));
        }
        let rest = search.least_left();
        Found {
            routes,
            least: least.min(rest),
            rest,
        }
    }

    /// Visits an order's routes and starts of routes that no other dominates, whatever their room.
    /// With no rates, those are the ones that arrive first. Says whether it saw them all.
    pub fn explore(
        &self,
        order: usize,
        timer: &mut Timer,
        mut visit: impl FnMut(&[RunId], &Trip) -> Walk,
    ) -> bool {
        let wanted = Wanted {
            least_room: f64::NEG_INFINITY,
            ..self.network.best_of(order)
        };
        let no_prices = Prices::default();
        let mut search = Search::new(self, wanted, &no_prices, Elementary::Everywhere);
        while let Some(settled) = search.settle_next(timer) {
            let PricedRoute { runs, trip } = search.route(settled.label);
            match visit(&runs, &trip) {
                Walk::Deeper => search.extend(settled),
                Walk::Skip => {}
                Walk::Stop => return true,
            }
        }
        search.least_left().is_infinite()
    }
}
