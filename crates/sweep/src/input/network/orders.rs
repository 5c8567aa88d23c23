//! The orders table.

use std::collections::{BTreeSet, HashMap};

use report::format::brief;

use crate::input::Problems;
use crate::input::experiment::Experiment;
use crate::input::problems::{quoted, same_name};
use crate::input::table::{Columns, Record, Table};
use crate::input::value::rules::Points;

/// The times of a delivery window, in the order that they must have.
const WINDOW: [&str; 4] = ["earliest_h", "due_from_h", "due_h", "latest_h"];

/// An order as its table gives it, before `demand_factor`.
#[derive(Clone, Debug)]
pub struct OrderInput {
    pub order_id: String,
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
        self.has_window() || self.due_h.is_none() || self.teu[0] != self.teu[3]
    }
}

pub fn columns(experiment: &Experiment) -> Columns {
    let columns = Columns::default()
        .need(&["origin", "destination", "release_h", "teu"])
        .allow(&["id", "early_per_teu_h", "late_per_teu_h"])
        .allow(&WINDOW)
        .fuzzy(&["teu"]);
    if experiment.format_version > 1 {
        return columns;
    }
    columns.without(|name| name.starts_with("teu_") || name != "due_h" && WINDOW.contains(&name))
}

pub fn read(table: &Table, nodes: &BTreeSet<&str>, problems: &mut Problems) -> Vec<OrderInput> {
    let mut ids = HashMap::new();
    table.map(problems, |record| order(record, &mut ids, nodes))
}

fn order(
    record: &mut Record,
    ids: &mut HashMap<String, usize>,
    nodes: &BTreeSet<&str>,
) -> OrderInput {
    let order_id = record.unique_id(ids);
    let [mut origin, mut destination] = record.ends(["origin", "destination"]);
    let were_distinct = origin != destination;
    for (column, node) in [("origin", &mut origin), ("destination", &mut destination)] {
        if node.is_empty() || nodes.is_empty() || nodes.contains(node.as_str()) {
            continue;
        }
        if let Some(known) = same_name(node, nodes.iter().copied()) {
            *node = known.into();
        } else {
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
    if were_distinct && origin == destination {
        let cause = format!(
            "`origin` and `destination` are the same node, {}",
            quoted(&origin)
        );
        record.error("destination", cause);
    }
    let release_h = record.needed("release_h", Record::number);
    let [earliest_h, due_from_h, due_h, latest_h] = window(record);
    let teu = record.needed("teu", Record::positive_fuzzy);
    OrderInput {
        order_id,
        origin,
        destination,
        release_h: release_h.unwrap_or_default(),
        earliest_h,
        due_from_h,
        due_h,
        latest_h,
        teu: teu.unwrap_or_default(),
        early_per_teu_h: record.number("early_per_teu_h"),
        late_per_teu_h: record.number("late_per_teu_h"),
    }
}

fn window(record: &mut Record) -> [Option<f64>; 4] {
    let times = WINDOW.map(|column| record.number(column));
    let mut previous: Option<(&str, f64)> = None;
    for (column, time) in WINDOW.into_iter().zip(times) {
        let Some(time) = time else { continue };
        if let Some((before, bound)) = previous.filter(|&(_, bound)| time < bound) {
            let cause = format!(
                "{} is before `{before}`, {}; a window is {}",
                brief(time),
                brief(bound),
                WINDOW.join(" ≤ ")
            );
            record.error(column, cause);
            break;
        }
        previous = Some((column, time));
    }
    times
}
