//! Carbon policies by solves of their own, for a case whose front is too large to list.
//!
//! A tax is a weighted sum, and trade has the same best plan at every quota, since the quota only
//! takes a constant off the total. A cap is one ε-constraint.
//!
//! No weights need reach an offset's best plan. If it keeps within the quota, it is the best under
//! the cap. Any better plan is cheaper than that one, so it exceeds the quota, and its total is that
//! under trade. One more solve therefore finds it: the best under the tax, among the cheaper plans.
//!
//! Every solve adds a plan and a [bound](super::bounds) to what is known. Each policy takes the best
//! of both from there, and a solve is made only for a policy that they leave open.

use std::sync::Arc;

use freight_core::{Plan, Weights};
use rayon::prelude::*;

use super::bounds::{Bounds, Query, Restriction};
use super::{Comparison, Policy, allowed_by, break_even_price};
use crate::solve::{Answer, Solve, Status};

/// Solves aim just inside the gap, so that rounding cannot leave it.
const AIM: f64 = 0.999;
/// A gap that is worked out from one plan is narrowed by this factor, to do for the next plan too.
const MARGIN: f64 = 0.9;
/// With a gap, the cleanest plan is first looked for within this one, which does for most quotas.
const ROUGH_GAP: f64 = 0.01;
/// A total is optimal if its bound is within this share of the sums that make it up.
const EXACT: f64 = 1e-9;
/// A plan counts as cheaper than another if it saves this share of what the other has above the
/// cheapest. CBC holds no finer cap.
const CHEAPER: f64 = 1e-7;
/// The share by which a plan may be dearer than another and still tie with it.
const TIE: f64 = 1e-13;

struct Known<'a> {
    solve: Solve<'a>,
    gap: f64,
    plans: Vec<Arc<Plan>>,
    bounds: Bounds,
    failure: Option<String>,
}

/// `gap` is a share of a policy's total, or under trade of the plan's cost if that is larger.
pub fn compare(policies: &[Policy], gap: f64, solve: Solve) -> Comparison {
    let mut known = Known {
        solve,
        gap,
        plans: Vec::new(),
        bounds: Bounds::default(),
        failure: None,
    };
    let first = known.ask(vec![known.query(Weights::COST)]);
    if known.plans.is_empty() {
        return Comparison::without_plan(policies, &first[0]);
    }
    while !known.ask(known.next_queries(policies)).is_empty() {}

    let has_prices = policies.iter().any(|policy| policy.price().is_some());
    let can_prove = gap == 0.0 && first[0].status.is_settled();
    let break_even_price = (has_prices && can_prove).then(|| known.break_even_price());
    let emissions = known.plans.iter().map(|plan| plan.emission_kg);
    let least_emission = emissions.fold(f64::INFINITY, f64::min);
    Comparison {
        answers: policies.iter().map(|&one| known.answer(one)).collect(),
        cheapest: Some(known.cheapest().clone()),
        least_emission: Some([least_emission, known.bounds.on_emission()]),
        break_even_price: break_even_price.flatten(),
    }
}

fn at_price(price: f64) -> Weights {
    Weights::new(1.0, price).expect("a price is finite and not negative")
}

