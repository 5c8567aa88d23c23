//! The pricing problem: an order's routes with the least priced value, where all are too many to
//! list.
//!
//! A route's priced value is its weighted objective plus the price of the room that it takes. This
//! file poses the questions, and the [label-setting search](super::label_setting) answers them.

use freight_core::{RunId, Trip, Walk};

use super::completion::Completions;
use super::label_setting::{Elementary, Search, Wanted};
use super::{FoundRoute, Network, Prices, Rates};
use crate::solve::deadline::Timer;

/// What a search has found, and what it has proven of the routes that it has not.
pub struct Found {
    /// Best first.
    pub routes: Vec<FoundRoute>,
    /// No route has a lower priced value. It is infinite only if there is no route.
    pub least: f64,
    /// Likewise for the routes that were not found, after [`Pricer::all`].
    pub rest: f64,
}

/// Searches at one pair of rates. They share their completion bounds.
pub struct Pricer<'a> {
    pub network: &'a Network<'a>,
    pub rates: Rates,
    pub completions: Completions<'a>,
}

impl<'a> Pricer<'a> {
    pub fn new(network: &'a Network, rates: Rates) -> Self {
        Self {
            network,
            rates,
            completions: Completions::new(network.case, rates),
        }
    }

    /// The best route, and perhaps some other good ones.
    ///
    /// Dominance is weak between starts that have visited different nodes, and a route seldom gains
    /// by a detour through a node twice. So that is allowed at first, and forbidden only at the
    /// nodes where the best route does it (decremental state-space relaxation; Righini and Salani
    /// 2008).
    pub fn best(&self, wanted: Wanted, prices: &Prices, timer: &mut Timer) -> Found {
        if let Some(run) = self.network.charged_run(wanted.order) {
            return self.of_charge(run, wanted, prices);
        }
        let mut critical = Vec::new();
        loop {
            let mut search = Search::new(
                self.network,
                &self.completions,
                wanted,
                prices,
                Elementary::At(&critical),
            );
            let mut routes = Vec::new();
            let mut least = f64::INFINITY;
            let repeated = loop {
                let Some(arrival) = search.next_route(timer) else {
                    break None;
                };
                match search.node_visited_twice(arrival.label) {
                    Some(node) if routes.is_empty() => break Some(node),
                    Some(_) => continue,
                    None => match search.route(arrival.label) {
                        route if !takes_a_run_twice(&route) => routes.push(route),
                        // It may have dominated the best true route.
                        _ => return self.all(wanted, prices, timer),
                    },
                }
                least = least.min(arrival.key);
                if routes.len() == wanted.count {
                    break None;
                }
            };
            let Some(node) = repeated else {
                let least = least.min(search.least_left());
                return Found {
                    routes,
                    least,
                    rest: least,
                };
            };
            critical.push(node);
        }
    }

    /// The routes in order of their priced values, with none left out for being dominated: a route
    /// that another beats may still be the only one for which there is room.
    pub fn all(&self, wanted: Wanted, prices: &Prices, timer: &mut Timer) -> Found {
        if let Some(run) = self.network.charged_run(wanted.order) {
            return self.of_charge(run, wanted, prices);
        }
        let mut search = Search::new(
            self.network,
            &self.completions,
            wanted,
            prices,
            Elementary::Everywhere,
        )
        .keeping_all();
        let (mut routes, mut least) = (Vec::new(), f64::INFINITY);
        while routes.len() < wanted.count
            && let Some(arrival) = search.next_route(timer)
        {
            let route = search.route(arrival.label);
            if !takes_a_run_twice(&route) {
                least = least.min(arrival.key);
                routes.push(route);
            }
        }
        let rest = search.least_left();
        Found {
            routes,
            least: least.min(rest),
            rest,
        }
    }

    /// As [`Self::all`], for the two choices of a charged run.
    fn of_charge(&self, run: RunId, wanted: Wanted, prices: &Prices) -> Found {
        let (network, item) = (self.network, wanted.order);
        let mut choices = Vec::new();
        for choice in FoundRoute::of_charge(network.case, run) {
            let (loaded, value) = (
                network.loaded_by(item, &choice.runs),
                self.rates.of_route(&choice),
            );
            if value <= wanted.useless_above
                && loaded
                    .clone()
                    .all(|id| network.room(id) >= wanted.least_room)
            {
                choices.push((
                    value + prices.paid(item, network.sizes[item], loaded),
                    choice,
                ));
            }
        }
        choices.sort_by(|(a, _), (b, _)| a.total_cmp(b));
        let count = choices
            .partition_point(|(value, _)| *value < wanted.below)
            .min(wanted.count);
        let [least, rest] =
            [0, count].map(|at| choices.get(at).map_or(f64::INFINITY, |(value, _)| *value));
        let routes = choices
            .into_iter()
            .take(count)
            .map(|(_, choice)| choice)
            .collect();
        Found {
            routes,
            least,
            rest,
        }
    }

    /// Visits an order's routes and starts of routes that no other dominates, whatever their room.
    /// With no rates, those are the ones that arrive first. Says whether it saw them all.
    pub fn explore(
        &self,
        order: usize,
        timer: &mut Timer,
        mut visit: impl FnMut(&[RunId], &Trip) -> Walk,
    ) -> bool {
        let wanted = Wanted {
            least_room: f64::NEG_INFINITY,
            ..Wanted::best_of(self.network, order)
        };
        let no_prices = Prices::default();
        let mut search = Search::new(
            self.network,
            &self.completions,
            wanted,
            &no_prices,
            Elementary::Everywhere,
        );
        while let Some(settled) = search.settle_next(timer) {
            match visit(
                &search.route(settled.label).runs,
                search.trip(settled.label),
            ) {
                Walk::Deeper => search.extend(settled),
                Walk::Skip => {}
                Walk::Stop => return true,
            }
        }
        search.least_left().is_infinite()
    }
}

/// This takes a ride that passes a node, a way back to that node, and times so vague that the order
/// could then board the same run again. It is no route.
fn takes_a_run_twice(route: &FoundRoute) -> bool {
    (1..route.runs.len()).any(|at| route.runs[..at].contains(&route.runs[at]))
}
