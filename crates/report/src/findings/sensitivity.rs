//! Which parameter matters most.

use super::Finding;
use crate::format::amount;
use crate::results::{Results, rows};
use crate::tables::TornadoRow;

pub(super) fn findings(results: &Results) -> Vec<Finding> {
    let swing = |label: &str, unit: &str, value: fn(&TornadoRow) -> Option<f64>| {
        let swings = rows(&results.tornado)
            .chunks_exact(2)
            .filter_map(|ends| Some(((value(&ends[0])? - value(&ends[1])?).abs(), &ends[0].parameter)));
        let text = match swings.max_by(|a, b| a.0.total_cmp(&b.0))? {
            (0.0, _) => format!("{label} is the same at both ends of every parameter"),
            (swing, parameter) => format!("{label} moves most with {parameter}, by {} {unit}", amount(swing)),
        };
        Some(Finding::new("Tornado", text))
    };
    let mut findings: Vec<_> = swing("cost", results.settings.currency(), |row| row.cost)
        .into_iter()
        .chain(swing("CO₂", "kg", |row| row.emission_kg))
        .collect();
    for indices in rows(&results.sobol).chunk_by(|a, b| a.output == b.output) {
        let output = if indices[0].output == "cost" { "cost" } else { "CO₂" };
        let strongest =
            indices.iter().filter_map(|row| Some((row.total?, &row.parameter))).max_by(|a, b| a.0.total_cmp(&b.0));
        if let Some((total, parameter)) = strongest {
            findings
                .push(Finding::new("Sobol", format!("{output} depends most on {parameter} (total index {total:.2})")));
        }
        findings.extend(indices[0].note.as_ref().map(|note| Finding::warning("Sobol", format!("{output}: {note}"))));
    }
    findings
}
