//! How far a solve got.

use serde::{Deserialize, Serialize};

/// The outcome of a solve.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Deserialize, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Status {
    /// A plan, proven best.
    Optimal,
    /// A plan, proven within `solver.gap` of the best.
    WithinGap,
    /// Proven to have no plan.
    Infeasible,
    /// A plan that is not proven: a limit was reached.
    Limit,
    /// A limit was reached with no plan.
    NoPlan,
    /// The solver failed, or its answer did not pass the check.
    #[default]
    Failed,
}

impl Status {
    /// Whether this is an answer that more time would not change.
    pub fn is_settled(self) -> bool {
        self <= Self::Infeasible
    }

    /// Whether the reader is warned of it: it is infeasible, unproven or failed.
    pub(crate) fn is_open(self) -> bool {
        self >= Self::Infeasible
    }
}

impl std::fmt::Display for Status {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        self.serialize(formatter)
    }
}

impl Status {
    /// As findings and printed tables say it.
    pub(crate) fn in_words(self) -> &'static str {
        match self {
            Self::Optimal => "optimal",
            Self::WithinGap => "within the gap",
            Self::Limit => "not proven",
            Self::Infeasible => "infeasible",
            Self::NoPlan => "with no plan found",
            Self::Failed => "failed",
        }
    }
}
