//! When a service departs and how long it takes, from the columns of a printed timetable.
//!
//! Timetables go by the clock, so the sums here do too. Only their results become hours from time 0,
//! which differ from the clock's once summer time begins or ends.

use std::collections::BTreeSet;

use report::format::brief;

use crate::input::calendar::{
    HOURS_A_DAY, HOURS_A_WEEK, TimeZero, Weekdays, day_of, to_the_millisecond, with_colon,
};
use crate::input::table::{Form, Record};
use crate::input::value::fuzzy_value::fuzzy;
use crate::input::value::rules::Points;

/// Timetables are printed to the minute.
const A_MINUTE_H: f64 = 1.0 / 60.0;
/// A departure on given weekdays may count on past midnight, as 26:00 does, but not this far.
const LATEST_ON_A_WEEKDAY_H: f64 = 3.0 * HOURS_A_DAY;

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
    /// As its table lists them. A departure at 26:00 is listed under the day before.
    pub listed: Weekdays,
    /// The weekday under which its departure number 0 would be listed, from 0 for Monday.
    pub first: usize,
    /// The days of the calendar on which it departs.
    pub departs_on: Weekdays,
}

/// For the key of saved solves. `departs_on` follows from these two and the time of departure.
impl serde::Serialize for Days {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        (self.listed.to_string(), self.first).serialize(serializer)
    }
}

impl Days {
    /// Which of its first seven daily departures it makes.
    pub fn pattern(self) -> [bool; 7] {
        self.listed.starting_at(self.first)
    }
}

/// A departure as it was written.
#[derive(Clone, Copy)]
struct Departure {
    points: Points,
    form: Form,
    /// The days on which it leaves at this time, and the calendar that they are of.
    weekdays: Option<(Weekdays, TimeZero)>,
}

impl Departure {
    fn likely_h(self) -> f64 {
        fuzzy(self.points).likely()
    }

