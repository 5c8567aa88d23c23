//! Each table as it was understood, column by column, for the user to check at a glance.

use std::collections::{BTreeSet, HashMap};
use std::sync::Arc;

use serde::Serialize;

use super::network::Row;
use super::table::{FUZZY_ENDINGS, Table, holds_names, is_moment, without_fuzzy_ending};
use super::value::rules::Points;
use super::{Inputs, LEVEL_KEY, Network};

#[derive(Clone, Serialize)]
pub struct TableAsRead {
    /// The experiment's key that names it.
    pub key: String,
    /// The file, and the sheet of a workbook.
    pub file: String,
    pub rows: usize,
    pub columns: Vec<ColumnAsRead>,
}

#[derive(Clone, Default, Serialize)]
pub struct ColumnAsRead {
    pub column: String,
    /// The header that it came from.
    pub header: String,
    /// The unit of `least` and `greatest`; empty if they have none.
    pub unit: String,
    /// The unit that the header names, if it is another.
    pub converted_from: Option<String>,
    /// How many rows have a value.
    pub values: usize,
    pub least: Option<f64>,
    pub greatest: Option<f64>,
    /// The same as dates, or the first and last name by the alphabet.
    pub least_text: Option<String>,
    pub greatest_text: Option<String>,
    /// In a column of names, how many differ.
    pub names: Option<usize>,
}

/// The values that the rows have in one column.
#[derive(Default)]
struct Values {
    points: Vec<Points>,
    names: Vec<String>,
}

/// The columns of services, orders and nodes, less the further points of fuzzy ones.
const COLUMNS: &[&str] = &[
    "name",
    "lat",
    "lon",
    "x",
    "y",
    "closed",
    "vehicle",
    "fixed_cost",
    "fixed_emission_kg",
    "cancel_cost",
    "lot_teu",
    "handling_cost_per_teu",
    "storage_cost_per_teu_h",
    "id",
    "mode",
    "from",
    "to",
    "days",
    "origin",
    "destination",
    "distance_km",
    "travel_h",
    "capacity_teu",
    "departure_h",
    "arrival_h",
    "period_h",
    "cost_per_teu",
    "emission_kg_per_teu",
    "teu",
    "release_h",
    "earliest_h",
    "due_from_h",
    "due_h",
    "latest_h",
    "early_per_teu_h",
    "late_per_teu_h",
];

impl Inputs {
    /// Every table, in the order in which they were read.
    pub fn tables_as_read(&self) -> Vec<TableAsRead> {
        let own = self.tables.iter().map(|table| self.as_read(table));
        own.chain(self.tables_of_cases.iter().cloned()).collect()
    }

    fn as_read(&self, table: &Arc<Table>) -> TableAsRead {
        let mut values = self.values_of_design(table);
        values.extend(values_of_plans(table));
        let mut moments = BTreeSet::new();
        let services = self.network.written_services().map(|row| row as &dyn Row);
        let rows = services.chain(self.network.orders.iter().map(|row| row as &dyn Row));
        let rows = rows.chain(self.network.terminals.iter().map(|row| row as &dyn Row));
        for row in rows.filter(|row| Arc::ptr_eq(&row.origin().table, table)) {
            for &column in COLUMNS {
                let (points, name) = (row.points_in(column), row.name_in(column));
                if points.is_none() && name.is_none() {
                    continue;
                }
                let in_table = row.origin().name_in_table(column).into_owned();
                moments.extend(is_moment(column).then(|| in_table.clone()));
                let of_column = values.entry(in_table).or_default();
                of_column.points.extend(points);
                of_column.names.extend(name);
            }
        }

        let mut columns = Vec::new();
        let none = Values::default();
        let mut add = |column: &str, header: String| {
            let base = if values.contains_key(column) {
                column
            } else {
                without_fuzzy_ending(column)
            };
            let mut entry = summary(table, column, base, values.get(base).unwrap_or(&none));
            if moments.contains(base) {
                add_dates(&mut entry, &self.network);
            }
            columns.push(ColumnAsRead { header, ..entry });
        };
        for (column, position) in table.columns() {
            add(column, table.header(position).into());
            // What an arrival was understood as shows best in the travel time that it gives.
            let travel = column
                .strip_suffix("arrival_h")
                .map(|mode| format!("{mode}travel_h"));
            if let Some(travel) = travel.filter(|travel| !table.has(travel)) {
                add(&travel, table.header(position).into());
            }
        }
        TableAsRead {
            key: table.key.clone(),
            file: table.name.clone(),
            rows: table.len(),
            columns,
        }
    }

    /// None unless the table is the grid's design.
    fn values_of_design(&self, table: &Table) -> HashMap<String, Values> {
        let mut values: HashMap<String, Values> = HashMap::new();
        let variants = self
            .studies
            .grid
            .as_ref()
            .and_then(|grid| grid.variants.as_ref());
        if let Some(variants) =
            variants.filter(|variants| variants.key_in_experiment() == table.key)
        {
            for variant in 0..variants.count() {
                let level = variants
                    .level(variant)
                    .map(|level| (LEVEL_KEY.into(), [level.get(); 4]));
                let changes = variants
                    .changes(variant)
                    .into_iter()
                    .map(|(key, value)| (key, value.points()));
                for (key, points) in changes.chain(level) {
                    let of_key = values.entry(key).or_default();
                    of_key.points.push(points);
                    // A key that is true or false is shown as a name.
                    of_key.names.push((points[0] == 1.0).to_string());
                }
            }
        }
        values
    }
}

/// None unless the table is a file of plans, whose cells are names and whole numbers.
fn values_of_plans(table: &Table) -> HashMap<String, Values> {
    let mut values = HashMap::new();
    if table.key.starts_with("studies.given.") {
        for (column, position) in table.columns() {
            let names: Vec<String> = table.labels(position).collect();
            let points = names
                .iter()
                .filter_map(|name| Some([name.parse().ok()?; 4]))
                .collect();
            values.insert(column.into(), Values { points, names });
        }
    }
    values
}

/// `base` is the fuzzy column of which `column` is a point, or else `column` itself.
fn summary(table: &Table, column: &str, base: &str, values: &Values) -> ColumnAsRead {
    let entry = ColumnAsRead {
        column: column.into(),
        ..ColumnAsRead::default()
    };
    if holds_names(column) {
        let names: BTreeSet<&String> = values.names.iter().collect();
        return ColumnAsRead {
            values: values.names.len(),
            least_text: names.first().map(|&name| name.clone()),
            greatest_text: names.last().map(|&name| name.clone()),
            names: Some(names.len()),
            ..entry
        };
    }
    // A point that has no column of its own is shown with the likely value.
    let [min, upto, max] = FUZZY_ENDINGS;
    let is_shown = |ending: &str| {
        let own = format!("{base}{ending}");
        own == column || column == base && !table.has(&own)
    };
    let shown = [min, "", upto, max].map(is_shown);
    let numbers = || {
        values.points.iter().flat_map(|points| {
            (0..4)
                .filter(|&point| shown[point])
                .map(|point| points[point])
        })
    };
    ColumnAsRead {
        unit: table.unit(column),
        converted_from: table.converted_from(column),
        values: values.points.len(),
        least: numbers().reduce(f64::min),
        greatest: numbers().reduce(f64::max),
        ..entry
    }
}

fn add_dates(entry: &mut ColumnAsRead, network: &Network) {
    entry.least_text = entry.least.and_then(|hours| network.date(hours));
    entry.greatest_text = entry.greatest.and_then(|hours| network.date(hours));
}
