//! Times of day as timetables print them.

use super::digits;
use super::weekdays::weekday_named;

/// `30:15`, `6:30:00` or `6:30 PM` in hours.
pub fn clock_time(text: &str) -> Option<f64> {
    let lower = text.to_lowercase();
    let lower = match lower.trim_end_matches('.').strip_suffix(".m") {
        Some(before) => format!("{before}m"),
        None => lower,
    };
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

/// `8:30` for 830, if the number could be a clock time that has lost its colon.
pub fn with_colon(number: f64) -> Option<String> {
    let (hour, minute) = ((number / 100.0).floor(), number % 100.0);
    let is_clock = number.fract() == 0.0 && (0.0..=2400.0).contains(&number) && minute < 60.0;
    is_clock.then(|| format!("{hour}:{minute:02}"))
}

/// `Thu 02:00` or `02:00 Thu` as the weekday, from 0 for Monday, and the hours.
pub fn on_weekday(text: &str) -> Option<(usize, f64)> {
    let read = |name: &str, time: &str| {
        let weekday = weekday_named(&name.trim_end_matches(['.', ',']).to_lowercase())?;
        let time = time.trim().trim_end_matches(',');
        Some((weekday, clock_time(time).filter(|_| time.contains(':'))?))
    };
    let (first, rest) = text.split_once(' ')?;
    let (most, last) = text.rsplit_once(' ')?;
    read(first, rest).or_else(|| read(last, most))
}

/// `02:00+3` or `02:00 (+3 days)` as the hours and the days. An offset from UTC, such as `+03` or
/// `+3:00`, is not that.
pub fn with_days_later(text: &str) -> Option<(f64, f64)> {
    let (time, days) = text.split_once('+')?;
    let time = time.trim_end_matches([' ', '(']);
    let days = days.trim_end_matches(')').to_lowercase();
    let mut endings = ["days", "day", "d", "天", ""].into_iter();
    let days = endings.find_map(|ending| days.strip_suffix(ending))?.trim();
    let is_count = digits(days) && days.len() <= 2 && (days == "0" || !days.starts_with('0'));
    let hours = clock_time(time).filter(|_| is_count && time.contains(':'))?;
    Some((hours, days.parse().ok()?))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn half_days_weekdays_and_later_days_are_read() {
        for text in ["8:00 p.m.", "8:00p.m", "8 PM", "8:00:00 P.M."] {
            assert_eq!(clock_time(text), Some(20.0), "{text}");
        }
        for text in ["Thu 02:00", "thursday, 2:00 a.m.", "Thur. 2:00", "2:00 Thu"] {
            assert_eq!(on_weekday(text), Some((3, 2.0)), "{text}");
        }
        for text in ["02:00+3", "2:00 +3d", "2:00 AM (+3 days)"] {
            assert_eq!(with_days_later(text), Some((2.0, 3.0)), "{text}");
        }
        for text in [
            "02:00+03",
            "02:00+3:00",
            "02:00+0300",
            "1e+3",
            "4 02:00",
            "Thu 2",
        ] {
            assert_eq!(
                (with_days_later(text), on_weekday(text)),
                (None, None),
                "{text}"
            );
        }
    }
}
