//! The pricing problem: finding the routes that matter to one cell, where all are too many to list.
//!
//! A route's priced value is its weighted objective plus the price of the room that it takes. The
//! search is depth-first branch and bound. It drops the start of a route once its value so far, and
//! a lower bound on the rest, exceed a ceiling. The lower bounds are shortest paths that ignore
//! timetables. They also leave out transfers, waits and early penalties, which only ever add, and
//! take each flexible leg at its quickest hour, so no route within the ceiling is ever lost.

use std::collections::{BTreeMap, HashMap};

use freight_core::{Case, Level, RunId, Trip, Walk, Weights};

use super::catalogue::room_of_runs;
use super::{Catalogue, Routes};
use crate::solve::deadline::{Deadline, Timer};
use crate::solve::limits::ORDER_ROUTES;

/// Ceilings are raised by this factor, so that rounding prunes no route that ties.
const CEILING_ALLOWANCE: f64 = 1.0 + 1e-12;
/// Lateness of less than this is not counted in a lower bound, since the model rounds it away.
const LATENESS_ALLOWANCE_H: f64 = 1e-6;

pub struct PricedRoute {
    pub value: f64,
    pub runs: Vec<RunId>,
    pub trip: Trip,
}

/// The least that the way from a node to a destination adds.
#[derive(Clone, Copy, PartialEq)]
struct Ahead {
    /// To the priced value, for each TEU of expected size.
    value: f64,
    /// To the earliest possible time.
    hours: f64,
}

pub struct Pricer<'a> {
    pub case: &'a Case,
    pub level: Level,
    pub weights: Weights,
    /// Of each run, at that level.
    pub room: Vec<f64>,
    /// Of each order, at that level.
    sizes: Vec<f64>,
    /// The least room that an order takes for each TEU that it pays for. It is 1 with crisp demand.
    least_room_a_teu: f64,
}

/// A search under one set of prices, each for one TEU on a run.
struct RouteSearch<'a> {
    pricer: &'a Pricer<'a>,
    prices: &'a [f64],
    /// By destination, and then by node.
    lower_bounds: HashMap<usize, Vec<Ahead>>,
    timer: Timer,
}

/// The runs that a search may take.
#[derive(Clone, Copy, PartialEq)]
enum Runs {
    All,
    Unlimited,
}

impl<'a> Pricer<'a> {
    pub fn new(case: &'a Case, level: Level, weights: Weights) -> Self {
        let sizes: Vec<f64> = (0..case.orders().len())
            .map(|order| case.size(order, level))
            .collect();
        let shares = sizes
            .iter()
            .zip(case.orders())
            .map(|(size, order)| size / order.teu);
        Self {
            case,
            level,
            weights,
            room: room_of_runs(case, level),
            least_room_a_teu: shares.fold(f64::INFINITY, f64::min),
            sizes,
        }
    }

