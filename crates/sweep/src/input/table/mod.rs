//! Tables as people save them: finding the header and its columns.

mod encoding;
mod hint;
mod ignored;
mod number;
mod reader;
mod record;
mod text;
mod workbook;

use std::collections::{HashMap, HashSet};

use unicode_normalization::UnicodeNormalization;

use self::ignored::Ignored;
use self::number::Decimals;
pub(super) use self::reader::{InputFile, Reader};
pub(super) use self::record::Record;
use super::Problems;
use super::problems::{listed, quoted};

/// How far down a header is looked for, in rows that are not empty.
const HEADER_WITHIN: usize = 50;
/// How far along a row its headers are looked at, in finding the header or a hint.
const HEADER_WIDTH: usize = 1000;
/// The columns that hold names, and so say nothing of how the table writes numbers.
const NAME_COLUMNS: [&str; 6] = ["id", "mode", "from", "to", "origin", "destination"];
/// What is added to the name of a fuzzy column for its points a, c and d. The name alone is b.
pub(super) const FUZZY_ENDINGS: [&str; 3] = ["_min", "_upto", "_max"];

#[derive(Clone, Debug, PartialEq)]
enum Cell {
    /// Trimmed, and empty for an empty cell.
    Text(String),
    Number(f64),
    /// A spreadsheet's time or duration.
    Hours(f64),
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

/// The columns that a table may have.
#[derive(Default)]
pub(super) struct Columns {
    pub needed: Vec<String>,
    pub optional: Vec<String>,
    /// Those that only a later format version than the experiment's reads.
    pub too_new: Vec<String>,
}

/// `Travel (h)` and `travel_h` are the same header.
fn normalised(header: &str) -> String {
    let words: Vec<_> = header
        .split(|c: char| !c.is_alphanumeric())
        .filter(|word| !word.is_empty())
        .collect();
    words.join("_").to_lowercase()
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

    fn all(&self) -> impl Iterator<Item = &str> {
        self.needed.iter().chain(&self.optional).map(String::as_str)
    }

    fn find(&self, header: &str) -> Option<&str> {
        let plain = normalised(header);
        self.all()
            .find(|name| *name == header)
            .or_else(|| self.all().find(|name| normalised(name) == plain))
    }

    /// The position of the line that names the most columns, and how many it names.
    fn header(&self, lines: &[Line]) -> Option<(usize, usize)> {
        let known = |line: &Line| {
            line.cells
                .iter()
                .take(HEADER_WIDTH)
                .filter(|cell| !cell.is_empty() && self.find(cell.as_text()).is_some())
                .count()
        };
        lines
            .iter()
            .take(HEADER_WITHIN)
            .map(known)
            .enumerate()
            .min_by_key(|&(_, count)| std::cmp::Reverse(count))
    }
}

pub(super) struct Table {
    /// The file, and the sheet of a workbook.
    pub name: String,
    /// The file and row of the header.
    pub header_place: String,
    pub ignored: Vec<Ignored>,
    columns: HashMap<String, usize>,
    lines: Vec<Line>,
    decimals: Decimals,
}

impl Table {
    fn new(
        name: String,
        mut lines: Vec<Line>,
        delimiter: Option<u8>,
        wanted: &Columns,
        problems: &mut Problems,
    ) -> Option<Self> {
        let Some((position, _)) = wanted.header(&lines) else {
            problems.error(&name, "the table is empty");
            return None;
        };
        let header = lines.drain(..=position).next_back()?;
        let header_place = format!("{name}, row {}", header.number);
        let columns = find_columns(&header, wanted, &header_place, problems)?;
        if let Some(delimiter) = delimiter {
            check_widths(&name, &header, &lines, delimiter, problems);
        }
        let read_positions: HashSet<usize> = columns.values().copied().collect();
        let is_read = |position: usize| read_positions.contains(&position);
        let ignored = ignored::find(&header, &lines, is_read);
        lines.retain(|line| !is_stray(line, is_read));
        warn_of_hidden_rows(&name, &lines, problems);

        let numeric = columns
            .iter()
            .filter(|(name, _)| !NAME_COLUMNS.contains(&name.as_str()));
        let cells = numeric
            .flat_map(|(_, &index)| lines.iter().filter_map(move |line| line.cells.get(index)));
        let decimals = Decimals::used_in(cells.map(Cell::as_text), delimiter);
        Some(Self {
            name,
            header_place,
            ignored,
            columns,
            lines,
            decimals,
        })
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
}

/// The position of each wanted column that the header names; `None` if a needed one is missing.
fn find_columns(
    header: &Line,
    wanted: &Columns,
    place: &str,
    problems: &mut Problems,
) -> Option<HashMap<String, usize>> {
    let mut columns = HashMap::new();
    let mut unknown = Vec::new();
    for (position, cell) in header.cells.iter().enumerate() {
        let text = cell.as_text();
        if *cell == Cell::Uncalculated {
            // It may name any column, so it cannot be ignored.
            problems.error(place, uncalculated(position, header.number));
        } else if !text.is_empty() {
            match wanted.find(text) {
                Some(column) if columns.insert(column.to_string(), position).is_some() => {
                    problems.error(place, format!("the column `{column}` stands twice"));
                }
                Some(_) => {}
                None => unknown.push(text),
            }
        }
    }
    unknown.truncate(HEADER_WIDTH);
    let missing: Vec<&String> = wanted
        .needed
        .iter()
        .filter(|column| !columns.contains_key(*column))
        .collect();
    for column in &missing {
        let near = unknown
            .iter()
            .find(|header| hint::meant_column(header, wanted.all()) == Some(column.as_str()));
        let hint = near
            .map(|header| format!("; did you mean it by {}?", quoted(header)))
            .unwrap_or_default();
        problems.error(place, format!("the column `{column}` is missing{hint}"));
    }
    missing.is_empty().then_some(columns)
}

/// Whether a row holds only errors or formulas in ignored columns, as when a formula is filled down
/// past the table.
fn is_stray(line: &Line, is_read: impl Fn(usize) -> bool) -> bool {
    line.cells.iter().enumerate().all(|(position, cell)| {
        cell.is_empty()
            || !is_read(position) && matches!(cell, Cell::Unusable(_) | Cell::Uncalculated)
    })
}

/// People hide a row both to leave it out and to get it out of sight, so the choice made here must
/// be said.
fn warn_of_hidden_rows(name: &str, lines: &[Line], problems: &mut Problems) {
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
fn check_widths(name: &str, header: &Line, lines: &[Line], delimiter: u8, problems: &mut Problems) {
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
