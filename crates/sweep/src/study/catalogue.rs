//! The declaration of each study: all that the run, `--only`, `sweep check` and `settings.json`
//! know about it.

use clap::builder::PossibleValue;
use freight_core::{Level, Weights};
use report::format::counted;
use report::results::{Results, TableId};
use serde_json::{Value, json};

use super::baseline::Baseline;
use super::{
    bottlenecks, carbon, front, given, grid, measures, simulation, sobol, steps, surface, tornado,
    what_if,
};
use crate::input::experiment::SensitivityMethod;
use crate::input::experiment::questions::Also;
use crate::input::{Front, Inputs, Range};
use crate::run::{Session, pair};

#[derive(Clone, Copy)]
pub struct Study {
    /// Its key under `studies`, and its name for `--only`.
    pub name: &'static str,
    /// The tables that it makes. No other table of its making is written.
    pub tables: &'static [TableId],
    /// The studies that run too when `--only` names it.
    pub needs: fn(&Inputs) -> Vec<&'static str>,
    /// All but the case that its tables depend on; `None` if the experiment does not have it. This
    /// is hashed, so it must stay the same from release to release.
    pub definition: fn(&Inputs) -> Option<Value>,
    /// The label and text of its line in `sweep check`.
    pub workload: fn(&Inputs) -> Option<(&'static str, String)>,
    /// Fills in its tables.
    pub run: fn(&Session, Before, &mut Results),
}

/// What was found before a study runs.
#[derive(Clone, Copy)]
pub struct Before<'a> {
    pub baseline: &'a Baseline,
    /// The tables of the studies before it.
    pub results: &'a Results,
}

/// The studies that an experiment can ask for, in the order in which they run.
pub const STUDIES: &[Study] = &[
    GRID,
    FRONT,
    STEPS,
    SURFACE,
    CARBON,
    WHAT_IF,
    BOTTLENECKS,
    GIVEN,
    SIMULATION,
    SENSITIVITY,
];

pub const GRID: Study = Study {
    name: "grid",
    tables: &[TableId::Grid],
    needs: |_| vec![BASELINE.name],
    definition: |inputs| {
        let grid = inputs.studies.grid.as_ref()?;
        let (levels, weights) = (numbers(&grid.levels), pairs(&grid.weights));
        Some(json!([gap(inputs), levels, weights, grid.variants]))
    },
    workload: |inputs| {
        let cells = counted(inputs.studies.grid.as_ref()?.cells(), "cell");
        Some(("Grid", format!("{cells}, each at most one solve")))
    },
    run: |session, before, results| {
        if let Some(study) = &session.inputs.studies.grid {
            results.grid = Some(grid::run(session, study, before.baseline));
        }
    },
};

