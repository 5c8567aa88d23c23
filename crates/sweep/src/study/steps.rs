//! The `steps` study: the intervals of λ on which each plan is best.

use freight_core::{Level, Weights};
use report::tables::StepRow;

use crate::run::{Described, Session};
use crate::solve::Request;
use crate::solve::steps::{self, PARTS, Step};

pub fn run(session: &Session, all_weights: &[Weights]) -> Vec<StepRow> {
    let units = all_weights.len() * PARTS;
    session.begin("steps", units);
    let parts = session.share(session.shard, units, |unit| {
        let weights = all_weights[unit / PARTS];
        let best_at =
            |level| session.solve("steps", &session.base, Request::new(level, weights, 0.0));
        let part = steps::climb(unit % PARTS, best_at);
        session.progress.inc(1);
        part
    });

    let mut parts = parts.into_iter();
    let mut rows = Vec::new();
    for &weights in all_weights {
        let own_steps = parts.by_ref().take(PARTS).flatten();
        for step in steps::join(own_steps, weights) {
            rows.push(row(session, weights, &step));
        }
    }
    rows
}

fn row(session: &Session, weights: Weights, step: &Step) -> StepRow {
    // At the very start of an infeasible interval, what is lacking rounds to nothing, so the reason
    // is given for its middle.
    let middle = Level::new((step.from + step.to) / 2.0).unwrap_or(Level::CERTAIN);
    let Described {
        cost,
        emission_kg,
        plan_id,
        reason,
    } = session.describe(Some(&session.base), middle, &step.answer);
    StepRow {
        w_cost: weights.cost(),
        w_emission: weights.emission(),
        level_from: step.from,
        level_to: step.to,
        status: step.answer.status.into(),
        cost,
        emission_kg,
        plan_id,
        reason,
    }
}
