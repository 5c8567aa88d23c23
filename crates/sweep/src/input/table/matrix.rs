//! A table of distances, with the nodes that it is from in its first column and those that it is to
//! in its first row. It may be square, a triangle, or a rectangle of origins by destinations.

use std::collections::{HashMap, HashSet};
use std::sync::Arc;

use super::header_unit::{self, Conversion, Said};
use super::origin::View;
use super::value::{is_no_value, is_numeric};
use super::{
    Cell, Content, Conventions, HEADER_WIDTH, HEADER_WITHIN, Header, Line, Record, Table,
    decimals_used, ignored, normalised, other_rows,
};
use crate::input::Problems;
use crate::input::problems::{listed, nearest, quoted, same_name};

/// The column that each cell of a matrix stands for.
const DISTANCE: &str = "distance_km";

pub(in crate::input) struct Matrix {
    pub table: Arc<Table>,
    /// The node of each line.
    rows: Vec<String>,
    /// The node of each column, with the column's position.
    columns: Vec<(usize, String)>,
    /// Whether some row of a text file has fewer cells than the header.
    pub has_short_rows: bool,
}

/// A place, and what is wrong there.
type Fault = (String, String);

fn first_filled(line: &Line) -> Option<usize> {
    line.cells.iter().position(|cell| !cell.is_empty())
}

fn label_at(line: &Line, position: usize) -> String {
    line.cells
        .get(position)
        .map(Cell::label)
        .unwrap_or_default()
}

/// The line whose cells name the most of the rows below it, or else the widest.
pub(super) fn header(lines: &[Line]) -> Option<Header> {
    let mut last_row_named = HashMap::new();
    for (position, line) in lines.iter().enumerate() {
        if let Some(first) = first_filled(line) {
            last_row_named.insert(line.cells[first].label().to_lowercase(), position);
        }
    }
    // Only titles stand above the header, and none spans the table. Below it, distances could
    // happen to be the names of numbered nodes.
    let names_at = lines.iter().filter_map(first_filled).min()?;
    let last_filled = |line: &Line| line.cells.iter().rposition(|cell| !cell.is_empty());
    let last = lines.iter().filter_map(last_filled).max()?;
    let spans = |line: &Line| (names_at + 1..=last).all(|position| line.has(position));
    let first_full = lines.iter().position(spans);
    let candidates = lines
        .iter()
        .take(first_full.map_or(HEADER_WITHIN, |at| HEADER_WITHIN.min(at + 1)));

    Header::best(candidates.enumerate().map(|(position, line)| {
        let filled = line.cells.iter().filter(|cell| !cell.is_empty());
        let labels: HashSet<String> = filled.map(|cell| cell.label().to_lowercase()).collect();
        let is_below = |label: &&String| last_row_named.get(*label) > Some(&position);
        // With the wrong delimiter, the right one stays within the cells.
        let is_split_wrongly = labels.iter().any(|label| label.contains([';', '\t', '|']));
        Header {
            position,
            named: labels.iter().filter(is_below).count(),
            width: if is_split_wrongly {
                0
            } else {
                last_filled(line).unwrap_or(0)
            },
        }
    }))
}

impl Matrix {
    /// The columns with the `unread` headers are left out.
    pub(super) fn new(
        content: Content,
        unread: &[String],
        conventions: &Conventions,
        problems: &mut Problems,
    ) -> Option<Self> {
        let Content {
            key,
            name,
            mut lines,
            delimiter,
        } = content;
        let mut titles: Vec<Line> =
            header(&lines).map_or(Vec::new(), |at| lines.drain(..=at.position).collect());
        let mut header = titles.pop();
        if let Some(header) = &mut header {
            add_corner(header, &lines, delimiter);
            clear_unread(header, &mut lines, unread);
        }
        let (Some(header), Some(names_at)) = (header, lines.iter().filter_map(first_filled).min())
        else {
            problems.error(
                &name,
                "a matrix needs a row of nodes, and then a row for each",
            );
            return None;
        };
        let header_place = header.place(&name);
        let headers: Vec<String> = header.cells.iter().map(Cell::label).collect();
        let corner = label_at(&header, names_at);
        let checked = check_cells(&name, &headers, &lines, names_at)
            .and_then(|()| {
                check_names_are_there(&corner, headers.get(names_at + 1..).unwrap_or_default())
                    .map_err(|cause| (header_place.clone(), cause))
            })
            .and_then(|()| {
                unit_of(&corner, &titles, conventions)
                    .map_err(|cause| (header_place.clone(), cause))
            });
        let conversion = checked
            .map_err(|(place, cause)| problems.error(place, cause))
            .ok()?;

        if let Some(line) = lines.pop_if(|line| other_rows::is_total(&label_at(line, names_at))) {
            let cause = format!(
                "the closing {} row is skipped",
                quoted(&label_at(&line, names_at))
            );
            problems.warning(line.place(&name), cause);
        }
        let rows: Vec<String> = lines.iter().map(|line| label_at(line, names_at)).collect();
        let columns = columns_of_nodes(&header, &lines, &rows, names_at, &header_place, problems);
        other_rows::warn_of_hidden_rows(&name, &lines, problems);

        let positions: Vec<usize> = columns.iter().map(|&(position, _)| position).collect();
        let is_short = |line: &Line| positions.last() >= Some(&line.cells.len());
        let matrix = Self {
            has_short_rows: delimiter.is_some() && lines.iter().any(is_short),
            table: Arc::new(Table {
                key,
                name,
                header_place,
                ignored: Vec::new(),
                columns: [(DISTANCE.into(), names_at)].into_iter().collect(),
                own_headers: HashMap::new(),
                headers,
                conversions: conversion
                    .map(|from| (DISTANCE.into(), from))
                    .into_iter()
                    .collect(),
                decimals: decimals_used(&lines, &positions, delimiter),
                has_masks: false,
                lines,
                conventions: conventions.clone(),
            }),
            rows,
            columns,
        };
        let checked = matrix.check_nodes(problems);
        checked
            .map_err(|cause| problems.error(&matrix.table.header_place, cause))
            .ok()?;
        Some(matrix)
    }

