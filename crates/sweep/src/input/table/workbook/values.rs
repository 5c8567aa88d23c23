//! What a workbook's stored values mean: numbers, times and dates.

use std::ops::RangeInclusive;

use calamine::{Data, ExcelDateTime, SheetVisible};
use chrono::{NaiveDate, NaiveDateTime, TimeDelta};

use super::Sheet;
use crate::input::calendar;
use crate::input::table::Cell;

pub(super) const BAD_DATE: Cell = Cell::Unusable("a date that cannot be read");
pub(super) const ERROR: Cell = Cell::Unusable("an error such as #N/A");

/// The Thai date and time formats of ECMA-376 §18.8.30. calamine knows the other built-in ones.
pub(super) const THAI_FORMATS: RangeInclusive<u16> = 71..=81;
/// Among them, elapsed time: `[h]:mm:ss`.
pub(super) const THAI_DURATION_FORMAT: u16 = 79;

/// Excel counts days, so a time past 24:00 looks like a date early in 1900. Dates start after that
/// year.
const FIRST_DAY_OF_DATES: f64 = 366.0;
/// No duration is fifty years long. Such a cell holds a date, of which its format shows only the time.
const LONGEST_DURATION_DAYS: f64 = 50.0 * 365.0;
/// The end of the year 9999.
const LAST_DAY_OF_DATES: f64 = 2_958_466.0;

pub(super) fn sheet(sheet: &calamine::Sheet) -> Sheet {
    Sheet {
        name: sheet.name.clone(),
        hidden: sheet.visible != SheetVisible::Visible,
    }
}

pub(super) fn cell(value: &Data) -> Cell {
    match value {
        Data::Empty => Cell::text(""),
        Data::Int(number) => Cell::Number(*number as f64),
        Data::Float(number) => Cell::Number(*number),
        Data::String(text) => Cell::text(text),
        Data::Bool(flag) => boolean(*flag),
        Data::DateTime(time) => time_or_date(time),
        Data::DateTimeIso(text) | Data::DurationIso(text) => match iso_duration(text) {
            Some(hours) => hours,
            None if text.contains('-') => iso_date(text),
            None => Cell::text(text),
        },
        Data::Error(_) => ERROR,
    }
}

pub(super) fn boolean(flag: bool) -> Cell {
    Cell::text(if flag { "TRUE" } else { "FALSE" })
}

/// A number of days that is shown in a date or time format.
pub(super) fn time_or_date(time: &ExcelDateTime) -> Cell {
    let days = time.as_f64();
    if time.is_duration() && days < LONGEST_DURATION_DAYS || days < FIRST_DAY_OF_DATES {
        return hours(days * 86_400.0);
    }
    if days.is_nan() || days > LAST_DAY_OF_DATES {
        return BAD_DATE;
    }
    // calamine knows the workbook's epoch. The time of day is rounded here, where 23:59:59.9999
    // can carry over to the next day.
    let (year, month, day, hour, ..) = time.to_ymd_hms_milli();
    let seconds = (days.fract() * 86_400.0).round() as i64;
    let has_carried = hour == 0 && seconds == 86_400;
    let since_midnight = TimeDelta::seconds(if has_carried { 0 } else { seconds });
    NaiveDate::from_ymd_opt(year.into(), month.into(), day.into()).map_or(BAD_DATE, |date| {
        Cell::Date(NaiveDateTime::from(date) + since_midnight)
    })
}

/// A time of OpenDocument, which stores a date that is shown as `hh:mm` as the time since its day 0.
pub(super) fn time_since(day_zero: NaiveDateTime, cell: Cell) -> Cell {
    match cell {
        Cell::Hours(hours) if hours >= LONGEST_DURATION_DAYS * calendar::HOURS_A_DAY => {
            let since = TimeDelta::try_seconds((hours * 3600.0).round() as i64);
            since
                .and_then(|since| day_zero.checked_add_signed(since))
                .map_or(BAD_DATE, Cell::Date)
        }
        cell => cell,
    }
}

/// A date as ISO 8601 writes it. One with a time zone stays text, and is refused as that.
pub(super) fn iso_date(text: &str) -> Cell {
    match calendar::date_and_time(text, None) {
        Some(Ok(moment)) => Cell::Date(moment),
        Some(Err(_)) => Cell::text(text),
        None => BAD_DATE,
    }
}

/// Rounded to the millisecond, so that 8:00 is exactly 8 although a third of a day is not exact.
fn hours(seconds: f64) -> Cell {
    Cell::Hours((seconds * 1000.0).round() / 3_600_000.0)
}

/// An ISO 8601 duration such as `PT30H15M00S` or `P1DT6H`. Months and years have no fixed length,
/// so they give none.
pub(super) fn iso_duration(text: &str) -> Option<Cell> {
    let sign = if text.starts_with('-') { -1.0 } else { 1.0 };
    let parts = text
        .trim_start_matches('-')
        .strip_prefix('P')
        .filter(|parts| !parts.is_empty())?;
    let (days, time) = parts.split_once('T').unwrap_or((parts, ""));
    let mut seconds = 0.0;
    for (mut rest, units) in [
        (days, &[('D', 86_400.0)][..]),
        (time, &[('H', 3600.0), ('M', 60.0), ('S', 1.0)]),
    ] {
        for &(letter, unit_seconds) in units {
            if let Some((count, after)) = rest.split_once(letter) {
                seconds += count.parse::<f64>().ok()? * unit_seconds;
                rest = after;
            }
        }
        if !rest.is_empty() {
            return None;
        }
    }
    Some(hours(sign * seconds))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn iso_durations_are_hours() {
        for (text, hours) in [
            ("PT30H15M00S", 30.25),
            ("P1DT6H", 30.0),
            ("PT0H0M4.5S", 0.00125),
            ("-PT90M", -1.5),
        ] {
            assert_eq!(iso_duration(text), Some(Cell::Hours(hours)), "{text}");
        }
        for text in ["P", "P1M", "P1Y2D", "PT5", "PTxH", "22:00"] {
            assert_eq!(iso_duration(text), None, "{text}");
        }
    }
}
