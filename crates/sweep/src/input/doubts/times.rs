//! Departures and orders whose times do not fit each other, or the horizon.

use std::collections::HashSet;

use freight_core::Case;
use report::format::brief;

use super::{likewise, read_as};
use crate::input::calendar::{HOURS_A_DAY, HOURS_A_WEEK, TimeZero, date_and_time, with_colon};
use crate::input::network::Row;
use crate::input::problems::{clock, listed, quoted};
use crate::input::value::fuzzy_value::fuzzy;
use crate::input::{Inputs, Network, OrderInput, Problems, ServiceInput};

/// A time further off than these two years is probably a misread date.
const FURTHEST_H: f64 = 2.0 * 365.0 * HOURS_A_DAY;
/// An order's time is doubted if half a year lies between it and most others: its year may be wrong.
const GAP_BETWEEN_ORDERS_H: f64 = 26.0 * HOURS_A_WEEK;
/// A departure is far from the orders if a stretch as long as this, with no order's time and no
/// other departure, lies between them. A whole year's timetable is thus not doubted.
const GAP_TO_ORDERS_H: f64 = 3.0 * HOURS_A_WEEK;
/// The days that spreadsheets count for the years 2000 to 2100.
const SERIAL_DATES: std::ops::Range<f64> = 36_526.0..73_051.0;
const ORDER_TIMES: [&str; 5] = ["release_h", "earliest_h", "due_from_h", "due_h", "latest_h"];

pub fn warn(inputs: &Inputs, case: &Case, problems: &mut Problems) {
    let network = &inputs.network;
    released_after_horizon(inputs, problems);
    let far = departures_far_from_orders(network);
    warn_of_far_departures(network, &far, problems);
    services_without_runs(inputs, case, &far, problems);
    departures_in_days(network, problems);
    due_before_release(inputs, problems);
    orders_far_off(network, problems);
}

fn likely_departure_h(row: &ServiceInput) -> Option<f64> {
    Some(fuzzy(row.departure_h?).likely())
}

fn times_of(order: &OrderInput) -> impl Iterator<Item = (&'static str, f64)> {
    ORDER_TIMES
        .into_iter()
        .filter_map(|column| Some((column, order.points_in(column)?[0])))
}

/// `46085.8 h after time 0`, with its date if there is a calendar.
fn after_time_zero(network: &Network, hours: f64) -> String {
    match network.date(hours) {
        Some(date) => format!("{} h after `time_zero`, which is {date}", brief(hours)),
        None => format!("{} h after time 0", brief(hours)),
    }
}

/// What a number of hours that is far too large may have been.
fn likely_cause(hours: f64) -> String {
    match with_colon(hours) {
        Some(clock) => format!("if it is a clock time, write {clock}"),
        None if SERIAL_DATES.contains(&hours) => "it may be a date that has lost its format".into(),
        None => "is the year right, and is each date written as one?".into(),
    }
}

/// The services whose only departure is far from all orders, and those that start to repeat far
/// after them.
fn departures_far_from_orders(network: &Network) -> Vec<&ServiceInput> {
    // Stretches of time, each with the service that departs then, or none for an order.
    let mut stretches: Vec<(f64, f64, Option<&ServiceInput>)> = Vec::new();
    for order in &network.orders {
        let last_h = times_of(order)
            .map(|(_, hours)| hours)
            .filter(|&hours| hours <= FURTHEST_H)
            .fold(order.release_h, f64::max);
        stretches.push((order.release_h, last_h, None));
    }
    for row in network.written_services() {
        // The next leg of a long voyage departs when this one arrives.
        let travel_h = row.travel_h.map_or(0.0, |points| points[3]);
        stretches.extend(likely_departure_h(row).map(|hours| (hours, hours + travel_h, Some(row))));
    }
    stretches.sort_by(|one, other| one.0.total_cmp(&other.0));

    let mut reached_h = stretches.first().map_or(0.0, |first| first.1);
    let mut groups: Vec<Vec<Option<&ServiceInput>>> = vec![Vec::new()];
    for (from_h, to_h, row) in stretches {
        if from_h > reached_h + GAP_TO_ORDERS_H {
            groups.push(Vec::new());
        }
        reached_h = reached_h.max(to_h);
        let last = groups.len() - 1;
        groups[last].push(row);
    }
    let has_an_order = |group: &Vec<Option<&ServiceInput>>| group.iter().any(Option::is_none);
    let last_with_orders = groups.iter().rposition(has_an_order).unwrap_or(0);
    let mut far = Vec::new();
    for (position, group) in groups
        .iter()
        .enumerate()
        .filter(|(_, group)| !has_an_order(group))
    {
        far.extend(
            group
                .iter()
                .flatten()
                .filter(|row| row.period_h.is_none() || position > last_with_orders),
        );
    }
    far
}

