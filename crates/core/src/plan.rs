//! A route for every order, computed and checked from its runs alone.

use std::collections::BTreeMap;

use crate::resource::{Resource, Usage};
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
    /// When it is unloaded; or when it reaches the stop, if it stays aboard there.
    pub arrive_h: Fuzzy,
    /// The transfer from the leg before, which comes before loading.
    pub transfer_h: Fuzzy,
    /// The expected wait before it departs: for its timetable, or so as not to arrive early.
    pub wait_h: f64,
    /// Whether the order has stayed aboard from the leg before.
    pub aboard: bool,
}

/// What changes vehicle at one node in a plan.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct TerminalLoad {
    /// The node.
    pub node: usize,
    /// The sum of the orders' sizes, crisp or fuzzy.
    pub demand: Fuzzy,
    /// Cr{capacity ≥ load}, or that degree under the case's measure.
    pub credibility: f64,
}

/// What a plan puts on one run.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Load {
    /// The run.
    pub run: RunId,
    /// The sum of its orders' expected sizes.
    pub teu: f64,
    /// The sum of their sizes, crisp or fuzzy.
    pub demand: Fuzzy,
    /// Cr{capacity ≥ load}, or that degree under the case's measure.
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
    /// twice and making only transfers that are allowed.
    #[error("the runs of order number {0} are not a route")]
    NotARoute(usize),
    /// This order cannot possibly catch one of its departures, or keep its hard window.
    #[error("order number {0} cannot catch a departure or keep its window")]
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
    /// The least degree, under the case's measure, over its departures, hard windows and loads.
    pub credibility: f64,
    /// Expected TEU-hours before due times.
    pub early_teu_h: f64,
    /// Expected TEU-hours after due times.
    pub late_teu_h: f64,
    /// Its legs, by order.
    pub legs: Vec<Leg>,
    /// The runs it uses, in the case's order.
    pub loads: Vec<Load>,
    /// What it puts on each resource that it uses, its runs among them.
    pub(crate) usage: Vec<Usage>,
    /// The least degree over its departures and hard windows alone.
    time_credibility: f64,
    /// The first order that cannot keep its times at any level.
    impossible: Option<usize>,
}

impl Plan {
    /// Follows each order along its runs. Overfull runs lower the credibility, and are no error.
    pub fn new(case: &Case, routes: &[impl AsRef<[RunId]>]) -> Result<Self, InvalidPlan> {
        let plan = Self::forced(case, routes)?;
        match plan.impossible {
            Some(order) => Err(InvalidPlan::Missed(order)),
            None => Ok(plan),
        }
    }

    /// As [`Self::new`], but an order that cannot possibly keep its times goes on as if it had.
    /// Such a plan holds at no level. This is for pricing a plan that was made for other numbers,
    /// such as the likely values.
    pub fn forced(case: &Case, routes: &[impl AsRef<[RunId]>]) -> Result<Self, InvalidPlan> {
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
            usage: Vec::new(),
            time_credibility: 1.0,
            impossible: None,
        };
        for (order, route) in routes.iter().enumerate() {
            plan.add_route(case, order, route.as_ref())?;
        }
        plan.usage = Usage::of_routes(case, routes);
        plan.credibility = plan.time_credibility;
        for usage in &plan.usage {
            let credibility = usage.credibility(case);
            plan.credibility = plan.credibility.min(credibility);
            if let Resource::Run(run) = case.resource(usage.resource) {
                plan.loads.push(Load {
                    run,
                    teu: usage.teu,
                    demand: usage.demand,
                    credibility,
                });
            }
        }
        for &run in case.charged_runs() {
            let charge = case.charge(run);
            if plan.uses(run) {
                plan.costs.fixed += charge.fixed_cost;
                plan.emission_kg += charge.fixed_emission_kg;
            } else {
                plan.costs.fixed += charge.cancel_cost;
            }
        }
        Ok(plan)
    }

    /// Whether a run carries anything.
    pub fn uses(&self, run: RunId) -> bool {
        self.loads
            .binary_search_by_key(&run, |load| load.run)
            .is_ok()
    }

    /// The nodes at which orders change vehicle, in the case's order.
    pub fn terminal_loads(&self, case: &Case) -> Vec<TerminalLoad> {
        let mut demands = BTreeMap::new();
        for leg in self.legs.iter().filter(|leg| leg.number > 0 && !leg.aboard) {
            let demand = demands
                .entry(case.service_of(leg.run).from)
                .or_insert(Fuzzy::crisp(0.0));
            *demand = *demand + case.demand(leg.order);
        }
        let load = |(node, demand)| {
            let limited = self
                .usage
                .iter()
                .rfind(|usage| case.resource(usage.resource) == Resource::Terminal(node));
            TerminalLoad {
                node,
                demand,
                credibility: limited.map_or(1.0, |usage| usage.credibility(case)),
            }
        };
        demands.into_iter().map(load).collect()
    }

    fn add_route(&mut self, case: &Case, index: usize, route: &[RunId]) -> Result<(), InvalidPlan> {
        let (order, first) = (&case.orders()[index], self.legs.len());
        let add_legs = |runs: &[RunId], before: &Trip, after: &Trip| {
            for (position, &id) in runs.iter().enumerate() {
                let (run, aboard) = (&case.runs()[id as usize], position > 0);
                let depart_h = run.departure_h.unwrap_or(after.depart_h);
                let transfer = before.transfer_to(case, run.service).filter(|_| !aboard);
                self.legs.push(Leg {
                    order: index,
                    number: self.legs.len() - first,
                    run: id,
                    depart_h,
                    arrive_h: if position + 1 == runs.len() {
                        after.arrive_h
                    } else {
                        depart_h + run.travel_h
                    },
                    transfer_h: transfer
                        .unwrap_or_default()
                        .time
                        .hours_for(case.demand(index)),
                    wait_h: if aboard { 0.0 } else { after.wait_h },
                    aboard,
                });
            }
        };
        let trip = case.journey(index).follow(route, add_legs);
        let trip = trip.map_err(|_| InvalidPlan::NotARoute(index))?;
        if !trip.possible {
            self.impossible.get_or_insert(index);
        }
        self.costs.travel += trip.costs.travel;
        self.costs.handling += trip.costs.handling;
        self.costs.storage += trip.costs.storage;
        self.costs.penalty += trip.costs.penalty;
        self.emission_kg += trip.emission_kg;
        self.early_teu_h += order.teu * (0.0 - trip.delay_h).max(0.0);
        self.late_teu_h += order.teu * trip.delay_h.max(0.0);
        self.time_credibility = self.time_credibility.min(trip.credibility);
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

    /// Whether every departure, hard window and load is credible enough (eqs. 23 and 24).
    pub fn holds_at(&self, case: &Case, level: Level) -> bool {
        self.impossible.is_none()
            && level.admits(self.time_credibility)
            && self.usage.iter().all(|usage| usage.fits(case, level))
    }

    /// Each order's runs.
    pub fn routes(&self) -> Vec<Vec<RunId>> {
        let by_order = self.legs.chunk_by(|a, b| a.order == b.order);
        by_order
            .map(|legs| legs.iter().map(|leg| leg.run).collect())
            .collect()
    }
}
