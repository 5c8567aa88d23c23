//! Trying plans on scenarios (section 6.5).
//!
//! This works out each [leg](crate::leg) in plain numbers, for the runs that the plans use and no
//! others. It gives the same verdict as making the scenario's case and checking the plan there.
//!
//! The plans of a front differ in few routes, so they have most of their conditions in common. Each
//! different condition is checked once in a scenario.

use std::collections::BTreeMap;

use crate::leg::{Operation, RunTimes};
use crate::resource::ResourceId;
use crate::scenario::Quantity;
use crate::shipment::Shipment;
use crate::{Breach, Case, Failure, Fuzzy, Plan, RunId, Scenario, TOLERANCE};

/// One of the things that must hold for a plan to work.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
enum Condition {
    /// The order keeps its times on these runs. Each comes with whether the order stays aboard for it.
    InTime {
        order: usize,
        legs: Vec<(RunId, bool)>,
    },
    /// These orders fit on the resource together.
    Fits {
        resource: ResourceId,
        orders: Vec<usize>,
    },
}

/// Those of each route, and then those of each load.
fn conditions_of(case: &Case, plan: &Plan) -> Vec<Condition> {
    let mut conditions = Vec::new();
    let mut loads = BTreeMap::<ResourceId, Vec<usize>>::new();
    for legs in plan.legs.chunk_by(|a, b| a.order == b.order) {
        let order = legs[0].order;
        let runs: Vec<RunId> = legs.iter().map(|leg| leg.run).collect();
        for resource in case.loaded_by(&runs) {
            loads.entry(resource).or_default().push(order);
        }
        let legs = legs.iter().map(|leg| (leg.run, leg.aboard)).collect();
        conditions.push(Condition::InTime { order, legs });
    }
    for (resource, orders) in loads {
        conditions.push(Condition::Fits { resource, orders });
    }
    conditions
}

/// Tries plans on scenarios, drawing only what they use.
pub struct Trial<'a> {
    case: &'a Case,
    /// The different conditions of all the plans, and the positions there of each plan's own.
    conditions: Vec<Condition>,
    conditions_of_plans: Vec<Vec<usize>>,
    used_runs: Vec<RunId>,
    used_resources: Vec<ResourceId>,
    shipments: Vec<Shipment<'a>>,
    has_fuzzy_sizes: bool,
    /// Whether any option bears on an order's times.
    has_timed_options: bool,

    // What the scenario has drawn: by run, by resource and by order.
    times: Vec<RunTimes<f64>>,
    capacities: Vec<f64>,
    sizes: Vec<f64>,
    /// How each condition fails in it, if it does.
    outcomes: Vec<Option<Breach>>,
}

fn distinct<T: Ord>(all: impl Iterator<Item = T>) -> Vec<T> {
    let mut all: Vec<T> = all.collect();
    all.sort_unstable();
    all.dedup();
    all
}

