//! The services and the orders together.

mod case;
mod cells;
mod key;
mod links;
mod lots;
pub mod mode_rules;
mod nodes;
mod orders;
mod row;
mod services;
mod timetable;
mod vehicles;

use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::sync::Arc;

use freight_core::Clock;

pub use self::cells::CellKey;
use self::links::Links;
pub use self::nodes::NodeInput;
pub use self::orders::OrderInput;
pub use self::row::Row;
pub use self::services::ServiceInput;
use self::services::ServiceReader;
use crate::input::Problems;
use crate::input::calendar::TimeZero;
use crate::input::document::Document;
use crate::input::experiment::Experiment;
use crate::input::problems::{did_you_mean, folded, listed, quoted};
use crate::input::table::{Columns, Reader, Table, composed};

/// The tables as read.
#[derive(Clone)]
pub struct Network {
    pub services: Vec<ServiceInput>,
    pub orders: Vec<OrderInput>,
    /// The name of each node, by its number in the case.
    pub nodes: Vec<String>,
    /// The nodes of which more is said than their names.
    pub terminals: Vec<NodeInput>,
    pub time_zero: Option<TimeZero>,
    /// The clock that timetables follow.
    pub clock: Clock,
    /// Whether some services come from links, which `both_ways` would also run back.
    pub has_one_way_links: bool,
    /// A hash of the tables' values, however they were saved.
    pub hash: String,
}

impl Network {
    /// The services that have cells of their own: all but those that `both_ways` adds.
    pub fn written_services(&self) -> impl Iterator<Item = &ServiceInput> + Clone {
        self.services.iter().filter(|row| !row.is_way_back)
    }

    /// For a key that would change nothing unless some service has this mode.
    pub fn check_mode_is_used(&self, mode: &str) -> Result<(), String> {
        let used: BTreeSet<&str> = self.services.iter().map(|row| row.mode.as_str()).collect();
        if used.contains(mode) {
            return Ok(());
        }
        let hint = did_you_mean(mode, used).unwrap_or_default();
        Err(format!("no service has the mode {}{hint}", quoted(mode)))
    }

    /// The date of a moment, if there is a `time_zero`.
    pub fn date(&self, hours: f64) -> Option<String> {
        self.time_zero?.date_after(self.clock.shows(hours))
    }
}

/// What is needed to read the tables of one experiment.
pub struct Sources<'a, 'b> {
    pub experiment: &'a Experiment,
    pub document: &'a Document,
    pub reader: &'a mut Reader<'b>,
    pub problems: &'a mut Problems,
}

impl Sources<'_, '_> {
    /// Cells that are wrong are reported and left at their defaults.
    pub fn network(&mut self, time_zero: Option<TimeZero>, clock: Clock) -> Network {
        let experiment = self.experiment;
        let mut service_reader = ServiceReader::new(&experiment.parameters);
        let own_headers = &experiment.columns.services;
        let file = experiment.services.as_deref();
        let mut services =
            match self.table("services", file, services::columns(experiment), own_headers) {
                Some(table) if links::has_room(table.len(), &table.name, self.problems) => {
                    service_reader.table(&table, self.problems)
                }
                _ => Vec::new(),
            };
        let mut links = self.links(Links::new(&mut service_reader, &services));
        let has_one_way_links = !links.is_empty() && !experiment.both_ways;
        services.append(&mut links);
        if services.is_empty() && !self.problems.any() {
            let cause = "there are no services; give the key `services`, `links` or `modes.NAME.distances`, with at least one";
            self.problems.error(self.document.place(""), cause);
        }

        let nodes: BTreeSet<&str> = services
            .iter()
            .flat_map(|row| [row.from_node.as_str(), &row.to_node])
            .collect();
        warn_of_two_spellings(&nodes, &services, self.problems);
        let (file, own_headers) = (Some(&experiment.orders[..]), &experiment.columns.orders);
        let orders = match self.table("orders", file, orders::columns(experiment), own_headers) {
            Some(table) => orders::read(&table, &nodes, self.problems),
            None => Vec::new(),
        };
        let (file, own_headers) = (experiment.nodes.as_deref(), &experiment.columns.nodes);
        let terminals = match self.table("nodes", file, nodes::columns(), own_headers) {
            Some(table) => nodes::read(&table, &nodes, self.problems),
            None => Vec::new(),
        };
        let mut network = Network {
            terminals,
            nodes: nodes.into_iter().map(String::from).collect(),
            hash: String::new(),
            services,
            orders,
            time_zero,
            clock,
            has_one_way_links,
        };
        if !self.problems.any() {
            network.check_vehicles(self.problems);
        }
        network.hash = key::of(&network);
        network
    }

