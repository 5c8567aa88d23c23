//! The services and orders tables.

use std::collections::{BTreeSet, HashMap};

use serde_json::json;

use super::document::Document;
use super::experiment::Experiment;
use super::problems::{folded, listed, quoted};
use super::rules::Points;
use super::table::{Columns, Reader, Record, Table, composed};
use super::{Parameters, Problems};

/// A service as its table gives it, before its mode's rates and factors.
#[derive(Clone, Debug)]
pub struct ServiceInput {
    pub service_id: String,
    pub mode: String,
    pub from_node: String,
    pub to_node: String,
    pub distance_km: Option<f64>,
    pub travel_h: Points,
    /// `None` is unlimited.
    pub capacity_teu: Option<Points>,
    /// The first departure; `None` is flexible.
    pub departure_h: Option<Points>,
    /// The time between departures; `None` is once.
    pub period_h: Option<f64>,
    /// Its own fare, in place of its mode's rate.
    pub cost_per_teu: Option<f64>,
    /// Its own emission, in place of its mode's rate.
    pub emission_kg_per_teu: Option<f64>,
}

/// An order as its table gives it, before `demand_factor`.
#[derive(Clone, Debug)]
pub struct OrderInput {
    pub order_id: String,
    pub origin: String,
    pub destination: String,
    pub release_h: f64,
    pub due_h: f64,
    pub teu: f64,
    /// Its own penalty for arriving early, in place of the experiment's.
    pub early_per_teu_h: Option<f64>,
    /// Its own penalty for arriving late, likewise.
    pub late_per_teu_h: Option<f64>,
}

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

