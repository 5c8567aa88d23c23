//! The restricted master problem: the LP over the routes generated so far, with its cuts.
//!
//! It keeps its basis while routes and rows come and go. A resource gets a capacity row only once the
//! orders that have a route on it could overfill it, so the LP grows with the orders and not with
//! the timetable. Each order may also go unserved at a high cost, so the LP always has a solution.
//!
//! [Knapsack cuts](crate::solve::milp::KnapsackRow) count whether an order is on a resource, by whichever
//! route. Their duals are therefore prices for one order on one resource, and leave the pricing problem
//! as it is (robust cuts; Poggi de Aragão and Uchoa 2003).

use std::collections::BTreeMap;

use freight_core::{ResourceId, Weights};

use crate::solve::coin::clp::{Column, Lp, LpStatus};
use crate::solve::coin::{Constraint, Model};
use crate::solve::milp::{KnapsackRow, common_step, usable_room};
use crate::solve::routes::{Catalogue, FoundRoute, Network, Prices, Routes};
use crate::solve::tolerances::WHOLE;
use crate::solve::{Deadline, Request};

/// In the LP, the most that one of the first routes is above its order's best.
const SCALED_SPREAD: f64 = 1e4;
/// What leaving an order unserved costs there at first, and the factor by which that is raised.
const SCALED_UNSERVED: f64 = 1e6;
const UNSERVED_GROWTH: f64 = 1e3;
/// A cut with more slack than this leaves the LP.
const SLACK: f64 = 1e-4;

/// How an objective is put to the LP: above each order's best, in a unit that suits Clp.
struct Scale {
    least: Vec<f64>,
    unit: f64,
}

impl Scale {
    fn new(first: &Catalogue, weights: Weights) -> Self {
        let (mut least, mut spread, mut largest) = (Vec::new(), 0.0f64, 0.0f64);
        for routes in &first.0 {
            let values = || routes.routes.iter().map(|route| route.objective(weights));
            let (low, high) = (values().reduce(f64::min), values().fold(0.0, f64::max));
            least.push(low.unwrap_or(0.0));
            spread = spread.max(high - low.unwrap_or(0.0));
            largest = largest.max(high);
        }
        // If the first routes all but tie, later ones may still differ by a share of their values.
        let size = spread.max(largest / SCALED_SPREAD);
        let unit = if size > 0.0 {
            size / SCALED_SPREAD
        } else {
            1.0
        };
        Self { least, unit }
    }

    fn scaled(&self, order: usize, value: f64) -> f64 {
        (value - self.least[order]) / self.unit
    }
}

/// A row that limits what one resource holds.
struct ResourceRow {
    resource: ResourceId,
    high: f64,
    /// A cut's coefficient for each order that has one; `None` for the capacity row itself.
    cut: Option<BTreeMap<usize, f64>>,
}

/// What the LP knows of one resource with limited room.
#[derive(Default)]
struct Users {
    /// For each order, its columns that load the resource.
    columns: BTreeMap<usize, Vec<usize>>,
    /// The resource's positions among the [`ResourceRow`]s.
    rows: Vec<usize>,
}

/// The LP's duals, in the objective's own unit.
#[derive(Clone, Default)]
pub struct Duals {
    pub prices: Prices,
    /// For each unit of the capped objective.
    pub of_cap: f64,
    /// The price of all the room, cuts and cap that there are.
    pub paid: f64,
}

/// Its rows are one for each order, the cap if there is one, and then the [`ResourceRow`]s. Its first
/// columns leave each order unserved.
pub struct Restricted<'a> {
    network: &'a Network<'a>,
    request: Request,
    /// By resource, rounded down to a load that can occur.
    rooms: Vec<f64>,
    orders: usize,
    lp: Lp,
    scale: Scale,
    cap_scale: Option<Scale>,
    /// Of each column, as the LP has it.
    objective: Vec<f64>,
    order_of_column: Vec<usize>,
    resource_rows: Vec<ResourceRow>,
    users: BTreeMap<ResourceId, Users>,
}

