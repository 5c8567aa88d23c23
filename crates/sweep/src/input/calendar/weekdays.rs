//! The days of the week on which a service runs.

use std::fmt;

use super::{DAYS_A_WEEK, digits};
use crate::input::problems::quoted;

/// Some days of the week, from Monday.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Weekdays([bool; DAYS_A_WEEK]);

impl Weekdays {
    /// Just this day.
    pub fn only(day: usize) -> Self {
        Self(std::array::from_fn(|other| other == day))
    }

    /// `Mon Wed Fri`, `1,3,5`, `135`, `Mon-Fri`, `daily`, or a mask such as `1010100`. In a column
    /// that `has_masks`, one that has lost its leading zeros is a mask too.
    pub fn parse(typed: &str, has_masks: bool) -> Result<Self, String> {
        let text = without_brackets(typed).replace(" - ", "-");
        if text == "daily" {
            return Ok(Self([true; DAYS_A_WEEK]));
        }
        let is_binary = digits(&text) && text.bytes().all(|digit| digit <= b'1');
        if is_binary && text.len() != DAYS_A_WEEK && text != "0" && (has_masks || text != "1") {
            // A lone 1 may still be meant as Monday.
            let padded =
                mask(&format!("{text:0>DAYS_A_WEEK$}")).filter(|_| has_masks && text != "1");
            return padded.map(Self).ok_or_else(|| format!(
                "{} may be a mask that has lost its leading zeros; write all seven digits as text, from Monday, or the days' names",
                quoted(typed)
            ));
        }
        if let Some(days) = mask(&without_brackets(typed)) {
            let none = || {
                format!(
                    "{} has no day; to leave a service out, delete its row",
                    quoted(typed)
                )
            };
            return days.contains(&true).then_some(Self(days)).ok_or_else(none);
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

    /// Its days, from 0 for Monday.
    pub fn days(self) -> impl Iterator<Item = usize> {
        (0..DAYS_A_WEEK).filter(move |&day| self.has(day))
    }

    /// Whether it has each of the seven days from this one on.
    pub fn starting_at(self, first: usize) -> [bool; DAYS_A_WEEK] {
        std::array::from_fn(|later| self.has(first + later))
    }

    /// The days that come so many after its own.
    pub fn later_by(self, days: usize) -> Self {
        Self(self.starting_at(DAYS_A_WEEK - days % DAYS_A_WEEK))
    }
}

/// In lower case, and without what Python puts around a list and its items.
fn without_brackets(typed: &str) -> String {
    let text = typed.to_lowercase().replace('–', "-");
    text.replace(['(', ')', '[', ']', '{', '}', '\'', '"'], "")
        .trim()
        .into()
}

/// Whether the text is seven digits of 0 and 1.
pub fn is_mask(text: &str) -> bool {
    text.len() == DAYS_A_WEEK && text.bytes().all(|digit| matches!(digit, b'0' | b'1'))
}

/// Seven signs from Monday to Sunday: `1010100`, `1.3.5..`, `M-W-F--`, `YNYNYNN` or a list of flags.
fn mask(text: &str) -> Option<[bool; DAYS_A_WEEK]> {
    let text = text.replace("true", "1").replace("false", "0");
    let mut signs: Vec<char> = text.chars().collect();
    let parts: Vec<&str> = text
        .split([',', ' '])
        .filter(|part| !part.is_empty())
        .collect();
    if parts.iter().all(|part| part.chars().count() == 1) {
        signs = parts.concat().chars().collect();
    }
    let signs: [char; DAYS_A_WEEK] = signs.try_into().ok()?;
    // One kind of sign stands for "not on this day", so that `1-3.5-7` stays two ranges.
    let off = signs.into_iter().find(|&sign| "0.-_n·".contains(sign));
    let mut days = [false; DAYS_A_WEEK];
    for (day, sign) in signs.into_iter().enumerate() {
        let is_own = sign.to_digit(10) == Some(day as u32 + 1)
            || WEEKDAY_NAMES[day].starts_with(sign.to_ascii_uppercase());
        days[day] = is_own || "1xy".contains(sign);
        if !days[day] && Some(sign) != off {
            return None;
        }
    }
    Some(days)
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
        Err(_) => weekday_named(text),
    }
}

/// The same, by name alone. The text is in lower case.
pub(super) fn weekday_named(text: &str) -> Option<usize> {
    let starts_it = |name: &&str| text.len() >= 2 && name.to_lowercase().starts_with(text);
    WEEKDAY_NAMES.iter().position(starts_it)
}

impl fmt::Display for Weekdays {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let names: Vec<&str> = self.days().map(|day| &WEEKDAY_NAMES[day][..3]).collect();
        formatter.write_str(&names.join(" "))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn weekdays_are_read_by_name_number_and_range() {
        for (text, days) in [
            ("Mon Wed Fri", "Mon Wed Fri"),
            ("1,3,5", "Mon Wed Fri"),
            ("135", "Mon Wed Fri"),
            ("tues/THURSDAY", "Tue Thu"),
            ("Sa-Mo", "Mon Sat Sun"),
            ("2 - 4", "Tue Wed Thu"),
            ("1", "Mon"),
            ("1-3,5-7", "Mon Tue Wed Fri Sat Sun"),
            ("['Mon', 'Wed']", "Mon Wed"),
            ("1111111", "Mon Tue Wed Thu Fri Sat Sun"),
            ("0010001", "Wed Sun"),
            ("(0, 0, 1, 0, 0, 0, 1)", "Wed Sun"),
            ("- - 3 - - - 7", "Wed Sun"),
            ("..3...7", "Wed Sun"),
            ("0030007", "Wed Sun"),
            ("--W---S", "Wed Sun"),
            ("NNYNNNY", "Wed Sun"),
        ] {
            assert_eq!(Weekdays::parse(text, false).unwrap().to_string(), days);
        }
        for text in [
            "0,1",
            "8",
            "T",
            "Mon Mittwoch",
            ",",
            "0000000",
            "11111",
            "SMTWTFS",
        ] {
            assert!(Weekdays::parse(text, false).is_err(), "{text}");
        }
    }

    #[test]
    fn beside_other_masks_leading_zeros_may_be_lost() {
        assert_eq!(
            Weekdays::parse("10001", true).unwrap().to_string(),
            "Wed Sun"
        );
        assert!(
            Weekdays::parse("1", true)
                .unwrap_err()
                .contains("leading zeros")
        );
    }
}
