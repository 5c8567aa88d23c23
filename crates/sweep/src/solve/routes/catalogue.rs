//! The routes of each order, stored compactly.

use freight_core::{Case, Level, Plan, RunId, Trip};

use super::milp::{Choice, Item, Problem};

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
        let start = route
            .checked_sub(1)
            .map_or(0, |previous| self.routes[previous].end);
        &self.runs[start as usize..self.routes[route].end as usize]
    }

    pub fn find(&self, runs: &[RunId]) -> Option<usize> {
        (0..self.routes.len()).find(|&route| self.runs(route) == runs)
    }

    /// The order as an item of the MILP, with the routes that it can use at this level.
    pub fn item(&self, teu: f64, room: &[f64], level: Level, objectives: Objectives) -> Item {
        let fits = |tag: usize| self.runs(tag).iter().all(|&run| teu <= room[run as usize]);
        let usable = self
            .routes
            .iter()
            .enumerate()
            .filter(|&(tag, route)| level.admits(route.credibility) && fits(tag));
        let choices = usable.map(|(tag, route)| {
            let [value, side] = objectives(route);
            let rows = self
                .runs(tag)
                .iter()
                .copied()
                .filter(|&run| room[run as usize].is_finite())
                .collect();
            let mut choice = Choice {
                value,
                side,
                tag,
                rows,
            };
            choice.rows.sort_unstable();
            choice
        });
        let mut choices: Vec<_> = choices.collect();
        // Most routes lose in both objectives to one that needs no capacity, and go at once.
        let free = choices
            .iter()
            .filter(|choice| choice.rows.is_empty())
            .map(|choice| (choice.value, choice.side));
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
            left.routes.push(Route {
                end: left.runs.len() as u32,
                ..self.routes[choice.tag]
            });
        }
        left
    }

    pub fn shrink_to_fit(&mut self) {
        self.routes.shrink_to_fit();
        self.runs.shrink_to_fit();
    }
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

    /// The MILP at one level. Its rows are the runs, and its tags the routes' positions here.
    pub fn problem(&self, case: &Case, level: Level, objectives: Objectives) -> Problem {
        let room: Vec<_> = case.runs().iter().map(|run| run.room(level)).collect();
        let items = self
            .0
            .iter()
            .zip(case.orders())
            .map(|(routes, order)| routes.item(order.teu, &room, level, objectives));
        Problem {
            items: items.collect(),
            room,
            cap: f64::INFINITY,
        }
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
