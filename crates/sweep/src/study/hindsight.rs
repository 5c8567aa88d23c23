//! The part of the simulation that holds plans against the best plan in hindsight (section 6.5.2).

use freight_core::{Case, Level, Plan, Scenario, Weights};
use report::tables::{HindsightRow, Status};
use serde_json::json;

use super::baseline;
use crate::input::Simulation;
use crate::run::Session;

/// A plan's cost and emission in one scenario.
#[derive(Clone, Copy)]
struct Realised {
    cost: f64,
    emission_kg: f64,
}

impl Realised {
    fn of(plan: &Plan) -> Self {
        Self {
            cost: plan.cost(),
            emission_kg: plan.emission_kg,
        }
    }

    fn objective(self, weights: Weights) -> f64 {
        weights.objective(self.cost, self.emission_kg)
    }
}

/// How a scenario's solve ended, and what its plan achieves.
pub struct Best {
    status: Status,
    plan: Option<Realised>,
}

/// Solves the crisp model of each of the first scenarios.
pub fn solve(session: &Session, study: &Simulation) -> Vec<Best> {
    let (base, count) = (&session.base, study.hindsight.min(study.scenarios) as usize);
    let cell = baseline::crisp_cell(session.inputs);
    session.begin("hindsight", count);
    session.share(session.shard, count, |number| {
        let case = Scenario::new(study.seed, number as u64).case(base.case());
        let prepared = base.crisp(
            case,
            session.inputs,
            &session.strategy,
            json!(["scenario", study.seed, number]),
            Some(("hindsight", number)),
        );
        let answer = session.solve("simulation", &prepared, cell);
        session.progress.inc(1);
        Best {
            status: answer.status.into(),
            plan: answer.plan.as_deref().map(Realised::of),
        }
    })
}

/// A row for each scenario and plan. `plans` are the simulated plans with their ids.
pub fn rows(
    session: &Session,
    study: &Simulation,
    plans: &[(String, Plan)],
    solved: &[Best],
) -> Vec<HindsightRow> {
    let weights = session.inputs.studies.baseline.1;
    let by_scenario = session.share(None, solved.len(), |number| {
        let case = Scenario::new(study.seed, number as u64).case(session.base.case());
        let realised: Vec<_> = plans.iter().map(|(_, plan)| realise(plan, &case)).collect();
        let best = best_known(&solved[number], &realised, weights);
        let mut rows = Vec::new();
        for ((plan_id, _), realised) in plans.iter().zip(realised) {
            rows.push(HindsightRow {
                plan_id: plan_id.clone(),
                scenario: number as i64,
                feasible: realised.is_some(),
                cost: realised.map(|plan| plan.cost),
                emission_kg: realised.map(|plan| plan.emission_kg),
                best_cost: best.map(|plan| plan.cost),
                best_emission_kg: best.map(|plan| plan.emission_kg),
                best_status: solved[number].status,
            });
        }
        rows
    });
    by_scenario.concat()
}

/// What a plan's routes achieve in a scenario's crisp case; `None` if they fail there.
fn realise(plan: &Plan, case: &Case) -> Option<Realised> {
    let plan = Plan::new(case, &plan.routes()).ok()?;
    plan.holds_at(case, Level::CERTAIN)
        .then(|| Realised::of(&plan))
}

/// The solver's plan, unless it stopped at a gap or a limit and a simulated plan beats it.
fn best_known(solved: &Best, simulated: &[Option<Realised>], weights: Weights) -> Option<Realised> {
    let mut best = solved.plan?;
    if solved.status != Status::Optimal {
        for &rival in simulated.iter().flatten() {
            if rival.objective(weights) < best.objective(weights) {
                best = rival;
            }
        }
    }
    Some(best)
}

/// The root mean square errors of a plan against the best plans in hindsight.
pub struct Rmse {
    /// Eq. 46.
    pub cost: Option<f64>,
    /// Eq. 47.
    pub emission_kg: Option<f64>,
    /// The scenarios behind both: those in which the plan holds and the best plan is settled.
    pub scenarios: usize,
}

/// From the rows of one plan.
pub fn rmse<'a>(rows: impl Iterator<Item = &'a HindsightRow>) -> Rmse {
    let (mut cost_squares, mut emission_squares, mut scenarios) = (0.0, 0.0, 0);
    for row in rows {
        if !row.best_status.is_settled() {
            continue;
        }
        if let Some((cost, emission)) = errors(row) {
            cost_squares += cost * cost;
            emission_squares += emission * emission;
            scenarios += 1;
        }
    }
    let root_of_mean = |sum: f64| (scenarios > 0).then(|| (sum / scenarios as f64).sqrt());
    Rmse {
        cost: root_of_mean(cost_squares),
        emission_kg: root_of_mean(emission_squares),
        scenarios,
    }
}

/// Realised minus best, for cost and for emission.
fn errors(row: &HindsightRow) -> Option<(f64, f64)> {
    Some((
        row.cost? - row.best_cost?,
        row.emission_kg? - row.best_emission_kg?,
    ))
}
