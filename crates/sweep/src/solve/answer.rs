//! What a solve gives, after its plan has been recomputed outside the solver.

use std::sync::Arc;

use freight_core::{Case, Level, Plan, RunId};

use super::milp::Outcome;
use super::{Cell, Status};

/// The share by which a plan's recomputed objective may differ from what the solver claims.
const CHECK_TOLERANCE: f64 = 1e-9;

#[derive(Clone, Debug)]
pub struct Answer {
    pub status: Status,
    pub plan: Option<Arc<Plan>>,
    /// No plan has a lower objective.
    pub bound: Option<f64>,
    /// Why it failed.
    pub failure: Option<String>,
}

/// An answer as the solver gives it and as it is saved: routes that nothing has checked yet.
#[derive(Clone, Debug, serde::Deserialize, serde::Serialize)]
pub struct Claim {
    pub status: Status,
    pub routes: Option<Vec<Vec<RunId>>>,
    pub bound: Option<f64>,
    #[serde(skip)]
    pub failure: Option<String>,
}

impl Answer {
    pub const INFEASIBLE: Self = Self {
        status: Status::Infeasible,
        plan: None,
        bound: None,
        failure: None,
    };

    pub fn failed(cause: String) -> Self {
        Self {
            status: Status::Failed,
            plan: None,
            bound: None,
            failure: Some(cause),
        }
    }

    /// No objective is negative, so 0 is always a bound.
    pub(super) fn unproven(plan: Option<Plan>) -> Self {
        Self {
            status: if plan.is_some() {
                Status::Limit
            } else {
                Status::NoPlan
            },
            plan: plan.map(Arc::new),
            bound: Some(0.0),
            failure: None,
        }
    }

    pub fn claim(&self) -> Claim {
        Claim {
            status: self.status,
            routes: self.plan.as_ref().map(|plan| plan.routes()),
            bound: self.bound,
            failure: self.failure.clone(),
        }
    }
}

impl Claim {
    /// What an outcome claims; `proven` is its status if it has both a plan and a proof.
    pub(super) fn of(
        outcome: &Outcome,
        routes: Option<Vec<Vec<RunId>>>,
        proven: Status,
        bound: f64,
    ) -> Self {
        let status = match (&outcome.failure, outcome.proven, &routes) {
            (Some(_), ..) => Status::Failed,
            (None, true, Some(_)) => proven,
            (None, true, None) => Status::Infeasible,
            (None, false, Some(_)) => Status::Limit,
            (None, false, None) => Status::NoPlan,
        };
        Self {
            status,
            routes: routes.filter(|_| status != Status::Failed),
            bound: Some(bound).filter(|bound| bound.is_finite()),
            failure: outcome.failure.clone(),
        }
    }

    /// The plan, recomputed from its runs and held against the level.
    pub fn plan(&self, case: &Case, level: Level) -> Result<Option<Arc<Plan>>, String> {
        let expected = matches!(
            self.status,
            Status::Optimal | Status::WithinGap | Status::Limit
        );
        let Some(routes) = self.routes.as_ref().filter(|_| expected) else {
            return if expected {
                Err("the plan is missing".into())
            } else {
                Ok(None)
            };
        };
        let plan = Plan::new(case, routes).map_err(|error| error.to_string())?;
        if plan.holds_at(case, level) {
            Ok(Some(Arc::new(plan)))
        } else {
            Err(format!(
                "the plan has a credibility of only {}",
                plan.credibility
            ))
        }
    }

    /// The answer to a cell, or a failure if the claim does not hold up.
    pub fn checked(self, case: &Case, cell: Cell) -> Answer {
        let plan = match self.plan(case, cell.level) {
            Ok(plan) => plan,
            Err(cause) => {
                return Answer::failed(format!("the check outside the solver failed: {cause}"));
            }
        };
        let mut bound = self.bound.filter(|_| self.status != Status::Failed);
        let objective = plan.as_ref().map(|plan| plan.objective(cell.weights));
        if let (Some(claimed), Some(objective)) = (bound, objective) {
            let allowed = match self.status {
                Status::Optimal => CHECK_TOLERANCE,
                Status::WithinGap => cell.gap + CHECK_TOLERANCE,
                _ => f64::INFINITY,
            };
            if claimed > objective * (1.0 + CHECK_TOLERANCE)
                || objective - claimed > allowed * objective
            {
                return Answer::failed(format!(
                    "the check outside the solver failed: the plan comes to {objective}, against a bound of {claimed}"
                ));
            }
            bound = Some(if self.status == Status::Optimal {
                objective
            } else {
                claimed.min(objective)
            });
        }
        Answer {
            status: self.status,
            plan,
            bound,
            failure: self.failure,
        }
    }
}
