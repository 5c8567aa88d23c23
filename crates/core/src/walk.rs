//! The depth-first walk over an order's routes.

use std::collections::VecDeque;
use std::ops::Range;

use crate::shipment::Shipment;
use crate::{Case, Fuzzy, RunId, TOLERANCE, Trip};

/// What [`Case::walk_while`] does after a visit.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Walk {
    /// Go on, into the routes that start this way.
    Deeper,
    /// Leave out the routes that start this way.
    Skip,
    /// End the walk.
    Stop,
}

impl Case {
    /// The fewest rides that lead from each node to `destination`, timetables aside; `None`
    /// where none do.
    pub fn legs_to(&self, destination: usize) -> Vec<Option<usize>> {
        let mut legs = vec![None; self.leaving.len()];
        legs[destination] = Some(0);
        let mut queue = VecDeque::from([(destination, 0)]);
        while let Some((node, count)) = queue.pop_front() {
            for &from in &self.entering[node] {
                if legs[from].is_none() {
                    legs[from] = Some(count + 1);
                    queue.push_back((from, count + 1));
                }
            }
        }
        legs
    }

    /// Visits every route of an order, and every start of one, beginning with the empty start.
    ///
    /// A route visits no node twice, has at most `max_legs` rides and could catch its departures and
    /// keep its hard window. It is whole when the trip's node is the order's destination.
    /// Capacities play no part.
    ///
    /// So that the caller can bound the work, `go_on` is asked before each service and each departure
    /// that is tried, also those that lead to no visit. Returns false if it or `visit` stopped the
    /// walk.
    pub fn walk_while(
        &self,
        order: usize,
        go_on: impl FnMut() -> bool,
        visit: impl FnMut(&[RunId], &Trip) -> Walk,
    ) -> bool {
        let shipment = Shipment::new(self, order);
        let order = shipment.order;
        let mut walker = Walker {
            case: self,
            shipment,
            legs_left: self.legs_to(order.destination),
            seen: vec![false; self.leaving.len()],
            taken: Vec::new(),
            go_on,
            visit,
        };
        walker.enter(&Trip::start(order), 0)
    }

    /// The runs of a service, less those that have certainly left before an order that is there at
    /// `arrive_h` can be loaded. A long timetable then costs nothing for its past.
    pub(crate) fn runs_ahead(&self, index: usize, demand: Fuzzy, arrive_h: Fuzzy) -> Range<RunId> {
        let (service, runs) = (&self.services()[index], self.runs_of(index));
        let (Some(first), Some(_)) = (service.departure_h, service.period_h) else {
            return runs;
        };
        // The service's own ends also enclose what a scenario draws for each run.
        let loaded = arrive_h.min() + service.handling.hours_for(demand).min();
        let own = &self.runs()[runs.start as usize..runs.end as usize];
        let gone = own.partition_point(|run| first.max() + run.delay_h < loaded - 2.0 * TOLERANCE);
        runs.start + gone as RunId..runs.end
    }
}

struct Walker<'a, GoOn, Visit> {
    case: &'a Case,
    shipment: Shipment<'a>,
    legs_left: Vec<Option<usize>>,
    seen: Vec<bool>,
    taken: Vec<RunId>,
    go_on: GoOn,
    visit: Visit,
}

impl<GoOn: FnMut() -> bool, Visit: FnMut(&[RunId], &Trip) -> Walk> Walker<'_, GoOn, Visit> {
    fn enter(&mut self, trip: &Trip, rides: usize) -> bool {
        match (self.visit)(&self.taken, trip) {
            Walk::Stop => return false,
            Walk::Deeper if trip.node != self.shipment.order.destination => {}
            _ => return true,
        }
        let case = self.case;
        self.seen[trip.node] = true;
        for way in &case.leaving[trip.node] {
            if !(self.go_on)() {
                return false;
            }
            if self.seen[way.to]
                || self.legs_left[way.to].is_none_or(|left| rides + 1 + left > case.max_legs())
            {
                continue;
            }
            for run in case.runs_ahead(way.service, self.shipment.demand, trip.arrive_h) {
                if !(self.go_on)() {
                    return false;
                }
                let Some(ride) = case.ride_from(run, way) else {
                    continue;
                };
                let next = trip.ride(case, &self.shipment, ride);
                let is_new = |run| !self.taken.contains(&run);
                let Some(next) =
                    next.filter(|next| next.possible && case.runs_of_ride(ride).all(is_new))
                else {
                    continue;
                };
                let before = self.taken.len();
                self.taken.extend(case.runs_of_ride(ride));
                let whole = self.enter(&next, rides + 1);
                self.taken.truncate(before);
                if !whole {
                    return false;
                }
            }
        }
        self.seen[trip.node] = false;
        true
    }
}
