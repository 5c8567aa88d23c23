//! Single cells of the tables, by dotted keys such as `services.R01.capacity_teu`.

use std::collections::{BTreeMap, BTreeSet};

use report::format::sha256;
use serde_json::json;

use super::services::{self, ServiceReader};
use super::{Network, Row, case, nodes, orders};
use crate::input::problems::{did_you_mean, listed, quoted, same_name};
use crate::input::table::{NewValue, Origin, Record, holds_names, without_fuzzy_ending};
use crate::input::value::rules::Points;
use crate::input::{Parameters, Problems};

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Kind {
    Service,
    Order,
    Node,
}

/// A cell that is known to exist.
#[derive(Clone, Copy, PartialEq)]
pub struct CellKey {
    kind: Kind,
    /// The position of its service, order or node in the network.
    row: usize,
    pub column: &'static str,
}

impl CellKey {
    pub fn is_fuzzy(self) -> bool {
        self.column == "teu" || services::FUZZY_DETAILS.contains(&self.column)
    }

    pub fn is_flag(self) -> bool {
        self.column == "closed"
    }

    /// Whether it holds a name or other words, and no number.
    pub fn is_text(self) -> bool {
        holds_names(self.column) && !self.is_flag()
    }
}

/// The position of a name, which may differ in case or width.
fn position<'a>(
    name: &str,
    noun: &str,
    known: impl Iterator<Item = &'a str> + Clone,
) -> Result<usize, String> {
    let find = |name: &str| known.clone().position(|other| other == name);
    let found = find(name).or_else(|| find(same_name(name, known.clone())?));
    found.ok_or_else(|| {
        let hint = did_you_mean(name, known.clone());
        let hint = hint.unwrap_or_else(|| format!("; there are {}", listed(known.map(quoted))));
        format!("unknown {noun} {}{hint}", quoted(name))
    })
}

impl Network {
    /// The cell that a key names; `None` if it is not the key of a cell at all. The row's name is
    /// all that lies between the first dot and the last.
    pub fn cell(&self, key: &str) -> Option<Result<CellKey, String>> {
        let (table, rest) = key.split_once('.')?;
        let (kind, columns) = match table {
            "services" => (
                Kind::Service,
                [
                    &["mode", "from", "to", "distance_km"][..],
                    &services::DETAILS,
                ]
                .concat(),
            ),
            "orders" => (Kind::Order, orders::CHANGEABLE.into()),
            "nodes" => (Kind::Node, nodes::DETAILS.into()),
            _ => return None,
        };
        let Some((name, typed)) = rest.rsplit_once('.') else {
            return Some(Err(format!(
                "write a cell of this table as {table}.NAME.COLUMN"
            )));
        };
        let row = match kind {
            Kind::Service => position(name, "service", self.services.iter().map(Row::id)),
            Kind::Order => position(name, "order", self.orders.iter().map(Row::id)),
            Kind::Node => position(name, "node", self.nodes.iter().map(String::as_str)),
        };
        let find = |typed: &str| columns.iter().copied().find(|&column| column == typed);
        let column = find(typed).ok_or_else(|| match find(without_fuzzy_ending(typed)) {
            Some(whole) => {
                format!("a fuzzy column is set whole, as in `{whole}: [min, likely, max]`")
            }
            None => {
                let hint = did_you_mean(typed, columns.iter().copied());
                let hint = hint.unwrap_or_else(|| format!("; those are {}", columns.join(", ")));
                format!(
                    "{} is not a column of `{table}` that can be changed{hint}",
                    quoted(typed)
                )
            }
        });
        Some(row.and_then(|row| {
            Ok(CellKey {
                kind,
                row,
                column: column?,
            })
        }))
    }

    /// A cell's number. Where the cell is empty, this is what its mode or the experiment gives in its
    /// place, before any factor.
    pub fn number_in(&self, cell: CellKey, parameters: &Parameters) -> Option<Points> {
        let crisp = |number: f64| [number; 4];
        match cell.kind {
            Kind::Service => {
                let row = &self.services[cell.row];
                let mode = parameters.modes.get(&row.mode)?;
                row.points_in(cell.column).or_else(|| match cell.column {
                    "travel_h" => Some(case::travel_h(row, mode).ok()?.points()),
                    "cost_per_teu" => {
                        Some(crisp(mode.fare_rate(row.distance_km?)? * row.distance_km?))
                    }
                    "emission_kg_per_teu" => {
                        Some(crisp(mode.emission_kg_per_teu_km? * row.distance_km?))
                    }
                    _ => None,
                })
            }
            Kind::Order => self.orders[cell.row]
                .points_in(cell.column)
                .or(match cell.column {
                    "lot_teu" => parameters.lot_teu.map(crisp),
                    "early_per_teu_h" => parameters.penalty.early_per_teu_h.map(crisp),
                    "late_per_teu_h" => parameters.penalty.late_per_teu_h.map(crisp),
                    _ => None,
                }),
            Kind::Node => self.terminals[self.terminal(cell.row)?].points_in(cell.column),
        }
    }

