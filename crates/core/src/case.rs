//! A network with its orders, and the runs that its services make.

use crate::leg::Operation;
use crate::options::Options;
use crate::{Calendar, Fuzzy};

/// The time that one loading or one unloading takes.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Handling {
    /// Hours, whatever the order's size.
    pub fixed_h: Fuzzy,
    /// Further hours for each TEU.
    pub per_teu_h: Fuzzy,
}

impl Handling {
    /// The time for an order of a fuzzy size, point by point.
    #[inline]
    pub fn hours_for(&self, teu: Fuzzy) -> Fuzzy {
        Operation::from(*self).hours(teu)
    }
}

/// A truck group, train or barge between two nodes.
#[derive(Clone, Debug, PartialEq)]
pub struct Service {
    /// The node it leaves; nodes are numbered from 0.
    pub from: usize,
    /// The node it reaches.
    pub to: usize,
    /// Travel time.
    pub travel_h: Fuzzy,
    /// The capacity of each run; `None` is unlimited.
    pub capacity_teu: Option<Fuzzy>,
    /// The first departure; `None` is a flexible service, which leaves when the order is loaded.
    pub departure_h: Option<Fuzzy>,
    /// The time between departures; `None` departs once.
    pub period_h: Option<f64>,
    /// The time to load, and again to unload.
    pub handling: Handling,
    /// Travel cost for one TEU.
    pub fare_per_teu: f64,
    /// The cost of one loading or one unloading of one TEU.
    pub handling_cost_per_teu: f64,
    /// The cost of one TEU waiting one hour for a departure.
    pub storage_cost_per_teu_h: f64,
    /// Emission for one TEU.
    pub emission_kg_per_teu: f64,
}

/// A load of containers that travels unsplit.
#[derive(Clone, Debug, PartialEq)]
pub struct Order {
    /// The node where it starts.
    pub origin: usize,
    /// The node where it ends.
    pub destination: usize,
    /// When it can first be loaded.
    pub release_h: f64,
    /// When it should arrive; infinite if it is never late.
    pub due_h: f64,
    /// Its size.
    pub teu: f64,
    /// The penalty for one TEU arriving one hour early.
    pub early_per_teu_h: f64,
    /// The penalty for one TEU arriving one hour late.
    pub late_per_teu_h: f64,
}

/// A run's position in [`Case::runs`].
pub type RunId = u32;

/// A flexible service, or one departure of a scheduled one.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Run {
    /// Its service's position in [`Case::services`].
    pub service: usize,
    /// Which departure of the service it is, from 0.
    pub number: u32,
    /// The time from the service's departure number 0 to this one.
    pub delay_h: f64,
    /// When it departs; `None` if flexible.
    pub departure_h: Option<Fuzzy>,
    /// Travel time.
    pub travel_h: Fuzzy,
    /// Its capacity; `None` is unlimited.
    pub capacity_teu: Option<Fuzzy>,
    /// Handling at its start.
    pub loading: Handling,
    /// Handling at its end.
    pub unloading: Handling,
}

/// The timetable has more than [`Case::MOST_RUNS`] runs.
#[derive(Clone, Copy, Debug, PartialEq, thiserror::Error)]
#[error("the timetable has {runs:.3e} runs")]
#[non_exhaustive]
pub struct TooManyRuns {
    /// How many it has.
    pub runs: f64,
    /// The service with the most.
    pub service: usize,
}

/// A network, its timetable and its orders.
#[derive(Clone, Debug)]
pub struct Case {
    services: Vec<Service>,
    pub(crate) orders: Vec<Order>,
    pub(crate) runs: Vec<Run>,
    max_legs: usize,
    /// Service `s` has the runs `first_run[s]..first_run[s + 1]`.
    pub(crate) first_run: Vec<RunId>,
    pub(crate) leaving: Vec<Vec<usize>>,
    pub(crate) entering: Vec<Vec<usize>>,
    pub(crate) options: Options,
}

impl Case {
    /// The most runs a case may have.
    pub const MOST_RUNS: usize = 500_000;

    /// Lays out the runs that depart within the horizon. Times, sizes and rates must be finite and
    /// non-negative.
    pub fn new(
        services: Vec<Service>,
        orders: Vec<Order>,
        horizon_h: f64,
        max_legs: usize,
    ) -> Result<Self, TooManyRuns> {
        Self::on_calendar(services, orders, horizon_h, max_legs, Calendar::default())
    }

