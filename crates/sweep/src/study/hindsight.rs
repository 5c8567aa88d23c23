//! The part of the simulation that holds plans against the best plan in hindsight (section 6.5.2).

use freight_core::{Level, Plan, Scenario};
use report::tables::{HindsightRow, Status};
use serde_json::json;

use crate::input::experiment::Simulation;
use crate::run::Session;
use crate::solve::Cell;

/// How a scenario's solve ended, and the cost and emission of its plan.
pub type Best = (Status, Option<[f64; 2]>);

fn objectives(plan: &Plan) -> [f64; 2] {
    [plan.cost(), plan.emission_kg]
}

/// Solves the crisp model of each of the first scenarios.
pub fn solve(session: &Session, study: Simulation) -> Vec<Best> {
    let (base, count) = (&session.base, study.hindsight.min(study.scenarios) as usize);
    let cell = Cell {
        level: Level::CERTAIN,
        weights: session.inputs.studies.baseline.1,
        gap: session.inputs.experiment.solver.gap,
    };
    session.begin("hindsight", count);
    session.share(session.shard, count, |number| {
        let case = Scenario::new(study.seed, number as u64).case(base.case());
        let prepared = base.crisp(
            case,
            session,
            json!(["scenario", study.seed, number]),
            Some(("hindsight", number)),
        );
        let answer = session.solve("simulation", &prepared, cell);
        session.progress.inc(1);
        (answer.status.into(), answer.plan.as_deref().map(objectives))
    })
}

/// A row for each scenario and plan.
pub fn rows(
    session: &Session,
    study: Simulation,
    plans: &[(&String, &Plan)],
    best: &[Best],
) -> Vec<HindsightRow> {
    let weights = session.inputs.studies.baseline.1;
    let routes: Vec<_> = plans.iter().map(|(_, plan)| plan.routes()).collect();
    let rows = session.share(None, best.len(), |number| {
        let case = Scenario::new(study.seed, number as u64).case(session.base.case());
        let realise = |routes: &Vec<_>| {
            Plan::new(&case, routes)
                .ok()
                .filter(|plan| plan.holds_at(&case, Level::CERTAIN))
                .as_ref()
                .map(objectives)
        };
        let realised: Vec<_> = routes.iter().map(realise).collect();
        let (status, found) = best[number];
        // Within a gap or a limit, a simulated plan can beat the solver's; then it is the best one
        // known.
        let rivals = realised
            .iter()
            .flatten()
            .filter(|_| status != Status::Optimal && found.is_some());
        let best = found.iter().chain(rivals).min_by(|a, b| {
            weights
                .objective(a[0], a[1])
                .total_cmp(&weights.objective(b[0], b[1]))
        });
        let row = |((plan_id, _), realised): (&(&String, _), &Option<[f64; 2]>)| HindsightRow {
            plan_id: plan_id.to_string(),
            scenario: number as i64,
            feasible: realised.is_some(),
            cost: realised.map(|[cost, _]| cost),
            emission_kg: realised.map(|[_, emission]| emission),
            best_cost: best.map(|best| best[0]),
            best_emission_kg: best.map(|best| best[1]),
            best_status: status,
        };
        plans.iter().zip(&realised).map(row).collect::<Vec<_>>()
    });
    rows.concat()
}

/// The root mean square errors of cost and emission (eqs. 46 and 47), and how many scenarios they
/// rest on.
pub fn rmse<'a>(rows: impl Iterator<Item = &'a HindsightRow>) -> (Option<[f64; 2]>, i64) {
    let error = |row: &HindsightRow| {
        Some([
            row.cost? - row.best_cost?,
            row.emission_kg? - row.best_emission_kg?,
        ])
    };
    let errors: Vec<_> = rows
        .filter(|row| row.best_status.is_settled())
        .filter_map(error)
        .collect();
    let root_mean_square = |k: usize| {
        (errors.iter().map(|error| error[k] * error[k]).sum::<f64>() / errors.len() as f64).sqrt()
    };
    (
        (!errors.is_empty()).then(|| [0, 1].map(root_mean_square)),
        errors.len() as i64,
    )
}
