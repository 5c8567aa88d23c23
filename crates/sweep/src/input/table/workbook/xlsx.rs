//! Excel's .xlsx (ECMA-376).
//!
//! calamine reads the values. A second look at the XML finds what it does not tell: hidden rows,
//! Thai time formats, and whether the results of formulas were ever calculated.

use std::collections::{HashMap, HashSet};
use std::io::Cursor;

use calamine::{DataRef, Dimensions, ExcelDateTime, ExcelDateTimeType, Reader};

use super::archive::{Archive, Xml};
use super::grid::{Below, Grid, Position};
use super::values::{self, THAI_DURATION_FORMAT, THAI_FORMATS};
use super::{Sheet, Workbook, damaged};
use crate::input::table::{Cell, Line, check_size};

/// The part that says where the workbook's main part is.
pub(super) const PACKAGE_RELATIONSHIPS: &str = "_rels/.rels";

pub(super) struct Xlsx<'a> {
    values: calamine::Xlsx<Cursor<&'a [u8]>>,
    archive: Archive<'a>,
    /// The path of each sheet's part, by the sheet's name.
    sheet_paths: HashMap<String, String>,
    /// The Thai date or time format of each cell style that has one.
    thai_formats: HashMap<usize, u16>,
    /// Whether the file says that it was saved without calculating, or asks Excel to do so, as
    /// libraries do. XlsxWriter stores 0 for each result meanwhile.
    awaits_calculation: bool,
}

/// A link from one part to another.
struct Relationship {
    id: String,
    kind: String,
    path: String,
}

/// What a sheet's XML says beside its values.
#[derive(Default)]
struct Layout {
    hidden_rows: Vec<u32>,
    merged: Vec<Dimensions>,
    /// Cells that a formula fills. An array formula is stored in the first of its cells only.
    formulas: HashSet<Position>,
}

impl<'a> Xlsx<'a> {
    pub fn open(bytes: &'a [u8], mut archive: Archive<'a>) -> Result<Self, String> {
        let values = calamine::Xlsx::new(Cursor::new(bytes)).map_err(damaged)?;
        let package = relationships(&mut archive, "")?;
        let main = package.iter().find(|link| link.kind == "officeDocument");
        let main = main.ok_or_else(|| damaged("it has no main part"))?;
        let links = relationships(&mut archive, &main.path)?;
        let paths: HashMap<&str, &str> = links
            .iter()
            .map(|link| (link.id.as_str(), link.path.as_str()))
            .collect();

        let mut sheet_paths = HashMap::new();
        let mut awaits_calculation = false;
        archive.walk(&main.path, |piece| {
            match piece {
                Xml::Start("sheet", sheet) => {
                    let path = paths.get(sheet.get("id").unwrap_or_default().as_str());
                    if let (Some(name), Some(path)) = (sheet.get("name"), path) {
                        sheet_paths.insert(name, path.to_string());
                    }
                }
                Xml::Start("calcPr", calculation) => {
                    let skips_it = matches!(
                        calculation.get("calcOnSave").as_deref(),
                        Some("0" | "false")
                    );
                    awaits_calculation = skips_it || calculation.is_true("fullCalcOnLoad");
                }
                _ => {}
            }
            Ok(())
        })?;
        let thai_formats = match links
            .iter()
            .find(|link| link.kind == "styles" && archive.has(&link.path))
        {
            Some(styles) => thai_formats(&mut archive, &styles.path)?,
            None => HashMap::new(),
        };
        Ok(Self {
            values,
            archive,
            sheet_paths,
            thai_formats,
            awaits_calculation,
        })
    }
}

impl Workbook for Xlsx<'_> {
    fn sheets(&self) -> Vec<Sheet> {
        self.values
            .sheets_metadata()
            .iter()
            .map(values::sheet)
            .collect()
    }

    fn lines(&mut self, position: usize) -> Result<Vec<Line>, String> {
        let name = self.values.sheets_metadata()[position].name.clone();
        let path = self
            .sheet_paths
            .get(&name)
            .ok_or_else(|| damaged("a sheet has no part"))?;
        let Layout {
            hidden_rows,
            merged,
            formulas: mut without_result,
        } = layout(&mut self.archive, path)?;

        let mut grid = Grid::default();
        let counts_from_1904 = self.values.has_1904_epoch();
        let mut reader = self.values.worksheet_cells_reader(&name).map_err(damaged)?;
        while let Some((stored, style)) = reader.next_cell_with_style_id().map_err(damaged)? {
            let position = stored.get_position();
            let is_result = match stored.get_value() {
                DataRef::Empty => false,
                value => !(self.awaits_calculation && is_zero(value)),
            };
            if is_result {
                without_result.remove(&position);
            }
            let cell = match (stored.get_value(), self.thai_formats.get(&style)) {
                (DataRef::Float(days), Some(&format)) => {
                    let kind = match format {
                        THAI_DURATION_FORMAT => ExcelDateTimeType::TimeDelta,
                        _ => ExcelDateTimeType::DateTime,
                    };
                    values::time_or_date(&ExcelDateTime::new(*days, kind, counts_from_1904))
                }
                (value, _) => values::cell(&value.clone().into()),
            };
            grid.put(position, cell)?;
        }
        for position in without_result {
            grid.put(position, Cell::Uncalculated)?;
        }
        for row in hidden_rows {
            grid.hide_row(row);
        }
        for range in &merged {
            grid.merge(range, Below::Hidden)?;
        }
        Ok(grid.into_lines())
    }
}

