//! The columns that a table may have, and finding them in its header.

use std::cell::OnceCell;
use std::collections::{BTreeMap, HashMap, HashSet};

use super::{
    Cell, FUZZY_ENDINGS, HEADER_WIDTH, HEADER_WITHIN, Header, Line, hint, normalised, uncalculated,
};
use crate::input::Problems;
use crate::input::problems::{listed, quoted};

/// What the tables of a results folder call some columns, by the table and the column. These stand
/// in where a table lacks the column itself, so that results read back as input.
const NAMES_IN_RESULTS: [(&str, &str, &str); 7] = [
    ("plans", "plan", "plan_id"),
    ("plans", "from", "from_node"),
    ("plans", "to", "to_node"),
    ("services", "id", "service_id"),
    ("services", "from", "from_node"),
    ("services", "to", "to_node"),
    ("orders", "id", "order_id"),
];

#[derive(Default)]
pub(in crate::input) struct Columns {
    pub needed: Vec<String>,
    pub optional: Vec<String>,
    /// Those that only a later format version than the experiment's reads.
    pub too_new: Vec<String>,
    /// Any header that starts with one of these is a column.
    prefixes: &'static [&'static str],
    /// A needed column, and another that will do in its place.
    stand_in: Option<(&'static str, &'static str)>,
    /// The table's key under `columns` in the experiment, if it has one.
    table: Option<&'static str>,
    /// The user's own header for some columns.
    own_headers: BTreeMap<String, String>,
    /// Headers that the user wants left unread, normalised.
    unread: Vec<String>,
    /// Each column by its normalised name.
    index: OnceCell<HashMap<String, String>>,
}

impl Columns {
    pub fn need(mut self, names: &[&str]) -> Self {
        self.needed.extend(names.iter().map(|&name| name.into()));
        self
    }

    pub fn allow(mut self, names: &[&str]) -> Self {
        self.optional.extend(names.iter().map(|&name| name.into()));
        self
    }