const FRONT: Study = Study {
    name: "front",
    tables: &[TableId::Front, TableId::FrontBound],
    needs: |_| Vec::new(),
    definition: |inputs| inputs.studies.front.as_ref().map(front_definition),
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

fn front_definition(study: &Front) -> Value {
    let mut definition = vec![json!(numbers(&study.levels)), json!(study.points)];
    definition.extend((study.gap > 0.0).then(|| json!(study.gap)));
    definition.extend(study.compromise.map(|weights| json!(weights)));
    definition.into()
}

const STEPS: Study = Study {
    name: "steps",
    tables: &[TableId::Steps],
    needs: |_| Vec::new(),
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
    needs: |_| Vec::new(),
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
    needs: |_| Vec::new(),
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

const WHAT_IF: Study = Study {
    name: "what_if",
    tables: &[TableId::WhatIf, TableId::WhatIfFront],
    needs: |_| vec![BASELINE.name],
    definition: |inputs| {
        let study = inputs.studies.what_if.as_ref()?;
        let cases: Vec<_> = study
            .cases
            .iter()
            .map(|(name, case)| (name, case.hash()))
            .collect();
        Some(json!([
            (BASELINE.definition)(inputs),
            cases,
            study.front.as_ref().map(front_definition)
        ]))
    },
    workload: |inputs| {
        let study = inputs.studies.what_if.as_ref()?;
        let fronts = if study.front.is_some() {
            " and a front"
        } else {
            ""
        };
        Some((
            "What if",
            format!(
                "{}, each with one solve{fronts}",
                counted(study.cases.len(), "case")
            ),
        ))
    },
    run: |session, before, results| {
        if let Some(study) = &session.inputs.studies.what_if {
            what_if::run(session, study, before.baseline, results);
        }
    },
};

const BOTTLENECKS: Study = Study {
    name: "bottlenecks",
    tables: &[TableId::Bottlenecks],
    needs: |_| vec![BASELINE.name],
    definition: |inputs| {
        Some(json!([
            (BASELINE.definition)(inputs),
            inputs.studies.bottlenecks?.extra_teu
        ]))
    },
    workload: |inputs| {
        inputs.studies.bottlenecks?;
        let changes = counted(bottlenecks::probes(inputs).len(), "change");
        Some((
            "Bottlenecks",
            format!("{changes}, with a solve for each that may matter"),
        ))
    },
    run: |session, before, results| {
        if let Some(study) = session.inputs.studies.bottlenecks {
            results.bottlenecks = Some(bottlenecks::run(session, study, before.baseline));
        }
    },
};

const GIVEN: Study = Study {
    name: "given",
    tables: &[TableId::Given, TableId::GivenSets],
    needs: |_| vec![BASELINE.name, FRONT.name],
    definition: |inputs| {
        let files = inputs.studies.given.as_ref()?.iter();
        let files: Vec<_> = files.map(|file| (&file.name, &file.hash)).collect();
        Some(json!([
            (BASELINE.definition)(inputs),
            (FRONT.definition)(inputs),
            files
        ]))
    },
    workload: |inputs| {
        let files = inputs.studies.given.as_ref()?;
        let plans = counted(files.iter().map(|file| file.plans.len()).sum(), "plan");
        Some((
            "Given",
            format!(
                "{plans} in {}, with at most two solves for each file",
                counted(files.len(), "file")
            ),
        ))
    },
    run: |session, before, results| {
        if let Some(files) = &session.inputs.studies.given {
            given::run(session, files, before.baseline, before.results, results);
        }
    },
};

const SIMULATION: Study = Study {
    name: "simulation",
    tables: &[TableId::Reliability, TableId::Failures, TableId::Hindsight],
    needs: |inputs| {
        let also = inputs
            .studies
            .simulation
            .iter()
            .flat_map(|study| &study.also);
        also.map(|also| also.name())
            .chain([BASELINE.name])
            .collect()
    },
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
        for also in &study.also {
            let other = if *also == Also::Front { FRONT } else { GIVEN };
            definition
                .as_array_mut()?
                .push(json!([other.name, (other.definition)(inputs)]));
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
    run: |session, before, results| {
        if let Some(study) = &session.inputs.studies.simulation {
            simulation::run(
                session,
                study,
                &before.baseline.by_level,
                before.results,
                results,
            );
        }
    },
};

const SENSITIVITY: Study = Study {
    name: "sensitivity",
    tables: &[TableId::Tornado, TableId::Sobol, TableId::SobolSamples],
    needs: |_| vec![BASELINE.name],
    definition: |inputs| {
        let study = inputs.studies.sensitivity.as_ref()?;
        let range = |range: &Range| match range.share_of {
            Some(own) => json!([range.key, range.ends, own]),
            None => json!([range.key, range.ends]),
        };
        Some(json!([
            gap(inputs),
            baseline_cell(inputs),
            study.method,
            study.ranges.iter().map(range).collect::<Vec<_>>(),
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
    needs: |_| Vec::new(),
    definition: |inputs| {
        let grid = inputs.studies.grid.as_ref().map(|grid| {
            let is_varied = grid.variants.is_some();
            (numbers(&grid.levels), pairs(&grid.weights), is_varied)
        });
        Some(json!([gap(inputs), baseline_cell(inputs), grid]))
    },
    workload: |_| None,
    run: |session, before, results| results.baseline = Some(before.baseline.table(session.inputs)),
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
        use TableId::{Legs, Loads, Nodes, Orders, Plans, Routes, Services, TerminalLoads};
        let mut made = vec![
            Orders,
            Services,
            Nodes,
            Plans,
            Routes,
            Legs,
            Loads,
            TerminalLoads,
        ];
        for study in STUDIES.iter().chain([&BASELINE]) {
            made.extend(study.tables);
        }
        for table in TableId::ALL {
            let makers = made.iter().filter(|&made| made == table).count();
            assert_eq!(makers, 1, "{table:?}");
        }
    }
}
