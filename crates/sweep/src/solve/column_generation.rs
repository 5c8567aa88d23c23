//! Column generation, for a cell in which even the undominated routes are too many.
//!
//! The LP over a pool of routes gives each run a price, the [pricing
//! problem](super::routes::pricing) finds each order's best routes at those prices, and they join
//! the pool (Dantzig and Wolfe 1960). At any prices, Σ (each order's least priced value) − Σ price
//! · room is a Lagrangian bound on every plan. A plan with a route of reduced cost r is at least r
//! above that bound. So the MILP needs only the routes with the least reduced costs, and what it
//! proves holds for all routes as long as its plan is below the bound plus the least reduced cost
//! left out.

use std::collections::HashSet;

use freight_core::{Plan, RunId};

use super::coin::clp::{Lp, LpStatus};
use super::limits::GENERATED_ROUTES;
use super::milp::{Budget, Formulation};
use super::routes::pricing::{PricedRoute, Pricer};
use super::routes::{Catalogue, Routes};
use super::{Answer, Deadline, Status};

/// Routes added for an order in one round.
const ROUTES_A_ROUND: usize = 4;
/// Each MILP has so many times more routes for each order than the last.
const WIDENING: usize = 4;
/// The shares of the time left for solving the LP, and for finding the routes of one MILP.
const LP_TIME: f64 = 0.4;
const WIDENING_TIME: f64 = 0.5;
/// In the LP the dearest route costs this for a TEU, and overflowing a run costs far more.
const SCALED_DEAREST: f64 = 1e3;
const SCALED_OVERFLOW: f64 = 1e5;
/// The price of all room is raised by this factor, so that rounding cannot raise the bound.
const PAID_ALLOWANCE: f64 = 1.0 + 1e-13;

/// Solves over ever more routes, until those left out cannot matter. `solve_among` solves the MILP
/// over some routes from a start, and the first has `first_count` routes for each order.
pub fn solve(
    pricer: &Pricer,
    gap: f64,
    first_count: usize,
    start: Option<&Plan>,
    budget: &Budget,
    solve_among: impl Fn(&Catalogue, Option<&Plan>) -> Answer,
) -> Answer {
    let mut incumbent = start.cloned();
    let Some(master) = Master::solved(pricer, budget.deadline) else {
        return Answer::unproven(incumbent);
    };
    if master.bound.is_infinite() {
        return Answer::INFEASIBLE;
    }
    let objective =
        |plan: Option<&Plan>| plan.map_or(f64::INFINITY, |plan| plan.objective(pricer.weights));
    let (mut bound, mut count) = (master.bound, first_count);
    loop {
        // Every plan below `covered` uses only routes of the catalogue.
        let widened = master.widened(count, budget.deadline.share(WIDENING_TIME));
        let (catalogue, covered) = widened.unwrap_or_else(|| (master.pool.clone(), master.bound));
        let answer = solve_among(&catalogue, incumbent.as_ref());
        let (found, settled) = (
            objective(answer.plan.as_deref()),
            answer.status.is_settled(),
        );
        if answer.status == Status::Failed || settled && (found < covered || covered.is_infinite())
        {
            return answer;
        }

        bound = answer
            .bound
            .unwrap_or(f64::INFINITY)
            .min(covered)
            .max(bound);
        if found <= objective(incumbent.as_ref()) {
            incumbent = answer.plan.as_deref().cloned();
        }
        let best = objective(incumbent.as_ref());
        let within_gap = settled && gap > 0.0 && best.is_finite() && best - bound <= gap * best;
        count *= WIDENING;
        let too_many = count * pricer.case.orders().len() > GENERATED_ROUTES;
        if within_gap || too_many || budget.deadline.passed() {
            let answer = Answer {
                bound: Some(bound),
                ..Answer::unproven(incumbent)
            };
            return if within_gap {
                Answer {
                    status: Status::WithinGap,
                    ..answer
                }
            } else {
                answer
            };
        }
    }
}

/// The restricted master problem.
struct Master<'a> {
    pricer: &'a Pricer<'a>,
    /// The routes that the LP has needed.
    pool: Catalogue,
    /// The best Lagrangian bound so far; infinite if some order has no route.
    bound: f64,
    /// For one TEU on each run, at that bound.
    prices: Vec<f64>,
}

