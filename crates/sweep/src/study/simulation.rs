//! The `simulation` study (sections 6.5 and 6.6): how often each plan holds, and what breaks it.

use std::collections::BTreeMap;

use freight_core::{Breach, Failure, Level, Plan, Scenario, Trial, Weights};
use rayon::prelude::*;
use report::results::Results;
use report::tables::{FailureRow, HindsightRow, ReliabilityRow};
use serde_json::json;

use super::baseline;
use super::hindsight::{self, Rmse};
use super::measures::{self, Planner, in_own_case};
use crate::input::Simulation;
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

/// `baseline` has the best plan at the baseline weights for each level.
pub fn run(
    session: &Session,
    study: &Simulation,
    baseline: &[(Level, Answer)],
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

    let (plans, plan_of_planner) = distinct_plans(session, &planners);
    let tallies = tally(session, study, &plans);
    let realised = hindsight::rows(session, study, &plans, &best);

    let (_, weights) = session.inputs.studies.baseline;
    let mut reliability = Vec::new();
    for (planner, plan) in planners.iter().zip(plan_of_planner) {
        let simulated = plan.map(|plan| (plans[plan].0.as_str(), &tallies[plan]));
        reliability.push(reliability_row(
            planner,
            weights,
            simulated,
            study.scenarios,
            &realised,
        ));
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

/// Planners often agree, and a plan is simulated once. Returns the plans with their ids, and the
/// position among them of each planner's plan.
fn distinct_plans<'a>(
    session: &Session,
    planners: &'a [Planner],
) -> (Vec<(String, &'a Plan)>, Vec<Option<usize>>) {
    let mut plans: Vec<(String, &Plan)> = Vec::new();
    let mut positions = Vec::new();
    for planner in planners {
        let Some(plan) = planner.answer.plan.as_deref() else {
            positions.push(None);
            continue;
        };
        let id = session.plan_id(&session.base, plan);
        let known = plans.iter().position(|(known, _)| *known == id);
        positions.push(Some(known.unwrap_or(plans.len())));
        if known.is_none() {
            plans.push((id, plan));
        }
    }
    (plans, positions)
}

/// Runs every plan through every scenario.
fn tally(session: &Session, study: &Simulation, plans: &[(String, &Plan)]) -> Vec<Tally> {
    let plans: Vec<&Plan> = plans.iter().map(|&(_, plan)| plan).collect();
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

/// `simulated` is the id and the tally of the planner's plan, if it has one.
fn reliability_row(
    planner: &Planner,
    weights: Weights,
    simulated: Option<(&str, &Tally)>,
    scenarios: u64,
    realised: &[HindsightRow],
) -> ReliabilityRow {
    let held = simulated.map(|(_, tally)| scenarios - tally.failed);
    let interval = held.map(|held| wilson(held, scenarios));
    let rmse = match simulated {
        Some((plan_id, _)) => hindsight::rmse(realised, plan_id),
        None => Rmse::default(),
    };
    let kind = match planner.planned_at {
        Some(_) => "fuzzy",
        None => "deterministic",
    };
    ReliabilityRow {
        planner: kind.into(),
        measure: planner.planned_at.map(|(measure, _)| measure.name().into()),
        credibility_level: planner.planned_at.map(|(_, level)| level.get()),
        objective: planner
            .answer
            .plan
            .as_ref()
            .map(|plan| plan.objective(weights)),
        status: planner.answer.status.into(),
        plan_id: simulated.map(|(plan_id, _)| plan_id.into()),
        scenarios: scenarios as i64,
        feasible_share: held.map(|held| held as f64 / scenarios as f64),
        ci_low: interval.map(|[low, _]| low),
        ci_high: interval.map(|[_, high]| high),
        rmse_cost: rmse.cost,
        rmse_emission_kg: rmse.emission_kg,
        rmse_scenarios: rmse.scenarios as i64,
    }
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
        let (kind, run, order) = match *failure {
            Breach::Failure(Failure::Departure { run, order }) => ("departure", run, Some(order)),
            Breach::Failure(Failure::Capacity { run }) => ("capacity", run, None),
            Breach::Early { run, order } => ("early", run, Some(order)),
            Breach::Late { run, order } => ("late", run, Some(order)),
            other => unreachable!("{other:?} has no name in the tables"),
        };
        let run = &session.base.case().runs()[run as usize];
        FailureRow {
            plan_id: plan_id.into(),
            kind: kind.into(),
            service_id: network.services[run.service].service_id.clone(),
            run: run.number.into(),
            order_id: order.map(|order| network.orders[order].order_id.clone()),
            share: count as f64 / scenarios as f64,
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
