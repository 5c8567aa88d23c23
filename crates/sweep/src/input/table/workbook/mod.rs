//! Workbooks: telling their formats apart, and choosing the sheet that holds a table.

mod archive;
mod grid;
mod ods;
mod values;
mod xls;
mod xlsx;

use self::archive::Archive;
use super::{Columns, Layout, Line, normalised};
use crate::input::limits::TABLE_CELLS;
use crate::input::problems::{listed, nearest, quoted};

/// How an .xlsx or .ods file starts.
const ZIP_SIGNATURE: &[u8] = b"PK\x03\x04";
/// How an .xls file starts, and an .xlsx file with a password.
const COMPOUND_FILE_SIGNATURE: &[u8] = b"\xd0\xcf\x11\xe0";

/// How many cells are read in all, in looking for the sheet that has a table.
const MOST_CELLS_SEARCHED: usize = 2 * TABLE_CELLS;

const PASSWORD_PROTECTED: &str = "the workbook is password-protected; save it without a password";

/// A sheet as its workbook lists it.
#[derive(Clone)]
pub(super) struct Sheet {
    pub name: String,
    pub hidden: bool,
}

/// What each format provides.
trait Workbook {
    fn sheets(&self) -> Vec<Sheet>;

    /// The rows of the sheet at this position among [`Workbook::sheets`].
    fn lines(&mut self, position: usize) -> Result<Vec<Line>, String>;
}

fn damaged(error: impl std::fmt::Display) -> String {
    format!("this is not a sound .xlsx, .xls or .ods workbook: {error}")
}

pub(super) fn is_workbook(bytes: &[u8]) -> bool {
    bytes.starts_with(ZIP_SIGNATURE) || bytes.starts_with(COMPOUND_FILE_SIGNATURE)
}

/// The sheet that is asked for, or else the one that has the usual name or the layout, with its
/// rows.
pub(super) fn read(
    bytes: &[u8],
    asked_for: Option<&str>,
    usual_name: &str,
    layout: Layout,
) -> Result<(Sheet, Vec<Line>), String> {
    let read_sheet = || {
        let mut workbook = open(bytes)?;
        let sheets = workbook.sheets();
        let position = match asked_for {
            Some(name) => find_asked_for(&sheets, name)?,
            None => choose(workbook.as_mut(), usual_name, layout)?,
        };
        Ok((sheets[position].clone(), workbook.lines(position)?))
    };
    // A library may panic on a damaged file.
    crate::panics::catch(read_sheet).map_err(damaged)?
}

fn open(bytes: &[u8]) -> Result<Box<dyn Workbook + '_>, String> {
    if bytes.starts_with(COMPOUND_FILE_SIGNATURE) {
        return Ok(Box::new(xls::Xls::open(bytes)?));
    }
    let archive = Archive::open(bytes)?;
    if archive.has(ods::MANIFEST) && !archive.has(xlsx::PACKAGE_RELATIONSHIPS) {
        Ok(Box::new(ods::Ods::open(archive)?))
    } else {
        Ok(Box::new(xlsx::Xlsx::open(bytes, archive)?))
    }
}

/// The candidate with exactly this name, or else with this name in another case or spacing.
fn find_named(sheets: &[Sheet], candidates: &[usize], name: &str) -> Option<usize> {
    let exact = candidates
        .iter()
        .find(|&&position| sheets[position].name == name);
    let loose = candidates
        .iter()
        .find(|&&position| normalised(&sheets[position].name) == normalised(name));
    exact.or(loose).copied()
}

fn names(sheets: &[Sheet], positions: &[usize]) -> String {
    listed(
        positions
            .iter()
            .map(|&position| quoted(&sheets[position].name)),
    )
}

/// A hidden sheet is read too when it is asked for by name.
fn find_asked_for(sheets: &[Sheet], name: &str) -> Result<usize, String> {
    let mut visible_first: Vec<usize> = (0..sheets.len()).collect();
    visible_first.sort_by_key(|&position| sheets[position].hidden);
    find_named(sheets, &visible_first, name).ok_or_else(|| {
        let near = nearest(name, sheets.iter().map(|sheet| sheet.name.as_str()));
        let hint = near
            .map(|name| format!("; did you mean {}?", quoted(name)))
            .unwrap_or_default();
        format!(
            "there is no sheet {}, only {}{hint}",
            quoted(name),
            names(sheets, &visible_first)
        )
    })
}

/// The visible sheet that has the usual name, or else the only one with the columns.
///
/// A hidden sheet is often an old copy that its owner has forgotten, so it never stands in for a
/// visible one.
fn choose(workbook: &mut dyn Workbook, usual_name: &str, layout: Layout) -> Result<usize, String> {
    let sheets = workbook.sheets();
    let (mut hidden, mut candidates): (Vec<usize>, Vec<usize>) =
        (0..sheets.len()).partition(|&position| sheets[position].hidden);
    if candidates.is_empty() {
        candidates = std::mem::take(&mut hidden);
    }
    if sheets.len() == 1 {
        return Ok(0);
    }
    if let Some(position) = find_named(&sheets, &candidates, usual_name) {
        return Ok(position);
    }

    let (enough, wanted) = match layout {
        Layout::Matrix => (2, "of a matrix".into()),
        Layout::Columns(columns) if columns.needed.is_empty() => (1, "of a design".into()),
        Layout::Columns(Columns { needed, .. }) => {
            (needed.len(), listed(needed.iter().map(|name| quoted(name))))
        }
    };
    let mut cells_searched = 0;
    let mut columns_in = |position: usize| {
        let lines = workbook.lines(position);
        // A sheet that cannot be read may have taken as long as the largest that can.
        let cells_in = |lines: &Vec<Line>| lines.iter().map(|line| line.cells.len()).sum();
        cells_searched += lines.as_ref().map_or(TABLE_CELLS, cells_in);
        if cells_searched > MOST_CELLS_SEARCHED {
            return Err(format!(
                "the sheets have over {MOST_CELLS_SEARCHED} cells, too many to search for the table; pick one of {} as FILE#SHEET, or save it alone",
                names(&sheets, &candidates)
            ));
        }
        let lines = lines.unwrap_or_default();
        Ok(layout.header(&lines).map_or(0, |header| match layout {
            Layout::Columns(columns) => columns.count_towards_needed(&lines[header.position]),
            Layout::Matrix => header.named,
        }))
    };
    let mut fitting = Vec::new();
    let mut closest = *candidates.first().ok_or("the workbook has no sheets")?;
    let mut most_columns = 0;
    for &position in &candidates {
        let count = columns_in(position)?;
        if count >= enough {
            fitting.push(position);
        }
        if count > most_columns {
            (closest, most_columns) = (position, count);
        }
    }
    if fitting.len() > 1 {
        return Err(format!(
            "the sheets {} all have these columns; pick one as FILE#SHEET",
            names(&sheets, &fitting)
        ));
    }
    for &position in hidden.iter().filter(|_| fitting.is_empty()) {
        if columns_in(position)? >= enough {
            return Err(format!(
                "no visible sheet has the columns {wanted}, but the hidden sheet {} has; pick a sheet as FILE#SHEET",
                quoted(&sheets[position].name)
            ));
        }
    }
    // Almost any block of numbers could be a matrix whose rows and columns name different nodes.
    if fitting.is_empty() && candidates.len() > 1 && matches!(layout, Layout::Matrix) {
        return Err(format!(
            "none of the sheets {} is named as the mode or is a square matrix; pick one as FILE#SHEET",
            names(&sheets, &candidates)
        ));
    }
    // If none fits, the errors of the closest say best what is missing.
    Ok(closest)
}