    /// For columns that are too many to list.
    pub fn allow_starting_with(self, prefixes: &'static [&'static str]) -> Self {
        Self { prefixes, ..self }
    }

    /// Allows the further points of these fuzzy columns.
    pub fn fuzzy(mut self, names: &[&str]) -> Self {
        for name in names {
            self.optional
                .extend(FUZZY_ENDINGS.map(|ending| format!("{name}{ending}")));
        }
        self
    }

    /// Sets aside the optional columns that the experiment's format version did not have.
    pub fn without(mut self, is_too_new: impl Fn(&str) -> bool) -> Self {
        (self.too_new, self.optional) =
            self.optional.into_iter().partition(|name| is_too_new(name));
        self
    }

    /// Lets `other` do in place of the needed `column`.
    pub fn or_else(mut self, column: &'static str, other: &'static str) -> Self {
        self.stand_in = Some((column, other));
        self.allow(&[other])
    }

    /// Takes the user's own headers for this table, and those to leave unread.
    pub fn with_headers(
        mut self,
        table: &'static str,
        own_headers: BTreeMap<String, String>,
        unread: &[String],
    ) -> Self {
        self.table = Some(table);
        self.own_headers = own_headers;
        self.unread = unread.iter().map(|header| normalised(header)).collect();
        self
    }

    pub fn all(&self) -> impl Iterator<Item = &str> {
        self.needed.iter().chain(&self.optional).map(String::as_str)
    }

    pub(super) fn leaves_unread(&self, header: &str) -> bool {
        self.unread.contains(&normalised(header))
    }

    /// Whether a column has this header because the user or a results folder calls it so.
    pub(super) fn is_own_header(&self, column: &str, header: &str) -> bool {
        self.own_headers.contains_key(column) || self.name_in_results(header).is_some()
    }

    /// Results are matched to a design's rows by position, so none of those may be skipped.
    pub(super) fn counts_every_row(&self) -> bool {
        self.table.is_none()
    }

    /// The column that a results folder would give this header.
    fn name_in_results(&self, header: &str) -> Option<&'static str> {
        let plain = normalised(header);
        let is_it =
            |&&(table, _, name): &&(&str, &str, &str)| Some(table) == self.table && name == plain;
        let found = NAMES_IN_RESULTS.iter().find(is_it);
        found
            .filter(|_| !self.unread.contains(&plain))
            .map(|&(_, column, _)| column)
    }

    /// Adds the columns that the header has only under their names in a results folder.
    fn add_names_in_results(
        &self,
        header: &Line,
        lines: &[Line],
        positions: &mut HashMap<String, usize>,
    ) {
        // An order book may list one `order_id` on several rows, which are then numbered instead.
        let are_ids = |position: usize| {
            let mut seen = HashSet::from([String::new()]);
            let rows = lines
                .iter()
                .filter(|line| positions.values().any(|&at| line.has(at)));
            let mut ids = rows.map(|line| {
                line.cells
                    .get(position)
                    .map(Cell::label)
                    .unwrap_or_default()
            });
            ids.all(|id| seen.insert(id))
        };
        let mut found = Vec::new();
        for (position, cell) in header.cells.iter().enumerate().take(HEADER_WIDTH) {
            let label = cell.label();
            let column = self
                .name_in_results(&label)
                .filter(|_| self.find(&label).is_none());
            found.extend(
                column
                    .filter(|&column| column != "id" || are_ids(position))
                    .map(|column| (column, position)),
            );
        }
        for (column, position) in found {
            positions.entry(column.into()).or_insert(position);
        }
    }

    /// The column that a header stands for.
    fn find<'a>(&'a self, header: &'a str) -> Option<&'a str> {
        if self
            .prefixes
            .iter()
            .any(|prefix| header.starts_with(prefix))
        {
            return Some(header);
        }
        let plain = normalised(header);
        let own = |is_it: &dyn Fn(&str) -> bool| {
            let found = self.own_headers.iter().find(|(_, own)| is_it(own));
            found.map(|(column, _)| column.as_str())
        };
        if let Some(column) = own(&|own| own == header) {
            return Some(column);
        }
        if plain.is_empty() || self.unread.contains(&plain) {
            return None;
        }
        let index = self.index.get_or_init(|| {
            let mut index = HashMap::new();
            for name in self.all() {
                index.entry(normalised(name)).or_insert(name.into());
            }
            index
        });
        own(&|own| normalised(own) == plain).or_else(|| {
            let similar = index.get(&plain)?;
            // Two names may differ only in case or punctuation.
            self.all().find(|name| *name == header).or(Some(similar))
        })
    }

    /// The first of the lines that name the most columns. If none names any, the first of the
    /// widest, so that errors list the user's headers and not a title.
    pub(super) fn header(&self, lines: &[Line]) -> Option<Header> {
        let candidates = lines.iter().take(HEADER_WITHIN).enumerate();
        Header::best(candidates.map(|(position, line)| {
            let labels = line.cells.iter().take(HEADER_WIDTH).map(Cell::label);
            let labels: Vec<String> = labels.filter(|label| !label.is_empty()).collect();
            let named = labels
                .iter()
                .filter(|label| self.find(label).is_some())
                .count();
            Header {
                position,
                named,
                width: if named == 0 { labels.len() } else { 0 },
            }
        }))
    }

    /// How many of the needed columns a header has, or of all if none is needed.
    pub(super) fn count_towards_needed(&self, header: &Line) -> usize {
        let labels: Vec<_> = header
            .cells
            .iter()
            .take(HEADER_WIDTH)
            .map(Cell::label)
            .collect();
        let named: Vec<&str> = labels
            .iter()
            .filter_map(|label| self.find(label).or(self.name_in_results(label)))
            .collect();
        if self.needed.is_empty() {
            return named.len();
        }
        let is_named = |column: &&String| self.is_met(column, |name| named.contains(&name));
        self.needed.iter().filter(is_named).count()
    }

    /// Whether a table has this column, or one that will do in its place.
    fn is_met(&self, column: &str, has: impl Fn(&str) -> bool) -> bool {
        let stands_in = |(needed, other)| needed == column && has(other);
        has(column) || self.stand_in.is_some_and(stands_in)
    }

    /// The position of each column that the header names; `None` if one that must be there is not.
    pub(super) fn positions(
        &self,
        header: &Line,
        lines: &[Line],
        place: &str,
        problems: &mut Problems,
    ) -> Option<HashMap<String, usize>> {
        let mut positions = HashMap::new();
        let mut unknown = Vec::new();
        for (position, cell) in header.cells.iter().enumerate() {
            let label = cell.label();
            if *cell == Cell::Uncalculated {
                // It may name any column, so it cannot be ignored.
                problems.error(place, uncalculated(position, header.number));
            } else if let Some(column) = self.find(&label) {
                if let Some(first) = positions.insert(column.to_string(), position) {
                    let first = header.cells[first].label();
                    problems.error(place, self.twice(column, &first, &label));
                }
            } else if !label.is_empty() && unknown.len() < HEADER_WIDTH {
                unknown.push(label);
            }
        }
        self.add_names_in_results(header, lines, &mut positions);
        let labels: Vec<String> = header.cells.iter().map(Cell::label).collect();
        unknown.retain(|label| positions.values().all(|&at| labels[at] != *label));
        let own_are_there = self.check_own_headers(&labels, &unknown, place, problems);
        let needed_are_there = self.check_needed(&positions, &unknown, place, problems);
        (own_are_there && needed_are_there).then_some(positions)
    }

    fn twice(&self, column: &str, first: &str, second: &str) -> String {
        let mut cause = format!("the column `{column}` stands twice");
        if normalised(first) != normalised(second) {
            cause += &format!(
                ": the headers {} and {} are both mapped to it; list the one to leave unread under `columns.ignore`",
                quoted(first),
                quoted(second)
            );
        }
        cause
    }

    fn check_own_headers(
        &self,
        labels: &[String],
        unknown: &[String],
        place: &str,
        problems: &mut Problems,
    ) -> bool {
        let mut all_there = true;
        for (column, own) in &self.own_headers {
            if !labels
                .iter()
                .any(|label| normalised(label) == normalised(own))
            {
                let hint = problems.hint(own, unknown.iter().map(String::as_str));
                let key = format!("columns.{}.{column}", self.table.unwrap_or_default());
                let (own, key) = (quoted(own), quoted(&key));
                problems.error(
                    place,
                    format!("there is no header {own}, which {key} names{hint}"),
                );
                all_there = false;
            }
        }
        all_there
    }

    fn check_needed(
        &self,
        positions: &HashMap<String, usize>,
        unknown: &[String],
        place: &str,
        problems: &mut Problems,
    ) -> bool {
        let has =
            |column: &str| positions.contains_key(column) || self.own_headers.contains_key(column);
        let absent = self.all().filter(|column| !self.is_met(column, has));
        let is_needed = |column: &&str| self.needed.iter().any(|needed| needed == column);
        let (missing, optional): (Vec<&str>, Vec<&str>) = absent.partition(is_needed);
        let meant = |column: &str| {
            let means = |header: &&String| hint::meant_column(header, self.all()) == Some(column);
            unknown.iter().find(means)
        };
        for (count, &column) in (1..).zip(&missing) {
            let mut cause = format!("the column `{column}` is missing");
            if let Some(header) = meant(column) {
                cause += &format!("; did you mean it by {}?", quoted(header));
            }
            if count == missing.len() {
                cause += &self.lines_to_paste(&missing, &optional, unknown);
            }
            problems.error(place, cause);
        }
        missing.is_empty()
    }

    /// The `columns` lines for the missing columns, and for the optional ones that a header seems
    /// to mean.
    fn lines_to_paste(&self, missing: &[&str], optional: &[&str], unknown: &[String]) -> String {
        let (Some(table), false) = (self.table, unknown.is_empty()) else {
            return String::new();
        };
        let headers = listed(unknown.iter().map(|header| quoted(header)));
        let mut text = format!(
            "\n  The headers not read are {headers}. To name your own, paste and complete these lines in the experiment:\ncolumns:\n  {table}:"
        );
        let guesses: Vec<_> = unknown
            .iter()
            .map(|header| hint::guessed_column(header, self.all()))
            .collect();
        for column in missing.iter().chain(optional) {
            // JSON's quoting is YAML's too.
            let name = |name: &str| {
                let is_plain = name.chars().all(|c| c.is_alphabetic() || c == '_');
                if is_plain {
                    name.into()
                } else {
                    serde_json::json!(name).to_string()
                }
            };
            match guesses.iter().position(|guess| *guess == Some(column)) {
                Some(at) => text += &format!("\n    {}: {}", name(column), name(&unknown[at])),
                None if missing.contains(column) => text += &format!("\n    {column}: HEADER"),
                None => {}
            }
        }
        text
    }
}
