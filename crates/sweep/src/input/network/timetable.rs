//! When a service departs and how long it takes, from the columns of a printed timetable.

use std::collections::BTreeSet;

use report::format::brief;

use crate::input::calendar::{HOURS_A_DAY, TimeZero, Weekdays, to_the_millisecond};
use crate::input::table::{Form, Record};
use crate::input::value::fuzzy_value::fuzzy;
use crate::input::value::rules::Points;

const HOURS_A_WEEK: f64 = 7.0 * HOURS_A_DAY;
/// Timetables are printed to the minute.
const A_MINUTE_H: f64 = 1.0 / 60.0;

/// The fields of a service that have the same names.
pub struct Timing {
    pub travel_h: Option<Points>,
    pub departure_h: Option<Points>,
    pub period_h: Option<f64>,
    pub days: Option<Days>,
}

/// The weekdays of a service that is otherwise daily.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Days {
    pub weekdays: Weekdays,
    /// The weekday of its departure number 0, from 0 for Monday.
    pub first: usize,
}

impl Days {
    /// Whether it makes its daily departure with this number.
    pub fn runs(self, number: u32) -> bool {
        self.weekdays.has(self.first + number as usize)
    }
}

/// A warning is given once for a file, and noted in `said`.
pub fn read(record: &mut Record, said: &mut BTreeSet<String>) -> Timing {
    for (column, why) in [
        ("period_h", "a service repeats from its first departure"),
        ("days", "a service departs at that time on each of its days"),
        ("arrival_h", "the travel time counts from the departure"),
    ] {
        let is_used = column != "arrival_h" || !record.has("travel_h");
        if is_used && record.has(column) && !record.has("departure_h") {
            let cause = format!("the cell is empty, but `{column}` is not; {why}");
            record.error("departure_h", cause);
        }
    }
    let mut timing = Timing {
        travel_h: record.fuzzy("travel_h"),
        departure_h: None,
        period_h: None,
        days: None,
    };
    let departure = record.fuzzy_moment("departure_h");
    timing.period_h = record.positive("period_h");
    let Some((departure_h, form)) = departure else {
        return timing;
    };
    match (timing.travel_h, until_arrival(record, departure_h, form)) {
        (None, from_arrival) => timing.travel_h = from_arrival,
        (Some(own), Some(from_arrival)) => compare(record, own, from_arrival, said),
        (Some(_), None) => {}
    }

    // Departures before time 0 are gone, so a service that repeats starts with the next.
    let likely_h = fuzzy(departure_h).likely();
    let mut later_h = 0.0;
    if let Some((weekdays, zero)) = weekdays(record, form, timing.period_h) {
        let days_later = -(likely_h / HOURS_A_DAY).floor();
        later_h = days_later * HOURS_A_DAY;
        timing.period_h = Some(HOURS_A_DAY);
        let first = zero.weekday_after(days_later);
        timing.days = Some(Days { weekdays, first });
    } else if likely_h < 0.0 {
        match timing.period_h {
            Some(period_h) if period_h > 0.0 => later_h = (-likely_h / period_h).ceil() * period_h,
            _ if record.has("period_h") || record.has("days") => {}
            _ => record.before_time_zero("departure_h", likely_h),
        }
    }
    timing.departure_h = Some(match later_h {
        0.0 => departure_h,
        _ if later_h.is_finite() => departure_h.map(|hours| to_the_millisecond(hours + later_h)),
        // A period so short has too many runs, which is reported later.
        _ => [0.0; 4],
    });
    timing
}

/// The time from the likely departure to `arrival_h`.
fn until_arrival(record: &mut Record, departure_h: Points, departure: Form) -> Option<Points> {
    let (arrival_h, form) = record.fuzzy_moment("arrival_h")?;
    let is_fuzzy = |points: Points| points[0] < points[3];
    if is_fuzzy(arrival_h) && is_fuzzy(departure_h) {
        if !record.has("travel_h") {
            let cause = "this and the departure are both fuzzy, so the travel time is not known; give `travel_h`";
            record.error("arrival_h", cause);
        }
        return None;
    }
    let likely_h = fuzzy(arrival_h).likely();
    let mut start_h = fuzzy(departure_h).likely();
    let travel_h = to_the_millisecond(likely_h - start_h);
    let is_time_of_day = match form {
        Form::Number => likely_h <= HOURS_A_DAY,
        Form::Clock => likely_h + record.time_zero().map_or(0.0, TimeZero::clock_h) <= HOURS_A_DAY,
        Form::Date => false,
    };
    // It arrives when the clock next shows this time.
    if is_time_of_day && (travel_h < 0.0 || form == Form::Clock && departure == Form::Date) {
        start_h += (travel_h / HOURS_A_DAY).floor() * HOURS_A_DAY;
    }
    let points = arrival_h.map(|hours| to_the_millisecond(hours - start_h));
    if points[0] < 0.0 {
        let cause = format!("this is {} h before the departure", brief(-points[0]));
        record.error("arrival_h", cause);
        return None;
    }
    Some(points)
}

/// A clock time does not say on which day, so `travel_h` may be whole days longer.
fn compare(record: &mut Record, own: Points, from_arrival: Points, said: &mut BTreeSet<String>) {
    let (own_h, other_h) = (fuzzy(own).likely(), fuzzy(from_arrival).likely());
    let apart_h = (own_h - other_h).rem_euclid(HOURS_A_DAY);
    if apart_h.min(HOURS_A_DAY - apart_h) > A_MINUTE_H && said.insert(record.file().into()) {
        let cause = format!(
            "this is {} h after the departure, but `travel_h` is {}; here and in any later such row, `travel_h` counts",
            brief(other_h),
            brief(own_h)
        );
        record.problems.warning(record.place("arrival_h"), cause);
    }
}

fn weekdays(
    record: &mut Record,
    departure: Form,
    period_h: Option<f64>,
) -> Option<(Weekdays, TimeZero)> {
    let weekdays = record.weekdays("days")?;
    let cause = match record.time_zero() {
        None => "weekdays need a calendar; set `time_zero` in the experiment",
        Some(_) if departure == Form::Date => {
            "weekdays need a departure that is a clock time, not a date"
        }
        Some(_) if period_h.is_some_and(|hours| hours != HOURS_A_DAY && hours != HOURS_A_WEEK) => {
            "the service repeats on these days every week, so `period_h` must be empty"
        }
        Some(zero) => return Some((weekdays, zero)),
    };
    record.error("days", cause);
    None
}
