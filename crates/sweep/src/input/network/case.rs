//! From the tables and the experiment's numbers to a case.

use std::collections::HashMap;

use freight_core::{
    Calendar, Case, Charge, Clock, Fuzzy, Handling, ModeOptions, NodeOptions, Order, OrderOptions,
    Service, Transfer,
};
use report::format::brief;

use super::lots::Part;
use crate::input::calendar::{HOURS_A_DAY, HOURS_A_WEEK, TimeZero};
use crate::input::experiment::parameters::{HourFactor, Mode};
use crate::input::problems::quoted;
use crate::input::value::fuzzy_value::fuzzy;
use crate::input::{Network, Parameters, ServiceInput, limits};

/// How far the default horizon reaches past the last due time.
const HORIZON_MARGIN_H: f64 = 24.0;

impl Network {
    /// The time within which periodic services repeat.
    pub fn horizon_h(&self, parameters: &Parameters) -> f64 {
        let default = || self.last_due_h().unwrap_or(0.0) + HORIZON_MARGIN_H;
        parameters.horizon_h.unwrap_or_else(default)
    }

    /// The last `due_h` or `latest_h` of any order.
    fn last_due_h(&self) -> Option<f64> {
        let times = self.orders.iter();
        let times = times.filter_map(|row| row.latest_h.or(row.due_h));
        times.reduce(f64::max)
    }

    /// The case, or why these parameters make none.
    pub fn case(&self, parameters: &Parameters) -> Result<Case, String> {
        if parameters.horizon_h.is_none()
            && self.last_due_h().is_none()
            && let Some(periodic) = self
                .services
                .iter()
                .find(|row| row.period_h.is_some() && !row.is_closed(parameters))
        {
            return Err(format!(
                "this key is needed, since service {} repeats and no order has a `due_h` or `latest_h`",
                quoted(&periodic.service_id)
            ));
        }
        let case = self.case_without_options(parameters)?;
        let case = self.with_closures(case.with_measure(parameters.measure.into()), parameters);
        let case = self.with_charges(self.with_vehicles(case, parameters)?);
        let case = with_order_options(self.with_nodes(case), &self.parts(parameters)?);
        Ok(self.with_modes(case, parameters))
    }

    pub(super) fn case_without_options(&self, parameters: &Parameters) -> Result<Case, String> {
        let storage = self
            .terminals
            .iter()
            .filter_map(|node| Some((node.name.as_str(), node.storage_cost_per_teu_h?)));
        let storage = storage.collect();
        let services = self
            .services
            .iter()
            .map(|row| self.service(row, parameters, &storage))
            .collect::<Result<_, _>>()?;
        let orders = self
            .parts(parameters)?
            .iter()
            .map(|part| self.order(part, parameters))
            .collect();
        let horizon_h = self.horizon_h(parameters);
        let (max_legs, calendar) = (parameters.max_legs as usize, self.calendar(parameters));
        Case::on_calendar(services, orders, horizon_h, max_legs, calendar).map_err(|error| {
            let busiest = &self.services[error.service];
            let advice = match (busiest.days, busiest.period_h) {
                (None, Some(period_h)) => format!(
                    ", or raise `period_h` ({}) of service {}",
                    brief(period_h),
                    quoted(&busiest.service_id)
                ),
                _ => String::from(", or leave out services"),
            };
            format!(
                "the timetable has {} runs, over the limit of {}; lower `horizon_h` ({}){advice}",
                brief(error.runs),
                Case::MOST_RUNS,
                brief(horizon_h),
            )
        })
    }

    fn calendar(&self, parameters: &Parameters) -> Calendar {
        let pattern =
            |row: &ServiceInput| row.days.map_or(Vec::new(), |days| days.pattern().into());
        let mut calendar = Calendar::default();
        calendar.patterns = self.services.iter().map(pattern).collect();
        calendar.clock = self.clock_in_use(parameters);
        calendar
    }

