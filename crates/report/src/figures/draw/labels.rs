//! Users' names in a limited space: wrapped, and shortened only if that is not enough.

use std::collections::BTreeMap;

use unicode_segmentation::UnicodeSegmentation;

use super::Canvas;
use super::typeset::printable;

/// The most lines that a name takes.
const MOST_LINES: usize = 3;
/// No line is wide enough for more letters than this, which bounds the work for a huge name.
const MOST_LETTERS_A_LINE: usize = 200;
/// How often labels that are still alike are cut again at their next difference, before they are
/// numbered.
const ROUNDS: usize = 3;

/// The names as lines of at most `width`. Names that differ get labels that differ.
///
/// A name that is too long loses its middle. Where that makes labels alike, each also shows the
/// place at which the names part, and any that are alike even then are numbered.
pub(crate) fn labels(names: &[&str], width: f64) -> Vec<Vec<String>> {
    let names: Vec<String> = names.iter().map(|name| printable(name)).collect();
    let names: Vec<Vec<&str>> = names
        .iter()
        .map(|name| name.graphemes(true).collect())
        .collect();
    let mut labels: Vec<_> = names
        .iter()
        .map(|name| shortened(name, None, "", width))
        .collect();
    for _ in 0..ROUNDS {
        for group in alike(&labels) {
            let parting = shared_start(&names, &group);
            for index in group {
                labels[index] = shortened(&names[index], Some(parting), "", width);
            }
        }
    }
    if !alike(&labels).is_empty() {
        // All are numbered, so that no number can make a new pair alike.
        for (index, name) in names.iter().enumerate() {
            labels[index] = shortened(name, None, &format!(" [{}]", index + 1), width);
        }
    }
    labels
}

/// The text in lines of at most `width`, broken between words or the parts of a key where it can
/// be.
fn wrapped(text: &str, width: f64) -> Vec<String> {
    let letters: Vec<&str> = text.graphemes(true).collect();
    let (mut rest, mut lines) = (&letters[..], Vec::new());
    while !rest.is_empty() {
        let fits = |count: usize| Canvas::measure(&rest[..count].concat()) <= width;
        let mut count = largest(rest.len().min(MOST_LETTERS_A_LINE), fits).max(1);
        if count < rest.len() {
            let after = |signs: &[&str]| {
                (count / 3..count)
                    .rfind(|&at| signs.contains(&rest[at]) && !is_inside_a_value(rest, at))
                    .map(|at| at + 1)
            };
            let before_unit = (count / 3..count)
                .rfind(|&at| rest[at] == " " && rest[at + 1] == "(")
                .map(|at| at + 1);
            count = before_unit
                .or(after(&[".", " "]))
                .or(after(&["_", "-", "/"]))
                .unwrap_or(count);
        }
        lines.push(rest[..count].concat().trim_end().into());
        rest = &rest[count..];
    }
    lines
}

/// Whether this is a decimal point, or a space in an equation such as "λ = 0.8".
fn is_inside_a_value(letters: &[&str], at: usize) -> bool {
    match letters[at] {
        "." => letters[at + 1].starts_with(|next: char| next.is_ascii_digit()),
        " " => letters[at + 1] == "=" || letters[..at].last() == Some(&"="),
        _ => false,
    }
}

/// One text in lines of at most `width`. A unit in brackets is kept whole if it can be.
pub(super) fn lines_of(text: &str, width: f64) -> Vec<String> {
    let fits = |text: &str| Canvas::measure(text) <= width;
    match text.rfind(" (").map(|at| [&text[..at], &text[at + 1..]]) {
        _ if fits(text) => vec![text.into()],
        Some(parts) if parts.into_iter().all(fits) => parts.map(String::from).into(),
        _ => labels(&[text], width).remove(0),
    }
}

/// The largest count up to `most` that fits, by bisection; 0 if none does.
fn largest(most: usize, fits: impl Fn(usize) -> bool) -> usize {
    if fits(most) {
        return most;
    }
    let (mut low, mut high) = (0, most);
    while high - low > 1 {
        let middle = low.midpoint(high);
        if fits(middle) {
            low = middle;
        } else {
            high = middle;
        }
    }
    low
}

