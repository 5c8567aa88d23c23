//! Trying plans on scenarios (section 6.5).
//!
//! This follows [`Trip`](crate::Trip) in crisp numbers, for the runs that the plans use and no
//! others. It gives the same verdict as making the scenario's case and checking the plan there.

use crate::case::Quantity;
use crate::shipment::Shipment;
use crate::{Case, Fuzzy, Leg, Plan, RunId, Scenario, TOLERANCE};

/// A way in which a plan fails in a scenario, in the paper's model. [`Breach`] has all ways.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Failure {
    /// An order is not loaded by this run's departure (eq. 44). Only its first miss counts.
    Departure {
        /// The run missed.
        run: RunId,
        /// The order's position in the case.
        order: usize,
    },
    /// The planned load exceeds this run's capacity (eq. 45).
    Capacity {
        /// The overfull run.
        run: RunId,
    },
}

/// A way in which a plan fails in a scenario.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Breach {
    /// One of the paper's.
    Failure(Failure),
    /// An order that caught its departures arrives before its hard window.
    Early {
        /// The run of its last leg.
        run: RunId,
        /// The order's position in the case.
        order: usize,
    },
    /// An order that caught its departures arrives after its hard window.
    Late {
        /// The run of its last leg.
        run: RunId,
        /// The order's position in the case.
        order: usize,
    },
}

/// Hours, and further hours for each TEU.
#[derive(Clone, Copy, Default)]
struct Hours {
    fixed: f64,
    per_teu: f64,
}

#[derive(Clone, Copy, Default)]
struct Drawn {
    departure: Option<f64>,
    capacity: f64,
    travel: f64,
    loading: Hours,
    unloading: Hours,
    /// What the plan at hand puts on it, where sizes are drawn.
    load: f64,
}

/// Tries plans on scenarios, drawing only the runs that they use.
pub struct Trial<'a> {
    case: &'a Case,
    plans: &'a [&'a Plan],
    used: Vec<RunId>,
    drawn: Vec<Drawn>,
    shipments: Vec<Shipment<'a>>,
    /// Each order's size in the scenario.
    sizes: Vec<f64>,
    has_fuzzy_sizes: bool,
    /// Whether any option bears on an order's times.
    has_timed_options: bool,
}

impl<'a> Trial<'a> {
    /// Prepares to try these plans of the case.
    pub fn new(case: &'a Case, plans: &'a [&'a Plan]) -> Self {
        let mut used: Vec<_> = plans
            .iter()
            .flat_map(|plan| &plan.loads)
            .map(|load| load.run)
            .collect();
        used.sort_unstable();
        used.dedup();
        let shipments: Vec<_> = (0..case.orders().len())
            .map(|order| Shipment::new(case, order))
            .collect();
        Self {
            case,
            plans,
            used,
            drawn: vec![Drawn::default(); case.runs().len()],
            sizes: case.orders().iter().map(|order| order.teu).collect(),
            has_fuzzy_sizes: shipments.iter().any(|shipment| !shipment.demand.is_crisp()),
            has_timed_options: !case.options.modes.is_empty() || !case.options.orders.is_empty(),
            shipments,
        }
    }

    /// As [`Self::breaches`], but missed windows are left out.
    pub fn run(&mut self, scenario: Scenario, mut fails: impl FnMut(usize, Failure)) {
        self.breaches(scenario, |plan, breach| {
            if let Breach::Failure(failure) = breach {
                fails(plan, failure);
            }
        });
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
            for load in &plan.loads {
                let run = &self.drawn[load.run as usize];
                let teu = if self.has_fuzzy_sizes {
                    run.load
                } else {
                    load.teu
                };
                if teu > run.capacity + TOLERANCE {
                    fails(index, Breach::Failure(Failure::Capacity { run: load.run }));
                }
            }
        }
    }

