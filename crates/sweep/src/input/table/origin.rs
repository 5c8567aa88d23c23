//! Where in a table a service or an order was written, so that a message can name its cells.

use std::borrow::Cow;
use std::fmt;
use std::sync::Arc;

use report::format::brief;

use super::{Cell, Line, Table, number};
use crate::input::problems::{clock, quoted};

/// The cells of a row that make one record.
#[derive(Clone)]
pub struct Origin {
    pub(in crate::input) table: Arc<Table>,
    pub(super) line: usize,
    pub(super) view: View,
}

/// A link is read as if it were a row of `services`.
#[derive(Clone)]
pub(super) enum View {
    Whole,
    /// The columns of one mode in a table of links.
    Mode(Arc<str>),
    /// The cell of a matrix at this position. It is the record's `distance_km`.
    Entry(usize),
}

impl fmt::Debug for Origin {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.row_place())
    }
}

impl Origin {
    pub(super) fn line(&self) -> &Line {
        &self.table.lines[self.line]
    }

    /// The file, and the sheet of a workbook.
    pub fn file(&self) -> &str {
        &self.table.name
    }

    /// The file and the row.
    pub fn row_place(&self) -> String {
        self.line().place(self.file())
    }

    /// What the table calls one of the record's columns: `rail_km` for a link's `distance_km`.
    pub fn name_in_table<'a>(&self, column: &'a str) -> Cow<'a, str> {
        match (&self.view, column) {
            (View::Mode(_), "from" | "to") => column.into(),
            (View::Mode(mode), "distance_km") => format!("{mode}_km").into(),
            (View::Mode(mode), _) => format!("{mode}_{column}").into(),
            _ => column.into(),
        }
    }

    pub(super) fn position(&self, column: &str) -> Option<usize> {
        match self.view {
            View::Entry(position) => (column == "distance_km").then_some(position),
            _ => self.table.position(&self.name_in_table(column)),
        }
    }

    /// The cell, even if it is empty.
    pub(super) fn cell(&self, column: &str) -> Option<&Cell> {
        self.line().cells.get(self.position(column)?)
    }

    /// The file, row and column of a cell.
    pub fn place(&self, column: &str) -> String {
        let label = match self.view {
            View::Entry(position) => quoted(&self.table.headers[position]),
            _ => self.table.label(&self.name_in_table(column)),
        };
        self.table.place(self.line().number, &label)
    }

    /// The cell as its user sees it; `None` if it is empty.
    pub fn written(&self, column: &str) -> Option<String> {
        match self.cell(column).filter(|cell| !cell.is_empty())? {
            Cell::Number(number) if number.abs() >= 1e15 => Some(brief(*number)),
            Cell::Hours(hours) => Some(clock(*hours)),
            Cell::Date(moment) => Some(moment.to_string()),
            cell => Some(cell.label()),
        }
    }

    /// Whether the cell's decimals could be thousands, as in `1.240`.
    pub fn may_be_thousands(&self, column: &str) -> bool {
        let text = self.cell(column).map_or("", Cell::as_text);
        number::is_grouped(text, '.') || number::is_grouped(text, ',')
    }
}
