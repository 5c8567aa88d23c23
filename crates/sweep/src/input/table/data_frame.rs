//! A pandas or polars frame, whose cells come as numbers and text and are then read as a workbook's.

use super::{Cell, Line, check_size};
use crate::input::source::supplied::{DataFrame, FrameCell};

impl DataFrame {
    /// A hash of its content, which stands in for that of a file.
    pub(super) fn sha256(&self) -> String {
        report::format::sha256(serde_json::to_vec(self).expect("cells are plain data"))
    }

    /// The header and then every row, the empty ones too.
    pub(super) fn lines(&self) -> Result<Vec<Line>, String> {
        let texts = self.rows.iter().flatten().map(|cell| match cell {
            Some(FrameCell::Text(text)) => text.len(),
            _ => 0,
        });
        check_size(self.cells, texts.sum())?;
        let line = |number, cells| Line {
            number,
            cells,
            hidden: false,
        };
        let cell = |value: &Option<FrameCell>| match value {
            Some(FrameCell::Number(number)) => Cell::Number(*number),
            Some(FrameCell::Text(text)) => Cell::text(text),
            None => Cell::text(""),
        };
        let header = self.header.iter().map(|name| Cell::text(name)).collect();
        let mut lines = vec![line(Line::NO_NUMBER, header)];
        for (row, &number) in self.rows.iter().zip(&self.row_numbers) {
            lines.push(line(number, row.iter().map(cell).collect()));
        }
        Ok(lines)
    }
}
