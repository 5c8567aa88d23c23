//! The routes and loads of the plans that the page can show, with the services and orders that they name.

use std::collections::HashMap;

use serde_json::{Map, Value, json};

use crate::results::main_plans::{Journey, journeys};
use crate::results::{Results, rows};
use crate::tables::field::likely;
use crate::tables::{LegRow, LoadRow, RouteRow, TerminalLoadRow, Trapezoid};

const MOST_LEGS: usize = 60_000;

/// A list in which each value stands once, so that plans can name it by its position.
#[derive(Default)]
pub(super) struct Numbered {
    pub values: Vec<Value>,
    positions: HashMap<Value, usize>,
}

impl Numbered {
    fn position(&mut self, value: Value) -> usize {
        *self.positions.entry(value).or_insert_with_key(|value| {
            self.values.push(value.clone());
            self.values.len() - 1
        })
    }
}

/// The experiment's own services and orders come first. A variant's plan may add others.
#[derive(Default)]
pub(super) struct Plans {
    pub services: Numbered,
    pub orders: Numbered,
    pub details: Map<String, Value>,
}

fn by_plan<R>(rows: &[R], id: fn(&R) -> &str) -> HashMap<&str, &[R]> {
    let plans = rows.chunk_by(|a, b| id(a) == id(b));
    plans.map(|rows| (id(&rows[0]), rows)).collect()
}

impl Plans {
    /// As many of the wanted plans as fit, and always the first three.
    pub fn new(results: &Results, wanted: &[&str]) -> Self {
        let mut page = Self::default();
        let (mut is_scheduled, mut own_orders) = (HashMap::new(), HashMap::new());
        for row in rows(&results.services) {
            is_scheduled.insert(row.service_id.as_str(), row.departure_h.is_some());
            page.services.position(json!([
                row.service_id,
                row.mode,
                row.from_node,
                row.to_node,
                row.departure_h.is_some()
            ]));
        }
        for row in rows(&results.orders) {
            let window = [row.earliest_h, row.due_from_h, row.due_h, row.latest_h];
            let position = page.orders.position(json!([
                row.order_id,
                row.origin,
                row.destination,
                row.release_h,
                window
            ]));
            own_orders.insert(row.order_id.as_str(), position);
        }
        let plans = by_plan(rows(&results.plans), |row| &row.plan_id);
        let routes = by_plan(rows(&results.routes), |row| &row.plan_id);
        let legs = by_plan(rows(&results.legs), |row| &row.plan_id);
        let loads = by_plan(rows(&results.loads), |row| &row.plan_id);
        let terminals = by_plan(rows(&results.terminal_loads), |row| &row.plan_id);
        let mut total = 0;
        for id in wanted {
            let (Some([plan]), Some(legs), Some(loads)) =
                (plans.get(id), legs.get(id), loads.get(id))
            else {
                continue;
            };
            let journeys = journeys(legs);
            total += journeys
                .iter()
                .map(|journey| journey.legs.len())
                .sum::<usize>();
            if total > MOST_LEGS && page.details.len() >= 3 {
                break;
            }
            // They are in the order of the journeys. An earlier release wrote none.
            let mut routes = routes.get(id).copied().unwrap_or_default().iter();
            let (mut route_values, mut services) = (Vec::new(), HashMap::new());
            for Journey { legs, lots, teu } in journeys {
                let row = routes.next();
                // Only a variant's orders can differ from the table's.
                let order = match row.filter(|_| plan.variant.is_some()) {
                    Some(row) => Some(page.order(row, legs)),
                    None => own_orders.get(legs[0].order_id.as_str()).copied(),
                };
                let mut leg_values = Vec::new();
                for leg in legs {
                    let service = *services
                        .entry(&leg.service_id)
                        .or_insert_with(|| page.service(leg, &is_scheduled));
                    leg_values.push(json!([
                        service,
                        leg.run,
                        u8::from(leg.aboard == Some(true)),
                        times(leg)
                    ]));
                }
                let totals = row.map(|row| [row.cost, row.emission_kg].map(round));
                route_values.push(json!([order, lots, compact(teu), leg_values, totals]));
            }
            let is_shown =
                |load: &&LoadRow| load.capacity_teu.is_some() || load.fixed_cost.is_some();
            let load = |load: &LoadRow| {
                json!([
                    services.get(&load.service_id),
                    load.run,
                    compact(load.teu),
                    load.capacity_teu.map(compact),
                    round(load.credibility),
                    load.fixed_cost
                ])
            };
            let terminal = |load: &TerminalLoadRow| {
                json!([
                    load.node,
                    compact(load.teu),
                    load.capacity_teu.map(compact),
                    round(load.credibility)
                ])
            };
            let detail = json!({
                "cost": plan.cost, "emission": plan.emission_kg, "credibility": plan.credibility,
                "costs": [plan.cost_travel, plan.cost_handling, plan.cost_storage, plan.cost_penalty, plan.cost_fixed],
                "cancelled": plan.cancelled_runs,
                "routes": route_values,
                "loads": loads.iter().filter(is_shown).map(load).collect::<Vec<_>>(),
                "terminals": terminals.get(id).copied().unwrap_or_default().iter().map(terminal).collect::<Vec<_>>(),
            });
            page.details.insert(id.to_string(), detail);
        }
        page
    }

    fn order(&mut self, row: &RouteRow, legs: &[LegRow]) -> usize {
        let (origin, destination) = (&legs[0].from_node, &legs[legs.len() - 1].to_node);
        let window = [row.earliest_h, row.due_from_h, row.due_h, row.latest_h];
        self.orders.position(json!([
            row.order_id,
            origin,
            destination,
            row.release_h,
            window
        ]))
    }

    /// A service that only a what-if has is shown with the number of its run, in case it has a timetable.
    fn service(&mut self, leg: &LegRow, is_scheduled: &HashMap<&str, bool>) -> usize {
        let is_scheduled = is_scheduled.get(leg.service_id.as_str()).unwrap_or(&true);
        self.services.position(json!([
            leg.service_id,
            leg.mode,
            leg.from_node,
            leg.to_node,
            is_scheduled
        ]))
    }
}

/// What the timeline draws of a leg: its likely departure, its earliest, likely and latest arrival,
/// and its likely transfer and expected wait.
fn times(leg: &LegRow) -> Vec<f64> {
    let [earliest, .., latest] = leg.arrive_h;
    let mut times = vec![likely(leg.depart_h), earliest, likely(leg.arrive_h), latest];
    // A folder from an earlier release may lack them.
    if let (Some(transfer_h), Some(wait_h)) = (leg.transfer_h, leg.wait_h) {
        times.extend([likely(transfer_h), wait_h]);
    }
    times.into_iter().map(round).collect()
}

/// A crisp value as one number, since most are, and a fuzzy one as its four points.
fn compact(points: Trapezoid) -> Value {
    match points.map(round) {
        [min, .., max] if min == max => json!(min),
        points => json!(points),
    }
}

fn round(value: f64) -> f64 {
    (value * 1000.0).round() / 1000.0
}
