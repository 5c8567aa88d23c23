//! `sweep check`: validates an experiment and sizes its run.

use anyhow::Result;
use report::format::{brief, counted};

use super::{Source, summary};
use crate::run::PreparedCase;
use crate::solve::listing::Unlisted;
use crate::solve::{Deadline, Strategy};

pub fn run(source: &Source) -> Result<()> {
    let inputs = source.load()?;
    let (network, studies) = (&inputs.network, &inputs.studies);
    let prepared = PreparedCase::base(&inputs, &Strategy::default(), studies.front.is_some())?;
    crate::study::check_variants(&inputs)?;
    let (case, level) = (prepared.case(), studies.baseline.0);
    let deadline = Deadline::after(inputs.experiment.solver.seconds);
    if let Some(reason) = prepared.explainer(network, level, deadline).stranded() {
        eprintln!(
            "warning: infeasible at the baseline λ = {}: {reason}",
            brief(level.get())
        );
    }
    let sizes = [
        (network.nodes.len(), "node"),
        (network.services.len(), "service"),
        (case.runs().len(), "run"),
        (case.orders().len(), "order"),
    ];
    let routes = match &prepared.instance.routes {
        Ok(all) => counted(all.count(), "route"),
        Err(Unlisted::OutOfTime) => {
            "not all listed within `solver.seconds`; a front needs them all".into()
        }
        Err(_) => "too many to list, so each solve generates those it needs".into(),
    };
    let lines = [
        Some(("Valid", source.file.display().to_string())),
        Some((
            "Case",
            sizes.map(|(count, noun)| counted(count, noun)).join(", "),
        )),
        Some(("Routes", routes)),
        studies.grid.as_ref().map(|grid| {
            (
                "Grid",
                format!("{}, each at most one solve", counted(grid.cells(), "cell")),
            )
        }),
        studies.front.as_ref().map(|(levels, points)| {
            let each = points.map_or("about one solve for each Pareto point".into(), |points| {
                format!("about {} each", counted(points, "solve"))
            });
            (
                "Front",
                format!("{}, {each}", counted(levels.len(), "level")),
            )
        }),
        studies.steps.as_ref().map(|weights| {
            (
                "Steps",
                format!(
                    "{} of weights, about one solve for each step",
                    counted(weights.len(), "pair")
                ),
            )
        }),
        studies.simulation.map(|study| {
            let solves = counted(study.hindsight.min(study.scenarios) as usize + 1, "solve");
            (
                "Simulation",
                format!(
                    "{} and {solves}",
                    counted(study.scenarios as usize, "scenario")
                ),
            )
        }),
        studies
            .sensitivity
            .as_ref()
            .map(|study| ("Sensitivity", counted(study.solves(), "solve"))),
        Some((
            "Time limit",
            format!(
                "{} s for each solve",
                brief(inputs.experiment.solver.seconds)
            ),
        )),
    ];
    super::say(summary::aligned(lines.into_iter().flatten()));
    Ok(())
}
