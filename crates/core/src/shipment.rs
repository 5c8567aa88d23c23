//! An order together with its options, and the rules of its delivery window.

use crate::{Case, Fuzzy, Order, TOLERANCE};

#[derive(Clone, Copy)]
pub(crate) struct Shipment<'a> {
    pub order: &'a Order,
    pub demand: Fuzzy,
    /// Minus infinity if it is never early.
    due_from_h: f64,
    pub earliest_h: Option<f64>,
    pub latest_h: Option<f64>,
}

impl<'a> Shipment<'a> {
    pub fn new(case: &'a Case, index: usize) -> Self {
        let (order, options) = (&case.orders()[index], case.order_options(index));
        let due_h = if order.due_h.is_finite() {
            order.due_h
        } else {
            f64::NEG_INFINITY
        };
        Self {
            order,
            demand: case.demand(index),
            due_from_h: options.due_from_h.unwrap_or(due_h),
            earliest_h: options.earliest_h,
            latest_h: options.latest_h,
        }
    }

    /// How much later a last leg on this service leaves, if it would otherwise arrive at this time;
    /// `None` if the service may not wait.
    ///
    /// It waits until it cannot be before the hard window. If waiting is cheaper than being early,
    /// it waits for the soft window too, as far as that cannot make it miss the hard one.
    pub fn wait_h(&self, case: &Case, service: usize, arrive_h: Fuzzy) -> Option<f64> {
        if !case.service_options(service)?.may_wait {
            return None;
        }
        let needed = self
            .earliest_h
            .map_or(0.0, |earliest| earliest - arrive_h.min());
        let mut wait = needed.max(0.0);
        if self.order.early_per_teu_h > case.services()[service].storage_cost_per_teu_h {
            let safe = self
                .latest_h
                .map_or(f64::INFINITY, |latest| latest - arrive_h.max());
            wait = wait.max((self.due_from_h - arrive_h.expected()).min(safe));
        }
        Some(wait)
    }

    /// Expected hours after the soft window, negative if before it.
    pub fn delay_h(&self, arrive_h: Fuzzy) -> f64 {
        let expected = arrive_h.expected();
        let (late, early) = (expected - self.order.due_h, expected - self.due_from_h);
        if late > TOLERANCE {
            late
        } else if early < -TOLERANCE {
            early
        } else {
            0.0
        }
    }

    /// The slack of the hard window's start, if it has one: arrival − earliest.
    pub fn early_slack(&self, arrive_h: Fuzzy) -> Option<Fuzzy> {
        Some(arrive_h - Fuzzy::crisp(self.earliest_h?))
    }

    /// The slack of its end: latest − arrival.
    pub fn late_slack(&self, arrive_h: Fuzzy) -> Option<Fuzzy> {
        Some(Fuzzy::crisp(self.latest_h?) - arrive_h)
    }
}