fn is_zero(value: &DataRef) -> bool {
    match value {
        DataRef::Int(number) => *number == 0,
        DataRef::Float(number) => *number == 0.0,
        DataRef::DateTime(time) => time.as_f64() == 0.0,
        DataRef::String(text) => text == "0",
        _ => false,
    }
}

/// The links from a part, or from the package if `part` is empty.
fn relationships(archive: &mut Archive, part: &str) -> Result<Vec<Relationship>, String> {
    let (folder, file) = part.split_at(part.rfind('/').map_or(0, |slash| slash + 1));
    let mut links = Vec::new();
    archive.walk(&format!("{folder}_rels/{file}.rels"), |piece| {
        if let Xml::Start("Relationship", link) = piece {
            let target = link.get("Target").unwrap_or_default();
            let path = match target.strip_prefix('/') {
                Some(from_root) => from_root.to_string(),
                None if target.starts_with(folder) => target,
                None => format!("{folder}{target}"),
            };
            let kind = link
                .get("Type")
                .unwrap_or_default()
                .rsplit('/')
                .next()
                .unwrap_or_default()
                .to_string();
            links.push(Relationship {
                id: link.get("Id").unwrap_or_default(),
                kind,
                path,
            });
        }
        Ok(())
    })?;
    Ok(links)
}

fn thai_formats(archive: &mut Archive, styles_path: &str) -> Result<HashMap<usize, u16>, String> {
    // A workbook may give a built-in format's number to a format of its own.
    let mut redefined = HashSet::new();
    let mut formats = HashMap::new();
    let mut section = String::new();
    let mut style = 0;
    archive.walk(styles_path, |piece| {
        match piece {
            Xml::Start(name @ ("numFmts" | "cellXfs"), _) => section = name.into(),
            Xml::End("numFmts" | "cellXfs") => section.clear(),
            Xml::Start("numFmt", format) if section == "numFmts" => {
                redefined.extend(format.number::<u16>("numFmtId"))
            }
            Xml::Start("xf", attributes) if section == "cellXfs" => {
                let format = attributes.number("numFmtId").unwrap_or(0);
                if THAI_FORMATS.contains(&format) && !redefined.contains(&format) {
                    formats.insert(style, format);
                }
                style += 1;
            }
            _ => {}
        }
        Ok(())
    })?;
    Ok(formats)
}

fn layout(archive: &mut Archive, sheet_path: &str) -> Result<Layout, String> {
    let mut layout = Layout::default();
    // A row or cell that does not state its position follows the one before it.
    let (mut row, mut column) = (0_u32, 0_u32);
    let mut in_cell = false;
    let mut formula_cells = 0;
    archive.walk(sheet_path, |piece| {
        match piece {
            Xml::Start("row", attributes) => {
                row = attributes
                    .number::<u32>("r")
                    .map_or(row, |number| number.saturating_sub(1));
                if attributes.is_true("hidden") || attributes.number("ht") == Some(0.0) {
                    layout.hidden_rows.push(row);
                }
            }
            Xml::End("row") => (row, column) = (row.saturating_add(1), 0),
            Xml::Start("c", attributes) => {
                in_cell = true;
                (row, column) = attributes
                    .get("r")
                    .and_then(|name| position(&name))
                    .unwrap_or((row, column));
            }
            Xml::End("c") => (in_cell, column) = (false, column.saturating_add(1)),
            Xml::Start("f", formula) if in_cell => {
                let is_array = matches!(formula.get("t").as_deref(), Some("array" | "dataTable"));
                let array = formula
                    .get("ref")
                    .filter(|_| is_array)
                    .and_then(|name| range(&name));
                let filled = array.unwrap_or(Dimensions {
                    start: (row, column),
                    end: (row, column),
                });
                let length = |from: u32, to: u32| (to - from) as usize + 1;
                let rows = length(filled.start.0, filled.end.0);
                formula_cells += rows
                    .saturating_mul(length(filled.start.1, filled.end.1))
                    .min(u32::MAX as usize);
                check_size(formula_cells, 0)?;
                for row in filled.start.0..=filled.end.0 {
                    let columns = filled.start.1..=filled.end.1;
                    layout.formulas.extend(columns.map(|column| (row, column)));
                }
            }
            Xml::Start("mergeCell", merged) => layout
                .merged
                .extend(merged.get("ref").and_then(|name| range(&name))),
            _ => {}
        }
        Ok(())
    })?;
    Ok(layout)
}

/// The position of a cell such as `AB12`.
fn position(name: &str) -> Option<Position> {
    let name = name.replace('$', "").to_ascii_uppercase();
    let (letters, digits) = name.split_at(name.find(|c: char| !c.is_ascii_uppercase())?);
    let mut column = 0_u32;
    for letter in letters.bytes() {
        column = column
            .checked_mul(26)?
            .checked_add(u32::from(letter - b'A') + 1)?;
    }
    Some((
        digits.parse::<u32>().ok()?.checked_sub(1)?,
        column.checked_sub(1)?,
    ))
}

/// A range such as `B2:B5`, or a single cell.
fn range(name: &str) -> Option<Dimensions> {
    let (first, last) = name.split_once(':').unwrap_or((name, name));
    let (start, end) = (position(first)?, position(last)?);
    (start.0 <= end.0 && start.1 <= end.1).then_some(Dimensions { start, end })
}
