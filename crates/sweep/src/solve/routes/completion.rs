//! Completion bounds: the least that the rest of a route adds, from each node to one destination.
//!
//! They are shortest paths over the services, by Bellman-Ford. They ignore timetables, and leave
//! out prices, transfers, waits and penalties, which only ever add. So they hold for every order
//! to that destination and under any prices, and are worked out once for all of them.

use std::cell::OnceCell;

use freight_core::Case;

use super::pricing::Rates;

/// The least that some legs add.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Least {
    /// To the objective, for each TEU of expected size.
    pub value: f64,
    /// To the earliest possible time.
    pub hours: f64,
}

/// A service by which to leave a node, with the least value from there to the destination.
#[derive(Clone, Copy)]
pub(super) struct Exit {
    pub service: usize,
    pub value: f64,
}

/// The least that each service adds.
pub(super) fn least_on_services(case: &Case, rates: Rates) -> Vec<Least> {
    let mut all = Vec::new();
    for (index, service) in case.services().iter().enumerate() {
        let by_hour = case
            .service_options(index)
            .map(|options| &options.travel_by_hour);
        let factors = by_hour.into_iter().flatten().map(|&[_, factor]| factor);
        let quickest_h = factors.reduce(f64::min).unwrap_or(1.0) * service.travel_h.min();
        // A departure can be caught if its latest time is no earlier than the order's earliest, so
        // boarding can move the earliest time back by the departure's width.
        let width_h = service.departure_h.map_or(0.0, |at| at.max() - at.min());
        let cost = service.fare_per_teu + 2.0 * service.handling_cost_per_teu;
        all.push(Least {
            value: rates.of(cost, service.emission_kg_per_teu),
            hours: quickest_h + 2.0 * service.handling.fixed_h.min() - width_h,
        });
    }
    all
}

impl Least {
    const NO_WAY: Self = Self {
        value: f64::INFINITY,
        hours: f64::INFINITY,
    };
}

/// The bounds for one destination, by node.
pub(super) struct Completion {
    pub least: Vec<Least>,
    /// The fewest legs; `None` where there is no connection.
    pub legs: Vec<Option<usize>>,
    /// Sorted when a search first reaches the node.
    exits: Vec<OnceCell<Vec<Exit>>>,
}

impl Completion {
    pub fn new(case: &Case, on_services: &[Least], destination: usize) -> Self {
        let legs = case.legs_to(destination);
        let mut least = vec![Least::NO_WAY; legs.len()];
        least[destination] = Least {
            value: 0.0,
            hours: 0.0,
        };
        for _ in 0..case.max_legs().min(legs.len()) {
            let before = least.clone();
            for (service, own) in case.services().iter().zip(on_services) {
                if service.from != destination {
                    let (from, to) = (&mut least[service.from], before[service.to]);
                    from.value = from.value.min(to.value + own.value);
                    from.hours = from.hours.min(to.hours + own.hours);
                }
            }
            if least == before {
                break;
            }
        }
        Self {
            exits: vec![OnceCell::new(); legs.len()],
            least,
            legs,
        }
    }

    /// Of the services `leaving` a node, those that lead to the destination, the most promising
    /// first.
    pub fn exits(
        &self,
        node: usize,
        leaving: &[usize],
        case: &Case,
        on_services: &[Least],
    ) -> &[Exit] {
        self.exits[node].get_or_init(|| {
            let mut exits = Vec::new();
            for &service in leaving {
                let onward = self.least[case.services()[service].to];
                let value = on_services[service].value + onward.value;
                if value.is_finite() {
                    exits.push(Exit { service, value });
                }
            }
            exits.sort_by(|a, b| a.value.total_cmp(&b.value));
            exits
        })
    }
}
