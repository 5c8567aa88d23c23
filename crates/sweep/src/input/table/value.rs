//! What a cell of a column of numbers holds: a number, a time, a date or a fuzzy number.

use chrono::NaiveDateTime;
use report::format::brief;

use super::header_unit::Conversion;
use super::number::{self, Decimals};
use super::unit::{self, Units};
use super::{Cell, Conventions, half_width, without_fuzzy_ending};
use crate::input::calendar::{
    self, HOURS_A_DAY, HOURS_A_WEEK, TimeZero, digits, to_the_millisecond,
};
use crate::input::{limits, quoted};

/// What people and programs write for "no value", in lower case.
const NO_VALUE: [&str; 14] = [
    "-", "--", "–", "—", "——", "−", "na", "n/a", "n.a.", "<na>", "nan", "nat", "none", "null",
];
/// The columns that hold a moment. Other columns in hours hold a length of time.
const MOMENTS: [&str; 7] = [
    "departure_h",
    "arrival_h",
    "release_h",
    "earliest_h",
    "due_from_h",
    "due_h",
    "latest_h",
];

/// One point of a cell, in its column's unit. A moment is in hours from time 0, and is negative if
/// it is before then. Unless it is a plain number it is by the clock, which summer time may put forward.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(in crate::input) struct Value {
    pub number: f64,
    pub form: Form,
}

/// How a value was written.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(in crate::input) enum Form {
    Number,
    Clock,
    Date,
    /// `Thu 02:00`, read as that of the week that starts on the day of time 0.
    Weekday,
    /// `02:00+3`, read as if it counted from the day of time 0.
    DaysLater,
}

impl Form {
    /// What to add to a moment of this form, `hours`, when it follows another: an arrival follows
    /// its departure, and a due time its release.
    pub fn shift_to_follow(self, hours: f64, other_h: f64, zero: Option<TimeZero>) -> f64 {
        match self {
            Self::Weekday => ((other_h - hours) / HOURS_A_WEEK).ceil() * HOURS_A_WEEK,
            Self::DaysLater => calendar::day_of(other_h, zero) * HOURS_A_DAY,
            Self::Number | Self::Clock | Self::Date => 0.0,
        }
    }
}

pub(in crate::input) fn is_moment(column: &str) -> bool {
    // In a design, a column is named by a dotted key.
    let name = column.rsplit('.').next().unwrap_or(column);
    MOMENTS.contains(&without_fuzzy_ending(name))
}

pub(super) fn is_no_value(text: &str) -> bool {
    text.len() <= 8 && NO_VALUE.contains(&half_width(text).to_lowercase().as_str())
}

/// Reads the cells of one column.
pub(super) struct ValueReader<'a> {
    units: Units,
    is_moment: bool,
    /// The early end of a fuzzy departure may lie before time 0, and a coordinate may be negative.
    may_be_negative: bool,
    conversion: Option<Conversion>,
    decimals: Decimals,
    conventions: &'a Conventions,
}

impl<'a> ValueReader<'a> {
    pub fn new(column: &str, decimals: Decimals, conventions: &'a Conventions) -> Self {
        Self {
            units: Units::of(column),
            is_moment: is_moment(column),
            may_be_negative: column.starts_with("departure_h")
                || ["lat", "lon", "x", "y"].contains(&column),
            conversion: None,
            decimals,
            conventions,
        }
    }

    /// The reader for a column whose header names another unit.
    pub fn converting(self, conversion: Option<Conversion>) -> Self {
        Self { conversion, ..self }
    }

    /// One value, or the two to four of a fuzzy number.
    pub fn read(&self, cell: &Cell) -> Result<Vec<Value>, String> {
        let one = match cell {
            Cell::Text(typed) => return self.text(typed),
            Cell::Number(number) => self.number(*number, ""),
            Cell::Hours(hours) if self.units.is_hours() => self.clock(*hours),
            Cell::Hours(_) => Err("the cell holds a time, but this column is not in hours".into()),
            Cell::Date(moment) => self.date(&quoted(&moment.to_string()), Ok(*moment)),
            Cell::Unusable(what) => Err(format!("the cell holds {what}, not a number")),
            Cell::Uncalculated => Err("the cell holds a formula with no saved result".into()),
        };
        Ok(vec![one?])
    }

