//! The tables that papers print. The workbook and the LaTeX files have the same ones.

use std::collections::HashMap;

use super::table::{Columns, PaperTable};
use crate::format::{brief, capitalised, counted, gap_percent, weights};
use crate::results::main_plans::{KINDS_OF_COST, MainPlan, modal_split};
use crate::results::{Results, rows};
use crate::tables::{Extras, Status};

const MONEY: &str = "currency";

pub(super) fn of(results: &Results) -> Vec<PaperTable> {
    let plans = results.main_plans();
    let mut tables = vec![totals(results, &plans), costs(&plans)];
    tables.extend(
        plans
            .iter()
            .enumerate()
            .map(|(position, main)| routes(results, main, position == 0)),
    );
    tables.extend(
        [
            front,
            what_if,
            bottlenecks,
            carbon,
            reliability,
            services,
            orders,
        ]
        .map(|table| table(results)),
    );
    tables.into_iter().flatten().collect()
}

fn at_baseline(results: &Results) -> String {
    let baseline = results.settings.baseline;
    format!(
        "λ = {} and {}",
        brief(baseline.lambda),
        weights(baseline.weights)
    )
}

/// What a table must not hide about a solve.
fn remark(status: Status) -> Option<String> {
    (status != Status::Optimal).then(|| status.in_words().into())
}

fn percent_of(change: Option<f64>, before: Option<f64>) -> Option<f64> {
    Some(100.0 * change? / before.filter(|&before| before > 0.0)?)
}

/// Hours become dates where the experiment has a `time_zero`.
fn with_time<'a, R>(
    columns: Columns<'a, R>,
    results: &Results,
    heading: &str,
    hours: impl Fn(&R) -> Option<f64>,
) -> Columns<'a, R> {
    match results.date(0.0) {
        Some(_) => columns.add(heading, "", |row| results.date(hours(row)?)),
        None => columns.add(heading, "h", hours),
    }
}

fn with_modal_split<'a, R>(
    mut columns: Columns<'a, R>,
    results: &Results,
    shares: impl Fn(&R) -> &Extras,
) -> Columns<'a, R> {
    for mode in results.modes() {
        let share = |row: &R| {
            modal_split(shares(row))
                .find(|(own, _)| *own == mode)
                .map(|(_, share)| (1000.0 * share).round() / 10.0)
        };
        columns = columns.add(&capitalised(&results.settings.mode_label(mode)), "%", share);
    }
    columns
}

fn totals(results: &Results, plans: &[MainPlan]) -> Option<PaperTable> {
    let columns = Columns::of(plans)
        .add("Plan", "", MainPlan::name)
        .add("Cost", MONEY, |main| main.plan.cost)
        .add("CO₂", "kg", |main| main.plan.emission_kg)
        .add("Holds up to λ", "", |main| main.plan.credibility);
    let columns =
        with_modal_split(columns, results, |main| &main.plan.shares)
            .add("Remark", "", |main| remark(main.status));
    let caption = format!(
        "The main plans, with each mode's share of the {}·km. The baseline is best at {}.",
        results.settings.unit(),
        at_baseline(results)
    );
    columns.table("plans", "Main plans", caption)
}

fn costs(plans: &[MainPlan]) -> Option<PaperTable> {
    let mut columns = Columns::of(plans).add("Plan", "", MainPlan::name);
    for (kind, name) in KINDS_OF_COST.into_iter().enumerate() {
        if plans.iter().any(|main| main.plan.costs()[kind] > 0.0) {
            columns = columns.add(&capitalised(name), MONEY, |main| main.plan.costs()[kind]);
        }
    }
    columns.add("Total", MONEY, |main| main.plan.cost).table(
        "costs",
        "Kinds of cost",
        "The kinds of cost of the main plans.".into(),
    )
}

fn routes(results: &Results, main: &MainPlan, is_first: bool) -> Option<PaperTable> {
    let routes: Vec<_> = rows(&results.routes)
        .iter()
        .filter(|row| row.plan_id == main.plan.plan_id)
        .collect();
    let columns = Columns::of(&routes)
        .add("Order", "", |row| row.order_id.clone())
        .add("Size", "TEU", |row| row.teu)
        .add("Route", "", |row| row.path.clone());
    let columns = with_time(columns, results, "Departs", |row| Some(row.depart_h));
    let columns = with_time(columns, results, "Arrives", |row| Some(row.arrive_h))
        .add("Cost", MONEY, |row| row.cost)
        .add("CO₂", "kg", |row| row.emission_kg);
    let mut caption = format!(
        "The routes of the {} plan, at their likely times.",
        main.in_words()
    );
    if main.plan.charged_runs.max(main.plan.cancelled_runs) > Some(0) {
        caption += " Charges for runs belong to no one order, and are left out.";
    }
    let name = if is_first {
        "routes".into()
    } else {
        format!("routes_{}", main.roles[0])
    };
    columns.table(&name, &format!("Routes, {}", main.roles[0]), caption)
}