    /// No node has two rows or two columns, and none is spelt in two ways.
    fn check_nodes(&self, problems: &mut Problems) -> Result<(), String> {
        let rows: Vec<&String> = self.rows.iter().collect();
        let columns: Vec<&String> = self.columns.iter().map(|(_, node)| node).collect();
        for (nodes, kind) in [(&rows, "row"), (&columns, "column")] {
            let mut seen = HashSet::new();
            if let Some(node) = nodes.iter().find(|node| !seen.insert(**node)) {
                return Err(format!(
                    "the node {} has more than one {kind}",
                    quoted(node)
                ));
            }
        }
        let alone = |these: &[&String], others: &[&String]| -> Vec<usize> {
            let others: HashSet<_> = others.iter().collect();
            (0..these.len())
                .filter(|&at| !others.contains(&these[at]))
                .collect()
        };
        let (lone_rows, lone_columns) = (alone(&rows, &columns), alone(&columns, &rows));
        // What follows is for a matrix that is nearly square, and is no triangle without a diagonal.
        let shared = rows.len() - lone_rows.len();
        let is_shifted = |one: &[&String], other: &[&String]| {
            one.len() > 1 && other.get(1..) == Some(&one[..one.len() - 1])
        };
        if 2 * lone_rows.len().max(lone_columns.len()) > shared
            || is_shifted(&rows, &columns)
            || is_shifted(&columns, &rows)
        {
            return Ok(());
        }
        for &row in &lone_rows {
            for &column in &lone_columns {
                let is_diagonal = self
                    .entry(row, self.columns[column].0, problems)
                    .says_no_link(DISTANCE);
                if is_diagonal
                    && (row == column || nearest(rows[row], [columns[column].as_str()]).is_some())
                {
                    return Err(format!(
                        "the row {} has no column, and the column {} no row; if they are one node, spell them alike",
                        quoted(rows[row]),
                        quoted(columns[column])
                    ));
                }
            }
        }
        if lone_rows.is_empty() && !lone_columns.is_empty() {
            let names = listed(lone_columns.iter().map(|&at| quoted(columns[at])));
            let cause = format!(
                "there is no row for {names}; such a column is read as the distances to a node, unless `columns.ignore` lists it"
            );
            problems.warning(&self.table.header_place, cause);
        }
        Ok(())
    }

    fn entry<'a>(&self, line: usize, position: usize, problems: &'a mut Problems) -> Record<'a> {
        self.table.record(line, View::Entry(position), problems)
    }

    /// Shows `visit` each cell that is a link, as a record with a `distance_km`, and the nodes that
    /// it is from and to.
    pub fn for_each_link(
        &self,
        problems: &mut Problems,
        mut visit: impl FnMut(&mut Record, &str, &str),
    ) {
        for (line, from) in self.rows.iter().enumerate() {
            for (position, to) in &self.columns {
                let mut record = self.entry(line, *position, problems);
                if !record.says_no_link(DISTANCE) {
                    visit(&mut record, from, to);
                }
            }
        }
    }
}

/// R leaves out the corner cell, so that its header is one shorter than every row.
fn add_corner(header: &mut Line, lines: &[Line], delimiter: Option<u8>) {
    let is_one_longer = |line: &Line| line.cells.len() == header.cells.len() + 1;
    let starts_with_a_node = lines
        .iter()
        .any(|line| label_at(line, 0) == label_at(header, 0));
    if delimiter.is_some() && starts_with_a_node && lines.iter().all(is_one_longer) {
        header.cells.insert(0, Cell::text(""));
    }
}

/// Empties the columns that the user wants left unread. The rows' names stay, even if their corner
/// has such a header.
fn clear_unread(header: &mut Line, lines: &mut Vec<Line>, unread: &[String]) {
    let unread: Vec<String> = unread.iter().map(|header| normalised(header)).collect();
    for position in 0..header.cells.len() {
        let label = normalised(&label_at(header, position));
        let holds_names = |position: usize| {
            lines
                .iter()
                .any(|line| line.has(position) && !is_distance(&label_at(line, position)))
        };
        let has_the_names = || {
            (0..position).all(|before| lines.iter().all(|line| !line.has(before)))
                && !holds_names(position + 1)
        };
        if label.is_empty() || !unread.contains(&label) || has_the_names() {
            continue;
        }
        for line in lines.iter_mut().chain([&mut *header]) {
            if let Some(cell) = line.cells.get_mut(position) {
                *cell = Cell::text("");
            }
        }
    }
    lines.retain(|line| !line.is_empty());
}

