//! What a case may have beyond the paper's model, and how it attaches to a [`Case`].

use crate::{Case, Clock, Fuzzy, Handling, Level, Measure, Scenario};

const HOURS_A_DAY: f64 = 24.0;

/// An order's fuzzy size and delivery window. Times that are given must be in the order
/// earliest ≤ due from ≤ due ≤ latest.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct OrderOptions {
    /// Its size, if that is fuzzy. [`Order::teu`](crate::Order::teu) becomes the expected value.
    pub teu: Option<Fuzzy>,
    /// The early rate counts up to this time, in place of the due time.
    pub due_from_h: Option<f64>,
    /// It must not arrive before this, at level λ.
    pub earliest_h: Option<f64>,
    /// It must not arrive after this, at level λ.
    pub latest_h: Option<f64>,
}

/// How the flexible services of one mode behave.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct ModeOptions {
    /// Whether a last leg leaves later rather than arrive early.
    pub may_wait: bool,
    /// [clock hour, factor] by rising hour within [0, 24]. The factor multiplies the travel time,
    /// and is linear between the points and round midnight. Not for a mode that may wait.
    pub travel_by_hour: Vec<[f64; 2]>,
}

impl ModeOptions {
    /// The factor on the travel time of a leg that departs at this time.
    pub(crate) fn travel_factor(&self, depart_h: f64, clock: &Clock) -> f64 {
        let points = &self.travel_by_hour[..];
        let (Some(&first), Some(&last)) = (points.first(), points.last()) else {
            return 1.0;
        };
        let hour = clock.shows(depart_h).rem_euclid(HOURS_A_DAY);
        let next = points.partition_point(|point| point[0] <= hour);
        let before = if next > 0 {
            points[next - 1]
        } else {
            [last[0] - HOURS_A_DAY, last[1]]
        };
        let after = points
            .get(next)
            .copied()
            .unwrap_or([first[0] + HOURS_A_DAY, first[1]]);
        if after[0] == before[0] {
            return before[1];
        }
        before[1] + (after[1] - before[1]) * (hour - before[0]) / (after[0] - before[0])
    }
}

/// What passing from one leg to the next adds, on top of unloading and loading.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Transfer {
    /// Whether a route may make it at all.
    pub allowed: bool,
    /// It counts as handling.
    pub cost_per_teu: f64,
    /// Emission for one TEU.
    pub emission_kg_per_teu: f64,
    /// It comes before the next loading.
    pub time: Handling,
}

impl Default for Transfer {
    /// Allowed, and free.
    fn default() -> Self {
        let none = Fuzzy::crisp(0.0);
        Self {
            allowed: true,
            cost_per_teu: 0.0,
            emission_kg_per_teu: 0.0,
            time: Handling {
                fixed_h: none,
                per_teu_h: none,
            },
        }
    }
}

/// The options of a case. A list is empty while its option is unused.
#[derive(Clone, Debug, Default)]
pub(crate) struct Options {
    pub measure: Measure,
    pub clock: Clock,
    pub orders: Vec<OrderOptions>,
    pub mode_of_service: Vec<usize>,
    pub modes: Vec<ModeOptions>,
    /// By the mode left, and then by the mode taken.
    pub transfers: Vec<Vec<Option<Transfer>>>,
    /// In a scenario's case, what draws the transfer times. They differ from node to node, so they
    /// are drawn when they are needed.
    pub scenario: Option<Scenario>,
}

impl Case {
    /// The case with every constraint held to this measure.
    #[must_use]
    pub fn with_measure(mut self, measure: Measure) -> Self {
        self.options.measure = measure;
        self
    }

    /// The case with these options for its orders.
    ///
    /// # Panics
    /// Unless there is one for each order.
    #[must_use]
    pub fn with_order_options(mut self, options: Vec<OrderOptions>) -> Self {
        assert_eq!(
            options.len(),
            self.orders.len(),
            "give options for each order"
        );
        for (order, options) in self.orders.iter_mut().zip(&options) {
            order.teu = options.teu.map_or(order.teu, Fuzzy::expected);
        }
        self.options.orders = options;
        self
    }

    /// The case with each service in a mode, by its position in `modes`, and no transfers yet.
    ///
    /// # Panics
    /// Unless each service has one of the modes.
    #[must_use]
    pub fn with_modes(mut self, mode_of_service: Vec<usize>, modes: Vec<ModeOptions>) -> Self {
        let is_known = |&mode: &usize| mode < modes.len();
        let sound =
            mode_of_service.len() == self.services().len() && mode_of_service.iter().all(is_known);
        assert!(sound, "give each service one of the modes");
        self.options.transfers.clear();
        self.options.mode_of_service = mode_of_service;
        self.options.modes = modes;
        self
    }

    /// The case with this transfer wherever a leg of one mode is followed by a leg of the other, in
    /// that direction.
    ///
    /// # Panics
    /// Unless [`Self::with_modes`] has given both modes.
    #[must_use]
    pub fn with_transfer(mut self, from_mode: usize, to_mode: usize, transfer: Transfer) -> Self {
        let modes = self.options.modes.len();
        self.options
            .transfers
            .resize_with(modes, || vec![None; modes]);
        self.options.transfers[from_mode][to_mode] = Some(transfer);
        self
    }

    /// The measure to which its constraints are held.
    pub fn measure(&self) -> Measure {
        self.options.measure
    }

    /// The options of one order.
    pub fn order_options(&self, order: usize) -> OrderOptions {
        self.options.orders.get(order).copied().unwrap_or_default()
    }

    /// The options that apply to one service: its mode's if it is flexible.
    #[inline]
    pub fn service_options(&self, service: usize) -> Option<&ModeOptions> {
        let mode = *self.options.mode_of_service.get(service)?;
        self.services()[service]
            .departure_h
            .is_none()
            .then(|| &self.options.modes[mode])
    }

    /// The transfer from one service to the next, if their modes have one.
    #[inline]
    pub fn transfer(&self, from_service: usize, to_service: usize) -> Option<Transfer> {
        let Options {
            transfers,
            mode_of_service,
            scenario,
            ..
        } = &self.options;
        if transfers.is_empty() {
            return None;
        }
        let modes = [mode_of_service[from_service], mode_of_service[to_service]];
        let mut transfer = transfers[modes[0]][modes[1]]?;
        if let Some(scenario) = scenario {
            transfer.time =
                scenario.transfer_time(self.services()[to_service].from, modes, transfer.time);
        }
        Some(transfer)
    }

    /// An order's size, crisp or fuzzy.
    pub fn demand(&self, order: usize) -> Fuzzy {
        self.order_options(order)
            .teu
            .unwrap_or(Fuzzy::crisp(self.orders[order].teu))
    }

    /// The room that an order takes at this level. Orders fit a run if their sizes add up to at
    /// most its [`Self::room`], since the measures are linear in the points.
    pub fn size(&self, order: usize, level: Level) -> f64 {
        self.measure().at_most(self.demand(order), level)
    }
}
