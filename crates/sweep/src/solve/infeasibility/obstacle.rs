//! What stops an order that has no route.
//!
//! The conditions are lifted one at a time: capacity, then its hard window, then the timetable. The
//! first without which the order would have a route is the one to blame.

use freight_core::{Case, Fuzzy, OrderOptions, RunId, TOLERANCE, Walk};

use super::Obstacle;
use super::stranded::Walker;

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

/// An arrival, and by how many hours it misses each end of the hard window at the level.
#[derive(Clone, Copy)]
struct Arrival {
    at: Fuzzy,
    early_by: f64,
    late_by: f64,
}

impl Walker<'_> {
    pub fn obstacle(&mut self, index: usize) -> Obstacle {
        let order = &self.case.orders()[index];
        match self.case.legs_to(order.destination)[order.origin] {
            None => return Obstacle::NoConnection,
            Some(legs) if legs > self.case.max_legs() => return Obstacle::TooManyLegs(legs),
            Some(_) => {}
        }
        let open_ended = without_windows(self.case);
        let found = self
            .too_large(index)
            .or_else(|| self.outside_window(&open_ended, index))
            .or_else(|| self.forbidden_transfer(index))
            .or_else(|| self.missed(&open_ended, index));
        if self.out_of_time() {
            Obstacle::OutOfTime
        } else {
            found.unwrap_or(Obstacle::MissedEverywhere)
        }
    }

    /// If some routes are on time, the narrowest run of the roomiest one.
    fn too_large(&mut self, index: usize) -> Option<Obstacle> {
        let (case, level) = (self.case, self.level);
        let with_room = |&run: &RunId| (run, case.room(run, level));
        let mut roomiest: Option<(RunId, f64)> = None;
        self.walk(case, index, |runs, trip| {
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

    /// If some routes catch their departures, how their arrivals miss the window.
    fn outside_window(&mut self, open_ended: &Case, index: usize) -> Option<Obstacle> {
        let (case, level, measure) = (self.case, self.level, self.case.measure());
        let OrderOptions {
            earliest_h,
            latest_h,
            ..
        } = case.order_options(index);
        let (from, to) = (
            earliest_h.unwrap_or(f64::NEG_INFINITY),
            latest_h.unwrap_or(f64::INFINITY),
        );
        let arrival = |at: Fuzzy| Arrival {
            at,
            early_by: from - measure.at_least(at, level),
            late_by: measure.at_most(at, level) - to,
        };
        let (mut earliest, mut latest, mut nearest) = (None, None, None);
        self.walk(open_ended, index, |runs, trip| {
            if let Some(&last) = runs
                .last()
                .filter(|_| trip.node == case.orders()[index].destination)
            {
                let options = case.service_options(case.runs()[last as usize].service);
                let may_wait = options.is_some_and(|options| options.may_wait);
                let wait = if may_wait {
                    (from - trip.arrive_h.min()).max(0.0)
                } else {
                    0.0
                };
                let waited = arrival(trip.arrive_h + Fuzzy::crisp(wait));
                keep_least(&mut earliest, arrival(trip.arrive_h), |arrival| {
                    arrival.late_by
                });
                keep_least(&mut latest, waited, |arrival| arrival.early_by);
                keep_least(&mut nearest, waited, |arrival| {
                    arrival.early_by.max(arrival.late_by)
                });
            }
            Walk::Deeper
        });
        let (earliest, latest) = (earliest?, latest?);
        Some(if earliest.late_by > TOLERANCE {
            Obstacle::TooLate {
                arrive_h: earliest.at,
            }
        } else if latest.early_by > TOLERANCE {
            Obstacle::TooEarly {
                arrive_h: latest.at,
            }
        } else {
            Obstacle::OutsideWindow {
                arrive_h: nearest?.at,
            }
        })
    }

    fn forbidden_transfer(&mut self, index: usize) -> Option<Obstacle> {
        let order = &self.case.orders()[index];
        let legs_to = self.case.legs_to(order.destination);
        (!self.connects(order.origin, &mut Vec::new(), &legs_to))
            .then_some(Obstacle::ForbiddenTransfer)
    }

    /// Whether the services taken, which end at this node, can be made a route by allowed
    /// transfers, timetables aside.
    fn connects(&mut self, node: usize, taken: &mut Vec<usize>, legs_to: &[Option<usize>]) -> bool {
        let (case, services) = (self.case, self.case.services());
        if legs_to[node] == Some(0) {
            return true;
        }
        for (next, service) in services.iter().enumerate() {
            if !self.timer.tick() {
                return false;
            }
            let is_near =
                legs_to[service.to].is_some_and(|left| taken.len() + 1 + left <= case.max_legs());
            if service.from != node
                || !is_near
                || taken
                    .iter()
                    .any(|&earlier| services[earlier].from == service.to)
            {
                continue;
            }
            let transfer = taken.last().and_then(|&last| case.transfer(last, next));
            if transfer.unwrap_or_default().allowed {
                taken.push(next);
                if self.connects(service.to, taken, legs_to) {
                    return true;
                }
                taken.pop();
            }
        }
        false
    }

    /// The service that stops the order nearest to its destination.
    fn missed(&mut self, case: &Case, index: usize) -> Option<Obstacle> {
        let (level, demand) = (self.level, case.demand(index));
        let legs_to = case.legs_to(case.orders()[index].destination);
        let mut scheduled_from = vec![Vec::new(); legs_to.len()];
        for (index, service) in case.services().iter().enumerate() {
            if service.departure_h.is_some() {
                scheduled_from[service.from].push((index, service));
            }
        }
        let mut nearest: Option<Miss> = None;
        self.walk(case, index, |runs, trip| {
            let arrived_by = runs.last().map(|&run| case.runs()[run as usize].service);
            for &(index, service) in &scheduled_from[trip.node] {
                let transfer = arrived_by
                    .and_then(|last| case.transfer(last, index))
                    .unwrap_or_default();
                let Some(legs_left) = legs_to[service.to].filter(|_| transfer.allowed) else {
                    continue;
                };
                let last_run = case
                    .runs_of(index)
                    .last()
                    .map(|run| &case.runs()[run as usize]);
                let miss = Miss {
                    service: index,
                    departure_h: last_run.and_then(|run| run.departure_h),
                    loaded_h: trip.arrive_h
                        + transfer.time.hours_for(demand)
                        + service.handling.hours_for(demand),
                    legs_left,
                    departs_once: service.period_h.is_none(),
                };
                let slack = miss
                    .departure_h
                    .map(|departure| case.measure().at_least(departure - miss.loaded_h, level));
                let is_caught = slack.is_some_and(|slack| slack >= -TOLERANCE);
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

fn keep_least(least: &mut Option<Arrival>, new: Arrival, by: impl Fn(Arrival) -> f64) {
    if least.is_none_or(|least| by(new) < by(least)) {
        *least = Some(new);
    }
}

/// The case with no hard windows and nothing to wait for.
fn without_windows(case: &Case) -> Case {
    let mut all_options = Vec::new();
    for order in 0..case.orders().len() {
        let mut options = OrderOptions::default();
        options.teu = case.order_options(order).teu;
        options.due_from_h = Some(f64::NEG_INFINITY);
        all_options.push(options);
    }
    case.clone().with_order_options(all_options)
}
