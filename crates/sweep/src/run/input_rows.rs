//! The inputs as a results folder repeats them: the one place where they become rows.

use std::collections::BTreeMap;

use report::settings;
use report::tables::{Extras, NodeRow, OrderRow, ServiceRow};

use crate::input::{FuzzyValue, Inputs, Network, NodeInput, OrderInput, ServiceInput, Variants};

/// The rows of `services`.
pub fn services(network: &Network) -> Vec<ServiceRow> {
    network.services.iter().cloned().map(service).collect()
}

/// The rows of `orders`.
pub fn orders(network: &Network) -> Vec<OrderRow> {
    network.orders.iter().cloned().map(order).collect()
}

/// The rows of `nodes`, if there are any.
pub fn nodes(network: &Network) -> Option<Vec<NodeRow>> {
    (!network.terminals.is_empty()).then(|| network.terminals.iter().map(node).collect())
}

fn node(node: &NodeInput) -> NodeRow {
    NodeRow {
        name: node.name.clone(),
        lat: node.lon_lat.map(|[_, lat]| lat),
        lon: node.lon_lat.map(|[lon, _]| lon),
        x: node.x_y.map(|[x, _]| x),
        y: node.x_y.map(|[_, y]| y),
        closed: node.closed,
        capacity_teu: node.capacity_teu,
        handling_cost_per_teu: node.handling_cost_per_teu,
        storage_cost_per_teu_h: node.storage_cost_per_teu_h,
    }
}

fn service(service: ServiceInput) -> ServiceRow {
    ServiceRow {
        service_id: service.service_id,
        mode: service.mode,
        from_node: service.from_node,
        to_node: service.to_node,
        distance_km: service.distance_km,
        travel_h: service.travel_h,
        capacity_teu: service.capacity_teu,
        departure_h: service.departure_h,
        period_h: service.period_h,
        days: service.days.map(|days| days.departs_on.to_string()),
        cost_per_teu: service.cost_per_teu,
        emission_kg_per_teu: service.emission_kg_per_teu,
        closed: Some(service.closed),
        vehicle: service.vehicle,
        fixed_cost: service.fixed_cost,
        fixed_emission_kg: service.fixed_emission_kg,
        cancel_cost: service.cancel_cost,
    }
}

fn order(order: OrderInput) -> OrderRow {
    OrderRow {
        order_id: order.order_id,
        origin: order.origin,
        destination: order.destination,
        release_h: order.release_h,
        earliest_h: order.earliest_h,
        due_from_h: order.due_from_h,
        due_h: order.due_h,
        latest_h: order.latest_h,
        teu: order.teu,
        early_per_teu_h: order.early_per_teu_h,
        late_per_teu_h: order.late_per_teu_h,
        lot_teu: order.lot_teu,
    }
}

/// A variant's values, as columns of `grid`. [`Variants::values`] gives a key the same shape in
/// every variant, so all rows have the same columns.
pub fn varied(variants: &Variants, variant: usize) -> Extras {
    let mut columns = Extras::new();
    for (key, value) in variants.values(variant) {
        let [min, peak, upto, max] = value.points();
        let points: &[_] = match value {
            FuzzyValue::Crisp(_) => &[("", peak)],
            FuzzyValue::Triangle(_) => &[("_min", min), ("", peak), ("_max", max)],
            FuzzyValue::Interval(_) | FuzzyValue::Trapezoid(_) => {
                &[("_min", min), ("", peak), ("_upto", upto), ("_max", max)]
            }
        };
        for &(suffix, point) in points {
            columns.push((format!("{key}{suffix}"), Some(point)));
        }
    }
    columns
}

/// The files that were read, as `settings.json` lists them.
pub fn files(inputs: &Inputs) -> BTreeMap<String, settings::Input> {
    let mut files = BTreeMap::new();
    for (key, read) in &inputs.files {
        let (file, sha256) = (read.file.clone(), read.sha256.clone());
        files.insert(key.clone(), settings::Input { file, sha256 });
    }
    files
}
