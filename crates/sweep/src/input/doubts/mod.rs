//! Warnings about input that is valid but probably not what was meant. Each kind gives one warning
//! at most.

use std::collections::BTreeSet;

use freight_core::Case;
use report::format::brief;

use crate::input::calendar::HOURS_A_DAY;
use crate::input::problems::{clock, listed, nearest, quoted};
use crate::input::value::fuzzy_value::fuzzy;
use crate::input::{Inputs, Problems};

/// With `time_zero`, a time further off than these two years is probably a misread date.
const FURTHEST_H: f64 = 2.0 * 365.0 * HOURS_A_DAY;

/// No freight averages this over land or water, while days read as hours make even a barge faster.
const FASTEST_KM_PER_H: f64 = 180.0;
/// The same for a mode with one of [`AIR_WORDS`] in its name.
const FASTEST_BY_AIR_KM_PER_H: f64 = 1200.0;
const AIR_WORDS: [&str; 3] = ["air", "plane", "flight"];
/// Minutes read as hours make a truck slower than this.
const SLOWEST_KM_PER_H: f64 = 2.0;
/// A shorter service may be slow with reason, as a transfer within a port is.
const SLOW_MATTERS_FROM_H: f64 = 48.0;

/// `case` is the case at the experiment's own parameters.
pub fn warn(inputs: &Inputs, case: &Case, problems: &mut Problems) {
    unpriced_lateness(inputs, problems);
    unused_modes(inputs, problems);
    idle_keys(inputs, problems);
    released_after_horizon(inputs, problems);
    services_without_runs(inputs, case, problems);
    implausible_speeds(inputs, case, problems);
    due_before_release(inputs, problems);
    far_from_time_zero(inputs, problems);
}

fn unpriced_lateness(inputs: &Inputs, problems: &mut Problems) {
    let rate = inputs.experiment.parameters.penalty.late_per_teu_h;
    let place = inputs.document.place("penalty.late_per_teu_h");
    let orders = &inputs.network.orders;
    let mut due = orders.iter().filter(|row| row.due_h.is_some());
    if due.clone().next().is_none() {
        let mut rates = orders.iter().filter_map(|row| row.late_per_teu_h.or(rate));
        if rates.any(|rate| rate > 0.0) {
            let cause = "no order has a `due_h`, so the late rate changes nothing";
            problems.warning(&inputs.experiment.orders, cause);
        }
    } else if let Some(row) = due.find(|row| row.late_per_teu_h.or(rate).is_none()) {
        let order = quoted(&row.order_id);
        problems.warning(
            place,
            format!("not given, so order {order} may be late for free"),
        );
    }
}

/// Keys of a mode, given or varied, that none of its services can use.
fn idle_keys(inputs: &Inputs, problems: &mut Problems) {
    let varied = inputs.varied_values();
    for (name, mode) in &inputs.experiment.parameters.modes {
        let services = inputs.network.services.iter();
        let services: Vec<_> = services.filter(|row| row.mode == *name).collect();
        if services.is_empty() {
            continue;
        }
        let mut warn = |key: &str, given: bool, why: &str| {
            let key = format!("modes.{name}.{key}");
            if given || varied.iter().any(|(varied, _)| *varied == key) {
                let cause = format!("this changes nothing, since {why}");
                problems.warning(inputs.document.place(&key), cause);
            }
        };
        if services.iter().all(|row| row.departure_h.is_some()) {
            let why = "every service of the mode has a timetable";
            warn("may_wait", mode.may_wait, why);
            warn("travel_by_hour", !mode.travel_by_hour.is_empty(), why);
        }
        if services.iter().all(|row| row.travel_h.is_some()) {
            let why = "every service of the mode has its own `travel_h` or `arrival_h`";
            warn("speed_kmh", mode.speed_kmh.is_some(), why);
        }
        if services.iter().all(|row| row.cost_per_teu.is_some()) {
            let why = "every service of the mode has its own `cost_per_teu`";
            warn("cost_by_distance", !mode.cost_by_distance.is_empty(), why);
        }
        if mode
            .cost_by_distance
            .first()
            .is_some_and(|band| band.0[0] == 0.0)
        {
            let why = "`cost_by_distance` covers every distance";
            warn("cost_per_teu_km", mode.cost_per_teu_km.is_some(), why);
        }
    }
}

/// The default horizon follows the due times, so it can end before an order that has none begins.
fn released_after_horizon(inputs: &Inputs, problems: &mut Problems) {
    let (network, parameters) = (&inputs.network, &inputs.experiment.parameters);
    if parameters.horizon_h.is_some() || network.services.iter().all(|row| row.period_h.is_none()) {
        return;
    }
    let horizon_h = network.horizon_h(parameters);
    let mut names = Vec::new();
    for row in &network.orders {
        if row.latest_h.or(row.due_h).is_none() && row.release_h + HOURS_A_DAY > horizon_h {
            names.push(quoted(&row.order_id));
        }
    }
    if names.is_empty() {
        return;
    }
    let first = names.remove(0);
    problems.warning(
        &inputs.experiment.orders,
        format!(
            "order {first} has no due time, and is released with less than a day of the timetable left{}; \
             services repeat only until {} h, so set `horizon_h`",
            likewise(names),
            brief(horizon_h)
        ),
    );
}

