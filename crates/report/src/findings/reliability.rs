//! Which plan to choose, by the simulation.

use std::collections::BTreeSet;

use super::Finding;
use crate::format::{amount, brief, counted, percent};
use crate::results::{Results, rows};
use crate::tables::{PlanRow, ReliabilityRow, Status};

/// A simulated plan, with the run of consecutive levels at which it is best.
pub(crate) struct Simulated<'a> {
    /// `λ = 0.7–0.9`, or `deterministic`.
    pub label: String,
    pub row: &'a ReliabilityRow,
}

impl Results {
    pub(crate) fn simulated(&self) -> Vec<Simulated<'_>> {
        let groups = rows(&self.reliability)
            .chunk_by(|a, b| (&a.planner, &a.plan_id) == (&b.planner, &b.plan_id));
        let label = |group: &[ReliabilityRow]| match (
            group[0].credibility_level,
            group[group.len() - 1].credibility_level,
        ) {
            (Some(first), Some(last)) if first < last => {
                format!("λ = {}–{}", brief(first), brief(last))
            }
            (Some(level), _) => format!("λ = {}", brief(level)),
            _ => "deterministic".into(),
        };
        groups
            .map(|group| Simulated {
                label: label(group),
                row: &group[0],
            })
            .collect()
    }
}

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
    let [w_cost, w_emission] = results.settings.baseline.weights;
    let candidates = results.simulated().into_iter().filter_map(|simulated| {
        let row = simulated.row;
        let plan = rows(&results.plans)
            .iter()
            .find(|plan| Some(&plan.plan_id) == row.plan_id.as_ref())?;
        let objective = w_cost * plan.cost + w_emission * plan.emission_kg;
        Some(Candidate {
            simulated,
            plan,
            share: row.feasible_share?,
            interval: [row.ci_low?, row.ci_high?],
            objective,
        })
    });
    let mut candidates: Vec<_> = candidates.collect();
    candidates.sort_by(|a, b| a.objective.total_cmp(&b.objective));
    let describe = |candidate: &Candidate| {
        format!(
            "plan {} ({}), feasible in {} of {} (95% interval {} to {}); {} and {} kg CO₂",
            candidate.plan.plan_id,
            candidate.simulated.label,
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
        .find(|candidate| candidate.interval[0] > target)
    {
        Some(best) if best.plan.plan_id == safest.plan.plan_id => Finding::new(
            "Recommended",
            format!("the same plan: it has the best objective of those above {goal}"),
        ),
        Some(best) => Finding::new(
            "Recommended",
            format!(
                "{}; it has the best objective of those above {goal}",
                describe(best)
            ),
        ),
        None => Finding::warning(
            "Recommended",
            format!("none: no plan's interval lies above {goal}"),
        ),
    };
    [Finding::new("Most reliable", describe(safest)), recommended]
        .into_iter()
        .chain(gaps(results, &candidates))
        .collect()
}

/// Counts what the comparison with hindsight leaves null.
fn gaps(results: &Results, candidates: &[Candidate]) -> Option<Finding> {
    let hindsight = rows(&results.hindsight);
    let scenarios = hindsight.last()?.scenario as usize + 1;
    let hopeless: BTreeSet<_> = hindsight
        .iter()
        .filter(|row| row.best_status == Status::Infeasible)
        .map(|row| row.scenario)
        .collect();
    let unmeasured: BTreeSet<_> = candidates
        .iter()
        .filter(|c| c.simulated.row.rmse_scenarios == 0)
        .map(|c| &c.plan.plan_id)
        .collect();
    let scenarios = counted(scenarios, "scenario");
    let parts = [
        (!hopeless.is_empty()).then(|| {
            format!(
                "no plan at all is feasible in {} of {scenarios}",
                hopeless.len()
            )
        }),
        (!unmeasured.is_empty()).then(|| {
            format!(
                "no RMSE for {}, feasible in none of {scenarios}",
                counted(unmeasured.len(), "plan")
            )
        }),
    ];
    let parts: Vec<_> = parts.into_iter().flatten().collect();
    (!parts.is_empty()).then(|| Finding::new("Hindsight", parts.join("; ")))
}
