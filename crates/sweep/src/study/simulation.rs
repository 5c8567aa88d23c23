//! The `simulation` study (sections 6.5 and 6.6): how often each plan holds, and what breaks it.

use std::collections::BTreeMap;
use std::sync::Arc;

use freight_core::{Failure, Level, Plan, Scenario, Trial};
use rayon::prelude::*;
use report::results::Results;
use report::tables::{FailureRow, ReliabilityRow};
use serde_json::json;

use super::hindsight;
use crate::input::experiment::Simulation;
use crate::run::Session;
use crate::solve::{Answer, Cell};

/// Scenarios in one piece of parallel work.
const BATCH: u64 = 2048;

/// Counts for one plan. They are whole numbers, so the order in which threads add them up does not
/// matter.
#[derive(Clone, Default)]
struct Tally {
    failed: u64,
    causes: BTreeMap<Failure, u64>,
}

/// `baseline` has the best plan at the baseline weights for each level.
pub fn run(
    session: &Session,
    study: Simulation,
    baseline: &[(Level, Answer)],
    results: &mut Results,
) {
    let deterministic = session.share(session.shard, 1, |_| deterministic(session));
    let best = hindsight::solve(session, study);
    if session.shard.is_some() {
        return;
    }
    let planners: Vec<_> = baseline
        .iter()
        .map(|(level, answer)| (Some(*level), answer))
        .chain(deterministic.iter().map(|answer| (None, answer)))
        .collect();
    let ids: Vec<_> = planners
        .iter()
        .map(|(_, answer)| {
            answer
                .plan
                .as_ref()
                .map(|plan| session.plan_id(&session.base, plan))
        })
        .collect();
    let mut plans: Vec<(&String, &Plan)> = Vec::new();
    for (id, (_, answer)) in ids.iter().zip(&planners) {
        plans.extend(
            id.as_ref()
                .zip(answer.plan.as_deref())
                .filter(|(id, _)| plans.iter().all(|(known, _)| known != id)),
        );
    }
    let tallies = tally(
        session,
        study,
        &plans.iter().map(|&(_, plan)| plan).collect::<Vec<_>>(),
    );
    let realised = hindsight::rows(session, study, &plans, &best);

    let reliability = planners.iter().zip(&ids).map(|((level, answer), id)| {
        let held = plans
            .iter()
            .position(|(known, _)| Some(*known) == id.as_ref())
            .map(|plan| study.scenarios - tallies[plan].failed);
        let interval = held.map(|held| wilson(held, study.scenarios));
        let (rmse, rmse_scenarios) = hindsight::rmse(
            realised
                .iter()
                .filter(|row| Some(&row.plan_id) == id.as_ref()),
        );
        ReliabilityRow {
            planner: if level.is_some() {
                "fuzzy"
            } else {
                "deterministic"
            }
            .into(),
            credibility_level: level.map(Level::get),
            status: answer.status.into(),
            plan_id: id.clone(),
            scenarios: study.scenarios as i64,
            feasible_share: held.map(|held| held as f64 / study.scenarios as f64),
            ci_low: interval.map(|[low, _]| low),
            ci_high: interval.map(|[_, high]| high),
            rmse_cost: rmse.map(|[cost, _]| cost),
            rmse_emission_kg: rmse.map(|[_, emission]| emission),
            rmse_scenarios,
        }
    });
    results.reliability = Some(reliability.collect());
    results.failures = Some(
        plans
            .iter()
            .zip(&tallies)
            .flat_map(|((id, _), tally)| failure_rows(session, id, tally, study.scenarios))
            .collect(),
    );
    results.hindsight = Some(realised);
}

/// The optimum at the likely values, as a plan of the fuzzy case.
fn deterministic(session: &Session) -> Answer {
    let base = &session.base;
    let cell = Cell {
        level: Level::CERTAIN,
        weights: session.inputs.studies.baseline.1,
        gap: session.inputs.experiment.solver.gap,
    };
    let prepared = base.crisp(
        base.case().at_likely_values(),
        session,
        json!("likely"),
        None,
    );
    let answer = session.solve("simulation", &prepared, cell);
    match answer
        .plan
        .as_ref()
        .map(|plan| Plan::new(base.case(), &plan.routes()))
        .transpose()
    {
        Ok(plan) => Answer {
            plan: plan.map(Arc::new),
            ..answer
        },
        Err(cause) => Answer::failed(cause.to_string()),
    }
}

fn tally(session: &Session, study: Simulation, plans: &[&Plan]) -> Vec<Tally> {
    let batches = study.scenarios.div_ceil(BATCH);
    session.begin("simulation", batches as usize);
    let empty = || vec![Tally::default(); plans.len()];
    let counted = (0..batches)
        .into_par_iter()
        .fold(empty, |mut tallies, batch| {
            let mut trial = Trial::new(session.base.case(), plans);
            for number in batch * BATCH..study.scenarios.min((batch + 1) * BATCH) {
                let mut last = None;
                trial.run(Scenario::new(study.seed, number), |plan, failure| {
                    tallies[plan].failed += u64::from(last.replace(plan) != Some(plan));
                    *tallies[plan].causes.entry(failure).or_default() += 1;
                });
            }
            session.progress.inc(1);
            tallies
        });
    counted.reduce(empty, |mut sums, tallies| {
        for (sum, tally) in sums.iter_mut().zip(tallies) {
            sum.failed += tally.failed;
            tally
                .causes
                .into_iter()
                .for_each(|(failure, count)| *sum.causes.entry(failure).or_default() += count);
        }
        sums
    })
}

/// The commonest failure first.
fn failure_rows(
    session: &Session,
    plan_id: &str,
    tally: &Tally,
    scenarios: u64,
) -> Vec<FailureRow> {
    let network = &session.inputs.network;
    let row = |(failure, &count): (&Failure, &u64)| {
        let (kind, run, order) = match *failure {
            Failure::Departure { run, order } => ("departure", run, Some(order)),
            Failure::Capacity { run } => ("capacity", run, None),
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
    const Z: f64 = 1.959_963_984_540_054;
    let (hits, count) = (successes as f64, trials as f64);
    let (centre, spread) = (
        hits + Z * Z / 2.0,
        Z * (hits * (count - hits) / count + Z * Z / 4.0).sqrt(),
    );
    let low = if successes == 0 {
        0.0
    } else {
        (centre - spread) / (count + Z * Z)
    };
    [
        low,
        if successes == trials {
            1.0
        } else {
            (centre + spread) / (count + Z * Z)
        },
    ]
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
