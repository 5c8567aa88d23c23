//! The plans that the simulation tries: the best at the baseline weights, for each measure and λ.

use std::sync::Arc;

use freight_core::{Level, Measure, Plan};

use super::tile::tiles;
use crate::input::{Inputs, MeasureName, Simulation};
use crate::run::{PreparedCase, Session};
use crate::solve::Answer;

/// A way of planning, which gets a row of `reliability`.
pub struct Planner {
    /// `None` for the deterministic planner.
    pub planned_at: Option<(Measure, Level)>,
    pub answer: Answer,
}

/// Those of the grid and the baseline's, ascending.
fn levels(inputs: &Inputs) -> Vec<Level> {
    let mut levels = vec![inputs.studies.baseline.0];
    levels.extend(inputs.studies.grid.iter().flat_map(|grid| &grid.levels));
    levels.sort_by(|a, b| a.get().total_cmp(&b.get()));
    levels.dedup();
    levels
}

/// How many solves the measures other than the experiment's own add.
pub fn solves(inputs: &Inputs) -> usize {
    let measures = inputs
        .studies
        .simulation
        .iter()
        .flat_map(|study| &study.measures);
    let others = measures.filter(|&&name| name != inputs.experiment.parameters.measure);
    others.count() * levels(inputs).len()
}

/// By measure and then by rising λ. `baseline` has the plans under the experiment's own measure.
pub fn planners(
    session: &Session,
    study: &Simulation,
    baseline: &[(Level, Answer)],
) -> Vec<Planner> {
    session.begin("measures", solves(session.inputs));
    let mut planners = Vec::new();
    for &name in &study.measures {
        let answers = if name == session.inputs.experiment.parameters.measure {
            baseline.to_vec()
        } else {
            under_another_measure(session, name)
        };
        planners.extend(answers.into_iter().map(|(level, answer)| Planner {
            planned_at: Some((name.into(), level)),
            answer,
        }));
    }
    planners
}

fn under_another_measure(session: &Session, name: MeasureName) -> Vec<(Level, Answer)> {
    let inputs = session.inputs;
    let prepared = PreparedCase::under_measure(inputs, &session.strategy, name);
    let tiles = tiles(&levels(inputs), &[inputs.studies.baseline.1]);
    let of_tiles = session.share(session.shard, tiles.len(), |index| {
        let tile = &tiles[index];
        let answers = match &prepared {
            Ok(prepared) => tile.solve(session, "simulation", prepared),
            Err(cause) => vec![Answer::failed(cause.clone()); tile.levels.len()],
        };
        let answers = answers
            .into_iter()
            .map(|answer| in_own_case(session, answer));
        tile.levels.iter().copied().zip(answers).collect::<Vec<_>>()
    });
    of_tiles.concat()
}

/// An answer for other numbers or another measure, with its routes as a plan of the experiment's own
/// case. It may hold at no level there, and is simulated all the same.
pub fn in_own_case(session: &Session, answer: Answer) -> Answer {
    let Some(plan) = &answer.plan else {
        return answer;
    };
    match Plan::forced(session.base.case(), &plan.routes()) {
        Ok(plan) => Answer {
            plan: Some(Arc::new(plan)),
            ..answer
        },
        Err(cause) => Answer::failed(cause.to_string()),
    }
}
