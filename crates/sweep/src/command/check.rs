//! `sweep check`: validates an experiment and sizes its run.

use anyhow::Result;
use freight_core::Measure;
use report::format::{brief, counted};

use super::{Source, summary};
use crate::input::Inputs;
use crate::run::PreparedCase;
use crate::solve::Strategy;
use crate::study;

pub fn run(source: &Source) -> Result<()> {
    let inputs = source.load()?;
    let prepared = PreparedCase::base(&inputs, &Strategy::default())?;
    warn_of_stranded_orders(&inputs, &prepared);

    let mut lines = vec![
        ("Valid", inputs.source().into()),
        ("Case", size_of_case(&inputs, &prepared)),
        ("Routes", number_of_routes(&prepared)),
    ];
    if inputs.measure() != Measure::default() {
        lines.push(("Measure", inputs.measure().name().into()));
    }
    lines.extend(study::workloads(&inputs));
    let seconds = brief(inputs.experiment.solver.seconds);
    lines.push(("Time limit", format!("{seconds} s for each solve")));
    super::say(summary::aligned(lines));
    Ok(())
}

/// An order with no route at the baseline λ makes the case infeasible, which takes no solve to see.
fn warn_of_stranded_orders(inputs: &Inputs, prepared: &PreparedCase) {
    let level = inputs.studies.baseline.0;
    if let Some(reason) = prepared.stranded(inputs, level) {
        eprintln!(
            "warning: infeasible at the baseline λ = {}: {reason}",
            brief(level.get())
        );
    }
}

fn size_of_case(inputs: &Inputs, prepared: &PreparedCase) -> String {
    let (network, case) = (&inputs.network, prepared.case());
    let sizes = [
        counted(network.nodes.len(), "node"),
        counted(network.services.len(), "service"),
        counted(case.runs().len(), "run"),
        counted(case.orders().len(), "order"),
    ];
    sizes.join(", ")
}

fn number_of_routes(prepared: &PreparedCase) -> String {
    match &prepared.instance.routes {
        Some(all) => counted(all.count(), "route"),
        None => "too many to list, so each solve generates those it needs".into(),
    }
}
