//! The depth-first walk over an order's routes.

use std::collections::VecDeque;

use crate::{Case, RunId, Trip};

/// What [`Case::walk`] does after a visit.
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
    /// The fewest services that lead from each node to `destination`, timetables aside; `None` where none do.
    pub fn legs_to(&self, destination: usize) -> Vec<Option<usize>> {
        let mut legs = vec![None; self.leaving.len()];
        legs[destination] = Some(0);
        let mut queue = VecDeque::from([(destination, 0)]);
        while let Some((node, count)) = queue.pop_front() {
            for &service in &self.entering[node] {
                let from = self.services()[service].from;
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
    /// A route visits no node twice, has at most `max_legs` legs and could catch its departures. It is whole when
    /// the trip's node is the order's destination. Capacities play no part. Returns false if `visit` stopped it.
    pub fn walk(&self, order: usize, mut visit: impl FnMut(&[RunId], &Trip) -> Walk) -> bool {
        let order = &self.orders()[order];
        let mut walker = Walker {
            case: self,
            order,
            legs_left: self.legs_to(order.destination),
            seen: vec![false; self.leaving.len()],
            taken: Vec::new(),
        };
        walker.enter(&Trip::start(order), &mut visit)
    }
}

struct Walker<'a> {
    case: &'a Case,
    order: &'a crate::Order,
    legs_left: Vec<Option<usize>>,
    seen: Vec<bool>,
    taken: Vec<RunId>,
}

impl Walker<'_> {
    fn enter(&mut self, trip: &Trip, visit: &mut impl FnMut(&[RunId], &Trip) -> Walk) -> bool {
        match visit(&self.taken, trip) {
            Walk::Stop => return false,
            Walk::Deeper if trip.node != self.order.destination => {}
            _ => return true,
        }
        let case = self.case;
        self.seen[trip.node] = true;
        for &service in &case.leaving[trip.node] {
            let to = case.services()[service].to;
            if self.seen[to] || self.legs_left[to].is_none_or(|left| self.taken.len() + 1 + left > case.max_legs()) {
                continue;
            }
            for run in case.runs_of(service) {
                let Some(next) = trip.ride(case, self.order, run) else { continue };
                self.taken.push(run);
                let go_on = self.enter(&next, visit);
                self.taken.pop();
                if !go_on {
                    return false;
                }
            }
        }
        self.seen[trip.node] = false;
        true
    }
}
