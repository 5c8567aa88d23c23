//! The columns of a file that are not columns of its table.

use super::value::{is_no_value, is_numeric};
use super::{Cell, Columns, Line, Table, hint, normalised};
use crate::input::Problems;
use crate::input::problems::{MOST_NAMED, listed_up_to, quoted};

/// So many ignored columns are named; a file with more is not meant to be read by people.
const MOST_COLUMNS_NAMED: usize = 200;

/// A column that has a header or a value, and is not read.
pub(in crate::input) struct Ignored {
    /// From 0.
    pub position: usize,
    /// Empty if it has none.
    pub header: String,
    /// Whether its first value is a number, or most are.
    pub holds_numbers: bool,
    /// Whether it has words and no number.
    pub holds_only_text: bool,
}

impl Ignored {
    /// For a message: its header, or where to find it.
    pub fn label(&self) -> String {
        if self.header.is_empty() {
            format!("no. {} (no header)", self.position + 1)
        } else {
            quoted(&self.header)
        }
    }
}

/// What one column holds.
#[derive(Clone, Default)]
struct Tally {
    is_used: bool,
    starts_with_number: bool,
    numbers: usize,
    texts: usize,
}

/// The ignored columns, given which positions are read.
pub(super) fn find(header: &Line, lines: &[Line], is_read: impl Fn(usize) -> bool) -> Vec<Ignored> {
    let width = lines
        .iter()
        .chain([header])
        .map(|line| line.cells.len())
        .max()
        .unwrap_or(0);
    let mut tallies = vec![Tally::default(); width];
    for line in lines {
        for (position, cell) in line.cells.iter().enumerate() {
            if !cell.is_empty() && !is_read(position) {
                tallies[position].add(cell);
            }
        }
    }
    let mut ignored = Vec::new();
    for (position, tally) in tallies.into_iter().enumerate() {
        let header = header
            .cells
            .get(position)
            .map(Cell::label)
            .unwrap_or_default();
        if !is_read(position) && (tally.is_used || !header.is_empty()) {
            let holds_numbers = tally.starts_with_number || tally.numbers > tally.texts;
            ignored.push(Ignored {
                position,
                header,
                holds_numbers,
                holds_only_text: tally.texts > 0 && tally.numbers == 0,
            });
        }
    }
    ignored
}

impl Tally {
    fn add(&mut self, cell: &Cell) {
        self.is_used = true;
        let is_number = match cell {
            Cell::Number(_) | Cell::Hours(_) => true,
            Cell::Text(text) if !text.contains(char::is_alphanumeric) || is_no_value(text) => {
                return;
            }
            Cell::Text(text) => is_numeric(text),
            Cell::Date(_) | Cell::Unusable(_) | Cell::Uncalculated => return,
        };
        self.starts_with_number |= is_number && self.texts == 0;
        if is_number {
            self.numbers += 1;
        } else {
            self.texts += 1;
        }
    }
}

impl Table {
    /// The column that an ignored one was probably meant to be, if the table lacks it.
    pub(in crate::input) fn meant_by<'a>(
        &self,
        ignored: &Ignored,
        wanted: &'a Columns,
    ) -> Option<&'a str> {
        hint::meant_column(&ignored.header, wanted.all()).filter(|column| !self.has(column))
    }

    /// One warning that names all these columns.
    pub(in crate::input) fn warn_of_ignored(
        &self,
        ignored: &[&Ignored],
        wanted: &Columns,
        problems: &mut Problems,
    ) {
        let mut hints = Vec::new();
        for column in ignored.iter().take(MOST_COLUMNS_NAMED) {
            if let Some(meant) = self.meant_by(column, wanted) {
                let by = if ignored.len() > 1 {
                    format!(" by {}", column.label())
                } else {
                    String::new()
                };
                hints.push(format!("`{meant}`{by}"));
            }
        }
        let labels = listed_up_to(
            MOST_COLUMNS_NAMED,
            ignored.iter().map(|column| column.label()),
        );
        let mut cause = match ignored.len() {
            0 => return,
            1 => format!("the column {labels} is ignored"),
            _ => format!("the columns {labels} are ignored"),
        };
        if !hints.is_empty() {
            cause += &format!("; did you mean {}?", listed_up_to(MOST_NAMED, hints));
        }
        let is_too_new = |column: &&Ignored| wanted.too_new.contains(&normalised(&column.header));
        let too_new: Vec<_> = ignored.iter().copied().filter(is_too_new).collect();
        if !too_new.is_empty() {
            let labels = listed_up_to(MOST_NAMED, too_new.into_iter().map(Ignored::label));
            cause += &format!("; to have {labels} read, set `format_version: 2` in the experiment");
        }
        problems.warning(&self.header_place, cause);
    }
}
