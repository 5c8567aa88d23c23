//! One sheet of an xlsx workbook.

use std::collections::BTreeMap;
use std::io::{Cursor, Read};

use calamine::{DataRef, Reader, Xlsx};

use super::{Cell, Columns, Line, normalised};
use crate::input::limits::{TABLE_BYTES, TABLE_CELLS, WORKBOOK_UNPACKED_BYTES};
use crate::input::problems::{nearest, quoted};

type Workbook<'a> = Xlsx<Cursor<&'a [u8]>>;

fn damaged(error: impl std::fmt::Display) -> String {
    format!("this is not a sound .xlsx workbook: {error}")
}

/// The sheet's name and rows. Unless one is asked for, the sheet is the one named as the key, or that has the columns.
pub(super) fn read(
    bytes: &[u8],
    sheet: Option<&str>,
    key: &str,
    columns: &Columns,
) -> Result<(String, Vec<Line>), String> {
    check_unpacked_size(bytes)?;
    crate::guard::contained(|| choose(Xlsx::new(Cursor::new(bytes)).map_err(damaged)?, sheet, key, columns))
        .map_err(damaged)?
}

fn choose(
    mut workbook: Workbook,
    sheet: Option<&str>,
    key: &str,
    columns: &Columns,
) -> Result<(String, Vec<Line>), String> {
    let names = workbook.sheet_names();
    let wanted = sheet.unwrap_or(key.rsplit('.').next().unwrap_or(key));
    let named =
        names.iter().find(|name| *name == wanted).or(names.iter().find(|name| normalised(name) == normalised(wanted)));
    let listed = |names: Vec<&String>| names.iter().map(|name| quoted(name)).collect::<Vec<_>>().join(", ");
    if let Some(name) = named {
        return Ok((name.clone(), lines(&mut workbook, name)?));
    }
    if sheet.is_some() {
        let hint =
            nearest(wanted, names.iter().map(String::as_str)).map(|name| format!("; did you mean {}?", quoted(name)));
        return Err(format!(
            "there is no sheet {}, only {}{}",
            quoted(wanted),
            listed(names.iter().collect()),
            hint.unwrap_or_default()
        ));
    }
    let fits = |lines: Vec<Line>| columns.header(&lines).is_some_and(|(_, count)| count >= columns.needed.len().max(1));
    let fitting: Vec<_> =
        names.iter().filter(|name| names.len() > 1 && lines(&mut workbook, name).is_ok_and(fits)).collect();
    if fitting.len() > 1 {
        return Err(format!("the sheets {} all have these columns; pick one as FILE#SHEET", listed(fitting)));
    }
    let name = fitting.first().copied().or(names.first()).ok_or("the workbook has no sheets")?;
    Ok((name.clone(), lines(&mut workbook, name)?))
}

fn check_unpacked_size(bytes: &[u8]) -> Result<(), String> {
    let mut archive = zip::ZipArchive::new(Cursor::new(bytes)).map_err(damaged)?;
    let mut total = 0;
    for index in 0..archive.len() {
        let part = archive.by_index(index).map_err(damaged)?;
        // The stated size refuses most at once, but it may lie.
        total += match part.size() {
            size if size > WORKBOOK_UNPACKED_BYTES => WORKBOOK_UNPACKED_BYTES + 1,
            _ => std::io::copy(&mut part.take(WORKBOOK_UNPACKED_BYTES + 1 - total), &mut std::io::sink())
                .map_err(damaged)?,
        };
        if total > WORKBOOK_UNPACKED_BYTES {
            return Err(format!(
                "the workbook unpacks to over {} MB, the limit; save the sheet alone, as CSV",
                WORKBOOK_UNPACKED_BYTES >> 20
            ));
        }
    }
    Ok(())
}

/// The rows of a sheet, which refuse to grow past the limits.
#[derive(Default)]
struct Grid {
    rows: BTreeMap<u32, Vec<Cell>>,
    cells: usize,
    text: usize,
}

impl Grid {
    fn get(&self, (row, column): (u32, u32)) -> Option<&Cell> {
        self.rows.get(&row)?.get(column as usize).filter(|cell| !cell.is_empty())
    }

    fn put(&mut self, (row, column): (u32, u32), cell: Cell) -> Result<(), String> {
        let (cells, width) = (self.rows.entry(row).or_default(), column as usize + 1);
        self.cells += width.saturating_sub(cells.len());
        self.text += cell.as_text().len();
        if self.cells > TABLE_CELLS || self.text as u64 > TABLE_BYTES {
            return Err(format!(
                "the sheet has over {TABLE_CELLS} cells or {} MB of text, the limits",
                TABLE_BYTES >> 20
            ));
        }
        cells.resize(width.max(cells.len()), Cell::text(""));
        cells[width - 1] = cell;
        Ok(())
    }
}

fn lines(workbook: &mut Workbook, sheet: &str) -> Result<Vec<Line>, String> {
    let mut grid = Grid::default();
    let mut valueless = std::collections::HashSet::new();
    {
        let mut reader = workbook.worksheet_cells_reader(sheet).map_err(damaged)?;
        while let Some(cell) = reader.next_cell().map_err(damaged)? {
            match convert(cell.get_value()) {
                Some(value) if value.is_empty() => {}
                Some(value) => grid.put(cell.get_position(), value)?,
                None => _ = valueless.insert(cell.get_position()),
            }
        }
    }
    if !valueless.is_empty() {
        let mut reader = workbook.worksheet_cells_reader(sheet).map_err(damaged)?;
        while let Some(cell) = reader.next_formula().map_err(damaged)? {
            if !cell.get_value().is_empty() && valueless.contains(&cell.get_position()) {
                grid.put(
                    cell.get_position(),
                    Cell::Unusable("a formula with no saved result (open and save the workbook)"),
                )?;
            }
        }
    }
    // A cell merged down a column holds for each of its rows.
    for merged in workbook.worksheet_merge_cells(sheet).transpose().map_err(damaged)?.unwrap_or_default() {
        let Some(value) = grid.get(merged.start).filter(|_| merged.start.0 < merged.end.0).cloned() else { continue };
        let rows: Vec<_> = grid.rows.range(merged.start.0 + 1..=merged.end.0).map(|(&row, _)| row).collect();
        rows.into_iter().try_for_each(|row| grid.put((row, merged.start.1), value.clone()))?;
    }
    Ok(grid.rows.into_iter().map(|(row, cells)| Line { number: row as usize + 1, cells }).collect())
}

fn convert(value: &DataRef) -> Option<Cell> {
    const DATE: Cell = Cell::Unusable("a calendar date");
    Some(match value {
        DataRef::Empty => return None,
        DataRef::Int(number) => Cell::Number(*number as f64),
        DataRef::Float(number) => Cell::Number(*number),
        DataRef::String(text) | DataRef::DurationIso(text) => Cell::text(text),
        DataRef::SharedString(text) => Cell::text(text),
        DataRef::Bool(flag) => Cell::text(if *flag { "TRUE" } else { "FALSE" }),
        // Excel counts days, so a time past 24:00 looks like a date early in 1900.
        DataRef::DateTime(time) if time.is_duration() || time.as_f64() < 366.0 => {
            Cell::Hours((time.as_f64() * 86_400_000.0).round() / 3_600_000.0)
        }
        DataRef::DateTimeIso(text) if !text.contains('-') => Cell::text(text),
        DataRef::DateTime(_) | DataRef::DateTimeIso(_) => DATE,
        DataRef::Error(_) => Cell::Unusable("an error such as #N/A"),
    })
}
