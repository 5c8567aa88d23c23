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

use freight_core::{Level, Plan, Weights};
use rayon::prelude::*;

use super::bounds::Bounds;
use super::{Comparison, Policy, allowed_by, break_even_price};
use crate::solve::answer::drop_dominated;
use crate::solve::tolerances::{AIM, CAP_STEP, SAME_POINT, SAME_TOTAL};
use crate::solve::{Answer, Request, Solve, Status};

/// A gap that is worked out from one plan is narrowed by this factor, to do for the next plan too.
const MARGIN: f64 = 0.9;
/// The cheapest plan is first looked for within this gap. So is the cleanest unless the gap is 0, which
/// does for most quotas.
const ROUGH_GAP: f64 = 0.01;

/// The plans and bounds that the solves at one level have given.
struct Known<'a> {
    solve: Solve<'a>,
    level: Level,
    gap: f64,
    /// Those that no other dominates, cheapest first.
    plans: Vec<Arc<Plan>>,
    bounds: Bounds,
    failure: Option<String>,
}

/// `gap` is a share of a policy's total, or under trade of the plan's cost if that is larger. The
/// `earlier` requests, of an attempt that ran out of time, are asked again so that nothing it found is lost.
pub fn compare(
    level: Level,
    policies: &[Policy],
    gap: f64,
    mut earlier: Vec<Request>,
    solve: Solve,
) -> Comparison {
    let mut known = Known {
        solve,
        level,
        gap,
        plans: Vec::new(),
        bounds: Bounds::default(),
        failure: None,
    };
    // A rough plan is enough to begin with. The cheapest is proven beside the first policies, so that a
    // hard proof does not keep them waiting.
    let cheapest = known.request(Weights::COST);
    let first = known.ask(vec![Request {
        gap: gap.max(ROUGH_GAP),
        breaks_ties: false,
        ..cheapest
    }]);
    if known.plans.is_empty() {
        return Comparison::without_plan(policies, &first[0]);
    }
    earlier.retain(|request| !known.bounds.has_tried(request));
    known.ask(earlier);
    let mut requests = known.next_requests(policies);
    requests.retain(|request| !request.is_like(&cheapest));
    let is_needed = cheapest.breaks_ties || !known.bounds.has_tried(&cheapest);
    requests.extend(is_needed.then_some(cheapest));
    let answers = known.ask(requests);
    let is_proven = is_needed
        && answers
            .last()
            .is_some_and(|answer| answer.status.is_settled());
    while !known.ask(known.next_requests(policies)).is_empty() {}

    let has_prices = policies.iter().any(|policy| policy.price().is_some());
    let can_prove = gap == 0.0 && is_proven;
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
    /// Of the plans that are exactly cheapest it asks for the cleanest, so that none dominates it.
    fn request(&self, weights: Weights) -> Request {
        Request {
            breaks_ties: weights == Weights::COST && self.gap == 0.0,
            always_dives: self.gap > 0.0,
            ..Request::new(self.level, weights, self.gap)
        }
    }

    fn cheapest(&self) -> &Arc<Plan> {
        self.plans.first().expect("the first solve gave a plan")
    }

    /// Makes the solves at once, and takes in their plans and bounds.
    fn ask(&mut self, requests: Vec<Request>) -> Vec<Answer> {
        let solve = |&request: &Request| {
            (self.solve)(request, request.best_of(&self.plans).map(Arc::as_ref))
        };
        let answers: Vec<Answer> = requests.par_iter().with_max_len(1).map(solve).collect();
        for (request, answer) in requests.into_iter().zip(&answers) {
            self.bounds.add(request, answer);
            self.plans.extend(answer.plan.clone());
            self.failure = self.failure.take().or(answer.failure.clone());
        }
        drop_dominated(&mut self.plans);
        answers
    }

    /// What the open policies need next. Those that need the same solve share it, at the narrowest of
    /// their gaps.
    fn next_requests(&self, policies: &[Policy]) -> Vec<Request> {
        let mut policies = policies.to_vec();
        let price = |policy: &Policy| policy.price().unwrap_or(0.0);
        policies.sort_by(|a, b| price(a).total_cmp(&price(b)));
        let (mut requests, mut quotas): (Vec<Request>, Vec<f64>) = (Vec::new(), Vec::new());
        for policy in policies {
            let Some(request) = self.request_for(policy) else {
                continue;
            };
            // An offset's own solve often settles the higher prices of its quota too, so they wait.
            let caps_cost = request.cap.is_some_and(|cap| cap.weights == Weights::COST);
            if let Some(quota) = policy.quota().filter(|_| caps_cost) {
                if quotas.contains(&quota) {
                    continue;
                }
                quotas.push(quota);
            }
            match requests.iter_mut().find(|other| other.is_like(&request)) {
                Some(other) => other.gap = other.gap.min(request.gap),
                None => requests.push(request),
            }
        }
        requests
    }

    /// `None` if the policy is settled, or if no solve can do more for it.
    fn request_for(&self, policy: Policy) -> Option<Request> {
        if self.answer(policy).status.is_settled() {
            return None;
        }
        let request = match policy {
            Policy::Tax { price } => self.request(at_price(price)),
            Policy::Trade { price, .. } => self.request_under_tax(policy, price)?,
            Policy::Cap { quota } => self.request_under_cap(quota),
            Policy::Offset { price, quota } => self.request_for_offset(price, quota)?,
        };
        self.bounds.untried(request)
    }

    /// The tax's objective is larger than the policy's total, so its gap must be narrower.
    fn request_under_tax(&self, policy: Policy, price: f64) -> Option<Request> {
        let (plan, mut request) = (policy.best_of(&self.plans)?, self.request(at_price(price)));
        let share = scale(policy, plan) / plan.objective(request.weights);
        request.gap *= MARGIN * share.min(1.0);
        Some(request)
    }

    /// While no known plan meets the quota, the cleanest is looked for. It is a start, or shows that
    /// there is none.
    fn request_under_cap(&self, quota: f64) -> Request {
        let cleanest = self.request(Weights::EMISSION);
        let has_start = Policy::Cap { quota }.best_of(&self.plans).is_some();
        let roughly = Request {
            gap: ROUGH_GAP.max(cleanest.gap),
            ..cleanest
        };
        let first = if self.gap == 0.0 { cleanest } else { roughly };
        let untried = [first, cleanest]
            .into_iter()
            .find(|request| !self.bounds.has_tried(request));
        if let Some(request) = untried.filter(|_| !has_start) {
            return request;
        }
        (self.request(Weights::COST)).capping(Weights::EMISSION, allowed_by(quota))
    }

    /// The solve under the tax, then the one under the cap, and last the offset's own.
    fn request_for_offset(&self, price: f64, quota: f64) -> Option<Request> {
        let offset = Policy::Offset { price, quota };
        let under_tax = self.request_under_tax(offset, price)?;
        let buys = Policy::Tax { price }.best_of(&self.plans)?.emission_kg >= quota;
        if buys || !self.bounds.has_tried(&self.request(under_tax.weights)) {
            return Some(under_tax);
        }
        if !self.answer(Policy::Cap { quota }).status.is_settled() {
            return Some(self.request_under_cap(quota));
        }
        let best = offset.best_of(&self.plans)?;
        let total = offset.total(best);
        // A plan that saves less than this would not change the verdict.
        let saving = (AIM * self.gap * total).max(self.precision(offset, best) / 2.0);
        Some(under_tax.capping(Weights::COST, (total - saving).max(0.0)))
    }

    /// How far above its bound a total may be and still be optimal. A solve's own resolution does
    /// not come into it, since an optimal solve gives its objective as its bound.
    fn precision(&self, policy: Policy, plan: &Plan) -> f64 {
        let sums =
            plan.objective(at_price(policy.price().unwrap_or(0.0))) + policy.total(plan).abs();
        let under_a_cap = match policy {
            Policy::Offset { .. } => CAP_STEP * (policy.total(plan) - self.cheapest().cost()),
            _ => 0.0,
        };
        2.0 * (SAME_TOTAL * sums + under_a_cap)
    }

    /// What the plans and bounds so far say of one policy.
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
                if total - bound <= self.precision(policy, plan) {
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
            if proven_up_to.is_some_and(|proven| price >= proven * (1.0 - SAME_POINT)) {
                return Some(price);
            }
            let weights = Weights::new(1.0, price).unwrap_or(Weights::EMISSION);
            if !self.ask(vec![self.request(weights)])[0].status.is_settled() {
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