    /// The services of the table of links, and then those of each mode's matrix.
    fn links(&mut self, mut links: Links) -> Vec<ServiceInput> {
        let experiment = self.experiment;
        let modes = &experiment.parameters.modes;
        let (file, own_headers) = (experiment.links.as_deref(), &experiment.columns.links);
        if let Some(table) = self.table("links", file, links::columns(experiment), own_headers) {
            let names: Vec<&str> = modes.keys().map(String::as_str).collect();
            links.read_table(&table, &names, self.problems);
        }
        for (name, mode) in modes {
            if let Some(file) = &mode.distances
                && let Some(matrix) = self.reader.read_matrix(
                    name,
                    file,
                    &experiment.columns.ignore,
                    self.document,
                    self.problems,
                )
            {
                links.read_matrix(&matrix, name, self.problems);
            }
        }
        if experiment.both_ways
            && file.is_none()
            && modes.values().all(|mode| mode.distances.is_none())
        {
            let cause = "this changes nothing, since it is for `links` and `distances`; a row of `services` runs one way";
            self.problems
                .warning(self.document.place("both_ways"), cause);
        }
        links.finish(experiment.both_ways, self.problems)
    }

    fn table(
        &mut self,
        key: &'static str,
        file: Option<&str>,
        columns: Columns,
        own_headers: &BTreeMap<String, String>,
    ) -> Option<Arc<Table>> {
        let Some(file) = file else {
            if !own_headers.is_empty() {
                let cause = format!("this changes nothing, since there is no `{key}`");
                self.problems
                    .warning(self.document.place(&format!("columns.{key}")), cause);
            }
            return None;
        };
        let columns = self.with_own_headers(key, columns, own_headers, &[]);
        self.read(key, key, file, &columns)
    }

    /// The columns of one kind of table, with what `columns` in the experiment says of it. `unread`
    /// are further headers to pass over.
    pub fn with_own_headers(
        &mut self,
        kind: &'static str,
        columns: Columns,
        own_headers: &BTreeMap<String, String>,
        unread: &[String],
    ) -> Columns {
        let own_headers = self.checked_headers(kind, own_headers, &columns);
        let unread = [&self.experiment.columns.ignore, unread].concat();
        columns.with_headers(kind, own_headers, &unread)
    }

    /// The table that `key` names as `file`, whose rows are of this kind.
    pub fn read(
        &mut self,
        kind: &str,
        key: &str,
        file: &str,
        columns: &Columns,
    ) -> Option<Arc<Table>> {
        let table = (self.reader).read(key, file, columns, self.document, self.problems)?;
        let ignored: Vec<_> = table.ignored.iter().collect();
        table.warn_of_ignored(&ignored, columns, self.problems);
        if table.len() == 0 {
            let cause = format!("the table has no {kind}, only a header");
            self.problems.error(&table.name, cause);
        }
        Some(table)
    }

    /// The entries of `columns.KEY` that name a column of the table, each with a header of its own.
    fn checked_headers(
        &mut self,
        key: &str,
        own_headers: &BTreeMap<String, String>,
        columns: &Columns,
    ) -> BTreeMap<String, String> {
        let mut checked: BTreeMap<String, String> = BTreeMap::new();
        for (column, header) in own_headers {
            let header = composed(header.trim());
            let same = checked
                .iter()
                .find(|(_, other)| folded(other) == folded(&header));
            let cause = if columns.too_new.contains(column) {
                "to have this column read, set `format_version: 2`".into()
            } else if !columns.all().any(|name| name == column) {
                let hint = self.problems.hint(column, columns.all());
                format!("this is not a column of `{key}`, as it must be in COLUMN: HEADER{hint}")
            } else if header.is_empty() {
                "the header is empty".into()
            } else if let Some((other, _)) = same {
                format!(
                    "the header {} is mapped to {} too",
                    quoted(&header),
                    quoted(other)
                )
            } else {
                checked.insert(column.clone(), header);
                continue;
            };
            self.problems.error(
                self.document.place(&format!("columns.{key}.{column}")),
                cause,
            );
        }
        checked
    }
}

/// Nodes that differ only in case or spaces are probably one.
fn warn_of_two_spellings(
    nodes: &BTreeSet<&str>,
    services: &[ServiceInput],
    problems: &mut Problems,
) {
    let mut spellings = HashMap::new();
    let mut pairs = Vec::new();
    for &node in nodes {
        if let Some(other) = spellings.insert(folded(node), node) {
            pairs.push((other, node));
        }
    }
    let Some(((first, second), rest)) = pairs.split_first() else {
        return;
    };
    let mut cause = format!(
        "{} and {} are read as two nodes",
        quoted(first),
        quoted(second)
    );
    if !rest.is_empty() {
        cause += &format!(
            "; so are {}",
            listed(
                rest.iter()
                    .map(|(one, other)| format!("{}/{}", quoted(one), quoted(other)))
            )
        );
    }
    let has_it = |row: &&ServiceInput| row.from_node == *second || row.to_node == *second;
    let file = services
        .iter()
        .find(has_it)
        .map_or("", |row| row.origin.file());
    problems.warning(file, cause);
}
