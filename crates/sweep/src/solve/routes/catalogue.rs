//! The routes of each order, stored compactly.
//!
//! A [charge](super::network) is stored as an order is. Its two routes take no run, if the run goes, or
//! that run alone, if it is cancelled.

use freight_core::{Case, Plan, RunId, Trip, Weights};
use rustc_hash::FxHashSet;

use super::Network;
use crate::solve::milp::{Choice, Item, Picks, Problem, Row};

/// A route as a search returns it, before it is stored.
pub struct FoundRoute {
    pub runs: Vec<RunId>,
    pub cost: f64,
    pub emission_kg: f64,
    pub credibility: f64,
}

impl FoundRoute {
    pub fn new(runs: Vec<RunId>, trip: &Trip) -> Self {
        Self {
            runs,
            cost: trip.costs.total(),
            emission_kg: trip.emission_kg,
            credibility: trip.credibility,
        }
    }

    /// The choices for a charged run: that it goes, and that it is cancelled.
    pub fn of_charge(case: &Case, run: RunId) -> [Self; 2] {
        let (charge, credibility) = (case.charge(run), 1.0);
        [
            Self {
                runs: Vec::new(),
                cost: charge.fixed_cost,
                emission_kg: charge.fixed_emission_kg,
                credibility,
            },
            Self {
                runs: vec![run],
                cost: charge.cancel_cost,
                emission_kg: 0.0,
                credibility,
            },
        ]
    }

    /// Each item's route in a plan.
    pub fn all_of(plan: &Plan, case: &Case) -> Vec<Self> {
        let route = |(order, runs): (usize, Vec<RunId>)| {
            let trip = case.journey(order).follow(&runs, |_, _, _| {});
            Self::new(runs, &trip.expect("a plan has a route for each order"))
        };
        let orders = plan.routes().into_iter().enumerate().map(route);
        orders.chain(Self::charges_in(plan, case)).collect()
    }

    fn charges_in(plan: &Plan, case: &Case) -> impl Iterator<Item = Self> {
        case.charged_runs().iter().map(|&run| {
            let [goes, cancelled] = Self::of_charge(case, run);
            // Where cancelling saves nothing, presolve keeps only the choice that takes no room.
            let saves = cancelled.cost < goes.cost || goes.emission_kg > 0.0;
            if saves && !plan.uses(run) {
                cancelled
            } else {
                goes
            }
        })
    }
}

/// A stored route's figures, for the whole order.
#[derive(Clone, Copy, Debug)]
pub struct Route {
    pub cost: f64,
    pub emission_kg: f64,
    pub credibility: f64,
    /// Its runs end here in the shared list, and start where the previous route's end.
    end: u32,
}

