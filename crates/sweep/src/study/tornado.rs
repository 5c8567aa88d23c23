//! `sensitivity` with `method: tornado`: each parameter at the two ends of its range.

use freight_core::Level;
use report::tables::TornadoRow;

use crate::input::{FuzzyValue, LEVEL_KEY, Sensitivity};
use crate::run::{Described, PreparedCase, Session};
use crate::solve::Cell;

pub fn run(session: &Session, study: &Sensitivity) -> Vec<TornadoRow> {
    let (baseline, weights) = session.inputs.studies.baseline;
    session.begin("tornado", study.solves());
    session.share(session.shard, study.solves(), |index| {
        let (key, range) = &study.ranges[index / 2];
        let value = range[index % 2];
        let level = Level::new(value).filter(|_| key == LEVEL_KEY);
        let build = || {
            PreparedCase::variant(
                session.inputs,
                &session.strategy,
                &[(key.clone(), FuzzyValue::Crisp(value))],
                ("tornado", index),
            )
        };
        let variant = level.is_none().then(build);
        let prepared = variant.as_ref().map_or(Ok(&session.base), Result::as_ref);
        let cell = Cell {
            level: level.unwrap_or(baseline),
            weights,
            gap: session.inputs.experiment.solver.gap,
        };
        let answer = prepared.map_or_else(
            |cause| session.unbuilt("sensitivity", index, cause),
            |prepared| session.solve("sensitivity", prepared, cell),
        );
        let Described {
            cost,
            emission_kg,
            plan_id,
            reason,
        } = session.describe(prepared.ok(), cell.level, &answer);
        session.progress.inc(1);
        TornadoRow {
            parameter: key.clone(),
            side: ["low", "high"][index % 2].into(),
            value,
            variant: variant.is_some().then_some(index as i64),
            status: answer.status.into(),
            cost,
            emission_kg,
            plan_id,
            reason,
        }
    })
}
