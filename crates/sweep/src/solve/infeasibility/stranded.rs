//! Orders that have no route even on their own, found by walking each order's routes alone.

use freight_core::{Case, Level, RunId, Trip, Walk};

use super::{MOST_EXPLAINED, Stranded};
use crate::solve::deadline::{Deadline, Timer};
use crate::solve::routes::Routes;

/// The orders that are shown, by the deadline, to have no route at this level.
pub fn stranded_orders(case: &Case, level: Level, deadline: Deadline) -> Option<Stranded> {
    Walker::new(case, level, deadline).stranded()
}

pub(super) struct Walker<'a> {
    pub case: &'a Case,
    pub level: Level,
    /// A walk that it cuts short shows nothing.
    pub timer: Timer,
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

    /// Visits the starts of routes that are on time at this level, in the case or in a copy of it.
    pub fn walk(
        &mut self,
        case: &Case,
        order: usize,
        mut visit: impl FnMut(&[RunId], &Trip) -> Walk,
    ) {
        let go_on = || self.timer.tick();
        case.walk_while(order, go_on, |runs, trip| {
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
        let (order, size) = (&case.orders()[index], case.size(index, level));
        let mut routes = Routes::default();
        self.walk(case, index, |runs, trip| {
            if runs.last().is_some_and(|&run| size > case.room(run, level)) {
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
}