impl<'a> Master<'a> {
    /// Generates routes until the LP is solved or has had its time. `None` if the deadline comes
    /// before there is any bound.
    fn solved(pricer: &'a Pricer, deadline: Deadline) -> Option<Self> {
        let mut prices = vec![0.0; pricer.room.len()];
        let pool = Catalogue(vec![Routes::default(); pricer.case.orders().len()]);
        let mut master = Self {
            pricer,
            pool,
            bound: f64::NEG_INFINITY,
            prices: prices.clone(),
        };
        let soon = deadline.share(LP_TIME);
        let mut cheapest = pricer.cheapest(&prices, ROUTES_A_ROUND, &master.pool, deadline)?;
        loop {
            let bound = master.lagrangian_bound(&cheapest, &prices);
            if bound > master.bound {
                (master.bound, master.prices) = (bound, prices);
            }
            if !master.add_improving(&cheapest) || bound.is_infinite() {
                break;
            }
            let Some(next) = master.lp_prices(soon) else {
                break;
            };
            let Some(found) = pricer.cheapest(&next, ROUTES_A_ROUND, &master.pool, soon) else {
                break;
            };
            (prices, cheapest) = (next, found);
        }
        Some(master)
    }

    fn lagrangian_bound(&self, cheapest: &[Vec<PricedRoute>], prices: &[f64]) -> f64 {
        let least =
            |routes: &Vec<PricedRoute>| routes.first().map_or(f64::INFINITY, |route| route.value);
        let mut paid = 0.0;
        for (&price, room) in prices.iter().zip(&self.pricer.room) {
            // An unlimited run has no price, and infinite room.
            if price > 0.0 {
                paid += price * room;
            }
        }
        cheapest.iter().map(least).sum::<f64>() - paid * PAID_ALLOWANCE
    }

    /// Adds the routes of each order whose best one is new, and says whether there were any.
    fn add_improving(&mut self, cheapest: &[Vec<PricedRoute>]) -> bool {
        let mut grown = false;
        for (pooled, routes) in self.pool.0.iter_mut().zip(cheapest) {
            if routes
                .first()
                .is_some_and(|best| pooled.find(&best.runs).is_none())
            {
                add_new(pooled, routes);
                grown = true;
            }
        }
        grown
    }

    /// The pool with each order's `count` routes of least reduced cost, and the objective below
    /// which no plan needs another.
    fn widened(&self, count: usize, deadline: Deadline) -> Option<(Catalogue, f64)> {
        let cheapest = self
            .pricer
            .cheapest(&self.prices, count, &self.pool, deadline)?;
        let mut catalogue = self.pool.clone();
        let mut least_left_out = f64::INFINITY;
        for (pooled, routes) in catalogue.0.iter_mut().zip(cheapest) {
            add_new(pooled, &routes);
            if routes.len() == count {
                least_left_out = least_left_out.min(routes[count - 1].value - routes[0].value);
            }
        }
        Some((catalogue, self.bound + least_left_out))
    }

    /// The duals of the LP over the pool. Runs may overflow, since the pool may hold no plan yet.
    fn lp_prices(&self, deadline: Deadline) -> Option<Vec<f64>> {
        let Pricer {
            case,
            level,
            weights,
            ..
        } = *self.pricer;
        let problem = self
            .pool
            .problem(case, level, &|route| [route.objectives(weights)[0], 0.0]);
        let mut dearest = 0.0f64;
        // A fuzzy order may need no room at a low level.
        for item in problem.items.iter().filter(|item| item.size > 0.0) {
            for choice in &item.choices {
                dearest = dearest.max(choice.value / item.size);
            }
        }
        let unit = if dearest > 0.0 {
            dearest / SCALED_DEAREST
        } else {
            1.0
        };
        let mut formulation = Formulation::plain(&problem, unit);
        formulation.allow_overflow(SCALED_OVERFLOW);
        let mut lp = Lp::new(&formulation.model);
        if lp.solve(deadline) != LpStatus::Optimal {
            return None;
        }
        Some(
            lp.prices()[formulation.layout.capacity]
                .iter()
                .map(|dual| dual * unit)
                .collect(),
        )
    }
}

fn add_new(pooled: &mut Routes, routes: &[PricedRoute]) {
    let present: HashSet<&[RunId]> = (0..pooled.routes.len())
        .map(|route| pooled.runs(route))
        .collect();
    let new: Vec<_> = routes
        .iter()
        .filter(|route| !present.contains(&route.runs[..]))
        .collect();
    for route in new {
        pooled.push(&route.runs, &route.trip);
    }
}
