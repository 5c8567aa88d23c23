//! The routes of each order, listed once and stored compactly.

use freight_core::{Case, Level, Plan, RunId, Trip, Walk};
use rayon::prelude::*;

use super::milp::{Choice, Item, Problem};
use crate::input::limits::{ORDER_ROUTES, ORDER_STEPS};

#[derive(Clone, Copy, Debug)]
pub struct Route {
    pub cost: f64,
    pub emission_kg: f64,
    pub credibility: f64,
    /// Its runs end here in the shared list, and start where the previous route's end.
    end: u32,
}

/// Some routes of one order.
#[derive(Clone, Debug, Default)]
pub struct Routes {
    pub routes: Vec<Route>,
    runs: Vec<RunId>,
}

impl Routes {
    pub fn push(&mut self, runs: &[RunId], trip: &Trip) {
        self.runs.extend(runs);
        self.routes.push(Route {
            cost: trip.costs.total(),
            emission_kg: trip.emission_kg,
            credibility: trip.credibility,
            end: self.runs.len() as u32,
        });
    }

    pub fn runs(&self, route: usize) -> &[RunId] {
        let start = route.checked_sub(1).map_or(0, |previous| self.routes[previous].end);
        &self.runs[start as usize..self.routes[route].end as usize]
    }

    pub fn find(&self, runs: &[RunId]) -> Option<usize> {
        (0..self.routes.len()).find(|&route| self.runs(route) == runs)
    }

    /// The order as an item of the MILP, with the routes that it can use at this level.
    pub fn item(&self, teu: f64, room: &[f64], level: Level, objectives: Objectives) -> Item {
        let fits = |tag: usize| self.runs(tag).iter().all(|&run| teu <= room[run as usize]);
        let usable =
            self.routes.iter().enumerate().filter(|&(tag, route)| level.admits(route.credibility) && fits(tag));
        let choices = usable.map(|(tag, route)| {
            let [value, side] = objectives(route);
            let rows = self.runs(tag).iter().copied().filter(|&run| room[run as usize].is_finite()).collect();
            let mut choice = Choice { value, side, tag, rows };
            choice.rows.sort_unstable();
            choice
        });
        let mut choices: Vec<_> = choices.collect();
        // Most routes lose in both objectives to one that needs no capacity, and go at once.
        let free = choices.iter().filter(|choice| choice.rows.is_empty()).map(|choice| (choice.value, choice.side));
        if let Some((value, side)) = free.min_by(|a, b| a.0.total_cmp(&b.0)) {
            choices.retain(|choice| choice.value <= value || choice.side < side);
            choices.shrink_to_fit();
        }
        Item { size: teu, choices }
    }

    /// The routes that an item made from these still has.
    pub fn left_in(&self, item: &Item) -> Self {
        let mut left = Self::default();
        for choice in &item.choices {
            left.runs.extend(self.runs(choice.tag));
            left.routes.push(Route { end: left.runs.len() as u32, ..self.routes[choice.tag] });
        }
        left
    }

    /// Every route of an order; `None` past the limits.
    fn of(case: &Case, order: usize) -> Option<Self> {
        let (mut all, mut steps) = (Self::default(), 0);
        let whole = case.walk(order, |runs, trip| {
            steps += 1;
            if trip.node == case.orders()[order].destination {
                all.push(runs, trip);
            }
            if steps > ORDER_STEPS || all.routes.len() > ORDER_ROUTES || all.runs.len() > 10 * ORDER_ROUTES {
                Walk::Stop
            } else {
                Walk::Deeper
            }
        });
        all.routes.shrink_to_fit();
        all.runs.shrink_to_fit();
        whole.then_some(all)
    }
}

/// Why the routes of a case were not listed.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Unlisted {
    /// One order alone is past the limits.
    Explosive,
    /// All orders together have more than was allowed.
    Many,
}

/// Routes for every order of a case.
#[derive(Clone, Debug)]
pub struct Catalogue(pub Vec<Routes>);

/// What a route adds to the two objectives of a problem.
pub type Objectives<'a> = &'a dyn Fn(&Route) -> [f64; 2];

impl Catalogue {
    /// Every route, if there are at most `most`.
    pub fn list(case: &Case, most: usize, parallel: bool) -> Result<Self, Unlisted> {
        let (mut all, mut count) = (Vec::new(), 0);
        let orders: Vec<_> = (0..case.orders().len()).collect();
        for batch in orders.chunks(8) {
            let list = |&order: &usize| Routes::of(case, order);
            let listed: Option<Vec<_>> =
                if parallel { batch.par_iter().map(list).collect() } else { batch.iter().map(list).collect() };
            all.extend(listed.ok_or(Unlisted::Explosive)?.into_iter().inspect(|routes| count += routes.routes.len()));
            // Give up early if the orders so far show that the rest will be far too many.
            if count > most
                || all.len() >= 64 && count as f64 * orders.len() as f64 > 3.0 * most as f64 * all.len() as f64
            {
                return Err(Unlisted::Many);
            }
        }
        Ok(Self(all))
    }

    pub fn count(&self) -> usize {
        self.0.iter().map(|order| order.routes.len()).sum()
    }

    /// The MILP at one level. Its rows are the runs, and its tags the routes' positions here.
    pub fn problem(&self, case: &Case, level: Level, objectives: Objectives) -> Problem {
        let room: Vec<_> = case.runs().iter().map(|run| run.room(level)).collect();
        let items =
            self.0.iter().zip(case.orders()).map(|(routes, order)| routes.item(order.teu, &room, level, objectives));
        Problem { items: items.collect(), room, cap: f64::INFINITY }
    }

    /// Each order's choice in a problem made from these routes; `None` where the problem dropped the plan's route.
    pub fn picks_of(&self, plan: &Plan, problem: &Problem) -> impl Iterator<Item = Option<usize>> {
        let orders = plan.routes().into_iter().zip(&self.0).zip(&problem.items);
        orders.map(|((runs, routes), item)| item.choices.iter().position(|choice| routes.runs(choice.tag) == runs))
    }

    /// The runs of the tagged routes.
    pub fn runs(&self, tags: &[usize]) -> Vec<Vec<RunId>> {
        self.0.iter().zip(tags).map(|(routes, &tag)| routes.runs(tag).to_vec()).collect()
    }
}
