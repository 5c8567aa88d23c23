//! A network with its orders, and the runs that its services make.

use crate::options::Options;
use crate::{Calendar, Fuzzy, Order, Run, RunId, Service, Way};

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
    first_run: Vec<RunId>,
    /// By node, the ways that leave it, and the nodes from which a way leads to it.
    pub(crate) leaving: Vec<Vec<Way>>,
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
            leaving[service.from].push(Way::of(index, service));
            entering[service.to].push(service.from);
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

    /// The case with only some of its runs, such as those on certain weekdays. They keep their
    /// numbers within their services, and get new ids.
    #[must_use]
    pub fn with_runs(mut self, keep: impl FnMut(&Run) -> bool) -> Self {
        self.runs.retain(keep);
        for (service, first) in self.first_run.iter_mut().enumerate() {
            *first = self.runs.partition_point(|run| run.service < service) as RunId;
        }
        self.join_runs();
        self.list_charged_runs();
        self
    }

    pub(crate) fn set_ways(&mut self, leaving: Vec<Vec<Way>>) {
        self.entering.iter_mut().for_each(Vec::clear);
        for (from, ways) in leaving.iter().enumerate() {
            ways.iter().for_each(|way| self.entering[way.to].push(from));
        }
        self.leaving = leaving;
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

    /// For each node, the ways to leave it.
    #[doc(hidden)]
    pub fn leaving(&self) -> &[Vec<Way>] {
        &self.leaving
    }

    /// The run that is a service's departure of this number, if it makes that one.
    #[doc(hidden)]
    pub fn run_numbered(&self, service: usize, number: u32) -> Option<RunId> {
        let ids = self.runs_of(service);
        let own = &self.runs[ids.start as usize..ids.end as usize];
        let position = own.binary_search_by_key(&number, |run| run.number).ok()?;
        Some(ids.start + position as RunId)
    }

    /// The most legs a route may have.
    pub fn max_legs(&self) -> usize {
        self.max_legs
    }
}
