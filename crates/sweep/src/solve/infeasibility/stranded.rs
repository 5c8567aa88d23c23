//! Orders that have no route even on their own, found by walking each order's routes alone.

use freight_core::{Case, Fuzzy, Level, RunId, Trip, Walk};

use super::{MOST_EXPLAINED, Obstacle, Stranded};
use crate::solve::deadline::{Deadline, Timer};
use crate::solve::routes::Routes;

/// The orders that are shown, by the deadline, to have no route at this level.
pub fn stranded_orders(case: &Case, level: Level, deadline: Deadline) -> Option<Stranded> {
    Walker::new(case, level, deadline).stranded()
}

pub(super) struct Walker<'a> {
    case: &'a Case,
    pub level: Level,
    /// A walk that it cuts short shows nothing.
    timer: Timer,
}

/// A scheduled service that an order cannot catch.
struct Miss {
    service: usize,
    /// Of its last run, if it has any.
    departure_h: Option<Fuzzy>,
    loaded_h: Fuzzy,
    /// The fewest legs from its end to the order's destination.
    legs_left: usize,
    departs_once: bool,
}

impl Miss {
    /// The best miss to report has the least rank. It is nearest to the destination, could be cured
    /// by a longer horizon, and is missed by least.
    fn rank(&self) -> (usize, bool, f64) {
        let departure = self.departure_h.map_or(0.0, Fuzzy::likely);
        (
            self.legs_left,
            self.departs_once,
            self.loaded_h.likely() - departure,
        )
    }
}

impl<'a> Walker<'a> {
    pub fn new(case: &'a Case, level: Level, deadline: Deadline) -> Self {
        Self {
            case,
            level,
            timer: Timer::new(deadline),
        }
    }

    pub fn out_of_time(&self) -> bool {
        self.timer.expired()
    }

    pub fn stranded(&mut self) -> Option<Stranded> {
        let mut orders = Vec::new();
        for order in 0..self.case.orders().len() {
            if self.usable_routes(order, 1).routes.is_empty() && !self.out_of_time() {
                orders.push(order);
            }
        }
        let first = orders
            .iter()
            .take(MOST_EXPLAINED)
            .map(|&order| (order, self.obstacle(order)));
        let stranded = Stranded {
            count: orders.len(),
            first: first.collect(),
        };
        (stranded.count > 0).then_some(stranded)
    }

    /// Visits the starts of routes that are on time at this level.
    fn walk(&mut self, order: usize, mut visit: impl FnMut(&[RunId], &Trip) -> Walk) {
        let go_on = || self.timer.tick();
        self.case.walk_while(order, go_on, |runs, trip| {
            if self.level.admits(trip.credibility) {
                visit(runs, trip)
            } else {
                Walk::Skip
            }
        });
    }

    /// Up to `most` routes that are on time, and on which the order alone would fit.
    pub fn usable_routes(&mut self, index: usize, most: usize) -> Routes {
        let (case, level) = (self.case, self.level);
        let order = &case.orders()[index];
        let mut routes = Routes::default();
        self.walk(index, |runs, trip| {
            if runs
                .last()
                .is_some_and(|&run| order.teu > case.runs()[run as usize].room(level))
            {
                return Walk::Skip;
            }
            if trip.node == order.destination {
                routes.push(runs, trip);
            }
            if routes.routes.len() < most {
                Walk::Deeper
            } else {
                Walk::Stop
            }
        });
        routes
    }

    fn obstacle(&mut self, index: usize) -> Obstacle {
        let order = &self.case.orders()[index];
        match self.case.legs_to(order.destination)[order.origin] {
            None => return Obstacle::NoConnection,
            Some(legs) if legs > self.case.max_legs() => return Obstacle::TooManyLegs(legs),
            Some(_) => {}
        }
        let found = self.too_large(index).or_else(|| self.missed(index));
        if self.out_of_time() {
            Obstacle::OutOfTime
        } else {
            found.unwrap_or(Obstacle::MissedEverywhere)
        }
    }

    /// If some routes are on time, the narrowest run of the roomiest one.
    fn too_large(&mut self, index: usize) -> Option<Obstacle> {
        let (case, level) = (self.case, self.level);
        let with_room = |&run: &RunId| (run, case.runs()[run as usize].room(level));
        let mut roomiest: Option<(RunId, f64)> = None;
        self.walk(index, |runs, trip| {
            if trip.node == case.orders()[index].destination
                && let Some(narrowest) = runs
                    .iter()
                    .map(with_room)
                    .min_by(|a, b| a.1.total_cmp(&b.1))
                && roomiest.is_none_or(|(_, room)| narrowest.1 > room)
            {
                roomiest = Some(narrowest);
            }
            Walk::Deeper
        });
        roomiest.map(|(run, room)| Obstacle::TooLarge { run, room })
    }

    /// The service that stops the order nearest to its destination.
    fn missed(&mut self, index: usize) -> Option<Obstacle> {
        let (case, level) = (self.case, self.level);
        let order = &case.orders()[index];
        let legs_to = case.legs_to(order.destination);
        let mut scheduled_from = vec![Vec::new(); legs_to.len()];
        for (index, service) in case.services().iter().enumerate() {
            if service.departure_h.is_some() {
                scheduled_from[service.from].push((index, service));
            }
        }
        let mut nearest: Option<Miss> = None;
        self.walk(index, |runs, trip| {
            for &(index, service) in &scheduled_from[trip.node] {
                let Some(legs_left) = legs_to[service.to] else {
                    continue;
                };
                let last_run = case
                    .runs_of(index)
                    .last()
                    .map(|run| &case.runs()[run as usize]);
                let miss = Miss {
                    service: index,
                    departure_h: last_run.and_then(|run| run.departure_h),
                    loaded_h: trip.arrive_h + service.handling.hours(order.teu),
                    legs_left,
                    departs_once: service.period_h.is_none(),
                };
                let is_caught = miss
                    .departure_h
                    .is_some_and(|at| (at - miss.loaded_h).at_level(level) >= 0.0);
                let leads_there = runs.len() + 1 + legs_left <= case.max_legs();
                if leads_there
                    && !is_caught
                    && nearest
                        .as_ref()
                        .is_none_or(|best| miss.rank() < best.rank())
                {
                    nearest = Some(miss);
                }
            }
            Walk::Deeper
        });
        let Miss {
            service,
            departure_h,
            loaded_h,
            ..
        } = nearest?;
        Some(match departure_h {
            Some(departure_h) => Obstacle::Missed {
                service,
                departure_h,
                loaded_h,
            },
            None => Obstacle::NoRun { service },
        })
    }
}
