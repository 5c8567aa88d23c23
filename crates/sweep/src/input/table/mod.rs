//! Tables as people save them.

mod columns;
mod data_frame;
mod encoding;
mod hint;
mod ignored;
mod matrix;
mod number;
mod other_rows;
mod reader;
mod record;
mod text;
mod unit;
mod value;
mod workbook;

use std::collections::{HashMap, HashSet};

use chrono::NaiveDateTime;
use unicode_normalization::UnicodeNormalization;

pub(super) use self::columns::Columns;
use self::ignored::Ignored;
pub(super) use self::matrix::Matrix;
use self::number::Decimals;
pub(super) use self::reader::{InputFile, Reader};
pub(super) use self::record::Record;
pub(super) use self::value::Form;
use super::Problems;
use super::calendar::TimeZero;
use super::problems::{half_width, quoted};

/// How far down a header is looked for, in rows that are not empty.
const HEADER_WITHIN: usize = 50;
/// How far along a row its headers are looked at, in finding the header or a hint.
const HEADER_WIDTH: usize = 1000;
/// The columns that hold names. The others hold numbers.
const NAME_COLUMNS: [&str; 7] = ["id", "mode", "from", "to", "origin", "destination", "days"];
/// What is added to the name of a fuzzy column for its points a, c and d. The name alone is b.
pub(super) const FUZZY_ENDINGS: [&str; 3] = ["_min", "_upto", "_max"];

/// What the experiment says of how its tables are written.
#[derive(Clone, Default)]
pub(super) struct Conventions {
    pub time_zero: Option<TimeZero>,
    pub day_first: Option<bool>,
    pub unit: Option<String>,
    pub currency: Option<String>,
}

/// In a table of links, a column's name starts with its mode.
fn holds_names(column: &str) -> bool {
    NAME_COLUMNS.contains(&column) || column.ends_with("_id") || column.ends_with("_days")
}

fn without_fuzzy_ending(column: &str) -> &str {
    let stripped = |ending: &&str| column.strip_suffix(ending);
    FUZZY_ENDINGS.iter().find_map(stripped).unwrap_or(column)
}

#[derive(Clone, Debug, PartialEq)]
enum Cell {
    /// Trimmed, and empty for an empty cell.
    Text(String),
    Number(f64),
    /// A spreadsheet's time or duration.
    Hours(f64),
    /// A spreadsheet's date, with its time of day.
    Date(NaiveDateTime),
    /// What the cell is, where it can be neither a name nor a number.
    Unusable(&'static str),
    /// A formula whose result the file does not hold.
    Uncalculated,
}

impl Cell {
    fn text(text: &str) -> Self {
        Self::Text(composed(text.trim_matches(|c: char| {
            c.is_whitespace() || matches!(c, '\u{feff}' | '\u{200b}' | '\u{1a}')
        })))
    }

    fn is_empty(&self) -> bool {
        matches!(self, Self::Text(text) if text.is_empty())
    }

    /// Its text as a header, which may be a number.
    fn label(&self) -> String {
        match self {
            Self::Number(number) => number.to_string(),
            cell => cell.as_text().into(),
        }
    }

    fn as_text(&self) -> &str {
        if let Self::Text(text) = self {
            text
        } else {
            ""
        }
    }
}

/// Why an uncalculated cell cannot be read, and the cure. `position` counts from 0, and `row` from
/// 1.
fn uncalculated(position: usize, row: usize) -> String {
    let mut letters = String::new();
    let mut rest = position + 1;
    while rest > 0 {
        letters.insert(0, char::from(b'A' + ((rest - 1) % 26) as u8));
        rest = (rest - 1) / 26;
    }
    format!(
        "cell {letters}{row} holds a formula with no saved result; open and save the workbook in Excel \
         (in LibreOffice, press Ctrl+Shift+F9 first), or type the value in"
    )
}

/// One spelling for an accented letter, which can be stored as one character or as two.
pub(super) fn composed(text: &str) -> String {
    if text.is_ascii() {
        text.into()
    } else {
        text.nfc().collect()
    }
}

/// A row that is not empty, numbered as an editor shows it.
struct Line {
    number: usize,
    cells: Vec<Cell>,
    /// Hidden or filtered out in its sheet.
    hidden: bool,
}

impl Line {
    /// The number of a data frame's header, which is none of its rows.
    const NO_NUMBER: usize = usize::MAX;

    /// The table with this name, and the row.
    fn place(&self, name: &str) -> String {
        match self.number {
            Self::NO_NUMBER => name.into(),
            number => format!("{name}, row {number}"),
        }
    }

