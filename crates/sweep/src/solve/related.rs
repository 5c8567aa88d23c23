//! What the answers to other requests say about one that is not settled.
//!
//! Any plan that holds at its level and meets its cap will do for it. A bound from a lower or equal level
//! with no cap holds too, and bounds at two ratios of the weights give one between them. When time is
//! short, a few solves thus give every cell of a grid a plan and a bound.

use std::sync::Arc;

use freight_core::{Case, Plan, Weights};

use super::block::mixed_bound;
use super::{Answer, Request, Status};

/// The plans and bounds that are known of one case.
#[derive(Default)]
pub struct Related {
    plans: Vec<Arc<Plan>>,
    /// The best for each level, weights and cap.
    bounds: Vec<(Request, f64)>,
}

impl Related {
    pub fn add(&mut self, request: Request, answer: &Answer) {
        let same = |a: &Plan, b: &Plan| {
            (a.cost(), a.emission_kg, a.credibility) == (b.cost(), b.emission_kg, b.credibility)
        };
        if let Some(plan) = &answer.plan
            && !self.plans.iter().any(|known| same(known, plan))
        {
            self.plans.push(plan.clone());
        }
        let bound = answer.bound.unwrap_or(0.0);
        match self
            .bounds
            .iter_mut()
            .find(|(other, _)| other.is_like(&request))
        {
            Some((_, known)) => *known = known.max(bound),
            None => self.bounds.push((request, bound)),
        }
    }

    pub fn best_plan(&self, case: &Case, request: Request) -> Option<&Arc<Plan>> {
        request.best_of(
            self.plans
                .iter()
                .filter(|plan| plan.holds_at(case, request.level)),
        )
    }

    pub fn best_bound(&self, request: Request) -> f64 {
        // No objective is negative, which gives a bound on either side of any weights.
        let mut known = vec![(Weights::COST, 0.0), (Weights::EMISSION, 0.0)];
        let mut best = 0.0_f64;
        for &(other, bound) in &self.bounds {
            if other.is_like(&request) {
                best = bound;
            } else if other.cap.is_none() && other.level.get() <= request.level.get() {
                known.push((other.weights, bound));
            }
        }
        known.sort_by(|a, b| {
            a.0.ratio()
                .total_cmp(&b.0.ratio())
                .then(b.1.total_cmp(&a.1))
        });
        known.dedup_by_key(|(weights, _)| *weights);

        let ratio = request.weights.ratio();
        for &left in known.iter().filter(|(weights, _)| weights.ratio() <= ratio) {
            for &right in known.iter().filter(|(weights, _)| weights.ratio() >= ratio) {
                best = best.max(mixed_bound(request.weights, left, right).unwrap_or(0.0));
            }
        }
        best
    }

    /// The answer with the best plan and bound that are known, if a limit has left it open.
    pub fn improve(&self, case: &Case, request: Request, answer: Answer) -> Answer {
        if !answer.status.is_open() {
            return answer;
        }
        let bound = self.best_bound(request).max(answer.bound.unwrap_or(0.0));
        let plans = answer.plan.iter().chain(self.best_plan(case, request));
        let Some(plan) = request.best_of(plans) else {
            return Answer {
                bound: Some(bound),
                ..answer
            };
        };
        let objective = plan.objective(request.weights);
        Answer {
            status: if request.is_settled_by(objective, bound) {
                Status::WithinGap
            } else {
                Status::Limit
            },
            plan: Some(plan.clone()),
            bound: Some(bound.min(objective)),
            failure: None,
        }
    }
}
