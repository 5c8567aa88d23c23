//! Dates as people write them.

use chrono::{Month, NaiveDate, NaiveDateTime, TimeDelta, Weekday};

use super::clock_time::clock_time;
use super::{HOURS_A_DAY, MILLISECONDS_AN_HOUR, digits};
use crate::input::problems::quoted;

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
    let number = |text: &str| text.parse::<u32>().ok().filter(|_| digits(text));
    let day_number = |text: &str| {
        let mut endings = ["st", "nd", "rd", "th", ""].into_iter();
        number(endings.find_map(|ending| text.strip_suffix(ending))?)
    };
    let is_year = |text: &str| text.len() == 4 && digits(text);

    // Each way to read it, as year, month and day.
    let readings = if let Some(month) = month_number(first) {
        vec![(third, month, day_number(second)?)]
    } else if let Some(month) = month_number(second) {
        let (year, day) = if is_year(first) {
            (first, third)
        } else {
            (third, first)
        };
        vec![(year, month, day_number(day)?)]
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

/// From 1 for January. Three letters or more of its name will do, as in `Sept`.
fn month_number(text: &str) -> Option<u32> {
    let month: Month = text.get(..3)?.parse().ok()?;
    let starts_its_name = month
        .name()
        .to_lowercase()
        .starts_with(&text.to_lowercase());
    starts_its_name.then(|| month.number_from_month())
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
            "14th Marc. 2026 6:30 p.m.",
        ] {
            assert_eq!(read(text, None).unwrap(), "2026-03-14 18:30:00", "{text}");
        }
        assert_eq!(read("2 Sept 2026", None).unwrap(), "2026-09-02 00:00:00");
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
}