    fn is_empty(&self) -> bool {
        self.cells.iter().all(Cell::is_empty)
    }
}

/// `Travel (h)` and `travel_h` are the same header.
fn normalised(header: &str) -> String {
    let header = half_width(header);
    let words: Vec<_> = header
        .split(|c: char| !c.is_alphanumeric())
        .filter(|word| !word.is_empty())
        .collect();
    if words.is_empty() {
        // Such as `#`.
        return header.trim().into();
    }
    words.join("_").to_lowercase()
}

/// What a file is read for, which decides its sheet, its delimiter and its header.
#[derive(Clone, Copy)]
enum Layout<'a> {
    Columns(&'a Columns),
    Matrix,
}

/// A line that may be the header.
#[derive(Clone, Copy)]
struct Header {
    position: usize,
    /// How many columns, or nodes of a matrix, it names.
    named: usize,
    /// Its filled cells, if it names none.
    width: usize,
}

impl Header {
    fn score(self) -> (usize, usize) {
        (self.named, self.width)
    }

    /// Of equals, the first.
    fn best(candidates: impl Iterator<Item = Self>) -> Option<Self> {
        candidates.min_by_key(|header| std::cmp::Reverse(header.score()))
    }
}

impl Layout<'_> {
    fn header(self, lines: &[Line]) -> Option<Header> {
        match self {
            Self::Columns(columns) => columns.header(lines),
            Self::Matrix => matrix::header(lines),
        }
    }
}

/// The rows of a file or a sheet, before anything is made of them.
struct Content {
    /// The file, and the sheet of a workbook.
    name: String,
    lines: Vec<Line>,
    /// `None` for a workbook or a data frame.
    delimiter: Option<u8>,
}

pub(super) struct Table {
    /// The file, and the sheet of a workbook.
    pub name: String,
    /// The file and row of the header.
    pub header_place: String,
    pub ignored: Vec<Ignored>,
    columns: HashMap<String, usize>,
    /// The user's own header for some columns.
    own_headers: HashMap<String, String>,
    lines: Vec<Line>,
    decimals: Decimals,
    conventions: Conventions,
}

impl Table {
    fn new(
        content: Content,
        wanted: &Columns,
        conventions: &Conventions,
        problems: &mut Problems,
    ) -> Option<Self> {
        let Content {
            name,
            mut lines,
            delimiter,
        } = content;
        let Some(Header { position, .. }) = wanted.header(&lines) else {
            problems.error(&name, "the table is empty");
            return None;
        };
        let header = lines.drain(..=position).next_back()?;
        let header_place = header.place(&name);
        let columns = wanted.positions(&header, &header_place, problems)?;
        let own_header =
            |column: &String| Some((column.clone(), wanted.own_header(column)?.into()));
        let mut table = Self {
            name,
            header_place,
            ignored: Vec::new(),
            own_headers: columns.keys().filter_map(own_header).collect(),
            columns,
            lines,
            decimals: Decimals::EITHER,
            conventions: conventions.clone(),
        };
        table.check_units_in_headers(problems);
        table.skip_units_row(problems);
        table.skip_total_row(problems);
        if let Some(delimiter) = delimiter {
            other_rows::check_widths(&table.name, &header, &table.lines, delimiter, problems);
        }

        let read_positions: HashSet<usize> = table.columns.values().copied().collect();
        let is_read = |position: usize| read_positions.contains(&position);
        table.ignored = ignored::find(&header, &table.lines, is_read);
        table
            .ignored
            .retain(|column| !wanted.leaves_unread(&column.header));
        table
            .lines
            .retain(|line| !other_rows::is_stray(line, is_read));
        other_rows::warn_of_hidden_rows(&table.name, &table.lines, problems);

        let numeric = table.columns.iter().filter(|(name, _)| !holds_names(name));
        let positions: Vec<usize> = numeric.map(|(_, &position)| position).collect();
        table.decimals = decimals_used(&table.lines, &positions, delimiter);
        Some(table)
    }

    pub fn has(&self, column: &str) -> bool {
        self.columns.contains_key(column)
    }

    pub fn position(&self, column: &str) -> Option<usize> {
        self.columns.get(column).copied()
    }

    pub fn len(&self) -> usize {
        self.lines.len()
    }

    /// A column as the user knows it.
    fn label(&self, column: &str) -> String {
        match self.own_headers.get(column) {
            Some(own) => format!("{} (read as {})", quoted(own), quoted(column)),
            None => quoted(column),
        }
    }

    fn place(&self, row: usize, label: &str) -> String {
        format!("{}, row {row}, column {label}", self.name)
    }
}

/// How the cells at these positions write decimals.
fn decimals_used(lines: &[Line], positions: &[usize], delimiter: Option<u8>) -> Decimals {
    let cells = lines
        .iter()
        .flat_map(|line| positions.iter().filter_map(|&at| line.cells.get(at)));
    let with_marks = cells
        .map(Cell::as_text)
        .filter(|text| !text.is_ascii() || text.contains([',', '.']));
    Decimals::used_in(with_marks.flat_map(value::numbers_in), delimiter)
}
