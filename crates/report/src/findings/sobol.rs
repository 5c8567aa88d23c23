//! Which parameter has the highest Sobol index.

use super::Finding;
use crate::results::{Results, rows};

pub(super) fn findings(results: &Results) -> Vec<Finding> {
    let mut findings = Vec::new();
    for indices in rows(&results.sobol).chunk_by(|a, b| a.output == b.output) {
        let output = if indices[0].output == "cost" {
            "cost"
        } else {
            "CO₂"
        };
        let strongest = indices
            .iter()
            .filter_map(|row| Some((row.total?, &row.parameter)))
            .max_by(|a, b| a.0.total_cmp(&b.0));
        if let Some((total, parameter)) = strongest {
            findings.push(Finding::new(
                "Sobol",
                format!("{output} depends most on {parameter} (total index {total:.2})"),
            ));
        }
        findings.extend(
            indices[0]
                .note
                .as_ref()
                .map(|note| Finding::warning("Sobol", format!("{output}: {note}"))),
        );
    }
    findings
}
