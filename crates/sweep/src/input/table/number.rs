//! Numbers and times as people type them.

use crate::input::problems::quoted;

/// What a table's other numbers show about `1,200` and `1.200`.
#[derive(Clone, Copy, Debug)]
pub(super) struct Decimals {
    comma_is_decimal: bool,
    point_is_decimal: bool,
}

fn digits(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit())
}

/// Whether the text reads as thousands set apart by `mark`: `1,200` or `12,345,678`, but not
/// `0,125`.
fn is_grouped(text: &str, mark: char) -> bool {
    let Some((first, rest)) = text.trim_start_matches(['-', '+']).split_once(mark) else {
        return false;
    };
    digits(first)
        && first.len() <= 3
        && !first.starts_with('0')
        && rest
            .split(mark)
            .all(|group| digits(group) && group.len() == 3)
}

impl Decimals {
    /// For telling numbers from text, where their values do not matter.
    pub const EITHER: Self = Self {
        comma_is_decimal: true,
        point_is_decimal: true,
    };

    /// `delimiter` is `None` for a workbook.
    pub fn used_in<'a>(cells: impl Iterator<Item = &'a str>, delimiter: Option<u8>) -> Self {
        let shows = |text: &str, mark| {
            text.split_once(mark)
                .is_some_and(|(whole, part)| digits(whole) && digits(part))
                && !is_grouped(text, mark)
        };
        let (comma, point) = cells.fold((false, false), |(comma, point), text| {
            (comma || shows(text, ','), point || shows(text, '.'))
        });
        Self {
            comma_is_decimal: comma && !point,
            point_is_decimal: point || !comma && delimiter != Some(b';'),
        }
    }
}

pub(super) fn parse(typed: &str, decimals: Decimals, in_hours: bool) -> Result<f64, String> {
    let text = typed.trim_start_matches('\'').replace('−', "-");
    let shown = || quoted(typed);
    if is_date(&text) {
        return Err(format!(
            "{} is a calendar date; give {}",
            shown(),
            if in_hours {
                "hours from time 0, such as 30.25 or 30:15"
            } else {
                "a number"
            }
        ));
    }
    if text.contains(':') && in_hours {
        return hours(&text)
            .ok_or_else(|| format!("{} is not a time such as 6:30 or 30:15", shown()));
    }
    let ambiguous = |mark: char, is_decimal: bool| {
        !is_decimal && text.matches(mark).count() == 1 && is_grouped(&text, mark)
    };
    if let Some(mark) = [
        (',', decimals.comma_is_decimal),
        ('.', decimals.point_is_decimal),
    ]
    .into_iter()
    .find_map(|(mark, is_decimal)| ambiguous(mark, is_decimal).then_some(mark))
    {
        let whole = text.replace(mark, "");
        return Err(format!(
            "{} is ambiguous: `{mark}` may separate thousands or decimals; write {whole} or {text}0",
            shown()
        ));
    }
    // The last mark is the decimal one, unless the whole text is in groups of three.
    let all_groups = [',', '.']
        .into_iter()
        .any(|mark| text.matches(mark).count() > 1 && is_grouped(&text, mark));
    let (whole, fraction) = text
        .rsplit_once([',', '.'])
        .filter(|_| !all_groups)
        .map_or((&text[..], None), |(whole, part)| (whole, Some(part)));
    let separator = [',', '.', ' ', '\u{a0}', '\u{202f}', '\'', '’']
        .into_iter()
        .find(|&mark| is_grouped(whole, mark) && !text[whole.len()..].starts_with(mark));
    let whole = separator.map_or(whole.into(), |mark| whole.replace(mark, ""));
    let plain = fraction.map_or(whole.clone(), |fraction| format!("{whole}.{fraction}"));
    plain
        .parse()
        .map_err(|_| format!("{} is not a number", shown()))
}

/// `2024-03-01`, `1/3/2024` or `1.3.24`, with or without a time.
fn is_date(text: &str) -> bool {
    let date = text.split([' ', 'T']).next().unwrap_or_default();
    ['-', '/', '.'].into_iter().any(|mark| {
        date.split(mark).count() == 3 && date.split(mark).all(digits) && !is_grouped(date, mark)
    })
}

/// `30:15`, `6:30:00` or `6:30 PM` in hours.
fn hours(text: &str) -> Option<f64> {
    let lower = text.to_lowercase();
    let half_day = [("am", 0.0), ("pm", 12.0)]
        .into_iter()
        .find_map(|(suffix, start)| Some((lower.strip_suffix(suffix)?.trim_end(), start)));
    let parts: Vec<_> = half_day
        .map_or(&lower[..], |(clock, _)| clock)
        .split(':')
        .collect();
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
    (parts.len() <= 3).then_some((hour * 3600.0 + part(1)? * 60.0 + part(2)?) / 3600.0)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read(text: &str, neighbour: &str, delimiter: u8) -> Result<f64, String> {
        parse(
            text,
            Decimals::used_in([text, neighbour].into_iter(), Some(delimiter)),
            true,
        )
    }

    #[test]
    fn clear_forms_are_read() {
        for (text, value) in [
            ("1e3", 1000.0),
            ("4,5", 4.5),
            ("0,125", 0.125),
            ("1.200", 1.2),
            ("1,200.5", 1200.5),
            ("1.200,5", 1200.5),
            ("1 200", 1200.0),
            ("1,200,000", 1.2e6),
            ("8:24", 8.4),
            ("30:15:00", 30.25),
            ("12:30 AM", 0.5),
            ("6:30 pm", 18.5),
        ] {
            assert_eq!(read(text, "7", b','), Ok(value), "{text}");
        }
    }

    #[test]
    fn the_rest_of_the_table_decides_three_decimals() {
        assert_eq!(read("2,025", "4,5", b';'), Ok(2.025));
        assert_eq!(read("2.025", "4.5", b';'), Ok(2.025));
        for (text, neighbour, delimiter) in [
            ("1,200", "4.5", b','),
            ("1,200", "7", b';'),
            ("1.200", "4,5", b';'),
            ("1.200", "7", b';'),
        ] {
            assert!(
                read(text, neighbour, delimiter)
                    .unwrap_err()
                    .contains("ambiguous"),
                "{text} beside {neighbour}"
            );
        }
    }

    #[test]
    fn other_forms_are_refused() {
        for text in [
            "6:75",
            "6:5",
            "1:00:00:00",
            "13:00 pm",
            "1,2,3",
            "12 5",
            "5%",
            "4 h",
            "1,200,5",
        ] {
            assert!(read(text, "7", b',').is_err(), "{text}");
        }
        for text in ["2024-03-01", "1/3/2024 6:30", "01.03.24"] {
            assert!(
                read(text, "7", b',').unwrap_err().contains("calendar date"),
                "{text}"
            );
        }
    }
}
