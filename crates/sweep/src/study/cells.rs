//! A cell as a row, for the two tables that hold cells: `grid` and `baseline`.

use freight_core::{Level, Weights};
use report::tables::CellRow;

use crate::run::{PreparedCase, Session};
use crate::solve::{Answer, Request};

/// The bits of a cell's λ and weights, since floats cannot be the key of a map.
pub type CellKey = [u64; 3];

pub fn key(level: Level, weights: Weights) -> CellKey {
    [level.get(), weights.cost(), weights.emission()].map(f64::to_bits)
}

/// `prepared` is `None` if the cell's case could not be built.
pub fn cell_row(
    session: &Session,
    prepared: Option<&PreparedCase>,
    cell: Request,
    answer: &Answer,
    variant: Option<usize>,
) -> CellRow {
    let described = session.describe(prepared, cell.level, answer);
    let objective = answer
        .plan
        .as_ref()
        .map(|plan| plan.objective(cell.weights));
    CellRow {
        credibility_level: cell.level.get(),
        w_cost: cell.weights.cost(),
        w_emission: cell.weights.emission(),
        variant: variant.map(|variant| variant as i64),
        status: answer.status.into(),
        objective,
        bound: answer.bound,
        gap: answer.gap(cell.weights),
        cost: described.cost,
        emission_kg: described.emission_kg,
        plan_id: described.plan_id,
        reason: described.reason,
        varied: Vec::new(),
    }
}
