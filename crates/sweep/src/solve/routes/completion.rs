//! Completion bounds: the least that the rest of a route adds, from each node to one destination.
//!
//! They are shortest paths by Bellman-Ford, over the model's [bound on each leg](Case::least_leg).
//! They ignore timetables and prices, which only ever add. So they hold for every order to that
//! destination and under any prices, and are worked out once for all of them.

use std::sync::OnceLock;

use freight_core::{Case, Way};

use super::Rates;

/// The least that some legs add.
#[derive(Clone, Copy, PartialEq)]
pub struct Least {
    /// To the objective, for each TEU of expected size.
    pub value: f64,
    /// To the earliest possible time.
    pub hours: f64,
}

/// A way to leave a node, with the least value from there to the destination.
#[derive(Clone, Copy)]
pub struct Exit {
    /// Its position among the node's ways.
    way: usize,
    pub value: f64,
}

/// The bounds of a case at one pair of rates. Those for a destination are made on first use.
pub struct Completions<'a> {
    case: &'a Case,
    pub rates: Rates,
    /// As the case gives them, kept here because each takes a pass over the services.
    pub dearest_storage: f64,
    pub is_first_in_first_out: bool,
    /// By node, for each of its ways.
    of_ways: Vec<Vec<Least>>,
    /// By destination: by any services, and by those with no timetable.
    to_destinations: Vec<[OnceLock<Completion>; 2]>,
}

/// The bounds for one destination, by node.
pub struct Completion {
    is_flexible_only: bool,
    pub least: Vec<Least>,
    /// The fewest legs; `None` where there is no connection.
    pub legs: Vec<Option<usize>>,
    /// Sorted when a search first reaches the node.
    exits: Vec<OnceLock<Vec<Exit>>>,
}

impl<'a> Completions<'a> {
    pub fn new(case: &'a Case, rates: Rates) -> Self {
        let of_way = |way: &Way| {
            let leg = case.least_leg(way);
            let value = rates.of(leg.cost_per_teu, leg.emission_kg_per_teu);
            Least {
                value,
                hours: leg.hours,
            }
        };
        Self {
            case,
            rates,
            dearest_storage: case.dearest_storage(),
            is_first_in_first_out: case.is_first_in_first_out(),
            of_ways: case
                .leaving()
                .iter()
                .map(|ways| ways.iter().map(of_way).collect())
                .collect(),
            to_destinations: case.leaving().iter().map(|_| Default::default()).collect(),
        }
    }

    pub fn to(&self, destination: usize) -> &Completion {
        self.to_destinations[destination][0].get_or_init(|| self.shortest_paths(destination, false))
    }

    /// Likewise by services with no timetable alone.
    pub fn flexibly_to(&self, destination: usize) -> &Completion {
        self.to_destinations[destination][1].get_or_init(|| self.shortest_paths(destination, true))
    }

    pub fn is_flexible(&self, way: &Way) -> bool {
        self.case.services()[way.service].departure_h.is_none()
    }

    /// The ways with no timetable, each with the least that it adds.
    pub fn flexible_ways(&self) -> impl Iterator<Item = (&Way, &Least)> {
        let ways = self
            .case
            .leaving()
            .iter()
            .flatten()
            .zip(self.of_ways.iter().flatten());
        ways.filter(|(way, _)| self.is_flexible(way))
    }

    fn shortest_paths(&self, destination: usize, is_flexible_only: bool) -> Completion {
        let legs = self.case.legs_to(destination);
        let alike = |value| Least {
            value,
            hours: value,
        };
        let mut least = vec![alike(f64::INFINITY); legs.len()];
        least[destination] = alike(0.0);
        // One round for each leg. Hours can be negative, so more rounds would not settle.
        for _ in 0..self.case.max_legs().min(legs.len()) {
            let before = least.clone();
            for (node, from) in least
                .iter_mut()
                .enumerate()
                .filter(|&(node, _)| node != destination)
            {
                for (way, own) in self.case.leaving()[node].iter().zip(&self.of_ways[node]) {
                    if is_flexible_only && !self.is_flexible(way) {
                        continue;
                    }
                    from.value = from.value.min(before[way.to].value + own.value);
                    from.hours = from.hours.min(before[way.to].hours + own.hours);
                }
            }
            if least == before {
                break;
            }
        }
        Completion {
            is_flexible_only,
            exits: vec![OnceLock::new(); legs.len()],
            least,
            legs,
        }
    }

    pub fn way(&self, node: usize, exit: Exit) -> &'a Way {
        &self.case.leaving()[node][exit.way]
    }

    /// The ways that leave a node and lead to the destination, the most promising first.
    pub fn exits<'b>(&self, completion: &'b Completion, node: usize) -> &'b [Exit] {
        completion.exits[node].get_or_init(|| {
            let mut exits = Vec::new();
            for (position, way) in self.case.leaving()[node].iter().enumerate() {
                let value = self.of_ways[node][position].value + completion.least[way.to].value;
                if value.is_finite() && (!completion.is_flexible_only || self.is_flexible(way)) {
                    exits.push(Exit {
                        way: position,
                        value,
                    });
                }
            }
            exits.sort_by(|a, b| a.value.total_cmp(&b.value));
            exits
        })
    }
}