/// The lines of as much of a name as fits before a suffix.
fn shortened(name: &[&str], focus: Option<usize>, suffix: &str, width: f64) -> Vec<String> {
    let lines = |keep: usize| wrapped(&(excerpt(name, focus, keep) + suffix), width);
    let most = name.len().min(MOST_LINES * MOST_LETTERS_A_LINE);
    lines(largest(most, |keep| lines(keep).len() <= MOST_LINES))
}

/// About `keep` letters of a name: its start, its end, and those around the focus if it has one.
fn excerpt(name: &[&str], focus: Option<usize>, keep: usize) -> String {
    if keep >= name.len() {
        return name.concat();
    }
    let (ends, middle) = match focus {
        Some(focus) => (keep / 4, focus.saturating_sub(keep / 4)..focus + keep / 4),
        None => (keep / 2, 0..0),
    };
    let mut text = String::new();
    for (index, letter) in name.iter().enumerate() {
        if index < ends || middle.contains(&index) || index >= name.len() - ends {
            text.push_str(letter);
        } else if !text.ends_with('…') {
            text.push('…');
        }
    }
    text
}

/// The positions of the labels, in groups of two or more that read the same.
fn alike(labels: &[Vec<String>]) -> Vec<Vec<usize>> {
    let mut groups = BTreeMap::<_, Vec<usize>>::new();
    for (index, label) in labels.iter().enumerate() {
        groups.entry(label).or_default().push(index);
    }
    groups
        .into_values()
        .filter(|group| group.len() > 1)
        .collect()
}

/// How many letters all the names of a group start with.
fn shared_start(names: &[Vec<&str>], group: &[usize]) -> usize {
    let first = &names[group[0]];
    let mut shared = first.len();
    for &index in group {
        shared = shared.min(
            first
                .iter()
                .zip(&names[index])
                .take_while(|(a, b)| a == b)
                .count(),
        );
    }
    shared
}

#[cfg(test)]
mod tests {
    use super::*;

    const ROW_NAME_WIDTH: f64 = 270.0;

    /// The labels on one line each, having checked that they fit and differ.
    fn checked(names: &[String]) -> Vec<String> {
        let labels = labels(
            &names.iter().map(String::as_str).collect::<Vec<_>>(),
            ROW_NAME_WIDTH,
        );
        assert!(alike(&labels).is_empty(), "{labels:?}");
        for lines in &labels {
            assert!(lines.len() <= MOST_LINES, "{lines:?}");
            assert!(
                lines
                    .iter()
                    .all(|line| Canvas::measure(line) <= ROW_NAME_WIDTH),
                "{lines:?}"
            );
        }
        labels.iter().map(|lines| lines.concat()).collect()
    }

    #[test]
    fn a_long_key_breaks_between_its_parts() {
        let lines = wrapped(
            "modes.Heavy goods vehicle diesel.emission_kg_per_teu_km",
            ROW_NAME_WIDTH,
        );
        assert_eq!(
            lines,
            [
                "modes.Heavy goods vehicle diesel.",
                "emission_kg_per_teu_km"
            ]
        );
    }

    #[test]
    fn an_equation_stays_on_one_line() {
        for fitting in ["Most reliable at λ ", "Most reliable at λ = 0."] {
            let lines = wrapped("Most reliable at λ = 0.8", Canvas::measure(fitting));
            assert_eq!(lines, ["Most reliable at", "λ = 0.8"]);
        }
    }

    #[test]
    fn names_too_long_to_wrap_show_where_they_differ() {
        let (filler, fuels) = ("very ".repeat(40), ["diesel", "electric", "hydrogen"]);
        let labels = checked(&fuels.map(|fuel| format!("modes.{filler}{fuel}.{filler}cost")));
        for (label, fuel) in labels.iter().zip(fuels) {
            assert!(
                label.starts_with("modes.") && label.contains(fuel) && label.ends_with("cost"),
                "{label}"
            );
        }
    }

    #[test]
    fn names_that_differ_in_many_far_places_are_numbered() {
        let filler = "x".repeat(150);
        let name = |number: usize| {
            format!("{number:03b}")
                .replace('0', &format!("{filler}a"))
                .replace('1', &format!("{filler}b"))
        };
        let names: Vec<_> = (0..8).map(|number| name(number) + &filler).collect();
        assert!(checked(&names)[7].ends_with("[8]"));
    }
}
