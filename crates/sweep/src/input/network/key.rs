//! The hash of the tables' values, under which solves are saved.

use serde_json::{Value, json};

use super::Network;
use super::orders::OrderInput;
use super::services::ServiceInput;
use crate::input::Parameters;
use crate::input::calendar::TimeZero;
use crate::input::value::rules::{Points, shortest};

impl Network {
    /// A hash of all that defines the case at these parameters.
    pub fn key(&self, parameters: &Parameters) -> String {
        let mut parts = vec![json!(self.hash), json!(parameters)];
        parts.extend(
            self.clock_in_use(parameters)
                .changes()
                .iter()
                .map(|change| json!(change)),
        );
        report::format::sha256(Value::from(parts).to_string())
    }
}

/// Saved solves are keyed by this, so it must not change from release to release: a row that uses
/// no option is written as release 0.1.0 wrote it.
pub fn of(services: &[ServiceInput], orders: &[OrderInput], time_zero: Option<TimeZero>) -> String {
    let points = |points: Option<Points>| match points {
        Some([a, b, c, d]) if b == c => json!([a, b, d]),
        other => json!(other),
    };
    let mut rows: Vec<Value> = Vec::new();
    for s in services {
        rows.push(json!([
            s.service_id,
            s.mode,
            s.from_node,
            s.to_node,
            s.distance_km,
            points(s.travel_h),
            points(s.capacity_teu),
            points(s.departure_h),
            s.period_h,
            s.cost_per_teu,
            s.emission_kg_per_teu
        ]));
        if let Some(days) = s.days {
            rows.push(json!([days.listed.to_string(), days.first]));
        }
    }
    for o in orders {
        rows.push(json!([
            o.order_id,
            o.origin,
            o.destination,
            o.release_h,
            o.due_h,
            o.teu[1],
            o.early_per_teu_h,
            o.late_per_teu_h
        ]));
        if o.uses_options() {
            rows.push(json!([
                shortest(o.teu),
                o.earliest_h,
                o.due_from_h,
                o.latest_h
            ]));
        }
    }
    // Rush hours go by the clock.
    let clock_h = time_zero.map(TimeZero::clock_h);
    rows.extend(clock_h.filter(|&hours| hours > 0.0).map(Value::from));
    report::format::sha256(rows.iter().map(Value::to_string).collect::<String>())
}