    fn search(&'a self, prices: &'a [f64], deadline: Deadline) -> RouteSearch<'a> {
        RouteSearch {
            pricer: self,
            prices,
            lower_bounds: HashMap::new(),
            timer: Timer::new(deadline),
        }
    }

    /// Every route that no other dominates, if there are at most `most` and time allows.
    pub fn undominated(&self, most: usize, deadline: Deadline) -> Option<Catalogue> {
        let no_prices = vec![0.0; self.room.len()];
        let mut search = self.search(&no_prices, deadline);
        let (mut catalogue, mut left) = (Vec::new(), most);
        for (index, &size) in self.sizes.iter().enumerate() {
            // A route that needs no capacity dominates all dearer ones, so the best is a ceiling.
            let mut ceiling = f64::INFINITY;
            search.walk(index, Runs::Unlimited, ceiling, |value, _, _| {
                ceiling = ceiling.min(value);
                Some(ceiling)
            })?;
            let mut found = Routes::default();
            search.walk(index, Runs::All, ceiling, |_, runs, trip| {
                found.push(runs, trip);
                (found.routes.len() <= ORDER_ROUTES).then_some(ceiling)
            })?;
            let item = found.item(size, &self.room, self.level, &|route| {
                route.objectives(self.weights)
            });
            let item = item.undominated(true, &mut search.timer);
            left = left.checked_sub(item.choices.len())?;
            catalogue.push(found.left_in(&item));
        }
        Some(Catalogue(catalogue))
    }

    /// Each order's `count` routes with the least priced value, best first; `None` if time runs
    /// out. The routes in `pool` give the search its first ceiling.
    pub fn cheapest(
        &self,
        prices: &[f64],
        count: usize,
        pool: &Catalogue,
        deadline: Deadline,
    ) -> Option<Vec<Vec<PricedRoute>>> {
        let mut search = self.search(prices, deadline);
        let mut cheapest = Vec::new();
        for (index, pooled) in pool.0.iter().enumerate() {
            let mut values = Vec::new();
            for (position, route) in pooled.routes.iter().enumerate() {
                let objective = self.weights.objective(route.cost, route.emission_kg);
                values.push(objective + search.price_of(index, pooled.runs(position)));
            }
            values.sort_by(f64::total_cmp);
            let ceiling = values.get(count - 1).copied().unwrap_or(f64::INFINITY);

            // Values are never negative, so their bits are in the same order. Of equals, the first
            // found stays.
            let mut best = BTreeMap::<(u64, usize), PricedRoute>::new();
            let mut seen = 0;
            search.walk(index, Runs::All, ceiling, |value, runs, trip| {
                seen += 1;
                best.insert(
                    (value.to_bits(), seen),
                    PricedRoute {
                        value,
                        runs: runs.to_vec(),
                        trip: *trip,
                    },
                );
                if best.len() > count {
                    best.pop_last();
                }
                let worst_kept = best.values().next_back().filter(|_| best.len() == count);
                Some(worst_kept.map_or(ceiling, |route| route.value))
            })?;
            cheapest.push(best.into_values().collect());
        }
        Some(cheapest)
    }

    /// The least that riding a service adds, on whichever of its runs.
    fn least_on(&self, index: usize, prices: &[f64]) -> Ahead {
        let service = &self.case.services()[index];
        let by_hour = self
            .case
            .service_options(index)
            .into_iter()
            .flat_map(|options| &options.travel_by_hour);
        let least_factor = by_hour
            .map(|&[_, factor]| factor)
            .reduce(f64::min)
            .unwrap_or(1.0);
        let (mut price, mut hours) = (f64::INFINITY, f64::INFINITY);
        for id in self.case.runs_of(index) {
            let run = &self.case.runs()[id as usize];
            // A departure can be caught if its latest time is no earlier than the order's earliest,
            // so boarding can move the earliest time back by the departure's width.
            let width = run
                .departure_h
                .map_or(0.0, |departure| departure.max() - departure.min());
            price = price.min(self.least_room_a_teu * prices[id as usize]);
            hours = hours.min(least_factor * run.travel_h.min() - width);
        }
        let cost = service.fare_per_teu + 2.0 * service.handling_cost_per_teu;
        Ahead {
            value: self.weights.objective(cost, service.emission_kg_per_teu) + price,
            hours,
        }
    }

    /// For each node, by Bellman-Ford over the services for at most `max_legs` rounds.
    fn lower_bounds(&self, prices: &[f64], destination: usize) -> Vec<Ahead> {
        let services = self.case.services();
        let least: Vec<_> = (0..services.len())
            .map(|index| self.least_on(index, prices))
            .collect();
        let nodes = self.case.legs_to(destination).len();
        let mut ahead = vec![
            Ahead {
                value: f64::INFINITY,
                hours: f64::INFINITY
            };
            nodes
        ];
        ahead[destination] = Ahead {
            value: 0.0,
            hours: 0.0,
        };
        for _ in 0..self.case.max_legs() {
            let before = ahead.clone();
            for (service, least) in services.iter().zip(&least) {
                if service.from != destination {
                    let (from, to) = (&mut ahead[service.from], before[service.to]);
                    from.value = from.value.min(to.value + least.value);
                    from.hours = from.hours.min(to.hours + least.hours);
                }
            }
            if ahead == before {
                break;
            }
        }
        ahead
    }
}

fn price_of(size: f64, runs: &[RunId], prices: &[f64]) -> f64 {
    size * runs.iter().map(|&run| prices[run as usize]).sum::<f64>()
}

impl RouteSearch<'_> {
    fn price_of(&self, order: usize, runs: &[RunId]) -> f64 {
        price_of(self.pricer.sizes[order], runs, self.prices)
    }

    /// Shows `found` each usable route whose priced value is within the ceiling. It returns the new
    /// ceiling, or `None` to give up, as this does when time runs out.
    fn walk(
        &mut self,
        index: usize,
        allowed: Runs,
        mut ceiling: f64,
        mut found: impl FnMut(f64, &[RunId], &Trip) -> Option<f64>,
    ) -> Option<()> {
        let Pricer {
            case,
            level,
            weights,
            room,
            ..
        } = self.pricer;
        let (order, size) = (&case.orders()[index], self.pricer.sizes[index]);
        let lower_bounds = self.lower_bounds.entry(order.destination);
        let lower_bounds = lower_bounds
            .or_insert_with(|| self.pricer.lower_bounds(self.prices, order.destination));
        let can_board = |&run: &RunId| match allowed {
            Runs::All => size <= room[run as usize],
            Runs::Unlimited => room[run as usize].is_infinite(),
        };
        let go_on = || self.timer.tick();
        let whole = case.walk_while(index, go_on, |runs, trip| {
            if !level.admits(trip.credibility) || !runs.last().is_none_or(can_board) {
                return Walk::Skip;
            }
            let objective = weights.objective(trip.costs.total(), trip.emission_kg);
            let value = objective + price_of(size, runs, self.prices);
            if trip.node == order.destination {
                if value <= ceiling * CEILING_ALLOWANCE {
                    let Some(lower) = found(value, runs, trip) else {
                        return Walk::Stop;
                    };
                    ceiling = lower;
                }
                return Walk::Skip;
            }
            let ahead = lower_bounds[trip.node];
            let earliest_arrival = trip.arrive_h.min() + ahead.hours;
            let lateness = (earliest_arrival - order.due_h - LATENESS_ALLOWANCE_H).max(0.0);
            let rest = order.teu * (ahead.value + weights.cost() * order.late_per_teu_h * lateness);
            if value + rest > ceiling * CEILING_ALLOWANCE {
                Walk::Skip
            } else {
                Walk::Deeper
            }
        });
        whole.then_some(())
    }
}
