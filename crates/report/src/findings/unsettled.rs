//! Everything that is infeasible, unproven or failed.

use std::collections::HashSet;

use super::Finding;
use crate::format::{brief, counted, weights};
use crate::results::{Results, rows};
use crate::tables::{CellRow, Status};

/// The most answers of one kind that are named; the tables hold the rest.
const MOST: usize = 6;
/// The widest gap that is suggested as good enough.
const SMALL_GAP: f64 = 0.05;
/// A gap within the solver's own tolerance.
const NO_GAP: f64 = 1e-9;

struct Answer<'a> {
    place: String,
    status: Status,
    detail: Option<std::borrow::Cow<'a, str>>,
}

pub(super) fn findings(results: &Results) -> Vec<Finding> {
    let answers = answers(results);
    let mut findings = Vec::new();
    for (label, statuses, advice) in [
        ("Infeasible", &[Status::Infeasible][..], ""),
        (
            "Not proven",
            &[Status::Limit, Status::NoPlan],
            "; a higher solver.seconds tries these again",
        ),
        (
            "Failed",
            &[Status::Failed],
            "; the next run tries these again",
        ),
    ] {
        let of_kind: Vec<_> = answers
            .iter()
            .filter(|answer| statuses.contains(&answer.status))
            .collect();
        // The cells of one level share their reason, which is said once.
        let groups: Vec<_> = of_kind.chunk_by(|a, b| a.detail == b.detail).collect();
        for group in groups.iter().take(MOST) {
            let others = if group.len() > 1 {
                format!(" and {} more", group.len() - 1)
            } else {
                String::new()
            };
            let detail = group[0]
                .detail
                .clone()
                .unwrap_or_else(|| group[0].status.to_string().into());
            findings.push(Finding::warning(
                label,
                format!("{}{others}: {detail}", group[0].place),
            ));
        }
        if groups.len() > MOST || !(of_kind.is_empty() || advice.is_empty()) {
            findings.push(Finding::warning(
                label,
                format!(
                    "{} in all, listed in the tables{advice}",
                    counted(of_kind.len(), "answer")
                ),
            ));
        }
    }
    findings.extend(gap_that_settles(results));
    for front in rows(&results.front).chunk_by(|a, b| a.credibility_level == b.credibility_level) {
        let row = &front[0];
        if let Some(reason) = row
            .reason
            .as_ref()
            .filter(|_| !row.complete && !row.cut_short)
        {
            let text = format!(
                "the front at λ = {}: {reason}",
                brief(row.credibility_level)
            );
            findings.push(Finding::warning("Not complete", text));
        }
    }
    findings
}

/// Most of a hard cell's time goes to proof, so a user who can accept its gap gains far more than
/// by a longer limit.
fn gap_that_settles(results: &Results) -> Option<Finding> {
    let cells = open_cells(results);
    let at_limit: Vec<_> = cells
        .iter()
        .filter(|row| row.status == Status::Limit)
        .collect();
    // A cell with no gap left was still breaking a tie, and its row does not say how far that got.
    let small: Vec<f64> = at_limit
        .iter()
        .filter_map(|row| row.gap)
        .filter(|&gap| gap > NO_GAP && gap <= SMALL_GAP)
        .collect();
    let largest = small.iter().copied().reduce(f64::max)?;
    // The solver measures a gap against the bound and aims just inside it.
    let needed = 1.002 * largest / (1.0 - largest);
    let digit = 10f64.powf(needed.log10().floor());
    let cells = match (small.len(), at_limit.len()) {
        (_, 1) => "the cell".into(),
        (some, all) if some == all => format!("the {}", counted(all, "cell")),
        (some, all) => format!("{some} of the {}", counted(all, "cell")),
    };
    let text = format!(
        "solver.gap: {} would have settled {cells} at the limit",
        brief((needed / digit).ceil() * digit)
    );
    Some(Finding::warning("Not proven", text))
}

/// The cells that are infeasible or unsettled, each once.
fn open_cells(results: &Results) -> Vec<&CellRow> {
    let key = |row: &CellRow| {
        (
            row.variant,
            [row.credibility_level, row.w_cost, row.w_emission].map(f64::to_bits),
        )
    };
    let mut seen = HashSet::new();
    let cells = rows(&results.grid).iter().chain(rows(&results.baseline));
    cells
        .filter(|row| row.status >= Status::Infeasible && seen.insert(key(row)))
        .collect()
}

fn answers<'a>(results: &'a Results) -> Vec<Answer<'a>> {
    let answer = |place, status, reason: &'a Option<String>| Answer {
        place,
        status,
        detail: reason.as_deref().map(Into::into),
    };
    let mut answers = Vec::new();
    for row in open_cells(results) {
        let variant = row
            .variant
            .filter(|_| !row.varied.is_empty())
            .map(|index| format!("variant {index}, "))
            .unwrap_or_default();
        let mut cell = answer(
            format!(
                "{variant}λ = {}, {}",
                brief(row.credibility_level),
                weights(row.weights())
            ),
            row.status,
            &row.reason,
        );
        cell.detail = cell.detail.or(row
            .gap
            .map(|gap| format!("limit, with a gap of {:.3}%", gap * 100.0).into()));
        answers.push(cell);
    }
    for front in rows(&results.front).chunk_by(|a, b| a.credibility_level == b.credibility_level) {
        let row = &front[0];
        answers.push(answer(
            format!("the front at λ = {}", brief(row.credibility_level)),
            row.status_of_front(),
            &row.reason,
        ));
    }
    answers.extend(rows(&results.steps).iter().map(|row| {
        let place = format!(
            "λ in ({}, {}], {}",
            brief(row.level_from),
            brief(row.level_to),
            weights([row.w_cost, row.w_emission])
        );
        answer(place, row.status, &row.reason)
    }));
    let deterministic = rows(&results.reliability)
        .iter()
        .filter(|row| row.credibility_level.is_none());
    answers.extend(
        deterministic.map(|row| answer("the deterministic plan".into(), row.status, &None)),
    );
    answers.extend(rows(&results.tornado).iter().map(|row| {
        answer(
            format!("{} = {}", row.parameter, brief(row.value)),
            row.status,
            &row.reason,
        )
    }));
    // Infeasible scenarios and samples are counted with their studies.
    let scenarios = rows(&results.hindsight)
        .chunk_by(|a, b| a.scenario == b.scenario)
        .map(|rows| &rows[0]);
    let scenarios = scenarios.filter(|row| !row.best_status.is_settled());
    answers.extend(scenarios.map(|row| {
        answer(
            format!("hindsight scenario {}", row.scenario),
            row.best_status,
            &None,
        )
    }));
    let samples = rows(&results.sobol_samples)
        .iter()
        .filter(|row| !row.status.is_settled());
    answers.extend(
        samples.map(|row| answer(format!("Sobol sample {}", row.sample), row.status, &None)),
    );
    answers
}
