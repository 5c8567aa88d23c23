//! Warnings about input that is valid but probably not what was meant.
//!
//! They look at the services and orders as they were understood, so each holds for every form and
//! file format, also for a misreading that no reader foresaw. Each kind gives one warning, which
//! describes the first row that has it and names the others.

mod keys;
mod magnitudes;
mod speeds;
mod times;

use std::collections::HashSet;

use freight_core::Case;
use report::format::{brief, grouped};

use crate::input::network::Row;
use crate::input::problems::{listed, quoted};
use crate::input::{Inputs, Problems};

/// `case` is the case at the experiment's own parameters.
pub fn warn(inputs: &Inputs, case: &Case, problems: &mut Problems) {
    keys::warn(inputs, problems);
    // A wrong distance also makes a wrong speed, which also makes an odd travel time.
    let mut doubted = Doubted::new();
    magnitudes::of_distances(inputs, &mut doubted, problems);
    speeds::warn(inputs, case, &mut doubted, problems);
    magnitudes::of_other_columns(inputs, case, &doubted, problems);
    times::warn(inputs, case, problems);
}

/// The ids of the services whose distance or speed has had a warning.
type Doubted<'a> = HashSet<&'a str>;

/// Names the rows that have the same fault as the one described.
fn likewise<'a, R: Row + 'a>(rows: impl IntoIterator<Item = &'a R>) -> String {
    let names = listed(rows.into_iter().map(|row| quoted(row.id())));
    if names.is_empty() {
        names
    } else {
        format!(" (likewise {names})")
    }
}

/// A cell as it is written, and what it was read as.
fn read_as(row: &impl Row, column: &str, understood: &str) -> String {
    let written = row.origin().written(column).unwrap_or_default();
    format!("{} is read as {understood}", quoted(&written))
}

/// A number with all its digits, since a doubtful one often has too many.
fn in_full(number: f64) -> String {
    if number < 1e5 {
        brief(number)
    } else {
        grouped(number, 0)
    }
}