    fn draw(&mut self, scenario: Scenario) {
        for &id in &self.used {
            let run = &self.case.runs()[id as usize];
            let draw = |which, number| scenario.draw(id, which, number);
            self.drawn[id as usize] = Drawn {
                departure: run
                    .departure_h
                    .map(|number| draw(Quantity::Departure, number)),
                capacity: run
                    .capacity_teu
                    .map_or(f64::INFINITY, |number| draw(Quantity::Capacity, number)),
                travel: draw(Quantity::Travel, run.travel_h),
                loading: Hours {
                    fixed: draw(Quantity::Loading, run.loading.fixed_h),
                    per_teu: draw(Quantity::LoadingPerTeu, run.loading.per_teu_h),
                },
                unloading: Hours {
                    fixed: draw(Quantity::Unloading, run.unloading.fixed_h),
                    per_teu: draw(Quantity::UnloadingPerTeu, run.unloading.per_teu_h),
                },
                load: 0.0,
            };
        }
        if self.has_fuzzy_sizes {
            for (order, shipment) in self.shipments.iter().enumerate() {
                self.sizes[order] = scenario.size(order, shipment.demand);
            }
        }
    }

    fn add_up_loads(&mut self, plan: &Plan) {
        for load in &plan.loads {
            self.drawn[load.run as usize].load = 0.0;
        }
        for leg in &plan.legs {
            self.drawn[leg.run as usize].load += self.sizes[leg.order];
        }
    }

    /// The first thing that goes wrong on one order's route. This runs for every order of every
    /// scenario, so it is compiled a second time without the options.
    #[inline]
    fn follow<const OPTIONS: bool>(&self, legs: &[Leg], scenario: Scenario) -> Option<Breach> {
        let order = legs[0].order;
        let teu = self.sizes[order];
        let mut time = self.shipments[order].order.release_h;
        for (number, leg) in legs.iter().enumerate() {
            let run = &self.drawn[leg.run as usize];
            if OPTIONS && number > 0 {
                time += self.transfer_h(&legs[number - 1], leg, scenario);
            }
            let loaded = time + run.loading.fixed + teu * run.loading.per_teu;
            let departure = run.departure.unwrap_or(loaded);
            if loaded > departure + TOLERANCE {
                return Some(Breach::Failure(Failure::Departure {
                    run: leg.run,
                    order,
                }));
            }
            let mut travel = run.travel;
            if OPTIONS && let Some(options) = self.case.service_options(self.service(leg)) {
                travel *= options.travel_factor(departure, &self.case.options.clock);
            }
            time = departure + (travel + run.unloading.fixed) + teu * run.unloading.per_teu;
        }
        if OPTIONS {
            self.missed_window(&legs[legs.len() - 1], time)
        } else {
            None
        }
    }

    fn service(&self, leg: &Leg) -> usize {
        self.case.runs()[leg.run as usize].service
    }

    fn transfer_h(&self, before: &Leg, leg: &Leg, scenario: Scenario) -> f64 {
        let (from, to) = (self.service(before), self.service(leg));
        let Some(transfer) = self.case.transfer(from, to) else {
            return 0.0;
        };
        let modes = [from, to].map(|service| self.case.options.mode_of_service[service]);
        let time = scenario.transfer_time(self.case.services()[to].from, modes, transfer.time);
        time.hours(self.sizes[leg.order]).min()
    }

    /// A last leg that may wait does so by the scenario's own times.
    fn missed_window(&self, last: &Leg, arrive_h: f64) -> Option<Breach> {
        let (shipment, service) = (&self.shipments[last.order], self.service(last));
        let mut arrive_h = Fuzzy::crisp(arrive_h);
        if self
            .case
            .service_options(service)
            .is_some_and(|options| options.may_wait)
        {
            let storage = self.case.services()[service].storage_cost_per_teu_h;
            arrive_h = arrive_h + Fuzzy::crisp(shipment.wait_h(arrive_h, storage));
        }
        let is_broken = |slack: Option<Fuzzy>| slack.is_some_and(|slack| slack.min() < -TOLERANCE);
        let Leg { run, order, .. } = *last;
        if is_broken(shipment.early_slack(arrive_h)) {
            Some(Breach::Early { run, order })
        } else if is_broken(shipment.late_slack(arrive_h)) {
            Some(Breach::Late { run, order })
        } else {
            None
        }
    }
}
