//! Where even a cell's undominated routes are too many: generating those that matter from the LP's
//! prices.
//!
//! With any prices on the runs, Σ (each order's least priced value) − Σ price · room bounds every
//! plan. A plan that uses a route priced `reach` above its order's least is at least `reach` above
//! that bound, so leaving such routes out keeps the bound valid.

use std::collections::HashSet;

use freight_core::RunId;

use super::Deadline;
use super::coin::clp::{Lp, LpStatus};
use super::milp::Formulation;
use super::routes::{Catalogue, Routes};
use super::scout::{Priced, Scout};

/// Routes added for an order in one round.
const A_ROUND: usize = 4;

pub struct Pricing<'a> {
    scout: &'a Scout<'a>,
    /// For one TEU on each run, at the best bound so far.
    prices: Vec<f64>,
    /// The routes that the LP has needed.
    pub pool: Catalogue,
    /// No plan has a lower objective; infinite if there is none.
    pub bound: f64,
}

impl<'a> Pricing<'a> {
    /// Generates routes until the LP is solved. `None` if time runs out before there is any bound.
    pub fn new(scout: &'a Scout, deadline: Deadline) -> Option<Self> {
        let mut prices = vec![0.0; scout.room.len()];
        let pool = Catalogue(vec![Routes::default(); scout.case.orders().len()]);
        let mut pricing = Self {
            scout,
            prices: prices.clone(),
            pool,
            bound: f64::NEG_INFINITY,
        };
        let soon = deadline.share(0.4);
        loop {
            let Some(found) = scout.cheapest(
                &prices,
                A_ROUND,
                &pricing.pool,
                if pricing.bound.is_finite() {
                    soon
                } else {
                    deadline
                },
            ) else {
                return pricing.bound.is_finite().then_some(pricing);
            };
            let paid: f64 = prices
                .iter()
                .zip(&scout.room)
                .filter(|(price, _)| **price > 0.0)
                .map(|(price, room)| price * room)
                .sum();
            let bound = found
                .iter()
                .map(|routes| routes.first().map_or(f64::INFINITY, |route| route.0))
                .sum::<f64>()
                - paid * (1.0 + 1e-13);
            if bound > pricing.bound {
                (pricing.bound, pricing.prices) = (bound, prices);
            }
            let mut grown = false;
            for (pool, routes) in pricing.pool.0.iter_mut().zip(found) {
                if routes
                    .first()
                    .is_some_and(|(_, runs, _)| pool.find(runs).is_none())
                {
                    add(pool, &routes);
                    grown = true;
                }
            }
            match (grown && bound.is_finite())
                .then(|| pricing.lp_prices(soon))
                .flatten()
            {
                Some(next) => prices = next,
                None => return Some(pricing),
            }
        }
    }

    /// The pool with each order's `count` best-priced routes, and the objective below which no plan
    /// needs another.
    pub fn widened(&self, count: usize, deadline: Deadline) -> Option<(Catalogue, f64)> {
        let (mut catalogue, mut reach) = (self.pool.clone(), f64::INFINITY);
        for (pool, routes) in catalogue.0.iter_mut().zip(self.scout.cheapest(
            &self.prices,
            count,
            &self.pool,
            deadline,
        )?) {
            add(pool, &routes);
            if routes.len() == count {
                reach = reach.min(routes[count - 1].0 - routes[0].0);
            }
        }
        Some((catalogue, self.bound + reach))
    }

    /// The prices of the LP over the pool, in which a run may overflow at a price far above any
    /// route's.
    fn lp_prices(&self, deadline: Deadline) -> Option<Vec<f64>> {
        let problem = self
            .pool
            .problem(self.scout.case, self.scout.cell.level, &|route| {
                [self.scout.cell.objectives(route)[0], 0.0]
            });
        let dearest = problem
            .items
            .iter()
            .flat_map(|item| item.choices.iter().map(|choice| choice.value / item.size))
            .fold(0.0, f64::max);
        let unit = if dearest > 0.0 { dearest / 1e3 } else { 1.0 };
        let mut formulation = Formulation::plain(&problem, unit);
        formulation.allow_overflow(1e5);
        let mut lp = Lp::new(&formulation.model);
        (lp.solve(deadline) == LpStatus::Optimal).then(|| {
            lp.prices()[formulation.layout.capacity]
                .iter()
                .map(|price| price * unit)
                .collect()
        })
    }
}

fn add(pool: &mut Routes, routes: &[Priced]) {
    let known: HashSet<&[RunId]> = (0..pool.routes.len())
        .map(|route| pool.runs(route))
        .collect();
    let new: Vec<_> = routes
        .iter()
        .filter(|(_, runs, _)| !known.contains(&runs[..]))
        .collect();
    for (_, runs, trip) in new {
        pool.push(runs, trip);
    }
}
