//! Excel's old .xls ([MS-XLS]): a compound file whose `Workbook` stream is a list of records.
//!
//! calamine reads the values. One pass over the records comes first, for what it does not tell:
//! hidden rows, Thai time formats, and whether the results of formulas were ever calculated.

use std::collections::{HashMap, HashSet};
use std::io::{Cursor, Read, Write};

use calamine::{Reader, XlsError, XlsOptions};
use cfb::CompoundFile;

use super::grid::{Below, Grid, Position};
use super::values::{self, THAI_DURATION_FORMAT, THAI_FORMATS};
use super::{PASSWORD_PROTECTED, Sheet, Workbook, damaged};
use crate::input::limits::{TABLE_BYTES, TABLE_CELLS};
use crate::input::table::{Cell, Line};

// The kinds of record, by their names in the specification.
const FORMULA: u16 = 0x0006;
const FILE_PASS: u16 = 0x002f;
const BOUND_SHEET: u16 = 0x0085;
const XF: u16 = 0x00e0;
const ROW: u16 = 0x0208;
const FORMAT: u16 = 0x041e;

/// A record starts with its kind and its length, of two bytes each.
const RECORD_HEADER_BYTES: usize = 4;
const ROW_IS_HIDDEN: u16 = 0x0020;
const FORMULA_ASKS_FOR_CALCULATION: u16 = 0x0003;

/// The built-in formats `h:mm:ss` and `[h]:mm:ss`, which stand in for the Thai ones.
const TIME_FORMAT: u16 = 21;
const DURATION_FORMAT: u16 = 46;

pub(super) struct Xls {
    values: calamine::Xls<Cursor<Vec<u8>>>,
    /// One for each sheet.
    layouts: Vec<Layout>,
    /// Spreadsheet programs save a summary of the document. Libraries such as xlwt, which cannot
    /// calculate, do not.
    written_by_library: bool,
}

/// What a sheet's records say beside its values.
#[derive(Default)]
struct Layout {
    hidden_rows: Vec<u32>,
    /// Formulas whose result is what a library stores when it has none.
    placeholders: Vec<Position>,
}

impl Xls {
    pub fn open(bytes: &[u8]) -> Result<Self, String> {
        let mut file = CompoundFile::open(Cursor::new(bytes)).map_err(damaged)?;
        if file.is_stream("EncryptedPackage") {
            return Err(PASSWORD_PROTECTED.into());
        }
        let written_by_library = !file.is_stream("\u{5}SummaryInformation");
        let stream = file.open_stream(if file.is_stream("Book") && !file.is_stream("Workbook") {
            "Book"
        } else {
            "Workbook"
        });
        let mut records = Vec::new();
        stream
            .map_err(damaged)?
            .take(TABLE_BYTES)
            .read_to_end(&mut records)
            .map_err(damaged)?;
        let layouts = scan(&mut records)?;

        let mut options = XlsOptions::default();
        // calamine holds all sheets at once, and counts a formula's cell twice.
        options.max_cells = 2 * TABLE_CELLS;
        let values = match calamine::Xls::new_with_options(
            packed(&records).map_err(damaged)?,
            options,
        ) {
            Ok(values) => values,
            Err(XlsError::CellLimitExceeded { .. }) => {
                return Err(format!(
                    "the sheets have over {TABLE_CELLS} cells, the limit; save the sheet alone, as CSV"
                ));
            }
            Err(error) => return Err(damaged(error)),
        };
        Ok(Self {
            values,
            layouts,
            written_by_library,
        })
    }
}

impl Workbook for Xls {
    fn sheets(&self) -> Vec<Sheet> {
        self.values
            .sheets_metadata()
            .iter()
            .map(values::sheet)
            .collect()
    }

