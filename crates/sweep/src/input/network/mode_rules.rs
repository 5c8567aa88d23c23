//! What the keys under `modes` and `transfers` must obey together, which the schema cannot say.

use crate::input::document::Document;
use crate::input::experiment::parameters::{Band, HourFactor, Mode};
use crate::input::{Parameters, Problems, quoted};

pub fn check(parameters: &Parameters, document: &Document, problems: &mut Problems) {
    for (name, mode) in &parameters.modes {
        let faults = [
            ("travel_by_hour", rush_hours_fault(mode)),
            ("cost_by_distance", bands_fault(mode)),
        ];
        for (key, fault) in faults {
            if let Some(cause) = fault {
                problems.error(document.place(&format!("modes.{name}.{key}")), cause);
            }
        }
    }
    let mut check_name = |key: String, name: &str| {
        if !parameters.modes.contains_key(name) {
            let hint = problems.hint(name, parameters.modes.keys().map(String::as_str));
            let cause = format!("unknown mode {}, which is not under `modes`", quoted(name));
            problems.error(document.place(&key), cause + &hint);
        }
    };
    for (from, entries) in &parameters.transfers {
        check_name(format!("transfers.{from}"), from);
        for to in entries.keys() {
            check_name(format!("transfers.{from}.{to}"), to);
        }
    }
}

fn rush_hours_fault(mode: &Mode) -> Option<String> {
    if mode.may_wait && !mode.travel_by_hour.is_empty() {
        return Some("a mode cannot have both this and `may_wait`".into());
    }
    // Hours 0 and 24 are the same time of day.
    let on_the_clock = |&HourFactor([hour, factor]): &HourFactor| (hour % 24.0, factor);
    let mut points: Vec<_> = mode.travel_by_hour.iter().map(on_the_clock).collect();
    points.sort_by(|one, other| one.0.total_cmp(&other.0));
    let clash = |pair: &&[(f64, f64)]| pair[0].0 == pair[1].0 && pair[0].1 != pair[1].1;
    let pair = points.windows(2).find(clash)?;
    Some(format!(
        "the clock hour {} has two factors, {} and {}",
        pair[0].0, pair[0].1, pair[1].1
    ))
}

fn bands_fault(mode: &Mode) -> Option<String> {
    let starts: Vec<f64> = mode
        .cost_by_distance
        .iter()
        .map(|Band([km, _])| *km)
        .collect();
    let pair = starts.windows(2).find(|pair| pair[0] >= pair[1])?;
    Some(format!(
        "the band from {} km follows that from {} km; write [km, rate], by rising km",
        pair[1], pair[0]
    ))
}