    fn text(&self, typed: &str) -> Result<Vec<Value>, String> {
        // Calendars and web pages put a space that does not break into `8:00 AM` and `Thu 02:00`.
        let text = half_width(typed).replace(['\u{a0}', '\u{202f}'], " ");
        let Some((inside, unit)) = in_brackets(&text) else {
            if let Some(points) = points_without_brackets(&text) {
                return Err(format!(
                    "{} may be a fuzzy number; write it in brackets, as ({points}), or as one number with no separators",
                    quoted(typed)
                ));
            }
            return Ok(vec![self.point(&text, "")?]);
        };
        let points = points_of(inside, self.decimals)
            .map_err(|fault| format!("{} {fault}", quoted(typed)))?;
        points
            .into_iter()
            .map(|text| self.point(text, unit))
            .collect()
    }

    /// `unit_of_all` is the unit that follows the brackets of a fuzzy number.
    fn point(&self, text: &str, unit_of_all: &str) -> Result<Value, String> {
        let text = text.trim_start_matches('\'');
        if let Some(moment) = calendar::date_and_time(text, self.conventions.day_first) {
            return self.date(&quoted(text), moment);
        }
        if self.is_moment
            && let Some(moment) = self.in_a_timetable(text)
        {
            return moment;
        }
        let (amount, unit) = unit::split(text);
        let unit = if unit.is_empty() { unit_of_all } else { unit };
        let is_clock = amount.contains(':')
            || self.is_moment && amount.ends_with(['m', 'M'])
            || amount.to_lowercase().ends_with(".m.");
        if !is_clock || !self.units.is_hours() {
            return self.number(number::parse(amount, self.decimals)?, unit);
        }
        if let Some(conversion) = self.conversion.filter(|from| from.is_under_an_hour()) {
            let (text, name) = (quoted(text), conversion.name());
            return Err(format!(
                "{text} may be hours or minutes, since the header names {name}; write a plain number"
            ));
        }
        let not_a_time = || format!("{} is not a time such as 6:30 or 30:15", quoted(text));
        let hours = calendar::clock_time(amount).ok_or_else(not_a_time)?;
        self.check_unit(unit)?;
        self.clock(hours)
    }

    /// A moment in one of the forms that only timetables have; `None` if the text has none of them.
    fn in_a_timetable(&self, text: &str) -> Option<Result<Value, String>> {
        let as_form = |form: Form| move |value: Value| Value { form, ..value };
        if let Some((hours, days)) = calendar::with_days_later(text) {
            return Some(
                self.clock(hours + days * HOURS_A_DAY)
                    .map(as_form(Form::DaysLater)),
            );
        }
        if let Some((weekday, hours)) = calendar::on_weekday(text) {
            let Some(zero) = self.conventions.time_zero else {
                let cause =
                    "names a weekday, which needs a calendar; set `time_zero` in the experiment";
                return Some(Err(format!("{} {cause}", quoted(text))));
            };
            let hours = hours + zero.days_until(weekday) * HOURS_A_DAY;
            return Some(self.clock(hours).map(as_form(Form::Weekday)));
        }
        // Reading this as a clock time would leave `1930` beside it as so many hours.
        let lacks_colon =
            text.len() == 4 && text.starts_with('0') && digits(text) && text != "0000";
        let clock = calendar::with_colon(text.parse().ok().filter(|_| lacks_colon)?)?;
        Some(Err(format!(
            "{} looks like a clock time; write it as {clock}, or as hours with no leading zero",
            quoted(text)
        )))
    }

    /// A plain number. It is in the header's unit, unless the column's own follows it.
    fn number(&self, number: f64, unit: &str) -> Result<Value, String> {
        let conversion = self
            .conversion
            .filter(|from| unit.is_empty() || from.is_named(unit));
        plain(if self.may_be_negative {
            number.abs()
        } else {
            number
        })?;
        if conversion.is_none() {
            self.check_unit(unit)?;
        }
        let number = conversion.map_or(number, |from| from.apply(number)) + 0.0;
        let form = Form::Number;
        Ok(Value { number, form })
    }

    fn check_unit(&self, unit: &str) -> Result<(), String> {
        if unit.is_empty() || self.units.are(unit, self.conventions) {
            Ok(())
        } else {
            Err(self.units.refusal(unit, self.conventions))
        }
    }

