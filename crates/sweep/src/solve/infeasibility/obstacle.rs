//! What stops an order that has no route.
//!
//! The conditions are lifted one at a time: capacity, then its hard window, then the timetable. The
//! first without which the order would have a route is the one to blame.

use freight_core::{Case, Fuzzy, OrderOptions, TOLERANCE, Walk, Way, Weights};

use super::Obstacle;
use super::stranded::Walker;
use crate::solve::routes::{Network, Pricer, Prices, Wanted};

/// The starts of routes that are looked at for the arrival nearest to a hard window. A dense timetable
/// has billions.
const MOST_VISITS: usize = 500_000;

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

    /// If some routes are on time, the narrowest resource of the roomiest one.
    fn too_large(&mut self, index: usize) -> Option<Obstacle> {
        let network = Network::new(self.case, self.level);
        let pricer = Pricer::new(&network, Weights::COST.into());
        let mut wanted = Wanted {
            least_room: f64::NEG_INFINITY,
            ..Wanted::best_of(&network, index)
        };
        let mut roomiest = None;
        // Each search asks for more room than the last route had.
        loop {
            let found = pricer.best(wanted, &Prices::default(), &mut self.timer);
            let Some(route) = found.routes.first() else {
                self.has_given_up |= found.least.is_finite();
                return roomiest;
            };
            let loaded = network.loaded_by(index, &route.runs);
            let rooms = loaded.map(|resource| (resource, network.room(resource)));
            let (resource, room) = rooms.min_by(|a, b| a.1.total_cmp(&b.1))?;
            roomiest = Some(Obstacle::TooLarge { resource, room });
            wanted.least_room = room.next_up();
        }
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
        let destination = case.orders()[index].destination;
        let mut earliest: Option<Arrival> = None;
        self.walk_earliest(open_ended, index, |_, trip| {
            if trip.node == destination {
                keep_least(&mut earliest, arrival(trip.arrive_h), |arrival| {
                    arrival.late_by
                });
            }
            match earliest {
                Some(earliest) if trip.arrive_h.min() > earliest.at.max() => Walk::Skip,
                _ => Walk::Deeper,
            }
        });
        let earliest = earliest?;
        if earliest.late_by > TOLERANCE {
            let arrive_h = earliest.at;
            return Some(Obstacle::TooLate { arrive_h });
        }

        let (mut latest, mut nearest) = (None, None);
        let mut visits = 0;
        self.walk(open_ended, index, |runs, trip| {
            if let Some(&last) = runs.last().filter(|_| trip.node == destination) {
                let options = case.service_options(case.runs()[last as usize].service);
                let may_wait = options.is_some_and(|options| options.may_wait);
                let wait = if may_wait {
                    (from - trip.arrive_h.min()).max(0.0)
                } else {
                    0.0
                };
                let waited = arrival(trip.arrive_h + Fuzzy::crisp(wait));
                keep_least(&mut latest, waited, |arrival| arrival.early_by);
                keep_least(&mut nearest, waited, |arrival| {
                    arrival.early_by.max(arrival.late_by)
                });
            }
            visits += 1;
            if visits < MOST_VISITS {
                Walk::Deeper
            } else {
                Walk::Stop
            }
        });
        if visits >= MOST_VISITS {
            let arrive_h = self
                .near_window(index, earliest.early_by)
                .unwrap_or(earliest.at);
            return Some(Obstacle::NearWindow { arrive_h });
        }
        let latest = latest?;
        Some(if latest.early_by > TOLERANCE {
            Obstacle::TooEarly {
                arrive_h: latest.at,
            }
        } else {
            Obstacle::OutsideWindow {
                arrive_h: nearest?.at,
            }
        })
    }

    /// An arrival that the hard window would admit if it were wider. The window is widened at both ends
    /// by one hour, then two, then four, up to `most_h`.
    fn near_window(&mut self, index: usize, most_h: f64) -> Option<Fuzzy> {
        let doublings = std::iter::successors(Some(1.0), |hours| Some(2.0 * hours));
        for extra_h in doublings.take_while(|&hours| hours < most_h) {
            let mut options: Vec<_> = (0..self.case.orders().len())
                .map(|order| self.case.order_options(order))
                .collect();
            let own = &mut options[index];
            own.earliest_h = own.earliest_h.map(|start| start - extra_h);
            own.latest_h = own.latest_h.map(|end| end + extra_h);
            let widened = self.case.clone().with_order_options(options);
            let network = Network::new(&widened, self.level);
            let wanted = Wanted {
                least_room: f64::NEG_INFINITY,
                ..Wanted::best_of(&network, index)
            };
            let found = Pricer::new(&network, Weights::COST.into()).best(
                wanted,
                &Prices::default(),
                &mut self.timer,
            );
            if let Some(route) = found.routes.first() {
                return Some(
                    widened
                        .journey(index)
                        .follow(&route.runs, |_, _, _| {})
                        .ok()?
                        .arrive_h,
                );
            }
        }
        None
    }

    fn forbidden_transfer(&mut self, index: usize) -> Option<Obstacle> {
        let order = &self.case.orders()[index];
        let legs_to = self.case.legs_to(order.destination);
        let connects = may_connect(self.case, order.origin, order.destination)
            && self.connects(order.origin, &mut Vec::new(), &legs_to);
        (!connects).then_some(Obstacle::ForbiddenTransfer)
    }

    /// Whether the services taken, which end at this node, can be made a route by allowed
    /// transfers, timetables aside.
    fn connects(&mut self, node: usize, taken: &mut Vec<usize>, legs_to: &[Option<usize>]) -> bool {
        let (case, services) = (self.case, self.case.services());
        if legs_to[node] == Some(0) {
            return true;
        }
        for way in &case.leaving()[node] {
            let next = way.service;
            if !self.timer.tick() {
                return false;
            }
            let is_near =
                legs_to[way.to].is_some_and(|left| taken.len() + 1 + left <= case.max_legs());
            if !is_near
                || taken
                    .iter()
                    .any(|&earlier| services[earlier].from == way.to)
            {
                continue;
            }
            let transfer = taken.last().and_then(|&last| case.transfer(last, next));
            if transfer.unwrap_or_default().allowed {
                taken.push(next);
                if self.connects(way.to, taken, legs_to) {
                    return true;
                }
                taken.pop();
            }
        }
        false
    }

    /// The service that stops the order nearest to its destination.
    fn missed(&mut self, case: &Case, index: usize) -> Option<Obstacle> {
        let (level, journey) = (self.level, case.journey(index));
        let legs_to = case.legs_to(case.orders()[index].destination);
        let mut nearest: Option<Miss> = None;
        self.walk_earliest(case, index, |runs, trip| {
            for way in &case.leaving()[trip.node] {
                let (index, service) = (way.service, &case.services()[way.service]);
                let (Some(_), Some(legs_left), Some(loaded_h)) = (
                    service.departure_h,
                    legs_to[way.to],
                    journey.loaded_h(trip, index),
                ) else {
                    continue;
                };
                let last_run = case
                    .runs_of(index)
                    .last()
                    .map(|run| &case.runs()[run as usize]);
                let miss = Miss {
                    service: index,
                    departure_h: last_run.and_then(|run| run.departure_h),
                    loaded_h,
                    legs_left,
                    departs_once: service.period_h.is_none(),
                };
                let slack = miss
                    .departure_h
                    .map(|departure| case.measure().at_least(departure - miss.loaded_h, level));
                let is_caught = slack.is_some_and(|slack| slack >= -TOLERANCE);
                let leads_there = case.rides(runs).count() + 1 + legs_left <= case.max_legs();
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

/// Whether allowed transfers lead from one node to the other within `max_legs`, if nodes may be
/// visited twice. A breadth-first search tells this quickly however dense the network is.
fn may_connect(case: &Case, origin: usize, destination: usize) -> bool {
    let services = case.services();
    let all = case.leaving().iter().flatten();
    let (mut reached, mut unreached): (Vec<&Way>, Vec<&Way>) =
        all.partition(|way| services[way.service].from == origin);
    for _ in 0..case.max_legs() {
        if reached.iter().any(|way| way.to == destination) {
            return true;
        }
        let follows = |next: &&Way| {
            let mut before = reached
                .iter()
                .filter(|last| last.to == services[next.service].from);
            before.any(|last| {
                case.transfer(last.service, next.service)
                    .unwrap_or_default()
                    .allowed
            })
        };
        (reached, unreached) = unreached.into_iter().partition(follows);
    }
    false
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