    /// The clock with only the changes that can bear on a plan, so that later ones leave the keys of
    /// saved solves alone. A truck may meet a rush hour some time after the horizon.
    pub fn clock_in_use(&self, parameters: &Parameters) -> Clock {
        let mut until_h = f64::NEG_INFINITY;
        if self.services.iter().any(|row| row.period_h.is_some()) {
            until_h = self.horizon_h(parameters);
        }
        if parameters
            .modes
            .values()
            .any(|mode| !mode.travel_by_hour.is_empty())
        {
            let releases = self.orders.iter().map(|row| row.release_h);
            until_h = releases.fold(self.horizon_h(parameters), f64::max) + 4.0 * HOURS_A_WEEK;
        }
        let changes = self
            .clock
            .changes()
            .iter()
            .filter(|[at_h, _]| *at_h <= until_h);
        Clock::new(changes.copied().collect())
    }

    fn with_closures(&self, mut case: Case, parameters: &Parameters) -> Case {
        let closed: Vec<bool> = self
            .services
            .iter()
            .map(|row| row.is_closed(parameters))
            .collect();
        if closed.contains(&true) {
            case = case.with_closed_services(|service| closed[service]);
        }
        case
    }

    fn with_charges(&self, case: Case) -> Case {
        let charges: Vec<Charge> = self.services.iter().map(ServiceInput::charge).collect();
        if charges.iter().all(|charge| *charge == Charge::default()) {
            return case;
        }
        case.with_charges(charges)
    }

    fn with_nodes(&self, case: Case) -> Case {
        let mut nodes = vec![NodeOptions::default(); self.nodes.len()];
        for row in &self.terminals {
            let node = &mut nodes[self.node(&row.name)];
            node.closed = row.closed;
            node.capacity_teu = row.capacity_teu.map(fuzzy);
            node.handling_cost_per_teu = row.handling_cost_per_teu.unwrap_or(0.0);
        }
        if nodes.iter().all(|node| *node == NodeOptions::default()) {
            return case;
        }
        case.with_node_options(nodes)
    }

    /// Waits, rush hours and transfers. Modes are numbered in the order of their names.
    fn with_modes(&self, case: Case, parameters: &Parameters) -> Case {
        let modes = &parameters.modes;
        if parameters.transfers.is_empty() && !modes.values().any(Mode::has_timing_rule) {
            return case;
        }
        let names: Vec<&String> = modes.keys().collect();
        let number = |name: &String| {
            let found = names.binary_search(&name);
            found.expect("modes are checked as they are read")
        };
        let mode_of_service = self.services.iter().map(|row| number(&row.mode));
        let clock_h = self.time_zero.map_or(0.0, TimeZero::clock_h);
        let options = modes.values().map(|mode| mode_options(mode, clock_h));
        let options = options.collect();
        let mut case = case.with_modes(mode_of_service.collect(), options);
        for (from, entries) in &parameters.transfers {
            for (to, given) in entries {
                let mut transfer = Transfer::default();
                transfer.allowed = given.allowed;
                transfer.cost_per_teu = given.cost_per_teu;
                transfer.emission_kg_per_teu = given.emission_kg_per_teu;
                transfer.time.fixed_h = given.time_h.fuzzy();
                transfer.time.per_teu_h = given.time_h_per_teu.fuzzy();
                case = case.with_transfer(number(from), number(to), transfer);
                if parameters.own_transfer(to, from).is_none() {
                    case = case.with_transfer(number(to), number(from), transfer);
                }
            }
        }
        case
    }

    fn node(&self, name: &String) -> usize {
        self.nodes
            .binary_search(name)
            .expect("nodes are checked as they are read")
    }

    /// `storage` has the rates of the nodes that have their own.
    fn service(
        &self,
        row: &ServiceInput,
        parameters: &Parameters,
        storage: &HashMap<&str, f64>,
    ) -> Result<Service, String> {
        let mode = &parameters.modes[&row.mode];
        let fare_rate = mode.fare_rate(row.distance_km.unwrap_or(f64::INFINITY));
        Ok(Service {
            from: self.node(&row.from_node),
            to: self.node(&row.to_node),
            travel_h: travel_h(row, mode)?.scaled_by(mode.travel_factor.fuzzy()),
            capacity_teu: row
                .capacity_teu
                .map(|points| fuzzy(points).scaled_by(mode.capacity_factor.fuzzy())),
            departure_h: row.departure_h.map(fuzzy),
            period_h: row.period_h,
            handling: Handling {
                fixed_h: mode.handling_h.fuzzy(),
                per_teu_h: mode.handling_h_per_teu.fuzzy(),
            },
            fare_per_teu: per_teu(row, row.cost_per_teu, fare_rate)?,
            handling_cost_per_teu: mode.handling_cost_per_teu,
            // An order waits for a service at the node that it leaves.
            storage_cost_per_teu_h: storage
                .get(row.from_node.as_str())
                .copied()
                .unwrap_or(mode.storage_cost_per_teu_h),
            // A leg is loaded once and unloaded once.
            emission_kg_per_teu: moving_emission(row, mode)?
                + 2.0 * mode.handling_emission_kg_per_teu,
        })
    }