/// At the baseline λ, or else the highest.
fn front(results: &Results) -> Option<PaperTable> {
    let first = results
        .front_at(results.settings.baseline.lambda)
        .next()
        .or(rows(&results.front).last())?;
    let level = first.credibility_level;
    let points: Vec<_> = (1..).zip(results.front_at(level)).collect();
    let extent = match results.front_gap(level) {
        _ if first.complete => "The whole Pareto front".into(),
        Some(gap) => format!("The Pareto front, proven within {},", gap_percent(gap)),
        None => "Part of the Pareto front".into(),
    };
    let mut caption = format!("{extent} at λ = {}.", brief(level));
    if points.iter().any(|(_, row)| row.supported == Some(false)) {
        caption += " A plan with no range of carbon prices is best for no weights.";
    }
    let a_tonne = |ratio: Option<f64>| Some(1000.0 * ratio?);
    Columns::of(&points)
        .add("Plan", "", |(number, _)| -> i64 { *number })
        .add("Cost", MONEY, |(_, row)| row.cost)
        .add("CO₂", "kg", |(_, row)| row.emission_kg)
        .add("Best from a carbon price of", "currency/t", |(_, row)| {
            a_tonne(row.ratio_from)
        })
        .add("Up to", "currency/t", |(_, row)| a_tonne(row.ratio_to))
        .add("Remark", "", |(_, row)| {
            let compromise = (row.compromise == Some(true) && points.len() > 1)
                .then(|| "compromise".to_string());
            // The caption gives the gap.
            let proof = remark(row.status).filter(|_| row.status != Status::WithinGap);
            compromise
                .into_iter()
                .chain(proof)
                .reduce(|one, other| format!("{one}, {other}"))
        })
        .table("front", "Pareto front", caption)
}

fn what_if(results: &Results) -> Option<PaperTable> {
    let cases = rows(&results.what_if);
    let unchanged = cases.first()?;
    Columns::of(cases)
        .add("Case", "", |row| row.case.clone())
        .add("Cost", MONEY, |row| row.cost)
        .add("Change", "%", |row| {
            percent_of(row.cost_change, unchanged.cost)
        })
        .add("CO₂", "kg", |row| row.emission_kg)
        .add("Change", "%", |row| {
            percent_of(row.emission_change_kg, unchanged.emission_kg)
        })
        .add("Orders rerouted", "", |row| row.orders_rerouted)
        .add("Remark", "", |row| remark(row.status))
        .table(
            "what_if",
            "What-if cases",
            format!("The best plan of each case, at {}.", at_baseline(results)),
        )
}

fn bottlenecks(results: &Results) -> Option<PaperTable> {
    let study = results.read_bottlenecks()?;
    let changes: Vec<_> = study.gains.iter().chain(&study.losses).collect();
    Columns::of(&changes)
        .add("Change", "", |row| {
            capitalised(&row.in_words(&results.settings))
        })
        .add("Change in objective", "%", |row| {
            percent_of(row.objective_change, study.objective)
        })
        .add("Cost", MONEY, |row| row.cost)
        .add("CO₂", "kg", |row| row.emission_kg)
        .add("Remark", "", |row| remark(row.status))
        .table(
            "bottlenecks",
            "Changes that matter",
            format!(
                "The changes to one service or terminal that matter, at {}.",
                at_baseline(results)
            ),
        )
}

fn carbon(results: &Results) -> Option<PaperTable> {
    let policies = results.carbon_at_one_level();
    let level = brief(policies.first()?.credibility_level);
    Columns::of(&policies)
        .add("Policy", "", |row| capitalised(&row.policy))
        .add("Price", "currency/t", |row| row.price_per_t)
        .add("Quota", "t", |row| row.quota_t)
        .add("Cost", MONEY, |row| row.cost)
        .add("CO₂", "kg", |row| row.emission_kg)
        .add("Total with carbon", MONEY, |row| row.total)
        .add("Remark", "", |row| remark(row.status))
        .table(
            "carbon",
            "Carbon policies",
            format!("The best plan under each carbon policy, at λ = {level}."),
        )
}

