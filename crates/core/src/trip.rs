//! One order's progress along a route: its time, cost, emission and credibility.

use crate::shipment::Shipment;
use crate::{Case, Fuzzy, Measure, Order, Ride, RunId, Transfer};

/// A cost by kind (eq. 22).
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Costs {
    /// Fares.
    pub travel: f64,
    /// Loading, unloading and transfers.
    pub handling: f64,
    /// Waiting for departures, or for a delivery window.
    pub storage: f64,
    /// Arriving early or late.
    pub penalty: f64,
    /// Charges for runs that go or are cancelled. Only a whole plan has any.
    pub fixed: f64,
}

impl Costs {
    /// The sum of all kinds.
    pub fn total(&self) -> f64 {
        self.travel + self.handling + self.storage + self.penalty + self.fixed
    }
}

/// An order after some legs. Costs and emission are for the whole order.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Trip {
    /// The node it has reached.
    pub node: usize,
    /// When its last leg departed.
    pub depart_h: Fuzzy,
    /// When it is unloaded there.
    pub arrive_h: Fuzzy,
    /// Its cost so far, with the penalty once it is at its destination.
    pub costs: Costs,
    /// Its emission so far.
    pub emission_kg: f64,
    /// The least degree, under the case's measure, of catching a departure so far or of keeping a
    /// hard window.
    pub credibility: f64,
    /// Expected hours after its due time, negative if early; 0 until it is at its destination.
    pub delay_h: f64,
    /// The expected wait before its last leg.
    pub(crate) wait_h: f64,
    /// The service of its last leg.
    pub(crate) service: Option<u32>,
    /// The run on which the vehicle that it has left goes on. To take that is to stay aboard, so it
    /// cannot board it.
    pub(crate) onward: Option<RunId>,
    /// Whether it keeps its times at least at λ = 0.
    pub(crate) possible: bool,
}

impl Trip {
    /// The order at its origin, at its release time.
    pub(crate) fn start(order: &Order) -> Self {
        let release = Fuzzy::crisp(order.release_h);
        Self {
            node: order.origin,
            depart_h: release,
            arrive_h: release,
            costs: Costs::default(),
            emission_kg: 0.0,
            credibility: 1.0,
            delay_h: 0.0,
            wait_h: 0.0,
            service: None,
            onward: None,
            possible: true,
        }
    }

    /// The transfer that it would make to a service at its node, if any.
    #[inline]
    pub(crate) fn transfer_to(&self, case: &Case, service: usize) -> Option<Transfer> {
        case.transfer(self.service? as usize, service)
    }

    /// The trip one ride on, or `None` if that needs a transfer that is not allowed.
    ///
    /// The slack of a departure is its time less the time at which the order is loaded. It is caught
    /// with credibility Cr{slack ≥ 0} (eq. 23) after a wait of E\[max(slack, 0)\] (eqs. 20 and 36).
    /// Amounts for one TEU count for the order's expected size.
    #[inline]
    pub(crate) fn ride(&self, case: &Case, shipment: &Shipment, ride: Ride) -> Option<Self> {
        let [run, last] = [ride.first, ride.last].map(|run| &case.runs()[run as usize]);
        let (service, to) = (
            &case.services()[run.service],
            case.services()[last.service].to,
        );
        let transfer = self.transfer_to(case, run.service);
        if transfer.is_some_and(|transfer| !transfer.allowed) || self.onward == Some(ride.first) {
            return None;
        }
        let transfer_time = transfer.map(|transfer| transfer.time.into());
        let factor = |depart_h| case.travel_factor(run.service, depart_h);
        let leg = run
            .times()
            .leg(self.arrive_h, transfer_time, shipment.demand, factor);
        let mut next = Self {
            node: to,
            service: Some(last.service as u32),
            onward: case.onward(ride.last),
            depart_h: leg.depart_h,
            arrive_h: leg.arrive_h,
            wait_h: 0.0,
            ..*self
        };

        let teu = shipment.order.teu;
        if ride.last != ride.first {
            next.arrive_h = last.times().end_of_ride(shipment.demand);
            for [fare, emission_kg] in case
                .runs_of_ride(ride)
                .skip(1)
                .map(|run| case.added_aboard(run))
            {
                next.costs.travel += teu * fare;
                next.emission_kg += teu * emission_kg;
            }
        }
        if let Some(transfer) = transfer {
            next.costs.handling += teu * transfer.cost_per_teu;
            next.emission_kg += teu * transfer.emission_kg_per_teu;
        }
        if run.departure_h.is_some() {
            let slack = leg.depart_h - leg.loaded_h;
            next.require(slack, case.measure());
            next.wait_h = slack.clipped().expected();
        }
        if next.node == shipment.order.destination {
            if let Some(wait_h) = shipment.wait_h(case, run.service, next.arrive_h) {
                next.wait_h = wait_h;
                next.depart_h = next.depart_h + Fuzzy::crisp(next.wait_h);
                next.arrive_h = next.arrive_h + Fuzzy::crisp(next.wait_h);
            }
            next.deliver(shipment, case.measure());
        }
        next.costs.storage += teu * service.storage_cost_per_teu_h * next.wait_h;
        next.costs.travel += teu * service.fare_per_teu;
        next.costs.handling += teu * 2.0 * service.handling_cost_per_teu;
        next.costs.handling += teu * case.handling_at_nodes([service.from, to]);
        next.emission_kg += teu * service.emission_kg_per_teu;
        Some(next)
    }

    /// Holds the arrival against the delivery window.
    #[inline]
    fn deliver(&mut self, shipment: &Shipment, measure: Measure) {
        let order = shipment.order;
        self.delay_h = shipment.delay_h(self.arrive_h);
        let rate = if self.delay_h > 0.0 {
            order.late_per_teu_h
        } else {
            order.early_per_teu_h
        };
        self.costs.penalty = order.teu * rate * self.delay_h.abs();
        if let Some(slack) = shipment.early_slack(self.arrive_h) {
            self.require(slack, measure);
        }
        if let Some(slack) = shipment.late_slack(self.arrive_h) {
            self.require(slack, measure);
        }
    }

    /// Adds the constraint slack ≥ 0.
    #[inline]
    fn require(&mut self, slack: Fuzzy, measure: Measure) {
        self.possible &= measure.allows(slack);
        self.credibility = self.credibility.min(measure.degree_at_least(slack, 0.0));
    }
}
