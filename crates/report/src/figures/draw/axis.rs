//! Axes with round ticks and units.

use crate::format::{brief, grouped};
use crate::settings::Settings;

const CURRENCY_WIDTH: f64 = 110.0;

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Objective {
    Cost,
    Emission,
}

impl Objective {
    pub const BOTH: [Self; 2] = [Self::Cost, Self::Emission];

    pub fn of<T>(self, cost: T, emission: T) -> T {
        if self == Self::Cost { cost } else { emission }
    }

    /// An axis over the values, in a unit that keeps the tick labels short.
    pub fn axis(self, settings: &Settings, values: impl Iterator<Item = f64>) -> Axis {
        if self == Self::Cost {
            return Axis::of_amounts(self.name(settings), settings.currency(), values);
        }
        let (low, high) = extent(values);
        let (unit, size) = if high >= 1e4 { ("t", 1e3) } else { ("kg", 1.0) };
        Axis::in_units(
            &format!("{} ({unit})", self.name(settings)),
            low,
            high,
            size,
        )
    }

    /// Without its unit, which depends on the values.
    pub fn name(self, settings: &Settings) -> &str {
        let own = settings.own_label(self.of("cost", "emission_kg"));
        own.unwrap_or(self.of("Cost", "CO₂ emission"))
    }
}

/// `Cost (million CNY)`, or with no currency `Cost (millions)`.
fn amount_title(name: &str, currency: &str, multiple: Option<&str>) -> String {
    let currency = super::Canvas::fitted(currency, CURRENCY_WIDTH);
    match (multiple, currency.as_str()) {
        (None, "") => name.into(),
        (None, _) => format!("{name} ({currency})"),
        (Some(multiple), "") => format!("{name} ({multiple}s)"),
        (Some(multiple), _) => format!("{name} ({multiple} {currency})"),
    }
}

#[derive(Clone, Default)]
pub(crate) struct Axis {
    /// The lines of the title; none if it has none.
    pub title: Vec<String>,
    pub low: f64,
    pub high: f64,
    pub ticks: Vec<(f64, String)>,
    /// Whether the ticks name categories, which need no grid lines.
    pub(super) named: bool,
    /// Whether equal ratios are equally far apart.
    pub(super) log: bool,
    /// Small ticks with no label.
    pub(super) minor_ticks: Vec<f64>,
}

/// `10⁻³`.
pub(super) fn power_of_ten(exponent: i32) -> String {
    let raised = |sign: char| {
        sign.to_digit(10)
            .and_then(|digit| "⁰¹²³⁴⁵⁶⁷⁸⁹".chars().nth(digit as usize))
            .unwrap_or('⁻')
    };
    format!(
        "10{}",
        exponent.to_string().chars().map(raised).collect::<String>()
    )
}

/// The least and greatest value; an inverted pair if there are none.
fn extent(values: impl Iterator<Item = f64>) -> (f64, f64) {
    values.fold((f64::INFINITY, f64::NEG_INFINITY), |(low, high), value| {
        (low.min(value), high.max(value))
    })
}

impl Axis {
    fn new(title: &str, low: f64, high: f64, ticks: Vec<(f64, String)>) -> Self {
        let title = if title.is_empty() {
            Vec::new()
        } else {
            vec![title.into()]
        };
        Self {
            title,
            low,
            high,
            ticks,
            ..Self::default()
        }
    }

    /// An axis over the values, with a margin.
    pub fn over(title: &str, values: impl Iterator<Item = f64>) -> Self {
        let (low, high) = extent(values);
        Self::in_units(title, low, high, 1.0)
    }

    /// An axis over amounts of either sign, in a multiple that keeps the tick labels short. The
    /// currency may be empty.
    pub fn of_amounts(name: &str, currency: &str, values: impl Iterator<Item = f64>) -> Self {
        let (low, high) = extent(values);
        let (unit, multiple) = match high.max(-low) {
            1e9.. => (1e9, Some("billion")),
            1e6.. => (1e6, Some("million")),
            1e4.. => (1e3, Some("thousand")),
            _ => (1.0, None),
        };
        Self::in_units(&amount_title(name, currency, multiple), low, high, unit)
    }

    /// An axis with ticks at whole numbers only.
    pub fn whole(title: &str, last: f64) -> Self {
        let mut axis = Self::over(title, [0.0, last.max(1.0)].into_iter());
        axis.ticks.retain(|&(value, _)| {
            (value - value.round()).abs() < 1e-9 && (0.0..=last).contains(&value)
        });
        axis.ticks
            .iter_mut()
            .for_each(|(value, label)| *label = grouped(*value, 0));
        axis
    }

