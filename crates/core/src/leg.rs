//! The clock of one leg, in fuzzy numbers for planning and in plain ones for a scenario.
//!
//! With h the handling time, a flexible leg takes h + travel + h (eq. 11), and a scheduled one ends
//! at departure + travel + h (eq. 12). [`Trip`](crate::Trip) adds the costs to these times, and
//! [`bounds`](crate::bounds) says how small both can be. A change here needs one there too.

use std::ops::{Add, Mul};

use crate::Fuzzy;

/// A number in which a leg can be worked out.
pub(crate) trait Number: Copy + Add<Output = Self> + Mul<f64, Output = Self> {
    /// The product of two that are not negative.
    fn times(self, other: Self) -> Self;

    fn expected(self) -> f64;
}

impl Number for f64 {
    fn times(self, other: Self) -> Self {
        self * other
    }

    fn expected(self) -> f64 {
        self
    }
}

impl Number for Fuzzy {
    #[inline]
    fn times(self, other: Self) -> Self {
        self.scaled_by(other)
    }

    #[inline]
    fn expected(self) -> f64 {
        Fuzzy::expected(self)
    }
}

/// The time of a loading, an unloading or a transfer: hours, and further hours for each TEU.
#[derive(Clone, Copy, Default)]
pub(crate) struct Operation<N> {
    pub fixed_h: N,
    pub per_teu_h: N,
}

impl<N: Number> Operation<N> {
    #[inline]
    pub fn hours(self, teu: N) -> N {
        self.fixed_h + self.per_teu_h.times(teu)
    }
}

/// The times of one run.
#[derive(Clone, Copy, Default)]
pub(crate) struct RunTimes<N> {
    /// `None` if it leaves as soon as the order is loaded.
    pub departure_h: Option<N>,
    pub travel_h: N,
    pub loading: Operation<N>,
    pub unloading: Operation<N>,
}

/// The moments of one order's leg.
pub(crate) struct LegTimes<N> {
    /// The order has missed the run if this is after it departs.
    pub loaded_h: N,
    pub depart_h: N,
    /// When it is unloaded at the far end.
    pub arrive_h: N,
}

impl<N: Number> RunTimes<N> {
    /// The leg of an order of this size that reached the run's first node at `there_h`.
    /// `travel_factor` gives the factor on the travel time, if any, for a time of departure.
    #[inline]
    pub fn leg(
        &self,
        there_h: N,
        transfer: Option<Operation<N>>,
        teu: N,
        travel_factor: impl FnOnce(f64) -> Option<f64>,
    ) -> LegTimes<N> {
        let loaded_h = loaded_h(there_h, transfer, self.loading, teu);
        let depart_h = self.departure_h.unwrap_or(loaded_h);
        let factor = travel_factor(depart_h.expected());
        let travel_h = factor.map_or(self.travel_h, |factor| self.travel_h * factor);
        LegTimes {
            loaded_h,
            depart_h,
            arrive_h: depart_h + travel_h + self.unloading.hours(teu),
        }
    }

    /// When an order that has stayed aboard for this run is unloaded at its end. The run keeps to its
    /// own timetable, so an earlier delay is not passed on.
    #[inline]
    pub fn end_of_ride(&self, teu: N) -> N {
        let departure_h = self.departure_h.expect("only scheduled runs are joined");
        departure_h + self.travel_h + self.unloading.hours(teu)
    }
}

/// When an order is ready to leave: any transfer comes first, and then the loading.
#[inline]
pub(crate) fn loaded_h<N: Number>(
    there_h: N,
    transfer: Option<Operation<N>>,
    loading: Operation<N>,
    teu: N,
) -> N {
    let ready_h = transfer.map_or(there_h, |transfer| there_h + transfer.hours(teu));
    ready_h + loading.hours(teu)
}
