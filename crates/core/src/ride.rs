//! Rides: what an order does between one loading and the next unloading.
//!
//! Usually that is one run. But a vehicle may call at several nodes, and an order that takes two of
//! its runs in turn stays aboard at the stop between them. A route is still a list of runs, and its
//! rides follow from that. Searches extend a route by one ride at a time.

use crate::{Case, RunId, Service, TOLERANCE, Way};

/// The runs of one vehicle from `first` to `last`, each joined to the next.
#[doc(hidden)]
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Ride {
    pub first: RunId,
    pub last: RunId,
}

impl From<RunId> for Ride {
    fn from(run: RunId) -> Self {
        Self {
            first: run,
            last: run,
        }
    }
}

/// An arrival or a departure of a vehicle.
struct Call {
    vehicle_and_node: (usize, usize),
    at_h: f64,
    is_departure: bool,
    run: RunId,
}

#[doc(hidden)]
impl Case {
    /// The run on which this one's vehicle goes on.
    #[inline]
    pub fn onward(&self, run: RunId) -> Option<RunId> {
        self.options.onward.get(run as usize).copied().flatten()
    }

    /// A route's runs, ride by ride.
    pub fn rides<'a>(&'a self, route: &'a [RunId]) -> impl Iterator<Item = &'a [RunId]> {
        route.chunk_by(|&run, &next| self.onward(run) == Some(next))
    }

    #[inline]
    pub fn runs_of_ride(&self, ride: Ride) -> impl Iterator<Item = RunId> + Clone {
        std::iter::successors(Some(ride.first), move |&run| {
            (run != ride.last).then(|| self.onward(run))?
        })
    }

    /// The ride that goes this way from one of its service's runs, if that run's vehicle does.
    #[inline]
    pub fn ride_from(&self, first: RunId, way: &Way) -> Option<Ride> {
        if self.options.onward.is_empty() {
            return Some(first.into());
        }
        self.rides_from(first)
            .find(|ride| self.service_of(ride.last).to == way.to)
    }

    /// The rides that start with a run, shortest first. They end before a node would come twice.
    pub(crate) fn rides_from(&self, first: RunId) -> impl Iterator<Item = Ride> {
        std::iter::successors(Some(first.into()), move |&ride: &Ride| {
            let last = self.onward(ride.last)?;
            let is_new = |run| self.service_of(run).from != self.service_of(last).to;
            self.runs_of_ride(ride)
                .all(is_new)
                .then_some(Ride { first, last })
        })
    }

    #[inline]
    pub fn service_of(&self, run: RunId) -> &Service {
        &self.services()[self.runs()[run as usize].service]
    }

    /// The fare and the emission that one TEU adds by staying aboard for a run.
    pub(crate) fn added_aboard(&self, run: RunId) -> [f64; 2] {
        let service = self.runs()[run as usize].service;
        let vehicle = self.options.vehicles[service].expect("only a vehicle's runs are joined");
        [
            self.services()[service].fare_per_teu,
            vehicle.moving_emission_kg_per_teu,
        ]
    }
}

impl Case {
    /// Joins each arrival of a vehicle to its departure from that node, if that is the next thing
    /// that it does there, and lists the ways that this opens.
    pub(crate) fn join_runs(&mut self) {
        if self.options.vehicles.is_empty() {
            return;
        }
        let mut calls = Vec::new();
        for (id, run) in (0..).zip(self.runs()) {
            if let (Some(vehicle), Some(departure_h)) =
                (self.options.vehicles[run.service], run.departure_h)
            {
                let Service { from, to, .. } = self.services()[run.service];
                // A vehicle may leave at the very time at which it arrives.
                let arrival_h = departure_h.likely() + vehicle.timetabled_h - TOLERANCE;
                for (node, at_h, is_departure) in
                    [(to, arrival_h, false), (from, departure_h.likely(), true)]
                {
                    calls.push(Call {
                        vehicle_and_node: (vehicle.number, node),
                        at_h,
                        is_departure,
                        run: id,
                    });
                }
            }
        }
        calls.sort_by(|a, b| {
            a.vehicle_and_node
                .cmp(&b.vehicle_and_node)
                .then(a.at_h.total_cmp(&b.at_h))
        });
        self.options.onward = vec![None; self.runs().len()];
        for [call, next] in calls.array_windows() {
            if call.vehicle_and_node == next.vehicle_and_node
                && !call.is_departure
                && next.is_departure
            {
                self.options.onward[call.run as usize] = Some(next.run);
            }
        }
        let ways = self
            .leaving
            .iter()
            .map(|ways| self.with_ways_through(ways))
            .collect();
        self.set_ways(ways);
    }

    /// The ways of single runs among these, and then those that go through a stop.
    fn with_ways_through(&self, ways: &[Way]) -> Vec<Way> {
        let mut all = ways.to_vec();
        all.retain(|way| way.to == self.services()[way.service].to);
        for single in all.clone() {
            let first_own = all.len();
            for first in self.runs_of(single.service) {
                let mut way = single;
                for Ride { last, .. } in self.rides_from(first).skip(1) {
                    let [fare, emission_kg] = self.added_aboard(last);
                    way.to = self.service_of(last).to;
                    way.fare_per_teu += fare;
                    way.emission_kg_per_teu += emission_kg;
                    way.riding_h = self.earliest_departure_h(last)
                        - self.earliest_departure_h(first)
                        + self.service_of(last).travel_h.min();
                    match all[first_own..].iter_mut().find(|known| known.to == way.to) {
                        Some(known) => {
                            known.fare_per_teu = known.fare_per_teu.min(way.fare_per_teu);
                            known.emission_kg_per_teu =
                                known.emission_kg_per_teu.min(way.emission_kg_per_teu);
                            known.riding_h = known.riding_h.min(way.riding_h);
                        }
                        None => all.push(way),
                    }
                }
            }
        }
        all
    }

    /// By its service's own numbers, which enclose whatever a scenario draws.
    fn earliest_departure_h(&self, run: RunId) -> f64 {
        self.service_of(run)
            .departure_h
            .map_or(0.0, |first| first.min())
            + self.runs()[run as usize].delay_h
    }
}
