//! Which plan to choose, by the simulation.

use std::collections::BTreeSet;

use super::{Finding, Simulated};
use crate::format::{amount, brief, counted, gap_percent, percent};
use crate::results::{Results, rows};
use crate::tables::{PlanRow, Status};

struct Candidate<'a> {
    simulated: Simulated<'a>,
    plan: &'a PlanRow,
    share: f64,
    interval: [f64; 2],
    objective: f64,
}

pub(super) fn findings(results: &Results) -> Vec<Finding> {
    let Some(target) = results
        .settings
        .target
        .filter(|_| results.reliability.is_some())
    else {
        return Vec::new();
    };
    let candidates = results.simulated().into_iter().filter_map(|simulated| {
        let row = simulated.row;
        Some(Candidate {
            plan: simulated.plan?,
            objective: simulated.objective?,
            share: row.feasible_share?,
            interval: [row.ci_low?, row.ci_high?],
            simulated,
        })
    });
    let mut candidates: Vec<_> = candidates.collect();
    candidates.sort_by(|a, b| a.objective.total_cmp(&b.objective));
    let describe = |candidate: &Candidate| {
        format!(
            "{}, feasible in {} of {} (95% interval {} to {}); {} and {} kg CO₂",
            candidate.simulated.in_words(),
            percent(candidate.share),
            counted(candidate.simulated.row.scenarios as usize, "scenario"),
            percent(candidate.interval[0]),
            percent(candidate.interval[1]),
            results.settings.money(candidate.plan.cost),
            amount(candidate.plan.emission_kg),
        )
    };
    let Some(safest) = candidates.iter().min_by(|a, b| b.share.total_cmp(&a.share)) else {
        return vec![Finding::warning(
            "Simulation",
            "there is no plan to simulate".into(),
        )];
    };
    let goal = format!("the target of {}%", brief(target * 100.0));
    let recommended = match candidates
        .iter()
        .find(|candidate| candidate.simulated.row.meets(target))
    {
        Some(best) if best.plan.plan_id == safest.plan.plan_id => Finding::new(
            "Recommended",
            format!(
                "the same plan: it has the best weighted sum of cost and CO₂ of those that pass {goal}"
            ),
        ),
        Some(best) => Finding::new(
            "Recommended",
            format!(
                "{}; it has the best weighted sum of cost and CO₂ of those that pass {goal}",
                describe(best)
            ),
        ),
        None => Finding::warning(
            "Recommended",
            format!("none, since no plan is feasible often enough to be sure of {goal}"),
        ),
    };
    [Finding::new("Most reliable", describe(safest)), recommended]
        .into_iter()
        .chain(by_measure(results, &candidates, target))
        .chain(hopeless_scenarios(results))
        .collect()
}

/// Where there are several measures, each one's best way to the target. The candidates go by rising
/// objective.
fn by_measure(results: &Results, candidates: &[Candidate], target: f64) -> Vec<Finding> {
    let measures = results.simulated_measures();
    if measures.len() < 2 {
        return Vec::new();
    }
    let recommended = candidates
        .iter()
        .find(|one| one.simulated.row.meets(target));
    let mut findings = Vec::new();
    for measure in measures {
        let own = || (candidates.iter()).filter(|one| one.simulated.measure == Some(measure));
        let best = own().find(|one| one.simulated.row.meets(target));
        let safest = own().min_by(|a, b| b.share.total_cmp(&a.share));
        let outcome = match (best.zip(recommended), safest) {
            (Some((best, recommended)), _) => format!(
                "meets the target best at λ = {}, with {}",
                best.simulated.levels,
                compared(best, recommended)
            ),
            (None, Some(safest)) => format!(
                "does not meet the target: its most reliable plan, at λ = {}, is feasible in {}",
                safest.simulated.levels,
                percent(safest.share)
            ),
            (None, None) => "has no plan".into(),
        };
        let has_open_levels = rows(&results.reliability).iter().any(|row| {
            row.is_of_baseline()
                && row.measure.as_deref() == Some(measure)
                && !row.status.is_none_or(Status::is_settled)
        });
        let proof = if has_open_levels { " (not proven)" } else { "" };
        let text = format!("{measure} {outcome}{proof}");
        findings.push(Finding::new("By measure", text));
    }
    findings
}

/// A plan, and what it gives away to the recommended one.
fn compared(candidate: &Candidate, recommended: &Candidate) -> String {
    if candidate.plan.plan_id == recommended.plan.plan_id {
        return "the recommended plan".into();
    }
    let excess = candidate.objective - recommended.objective;
    let relation = if excess == 0.0 {
        "equals".into()
    } else if recommended.objective > 0.0 {
        format!("is {} above", gap_percent(excess / recommended.objective))
    } else {
        format!("is {} above", amount(excess))
    };
    format!(
        "a plan that is feasible in {}, whose objective {relation} the recommended plan's",
        percent(candidate.share)
    )
}

fn hopeless_scenarios(results: &Results) -> Option<Finding> {
    let hindsight = rows(&results.hindsight);
    let scenarios = hindsight.last()?.scenario as usize + 1;
    let hopeless: BTreeSet<_> = hindsight
        .iter()
        .filter(|row| row.best_status == Status::Infeasible)
        .map(|row| row.scenario)
        .collect();
    let text = format!(
        "no plan at all is feasible in {} of {}",
        hopeless.len(),
        counted(scenarios, "scenario")
    );
    (!hopeless.is_empty()).then(|| Finding::new("Hindsight", text))
}
