//! Every table as CSV, with the columns of its Parquet file.

use anyhow::Result;

use crate::results::{Results, TableId};
use crate::tables::frame::Data;

/// Without it, Excel takes UTF-8 for the machine's own encoding.
const BYTE_ORDER_MARK: &str = "\u{feff}";

pub(super) fn files(results: &Results) -> Result<Vec<(String, Vec<u8>)>> {
    let mut files = Vec::new();
    for &table in TableId::ALL {
        let Some((_, frames)) = results.frames(table) else {
            continue;
        };
        let mut writer = ::csv::Writer::from_writer(Vec::from(BYTE_ORDER_MARK));
        for (position, frame) in frames.enumerate() {
            if position == 0 {
                writer.write_record(frame.columns.iter().map(|column| &column.name))?;
            }
            for row in 0..frame.height {
                writer.write_record(
                    frame
                        .columns
                        .iter()
                        .map(|column| cell(&column.data, row).unwrap_or_default()),
                )?;
            }
        }
        files.push((format!("{}.csv", table.name()), writer.into_inner()?));
    }
    Ok(files)
}

fn cell(data: &Data, row: usize) -> Option<String> {
    Some(match data {
        Data::Text(values) => as_text(values[row].as_ref()?),
        Data::Number(values) => values[row]?.to_string(),
        Data::Count(values) => values[row]?.to_string(),
        Data::Flag(values) => values[row]?.to_string(),
        Data::Moment(values) => values[row]?.in_full(),
    })
}

/// A spreadsheet runs a cell that starts like a formula, even in quotes. An apostrophe keeps it text.
fn as_text(text: &str) -> String {
    let is_number = text.parse::<f64>().is_ok_and(f64::is_finite);
    match text.trim_start().starts_with(['=', '+', '-', '@']) && !is_number {
        true => format!("'{text}"),
        false => text.into(),
    }
}
