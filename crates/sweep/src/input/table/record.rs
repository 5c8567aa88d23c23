//! The cells of one row, read as names, numbers and fuzzy numbers.

use std::collections::HashMap;
use std::sync::Arc;

use freight_core::Clock;
use report::format::brief;

use super::number::Decimals;
use super::origin::{Origin, View};
use super::value::{Form, Value, ValueReader, is_moment, is_no_value};
use super::{Cell, FUZZY_ENDINGS, Table, half_width, uncalculated};
use crate::input::Problems;
use crate::input::calendar::{HOURS_A_WEEK, TimeZero, Weekdays};
use crate::input::problems::{clock, quoted};
use crate::input::value::rules::{self, Points};

/// A fuzzy departure that would be wider than this is more likely to have its columns swapped.
const LONGEST_OVER_MIDNIGHT_H: f64 = 12.0;
/// What tables of distances have where there is no link, besides 0 and the signs for no value.
const NO_LINK: [&str; 6] = ["#", "/", "inf", "+inf", "infinity", "∞"];

/// How people and spreadsheets in several languages write yes and no, in lower case.
const YES: [&str; 12] = [
    "true",
    "yes",
    "y",
    "1",
    "x",
    "wahr",
    "ja",
    "vrai",
    "oui",
    "verdadero",
    "是",
    "✓",
];
const NO: [&str; 10] = [
    "false", "no", "n", "0", "falsch", "nein", "faux", "non", "falso", "否",
];

/// Each reader reports what is wrong with its cell and then gives `None`, as it does for an empty
/// cell.
pub(in crate::input) struct Record<'a> {
    pub origin: Origin,
    pub problems: &'a mut Problems,
}

impl Table {
    pub(in crate::input) fn map<T>(
        self: &Arc<Self>,
        problems: &mut Problems,
        mut read: impl FnMut(&mut Record) -> T,
    ) -> Vec<T> {
        let mut all = Vec::new();
        for line in 0..self.lines.len() {
            all.push(read(&mut self.record(line, View::Whole, problems)));
        }
        all
    }

    pub(super) fn record<'a>(
        self: &Arc<Self>,
        line: usize,
        view: View,
        problems: &'a mut Problems,
    ) -> Record<'a> {
        let table = self.clone();
        let origin = Origin {
            table,
            line,
            view,
            edits: None,
        };
        Record { origin, problems }
    }
}

