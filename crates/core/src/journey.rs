//! One order's routes a leg at a time, for searches that choose their own way through them.

use std::ops::Range;

use crate::shipment::Shipment;
use crate::{Case, Fuzzy, RunId, Trip, leg};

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

impl Journey<'_> {
    /// The order at its origin, at its release time.
    pub fn start(&self) -> Trip {
        Trip::start(self.shipment.order)
    }

    /// The trip one leg on. `None` if that needs a transfer that is not allowed, or if it cannot
    /// keep its times at any level.
    #[inline]
    pub fn ride(&self, trip: &Trip, run: RunId) -> Option<Trip> {
        trip.ride(self.case, &self.shipment, run)
            .filter(|next| next.possible)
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
