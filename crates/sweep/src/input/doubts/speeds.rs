//! Speeds that a service's mode rules out. They show a time or a distance in another unit, or an
//! arrival on another day.

use freight_core::Case;
use report::format::brief;

use super::{Doubted, in_full, likewise};
use crate::input::network::Row;
use crate::input::problems::quoted;
use crate::input::{Inputs, Problems, ServiceInput};

/// The average speeds that a kind of vehicle can have.
struct Vehicle {
    /// What a word in the name of such a mode starts with.
    words: &'static [&'static str],
    fastest_kmh: f64,
    /// A shorter service may be slow with reason, as a transfer within a port is.
    slow_matters_from_h: f64,
}

const fn vehicle(
    fastest_kmh: f64,
    slow_matters_from_h: f64,
    words: &'static [&'static str],
) -> Vehicle {
    Vehicle {
        words,
        fastest_kmh,
        slow_matters_from_h,
    }
}

/// A mode whose name has words of several kinds, as `sea-rail` does, is taken as the first.
#[rustfmt::skip]
const VEHICLES: [Vehicle; 7] = [
    vehicle(1200.0, 48.0, &["air", "plane", "flight", "航空", "空运"]),
    vehicle(400.0, 24.0, &["hsr", "highspeed", "maglev", "高铁"]),
    vehicle(180.0, 24.0, &["rail", "train", "bahn", "schiene", "铁路", "班列"]),
    vehicle(130.0, 8.0, &["road", "truck", "lorry", "highway", "dray", "lkw", "straße", "公路", "卡车"]),
    vehicle(80.0, 48.0, &["ferry", "roro"]),
    vehicle(35.0, 48.0, &["barge", "inland", "river", "canal", "iww", "binnen", "内河"]),
    vehicle(50.0, 48.0, &["water", "ship", "vessel", "sea", "ocean", "maritime", "feeder", "schiff", "水路", "水运", "海运"]),
];
/// No freight averages more over land or water, while days read as hours make even a barge faster.
const ANY_OTHER: Vehicle = vehicle(180.0, 48.0, &[]);
/// Minutes read as hours make a truck slower than this.
const SLOWEST_KMH: f64 = 2.0;
/// A shorter distance may be covered in no time, as within a terminal.
const REAL_DISTANCE_KM: f64 = 1.0;

fn vehicle_of(mode: &str) -> &'static Vehicle {
    let name = mode
        .to_lowercase()
        .replace("high-speed", "hsr")
        .replace("high_speed", "hsr")
        .replace("high speed", "hsr");
    let has = |start: &&str| {
        let mut words = name.split(|letter: char| !letter.is_alphabetic());
        words.any(|word| word.starts_with(start)) || !start.is_ascii() && name.contains(start)
    };
    VEHICLES
        .iter()
        .find(|vehicle| vehicle.words.iter().any(has))
        .unwrap_or(&ANY_OTHER)
}

#[derive(Clone, Copy, PartialEq)]
enum Fault {
    NoTime,
    TooFast,
    TooSlow,
}

fn fault(row: &ServiceInput, vehicle: &Vehicle, hours: f64) -> Option<Fault> {
    let km = row.distance_km?;
    if hours == 0.0 {
        (km >= REAL_DISTANCE_KM).then_some(Fault::NoTime)
    } else if km > hours * vehicle.fastest_kmh {
        Some(Fault::TooFast)
    } else {
        let is_slow = km > 0.0 && km < hours * SLOWEST_KMH && hours > vehicle.slow_matters_from_h;
        is_slow.then_some(Fault::TooSlow)
    }
}

pub fn warn<'a>(
    inputs: &'a Inputs,
    case: &Case,
    doubted: &mut Doubted<'a>,
    problems: &mut Problems,
) {
    speeds_of_modes(inputs, problems);
    let mut found = Vec::new();
    for (row, service) in inputs.network.services.iter().zip(case.services()) {
        // Without a time of its own, its speed was given as a speed.
        if row.travel_h.is_some() && !row.is_way_back && !doubted.contains(row.id()) {
            let hours = service.travel_h.likely();
            found.extend(fault(row, vehicle_of(&row.mode), hours).map(|fault| (fault, row, hours)));
        }
    }
    doubted.extend(found.iter().map(|&(_, row, _)| row.id()));

    for kind in [Fault::NoTime, Fault::TooFast, Fault::TooSlow] {
        let mut of_kind = found.iter().filter(|&&(fault, ..)| fault == kind);
        let Some(&(_, row, hours)) = of_kind.next() else {
            continue;
        };
        let km = row.distance_km.unwrap_or_default();
        let has_arrival_only = row.origin.written("travel_h").is_none();
        let speed = match kind {
            Fault::NoTime => "no time at all".into(),
            _ => format!(
                "an implausible speed for {} of {} km/h",
                quoted(&row.mode),
                brief((10.0 * km / hours).round() / 10.0)
            ),
        };
        let advice = match kind {
            Fault::NoTime | Fault::TooFast if has_arrival_only => {
                "for an arrival on a later day, write `Thu 02:00` or `02:00+3`"
            }
            Fault::TooSlow if has_arrival_only => {
                "is the day right, and is each clock time written with its colon?"
            }
            Fault::NoTime => {
                "give its time, or leave the cell empty and give the mode a `speed_kmh`"
            }
            Fault::TooFast => {
                "`travel_h` must be in hours, not days (pandas writes a timedelta in days), and `distance_km` in km"
            }
            Fault::TooSlow => "`travel_h` must be in hours, not minutes",
        };
        let cause = format!(
            "service {} covers {} km in {} h, {speed}{}; {advice}",
            quoted(row.id()),
            in_full(km),
            brief(hours),
            likewise(of_kind.map(|&(_, row, _)| row))
        );
        problems.warning(
            row.origin.place(if has_arrival_only {
                "arrival_h"
            } else {
                "travel_h"
            }),
            cause,
        );
    }
}

fn speeds_of_modes(inputs: &Inputs, problems: &mut Problems) {
    for (name, mode) in &inputs.experiment.parameters.modes {
        let Some(kmh) = mode.speed_kmh.map(|speed| speed.fuzzy().likely()) else {
            continue;
        };
        if kmh > vehicle_of(name).fastest_kmh || kmh < SLOWEST_KMH {
            let cause = format!(
                "{} km/h is an implausible speed for {}",
                in_full(kmh),
                quoted(name)
            );
            problems.warning(
                inputs.document.place(&format!("modes.{name}.speed_kmh")),
                cause,
            );
        }
    }
}
