//! The unit that a user's own header names, such as minutes in `travel_time_min`.
//!
//! A column is converted from that unit, or refused. It is never read as if the header were silent.

use super::unit::{Unit, Units};
use super::{Conventions, half_width};
use crate::input::quoted;

/// A unit, as a share of the one that our columns have for its kind.
#[derive(Debug, PartialEq)]
pub(super) struct Measure {
    /// Its usual name first. A name of one letter counts only where a unit is expected.
    names: &'static [&'static str],
    kind: Unit,
    /// It is `times / over` of ours. A quotient keeps 90 minutes at exactly 1.5 hours.
    times: f64,
    over: f64,
}

const fn measure(kind: Unit, times: f64, over: f64, names: &'static [&'static str]) -> Measure {
    Measure {
        names,
        kind,
        times,
        over,
    }
}

/// Where one name ends another, as `miles` does `seamiles`, the longer comes first.
#[rustfmt::skip]
const MEASURES: [Measure; 13] = [
    measure(Unit::Hours, 1.0, 1.0, &["hours", "hour", "h", "hh", "hr", "hrs", "std", "stunden", "heures", "小时"]),
    measure(Unit::Hours, 1.0, 60.0, &["minutes", "minute", "min", "mins", "m", "minuten", "minutos", "分钟"]),
    measure(Unit::Hours, 1.0, 3600.0, &["seconds", "sec", "secs", "s", "sekunden", "秒"]),
    measure(Unit::Hours, 24.0, 1.0, &["days", "day", "d", "tage", "tagen", "jours", "días", "dias", "天", "天数"]),
    measure(Unit::Hours, 168.0, 1.0, &["weeks", "week", "wk", "wks", "wochen"]),
    measure(Unit::Km, 1.0, 1.0, &["km", "kms", "tkm", "teukm", "kilometres", "kilometers", "kilometre", "kilometer", "公里", "千米"]),
    measure(Unit::Km, 1852.0, 1000.0, &["nautical miles", "nautical", "nm", "nmi", "seamiles", "seemeilen", "海里"]),
    measure(Unit::Km, 1_609_344.0, 1e6, &["miles", "mile", "mi", "mileage", "meilen", "英里"]),
    measure(Unit::Km, 1.0, 1000.0, &["metres", "meters", "metre", "meter", "m", "米"]),
    measure(Unit::Kg, 1.0, 1.0, &["kg", "kgco", "kilograms", "千克"]),
    measure(Unit::Kg, 1.0, 1000.0, &["grams", "gram", "g", "gco", "克"]),
    measure(Unit::Kg, 1000.0, 1.0, &["tonnes", "tonne", "t", "tco", "吨"]),
    measure(Unit::Load, 2.0, 1.0, &["FEU", "feu", "feus"]),
];

/// From this length a name may end a longer word, as in `TRAVELMINUTES`.
const LENGTH_TO_END_A_WORD: usize = 5;

/// How the plain numbers of a column become its own unit.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Conversion {
    from: &'static Measure,
    /// Whether the column is a rate for each such unit, as a penalty for each day is.
    is_rate: bool,
}

impl Conversion {
    pub fn apply(self, number: f64) -> f64 {
        let Measure { times, over, .. } = self.from;
        if self.is_rate {
            number * over / times
        } else {
            number * times / over
        }
    }

    /// Whether a cell may repeat the header's unit in this way.
    pub fn is_named(self, text: &str) -> bool {
        !self.is_rate
            && self
                .from
                .names
                .contains(&text.trim_end_matches('.').to_lowercase().as_str())
    }

    /// Whether `1:30` could be minutes and seconds.
    pub fn is_under_an_hour(self) -> bool {
        self.from.kind == Unit::Hours && self.from.times < self.from.over
    }

    /// `minutes`, or `a rate for days`.
    pub fn name(self) -> String {
        let prefix = if self.is_rate { "a rate for " } else { "" };
        format!("{prefix}{}", self.from.names[0])
    }
}

/// What a header says of its column's unit.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Said {
    Nothing,
    OwnUnit,
    Other(Conversion),
}

struct Word {
    text: String,
    /// Whether it follows `per` or a slash.
    divides: bool,
    in_brackets: bool,
}

/// The words of a header, also where only a capital letter parts them.
fn words(header: &str) -> Vec<Word> {
    let mut words: Vec<Word> = Vec::new();
    let (mut divides, mut in_brackets, mut previous) = (false, false, ' ');
    for letter in half_width(header).chars() {
        if !letter.is_alphabetic() || previous.is_lowercase() && letter.is_uppercase() {
            divides |= words.last().is_some_and(|word| word.text == "per");
            previous = ' ';
        }
        match letter {
            '/' | '每' => divides = true,
            '(' | '[' => in_brackets = true,
            ')' | ']' => in_brackets = false,
            _ => {}
        }
        if letter.is_alphabetic() {
            if previous == ' ' {
                let text = String::new();
                words.push(Word {
                    text,
                    divides,
                    in_brackets,
                });
            }
            let last = words.len() - 1;
            words[last].text.extend(letter.to_lowercase());
            previous = letter;
        }
    }
    // In `Day(s)`, the `s` is a plural and no seconds.
    words.dedup_by(|word, before| {
        let plural = format!("{}{}", before.text, word.text);
        word.text == "s"
            && MEASURES
                .iter()
                .any(|measure| measure.names.contains(&plural.as_str()))
    });
    words
}

