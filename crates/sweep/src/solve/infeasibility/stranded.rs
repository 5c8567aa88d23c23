//! Orders that have no route even on their own, found by searching for each order alone.

use freight_core::{Case, Level, RunId, Trip, Walk, Weights};

use super::{MOST_EXPLAINED, Stranded};
use crate::solve::deadline::{Deadline, Timer};
use crate::solve::routes::{Network, Pricer, Prices, Rates, Wanted};

/// The orders that are shown, by the deadline, to have no route at this level.
pub fn stranded_orders(case: &Case, level: Level, deadline: Deadline) -> Option<Stranded> {
    Walker::new(case, level, deadline).stranded()
}

/// Searches for single orders, and remembers whether any was cut short.
pub(super) struct Walker<'a> {
    pub case: &'a Case,
    pub level: Level,
    /// A walk that it cuts short shows nothing.
    pub timer: Timer,
    /// Whether a search has run out of labels.
    pub has_given_up: bool,
}

impl<'a> Walker<'a> {
    pub fn new(case: &'a Case, level: Level, deadline: Deadline) -> Self {
        Self {
            case,
            level,
            timer: Timer::new(deadline),
            has_given_up: false,
        }
    }

    pub fn out_of_time(&self) -> bool {
        self.timer.expired() || self.has_given_up
    }

    pub fn stranded(&mut self) -> Option<Stranded> {
        let network = Network::new(self.case, self.level);
        let pricer = Pricer::new(&network, Weights::COST.into());
        let (mut orders, mut has_given_up) = (Vec::new(), false);
        for order in 0..self.case.orders().len() {
            let found = pricer.best(
                Wanted::best_of(&network, order),
                &Prices::default(),
                &mut self.timer,
            );
            if found.least.is_infinite() {
                orders.push(order);
            } else if found.routes.is_empty() {
                has_given_up = true;
            }
        }
        // The lots of an order are alike, and count as one.
        orders.dedup_by_key(|order| self.case.lot(*order).order);
        let first = orders
            .iter()
            .take(MOST_EXPLAINED)
            .map(|&order| (order, self.obstacle(order)));
        let stranded = Stranded {
            count: orders.len(),
            first: first.collect(),
        };
        self.has_given_up |= has_given_up;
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

    /// As [`Self::walk`], but only those starts that no other beats in time. They are few even in a
    /// dense timetable.
    pub fn walk_earliest(
        &mut self,
        case: &Case,
        order: usize,
        visit: impl FnMut(&[RunId], &Trip) -> Walk,
    ) {
        let network = Network::new(case, self.level);
        let is_whole = Pricer::new(&network, Rates::NONE).explore(order, &mut self.timer, visit);
        self.has_given_up |= !is_whole;
    }
}
