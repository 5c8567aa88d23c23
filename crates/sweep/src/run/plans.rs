//! The plans that the studies mention, gathered for the tables that describe them.

use std::borrow::Cow;
use std::collections::HashMap;
use std::sync::{Mutex, MutexGuard};

use freight_core::{Case, Plan, RunId};
use report::format::sha256;
use report::results::Results;
use report::tables::{LegRow, LoadRow, PlanRow, RouteRow, TerminalLoadRow};

use super::PreparedCase;
use super::plan_rows::{leg_rows, load_rows, plan_row, route_rows, shares, terminal_rows};
use crate::input::Inputs;

/// The hexadecimal digits of its hash that a plan's id keeps.
const ID_DIGITS: usize = 14;

/// One plan's rows in the tables.
#[derive(Default)]
struct Entry {
    /// Empty for a plan that is kept from an earlier run.
    runs: Vec<Vec<RunId>>,
    plan: PlanRow,
    routes: Vec<RouteRow>,
    legs: Vec<LegRow>,
    loads: Vec<LoadRow>,
    terminals: Vec<TerminalLoadRow>,
}

/// Every plan that a study has named so far, by its id.
#[derive(Default)]
pub struct PlanBook(Mutex<HashMap<String, Entry>>);

impl PlanBook {
    /// Enters a plan, and returns its id.
    pub fn add(&self, inputs: &Inputs, prepared: &PreparedCase, plan: &Plan) -> String {
        let (network, case) = (prepared.network(), prepared.case());
        let id = plan_id(prepared, plan);
        if !self.entries().contains_key(&id) {
            // The rows take far longer than the lock, which other threads are waiting for.
            let totals = plan_row(&id, inputs, prepared, plan);
            let plan = &*with_lots_in_order(case, plan);
            let runs = plan.routes();
            let entry = Entry {
                plan: totals,
                terminals: terminal_rows(&id, network, case, plan),
                routes: route_rows(&id, network, case, &runs),
                legs: leg_rows(&id, network, case, plan),
                loads: load_rows(&id, network, case, plan),
                runs,
            };
            self.entries().insert(id.clone(), entry);
        }
        id
    }

    /// The runs of each order in a plan that this run has entered.
    pub fn runs(&self, id: &str) -> Vec<Vec<RunId>> {
        self.entries()[id].runs.clone()
    }

    fn entries(&self) -> MutexGuard<'_, HashMap<String, Entry>> {
        self.0.lock().expect("adding a plan does not panic")
    }

    /// Fills in the tables with the plans that the other tables mention, taking from `earlier` those
    /// that belong to studies kept from an earlier run.
    pub fn write_into(self, inputs: &Inputs, results: &mut Results, earlier: Results) {
        let mut book = entries_of(earlier, inputs);
        book.extend(self.0.into_inner().expect("adding a plan does not panic"));

        let mentioned = results.mentioned_plans();
        let mut entries: Vec<_> = book.into_values().collect();
        entries.retain(|entry| mentioned.contains(entry.plan.plan_id.as_str()));
        entries.sort_by(|Entry { plan: a, .. }, Entry { plan: b, .. }| {
            (&a.variant_of, a.variant)
                .cmp(&(&b.variant_of, b.variant))
                .then(a.cost.total_cmp(&b.cost))
                .then(a.plan_id.cmp(&b.plan_id))
        });

        let total = |count: fn(&Entry) -> usize| entries.iter().map(count).sum();
        let mut plans = Vec::with_capacity(entries.len());
        let mut routes = Vec::with_capacity(total(|entry| entry.routes.len()));
        let mut legs = Vec::with_capacity(total(|entry| entry.legs.len()));
        let mut loads = Vec::with_capacity(total(|entry| entry.loads.len()));
        let mut terminals = Vec::with_capacity(total(|entry| entry.terminals.len()));
        for entry in entries {
            terminals.extend(entry.terminals);
            plans.push(entry.plan);
            routes.extend(entry.routes);
            legs.extend(entry.legs);
            loads.extend(entry.loads);
        }
        results.plans = Some(plans);
        results.routes = Some(routes);
        results.legs = Some(legs);
        results.terminal_loads = Some(terminals);
        results.loads = Some(loads);
    }
}

/// The plans of a results folder, by their ids.
fn entries_of(results: Results, inputs: &Inputs) -> HashMap<String, Entry> {
    let mut book: HashMap<String, Entry> = HashMap::new();
    for mut plan in results.plans.unwrap_or_default() {
        // A what-if may have brought a mode, or taken one away.
        let known: HashMap<_, _> = plan.shares.into_iter().collect();
        let unused = known.values().flatten().next().map(|_| 0.0);
        plan.shares = shares(inputs, |_, column| {
            known.get(column).copied().unwrap_or(unused)
        });
        let entry = book.entry(plan.plan_id.clone()).or_default();
        entry.plan = plan;
    }
    for route in results.routes.unwrap_or_default() {
        book.entry(route.plan_id.to_string())
            .or_default()
            .routes
            .push(route);
    }
    for leg in results.legs.unwrap_or_default() {
        book.entry(leg.plan_id.to_string())
            .or_default()
            .legs
            .push(leg);
    }
    for load in results.loads.unwrap_or_default() {
        let entry = book.entry(load.plan_id.to_string()).or_default();
        entry.loads.push(load);
    }
    for load in results.terminal_loads.unwrap_or_default() {
        book.entry(load.plan_id.to_string())
            .or_default()
            .terminals
            .push(load);
    }
    book
}

/// Equal lots of an order can swap their routes, and the plan is still the same. This is the form of it
/// in which their routes are in order.
fn with_lots_in_order<'a>(case: &Case, plan: &'a Plan) -> Cow<'a, Plan> {
    if case.order_options(0).lot.is_none() {
        return Cow::Borrowed(plan);
    }
    let (mut routes, orders) = (plan.routes(), Vec::from_iter(0..case.orders().len()));
    let kind = |&order: &usize| (case.lot(order).order, case.demand(order));
    for equal in orders.chunk_by(|a, b| kind(a) == kind(b)) {
        routes[equal[0]..equal[0] + equal.len()].sort();
    }
    Cow::Owned(Plan::forced(case, &routes).expect("equal lots have the same routes"))
}

/// A hash of the plan's variant and routes alone, so that a plan has one id in every study and run.
pub fn plan_id(prepared: &PreparedCase, plan: &Plan) -> String {
    let (network, mut legs) = (prepared.network(), Vec::new());
    for leg in &with_lots_in_order(prepared.case(), plan).legs {
        let run = &prepared.case().runs()[leg.run as usize];
        let order_id = &network.order_of(prepared.case(), leg.order).order_id;
        legs.push((
            order_id,
            &network.services[run.service].service_id,
            run.number,
        ));
    }
    let named = serde_json::to_vec(&(prepared.variant, legs)).expect("names are plain data");
    format!("p{}", &sha256(named)[..ID_DIGITS])
}