fn warn_of_far_departures(network: &Network, far: &[&ServiceInput], problems: &mut Problems) {
    let Some((&first, others)) = far.split_first() else {
        return;
    };
    let hours = likely_departure_h(first).unwrap_or_default();
    let is_early = network.orders.iter().all(|order| order.release_h > hours);
    let advice = if is_early {
        "to have it repeat, give `period_h` or `days`".into()
    } else {
        likely_cause(hours)
    };
    let cause = format!(
        "{}, weeks away from every order{}; {advice}",
        read_as(first, "departure_h", &after_time_zero(network, hours)),
        likewise(others.iter().copied())
    );
    problems.warning(first.origin.place("departure_h"), cause);
}

/// A spreadsheet's 20:00 that has lost its format is 0.8333, a share of the day.
fn departures_in_days(network: &Network, problems: &mut Problems) {
    let scheduled: Vec<_> = network
        .written_services()
        .filter(|row| row.departure_h.is_some())
        .collect();
    let share_of_day = |row: &ServiceInput| {
        let written: f64 = row
            .origin
            .written("departure_h")?
            .replace(',', ".")
            .parse()
            .ok()?;
        (written < 1.0 && Some(written) == likely_departure_h(row)).then_some(written)
    };
    let Some(shares) = scheduled
        .iter()
        .map(|row| share_of_day(row))
        .collect::<Option<Vec<f64>>>()
    else {
        return;
    };
    // No one plans to the second, so hours that are no whole minutes were not meant as hours.
    let is_odd = |share: &f64| (share * 60.0 - (share * 60.0).round()).abs() > 0.1;
    if let Some(at) = shares.iter().position(is_odd).or((shares.len() > 2)
        .then(|| shares.iter().position(|&share| share > 0.0))
        .flatten())
    {
        let cause = format!(
            "{}, and no service first departs after 1 h; if these are times of day that have lost their format, write this as {}",
            read_as(
                scheduled[at],
                "departure_h",
                &after_time_zero(network, shares[at])
            ),
            clock(shares[at] * HOURS_A_DAY)
        );
        problems.warning(scheduled[at].origin.place("departure_h"), cause);
    }
}

/// The default horizon follows the due times, so it can end before an order that has none begins.
fn released_after_horizon(inputs: &Inputs, problems: &mut Problems) {
    let (network, parameters) = (&inputs.network, &inputs.experiment.parameters);
    if parameters.horizon_h.is_some() || network.services.iter().all(|row| row.period_h.is_none()) {
        return;
    }
    let horizon_h = network.horizon_h(parameters);
    let starts_too_late = |row: &&OrderInput| {
        row.latest_h.or(row.due_h).is_none() && row.release_h + HOURS_A_DAY > horizon_h
    };
    let mut orders = network.orders.iter().filter(starts_too_late);
    let Some(first) = orders.next().map(|row| quoted(row.id())) else {
        return;
    };
    problems.warning(
        &inputs.experiment.orders,
        format!(
            "order {first} has no due time, and is released with less than a day of the timetable left{}; \
             services repeat only until {} h, so set `horizon_h`",
            likewise(orders),
            brief(horizon_h)
        ),
    );
}

