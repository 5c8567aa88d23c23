//! A square table of distances, with the names of its nodes in its first row and first column.

use std::collections::{HashMap, HashSet};

use super::record::View;
use super::{
    Cell, Content, Conventions, HEADER_WIDTH, HEADER_WITHIN, Header, Line, Record, Table,
    decimals_used, other_rows,
};
use crate::input::Problems;
use crate::input::problems::{listed, quoted, same_name};

pub(in crate::input) struct Matrix {
    table: Table,
    /// The node of each line.
    rows: Vec<String>,
    /// The node of each column, with the column's position.
    columns: Vec<(usize, String)>,
    /// Whether some row of a text file has fewer cells than the header.
    pub has_short_rows: bool,
}

fn first_filled(line: &Line) -> Option<usize> {
    line.cells.iter().position(|cell| !cell.is_empty())
}

/// The line whose cells name the most of the rows below it.
pub(super) fn header(lines: &[Line]) -> Option<Header> {
    let mut last_row_named = HashMap::new();
    for (position, line) in lines.iter().enumerate() {
        if let Some(first) = first_filled(line) {
            last_row_named.insert(line.cells[first].label().to_lowercase(), position);
        }
    }
    let candidates = lines.iter().take(HEADER_WITHIN).enumerate();
    Header::best(candidates.map(|(position, line)| {
        let filled = line.cells.iter().filter(|cell| !cell.is_empty());
        let labels: HashSet<String> = filled.map(|cell| cell.label().to_lowercase()).collect();
        let is_below = |label: &&String| last_row_named.get(*label) > Some(&position);
        let named = labels.iter().filter(is_below).count();
        Header {
            position,
            named,
            width: usize::from(labels.len() > 1),
        }
    }))
}

impl Matrix {
    pub(super) fn new(
        content: Content,
        conventions: &Conventions,
        problems: &mut Problems,
    ) -> Option<Self> {
        let Content {
            name,
            mut lines,
            delimiter,
        } = content;
        let header = header(&lines).and_then(|at| lines.drain(..=at.position).next_back());
        let names_at = lines.iter().filter_map(first_filled).min();
        let (Some(mut header), Some(names_at)) = (header, names_at) else {
            problems.error(
                &name,
                "a matrix needs a row of nodes, and then a row for each",
            );
            return None;
        };
        let label = |line: &Line| {
            line.cells
                .get(names_at)
                .map(Cell::label)
                .unwrap_or_default()
        };
        let rows: Vec<String> = lines.iter().map(label).collect();
        // R leaves out the corner cell.
        let is_one_longer = |line: &Line| line.cells.len() == header.cells.len() + 1;
        if delimiter.is_some() && rows.contains(&label(&header)) && lines.iter().all(is_one_longer)
        {
            header.cells.insert(0, Cell::text(""));
        }
        let labels = header.cells.iter().map(Cell::label).enumerate();
        let mut columns: Vec<(usize, String)> = labels.skip(names_at + 1).collect();
        columns.retain(|(_, node)| !node.is_empty());
        // A column's node may differ in case from its row's.
        let known: HashSet<&str> = rows.iter().map(String::as_str).collect();
        let unknown = columns
            .iter_mut()
            .filter(|(_, node)| !known.contains(&node[..]));
        for (_, node) in unknown.take(HEADER_WIDTH) {
            if let Some(name) = same_name(node, known.iter().copied()) {
                *node = name.into();
            }
        }

        other_rows::warn_of_hidden_rows(&name, &lines, problems);
        let positions: Vec<usize> = columns.iter().map(|&(position, _)| position).collect();
        let is_short = |line: &Line| positions.last() >= Some(&line.cells.len());
        let matrix = Self {
            has_short_rows: delimiter.is_some() && lines.iter().any(is_short),
            table: Table {
                header_place: header.place(&name),
                name,
                ignored: Vec::new(),
                columns: HashMap::new(),
                own_headers: HashMap::new(),
                decimals: decimals_used(&lines, &positions, delimiter),
                lines,
                conventions: conventions.clone(),
            },
            rows,
            columns,
        };
        if let Err((place, cause)) = matrix.check_cells(names_at).and(matrix.check_square()) {
            problems.error(place, cause);
            return None;
        }
        Some(matrix)
    }

    /// Each row has a name, and nothing outside the named columns.
    fn check_cells(&self, names_at: usize) -> Result<(), (String, String)> {
        let named: HashSet<usize> = self.columns.iter().map(|&(at, _)| at).collect();
        for (line, node) in self.table.lines.iter().zip(&self.rows) {
            let place = || format!("{}, row {}", self.table.name, line.number);
            if node.is_empty() {
                return Err((
                    place(),
                    "the row does not start with the name of a node".into(),
                ));
            }
            for (position, cell) in line.cells.iter().enumerate().skip(names_at + 1) {
                if !cell.is_empty() && !named.contains(&position) {
                    let cause = format!(
                        "the matrix is not square: cell {} of this row has no node above it",
                        position + 1
                    );
                    return Err((place(), cause));
                }
            }
        }
        Ok(())
    }

    /// Rows and columns name the same nodes, each once, in any order.
    fn check_square(&self) -> Result<(), (String, String)> {
        let fault = |cause: String| Err((self.table.header_place.clone(), cause));
        let rows: Vec<&String> = self.rows.iter().collect();
        let columns: Vec<&String> = self.columns.iter().map(|(_, node)| node).collect();
        let mut lacks = Vec::new();
        for (these, kind, others, other_kind) in [
            (&rows, "row", &columns, "column"),
            (&columns, "column", &rows, "row"),
        ] {
            let mut seen = HashSet::new();
            if let Some(node) = these.iter().find(|node| !seen.insert(**node)) {
                return fault(format!(
                    "the node {} has more than one {kind}",
                    quoted(node)
                ));
            }
            let others: HashSet<&&String> = others.iter().collect();
            let alone = these.iter().filter(|node| !others.contains(node));
            let alone = listed(alone.map(|node| quoted(node)));
            if !alone.is_empty() {
                lacks.push(format!("no {other_kind} for {alone}"));
            }
        }
        if lacks.is_empty() {
            return Ok(());
        }
        fault(format!(
            "the matrix is not square: it has {}; its first row and its first column must name the same nodes",
            lacks.join(", and ")
        ))
    }

    /// Shows `visit` each cell as a record with a `distance_km`, and the nodes that it is from and
    /// to.
    pub fn for_each(
        &self,
        problems: &mut Problems,
        mut visit: impl FnMut(&mut Record, &str, &str),
    ) {
        for (line, from) in self.table.lines.iter().zip(&self.rows) {
            for (position, to) in &self.columns {
                let mut record = Record {
                    table: &self.table,
                    line,
                    view: View::Entry(*position, to),
                    problems,
                };
                visit(&mut record, from, to);
            }
        }
    }
}