/// The unit of this kind that the word at `at` names, if it is meant as a unit there.
fn measure_at(words: &[Word], at: usize, kind: Unit) -> Option<&'static Measure> {
    let word = &words[at];
    let before = at.checked_sub(1).map_or("", |at| &words[at].text);
    // Nothing follows but what divides it, or CO₂.
    let is_last = words
        .get(at + 1)
        .is_none_or(|next| next.divides || ["per", "co"].contains(&next.text.as_str()));
    let is_where_units_stand = word.in_brackets || is_last;
    let is_something_else = match word.text.as_str() {
        // `Time of day`, `Min travel time`, `a.m.` and `sea miles`.
        "day" | "week" => !is_where_units_stand || ["of", "same", "next"].contains(&before),
        "h" => false,
        "min" => at == 0 && words.len() > 1,
        "m" if ["a", "p"].contains(&before) => true,
        "miles" | "mile" if before == "sea" => {
            let is_nautical =
                |measure: &&Measure| measure.kind == kind && measure.names.contains(&"seamiles");
            return MEASURES.iter().find(is_nautical);
        }
        "miles" | "mile" | "mi" => ["nautical", "last", "first"].contains(&before),
        text => text.chars().count() == 1 && text.is_ascii() && !is_where_units_stand,
    };
    let names_it = |name: &&str| {
        let may_end_a_word = !name.is_ascii() || name.len() >= LENGTH_TO_END_A_WORD;
        word.text == *name || may_end_a_word && word.text.ends_with(name)
    };
    let mut of_kind = MEASURES.iter().filter(|measure| measure.kind == kind);
    of_kind.find(|measure| !is_something_else && measure.names.iter().any(names_it))
}

/// The units of this kind among the words that `counts` accepts, each once.
fn named(words: &[Word], kind: Unit, counts: impl Fn(&Word) -> bool) -> Vec<&'static Measure> {
    let mut found = Vec::new();
    for at in (0..words.len()).filter(|&at| counts(&words[at])) {
        found.extend(measure_at(words, at, kind).filter(|measure| !found.contains(measure)));
    }
    found
}

/// What `header` says of the unit of `column`, or why it cannot be that column.
///
/// `min` is minutes, unless it may be "minimum": in the least point of a fuzzy column, or where one
/// of the table's `headers` has `max` in its place.
pub(super) fn of(
    header: &str,
    column: &str,
    headers: &[String],
    conventions: &Conventions,
) -> Result<Said, String> {
    let mut own = words(header);
    let as_maximum = |at: usize, other: &[Word]| {
        let wanted = |(position, word): (usize, &'_ Word)| {
            if position == at {
                "max".into()
            } else {
                word.text.clone()
            }
        };
        own.iter()
            .enumerate()
            .map(wanted)
            .eq(other.iter().map(|word| word.text.clone()))
    };
    let is_minimum = |&at: &usize| {
        own[at].text == "min"
            && (column.ends_with("_min")
                || headers.iter().any(|other| as_maximum(at, &words(other))))
    };
    if let Some(at) = (0..own.len()).find(is_minimum) {
        own[at].text = "least".into();
    }

    let units = Units::of(column);
    check_kind(&own, column, &units, conventions)?;
    let (found, is_rate) = match units.all() {
        // `Time/min` is in minutes, but `Departures per day` is in none.
        [Unit::Hours] => (
            named(&own, Unit::Hours, |word| {
                !word.divides || header.contains('/')
            }),
            false,
        ),
        [Unit::Km] => (named(&own, Unit::Km, |_| true), false),
        [Unit::Kg, ..] => (named(&own, Unit::Kg, |word| !word.divides), false),
        [Unit::Money, .., Unit::Hours] => (named(&own, Unit::Hours, |_| true), true),
        _ => (Vec::new(), false),
    };
    match found[..] {
        [] => Ok(Said::Nothing),
        _ if found.iter().any(|measure| measure.times == measure.over) => Ok(Said::OwnUnit),
        [from] => Ok(Said::Other(Conversion { from, is_rate })),
        [one, other, ..] => Err(format!(
            "the header names both {} and {}; rename it to say which its numbers are in",
            one.names[0], other.names[0]
        )),
    }
}

