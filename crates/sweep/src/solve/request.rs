//! The one question that the solver answers: the best plan at a level, perhaps under a cap.
//!
//! A cell of a grid, a point of a front and a carbon policy are all asked in this form, and
//! [`Instance::solve`](super::Instance::solve) answers them all in the same way.

use std::borrow::Borrow;

use freight_core::{Level, Plan, Weights};

use super::tolerances::{AIM, ROUNDING};

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Request {
    pub level: Level,
    /// The objective, which is minimised.
    pub weights: Weights,
    pub cap: Option<Cap>,
    /// The relative gap that is good enough.
    pub gap: f64,
    /// Whether an objective with a zero weight decides between plans that are equally good. That
    /// takes a second solve, and makes sure that the plan is not dominated.
    pub breaks_ties: bool,
    /// Whether to round the LP even if a plan is already within the gap. The plan then lies where
    /// the weights point, and not just anywhere that is good enough.
    pub always_dives: bool,
}

/// A limit on a second objective.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Cap {
    pub weights: Weights,
    pub most: f64,
}

impl Request {
    /// A cell of a grid: no cap, and ties broken.
    pub fn new(level: Level, weights: Weights, gap: f64) -> Self {
        Self {
            level,
            weights,
            cap: None,
            gap,
            breaks_ties: true,
            always_dives: false,
        }
    }

    /// With a cap on another objective, unless `most` is infinite.
    pub fn capping(self, weights: Weights, most: f64) -> Self {
        Self {
            cap: most.is_finite().then_some(Cap { weights, most }),
            ..self
        }
    }

    /// For a caller to which any of several equally good plans will do.
    pub fn leaving_ties(self) -> Self {
        Self {
            breaks_ties: false,
            ..self
        }
    }

    /// For a caller that maps a front with a gap, and so needs plans from all along it.
    pub fn diving(self) -> Self {
        Self {
            always_dives: true,
            ..self
        }
    }

    /// Whether its gap is so wide that any plan will do.
    pub fn is_rough(&self) -> bool {
        self.gap > 1.0
    }

    /// The objective that breaks ties, if there is one.
    pub fn tie_breaker(&self) -> Option<Weights> {
        match (self.weights.cost(), self.weights.emission()) {
            _ if !self.breaks_ties => None,
            (0.0, _) => Some(Weights::COST),
            (_, 0.0) => Some(Weights::EMISSION),
            _ => None,
        }
    }

    /// The objective, and the secondary one that is capped or breaks ties. With neither, the first
    /// stands twice, so that one route dominates another by that alone.
    pub fn objectives(&self) -> [Weights; 2] {
        let secondary = self.cap.map(|cap| cap.weights).or(self.tie_breaker());
        [self.weights, secondary.unwrap_or(self.weights)]
    }

    /// The cap; infinite if there is none.
    pub fn most(&self) -> f64 {
        self.cap.map_or(f64::INFINITY, |cap| cap.most)
    }

    /// Whether a plan meets the cap.
    pub fn allows(&self, plan: &Plan) -> bool {
        plan.objective(self.objectives()[1]) <= self.most() * (1.0 + ROUNDING)
    }

    /// Whether a bound that other solves have given proves a plan with this objective to be within the
    /// gap. With a zero weight it cannot, since a bound does not show that ties are broken.
    pub fn is_settled_by(&self, objective: f64, bound: f64) -> bool {
        let is_near = objective - bound <= AIM * self.gap * bound;
        self.gap > 0.0 && self.tie_breaker().is_none() && is_near
    }

    /// The best of some plans that meets the cap.
    pub fn best_of<'a, P: Borrow<Plan>>(
        &self,
        plans: impl IntoIterator<Item = &'a P>,
    ) -> Option<&'a P> {
        let allowed = plans.into_iter().filter(|&plan| self.allows(plan.borrow()));
        let objective = |plan: &P| plan.borrow().objective(self.weights);
        allowed.min_by(|a, b| objective(a).total_cmp(&objective(b)))
    }

    /// Whether the two differ at most in how closely and in what manner they are solved.
    pub fn is_like(&self, other: &Self) -> bool {
        (self.level, self.weights, self.cap) == (other.level, other.weights, other.cap)
    }
}
