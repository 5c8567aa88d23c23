//! Numbers that lie far outside what freight can have, or far from the others in their column.

use std::collections::BTreeMap;

use freight_core::Case;

use super::{Doubted, in_full, likewise, read_as};
use crate::input::network::Row;
use crate::input::value::fuzzy_value::fuzzy;
use crate::input::{Inputs, Problems, ServiceInput};

/// What is usual in one column.
#[derive(Clone, Copy)]
struct Usual {
    column: &'static str,
    /// No freight has more.
    most: f64,
    /// A value is doubted if it is so many times the next one below it, and most values are below.
    gap: f64,
    advice: &'static str,
}

/// Small values are often right, as a shunt within a port is, so their gap must be so much wider.
const WIDER_BELOW: f64 = 5.0;
/// Unless the value is written as `1.240`, and may be a thousand times as much.
const GAP_BELOW_FOR_THOUSANDS: f64 = 20.0;
/// A value of nines alone, such as 9999, often stands for "none". It is doubted from this gap.
const GAP_FOR_NINES: f64 = 3.0;
/// The fewest values among which one can stand out.
const FEWEST_COMPARED: usize = 3;

/// The longest sea routes have about 25,000 km.
const DISTANCE: Usual = Usual {
    column: "distance_km",
    most: 30_000.0,
    gap: 100.0,
    advice: "distances are in km, and a cell is left empty where there is no link",
};
const TRAVEL: Usual = Usual {
    column: "travel_h",
    most: 2_400.0,
    gap: 50.0,
    advice: "times are in hours",
};
const PERIOD: Usual = Usual {
    column: "period_h",
    most: 9_000.0,
    gap: 100.0,
    advice: "this is the hours between departures, and is left empty for a single one",
};
/// The largest ships carry about 24,000 TEU.
const CAPACITY: Usual = Usual {
    column: "capacity_teu",
    most: 25_000.0,
    gap: 50.0,
    advice: "a fuzzy number needs brackets, as in (45, 50, 65), and a cell is left empty for no limit",
};
const SIZE: Usual = Usual {
    column: "teu",
    most: CAPACITY.most,
    gap: 200.0,
    advice: "a fuzzy number needs brackets, as in (8, 10, 11)",
};
/// Currencies differ too much for a tighter limit.
const FARE: Usual = Usual {
    column: "cost_per_teu",
    most: 999_999_998.0,
    gap: 100.0,
    advice: "this is for one unit of load over the whole service",
};
const EMISSION: Usual = Usual {
    column: "emission_kg_per_teu",
    most: 1e6,
    gap: 100.0,
    advice: "this is in kg, for one unit of load over the whole service",
};
/// Even by air a TEU emits about 10 kg a km, while grams read as kg give a train 200.
const MOST_EMISSION_KG_PER_TEU_KM: f64 = 50.0;

/// Why a row's value is doubted.
#[derive(Clone, Copy)]
enum Oddness {
    BeyondFreight,
    /// The least and the greatest of the other values.
    FarFrom([f64; 2]),
}

pub fn of_distances<'a>(inputs: &'a Inputs, doubted: &mut Doubted<'a>, problems: &mut Problems) {
    let services: Vec<_> = inputs.network.written_services().collect();
    let odd = among_services(&services, DISTANCE, true);
    doubted.extend(odd.iter().map(|(row, _)| row.id()));
    warn(&odd, DISTANCE, problems);
}

