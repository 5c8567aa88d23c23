//! Everything that is infeasible, unproven or failed.

use std::collections::HashSet;

use super::{Finding, surface};
use crate::format::{brief, counted, gap_percent, rounded_up};
use crate::results::{Results, rows};
use crate::tables::outcome::{OpenAnswer, Source};
use crate::tables::{CellRow, Status};

/// The most answers of one kind that are named; the tables hold the rest.
const MOST: usize = 6;
/// The widest gap that is suggested as good enough.
const SMALL_GAP: f64 = 0.05;
/// A gap within the solver's own tolerance.
const NO_GAP: f64 = 1e-9;
/// The solver aims just inside `solver.gap`, so a suggested gap is this much wider.
const GAP_MARGIN: f64 = 1.002;
/// A smaller gap would spare a front little of its work.
const LEAST_FRONT_GAP: f64 = 1e-5;

pub(super) fn findings(results: &Results) -> Vec<Finding> {
    let answers = answers(results);
    let has_budget = results.settings.experiment["solver"]["total_seconds"].is_number();
    let more_time = match has_budget {
        true => "; running it again goes on with these for another solver.total_seconds",
        false => "; a higher solver.seconds tries these again",
    };
    let mut findings = Vec::new();
    for (label, statuses, advice) in [
        ("Infeasible", &[Status::Infeasible][..], ""),
        ("Not proven", &[Status::Limit, Status::NoPlan], more_time),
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
        let groups: Vec<_> = of_kind.chunk_by(|a, b| a.reason == b.reason).collect();
        for group in groups.iter().take(MOST) {
            let others = if group.len() > 1 {
                format!(" (and {} more)", group.len() - 1)
            } else {
                String::new()
            };
            let detail = group[0]
                .reason
                .clone()
                .unwrap_or_else(|| group[0].status.to_string());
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
    findings.extend(gap_that_settles_fronts(results));
    findings.extend(surface::gap_to_try(results));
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
    if let Some(surface) = results.read_surface()
        && surface.is_blurred()
        && let Some(reason) = &surface.first_row.reason
    {
        let text = format!("the surface: {reason}");
        findings.push(Finding::warning("Not complete", text));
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
    // The solver measures a gap against the bound, and the table against the objective.
    let needed = GAP_MARGIN * largest / (1.0 - largest);
    let cells = match (small.len(), at_limit.len()) {
        (_, 1) => "the cell".into(),
        (some, all) if some == all => format!("the {}", counted(all, "cell")),
        (some, all) => format!("{some} of the {}", counted(all, "cell")),
    };
    let text = format!(
        "solver.gap: {} would have settled {cells} at the limit",
        brief(rounded_up(needed, 1))
    );
    Some(Finding::warning("Not proven", text))
}

/// What fronts that ran out of time did prove, and the gap to ask for.
fn gap_that_settles_fronts(results: &Results) -> Option<Finding> {
    let fronts = rows(&results.front).chunk_by(|a, b| a.credibility_level == b.credibility_level);
    let at_limit = fronts.filter(|front| front[0].status_of_front() == Status::Limit);
    let levels = at_limit.map(|front| front[0].credibility_level);
    let gaps: Vec<f64> = levels
        .filter_map(|level| results.front_gap(level))
        .collect();
    let largest = gaps.iter().copied().reduce(f64::max)?;
    let fronts = match gaps.len() {
        1 => "the front is".into(),
        count => format!("{} are", counted(count, "front")),
    };
    let mut text = format!("{fronts} proven within {}", gap_percent(largest));
    let suggested = rounded_up(GAP_MARGIN * largest, 1).max(LEAST_FRONT_GAP);
    if suggested <= 1.0 {
        text += &format!(
            "; to accept that, set studies.front.gap: {}",
            brief(suggested)
        );
    }
    Some(Finding::warning("Not proven", text))
}

/// The cells that are infeasible or unsettled, each once.
fn open_cells(results: &Results) -> Vec<&CellRow> {
    let mut seen = HashSet::new();
    let cells = rows(&results.grid).iter().chain(rows(&results.baseline));
    cells
        .filter(|row| row.status.is_open() && seen.insert(row.key()))
        .collect()
}

/// Each open answer once. Random draws come last, so that they do not crowd out the rest.
fn answers(results: &Results) -> Vec<OpenAnswer> {
    let mut answers = results.open_answers();
    let mut seen = HashSet::new();
    answers.retain(|answer| match answer.source {
        Source::Cell(key) => seen.insert(key),
        Source::RandomDraw | Source::Other => true,
    });
    answers.sort_by_key(|answer| answer.source == Source::RandomDraw);
    answers
}
