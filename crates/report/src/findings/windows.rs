//! The hard delivery windows that the simulated plans miss most often.

use super::Finding;
use crate::format::percent;
use crate::results::{Results, rows};

pub(super) fn findings(results: &Results) -> Vec<Finding> {
    [
        ("late", "Too late", "after its latest time"),
        ("early", "Too early", "before its earliest time"),
    ]
    .into_iter()
    .filter_map(|(kind, label, when)| Some(Finding::new(label, commonest(results, kind, when)?)))
    .collect()
}

/// The commonest failure of one kind, over all simulated plans.
fn commonest(results: &Results, kind: &str, when: &str) -> Option<String> {
    let of_kind = rows(&results.failures)
        .iter()
        .filter(|row| row.kind == kind);
    let worst = of_kind.min_by(|a, b| b.share.total_cmp(&a.share))?;
    let simulated = results.simulated();
    let plan = simulated
        .iter()
        .find(|plan| plan.row.plan_id.as_ref() == Some(&worst.plan_id))?;
    Some(format!(
        "at worst, order {} arrives {when} in {} of scenarios, under {}",
        worst.order_id.as_ref()?,
        percent(worst.share),
        plan.in_words()
    ))
}
