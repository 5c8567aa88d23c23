//! A Parquet file, such as the `services` or `orders` of a results folder.

use report::tables::foreign::{ForeignTable, Value};

use super::{Cell, Layout, Line, check_size};

pub(super) fn is_parquet(bytes: &[u8]) -> bool {
    bytes.starts_with(b"PAR1") && bytes.ends_with(b"PAR1")
}

/// The header, and then every row with its position from 0, as a frame has it.
pub(super) fn read(bytes: Vec<u8>, layout: Layout) -> Result<Vec<Line>, String> {
    let damaged = |error: String| format!("this Parquet file cannot be read: {error}");
    // The library panics on some damaged files, and on types that it was built without.
    let open = || ForeignTable::open(bytes).map_err(|error| error.to_string());
    let mut table = crate::panics::catch(open).flatten().map_err(damaged)?;
    // Most columns of `legs` are not needed to read its plans back, and would count towards the limit.
    if let Layout::Columns(columns) = layout {
        table.skip(|name| columns.leaves_unread(name));
    }
    check_size(table.rows.saturating_mul(table.columns.len()), 0)?;

    let line = |number, cells| Line {
        number,
        cells,
        hidden: false,
    };
    let header = table.columns.iter().map(|name| Cell::text(name)).collect();
    let mut lines = vec![line(Line::NO_NUMBER, header)];
    lines.extend((0..table.rows).map(|number| line(number, Vec::new())));
    // Long text that stands on every row is stored once, so the file's size says little of it.
    let mut text_bytes = 0;
    let take = |row: usize, value: Value| {
        let cell = match value {
            Value::Null => Cell::text(""),
            Value::Number(number) => Cell::Number(number),
            Value::Text(text) => Cell::text(text),
            Value::Unreadable => {
                Cell::Unusable("a Parquet type that is read only by way of a frame")
            }
        };
        text_bytes += cell.as_text().len();
        lines[row + 1].cells.push(cell);
        check_size(0, text_bytes).is_ok()
    };
    let visit = || table.visit(take).map_err(|error| error.to_string());
    crate::panics::catch(visit).flatten().map_err(damaged)?;
    check_size(0, text_bytes)?;
    Ok(lines)
}
