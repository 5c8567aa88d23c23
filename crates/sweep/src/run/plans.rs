//! The plans that the studies mention, as rows of `plans`, `routes`, `legs` and `loads`.

use std::collections::HashMap;
use std::fmt::Write;
use std::sync::{Mutex, MutexGuard};

use freight_core::{Case, Fuzzy, Plan, RunId};
use report::format::sha256;
use report::results::Results;
use report::tables::{Extras, LegRow, LoadRow, PlanRow, RouteRow};

use super::PreparedCase;
use crate::input::{Inputs, Network, ServiceInput};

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
            let runs = plan.routes();
            let entry = Entry {
                plan: plan_row(&id, inputs, prepared, plan),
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
        for entry in entries {
            plans.push(entry.plan);
            routes.extend(entry.routes);
            legs.extend(entry.legs);
            loads.extend(entry.loads);
        }
        results.plans = Some(plans);
        results.routes = Some(routes);
        results.legs = Some(legs);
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
    book
}

/// A hash of the plan's variant and routes alone, so that a plan has one id in every study and run.
pub fn plan_id(prepared: &PreparedCase, plan: &Plan) -> String {
    let (network, mut legs) = (prepared.network(), Vec::new());
    for leg in &plan.legs {
        let run = &prepared.case().runs()[leg.run as usize];
        let order_id = &network.orders[leg.order].order_id;
        legs.push((
            order_id,
            &network.services[run.service].service_id,
            run.number,
        ));
    }
    let named = serde_json::to_vec(&(prepared.variant, legs)).expect("names are plain data");
    format!("p{}", &sha256(named)[..ID_DIGITS])
}

fn plan_row(id: &str, inputs: &Inputs, prepared: &PreparedCase, plan: &Plan) -> PlanRow {
    PlanRow {
        plan_id: id.into(),
        variant: prepared.variant.map(|(_, number)| number as i64),
        variant_of: prepared.variant.map(|(table, _)| table.into()),
        cost: plan.cost(),
        cost_travel: plan.costs.travel,
        cost_handling: plan.costs.handling,
        cost_storage: plan.costs.storage,
        cost_penalty: plan.costs.penalty,
        emission_kg: plan.emission_kg,
        credibility: plan.credibility,
        early_teu_h: plan.early_teu_h,
        late_teu_h: plan.late_teu_h,
        shares: modal_split(inputs, Some((prepared, plan))),
    }
}

fn route_rows(id: &str, network: &Network, case: &Case, routes: &[Vec<RunId>]) -> Vec<RouteRow> {
    let mut rows = Vec::with_capacity(routes.len());
    for (index, (order, runs)) in network.orders.iter().zip(routes).enumerate() {
        let mut depart_h = None;
        let trip = case.journey(index).follow(runs, |_, after| {
            depart_h.get_or_insert(after.depart_h.likely());
        });
        let trip = trip.expect("a plan has a route for each order");
        let mut path = order.origin.clone();
        for service in runs.iter().map(|&run| service_of(run, network, case)) {
            let _ = write!(
                path,
                " –{} {}→ {}",
                service.mode, service.service_id, service.to_node
            );
        }
        rows.push(RouteRow {
            plan_id: id.into(),
            order_id: order.order_id.as_str().into(),
            teu: case.orders()[index].teu,
            path,
            release_h: order.release_h,
            depart_h: depart_h.unwrap_or(order.release_h),
            arrive_h: trip.arrive_h.likely(),
            earliest_h: order.earliest_h,
            due_from_h: order.due_from_h,
            due_h: order.due_h,
            latest_h: order.latest_h,
            late_h: trip.delay_h.max(0.0),
            cost: trip.costs.total(),
            cost_travel: trip.costs.travel,
            cost_handling: trip.costs.handling,
            cost_storage: trip.costs.storage,
            cost_penalty: trip.costs.penalty,
            emission_kg: trip.emission_kg,
            credibility: trip.credibility,
        });
    }
    rows
}

fn leg_rows(id: &str, network: &Network, case: &Case, plan: &Plan) -> Vec<LegRow> {
    let mut rows = Vec::with_capacity(plan.legs.len());
    for leg in &plan.legs {
        let service = service_of(leg.run, network, case);
        rows.push(LegRow {
            plan_id: id.into(),
            order_id: network.orders[leg.order].order_id.as_str().into(),
            leg: leg.number as i64,
            service_id: service.service_id.as_str().into(),
            run: case.runs()[leg.run as usize].number.into(),
            mode: service.mode.as_str().into(),
            from_node: service.from_node.as_str().into(),
            to_node: service.to_node.as_str().into(),
            teu: case.demand(leg.order).points(),
            depart_h: leg.depart_h.points(),
            arrive_h: leg.arrive_h.points(),
            transfer_h: Some(leg.transfer_h.points()),
            wait_h: Some(leg.wait_h),
        });
    }
    rows
}

fn load_rows(id: &str, network: &Network, case: &Case, plan: &Plan) -> Vec<LoadRow> {
    let mut rows = Vec::with_capacity(plan.loads.len());
    for load in &plan.loads {
        let run = &case.runs()[load.run as usize];
        rows.push(LoadRow {
            plan_id: id.into(),
            service_id: network.services[run.service].service_id.as_str().into(),
            run: run.number.into(),
            teu: load.demand.points(),
            capacity_teu: run.capacity_teu.map(Fuzzy::points),
            credibility: load.credibility,
        });
    }
    rows
}

/// Each mode's share of a plan's expected TEU-km; all null if there is no plan, or if a service that
/// it uses has no distance.
pub fn modal_split(inputs: &Inputs, plan: Option<(&PreparedCase, &Plan)>) -> Extras {
    let mut teu_km: HashMap<&str, f64> = HashMap::new();
    let (mut total, mut all_measured) = (0.0, true);
    if let Some((prepared, plan)) = plan {
        for load in &plan.loads {
            let service = service_of(load.run, prepared.network(), prepared.case());
            match service.distance_km {
                Some(km) => {
                    *teu_km.entry(&service.mode).or_default() += load.teu * km;
                    total += load.teu * km;
                }
                None => all_measured = false,
            }
        }
    }
    shares(inputs, |mode, _| {
        (all_measured && total > 0.0).then(|| teu_km.get(mode).unwrap_or(&0.0) / total)
    })
}

/// A column for each mode, with the value that `share` gives for the mode and the column's name.
fn shares(inputs: &Inputs, share: impl Fn(&str, &str) -> Option<f64>) -> Extras {
    let column = |mode: &String| {
        let name = format!("share_{mode}");
        let value = share(mode, &name);
        (name, value)
    };
    inputs.modes().into_iter().map(column).collect()
}

fn service_of<'a>(run: RunId, network: &'a Network, case: &Case) -> &'a ServiceInput {
    &network.services[case.runs()[run as usize].service]
}
