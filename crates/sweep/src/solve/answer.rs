//! What a solve gives, after its plan has been recomputed outside the solver.

use std::sync::Arc;

use freight_core::{Case, Level, Plan, RunId, Weights};

use super::tolerances::{CHECK, is_at_most};
use super::{Request, Status};

/// How a method that needs many solves has each one made, from a plan that holds at its level. The
/// caller can then save, reuse and log them.
pub type Solve<'a> = &'a (dyn Fn(Request, Option<&Plan>) -> Answer + Sync);

/// A verdict whose plan has passed the check.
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

    /// A plan that something other than a solve of its own has shown to be best.
    pub fn optimal(plan: Arc<Plan>, bound: Option<f64>) -> Self {
        Self {
            status: Status::Optimal,
            plan: Some(plan),
            bound,
            failure: None,
        }
    }

    /// The answer to any request, given every Pareto plan at its level.
    pub fn from_front(plans: &[Arc<Plan>], request: Request) -> Self {
        request.best_of(plans).map_or(Self::INFEASIBLE, |plan| {
            Self::optimal(plan.clone(), Some(plan.objective(request.weights)))
        })
    }

    /// For work that met a limit. No objective is negative, so 0 is always a bound.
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

    /// How far its plan is above its bound, as a share of the plan's objective.
    pub fn gap(&self, weights: Weights) -> Option<f64> {
        let (objective, bound) = (self.plan.as_ref()?.objective(weights), self.bound?);
        Some(if objective > bound {
            (objective - bound) / objective
        } else {
            0.0
        })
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
    /// What a search has ended with. If it has finished, `proven` is the status of its plan, and
    /// having none then proves that there is none.
    pub(super) fn new(
        routes: Option<Vec<Vec<RunId>>>,
        bound: f64,
        proven: Option<Status>,
        failure: Option<String>,
    ) -> Self {
        let status = match (&routes, proven) {
            _ if failure.is_some() => Status::Failed,
            (Some(_), proven) => proven.unwrap_or(Status::Limit),
            (None, Some(_)) => Status::Infeasible,
            (None, None) => Status::NoPlan,
        };
        Self {
            status,
            routes,
            bound: Some(bound.max(0.0)).filter(|bound| bound.is_finite()),
            failure,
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

    /// The answer to a request, or a failure if the claim does not hold up. Every answer passes
    /// through here, whichever method made it and whether or not it was saved.
    pub fn checked(self, case: &Case, request: Request) -> Answer {
        let checked = self.plan(case, request.level).and_then(|plan| {
            let bound = match &plan {
                Some(plan) => self.checked_bound(plan, request)?,
                None => self.bound.filter(|_| self.status != Status::Failed),
            };
            Ok(Answer {
                status: self.status,
                plan,
                bound,
                failure: self.failure,
            })
        });
        checked.unwrap_or_else(|cause| {
            Answer::failed(format!("the check outside the solver failed: {cause}"))
        })
    }

    /// The bound to report, if the recomputed plan meets its cap and is as near the bound as the
    /// status says.
    fn checked_bound(&self, plan: &Plan, request: Request) -> Result<Option<f64>, String> {
        let [objective, capped] = request.objectives().map(|weights| plan.objective(weights));
        if capped > request.most() * (1.0 + CHECK) {
            return Err("the plan breaks its cap".into());
        }
        let Some(claimed) = self.bound else {
            return Ok(None);
        };
        let (allowed, bound) = match self.status {
            Status::Optimal => (CHECK, objective),
            Status::WithinGap => (request.gap + CHECK, claimed.min(objective)),
            _ => (f64::INFINITY, claimed.min(objective)),
        };
        if claimed > objective * (1.0 + CHECK) || objective - claimed > allowed * objective {
            return Err(format!(
                "the plan comes to {objective}, against a bound of {claimed}"
            ));
        }
        Ok(Some(bound))
    }
}

/// Leaves the plans that no other dominates, cheapest first. Totals that are equal on paper count as
/// equal, so a plan cannot stay for being cheaper in its last digit.
pub(super) fn drop_dominated(plans: &mut Vec<Arc<Plan>>) {
    plans.sort_by_key(|plan| [plan.cost(), plan.emission_kg].map(f64::to_bits));
    for plan in std::mem::take(plans) {
        if (plans.last()).is_none_or(|last| !is_at_most(last.emission_kg, plan.emission_kg)) {
            plans.pop_if(|last| is_at_most(plan.cost(), last.cost()));
            plans.push(plan);
        }
    }
}
