//! The services and the orders together.

use std::collections::{BTreeSet, HashMap};

use serde_json::{Value, json};

use super::document::Document;
use super::experiment::Experiment;
use super::problems::{folded, listed, quoted};
use super::rules::{Points, shortest};
use super::table::{Columns, Reader, Table};
use super::{OrderInput, Problems, ServiceInput, orders, services};

/// The two tables as read.
#[derive(Clone)]
pub struct Network {
    pub services: Vec<ServiceInput>,
    pub orders: Vec<OrderInput>,
    /// The name of each node, by its number in the case.
    pub nodes: Vec<String>,
    /// A hash of the tables' values, however they were saved.
    pub hash: String,
}

impl Network {
    /// Cells that are wrong are reported and left at their defaults.
    pub(super) fn read(
        experiment: &Experiment,
        document: &Document,
        reader: &mut Reader,
        problems: &mut Problems,
    ) -> Self {
        let mut table =
            |key: &str, file: &str, columns: Columns, problems: &mut Problems| -> Option<Table> {
                let table = reader.read(key, file, &columns, document, problems)?;
                table.warn_of_ignored(
                    &table.ignored.iter().collect::<Vec<_>>(),
                    &columns,
                    problems,
                );
                if table.len() == 0 {
                    problems.error(
                        &table.name,
                        format!("the table has no {key}, only a header"),
                    );
                }
                Some(table)
            };
        let wanted = services::columns(experiment);
        let services = match table("services", &experiment.services, wanted, problems) {
            Some(table) => services::read(&table, &experiment.parameters, problems),
            None => Vec::new(),
        };
        let nodes: BTreeSet<&str> = services
            .iter()
            .flat_map(|row| [row.from_node.as_str(), &row.to_node])
            .collect();
        warn_of_two_spellings(&nodes, &experiment.services, problems);

        let wanted = orders::columns(experiment);
        let orders = match table("orders", &experiment.orders, wanted, problems) {
            Some(table) => orders::read(&table, &nodes, problems),
            None => Vec::new(),
        };
        let nodes = nodes.into_iter().map(String::from).collect();
        Self {
            hash: hash(&services, &orders),
            services,
            orders,
            nodes,
        }
    }
}

/// Nodes that differ only in case or spaces are probably one.
fn warn_of_two_spellings(nodes: &BTreeSet<&str>, file: &str, problems: &mut Problems) {
    let mut spellings = HashMap::new();
    let mut pairs = Vec::new();
    for &node in nodes {
        if let Some(other) = spellings.insert(folded(node), node) {
            pairs.push((quoted(other), quoted(node)));
        }
    }
    let Some(((first, second), rest)) = pairs.split_first() else {
        return;
    };
    let mut cause = format!("{first} and {second} are read as two nodes");
    if !rest.is_empty() {
        cause += &format!(
            "; so are {}",
            listed(rest.iter().map(|(one, other)| format!("{one}/{other}")))
        );
    }
    problems.warning(file, cause);
}

/// Saved solves are keyed by this, so it must not change from release to release: a row that uses
/// no option is written as release 0.1.0 wrote it.
fn hash(services: &[ServiceInput], orders: &[OrderInput]) -> String {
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
    report::format::sha256(rows.iter().map(Value::to_string).collect::<String>())
}