impl Record<'_> {
    /// The part of a row of links that is about one mode.
    pub fn of_mode(&mut self, mode: &str) -> Record<'_> {
        let Origin { table, line, .. } = &self.origin;
        table.record(*line, View::Mode(mode.into()), self.problems)
    }

    pub fn row(&self) -> usize {
        self.origin.line().number
    }

    pub fn time_zero(&self) -> Option<TimeZero> {
        self.origin.table.conventions.time_zero
    }

    pub fn clock(&self) -> &Clock {
        &self.origin.table.conventions.clock
    }

    /// Whether the record is a distance and nothing more.
    pub fn is_matrix_entry(&self) -> bool {
        matches!(self.origin.view, View::Entry(..))
    }

    pub fn warning(&mut self, column: &str, cause: impl std::fmt::Display) {
        self.problems.warning(self.origin.place(column), cause);
    }

    pub fn error(&mut self, column: &str, cause: impl std::fmt::Display) {
        self.problems.error(self.origin.place(column), cause);
    }

    /// The cell, unless it is empty. Outside the columns of names, so is `NA`.
    fn cell(&self, column: &str) -> Option<&Cell> {
        let cell = self.origin.cell(column)?;
        let may_be_left_out =
            column == "days" || column.ends_with("closed") || column.ends_with("vehicle");
        let is_name = super::holds_names(column) && !may_be_left_out;
        let is_empty = cell.is_empty() || !is_name && is_no_value(cell.as_text());
        (!is_empty).then_some(cell)
    }

    pub fn has_column(&self, column: &str) -> bool {
        self.origin.position(column).is_some() || self.origin.is_edited(column)
    }

    pub fn has(&self, column: &str) -> bool {
        self.cell(column).is_some()
    }

    /// Whether the cell is empty, 0, or one of the signs for "no link".
    pub fn says_no_link(&self, column: &str) -> bool {
        let Some(cell) = self.cell(column) else {
            return true;
        };
        // A large matrix is counted before it is read, so its usual cells take the short way.
        match cell {
            Cell::Number(number) if number.is_finite() => return *number == 0.0,
            Cell::Text(text) if text.starts_with(|digit| ('1'..='9').contains(&digit)) => {
                return false;
            }
            _ => {}
        }
        let is_zero = |values: Vec<Value>| values.iter().all(|value| value.number == 0.0);
        let text = half_width(cell.as_text()).to_lowercase();
        NO_LINK.contains(&text.as_str())
            || is_no_value(&text)
            || self.reader(column).read(cell).is_ok_and(is_zero)
    }

    /// Reads a cell that must not be empty.
    pub fn needed<T>(
        &mut self,
        column: &str,
        read: impl Fn(&mut Self, &str) -> Option<T>,
    ) -> Option<T> {
        if self.has(column) {
            return read(self, column);
        }
        let cause = match self.origin.written(column) {
            None => "the cell is empty".into(),
            Some(sign) => format!("{} is no value, and one is needed", quoted(&sign)),
        };
        self.error(column, cause);
        None
    }

    pub fn name(&mut self, column: &str) -> Option<String> {
        let name = match self.cell(column)? {
            Cell::Text(text) if text.contains(['\n', '\r']) => Err(format!(
                "{} holds a line break; is a quote left open?",
                quoted(text)
            )),
            Cell::Text(text) => Ok(text.clone()),
            Cell::Number(number) => Ok(number.to_string()),
            Cell::Hours(_) => {
                Err("the cell holds a time, not a name; format it as text and type it again".into())
            }
            Cell::Date(_) => Err("the cell holds a calendar date, not a name".into()),
            Cell::Unusable(what) => Err(format!("the cell holds {what}, not a name")),
            Cell::Uncalculated => Err(uncalculated(self.origin.position(column)?, self.row())),
        };
        name.map_err(|cause| self.error(column, cause)).ok()
    }

    /// The `id`, which must not be among those seen, each with its row. In a table with no such
    /// column, the rows are numbered from 1.
    pub fn unique_id(&mut self, seen: &mut HashMap<String, usize>) -> String {
        if !self.has_column("id") {
            let id = (seen.len() + 1).to_string();
            seen.insert(id.clone(), self.row());
            return id;
        }
        let Some(id) = self.needed("id", Self::name) else {
            return String::new();
        };
        let first = *seen.entry(id.clone()).or_insert(self.row());
        if first != self.row() {
            self.error(
                "id",
                format!("duplicate id {}, first used in row {first}", quoted(&id)),
            );
        }
        id
    }

    /// Two nodes that must differ.
    pub fn ends(&mut self, columns: [&str; 2]) -> [String; 2] {
        let [start, end] = columns.map(|column| self.needed(column, Self::name));
        if let Some(node) = start.as_ref().filter(|_| start == end) {
            self.error(
                columns[1],
                format!(
                    "`{}` and `{}` are the same node, {}",
                    columns[0],
                    columns[1],
                    quoted(node)
                ),
            );
        }
        [start, end].map(Option::unwrap_or_default)
    }

    /// Yes or no. An empty cell is no.
    pub fn flag(&mut self, column: &str) -> bool {
        let Some(typed) = self.name(column) else {
            return false;
        };
        let word = half_width(&typed).to_lowercase();
        let word = word.strip_suffix(".0").unwrap_or(&word);
        if !YES.contains(&word) && !NO.contains(&word) {
            self.error(column, format!("{} is not true or false", quoted(&typed)));
        }
        YES.contains(&word)
    }

    /// A whole number from 0.
    pub fn count(&mut self, column: &str) -> Option<u32> {
        let number = self.number(column)?;
        if number.fract() != 0.0 || number > f64::from(u32::MAX) {
            self.error(
                column,
                format!("{} is not a whole number below 2³²", brief(number)),
            );
            return None;
        }
        Some(number as u32)
    }

    /// The share that a cell such as `80%` gives.
    pub fn share(&self, column: &str) -> Option<Result<f64, String>> {
        rules::share(self.cell(column)?.as_text())
    }

    pub fn weekdays(&mut self, column: &str) -> Option<Weekdays> {
        self.cell(column)?;
        let text = self.name(column)?;
        let days = Weekdays::parse(&half_width(&text), self.origin.table.has_masks);
        days.map_err(|cause| self.error(column, cause)).ok()
    }

    fn reader(&self, column: &str) -> ValueReader<'_> {
        let table = &self.origin.table;
        if self.origin.is_edited(column) {
            return ValueReader::new(column, Decimals::EITHER, &table.conventions);
        }
        let conversion = table.conversions.get(&*self.origin.name_in_table(column));
        ValueReader::new(column, table.decimals, &table.conventions).converting(conversion.copied())
    }

    /// One value, or the points of a fuzzy number that is written in one cell.
    fn values(&mut self, column: &str) -> Option<Vec<Value>> {
        let read = match self.cell(column)? {
            Cell::Uncalculated => Err(uncalculated(self.origin.position(column)?, self.row())),
            cell => self.reader(column).read(cell),
        };
        read.map_err(|cause| self.error(column, cause)).ok()
    }

    fn value(&mut self, column: &str) -> Option<Value> {
        if let [value] = self.values(column)?[..] {
            return Some(value);
        }
        self.error(
            column,
            "the cell holds a fuzzy number, but this column takes one number",
        );
        None
    }

    /// A finite number that is not negative. A column in hours takes times too.
    pub fn number(&mut self, column: &str) -> Option<f64> {
        Some(self.value(column)?.number)
    }

    /// A moment in hours from time 0. A weekday, or a count of days later, goes by the moment that
    /// it follows.
    pub fn moment(&mut self, column: &str, follows_h: f64) -> Option<f64> {
        let Value { number, form } = self.value(column)?;
        let shift_h = form.shift_to_follow(number, self.clock().shows(follows_h), self.time_zero());
        let hours = match form {
            Form::Number => number,
            _ => self.clock().time_of(number + shift_h),
        };
        if hours < 0.0 {
            self.before_time_zero(column, hours);
            return None;
        }
        Some(hours)
    }

    pub fn before_time_zero(&mut self, column: &str, hours: f64) {
        let cause = match self.time_zero() {
            Some(zero) => format!(
                "this is {} h before `time_zero`, {zero}; set that earlier",
                brief(-hours)
            ),
            None => format!("{} is negative", brief(hours)),
        };
        self.error(column, cause);
    }

    pub fn positive(&mut self, column: &str) -> Option<f64> {
        let number = self.number(column)?;
        if number == 0.0 {
            self.error(column, "0 is not above 0");
        }
        Some(number)
    }

    /// A fuzzy number in one cell, or a column with its `_min`, `_upto` and `_max`. The first two
    /// default to it, and `_max` to `_upto`.
    pub fn fuzzy(&mut self, column: &str) -> Option<Points> {
        Some(self.fuzzy_moment(column)?.0)
    }

    /// The same, with the way that it was written. A moment is by the clock, and may lie before time 0.
    pub fn fuzzy_moment(&mut self, column: &str) -> Option<(Points, Form)> {
        let ends = FUZZY_ENDINGS.map(|ending| format!("{column}{ending}"));
        let filled_end = ends.iter().find(|end| self.has(end));
        if let Some(end) = filled_end.filter(|_| !self.has(column)) {
            let end = self.origin.table.label(&self.origin.name_in_table(end));
            let cause = format!("the cell is empty, but {end} is not; give the likely value");
            self.error(column, cause);
        }
        let min = self.value(&ends[0]);
        let own = self.values(column);
        let (upto, max) = (self.value(&ends[1]), self.value(&ends[2]));
        let values = match (own?, filled_end) {
            (own, None) => own,
            (own, Some(_)) if own.len() == 1 => {
                let points = [
                    min.or(Some(own[0])),
                    Some(own[0]),
                    upto,
                    max.or(upto).or(Some(own[0])),
                ];
                points.into_iter().flatten().collect()
            }
            (_, Some(end)) => {
                let cause =
                    format!("the cell holds a whole fuzzy number, so `{end}` must be empty");
                self.error(column, cause);
                return None;
            }
        };
        let by_the_clock = |value: &Value| match value.form {
            Form::Number if is_moment(column) => self.clock().shows(value.number),
            _ => value.number,
        };
        let mut written: Vec<f64> = values.iter().map(by_the_clock).collect();
        // From Sunday night to Monday morning is a few hours, wherever the week starts.
        for at in (1..values.len()).filter(|&at| values[at].form == Form::Weekday) {
            written[at] += ((written[0] - written[at]) / HOURS_A_WEEK).round() * HOURS_A_WEEK;
        }
        let clock_h = self.time_zero().map_or(0.0, TimeZero::clock_h);
        let checked = rules::fuzzy(&written).map_err(|cause| {
            let on_the_clock: Vec<f64> = written.iter().map(|hours| hours + clock_h).collect();
            match over_midnight(&on_the_clock) {
                Some(advice) if ["departure_h", "arrival_h"].contains(&column) => {
                    format!("{cause}; {advice}")
                }
                _ => cause,
            }
        });
        let points = checked.map_err(|cause| self.error(column, cause)).ok()?;
        Some((points, values[values.len() / 2].form))
    }

    /// A fuzzy number whose likely value is above 0.
    pub fn positive_fuzzy(&mut self, column: &str) -> Option<Points> {
        let points = self.fuzzy(column)?;
        if points[2] == 0.0 {
            self.error(column, "0 is not above 0");
        }
        Some(points)
    }
}

/// How to write clock times such as 23:30, 23:50 and 0:20, which are in order only if the later
/// ones are on the next day.
fn over_midnight(points: &[f64]) -> Option<String> {
    let first = points[0];
    let continue_on = |&point: &f64| if point < first { point + 24.0 } else { point };
    let continued: Vec<f64> = points.iter().map(continue_on).collect();
    if !continued.is_sorted() || continued.last()? - first > LONGEST_OVER_MIDNIGHT_H {
        return None;
    }
    let mut moved: Vec<_> = points.iter().filter(|&&point| point < first).collect();
    moved.dedup();
    let advice: Vec<_> = moved
        .into_iter()
        .map(|&point| format!("{} as {}", clock(point), clock(point + 24.0)))
        .collect();
    Some(format!(
        "if it runs over midnight, write {}",
        advice.join(" and ")
    ))
}