    /// A node's position in the nodes table, if it is listed.
    fn terminal(&self, node: usize) -> Option<usize> {
        (self.terminals.iter()).position(|row| row.name == self.nodes[node])
    }

    /// The network with some cells changed, each with its dotted key; or the first thing that is then
    /// wrong with their rows.
    pub fn with_cells(
        &self,
        changes: &[(&str, CellKey, NewValue)],
        parameters: &Parameters,
    ) -> Result<Self, String> {
        // A row is read once with all its changes, since one may be valid only with another.
        let mut rows: BTreeMap<(Kind, usize), Origin> = BTreeMap::new();
        for (key, cell, value) in changes {
            let origin = rows
                .entry((cell.kind, cell.row))
                .or_insert_with(|| self.origin_of(*cell));
            *origin = origin.edited(cell.column, value, key);
            // These two say the same, and the one that is left must not overrule the change.
            let other = match (cell.column, value) {
                (_, NewValue::Empty) => continue,
                ("travel_h", _) => "arrival_h",
                ("arrival_h", _) => "travel_h",
                _ => continue,
            };
            *origin = origin.edited(other, &NewValue::Empty, key);
        }

        let (mut network, mut problems) = (self.clone(), Problems::default());
        let known: BTreeSet<&str> = self.nodes.iter().map(String::as_str).collect();
        let mut hashed = vec![json!(self.hash)];
        for ((kind, row), origin) in rows {
            let problems = &mut problems;
            let record = &mut Record { origin, problems };
            hashed.push(match kind {
                Kind::Service => {
                    network.services[row] = self.service_again(row, record, &known, parameters);
                    json!(network.services[row])
                }
                Kind::Order => {
                    network.orders[row] =
                        orders::order(record, self.orders[row].order_id.clone(), &known);
                    json!(network.orders[row])
                }
                Kind::Node => {
                    let node = nodes::node(record, self.nodes[row].clone());
                    let hashed = json!(node);
                    match self.terminal(row) {
                        Some(position) => network.terminals[position] = node,
                        None => network.terminals.push(node),
                    }
                    hashed
                }
            });
        }
        network.check_vehicles(&mut problems);
        network.hash = sha256(json!(hashed).to_string());
        match problems.first_error() {
            Some(error) => Err(error.into()),
            None => Ok(network),
        }
    }

    fn origin_of(&self, cell: CellKey) -> Origin {
        match (cell.kind, cell.row) {
            (Kind::Service, row) => self.services[row].origin.clone(),
            (Kind::Order, row) => self.orders[row].cells.clone(),
            (Kind::Node, node) => match self.terminal(node) {
                Some(position) => self.terminals[position].origin.clone(),
                None => self.services[0].origin.blank(),
            },
        }
    }

    /// A link has its name, mode and ends from elsewhere than its record, so those stay as they were
    /// unless they are changed.
    fn service_again(
        &self,
        row: usize,
        record: &mut Record,
        known: &BTreeSet<&str>,
        parameters: &Parameters,
    ) -> services::ServiceInput {
        let old = &self.services[row];
        let name = |record: &mut Record, column, old: &String| match record.origin.is_edited(column)
        {
            true => record.needed(column, Record::name).unwrap_or_default(),
            false => old.clone(),
        };
        let mode = name(record, "mode", &old.mode);
        let ends = [("from", &old.from_node), ("to", &old.to_node)].map(|(column, old)| {
            let node = name(record, column, old);
            nodes::known_node(record, column, node, known)
        });
        if ends[0] == ends[1] {
            record.error("to", "the service would start and end at the same node");
        }
        services::ServiceInput {
            is_way_back: old.is_way_back,
            ..ServiceReader::new(parameters).service(record, old.service_id.clone(), mode, ends)
        }
    }
}
