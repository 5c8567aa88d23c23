//! The nodes table, which says more of some nodes than their names.

use std::collections::{BTreeSet, HashMap};
use std::sync::Arc;

use report::format::brief;

use super::row::Row;
use crate::input::Problems;
use crate::input::problems::{quoted, same_name};
use crate::input::table::{Columns, Origin, Record, Table};
use crate::input::value::rules::Points;

/// The columns that bear on plans.
pub const DETAILS: [&str; 4] = [
    "closed",
    "capacity_teu",
    "handling_cost_per_teu",
    "storage_cost_per_teu_h",
];
/// The two ways to give a place, with the largest size of each number.
const PLACES: [[(&str, f64); 2]; 2] = [
    [("lon", 360.0), ("lat", 90.0)],
    [("x", f64::INFINITY), ("y", f64::INFINITY)],
];

/// A node as its table gives it.
///
/// Each field that is not skipped is part of the [key](super::key) of saved solves.
#[derive(Clone, Debug, serde::Serialize)]
pub struct NodeInput {
    pub name: String,
    /// The cells that give it.
    #[serde(skip)]
    pub origin: Origin,
    /// For maps only: degrees east and north.
    #[serde(skip)]
    pub lon_lat: Option<[f64; 2]>,
    /// Likewise, on a plane.
    #[serde(skip)]
    pub x_y: Option<[f64; 2]>,
    /// Whether no order may change vehicle there.
    pub closed: bool,
    /// The most that may change vehicle there; `None` is unlimited.
    pub capacity_teu: Option<Points>,
    /// On top of the mode's.
    pub handling_cost_per_teu: Option<f64>,
    /// In place of the mode's.
    pub storage_cost_per_teu_h: Option<f64>,
}

impl NodeInput {
    /// Whether it goes beyond the paper's model.
    pub fn uses_options(&self) -> bool {
        self.closed
            || self.capacity_teu.is_some()
            || self
                .handling_cost_per_teu
                .or(self.storage_cost_per_teu_h)
                .is_some()
    }
}

impl Row for NodeInput {
    fn id(&self) -> &str {
        &self.name
    }

    fn origin(&self) -> &Origin {
        &self.origin
    }

    fn name_in(&self, column: &str) -> Option<String> {
        match column {
            "name" => Some(self.name.clone()),
            "closed" => Some(self.closed.to_string()),
            _ => None,
        }
    }

    fn points_in(&self, column: &str) -> Option<Points> {
        let crisp = match column {
            "capacity_teu" => return self.capacity_teu,
            "handling_cost_per_teu" => self.handling_cost_per_teu?,
            "storage_cost_per_teu_h" => self.storage_cost_per_teu_h?,
            "lon" => self.lon_lat?[0],
            "lat" => self.lon_lat?[1],
            "x" => self.x_y?[0],
            "y" => self.x_y?[1],
            _ => return None,
        };
        Some([crisp; 4])
    }
}

pub fn columns() -> Columns {
    let columns = Columns::default().need(&["name"]);
    columns
        .allow(&["lat", "lon", "x", "y"])
        .allow(&DETAILS)
        .fuzzy(&["capacity_teu"])
}

pub fn read(table: &Arc<Table>, known: &BTreeSet<&str>, problems: &mut Problems) -> Vec<NodeInput> {
    let mut rows = HashMap::new();
    table.map(problems, |record| {
        let name = record.needed("name", Record::name).unwrap_or_default();
        let name = known_node(record, "name", name, known);
        let first = *rows.entry(name.clone()).or_insert(record.row());
        if first != record.row() && !name.is_empty() {
            let cause = format!(
                "the node {} is listed twice, first in row {first}",
                quoted(&name)
            );
            record.error("name", cause);
        }
        node(record, name)
    })
}

/// The node of this name, with the rest from its record.
pub fn node(record: &mut Record, name: String) -> NodeInput {
    let [lon_lat, x_y] = PLACES.map(|columns| place(record, columns));
    NodeInput {
        name,
        origin: record.origin.clone(),
        lon_lat,
        x_y,
        closed: record.flag("closed"),
        capacity_teu: record.fuzzy("capacity_teu"),
        handling_cost_per_teu: record.number("handling_cost_per_teu"),
        storage_cost_per_teu_h: record.number("storage_cost_per_teu_h"),
    }
}

fn place(record: &mut Record, columns: [(&str, f64); 2]) -> Option<[f64; 2]> {
    if columns.iter().all(|(column, _)| !record.has(column)) {
        return None;
    }
    let [across, up] = columns.map(|(column, most)| {
        let number = record.needed(column, Record::number)?;
        if number.abs() > most {
            let cause = format!(
                "{} is outside [-{most}, {most}] degrees; for places on a plane, use the columns `x` and `y`",
                brief(number)
            );
            record.error(column, cause);
        }
        Some(number)
    });
    Some([across?, up?])
}

/// The node that a cell names, as the services spell it.
pub fn known_node(
    record: &mut Record,
    column: &str,
    name: String,
    known: &BTreeSet<&str>,
) -> String {
    if name.is_empty() || known.is_empty() || known.contains(name.as_str()) {
        return name;
    } else if let Some(same) = same_name(&name, known.iter().copied()) {
        return same.into();
    }
    let hint = record.problems.hint(&name, known.iter().copied());
    let cause = format!(
        "unknown node {}, where no service starts or ends{hint}",
        quoted(&name)
    );
    record.error(column, cause);
    name
}
