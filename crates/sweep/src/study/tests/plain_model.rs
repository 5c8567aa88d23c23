//! The model of `docs/model.md` once more, in the plainest way, from the tables as they were read.
//!
//! It shares no code with `freight-core`, so a fault there cannot hide in a test that compares with it.

use std::collections::{BTreeMap, BTreeSet};

use crate::input::experiment::parameters::Mode;
use crate::input::{Inputs, MeasureName, NodeInput, OrderInput, Parameters, ServiceInput};

/// The four points of a fuzzy number.
type Number = [f64; 4];
const TOLERANCE: f64 = 1e-9;

fn each(a: Number, b: Number, combine: fn(f64, f64) -> f64) -> Number {
    std::array::from_fn(|point| combine(a[point], b[point]))
}

fn sum(numbers: &[Number]) -> Number {
    numbers
        .iter()
        .fold([0.0; 4], |total, &next| each(total, next, |a, b| a + b))
}

fn product(a: Number, b: Number) -> Number {
    each(a, b, |a, b| a * b)
}

fn difference(a: Number, b: Number) -> Number {
    std::array::from_fn(|point| a[point] - b[3 - point])
}

fn mean(number: Number) -> f64 {
    number.iter().sum::<f64>() / 4.0
}

fn likely([_, b, c, _]: Number) -> f64 {
    (b + c) / 2.0
}

/// The degree to which a slack is at least 0; `None` if it is not even at λ = 0.
fn degree(measure: MeasureName, [a, b, c, d]: Number) -> Option<f64> {
    let fall = |full: f64, none: f64| match (full >= -TOLERANCE, none > 0.0) {
        (true, _) => 1.0,
        (false, true) => none / (none - full),
        (false, false) => 0.0,
    };
    let (degree, at_level_0) = match measure {
        MeasureName::Credibility => ((fall(c, d) + fall(a, b)) / 2.0, d),
        MeasureName::Possibility => (fall(c, d), d),
        MeasureName::Necessity => (fall(a, b), b),
        MeasureName::Ranking => (fall((a + b) / 2.0, (c + d) / 2.0), (c + d) / 2.0),
    };
    (at_level_0 >= -TOLERANCE).then_some(degree)
}

#[derive(Clone, Copy, Debug)]
pub struct Outline {
    pub cost: f64,
    pub emission: f64,
    pub credibility: f64,
}

struct Run<'a> {
    row: &'a ServiceInput,
    mode: &'a Mode,
    departure: Option<Number>,
}

/// An order or a lot on one route.
#[derive(Clone)]
pub struct Route<'a> {
    size: Number,
    /// By their positions in the model.
    runs: Vec<usize>,
    /// Where it has been loaded or unloaded.
    nodes: Vec<&'a str>,
    time: Number,
    /// For one TEU.
    so_far: Outline,
}

pub struct Model<'a> {
    parameters: &'a Parameters,
    nodes: &'a [NodeInput],
    runs: Vec<Run<'a>>,
    lots: Vec<(&'a OrderInput, Number)>,
    /// By run.
    onward: Vec<Option<usize>>,
}

impl<'a> Model<'a> {
    /// The services must have their own times, fares and emissions, and no weekdays.
    pub fn new(inputs: &'a Inputs) -> Self {
        let (network, parameters) = (&inputs.network, &inputs.experiment.parameters);
        let mut runs = Vec::new();
        for row in network
            .services
            .iter()
            .filter(|row| !row.is_closed(parameters))
        {
            let mode = &parameters.modes[&row.mode];
            let (Some(first), Some(period)) = (row.departure_h, row.period_h) else {
                runs.push(Run {
                    row,
                    mode,
                    departure: row.departure_h,
                });
                continue;
            };
            let departures =
                (0..).map(|number| first.map(|hours| hours + f64::from(number) * period));
            let within = departures
                .take_while(|&at| likely(at) <= network.horizon_h(parameters) + TOLERANCE);
            runs.extend(within.map(|at| Run {
                row,
                mode,
                departure: Some(at),
            }));
        }
        let mut lots = Vec::new();
        for row in &network.orders {
            let whole = product(row.teu, parameters.demand_factor.points());
            let (most, mut left) = (
                row.lot_teu.or(parameters.lot_teu).unwrap_or(f64::INFINITY),
                likely(whole),
            );
            while left > TOLERANCE {
                lots.push((
                    row,
                    whole.map(|point| point * (left.min(most) / likely(whole))),
                ));
                left -= most;
            }
        }
        let onward = (0..runs.len()).map(|run| onward(&runs, run)).collect();
        Self {
            parameters,
            nodes: &network.terminals,
            runs,
            lots,
            onward,
        }
    }

    fn node(&self, name: &str) -> Option<&NodeInput> {
        self.nodes.iter().find(|node| node.name == name)
    }