fn columns(needed: &[&str], optional: &[&str], fuzzy: &[&str]) -> Columns {
    let ends = fuzzy
        .iter()
        .flat_map(|name| [format!("{name}_min"), format!("{name}_max")]);
    Columns {
        needed: needed.iter().map(|&name| name.into()).collect(),
        optional: optional
            .iter()
            .map(|&name| name.into())
            .chain(ends)
            .collect(),
    }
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
        let wanted = columns(
            &["id", "mode", "from", "to", "travel_h"],
            &[
                "distance_km",
                "capacity_teu",
                "departure_h",
                "period_h",
                "cost_per_teu",
                "emission_kg_per_teu",
            ],
            &["travel_h", "capacity_teu", "departure_h"],
        );
        let (mut ids, mut said) = (HashMap::new(), BTreeSet::new());
        let services =
            table("services", &experiment.services, wanted, problems).map_or(Vec::new(), |table| {
                table.map(problems, |record| {
                    let mut service = service(record, &mut ids);
                    if let Some(name) = experiment
                        .parameters
                        .modes
                        .keys()
                        .find(|name| composed(name) == service.mode)
                    {
                        service.mode.clone_from(name);
                    }
                    check_mode(record, &service.mode, &experiment.parameters, &mut said);
                    service
                })
            });
        let nodes: BTreeSet<&str> = services
            .iter()
            .flat_map(|row| [row.from_node.as_str(), &row.to_node])
            .collect();
        warn_of_two_spellings(&nodes, &experiment.services, problems);

        let wanted = columns(
            &["id", "origin", "destination", "release_h", "due_h", "teu"],
            &["early_per_teu_h", "late_per_teu_h"],
            &[],
        );
        let mut ids = HashMap::new();
        let orders = table("orders", &experiment.orders, wanted, problems)
            .map_or(Vec::new(), |table| {
                table.map(problems, |record| order(record, &mut ids, &nodes))
            });
        let unpriced = orders.iter().find(|row| {
            row.late_per_teu_h
                .or(experiment.parameters.penalty.late_per_teu_h)
                .is_none()
        });
        if let Some(row) = unpriced.filter(|_| !problems.any()) {
            problems.warning(
                document.place("penalty.late_per_teu_h"),
                format!(
                    "not given, so order {} may be late for free",
                    quoted(&row.order_id)
                ),
            );
        }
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

/// Saved solves are keyed by this, so it must not change from release to release.
fn hash(services: &[ServiceInput], orders: &[OrderInput]) -> String {
    let services = services.iter().map(|s| {
        json!([
            s.service_id,
            s.mode,
            s.from_node,
            s.to_node,
            s.distance_km,
            s.travel_h,
            s.capacity_teu,
            s.departure_h,
            s.period_h,
            s.cost_per_teu,
            s.emission_kg_per_teu
        ])
    });
    let orders = orders.iter().map(|o| {
        json!([
            o.order_id,
            o.origin,
            o.destination,
            o.release_h,
            o.due_h,
            o.teu,
            o.early_per_teu_h,
            o.late_per_teu_h
        ])
    });
    report::format::sha256(
        services
            .chain(orders)
            .map(|row| row.to_string())
            .collect::<String>(),
    )
}

fn unique_id(record: &mut Record, seen: &mut HashMap<String, usize>) -> String {
    let Some(id) = record.needed("id", Record::name) else {
        return String::new();
    };
    let first = *seen.entry(id.clone()).or_insert(record.row());
    if first != record.row() {
        record.error(
            "id",
            format!("duplicate id {}, first used in row {first}", quoted(&id)),
        );
    }
    id
}

/// Two nodes that must differ.
fn ends(record: &mut Record, columns: [&str; 2]) -> [String; 2] {
    let [start, end] = columns.map(|column| record.needed(column, Record::name));
    if let Some(node) = start.as_ref().filter(|_| start == end) {
        record.error(
            columns[1],
            format!(
                "`{}` and `{}` are the same node, {}",
                columns[0],
                columns[1],
                quoted(node)
            ),
        );
    }
    [start, end].map(Option::unwrap_or_default)
}

fn service(record: &mut Record, ids: &mut HashMap<String, usize>) -> ServiceInput {
    let service_id = unique_id(record, ids);
    let [from_node, to_node] = ends(record, ["from", "to"]);
    if record.has("period_h") && !record.has("departure_h") {
        record.error(
            "departure_h",
            "the cell is empty, but `period_h` is not; a service repeats from its first departure",
        );
    }
    ServiceInput {
        service_id,
        mode: record.needed("mode", Record::name).unwrap_or_default(),
        from_node,
        to_node,
        distance_km: record.number("distance_km"),
        travel_h: record.needed("travel_h", Record::fuzzy).unwrap_or_default(),
        capacity_teu: record.fuzzy("capacity_teu"),
        departure_h: record.fuzzy("departure_h"),
        period_h: record.positive("period_h"),
        cost_per_teu: record.number("cost_per_teu"),
        emission_kg_per_teu: record.number("emission_kg_per_teu"),
    }
}

/// The service's mode exists and can price it. A fault of the mode is reported once, in `said`.
fn check_mode(
    record: &mut Record,
    name: &str,
    parameters: &Parameters,
    said: &mut BTreeSet<String>,
) {
    let Some(mode) = parameters.modes.get(name) else {
        if !name.is_empty() && said.insert(name.into()) {
            let hint = record
                .problems
                .hint(name, parameters.modes.keys().map(String::as_str));
            record.error(
                "mode",
                format!(
                    "unknown mode {}, which is not under `modes` in the experiment{hint}",
                    quoted(name)
                ),
            );
        }
        return;
    };
    for (column, rate) in [
        ("cost_per_teu", mode.cost_per_teu_km),
        ("emission_kg_per_teu", mode.emission_kg_per_teu_km),
    ] {
        if record.has(column) {
            continue;
        }
        let key = format!("modes.{name}.{column}_km");
        if rate.is_none() && said.insert(key.clone()) {
            record.error(
                column,
                format!("give this, or {} in the experiment", quoted(&key)),
            );
        } else if rate.is_some_and(|rate| rate > 0.0) && !record.has("distance_km") {
            return record.error(
                "distance_km",
                format!("needed to work out `{column}`; give one or the other"),
            );
        }
    }
}

fn order(
    record: &mut Record,
    ids: &mut HashMap<String, usize>,
    nodes: &BTreeSet<&str>,
) -> OrderInput {
    let order_id = unique_id(record, ids);
    let [origin, destination] = ends(record, ["origin", "destination"]);
    for (column, node) in [("origin", &origin), ("destination", &destination)] {
        if !node.is_empty() && !nodes.is_empty() && !nodes.contains(node.as_str()) {
            let hint = record.problems.hint(node, nodes.iter().copied());
            record.error(
                column,
                format!(
                    "unknown node {}, where no service starts or ends{hint}",
                    quoted(node)
                ),
            );
        }
    }
    OrderInput {
        order_id,
        origin,
        destination,
        release_h: record
            .needed("release_h", Record::number)
            .unwrap_or_default(),
        due_h: record.needed("due_h", Record::number).unwrap_or_default(),
        teu: record.needed("teu", Record::positive).unwrap_or_default(),
        early_per_teu_h: record.number("early_per_teu_h"),
        late_per_teu_h: record.number("late_per_teu_h"),
    }
}
