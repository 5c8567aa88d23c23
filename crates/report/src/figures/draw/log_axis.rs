//! Logarithmic axes.

use std::ops::RangeInclusive;

use super::Axis;
use super::axis::power_of_ten;
use crate::format::grouped;

/// From this many decades on, only the powers of ten are labelled.
const DECADES_FOR_POWERS: f64 = 3.0;
/// Below this many, 1, 2 and 5 would give too few labels, and round steps are used as on a linear
/// axis.
const DECADES_FOR_1_2_5: f64 = 1.0;
/// Above this many, the small ticks between the powers would run together.
const MOST_DECADES_WITH_MINOR_TICKS: f64 = 8.0;
/// The exponents at which a power of ten is short enough to write out.
const WRITTEN_OUT: RangeInclusive<i32> = -4..=5;
/// The margin at each end, as a share of the decades that the data spans.
const MARGIN: f64 = 0.04;

impl Axis {
    /// What the title of a logarithmic axis ends with.
    pub const LOG_NOTE: &str = " (log scale)";

    /// A logarithmic axis over the positive values from `low` to `high`, with a margin.
    pub fn logarithmic(title: &str, low: f64, high: f64) -> Self {
        let margin = if low < high {
            (high / low).powf(MARGIN)
        } else {
            2.0
        };
        Self::logarithmic_between(title, low / margin, high * margin)
    }

    /// A logarithmic axis that ends exactly at `low` and `high`.
    pub fn logarithmic_between(title: &str, low: f64, high: f64) -> Self {
        let mut axis = Self {
            low,
            high,
            log: true,
            ..Self::over(title, [low, high].into_iter())
        };
        let decades = high.log10() - low.log10();
        if decades >= DECADES_FOR_1_2_5 {
            axis.tick_by_decade(decades);
        }
        axis.ticks.retain(|(value, _)| (low..=high).contains(value));
        axis.minor_ticks
            .retain(|value| (low..=high).contains(value));
        axis
    }

    /// Replaces the ticks below `low` by one, for a value that a logarithmic axis has no place for.
    pub fn break_below(&mut self, low: f64, tick: (f64, String)) {
        // A tick at `low` itself stays, however its power of ten was rounded.
        let least = low * (1.0 - 1e-9);
        self.ticks.retain(|&(value, _)| value >= least);
        self.minor_ticks.retain(|&value| value >= least);
        self.ticks.insert(0, tick);
    }

    fn tick_by_decade(&mut self, decades: f64) {
        let (first, last) = (
            self.low.log10().floor() as i32,
            self.high.log10().floor() as i32,
        );
        let written_out = WRITTEN_OUT.contains(&(first + 1)) && WRITTEN_OUT.contains(&last);
        let labelled: &[i32] = if decades >= DECADES_FOR_POWERS {
            &[1]
        } else {
            &[1, 2, 5]
        };
        self.ticks.clear();
        for exponent in first..=last {
            for digit in 1..=9 {
                let value = f64::from(digit) * 10f64.powi(exponent);
                if labelled.contains(&digit) {
                    let label = match (written_out, digit) {
                        (true, _) => grouped(value, (-exponent).max(0) as usize),
                        (false, 1) => power_of_ten(exponent),
                        (false, _) => format!("{digit}×{}", power_of_ten(exponent)),
                    };
                    self.ticks.push((value, label));
                } else if decades <= MOST_DECADES_WITH_MINOR_TICKS {
                    self.minor_ticks.push(value);
                }
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn labels(low: f64, high: f64) -> Vec<String> {
        Axis::logarithmic("", low, high)
            .ticks
            .into_iter()
            .map(|(_, label)| label)
            .collect()
    }

    #[test]
    fn ticks_suit_the_span() {
        assert_eq!(
            labels(0.01, 1000.0),
            ["0.01", "0.1", "1", "10", "100", "1,000"]
        );
        assert_eq!(labels(1e5, 1e9), ["10⁵", "10⁶", "10⁷", "10⁸", "10⁹"]);
        assert_eq!(labels(0.1, 2.0), ["0.1", "0.2", "0.5", "1", "2"]);
        assert_eq!(labels(1e-8, 1e-7), ["10⁻⁸", "2×10⁻⁸", "5×10⁻⁸", "10⁻⁷"]);
        assert_eq!(labels(2.0, 8.0), ["2", "3", "4", "5", "6", "7", "8"]);
        assert_eq!(labels(3.0, 3.0), ["2", "3", "4", "5", "6"]);
    }

    #[test]
    fn equal_ratios_are_equally_far_apart() {
        let axis = Axis::logarithmic_between("", 1.0, 10_000.0);
        for (value, share) in [(1.0, 0.0), (10.0, 0.25), (100.0, 0.5), (10_000.0, 1.0)] {
            assert!((axis.share(value) - share).abs() < 1e-12);
        }
    }
}