    /// For each lot, all its routes.
    pub fn routes(&self) -> Vec<Vec<Route<'a>>> {
        let of_lot = |&(order, size): &(&'a OrderInput, Number)| {
            let so_far = Outline {
                cost: 0.0,
                emission: 0.0,
                credibility: 1.0,
            };
            let start = Route {
                size,
                runs: Vec::new(),
                nodes: vec![&order.origin],
                time: [order.release_h; 4],
                so_far,
            };
            let mut found = Vec::new();
            self.extend(order, start, &mut found);
            found
        };
        self.lots.iter().map(of_lot).collect()
    }

    fn extend(&self, order: &OrderInput, route: Route<'a>, found: &mut Vec<Route<'a>>) {
        let here = route.nodes[route.nodes.len() - 1];
        if here == order.destination {
            return found.push(route);
        } else if route.nodes.len() > self.parameters.max_legs as usize {
            return;
        }
        let just_left = route.runs.last().and_then(|&last| self.onward[last]);
        for first in (0..self.runs.len())
            .filter(|&run| self.runs[run].row.from_node == here && Some(run) != just_left)
        {
            let (mut ride, mut called_at, mut next) = (Vec::new(), vec![here], Some(first));
            while let Some(run) = next.filter(|run| !route.runs.contains(run)) {
                let to = self.runs[run].row.to_node.as_str();
                if called_at.contains(&to) {
                    break;
                }
                called_at.push(to);
                ride.push(run);
                if let Some(longer) = self
                    .ridden(order, &route, &ride)
                    .filter(|_| !route.nodes.contains(&to))
                {
                    self.extend(order, longer, found);
                }
                next = self.onward[run];
            }
        }
    }

    /// The route with one more ride; `None` if that is not allowed, or cannot be in time.
    fn ridden(&self, order: &OrderInput, route: &Route<'a>, ride: &[usize]) -> Option<Route<'a>> {
        let (first, last) = (&self.runs[ride[0]], &self.runs[ride[ride.len() - 1]]);
        let (mode, [start, end]) = (
            first.mode,
            [&first.row.from_node, &last.row.to_node].map(|name| self.node(name)),
        );
        let (
            Outline {
                mut cost,
                mut emission,
                ..
            },
            mut time,
            mut slacks,
        ) = (route.so_far, route.time, Vec::new());
        if let Some(&before) = route.runs.last() {
            let transfer = self
                .parameters
                .transfer(&self.runs[before].row.mode, &first.row.mode)
                .cloned()
                .unwrap_or_default();
            if !transfer.allowed || start.is_some_and(|node| node.closed) {
                return None;
            }
            time = sum(&[
                time,
                transfer.time_h.points(),
                product(transfer.time_h_per_teu.points(), route.size),
            ]);
            (cost, emission) = (
                cost + transfer.cost_per_teu,
                emission + transfer.emission_kg_per_teu,
            );
        }
        for row in ride.iter().map(|&run| self.runs[run].row) {
            (cost, emission) = (
                cost + row.cost_per_teu.unwrap(),
                emission + row.emission_kg_per_teu.unwrap(),
            );
        }
        cost += 2.0 * mode.handling_cost_per_teu
            + [start, end]
                .iter()
                .filter_map(|node| (*node)?.handling_cost_per_teu)
                .sum::<f64>();
        emission += 2.0 * mode.handling_emission_kg_per_teu;

        let storage = start
            .and_then(|node| node.storage_cost_per_teu_h)
            .unwrap_or(mode.storage_cost_per_teu_h);
        let handling = sum(&[
            mode.handling_h.points(),
            product(mode.handling_h_per_teu.points(), route.size),
        ]);
        let mut travel = product(last.row.travel_h.unwrap(), mode.travel_factor.points());
        time = sum(&[time, handling]);
        if let Some(departure) = first.departure {
            slacks.push(difference(departure, time));
            cost += storage * mean(slacks[0].map(|slack| slack.max(0.0)));
            time = last.departure?;
        } else {
            travel = product(travel, [rush_hour_factor(mode, mean(time)); 4]);
        }
        time = sum(&[time, travel, handling]);

        if last.row.to_node == order.destination {
            let penalty = &self.parameters.penalty;
            let early = order
                .early_per_teu_h
                .or(penalty.early_per_teu_h)
                .unwrap_or(0.0);
            let late = order
                .late_per_teu_h
                .or(penalty.late_per_teu_h)
                .unwrap_or(0.0);
            let due_from = order
                .due_from_h
                .or(order.due_h)
                .unwrap_or(f64::NEG_INFINITY);
            if mode.may_wait && first.departure.is_none() {
                let is_safe_for = order
                    .latest_h
                    .map_or(f64::INFINITY, |latest| latest - time[3]);
                let is_worth = if early > storage {
                    (due_from - mean(time)).min(is_safe_for)
                } else {
                    0.0
                };
                let wait = order
                    .earliest_h
                    .map_or(0.0, |earliest| earliest - time[0])
                    .max(is_worth)
                    .max(0.0);
                (time, cost) = (sum(&[time, [wait; 4]]), cost + storage * wait);
            }
            cost += early * (due_from - mean(time)).max(0.0);
            cost += late * order.due_h.map_or(0.0, |due| (mean(time) - due).max(0.0));
            slacks.extend(
                order
                    .earliest_h
                    .map(|earliest| difference(time, [earliest; 4])),
            );
            slacks.extend(order.latest_h.map(|latest| difference([latest; 4], time)));
        }
        let mut credibility = route.so_far.credibility;
        for slack in slacks {
            credibility = credibility.min(degree(self.parameters.measure, slack)?);
        }
        Some(Route {
            size: route.size,
            runs: [&route.runs, ride].concat(),
            nodes: [&route.nodes[..], &[last.row.to_node.as_str()]].concat(),
            time,
            so_far: Outline {
                cost,
                emission,
                credibility,
            },
        })
    }

    /// The plan of these routes; `None` if it holds at no level.
    pub fn plan(&self, routes: &[&Route]) -> Option<Outline> {
        let mut plan = Outline {
            cost: 0.0,
            emission: 0.0,
            credibility: 1.0,
        };
        let (mut on_runs, mut at_nodes) = (
            BTreeMap::<usize, Vec<Number>>::new(),
            BTreeMap::<&str, Vec<Number>>::new(),
        );
        for route in routes {
            plan.cost += mean(route.size) * route.so_far.cost;
            plan.emission += mean(route.size) * route.so_far.emission;
            plan.credibility = plan.credibility.min(route.so_far.credibility);
            route
                .runs
                .iter()
                .for_each(|&run| on_runs.entry(run).or_default().push(route.size));
            route.nodes[1..route.nodes.len() - 1]
                .iter()
                .for_each(|node| at_nodes.entry(node).or_default().push(route.size));
        }
        let used: BTreeSet<usize> = on_runs.keys().copied().collect();
        for (index, Run { row, .. }) in self.runs.iter().enumerate() {
            let [cost, emission] = if used.contains(&index) {
                [row.fixed_cost, row.fixed_emission_kg]
            } else {
                [row.cancel_cost, None]
            };
            (plan.cost, plan.emission) = (
                plan.cost + cost.unwrap_or(0.0),
                plan.emission + emission.unwrap_or(0.0),
            );
        }
        let of_runs = on_runs.iter().map(|(&run, sizes)| {
            let Run { row, mode, .. } = self.runs[run];
            (
                row.capacity_teu
                    .map(|teu| product(teu, mode.capacity_factor.points())),
                sizes,
            )
        });
        let of_nodes = at_nodes
            .iter()
            .map(|(name, sizes)| (self.node(name).and_then(|node| node.capacity_teu), sizes));
        for (capacity, sizes) in of_runs.chain(of_nodes) {
            if let Some(capacity) = capacity {
                plan.credibility = plan.credibility.min(degree(
                    self.parameters.measure,
                    difference(capacity, sum(sizes)),
                )?);
            }
        }
        Some(plan)
    }
}

