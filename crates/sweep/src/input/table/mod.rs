//! Tables as people save them.

mod columns;
mod data_frame;
mod encoding;
mod header_unit;
mod hint;
mod ignored;
mod matrix;
mod number;
mod origin;
mod other_rows;
mod parquet;
mod reader;
mod record;
mod text;
mod unit;
mod value;
mod workbook;

use std::collections::{HashMap, HashSet};

use chrono::NaiveDateTime;
use freight_core::Clock;
use rustc_hash::FxHashMap;
use unicode_normalization::UnicodeNormalization;

pub(super) use self::columns::Columns;
use self::header_unit::{Conversion, Said};
use self::ignored::Ignored;
pub(super) use self::matrix::Matrix;
use self::number::Decimals;
pub use self::origin::{NewValue, Origin};
pub(super) use self::reader::{InputFile, Reader};
pub(super) use self::record::Record;
pub(super) use self::value::{Form, is_moment};
use super::calendar::{TimeZero, is_mask};
use super::problems::{half_width, quoted};
use super::{Problems, limits};

/// How far down a header is looked for, in rows that are not empty.
const HEADER_WITHIN: usize = 50;
/// How far along a row its headers are looked at, in finding the header or a hint.
const HEADER_WIDTH: usize = 1000;
/// The columns that hold names or other words. The others hold numbers.
const NAME_COLUMNS: [&str; 11] = [
    "vehicle",
    "id",
    "mode",
    "from",
    "to",
    "origin",
    "destination",
    "days",
    "name",
    "plan",
    "closed",
];
/// What is added to the name of a fuzzy column for its points a, c and d. The name alone is b.
pub(super) const FUZZY_ENDINGS: [&str; 3] = ["_min", "_upto", "_max"];

/// What the experiment says of how its tables are written.
#[derive(Clone, Default)]
pub(super) struct Conventions {
    pub time_zero: Option<TimeZero>,
    pub clock: Clock,
    pub day_first: Option<bool>,
    pub unit: Option<String>,
    pub currency: Option<String>,
}

/// In a table of links, a column's name starts with its mode.
pub(super) fn holds_names(column: &str) -> bool {
    NAME_COLUMNS.contains(&column)
        || ["_id", "_vehicle", "_days", "_closed", ".closed"]
            .iter()
            .any(|ending| column.ends_with(ending))
}

