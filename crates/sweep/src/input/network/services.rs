//! The services table.

use std::collections::{BTreeSet, HashMap};
use std::sync::Arc;

use freight_core::Charge;
use report::format::brief;

use super::row::Row;
use super::timetable::{self, Days, Timing};
use crate::input::experiment::Experiment;
use crate::input::problems::{quoted, same_name};
use crate::input::table::{Columns, Origin, Record, Table};
use crate::input::value::fuzzy_value::fuzzy;
use crate::input::value::rules::Points;
use crate::input::{Parameters, Problems};

/// A service as its table gives it, before its mode's rates and factors.
///
/// Each field that is not skipped is part of the [key](super::key) of saved solves.
#[derive(Clone, Debug, serde::Serialize)]
pub struct ServiceInput {
    pub service_id: String,
    /// The cells that give it.
    #[serde(skip)]
    pub origin: Origin,
    /// Whether `both_ways` made it from the cells of the way there.
    #[serde(skip)]
    pub is_way_back: bool,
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
    /// Which of its daily departures it makes, if not all.
    pub days: Option<Days>,
    /// Its own fare, in place of its mode's rate.
    pub cost_per_teu: Option<f64>,
    /// Its own emission, in place of its mode's rate.
    pub emission_kg_per_teu: Option<f64>,
    /// Whether it is taken out of the case.
    pub closed: bool,
    /// The train or barge that runs it, on which orders may stay aboard.
    pub vehicle: Option<String>,
    /// For each run that carries anything.
    pub fixed_cost: Option<f64>,
    pub fixed_emission_kg: Option<f64>,
    /// For each run that carries nothing.
    pub cancel_cost: Option<f64>,
}

impl Row for ServiceInput {
    fn id(&self) -> &str {
        &self.service_id
    }

    fn origin(&self) -> &Origin {
        &self.origin
    }

    fn name_in(&self, column: &str) -> Option<String> {
        match column {
            "id" => Some(self.service_id.clone()),
            "mode" => Some(self.mode.clone()),
            "from" => Some(self.from_node.clone()),
            "to" => Some(self.to_node.clone()),
            "closed" => Some(self.closed.to_string()),
            "vehicle" => self.vehicle.clone(),
            "days" => Some(self.days?.listed.to_string()),
            _ => None,
        }
    }

    /// A time is that of its first departure.
    fn points_in(&self, column: &str) -> Option<Points> {
        let crisp = |value: Option<f64>| value.map(|value| [value; 4]);
        match column {
            "distance_km" => crisp(self.distance_km),
            "travel_h" => self.travel_h,
            "capacity_teu" => self.capacity_teu,
            "departure_h" => self.departure_h,
            "arrival_h" => {
                let departure_h = fuzzy(self.departure_h?).likely();
                Some(self.travel_h?.map(|travel_h| departure_h + travel_h))
            }
            "period_h" => crisp(self.period_h),
            "cost_per_teu" => crisp(self.cost_per_teu),
            "emission_kg_per_teu" => crisp(self.emission_kg_per_teu),
            "fixed_cost" => crisp(self.fixed_cost),
            "fixed_emission_kg" => crisp(self.fixed_emission_kg),
            "cancel_cost" => crisp(self.cancel_cost),
            _ => None,
        }
    }
}

impl ServiceInput {
    /// Whether it is taken out of the case, alone or with its mode.
    pub fn is_closed(&self, parameters: &Parameters) -> bool {
        self.closed || parameters.modes[&self.mode].closed
    }

    pub fn charge(&self) -> Charge {
        let mut charge = Charge::default();
        charge.fixed_cost = self.fixed_cost.unwrap_or(0.0);
        charge.fixed_emission_kg = self.fixed_emission_kg.unwrap_or(0.0);
        charge.cancel_cost = self.cancel_cost.unwrap_or(0.0);
        charge
    }

    /// Whether it goes beyond the paper's model.
    pub fn uses_options(&self) -> bool {
        let fuzzy = [self.travel_h, self.capacity_teu, self.departure_h];
        self.travel_h.is_none()
            || self.days.is_some()
            || self.vehicle.is_some()
            || self.charge() != Charge::default()
            || fuzzy.into_iter().flatten().any(|[_, b, c, _]| b != c)
    }
}

/// The columns that say more of a service than where it runs and how far.
pub const DETAILS: [&str; 13] = [
    "travel_h",
    "capacity_teu",
    "departure_h",
    "arrival_h",
    "period_h",
    "days",
    "cost_per_teu",
    "emission_kg_per_teu",
    "closed",
    "vehicle",
    "fixed_cost",
    "fixed_emission_kg",
    "cancel_cost",
];
/// Those among them that are fuzzy.
pub const FUZZY_DETAILS: [&str; 4] = ["travel_h", "capacity_teu", "departure_h", "arrival_h"];

