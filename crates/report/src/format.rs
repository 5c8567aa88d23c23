//! Numbers and hashes as people read them.

use sha2::{Digest, Sha256};
use unicode_width::UnicodeWidthStr;

/// `1,787,112.17`: thousands separated, with a fixed number of decimals.
pub fn grouped(value: f64, decimals: usize) -> String {
    let digits = format!("{:.decimals$}", value.abs());
    let (whole, fraction) = digits.split_at(digits.find('.').unwrap_or(digits.len()));
    let mut text = String::from(
        if value < 0.0 && digits.contains(|c| ('1'..='9').contains(&c)) {
            "−"
        } else {
            ""
        },
    );
    for (index, digit) in whole.chars().enumerate() {
        if index > 0 && (whole.len() - index) % 3 == 0 {
            text.push(',');
        }
        text.push(digit);
    }
    text + fraction
}

/// An amount of money or CO₂: two decimals, and more for an amount below one.
pub fn amount(value: f64) -> String {
    if value != 0.0 && value.abs() < 1.0 {
        brief(value)
    } else {
        grouped(value, 2)
    }
}

/// At most six significant digits, with no trailing zeros.
pub fn brief(value: f64) -> String {
    let rounded: f64 = format!("{value:.5e}").parse().unwrap_or(value);
    if rounded != 0.0 && !(1e-5..1e9).contains(&rounded.abs()) {
        format!("{rounded:e}")
    } else {
        rounded.to_string()
    }
}

/// A fuzzy number in its shortest form: `50`, the triangle `(45, 50, 65)`, the interval `[45, 65]`
/// or all four points.
pub fn fuzzy([a, b, c, d]: [f64; 4]) -> String {
    let list = |points: &[f64]| {
        points
            .iter()
            .copied()
            .map(brief)
            .collect::<Vec<_>>()
            .join(", ")
    };
    if a == d {
        brief(a)
    } else if b == c {
        format!("({})", list(&[a, b, d]))
    } else if a == b && c == d {
        format!("[{}]", list(&[a, d]))
    } else {
        format!("({})", list(&[a, b, c, d]))
    }
}

/// A share in percent, which reads 0% or 100% only when it is exactly that.
pub fn percent(share: f64) -> String {
    match share {
        0.0 => "0%".into(),
        1.0 => "100%".into(),
        _ if share < 0.0005 => "<0.1%".into(),
        _ if share >= 0.9995 => ">99.9%".into(),
        _ => format!("{:.1}%", share * 100.0),
    }
}

/// A change as a share of what was before: `+12.3%`, `−0.042%`, or `0%` if there is none.
pub(crate) fn percent_change(change: f64, before: f64) -> String {
    let sign = if change > 0.0 { "+" } else { "−" };
    match 100.0 * (change / before).abs() {
        _ if change.abs() <= 1e-12 * before.abs() => "0%".into(),
        size if !size.is_finite() => format!("{sign}{}", amount(change.abs())),
        size if size < 0.001 => format!("{sign}<0.001%"),
        size if size < 1.0 => format!(
            "{sign}{}%",
            brief(format!("{size:.1e}").parse().unwrap_or(size))
        ),
        size => format!("{sign}{}%", grouped(size, 1)),
    }
}

/// `a, b and c`; past `most` items, the rest are counted.
pub fn listed_up_to(most: usize, items: impl IntoIterator<Item = String>) -> String {
    let mut items = items.into_iter();
    let mut shown: Vec<String> = items.by_ref().take(most).collect();
    let rest = items.count();
    if rest > 0 {
        shown.push(format!("{rest} more"));
    }
    let last = shown.pop().unwrap_or_default();
    if shown.is_empty() {
        last
    } else {
        format!("{} and {last}", shown.join(", "))
    }
}

/// `1 cell`, `1,200 cells`.
pub fn counted(count: usize, noun: &str) -> String {
    format!(
        "{} {noun}{}",
        grouped(count as f64, 0),
        if count == 1 { "" } else { "s" }
    )
}

/// Rows of cells as indented lines whose columns line up in a terminal, with no control characters
/// from users' names.
pub fn aligned_rows<const N: usize>(rows: &[[String; N]], indent: &str) -> String {
    let rows: Vec<[String; N]> = rows
        .iter()
        .map(|row| {
            row.each_ref()
                .map(|cell| cell.replace(char::is_control, " "))
        })
        .collect();
    let widest = |column: usize| {
        rows.iter()
            .map(|row| row[column].width())
            .max()
            .unwrap_or(0)
    };
    let widths: [usize; N] = std::array::from_fn(widest);
    let mut text = String::new();
    for row in &rows {
        let mut line = String::from(indent);
        for (cell, width) in row.iter().zip(widths) {
            line += &format!("{cell}{}", " ".repeat(width - cell.width() + 2));
        }
        text += &format!("{}\n", line.trim_end());
    }
    text
}

/// `Necessity`, from `necessity`.
pub(crate) fn capitalised(word: &str) -> String {
    let mut letters = word.chars();
    let initial = letters.next().map(|letter| letter.to_ascii_uppercase());
    initial.into_iter().chain(letters).collect()
}

/// `ω = (1, 150)`.
pub fn weights([cost, emission]: [f64; 2]) -> String {
    format!("ω = ({}, {})", brief(cost), brief(emission))
}

/// The SHA-256 of some bytes, in hexadecimal.
pub fn sha256(bytes: impl AsRef<[u8]>) -> String {
    format!("{:x}", Sha256::digest(bytes))
}

/// A gap as a percentage of two significant digits, rounded up so that it stays true.
pub(crate) fn gap_percent(gap: f64) -> String {
    format!("{}%", brief(rounded_up(100.0 * gap, 2)))
}

/// The next number of so many significant digits.
pub(crate) fn rounded_up(value: f64, digits: i32) -> f64 {
    if value <= 0.0 {
        return 0.0;
    }
    let unit = 10f64.powi(value.log10().floor() as i32 + 1 - digits);
    (value / unit).ceil() * unit
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_fuzzy_number_has_its_shortest_form() {
        let numbers = [
            [2.0; 4],
            [1.0, 2.0, 2.0, 4.0],
            [1.0, 1.0, 4.0, 4.0],
            [1.0, 1.0, 3.0, 4.0],
        ];
        assert_eq!(
            numbers.map(fuzzy),
            ["2", "(1, 2, 4)", "[1, 4]", "(1, 1, 3, 4)"]
        );
    }

    #[test]
    fn numbers_read_well() {
        assert_eq!(amount(1_787_112.171), "1,787,112.17");
        let changes = [24.68, -0.0842, 1e-14].map(|change| percent_change(change, 200.0));
        assert_eq!(changes, ["+12.3%", "−0.042%", "0%"]);
        assert_eq!(amount(0.000_123), "0.000123");
        assert_eq!(
            (grouped(-1234.0, 0), grouped(-0.001, 1)),
            ("−1,234".into(), "0.0".into())
        );
        assert_eq!(
            (brief(0.1 + 0.2), brief(1e-9)),
            ("0.3".into(), "1e-9".into())
        );
        assert_eq!(
            [1.0, 0.9999, 0.5257].map(percent),
            ["100%", ">99.9%", "52.6%"]
        );
    }
}
