//! Triangular fuzzy numbers and the credibility measure.

use std::ops::{Add, Mul, Sub};

/// The slack allowed when a time, a load or a credibility is compared with its limit.
pub const TOLERANCE: f64 = 1e-9;

/// A credibility level λ in [0, 1].
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub struct Level(f64);

impl Level {
    /// λ = 0: whatever is possible at all is allowed.
    pub const POSSIBLE: Self = Self(0.0);
    /// λ = 1: no risk is allowed.
    pub const CERTAIN: Self = Self(1.0);

    /// `None` outside [0, 1].
    pub fn new(value: f64) -> Option<Self> {
        // Adding zero turns -0 into 0.
        (0.0..=1.0).contains(&value).then_some(Self(value + 0.0))
    }

    /// The level as a number.
    pub fn get(self) -> f64 {
        self.0
    }

    /// Whether something with this credibility is allowed at this level.
    pub fn admits(self, credibility: f64) -> bool {
        credibility >= self.0 - TOLERANCE
    }
}

/// A triangular fuzzy number: min ≤ likely ≤ max.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Fuzzy {
    min: f64,
    likely: f64,
    max: f64,
}

impl Fuzzy {
    /// `None` unless the points are finite and in order.
    pub fn new(min: f64, likely: f64, max: f64) -> Option<Self> {
        let valid = min.is_finite() && max.is_finite() && min <= likely && likely <= max;
        valid.then_some(Self { min, likely, max })
    }

    /// A number known exactly.
    pub const fn crisp(value: f64) -> Self {
        Self {
            min: value,
            likely: value,
            max: value,
        }
    }

    /// The smallest possible value.
    pub fn min(self) -> f64 {
        self.min
    }

    /// The most likely value.
    pub fn likely(self) -> f64 {
        self.likely
    }

    /// The largest possible value.
    pub fn max(self) -> f64 {
        self.max
    }

    /// E\[n\] = (min + 2 · likely + max) / 4.
    pub fn expected(self) -> f64 {
        (self.min + 2.0 * self.likely + self.max) / 4.0
    }

    /// Cr{n ≥ value} (eq. 25).
    pub fn credibility_at_least(self, value: f64) -> f64 {
        if value <= self.min + TOLERANCE {
            1.0
        } else if value <= self.likely + TOLERANCE {
            0.5 + (self.likely - value).max(0.0) / (2.0 * (self.likely - self.min))
        } else if value < self.max {
            (self.max - value) / (2.0 * (self.max - self.likely))
        } else {
            0.0
        }
    }

    /// The largest value with Cr{n ≥ value} ≥ λ (eqs. 26 and 27).
    pub fn at_level(self, level: Level) -> f64 {
        // Written as differences, so that a crisp number comes back exactly.
        if level.0 <= 0.5 {
            self.likely + (1.0 - 2.0 * level.0) * (self.max - self.likely)
        } else {
            self.min + (2.0 - 2.0 * level.0) * (self.likely - self.min)
        }
    }

    /// The product point by point; both numbers must be non-negative.
    pub fn scaled_by(self, factor: Self) -> Self {
        Self {
            min: self.min * factor.min,
            likely: self.likely * factor.likely,
            max: self.max * factor.max,
        }
    }

    /// Each point raised to at least 0 (eq. 20).
    pub(crate) fn clipped(self) -> Self {
        Self {
            min: self.min.max(0.0),
            likely: self.likely.max(0.0),
            max: self.max.max(0.0),
        }
    }

    /// The inverse distribution function of the triangular distribution with these three points.
    pub(crate) fn quantile(self, share: f64) -> f64 {
        let width = self.max - self.min;
        let rise = self.likely - self.min;
        if share * width < rise {
            self.min + (share * width * rise).sqrt()
        } else {
            self.max - ((1.0 - share) * width * (self.max - self.likely)).sqrt()
        }
    }
}

impl Add for Fuzzy {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self {
            min: self.min + other.min,
            likely: self.likely + other.likely,
            max: self.max + other.max,
        }
    }
}

impl Sub for Fuzzy {
    type Output = Self;

    /// Subtraction crosses the ends (eq. 2).
    fn sub(self, other: Self) -> Self {
        Self {
            min: self.min - other.max,
            likely: self.likely - other.likely,
            max: self.max - other.min,
        }
    }
}

impl Mul<f64> for Fuzzy {
    type Output = Self;

    fn mul(self, factor: f64) -> Self {
        let (a, b) = (self.min * factor, self.max * factor);
        Self {
            min: a.min(b),
            likely: self.likely * factor,
            max: a.max(b),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn triangle(min: f64, likely: f64, max: f64) -> Fuzzy {
        Fuzzy::new(min, likely, max).unwrap()
    }

    #[test]
    fn a_capacity_holds_exactly_its_value_at_the_level() {
        let (capacity, level) = (triangle(45.0, 50.0, 65.0), Level::new(0.7).unwrap());
        assert!((capacity.at_level(level) - 48.0).abs() < TOLERANCE);
        assert!(level.admits(capacity.credibility_at_least(48.0)));
        assert!(!level.admits(capacity.credibility_at_least(48.001)));
    }

    #[test]
    fn credibility_inverts_the_value_at_a_level() {
        let number = triangle(-3.0, 1.0, 10.0);
        for step in 0..=20 {
            let level = Level::new(f64::from(step) / 20.0).unwrap();
            assert!(
                (number.credibility_at_least(number.at_level(level)) - level.get()).abs() < 1e-12
            );
        }
    }

    #[test]
    fn crisp_and_one_sided_numbers_jump() {
        assert_eq!(Fuzzy::crisp(5.0).credibility_at_least(5.0), 1.0);
        assert_eq!(Fuzzy::crisp(5.0).credibility_at_least(5.001), 0.0);
        assert_eq!(triangle(4.0, 5.0, 5.0).credibility_at_least(5.0), 0.5);
        assert_eq!(triangle(5.0, 5.0, 7.0).credibility_at_least(6.0), 0.25);
    }

    #[test]
    fn subtraction_crosses_the_ends() {
        assert_eq!(
            triangle(5.0, 6.0, 8.0) - triangle(1.0, 2.0, 6.0),
            triangle(-1.0, 4.0, 7.0)
        );
    }

    #[test]
    fn invalid_values_are_refused() {
        assert_eq!(Fuzzy::new(2.0, 1.0, 3.0), None);
        assert_eq!(Fuzzy::new(0.0, f64::NAN, 3.0), None);
        assert_eq!(Level::new(1.01), None);
        assert_eq!(Level::new(f64::NAN), None);
    }
}
