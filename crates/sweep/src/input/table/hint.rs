//! Which column a header was meant to be.
//!
//! A wrong hint is worse than none, and many columns differ only in a short word: `min` or `max`,
//! `km` or `teu`. So headers are compared word by word, and a short word must be right.

use super::normalised;

/// Words that people write for the words of our columns.
const SYNONYMS: [(&str, &[&str]); 5] = [
    ("min", &["low", "lower", "lo", "minimum"]),
    ("max", &["high", "upper", "hi", "maximum"]),
    ("h", &["hour", "hours", "hr", "hrs"]),
    ("teu", &["teus"]),
    ("destination", &["dest"]),
];
/// Words of other people's headers, by the column that they usually head. The first that fits wins.
const USUAL_WORDS: [(&str, &[&str]); 13] = [
    ("release_h", &["release", "ready", "available"]),
    ("due_h", &["due", "deadline"]),
    ("departure_h", &["departure", "departs", "etd"]),
    ("arrival_h", &["arrival", "arrives", "eta"]),
    ("travel_h", &["travel", "duration", "transit"]),
    ("distance_km", &["distance", "miles", "mileage"]),
    ("capacity_teu", &["capacity"]),
    (
        "teu",
        &["teu", "quantity", "volume", "demand", "containers"],
    ),
    ("origin", &["origin", "from", "source"]),
    ("destination", &["destination", "to"]),
    ("from", &["from", "origin", "source"]),
    ("to", &["to", "destination", "target"]),
    ("id", &["id"]),
];
/// The units that end a column's name, which people leave out.
const UNIT_WORDS: [&str; 5] = ["h", "km", "teu", "kg", "per"];
/// Longer headers are remarks, and slow to compare.
const LONGEST_HEADER: usize = 200;
/// From these lengths a word may hold one slip of the finger, or two.
const LENGTH_FOR_ONE_SLIP: usize = 4;
const LENGTH_FOR_TWO_SLIPS: usize = 8;

/// The one column that `header` may stand for, if there is exactly one.
pub(super) fn meant_column<'a>(
    header: &str,
    columns: impl Iterator<Item = &'a str>,
) -> Option<&'a str> {
    if header.len() > LONGEST_HEADER {
        return None;
    }
    let typed = words(header);
    let mut possible = columns.filter(|column| may_mean(&typed, &words(column)));
    let first = possible.next()?;
    possible.next().is_none().then_some(first)
}

/// The column that a header most likely holds, for the user to confirm.
pub(super) fn guessed_column<'a>(
    header: &str,
    columns: impl Iterator<Item = &'a str>,
) -> Option<&'a str> {
    let columns: Vec<&str> = columns.collect();
    let plain = normalised(header);
    let has_word = |word: &&str| plain.split('_').any(|typed| typed == *word);
    let usual = USUAL_WORDS
        .iter()
        .filter(|(_, words)| words.iter().any(has_word))
        .find_map(|(name, _)| columns.iter().copied().find(|column| column == name));
    meant_column(header, columns.iter().copied()).or(usual)
}

fn words(header: &str) -> Vec<String> {
    let mut words = Vec::new();
    // `Departure time (h)` says no more than `departure_h`.
    for word in normalised(header)
        .split('_')
        .filter(|word| !["", "time", "in"].contains(word))
    {
        let ours = SYNONYMS.iter().find(|(_, others)| others.contains(&word));
        words.push(ours.map_or(word, |(ours, _)| ours).to_string());
    }
    words
}

fn may_mean(typed: &[String], column: &[String]) -> bool {
    if typed.is_empty() {
        return false;
    }
    let run_together = typed.concat() == column.concat();
    let reordered = typed.len() == column.len() && column.iter().all(|word| typed.contains(word));
    let misspelt_or_without_unit = typed.len() <= column.len()
        && typed
            .iter()
            .zip(column)
            .all(|(typed, word)| is_slip_for(typed, word))
        && column[typed.len()..]
            .iter()
            .all(|word| UNIT_WORDS.contains(&word.as_str()));
    run_together || reordered || misspelt_or_without_unit
}

fn is_slip_for(typed: &str, word: &str) -> bool {
    let slips = strsim::osa_distance(typed, word);
    match word.chars().count() {
        LENGTH_FOR_TWO_SLIPS.. => slips <= 2,
        LENGTH_FOR_ONE_SLIP.. => slips <= 1,
        // Only letters swapped, as in `tue`: `mid` is not `min`, and `feu` is not `teu`.
        _ => {
            slips <= 1
                && typed.len() == word.len()
                && word.chars().all(|letter| typed.contains(letter))
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const COLUMNS: &str = "mode travel_h travel_h_min travel_h_max distance_km capacity_teu capacity_teu_min \
        departure_h period_h cost_per_teu modes.rail.handling_h modes.rail.handling_h_per_teu";

    #[test]
    fn hints_are_right() {
        for (header, column) in [
            ("travel_h_low", "travel_h_min"),
            ("Travel (hours), high", "travel_h_max"),
            ("min_travel_h", "travel_h_min"),
            ("peroid_h", "period_h"),
            ("capacity", "capacity_teu"),
            ("CapacityTEU", "capacity_teu"),
            ("capacity_tue", "capacity_teu"),
            ("Departure time (h)", "departure_h"),
        ] {
            assert_eq!(
                meant_column(header, COLUMNS.split(' ')),
                Some(column),
                "{header}"
            );
        }
    }

    #[test]
    fn a_doubtful_hint_is_absent() {
        for header in [
            "travel_h_mid",
            "distance_mi",
            "capacity_feu",
            "period_d",
            "cost_per_teu_km",
            "time",
            "modes.rail.handling",
        ] {
            assert_eq!(meant_column(header, COLUMNS.split(' ')), None, "{header}");
        }
    }
}
