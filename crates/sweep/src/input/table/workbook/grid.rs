//! The cells of one sheet, whatever its format, within the size limits.

use std::collections::{BTreeMap, BTreeSet};

use calamine::Dimensions;

use crate::input::table::{Cell, Line, check_size};

/// A row and a column, both from 0.
pub(super) type Position = (u32, u32);

#[derive(Default)]
pub(super) struct Grid {
    /// Only rows that hold something.
    rows: BTreeMap<u32, Vec<Cell>>,
    hidden_rows: BTreeSet<u32>,
    cells: usize,
    /// Overlapping ranges can write the same cells without end, so writes have a limit too.
    writes: usize,
    text_bytes: usize,
}

/// What a filled cell within a merged range is.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Below {
    /// Left over from before the merge, and not shown.
    Hidden,
    /// Shown, so the range is stated too long and ends before it. pandas writes such ranges.
    Shown,
}

impl Grid {
    /// The cell, unless it is empty.
    pub fn get(&self, (row, column): Position) -> Option<&Cell> {
        self.rows
            .get(&row)?
            .get(column as usize)
            .filter(|cell| !cell.is_empty())
    }

    pub fn put(&mut self, (row, column): Position, cell: Cell) -> Result<(), String> {
        if cell.is_empty() {
            return Ok(());
        }
        let cells = self.rows.entry(row).or_default();
        let width = column as usize + 1;
        self.cells += width.saturating_sub(cells.len());
        self.writes += 1;
        self.text_bytes += cell.as_text().len();
        check_size(self.cells.max(self.writes / 2), self.text_bytes)?;
        cells.resize(width.max(cells.len()), Cell::text(""));
        cells[width - 1] = cell;
        Ok(())
    }

    pub fn hide_row(&mut self, row: u32) {
        self.hidden_rows.insert(row);
    }

    /// A cell merged down a column holds for each of its rows. Call this once the cells are in.
    pub fn merge(&mut self, range: &Dimensions, below: Below) -> Result<(), String> {
        let ((top, column), (bottom, _)) = (range.start, range.end);
        let Some(value) = self.get(range.start).filter(|_| top < bottom).cloned() else {
            return Ok(());
        };
        let rows_below = self.rows.range(top + 1..=bottom).map(|(&row, _)| row);
        let is_covered = |&row: &u32| below == Below::Hidden || self.get((row, column)).is_none();
        let covered: Vec<u32> = rows_below.take_while(is_covered).collect();
        for row in covered {
            self.put((row, column), value.clone())?;
        }
        Ok(())
    }

    pub fn into_lines(self) -> Vec<Line> {
        let mut lines = Vec::new();
        for (row, cells) in self.rows {
            lines.push(Line {
                number: row as usize + 1,
                cells,
                hidden: self.hidden_rows.contains(&row),
            });
        }
        lines
    }
}
