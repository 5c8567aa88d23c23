//! Solving a changed case from the baseline's plan, and holding the answer against the baseline's.

use std::collections::HashMap;

use freight_core::{Plan, RunId};

use super::baseline::{self, Baseline};
use crate::run::{PreparedCase, Session};
use crate::solve::milp::Budget;
use crate::solve::routes::Network;
use crate::solve::tolerances::{AIM, CHECK, is_at_most};
use crate::solve::{Answer, Claim, Request, Status, repair};

pub struct Comparison<'a> {
    pub session: &'a Session<'a>,
    study: &'static str,
    pub cell: Request,
    /// The answer for the unchanged case.
    pub baseline: Answer,
}

impl<'a> Comparison<'a> {
    pub fn new(session: &'a Session<'a>, study: &'static str, baseline: &Baseline) -> Self {
        Self {
            session,
            study,
            cell: baseline::cell(session.inputs),
            baseline: baseline.answer(session),
        }
    }

    /// The best plan of a changed case. If the change `only_restricts`, the baseline's bound holds
    /// there too, and a repaired plan that comes near enough to it needs no search.
    pub fn solve(&self, prepared: &PreparedCase, only_restricts: bool) -> Answer {
        let (case, cell) = (prepared.case(), self.cell);
        let known_bound = self.baseline.bound.filter(|_| only_restricts);
        self.session
            .ask(self.study, prepared, cell, |budget: &Budget, saved| {
                let (network, earlier) = (Network::new(case, cell.level), self.routes_in(prepared));
                let repaired = (self.baseline.plan.as_ref()).and_then(|_| {
                    repair::completed(&network, cell.weights, &earlier, budget.deadline)
                });
                let start = cell.best_of(saved.into_iter().chain(&repaired));
                let mut claim = match start
                    .zip(known_bound)
                    .and_then(|(plan, bound)| self.within_gap(plan, bound))
                {
                    Some(claim) => claim,
                    None => prepared.instance.solve(cell, start, budget).claim(),
                };
                if let Ok(Some(plan)) = claim.plan(case, cell.level) {
                    claim.routes = Some(repair::with_ties_undone(&network, &plan, &earlier));
                }
                claim.bound = claim.bound.map(|own| own.max(known_bound.unwrap_or(own)));
                (claim.checked(case, cell), None)
            })
    }

    /// The claim that a plan is good enough, if this bound shows it. Where a second objective breaks
    /// ties, a bound on the first does not.
    pub fn within_gap(&self, plan: &Plan, bound: f64) -> Option<Claim> {
        let objective = plan.objective(self.cell.weights);
        let is_near = is_at_most(objective, bound * (1.0 + AIM * self.cell.gap));
        (is_near && self.cell.tie_breaker().is_none()).then(|| Claim {
            status: Status::proven(is_at_most(objective, bound)),
            routes: Some(plan.routes()),
            bound: Some(bound),
            failure: None,
        })
    }

    pub fn objective(&self, answer: &Answer) -> Option<f64> {
        Some(answer.plan.as_ref()?.objective(self.cell.weights))
    }

    /// By how much the best objective is proven to differ from the baseline's. Each lies between its
    /// bound and its plan's, so this is the distance between those two ranges.
    pub fn proven_change(&self, answer: &Answer) -> Option<f64> {
        let (own, before) = (self.objective(answer)?, self.objective(&self.baseline)?);
        let rise = answer.bound.unwrap_or(0.0) - before;
        let fall = self.baseline.bound.unwrap_or(0.0) - own;
        Some(match CHECK * before {
            noise if rise > noise => rise,
            noise if fall > noise => -fall,
            _ => 0.0,
        })
    }

    /// How many of the baseline's orders take other runs in a plan of a changed case.
    pub fn rerouted(&self, prepared: &PreparedCase, plan: &Plan) -> Option<usize> {
        self.baseline.plan.as_ref()?;
        let orders = self
            .orders_in(prepared)
            .into_iter()
            .zip(self.routes_in(prepared));
        let moved = orders
            .zip(plan.routes())
            .filter(|((order, earlier), now)| order.is_some() && earlier.as_ref() != Some(now));
        Some(moved.count())
    }

    /// For each order of a changed case, the baseline's order of the same name.
    fn orders_in(&self, prepared: &PreparedCase) -> Vec<Option<usize>> {
        let own = self.session.base.network().orders.iter();
        let positions: HashMap<_, _> = own.map(|row| &row.order_id).zip(0..).collect();
        let orders = prepared.network().orders.iter();
        orders
            .map(|row| positions.get(&row.order_id).copied())
            .collect()
    }

    /// The baseline's routes for the orders of a changed case, by the names of services and the
    /// numbers of their runs.
    fn routes_in(&self, prepared: &PreparedCase) -> Vec<Option<Vec<RunId>>> {
        let base = &self.session.base;
        let services = prepared.network().services.iter();
        let services: HashMap<_, _> = services.map(|row| &row.service_id).zip(0..).collect();
        let same_run = |&run: &RunId| {
            let run = &base.case().runs()[run as usize];
            let service = services.get(&base.network().services[run.service].service_id)?;
            prepared.case().run_numbered(*service, run.number)
        };
        let routes = self
            .baseline
            .plan
            .as_ref()
            .map(|plan| plan.routes())
            .unwrap_or_default();
        let orders = self.orders_in(prepared).into_iter();
        orders
            .map(|order| routes.get(order?)?.iter().map(same_run).collect())
            .collect()
    }
}
