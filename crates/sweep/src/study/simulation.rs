//! The `simulation` study (sections 6.5 and 6.6): how often each plan holds, and what breaks it.

use std::collections::{BTreeMap, HashMap};

use freight_core::{Breach, Failure, Level, Plan, Scenario, Trial};
use rayon::prelude::*;
use report::format::brief;
use report::results::{Results, rows};
use report::tables::{FailureRow, ReliabilityRow};
use serde_json::json;

use super::baseline;
use super::hindsight::{self, Rmse};
use super::measures::{self, Planner, in_own_case};
use crate::input::Simulation;
use crate::input::experiment::questions::Also;
use crate::run::Session;
use crate::solve::Answer;

/// Scenarios in one piece of parallel work.
const BATCH: u64 = 2048;

/// Counts for one plan. They are whole numbers, so the order in which threads add them up does not
/// matter.
#[derive(Clone, Default)]
struct Tally {
    /// The scenarios in which the plan fails in any way.
    failed: u64,
    /// The scenarios in which it fails in each way.
    causes: BTreeMap<Breach, u64>,
}

impl Tally {
    fn add(&mut self, other: Self) {
        self.failed += other.failed;
        for (failure, count) in other.causes {
            *self.causes.entry(failure).or_default() += count;
        }
    }
}

/// `baseline` has the best plan at the baseline weights for each level, and `earlier` the tables
/// of the studies that `also` may name.
pub fn run(
    session: &Session,
    study: &Simulation,
    baseline: &[(Level, Answer)],
    earlier: &Results,
    results: &mut Results,
) {
    let mut planners = measures::planners(session, study, baseline);
    let deterministic = session.share(session.shard, 1, |_| deterministic(session));
    let best = hindsight::solve(session, study);
    if session.shard.is_some() {
        return;
    }
    planners.extend(deterministic.into_iter().map(|answer| Planner {
        planned_at: None,
        answer,
    }));

    let mut reliability: Vec<_> = planners
        .iter()
        .map(|planner| row_of_planner(session, planner))
        .collect();
    for &also in &study.also {
        reliability.extend(rows_of_study(session, also, earlier));
    }

    // Rows often share their plan, which is simulated once.
    let (mut plans, mut positions) = (Vec::new(), HashMap::new());
    for id in reliability.iter().filter_map(|row| row.plan_id.as_ref()) {
        positions.entry(id.clone()).or_insert_with(|| {
            let plan = Plan::forced(session.base.case(), &session.plans.runs(id));
            plans.push((id.clone(), plan.expect("it was a plan of this case")));
            plans.len() - 1
        });
    }
    let tallies = tally(session, study, &plans);
    let realised = hindsight::rows(session, study, &plans, &best);
    let (_, weights) = session.inputs.studies.baseline;
    for row in &mut reliability {
        row.scenarios = study.scenarios as i64;
        if let Some(&position) = row.plan_id.as_ref().map(|id| &positions[id]) {
            row.objective = Some(plans[position].1.objective(weights));
            let in_hindsight = realised.iter().skip(position).step_by(plans.len());
            add_outcome(row, &tallies[position], hindsight::rmse(in_hindsight));
        }
    }
    let mut failures = Vec::new();
    for ((plan_id, _), tally) in plans.iter().zip(&tallies) {
        failures.extend(failure_rows(session, plan_id, tally, study.scenarios));
    }
    results.reliability = Some(reliability);
    results.failures = Some(failures);
    results.hindsight = Some(realised);
}

/// The optimum at the likely values, as a plan of the fuzzy case.
fn deterministic(session: &Session) -> Answer {
    let base = &session.base;
    let likely = base.case().at_likely_values();
    let prepared = base.crisp(
        likely,
        session.inputs,
        &session.strategy,
        json!("likely"),
        None,
    );
    let answer = session.solve(
        "simulation",
        &prepared,
        baseline::crisp_cell(session.inputs),
    );
    in_own_case(session, answer)
}

/// Runs every plan through every scenario.
fn tally(session: &Session, study: &Simulation, plans: &[(String, Plan)]) -> Vec<Tally> {
    let plans: Vec<&Plan> = plans.iter().map(|(_, plan)| plan).collect();
    let batches = study.scenarios.div_ceil(BATCH);
    session.begin("simulation", batches as usize);

    let empty = || vec![Tally::default(); plans.len()];
    let count_batch = |mut tallies: Vec<Tally>, batch: u64| {
        let mut trial = Trial::new(session.base.case(), &plans);
        for number in batch * BATCH..study.scenarios.min((batch + 1) * BATCH) {
            // A trial reports a plan's failures together, so only the first counts the scenario.
            let mut last_failed = None;
            trial.breaches(Scenario::new(study.seed, number), |plan, failure| {
                if last_failed != Some(plan) {
                    tallies[plan].failed += 1;
                    last_failed = Some(plan);
                }
                *tallies[plan].causes.entry(failure).or_default() += 1;
            });
        }
        session.progress.inc(1);
        tallies
    };
    let add_up = |mut sums: Vec<Tally>, tallies: Vec<Tally>| {
        for (sum, tally) in sums.iter_mut().zip(tallies) {
            sum.add(tally);
        }
        sums
    };
    (0..batches)
        .into_par_iter()
        .fold(empty, count_batch)
        .reduce(empty, add_up)
}

