//! How far a solve got.

use serde::{Deserialize, Serialize};

/// The outcome of a solve, from best to worst. Saved solves hold these names.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Deserialize, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Status {
    /// A plan, proven best.
    Optimal,
    /// A plan, proven within the gap that was asked for.
    WithinGap,
    /// Proven to have no plan.
    Infeasible,
    /// A plan that is not proven: a limit was reached.
    Limit,
    /// A limit was reached with no plan.
    NoPlan,
    /// The solver failed, or its answer did not pass the check.
    Failed,
}

impl Status {
    /// Of a plan that is proven as closely as was asked.
    pub fn proven(is_exact: bool) -> Self {
        if is_exact {
            Self::Optimal
        } else {
            Self::WithinGap
        }
    }

    /// Whether a limit has stopped the work, so that more time may add to it.
    pub fn is_open(self) -> bool {
        matches!(self, Self::Limit | Self::NoPlan)
    }

    /// Whether this is an answer that more time would not change.
    pub fn is_settled(self) -> bool {
        self <= Self::Infeasible
    }
}
