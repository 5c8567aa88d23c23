//! Where in a table a service or an order was written, so that a message can name its cells.
//!
//! A change to one cell is noted here too. The row is then read again by its usual reader, so a
//! change means exactly what the same edit in the file would.

use std::borrow::Cow;
use std::fmt;
use std::sync::Arc;

use report::format::brief;

use super::{Cell, FUZZY_ENDINGS, Line, Table, number};
use crate::input::FuzzyValue;
use crate::input::problems::{clock, quoted};

/// The cells of a row that make one record.
#[derive(Clone)]
pub struct Origin {
    pub(in crate::input) table: Arc<Table>,
    pub(super) line: usize,
    pub(super) view: View,
    /// Cells that stand in place of the table's, the latest last.
    pub(super) edits: Option<Arc<[Edit]>>,
}

/// What a change puts in a cell, or gives a key.
#[derive(Clone, Debug, serde::Serialize)]
#[serde(untagged)]
pub enum NewValue {
    /// In the column's own unit. True is 1 and false is 0.
    Number(FuzzyValue),
    /// As it would be typed in the table, such as a name or a date.
    Text(String),
    Empty,
}

#[derive(Clone)]
pub(super) struct Edit {
    column: String,
    cell: Cell,
    /// The dotted key that made it.
    key: Arc<str>,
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
    /// A record with no cells, read by the same conventions as this one.
    pub(in crate::input) fn blank(&self) -> Self {
        Self {
            table: Arc::new(Table::blank(&self.table.conventions)),
            line: 0,
            view: View::Whole,
            edits: None,
        }
    }

    /// The record with one column changed by a dotted key. A fuzzy column is set whole.
    pub(in crate::input) fn edited(&self, column: &str, value: &NewValue, key: &str) -> Self {
        let (empty, key) = (|| Cell::text(""), Arc::<str>::from(key));
        let cells = match value {
            NewValue::Number(FuzzyValue::Crisp(number)) => {
                [Cell::Number(*number), empty(), empty(), empty()]
            }
            NewValue::Number(number) => {
                let [a, b, c, d] = number.points().map(Cell::Number);
                [b, a, c, d]
            }
            NewValue::Text(text) => [Cell::text(text), empty(), empty(), empty()],
            NewValue::Empty => [empty(), empty(), empty(), empty()],
        };
        let endings = [""].into_iter().chain(FUZZY_ENDINGS);
        let new = endings.zip(cells).map(|(ending, cell)| Edit {
            column: format!("{column}{ending}"),
            cell,
            key: key.clone(),
        });
        let earlier = self.edits.iter().flat_map(|edits| edits.iter().cloned());
        Self {
            edits: Some(earlier.chain(new).collect()),
            ..self.clone()
        }
    }

    fn edit(&self, column: &str) -> Option<&Edit> {
        let edits = self.edits.as_deref()?;
        edits.iter().rfind(|edit| edit.column == column)
    }

    pub fn is_edited(&self, column: &str) -> bool {
        self.edit(column).is_some()
    }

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
        match self.edit(column) {
            Some(edit) => Some(&edit.cell),
            None => self.line().cells.get(self.position(column)?),
        }
    }

    /// The file, row and column of a cell, or the key that changed it.
    pub fn place(&self, column: &str) -> String {
        if let Some(edit) = self.edit(column) {
            return format!("key {}", quoted(&edit.key));
        }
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
