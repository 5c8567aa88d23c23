//! What a case may have beyond the paper's model.

use crate::{Clock, Fuzzy, Handling, Measure, RunId, Scenario};

const HOURS_A_DAY: f64 = 24.0;

/// An order's fuzzy size and delivery window. Times that are given must be in the order
/// earliest ≤ due from ≤ due ≤ latest.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct OrderOptions {
    /// Its size, if that is fuzzy. [`Order::teu`](crate::Order::teu) becomes the expected value.
    pub teu: Option<Fuzzy>,
    /// The early rate counts up to this time, in place of the due time.
    pub due_from_h: Option<f64>,
    /// It must not arrive before this, at level λ.
    pub earliest_h: Option<f64>,
    /// It must not arrive after this, at level λ.
    pub latest_h: Option<f64>,
    /// Which part of which whole order it is, if orders are cut into lots.
    pub lot: Option<Lot>,
}

/// A part of an order, which is routed as an order of its own. A scenario draws the sizes of one
/// order's lots together.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Lot {
    /// The number of the whole order.
    pub order: usize,
    /// Its position among that order's lots, from 0.
    pub number: u32,
}

/// What makes a scheduled service one part of a longer journey of a train or barge.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Vehicle {
    /// The same for all its services, which must be of one mode.
    pub number: usize,
    /// This service's travel time in the timetable. It decides which departure follows an arrival.
    pub timetabled_h: f64,
    /// This service's emission for one TEU, without that of loading and unloading.
    pub moving_emission_kg_per_teu: f64,
}

/// What each run of a service costs and emits, however much it carries. None may be negative.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Charge {
    /// The cost of a run that carries anything.
    pub fixed_cost: f64,
    /// Its emission.
    pub fixed_emission_kg: f64,
    /// The cost of a run that carries nothing. It must not exceed `fixed_cost`.
    pub cancel_cost: f64,
}

/// How the flexible services of one mode behave.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct ModeOptions {
    /// Whether a last leg leaves later rather than arrive early.
    pub may_wait: bool,
    /// [clock hour, factor] by rising hour within [0, 24]. The factor multiplies the travel time,
    /// and is linear between the points and round midnight. Not for a mode that may wait.
    pub travel_by_hour: Vec<[f64; 2]>,
}

impl ModeOptions {
    /// The factor on the travel time of a leg that departs at this time.
    pub(crate) fn travel_factor(&self, depart_h: f64, clock: &Clock) -> f64 {
        let points = &self.travel_by_hour[..];
        let (Some(&first), Some(&last)) = (points.first(), points.last()) else {
            return 1.0;
        };
        let hour = clock.shows(depart_h).rem_euclid(HOURS_A_DAY);
        let next = points.partition_point(|point| point[0] <= hour);
        let before = if next > 0 {
            points[next - 1]
        } else {
            [last[0] - HOURS_A_DAY, last[1]]
        };
        let after = points
            .get(next)
            .copied()
            .unwrap_or([first[0] + HOURS_A_DAY, first[1]]);
        if after[0] == before[0] {
            return before[1];
        }
        before[1] + (after[1] - before[1]) * (hour - before[0]) / (after[0] - before[0])
    }
}

/// How one node differs from the others.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct NodeOptions {
    /// Whether no order may change vehicle there. Orders may still start and end there.
    pub closed: bool,
    /// The most that may change vehicle there over the horizon; `None` is unlimited.
    pub capacity_teu: Option<Fuzzy>,
    /// The cost of one loading or one unloading of a TEU there, on top of the service's.
    pub handling_cost_per_teu: f64,
}

/// What passing from one leg to the next adds, on top of unloading and loading.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Transfer {
    /// Whether a route may make it at all.
    pub allowed: bool,
    /// It counts as handling.
    pub cost_per_teu: f64,
    /// Emission for one TEU.
    pub emission_kg_per_teu: f64,
    /// It comes before the next loading.
    pub time: Handling,
}

impl Default for Transfer {
    /// Allowed, and free.
    fn default() -> Self {
        let none = Fuzzy::crisp(0.0);
        Self {
            allowed: true,
            cost_per_teu: 0.0,
            emission_kg_per_teu: 0.0,
            time: Handling {
                fixed_h: none,
                per_teu_h: none,
            },
        }
    }
}

/// The options of a case. A list is empty while its option is unused.
#[derive(Clone, Debug, Default)]
pub(crate) struct Options {
    pub measure: Measure,
    pub clock: Clock,
    pub orders: Vec<OrderOptions>,
    pub nodes: Vec<NodeOptions>,
    /// By service.
    pub vehicles: Vec<Option<Vehicle>>,
    /// By run, the run on which its vehicle goes on.
    pub onward: Vec<Option<RunId>>,
    /// By service.
    pub charges: Vec<Charge>,
    /// The runs that have one, in order.
    pub charged_runs: Vec<RunId>,
    pub mode_of_service: Vec<usize>,
    pub modes: Vec<ModeOptions>,
    /// By the mode left, and then by the mode taken.
    pub transfers: Vec<Vec<Option<Transfer>>>,
    /// In a scenario's case, what draws the transfer times. They differ from node to node, so they
    /// are drawn when they are needed.
    pub scenario: Option<Scenario>,
}
