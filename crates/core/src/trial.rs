//! Trying plans on scenarios (section 6.5).
//!
//! This works out each [leg](crate::leg) in plain numbers, for the runs that the plans use and no
//! others. It gives the same verdict as making the scenario's case and checking the plan there.

use crate::leg::{Operation, RunTimes};
use crate::resource::ResourceId;
use crate::scenario::Quantity;
use crate::shipment::Shipment;
use crate::{Breach, Case, Failure, Fuzzy, Leg, Plan, RunId, Scenario, TOLERANCE};

/// Tries plans on scenarios, drawing only what they use.
pub struct Trial<'a> {
    case: &'a Case,
    plans: &'a [&'a Plan],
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
    /// By resource, what the plan at hand puts on it. It is needed only if sizes are drawn.
    loads: Vec<f64>,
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
        Self {
            case,
            plans,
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
            loads: vec![0.0; case.resources().len()],
        }
    }

    /// Calls `fails` with the plan's position for each breach in the scenario, plan by plan.
    pub fn breaches(&mut self, scenario: Scenario, mut fails: impl FnMut(usize, Breach)) {
        self.draw(scenario);
        for (index, plan) in self.plans.iter().enumerate() {
            for legs in plan.legs.chunk_by(|a, b| a.order == b.order) {
                let breach = if self.has_timed_options {
                    self.follow::<true>(legs, scenario)
                } else {
                    self.follow::<false>(legs, scenario)
                };
                if let Some(breach) = breach {
                    fails(index, breach);
                }
            }
            if self.has_fuzzy_sizes {
                self.add_up_loads(plan);
            }
            for usage in &plan.usage {
                let teu = if self.has_fuzzy_sizes {
                    self.loads[usage.resource.index()]
                } else {
                    usage.teu
                };
                if teu > self.capacities[usage.resource.index()] + TOLERANCE {
                    fails(index, Breach::overfull(self.case, usage.resource));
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

    fn add_up_loads(&mut self, plan: &Plan) {
        for usage in &plan.usage {
            self.loads[usage.resource.index()] = 0.0;
        }
        let mut previous = None;
        for leg in &plan.legs {
            let previous = previous.replace(leg.run).filter(|_| leg.number > 0);
            for id in self.case.loaded_by_step(previous, leg.run) {
                self.loads[id.index()] += self.sizes[leg.order];
            }
        }
    }

    /// The first thing that goes wrong on one order's route. This runs for every order of every
    /// scenario, so it is compiled a second time without the options.
    #[inline]
    fn follow<const OPTIONS: bool>(&self, legs: &[Leg], scenario: Scenario) -> Option<Breach> {
        let order = legs[0].order;
        let (mut time_h, mut last) = (self.shipments[order].order.release_h, None);
        for &Leg { run, aboard, .. } in legs {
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
        let last = legs.last().filter(|_| OPTIONS)?;
        self.missed_window(last, time_h)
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
    fn missed_window(&self, &Leg { run, order, .. }: &Leg, arrive_h: f64) -> Option<Breach> {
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