    fn order(&self, Part { row, teu, .. }: &Part, parameters: &Parameters) -> Order {
        Order {
            origin: self.node(&row.origin),
            destination: self.node(&row.destination),
            release_h: row.release_h,
            due_h: row.due_h.unwrap_or(f64::INFINITY),
            teu: teu.likely(),
            early_per_teu_h: row
                .early_per_teu_h
                .or(parameters.penalty.early_per_teu_h)
                .unwrap_or(0.0),
            late_per_teu_h: row
                .late_per_teu_h
                .or(parameters.penalty.late_per_teu_h)
                .unwrap_or(0.0),
        }
    }
}

/// Windows, fuzzy sizes and lots. A case that has none stays the paper's, which is quicker to solve.
fn with_order_options(case: Case, parts: &[Part]) -> Case {
    let has_lots = parts.iter().any(|part| part.lot.number > 0);
    let mut all = Vec::new();
    for &Part { row, lot, teu } in parts {
        let mut options = OrderOptions::default();
        options.teu = (teu.min() < teu.max()).then_some(teu);
        options.earliest_h = row.earliest_h;
        options.due_from_h = row.due_from_h;
        options.latest_h = row.latest_h;
        options.lot = has_lots.then_some(lot);
        all.push(options);
    }
    if all.iter().all(|one| *one == OrderOptions::default()) {
        return case;
    }
    case.with_order_options(all)
}

/// A service's own amount for one TEU, or else a rate by the km times its distance.
fn per_teu(row: &ServiceInput, own: Option<f64>, rate: Option<f64>) -> Result<f64, String> {
    match (own, rate.unwrap_or(0.0), row.distance_km) {
        (Some(own), ..) => Ok(own),
        (None, 0.0, _) => Ok(0.0),
        (None, rate, Some(km)) => Ok(rate * km),
        (None, _, None) => Err(format!(
            "service {} has no `distance_km` for a rate to apply to",
            quoted(&row.service_id)
        )),
    }
}

/// The emission for one TEU, without loading and unloading.
pub(super) fn moving_emission(row: &ServiceInput, mode: &Mode) -> Result<f64, String> {
    per_teu(row, row.emission_kg_per_teu, mode.emission_kg_per_teu_km)
}

/// The service's own time, or else its distance at its mode's speed. The highest speed gives the
/// shortest time.
pub(super) fn travel_h(row: &ServiceInput, mode: &Mode) -> Result<Fuzzy, String> {
    if let Some(own) = row.travel_h {
        return Ok(fuzzy(own));
    }
    let from_speed = row.distance_km.zip(mode.speed_kmh).and_then(|(km, speed)| {
        let [a, b, c, d] = speed.points();
        Fuzzy::trapezoid(km / d, km / c, km / b, km / a)
    });
    from_speed
        .filter(|hours| hours.max() <= limits::NUMBER)
        .ok_or_else(|| {
            format!(
                "service {} would take over {:e} hours at `modes.{}.speed_kmh`",
                quoted(&row.service_id),
                limits::NUMBER,
                row.mode
            )
        })
}

/// The model's day starts at time 0, when the clock shows `clock_h`.
fn mode_options(mode: &Mode, clock_h: f64) -> ModeOptions {
    let mut options = ModeOptions::default();
    options.may_wait = mode.may_wait;
    for &HourFactor([hour, factor]) in &mode.travel_by_hour {
        let since_time_zero = (hour - clock_h).rem_euclid(HOURS_A_DAY);
        options.travel_by_hour.push([since_time_zero, factor]);
    }
    options
        .travel_by_hour
        .sort_by(|one, other| one[0].total_cmp(&other[0]));
    options
}
