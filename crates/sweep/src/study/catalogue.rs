//! The declaration of each study: all that the run, `--only`, `sweep check` and `settings.json`
//! know about it.

use clap::builder::PossibleValue;
use freight_core::{Level, Weights};
use report::format::counted;
use report::results::{Results, TableId};
use serde_json::{Value, json};

use super::baseline::Baseline;
use super::{carbon, front, grid, measures, simulation, sobol, steps, surface, tornado};
use crate::input::Inputs;
use crate::input::experiment::SensitivityMethod;
use crate::run::Session;

#[derive(Clone, Copy)]
pub struct Study {
    /// Its key under `studies`, and its name for `--only`.
    pub name: &'static str,
    /// The tables that it makes. No other table of its making is written.
    pub tables: &'static [TableId],
    /// Whether the baseline cells are solved when `--only` names it.
    pub needs_baseline: bool,
    /// All but the case that its tables depend on; `None` if the experiment does not have it. This
    /// is hashed, so it must stay the same from release to release.
    pub definition: fn(&Inputs) -> Option<Value>,
    /// The label and text of its line in `sweep check`.
    pub workload: fn(&Inputs) -> Option<(&'static str, String)>,
    /// Fills in its tables.
    pub run: fn(&Session, &Baseline, &mut Results),
}

/// The studies that an experiment can ask for, in the order in which they run.
pub const STUDIES: &[Study] = &[GRID, FRONT, STEPS, SURFACE, CARBON, SIMULATION, SENSITIVITY];

pub const GRID: Study = Study {
    name: "grid",
    tables: &[TableId::Grid],
    needs_baseline: true,
    definition: |inputs| {
        let grid = inputs.studies.grid.as_ref()?;
        let (levels, weights) = (numbers(&grid.levels), pairs(&grid.weights));
        Some(json!([gap(inputs), levels, weights, grid.variants]))
    },
    workload: |inputs| {
        let cells = counted(inputs.studies.grid.as_ref()?.cells(), "cell");
        Some(("Grid", format!("{cells}, each at most one solve")))
    },
    run: |session, baseline, results| {
        if let Some(study) = &session.inputs.studies.grid {
            results.grid = Some(grid::run(session, study, baseline));
        }
    },
};

const FRONT: Study = Study {
    name: "front",
    tables: &[TableId::Front, TableId::FrontBound],
    needs_baseline: false,
    definition: |inputs| {
        let study = inputs.studies.front.as_ref()?;
        let mut definition = vec![json!(numbers(&study.levels)), json!(study.points)];
        definition.extend((study.gap > 0.0).then(|| json!(study.gap)));
        Some(definition.into())
    },
    workload: |inputs| {
        let study = inputs.studies.front.as_ref()?;
        let levels = counted(study.levels.len(), "level");
        let solves = match study.points {
            Some(points) => format!("about {} each", counted(points, "solve")),
            None if study.gap > 0.0 => "a few solves for each point that the gap needs".into(),
            None => "at most about one solve for each Pareto point".into(),
        };
        Some(("Front", format!("{levels}, {solves}")))
    },
    run: |session, _, results| {
        if let Some(study) = &session.inputs.studies.front {
            front::run(session, study, results);
        }
    },
};

const STEPS: Study = Study {
    name: "steps",
    tables: &[TableId::Steps],
    needs_baseline: false,
    definition: |inputs| Some(json!(pairs(inputs.studies.steps.as_ref()?))),
    workload: |inputs| {
        let pairs = counted(inputs.studies.steps.as_ref()?.len(), "pair");
        let text = format!("{pairs} of weights, about one solve for each step");
        Some(("Steps", text))
    },
    run: |session, _, results| {
        if let Some(weights) = &session.inputs.studies.steps {
            results.steps = Some(steps::run(session, weights));
        }
    },
};

const SURFACE: Study = Study {
    name: "surface",
    tables: &[TableId::Surface],
    needs_baseline: false,
    definition: |inputs| {
        let study = inputs.studies.surface?;
        Some(json!([study.points, study.gap]))
    },
    workload: |inputs| {
        let text = match inputs.studies.surface?.gap {
            0.0 => "a front at each level of λ at which it changes",
            _ => "a front at as many levels of λ as the gap needs",
        };
        Some(("Surface", text.into()))
    },
    run: |session, _, results| {
        if let Some(study) = session.inputs.studies.surface {
            results.surface = Some(surface::run(session, study));
        }
    },
};

const CARBON: Study = Study {
    name: "carbon",
    tables: &[TableId::Carbon],
    needs_baseline: false,
    definition: |inputs| {
        let study = inputs.studies.carbon.as_ref()?;
        Some(json!([
            gap(inputs),
            numbers(&study.levels),
            study.policies,
            study.prices_per_t,
            study.quotas_t
        ]))
    },
    workload: |inputs| {
        let rows = counted(inputs.studies.carbon.as_ref()?.rows(), "row");
        let text = format!("{rows}, with about one solve for each price and two for each quota");
        Some(("Carbon", text))
    },
    run: |session, _, results| {
        if let Some(study) = &session.inputs.studies.carbon {
            results.carbon = Some(carbon::run(session, study));
        }
    },
};

const SIMULATION: Study = Study {
    name: "simulation",
    tables: &[TableId::Reliability, TableId::Failures, TableId::Hindsight],
    needs_baseline: true,
    definition: |inputs| {
        let study = inputs.studies.simulation.as_ref()?;
        let grid = inputs.studies.grid.as_ref();
        let mut definition = json!([
            gap(inputs),
            baseline_cell(inputs),
            grid.map(|grid| numbers(&grid.levels)),
            study.scenarios,
            study.hindsight,
            study.seed
        ]);
        if study.measures != [inputs.experiment.parameters.measure] {
            definition.as_array_mut()?.push(json!(study.measures));
        }
        Some(definition)
    },
    workload: |inputs| {
        let study = inputs.studies.simulation.as_ref()?;
        let scenarios = counted(study.scenarios as usize, "scenario");
        // One solve for each scenario in hindsight, one for the deterministic plan, and one for each
        // λ under another measure.
        let in_hindsight = study.hindsight.min(study.scenarios) as usize;
        let solves = counted(in_hindsight + 1 + measures::solves(inputs), "solve");
        Some(("Simulation", format!("{scenarios} and {solves}")))
    },
    run: |session, baseline, results| {
        if let Some(study) = &session.inputs.studies.simulation {
            simulation::run(session, study, &baseline.by_level, results);
        }
    },
};

const SENSITIVITY: Study = Study {
    name: "sensitivity",
    tables: &[TableId::Tornado, TableId::Sobol, TableId::SobolSamples],
    needs_baseline: true,
    definition: |inputs| {
        let study = inputs.studies.sensitivity.as_ref()?;
        Some(json!([
            gap(inputs),
            baseline_cell(inputs),
            study.method,
            study.ranges,
            study.samples,
            study.seed
        ]))
    },
    workload: |inputs| {
        let study = inputs.studies.sensitivity.as_ref()?;
        Some(("Sensitivity", counted(study.solves(), "solve")))
    },
    run: |session, _, results| {
        if let Some(study) = &session.inputs.studies.sensitivity {
            match study.method {
                SensitivityMethod::Tornado => results.tornado = Some(tornado::run(session, study)),
                SensitivityMethod::Sobol => sobol::run(session, study, results),
            }
        }
    },
};

/// The baseline cells are kept and hashed like a study, but have no key: every experiment has them.
pub const BASELINE: Study = Study {
    name: "baseline",
    tables: &[TableId::Baseline],
    needs_baseline: true,
    definition: |inputs| {
        let grid = inputs.studies.grid.as_ref().map(|grid| {
            let is_varied = grid.variants.is_some();
            (numbers(&grid.levels), pairs(&grid.weights), is_varied)
        });
        Some(json!([gap(inputs), baseline_cell(inputs), grid]))
    },
    workload: |_| None,
    run: |session, baseline, results| results.baseline = Some(baseline.table(session.inputs)),
};

impl Study {
    /// Whether the experiment has this study.
    pub fn is_in(&self, inputs: &Inputs) -> bool {
        (self.definition)(inputs).is_some()
    }
}

/// The values of `--only`.
impl clap::ValueEnum for Study {
    fn value_variants<'a>() -> &'a [Self] {
        STUDIES
    }

