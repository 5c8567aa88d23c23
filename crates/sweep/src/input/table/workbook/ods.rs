//! OpenDocument's .ods, as LibreOffice saves it.
//!
//! calamine is not used here: it reports neither merged cells nor hidden rows, and it expands
//! repeated cells far past our limits. The format states each cell's type and value, so little is
//! left to work out.

use std::collections::HashSet;
use std::ops::Range;

use calamine::Dimensions;
use chrono::{NaiveDate, NaiveDateTime};

use super::archive::{Archive, Attributes, Xml};
use super::grid::{Below, Grid};
use super::{PASSWORD_PROTECTED, Sheet, Workbook, damaged, values};
use crate::input::table::{Cell, Line, check_size};

pub(super) const MANIFEST: &str = "META-INF/manifest.xml";
const CONTENT: &str = "content.xml";

/// A run of spaces is stored as a count. No name has more than this many in a row.
const MOST_SPACES: usize = 32;

/// The day from which dates count, unless the file names another.
const USUAL_DAY_ZERO: NaiveDate = NaiveDate::from_ymd_opt(1899, 12, 30).expect("this is a day");

/// Equal cells side by side, in equal rows, which the format stores once.
struct Block {
    rows: Range<u32>,
    columns: Range<u32>,
    /// How many rows the cell is merged over.
    height: u32,
    hidden: bool,
    cell: Cell,
}

#[derive(Default)]
pub(super) struct Ods {
    sheets: Vec<(Sheet, Vec<Block>)>,
}

impl Ods {
    pub fn open(mut archive: Archive) -> Result<Self, String> {
        archive.walk(MANIFEST, |piece| match piece {
            Xml::Start("encryption-data", _) => Err(PASSWORD_PROTECTED.into()),
            _ => Ok(()),
        })?;
        let mut parser = Parser::default();
        archive.walk(CONTENT, |piece| parser.take(piece))?;
        Ok(parser.workbook)
    }
}

impl Workbook for Ods {
    fn sheets(&self) -> Vec<Sheet> {
        self.sheets.iter().map(|(sheet, _)| sheet.clone()).collect()
    }

    fn lines(&mut self, position: usize) -> Result<Vec<Line>, String> {
        let blocks = &self.sheets[position].1;
        // A few bytes can repeat a cell a billion times, so they are counted first.
        let area = |block: &Block| block.rows.len().saturating_mul(block.columns.len());
        check_size(blocks.iter().map(area).fold(0, usize::saturating_add), 0)?;
        let mut grid = Grid::default();
        for block in blocks {
            for row in block.rows.clone() {
                if block.hidden {
                    grid.hide_row(row);
                }
                for column in block.columns.clone() {
                    grid.put((row, column), block.cell.clone())?;
                }
            }
        }
        for block in blocks.iter().filter(|block| block.height > 1) {
            let (top, bottom) = (
                block.rows.start,
                block.rows.start.saturating_add(block.height - 1),
            );
            for column in block.columns.clone() {
                let (start, end) = ((top, column), (bottom, column));
                // The cells that a merge really covers are marked as such, and were left out.
                grid.merge(&Dimensions { start, end }, Below::Shown)?;
            }
        }
        Ok(grid.into_lines())
    }
}

/// Where the reading of the content stands.
#[derive(Default)]
struct Parser {
    workbook: Ods,
    day_zero: Option<NaiveDateTime>,
    /// A sheet is hidden by its style. This is the style being defined.
    style: String,
    hiding_styles: HashSet<String>,
    rows: Range<u32>,
    rows_are_hidden: bool,
    /// For each group of rows that is open, whether it or one around it is folded away.
    folded_groups: Vec<bool>,
    columns: Range<u32>,
    cell: Option<OpenCell>,
    /// How deep inside an element that holds no value, such as a comment; 0 outside.
    skipped_depth: usize,
}

/// A cell whose text is still being read.
struct OpenCell {
    /// The value that its attributes give. If they give none, its text is its value.
    stated: Option<Cell>,
    needs_result: bool,
    height: u32,
    paragraphs: Vec<String>,
    in_paragraph: bool,
}

/// The rows or columns that follow `previous`, as many as the attribute `repeats` says.
fn following(
    previous: &Range<u32>,
    attributes: &Attributes,
    repeats: &str,
) -> Result<Range<u32>, String> {
    let count = match attributes.get(repeats) {
        Some(text) => text.parse().ok().filter(|&count: &u32| count > 0),
        None => Some(1),
    };
    let end = count.and_then(|count| previous.end.checked_add(count));
    Ok(previous.end..end.ok_or_else(|| damaged(format!("`{repeats}` is not a possible count")))?)
}

fn is_not_displayed(attributes: &Attributes) -> bool {
    attributes.get("display").as_deref() == Some("false")
}

impl Parser {
    fn take(&mut self, piece: Xml) -> Result<(), String> {
        match piece {
            Xml::Start(..) if self.skipped_depth > 0 => self.skipped_depth += 1,
            Xml::End(_) if self.skipped_depth > 0 => self.skipped_depth -= 1,
            Xml::Text(_) if self.skipped_depth > 0 => {}
            Xml::End("table-cell") => self.close_cell(),
            piece => match &mut self.cell {
                Some(cell) => self.skipped_depth = usize::from(!cell.take(piece)),
                None => self.take_outside_cell(piece)?,
            },
        }
        Ok(())
    }

