//! Where routes are too many to list: finding those that matter to one cell, pruning the rest by
//! bounds.

use std::collections::{BTreeMap, HashMap};

use freight_core::{Case, RunId, Trip, Walk};

use super::deadline::Timer;
use super::routes::{Catalogue, Routes};
use super::{Cell, Deadline};
use crate::input::limits::ORDER_ROUTES;

/// Bounds are relaxed by this factor, so that rounding prunes no route that ties.
const SLACK: f64 = 1.0 + 1e-12;

/// A route with its priced value: its objective, plus the price of the room it takes.
pub type Priced = (f64, Vec<RunId>, Trip);

/// The least that one TEU can add to the priced value, and to its earliest time, from each node to
/// a destination.
type Outlook = Vec<[f64; 2]>;

pub struct Scout<'a> {
    pub case: &'a Case,
    pub cell: Cell,
    pub room: Vec<f64>,
}

/// A search under one set of prices, for one TEU on each run.
struct Search<'a> {
    scout: &'a Scout<'a>,
    prices: &'a [f64],
    outlooks: HashMap<usize, Outlook>,
    timer: Timer,
}

impl<'a> Scout<'a> {
    pub fn new(case: &'a Case, cell: Cell) -> Self {
        Self {
            case,
            cell,
            room: case.runs().iter().map(|run| run.room(cell.level)).collect(),
        }
    }

    /// Every route that no other dominates, if there are at most `most`. A route that needs no
    /// capacity dominates all dearer ones, so the search need not follow them.
    pub fn undominated(&self, most: usize, deadline: Deadline) -> Option<Catalogue> {
        let mut search = Search {
            scout: self,
            prices: &vec![0.0; self.room.len()],
            outlooks: HashMap::new(),
            timer: Timer::new(deadline),
        };
        let mut left = most;
        let routes = self.case.orders().iter().enumerate().map(|(index, order)| {
            let (mut found, mut ceiling) = (Routes::default(), f64::INFINITY);
            // The first pass follows only unlimited runs, to have the ceiling early.
            for free_only in [true, false] {
                let limited = |run: &RunId| self.room[*run as usize].is_finite();
                search.walk(
                    index,
                    ceiling,
                    |run| !(free_only && limited(run)),
                    |value, runs, trip| {
                        if free_only {
                            ceiling = ceiling.min(value)
                        } else {
                            found.push(runs, trip)
                        }
                        (found.routes.len() <= ORDER_ROUTES).then_some(ceiling)
                    },
                )?;
            }
            let item = found
                .item(order.teu, &self.room, self.cell.level, &|route| {
                    self.cell.objectives(route)
                })
                .undominated(true, &mut search.timer);
            left = left.checked_sub(item.choices.len())?;
            Some(found.left_in(&item))
        });
        routes.collect::<Option<_>>().map(Catalogue)
    }

    /// Each order's `count` routes with the least priced value, best first. `known` routes speed
    /// the search up.
    pub fn cheapest(
        &self,
        prices: &[f64],
        count: usize,
        known: &Catalogue,
        deadline: Deadline,
    ) -> Option<Vec<Vec<Priced>>> {
        let mut search = Search {
            scout: self,
            prices,
            outlooks: HashMap::new(),
            timer: Timer::new(deadline),
        };
        let routes = known.0.iter().enumerate().map(|(index, known)| {
            let value = |(at, route)| {
                self.cell.objectives(route)[0]
                    + self.case.orders()[index].teu * price_of(known.runs(at), prices)
            };
            let mut values: Vec<_> = known.routes.iter().enumerate().map(value).collect();
            values.sort_by(f64::total_cmp);
            let ceiling = values.get(count - 1).copied().unwrap_or(f64::INFINITY);
            // Values are never negative, so their bits are in the same order. Of equals, the first
            // found stays.
            let (mut best, mut seen) = (BTreeMap::<(u64, usize), Priced>::new(), 0);
            search.walk(
                index,
                ceiling,
                |_| true,
                |value, runs, trip| {
                    seen += 1;
                    best.insert((value.to_bits(), seen), (value, runs.to_vec(), *trip));
                    if best.len() > count {
                        best.pop_last();
                    }
                    let last = best.values().next_back().filter(|_| best.len() == count);
                    Some(last.map_or(ceiling, |last| last.0))
                },
            )?;
            Some(best.into_values().collect())
        });
        routes.collect()
    }