pub fn of_other_columns(inputs: &Inputs, case: &Case, doubted: &Doubted, problems: &mut Problems) {
    let services: Vec<_> = inputs.network.written_services().collect();
    let mut timed = services.clone();
    timed.retain(|row| !doubted.contains(row.id()));
    warn(&among_services(&timed, TRAVEL, true), TRAVEL, problems);
    for usual in [PERIOD, FARE, EMISSION] {
        warn(&among_services(&services, usual, true), usual, problems);
    }

    // With another `unit`, nothing is known of how large a load can be.
    let is_in_teu = inputs.unit().eq_ignore_ascii_case("TEU");
    let in_its_unit = |usual: Usual| Usual {
        most: if is_in_teu { usual.most } else { f64::INFINITY },
        ..usual
    };
    // The capacity of a truck group is for the whole horizon, and so is not that of one vehicle.
    let (scheduled, flexible): (Vec<_>, Vec<_>) =
        services.iter().partition(|row| row.departure_h.is_some());
    let of_a_fleet = Usual {
        most: 400.0 * in_its_unit(CAPACITY).most,
        ..CAPACITY
    };
    let mut odd = among_services(&scheduled, in_its_unit(CAPACITY), false);
    odd.extend(among_services(&flexible, of_a_fleet, false));
    warn(&odd, CAPACITY, problems);

    let orders: Vec<_> = inputs.network.orders.iter().collect();
    warn(
        &odd_rows(&orders, &orders, in_its_unit(SIZE)),
        SIZE,
        problems,
    );
    if is_in_teu {
        emission_in_grams(inputs, case, problems);
    }
}

/// Each service is compared with those of its mode. Where they are too few, it is compared with all,
/// if the column `is_alike_across_modes`.
fn among_services<'a>(
    services: &[&'a ServiceInput],
    usual: Usual,
    is_alike_across_modes: bool,
) -> Vec<(&'a ServiceInput, Oddness)> {
    let mut by_mode: BTreeMap<&str, Vec<&ServiceInput>> = BTreeMap::new();
    for &row in services
        .iter()
        .filter(|row| row.points_in(usual.column).is_some())
    {
        by_mode.entry(&row.mode).or_default().push(row);
    }
    let (mut odd, mut in_small_modes) = (Vec::new(), Vec::new());
    for rows in by_mode.into_values() {
        if rows.len() < FEWEST_COMPARED && is_alike_across_modes {
            in_small_modes.extend(rows);
        } else {
            odd.extend(odd_rows(&rows, &rows, usual));
        }
    }
    if !in_small_modes.is_empty() {
        odd.extend(odd_rows(&in_small_modes, services, usual));
    }
    odd
}

/// Those of `rows` that are beyond freight, or far from most of their `peers`.
fn odd_rows<'a, R: Row>(rows: &[&'a R], peers: &[&R], usual: Usual) -> Vec<(&'a R, Oddness)> {
    let likely = |row: &R| Some(fuzzy(row.points_in(usual.column)?).likely());
    let mut values: Vec<f64> = peers.iter().filter_map(|row| likely(row)).collect();
    values.retain(|&value| value > 0.0 && value <= usual.most);
    values.sort_by(f64::total_cmp);
    let [low, high] = main_range(&values, WIDER_BELOW * usual.gap, usual.gap);
    let [low_for_thousands, _] = main_range(&values, GAP_BELOW_FOR_THOUSANDS, usual.gap);
    let below_nines = values.iter().copied().rfind(|&value| !is_nines(value));

    let mut odd = Vec::new();
    for &row in rows {
        let (Some(value), Some(points)) = (likely(row), row.points_in(usual.column)) else {
            continue;
        };
        let may_be_thousands =
            value < low_for_thousands && row.origin().may_be_thousands(usual.column);
        let stands_for_none =
            below_nines.filter(|&next| is_nines(value) && value >= GAP_FOR_NINES * next);
        if points[3] > usual.most {
            odd.push((row, Oddness::BeyondFreight));
        } else if let Some(next) = stands_for_none
            .filter(|_| usual.column == DISTANCE.column || usual.column == TRAVEL.column)
        {
            odd.push((row, Oddness::FarFrom([values[0], next])));
        } else if value > 0.0 && may_be_thousands {
            odd.push((row, Oddness::FarFrom([low_for_thousands, high])));
        } else if value > 0.0 && value < low || points[3] >= usual.gap * high || value > high {
            odd.push((row, Oddness::FarFrom([low, high])));
        }
    }
    odd
}