    /// As [`Self::new`], with weekdays and summer time. A run is numbered as if its service made
    /// every departure.
    pub fn on_calendar(
        services: Vec<Service>,
        orders: Vec<Order>,
        horizon_h: f64,
        max_legs: usize,
        calendar: Calendar,
    ) -> Result<Self, TooManyRuns> {
        let departures_of = |index: usize| calendar.departures(index, &services[index], horizon_h);
        let counts: Vec<f64> = (0..services.len())
            .map(|index| departures_of(index).count())
            .collect();
        let total: f64 = counts.iter().sum();
        // An infinite count times a pattern can be NaN.
        if total > Self::MOST_RUNS as f64 || total.is_nan() {
            let service = (0..counts.len())
                .max_by(|&a, &b| counts[a].total_cmp(&counts[b]))
                .unwrap_or(0);
            return Err(TooManyRuns {
                runs: total,
                service,
            });
        }
        let ends = services.iter().flat_map(|s| [s.from, s.to]);
        let nodes = ends
            .chain(orders.iter().flat_map(|o| [o.origin, o.destination]))
            .max()
            .map_or(0, |last| last + 1);
        let (mut leaving, mut entering) = (vec![Vec::new(); nodes], vec![Vec::new(); nodes]);
        let (mut runs, mut first_run) = (Vec::with_capacity(total as usize), vec![0]);
        for (index, service) in services.iter().enumerate() {
            leaving[service.from].push(index);
            entering[service.to].push(index);
            let departures = departures_of(index);
            runs.extend(departures.numbers().map(|number| {
                let delay_h = departures.delay_h(number);
                Run {
                    service: index,
                    number,
                    delay_h,
                    departure_h: service
                        .departure_h
                        .map(|first| first + Fuzzy::crisp(delay_h)),
                    travel_h: service.travel_h,
                    capacity_teu: service.capacity_teu,
                    loading: service.handling,
                    unloading: service.handling,
                }
            }));
            first_run.push(runs.len() as RunId);
        }
        Ok(Self {
            services,
            orders,
            runs,
            max_legs,
            first_run,
            leaving,
            entering,
            options: Options {
                clock: calendar.clock,
                ..Options::default()
            },
        })
    }

    /// The services, as given.
    pub fn services(&self) -> &[Service] {
        &self.services
    }

    /// The orders, as given.
    pub fn orders(&self) -> &[Order] {
        &self.orders
    }

    /// All runs, by service and then by departure.
    pub fn runs(&self) -> &[Run] {
        &self.runs
    }

    /// The runs of one service, earliest first.
    pub fn runs_of(&self, service: usize) -> std::ops::Range<RunId> {
        self.first_run[service]..self.first_run[service + 1]
    }

    /// For each node, the services that leave it.
    #[doc(hidden)]
    pub fn leaving(&self) -> &[Vec<usize>] {
        &self.leaving
    }

    /// The most legs a route may have.
    pub fn max_legs(&self) -> usize {
        self.max_legs
    }

    /// The crisp case in which every fuzzy number takes its likely value (section 6.6).
    pub fn at_likely_values(&self) -> Self {
        let mut case = self.made_crisp(|_, _, number| number.likely(), |_, teu| teu.likely());
        if case.options.scenario.is_none() {
            for transfer in case.options.transfers.iter_mut().flatten().flatten() {
                transfer.time.fixed_h = Fuzzy::crisp(transfer.time.fixed_h.likely());
                transfer.time.per_teu_h = Fuzzy::crisp(transfer.time.per_teu_h.likely());
            }
        }
        case
    }

    /// The case with each run's fuzzy numbers replaced by `value(run, which, number)`, and each
    /// fuzzy size by `size(order, teu)`.
    pub(crate) fn made_crisp(
        &self,
        value: impl Fn(RunId, Quantity, Fuzzy) -> f64,
        size: impl Fn(usize, Fuzzy) -> f64,
    ) -> Self {
        let mut case = self.clone();
        for (index, options) in case.options.orders.iter_mut().enumerate() {
            if let Some(teu) = options.teu.take() {
                case.orders[index].teu = size(index, teu);
            }
        }
        for (id, run) in (0..).zip(&mut case.runs) {
            let crisp = |which, number| Fuzzy::crisp(value(id, which, number));
            run.departure_h = run
                .departure_h
                .map(|number| crisp(Quantity::Departure, number));
            run.capacity_teu = run
                .capacity_teu
                .map(|number| crisp(Quantity::Capacity, number));
            run.travel_h = crisp(Quantity::Travel, run.travel_h);
            run.loading.fixed_h = crisp(Quantity::Loading, run.loading.fixed_h);
            run.loading.per_teu_h = crisp(Quantity::LoadingPerTeu, run.loading.per_teu_h);
            run.unloading.fixed_h = crisp(Quantity::Unloading, run.unloading.fixed_h);
            run.unloading.per_teu_h = crisp(Quantity::UnloadingPerTeu, run.unloading.per_teu_h);
        }
        case
    }
}

/// The fuzzy numbers of a run. Their order is part of what a seed means, so it must not change.
#[derive(Clone, Copy)]
pub(crate) enum Quantity {
    Departure,
    Capacity,
    Travel,
    Loading,
    LoadingPerTeu,
    Unloading,
    UnloadingPerTeu,
}
