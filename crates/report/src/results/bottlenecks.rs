//! The rows of `bottlenecks` that show something, as findings, figure and page rank them.

use super::{Results, rows};
use crate::tables::{BottleneckRow, Status};

pub(crate) struct Bottlenecks<'a> {
    /// The closings that leave no plan, and then those that are proven to cost something, the dearest
    /// first.
    pub losses: Vec<&'a BottleneckRow>,
    /// The additions that make a plan possible or are proven to gain something, the largest first.
    pub gains: Vec<&'a BottleneckRow>,
    /// How many of each kind were tried.
    pub closings: usize,
    pub additions: usize,
    /// The baseline's objective.
    pub objective: Option<f64>,
    /// Whether every answer is exact, so that a change which is not proven is none.
    pub is_exact: bool,
}

impl Results {
    pub(crate) fn read_bottlenecks(&self) -> Option<Bottlenecks<'_>> {
        let baseline = self
            .baseline_cell()
            .filter(|_| self.bottlenecks.is_some())?;
        let all = rows(&self.bottlenecks);
        let (additions, closings): (Vec<_>, Vec<_>) = all
            .iter()
            .partition(|row| row.change == BottleneckRow::ADD_CAPACITY);
        // Losing the last plan, or gaining the first, outweighs any change in the objective.
        let change = |row: &BottleneckRow| match (baseline.status, row.status) {
            (Status::Infeasible, _) if row.objective.is_some() => f64::NEG_INFINITY,
            (_, Status::Infeasible) if baseline.objective.is_some() => f64::INFINITY,
            _ if row.proven_change.is_some_and(|change| change != 0.0) => {
                row.objective_change.unwrap_or(0.0)
            }
            _ => 0.0,
        };
        let mut losses: Vec<_> = closings
            .iter()
            .copied()
            .filter(|row| change(row) > 0.0)
            .collect();
        let mut gains: Vec<_> = additions
            .iter()
            .copied()
            .filter(|row| change(row) < 0.0)
            .collect();
        losses.sort_by(|a, b| change(b).total_cmp(&change(a)));
        gains.sort_by(|a, b| change(a).total_cmp(&change(b)));
        let mut statuses = all.iter().map(|row| row.status).chain([baseline.status]);
        Some(Bottlenecks {
            losses,
            gains,
            closings: closings.len(),
            additions: additions.len(),
            objective: baseline.objective,
            is_exact: statuses
                .all(|status| [Status::Optimal, Status::Infeasible].contains(&status)),
        })
    }
}
