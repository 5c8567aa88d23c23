//! How far a constraint on fuzzy numbers holds.
//!
//! Every constraint has the form degree{slack ≥ 0} ≥ λ. For n = (a, b, c, d), the degree of
//! n ≥ x falls linearly from 1 to 0 as x passes through a range that the measure sets.

use crate::{Fuzzy, Level, TOLERANCE};

/// A way of giving a degree in [0, 1] to "this fuzzy number is at least x".
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Measure {
    /// The mean of possibility and necessity: the paper's (eq. 25).
    #[default]
    Credibility,
    /// The optimist's: it falls from c to d.
    Possibility,
    /// The pessimist's: it falls from a to b.
    Necessity,
    /// By expected intervals (Jiménez et al. 2007): it falls from (a + b)/2 to (c + d)/2.
    Ranking,
}

/// The range in which a degree falls from 1 to 0.
#[derive(Clone, Copy)]
struct Slope {
    full: f64,
    none: f64,
}

impl Slope {
    fn degree(self, value: f64) -> f64 {
        if value <= self.full + TOLERANCE {
            1.0
        } else if value < self.none {
            (self.none - value) / (self.none - self.full)
        } else {
            0.0
        }
    }

    /// The value at which the degree is this much short of 1. Written as a difference, so that a
    /// crisp number comes back exactly.
    fn value(self, shortfall: f64) -> f64 {
        self.full + shortfall * (self.none - self.full)
    }
}

fn necessity(number: Fuzzy) -> Slope {
    let [full, none, _, _] = number.points();
    Slope { full, none }
}

fn possibility(number: Fuzzy) -> Slope {
    let [_, _, full, none] = number.points();
    Slope { full, none }
}

fn ranking(number: Fuzzy) -> Slope {
    let [a, b, c, d] = number.points();
    Slope {
        full: a.midpoint(b),
        none: c.midpoint(d),
    }
}

impl Measure {
    /// Its name in lower case.
    pub fn name(self) -> &'static str {
        match self {
            Self::Credibility => "credibility",
            Self::Possibility => "possibility",
            Self::Necessity => "necessity",
            Self::Ranking => "ranking",
        }
    }

    /// degree{number ≥ value}.
    #[inline]
    pub fn degree_at_least(self, number: Fuzzy, value: f64) -> f64 {
        match self {
            Self::Credibility => match necessity(number).degree(value) {
                // Whatever is necessary to any degree is fully possible.
                0.0 => possibility(number).degree(value) / 2.0,
                necessity => 0.5 + necessity / 2.0,
            },
            Self::Possibility => possibility(number).degree(value),
            Self::Necessity => necessity(number).degree(value),
            Self::Ranking => ranking(number).degree(value),
        }
    }

    /// The largest x with degree{number ≥ x} ≥ λ: what a capacity can be counted on for. λ = 0 is
    /// the limit from above. The result is linear in the four points.
    pub fn at_least(self, number: Fuzzy, level: Level) -> f64 {
        let level = level.get();
        match self {
            Self::Credibility if level <= 0.5 => possibility(number).value(1.0 - 2.0 * level),
            Self::Credibility => necessity(number).value(2.0 - 2.0 * level),
            Self::Possibility => possibility(number).value(1.0 - level),
            Self::Necessity => necessity(number).value(1.0 - level),
            Self::Ranking => ranking(number).value(1.0 - level),
        }
    }

    /// The least x with degree{number ≤ x} ≥ λ: the room that a demand needs, or the time by which
    /// an arrival has happened. It grows with λ.
    pub fn at_most(self, number: Fuzzy, level: Level) -> f64 {
        -self.at_least(number * -1.0, level)
    }

    /// Whether slack ≥ 0 holds at this level.
    pub(crate) fn holds(self, slack: Fuzzy, level: Level) -> bool {
        self.allows(slack) && level.admits(self.degree_at_least(slack, 0.0))
    }

    /// Whether slack ≥ 0 holds even at λ = 0.
    #[inline]
    pub(crate) fn allows(self, slack: Fuzzy) -> bool {
        let slope = match self {
            Self::Credibility | Self::Possibility => possibility(slack),
            Self::Necessity => necessity(slack),
            Self::Ranking => ranking(slack),
        };
        slope.none >= -TOLERANCE
    }
}
