//! One order's routes a leg at a time, for searches that choose their own way through them.

use std::ops::Range;

use crate::shipment::Shipment;
use crate::{Case, Fuzzy, Level, Ride, RunId, Trip, leg};

/// An order that can be taken along runs. It is up to the caller that each run leaves the node
/// that the trip has reached, that no node is visited twice, and that `max_legs` is kept.
#[derive(Clone, Copy)]
pub struct Journey<'a> {
    pub(crate) case: &'a Case,
    pub(crate) shipment: Shipment<'a>,
}

impl Case {
    /// The order at this position, ready to set out.
    pub fn journey(&self, order: usize) -> Journey<'_> {
        let shipment = Shipment::new(self, order);
        Journey {
            case: self,
            shipment,
        }
    }
}

/// Where some runs stop being a route.
#[doc(hidden)]
#[derive(Clone, Copy, Debug)]
pub struct NoRoute {
    /// The position of the run; one past the last if all were taken.
    pub leg: usize,
    /// The node that the order has reached by then.
    pub node: usize,
    pub because: NoRouteBecause,
}

#[doc(hidden)]
#[derive(Clone, Copy, Debug)]
pub enum NoRouteBecause {
    /// The run leaves from another node, or there is no such run.
    StartsElsewhere,
    /// The order would be unloaded at a node twice, or one ride would call there twice.
    NodeTwice,
    RunTwice,
    /// The transfer to the run is not allowed.
    Transfer,
    TooManyLegs,
    EndsElsewhere,
}

impl Journey<'_> {
    /// The trip along a whole route, which need not keep its times. `visit` sees each ride's runs, with
    /// the trip before and after it.
    #[doc(hidden)]
    pub fn follow(
        &self,
        route: &[RunId],
        mut visit: impl FnMut(&[RunId], &Trip, &Trip),
    ) -> Result<Trip, NoRoute> {
        use NoRouteBecause::*;
        let (case, mut trip, mut taken) = (self.case, self.start(), 0);
        for (rides_before, runs) in case.rides(route).enumerate() {
            let fault = |at: usize, because| {
                Err(NoRoute {
                    leg: taken + at,
                    node: trip.node,
                    because,
                })
            };
            let ride = Ride {
                first: runs[0],
                last: runs[runs.len() - 1],
            };
            if ride.first as usize >= case.runs().len()
                || case.service_of(ride.first).from != trip.node
            {
                return fault(0, StartsElsewhere);
            }
            let (before, to) = (&route[..taken], case.service_of(ride.last).to);
            let longest = case.rides_from(ride.first).take(runs.len()).count();
            let mut boarded = case
                .rides(&route[..=taken])
                .map(|earlier| case.service_of(earlier[0]).from);
            if longest < runs.len() || boarded.any(|node| node == to) {
                return fault(longest.min(runs.len() - 1), NodeTwice);
            } else if let Some(at) = runs.iter().position(|run| before.contains(run)) {
                return fault(at, RunTwice);
            } else if rides_before == case.max_legs() {
                return fault(0, TooManyLegs);
            }
            let Some(next) = self.force(&trip, ride) else {
                return fault(0, Transfer);
            };
            visit(runs, &trip, &next);
            (trip, taken) = (next, taken + runs.len());
        }
        if trip.node != self.shipment.order.destination {
            return Err(NoRoute {
                leg: route.len(),
                node: trip.node,
                because: EndsElsewhere,
            });
        }
        Ok(trip)
    }

    /// The trip along a whole route, if it keeps its times at this level.
    #[doc(hidden)]
    pub fn follow_at(&self, route: &[RunId], level: Level) -> Option<Trip> {
        let trip = self.follow(route, |_, _, _| {}).ok()?;
        (trip.possible && level.admits(trip.credibility)).then_some(trip)
    }

    /// The order at its origin, at its release time.
    pub fn start(&self) -> Trip {
        Trip::start(self.shipment.order)
    }

    /// The trip one leg on. `None` if that needs a transfer that is not allowed, or if it cannot
    /// keep its times at any level.
    #[inline]
    pub fn ride(&self, trip: &Trip, run: RunId) -> Option<Trip> {
        self.take(trip, run.into())
    }

    /// Likewise for a ride of any number of runs.
    #[doc(hidden)]
    #[inline]
    pub fn take(&self, trip: &Trip, ride: Ride) -> Option<Trip> {
        self.force(trip, ride).filter(|next| next.possible)
    }

    /// As [`Self::take`], but a trip that cannot keep its times goes on as if it had.
    #[doc(hidden)]
    #[inline]
    pub fn force(&self, trip: &Trip, ride: Ride) -> Option<Trip> {
        trip.ride(self.case, &self.shipment, ride)
    }

    /// The time that the trip would have to spare at a run's departure; `None` if the run has no
    /// timetable.
    pub(crate) fn slack(&self, trip: &Trip, run: RunId) -> Option<Fuzzy> {
        let run = &self.case.runs()[run as usize];
        Some(run.departure_h? - self.loaded_h(trip, run.service)?)
    }

    /// Whether the trip catches a run at this level.
    #[doc(hidden)]
    pub fn catches(&self, trip: &Trip, run: RunId, level: Level) -> bool {
        let holds = |slack| self.case.measure().holds(slack, level);
        self.slack(trip, run).is_none_or(holds)
    }

    /// The runs of a service, less those that have certainly left before the trip can be loaded.
    pub fn runs_ahead(&self, trip: &Trip, service: usize) -> Range<RunId> {
        self.case
            .runs_ahead(service, self.shipment.demand, trip.arrive_h)
    }

    /// When the trip would be loaded on a service that leaves its node; `None` if that needs a
    /// transfer that is not allowed.
    #[doc(hidden)]
    pub fn loaded_h(&self, trip: &Trip, service: usize) -> Option<Fuzzy> {
        let transfer = trip.transfer_to(self.case, service).unwrap_or_default();
        let loading = self.case.services()[service].handling.into();
        let (time, demand) = (Some(transfer.time.into()), self.shipment.demand);
        (transfer.allowed).then(|| leg::loaded_h(trip.arrive_h, time, loading, demand))
    }

    /// Whether one trip may board every run that another at its node could. It may not if the other
    /// could catch the vehicle that it has just left.
    #[doc(hidden)]
    #[inline]
    pub fn may_board_as(&self, one: &Trip, other: &Trip) -> bool {
        let has_left = |run| {
            self.slack(other, run)
                .is_some_and(|slack| slack.max() < -2.0 * crate::TOLERANCE)
        };
        one.onward
            .is_none_or(|run| other.onward == Some(run) || has_left(run))
    }

    /// Whether two trips have the same transfers ahead of them, whatever they take next.
    #[inline]
    pub fn transfer_alike(&self, one: &Trip, other: &Trip) -> bool {
        let options = &self.case.options;
        let mode = |trip: &Trip| {
            trip.service
                .map(|last| options.mode_of_service[last as usize])
        };
        options.transfers.is_empty() || mode(one) == mode(other)
    }
}
