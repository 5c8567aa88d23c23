//! How options attach to a [`Case`], and what they make of its services and orders.

use crate::options::Options;
use crate::{
    Case, Charge, Fuzzy, Level, Lot, Measure, ModeOptions, NodeOptions, OrderOptions, RunId,
    Transfer, Vehicle,
};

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

    /// The case with these options for its first so many nodes.
    #[must_use]
    pub fn with_node_options(mut self, options: Vec<NodeOptions>) -> Self {
        self.options.nodes = options;
        self
    }

    /// The case with some services closed. They keep their positions, but have no runs and connect
    /// nothing. The other services' runs get new ids.
    #[must_use]
    pub fn with_closed_services(mut self, is_closed: impl Fn(usize) -> bool) -> Self {
        let mut leaving = std::mem::take(&mut self.leaving);
        for ways in &mut leaving {
            ways.retain(|way| !is_closed(way.service));
        }
        self.set_ways(leaving);
        self.with_runs(|run| !is_closed(run.service))
    }

    /// The case with some scheduled services run by vehicles, on which orders stay aboard at a stop.
    ///
    /// # Panics
    /// Unless there is an entry for each service.
    #[must_use]
    pub fn with_vehicles(mut self, vehicles: Vec<Option<Vehicle>>) -> Self {
        assert_eq!(
            vehicles.len(),
            self.services().len(),
            "give an entry for each service"
        );
        self.options.vehicles = vehicles;
        self.join_runs();
        self
    }

    /// The case with these charges for the runs of its first so many services.
    #[must_use]
    pub fn with_charges(mut self, charges: Vec<Charge>) -> Self {
        self.options.charges = charges;
        self.list_charged_runs();
        self
    }

    pub(crate) fn list_charged_runs(&mut self) {
        let runs = 0..self.runs().len() as RunId;
        self.options.charged_runs = runs
            .filter(|&run| self.charge(run) != Charge::default())
            .collect();
    }

    /// What a run is charged; all 0 if nothing.
    pub fn charge(&self, run: RunId) -> Charge {
        let service = self.runs()[run as usize].service;
        self.options
            .charges
            .get(service)
            .copied()
            .unwrap_or_default()
    }

    /// The runs that have a charge, in order.
    pub fn charged_runs(&self) -> &[RunId] {
        &self.options.charged_runs
    }

    /// The whole order of which an order of the case is a part. One that is not cut is its own lot 0.
    pub fn lot(&self, order: usize) -> Lot {
        self.order_options(order)
            .lot
            .unwrap_or(Lot { order, number: 0 })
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

    /// The options of one node.
    #[inline]
    pub fn node_options(&self, node: usize) -> NodeOptions {
        self.options.nodes.get(node).copied().unwrap_or_default()
    }

    /// What the two ends of a ride add to the cost of handling one TEU.
    #[inline]
    pub(crate) fn handling_at_nodes(&self, ends: [usize; 2]) -> f64 {
        let [from, to] = ends.map(|node| {
            self.options
                .nodes
                .get(node)
                .map_or(0.0, |node| node.handling_cost_per_teu)
        });
        from + to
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

    /// The factor on a service's travel time if it departs at this time; `None` if it has none.
    #[inline]
    pub(crate) fn travel_factor(&self, service: usize, depart_h: f64) -> Option<f64> {
        let options = self.service_options(service)?;
        Some(options.travel_factor(depart_h, &self.options.clock))
    }

    /// The transfer from one service to the next, if their modes have one. At a closed node there
    /// is always one, which is not allowed.
    #[inline]
    pub fn transfer(&self, from_service: usize, to_service: usize) -> Option<Transfer> {
        let Options {
            transfers,
            mode_of_service,
            scenario,
            ..
        } = &self.options;
        if self
            .options
            .nodes
            .get(self.services()[to_service].from)
            .is_some_and(|node| node.closed)
        {
            return Some(Transfer {
                allowed: false,
                ..Transfer::default()
            });
        } else if transfers.is_empty() {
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
