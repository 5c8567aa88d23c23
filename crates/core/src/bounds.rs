//! Lower bounds on what legs add, for searches that must skip most routes and still miss none.
//!
//! Each bound mirrors a part of [`Trip::ride`] and leaves out terms that can only add: transfers,
//! waits and the early penalty. They go by a service's own fuzzy numbers, which enclose whatever a
//! scenario draws for its runs. A bound that is too high makes a search miss a route in silence, so
//! `sweep` tests them against every route of random timetables.

use crate::{Case, Fuzzy, Journey, RunId, Trip, Way};

/// Subtracted from bounds on times. It exceeds the model's tolerance, so rounding cannot prune a
/// feasible route.
const ALLOWANCE_H: f64 = 1e-6;

/// The least that a ride adds, whichever order goes one way by whichever run.
#[doc(hidden)]
#[derive(Clone, Copy, Debug)]
pub struct LeastLeg {
    /// For each TEU of the order's expected size.
    pub cost_per_teu: f64,
    pub emission_kg_per_teu: f64,
    /// To the order's earliest possible time. It can be negative.
    pub hours: f64,
}

/// The least that one order meets by taking a given departure of a service, or any later one.
#[doc(hidden)]
#[derive(Clone, Copy, Debug)]
pub struct LeastFromRun {
    pub storage_cost: f64,
    /// Its earliest possible times.
    pub depart_h: f64,
    pub arrive_h: f64,
}

#[doc(hidden)]
impl Case {
    pub fn least_leg(&self, way: &Way) -> LeastLeg {
        let (index, service) = (way.service, &self.services()[way.service]);
        let by_hour = self
            .service_options(index)
            .map(|options| &options.travel_by_hour);
        let factors = by_hour.into_iter().flatten().map(|&[_, factor]| factor);
        let quickest_h = factors.reduce(f64::min).unwrap_or(1.0) * way.riding_h;
        // A departure can be caught if its latest time is no earlier than the order's earliest, so
        // boarding can move the order's earliest time back by the departure's width.
        let width_h = service.departure_h.map_or(0.0, |at| at.max() - at.min());
        LeastLeg {
            cost_per_teu: way.fare_per_teu
                + 2.0 * service.handling_cost_per_teu
                + self.handling_at_nodes([service.from, way.to]),
            emission_kg_per_teu: way.emission_kg_per_teu,
            hours: quickest_h + 2.0 * service.handling.fixed_h.min() - width_h,
        }
    }

    /// The most that one TEU can be charged for waiting an hour anywhere.
    pub fn dearest_storage(&self) -> f64 {
        let rates = self.services().iter().map(|s| s.storage_cost_per_teu_h);
        rates.fold(0.0, f64::max)
    }

    /// Whether leaving earlier never means arriving later. Rush hours can break this.
    pub fn is_first_in_first_out(&self) -> bool {
        let mut options = (0..self.services().len()).flat_map(|s| self.service_options(s));
        options.all(|options| options.travel_by_hour.is_empty())
    }
}

#[doc(hidden)]
impl Journey<'_> {
    /// The least penalty if the order cannot possibly be delivered before this time; `None` if it
    /// would then miss the end of its hard window.
    pub fn least_penalty(&self, arrival_h: f64) -> Option<f64> {
        let (order, arrival_h) = (self.shipment.order, arrival_h - ALLOWANCE_H);
        let is_in_time = self.shipment.latest_h.is_none_or(|end| arrival_h <= end);
        is_in_time.then(|| order.teu * order.late_per_teu_h * (arrival_h - order.due_h).max(0.0))
    }

    /// Whether the order is safe from the start of its hard window, if it cannot possibly be
    /// delivered before this time.
    pub fn cannot_be_too_early(&self, arrival_h: f64) -> bool {
        let start = self.shipment.earliest_h;
        start.is_none_or(|start| arrival_h >= start)
    }

    /// The hard window, widened by the allowance for rounding. An end that it lacks is infinite.
    pub fn hard_window(&self) -> [f64; 2] {
        let start = self.shipment.earliest_h.unwrap_or(f64::NEG_INFINITY);
        let end = self.shipment.latest_h.unwrap_or(f64::INFINITY);
        [start - ALLOWANCE_H, end + ALLOWANCE_H]
    }

    /// What a run with no timetable adds to the order's time, before any transfer, rush hour or wait.
    pub fn flexible_leg_h(&self, run: RunId) -> Fuzzy {
        let times = self.case.runs()[run as usize].times();
        times
            .leg(Fuzzy::crisp(0.0), None, self.shipment.demand, |_| None)
            .arrive_h
    }

    /// No transfer can take the order longer.
    pub fn longest_transfer_h(&self) -> f64 {
        let transfers = self.case.options.transfers.iter().flatten().flatten();
        let hours = transfers.map(|transfer| transfer.time.hours_for(self.shipment.demand).max());
        hours.fold(0.0, f64::max)
    }

    /// For a trip that has reached the run's first node; `None` if the service has no timetable.
    pub fn least_from_run(&self, trip: &Trip, run: RunId, way: &Way) -> Option<LeastFromRun> {
        let (case, demand) = (self.case, self.shipment.demand);
        let run = &case.runs()[run as usize];
        let service = &case.services()[run.service];
        let depart_h = service.departure_h?.min() + run.delay_h;

        let handling_h = service.handling.hours_for(demand);
        let transfer = trip.transfer_to(case, run.service);
        let transfer_h = transfer.map_or(0.0, |transfer| transfer.time.hours_for(demand).max());
        let loaded_h = trip.arrive_h.expected() + transfer_h + handling_h.max();
        let wait_h = (depart_h - loaded_h - ALLOWANCE_H).max(0.0);
        Some(LeastFromRun {
            storage_cost: self.shipment.order.teu * service.storage_cost_per_teu_h * wait_h,
            depart_h,
            arrive_h: depart_h + way.riding_h + handling_h.min(),
        })
    }
}
