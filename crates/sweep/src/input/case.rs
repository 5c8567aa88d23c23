//! From the tables and the experiment's numbers to a case.

use freight_core::{Case, Handling, Order, Service};
use report::format::brief;

use super::problems::quoted;
use super::rules::Points;
use super::{FuzzyValue, Network, OrderInput, Parameters, ServiceInput};

/// How far the default horizon reaches past the last due time.
const HORIZON_MARGIN_H: f64 = 24.0;

impl Network {
    /// The time within which periodic services repeat.
    pub fn horizon_h(&self, parameters: &Parameters) -> f64 {
        parameters.horizon_h.unwrap_or_else(|| {
            self.orders.iter().map(|row| row.due_h).fold(0.0, f64::max) + HORIZON_MARGIN_H
        })
    }

    /// The case, or why these parameters make none.
    pub fn case(&self, parameters: &Parameters) -> Result<Case, String> {
        let services = self
            .services
            .iter()
            .map(|row| self.service(row, parameters))
            .collect::<Result<_, _>>()?;
        let orders = self
            .orders
            .iter()
            .map(|row| self.order(row, parameters))
            .collect();
        let horizon_h = self.horizon_h(parameters);
        Case::new(services, orders, horizon_h, parameters.max_legs as usize).map_err(|error| {
            let busiest = &self.services[error.service];
            format!(
                "the timetable has {} runs, over the limit of {}; lower `horizon_h` ({}), or raise `period_h` ({}) of service {}",
                brief(error.runs),
                Case::MOST_RUNS,
                brief(horizon_h),
                brief(busiest.period_h.unwrap_or_default()),
                quoted(&busiest.service_id),
            )
        })
    }

    fn node(&self, name: &String) -> usize {
        self.nodes
            .binary_search(name)
            .expect("nodes are checked as they are read")
    }

    fn service(&self, row: &ServiceInput, parameters: &Parameters) -> Result<Service, String> {
        let mode = &parameters.modes[&row.mode];
        let fuzzy = |points: Points| FuzzyValue::Triangle(points).fuzzy();
        let per_teu =
            |own: Option<f64>, rate: Option<f64>| match (own, rate.unwrap_or(0.0), row.distance_km)
            {
                (Some(own), ..) => Ok(own),
                (None, 0.0, _) => Ok(0.0),
                (None, rate, Some(km)) => Ok(rate * km),
                (None, _, None) => Err(format!(
                    "service {} has no `distance_km` for a rate to apply to",
                    quoted(&row.service_id)
                )),
            };
        Ok(Service {
            from: self.node(&row.from_node),
            to: self.node(&row.to_node),
            travel_h: fuzzy(row.travel_h).scaled_by(mode.travel_factor.fuzzy()),
            capacity_teu: row
                .capacity_teu
                .map(|points| fuzzy(points).scaled_by(mode.capacity_factor.fuzzy())),
            departure_h: row.departure_h.map(fuzzy),
            period_h: row.period_h,
            handling: Handling {
                fixed_h: mode.handling_h.fuzzy(),
                per_teu_h: mode.handling_h_per_teu.fuzzy(),
            },
            fare_per_teu: per_teu(row.cost_per_teu, mode.cost_per_teu_km)?,
            handling_cost_per_teu: mode.handling_cost_per_teu,
            storage_cost_per_teu_h: mode.storage_cost_per_teu_h,
            emission_kg_per_teu: per_teu(row.emission_kg_per_teu, mode.emission_kg_per_teu_km)?,
        })
    }

    fn order(&self, row: &OrderInput, parameters: &Parameters) -> Order {
        Order {
            origin: self.node(&row.origin),
            destination: self.node(&row.destination),
            release_h: row.release_h,
            due_h: row.due_h,
            teu: row.teu * parameters.demand_factor,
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
