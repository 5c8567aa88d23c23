//! The best plan under a carbon policy: a tax, a cap, cap-and-trade or offsets (Benjaafar, Li and
//! Daskin 2013).
//!
//! Each policy's total rises with cost and with emission, so its best plan is a Pareto plan, and a
//! whole front answers every price and quota at once. Where the front is too large for that,
//! [`direct`] solves for the policies themselves.

mod bounds;
pub mod direct;

use std::sync::Arc;

use freight_core::Plan;

use super::Answer;
use super::tolerances::{SAME_TOTAL, is_at_most};

/// Prices are for a kg, and quotas in kg.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Policy {
    /// Every kg is paid for.
    Tax { price: f64 },
    /// Emission must keep within the quota.
    Cap { quota: f64 },
    /// Each kg above the quota is bought, and each kg below it is sold.
    Trade { price: f64, quota: f64 },
    /// Each kg above the quota is bought, and none is sold.
    Offset { price: f64, quota: f64 },
}

/// The cap that stands for a quota. A plan that meets the quota on paper may exceed it by rounding.
fn allowed_by(quota: f64) -> f64 {
    quota * (1.0 + SAME_TOTAL)
}

impl Policy {
    fn price(self) -> Option<f64> {
        match self {
            Self::Tax { price } | Self::Trade { price, .. } | Self::Offset { price, .. } => {
                Some(price)
            }
            Self::Cap { .. } => None,
        }
    }

    fn quota(self) -> Option<f64> {
        match self {
            Self::Cap { quota } | Self::Trade { quota, .. } | Self::Offset { quota, .. } => {
                Some(quota)
            }
            Self::Tax { .. } => None,
        }
    }

    /// What a plan pays for its emission; infinite if the policy forbids it.
    pub fn carbon_cost(self, plan: &Plan) -> f64 {
        let emission = plan.emission_kg;
        match self {
            Self::Tax { price } => price * emission,
            Self::Trade { price, quota } => price * (emission - quota) + 0.0,
            // A solve widens its cap a little, and whatever it returns must count as within it.
            Self::Cap { quota } | Self::Offset { quota, .. }
                if is_at_most(emission, allowed_by(quota)) =>
            {
                0.0
            }
            Self::Cap { .. } => f64::INFINITY,
            Self::Offset { price, quota } => price * (emission - quota),
        }
    }

    pub fn total(self, plan: &Plan) -> f64 {
        plan.cost() + self.carbon_cost(plan)
    }

    /// The best of these plans that the policy allows; the cheaper of two that are as good.
    fn best_of(self, plans: &[Arc<Plan>]) -> Option<&Arc<Plan>> {
        let allowed = plans.iter().filter(|plan| self.total(plan).is_finite());
        allowed.min_by(|a, b| {
            let by_total = self.total(a).total_cmp(&self.total(b));
            by_total
                .then(a.cost().total_cmp(&b.cost()))
                .then(a.emission_kg.total_cmp(&b.emission_kg))
        })
    }
}

/// The policies at one level.
pub struct Comparison {
    /// One for each policy. Its bound is on the total.
    pub answers: Vec<Answer>,
    /// The best plan that is known with no policy.
    pub cheapest: Option<Arc<Plan>>,
    /// The least emission of a known plan, and a value that no plan is below.
    pub least_emission: Option<[f64; 2]>,
    /// The price above which a cleaner plan beats the cheapest, if that is proven. It is infinite if
    /// no plan is cleaner.
    pub break_even_price: Option<f64>,
}

impl Comparison {
    /// For a level with no plan, or none that was found.
    pub fn without_plan(policies: &[Policy], answer: &Answer) -> Self {
        let answer = Answer {
            bound: None,
            ..answer.clone()
        };
        Self {
            answers: vec![answer; policies.len()],
            cheapest: None,
            least_emission: None,
            break_even_price: None,
        }
    }

    /// From every Pareto plan, cheapest first.
    pub fn of_front(policies: &[Policy], front: &[Arc<Plan>]) -> Self {
        let (Some(cheapest), Some(cleanest)) = (front.first(), front.last()) else {
            return Self::without_plan(policies, &Answer::INFEASIBLE);
        };
        let answer = |policy: &Policy| match policy.best_of(front) {
            Some(plan) => Answer::optimal(plan.clone(), Some(policy.total(plan))),
            None => Answer::INFEASIBLE,
        };
        Self {
            answers: policies.iter().map(answer).collect(),
            cheapest: Some(cheapest.clone()),
            least_emission: Some([cleanest.emission_kg; 2]),
            break_even_price: Some(break_even_price(cheapest, front)),
        }
    }
}

/// The lowest price at which one of the plans is cleaner than the cheapest, and as good under a tax.
fn break_even_price(cheapest: &Plan, plans: &[Arc<Plan>]) -> f64 {
    let mut lowest = f64::INFINITY;
    for plan in plans {
        if !is_at_most(cheapest.emission_kg, plan.emission_kg) {
            let saved = cheapest.emission_kg - plan.emission_kg;
            lowest = lowest.min((plan.cost() - cheapest.cost()).max(0.0) / saved);
        }
    }
    lowest
}