    fn lines(&mut self, position: usize) -> Result<Vec<Line>, String> {
        let name = self.values.sheets_metadata()[position].name.clone();
        let layout = self
            .layouts
            .get(position)
            .ok_or_else(|| damaged("a sheet has no records"))?;
        let stored = self.values.worksheet_range(&name).map_err(damaged)?;
        let (top, left) = stored.start().unwrap_or_default();

        let mut grid = Grid::default();
        for (row, column, value) in stored.used_cells() {
            grid.put(
                (top + row as u32, left + column as u32),
                values::cell(value),
            )?;
        }
        if self.written_by_library {
            for &position in &layout.placeholders {
                grid.put(position, Cell::Uncalculated)?;
            }
        }
        for &row in &layout.hidden_rows {
            grid.hide_row(row);
        }
        for range in self
            .values
            .merge_cells_by_sheet_name(&name)
            .map_err(damaged)?
        {
            grid.merge(&range, Below::Hidden)?;
        }
        Ok(grid.into_lines())
    }
}

/// The two bytes at `offset` as a number; 0 past the end.
fn word(bytes: &[u8], offset: usize) -> u16 {
    match bytes.get(offset..offset + 2) {
        Some(&[low, high]) => u16::from_le_bytes([low, high]),
        _ => 0,
    }
}

/// The layout of each sheet. Thai formats are replaced, in `records`, by their equals that calamine
/// knows.
fn scan(records: &mut [u8]) -> Result<Vec<Layout>, String> {
    let mut layouts: Vec<Layout> = Vec::new();
    let mut sheet_starting_at = HashMap::new();
    let mut sheet = None;
    let mut redefined_formats = HashSet::new();
    let mut offset = 0;
    while offset + RECORD_HEADER_BYTES <= records.len() {
        sheet = sheet_starting_at.get(&offset).copied().or(sheet);
        let kind = word(records, offset);
        let start = offset + RECORD_HEADER_BYTES;
        offset = start + usize::from(word(records, offset + 2));
        let Some(record) = records.get_mut(start..offset) else {
            break;
        };
        match (kind, sheet) {
            (FILE_PASS, None) => return Err(PASSWORD_PROTECTED.into()),
            (BOUND_SHEET, None) => {
                let sheet_offset =
                    usize::from(word(record, 0)) | (usize::from(word(record, 2)) << 16);
                sheet_starting_at.insert(sheet_offset, layouts.len());
                layouts.push(Layout::default());
            }
            (FORMAT, None) => _ = redefined_formats.insert(word(record, 0)),
            (XF, None) => {
                let format = word(record, 2);
                if THAI_FORMATS.contains(&format) && !redefined_formats.contains(&format) {
                    let known = if format == THAI_DURATION_FORMAT {
                        DURATION_FORMAT
                    } else {
                        TIME_FORMAT
                    };
                    record[2..4].copy_from_slice(&known.to_le_bytes());
                }
            }
            (ROW, Some(sheet)) if word(record, 12) & ROW_IS_HIDDEN != 0 => {
                layouts[sheet].hidden_rows.push(word(record, 0).into());
            }
            (FORMULA, Some(sheet)) if looks_like_placeholder(record) => {
                layouts[sheet]
                    .placeholders
                    .push((word(record, 0).into(), word(record, 2).into()));
            }
            _ => {}
        }
    }
    Ok(layouts)
}

/// xlwt stores an empty text as a formula's result. Other libraries store 0, and ask for it to be
/// calculated.
fn looks_like_placeholder(formula: &[u8]) -> bool {
    match formula.get(6..14) {
        Some([3, .., 0xff, 0xff]) => true,
        Some([0, 0, 0, 0, 0, 0, 0, 0]) => word(formula, 14) & FORMULA_ASKS_FOR_CALCULATION != 0,
        _ => false,
    }
}

/// A compound file with just these records.
fn packed(records: &[u8]) -> std::io::Result<Cursor<Vec<u8>>> {
    let mut file = CompoundFile::create(Cursor::new(Vec::new()))?;
    let mut stream = file.create_stream("Workbook")?;
    stream.write_all(records)?;
    stream.flush()?;
    drop(stream);
    Ok(file.into_inner())
}
