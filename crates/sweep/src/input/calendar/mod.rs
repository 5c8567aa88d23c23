//! Dates, clock times and weekdays, and the moment that is time 0.

mod clock_time;
mod date;
mod weekdays;

use std::fmt;

use chrono::{Datelike, NaiveDateTime, TimeDelta, Timelike};

pub use self::clock_time::{clock_time, on_weekday, with_colon, with_days_later};
pub use self::date::date_and_time;
pub use self::weekdays::{Weekdays, is_mask};
use crate::input::problems::quoted;

pub const HOURS_A_DAY: f64 = 24.0;
const MILLISECONDS_AN_HOUR: f64 = 3_600_000.0;
const DAYS_A_WEEK: usize = 7;
pub const HOURS_A_WEEK: f64 = DAYS_A_WEEK as f64 * HOURS_A_DAY;

/// The date and time from which hours count.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct TimeZero(NaiveDateTime);

impl TimeZero {
    pub fn parse(text: &str, day_first: Option<bool>) -> Result<Self, String> {
        let not_a_date = || format!("{} is not a date such as 2026-03-01 06:00", quoted(text));
        date_and_time(text, day_first)
            .unwrap_or_else(|| Err(not_a_date()))
            .map(Self)
    }

    /// Negative before time 0.
    pub fn hours_to(self, moment: NaiveDateTime) -> f64 {
        (moment - self.0).num_milliseconds() as f64 / MILLISECONDS_AN_HOUR
    }

    /// Its hours since midnight.
    pub fn clock_h(self) -> f64 {
        f64::from(self.0.num_seconds_from_midnight()) / 3600.0
    }

    /// The weekday so many days after its own, from 0 for Monday.
    pub fn weekday_after(self, days: f64) -> usize {
        let own = f64::from(self.0.weekday().num_days_from_monday());
        (own + days).rem_euclid(DAYS_A_WEEK as f64) as usize
    }

    /// The days from its own day to the next one, or the same, with this weekday.
    pub fn days_until(self, weekday: usize) -> f64 {
        ((weekday + DAYS_A_WEEK - self.weekday_after(0.0)) % DAYS_A_WEEK) as f64
    }

    /// The moment so many hours on by the clock, as `Mon 2026-03-02 08:00`; `None` past the
    /// calendar's end.
    pub fn date_after(self, hours: f64) -> Option<String> {
        let minutes = TimeDelta::try_minutes((hours * 60.0).round() as i64)?;
        let at = self.0.checked_add_signed(minutes)?;
        let (weekday, date) = (at.weekday(), at.date());
        Some(format!(
            "{weekday} {date} {:02}:{:02}",
            at.hour(),
            at.minute()
        ))
    }
}

impl fmt::Display for TimeZero {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(formatter)
    }
}

/// The calendar day on which a moment falls, from 0 for that of time 0.
pub fn day_of(hours: f64, zero: Option<TimeZero>) -> f64 {
    let since_midnight_h = hours + zero.map_or(0.0, TimeZero::clock_h);
    (to_the_millisecond(since_midnight_h) / HOURS_A_DAY).floor()
}

/// A difference of times without its rounding error, so that 8:24 − 3:12 is exactly 5.2.
pub fn to_the_millisecond(hours: f64) -> f64 {
    (hours * MILLISECONDS_AN_HOUR).round() / MILLISECONDS_AN_HOUR + 0.0
}

pub fn digits(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit())
}
