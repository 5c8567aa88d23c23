//! Keys of an experiment in words, as `Rail fare (EUR/TEU·km)` for `modes.rail.cost_per_teu_km`.

use crate::format::{capitalised, listed_up_to};
use crate::results::{Results, rows};
use crate::settings::Settings;

/// The last part of a key, its words and its unit. `$` stands for the currency.
const QUANTITIES: [(&str, &str, &str); 39] = [
    ("cost_per_teu_km", "fare", "$/TEU·km"),
    ("cost_per_teu", "fare", "$/TEU"),
    ("emission_kg_per_teu_km", "CO₂ emission", "kg/TEU·km"),
    ("emission_kg_per_teu", "CO₂ emission", "kg/TEU"),
    ("handling_cost_per_teu", "handling cost", "$/TEU"),
    (
        "handling_emission_kg_per_teu",
        "handling emission",
        "kg/TEU",
    ),
    ("handling_h_per_teu", "handling time", "h/TEU"),
    ("handling_h", "handling time", "h"),
    ("storage_cost_per_teu_h", "storage cost", "$/TEU·h"),
    ("travel_factor", "travel time factor", ""),
    ("capacity_factor", "capacity factor", ""),
    ("demand_factor", "demand factor", ""),
    ("speed_kmh", "speed", "km/h"),
    ("time_h_per_teu", "time", "h/TEU"),
    ("time_h", "time", "h"),
    ("early_per_teu_h", "early penalty", "$/TEU·h"),
    ("late_per_teu_h", "late penalty", "$/TEU·h"),
    ("horizon_h", "horizon", "h"),
    ("max_legs", "most legs in a route", ""),
    ("lot_teu", "lot size", "TEU"),
    ("distance_km", "distance", "km"),
    ("travel_h", "travel time", "h"),
    ("capacity_teu", "capacity", "TEU"),
    ("departure_h", "departure", "h"),
    ("period_h", "time between departures", "h"),
    ("fixed_cost", "fixed cost", "$"),
    ("fixed_emission_kg", "fixed emission", "kg"),
    ("cancel_cost", "cancellation cost", "$"),
    ("release_h", "release time", "h"),
    ("earliest_h", "earliest arrival", "h"),
    ("due_from_h", "start of the delivery window", "h"),
    ("due_h", "due time", "h"),
    ("latest_h", "latest arrival", "h"),
    ("teu", "size", "TEU"),
    ("closed", "closure", "1 = closed"),
    ("allowed", "permission", "1 = allowed"),
    ("may_wait", "waiting", "1 = allowed"),
    ("cost", "cost", "$"),
    ("emission_kg", "CO₂ emission", "kg"),
];

/// The axes that `labels` can name besides the varied keys.
const AXES: [&str; 3] = ["cost", "emission_kg", "credibility_level"];

impl Settings {
    /// The user's label for a key, or else its words and unit, or else the key itself.
    pub(crate) fn label(&self, key: &str) -> String {
        let own = self.own_label(key).map(String::from);
        own.or_else(|| self.in_words(key)).unwrap_or(key.into())
    }

    pub(crate) fn mode_label(&self, mode: &str) -> String {
        self.own_label(&format!("modes.{mode}"))
            .unwrap_or(mode)
            .into()
    }

    fn in_words(&self, key: &str) -> Option<String> {
        if key == "lambda" {
            return Some(self.level_title());
        }
        // A name in the middle may have dots of its own.
        let (owner, last) = key.rsplit_once('.').unwrap_or(("", key));
        let &(_, words, unit) = QUANTITIES.iter().find(|quantity| quantity.0 == last)?;
        let name = match owner.split_once('.') {
            Some(("modes", mode)) => format!("{} {words}", self.mode_label(mode)),
            Some(("services", id)) => format!("{words} of {id}"),
            Some(("orders", id)) => format!("{words} of order {id}"),
            Some(("nodes", node)) => format!("{words} at {node}"),
            Some(("transfers", modes)) => format!(
                "{} transfer {}",
                modes.replacen('.', "–", 1),
                words.replace("fare", "cost")
            ),
            _ => words.into(),
        };
        let (money, rest) = unit
            .strip_prefix('$')
            .map_or(("", unit), |rest| (self.currency(), rest));
        let rest = match rest.strip_prefix('/') {
            Some(per) if money.is_empty() => format!("per {per}"),
            _ => rest.into(),
        };
        Some(
            match format!("{money}{}", rest.replace("TEU", self.unit())).as_str() {
                "" => capitalised(&name),
                unit => format!("{} ({unit})", capitalised(&name)),
            },
        )
    }
}

/// A warning for the user's labels that no figure of these results can show.
pub(crate) fn unused(results: &Results) -> Option<String> {
    let mut known: Vec<String> = results.settings.varied.clone();
    known.extend(
        rows(&results.tornado)
            .iter()
            .map(|row| row.parameter.clone()),
    );
    known.extend(rows(&results.sobol).iter().map(|row| row.parameter.clone()));
    known.extend(results.modes().iter().map(|mode| format!("modes.{mode}")));
    known.extend(AXES.map(String::from));
    let unused = results
        .settings
        .figures
        .labels
        .keys()
        .filter(|key| !known.contains(key));
    let unused = listed_up_to(5, unused.map(|key| format!("`{}`", key.escape_debug())));
    (!unused.is_empty()).then(|| {
        format!(
            "no figure shows {unused} of `labels`; a label is for a varied key, `modes.NAME`, `{}`",
            AXES.join("`, `")
        )
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn keys_read_as_words_with_units() {
        let mut settings = Settings::default();
        assert_eq!(
            settings.label("penalty.late_per_teu_h"),
            "Late penalty (per TEU·h)"
        );
        assert_eq!(
            settings.label("services.R.1.fixed_cost"),
            "Fixed cost of R.1"
        );
        settings.currency = Some("EUR".into());
        assert_eq!(
            settings.label("modes.rail.cost_per_teu_km"),
            "Rail fare (EUR/TEU·km)"
        );
        assert_eq!(
            settings.label("transfers.rail.road.cost_per_teu"),
            "Rail–road transfer cost (EUR/TEU)"
        );
        settings
            .figures
            .labels
            .insert("demand_factor".into(), "Growth".into());
        assert_eq!(
            [settings.label("demand_factor"), settings.label("new_key")],
            ["Growth", "new_key"]
        );
    }
}