    /// Bellman-Ford over the services, for at most `max_legs` rounds.
    fn outlook(&self, prices: &[f64], destination: usize) -> Outlook {
        let case = self.case;
        let steps = case.services().iter().enumerate().map(|(index, service)| {
            let price = case
                .runs_of(index)
                .map(|run| prices[run as usize])
                .fold(f64::INFINITY, f64::min);
            // A departure can be caught if its latest time is no earlier than the order's earliest.
            let hours = case
                .runs_of(index)
                .map(|run| &case.runs()[run as usize])
                .map(|run| {
                    run.travel_h.min() - run.departure_h.map_or(0.0, |at| at.max() - at.min())
                });
            let value = self.cell.weights.objective(
                service.fare_per_teu + 2.0 * service.handling_cost_per_teu,
                service.emission_kg_per_teu,
            );
            (
                service,
                [value + price, hours.fold(f64::INFINITY, f64::min)],
            )
        });
        let steps: Vec<_> = steps
            .filter(|(service, _)| service.from != destination)
            .collect();
        let mut outlook = vec![[f64::INFINITY; 2]; case.legs_to(destination).len()];
        outlook[destination] = [0.0; 2];
        for _ in 0..case.max_legs() {
            let before = outlook.clone();
            for (service, step) in &steps {
                outlook[service.from] = [0, 1].map(|kind| {
                    outlook[service.from][kind].min(before[service.to][kind] + step[kind])
                });
            }
            if outlook == before {
                break;
            }
        }
        outlook
    }
}

fn price_of(runs: &[RunId], prices: &[f64]) -> f64 {
    runs.iter().map(|&run| prices[run as usize]).sum()
}

impl Search<'_> {
    /// Shows `found` each usable route of `allowed` runs whose priced value is within the ceiling.
    /// It returns the new ceiling, or `None` to give up, as this does when time runs out.
    fn walk(
        &mut self,
        index: usize,
        mut ceiling: f64,
        allowed: impl Fn(&RunId) -> bool,
        mut found: impl FnMut(f64, &[RunId], &Trip) -> Option<f64>,
    ) -> Option<()> {
        let Scout { case, cell, room } = self.scout;
        let order = &case.orders()[index];
        let outlook = self
            .outlooks
            .entry(order.destination)
            .or_insert_with(|| self.scout.outlook(self.prices, order.destination));
        let go_on = || self.timer.tick();
        let whole = case.walk_while(index, go_on, |runs, trip| {
            if !cell.level.admits(trip.credibility)
                || runs
                    .last()
                    .is_some_and(|run| order.teu > room[*run as usize] || !allowed(run))
            {
                return Walk::Skip;
            }
            let value = cell.weights.objective(trip.costs.total(), trip.emission_kg)
                + order.teu * price_of(runs, self.prices);
            let ([value_ahead, hours_ahead], arrived) =
                (outlook[trip.node], trip.node == order.destination);
            let lateness = if arrived {
                0.0
            } else {
                (trip.arrive_h.min() + hours_ahead - order.due_h - 1e-6).max(0.0)
            };
            if value
                + order.teu * (value_ahead + cell.weights.cost() * order.late_per_teu_h * lateness)
                > ceiling * SLACK
            {
                return Walk::Skip;
            }
            if arrived {
                let Some(lower) = found(value, runs, trip) else {
                    return Walk::Stop;
                };
                ceiling = lower;
            }
            Walk::Deeper
        });
        whole.then_some(())
    }
}
