//! What the baseline's plan makes of charged runs, stops, lots and terminals, where the case has them.

use std::collections::BTreeSet;

use super::Finding;
use crate::format::{amount, counted, fuzzy, listed_up_to, percent};
use crate::results::{Results, rows};
use crate::tables::PlanRow;
use crate::tables::field::likely;

/// The most orders that a sentence names.
const MOST_NAMED: usize = 5;

pub(super) fn findings(results: &Results) -> Vec<Finding> {
    let Some(plan) = results.baseline_plan() else {
        return Vec::new();
    };
    let texts = [
        ("Charged runs", charged_runs(results, plan)),
        ("Stays aboard", aboard(results, plan)),
        ("Lots", split_orders(results, plan)),
        ("Terminals", fullest_terminal(results, plan)),
    ];
    texts
        .into_iter()
        .filter_map(|(label, text)| Some(Finding::new(label, text?)))
        .collect()
}

fn charged_runs(results: &Results, plan: &PlanRow) -> Option<String> {
    let (going, cancelled) = (plan.charged_runs?, plan.cancelled_runs?);
    let all = Some((going + cancelled) as usize).filter(|&all| all > 0)?;
    let mut text = format!(
        "the baseline's plan uses {going} of the {} with a charge, and pays {} in charges",
        counted(all, "run"),
        results.settings.money(plan.cost_fixed?)
    );
    let loads = rows(&results.loads)
        .iter()
        .filter(|row| row.plan_id == plan.plan_id && row.fixed_cost.is_some());
    let limited = loads.filter_map(|row| Some([likely(row.teu), likely(row.capacity_teu?)]));
    let [load, capacity] = limited.fold([0.0; 2], |sums, one| [sums[0] + one[0], sums[1] + one[1]]);
    if capacity > 0.0 {
        text += &format!("; those that go are {} full", percent(load / capacity));
    }
    Some(text)
}

fn named(orders: BTreeSet<&str>) -> Option<String> {
    let noun = if orders.len() == 1 { "order" } else { "orders" };
    (!orders.is_empty()).then(|| {
        format!(
            "{noun} {}",
            listed_up_to(MOST_NAMED, orders.into_iter().map(String::from))
        )
    })
}

fn aboard(results: &Results, plan: &PlanRow) -> Option<String> {
    let legs = rows(&results.legs)
        .iter()
        .filter(|leg| leg.plan_id == plan.plan_id && leg.aboard == Some(true));
    Some(format!(
        "{}, at one stop or more",
        named(legs.map(|leg| leg.order_id.as_str()).collect())?
    ))
}

fn split_orders(results: &Results, plan: &PlanRow) -> Option<String> {
    let routes: Vec<_> = rows(&results.routes)
        .iter()
        .filter(|row| row.plan_id == plan.plan_id)
        .collect();
    let is_cut = routes.iter().any(|row| row.lots > 1);
    let split = routes
        .chunk_by(|a, b| a.order_id == b.order_id)
        .filter(|routes| routes.len() > 1);
    match named(split.map(|routes| routes[0].order_id.as_str()).collect()) {
        Some(orders) => Some(format!(
            "the baseline's plan splits {orders} over several routes"
        )),
        None => is_cut.then(|| "the baseline's plan keeps the lots of each order together".into()),
    }
}

fn fullest_terminal(results: &Results, plan: &PlanRow) -> Option<String> {
    let loads = rows(&results.terminal_loads)
        .iter()
        .filter(|row| row.plan_id == plan.plan_id);
    let limited = loads.filter_map(|row| Some((row, row.capacity_teu?)));
    let (row, capacity) = limited.max_by(|a, b| {
        (likely(a.0.teu) / likely(a.1)).total_cmp(&(likely(b.0.teu) / likely(b.1)))
    })?;
    let unit = results.settings.unit();
    Some(format!(
        "{} is the fullest, where {} {unit} change vehicle and the capacity is {}",
        row.node,
        amount(likely(row.teu)),
        fuzzy(capacity)
    ))
}
