//! The routes of each order, stored compactly.

use freight_core::{Case, Level, Plan, RunId, Trip, Weights};
use rustc_hash::FxHashSet;

use super::pricing::PricedRoute;
use crate::solve::milp::{Choice, Item, Picks, Problem};

#[derive(Clone, Copy, Debug)]
pub struct Route {
    pub cost: f64,
    pub emission_kg: f64,
    pub credibility: f64,
    /// Its runs end here in the shared list, and start where the previous route's end.
    end: u32,
}

impl Route {
    /// Its weighted value, and the objective that has no weight, which breaks ties. With two
    /// weights there are no ties to break, and the value stands twice, so that dominance goes by it
    /// alone.
    pub fn objectives(&self, weights: Weights) -> [f64; 2] {
        let value = weights.objective(self.cost, self.emission_kg);
        match (weights.cost(), weights.emission()) {
            (0.0, _) => [value, self.cost],
            (_, 0.0) => [value, self.emission_kg],
            _ => [value, value],
        }
    }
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

    /// Adds those of some routes that it does not have yet.
    pub fn add_new(&mut self, routes: &[PricedRoute]) {
        let present = (0..self.routes.len()).map(|route| self.runs(route));
        let mut seen: FxHashSet<&[RunId]> = present.collect();
        let new: Vec<_> = routes
            .iter()
            .filter(|route| seen.insert(&route.runs))
            .collect();
        for route in new {
            self.push(&route.runs, &route.trip);
        }
    }

    pub fn runs(&self, route: usize) -> &[RunId] {
        let start = route
            .checked_sub(1)
            .map_or(0, |previous| self.routes[previous].end);
        &self.runs[start as usize..self.routes[route].end as usize]
    }

    /// The order as an item of the MILP, with the routes that it can use at this level.
    fn item(&self, size: f64, room: &[f64], level: Level, objectives: Objectives) -> Item {
        let mut choices = Vec::new();
        for (tag, route) in self.routes.iter().enumerate() {
            let runs = self.runs(tag).iter().copied();
            if level.admits(route.credibility) && runs.clone().all(|run| size <= room[run as usize])
            {
                let [value, secondary] = objectives(route);
                let rows = runs.filter(|&run| room[run as usize].is_finite()).collect();
                let mut choice = Choice {
                    value,
                    secondary,
                    rows,
                    tag,
                };
                choice.rows.sort_unstable();
                choices.push(choice);
            }
        }
        // Most routes lose in both objectives to one that needs no capacity, and go at once.
        let unlimited = choices.iter().filter(|choice| choice.rows.is_empty());
        if let Some(best) = unlimited
            .min_by(|a, b| a.value.total_cmp(&b.value))
            .cloned()
        {
            choices
                .retain(|choice| choice.value <= best.value || choice.secondary < best.secondary);
            choices.shrink_to_fit();
        }
        Item { size, choices }
    }

    /// Only the routes at some positions.
    pub fn keeping(&self, keep: impl Fn(usize) -> bool) -> Self {
        let mut kept = Self::default();
        for position in (0..self.routes.len()).filter(|&position| keep(position)) {
            kept.runs.extend(self.runs(position));
            kept.routes.push(Route {
                end: kept.runs.len() as u32,
                ..self.routes[position]
            });
        }
        kept
    }

    pub fn shrink_to_fit(&mut self) {
        self.routes.shrink_to_fit();
        self.runs.shrink_to_fit();
    }
}

/// What each run may carry at this level.
pub(super) fn room_of_runs(case: &Case, level: Level) -> Vec<f64> {
    (0..case.runs().len() as RunId)
        .map(|run| case.room(run, level))
        .collect()
}

/// Routes for every order of a case.
#[derive(Clone, Debug)]
pub struct Catalogue(pub Vec<Routes>);

/// What a route adds to the two objectives of a problem.
pub type Objectives<'a> = &'a dyn Fn(&Route) -> [f64; 2];

impl Catalogue {
    pub fn count(&self) -> usize {
        self.0.iter().map(|order| order.routes.len()).sum()
    }

    pub fn add_routes_of(&mut self, plan: &Plan, case: &Case) {
        for (routes, route) in self.0.iter_mut().zip(PricedRoute::all_of(plan, case)) {
            routes.add_new(&[route]);
        }
    }

    /// The MILP at one level. Its rows are the runs, and its tags the routes' positions here.
    pub fn problem(&self, case: &Case, level: Level, objectives: Objectives) -> Problem {
        let room = room_of_runs(case, level);
        let mut items = Vec::new();
        for (order, routes) in self.0.iter().enumerate() {
            items.push(routes.item(case.size(order, level), &room, level, objectives));
        }
        Problem {
            items,
            room,
            cap: f64::INFINITY,
        }
    }

    /// The plan as picks. A route that the problem dropped is replaced by one that needs no capacity.
    pub fn start_picks(&self, plan: &Plan, problem: &Problem) -> Option<Picks> {
        let mut picks = Picks::new();
        for (same, item) in self.picks_of(plan, problem).zip(&problem.items) {
            let mut choices = item.choices.iter();
            picks.push(same.or_else(|| choices.position(|choice| choice.rows.is_empty()))?);
        }
        problem.allows(&picks).then_some(picks)
    }

    /// Each order's choice in a problem made from these routes; `None` where the problem dropped
    /// the plan's route.
    pub fn picks_of(&self, plan: &Plan, problem: &Problem) -> impl Iterator<Item = Option<usize>> {
        let orders = plan.routes().into_iter().zip(&self.0).zip(&problem.items);
        orders.map(|((runs, routes), item)| {
            item.choices
                .iter()
                .position(|choice| routes.runs(choice.tag) == runs)
        })
    }

    /// The runs of the tagged routes.
    pub fn runs(&self, tags: &[usize]) -> Vec<Vec<RunId>> {
        self.0
            .iter()
            .zip(tags)
            .map(|(routes, &tag)| routes.runs(tag).to_vec())
            .collect()
    }
}
