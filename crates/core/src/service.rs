//! What a case is made of: services, the runs that they make, and orders.

use crate::Fuzzy;
use crate::leg::{Operation, RunTimes};

/// The time that one loading or one unloading takes.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Handling {
    /// Hours, whatever the order's size.
    pub fixed_h: Fuzzy,
    /// Further hours for each TEU.
    pub per_teu_h: Fuzzy,
}

impl Handling {
    /// The time for an order of a fuzzy size, point by point.
    #[inline]
    pub fn hours_for(&self, teu: Fuzzy) -> Fuzzy {
        Operation::from(*self).hours(teu)
    }
}

impl From<Handling> for Operation<Fuzzy> {
    #[inline]
    fn from(Handling { fixed_h, per_teu_h }: Handling) -> Self {
        Self { fixed_h, per_teu_h }
    }
}

/// A truck group, train or barge between two nodes.
#[derive(Clone, Debug, PartialEq)]
pub struct Service {
    /// The node it leaves; nodes are numbered from 0.
    pub from: usize,
    /// The node it reaches.
    pub to: usize,
    /// Travel time.
    pub travel_h: Fuzzy,
    /// The capacity of each run; `None` is unlimited.
    pub capacity_teu: Option<Fuzzy>,
    /// The first departure; `None` is a flexible service, which leaves when the order is loaded.
    pub departure_h: Option<Fuzzy>,
    /// The time between departures; `None` departs once.
    pub period_h: Option<f64>,
    /// The time to load, and again to unload.
    pub handling: Handling,
    /// Travel cost for one TEU.
    pub fare_per_teu: f64,
    /// The cost of one loading or one unloading of one TEU.
    pub handling_cost_per_teu: f64,
    /// The cost of one TEU waiting one hour for a departure.
    pub storage_cost_per_teu_h: f64,
    /// Emission for one TEU.
    pub emission_kg_per_teu: f64,
}

/// A load of containers that travels unsplit.
#[derive(Clone, Debug, PartialEq)]
pub struct Order {
    /// The node where it starts.
    pub origin: usize,
    /// The node where it ends.
    pub destination: usize,
    /// When it can first be loaded.
    pub release_h: f64,
    /// When it should arrive; infinite if it is never late.
    pub due_h: f64,
    /// Its size.
    pub teu: f64,
    /// The penalty for one TEU arriving one hour early.
    pub early_per_teu_h: f64,
    /// The penalty for one TEU arriving one hour late.
    pub late_per_teu_h: f64,
}

/// A run's position in [`Case::runs`].
pub type RunId = u32;

/// A flexible service, or one departure of a scheduled one.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Run {
    /// Its service's position in [`Case::services`].
    pub service: usize,
    /// Which departure of the service it is, from 0.
    pub number: u32,
    /// The time from the service's departure number 0 to this one.
    pub delay_h: f64,
    /// When it departs; `None` if flexible.
    pub departure_h: Option<Fuzzy>,
    /// Travel time.
    pub travel_h: Fuzzy,
    /// Its capacity; `None` is unlimited.
    pub capacity_teu: Option<Fuzzy>,
    /// Handling at its start.
    pub loading: Handling,
    /// Handling at its end.
    pub unloading: Handling,
}

impl Run {
    #[inline]
    pub(crate) fn times(&self) -> RunTimes<Fuzzy> {
        RunTimes {
            departure_h: self.departure_h,
            travel_h: self.travel_h,
            loading: self.loading.into(),
            unloading: self.unloading.into(),
        }
    }
}

/// A way to leave a node: to board a service, and to stay aboard as far as some node.
#[doc(hidden)]
#[derive(Clone, Copy, Debug)]
pub struct Way {
    pub service: usize,
    pub to: usize,
    /// The least of any of its rides, for [`bounds`](crate::bounds).
    pub(crate) fare_per_teu: f64,
    pub(crate) emission_kg_per_teu: f64,
    /// Likewise the time from the earliest departure to the earliest arrival, before unloading.
    pub(crate) riding_h: f64,
}

impl Way {
    /// As far as the service's own end.
    pub(crate) fn of(index: usize, service: &Service) -> Self {
        Self {
            service: index,
            to: service.to,
            fare_per_teu: service.fare_per_teu,
            emission_kg_per_teu: service.emission_kg_per_teu,
            riding_h: service.travel_h.min(),
        }
    }
}
