//! A case that studies solve: the experiment's own, a variant of it, or a scenario.

use std::collections::HashMap;
use std::sync::{Arc, Mutex, OnceLock};

use freight_core::{Case, Level};
use report::format::sha256;
use report::tables::Status;
use serde_json::{Value, json};

use crate::input::{Change, Inputs, Network, Problems, limits};
use crate::solve::explain::Explainer;
use crate::solve::{Answer, Instance, Method};

pub struct Subject {
    pub instance: Instance,
    /// A hash of all that defines the case.
    pub key: String,
    /// The table that numbers it, and its number there.
    pub variant: Option<(&'static str, usize)>,
    horizon_h: f64,
    /// Why there is no plan, by the bits of the level.
    reasons: Mutex<HashMap<u64, Arc<OnceLock<String>>>>,
}

impl Subject {
    /// The experiment's own case, once no variant of it is known to be past the limits either.
    pub fn base(inputs: &Inputs, method: &Method, every_route: bool) -> Result<Self, Problems> {
        let most = if every_route { limits::LISTED_ROUTES } else { method.listed_routes };
        let base = Self::build(inputs, &[], most, true).map_err(|cause| inputs.problem("max_legs", cause))?;
        if every_route && base.instance.routes.is_none() {
            let cause = format!(
                "a front or an export needs all routes, and there are over {most}, the limit; lower `max_legs` or `horizon_h`"
            );
            return Err(inputs.problem("max_legs", cause));
        }
        for (key, changes) in inputs.extreme_variants() {
            Self::build(inputs, &changes, 0, true).map_err(|cause| inputs.problem(key, cause))?;
        }
        Ok(base)
    }

    pub fn variant(
        inputs: &Inputs,
        method: &Method,
        changes: &[Change],
        variant: (&'static str, usize),
    ) -> Result<Self, String> {
        Ok(Self { variant: Some(variant), ..Self::build(inputs, changes, method.listed_routes, false)? })
    }

    fn build(inputs: &Inputs, changes: &[Change], most_routes: usize, parallel: bool) -> Result<Self, String> {
        let (network, parameters) = (&inputs.network, inputs.experiment.parameters.with(changes));
        Ok(Self {
            instance: Instance::new(network.case(&parameters)?, most_routes, parallel)?,
            key: sha256(json!([network.hash, parameters]).to_string()),
            variant: None,
            horizon_h: network.horizon_h(&parameters),
            reasons: Mutex::default(),
        })
    }

    /// A crisp case made from this one in the way that `how` names.
    pub fn crisp(
        &self,
        case: Case,
        method: &Method,
        how: Value,
        variant: Option<(&'static str, usize)>,
    ) -> Result<Self, String> {
        let instance = Instance::new(case, method.listed_routes, false)?;
        Ok(Self { instance, key: self.key_of(how), variant, horizon_h: self.horizon_h, reasons: Mutex::default() })
    }

    /// The key of a question about this case.
    pub fn key_of(&self, question: Value) -> String {
        sha256(json!([self.key, question]).to_string())
    }

    pub fn case(&self) -> &Case {
        &self.instance.case
    }

    pub fn explainer<'a>(&'a self, network: &'a Network, level: Level) -> Explainer<'a> {
        Explainer { instance: &self.instance, network, horizon_h: self.horizon_h, level }
    }

    /// Why an answer is infeasible or failed.
    pub fn reason(&self, answer: &Answer, level: Level, inputs: &Inputs, method: &Method) -> Option<String> {
        if answer.status != Status::Infeasible {
            return answer.failure.clone();
        }
        let reason = self.reasons.lock().ok()?.entry(level.get().to_bits()).or_default().clone();
        let explain = || {
            method
                .within(inputs.experiment.solver.seconds, |effort| {
                    self.explainer(&inputs.network, level).reason(effort)
                })
                .0
        };
        Some(reason.get_or_init(|| crate::guard::contained(explain).unwrap_or_else(|cause| cause)).clone())
    }
}
