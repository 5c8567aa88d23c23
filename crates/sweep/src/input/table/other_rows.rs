//! Rows of a table that are not what they seem: units, totals, strays, hidden and slipped rows.

use std::collections::HashSet;

use super::unit::{self, Units};
use super::value::{is_no_value, is_numeric};
use super::{Cell, Columns, Line, Table, half_width, holds_names};
use crate::input::Problems;
use crate::input::problems::{listed, quoted};

/// What a closing row of sums is called, in lower case.
const TOTAL_WORDS: [&str; 9] = [
    "total",
    "totals",
    "grand total",
    "sum",
    "summe",
    "gesamt",
    "合计",
    "总计",
    "合計",
];

impl Table {
    /// Takes away a first row that holds units and no numbers, once they are seen to be the right
    /// ones.
    pub(super) fn skip_units_row(&mut self, problems: &mut Problems) {
        let Some(line) = self.lines.first() else {
            return;
        };
        // A dash stands for "no unit".
        let mut has_unit = line
            .cells
            .iter()
            .all(|cell| cell.is_empty() || is_no_value(cell.as_text()));
        let mut wrong = Vec::new();
        for (column, position) in self.numeric_columns() {
            let text = match line.cells.get(position) {
                None => continue,
                Some(Cell::Text(text)) if text.is_empty() || is_no_value(text) => continue,
                Some(Cell::Text(text)) if !is_numeric(text) => half_width(text),
                Some(_) => return,
            };
            let units = Units::of(column);
            let names_dates = ["yyyy", "date"]
                .iter()
                .any(|word| text.to_lowercase().contains(word));
            let bare = text.trim_matches(['(', ')', '[', ']', ' ']);
            if let Some(conversion) = self.conversions.get(column) {
                has_unit |= conversion.is_named(bare) || units.are(&text, &self.conventions);
                if !conversion.is_named(bare) {
                    let cause = format!(
                        "the header names {}, and this {}",
                        conversion.name(),
                        quoted(&text)
                    );
                    wrong.push((column, cause));
                }
            } else if units.are(&text, &self.conventions) || units.is_hours() && names_dates {
                has_unit = true;
            } else {
                has_unit |= unit::is_foreign(&text);
                wrong.push((column, units.refusal(&text, &self.conventions)));
            }
        }
        if !has_unit {
            return;
        }
        for (column, cause) in wrong {
            problems.error(self.place(line.number, &self.label(column)), cause);
        }
        self.lines.remove(0);
    }

    /// Takes away a last row that is called Total. A row with other names too is an ordinary one.
    pub(super) fn skip_total_row(&mut self, problems: &mut Problems) {
        let Some(line) = self.lines.last() else {
            return;
        };
        let is_filled = |cell: &&Cell| !cell.is_empty() && !is_no_value(cell.as_text());
        let first = line.cells.iter().find(is_filled).map_or("", Cell::as_text);
        let names = self.columns.iter().filter(|(name, _)| holds_names(name));
        let names = names.filter_map(|(_, &position)| line.cells.get(position));
        if is_total(first) && names.filter(is_filled).count() <= 1 {
            problems.warning(
                format_args!("{}, row {}", self.name, line.number),
                format!("the closing {} row is skipped", quoted(first)),
            );
            self.lines.pop();
        }
    }

    /// Takes away the rows that have cells only in ignored columns, as when a formula is filled down
    /// past the table. They are named, unless the user asked to leave those columns unread.
    pub(super) fn skip_rows_with_nothing_read(
        &mut self,
        wanted: &Columns,
        problems: &mut Problems,
    ) {
        let read: HashSet<usize> = self.columns.values().copied().collect();
        let is_unread = |at: usize| {
            self.headers
                .get(at)
                .is_some_and(|header| wanted.leaves_unread(header))
        };
        let mut named = Vec::new();
        self.lines.retain(|line| {
            let filled = || {
                line.cells
                    .iter()
                    .enumerate()
                    .filter(|(_, cell)| !cell.is_empty())
            };
            if filled().any(|(at, _)| read.contains(&at)) {
                return true;
            }
            let means_nothing = filled().all(|(at, cell)| {
                is_unread(at) || matches!(cell, Cell::Unusable(_) | Cell::Uncalculated)
            });
            if !means_nothing && !wanted.counts_every_row() {
                named.push(line.number.to_string());
            }
            !means_nothing && wanted.counts_every_row()
        });
        let cause = match named.len() {
            0 => return,
            1 => format!("row {} is skipped, since it has cells", listed(named)),
            _ => format!("rows {} are skipped, since they have cells", listed(named)),
        };
        problems.warning(&self.name, cause + " only in ignored columns");
    }
}

/// Whether this is what a row or column of sums is called.
pub(super) fn is_total(label: &str) -> bool {
    let word = half_width(label).to_lowercase();
    TOTAL_WORDS.contains(&word.trim_end_matches([':', ' ']))
}

/// People hide a row both to leave it out and to get it out of sight, so the choice made here must
/// be said.
pub(super) fn warn_of_hidden_rows(name: &str, lines: &[Line], problems: &mut Problems) {
    let rows: Vec<String> = lines
        .iter()
        .filter(|line| line.hidden)
        .map(|line| line.number.to_string())
        .collect();
    let cause = match rows.len() {
        0 => return,
        1 => format!(
            "row {} is hidden, and is read all the same; delete it to leave it out",
            listed(rows)
        ),
        _ => format!(
            "rows {} are hidden, and are read all the same; delete them to leave them out",
            listed(rows)
        ),
    };
    problems.warning(name, cause);
}

/// In text, a row wider or narrower than its header has probably slipped.
pub(super) fn check_widths(
    name: &str,
    header: &Line,
    lines: &[Line],
    delimiter: u8,
    problems: &mut Problems,
) {
    let width = header.cells.len();
    let usual = lines
        .iter()
        .map(|line| line.cells.len())
        .min()
        .unwrap_or(width)
        .max(width);
    let describe = |line: &Line| {
        (
            format!("{name}, row {}", line.number),
            format!(
                "the row has {} cells and the header {width}",
                line.cells.len()
            ),
        )
    };
    for line in lines.iter().filter(|line| {
        line.cells.len() > usual || line.cells.iter().skip(width).any(|cell| !cell.is_empty())
    }) {
        let (place, cause) = describe(line);
        problems.error(
            place,
            format!(
                "{cause}; put quotes around a value that holds {}",
                quoted(&char::from(delimiter).to_string())
            ),
        );
    }
    if let Some(line) = lines.iter().find(|line| {
        header
            .cells
            .iter()
            .skip(line.cells.len())
            .any(|cell| !cell.is_empty())
    }) {
        let (place, cause) = describe(line);
        problems.warning(
            place,
            format!("{cause}; here and in any later short row, the last columns are read as empty"),
        );
    }
}
