//! The `what_if` study: named cases side by side.

use report::results::Results;
use report::tables::{WhatIfFrontRow, WhatIfRow};

use super::at_level::AtLevel;
use super::baseline::Baseline;
use super::comparison::Comparison;
use super::front;
use crate::input::WhatIf;
use crate::run::{PreparedCase, Session, modal_split};
use crate::solve::Answer;

const STUDY: &str = "what_if";

pub fn run(session: &Session, study: &WhatIf, baseline: &Baseline, results: &mut Results) {
    let comparison = Comparison::new(session, STUDY, baseline);
    session.begin(STUDY, study.cases.len());
    let cases = session.share(session.shard, study.cases.len(), |index| {
        let rows = rows_of_case(&comparison, study, index);
        session.progress.inc(1);
        rows
    });
    let (rows, fronts): (Vec<_>, Vec<_>) = cases.into_iter().unzip();
    results.what_if = Some(rows);
    results.what_if_front = study.front.as_ref().map(|_| fronts.concat());
}

fn rows_of_case(
    comparison: &Comparison,
    study: &WhatIf,
    index: usize,
) -> (WhatIfRow, Vec<WhatIfFrontRow>) {
    let (session, (name, input)) = (comparison.session, &study.cases[index]);
    let changed = (index > 0).then(|| {
        PreparedCase::of(
            input.clone(),
            session.inputs,
            &session.strategy,
            Some((STUDY, index)),
        )
    });
    let (prepared, answer) = match &changed {
        None => (Some(&session.base), comparison.baseline.clone()),
        Some(Ok(prepared)) => (Some(prepared), comparison.solve(prepared, false)),
        Some(Err(cause)) => (None, session.unbuilt(STUDY, index, cause)),
    };
    let mut points = Vec::new();
    if let (Some(prepared), Some(wanted)) = (prepared, &study.front) {
        let mut at_level = AtLevel::new(session, STUDY, comparison.cell.level);
        at_level.prepared = prepared;
        points = front::rows(&at_level, 0, wanted).points;
    }
    let in_front = |point| WhatIfFrontRow {
        case: name.clone(),
        point,
    };
    (
        row(comparison, name, prepared, &answer),
        points.into_iter().map(in_front).collect(),
    )
}

fn row(
    comparison: &Comparison,
    name: &str,
    prepared: Option<&PreparedCase>,
    answer: &Answer,
) -> WhatIfRow {
    let described = comparison
        .session
        .describe(prepared, comparison.cell.level, answer);
    let plan = prepared.zip(answer.plan.as_deref());
    let both = answer.plan.as_ref().zip(comparison.baseline.plan.as_ref());
    let rerouted = plan.and_then(|(prepared, plan)| comparison.rerouted(prepared, plan));
    WhatIfRow {
        case: name.into(),
        status: answer.status.into(),
        objective: comparison.objective(answer),
        bound: answer.bound,
        proven_change: comparison.proven_change(answer),
        cost: described.cost,
        emission_kg: described.emission_kg,
        cost_change: both.map(|(own, before)| own.cost() - before.cost()),
        emission_change_kg: both.map(|(own, before)| own.emission_kg - before.emission_kg),
        orders_rerouted: rerouted.map(|count| count as i64),
        plan_id: described.plan_id,
        reason: described.reason,
        shares: modal_split(comparison.session.inputs, plan),
    }
}