impl<'a> Restricted<'a> {
    /// The LP over each order's first routes, and the pool of those.
    pub fn new(
        network: &'a Network,
        request: Request,
        first: &[Vec<FoundRoute>],
    ) -> (Self, Catalogue) {
        let orders = first.len();
        let mut sample = Catalogue::empty(orders);
        for (sampled, routes) in sample.0.iter_mut().zip(first) {
            sampled.add_new(routes);
        }
        let scale = Scale::new(&sample, request.weights);
        let cap_scale = request.cap.map(|cap| Scale::new(&sample, cap.weights));

        let assignment = |order: usize| Constraint {
            terms: vec![(order, 1.0)],
            low: 1.0,
            high: 1.0,
        };
        let mut constraints: Vec<Constraint> = (0..orders).map(assignment).collect();
        if let (Some(cap), Some(scale)) = (request.cap, &cap_scale) {
            let above_least = cap.most - scale.least.iter().sum::<f64>();
            constraints.push(Constraint::at_most(
                Vec::new(),
                above_least.max(0.0) / scale.unit,
            ));
        }
        let model = Model {
            objective: vec![SCALED_UNSERVED; orders],
            upper: vec![1.0; orders],
            constraints,
        };
        let step = common_step(&network.sizes);
        let mut restricted = Self {
            rooms: network
                .rooms
                .iter()
                .map(|&room| usable_room(room, step))
                .collect(),
            network,
            request,
            orders,
            lp: Lp::new(&model),
            scale,
            cap_scale,
            objective: model.objective,
            order_of_column: (0..orders).collect(),
            resource_rows: Vec::new(),
            users: BTreeMap::new(),
        };
        let mut pool = Catalogue::empty(orders);
        restricted.add(&mut pool, first);
        (restricted, pool)
    }

    fn first_resource_row(&self) -> usize {
        self.orders + usize::from(self.cap_scale.is_some())
    }

    /// Adds those of each order's routes that are new, to it and to its pool, and says whether any was.
    pub fn add(&mut self, pool: &mut Catalogue, routes: &[Vec<FoundRoute>]) -> bool {
        let mut columns = Vec::new();
        for (order, routes) in routes.iter().enumerate() {
            if routes.is_empty() {
                continue;
            }
            let known = pool.0[order].routes.len();
            pool.0[order].add_new(routes);
            for route in known..pool.0[order].routes.len() {
                columns.push(self.enter(order, &pool.0[order], route));
            }
        }
        if columns.is_empty() {
            return false;
        }
        self.lp.add_columns(&columns);
        self.add_capacity_rows();
        true
    }

    /// Notes a route of the pool as the next column, and returns that.
    fn enter(&mut self, order: usize, pooled: &Routes, route: usize) -> Column {
        let first_resource_row = self.first_resource_row();
        let [value, capped] =
            (self.request.objectives()).map(|weights| pooled.routes[route].objective(weights));
        let mut terms = vec![(order, 1.0)];
        if let Some(scale) = &self.cap_scale {
            terms.push((first_resource_row - 1, scale.scaled(order, capped)));
        }
        for resource in self.network.limited(order, pooled.runs(route)) {
            let users = self.users.entry(resource).or_default();
            users
                .columns
                .entry(order)
                .or_default()
                .push(self.objective.len());
            for &row in &users.rows {
                let coefficient = match &self.resource_rows[row].cut {
                    Some(cut) => cut.get(&order).copied(),
                    None => Some(self.network.sizes[order]),
                };
                terms
                    .extend(coefficient.map(|coefficient| (first_resource_row + row, coefficient)));
            }
        }
        let objective = self.scale.scaled(order, value);
        self.objective.push(objective);
        self.order_of_column.push(order);
        Column { objective, terms }
    }

    /// Gives a row to each resource that the orders with a route on it could now overfill.
    fn add_capacity_rows(&mut self) {
        let sizes = &self.network.sizes;
        let mut constraints = Vec::new();
        for (&resource, users) in self
            .users
            .iter_mut()
            .filter(|(_, users)| users.rows.is_empty())
        {
            let high = self.rooms[resource.index()];
            if users.columns.keys().map(|&order| sizes[order]).sum::<f64>() <= high {
                continue;
            }
            let mut terms = Vec::new();
            for (&order, columns) in &users.columns {
                terms.extend(columns.iter().map(|&column| (column, sizes[order])));
            }
            constraints.push(Constraint::at_most(terms, high));
            users.rows.push(self.resource_rows.len());
            self.resource_rows.push(ResourceRow {
                resource,
                high,
                cut: None,
            });
        }
        if !constraints.is_empty() {
            self.lp.add(&constraints);
        }
    }

