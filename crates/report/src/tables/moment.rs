//! Dates and times on the experiment's own clock, with no zone.

use chrono::{DateTime, Datelike, NaiveDateTime, Timelike};

/// Milliseconds from the start of 1970.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Moment(pub(crate) i64);

const MONTHS: [&str; 12] = [
    "Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec",
];

impl Moment {
    /// From `2026-03-01 06:00:00`.
    pub(crate) fn parse(text: &str) -> Option<Self> {
        let time = NaiveDateTime::parse_from_str(text, "%Y-%m-%d %H:%M:%S%.f").ok()?;
        Some(Self(time.and_utc().timestamp_millis()))
    }

    /// To the second; `None` outside the years that notebooks and spreadsheets can hold.
    pub(crate) fn after(self, hours: f64) -> Option<Self> {
        let later = self
            .0
            .saturating_add(((hours * 3600.0).round() * 1000.0) as i64);
        let year = DateTime::from_timestamp_millis(later)?.year();
        (1..=9999).contains(&year).then_some(Self(later))
    }

    fn on_calendar(self) -> NaiveDateTime {
        DateTime::from_timestamp_millis(self.0)
            .unwrap_or_default()
            .naive_utc()
    }

    /// `2026-03-02 14:30:00`.
    pub(crate) fn in_full(self) -> String {
        self.on_calendar().to_string()
    }

    /// `2 Mar 14:30`, to the nearest minute.
    pub(crate) fn in_short(self) -> String {
        let time = Self(self.0 + 30_000).on_calendar();
        format!(
            "{} {} {:02}:{:02}",
            time.day(),
            MONTHS[time.month0() as usize],
            time.hour(),
            time.minute()
        )
    }
}
