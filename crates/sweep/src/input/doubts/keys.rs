//! Keys of the experiment that change nothing, or not what they seem to.

use std::collections::BTreeSet;

use report::format::fuzzy;

use crate::input::problems::{listed, nearest, quoted};
use crate::input::{FuzzyValue, Inputs, Problems};

pub fn warn(inputs: &Inputs, problems: &mut Problems) {
    unpriced_lateness(inputs, problems);
    unused_modes(inputs, problems);
    idle_keys(inputs, problems);
    made_crisp(inputs, problems);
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

/// Keys that no service can use.
fn idle_keys(inputs: &Inputs, problems: &mut Problems) {
    let varied = inputs.varied_values();
    // A key that is idle in the file may be a harmless part of a template, but one that is set or
    // varied is expected to show.
    let mut warn = |key: &str, given: bool, why: &str| {
        let is_varied = varied.iter().any(|(varied, _)| varied == key);
        if given || is_varied || inputs.document.is_overridden(key) && key.starts_with("modes.") {
            let cause = format!("this changes nothing, since {why}");
            problems.warning(inputs.document.place(key), cause);
        }
    };
    if inputs
        .network
        .services
        .iter()
        .all(|row| row.period_h.is_none())
    {
        warn("horizon_h", false, "no service repeats");
    }
    for (name, mode) in &inputs.experiment.parameters.modes {
        let services = inputs.network.services.iter();
        let services: Vec<_> = services.filter(|row| row.mode == *name).collect();
        if services.is_empty() {
            continue;
        }
        let mut warn =
            |key: &str, given: bool, why: &str| warn(&format!("modes.{name}.{key}"), given, why);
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
            warn("cost_per_teu_km", false, why);
        }
        if services.iter().all(|row| row.emission_kg_per_teu.is_some()) {
            let why = "every service of the mode has its own `emission_kg_per_teu`";
            warn("emission_kg_per_teu_km", false, why);
        }
        if !mode.may_wait && services.iter().all(|row| row.departure_h.is_none()) {
            let why = "no service of the mode has a timetable to wait for";
            warn("storage_cost_per_teu_h", false, why);
        }
        let factor = mode.capacity_factor.points();
        if services.iter().all(|row| row.capacity_teu.is_none()) {
            let why = "no service of the mode has a `capacity_teu`, so all are unlimited";
            warn("capacity_factor", factor != [1.0; 4], why);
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

/// A plain number in place of a fuzzy one takes the uncertainty away too. At a high λ that can
/// outweigh the change itself, so that less capacity looks cheaper.
fn made_crisp(inputs: &Inputs, problems: &mut Problems) {
    let (case, mut keys) = (inputs.case_input(), Vec::new());
    for (key, value) in inputs.varied_values() {
        let own = case.key(&key).ok().and_then(|key| key.own);
        let is_fuzzy = own.filter(|points| points[0] < points[3]);
        if let (Some(own), FuzzyValue::Crisp(_)) = (is_fuzzy, value) {
            let entry = format!("{} from {}", quoted(&key), fuzzy(own));
            keys.extend((!keys.contains(&entry)).then_some(entry));
        }
    }
    if !keys.is_empty() {
        let cause = format!(
            "plain numbers make a fuzzy key crisp, so the results mix each change with the loss of uncertainty: this varies {}; shares such as [80%, 120%] keep a key fuzzy",
            listed(keys)
        );
        problems.warning(inputs.document.place("studies"), cause);
    }
}