    /// Solves it after routes were added, and says whether that succeeded.
    pub fn solve(&mut self, deadline: Deadline) -> bool {
        self.lp.improve(deadline) == LpStatus::Optimal
    }

    pub fn leaves_orders_unserved(&self) -> bool {
        let unserved = &self.lp.columns()[..self.orders];
        unserved.iter().any(|&share| share > WHOLE)
    }

    /// For when the LP would rather leave an order unserved than pay for its room.
    pub fn raise_cost_of_unserved(&mut self) {
        let orders = self.orders;
        for cost in &mut self.objective[..orders] {
            *cost *= UNSERVED_GROWTH;
        }
        self.lp.set_objective(&self.objective);
    }

    pub fn duals(&self) -> Duals {
        let (of_rows, unit) = (self.lp.prices(), self.scale.unit);
        let mut duals = Duals::default();
        if let (Some(cap), Some(scale)) = (self.request.cap, &self.cap_scale) {
            duals.of_cap = of_rows[self.orders] * unit / scale.unit;
            duals.paid = duals.of_cap * cap.most;
        }
        for (row, dual) in self
            .resource_rows
            .iter()
            .zip(&of_rows[self.first_resource_row()..])
        {
            let price = dual * unit;
            if price <= 0.0 {
                continue;
            }
            duals.paid += price * row.high;
            let Some(cut) = &row.cut else {
                duals.prices.of_room.insert(row.resource, price);
                continue;
            };
            for (&order, coefficient) in cut {
                *duals
                    .prices
                    .of_order
                    .entry((order, row.resource))
                    .or_default() += price * coefficient;
            }
        }
        duals
    }

    /// Adds a round of cuts and solves again. Says whether there were any, and that succeeded.
    pub fn cut(&mut self, deadline: Deadline) -> bool {
        let shares = self.lp.columns().to_vec();
        self.drop_slack_cuts(&shares);
        let (network, sizes) = (self.network, &self.network.sizes);
        let mut constraints = Vec::new();
        for (&resource, users) in self
            .users
            .iter_mut()
            .filter(|(_, users)| !users.rows.is_empty())
        {
            let is_split =
                |columns: &Vec<usize>| (WHOLE..1.0 - WHOLE).contains(&sum(columns, &shares));
            if !users.columns.values().any(is_split) {
                continue;
            }
            let sizes: Vec<f64> = users.columns.keys().map(|&order| sizes[order]).collect();
            let columns = users.columns.values().cloned().collect();
            let is_of_a_charge =
                |column: usize| network.charged_run(self.order_of_column[column]).is_some();
            let knapsack =
                KnapsackRow::of_items(&sizes, columns, network.room(resource), is_of_a_charge);
            let of_order =
                |&(column, coefficient): &(usize, f64)| (self.order_of_column[column], coefficient);
            for constraint in knapsack.cuts(&shares) {
                users.rows.push(self.resource_rows.len());
                self.resource_rows.push(ResourceRow {
                    resource,
                    high: constraint.high,
                    cut: Some(constraint.terms.iter().map(of_order).collect()),
                });
                constraints.push(constraint);
            }
        }
        if constraints.is_empty() {
            return false;
        }
        self.lp.add(&constraints);
        self.lp.solve(deadline) == LpStatus::Optimal
    }

    fn drop_slack_cuts(&mut self, shares: &[f64]) {
        let mut is_slack = vec![false; self.first_resource_row()];
        for row in &self.resource_rows {
            let columns = &self.users[&row.resource].columns;
            let term =
                |(order, coefficient): (&usize, &f64)| coefficient * sum(&columns[order], shares);
            let activity = |cut: &BTreeMap<usize, f64>| cut.iter().map(term).sum::<f64>();
            is_slack.push(
                row.cut
                    .as_ref()
                    .is_some_and(|cut| activity(cut) < row.high - SLACK),
            );
        }
        if !is_slack.contains(&true) {
            return;
        }
        self.lp.remove(&is_slack);
        let mut marks = is_slack[self.first_resource_row()..].iter();
        self.resource_rows.retain(|_| marks.next() == Some(&false));
        for users in self.users.values_mut() {
            users.rows.clear();
        }
        for (position, row) in self.resource_rows.iter().enumerate() {
            self.users
                .entry(row.resource)
                .or_default()
                .rows
                .push(position);
        }
    }
}

fn sum(columns: &[usize], shares: &[f64]) -> f64 {
    columns.iter().map(|&column| shares[column]).sum()
}
