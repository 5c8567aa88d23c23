//! The weighted objective.

/// The weights ω₁ of cost and ω₂ of emission.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Weights {
    cost: f64,
    emission: f64,
}

impl Weights {
    /// Cost alone.
    pub const COST: Self = Self {
        cost: 1.0,
        emission: 0.0,
    };
    /// Emission alone.
    pub const EMISSION: Self = Self {
        cost: 0.0,
        emission: 1.0,
    };

    /// `None` unless both are finite and non-negative, and one is positive.
    pub fn new(cost: f64, emission: f64) -> Option<Self> {
        let valid = cost >= 0.0
            && emission >= 0.0
            && cost + emission > 0.0
            && (cost + emission).is_finite();
        valid.then_some(Self {
            cost: cost + 0.0,
            emission: emission + 0.0,
        })
    }

    /// ω₁.
    pub fn cost(self) -> f64 {
        self.cost
    }

    /// ω₂.
    pub fn emission(self) -> f64 {
        self.emission
    }

    /// ω₂/ω₁, the price put on a kg of CO₂; infinite when cost has no weight.
    pub fn ratio(self) -> f64 {
        self.emission / self.cost
    }

    /// ω₁ · cost + ω₂ · emission (eq. 43).
    pub fn objective(self, cost: f64, emission_kg: f64) -> f64 {
        self.cost * cost + self.emission * emission_kg
    }
}
