//! Numbers as people type them.

use crate::input::calendar::digits;
use crate::input::problems::quoted;

/// What a table's other numbers show about `1,200` and `1.200`.
#[derive(Clone, Copy, Debug)]
pub(super) struct Decimals {
    comma_is_decimal: bool,
    point_is_decimal: bool,
}

/// Whether the text reads as thousands set apart by `mark`: `1,200` or `12,345,678`, but not
/// `0,125`.
pub(super) fn is_grouped(text: &str, mark: char) -> bool {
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
    pub fn used_in(numbers: impl Iterator<Item = impl AsRef<str>>, delimiter: Option<u8>) -> Self {
        let shows = |text: &str, mark| {
            text.split_once(mark)
                .is_some_and(|(whole, part)| digits(whole) && digits(part))
                && !is_grouped(text, mark)
        };
        let (comma, point) = numbers.fold((false, false), |(comma, point), text| {
            let text = text.as_ref();
            (comma || shows(text, ','), point || shows(text, '.'))
        });
        Self {
            comma_is_decimal: comma && !point,
            // Beside both marks, either may part thousands.
            point_is_decimal: !comma && (point || delimiter != Some(b';')),
        }
    }

    pub fn has_decimal_comma(self) -> bool {
        self.comma_is_decimal
    }
}

pub(super) fn parse(typed: &str, decimals: Decimals) -> Result<f64, String> {
    let text = typed.trim_start_matches('\'').replace('−', "-");
    let shown = || quoted(typed);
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

#[cfg(test)]
mod tests {
    use super::*;

    fn read(text: &str, neighbour: &str, delimiter: u8) -> Result<f64, String> {
        parse(
            text,
            Decimals::used_in([text, neighbour].into_iter(), Some(delimiter)),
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
        for text in ["1,2,3", "12 5", "5%", "4 h", "1,200,5"] {
            assert!(read(text, "7", b',').is_err(), "{text}");
        }
    }
}