impl Known<'_> {
    fn query(&self, weights: Weights) -> Query {
        Query {
            weights,
            restriction: Restriction::None,
            gap: AIM * self.gap,
        }
    }

    fn cheapest(&self) -> &Arc<Plan> {
        let cheapest = Policy::Tax { price: 0.0 }.best_of(&self.plans);
        cheapest.expect("the first solve gave a plan")
    }

    /// Makes the solves at once, and takes in their plans and bounds.
    fn ask(&mut self, queries: Vec<Query>) -> Vec<Answer> {
        let solve = |&query: &Query| self.solve_with_ties_broken(query);
        let answers: Vec<Answer> = queries.par_iter().with_max_len(1).map(solve).collect();
        for (query, answer) in queries.into_iter().zip(&answers) {
            self.bounds.add(query, answer);
            self.plans.extend(answer.plan.clone());
            self.failure = self.failure.take().or(answer.failure.clone());
        }
        answers
    }

    /// Of the plans that are exactly cheapest it gives the cleanest, so that the plan is not dominated.
    fn solve_with_ties_broken(&self, query: Query) -> Answer {
        let (goal, weights) = (query.goal(), query.weights);
        let allowed = self.plans.iter().filter(|plan| goal.allows(plan));
        let start = allowed.min_by(|a, b| a.objective(weights).total_cmp(&b.objective(weights)));
        let answer = (self.solve)(goal, start.map(Arc::as_ref));
        let may_tie = weights == Weights::COST && self.gap == 0.0 && answer.status.is_settled();
        let Some(plan) = answer.plan.as_ref().filter(|_| may_tie) else {
            return answer;
        };
        let most = plan.cost() * (1.0 + TIE);
        let as_cheap = Query {
            restriction: Restriction::Cost { most, next: most },
            ..self.query(Weights::EMISSION)
        };
        let cleanest = (self.solve)(as_cheap.goal(), Some(plan)).plan;
        Answer {
            plan: cleanest.or(answer.plan.clone()),
            ..answer
        }
    }

    /// What the open policies need next. Those that need the same solve share it, at the narrowest of
    /// their gaps.
    fn next_queries(&self, policies: &[Policy]) -> Vec<Query> {
        let mut policies = policies.to_vec();
        let price = |policy: &Policy| policy.price().unwrap_or(0.0);
        policies.sort_by(|a, b| price(a).total_cmp(&price(b)));
        let (mut queries, mut quotas): (Vec<Query>, Vec<f64>) = (Vec::new(), Vec::new());
        for policy in policies {
            let Some(query) = self.query_for(policy) else {
                continue;
            };
            // An offset's own solve often settles the higher prices of its quota too, so they wait.
            if let (Restriction::Cost { .. }, Some(quota)) = (query.restriction, policy.quota()) {
                if quotas.contains(&quota) {
                    continue;
                }
                quotas.push(quota);
            }
            match queries.iter_mut().find(|other| other.is_like(query)) {
                Some(other) => other.gap = other.gap.min(query.gap),
                None => queries.push(query),
            }
        }
        queries
    }

    /// `None` if the policy is settled, or the solve that it needs has been tried.
    fn query_for(&self, policy: Policy) -> Option<Query> {
        if self.answer(policy).status.is_settled() {
            return None;
        }
        let query = match policy {
            Policy::Tax { price } => self.query(at_price(price)),
            Policy::Trade { price, .. } => self.query_under_tax(policy, price)?,
            Policy::Cap { quota } => self.query_under_cap(quota),
            Policy::Offset { price, quota } => self.query_for_offset(price, quota)?,
        };
        (!self.bounds.has_tried(query)).then_some(query)
    }

    /// The tax's objective is larger than the policy's total, so its gap must be narrower.
    fn query_under_tax(&self, policy: Policy, price: f64) -> Option<Query> {
        let (plan, mut query) = (policy.best_of(&self.plans)?, self.query(at_price(price)));
        let share = scale(policy, plan) / plan.objective(query.weights);
        query.gap *= MARGIN * share.min(1.0);
        Some(query)
    }

    /// While no known plan meets the quota, the cleanest is looked for. It is a start, or shows that
    /// there is none.
    fn query_under_cap(&self, quota: f64) -> Query {
        let cleanest = self.query(Weights::EMISSION);
        let has_start = Policy::Cap { quota }.best_of(&self.plans).is_some();
        let roughly = Query {
            gap: ROUGH_GAP.max(cleanest.gap),
            ..cleanest
        };
        let first = if self.gap == 0.0 { cleanest } else { roughly };
        let untried = [first, cleanest]
            .into_iter()
            .find(|&query| !self.bounds.has_tried(query));
        if let Some(query) = untried.filter(|_| !has_start) {
            return query;
        }
        Query {
            restriction: Restriction::Emission(allowed_by(quota)),
            ..self.query(Weights::COST)
        }
    }

    fn query_for_offset(&self, price: f64, quota: f64) -> Option<Query> {
        let offset = Policy::Offset { price, quota };
        let under_tax = self.query_under_tax(offset, price)?;
        let buys = Policy::Tax { price }.best_of(&self.plans)?.emission_kg >= quota;
        if buys || !self.bounds.has_tried(self.query(under_tax.weights)) {
            return Some(under_tax);
        }
        if !self.answer(Policy::Cap { quota }).status.is_settled() {
            return Some(self.query_under_cap(quota));
        }
        let total = offset.total(offset.best_of(&self.plans)?);
        let step = CHEAPER * (total - self.cheapest().cost()).max(0.0) + TIE * total;
        let within_gap = total / (1.0 + AIM * self.gap);
        let restriction = Restriction::Cost {
            most: within_gap.min(total - step),
            next: within_gap,
        };
        Some(Query {
            restriction,
            ..under_tax
        })
    }

    fn answer(&self, policy: Policy) -> Answer {
        let bound = self.bounds.on_total(policy);
        let unsettled = |status| match self.failure {
            Some(_) => Status::Failed,
            None => status,
        };
        let plan = policy.best_of(&self.plans);
        let (status, bound) = match plan {
            None if bound.is_infinite() => return Answer::INFEASIBLE,
            None => (unsettled(Status::NoPlan), bound),
            Some(plan) => {
                let total = policy.total(plan);
                let sums = plan.objective(at_price(policy.price().unwrap_or(0.0)));
                if total - bound <= EXACT * sums {
                    (Status::Optimal, total)
                } else if total - bound <= self.gap * scale(policy, plan) {
                    (Status::WithinGap, bound)
                } else {
                    (unsettled(Status::Limit), bound)
                }
            }
        };
        Answer {
            status,
            plan: plan.cloned(),
            bound: Some(bound),
            failure: self.failure.clone().filter(|_| status == Status::Failed),
        }
    }

    /// By Dinkelbach's method (1967): solve at the lowest price that the known plans give, until that
    /// finds no plan with a lower one.
    fn break_even_price(&mut self) -> Option<f64> {
        let (cheapest, mut proven_up_to) = (self.cheapest().clone(), None);
        loop {
            let price = break_even_price(&cheapest, &self.plans);
            if proven_up_to.is_some_and(|proven| price >= proven * (1.0 - EXACT)) {
                return Some(price);
            }
            let weights = Weights::new(1.0, price).unwrap_or(Weights::EMISSION);
            if !self.ask(vec![self.query(weights)])[0].status.is_settled() {
                return None;
            }
            proven_up_to = Some(price);
        }
    }
}

/// What the gap is a share of. A total under trade may be near 0, or negative.
fn scale(policy: Policy, plan: &Plan) -> f64 {
    policy.total(plan).abs().max(plan.cost())
}
