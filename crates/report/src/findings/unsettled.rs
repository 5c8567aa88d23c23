//! Everything that is infeasible, unproven or failed.

use super::Finding;
use crate::format::{brief, counted, weights};
use crate::results::{Results, rows};
use crate::tables::Status;

/// The most answers of one kind that are named; the tables hold the rest.
const MOST: usize = 6;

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
        ("Not proven", &[Status::Limit, Status::NoPlan], "; a higher solver.seconds tries these again"),
        ("Failed", &[Status::Failed], "; the next run tries these again"),
    ] {
        let of_kind: Vec<_> = answers.iter().filter(|answer| statuses.contains(&answer.status)).collect();
        // The cells of one level share their reason, which is said once.
        let groups: Vec<_> = of_kind.chunk_by(|a, b| a.detail == b.detail).collect();
        for group in groups.iter().take(MOST) {
            let others = if group.len() > 1 { format!(" and {} more", group.len() - 1) } else { String::new() };
            let detail = group[0].detail.clone().unwrap_or_else(|| group[0].status.to_string().into());
            findings.push(Finding::warning(label, format!("{}{others}: {detail}", group[0].place)));
        }
        if groups.len() > MOST || !(of_kind.is_empty() || advice.is_empty()) {
            findings.push(Finding::warning(
                label,
                format!("{} in all, listed in the tables{advice}", counted(of_kind.len(), "answer")),
            ));
        }
    }
    findings
}

fn answers<'a>(results: &'a Results) -> Vec<Answer<'a>> {
    let open = |status: Status| status >= Status::Infeasible;
    let answer =
        |place, status, reason: &'a Option<String>| Answer { place, status, detail: reason.as_deref().map(Into::into) };
    let mut answers = Vec::new();
    let grid: Vec<_> = rows(&results.grid).iter().filter(|row| open(row.status)).collect();
    let key = |row: &crate::tables::CellRow| {
        (row.variant, [row.credibility_level, row.w_cost, row.w_emission].map(f64::to_bits))
    };
    let on_grid: std::collections::HashSet<_> = grid.iter().map(|row| key(row)).collect();
    let off_grid = rows(&results.baseline).iter().filter(|row| open(row.status) && !on_grid.contains(&key(row)));
    for row in grid.iter().copied().chain(off_grid) {
        let variant = row
            .variant
            .filter(|_| !row.varied.is_empty())
            .map(|index| format!("variant {index}, "))
            .unwrap_or_default();
        let mut cell = answer(
            format!("{variant}λ = {}, {}", brief(row.credibility_level), weights(row.weights())),
            row.status,
            &row.reason,
        );
        cell.detail = cell.detail.or(row.gap.map(|gap| format!("limit, with a gap of {:.3}%", gap * 100.0).into()));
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
    let deterministic = rows(&results.reliability).iter().filter(|row| row.credibility_level.is_none());
    answers.extend(deterministic.map(|row| answer("the deterministic plan".into(), row.status, &None)));
    answers.extend(
        rows(&results.tornado)
            .iter()
            .map(|row| answer(format!("{} = {}", row.parameter, brief(row.value)), row.status, &row.reason)),
    );
    // Infeasible scenarios and samples are counted with their studies.
    let scenarios = rows(&results.hindsight).chunk_by(|a, b| a.scenario == b.scenario).map(|rows| &rows[0]);
    let scenarios = scenarios.filter(|row| !row.best_status.is_settled());
    answers.extend(scenarios.map(|row| answer(format!("hindsight scenario {}", row.scenario), row.best_status, &None)));
    let samples = rows(&results.sobol_samples).iter().filter(|row| !row.status.is_settled());
    answers.extend(samples.map(|row| answer(format!("Sobol sample {}", row.sample), row.status, &None)));
    answers
}