    fn to_possible_value(&self) -> Option<PossibleValue> {
        Some(PossibleValue::new(self.name))
    }
}

fn gap(inputs: &Inputs) -> f64 {
    inputs.experiment.solver.gap
}

fn baseline_cell(inputs: &Inputs) -> Value {
    let (level, weights) = inputs.studies.baseline;
    json!([level.get(), pair(weights)])
}

fn numbers(levels: &[Level]) -> Vec<f64> {
    levels.iter().map(|level| level.get()).collect()
}

pub fn pair(weights: Weights) -> [f64; 2] {
    [weights.cost(), weights.emission()]
}

fn pairs(weights: &[Weights]) -> Vec<[f64; 2]> {
    weights.iter().copied().map(pair).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_key_under_studies_is_declared() {
        let schema = &crate::input::schema()["properties"]["studies"]["properties"];
        let mut keys: Vec<_> = schema.as_object().unwrap().keys().collect();
        let mut names: Vec<_> = STUDIES.iter().map(|study| study.name).collect();
        keys.sort();
        names.sort();
        assert_eq!(keys, names);
    }

    #[test]
    fn every_table_has_one_maker() {
        use TableId::{Legs, Loads, Orders, Plans, Services};
        let mut made = vec![Orders, Services, Plans, Legs, Loads];
        for study in STUDIES.iter().chain([&BASELINE]) {
            made.extend(study.tables);
        }
        for table in TableId::ALL {
            let makers = made.iter().filter(|&made| made == table).count();
            assert_eq!(makers, 1, "{table:?}");
        }
    }
}
