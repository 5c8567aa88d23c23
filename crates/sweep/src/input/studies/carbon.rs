//! The `carbon` study with its axes expanded, and its policies held against them.

use freight_core::Level;
use report::format::brief;

use super::resolver::Resolver;
use crate::input::experiment::axis::Axis;
use crate::input::experiment::{self, PolicyName};

pub struct Carbon {
    pub levels: Vec<Level>,
    pub policies: Vec<PolicyName>,
    pub prices_per_t: Vec<f64>,
    pub quotas_t: Vec<f64>,
}

impl Carbon {
    pub fn rows(&self) -> usize {
        let length = |is_used: bool, axis: &[f64]| if is_used { axis.len() } else { 1 };
        let of_policy = |policy: &PolicyName| {
            length(policy.has_price(), &self.prices_per_t)
                * length(policy.has_quota(), &self.quotas_t)
        };
        let at_a_level: usize = self.policies.iter().map(of_policy).sum();
        at_a_level.saturating_mul(self.levels.len())
    }
}

impl Resolver<'_> {
    pub fn carbon(&mut self, study: &experiment::Carbon, levels: Vec<Level>) -> Carbon {
        let carbon = Carbon {
            levels,
            policies: self.policies(study),
            prices_per_t: self.amounts("studies.carbon.price_per_t", &study.price_per_t),
            quotas_t: self.amounts("studies.carbon.quota_t", &study.quota_t),
        };
        let advice = "rows; shorten `price_per_t`, `quota_t` or `lambda`";
        self.limit("studies.carbon", carbon.rows(), advice);
        carbon
    }

    fn amounts(&mut self, key: &str, axis: &Option<Axis>) -> Vec<f64> {
        let in_range = |value: f64| {
            if value < 0.0 {
                return Err(format!("{} is negative", brief(value)));
            }
            // Adding 0 turns −0 into 0.
            Ok(value + 0.0)
        };
        let values = axis
            .as_ref()
            .and_then(|axis| self.checked(key, axis.values()));
        self.distinct(key, values.into_iter().flatten().map(in_range))
    }

    fn policies(&mut self, study: &experiment::Carbon) -> Vec<PolicyName> {
        const KEY: &str = "studies.carbon.policies";
        let (has_prices, has_quotas) = (study.price_per_t.is_some(), study.quota_t.is_some());
        let with_its_axes = |policy: PolicyName| {
            let missing = if policy.has_price() && !has_prices {
                "price_per_t"
            } else if policy.has_quota() && !has_quotas {
                "quota_t"
            } else {
                return Ok(policy);
            };
            Err(format!("`{}` needs `{missing}`", policy.as_str()))
        };
        let Some(given) = &study.policies else {
            if !has_prices && !has_quotas {
                let place = self.document.place("studies.carbon");
                self.problems
                    .error(place, "give `price_per_t`, `quota_t` or both");
            }
            return PolicyName::ALL
                .into_iter()
                .flat_map(with_its_axes)
                .collect();
        };
        for (axis, is_given, is_used) in [
            (
                "price_per_t",
                has_prices,
                given.iter().any(|one| one.has_price()),
            ),
            (
                "quota_t",
                has_quotas,
                given.iter().any(|one| one.has_quota()),
            ),
        ] {
            if is_given && !is_used {
                let place = self.document.place(&format!("studies.carbon.{axis}"));
                self.problems
                    .warning(place, "none of the `policies` uses this");
            }
        }
        self.distinct(KEY, given.iter().copied().map(with_its_axes))
    }
}
