//! A plan as rows of `plans`, `routes`, `legs`, `loads` and `terminal_loads`.

use std::collections::HashMap;
use std::fmt::Write;

use freight_core::{Case, Charge, Fuzzy, Plan, RunId};
use report::tables::{Extras, LegRow, LoadRow, PlanRow, RouteRow, TerminalLoadRow};

use super::PreparedCase;
use crate::input::{Inputs, Network, ServiceInput};

pub fn plan_row(id: &str, inputs: &Inputs, prepared: &PreparedCase, plan: &Plan) -> PlanRow {
    let charged = prepared.case().charged_runs();
    let going = charged.iter().filter(|&&run| plan.uses(run)).count();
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
        cost_fixed: Some(plan.costs.fixed),
        charged_runs: Some(going as i64),
        cancelled_runs: Some((charged.len() - going) as i64),
        shares: modal_split(inputs, Some((prepared, plan))),
    }
}

/// The lots of an order that take the same runs share a row.
pub fn route_rows(
    id: &str,
    network: &Network,
    case: &Case,
    routes: &[Vec<RunId>],
) -> Vec<RouteRow> {
    let mut rows: Vec<RouteRow> = Vec::with_capacity(network.orders.len());
    // The runs of the rows that the order at hand has so far, which are the last rows.
    let mut known: Vec<&[RunId]> = Vec::new();
    for (index, runs) in routes.iter().enumerate() {
        if case.lot(index).number == 0 {
            known.clear();
        }
        let (row, first) = (
            route_row(id, network, case, index, runs),
            rows.len() - known.len(),
        );
        match known.iter().position(|other| other == runs) {
            Some(position) => add_lot(&mut rows[first + position], &row),
            None => {
                known.push(runs);
                rows.push(row);
            }
        }
    }
    rows
}

fn route_row(id: &str, network: &Network, case: &Case, index: usize, runs: &[RunId]) -> RouteRow {
    let order = network.order_of(case, index);
    let (mut path, mut depart_h) = (order.origin.clone(), None);
    let trip = case.journey(index).follow(runs, |ride, _, after| {
        depart_h.get_or_insert(after.depart_h.likely());
        let services: Vec<_> = ride
            .iter()
            .map(|&run| service_of(run, network, case))
            .collect();
        let ServiceInput {
            service_id,
            mode,
            from_node,
            to_node,
            ..
        } = services[0];
        let _ = write!(path, " –{mode}");
        // The name of a service from a matrix or a table of links would only repeat the rest.
        if *service_id != format!("{mode}-{from_node}-{to_node}") {
            let _ = write!(path, " {service_id}");
        }
        for service in &services[1..] {
            let _ = write!(path, " + {}", service.service_id);
        }
        let _ = write!(path, "→ {}", network.nodes[after.node]);
    });
    let trip = trip.expect("a plan has a route for each order");
    RouteRow {
        plan_id: id.into(),
        order_id: order.order_id.as_str().into(),
        teu: case.orders()[index].teu,
        lots: 1,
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
        // Dates are filled in as the tables are written.
        ..RouteRow::default()
    }
}

/// Amounts add up. A smaller lot may be handled sooner, so the times span those of all.
fn add_lot(row: &mut RouteRow, lot: &RouteRow) {
    row.teu += lot.teu;
    row.lots += 1;
    row.depart_h = row.depart_h.min(lot.depart_h);
    row.arrive_h = row.arrive_h.max(lot.arrive_h);
    row.late_h = row.late_h.max(lot.late_h);
    row.cost += lot.cost;
    row.cost_travel += lot.cost_travel;
    row.cost_handling += lot.cost_handling;
    row.cost_storage += lot.cost_storage;
    row.cost_penalty += lot.cost_penalty;
    row.emission_kg += lot.emission_kg;
    row.credibility = row.credibility.min(lot.credibility);
}

pub fn leg_rows(id: &str, network: &Network, case: &Case, plan: &Plan) -> Vec<LegRow> {
    let mut rows = Vec::with_capacity(plan.legs.len());
    for leg in &plan.legs {
        let service = service_of(leg.run, network, case);
        rows.push(LegRow {
            plan_id: id.into(),
            order_id: network.order_of(case, leg.order).order_id.as_str().into(),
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
            lot: Some(case.lot(leg.order).number.into()),
            aboard: Some(leg.aboard),
            ..LegRow::default()
        });
    }
    rows
}

pub fn load_rows(id: &str, network: &Network, case: &Case, plan: &Plan) -> Vec<LoadRow> {
    let mut rows = Vec::with_capacity(plan.loads.len());
    for load in &plan.loads {
        let run = &case.runs()[load.run as usize];
        let charge = Some(case.charge(load.run)).filter(|&charge| charge != Charge::default());
        rows.push(LoadRow {
            plan_id: id.into(),
            service_id: network.services[run.service].service_id.as_str().into(),
            run: run.number.into(),
            teu: load.demand.points(),
            capacity_teu: run.capacity_teu.map(Fuzzy::points),
            credibility: load.credibility,
            fixed_cost: charge.map(|charge| charge.fixed_cost),
            fixed_emission_kg: charge.map(|charge| charge.fixed_emission_kg),
        });
    }
    rows
}

pub fn terminal_rows(
    id: &str,
    network: &Network,
    case: &Case,
    plan: &Plan,
) -> Vec<TerminalLoadRow> {
    let rows = plan
        .terminal_loads(case)
        .into_iter()
        .map(|load| TerminalLoadRow {
            plan_id: id.into(),
            node: network.nodes[load.node].as_str().into(),
            teu: load.demand.points(),
            capacity_teu: case.node_options(load.node).capacity_teu.map(Fuzzy::points),
            credibility: load.credibility,
        });
    rows.collect()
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
pub fn shares(inputs: &Inputs, share: impl Fn(&str, &str) -> Option<f64>) -> Extras {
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