/// Refuses a header that names a unit from which no factor leads to the column's.
fn check_kind(
    words: &[Word],
    column: &str,
    units: &Units,
    conventions: &Conventions,
) -> Result<(), String> {
    let first = |kind: Unit, counts: &dyn Fn(&Word) -> bool| {
        named(words, kind, counts)
            .first()
            .map(|measure| measure.names[0])
    };
    // These are too often something else to refuse a column for.
    let is_clear = |word: &Word| !word.divides && word.text.len() > 1 && word.text != "min";
    let lacks = |kind: Unit| first(kind, &|_| true).is_none();
    let foreign = match units.all() {
        [Unit::Hours]
            if column.ends_with("period_h")
                && first(Unit::Hours, &|word| !word.divides).is_none() =>
        {
            let is_long =
                |word: &Word| word.divides && ["day", "week"].contains(&word.text.as_str());
            if words.iter().any(is_long) {
                return Err("the header names a frequency, but this column is the hours between departures; convert its values".into());
            }
            None
        }
        [Unit::Hours] if lacks(Unit::Hours) => first(Unit::Km, &is_clear),
        [Unit::Km] if lacks(Unit::Km) => first(Unit::Hours, &is_clear),
        [Unit::Load]
            if !units.are("feu", conventions) && words.iter().all(|word| word.text != "teu") =>
        {
            first(Unit::Load, &|_| true)
        }
        [Unit::Money | Unit::Kg, Unit::Load] => {
            if let Some(length) = first(Unit::Km, &|word| word.divides && word.text.len() > 1) {
                return Err(format!(
                    "the header names a rate by {}, but this column is for the whole service; multiply by the distance, or give the rate under `modes`",
                    quoted(length)
                ));
            }
            None
        }
        _ => None,
    };
    foreign.map_or(Ok(()), |name| Err(units.refusal(name, conventions)))
}

#[cfg(test)]
mod tests {
    use super::*;

    /// What 60 under this header is read as.
    fn sixty(column: &str, header: &str, others: &[&str]) -> Result<f64, String> {
        let others: Vec<String> = others.iter().map(|&other| other.into()).collect();
        Ok(
            match of(header, column, &others, &Conventions::default())? {
                Said::Other(conversion) => conversion.apply(60.0),
                _ => 60.0,
            },
        )
    }

    #[test]
    fn a_unit_is_found_however_the_header_is_spelt() {
        for (column, headers, value) in [
            (
                "travel_h",
                "travel_time_min|Time (min)|Time/min|TravelMins|TRAVELMINUTES|Minutes on the road|Time [m]|运输时间分钟",
                1.0,
            ),
            (
                "travel_h",
                "transit_days|Day(s)|Duration, d|Dauer in Tagen",
                1440.0,
            ),
            (
                "travel_h",
                "Time|Min travel time|time_h_min|Time (h:min)|Hour(s)|Hours per day",
                60.0,
            ),
            (
                "departure_h",
                "Time of day|Day 1 departure|Second departure|Time (a.m.)",
                60.0,
            ),
            ("travel_h_min", "time_min|Min", 60.0),
            ("travel_h_min", "min_time_min|Fastest (minutes)", 1.0),
            (
                "distance_km",
                "Miles|distance_mi|Distance (miles)|距离（英里）",
                96.56064,
            ),
            (
                "road_km",
                "length_m|Distance in metres|distanceMeters",
                0.06,
            ),
            (
                "distance_km",
                "Nautical miles|sea miles|Distance (nm)",
                111.12,
            ),
            (
                "distance_km",
                "Kilometers|dist_min|O-D|Last mile distance|Mileage (km)|千米",
                60.0,
            ),
            ("late_per_teu_h", "Penalty per day|EUR/TEU/day", 2.5),
            (
                "emission_kg_per_teu",
                "CO2 (g)|gCO2/TEU|co2_g_per_teu",
                0.06,
            ),
            ("emission_kg_per_teu", "CO2 per t|kg CO2 per tonne", 60.0),
            ("capacity_teu", "Capacity per day", 60.0),
        ] {
            for header in headers.split('|') {
                assert_eq!(sixty(column, header, &[]), Ok(value), "{header}");
            }
        }
        assert_eq!(sixty("travel_h", "time_min", &["time_max"]), Ok(60.0));
    }

    #[test]
    fn a_unit_that_cannot_be_converted_is_refused() {
        for (column, header, cause) in [
            ("travel_h", "Length (km)", "in h, not `km`"),
            ("distance_km", "Driving minutes", "in km, not `minutes`"),
            ("travel_h", "days_and_minutes", "both days and minutes"),
            ("period_h", "Trains per week", "a frequency"),
            ("cost_per_teu", "Rate (EUR/km)", "a rate by `km`"),
            ("teu", "Size (FEU)", "not `FEU`"),
        ] {
            let error = sixty(column, header, &[]).unwrap_err();
            assert!(error.contains(cause), "{header}: {error}");
        }
    }
}
