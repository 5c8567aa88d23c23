//! `network.geojson`: nodes, services and the baseline plan's routes, told apart by the property `kind`.

use std::collections::{BTreeSet, HashMap};

use anyhow::Result;
use serde_json::{Value, json};

use crate::format::listed_up_to;
use crate::results::main_plans::journeys;
use crate::results::{Results, rows};
use crate::settings::{FORMAT_VERSION, MARK};
use crate::tables::Moment;
use crate::tables::field::expected;

pub(super) fn file(results: &Results, warnings: &mut Vec<String>) -> Result<Vec<u8>> {
    let (nodes, services) = (rows(&results.nodes), rows(&results.services));
    let mut places: HashMap<&str, [f64; 2]> = nodes
        .iter()
        .filter_map(|row| Some((row.name.as_str(), [row.lon?, row.lat?])))
        .collect();
    if places.is_empty() {
        places.extend(
            nodes
                .iter()
                .filter_map(|row| Some((row.name.as_str(), [row.x?, row.y?]))),
        );
        warnings.extend((!places.is_empty()).then(|| "network.geojson has `x` and `y` where degrees are usual; set the layer's reference system in your GIS".into()));
    }
    let names: BTreeSet<&str> = services
        .iter()
        .flat_map(|row| [row.from_node.as_str(), row.to_node.as_str()])
        .collect();
    let unplaced = listed_up_to(
        5,
        names
            .iter()
            .filter(|name| !places.contains_key(**name))
            .map(|name| format!("`{}`", name.escape_debug())),
    );
    if !unplaced.is_empty() {
        warnings.push(format!("network.geojson has no geometry for what touches {unplaced}; give their `lat` and `lon` in a table `nodes`"));
    }
    let feature = |through: &[&str], properties: Value| {
        let points: Option<Vec<[f64; 2]>> = through
            .iter()
            .map(|name| places.get(name).copied())
            .collect();
        let geometry = points.map(|points| match points[..] {
            [point] => json!({"type": "Point", "coordinates": point}),
            _ => json!({"type": "LineString", "coordinates": points}),
        });
        json!({"type": "Feature", "geometry": geometry, "properties": properties})
    };

    let baseline = results.baseline_plan().map(|plan| plan.plan_id.as_str());
    let mut plans = rows(&results.legs).chunk_by(|a, b| a.plan_id == b.plan_id);
    let legs = plans
        .find(|legs| Some(legs[0].plan_id.as_str()) == baseline)
        .unwrap_or_default();
    let mut loads: HashMap<&str, f64> = HashMap::new();
    legs.iter()
        .for_each(|leg| *loads.entry(&leg.service_id).or_default() += expected(leg.teu));

    let mut features: Vec<Value> = names
        .iter()
        .map(|name| feature(&[name], json!({"kind": "node", "name": name})))
        .collect();
    for row in services {
        let teu = loads.get(row.service_id.as_str()).unwrap_or(&0.0);
        let properties = json!({
            "kind": "service", "name": row.service_id, "mode": row.mode, "from_node": row.from_node, "to_node": row.to_node,
            "distance_km": row.distance_km, "teu": teu,
        });
        features.push(feature(&[&row.from_node, &row.to_node], properties));
    }
    let routes = rows(&results.routes)
        .iter()
        .filter(|row| Some(row.plan_id.as_str()) == baseline);
    for (row, journey) in routes.zip(journeys(legs)) {
        let reached = journey.legs.iter().map(|leg| leg.to_node.as_str());
        let through: Vec<&str> = [journey.legs[0].from_node.as_str()]
            .into_iter()
            .chain(reached)
            .collect();
        let properties = json!({
            "kind": "route", "name": row.order_id, "path": row.path, "teu": row.teu, "cost": row.cost, "emission_kg": row.emission_kg,
            "depart_h": row.depart_h, "arrive_h": row.arrive_h,
            "depart_at": row.depart_at.map(Moment::in_full), "arrive_at": row.arrive_at.map(Moment::in_full),
        });
        features.push(feature(&through, properties));
    }
    let all = json!({"type": "FeatureCollection", "generator": format!("{MARK}-v{FORMAT_VERSION}"), "features": features});
    Ok(serde_json::to_vec(&all)?)
}