    fn later_by(self, hours: f64) -> Self {
        let points = match hours {
            0.0 => self.points,
            _ if hours.is_finite() => self.points.map(|point| to_the_millisecond(point + hours)),
            // A period so short has too many runs, which is reported later.
            _ => [0.0; 4],
        };
        Self { points, ..self }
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
    let Some((points, form)) = departure else {
        return timing;
    };
    let mut departure = Departure {
        points,
        form,
        weekdays: None,
    };
    departure.weekdays = weekdays(record, departure, timing.period_h);

    let repeats = timing.period_h.is_some() || departure.weekdays.is_some();
    let from_arrival = until_arrival(record, departure, said).map(|travel_h| {
        let start_h = departure.likely_h();
        let clock = record.clock();
        // A single journey may span a change of the clocks. One that repeats takes its usual time.
        let true_h = |hours: f64| {
            to_the_millisecond(clock.time_of(start_h + hours) - clock.time_of(start_h))
        };
        if repeats {
            travel_h
        } else {
            travel_h.map(|hours| true_h(hours).max(0.0))
        }
    });
    match (timing.travel_h, from_arrival) {
        (None, _) => timing.travel_h = from_arrival,
        (Some(own), Some(from_arrival)) => compare(record, own, from_arrival, said),
        (Some(_), None) => {}
    }

    let first = first_departure(record, departure, &mut timing);
    let ahead_h = first.likely_h() - record.clock().time_of(first.likely_h());
    timing.departure_h = Some(first.later_by(-ahead_h).points);
    timing
}

/// Departures before time 0 are gone, so a service that repeats starts with the next. One with
/// weekdays becomes daily, and has its `days` entered in `timing`.
fn first_departure(record: &mut Record, departure: Departure, timing: &mut Timing) -> Departure {
    let likely_h = departure.likely_h();
    if likely_h < 0.0 && departure.form == Form::Number {
        record.error("departure_h", format!("{} is negative", brief(likely_h)));
    } else if let Some((listed, zero)) = departure.weekdays {
        let days_later = -(likely_h / HOURS_A_DAY).floor();
        let first = departure.later_by(days_later * HOURS_A_DAY);
        let first_day = day_of(first.likely_h(), Some(zero));
        // The day, counted from that of time 0, under which the first departure would be listed.
        let listed_day = match departure.form {
            Form::Weekday => first_day,
            // Hours from time 0 may pass a midnight before they make a day.
            Form::Number => first_day + days_later,
            _ => days_later,
        };
        timing.period_h = Some(HOURS_A_DAY);
        timing.days = Some(Days {
            listed,
            first: zero.weekday_after(listed_day),
            departs_on: listed.later_by((first_day - listed_day) as usize),
        });
        return first;
    } else if likely_h < 0.0 {
        match timing.period_h {
            Some(period_h) if period_h > 0.0 => {
                return departure.later_by((-likely_h / period_h).ceil() * period_h);
            }
            _ if record.has("period_h") || record.has("days") => {}
            _ => record.before_time_zero("departure_h", likely_h),
        }
    }
    departure
}

/// The time by the clock from the likely departure to `arrival_h`.
fn until_arrival(
    record: &mut Record,
    departure: Departure,
    said: &mut BTreeSet<String>,
) -> Option<Points> {
    let (arrival_h, form) = record.fuzzy_moment("arrival_h")?;
    let is_fuzzy = |points: Points| points[0] < points[3];
    if is_fuzzy(arrival_h) && is_fuzzy(departure.points) {
        if !record.has("travel_h") {
            let cause = "this and the departure are both fuzzy, so the travel time is not known; give `travel_h`";
            record.error("arrival_h", cause);
        }
        return None;
    }
    let (likely_h, zero) = (fuzzy(arrival_h).likely(), record.time_zero());
    let mut start_h = departure.likely_h();
    if form == Form::Weekday {
        start_h = start_before_weekday(record, departure, likely_h)?;
    }
    start_h -= form.shift_to_follow(likely_h, start_h, zero);

    let travel_h = to_the_millisecond(likely_h - start_h);
    let is_time_of_day = match form {
        Form::Number => likely_h <= HOURS_A_DAY,
        Form::Clock => likely_h + zero.map_or(0.0, TimeZero::clock_h) <= HOURS_A_DAY,
        Form::Date | Form::Weekday | Form::DaysLater => false,
    };
    // It arrives when the clock next shows this time.
    let has_own_day = matches!(departure.form, Form::Date | Form::Weekday | Form::DaysLater);
    if is_time_of_day && (travel_h < 0.0 || form == Form::Clock && has_own_day) {
        start_h += (travel_h / HOURS_A_DAY).floor() * HOURS_A_DAY;
    }
    if is_time_of_day && form == Form::Clock && to_the_millisecond(likely_h - start_h) == 0.0 {
        start_h -= HOURS_A_DAY;
        if !record.has("travel_h") && said.insert(format!("a day long in {}", record.origin.file()))
        {
            let cause = "this is the clock time of the departure, so here and in any later such row the journey takes 24 h; \
                         to say how many days later it arrives, write the time with +1, +2 and so on";
            record.warning("arrival_h", cause);
        }
    }
    let points = arrival_h.map(|hours| to_the_millisecond(hours - start_h));
    if points[0] < 0.0 {
        let cause = format!("this is {} h before the departure", brief(-points[0]));
        record.error("arrival_h", cause);
        return None;
    }
    Some(points)
}

/// The departure that an arrival such as `Thu 02:00` belongs to. A service with several `days` must
/// give the arrival of the first, and reach it before it leaves again: else it may be any one's.
fn start_before_weekday(record: &mut Record, departure: Departure, arrival_h: f64) -> Option<f64> {
    let Some((weekdays, zero)) = departure
        .weekdays
        .filter(|_| departure.form != Form::Weekday)
    else {
        return Some(departure.likely_h());
    };
    let mut on_its_day_h = departure.likely_h();
    if departure.form == Form::Number {
        on_its_day_h -= day_of(on_its_day_h % HOURS_A_DAY, Some(zero)) * HOURS_A_DAY;
    }
    let starts_h: Vec<f64> = weekdays
        .days()
        .map(|day| on_its_day_h + zero.days_until(day) * HOURS_A_DAY)
        .collect();
    let travel_h = |start_h: f64| (arrival_h - start_h).rem_euclid(HOURS_A_WEEK);
    if starts_h
        .iter()
        .all(|&start_h| travel_h(starts_h[0]) <= travel_h(start_h))
    {
        return Some(starts_h[0]);
    }
    let cause = "the service runs on several days, and this may be the arrival of more than one; write how many days later it is, as in 02:00+3";
    record.error("arrival_h", cause);
    None
}

/// A clock time does not say on which day, so `travel_h` may be whole days longer.
fn compare(record: &mut Record, own: Points, from_arrival: Points, said: &mut BTreeSet<String>) {
    let (own_h, other_h) = (fuzzy(own).likely(), fuzzy(from_arrival).likely());
    let apart_h = (own_h - other_h).rem_euclid(HOURS_A_DAY);
    if apart_h.min(HOURS_A_DAY - apart_h) > A_MINUTE_H && said.insert(record.origin.file().into()) {
        let cause = format!(
            "this is {} h after the departure, but `travel_h` is {}; here and in any later such row, `travel_h` counts",
            brief(other_h),
            brief(own_h)
        );
        record.warning("arrival_h", cause);
    }
}

/// Its `days`. Without them, a departure such as `Thu 02:00` with no period is on every Thursday.
fn weekdays(
    record: &mut Record,
    departure: Departure,
    period_h: Option<f64>,
) -> Option<(Weekdays, TimeZero)> {
    let (zero, likely_h) = (record.time_zero(), departure.likely_h());
    let own_day = zero
        .filter(|_| departure.form == Form::Weekday)
        .map(|zero| zero.weekday_after(day_of(likely_h, Some(zero))));
    if !record.has("days") {
        return own_day
            .filter(|_| period_h.is_none())
            .map(Weekdays::only)
            .zip(zero);
    }
    let weekdays = record.weekdays("days")?;
    if departure.form == Form::Number && likely_h > LATEST_ON_A_WEEKDAY_H {
        let example = with_colon(likely_h).unwrap_or("8:30".into());
        let cause = format!(
            "{} h is no time of day, which a service with `days` needs; write it as in {example}",
            brief(likely_h)
        );
        record.error("departure_h", cause);
        return None;
    }
    let cause = match zero {
        None => "weekdays need a calendar; set `time_zero` in the experiment",
        Some(_) if departure.form == Form::Date => {
            "weekdays need a departure that is a clock time, not a date"
        }
        Some(_) if own_day.is_some_and(|day| !weekdays.has(day)) => {
            "the departure names a weekday that is not among these"
        }
        Some(_) if period_h.is_some_and(|hours| hours != HOURS_A_DAY && hours != HOURS_A_WEEK) => {
            "the service repeats on these days every week, so `period_h` must be empty"
        }
        Some(zero) => return Some((weekdays, zero)),
    };
    record.error("days", cause);
    None
}