pub fn columns(experiment: &Experiment) -> Columns {
    let columns = Columns::default().need(&["mode", "from", "to"]);
    let mut modes = experiment.parameters.modes.values();
    let columns = if modes.any(|mode| mode.speed_kmh.is_some()) {
        columns.allow(&["travel_h", "arrival_h"])
    } else {
        columns.need(&["travel_h"]).or_else("travel_h", "arrival_h")
    };
    let mut others = DETAILS.to_vec();
    others.retain(|&name| name != "travel_h" && name != "arrival_h");
    let is_new = |name: &str| {
        name.ends_with("_upto")
            || name.starts_with("arrival_h")
            || [
                "days",
                "closed",
                "vehicle",
                "fixed_cost",
                "fixed_emission_kg",
                "cancel_cost",
            ]
            .contains(&name)
    };
    columns
        .allow(&["id", "distance_km"])
        .allow(&others)
        .fuzzy(&FUZZY_DETAILS)
        .without(|name| experiment.format_version == 1 && is_new(name))
}

/// Reads services, from their own table or from links.
pub struct ServiceReader<'a> {
    parameters: &'a Parameters,
    /// The faults that have been reported, of those that many rows would repeat.
    said: BTreeSet<String>,
}

impl<'a> ServiceReader<'a> {
    pub fn new(parameters: &'a Parameters) -> Self {
        let said = BTreeSet::new();
        Self { parameters, said }
    }

    /// The rows of the services table.
    pub fn table(&mut self, table: &Arc<Table>, problems: &mut Problems) -> Vec<ServiceInput> {
        let mut ids = HashMap::new();
        table.map(problems, |record| {
            let id = record.unique_id(&mut ids);
            let ends = record.ends(["from", "to"]);
            let mut mode = record.needed("mode", Record::name).unwrap_or_default();
            let known = &self.parameters.modes;
            if !known.contains_key(&mode)
                && let Some(name) = same_name(&mode, known.keys().map(String::as_str))
            {
                mode = name.into();
            }
            self.service(record, id, mode, ends)
        })
    }

    /// The service of this name, mode and ends, with the rest from its record.
    pub fn service(
        &mut self,
        record: &mut Record,
        service_id: String,
        mode: String,
        [from_node, to_node]: [String; 2],
    ) -> ServiceInput {
        let distance_km = record.number("distance_km");
        let Timing {
            travel_h,
            departure_h,
            period_h,
            days,
        } = timetable::read(record, &mut self.said);
        let service = ServiceInput {
            service_id,
            origin: record.origin.clone(),
            is_way_back: false,
            mode,
            from_node,
            to_node,
            distance_km,
            travel_h,
            capacity_teu: record.fuzzy("capacity_teu"),
            departure_h,
            period_h,
            days,
            cost_per_teu: record.number("cost_per_teu"),
            emission_kg_per_teu: record.number("emission_kg_per_teu"),
            closed: record.flag("closed"),
            vehicle: record.name("vehicle"),
            fixed_cost: record.number("fixed_cost"),
            fixed_emission_kg: record.number("fixed_emission_kg"),
            cancel_cost: record.number("cancel_cost"),
        };
        let Charge {
            fixed_cost,
            cancel_cost,
            ..
        } = service.charge();
        if cancel_cost > fixed_cost {
            let [cancel, fixed] = [cancel_cost, fixed_cost].map(brief);
            let cause = format!(
                "{cancel} is above `fixed_cost`, {fixed}; a run would then rather go empty than be cancelled"
            );
            record.error("cancel_cost", cause);
        }
        check_mode(record, &service, self.parameters, &mut self.said);
        service
    }
}

/// What to do about a value that neither a service nor its mode gives.
fn give_either(record: &Record, key: &str) -> String {
    if record.is_matrix_entry() {
        format!(
            "a matrix has only distances, so give {} in the experiment",
            quoted(key)
        )
    } else {
        format!("give this, or {} in the experiment", quoted(key))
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
    if !record.has("travel_h") && !record.has("arrival_h") {
        if mode.speed_kmh.is_none() {
            let key = format!("modes.{name}.speed_kmh");
            // Where the table has such times, each one that is missing is a fault of its own.
            if record.has_column("travel_h") || said.insert(key.clone()) {
                record.error("travel_h", give_either(record, &key));
            }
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
            let mut cause = give_either(record, &key);
            if column == "cost_per_teu" && !mode.cost_by_distance.is_empty() {
                cause += ", or start `cost_by_distance` at 0 km: no band covers this service";
            }
            record.error(column, cause);
        } else if rate.is_some_and(|rate| rate > 0.0) && !record.has("distance_km") {
            return needs_distance(record, column);
        }
    }
}
