//! One order's progress along a route: its time, cost, emission and credibility.

use crate::shipment::Shipment;
use crate::{Case, Fuzzy, Measure, Order, RunId};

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
}

impl Costs {
    /// The sum of all kinds.
    pub fn total(&self) -> f64 {
        self.travel + self.handling + self.storage + self.penalty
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
            possible: true,
        }
    }

    /// The trip one leg on, or `None` if that needs a transfer that is not allowed.
    ///
    /// With h the handling time, a flexible leg takes h + travel + h (eq. 11) and a scheduled one
    /// ends at departure + travel + h (eq. 12). Its slack is departure − (time + h): it is caught
    /// with credibility Cr{slack ≥ 0} (eq. 23) after a wait of E\[max(slack, 0)\] (eqs. 20 and 36).
    /// Amounts for one TEU count for the order's expected size.
    #[inline]
    pub(crate) fn ride(&self, case: &Case, shipment: &Shipment, run: RunId) -> Option<Self> {
        let run = &case.runs()[run as usize];
        let service = &case.services()[run.service];
        let (teu, demand) = (shipment.order.teu, shipment.demand);
        let mut next = Self {
            node: service.to,
            service: Some(run.service as u32),
            wait_h: 0.0,
            ..*self
        };

        let mut ready_h = self.arrive_h;
        if let Some(transfer) = self
            .service
            .and_then(|last| case.transfer(last as usize, run.service))
        {
            if !transfer.allowed {
                return None;
            }
            ready_h = ready_h + transfer.time.hours_for(demand);
            next.costs.handling += teu * transfer.cost_per_teu;
            next.emission_kg += teu * transfer.emission_kg_per_teu;
        }
        next.depart_h = ready_h + run.loading.hours_for(demand);
        if let Some(departure) = run.departure_h {
            let slack = departure - next.depart_h;
            next.require(slack, case.measure());
            next.wait_h = slack.clipped().expected();
            next.depart_h = departure;
        }

        let options = case.service_options(run.service);
        let travel_h = match options {
            Some(options) => {
                run.travel_h * options.travel_factor(next.depart_h.expected(), &case.options.clock)
            }
            None => run.travel_h,
        };
        next.arrive_h = next.depart_h + travel_h + run.unloading.hours_for(demand);
        if next.node == shipment.order.destination {
            if options.is_some_and(|options| options.may_wait) {
                next.wait_h = shipment.wait_h(next.arrive_h, service.storage_cost_per_teu_h);
                next.depart_h = next.depart_h + Fuzzy::crisp(next.wait_h);
                next.arrive_h = next.arrive_h + Fuzzy::crisp(next.wait_h);
            }
            next.deliver(shipment, case.measure());
        }
        next.costs.storage += teu * service.storage_cost_per_teu_h * next.wait_h;
        next.costs.travel += teu * service.fare_per_teu;
        next.costs.handling += teu * 2.0 * service.handling_cost_per_teu;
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