pub(super) fn without_fuzzy_ending(column: &str) -> &str {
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

/// The limits on a table, for the forms whose size on disk does not bound it.
fn check_size(cells: usize, text_bytes: usize) -> Result<(), String> {
    if cells <= limits::TABLE_CELLS && text_bytes as u64 <= limits::TABLE_BYTES {
        return Ok(());
    }
    Err(format!(
        "the table has over {} cells or {} MB of text, the limits; leave out the rows and columns that the case does not need",
        limits::TABLE_CELLS,
        limits::TABLE_BYTES >> 20
    ))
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

    /// Whether the cell at this position is filled.
    fn has(&self, position: usize) -> bool {
        self.cells
            .get(position)
            .is_some_and(|cell| !cell.is_empty())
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
    /// The experiment's key that names it.
    key: String,
    /// The file, and the sheet of a workbook.
    name: String,
    lines: Vec<Line>,
    /// `None` for a workbook or a data frame.
    delimiter: Option<u8>,
}

pub(super) struct Table {
    /// The experiment's key that names it.
    pub key: String,
    /// The file, and the sheet of a workbook.
    pub name: String,
    /// The file and row of the header.
    pub header_place: String,
    pub ignored: Vec<Ignored>,
    columns: FxHashMap<String, usize>,
    /// The user's own header for some columns.
    own_headers: HashMap<String, String>,
    /// Every header as it is written, by position.
    headers: Vec<String>,
    /// For the columns whose headers name another unit.
    conversions: HashMap<String, Conversion>,
    lines: Vec<Line>,
    decimals: Decimals,
    /// Whether some weekdays are written as seven digits of 0 and 1.
    has_masks: bool,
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
            key,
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
        let columns = wanted.positions(&header, &lines, &header_place, problems)?;
        let headers: Vec<String> = header.cells.iter().map(Cell::label).collect();
        let mut own_headers = HashMap::new();
        for (column, &position) in &columns {
            if wanted.is_own_header(column, &headers[position]) {
                own_headers.insert(column.clone(), headers[position].clone());
            }
        }
        let mut table = Self {
            key,
            name,
            header_place,
            ignored: Vec::new(),
            own_headers,
            headers,
            conversions: HashMap::new(),
            columns: columns.into_iter().collect(),
            lines,
            decimals: Decimals::EITHER,
            has_masks: false,
            conventions: conventions.clone(),
        };
        table.read_units_in_headers(problems);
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
        table.skip_rows_with_nothing_read(wanted, problems);
        other_rows::warn_of_hidden_rows(&table.name, &table.lines, problems);

        let numeric = table.columns.iter().filter(|(name, _)| !holds_names(name));
        let positions: Vec<usize> = numeric.map(|(_, &position)| position).collect();
        table.decimals = decimals_used(&table.lines, &positions, delimiter);
        let days = table
            .columns
            .iter()
            .filter(|(name, _)| name.ends_with("days"));
        let mut cells = days.flat_map(|(_, &at)| {
            table
                .lines
                .iter()
                .filter_map(move |line| line.cells.get(at))
        });
        let has_masks = cells.any(|cell| is_mask(&cell.label()));
        Some(Self { has_masks, ..table })
    }

    /// One empty row, for a record that no file has and that changes alone fill in.
    fn blank(conventions: &Conventions) -> Self {
        let line = Line {
            number: Line::NO_NUMBER,
            cells: Vec::new(),
            hidden: false,
        };
        Self {
            key: String::new(),
            name: String::new(),
            header_place: String::new(),
            ignored: Vec::new(),
            columns: FxHashMap::default(),
            own_headers: HashMap::new(),
            headers: Vec::new(),
            conversions: HashMap::new(),
            lines: vec![line],
            decimals: Decimals::EITHER,
            has_masks: false,
            conventions: conventions.clone(),
        }
    }

    /// Whether it comes from a workbook.
    pub fn is_sheet(&self) -> bool {
        self.name.contains('#')
    }

    /// The filled cells of a column, as they are written.
    pub fn labels(&self, position: usize) -> impl Iterator<Item = String> {
        let cells = self
            .lines
            .iter()
            .filter_map(move |line| line.cells.get(position));
        cells.filter(|cell| !cell.is_empty()).map(Cell::label)
    }

    /// A further point of a fuzzy column whose header names no unit is in that of the likely value.
    fn read_units_in_headers(&mut self, problems: &mut Problems) {
        let said_of = |column: &str| match self.own_headers.get(column) {
            Some(header) => header_unit::of(header, column, &self.headers, &self.conventions),
            None => Ok(Said::OwnUnit),
        };
        let mut conversions = HashMap::new();
        for (column, _) in self.numeric_columns() {
            let said = match said_of(column) {
                Ok(Said::Nothing) => said_of(without_fuzzy_ending(column)).or(Ok(Said::Nothing)),
                said => said,
            };
            match said {
                Ok(Said::Other(conversion)) => _ = conversions.insert(column.into(), conversion),
                Ok(_) => {}
                Err(cause) => problems.error(
                    format!("{}, column {}", self.header_place, self.label(column)),
                    cause,
                ),
            }
        }
        self.conversions = conversions;
    }

    /// The columns that are read, from left to right, with their positions.
    pub fn columns(&self) -> Vec<(&str, usize)> {
        let columns = self.columns.iter().map(|(name, &at)| (name.as_str(), at));
        let mut columns: Vec<_> = columns.collect();
        columns.sort_by_key(|&(_, position)| position);
        columns
    }

    fn numeric_columns(&self) -> Vec<(&str, usize)> {
        let mut columns = self.columns();
        columns.retain(|(name, _)| !holds_names(name));
        columns
    }

    /// The header at this position, as it is written.
    pub fn header(&self, position: usize) -> &str {
        &self.headers[position]
    }

    /// The unit in which a column's values are held.
    pub fn unit(&self, column: &str) -> String {
        unit::Units::of(column).name(&self.conventions)
    }

    /// The unit that its header names, if its values were converted from that.
    pub fn converted_from(&self, column: &str) -> Option<String> {
        Some(self.conversions.get(column)?.name())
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