/// Whether the text is a number, or a sign for none.
fn is_distance(text: &str) -> bool {
    is_numeric(text) || is_no_value(text)
}

/// Each row has a name, and nothing outside the named columns.
fn check_cells(
    name: &str,
    headers: &[String],
    lines: &[Line],
    names_at: usize,
) -> Result<(), Fault> {
    let is_named = |position: usize| headers.get(position).is_some_and(|node| !node.is_empty());
    for line in lines {
        if label_at(line, names_at).is_empty() {
            let cause = "the row does not start with the name of a node";
            return Err((line.place(name), cause.into()));
        }
        if label_at(line, names_at).contains(['\n', '\r']) {
            return Err((
                line.place(name),
                "its name holds a line break; is a quote left open?".into(),
            ));
        }
        if let Some(position) =
            (names_at + 1..line.cells.len()).find(|&at| line.has(at) && !is_named(at))
        {
            let cause = format!("cell {} of this row has no node above it", position + 1);
            return Err((line.place(name), cause));
        }
    }
    Ok(())
}

/// Nodes may be numbers, so a bare block of distances could pass for a matrix with one node less.
/// It gives itself away by a number in its corner, or by "names" that no one would choose.
fn check_names_are_there(corner: &str, headers: &[String]) -> Result<(), String> {
    let headers: Vec<&String> = headers.iter().filter(|label| !label.is_empty()).collect();
    if !headers.iter().all(|label| is_distance(label)) || !corner.is_empty() && !is_distance(corner)
    {
        return Ok(());
    }
    let counts_up = (1..)
        .zip(&headers)
        .all(|(number, label)| **label == number.to_string());
    let is_odd_name = |label: &&String| {
        **label == "0" && corner == "0" || is_no_value(label) || label.contains(['.', ','])
    };
    if is_numeric(corner) && !counts_up
        || headers.iter().filter(|label| is_odd_name(label)).count() * 2 > headers.len()
    {
        return Err("the names of the nodes are missing: this row holds distances; add a first row and a first column of names, with an empty corner".into());
    }
    Ok(())
}

/// The conversion that the corner cell or a title asks for, as `Distances in miles` does.
fn unit_of(
    corner: &str,
    titles: &[Line],
    conventions: &Conventions,
) -> Result<Option<Conversion>, String> {
    let mut said = header_unit::of(corner, DISTANCE, &[], conventions)?;
    for title in titles.iter().rev().flat_map(|line| &line.cells) {
        if said == Said::Nothing {
            // A title says more than a header, so other units in it mean nothing.
            said = header_unit::of(title.as_text(), DISTANCE, &[], conventions)
                .unwrap_or(Said::Nothing);
        }
    }
    Ok(match said {
        Said::Other(conversion) => Some(conversion),
        _ => None,
    })
}

/// The position and node of each column that holds distances. The others are named in a warning.
fn columns_of_nodes(
    header: &Line,
    lines: &[Line],
    rows: &[String],
    names_at: usize,
    place: &str,
    problems: &mut Problems,
) -> Vec<(usize, String)> {
    let known: HashSet<&str> = rows.iter().map(String::as_str).collect();
    let labels = header.cells.iter().map(Cell::label).enumerate();
    let mut columns: Vec<(usize, String)> = labels.skip(names_at + 1).collect();
    columns.retain(|(_, node)| !node.is_empty());
    // A column's node may differ in case from its row's.
    let unknown = columns
        .iter_mut()
        .filter(|(_, node)| !known.contains(&node[..]));
    for (_, node) in unknown.take(HEADER_WIDTH) {
        if let Some(name) = same_name(node, known.iter().copied()) {
            *node = name.into();
        }
    }

    let without_row = columns
        .iter()
        .filter(|(_, node)| !known.contains(&node[..]));
    let without_row: HashSet<usize> = without_row.map(|&(position, _)| position).collect();
    let mut others = ignored::find(header, lines, |position| !without_row.contains(&position));
    others.retain(|column| column.holds_only_text || other_rows::is_total(&column.header));
    columns.retain(|(position, _)| others.iter().all(|other| other.position != *position));
    if !others.is_empty() {
        let names = listed(others.iter().map(|column| column.label()));
        if others.iter().any(|column| column.holds_only_text)
            && rows
                .iter()
                .all(|name| is_distance(name) && !columns.iter().any(|(_, node)| node == name))
        {
            let cause = format!(
                "the first column holds numbers, and {names} holds text; put the nodes' names first, or list the column that is not needed under `columns.ignore`"
            );
            problems.error(place, cause);
        } else {
            let cause = format!(
                "{names} is ignored, as a column of remarks or sums; list it under `columns.ignore`"
            );
            problems.warning(place, cause);
        }
    }
    columns
}
