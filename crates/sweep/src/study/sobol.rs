//! `sensitivity` with `method: sobol`: how much of each output's variance each parameter explains.
//!
//! This is Saltelli's design. Each base sample is solved at its point in matrix A, at its point in
//! matrix B, and once for each parameter at A with that parameter taken from B.

use freight_core::Level;
use report::format::counted;
use report::results::Results;
use report::tables::{SampleRow, SobolRow, Status};

use super::{baseline, estimator};
use crate::input::Sensitivity;
use crate::run::{PreparedCase, Session};

/// The matrices that come before those named for a parameter.
const BASE_MATRICES: [&str; 2] = ["A", "B"];

pub fn run(session: &Session, study: &Sensitivity, results: &mut Results) {
    session.begin("sobol", study.solves());
    let samples = session.share(session.shard, study.solves(), |index| {
        sample(session, study, index)
    });
    if session.shard.is_none() {
        let cost = indices(study, &samples, "cost", |row| row.cost);
        let emission = indices(study, &samples, "emission_kg", |row| row.emission_kg);
        results.sobol = Some([cost, emission].concat());
        results.sobol_samples = Some(samples);
    }
}

fn solves_per_sample(study: &Sensitivity) -> usize {
    BASE_MATRICES.len() + study.ranges.len()
}

/// The base sample and the matrix to which a solve belongs.
fn place(study: &Sensitivity, index: usize) -> (usize, usize) {
    let solves = solves_per_sample(study);
    (index / solves, index % solves)
}

fn matrix_name(study: &Sensitivity, matrix: usize) -> &str {
    match matrix.checked_sub(BASE_MATRICES.len()) {
        Some(parameter) => &study.ranges[parameter].key,
        None => BASE_MATRICES[matrix],
    }
}

/// The point of each parameter's range in one solve.
fn points(study: &Sensitivity, index: usize) -> Vec<f64> {
    let (number, matrix) = place(study, index);
    let shares = estimator::point(study.ranges.len(), number, matrix, study.seed);
    let mut points = Vec::new();
    for (range, share) in study.ranges.iter().zip(shares) {
        let [low, high] = range.ends;
        points.push(if range.is_whole() {
            // Each whole number gets the same share of the range.
            (low + (high + 1.0 - low) * share).floor().min(high)
        } else {
            low + (high - low) * share
        });
    }
    points
}

fn sample(session: &Session, study: &Sensitivity, index: usize) -> SampleRow {
    let mut cell = baseline::cell(session.inputs);
    let (mut changes, mut parameters) = (Vec::new(), Vec::new());
    for (range, point) in study.ranges.iter().zip(points(study, index)) {
        match range.change_at(point) {
            Some((key, value)) => {
                parameters.push((key.clone(), Some(value.likely())));
                changes.push((key, value));
            }
            None => cell.level = Level::new(point.min(1.0)).unwrap_or(cell.level),
        }
    }
    let (inputs, strategy) = (session.inputs, &session.strategy);
    let answer = match PreparedCase::variant(inputs, strategy, &changes, ("sobol", index)) {
        Ok(prepared) => session.solve("sensitivity", &prepared, cell),
        Err(cause) => session.unbuilt("sensitivity", index, &cause),
    };
    session.progress.inc(1);
    let (number, matrix) = place(study, index);
    SampleRow {
        sample: number as i64,
        matrix: matrix_name(study, matrix).into(),
        credibility_level: cell.level.get(),
        status: answer.status.into(),
        cost: answer.plan.as_ref().map(|plan| plan.cost()),
        emission_kg: answer.plan.as_ref().map(|plan| plan.emission_kg),
        parameters,
    }
}

/// A row for each parameter, for the output that `value` reads.
fn indices(
    study: &Sensitivity,
    samples: &[SampleRow],
    output: &str,
    value: fn(&SampleRow) -> Option<f64>,
) -> Vec<SobolRow> {
    // The estimator compares the solves of a base sample, so it needs a plan from each of them.
    let mut usable: Vec<Vec<f64>> = Vec::new();
    for solves in samples.chunks(solves_per_sample(study)) {
        let outputs: Option<Vec<f64>> = solves.iter().map(value).collect();
        usable.extend(outputs);
    }
    let estimates = estimator::indices(&usable, study.seed);
    let note = note(study, samples, usable.len(), estimates.is_some());
    let infeasible = count_infeasible(samples);
    let unsettled = samples
        .iter()
        .filter(|row| !row.status.is_settled())
        .count();

    let mut rows = Vec::new();
    for (parameter, range) in study.ranges.iter().enumerate() {
        let pair = estimates.as_ref().map(|estimates| estimates[parameter]);
        let first = pair.map(|[first, _]| first);
        let total = pair.map(|[_, total]| total);
        rows.push(SobolRow {
            parameter: range.key.clone(),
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
            unsettled: unsettled as i64,
            note: note.clone(),
        });
    }
    rows
}

fn count_infeasible(samples: &[SampleRow]) -> usize {
    samples
        .iter()
        .filter(|row| row.status == Status::Infeasible)
        .count()
}

/// Why there are no indices, or what they leave out. `used` base samples had all their plans.
fn note(
    study: &Sensitivity,
    samples: &[SampleRow],
    used: usize,
    estimated: bool,
) -> Option<String> {
    let all_used = used >= study.samples;
    let verdict = match (estimated, used) {
        (true, _) if all_used => return None,
        (true, _) => "the indices describe only those",
        (false, 0 | 1) => "too few for indices",
        (false, _) => "the output does not vary",
    };
    if all_used {
        return Some(verdict.into());
    }
    let without_plan = samples.iter().filter(|row| row.cost.is_none()).count();
    Some(format!(
        "{} had no plan ({} infeasible), which leaves {used} of {} samples; {verdict}",
        counted(without_plan, "solve"),
        count_infeasible(samples),
        study.samples
    ))
}
