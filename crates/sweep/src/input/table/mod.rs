//! Tables as people save them: finding the header and its columns.

mod number;
mod reader;
mod record;
mod text;
mod workbook;

use std::collections::HashMap;

use unicode_normalization::UnicodeNormalization;

use self::number::Decimals;
pub(super) use self::reader::Reader;
pub(super) use self::record::{Record, triangle};
pub(super) use self::text::decode;
use super::Problems;
use super::problems::{nearest, quoted};

/// How far down a header is looked for, in rows that are not empty.
const HEADER_WITHIN: usize = 50;

#[derive(Clone, Debug, PartialEq)]
enum Cell {
    /// Trimmed, and empty for an empty cell.
    Text(String),
    Number(f64),
    /// A spreadsheet's time or duration.
    Hours(f64),
    /// What the cell is, where it can be neither a name nor a number.
    Unusable(&'static str),
}

impl Cell {
    fn text(text: &str) -> Self {
        Self::Text(composed(
            text.trim_matches(|c: char| c.is_whitespace() || matches!(c, '\u{feff}' | '\u{200b}' | '\u{1a}')),
        ))
    }

    fn is_empty(&self) -> bool {
        matches!(self, Self::Text(text) if text.is_empty())
    }

    fn as_text(&self) -> &str {
        if let Self::Text(text) = self { text } else { "" }
    }
}

/// One spelling for an accented letter, which can be stored as one character or as two.
pub(super) fn composed(text: &str) -> String {
    if text.is_ascii() { text.into() } else { text.nfc().collect() }
}

/// A row that is not empty, numbered as an editor shows it.
struct Line {
    number: usize,
    cells: Vec<Cell>,
}

/// The columns that a table may have.
pub(super) struct Columns {
    pub needed: Vec<String>,
    pub optional: Vec<String>,
}

/// `Travel (h)` and `travel_h` are the same header.
fn normalised(header: &str) -> String {
    let words: Vec<_> = header.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty()).collect();
    words.join("_").to_lowercase()
}

impl Columns {
    fn all(&self) -> impl Iterator<Item = &str> {
        self.needed.iter().chain(&self.optional).map(String::as_str)
    }

    fn find(&self, header: &str) -> Option<&str> {
        let plain = normalised(header);
        self.all().find(|name| *name == header).or_else(|| self.all().find(|name| normalised(name) == plain))
    }

    /// The position of the line that names the most columns, and how many it names.
    fn header(&self, lines: &[Line]) -> Option<(usize, usize)> {
        let known = |line: &Line| {
            line.cells.iter().take(1000).filter(|cell| !cell.is_empty() && self.find(cell.as_text()).is_some()).count()
        };
        lines.iter().take(HEADER_WITHIN).map(known).enumerate().min_by_key(|&(_, count)| std::cmp::Reverse(count))
    }
}

pub(super) struct Table {
    /// The file, and the sheet of a workbook.
    pub name: String,
    /// The place of the header, and the headers that are not columns of this table.
    pub unknown: (String, Vec<String>),
    /// Those of them above a number.
    pub unknown_numeric: Vec<String>,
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
        let place = format!("{name}, row {}", header.number);
        let (mut columns, mut unknown, mut sound) = (HashMap::new(), Vec::new(), true);
        for (index, text) in header.cells.iter().map(Cell::as_text).enumerate().filter(|(_, text)| !text.is_empty()) {
            match wanted.find(text) {
                Some(column) if columns.insert(column.to_string(), index).is_some() => {
                    problems.error(&place, format!("the column `{column}` stands twice"))
                }
                Some(_) => {}
                None => unknown.push(text.to_string()),
            }
        }
        for column in wanted.needed.iter().filter(|column| !columns.contains_key(*column)) {
            let near =
                unknown.iter().take(1000).find(|header| nearest(&normalised(header), [column.as_str()]).is_some());
            let hint = near.map(|header| format!("; did you mean it by {}?", quoted(header))).unwrap_or_default();
            problems.error(&place, format!("the column `{column}` is missing{hint}"));
            sound = false;
        }
        if let Some(delimiter) = delimiter.filter(|_| sound) {
            check_widths(&name, &header, &lines, delimiter, problems);
        }
        let numeric = columns
            .iter()
            .filter(|(name, _)| !["id", "mode", "from", "to", "origin", "destination"].contains(&name.as_str()));
        let cells = numeric.flat_map(|(_, &index)| lines.iter().filter_map(move |line| line.cells.get(index)));
        let decimals = Decimals::used_in(cells.map(Cell::as_text), delimiter);
        let is_number =
            |cell: &Cell| matches!(cell, Cell::Number(_)) || number::parse(cell.as_text(), decimals, true).is_ok();
        let above_numbers = lines
            .first()
            .into_iter()
            .flat_map(|first| header.cells.iter().zip(&first.cells))
            .filter(|(_, cell)| is_number(cell));
        let headers = above_numbers.map(|(header, _)| header.as_text());
        let unknown_numeric =
            headers.filter(|text| !text.is_empty() && wanted.find(text).is_none()).map(String::from).collect();
        sound.then_some(Self { name, unknown: (place, unknown), unknown_numeric, columns, lines, decimals })
    }

    /// Warns of ignored columns that look like a misspelling of one that is absent.
    pub fn warn_of_misspellings(&self, wanted: &Columns, problems: &mut Problems) {
        let (place, headers) = &self.unknown;
        for header in headers.iter().take(1000) {
            if let Some(name) = nearest(&normalised(header), wanted.all().filter(|name| !self.has(name))) {
                problems.warning(place, format!("the column {} is ignored; did you mean `{name}`?", quoted(header)));
            }
        }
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

/// In text, a row wider or narrower than its header has probably slipped.
fn check_widths(name: &str, header: &Line, lines: &[Line], delimiter: u8, problems: &mut Problems) {
    let width = header.cells.len();
    let usual = lines.iter().map(|line| line.cells.len()).min().unwrap_or(width).max(width);
    let describe = |line: &Line| {
        (
            format!("{name}, row {}", line.number),
            format!("the row has {} cells and the header {width}", line.cells.len()),
        )
    };
    for line in lines
        .iter()
        .filter(|line| line.cells.len() > usual || line.cells.iter().skip(width).any(|cell| !cell.is_empty()))
    {
        let (place, cause) = describe(line);
        problems.error(
            place,
            format!("{cause}; put quotes around a value that holds {}", quoted(&char::from(delimiter).to_string())),
        );
    }
    if let Some(line) =
        lines.iter().find(|line| header.cells.iter().skip(line.cells.len()).any(|cell| !cell.is_empty()))
    {
        let (place, cause) = describe(line);
        problems
            .warning(place, format!("{cause}; here and in any later short row, the last columns are read as empty"));
    }
}
