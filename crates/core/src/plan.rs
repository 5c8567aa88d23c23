//! A route for every order, computed and checked from its runs alone.

use crate::{Case, Costs, Fuzzy, Level, RunId, Trip, Weights};

/// One leg of an order's route.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Leg {
    /// The order's position in the case.
    pub order: usize,
    /// The leg's position in the route, from 0.
    pub number: usize,
    /// The run it takes.
    pub run: RunId,
    /// When it departs.
    pub depart_h: Fuzzy,
    /// When it is unloaded.
    pub arrive_h: Fuzzy,
}

/// What a plan puts on one run.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Load {
    /// The run.
    pub run: RunId,
    /// The sum of its orders.
    pub teu: f64,
    /// Cr{capacity ≥ load}.
    pub credibility: f64,
}

/// Why some runs are not a plan.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum InvalidPlan {
    /// There is not one route for each order.
    #[error("the plan does not have one route for each order")]
    Count,
    /// This order's runs do not lead from origin to destination within `max_legs`, visiting no node
    /// twice.
    #[error("the runs of order number {0} are not a route")]
    NotARoute(usize),
    /// This order cannot possibly catch one of its departures.
    #[error("order number {0} cannot catch a departure")]
    Missed(usize),
}

/// A route for every order.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Plan {
    /// The expected cost.
    pub costs: Costs,
    /// The emission (eq. 5).
    pub emission_kg: f64,
    /// The least credibility over its departures and loads.
    pub credibility: f64,
    /// Expected TEU-hours before due times.
    pub early_teu_h: f64,
    /// Expected TEU-hours after due times.
    pub late_teu_h: f64,
    /// Its legs, by order.
    pub legs: Vec<Leg>,
    /// The runs it uses, in the case's order.
    pub loads: Vec<Load>,
    departure_credibility: f64,
}

impl Plan {
    /// Follows each order along its runs. Overfull runs lower the credibility, and are no error.
    pub fn new(case: &Case, routes: &[impl AsRef<[RunId]>]) -> Result<Self, InvalidPlan> {
        if routes.len() != case.orders().len() {
            return Err(InvalidPlan::Count);
        }
        let mut plan = Self {
            costs: Costs::default(),
            emission_kg: 0.0,
            credibility: 1.0,
            early_teu_h: 0.0,
            late_teu_h: 0.0,
            legs: Vec::new(),
            loads: Vec::new(),
            departure_credibility: 1.0,
        };
        for (order, route) in routes.iter().enumerate() {
            plan.add_route(case, order, route.as_ref())?;
        }
        let mut boardings: Vec<_> = plan
            .legs
            .iter()
            .map(|leg| (leg.run, case.orders()[leg.order].teu))
            .collect();
        boardings.sort_by_key(|&(run, _)| run);
        for group in boardings.chunk_by(|a, b| a.0 == b.0) {
            let (run, teu) = (group[0].0, group.iter().map(|&(_, teu)| teu).sum());
            let credibility = case.runs()[run as usize]
                .capacity_teu
                .map_or(1.0, |c| c.credibility_at_least(teu));
            plan.loads.push(Load {
                run,
                teu,
                credibility,
            });
        }
        plan.credibility = plan
            .loads
            .iter()
            .map(|load| load.credibility)
            .fold(plan.departure_credibility, f64::min);
        Ok(plan)
    }

    fn add_route(&mut self, case: &Case, index: usize, route: &[RunId]) -> Result<(), InvalidPlan> {
        let order = &case.orders()[index];
        let mut trip = Trip::start(order);
        let mut visited = vec![order.origin];
        for (number, &run) in route.iter().enumerate() {
            let service = case
                .runs()
                .get(run as usize)
                .map(|run| &case.services()[run.service]);
            if service
                .is_none_or(|service| service.from != trip.node || visited.contains(&service.to))
            {
                return Err(InvalidPlan::NotARoute(index));
            }
            trip = trip
                .ride(case, order, run)
                .ok_or(InvalidPlan::Missed(index))?;
            visited.push(trip.node);
            self.legs.push(Leg {
                order: index,
                number,
                run,
                depart_h: trip.depart_h,
                arrive_h: trip.arrive_h,
            });
        }
        if trip.node != order.destination || route.len() > case.max_legs() {
            return Err(InvalidPlan::NotARoute(index));
        }
        self.costs.travel += trip.costs.travel;
        self.costs.handling += trip.costs.handling;
        self.costs.storage += trip.costs.storage;
        self.costs.penalty += trip.costs.penalty;
        self.emission_kg += trip.emission_kg;
        self.early_teu_h += order.teu * (0.0 - trip.delay_h).max(0.0);
        self.late_teu_h += order.teu * trip.delay_h.max(0.0);
        self.departure_credibility = self.departure_credibility.min(trip.credibility);
        Ok(())
    }

    /// The total expected cost.
    pub fn cost(&self) -> f64 {
        self.costs.total()
    }

    /// The weighted objective.
    pub fn objective(&self, weights: Weights) -> f64 {
        weights.objective(self.cost(), self.emission_kg)
    }

    /// Whether every departure and every load is credible enough (eqs. 23 and 24).
    pub fn holds_at(&self, case: &Case, level: Level) -> bool {
        level.admits(self.departure_credibility)
            && self
                .loads
                .iter()
                .all(|load| load.teu <= case.runs()[load.run as usize].room(level))
    }

    /// Each order's runs.
    pub fn routes(&self) -> Vec<Vec<RunId>> {
        let by_order = self.legs.chunk_by(|a, b| a.order == b.order);
        by_order
            .map(|legs| legs.iter().map(|leg| leg.run).collect())
            .collect()
    }
}
