//! Where routes are too many to list: generating those that matter from the LP's prices.
//!
//! With any prices on the runs, Σ (each order's least priced value) − Σ price · room bounds every plan. A plan that
//! uses a route priced `reach` above its order's least is at least `reach` above that bound, so leaving such routes
//! out keeps the bound valid.

use std::collections::HashMap;

use freight_core::{Case, Level, RunId, Trip, Walk, Weights};

use super::Deadline;
use super::coin::clp::{Lp, LpStatus};
use super::routes::{Catalogue, Routes};

/// Routes added for an order in one round.
const A_ROUND: usize = 4;

pub struct Pricing<'a> {
    case: &'a Case,
    level: Level,
    weights: Weights,
    room: Vec<f64>,
    /// For one TEU on each run, at the best bound so far.
    prices: Vec<f64>,
    /// The routes that the LP has needed.
    pub pool: Catalogue,
    /// No plan has a lower objective; infinite if there is none.
    pub bound: f64,
}

/// The least that one TEU can add to the priced value, and to its earliest time, from each node to a destination.
type Outlook = Vec<[f64; 2]>;

impl<'a> Pricing<'a> {
    /// Generates routes until the LP is solved. `None` if time runs out before there is any bound.
    pub fn new(case: &'a Case, level: Level, weights: Weights, deadline: Deadline) -> Option<Self> {
        let room: Vec<_> = case.runs().iter().map(|run| run.room(level)).collect();
        let mut prices = vec![0.0; room.len()];
        let pool = Catalogue(vec![Routes::default(); case.orders().len()]);
        let mut pricing = Self { case, level, weights, room, prices: prices.clone(), pool, bound: f64::NEG_INFINITY };
        let soon = deadline.share(0.4);
        loop {
            let Some(found) = pricing.cheapest(&prices, A_ROUND, if pricing.bound.is_finite() { soon } else { deadline }) else {
                return pricing.bound.is_finite().then_some(pricing);
            };
            let paid: f64 = prices.iter().zip(&pricing.room).filter(|(price, _)| **price > 0.0).map(|(price, room)| price * room).sum();
            let bound = found.iter().map(|routes| routes.first().map_or(f64::INFINITY, |route| route.0)).sum::<f64>() - paid * (1.0 + 1e-13);
            if bound > pricing.bound {
                (pricing.bound, pricing.prices) = (bound, prices);
            }
            let mut grown = false;
            for (pool, routes) in pricing.pool.0.iter_mut().zip(found) {
                if routes.first().is_some_and(|(_, runs, _)| pool.find(runs).is_none()) {
                    add(pool, &routes);
                    grown = true;
                }
            }
            match (grown && bound.is_finite()).then(|| pricing.lp_prices(soon)).flatten() {
                Some(next) => prices = next,
                None => return Some(pricing),
            }
        }
    }

    /// The pool with each order's `count` best-priced routes, and the objective below which no plan needs another.
    pub fn widened(&self, count: usize, deadline: Deadline) -> Option<(Catalogue, f64)> {
        let (mut catalogue, mut reach) = (self.pool.clone(), f64::INFINITY);
        for (pool, routes) in catalogue.0.iter_mut().zip(self.cheapest(&self.prices, count, deadline)?) {
            add(pool, &routes);
            if routes.len() == count {
                reach = reach.min(routes[count - 1].0 - routes[0].0);
            }
        }
        Some((catalogue, self.bound + reach))
    }

    /// The prices of the LP over the pool, in which a run may overflow at a price far above any route's.
    fn lp_prices(&self, deadline: Deadline) -> Option<Vec<f64>> {
        let problem = self.pool.problem(self.case, self.level, &|route| [self.weights.objective(route.cost, route.emission_kg), 0.0]);
        let dearest = problem.items.iter().flat_map(|item| item.choices.iter().map(|choice| choice.value / item.size)).fold(0.0, f64::max);
        let unit = if dearest > 0.0 { dearest / 1e3 } else { 1.0 };
        let mut model = problem.model(unit);
        model.allow_overflow(problem.items.len(), 1e5);
        let mut lp = Lp::new(&model);
        (lp.solve(deadline) == LpStatus::Optimal).then(|| lp.prices()[problem.items.len()..].iter().map(|price| price * unit).collect())
    }