/// The row with no outcome yet.
fn row_of_planner(session: &Session, planner: &Planner) -> ReliabilityRow {
    let kind = match planner.planned_at {
        Some(_) => "fuzzy",
        None => "deterministic",
    };
    let plan = planner.answer.plan.as_deref();
    ReliabilityRow {
        planner: kind.into(),
        measure: planner.planned_at.map(|(measure, _)| measure.name().into()),
        credibility_level: planner.planned_at.map(|(_, level)| level.get()),
        status: Some(planner.answer.status.into()),
        plan_id: plan.map(|plan| session.plan_id(&session.base, plan)),
        source: Some("baseline".into()),
        ..ReliabilityRow::default()
    }
}

/// Likewise for each plan of another study.
fn rows_of_study(session: &Session, study: Also, results: &Results) -> Vec<ReliabilityRow> {
    let blank = ReliabilityRow {
        source: Some(study.name().into()),
        ..ReliabilityRow::default()
    };
    let mut all = Vec::new();
    match study {
        Also::Front => {
            for front in
                rows(&results.front).chunk_by(|a, b| a.credibility_level == b.credibility_level)
            {
                let points = (1..).zip(front).filter(|(_, row)| row.plan_id.is_some());
                all.extend(points.map(|(number, row)| ReliabilityRow {
                    planner: "fuzzy".into(),
                    measure: Some(session.inputs.measure().name().into()),
                    credibility_level: Some(row.credibility_level),
                    status: Some(row.status),
                    plan_id: row.plan_id.clone(),
                    name: Some(format!(
                        "{} at λ = {}",
                        match row.compromise {
                            Some(true) => "Compromise".into(),
                            _ => format!("Pareto plan {number} of {}", front.len()),
                        },
                        brief(row.credibility_level)
                    )),
                    ..blank.clone()
                }));
            }
        }
        Also::Given => {
            for set in rows(&results.given).chunk_by(|a, b| a.name == b.name) {
                all.extend(set.iter().map(|row| ReliabilityRow {
                    planner: "given".into(),
                    plan_id: Some(row.plan_id.clone()),
                    name: Some(row.in_words(set.len())),
                    ..blank.clone()
                }));
            }
        }
    }
    all
}

fn add_outcome(row: &mut ReliabilityRow, tally: &Tally, rmse: Rmse) {
    let scenarios = row.scenarios as u64;
    let held = scenarios - tally.failed;
    row.feasible_share = Some(held as f64 / scenarios as f64);
    [row.ci_low, row.ci_high] = wilson(held, scenarios).map(Some);
    (row.rmse_cost, row.rmse_emission_kg) = (rmse.cost, rmse.emission_kg);
    row.rmse_scenarios = rmse.scenarios as i64;
}

/// The commonest failure first.
fn failure_rows(
    session: &Session,
    plan_id: &str,
    tally: &Tally,
    scenarios: u64,
) -> Vec<FailureRow> {
    let network = &session.inputs.network;
    let row = |(failure, &count): (&Breach, &u64)| {
        let (kind, run, order, node) = match *failure {
            Breach::Failure(Failure::Departure { run, order }) => {
                ("departure", Some(run), Some(order), None)
            }
            Breach::Failure(Failure::Capacity { run }) => ("capacity", Some(run), None, None),
            Breach::Early { run, order } => ("early", Some(run), Some(order), None),
            Breach::Late { run, order } => ("late", Some(run), Some(order), None),
            Breach::Terminal { node } => ("terminal", None, None, Some(node)),
            other => unreachable!("{other:?} has no name in the tables"),
        };
        let case = session.base.case();
        let run = run.map(|run| &case.runs()[run as usize]);
        FailureRow {
            plan_id: plan_id.into(),
            kind: kind.into(),
            service_id: run.map(|run| network.services[run.service].service_id.clone()),
            run: run.map(|run| run.number.into()),
            order_id: order.map(|order| network.order_of(case, order).order_id.clone()),
            share: count as f64 / scenarios as f64,
            lot: order.map(|order| case.lot(order).number.into()),
            node: node.map(|node| network.nodes[node].clone()),
        }
    };
    let mut rows: Vec<_> = tally.causes.iter().map(row).collect();
    rows.sort_by(|a, b| b.share.total_cmp(&a.share));
    rows
}

/// The 95% Wilson score interval of a share.
fn wilson(successes: u64, trials: u64) -> [f64; 2] {
    /// The 97.5th percentile of the standard normal distribution.
    const Z: f64 = 1.959_963_984_540_054;
    let (hits, count) = (successes as f64, trials as f64);
    let centre = hits + Z * Z / 2.0;
    let spread = Z * (hits * (count - hits) / count + Z * Z / 4.0).sqrt();
    let scale = count + Z * Z;
    // Rounding would leave these ends just off 0 and 1.
    let low = if successes == 0 {
        0.0
    } else {
        (centre - spread) / scale
    };
    let high = if successes == trials {
        1.0
    } else {
        (centre + spread) / scale
    };
    [low, high]
}

#[cfg(test)]
mod tests {
    use super::wilson;

    #[test]
    fn the_wilson_interval_has_its_textbook_values() {
        let rounded =
            |successes, trials| wilson(successes, trials).map(|end| (end * 1e4).round() / 1e4);
        assert_eq!(rounded(15, 20), [0.5313, 0.8881]);
        assert_eq!(rounded(0, 20), [0.0, 0.1611]);
        assert_eq!(rounded(20, 20), [0.8389, 1.0]);
    }
}
