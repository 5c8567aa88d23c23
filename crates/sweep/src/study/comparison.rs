//! Solving a changed case from the baseline's plan, and holding the answer against the baseline's.

use std::collections::{HashMap, HashSet};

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

    /// How many of the baseline's orders take other runs in a plan of a changed case. An order in lots
    /// does if its lots take other routes, or as many of them no longer take each.
    pub fn rerouted(&self, prepared: &PreparedCase, plan: &Plan) -> Option<usize> {
        let before = routes_by_order(&self.session.base, self.baseline.plan.as_ref()?);
        let is_moved = |(order, now): &(_, Vec<NamedRoute>)| {
            before
                .get(order)
                .is_some_and(|before| match before.len() == now.len() {
                    true => before != now,
                    // Its size has changed, so only the routes themselves can be compared.
                    false => HashSet::<_>::from_iter(before) != HashSet::from_iter(now),
                })
        };
        Some(
            routes_by_order(prepared, plan)
                .into_iter()
                .filter(is_moved)
                .count(),
        )
    }

    /// For each order or lot of a changed case, the baseline's of the same name.
    fn orders_in(&self, prepared: &PreparedCase) -> Vec<Option<usize>> {
        let positions: HashMap<_, _> = names_of_lots(&self.session.base).zip(0..).collect();
        names_of_lots(prepared)
            .map(|name| positions.get(&name).copied())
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

/// The name of each service taken, and the number of its run.
type NamedRoute<'a> = Vec<(&'a str, u32)>;

fn names_of_lots(prepared: &PreparedCase) -> impl Iterator<Item = (&str, u32)> {
    let lots = (0..prepared.case().orders().len()).map(|order| prepared.case().lot(order));
    lots.map(|lot| {
        (
            prepared.network().orders[lot.order].order_id.as_str(),
            lot.number,
        )
    })
}

/// The routes of each order's lots, sorted.
fn routes_by_order<'a>(
    prepared: &'a PreparedCase,
    plan: &Plan,
) -> HashMap<&'a str, Vec<NamedRoute<'a>>> {
    let name = |run: RunId| {
        let run = &prepared.case().runs()[run as usize];
        (
            prepared.network().services[run.service].service_id.as_str(),
            run.number,
        )
    };
    let mut orders: HashMap<_, Vec<NamedRoute>> = HashMap::new();
    for ((order, _), route) in names_of_lots(prepared).zip(plan.routes()) {
        orders
            .entry(order)
            .or_default()
            .push(route.into_iter().map(name).collect());
    }
    orders.values_mut().for_each(|routes| routes.sort());
    orders
}
