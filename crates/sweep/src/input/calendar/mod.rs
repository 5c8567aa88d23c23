//! Dates, clock times and weekdays, and the moment that is time 0.

use std::fmt;

use chrono::{Datelike, Month, NaiveDate, NaiveDateTime, TimeDelta, Timelike, Weekday};

use crate::input::problems::quoted;

pub const HOURS_A_DAY: f64 = 24.0;
const MILLISECONDS_AN_HOUR: f64 = 3_600_000.0;
const DAYS_A_WEEK: usize = 7;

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
}

impl fmt::Display for TimeZero {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(formatter)
    }
}

/// A difference of times without its rounding error, so that 8:24 − 3:12 is exactly 5.2.
pub fn to_the_millisecond(hours: f64) -> f64 {
    (hours * MILLISECONDS_AN_HOUR).round() / MILLISECONDS_AN_HOUR + 0.0
}

pub fn digits(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit())
}

/// `30:15`, `6:30:00` or `6:30 PM` in hours.
pub fn clock_time(text: &str) -> Option<f64> {
    let lower = text.to_lowercase();
    let half_day = [("am", 0.0), ("pm", 12.0)]
        .into_iter()
        .find_map(|(suffix, start)| Some((lower.strip_suffix(suffix)?.trim_end(), start)));
    let clock = half_day.map_or(&lower[..], |(clock, _)| clock);
    let (clock, fraction) = clock.split_once('.').unwrap_or((clock, "0"));
    let parts: Vec<_> = clock.split(':').collect();
    if parts.len() > 3 || !digits(fraction) || parts.len() < 3 && lower.contains('.') {
        return None;
    }
    let part = |index: usize| {
        let text = parts.get(index).unwrap_or(&"00");
        text.parse::<f64>()
            .ok()
            .filter(|&value| digits(text) && (index == 0 || text.len() == 2 && value < 60.0))
    };
    let hour = match half_day {
        Some((_, start)) => part(0).filter(|hour| (1.0..=12.0).contains(hour))? % 12.0 + start,
        None => part(0)?,
    };
    let seconds = part(2)? + format!("0.{fraction}").parse::<f64>().ok()?;
    Some((hour * 3600.0 + part(1)? * 60.0 + seconds) / 3600.0)
}

/// A date, with or without a time of day. `None` if the text is nothing like one.
pub fn date_and_time(
    typed: &str,
    day_first: Option<bool>,
) -> Option<Result<NaiveDateTime, String>> {
    let text = typed.replace(['年', '月'], "-").replace('日', " ");
    // The time of day starts with the digits before the first colon.
    let before_colon = text.find(':').map(|colon| &text[..colon]);
    let date_end = before_colon.map_or(text.len(), |before| {
        before.trim_end_matches(|c: char| c.is_ascii_digit()).len()
    });
    let (date_text, time_text) = text.split_at(date_end);
    let read = date(date_text.trim_end_matches('T'), day_first)?
        .and_then(|date| at_time_of_day(date, time_text.trim()));
    Some(read.map_err(|fault| format!("{} {fault}", quoted(typed))))
}

/// Here and in [`date`], an error is what is to be said of the text.
fn at_time_of_day(date: NaiveDate, time: &str) -> Result<NaiveDateTime, &'static str> {
    let hours = if time.is_empty() {
        Some(0.0)
    } else {
        clock_time(time)
    };
    match hours {
        Some(hours) if hours <= HOURS_A_DAY => {
            let milliseconds = (hours * MILLISECONDS_AN_HOUR).round() as i64;
            Ok(NaiveDateTime::from(date) + TimeDelta::milliseconds(milliseconds))
        }
        None if time.contains(|c: char| c == '+' || c == '-' || c.is_alphabetic()) => Err(
            "has a time zone or an offset, which is not read; give all times in one zone, without it",
        ),
        _ => Err("has no time of day such as 06:30"),
    }
}

fn date(text: &str, day_first: Option<bool>) -> Option<Result<NaiveDate, &'static str>> {
    const MARKS: [char; 3] = ['-', '/', '.'];
    let parts = text.split(|c| MARKS.contains(&c) || c == ' ' || c == ',');
    let parts = parts.filter(|part| !part.is_empty() && part.parse::<Weekday>().is_err());
    let [first, second, third] = parts.collect::<Vec<_>>()[..] else {
        return None;
    };
    let month_number = |name: &str| Some(name.parse::<Month>().ok()?.number_from_month());
    let number = |text: &str| text.parse::<u32>().ok().filter(|_| digits(text));
    let is_year = |text: &str| text.len() == 4;

    // Each way to read it, as year, month and day.
    let readings = if let Some(month) = month_number(first) {
        vec![(third, month, number(second)?)]
    } else if let Some(month) = month_number(second) {
        let (year, day) = if is_year(first) {
            (first, third)
        } else {
            (third, first)
        };
        vec![(year, month, number(day)?)]
    } else if text.matches(MARKS).count() < 2 || second.len() > 2 {
        // 1.200.300 is a number.
        return None;
    } else if is_year(first) {
        vec![(first, number(second)?, number(third)?)]
    } else {
        let (one, other) = (number(first)?, number(second)?);
        // No country that writes dates with dots puts the month first.
        match day_first.or(text.contains('.').then_some(true)) {
            Some(true) => vec![(third, other, one)],
            Some(false) => vec![(third, one, other)],
            None => vec![(third, other, one), (third, one, other)],
        }
    };
    let mut dates = Vec::new();
    for (year, month, day) in readings {
        let value = number(year)?;
        if !is_year(year) {
            return Some(Err("needs a year of four digits, as in 2026-03-01"));
        }
        dates.extend(NaiveDate::from_ymd_opt(value as i32, month, day));
    }
    dates.dedup();
    Some(match dates[..] {
        [date] => Ok(date),
        [] => Err("is not a day of the calendar"),
        _ => Err(
            "is ambiguous, since the day or the month may come first; set `day_first` to true or false in the experiment, or write YYYY-MM-DD",
        ),
    })
}

