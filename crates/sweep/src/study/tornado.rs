//! `sensitivity` with `method: tornado`: each parameter at the two ends of its range.

use freight_core::Level;
use report::tables::TornadoRow;

use super::baseline;
use crate::input::Sensitivity;
use crate::run::{PreparedCase, Session};

/// Each parameter takes one solve for each of these, in this order.
const SIDES: [&str; 2] = ["low", "high"];

pub fn run(session: &Session, study: &Sensitivity) -> Vec<TornadoRow> {
    session.begin("tornado", study.solves());
    session.share(session.shard, study.solves(), |index| {
        solve_one_end(session, study, index)
    })
}

fn solve_one_end(session: &Session, study: &Sensitivity, index: usize) -> TornadoRow {
    let (range, side) = (&study.ranges[index / SIDES.len()], index % SIDES.len());
    let end = range.ends[side];

    // λ changes the question and not the case, so it needs no variant.
    let mut cell = baseline::cell(session.inputs);
    let (inputs, strategy) = (session.inputs, &session.strategy);
    let variant = range
        .change_at(end)
        .map(|change| PreparedCase::variant(inputs, strategy, &[change], ("tornado", index)));
    if variant.is_none() {
        cell.level = Level::new(end).unwrap_or(cell.level);
    }
    let prepared = match &variant {
        Some(built) => built.as_ref(),
        None => Ok(&session.base),
    };
    let answer = match prepared {
        Ok(prepared) => session.solve("sensitivity", prepared, cell),
        Err(cause) => session.unbuilt("sensitivity", index, cause),
    };
    let described = session.describe(prepared.ok(), cell.level, &answer);
    session.progress.inc(1);
    TornadoRow {
        parameter: range.key.clone(),
        side: SIDES[side].into(),
        value: range.value_at(end).likely(),
        share: range.share_of.map(|_| end),
        variant: variant.is_some().then_some(index as i64),
        status: answer.status.into(),
        cost: described.cost,
        emission_kg: described.emission_kg,
        plan_id: described.plan_id,
        reason: described.reason,
    }
}
