//! The cells of one row, read as names, numbers and fuzzy numbers.

use std::collections::HashMap;

use report::format::brief;

use super::{Cell, FUZZY_ENDINGS, Line, Table, number, uncalculated};
use crate::input::problems::{clock, quoted};
use crate::input::rules::{self, Points};
use crate::input::{Problems, limits};

/// A fuzzy departure that would be wider than this is more likely to have its columns swapped.
const LONGEST_OVER_MIDNIGHT_H: f64 = 12.0;

/// Each reader reports what is wrong with its cell and then gives `None`, as it does for an empty
/// cell.
pub(in crate::input) struct Record<'a> {
    table: &'a Table,
    line: &'a Line,
    pub problems: &'a mut Problems,
}

impl Table {
    pub(in crate::input) fn map<T>(
        &self,
        problems: &mut Problems,
        mut read: impl FnMut(&mut Record) -> T,
    ) -> Vec<T> {
        self.lines
            .iter()
            .map(|line| {
                read(&mut Record {
                    table: self,
                    line,
                    problems,
                })
            })
            .collect()
    }
}

impl<'a> Record<'a> {
    pub fn row(&self) -> usize {
        self.line.number
    }

    pub fn error(&mut self, column: &str, cause: impl std::fmt::Display) {
        self.problems.error(
            format_args!(
                "{}, row {}, column `{column}`",
                self.table.name, self.line.number
            ),
            cause,
        );
    }

    fn cell(&self, column: &str) -> Option<&'a Cell> {
        self.line
            .cells
            .get(self.table.position(column)?)
            .filter(|cell| !cell.is_empty())
    }

    pub fn has(&self, column: &str) -> bool {
        self.cell(column).is_some()
    }

    /// Reads a cell that must not be empty.
    pub fn needed<T>(&mut self, column: &str, read: fn(&mut Self, &str) -> Option<T>) -> Option<T> {
        if !self.has(column) {
            self.error(column, "the cell is empty");
            return None;
        }
        read(self, column)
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
            Cell::Unusable(what) => Err(format!("the cell holds {what}, not a name")),
            Cell::Uncalculated => Err(uncalculated(self.table.position(column)?, self.row())),
        };
        name.map_err(|cause| self.error(column, cause)).ok()
    }

    /// The `id`, which must not be among those seen, each with its row.
    pub fn unique_id(&mut self, seen: &mut HashMap<String, usize>) -> String {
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

    /// A finite number that is not negative. A column in hours takes times too.
    pub fn number(&mut self, column: &str) -> Option<f64> {
        let base = FUZZY_ENDINGS
            .iter()
            .find_map(|ending| column.strip_suffix(ending))
            .unwrap_or(column);
        let in_hours = base.ends_with("_h") && !base.ends_with("_per_teu_h");
        let read = match self.cell(column)? {
            Cell::Text(text) => number::parse(text, self.table.decimals, in_hours),
            Cell::Number(number) => Ok(*number),
            Cell::Hours(hours) if in_hours => Ok(*hours),
            Cell::Hours(_) => Err("the cell holds a time, but this column is not in hours".into()),
            Cell::Unusable(what) => Err(format!(
                "the cell holds {what}, not a number{}",
                if in_hours {
                    " of hours from time 0"
                } else {
                    ""
                }
            )),
            Cell::Uncalculated => Err(uncalculated(self.table.position(column)?, self.row())),
        };
        let checked = read.and_then(|number| match number {
            _ if !number.is_finite() => Err(format!("`{number}` is not a finite number")),
            _ if number < 0.0 => Err(format!("{} is negative", brief(number))),
            _ if number > limits::NUMBER => Err(format!(
                "{number:e} is over the limit of {:e}",
                limits::NUMBER
            )),
            _ => Ok(number + 0.0),
        });
        checked.map_err(|cause| self.error(column, cause)).ok()
    }

    pub fn positive(&mut self, column: &str) -> Option<f64> {
        let number = self.number(column)?;
        if number == 0.0 {
            self.error(column, "0 is not above 0");
        }
        Some(number)
    }

    /// A column with its `_min`, `_upto` and `_max`. The first two default to it, and `_max` to
    /// `_upto`.
    pub fn fuzzy(&mut self, column: &str) -> Option<Points> {
        let ends = FUZZY_ENDINGS.map(|ending| format!("{column}{ending}"));
        if let Some(end) = ends.iter().find(|end| self.has(end) && !self.has(column)) {
            self.error(
                column,
                format!("the cell is empty, but `{end}` is not; give the likely value"),
            );
        }
        let min = self.number(&ends[0]);
        let likely = self.number(column);
        let (upto, max) = (self.number(&ends[1]), self.number(&ends[2]));
        let likely = likely?;
        let mut written = vec![min.unwrap_or(likely), likely];
        written.extend(upto);
        written.push(max.or(upto).unwrap_or(likely));
        let checked = rules::fuzzy(&written).map_err(|cause| match over_midnight(&written) {
            Some(advice) if column == "departure_h" => format!("{cause}; {advice}"),
            _ => cause,
        });
        checked.map_err(|cause| self.error(column, cause)).ok()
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