    fn take_outside_cell(&mut self, piece: Xml) -> Result<(), String> {
        let in_folded_group = self.folded_groups.last() == Some(&true);
        match piece {
            Xml::Start("style", style) => self.style = style.get("name").unwrap_or_default(),
            Xml::Start("table-properties", properties) if is_not_displayed(&properties) => {
                self.hiding_styles.insert(self.style.clone());
            }
            Xml::Start("null-date", date) => {
                if let Some(Cell::Date(day)) =
                    date.get("date-value").map(|text| values::iso_date(&text))
                {
                    self.day_zero = Some(day);
                }
            }
            Xml::Start("table", table) => {
                let hidden = table
                    .get("style-name")
                    .is_some_and(|style| self.hiding_styles.contains(&style));
                let sheet = Sheet {
                    name: table.get("name").unwrap_or_default(),
                    hidden,
                };
                self.workbook.sheets.push((sheet, Vec::new()));
                self.rows = 0..0;
            }
            Xml::Start("table-row-group", group) => {
                self.folded_groups
                    .push(in_folded_group || is_not_displayed(&group));
            }
            Xml::End("table-row-group") => _ = self.folded_groups.pop(),
            Xml::Start("table-row", row) => {
                self.rows = following(&self.rows, &row, "number-rows-repeated")?;
                self.rows_are_hidden =
                    in_folded_group || row.get("visibility").is_some_and(|how| how != "visible");
                self.columns = 0..0;
            }
            Xml::Start("table-cell", cell) => {
                self.columns = following(&self.columns, &cell, "number-columns-repeated")?;
                self.cell = Some(OpenCell::new(&cell)?);
            }
            // What lies under a merged cell is not shown, so it is not read.
            Xml::Start("covered-table-cell", cell) => {
                self.columns = following(&self.columns, &cell, "number-columns-repeated")?;
                self.skipped_depth = 1;
            }
            // These may hold tables that are not sheets.
            Xml::Start("shapes" | "dde-links" | "tracked-changes", _) => self.skipped_depth = 1,
            _ => {}
        }
        Ok(())
    }

    fn close_cell(&mut self) {
        let (Some(open), Some((_, blocks))) = (self.cell.take(), self.workbook.sheets.last_mut())
        else {
            return;
        };
        let height = open.height;
        let day_zero = self.day_zero.unwrap_or(USUAL_DAY_ZERO.into());
        let cell = values::time_since(day_zero, open.into_cell());
        if !cell.is_empty() {
            let (rows, columns) = (self.rows.clone(), self.columns.clone());
            blocks.push(Block {
                rows,
                columns,
                height,
                hidden: self.rows_are_hidden,
                cell,
            });
        }
    }
}

impl OpenCell {
    fn new(attributes: &Attributes) -> Result<Self, String> {
        // LibreOffice marks an error in a second attribute of this name.
        let types = attributes.all("value-type");
        let stated = match types.first().map(String::as_str) {
            _ if types.iter().any(|name| name == "error") => Some(values::ERROR),
            Some("float" | "percentage" | "currency") => {
                match attributes.get("value").filter(|text| !text.is_empty()) {
                    Some(text) => Some(Cell::Number(text.trim().parse().map_err(damaged)?)),
                    None => None,
                }
            }
            Some("time") => attributes
                .get("time-value")
                .map(|text| values::iso_duration(&text).unwrap_or(values::BAD_DATE)),
            Some("date") => attributes
                .get("date-value")
                .map(|text| values::iso_date(&text)),
            Some("boolean") => attributes
                .get("boolean-value")
                .map(|text| values::boolean(text.eq_ignore_ascii_case("true"))),
            _ => attributes.get("string-value").map(|text| Cell::text(&text)),
        };
        Ok(Self {
            stated,
            needs_result: attributes.get("formula").is_some(),
            height: attributes.number("number-rows-spanned").unwrap_or(1),
            paragraphs: Vec::new(),
            in_paragraph: false,
        })
    }

    /// Takes a piece of the cell's content. False if it starts an element to skip, such as a
    /// comment or a drawing.
    fn take(&mut self, piece: Xml) -> bool {
        match piece {
            Xml::Start("annotation", _) => return false,
            Xml::Start("p" | "h", _) => {
                self.paragraphs.push(String::new());
                self.in_paragraph = true;
            }
            Xml::End("p" | "h") => self.in_paragraph = false,
            Xml::Start(..) if !self.in_paragraph => return false,
            Xml::Start("s", spaces) => {
                self.append(&" ".repeat(spaces.number("c").unwrap_or(1).min(MOST_SPACES)))
            }
            Xml::Start("tab", _) => self.append("\t"),
            Xml::Start("line-break", _) => self.append("\n"),
            Xml::Text(text) if self.in_paragraph => self.append(text),
            _ => {}
        }
        true
    }

    fn append(&mut self, text: &str) {
        if let Some(paragraph) = self.paragraphs.last_mut() {
            paragraph.push_str(text);
        }
    }

    fn into_cell(self) -> Cell {
        // Strict OpenDocument has no mark for an error. It stores an empty text or 0, and shows
        // the error.
        let shown = self.paragraphs.first().map_or("", String::as_str);
        let shows_an_error = shown.starts_with("Err:")
            || shown.starts_with('#') && shown.contains(char::is_uppercase);
        match self.stated {
            Some(cell) if self.needs_result && shows_an_error && cell.as_text().is_empty() => {
                values::ERROR
            }
            Some(cell) => cell,
            // A formula whose result is an empty text has an empty paragraph.
            None if self.needs_result && self.paragraphs.is_empty() => Cell::Uncalculated,
            None => Cell::text(&self.paragraphs.join("\n")),
        }
    }
}
