//! Fuzzy numbers, and the level at which a constraint on them must hold.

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

/// A trapezoidal fuzzy number (a, b, c, d): possible from a to d, and most likely from b to c. The
/// paper's triangles have b = c.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Fuzzy([f64; 4]);

impl Fuzzy {
    /// A triangle; `None` unless the points are finite and in order.
    pub fn new(min: f64, likely: f64, max: f64) -> Option<Self> {
        Self::trapezoid(min, likely, likely, max)
    }

    /// `None` unless the points are finite and in order. An interval is (a, a, d, d).
    pub fn trapezoid(a: f64, b: f64, c: f64, d: f64) -> Option<Self> {
        let valid = a.is_finite() && d.is_finite() && a <= b && b <= c && c <= d;
        valid.then_some(Self([a, b, c, d]))
    }

    /// A number known exactly.
    pub const fn crisp(value: f64) -> Self {
        Self([value; 4])
    }

    /// (a, b, c, d).
    pub fn points(self) -> [f64; 4] {
        self.0
    }

    /// The smallest possible value.
    pub fn min(self) -> f64 {
        self.0[0]
    }

    /// The most likely value: the middle of the peak.
    pub fn likely(self) -> f64 {
        self.0[1].midpoint(self.0[2])
    }

    /// The largest possible value.
    pub fn max(self) -> f64 {
        self.0[3]
    }

    /// E\[n\] = (a + b + c + d) / 4.
    pub fn expected(self) -> f64 {
        let [a, b, c, d] = self.0;
        (a + (b + c) + d) / 4.0
    }

    /// The product point by point; both numbers must be non-negative.
    pub fn scaled_by(self, factor: Self) -> Self {
        self.point_by_point(factor, |a, b| a * b)
    }

    pub(crate) fn is_crisp(self) -> bool {
        self.min() == self.max()
    }

    /// Each point raised to at least 0 (eq. 20).
    pub(crate) fn clipped(self) -> Self {
        let [a, b, c, d] = self.0;
        Self([a.max(0.0), b.max(0.0), c.max(0.0), d.max(0.0)])
    }

    /// The inverse distribution function of the trapezoidal distribution with these points.
    pub(crate) fn quantile(self, share: f64) -> f64 {
        let [a, b, c, d] = self.0;
        // Twice the area under the membership function, in all and up to the value sought.
        let whole = (d - a) + (c - b);
        let below = share * whole;
        if below < b - a {
            a + (below * (b - a)).sqrt()
        } else if below < (b - a) + 2.0 * (c - b) {
            b + (below - (b - a)) / 2.0
        } else {
            d - ((1.0 - share) * whole * (d - c)).sqrt()
        }
    }

    fn reversed(self) -> Self {
        let [a, b, c, d] = self.0;
        Self([d, c, b, a])
    }

    #[inline]
    fn point_by_point(self, other: Self, combine: impl Fn(f64, f64) -> f64) -> Self {
        let ([a, b, c, d], [w, x, y, z]) = (self.0, other.0);
        Self([combine(a, w), combine(b, x), combine(c, y), combine(d, z)])
    }
}

impl Add for Fuzzy {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        self.point_by_point(other, |a, b| a + b)
    }
}

impl Sub for Fuzzy {
    type Output = Self;

    /// Subtraction crosses the ends (eq. 2).
    fn sub(self, other: Self) -> Self {
        self.point_by_point(other.reversed(), |a, b| a - b)
    }
}

impl Mul<f64> for Fuzzy {
    type Output = Self;

    fn mul(self, factor: f64) -> Self {
        let product = self.scaled_by(Self::crisp(factor));
        if factor < 0.0 {
            product.reversed()
        } else {
            product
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
