//! The orders table.

use std::collections::{BTreeSet, HashMap};
use std::sync::Arc;

use super::nodes::known_node;
use super::row::Row;
use crate::input::Problems;
use crate::input::experiment::Experiment;
use crate::input::problems::quoted;
use crate::input::table::{Columns, Origin, Record, Table};
use crate::input::value::rules::Points;

/// The times of a delivery window, in the order that they must have.
const WINDOW: [&str; 4] = ["earliest_h", "due_from_h", "due_h", "latest_h"];

/// The columns that a change may set.
pub const CHANGEABLE: [&str; 11] = [
    "origin",
    "destination",
    "release_h",
    "teu",
    "earliest_h",
    "due_from_h",
    "due_h",
    "latest_h",
    "early_per_teu_h",
    "late_per_teu_h",
    "lot_teu",
];

/// An order as its table gives it, before `demand_factor`.
///
/// Each field that is not skipped is part of the [key](super::key) of saved solves.
#[derive(Clone, Debug, serde::Serialize)]
pub struct OrderInput {
    pub order_id: String,
    /// The cells that give it.
    #[serde(skip)]
    pub cells: Origin,
    pub origin: String,
    pub destination: String,
    pub release_h: f64,
    /// It must not arrive before this.
    pub earliest_h: Option<f64>,
    /// The early rate counts up to this; `None` is `due_h`.
    pub due_from_h: Option<f64>,
    /// The late rate counts from this; `None` is never late.
    pub due_h: Option<f64>,
    /// It must not arrive after this.
    pub latest_h: Option<f64>,
    pub teu: Points,
    /// Its own penalty for arriving early, in place of the experiment's.
    pub early_per_teu_h: Option<f64>,
    /// Its own penalty for arriving late, likewise.
    pub late_per_teu_h: Option<f64>,
    /// The size of its lots, in place of the experiment's.
    pub lot_teu: Option<f64>,
}

impl Row for OrderInput {
    fn id(&self) -> &str {
        &self.order_id
    }

    fn origin(&self) -> &Origin {
        &self.cells
    }

    fn name_in(&self, column: &str) -> Option<String> {
        match column {
            "id" => Some(self.order_id.clone()),
            "origin" => Some(self.origin.clone()),
            "destination" => Some(self.destination.clone()),
            _ => None,
        }
    }

    fn points_in(&self, column: &str) -> Option<Points> {
        let crisp = match column {
            "teu" => return Some(self.teu),
            "release_h" => Some(self.release_h),
            "earliest_h" => self.earliest_h,
            "due_from_h" => self.due_from_h,
            "due_h" => self.due_h,
            "latest_h" => self.latest_h,
            "early_per_teu_h" => self.early_per_teu_h,
            "late_per_teu_h" => self.late_per_teu_h,
            "lot_teu" => self.lot_teu,
            _ => None,
        };
        crisp.map(|value| [value; 4])
    }
}

impl OrderInput {
    /// Whether it has more of a window than a due time.
    pub fn has_window(&self) -> bool {
        self.earliest_h
            .or(self.due_from_h)
            .or(self.latest_h)
            .is_some()
    }

    /// Whether it goes beyond the paper's model.
    pub fn uses_options(&self) -> bool {
        self.has_window()
            || self.lot_teu.is_some()
            || self.due_h.is_none()
            || self.teu[0] != self.teu[3]
    }
}

pub fn columns(experiment: &Experiment) -> Columns {
    let columns = Columns::default()
        .need(&["origin", "destination", "release_h", "teu"])
        .allow(&["id", "early_per_teu_h", "late_per_teu_h", "lot_teu"])
        .allow(&WINDOW)
        .fuzzy(&["teu"]);
    if experiment.format_version > 1 {
        return columns;
    }
    columns.without(|name| {
        name.starts_with("teu_") || name == "lot_teu" || name != "due_h" && WINDOW.contains(&name)
    })
}

pub fn read(
    table: &Arc<Table>,
    nodes: &BTreeSet<&str>,
    problems: &mut Problems,
) -> Vec<OrderInput> {
    let mut ids = HashMap::new();
    table.map(problems, |record| {
        let id = record.unique_id(&mut ids);
        order(record, id, nodes)
    })
}

/// The order of this name, with the rest from its record.
pub fn order(record: &mut Record, order_id: String, nodes: &BTreeSet<&str>) -> OrderInput {
    let [origin, destination] = record.ends(["origin", "destination"]);
    let were_distinct = origin != destination;
    let origin = known_node(record, "origin", origin, nodes);
    let destination = known_node(record, "destination", destination, nodes);
    if were_distinct && origin == destination {
        let cause = format!(
            "`origin` and `destination` are the same node, {}",
            quoted(&origin)
        );
        record.error("destination", cause);
    }
    let release_h = record.needed("release_h", |record, column| record.moment(column, 0.0));
    let release_h = release_h.unwrap_or_default();
    let [earliest_h, due_from_h, due_h, latest_h] = window(record, release_h);
    let teu = record.needed("teu", Record::positive_fuzzy);
    OrderInput {
        order_id,
        cells: record.origin.clone(),
        origin,
        destination,
        release_h,
        earliest_h,
        due_from_h,
        due_h,
        latest_h,
        teu: teu.unwrap_or_default(),
        early_per_teu_h: record.number("early_per_teu_h"),
        late_per_teu_h: record.number("late_per_teu_h"),
        lot_teu: record.positive("lot_teu"),
    }
}

fn window(record: &mut Record, release_h: f64) -> [Option<f64>; 4] {
    let times = WINDOW.map(|column| record.moment(column, release_h));
    let mut previous: Option<(&str, f64)> = None;
    for (column, time) in WINDOW.into_iter().zip(times) {
        let Some(time) = time else { continue };
        if let Some((before, _)) = previous.filter(|&(_, bound)| time < bound) {
            let written = |column: &str| record.origin.written(column).unwrap_or_default();
            let cause = format!(
                "{} is before `{before}`, {}; a window is {}",
                written(column),
                written(before),
                WINDOW.join(" ≤ ")
            );
            record.error(column, cause);
            break;
        }
        previous = Some((column, time));
    }
    times
}
