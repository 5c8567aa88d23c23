//! `results.xlsx`: the findings, the tables that papers print, and then every table in full.

use anyhow::Result;
use rust_xlsxwriter::{DocProperties, Format, FormatAlign, FormatBorder, Workbook, Worksheet};
use unicode_width::UnicodeWidthStr;

use super::paper_tables;
use crate::findings;
use crate::format::counted;
use crate::results::{Results, TableId};
use crate::settings::{FORMAT_VERSION, MARK, Settings};
use crate::tables::frame::{Column, Data, Frame};

/// Excel's limits, less the heading's row.
const MOST_ROWS: usize = 1_048_575;
const MOST_LETTERS: usize = 32_767;
/// A column is fitted to its heading and its first rows, up to a width at which it still fits a screen.
const ROWS_MEASURED: usize = 2_000;
const WIDEST: usize = 100;
/// Excel counts days from 30 December 1899, rightly so from this day on.
const DAYS_BEFORE_1970: f64 = 25_569.0;
const FIRST_SOUND_DAY: f64 = 61.0;

pub(super) fn file(results: &Results, warnings: &mut Vec<String>) -> Result<Vec<u8>> {
    with_sheets_of(MOST_ROWS, results, warnings)
}

fn with_sheets_of(
    most_rows: usize,
    results: &Results,
    warnings: &mut Vec<String>,
) -> Result<Vec<u8>> {
    let (settings, mut book) = (&results.settings, Workbook::new());
    book.set_properties(&DocProperties::new().set_comment(format!("{MARK}-v{FORMAT_VERSION}")));
    book.add_worksheet().set_name("Findings")?;
    let (mut lines, mut lost) = (Vec::new(), Vec::new());
    let mut add =
        |name: &str, length: usize, frames: &mut dyn Iterator<Item = Frame>| -> Result<()> {
            if length > most_rows {
                lost.push(format!(
                    "`{name}` has {}, too many for a sheet, and is left out; export it as CSV",
                    counted(length, "row")
                ));
                return Ok(());
            }
            let sheet = book.add_worksheet_with_constant_memory()?.set_name(name)?;
            if fill(sheet, settings, frames)? {
                lost.push(format!(
                    "`{name}` has text too long for a cell, which is cut; export it as CSV"
                ));
            }
            Ok(())
        };
    for table in paper_tables::of(results) {
        add(
            &table.sheet,
            table.frame.height,
            &mut std::iter::once(table.frame),
        )?;
        lines.push((table.sheet, table.caption));
    }
    for &table in TableId::ALL {
        if let Some((length, mut frames)) = results.frames(table) {
            add(table.name(), length, &mut frames)?;
        }
    }
    warnings.extend(lost.iter().map(|loss| format!("results.xlsx: {loss}")));

    let findings = findings::of(results)
        .into_iter()
        .map(|finding| (finding.label, finding.text));
    let losses = lost.into_iter().map(|loss| ("Left out".to_string(), loss));
    let parts = [
        (settings.name.as_str(), findings.chain(losses).collect()),
        ("The next sheets", lines),
    ];
    write_findings(book.worksheet_from_index(0)?, &parts)?;
    Ok(book.save_to_buffer()?)
}

fn cut(text: &str) -> &str {
    &text[..text.floor_char_boundary(MOST_LETTERS)]
}

fn write_findings(sheet: &mut Worksheet, parts: &[(&str, Vec<(String, String)>)]) -> Result<()> {
    let plain = Format::new().set_align(FormatAlign::Top).set_text_wrap();
    let (bold, title) = (
        plain.clone().set_bold(),
        Format::new().set_bold().set_font_size(14),
    );
    sheet
        .set_column_width(0, 24)?
        .set_column_width(1, WIDEST as f64)?;
    let mut row = 0;
    for (heading, lines) in parts {
        sheet.write_string_with_format(row, 0, cut(heading), &title)?;
        for (label, text) in lines {
            row += 1;
            sheet
                .write_string_with_format(row, 0, label, &bold)?
                .write_string_with_format(row, 1, cut(text), &plain)?;
        }
        row += 2;
    }
    Ok(())
}