/// Those that are `far` from the orders have had a better warning.
fn services_without_runs(
    inputs: &Inputs,
    case: &Case,
    far: &[&ServiceInput],
    problems: &mut Problems,
) {
    let far_departures_h: HashSet<u64> = far
        .iter()
        .filter_map(|row| Some(row.departure_h?[1].to_bits()))
        .collect();
    let mut names = Vec::new();
    let (mut latest_departure_h, mut file) = (0.0f64, None);
    for (service, row) in inputs.network.services.iter().enumerate() {
        if let Some(departure_h) = row.departure_h
            && case.runs_of(service).is_empty()
            && !row.is_closed(&inputs.experiment.parameters)
            && !far_departures_h.contains(&departure_h[1].to_bits())
        {
            names.push(quoted(&row.service_id));
            file = file.or(Some(row.origin.file()));
            let idle_days = row
                .days
                .and_then(|days| days.pattern().into_iter().position(|runs| runs));
            let first_h = fuzzy(departure_h).likely() + HOURS_A_DAY * idle_days.unwrap_or(0) as f64;
            latest_departure_h = latest_departure_h.max(first_h);
        }
    }
    let Some(file) = file else { return };
    let subject = match names.len() {
        1 => format!(
            "service {} has no run, since it first departs",
            listed(names)
        ),
        _ => format!(
            "services {} have no run, since they first depart",
            listed(names)
        ),
    };
    let horizon_h = brief(inputs.network.horizon_h(&inputs.experiment.parameters));
    problems.warning(
        file,
        format!(
            "{subject} after `horizon_h` ({horizon_h}); set it to {} or more",
            brief(latest_departure_h)
        ),
    );
}

/// Such a due time is usually a clock time on a later day.
fn due_before_release(inputs: &Inputs, problems: &mut Problems) {
    let mut orders = Vec::new();
    for row in &inputs.network.orders {
        let due = row.due_h.map(|due_h| ("due_h", due_h));
        let due = due.or(row.latest_h.map(|latest_h| ("latest_h", latest_h)));
        if let Some((column, due_h)) = due.filter(|&(_, due_h)| due_h < row.release_h) {
            orders.push((row, column, due_h));
        }
    }
    let Some(&(first, column, due_h)) = orders.first() else {
        return;
    };

    let network = &inputs.network;
    let on_the_clock = |hours: f64| {
        clock(network.clock.shows(hours) + network.time_zero.map_or(0.0, TimeZero::clock_h))
    };
    let is_a_date = first
        .cells
        .written(column)
        .is_some_and(|written| date_and_time(&written, Some(true)).is_some());
    let (times, advice) = if is_a_date {
        let dates = [due_h, first.release_h].map(|hours| network.date(hours).unwrap_or_default());
        (dates, "are the day and the month right?".into())
    } else {
        let days_later = ((first.release_h - due_h) / HOURS_A_DAY).floor() + 1.0;
        let later = on_the_clock(due_h + days_later * HOURS_A_DAY);
        let advice =
            format!("hours count on past midnight, so for a later day write `{column}` as {later}");
        ([due_h, first.release_h].map(on_the_clock), advice)
    };
    let [due, release] = times;
    let cause = format!(
        "order {} is due at {due}, before its release at {release}, so it is late on any route{}; {advice}",
        quoted(first.id()),
        likewise(orders[1..].iter().map(|&(row, ..)| row))
    );
    problems.warning(&inputs.experiment.orders, cause);
}

/// A date that has lost its format, such as 46082.25 or 20260301, reads as a number of hours. One
/// with a wrong year lies far from the others.
fn orders_far_off(network: &Network, problems: &mut Problems) {
    let mut all: Vec<f64> = network
        .orders
        .iter()
        .flat_map(times_of)
        .map(|(_, hours)| hours)
        .collect();
    all.sort_by(f64::total_cmp);
    let groups = all.chunk_by(|one, next| next - one < GAP_BETWEEN_ORDERS_H);
    let most = groups.into_iter().find(|group| 2 * group.len() > all.len());
    // With no calendar, a large number is the usual way to say "any time".
    let is_far = |&(column, hours): &(&str, f64)| {
        let is_apart = most.is_some_and(|group| hours < group[0] || hours > group[group.len() - 1]);
        let may_mean_never =
            network.time_zero.is_none() && column != "release_h" && !SERIAL_DATES.contains(&hours);
        (hours > FURTHEST_H || is_apart) && !may_mean_never
    };
    let mut far = network
        .orders
        .iter()
        .filter_map(|row| Some((row, times_of(row).find(is_far)?)));
    let Some((first, (column, hours))) = far.next() else {
        return;
    };
    let cause = format!(
        "order {} has a time {}{}; {}",
        quoted(first.id()),
        after_time_zero(network, hours),
        likewise(far.map(|(row, _)| row)),
        likely_cause(hours)
    );
    problems.warning(first.cells.place(column), cause);
}
