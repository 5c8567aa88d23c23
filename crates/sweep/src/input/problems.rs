//! Everything wrong with an input, each with its place.

use std::borrow::Cow;
use std::fmt::{self, Display};

pub use report::format::listed_up_to;
use unicode_normalization::UnicodeNormalization;

/// The most errors, and the most warnings, that are shown.
const MOST: usize = 30;
/// The most names that one message lists.
pub const MOST_NAMED: usize = 10;

#[derive(Debug, Default)]
pub struct Problems {
    errors: Vec<String>,
    count: usize,
    warnings: Vec<String>,
    warnings_not_shown: usize,
}

impl Problems {
    pub fn error(&mut self, place: impl Display, cause: impl Display) {
        self.count += 1;
        if self.errors.len() < MOST {
            self.errors.push(format!("{place}: {cause}"));
        }
    }

    pub fn warning(&mut self, place: impl Display, cause: impl Display) {
        if self.warnings.len() < MOST {
            self.warnings.push(format!("{place}: {cause}"));
        } else {
            self.warnings_not_shown += 1;
        }
    }

    /// Takes over what another reading has found, less the warnings that this one has too.
    pub fn absorb(&mut self, other: Self, context: &str) {
        let hidden = other.count - other.errors.len();
        for error in other.errors {
            self.error(context, error);
        }
        self.count += hidden;
        for warning in other.warnings {
            if !self.warnings.contains(&warning) {
                self.warning(context, warning);
            }
        }
    }

    pub fn first_error(&self) -> Option<&str> {
        self.errors.first().map(String::as_str)
    }

    /// The warnings to show. The last counts those past the cap.
    pub fn warnings(&self) -> Vec<String> {
        let mut warnings = self.warnings.clone();
        if self.warnings_not_shown > 0 {
            warnings.push(format!("and {} more warnings", self.warnings_not_shown));
        }
        warnings
    }

    /// How many errors there are so far.
    pub fn errors(&self) -> usize {
        self.count
    }

    pub fn any(&self) -> bool {
        self.count > 0
    }

    /// Whether the next error will be shown, so that a hint for it is worth a search.
    pub fn shows_more_errors(&self) -> bool {
        self.count < MOST
    }

    /// "; did you mean `x`?" if a known name is near, else nothing. Searching is skipped for errors
    /// not shown.
    pub fn hint<'a>(&self, typed: &str, known: impl IntoIterator<Item = &'a str>) -> String {
        let hint = self.shows_more_errors().then(|| did_you_mean(typed, known));
        hint.flatten().unwrap_or_default()
    }
}

impl Display for Problems {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let warnings = self
            .warnings()
            .into_iter()
            .map(|text| format!("warning: {text}"));
        let errors = self.errors.iter().map(|text| format!("error: {text}"));
        let hidden = self.count - self.errors.len();
        let lines: Vec<_> = warnings
            .chain(errors)
            .chain((hidden > 0).then(|| format!("and {hidden} more errors")))
            .collect();
        formatter.write_str(&lines.join("\n"))
    }
}

impl std::error::Error for Problems {}

/// The end of a message, if a known name is near the typed one.
pub fn did_you_mean<'a>(typed: &str, known: impl IntoIterator<Item = &'a str>) -> Option<String> {
    nearest(typed, known).map(|name| format!("; did you mean {}?", quoted(name)))
}

/// The known name that a few slips of the finger, or a forgotten ending, would turn into `typed`.
pub fn nearest<'a>(typed: &str, known: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let typed = typed.to_lowercase();
    let length = typed.chars().count();
    let distance = |name: &str| {
        if folded(name) == folded(&typed) {
            return Some(0);
        }
        let name = name.to_lowercase();
        let edits =
            (length <= 200 && name.len() <= 400).then(|| strsim::osa_distance(&typed, &name))?;
        (edits <= (length + 1) / 4 || length >= 3 && name.starts_with(&typed)).then_some(edits)
    };
    known
        .into_iter()
        .filter_map(|name| Some((distance(name)?, name)))
        .min()
        .map(|(_, name)| name)
}

/// The text with ASCII in place of the full-width letters, digits and punctuation that East Asian
/// keyboards type. Unicode's own folding would also turn 10² into 102.
pub fn half_width(text: &str) -> Cow<'_, str> {
    if text.is_ascii() {
        return text.into();
    }
    let narrow = |c: char| match c {
        '！'..='～' => char::from(b'!' + (u32::from(c) - u32::from('！')) as u8),
        '\u{3000}' => ' ',
        '、' => ',',
        '。' => '.',
        '【' => '[',
        '】' => ']',
        other => other,
    };
    text.chars().map(narrow).collect()
}

/// The one known name that is the typed one, or differs from it only in case or width, or by the `.0`
/// that pandas gives a whole number.
pub fn same_name<'a>(typed: &str, known: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let plain = |name: &str| {
        let whole = name
            .strip_suffix(".0")
            .filter(|digits| digits.parse::<u64>().is_ok());
        half_width(whole.unwrap_or(name))
            .nfc()
            .collect::<String>()
            .to_lowercase()
    };
    let wanted = plain(typed);
    let alike: Vec<&str> = known
        .into_iter()
        .filter(|name| plain(name) == wanted)
        .collect();
    match alike[..] {
        [only] => Some(only),
        _ => alike.into_iter().find(|name| name.nfc().eq(typed.nfc())),
    }
}

/// What is left of a name without its case, its width, its spaces and the `.0` that a number may
/// get.
pub fn folded(name: &str) -> String {
    half_width(name.strip_suffix(".0").unwrap_or(name))
        .to_lowercase()
        .split_whitespace()
        .collect()
}

/// A user's text for a message: in backticks, short, and free of control characters.
pub fn quoted(text: &str) -> String {
    quoted_up_to(60, text)
}

/// Likewise for a dotted key, which may hold several names.
pub fn quoted_key(key: &str) -> String {
    quoted_up_to(120, key)
}

fn quoted_up_to(letters: usize, text: &str) -> String {
    let shown = text.chars().take(letters).map(|c| {
        if c.is_control() {
            c.escape_default().to_string()
        } else {
            c.into()
        }
    });
    format!(
        "`{}{}`",
        shown.collect::<String>(),
        if text.chars().nth(letters).is_some() {
            "…"
        } else {
            ""
        }
    )
}

/// `a, b and c`; past [`MOST_NAMED`] items, the rest are counted.
pub fn listed(items: impl IntoIterator<Item = String>) -> String {
    listed_up_to(MOST_NAMED, items)
}

/// 31.5 as `31:30`.
pub(super) fn clock(hours: f64) -> String {
    let minutes = (hours * 60.0).round();
    format!("{}:{:02}", (minutes / 60.0).floor(), minutes % 60.0)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn warnings_past_the_cap_are_counted() {
        let mut problems = Problems::default();
        for number in 0..MOST + 5 {
            problems.warning("file", number);
        }
        assert_eq!(
            problems.warnings()[MOST - 1..],
            ["file: 29", "and 5 more warnings"]
        );
    }
}