    /// As a moment, a clock time is on the day of time 0.
    fn clock(&self, hours: f64) -> Result<Value, String> {
        let mut number = plain(hours)?.number;
        if let Some(zero) = self.conventions.time_zero.filter(|_| self.is_moment) {
            number = to_the_millisecond(number - zero.clock_h());
        }
        let form = Form::Clock;
        Ok(Value { number, form })
    }

    fn date(&self, shown: &str, moment: Result<NaiveDateTime, String>) -> Result<Value, String> {
        if !self.is_moment {
            let wanted = if self.units.is_hours() {
                "a length of time in hours, such as 30.25 or 30:15"
            } else {
                "a number"
            };
            return Err(format!("{shown} is a calendar date; give {wanted}"));
        }
        let Some(zero) = self.conventions.time_zero else {
            return Err(format!(
                "{shown} is a calendar date, and time 0 is not known; set `time_zero` in the experiment, or give hours from time 0"
            ));
        };
        let (number, form) = (zero.hours_to(moment?), Form::Date);
        Ok(Value { number, form })
    }
}

/// A finite number that is not negative.
fn plain(number: f64) -> Result<Value, String> {
    if !number.is_finite() {
        Err(format!("`{number}` is not a finite number"))
    } else if number < 0.0 {
        Err(format!("{} is negative", brief(number)))
    } else if number > limits::NUMBER {
        Err(format!(
            "{number:e} is over the limit of {:e}",
            limits::NUMBER
        ))
    } else {
        let (number, form) = (number + 0.0, Form::Number);
        Ok(Value { number, form })
    }
}

/// What stands in the brackets that open the text, and what follows them.
fn in_brackets(text: &str) -> Option<(&str, &str)> {
    let (inside, after) = text.strip_prefix(['(', '['])?.split_once([')', ']'])?;
    Some((inside.trim(), after.trim()))
}

/// `100, 120, 150` for the text `100,120,150`, which would else be a hundred million. Thousands
/// seldom rise from group to group and stay alike in size, as the points of a fuzzy number do.
fn points_without_brackets(text: &str) -> Option<String> {
    const WIDEST: f64 = 10.0;
    let parts: Vec<&str> = text
        .split([',', ';', ' '])
        .filter(|part| !part.is_empty())
        .collect();
    if !(3..=4).contains(&parts.len()) {
        return None;
    }
    let points: Vec<f64> = parts
        .iter()
        .map(|part| part.parse().ok())
        .collect::<Option<_>>()?;
    let are_alike = points.is_sorted() && points[points.len() - 1] <= WIDEST * points[0];
    are_alike.then(|| parts.join(", "))
}

/// The points of a fuzzy number, or what is to be said of its text. A comma may part two points or
/// be a decimal mark, and the text is refused unless that is clear.
fn points_of(inside: &str, decimals: Decimals) -> Result<Vec<&str>, &'static str> {
    let (commas, spaced_commas) = (inside.matches(',').count(), inside.matches(", ").count());
    // Even beside decimal commas, `(4,5,6)` can only be three numbers.
    let commas_are_clear = !inside.contains(' ') && (commas > 1 || !decimals.has_decimal_comma());
    let points: Vec<&str> = if inside.contains(';') {
        inside.split(';').collect()
    } else if commas == 0 {
        inside.split_whitespace().collect()
    } else if spaced_commas == commas || spaced_commas == 0 && commas_are_clear {
        inside.split(',').collect()
    } else {
        return Err(
            "is ambiguous, since a comma may part its points or their digits; part the points with semicolons",
        );
    };
    if (2..=4).contains(&points.len()) {
        Ok(points.into_iter().map(str::trim).collect())
    } else {
        Err("is not a fuzzy number, which has two, three or four points")
    }
}

/// The bare numbers in a cell's text, which show how the table writes decimals.
pub(super) fn numbers_in(typed: &str) -> Vec<String> {
    let text = half_width(typed);
    let points = match in_brackets(&text) {
        Some((inside, _)) if inside.contains(';') => inside.split(';').collect(),
        Some((inside, _)) => inside.split([',', ' ']).collect(),
        None => vec![&text[..]],
    };
    let bare = |point: &str| unit::split(point.trim()).0.to_string();
    points.into_iter().map(bare).collect()
}

