//! The studies, one file each, and the order in which they run.

mod estimator;
mod front;
mod grid;
mod hindsight;
mod preflight;
mod simulation;
mod sobol;
mod steps;
#[cfg(test)]
mod tests;
mod tile;
mod tornado;

use std::collections::BTreeMap;

use freight_core::Weights;
use report::results::Results;
use report::settings::{self, Settings};
use report::tables::SolveRow;
use serde_json::{Value, json};

pub use self::preflight::check_variants;
use crate::input::experiment::SensitivityMethod;
use crate::input::{Inputs, Studies};
use crate::run::{PreparedCase, Session};

#[derive(Clone, Copy, Debug, PartialEq, clap::ValueEnum)]
pub enum Study {
    Grid,
    Front,
    Steps,
    Simulation,
    Sensitivity,
    /// The cells behind Figures 3 and 4, which come with the studies that need them.
    #[value(skip)]
    Baseline,
}

fn pair(weights: Weights) -> [f64; 2] {
    [weights.cost(), weights.emission()]
}

impl Study {
    const ALL: [Self; 6] = [
        Self::Grid,
        Self::Front,
        Self::Steps,
        Self::Simulation,
        Self::Sensitivity,
        Self::Baseline,
    ];

    pub fn name(self) -> String {
        format!("{self:?}").to_lowercase()
    }

    /// All but the case that the study's tables depend on; `None` if the experiment does not have
    /// the study.
    pub fn definition(self, inputs: &Inputs) -> Option<Value> {
        let Studies {
            baseline: (level, weights),
            grid,
            front,
            steps,
            simulation,
            sensitivity,
        } = &inputs.studies;
        let levels = |levels: &[freight_core::Level]| {
            levels.iter().map(|level| level.get()).collect::<Vec<_>>()
        };
        let pairs = |weights: &[Weights]| weights.iter().copied().map(pair).collect::<Vec<_>>();
        let (gap, baseline) = (
            inputs.experiment.solver.gap,
            json!([level.get(), pair(*weights)]),
        );
        match self {
            Self::Grid => grid.as_ref().map(|grid| {
                json!([
                    gap,
                    levels(&grid.levels),
                    pairs(&grid.weights),
                    grid.variants
                ])
            }),
            Self::Front => front
                .as_ref()
                .map(|(at, points)| json!([levels(at), points])),
            Self::Steps => steps.as_ref().map(|weights| json!(pairs(weights))),
            Self::Simulation => simulation.map(|study| {
                json!([
                    gap,
                    baseline,
                    grid.as_ref().map(|grid| levels(&grid.levels)),
                    study.scenarios,
                    study.hindsight,
                    study.seed
                ])
            }),
            Self::Sensitivity => sensitivity.as_ref().map(|study| {
                json!([
                    gap,
                    baseline,
                    study.method,
                    study.ranges,
                    study.samples,
                    study.seed
                ])
            }),
            Self::Baseline => Some(json!([
                gap,
                baseline,
                grid.as_ref().map(|grid| (
                    levels(&grid.levels),
                    pairs(&grid.weights),
                    grid.variants.is_some()
                ))
            ])),
        }
    }

    fn move_tables(self, from: &mut Results, to: &mut Results) {
        match self {
            Self::Grid => to.grid = from.grid.take(),
            Self::Baseline => to.baseline = from.baseline.take(),
            Self::Front => to.front = from.front.take(),
            Self::Steps => to.steps = from.steps.take(),
            Self::Simulation => {
                (to.reliability, to.failures, to.hindsight) = (
                    from.reliability.take(),
                    from.failures.take(),
                    from.hindsight.take(),
                )
            }
            Self::Sensitivity => {
                (to.tornado, to.sobol, to.sobol_samples) = (
                    from.tornado.take(),
                    from.sobol.take(),
                    from.sobol_samples.take(),
                )
            }
        }
    }
}

/// Runs the studies in `only`, or all if it is empty. The others are taken from `earlier` if they
/// still apply. In a shard the tables are partial, and only the solves matter.
pub fn run(
    session: Session,
    only: &[Study],
    mut earlier: Results,
) -> (Results, Vec<SolveRow>, Result<(), String>) {
    let (inputs, studies) = (session.inputs, &session.inputs.studies);
    let chosen = |study: Study| only.is_empty() || only.contains(&study);
    let runs = |study: Study| {
        chosen(study)
            || study == Study::Baseline
                && [Study::Grid, Study::Simulation, Study::Sensitivity]
                    .into_iter()
                    .any(chosen)
    };
    let mut results = Results {
        settings: settings(inputs, &session.base),
        ..Results::default()
    };

    let mut baseline = Vec::new();
    if runs(Study::Baseline) {
        baseline = grid::run(&session, runs(Study::Grid), &mut results);
    }
    if let Some((levels, points)) = studies.front.as_ref().filter(|_| runs(Study::Front)) {
        results.front = Some(front::run(&session, levels, *points));
    }
    if let Some(weights) = studies.steps.as_ref().filter(|_| runs(Study::Steps)) {
        results.steps = Some(steps::run(&session, weights));
    }
    if let Some(study) = studies.simulation.filter(|_| runs(Study::Simulation)) {
        simulation::run(&session, study, &baseline, &mut results);
    }
    match studies
        .sensitivity
        .as_ref()
        .filter(|_| runs(Study::Sensitivity))
    {
        Some(study) if study.method == SensitivityMethod::Tornado => {
            results.tornado = Some(tornado::run(&session, study))
        }
        Some(study) => sobol::run(&session, study, &mut results),
        None => {}
    }
    session.progress.finish_and_clear();

    for study in Study::ALL {
        let Some(fingerprint) = study
            .definition(inputs)
            .map(|definition| session.base.key_of(definition))
        else {
            continue;
        };
        if !runs(study) {
            if earlier.settings.studies.get(&study.name()) != Some(&fingerprint) {
                continue;
            }
            study.move_tables(&mut earlier, &mut results);
        }
        results.settings.studies.insert(study.name(), fingerprint);
    }
    (results.orders, results.services) = (
        Some(inputs.network.orders.clone()),
        Some(inputs.network.services.clone()),
    );
    session.plans.write_into(&mut results, earlier);
    (
        results,
        session.solves.into_inner().expect("logging does not panic"),
        session.store.close(),
    )
}

fn settings(inputs: &Inputs, base: &PreparedCase) -> Settings {
    let (level, weights) = inputs.studies.baseline;
    let mut experiment = inputs.experiment.clone();
    experiment.name = Some(inputs.name.clone());
    experiment.parameters.horizon_h = Some(inputs.network.horizon_h(&experiment.parameters));
    experiment.baseline.lambda = Some(level.get());
    experiment.baseline.weights = Some(crate::input::experiment::Pair(pair(weights)));
    let variants = inputs
        .studies
        .grid
        .as_ref()
        .and_then(|grid| grid.variants.as_ref());
    Settings {
        generator: settings::MARK.into(),
        format_version: settings::FORMAT_VERSION,
        name: inputs.name.clone(),
        currency: experiment.currency.clone(),
        experiment_hash: base.key_of(json!(Study::ALL.map(|study| study.definition(inputs)))),
        baseline: settings::Baseline {
            weights: pair(weights),
            lambda: level.get(),
        },
        target: inputs.studies.simulation.map(|study| study.target),
        varied: variants.map_or(Vec::new(), |variants| variants.axes()),
        experiment: json!(experiment),
        inputs: inputs.files.clone(),
        studies: BTreeMap::new(),
        tables: BTreeMap::new(),
    }
}