fn reliability(results: &Results) -> Option<PaperTable> {
    let plans = results.simulated();
    let scenarios = counted(plans.first()?.row.scenarios as usize, "scenario");
    let recommended = results.recommended().and_then(|row| row.plan_id.as_ref());
    // Rounded down, so that only a plan that never fails reads 100.
    let percent = |share: Option<f64>| Some((1e4 * share? + 1e-9).floor() / 100.0);
    Columns::of(&plans)
        .add("Plan", "", |plan| plan.label.clone())
        .add("Cost", MONEY, |plan| plan.plan.map(|plan| plan.cost))
        .add("CO₂", "kg", |plan| plan.plan.map(|plan| plan.emission_kg))
        .add("Feasible", "%", |plan| percent(plan.row.feasible_share))
        .add("At least", "%", |plan| percent(plan.row.ci_low))
        .add("At most", "%", |plan| percent(plan.row.ci_high))
        .add("Remark", "", |plan| {
            let choice = (recommended.is_some() && plan.row.plan_id.as_ref() == recommended)
                .then(|| "recommended".to_string());
            choice
                .into_iter()
                .chain(plan.row.status.and_then(remark))
                .reduce(|one, other| format!("{one}, {other}"))
        })
        .table(
            "reliability",
            "Simulated plans",
            format!(
                "The share of {scenarios} in which each plan is feasible, with its 95% interval."
            ),
        )
}

fn services(results: &Results) -> Option<PaperTable> {
    let labels: HashMap<_, _> = results
        .modes()
        .into_iter()
        .map(|mode| (mode, results.settings.mode_label(mode)))
        .collect();
    let from_zero = results.date(0.0).map_or(String::new(), |zero| {
        format!(" Hours count from {}.", zero.in_short())
    });
    Columns::of(rows(&results.services))
        .add("Service", "", |row| row.service_id.clone())
        .add("Mode", "", |row| labels[row.mode.as_str()].clone())
        .add("From", "", |row| row.from_node.clone())
        .add("To", "", |row| row.to_node.clone())
        .add("Distance", "km", |row| row.distance_km)
        .fuzzy("Travel time", "h", |row| row.travel_h)
        .fuzzy("Capacity", "TEU", |row| row.capacity_teu)
        .fuzzy("Departs", "h", |row| row.departure_h)
        .add("Every", "h", |row| row.period_h)
        .add("Days", "", |row| row.days.clone())
        .add("Vehicle", "", |row| row.vehicle.clone())
        .add("Fare", "currency/TEU", |row| row.cost_per_teu)
        .add("CO₂", "kg/TEU", |row| row.emission_kg_per_teu)
        .add("Fixed cost", MONEY, |row| row.fixed_cost)
        .add("Fixed CO₂", "kg", |row| row.fixed_emission_kg)
        .add("Cost to cancel", MONEY, |row| row.cancel_cost)
        .add("Closed", "", |row| {
            row.closed.filter(|&is_closed| is_closed)
        })
        .table(
            "services",
            "Input services",
            format!("The services, before their modes' factors.{from_zero}"),
        )
}

fn orders(results: &Results) -> Option<PaperTable> {
    let mut columns = Columns::of(rows(&results.orders))
        .add("Order", "", |row| row.order_id.clone())
        .add("Origin", "", |row| row.origin.clone())
        .add("Destination", "", |row| row.destination.clone())
        .fuzzy("Size", "TEU", |row| Some(row.teu));
    for (position, heading) in ["Released", "Not before", "Due from", "Due", "Not after"]
        .into_iter()
        .enumerate()
    {
        columns = with_time(columns, results, heading, |row| {
            [
                Some(row.release_h),
                row.earliest_h,
                row.due_from_h,
                row.due_h,
                row.latest_h,
            ][position]
        });
    }
    columns
        .add("Early penalty", "currency/TEU/h", |row| row.early_per_teu_h)
        .add("Late penalty", "currency/TEU/h", |row| row.late_per_teu_h)
        .add("Lot", "TEU", |row| row.lot_teu)
        .table("orders", "Input orders", "The orders.".into())
}
