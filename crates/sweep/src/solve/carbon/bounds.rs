//! What the solves so far prove about the total of each policy.
//!
//! Let no plan have cost + μ · emission below b. Then none that keeps a quota Q costs less than
//! b − μQ, and at any price from μ up none has a total below that with offsets either. This is the
//! Lagrangian bound of the quota, with μ as its multiplier.

use freight_core::Weights;

use super::{Policy, allowed_by};
use crate::solve::tolerances::LEAST_GAP;
use crate::solve::{Answer, Request, Status};

/// A request that was settled and has not been enough is asked again with this share of its gap.
const NARROWING: f64 = 0.25;

/// One solve. Its weights are emission alone, or 1 for cost and a price for emission.
struct Solved {
    request: Request,
    /// No plan that the request allows has a lower objective. It is infinite if there is none.
    bound: f64,
    status: Status,
}

impl Solved {
    /// What its cap limits, if it has one.
    fn capped(&self) -> Option<Weights> {
        self.request.cap.map(|cap| cap.weights)
    }
}

#[derive(Default)]
pub(super) struct Bounds(Vec<Solved>);

impl Bounds {
    pub fn add(&mut self, request: Request, answer: &Answer) {
        let bound = match answer.status {
            Status::Infeasible => f64::INFINITY,
            _ => answer.bound.unwrap_or(0.0),
        };
        self.0.push(Solved {
            request,
            bound,
            status: answer.status,
        });
    }

    /// The narrowest gap to which a like request has been solved: infinite if none has, and 0 if
    /// asking again is of no use, because it was solved exactly or has met a limit.
    fn gap_reached(&self, request: &Request) -> f64 {
        let alike = self
            .0
            .iter()
            .filter(|solved| solved.request.is_like(request));
        let gap = |solved: &Solved| match solved.status {
            Status::WithinGap => solved.request.gap,
            _ => 0.0,
        };
        alike.map(gap).fold(f64::INFINITY, f64::min)
    }

    pub fn has_tried(&self, request: &Request) -> bool {
        self.gap_reached(request) <= request.gap
    }

    /// The request, with a narrower gap if it has been tried; `None` if no gap would add anything.
    pub fn untried(&self, request: Request) -> Option<Request> {
        let gap = match self.gap_reached(&request) {
            0.0 => return None,
            reached if reached > request.gap => request.gap,
            reached if reached > LEAST_GAP => NARROWING * reached,
            _ => 0.0,
        };
        Some(Request { gap, ..request })
    }

    /// No plan emits less.
    pub fn on_emission(&self) -> f64 {
        let bound = |solved: &Solved| match solved.capped() {
            None if solved.request.weights == Weights::EMISSION => solved.bound,
            Some(Weights::EMISSION) if solved.bound.is_infinite() => solved.request.most(),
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
        for solved in &self.0 {
            let (bound, most) = (solved.bound, solved.request.most());
            let multiplier = solved.request.weights.ratio();
            if multiplier > policy.price().unwrap_or(f64::MAX) {
                continue;
            }
            best = best.max(match (policy, solved.capped()) {
                (Policy::Tax { price }, None) => bound + (price - multiplier) * least_emission,
                (Policy::Cap { quota } | Policy::Offset { quota, .. }, None) => {
                    bound - multiplier * allowed_by(quota)
                }
                (Policy::Cap { quota }, Some(Weights::EMISSION)) if allowed_by(quota) <= most => {
                    bound
                }
                // A plan over a cap on cost has a total over it too.
                (Policy::Offset { quota, .. }, Some(Weights::COST)) => {
                    most.min(bound - multiplier * allowed_by(quota))
                }
                _ => 0.0,
            });
        }
        best
    }
}