/// Whether the text is a number, a time or a fuzzy number, in whatever unit.
pub(super) fn is_numeric(typed: &str) -> bool {
    let is_number = |text: &String| {
        let text = text.trim_end_matches(['%', ' ']);
        number::parse(text, Decimals::EITHER).is_ok() || calendar::clock_time(text).is_some()
    };
    numbers_in(typed).first().is_some_and(is_number)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read(column: &str, text: &str, neighbour: &str) -> Result<Vec<f64>, String> {
        let numbers = [text, neighbour].into_iter().flat_map(numbers_in);
        let decimals = Decimals::used_in(numbers, Some(b','));
        let conventions = Conventions {
            currency: Some("CNY".into()),
            ..Conventions::default()
        };
        let values = ValueReader::new(column, decimals, &conventions).read(&Cell::text(text))?;
        Ok(values.into_iter().map(|value| value.number).collect())
    }

    #[test]
    fn clear_forms_are_read() {
        for (column, text, points) in [
            ("travel_h", "8:24", &[8.4][..]),
            ("travel_h", "30:15:00", &[30.25]),
            ("due_h", "12:30 AM", &[0.5]),
            ("due_h", "6:30 pm", &[18.5]),
            ("due_h", "8:00 a.m.", &[8.0]),
            ("due_h", "8\u{202f}p.m.", &[20.0]),
            ("due_h", "2:00+3", &[74.0]),
            ("teu", "1,200,300", &[1_200_300.0]),
            ("due_h", "６：３０", &[6.5]),
            ("travel_h_max", "2 h", &[2.0]),
            ("travel_h", "2,5 hours", &[2.5]),
            ("distance_km", "1.1e2km", &[110.0]),
            ("distance_km", "１１０．５ 公里", &[110.5]),
            ("cost_per_teu", "40 元/TEU", &[40.0]),
            ("late_per_teu_h", "9 CNY per TEU per h", &[9.0]),
            ("emission_kg_per_teu", "3 kg CO2", &[3.0]),
            ("teu", "(45, 50, 65) TEU", &[45.0, 50.0, 65.0]),
            ("teu", "（45，50，65）", &[45.0, 50.0, 65.0]),
            ("teu", "[45 65]", &[45.0, 65.0]),
            ("teu", "(4,5; 5; 6,5)", &[4.5, 5.0, 6.5]),
            ("departure_h", "(5:00, 6:30, 7:00)", &[5.0, 6.5, 7.0]),
        ] {
            assert_eq!(read(column, text, "7").as_deref(), Ok(points), "{text}");
        }
    }

    #[test]
    fn other_forms_are_refused_with_their_cause() {
        for (column, text, neighbour, cause) in [
            ("travel_h", "6:75", "7", "not a time"),
            ("travel_h", "6:5", "7", "not a time"),
            ("travel_h", "1:00:00:00", "7", "not a time"),
            ("travel_h", "13:00 pm", "7", "not a time"),
            ("travel_h", "90 min", "7", "in h, not `min`"),
            ("travel_h", "2 h 30", "7", "not a number"),
            ("distance_km", "70 miles", "7", "in km, not `miles`"),
            ("distance_km", "10²", "7", "not a number"),
            ("teu", "20 t", "7", "set `unit`"),
            ("cost_per_teu", "40 EUR", "7", "in CNY/TEU, not `EUR`"),
            ("cost_per_teu", "2 CNY/km", "7", "not `CNY/km`"),
            ("teu", "(1, 2, 3) FEU", "7", "not `FEU`"),
            ("teu", "(5)", "7", "not a fuzzy number"),
            ("teu", "(1,2, 3,5)", "7", "ambiguous"),
            ("teu", "(4,5)", "2,5", "ambiguous"),
            ("due_h", "1/3/2024 6:30", "7", "set `time_zero`"),
            ("travel_h", "2024-03-01", "7", "a length of time"),
            ("teu", "100,120,150", "7", "as (100, 120, 150)"),
            ("teu", "100 120 150 200", "7", "in brackets"),
            ("departure_h", "0830", "7", "write it as 8:30"),
            ("departure_h", "Thu 8:30", "7", "set `time_zero`"),
            ("departure_h", "8:30+01:00", "7", "not a time"),
        ] {
            let error = read(column, text, neighbour).unwrap_err();
            assert!(error.contains(cause), "{text}: {error}");
        }
    }
}