/// Some days of the week, from Monday.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Weekdays([bool; DAYS_A_WEEK]);

impl Weekdays {
    /// `Mon Wed Fri`, `1,3,5`, `135`, `Mon-Fri` or `daily`.
    pub fn parse(typed: &str) -> Result<Self, String> {
        let text = typed.to_lowercase().replace('–', "-").replace(" - ", "-");
        if text == "daily" {
            return Ok(Self([true; DAYS_A_WEEK]));
        }
        let mut days = [false; DAYS_A_WEEK];
        let unknown = |part: &str| {
            format!(
                "{} is not a weekday; write them as Mon Wed Fri, or as 1,3,5 with 1 for Monday and 7 for Sunday",
                quoted(part)
            )
        };
        let parts = text.split(|c: char| c.is_whitespace() || ",;/.+&".contains(c));
        for part in parts.filter(|part| !part.is_empty()) {
            if digits(part) {
                for digit in part.split_inclusive(|_| true) {
                    days[weekday(digit).ok_or_else(|| unknown(digit))?] = true;
                }
                continue;
            }
            let (from, to) = part.split_once('-').unwrap_or((part, part));
            let (mut day, last) = weekday(from)
                .zip(weekday(to))
                .ok_or_else(|| unknown(part))?;
            days[last] = true;
            while day != last {
                days[day] = true;
                day = (day + 1) % DAYS_A_WEEK;
            }
        }
        if days.contains(&true) {
            Ok(Self(days))
        } else {
            Err(unknown(typed))
        }
    }

    /// Days count from 0 for Monday, and on into later weeks.
    pub fn has(self, day: usize) -> bool {
        self.0[day % DAYS_A_WEEK]
    }
}

const WEEKDAY_NAMES: [&str; DAYS_A_WEEK] = [
    "Monday",
    "Tuesday",
    "Wednesday",
    "Thursday",
    "Friday",
    "Saturday",
    "Sunday",
];

/// From 0 for Monday. The text is its number from 1, or two or more letters of its name.
fn weekday(text: &str) -> Option<usize> {
    match text.parse::<usize>() {
        Ok(number) => (1..=DAYS_A_WEEK).contains(&number).then(|| number - 1),
        Err(_) => WEEKDAY_NAMES
            .iter()
            .position(|name| text.len() >= 2 && name.to_lowercase().starts_with(text)),
    }
}

impl fmt::Display for Weekdays {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let days = (0..DAYS_A_WEEK).filter(|&day| self.has(day));
        let names: Vec<&str> = days.map(|day| &WEEKDAY_NAMES[day][..3]).collect();
        formatter.write_str(&names.join(" "))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read(text: &str, day_first: Option<bool>) -> Result<String, String> {
        date_and_time(text, day_first)
            .unwrap()
            .map(|moment| moment.to_string())
    }

    #[test]
    fn clear_spellings_of_a_date_are_read() {
        for text in [
            "2026-03-14 18:30",
            "2026-03-14T18:30:00",
            "2026-03-14 18:30:00.000",
            "2026/3/14 18:30",
            "2026年3月14日 18:30",
            "14.03.2026 18:30",
            "14/03/2026 18:30",
            "3/14/2026 6:30 PM",
            "14-Mar-2026 18:30",
            "Sat, March 14, 2026 18:30",
        ] {
            assert_eq!(read(text, None).unwrap(), "2026-03-14 18:30:00", "{text}");
        }
        assert_eq!(
            read("2026-02-28 24:00", None).unwrap(),
            "2026-03-01 00:00:00"
        );
        assert_eq!(
            read("03/04/2026", Some(true)).unwrap(),
            "2026-04-03 00:00:00"
        );
        assert_eq!(
            read("03/04/2026", Some(false)).unwrap(),
            "2026-03-04 00:00:00"
        );
    }

    #[test]
    fn doubtful_dates_are_refused_with_their_cause() {
        for (text, cause) in [
            ("03/04/2026", "ambiguous"),
            ("03-04-2026 06:00", "ambiguous"),
            ("14.03.26", "four digits"),
            ("2026-02-30", "not a day of the calendar"),
            ("2026-03-14T18:30:00Z", "time zone"),
            ("2026-03-14 18:30+08:00", "time zone"),
            ("2026-03-14 18:30 CET", "time zone"),
            ("2026-03-14 25:00", "no time of day"),
        ] {
            assert!(read(text, None).unwrap_err().contains(cause), "{text}");
        }
        for text in ["6:30", "1.200.300", "1 200 300", "4.5", "-1.5e-3"] {
            assert_eq!(date_and_time(text, None), None, "{text}");
        }
    }

    #[test]
    fn weekdays_are_read_by_name_number_and_range() {
        for (text, days) in [
            ("Mon Wed Fri", "Mon Wed Fri"),
            ("1,3,5", "Mon Wed Fri"),
            ("135", "Mon Wed Fri"),
            ("tues/THURSDAY", "Tue Thu"),
            ("Sa-Mo", "Mon Sat Sun"),
            ("2 - 4", "Tue Wed Thu"),
        ] {
            assert_eq!(Weekdays::parse(text).unwrap().to_string(), days);
        }
        for text in ["0,1", "8", "T", "Mon Mittwoch", ","] {
            assert!(Weekdays::parse(text).is_err(), "{text}");
        }
    }
}
