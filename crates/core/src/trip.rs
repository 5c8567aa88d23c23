//! One order's progress along a route: its time, cost, emission and credibility.

use crate::{Case, Fuzzy, Order, RunId, TOLERANCE};

/// A cost by kind (eq. 22).
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Costs {
    /// Fares.
    pub travel: f64,
    /// Loading and unloading.
    pub handling: f64,
    /// Waiting for departures.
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
    /// The least credibility of catching a departure so far.
    pub credibility: f64,
    /// Expected hours after its due time, negative if early; 0 until it is at its destination.
    pub delay_h: f64,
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
        }
    }

    /// The trip one leg on, or `None` if the departure cannot possibly be caught.
    ///
    /// With h the handling time, a flexible leg takes h + travel + h (eq. 11) and a scheduled one
    /// ends at departure + travel + h (eq. 12). Its slack is departure − (time + h): it is caught
    /// with credibility Cr{slack ≥ 0} (eq. 23) after a wait of E\[max(slack, 0)\] (eqs. 20 and 36).
    #[inline]
    pub(crate) fn ride(&self, case: &Case, order: &Order, run: RunId) -> Option<Self> {
        let run = &case.runs()[run as usize];
        let service = &case.services()[run.service];
        let mut next = *self;
        next.depart_h = self.arrive_h + run.loading.hours(order.teu);
        if let Some(departure) = run.departure_h {
            let slack = departure - next.depart_h;
            if slack.max() < -TOLERANCE {
                return None;
            }
            next.credibility = self.credibility.min(slack.credibility_at_least(0.0));
            next.costs.storage +=
                order.teu * service.storage_cost_per_teu_h * slack.clipped().expected();
            next.depart_h = departure;
        }
        next.node = service.to;
        next.arrive_h = next.depart_h + run.travel_h + run.unloading.hours(order.teu);
        next.costs.travel += order.teu * service.fare_per_teu;
        next.costs.handling += order.teu * 2.0 * service.handling_cost_per_teu;
        next.emission_kg += order.teu * service.emission_kg_per_teu;
        if next.node == order.destination {
            let delay = next.arrive_h.expected() - order.due_h;
            next.delay_h = if delay.abs() <= TOLERANCE { 0.0 } else { delay };
            let rate = if delay > 0.0 {
                order.late_per_teu_h
            } else {
                order.early_per_teu_h
            };
            next.costs.penalty = order.teu * rate * next.delay_h.abs();
        }
        Some(next)
    }
}
