//! Listing every route of a case, within limits on size and time.
//!
//! A limit is reported only once a count has passed it. Estimates and upper bounds here decide only
//! what is worth counting or storing, so no outcome depends on the order of the rows.

use std::collections::HashMap;

use freight_core::{Case, OrderOptions, RunId, Trip, Walk};
use rayon::prelude::*;

use super::{Catalogue, Routes};
use crate::solve::deadline::{Deadline, Timer};
use crate::solve::limits::{ORDER_LEGS, ORDER_ROUTES, ORDER_STARTS, ORDER_STEPS};

/// Orders that are listed between two looks at the total.
const BATCH: usize = 8;
/// After so many orders, the total so far says whether the rest are likely to fit.
const SAMPLE: usize = 64;

/// Why the routes of a case were not listed.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Unlisted {
    /// One order alone is past a limit.
    Order(Excess),
    /// All orders together have more routes than were allowed.
    TooMany,
    OutOfTime,
}

/// A count for one order that has passed its limit.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Excess {
    pub order: usize,
    pub limit: usize,
    pub of: Counted,
}

/// What listing counts for each order.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Counted {
    Routes,
    Legs,
    Starts,
    Steps,
}

/// How routes are listed.
#[derive(Clone, Copy)]
pub struct Listing {
    /// The most routes of all orders together.
    pub most: usize,
    pub deadline: Deadline,
    /// Must be false inside a solve: a rayon worker that waits takes up other work, which could be
    /// a whole cell.
    pub parallel: bool,
}

impl Listing {
    /// Every route of every order.
    pub fn list(self, case: &Case) -> Result<Catalogue, Unlisted> {
        let orders: Vec<usize> = (0..case.orders().len()).collect();
        let (mut listed, mut total) = (Vec::new(), 0);
        for batch in orders.chunks(BATCH) {
            for routes in self.for_each(batch, |order, timer| routes_of(case, order, timer))? {
                total += routes.routes.len();
                listed.push(routes);
            }
            if total > self.most {
                return Err(Unlisted::TooMany);
            }
            // If the rest look too many, they are counted before memory is spent on them.
            if listed.len() == SAMPLE && total * orders.len() > 2 * self.most * SAMPLE {
                self.count_at_most(case, &orders[SAMPLE..], self.most - total)?;
            }
        }
        Ok(Catalogue(listed))
    }

    /// An order that is past a limit, if one is found in time.
    pub fn first_excess(self, case: &Case) -> Option<Excess> {
        for batch in suspects(case).chunks(BATCH) {
            match self.for_each(batch, |order, timer| walk(case, order, timer, |_, _| {})) {
                Ok(_) => {}
                Err(Unlisted::Order(excess)) => return Some(excess),
                Err(_) => break,
            }
        }
        None
    }

    fn count_at_most(self, case: &Case, orders: &[usize], most: usize) -> Result<(), Unlisted> {
        let mut total = 0;
        for batch in orders.chunks(BATCH) {
            let counts =
                self.for_each(batch, |order, timer| walk(case, order, timer, |_, _| {}))?;
            total += counts.iter().sum::<usize>();
            if total > most {
                return Err(Unlisted::TooMany);
            }
        }
        Ok(())
    }

    /// The results in order, or the error of the first order that has one.
    fn for_each<T: Send>(
        self,
        orders: &[usize],
        work: impl Fn(usize, &mut Timer) -> Result<T, Unlisted> + Sync,
    ) -> Result<Vec<T>, Unlisted> {
        // Many small orders would never make a timer of their own look at the clock.
        if orders.first().is_some_and(|&first| first >= SAMPLE) && self.deadline.passed() {
            return Err(Unlisted::OutOfTime);
        }
        let timed = |&order: &usize| work(order, &mut Timer::new(self.deadline));
        if self.parallel {
            let results: Vec<_> = orders.par_iter().map(timed).collect();
            results.into_iter().collect()
        } else {
            orders.iter().map(timed).collect()
        }
    }
}

fn routes_of(case: &Case, order: usize, timer: &mut Timer) -> Result<Routes, Unlisted> {
    let mut routes = Routes::default();
    walk(case, order, timer, |runs, trip| routes.push(runs, trip))?;
    routes.shrink_to_fit();
    Ok(routes)
}

