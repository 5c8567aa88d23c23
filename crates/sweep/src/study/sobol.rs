//! `sensitivity` with `method: sobol`: how much of each output's variance each parameter explains.

use freight_core::Level;
use report::format::counted;
use report::results::Results;
use report::tables::{SampleRow, SobolRow, Status};

use super::estimator::{self, Estimate};
use crate::input::{FuzzyValue, LEVEL_KEY, Sensitivity};
use crate::run::{PreparedCase, Session};
use crate::solve::Cell;

pub fn run(session: &Session, study: &Sensitivity, results: &mut Results) {
    session.begin("sobol", study.solves());
    let samples = session.share(session.shard, study.solves(), |index| {
        sample(session, study, index)
    });
    if session.shard.is_none() {
        let (cost, emission) = (
            indices(study, &samples, "cost", |row| row.cost),
            indices(study, &samples, "emission_kg", |row| row.emission_kg),
        );
        (results.sobol, results.sobol_samples) = (Some([cost, emission].concat()), Some(samples));
    }
}

/// The sample and the matrix to which a solve belongs.
fn place(study: &Sensitivity, index: usize) -> (usize, usize) {
    (
        index / (study.ranges.len() + 2),
        index % (study.ranges.len() + 2),
    )
}

/// The value of each parameter in one solve.
pub fn values(study: &Sensitivity, index: usize) -> Vec<(String, f64)> {
    let (number, matrix) = place(study, index);
    let shares = estimator::point(study.ranges.len(), number, matrix, study.seed);
    let values = study
        .ranges
        .iter()
        .zip(shares)
        .map(|((key, [low, high]), share)| match key.as_str() {
            // Each whole number gets the same share of the range.
            "max_legs" => (
                key.clone(),
                (low + (high + 1.0 - low) * share).floor().min(*high),
            ),
            _ => (key.clone(), low + (high - low) * share),
        });
    values.collect()
}

fn sample(session: &Session, study: &Sensitivity, index: usize) -> SampleRow {
    let (number, matrix) = place(study, index);
    let (level, values): (Vec<_>, Vec<_>) = values(study, index)
        .into_iter()
        .partition(|(key, _)| key == LEVEL_KEY);
    let (baseline, weights) = session.inputs.studies.baseline;
    let level = level
        .first()
        .and_then(|(_, value)| Level::new(value.min(1.0)))
        .unwrap_or(baseline);
    let changes: Vec<_> = values
        .iter()
        .map(|(key, value)| (key.clone(), FuzzyValue::Crisp(*value)))
        .collect();
    let answer = match PreparedCase::variant(
        session.inputs,
        &session.strategy,
        &changes,
        ("sobol", index),
    ) {
        Ok(prepared) => session.solve(
            "sensitivity",
            &prepared,
            Cell {
                level,
                weights,
                gap: session.inputs.experiment.solver.gap,
            },
        ),
        Err(cause) => session.unbuilt("sensitivity", index, &cause),
    };
    session.progress.inc(1);
    SampleRow {
        sample: number as i64,
        matrix: ["A", "B"].get(matrix).map_or_else(
            || study.ranges[matrix - 2].0.clone(),
            |name| name.to_string(),
        ),
        credibility_level: level.get(),
        status: answer.status.into(),
        cost: answer.plan.as_ref().map(|plan| plan.cost()),
        emission_kg: answer.plan.as_ref().map(|plan| plan.emission_kg),
        parameters: values
            .into_iter()
            .map(|(key, value)| (key, Some(value)))
            .collect(),
    }
}

fn indices(
    study: &Sensitivity,
    samples: &[SampleRow],
    output: &str,
    value: fn(&SampleRow) -> Option<f64>,
) -> Vec<SobolRow> {
    let usable: Vec<Vec<f64>> = samples
        .chunks(study.ranges.len() + 2)
        .filter_map(|rows| rows.iter().map(value).collect())
        .collect();
    let count = |test: fn(Status) -> bool| samples.iter().filter(|row| test(row.status)).count();
    let infeasible = count(|status| status == Status::Infeasible);
    let estimates = estimator::indices(&usable, study.seed);
    let left_out = (usable.len() < study.samples).then(|| {
        let without = samples.iter().filter(|row| row.cost.is_none()).count();
        format!(
            "{} had no plan ({infeasible} infeasible), which leaves {} of {} samples",
            counted(without, "solve"),
            usable.len(),
            study.samples
        )
    });
    let verdict = match (&estimates, usable.len()) {
        (Some(_), _) => left_out
            .is_some()
            .then_some("the indices describe only those"),
        (None, 0 | 1) => Some("too few for indices"),
        (None, _) => Some("the output does not vary"),
    };
    let note = verdict.map(|verdict| {
        left_out.map_or(verdict.into(), |left_out| format!("{left_out}; {verdict}"))
    });
    let row = |(index, (key, _)): (usize, &(String, _))| {
        let [first, total]: [Option<Estimate>; 2] =
            [0, 1].map(|kind| Some(estimates.as_ref()?[index][kind]));
        SobolRow {
            parameter: key.clone(),
            output: output.into(),
            first_order: first.map(|estimate| estimate.value),
            first_order_low: first.map(|estimate| estimate.low),
            first_order_high: first.map(|estimate| estimate.high),
            total: total.map(|estimate| estimate.value),
            total_low: total.map(|estimate| estimate.low),
            total_high: total.map(|estimate| estimate.high),
            samples: study.samples as i64,
            samples_used: usable.len() as i64,
            infeasible: infeasible as i64,
            unsettled: count(|status| !status.is_settled()) as i64,
            note: note.clone(),
        }
    };
    study.ranges.iter().enumerate().map(row).collect()
}
