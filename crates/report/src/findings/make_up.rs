//! The modal split and the kinds of cost of the baseline plan.

use super::Finding;
use crate::format::{listed_up_to, percent};
use crate::results::Results;
use crate::results::main_plans::{KINDS_OF_COST, modal_split};

/// `rail 61.0% and road 39.0%`, the largest first; `None` if all shares are 0.
fn shares<'a>(parts: impl Iterator<Item = (&'a str, f64)>) -> Option<String> {
    let mut parts: Vec<_> = parts.filter(|(_, share)| *share > 0.0).collect();
    parts.sort_by(|a, b| b.1.total_cmp(&a.1));
    parts.first()?;
    Some(listed_up_to(
        8,
        parts
            .into_iter()
            .map(|(name, share)| format!("{name} {}", percent(share))),
    ))
}

pub(super) fn findings(results: &Results) -> Vec<Finding> {
    let Some(plan) = results.baseline_plan() else {
        return Vec::new();
    };
    let modes = shares(modal_split(&plan.shares)).map(|modes| {
        Finding::new(
            "Modal split",
            format!(
                "{modes} of the {}·km in the baseline's plan",
                results.settings.unit()
            ),
        )
    });
    let kinds = shares(
        KINDS_OF_COST
            .into_iter()
            .zip(plan.costs().map(|cost| cost / plan.cost)),
    );
    let kinds = kinds.map(|kinds| {
        Finding::new(
            "Kinds of cost",
            format!("{kinds} of the cost of the baseline's plan"),
        )
    });
    modes.into_iter().chain(kinds).collect()
}
