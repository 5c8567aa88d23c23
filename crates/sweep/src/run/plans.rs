//! The plans that the studies mention, as rows of `plans`, `legs` and `loads`.

use std::collections::HashMap;
use std::sync::Mutex;

use freight_core::{Case, Fuzzy, Plan, RunId};
use report::format::sha256;
use report::results::Results;
use report::tables::{Extras, LegRow, LoadRow, PlanRow};

use super::PreparedCase;
use crate::input::{Inputs, Network, ServiceInput};

/// The hexadecimal digits of its hash that a plan's id keeps.
const ID_DIGITS: usize = 14;

/// One plan's rows in the three tables.
#[derive(Default)]
struct Entry {
    plan: PlanRow,
    legs: Vec<LegRow>,
    loads: Vec<LoadRow>,
}

/// Every plan that a study has named so far, by its id.
#[derive(Default)]
pub struct PlanBook(Mutex<HashMap<String, Entry>>);

impl PlanBook {
    /// Enters a plan, and returns its id.
    pub fn add(&self, inputs: &Inputs, prepared: &PreparedCase, plan: &Plan) -> String {
        let (network, case) = (&inputs.network, prepared.case());
        let id = plan_id(network, prepared, plan);
        let mut book = self.0.lock().expect("adding a plan does not panic");
        book.entry(id.clone()).or_insert_with(|| Entry {
            plan: plan_row(&id, inputs, prepared, plan),
            legs: leg_rows(&id, network, case, plan),
            loads: load_rows(&id, network, case, plan),
        });
        id
    }

    /// Fills in the three tables with the plans that the other tables mention, taking from
    /// `earlier` those that belong to studies kept from an earlier run.
    pub fn write_into(self, results: &mut Results, earlier: Results) {
        let mut book = entries_of(earlier);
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

        let (mut plans, mut legs, mut loads) = (Vec::new(), Vec::new(), Vec::new());
        for entry in entries {
            plans.push(entry.plan);
            legs.extend(entry.legs);
            loads.extend(entry.loads);
        }
        results.plans = Some(plans);
        results.legs = Some(legs);
        results.loads = Some(loads);
    }
}

/// The plans of a results folder, by their ids.
fn entries_of(results: Results) -> HashMap<String, Entry> {
    let mut book: HashMap<String, Entry> = HashMap::new();
    for plan in results.plans.unwrap_or_default() {
        let entry = book.entry(plan.plan_id.clone()).or_default();
        entry.plan = plan;
    }
    for leg in results.legs.unwrap_or_default() {
        book.entry(leg.plan_id.clone()).or_default().legs.push(leg);
    }
    for load in results.loads.unwrap_or_default() {
        let entry = book.entry(load.plan_id.clone()).or_default();
        entry.loads.push(load);
    }
    book
}

/// A hash of the plan's variant and routes alone, so that a plan has one id in every study and run.
fn plan_id(network: &Network, prepared: &PreparedCase, plan: &Plan) -> String {
    let mut legs = Vec::new();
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
        shares: modal_split(inputs, prepared.case(), plan),
    }
}

fn leg_rows(id: &str, network: &Network, case: &Case, plan: &Plan) -> Vec<LegRow> {
    let mut rows = Vec::new();
    for leg in &plan.legs {
        let service = service_of(leg.run, network, case);
        rows.push(LegRow {
            plan_id: id.into(),
            order_id: network.orders[leg.order].order_id.clone(),
            leg: leg.number as i64,
            service_id: service.service_id.clone(),
            run: case.runs()[leg.run as usize].number.into(),
            mode: service.mode.clone(),
            from_node: service.from_node.clone(),
            to_node: service.to_node.clone(),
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
    let mut rows = Vec::new();
    for load in &plan.loads {
        let run = &case.runs()[load.run as usize];
        rows.push(LoadRow {
            plan_id: id.into(),
            service_id: network.services[run.service].service_id.clone(),
            run: run.number.into(),
            teu: load.demand.points(),
            capacity_teu: run.capacity_teu.map(Fuzzy::points),
            credibility: load.credibility,
        });
    }
    rows
}

/// Each mode's share of the expected TEU-km; all null if a service that the plan uses has no distance.
fn modal_split(inputs: &Inputs, case: &Case, plan: &Plan) -> Extras {
    let mut teu_km: HashMap<&String, f64> = HashMap::new();
    let (mut total, mut all_measured) = (0.0, true);
    for load in &plan.loads {
        let service = service_of(load.run, &inputs.network, case);
        match service.distance_km {
            Some(km) => {
                *teu_km.entry(&service.mode).or_default() += load.teu * km;
                total += load.teu * km;
            }
            None => all_measured = false,
        }
    }
    let mut shares = Extras::new();
    for mode in inputs.experiment.parameters.modes.keys() {
        let own = teu_km.get(mode).copied().unwrap_or(0.0);
        let share = (all_measured && total > 0.0).then_some(own / total);
        shares.push((format!("share_{mode}"), share));
    }
    shares
}

fn service_of<'a>(run: RunId, network: &'a Network, case: &Case) -> &'a ServiceInput {
    &network.services[case.runs()[run as usize].service]
}
