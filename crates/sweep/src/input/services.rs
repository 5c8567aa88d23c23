//! The services table.

use std::collections::{BTreeSet, HashMap};

use super::experiment::Experiment;
use super::problems::quoted;
use super::rules::Points;
use super::table::{Columns, Record, Table, composed};
use super::{Parameters, Problems};

/// A service as its table gives it, before its mode's rates and factors.
#[derive(Clone, Debug)]
pub struct ServiceInput {
    pub service_id: String,
    pub mode: String,
    pub from_node: String,
    pub to_node: String,
    pub distance_km: Option<f64>,
    /// `None` is the distance at its mode's speed.
    pub travel_h: Option<Points>,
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

impl ServiceInput {
    /// Whether it goes beyond the paper's model.
    pub(super) fn uses_options(&self) -> bool {
        let fuzzy = [self.travel_h, self.capacity_teu, self.departure_h];
        self.travel_h.is_none() || fuzzy.into_iter().flatten().any(|[_, b, c, _]| b != c)
    }
}

pub(super) fn columns(experiment: &Experiment) -> Columns {
    let columns = Columns::default().need(&["id", "mode", "from", "to"]);
    let mut modes = experiment.parameters.modes.values();
    let columns = if modes.any(|mode| mode.speed_kmh.is_some()) {
        columns.allow(&["travel_h"])
    } else {
        columns.need(&["travel_h"])
    };
    columns
        .allow(&["distance_km", "capacity_teu", "departure_h", "period_h"])
        .allow(&["cost_per_teu", "emission_kg_per_teu"])
        .fuzzy(&["travel_h", "capacity_teu", "departure_h"])
        .without(|name| experiment.format_version == 1 && name.ends_with("_upto"))
}

pub(super) fn read(
    table: &Table,
    parameters: &Parameters,
    problems: &mut Problems,
) -> Vec<ServiceInput> {
    let (mut ids, mut said) = (HashMap::new(), BTreeSet::new());
    table.map(problems, |record| {
        let mut service = service(record, &mut ids);
        let mut modes = parameters.modes.keys();
        if let Some(name) = modes.find(|name| composed(name) == service.mode) {
            service.mode.clone_from(name);
        }
        check_mode(record, &service, parameters, &mut said);
        service
    })
}

fn service(record: &mut Record, ids: &mut HashMap<String, usize>) -> ServiceInput {
    let service_id = record.unique_id(ids);
    let [from_node, to_node] = record.ends(["from", "to"]);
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
        travel_h: record.fuzzy("travel_h"),
        capacity_teu: record.fuzzy("capacity_teu"),
        departure_h: record.fuzzy("departure_h"),
        period_h: record.positive("period_h"),
        cost_per_teu: record.number("cost_per_teu"),
        emission_kg_per_teu: record.number("emission_kg_per_teu"),
    }
}

/// The service's mode exists, and can time and price it. A fault of the mode is reported once, in
/// `said`.
fn check_mode(
    record: &mut Record,
    service: &ServiceInput,
    parameters: &Parameters,
    said: &mut BTreeSet<String>,
) {
    let name = service.mode.as_str();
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
    let needs_distance = |record: &mut Record, column: &str| {
        let cause = format!("needed to work out `{column}`; give one or the other");
        record.error("distance_km", cause);
    };
    if !record.has("travel_h") {
        if mode.speed_kmh.is_none() {
            let key = quoted(&format!("modes.{name}.speed_kmh"));
            let cause = format!("the cell is empty; give this, or {key} in the experiment");
            record.error("travel_h", cause);
        } else if !record.has("distance_km") {
            return needs_distance(record, "travel_h");
        }
    }
    if !mode.cost_by_distance.is_empty()
        && !record.has("cost_per_teu")
        && !record.has("distance_km")
    {
        return needs_distance(record, "cost_per_teu");
    }
    let fare_rate = mode.fare_rate(service.distance_km.unwrap_or(f64::INFINITY));
    for (column, rate) in [
        ("cost_per_teu", fare_rate),
        ("emission_kg_per_teu", mode.emission_kg_per_teu_km),
    ] {
        if record.has(column) {
            continue;
        }
        let key = format!("modes.{name}.{column}_km");
        if rate.is_none() && said.insert(key.clone()) {
            let mut cause = format!("give this, or {} in the experiment", quoted(&key));
            if column == "cost_per_teu" && !mode.cost_by_distance.is_empty() {
                cause += ", or start `cost_by_distance` at 0 km: no band covers this service";
            }
            record.error(column, cause);
        } else if rate.is_some_and(|rate| rate > 0.0) && !record.has("distance_km") {
            return needs_distance(record, column);
        }
    }
}