/// Shows `found` every route of an order, and returns how many there are.
fn walk(
    case: &Case,
    order: usize,
    timer: &mut Timer,
    mut found: impl FnMut(&[RunId], &Trip),
) -> Result<usize, Unlisted> {
    let destination = case.orders()[order].destination;
    let (mut routes, mut legs, mut starts, mut steps) = (0, 0, 0, 0);
    let go_on = || {
        steps += 1;
        steps <= ORDER_STEPS && timer.tick()
    };
    let whole = case.walk_while(order, go_on, |runs, trip| {
        starts += 1;
        if trip.node == destination {
            routes += 1;
            legs += runs.len();
            found(runs, trip);
        }
        if routes > ORDER_ROUTES || legs > ORDER_LEGS || starts > ORDER_STARTS {
            Walk::Stop
        } else {
            Walk::Deeper
        }
    });
    for (count, limit, of) in [
        (routes, ORDER_ROUTES, Counted::Routes),
        (legs, ORDER_LEGS, Counted::Legs),
        (starts, ORDER_STARTS, Counted::Starts),
        (steps, ORDER_STEPS, Counted::Steps),
    ] {
        if count > limit {
            return Err(Unlisted::Order(Excess { order, limit, of }));
        }
    }
    if whole {
        Ok(routes)
    } else {
        Err(Unlisted::OutOfTime)
    }
}

/// Whether some order could be past a limit if it caught every departure. If not, none is in any
/// variant of the case that has no more runs or legs.
pub fn may_exceed(case: &Case) -> bool {
    !suspects(case).is_empty()
}

/// The orders that have to be counted to know that none is past a limit.
fn suspects(case: &Case) -> Vec<usize> {
    let orders = case.orders();
    let mut by_release: Vec<usize> = (0..orders.len()).collect();
    by_release.sort_by(|&a, &b| orders[a].release_h.total_cmp(&orders[b].release_h));

    let mut options =
        (0..case.services().len()).filter_map(|service| case.service_options(service));
    let has_rush_hours = options.any(|options| !options.travel_by_hour.is_empty());
    let mut risky_origins = HashMap::new();
    let mut smallest_on_lane = HashMap::new();
    let mut suspects = Vec::new();
    for index in by_release {
        let order = &orders[index];
        let risky = risky_origins
            .entry(order.destination)
            .or_insert_with(|| origins_at_risk(case, order.destination));
        // An earlier, smaller order on the same lane catches whatever this one does, unless a
        // window, a fuzzy size or a rush hour says otherwise.
        let smallest = smallest_on_lane
            .entry((order.origin, order.destination))
            .or_insert(f64::INFINITY);
        let comparable = !has_rush_hours && case.order_options(index) == OrderOptions::default();
        if risky[order.origin] && (!comparable || order.teu < *smallest) {
            suspects.push(index);
            if comparable {
                *smallest = order.teu;
            }
        }
    }
    suspects
}

/// Upper bounds on what the walk from one node counts.
#[derive(Clone, Copy, Default)]
struct Counts {
    routes: f64,
    starts: f64,
    steps: f64,
}

/// For each node, whether a walk from it could pass a limit. Chains of runs are counted by dynamic
/// programming over the number of legs, with no regard to time or to nodes visited twice.
fn origins_at_risk(case: &Case, destination: usize) -> Vec<bool> {
    let legs_to = case.legs_to(destination);
    let most_legs = case.max_legs().min(legs_to.len());
    let arrived = Counts {
        routes: 1.0,
        starts: 1.0,
        steps: 0.0,
    };
    let mut onward = vec![Counts::default(); legs_to.len()];
    onward[destination] = arrived;
    for legs in 1..=most_legs {
        let mut longer = vec![
            Counts {
                starts: 1.0,
                ..Counts::default()
            };
            legs_to.len()
        ];
        for (index, service) in case.services().iter().enumerate() {
            let (from, next, runs) = (
                &mut longer[service.from],
                onward[service.to],
                case.runs_of(index).len() as f64,
            );
            from.steps += 1.0;
            if runs > 0.0 && legs_to[service.to].is_some_and(|left| left < legs) {
                from.routes += runs * next.routes;
                from.starts += runs * next.starts;
                from.steps += runs * (1.0 + next.steps);
            }
        }
        longer[destination] = arrived;
        onward = longer;
    }
    let at_risk = |counts: &Counts| {
        counts.routes > ORDER_ROUTES.min(ORDER_LEGS / most_legs.max(1)) as f64
            || counts.starts > ORDER_STARTS as f64
            || counts.steps > ORDER_STEPS as f64
    };
    onward.iter().map(at_risk).collect()
}