    /// Each order's `count` routes with the least priced value, best first.
    fn cheapest(&self, prices: &[f64], count: usize, deadline: Deadline) -> Option<Vec<Vec<Priced>>> {
        let mut outlooks = HashMap::new();
        let orders = self.case.orders().iter().enumerate();
        let routes = orders.map(|(index, order)| {
            let outlook = outlooks.entry(order.destination).or_insert_with(|| self.outlook(prices, order.destination));
            self.cheapest_of(index, prices, outlook, count, deadline)
        });
        routes.collect()
    }

    fn cheapest_of(&self, index: usize, prices: &[f64], outlook: &Outlook, count: usize, deadline: Deadline) -> Option<Vec<Priced>> {
        let order = &self.case.orders()[index];
        let priced = |runs: &[RunId], value: f64| value + order.teu * runs.iter().map(|&run| prices[run as usize]).sum::<f64>();
        // The pool's routes are real, so the best `count` of them show at once what is too dear.
        let pool = &self.pool.0[index];
        let mut known: Vec<_> = pool.routes.iter().enumerate().map(|(at, route)| priced(pool.runs(at), self.weights.objective(route.cost, route.emission_kg))).collect();
        known.sort_by(f64::total_cmp);
        let mut ceiling = known.get(count - 1).map_or(f64::INFINITY, |value| value * (1.0 + 1e-12));
        let (mut best, mut steps) = (Vec::<Priced>::new(), 0u64);
        let whole = self.case.walk(index, |runs, trip| {
            steps += 1;
            if steps % 4096 == 1 && deadline.passed() {
                return Walk::Stop;
            }
            let value = priced(runs, self.weights.objective(trip.costs.total(), trip.emission_kg));
            let [value_ahead, hours_ahead] = outlook[trip.node];
            let arrived = trip.node == order.destination;
            let lateness = if arrived { 0.0 } else { (trip.arrive_h.min() + hours_ahead - order.due_h - 1e-6).max(0.0) };
            let least = value + order.teu * (value_ahead + self.weights.cost() * order.late_per_teu_h * lateness);
            if least > ceiling || !self.level.admits(trip.credibility) || runs.last().is_some_and(|&run| order.teu > self.room[run as usize]) {
                return Walk::Skip;
            }
            if arrived {
                best.insert(best.partition_point(|other| other.0 <= value), (value, runs.to_vec(), *trip));
                best.truncate(count);
                ceiling = best.get(count - 1).map_or(ceiling, |last| last.0 * (1.0 + 1e-12));
            }
            Walk::Deeper
        });
        whole.then_some(best)
    }

    /// Bellman-Ford over the services, for at most `max_legs` rounds.
    fn outlook(&self, prices: &[f64], destination: usize) -> Outlook {
        let case = self.case;
        let steps = case.services().iter().enumerate().map(|(index, service)| {
            let price = case.runs_of(index).map(|run| prices[run as usize]).fold(f64::INFINITY, f64::min);
            // A departure can be caught if its latest time is no earlier than the order's earliest.
            let hours = case.runs_of(index).map(|run| &case.runs()[run as usize]).map(|run| run.travel_h.min() - run.departure_h.map_or(0.0, |at| at.max() - at.min()));
            let value = self.weights.objective(service.fare_per_teu + 2.0 * service.handling_cost_per_teu, service.emission_kg_per_teu);
            (service, [value + price, hours.fold(f64::INFINITY, f64::min)])
        });
        let steps: Vec<_> = steps.filter(|(service, _)| service.from != destination).collect();
        let mut outlook = vec![[f64::INFINITY; 2]; case.legs_to(destination).len()];
        outlook[destination] = [0.0; 2];
        for _ in 0..case.max_legs() {
            let before = outlook.clone();
            for (service, step) in &steps {
                outlook[service.from] = [0, 1].map(|kind| outlook[service.from][kind].min(before[service.to][kind] + step[kind]));
            }
            if outlook == before {
                break;
            }
        }
        outlook
    }
}

/// A route with its priced value.
type Priced = (f64, Vec<RunId>, Trip);

fn add(pool: &mut Routes, routes: &[Priced]) {
    for (_, runs, trip) in routes {
        if pool.find(runs).is_none() {
            pool.push(runs, trip);
        }
    }
}
