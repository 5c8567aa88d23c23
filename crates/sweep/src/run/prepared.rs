//! A case that studies solve: the experiment's own, a variant of it, or a scenario.

use std::collections::HashMap;
use std::sync::{Arc, Mutex, OnceLock};

use freight_core::{Case, Level, Plan};
use report::format::sha256;
use serde_json::{Value, json};

use super::reasons::Wording;
use crate::input::experiment::Solver;
use crate::input::{CaseInput, Change, Inputs, MeasureName, Network, Problems};
use crate::solve::routes::listing::Listing;
use crate::solve::{Answer, Deadline, Instance, Status, Strategy, infeasibility};

pub struct PreparedCase {
    pub instance: Instance,
    /// A hash of all that defines the case.
    pub key: String,
    /// The table that numbers it, and its number there.
    pub variant: Option<(&'static str, usize)>,
    input: CaseInput,
    /// Why there is no plan, by the bits of the level.
    reasons: Mutex<HashMap<u64, Arc<OnceLock<String>>>>,
}

impl PreparedCase {
    /// The experiment's own case.
    pub fn base(inputs: &Inputs, strategy: &Strategy) -> Result<Self, Problems> {
        let listing = Listing {
            parallel: true,
            ..listing_in_a_study(inputs, strategy)
        };
        Self::build(inputs.case_input(), strategy, listing)
            .map_err(|cause| inputs.problem("horizon_h", cause))
    }

    /// The experiment's case with some changes.
    pub fn variant(
        inputs: &Inputs,
        strategy: &Strategy,
        changes: &[Change],
        variant: (&'static str, usize),
    ) -> Result<Self, String> {
        Self::of(
            inputs.case_input().with(changes)?,
            inputs,
            strategy,
            Some(variant),
        )
    }

    /// The experiment's own case, with its constraints held to another measure.
    pub fn under_measure(
        inputs: &Inputs,
        strategy: &Strategy,
        measure: MeasureName,
    ) -> Result<Self, String> {
        let mut input = inputs.case_input();
        input.parameters.measure = measure;
        Self::of(input, inputs, strategy, None)
    }

    /// Any case that a study of these inputs asks for.
    pub fn of(
        input: CaseInput,
        inputs: &Inputs,
        strategy: &Strategy,
        variant: Option<(&'static str, usize)>,
    ) -> Result<Self, String> {
        let prepared = Self::build(input, strategy, listing_in_a_study(inputs, strategy))?;
        Ok(Self {
            variant,
            ..prepared
        })
    }

    /// Likewise with no attempt to list its routes, for a case that gets one solve or none.
    pub fn unlisted(
        input: CaseInput,
        strategy: &Strategy,
        variant: Option<(&'static str, usize)>,
    ) -> Result<Self, String> {
        let listing = Listing {
            most: 0,
            deadline: Deadline::after(0.0),
            parallel: false,
        };
        Ok(Self {
            variant,
            ..Self::build(input, strategy, listing)?
        })
    }

    fn build(input: CaseInput, strategy: &Strategy, listing: Listing) -> Result<Self, String> {
        Ok(Self {
            instance: Instance::new(input.case()?, listing, strategy.first_routes),
            key: input.hash(),
            variant: None,
            input,
            reasons: Mutex::default(),
        })
    }

    /// A crisp case made from this one in the way that `how` names.
    pub fn crisp(
        &self,
        case: Case,
        inputs: &Inputs,
        strategy: &Strategy,
        how: Value,
        variant: Option<(&'static str, usize)>,
    ) -> Self {
        let listing = listing_in_a_study(inputs, strategy);
        let instance = Instance::new(case, listing, strategy.first_routes);
        Self {
            instance,
            key: self.key_of(how),
            variant,
            input: self.input.clone(),
            reasons: Mutex::default(),
        }
    }

    /// The key of a question about this case.
    pub fn key_of(&self, question: Value) -> String {
        sha256(json!([self.key, question]).to_string())
    }

    pub fn case(&self) -> &Case {
        &self.instance.case
    }

    /// The tables that name its services, orders and nodes.
    pub fn network(&self) -> &Network {
        &self.input.network
    }

    fn wording<'a>(&'a self, inputs: &'a Inputs, level: Level) -> Wording<'a> {
        Wording {
            network: self.network(),
            parameters: &self.input.parameters,
            case: self.case(),
            level,
            unit: inputs.unit(),
        }
    }

    /// The orders that have no route at this level even on their own, in words.
    pub fn stranded(&self, inputs: &Inputs, level: Level) -> Option<String> {
        let deadline = Deadline::after(inputs.experiment.solver.seconds);
        let stranded = infeasibility::stranded_orders(self.case(), level, deadline)?;
        Some(self.wording(inputs, level).stranded(&stranded))
    }

    /// Why a plan does not hold at this level; `None` if it does.
    pub fn why_it_fails(&self, plan: &Plan, inputs: &Inputs, level: Level) -> Option<String> {
        (!plan.holds_at(self.case(), level)).then(|| self.wording(inputs, level).breaches(plan))
    }

    /// Why an answer is infeasible or failed.
    pub fn reason(
        &self,
        answer: &Answer,
        level: Level,
        inputs: &Inputs,
        strategy: &Strategy,
        seconds: f64,
    ) -> Option<String> {
        if answer.status != Status::Infeasible {
            return answer.failure.clone();
        }
        let explain = || {
            let (reason, _) = strategy.within(seconds, |budget| {
                infeasibility::explain(&self.instance, level, budget)
            });
            self.wording(inputs, level).reason(&reason)
        };
        // All cells of a level share their reason, which the first to ask works out.
        let shared = self
            .reasons
            .lock()
            .ok()?
            .entry(level.get().to_bits())
            .or_default()
            .clone();
        Some(
            shared
                .get_or_init(|| crate::panics::catch(explain).unwrap_or_else(|cause| cause))
                .clone(),
        )
    }
}

fn listing_in_a_study(inputs: &Inputs, strategy: &Strategy) -> Listing {
    let Solver {
        seconds,
        total_seconds,
        ..
    } = inputs.experiment.solver;
    let deadline = Deadline::after(total_seconds.map_or(seconds, |total| seconds.min(total / 2.0)));
    Listing {
        most: strategy.listed_routes,
        deadline,
        parallel: false,
    }
}