impl<'a> Trial<'a> {
    /// Prepares to try these plans of the case.
    pub fn new(case: &'a Case, plans: &'a [&'a Plan]) -> Self {
        let loads = plans.iter().flat_map(|plan| &plan.loads);
        let usage = plans.iter().flat_map(|plan| &plan.usage);
        let shipments: Vec<_> = (0..case.orders().len())
            .map(|order| Shipment::new(case, order))
            .collect();
        let (mut conditions, mut positions) = (Vec::new(), BTreeMap::new());
        let mut position_of = |condition| {
            *positions
                .entry(condition)
                .or_insert_with_key(|new: &Condition| {
                    conditions.push(new.clone());
                    conditions.len() - 1
                })
        };
        let conditions_of_plans = plans
            .iter()
            .map(|plan| {
                conditions_of(case, plan)
                    .into_iter()
                    .map(&mut position_of)
                    .collect()
            })
            .collect();
        Self {
            case,
            outcomes: vec![None; conditions.len()],
            conditions,
            conditions_of_plans,
            used_runs: distinct(loads.map(|load| load.run)),
            used_resources: distinct(usage.map(|usage| usage.resource)),
            has_fuzzy_sizes: shipments.iter().any(|shipment| !shipment.demand.is_crisp()),
            has_timed_options: !case.options.modes.is_empty()
                || !case.options.orders.is_empty()
                || !case.options.onward.is_empty(),
            shipments,
            times: vec![RunTimes::default(); case.runs().len()],
            capacities: vec![0.0; case.resources().len()],
            sizes: case.orders().iter().map(|order| order.teu).collect(),
        }
    }

    /// Calls `fails` with the plan's position for each breach in the scenario, plan by plan.
    pub fn breaches(&mut self, scenario: Scenario, mut fails: impl FnMut(usize, Breach)) {
        self.draw(scenario);
        for (position, condition) in self.conditions.iter().enumerate() {
            self.outcomes[position] = self.check(condition, scenario);
        }
        for (plan, positions) in self.conditions_of_plans.iter().enumerate() {
            for &position in positions {
                if let Some(breach) = self.outcomes[position] {
                    fails(plan, breach);
                }
            }
        }
    }

    fn draw(&mut self, scenario: Scenario) {
        for &id in &self.used_runs {
            let run = &self.case.runs()[id as usize];
            let draw = |which, number| scenario.draw(id, which, number);
            self.times[id as usize] = RunTimes {
                departure_h: run
                    .departure_h
                    .map(|number| draw(Quantity::Departure, number)),
                travel_h: draw(Quantity::Travel, run.travel_h),
                loading: Operation {
                    fixed_h: draw(Quantity::Loading, run.loading.fixed_h),
                    per_teu_h: draw(Quantity::LoadingPerTeu, run.loading.per_teu_h),
                },
                unloading: Operation {
                    fixed_h: draw(Quantity::Unloading, run.unloading.fixed_h),
                    per_teu_h: draw(Quantity::UnloadingPerTeu, run.unloading.per_teu_h),
                },
            };
        }
        for &id in &self.used_resources {
            self.capacities[id.index()] = scenario.capacity(self.case, id);
        }
        if self.has_fuzzy_sizes {
            for (order, shipment) in self.shipments.iter().enumerate() {
                self.sizes[order] = scenario.size(self.case.lot(order).order, shipment.demand);
            }
        }
    }

    fn check(&self, condition: &Condition, scenario: Scenario) -> Option<Breach> {
        match *condition {
            Condition::InTime { order, ref legs } if self.has_timed_options => {
                self.follow::<true>(order, legs, scenario)
            }
            Condition::InTime { order, ref legs } => self.follow::<false>(order, legs, scenario),
            Condition::Fits {
                resource,
                ref orders,
            } => {
                let teu: f64 = orders.iter().map(|&order| self.sizes[order]).sum();
                let overflows = teu > self.capacities[resource.index()] + TOLERANCE;
                overflows.then(|| Breach::overfull(self.case, resource))
            }
        }
    }

    /// The first thing that goes wrong on one order's route. This runs for every order of every
    /// scenario, so it is compiled a second time without the options.
    #[inline]
    fn follow<const OPTIONS: bool>(
        &self,
        order: usize,
        legs: &[(RunId, bool)],
        scenario: Scenario,
    ) -> Option<Breach> {
        let (mut time_h, mut last) = (self.shipments[order].order.release_h, None);
        for &(run, aboard) in legs {
            let service = self.case.runs()[run as usize].service;
            let last = last.replace(service).filter(|_| OPTIONS);
            if OPTIONS && aboard {
                time_h = self.times[run as usize].end_of_ride(self.sizes[order]);
                continue;
            }
            let transfer = last.and_then(|last| self.transfer(last, service, scenario));
            let factor = |depart_h| OPTIONS.then(|| self.case.travel_factor(service, depart_h))?;
            let leg = self.times[run as usize].leg(time_h, transfer, self.sizes[order], factor);
            if leg.loaded_h > leg.depart_h + TOLERANCE {
                return Some(Breach::Failure(Failure::Departure { run, order }));
            }
            time_h = leg.arrive_h;
        }
        let &(run, _) = legs.last().filter(|_| OPTIONS)?;
        self.missed_window(order, run, time_h)
    }

    /// The drawn time of the transfer from one service to the next, if their modes have one.
    #[inline]
    fn transfer(&self, from: usize, to: usize, scenario: Scenario) -> Option<Operation<f64>> {
        let transfer = self.case.transfer(from, to)?;
        let modes = [from, to].map(|service| self.case.options.mode_of_service[service]);
        let time = scenario.transfer_time(self.case.services()[to].from, modes, transfer.time);
        Some(Operation {
            fixed_h: time.fixed_h.min(),
            per_teu_h: time.per_teu_h.min(),
        })
    }

    /// A last leg that may wait does so by the scenario's own times.
    fn missed_window(&self, order: usize, run: RunId, arrive_h: f64) -> Option<Breach> {
        let (shipment, service) = (
            &self.shipments[order],
            self.case.runs()[run as usize].service,
        );
        let wait_h = shipment.wait_h(self.case, service, Fuzzy::crisp(arrive_h));
        let arrive_h = Fuzzy::crisp(arrive_h + wait_h.unwrap_or(0.0));
        let is_broken = |slack: Option<Fuzzy>| slack.is_some_and(|slack| slack.min() < -TOLERANCE);
        if is_broken(shipment.early_slack(arrive_h)) {
            Some(Breach::Early { run, order })
        } else if is_broken(shipment.late_slack(arrive_h)) {
            Some(Breach::Late { run, order })
        } else {
            None
        }
    }
}
