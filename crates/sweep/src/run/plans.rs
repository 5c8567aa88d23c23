//! The plans that the studies mention, as rows of `plans`, `legs` and `loads`.

use std::collections::{HashMap, HashSet};
use std::sync::Mutex;

use freight_core::{Case, Fuzzy, Plan, RunId};
use report::results::{Results, rows};
use report::tables::{Extras, LegRow, LoadRow, PlanRow, Triangle};

use super::PreparedCase;
use crate::input::Inputs;

#[derive(Default)]
struct Entry {
    plan: PlanRow,
    legs: Vec<LegRow>,
    loads: Vec<LoadRow>,
}

#[derive(Default)]
pub struct PlanBook(Mutex<HashMap<String, Entry>>);

fn points(number: Fuzzy) -> Triangle {
    [number.min(), number.likely(), number.max()]
}

impl PlanBook {
    /// Returns the plan's id, which depends on its routes and its variant alone.
    pub fn add(&self, inputs: &Inputs, prepared: &PreparedCase, plan: &Plan) -> String {
        let (network, case) = (&inputs.network, prepared.case());
        let run = |id: RunId| {
            (
                &case.runs()[id as usize],
                &network.services[case.runs()[id as usize].service],
            )
        };
        let routes: Vec<_> = plan
            .legs
            .iter()
            .map(|leg| {
                (
                    &network.orders[leg.order].order_id,
                    &run(leg.run).1.service_id,
                    run(leg.run).0.number,
                )
            })
            .collect();
        let named = serde_json::to_vec(&(prepared.variant, routes)).expect("names are plain data");
        let plan_id = format!("p{}", &report::format::sha256(named)[..14]);
        let legs = plan.legs.iter().map(|leg| {
            let (run, service) = run(leg.run);
            LegRow {
                plan_id: plan_id.clone(),
                order_id: network.orders[leg.order].order_id.clone(),
                leg: leg.number as i64,
                service_id: service.service_id.clone(),
                run: run.number.into(),
                mode: service.mode.clone(),
                from_node: service.from_node.clone(),
                to_node: service.to_node.clone(),
                teu: case.orders()[leg.order].teu,
                depart_h: points(leg.depart_h),
                arrive_h: points(leg.arrive_h),
            }
        });
        let loads = plan.loads.iter().map(|load| {
            let (run, service) = run(load.run);
            LoadRow {
                plan_id: plan_id.clone(),
                service_id: service.service_id.clone(),
                run: run.number.into(),
                teu: load.teu,
                capacity_teu: run.capacity_teu.map(points),
                credibility: load.credibility,
            }
        });
        let row = || PlanRow {
            plan_id: plan_id.clone(),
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
            shares: modal_split(inputs, case, plan),
        };
        let mut book = self.0.lock().expect("adding a plan does not panic");
        book.entry(plan_id.clone()).or_insert_with(|| Entry {
            plan: row(),
            legs: legs.collect(),
            loads: loads.collect(),
        });
        plan_id
    }

    /// Fills in the three tables with the plans that the other tables mention, taking from
    /// `earlier` those that belong to studies kept from an earlier run.
    pub fn write_into(self, results: &mut Results, earlier: Results) {
        let mut book: HashMap<_, _> = earlier
            .plans
            .into_iter()
            .flatten()
            .map(|plan| {
                (
                    plan.plan_id.clone(),
                    Entry {
                        plan,
                        ..Entry::default()
                    },
                )
            })
            .collect();
        earlier
            .legs
            .into_iter()
            .flatten()
            .for_each(|leg| book.entry(leg.plan_id.clone()).or_default().legs.push(leg));
        earlier.loads.into_iter().flatten().for_each(|load| {
            book.entry(load.plan_id.clone())
                .or_default()
                .loads
                .push(load)
        });
        book.extend(self.0.into_inner().expect("adding a plan does not panic"));

        let cells = rows(&results.grid)
            .iter()
            .chain(rows(&results.baseline))
            .map(|row| &row.plan_id);
        let mentioned = cells
            .chain(rows(&results.front).iter().map(|row| &row.plan_id))
            .chain(rows(&results.steps).iter().map(|row| &row.plan_id))
            .chain(rows(&results.reliability).iter().map(|row| &row.plan_id))
            .chain(rows(&results.tornado).iter().map(|row| &row.plan_id));
        let mentioned: HashSet<_> = mentioned.flatten().collect();
        let mut entries: Vec<_> = book
            .into_values()
            .filter(|entry| mentioned.contains(&entry.plan.plan_id))
            .collect();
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
        (results.plans, results.legs, results.loads) = (Some(plans), Some(legs), Some(loads));
    }
}

/// Each mode's share of the TEU-km.
fn modal_split(inputs: &Inputs, case: &Case, plan: &Plan) -> Extras {
    let carried = plan.loads.iter().map(|load| {
        let service = &inputs.network.services[case.runs()[load.run as usize].service];
        Some((&service.mode, load.teu * service.distance_km?))
    });
    let carried: Vec<_> = carried.collect::<Option<_>>().unwrap_or_default();
    let total: f64 = carried.iter().map(|(_, teu_km)| teu_km).sum();
    let share = |mode: &String| {
        carried
            .iter()
            .filter(|(own, _)| *own == mode)
            .fold(0.0, |sum, (_, teu_km)| sum + teu_km)
            / total
    };
    inputs
        .experiment
        .parameters
        .modes
        .keys()
        .map(|mode| (format!("share_{mode}"), (total > 0.0).then(|| share(mode))))
        .collect()
}
