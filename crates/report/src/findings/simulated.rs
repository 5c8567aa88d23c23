//! The rows of `reliability` as findings and figures name them: one entry for each plan of a measure.

use std::collections::HashMap;

use crate::format::brief;
use crate::results::{Results, rows};
use crate::tables::{PlanRow, ReliabilityRow, Status};

/// A simulated plan, with the run of consecutive levels at which it is best under one measure.
pub(crate) struct Simulated<'a> {
    /// `λ = 0.7–0.9`, `necessity λ = 0.7–0.9` where the measure needs naming, `deterministic`,
    /// or the name of a plan that `also` adds.
    pub label: String,
    /// `None` for the deterministic plan, and for those that `also` adds.
    pub measure: Option<&'a str>,
    /// `0.7–0.9`; empty for the deterministic plan.
    pub levels: String,
    /// The row of the lowest of those levels.
    pub row: &'a ReliabilityRow,
    pub plan: Option<&'a PlanRow>,
    /// At the baseline weights.
    pub objective: Option<f64>,
    /// Whether the solves at all of those levels are settled.
    pub is_settled: bool,
}

impl Simulated<'_> {
    /// `the plan for λ = 0.7–0.9`, `the deterministic plan`, or the name of one that `also` adds.
    pub fn in_words(&self) -> String {
        match (self.measure, &self.row.name) {
            (Some(_), _) => format!("the plan for {}", self.label),
            (None, Some(name)) => name.clone(),
            (None, None) => "the deterministic plan".into(),
        }
    }
}

impl Results {
    /// By measure and then by rising λ, then the deterministic plan, and then those that `also` adds.
    pub(crate) fn simulated(&self) -> Vec<Simulated<'_>> {
        let names_measure = self.simulates_other_measures();
        let plans: HashMap<_, _> = rows(&self.plans)
            .iter()
            .map(|plan| (&plan.plan_id, plan))
            .collect();
        let runs = rows(&self.reliability).chunk_by(|a, b| {
            (&a.planner, &a.measure, &a.plan_id, &a.name)
                == (&b.planner, &b.measure, &b.plan_id, &b.name)
        });
        let plan = |row: &ReliabilityRow| plans.get(row.plan_id.as_ref()?).copied();
        runs.map(|run| self.simulated_run(run, plan(&run[0]), names_measure))
            .collect()
    }

    fn simulated_run<'a>(
        &'a self,
        run: &'a [ReliabilityRow],
        plan: Option<&'a PlanRow>,
        names_measure: bool,
    ) -> Simulated<'a> {
        let row = &run[0];
        let measure = row.planned_at(&self.settings).map(|(measure, _)| measure);
        let levels = match (row.credibility_level, run[run.len() - 1].credibility_level) {
            (Some(first), Some(last)) if first < last => {
                format!("{}–{}", brief(first), brief(last))
            }
            (first, _) => first.map(brief).unwrap_or_default(),
        };
        let label = match measure {
            Some(measure) if names_measure => format!("{measure} λ = {levels}"),
            Some(_) => format!("λ = {levels}"),
            None => row.name.clone().unwrap_or("deterministic".into()),
        };
        // Release 0.1.0 wrote no `objective`.
        let [w_cost, w_emission] = self.settings.baseline.weights;
        let of_plan = plan.map(|plan| w_cost * plan.cost + w_emission * plan.emission_kg);
        Simulated {
            label,
            measure,
            levels,
            row,
            plan,
            objective: row.objective.or(of_plan),
            is_settled: run
                .iter()
                .all(|row| row.status.is_none_or(Status::is_settled)),
        }
    }

    /// The measures under which the simulation planned, in the experiment's order.
    pub(crate) fn simulated_measures(&self) -> Vec<&str> {
        let planned = rows(&self.reliability)
            .iter()
            .filter_map(|row| row.planned_at(&self.settings));
        let mut measures: Vec<_> = planned.map(|(measure, _)| measure).collect();
        measures.dedup();
        measures
    }

    /// Whether any of them is not the experiment's own, so that a bare λ would mislead.
    pub(crate) fn simulates_other_measures(&self) -> bool {
        let own = self.settings.measure();
        self.simulated_measures().iter().any(|&name| name != own)
    }
}
