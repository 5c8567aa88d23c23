//! What the solves so far prove about the total of each policy.
//!
//! Let no plan have cost + μ · emission below b. Then none that keeps a quota Q costs less than
//! b − μQ, and at any price from μ up none has a total below that with offsets either. This is the
//! Lagrangian bound of the quota, with μ as its multiplier.

use freight_core::Weights;

use super::{Policy, allowed_by};
use crate::solve::{Answer, Cap, Goal, Status};

/// The plans that a solve looks among.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Restriction {
    None,
    /// Those with at most this emission.
    Emission(f64),
    /// Those that cost at most `most`. Any other counts as costing `next` or more.
    Cost {
        most: f64,
        next: f64,
    },
}

/// One solve. Its weights are emission alone, or 1 for cost and a price for emission.
#[derive(Clone, Copy)]
pub(super) struct Query {
    pub weights: Weights,
    pub restriction: Restriction,
    pub gap: f64,
}

impl Query {
    pub fn goal(self) -> Goal {
        let cap = match self.restriction {
            Restriction::None => None,
            Restriction::Emission(most) => Some((Weights::EMISSION, most)),
            Restriction::Cost { most, .. } => Some((Weights::COST, most)),
        };
        Goal {
            weights: self.weights,
            cap: cap.map(|(weights, most)| Cap { weights, most }),
            gap: self.gap,
            always_dives: self.gap > 0.0,
        }
    }

    /// Whether the two differ at most in their gaps.
    pub fn is_like(self, other: Self) -> bool {
        self.weights == other.weights && self.restriction == other.restriction
    }
}

struct Solved {
    query: Query,
    /// No plan that the query allows has a lower objective. It is infinite if there is none.
    bound: f64,
    is_settled: bool,
}

#[derive(Default)]
pub(super) struct Bounds(Vec<Solved>);

impl Bounds {
    pub fn add(&mut self, query: Query, answer: &Answer) {
        let bound = match answer.status {
            Status::Infeasible => f64::INFINITY,
            _ => answer.bound.unwrap_or(0.0),
        };
        self.0.push(Solved {
            query,
            bound,
            is_settled: answer.status.is_settled(),
        });
    }

    /// Whether this solve would add nothing: it has been made as closely, or has met a limit.
    pub fn has_tried(&self, query: Query) -> bool {
        let mut alike = self.0.iter().filter(|solved| solved.query.is_like(query));
        alike.any(|solved| solved.query.gap <= query.gap || !solved.is_settled)
    }

    /// No plan emits less.
    pub fn on_emission(&self) -> f64 {
        let bound = |solved: &Solved| match solved.query.restriction {
            Restriction::None if solved.query.weights == Weights::EMISSION => solved.bound,
            Restriction::Emission(most) if solved.bound.is_infinite() => most,
            _ => 0.0,
        };
        self.0.iter().map(bound).fold(0.0, f64::max)
    }

    /// No plan has a lower total. It is infinite if the policy allows no plan.
    pub fn on_total(&self, policy: Policy) -> f64 {
        let least_emission = self.on_emission();
        let mut best = match policy {
            Policy::Cap { quota } if least_emission > allowed_by(quota) => return f64::INFINITY,
            Policy::Trade { price, quota } => {
                return self.on_total(Policy::Tax { price }) - price * quota;
            }
            _ => 0.0_f64,
        };
        for Solved { query, bound, .. } in &self.0 {
            let multiplier = query.weights.ratio();
            if multiplier > policy.price().unwrap_or(f64::MAX) {
                continue;
            }
            best = best.max(match (policy, query.restriction) {
                (Policy::Tax { price }, Restriction::None) => {
                    bound + (price - multiplier) * least_emission
                }
                (Policy::Cap { quota } | Policy::Offset { quota, .. }, Restriction::None) => {
                    bound - multiplier * allowed_by(quota)
                }
                (Policy::Cap { quota }, Restriction::Emission(most))
                    if allowed_by(quota) <= most =>
                {
                    *bound
                }
                (Policy::Offset { quota, .. }, Restriction::Cost { next, .. }) => {
                    next.min(bound - multiplier * allowed_by(quota))
                }
                _ => 0.0,
            });
        }
        best
    }
}