/// The vehicle's next departure from where a run ends, unless it arrives there again before that.
fn onward(runs: &[Run], run: usize) -> Option<usize> {
    let (vehicle, node) = (runs[run].row.vehicle.as_ref()?, &runs[run].row.to_node);
    let mut calls = Vec::new();
    for (index, other) in runs
        .iter()
        .enumerate()
        .filter(|(_, other)| other.row.vehicle.as_ref() == Some(vehicle))
    {
        let departure = likely(other.departure?);
        if other.row.to_node == *node {
            calls.push((departure + likely(other.row.travel_h?) - TOLERANCE, index));
        } else if other.row.from_node == *node {
            calls.push((departure, index));
        }
    }
    calls.sort_by(|a, b| a.0.total_cmp(&b.0));
    let &(_, next) = calls.iter().skip_while(|(_, index)| *index != run).nth(1)?;
    (runs[next].row.from_node == *node).then_some(next)
}

fn rush_hour_factor(mode: &Mode, time: f64) -> f64 {
    let day = |start: f64| {
        mode.travel_by_hour
            .iter()
            .map(move |point| [start + point.0[0], point.0[1]])
    };
    let (points, hour): (Vec<_>, _) = (
        [-24.0, 0.0, 24.0].into_iter().flat_map(day).collect(),
        time.rem_euclid(24.0),
    );
    let around = points.array_windows().find(|[_, after]| after[0] > hour);
    around.map_or(1.0, |[[from, low], [to, high]]| {
        low + (high - low) * (hour - from) / (to - from)
    })
}