impl Route {
    pub fn objective(&self, weights: Weights) -> f64 {
        weights.objective(self.cost, self.emission_kg)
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
    pub fn add_new(&mut self, routes: &[FoundRoute]) {
        let present = (0..self.routes.len()).map(|route| self.runs(route));
        let mut seen: FxHashSet<&[RunId]> = present.collect();
        let new: Vec<_> = routes
            .iter()
            .filter(|route| seen.insert(&route.runs))
            .collect();
        for route in new {
            self.runs.extend(&route.runs);
            let FoundRoute {
                cost,
                emission_kg,
                credibility,
                ..
            } = *route;
            self.routes.push(Route {
                cost,
                emission_kg,
                credibility,
                end: self.runs.len() as u32,
            });
        }
    }

    pub fn runs(&self, route: usize) -> &[RunId] {
        let start = route
            .checked_sub(1)
            .map_or(0, |previous| self.routes[previous].end);
        &self.runs[start as usize..self.routes[route].end as usize]
    }

    /// The order as an item of the MILP, with the routes that it can use at this level.
    fn item(&self, network: &Network, index: usize, objectives: [Weights; 2]) -> Item {
        let (size, mut choices) = (network.sizes[index], Vec::new());
        for (tag, route) in self.routes.iter().enumerate() {
            let limited = network.limited(index, self.runs(tag));
            let fits = |resource| size <= network.room(resource);
            if network.level.admits(route.credibility) && limited.clone().all(fits) {
                let mut choice = Choice {
                    value: route.objective(objectives[0]),
                    secondary: route.objective(objectives[1]),
                    rows: limited.map(|resource| Row(resource.0)).collect(),
                    tag,
                };
                choice.rows.sort_unstable();
                choices.push(choice);
            }
        }
        // Most routes lose in both objectives to one that needs no capacity, and go at once.
        let mut item = Item {
            size,
            is_charge: network.charged_run(index).is_some(),
            choices,
        };
        if let Some(best) = item.best_unlimited().map(|pick| item.choices[pick].clone()) {
            item.choices
                .retain(|choice| choice.value <= best.value || choice.secondary < best.secondary);
            item.choices.shrink_to_fit();
        }
        item
    }

    /// Only the routes at some positions.
    pub fn keeping(&self, positions: impl Iterator<Item = usize>) -> Self {
        let mut kept = Self::default();
        for position in positions {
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

/// Routes for every item of a case.
#[derive(Clone, Debug, Default)]
pub struct Catalogue(pub Vec<Routes>);

impl Catalogue {
    /// With no route yet for any of so many orders.
    pub fn empty(orders: usize) -> Self {
        Self(vec![Routes::default(); orders])
    }

    /// What no plan of these routes can avoid: the sum of each order's best.
    pub fn unavoidable(&self, weights: Weights) -> f64 {
        let best = |order: &Routes| {
            let values = order.routes.iter().map(|route| route.objective(weights));
            values.fold(f64::INFINITY, f64::min)
        };
        self.0.iter().map(best).sum()
    }

    pub fn count(&self) -> usize {
        self.0.iter().map(|order| order.routes.len()).sum()
    }

    pub fn add_routes_of(&mut self, plan: &Plan, case: &Case) {
        for (routes, route) in self.0.iter_mut().zip(FoundRoute::all_of(plan, case)) {
            routes.add_new(&[route]);
        }
    }

    /// The MILP for an objective and a secondary one. Its rows are the case's resources, by their
    /// numbers, and its tags are the routes' positions here.
    pub fn problem(&self, network: &Network, objectives: [Weights; 2]) -> Problem {
        let items = self
            .0
            .iter()
            .enumerate()
            .map(|(index, routes)| routes.item(network, index, objectives));
        Problem {
            items: items.collect(),
            room: network.rooms.clone(),
            cap: f64::INFINITY,
        }
    }

    /// The plan as picks. Where the problem lacks the plan's route, the order takes its best that
    /// needs no capacity, which is usually the one that dominated it.
    pub fn picks_near(&self, plan: &Plan, case: &Case, problem: &Problem) -> Option<Picks> {
        let picks = self.picks_of(plan, case, problem).zip(&problem.items);
        picks
            .map(|(same, item)| same.or_else(|| item.best_unlimited()))
            .collect()
    }

    /// Each order's choice in a problem made from these routes; `None` where the problem dropped
    /// the plan's route.
    pub fn picks_of(
        &self,
        plan: &Plan,
        case: &Case,
        problem: &Problem,
    ) -> impl Iterator<Item = Option<usize>> {
        let charges = FoundRoute::charges_in(plan, case).map(|choice| choice.runs);
        let orders = plan
            .routes()
            .into_iter()
            .chain(charges)
            .zip(&self.0)
            .zip(&problem.items);
        orders.map(|((runs, routes), item)| {
            item.choices
                .iter()
                .position(|choice| routes.runs(choice.tag) == runs)
        })
    }

    /// The runs of the orders' tagged routes. What is charged follows from those.
    pub fn runs(&self, case: &Case, tags: &[usize]) -> Vec<Vec<RunId>> {
        self.0[..case.orders().len()]
            .iter()
            .zip(tags)
            .map(|(routes, &tag)| routes.runs(tag).to_vec())
            .collect()
    }
}
