//! What λ means, where that is not the paper's credibility.

use super::Finding;
use crate::results::Results;

pub(super) fn findings(results: &Results) -> Vec<Finding> {
    let Some(measure) = results.settings.measure.as_deref() else {
        return Vec::new();
    };
    // Credibility is the mean of these two, so each covers one half of its scale.
    let meaning = match measure {
        "possibility" => "; level λ allows the same plans as credibility λ/2",
        "necessity" => "; level λ allows the same plans as credibility (1 + λ)/2",
        "ranking" => "; it compares expected intervals",
        _ => "",
    };
    let scope = if results.simulates_other_measures() {
        ", unless another is named"
    } else {
        ""
    };
    vec![Finding::new(
        "Measure",
        format!("{measure}{scope}{meaning}"),
    )]
}