/// The least and the greatest of the sorted values that are reached from their median with no step
/// as wide as these ratios. With too few values, or no majority within, it has no ends.
fn main_range(values: &[f64], gap_below: f64, gap_above: f64) -> [f64; 2] {
    let everything = [0.0, f64::INFINITY];
    if values.len() < FEWEST_COMPARED {
        return everything;
    }
    let (mut first, mut last) = (values.len() / 2, values.len() / 2);
    while first > 0 && values[first] < gap_below * values[first - 1] {
        first -= 1;
    }
    while last + 1 < values.len() && values[last + 1] < gap_above * values[last] {
        last += 1;
    }
    if 2 * (last + 1 - first) > values.len() {
        [values[first], values[last]]
    } else {
        everything
    }
}

fn is_nines(value: f64) -> bool {
    value >= 999.0 && value.to_string().bytes().all(|digit| digit == b'9')
}

fn warn<R: Row>(odd: &[(&R, Oddness)], usual: Usual, problems: &mut Problems) {
    let Some((&(row, oddness), others)) = odd.split_first() else {
        return;
    };
    let (origin, points) = (
        row.origin(),
        row.points_in(usual.column).unwrap_or_default(),
    );
    let unit = origin.table.unit(usual.column).replace("money/", "a ");
    let mut value = in_full(fuzzy(points).likely());
    if points[0] < points[3] {
        value += &format!(", from {} to {}", in_full(points[0]), in_full(points[3]));
    }
    let mut understood = format!("{value} {unit}");
    let mut column = usual.column;
    if origin.written(column).is_none() {
        // Only a travel time has a second column that it may come from.
        (column, understood) = ("arrival_h", format!("{understood} after the departure"));
    }
    let why = match oddness {
        Oddness::BeyondFreight => "more than freight can have".into(),
        Oddness::FarFrom([low, high]) if low == high => {
            format!("while the others are {}", in_full(low))
        }
        Oddness::FarFrom([low, high]) => format!(
            "while the others are from {} to {}",
            in_full(low),
            in_full(high)
        ),
    };
    let others = likewise(others.iter().map(|&(row, _)| row));
    let cause = format!(
        "{}, {why}{others}; {}",
        read_as(row, column, &understood),
        usual.advice
    );
    problems.warning(origin.place(column), cause);
}

/// Emission factors are often published in grams.
fn emission_in_grams(inputs: &Inputs, case: &Case, problems: &mut Problems) {
    let mut odd = Vec::new();
    for (row, service) in inputs.network.services.iter().zip(case.services()) {
        let mode = &inputs.experiment.parameters.modes[&row.mode];
        let on_the_way_kg = service.emission_kg_per_teu - 2.0 * mode.handling_emission_kg_per_teu;
        // On a short service, starting and stopping may count for more than the distance.
        let rate = row
            .distance_km
            .filter(|&km| km >= 10.0)
            .map(|km| on_the_way_kg / km);
        odd.extend(
            rate.filter(|&rate| rate > MOST_EMISSION_KG_PER_TEU_KM && !row.is_way_back)
                .map(|rate| (row, rate)),
        );
    }
    let Some((&(row, rate), others)) = odd.split_first() else {
        return;
    };
    let place = match row.emission_kg_per_teu {
        Some(kg) if kg > EMISSION.most => return,
        Some(_) => row.origin.place(EMISSION.column),
        None => inputs
            .document
            .place(&format!("modes.{}.emission_kg_per_teu_km", row.mode)),
    };
    let cause = format!(
        "service {} emits {} kg for a TEU and km, more than any mode does{}; emissions are in kg, not grams",
        crate::input::quoted(row.id()),
        in_full(rate),
        likewise(others.iter().map(|&(row, _)| row))
    );
    problems.warning(place, cause);
}