    fn in_units(title: &str, low: f64, high: f64, unit: f64) -> Self {
        if low > high {
            return Self::new(title, 0.0, 1.0, Vec::new());
        }
        let flat = high - low <= 1e-13 * high.abs();
        let margin = if !flat {
            0.06 * (high - low)
        } else if high == 0.0 {
            1.0
        } else {
            0.1 * high.abs()
        };
        let floor = if low >= 0.0 { 0.0 } else { f64::NEG_INFINITY };
        let (low, high) = (low - margin, high + margin);
        let rough = (high - low) / unit / 7.5;
        let power = 10f64.powf(rough.log10().floor());
        let step = [1.0, 2.0, 5.0]
            .into_iter()
            .map(|factor| factor * power)
            .find(|&step| step >= rough)
            .unwrap_or(10.0 * power);
        let decimals = (-step.log10() - 1e-9).ceil().max(0.0) as usize;
        let label = |value: f64| {
            if high / unit < 1e-3 && low >= -high {
                brief(value)
            } else {
                grouped(value, decimals)
            }
        };
        let first = (low.max(floor) / unit / step).ceil();
        let values = (0..12)
            .map(|index| (first + f64::from(index)) * step)
            .filter(|value| value * unit <= high);
        Self::new(
            title,
            low,
            high,
            values.map(|value| (value * unit, label(value))).collect(),
        )
    }

    /// λ from 0 to 1.
    pub fn level(title: &str) -> Self {
        let ticks = (0..=10)
            .map(|tenth| f64::from(tenth) / 10.0)
            .map(|level| (level, format!("{level:.1}")))
            .collect();
        Self::new(title, -0.02, 1.02, ticks)
    }

    /// Powers of ten between two exponents. Values are given to it as their logarithms.
    pub fn decades(title: &str, low: f64, high: f64) -> Self {
        let exponents = low.ceil() as i32..=high.floor() as i32;
        Self::new(
            title,
            low,
            high,
            exponents
                .map(|exponent| (f64::from(exponent), power_of_ten(exponent)))
                .collect(),
        )
    }

    /// Categories at 0, 1, 2 and so on.
    pub fn named(title: &str, names: impl Iterator<Item = String>) -> Self {
        let ticks: Vec<_> = (0..).map(f64::from).zip(names).collect();
        Self {
            named: true,
            ..Self::new(title, -0.5, ticks.len().max(1) as f64 - 0.5, ticks)
        }
    }

    /// The same axis with a title of several lines.
    pub fn titled(self, title: Vec<String>) -> Self {
        Self { title, ..self }
    }

    /// The same axis with no line of its title longer than this.
    pub(super) fn wrapped(&self, length: f64) -> Self {
        let lines = self
            .title
            .iter()
            .flat_map(|line| super::labels::lines_of(line, length));
        self.clone().titled(lines.collect())
    }

    /// Shares from 0 to 100%.
    pub fn percent(title: &str) -> Self {
        let ticks = [0.0, 25.0, 50.0, 75.0, 100.0].map(|share| (share, brief(share)));
        Self::new(title, 0.0, 100.0, ticks.into())
    }

    /// The same axis running the other way.
    pub fn reversed(self) -> Self {
        Self {
            low: self.high,
            high: self.low,
            ..self
        }
    }

    /// The same ticks with no text, for a panel that shares its neighbour's axis.
    pub fn bare(&self) -> Self {
        let ticks = self
            .ticks
            .iter()
            .map(|(value, _)| (*value, String::new()))
            .collect();
        Self {
            title: Vec::new(),
            ticks,
            ..self.clone()
        }
    }

    /// How far along the axis a value lies, from 0 to 1.
    pub fn share(&self, value: f64) -> f64 {
        if self.log {
            return (value.ln() - self.low.ln()) / (self.high.ln() - self.low.ln());
        }
        (value - self.low) / (self.high - self.low)
    }

    pub(super) fn widest_label(&self) -> f64 {
        self.ticks
            .iter()
            .map(|(_, label)| super::Canvas::measure(label))
            .fold(0.0, f64::max)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn labels(values: &[f64]) -> Vec<String> {
        Objective::Cost
            .axis(&Settings::default(), values.iter().copied())
            .ticks
            .into_iter()
            .map(|(_, label)| label)
            .collect()
    }

    #[test]
    fn ticks_are_round_and_distinct() {
        assert_eq!(
            labels(&[1_787_112.0, 4_637_614.0]),
            ["2.0", "2.5", "3.0", "3.5", "4.0", "4.5"]
        );
        assert_eq!(labels(&[120.0]), ["110", "115", "120", "125", "130"]);
        assert!(labels(&[]).is_empty());
        for values in [[0.0, 0.0], [1e12, 1e12 + 30.0], [1e-7, 3e-7]] {
            let labels = labels(&values);
            assert!(
                labels.len() >= 3 && labels.windows(2).all(|pair| pair[0] != pair[1]),
                "{labels:?}"
            );
        }
    }
}