/// A misspelt mode, as in `--set modes.rial.cost_per_teu_km=9`, is a new mode that changes nothing.
fn unused_modes(inputs: &Inputs, problems: &mut Problems) {
    let used: BTreeSet<&str> = inputs
        .network
        .services
        .iter()
        .map(|row| row.mode.as_str())
        .collect();
    let modes = inputs.experiment.parameters.modes.keys();
    let unused: Vec<&String> = modes.filter(|mode| !used.contains(mode.as_str())).collect();
    let Some(first) = unused.first() else { return };

    let mut hints = Vec::new();
    for mode in &unused {
        if let Some(near) = nearest(mode, used.iter().copied()) {
            let by = if unused.len() > 1 {
                format!(" by {}", quoted(mode))
            } else {
                String::new()
            };
            hints.push(format!("{}{by}", quoted(near)));
        }
    }
    let names = listed(unused.iter().map(|mode| quoted(mode)));
    let mut cause = match unused.len() {
        1 => format!("no service uses the mode {names}, so it changes nothing"),
        _ => format!("no service uses the modes {names}, so they change nothing"),
    };
    if !hints.is_empty() {
        cause += &format!("; did you mean {}?", listed(hints));
    }
    problems.warning(inputs.document.place(&format!("modes.{first}")), cause);
}

fn services_without_runs(inputs: &Inputs, case: &Case, problems: &mut Problems) {
    let mut names = Vec::new();
    let (mut latest_departure_h, mut file) = (0.0f64, None);
    for (service, row) in inputs.network.services.iter().enumerate() {
        if let Some(departure_h) = row.departure_h
            && case.runs_of(service).is_empty()
        {
            names.push(quoted(&row.service_id));
            file = file.or(Some(&row.file));
            let idle_days = (0..).take_while(|&day| row.days.is_some_and(|days| !days.runs(day)));
            let first_h = fuzzy(departure_h).likely() + HOURS_A_DAY * idle_days.count() as f64;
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

/// A speed far from any vehicle's shows a time or distance in another unit.
fn implausible_speeds(inputs: &Inputs, case: &Case, problems: &mut Problems) {
    let mut doubtful = Vec::new();
    for (row, service) in inputs.network.services.iter().zip(case.services()) {
        let Some(km) = row.distance_km.filter(|&km| km > 0.0) else {
            continue;
        };
        if row.travel_h.is_none() {
            // Its speed was given as a speed.
            continue;
        }
        let hours = service.travel_h.likely();
        let mode = row.mode.to_lowercase();
        let flies = AIR_WORDS.iter().any(|word| mode.contains(word));
        let too_fast = km
            > hours
                * if flies {
                    FASTEST_BY_AIR_KM_PER_H
                } else {
                    FASTEST_KM_PER_H
                };
        let too_slow = hours > SLOW_MATTERS_FROM_H && km < hours * SLOWEST_KM_PER_H;
        if too_fast || too_slow {
            doubtful.push((row, km, hours, too_fast));
        }
    }
    let Some(&(first, km, hours, too_fast)) = doubtful.first() else {
        return;
    };

    let speed = if hours > 0.0 {
        format!(" of {} km/h", brief((10.0 * km / hours).round() / 10.0))
    } else {
        String::new()
    };
    let advice = if too_fast {
        "`travel_h` must be in hours, not days (pandas writes a timedelta in days), and `distance_km` in km"
    } else {
        "`travel_h` must be in hours, not minutes"
    };
    let others = likewise(
        doubtful[1..]
            .iter()
            .map(|(row, ..)| quoted(&row.service_id))
            .collect(),
    );
    problems.warning(
        &first.file,
        format!(
            "service {} covers {} km in {} h, an implausible speed{speed}{others}; {advice}",
            quoted(&first.service_id),
            brief(km),
            brief(hours)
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

    let days_later = ((first.release_h - due_h) / HOURS_A_DAY).floor() + 1.0;
    let others = orders[1..].iter().map(|(row, ..)| quoted(&row.order_id));
    let others = likewise(others.collect());
    problems.warning(
        &inputs.experiment.orders,
        format!(
            "order {} is due at {}, before its release at {}, so it is late on any route{others}; hours count on \
             past midnight, so for a later day write `{column}` as {}",
            quoted(&first.order_id),
            clock(due_h),
            clock(first.release_h),
            clock(due_h + days_later * HOURS_A_DAY)
        ),
    );
}

/// A date that has lost its format, such as 46082.25 or 20260301, reads as a number of hours.
fn far_from_time_zero(inputs: &Inputs, problems: &mut Problems) {
    let Some(zero) = inputs.network.time_zero else {
        return;
    };
    for row in &inputs.network.orders {
        let times = [row.earliest_h, row.due_from_h, row.due_h, row.latest_h];
        let last_h = times.into_iter().flatten().fold(row.release_h, f64::max);
        if last_h > FURTHEST_H {
            let cause = format!(
                "order {} has a time {} h after `time_zero`, {zero}; is the year right, and is each date written as one?",
                quoted(&row.order_id),
                brief(last_h)
            );
            return problems.warning(&inputs.experiment.orders, cause);
        }
    }
}

/// Names the rows that have the same fault as the one described.
fn likewise(names: Vec<String>) -> String {
    if names.is_empty() {
        String::new()
    } else {
        format!(" (likewise {})", listed(names))
    }
}