/// Writes a table under its headings. Answers whether any text had to be cut.
fn fill(
    sheet: &mut Worksheet,
    settings: &Settings,
    frames: &mut dyn Iterator<Item = Frame>,
) -> Result<bool> {
    let (mut formats, mut row, mut is_cut) = (Vec::new(), 0, false);
    sheet.set_freeze_panes(1, 0)?;
    for frame in frames {
        if row == 0 {
            for (place, column) in (0..).zip(&frame.columns) {
                formats.push(start_column(sheet, place, column, frame.height, settings)?);
            }
        }
        for index in 0..frame.height {
            row += 1;
            for ((place, column), format) in (0..).zip(&frame.columns).zip(&formats) {
                match &column.data {
                    Data::Text(values) if let Some(text) = &values[index] => {
                        is_cut |= text.len() > MOST_LETTERS;
                        sheet.write_string_with_format(row, place, cut(text), format)?
                    }
                    Data::Number(values) if let Some(value) = values[index] => {
                        match value.is_finite() {
                            true => sheet.write_number_with_format(row, place, value, format)?,
                            false => sheet.write_string_with_format(row, place, "∞", format)?,
                        }
                    }
                    Data::Count(values) if let Some(count) = values[index] => {
                        sheet.write_number(row, place, count as f64)?
                    }
                    Data::Flag(values) if let Some(flag) = values[index] => {
                        sheet.write_boolean(row, place, flag)?
                    }
                    Data::Moment(values) if let Some(moment) = values[index] => {
                        match moment.0 as f64 / 86_400_000.0 + DAYS_BEFORE_1970 {
                            days @ FIRST_SOUND_DAY.. => {
                                sheet.write_number_with_format(row, place, days, format)?
                            }
                            _ => sheet.write_string(row, place, moment.in_full())?,
                        }
                    }
                    _ => continue,
                };
            }
        }
    }
    Ok(is_cut)
}

/// Writes a column's heading and sets its width. Returns the format of its cells, which keep all their digits.
fn start_column(
    sheet: &mut Worksheet,
    place: u16,
    column: &Column,
    rows: usize,
    settings: &Settings,
) -> Result<Format> {
    const DATE: &str = "yyyy-mm-dd hh:mm";
    let (heading, decimals) = (column.heading(settings), column.data.decimals());
    let (code, side) = match column.data {
        // As text, a name stays one even if the cell is edited.
        Data::Text(_) => ("@".into(), FormatAlign::Left),
        Data::Moment(_) => (DATE.into(), FormatAlign::Right),
        _ => (
            format!("#,##0.{}", "0".repeat(decimals))
                .trim_end_matches('.')
                .to_string(),
            FormatAlign::Right,
        ),
    };
    let widths = (0..rows.min(ROWS_MEASURED))
        .filter_map(|row| Some(column.data.text(row, decimals)?.width()));
    let widest = widths
        .chain([heading.width(), code.len()])
        .max()
        .unwrap_or(0);
    sheet.set_column_width(place, 1.08 * widest.min(WIDEST) as f64 + 2.0)?;
    let format = Format::new().set_align(side);
    sheet.write_string_with_format(
        0,
        place,
        cut(&heading),
        &format
            .clone()
            .set_bold()
            .set_border_bottom(FormatBorder::Thin),
    )?;
    Ok(format.set_num_format(code))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::tables::LegRow;

    #[test]
    fn a_table_too_long_for_a_sheet_is_said_to_be() {
        let results = Results {
            legs: Some(vec![LegRow::default(); 4]),
            ..Results::default()
        };
        let mut warnings = Vec::new();
        with_sheets_of(4, &results, &mut warnings).unwrap();
        assert!(warnings.is_empty());
        with_sheets_of(3, &results, &mut warnings).unwrap();
        assert_eq!(
            warnings,
            [
                "results.xlsx: `legs` has 4 rows, too many for a sheet, and is left out; export it as CSV"
            ]
        );
    }
}
