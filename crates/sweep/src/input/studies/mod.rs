//! The studies with their axes expanded, their defaults filled in and their keys checked.

mod carbon;
mod design;
mod given;
mod resolver;
mod sensitivity;
mod variants;
mod vary;

use freight_core::{Level, Weights};

pub use self::carbon::Carbon;
pub use self::given::GivenFile;
use self::resolver::Resolver;
pub use self::sensitivity::{Range, Sensitivity};
pub use self::variants::{End, Variants};
use crate::input::CaseInput;
use crate::input::experiment::parameters::MeasureName;
use crate::input::experiment::questions::{Also, Bottlenecks, FrontOfCases};
use crate::input::experiment::{self, Pair, Surface};
use crate::input::network::Sources;

pub struct Studies {
    pub baseline: (Level, Weights),
    pub grid: Option<Grid>,
    pub front: Option<Front>,
    pub steps: Option<Vec<Weights>>,
    pub surface: Option<Surface>,
    pub carbon: Option<Carbon>,
    pub what_if: Option<WhatIf>,
    pub bottlenecks: Option<Bottlenecks>,
    pub given: Option<Vec<GivenFile>>,
    pub simulation: Option<Simulation>,
    pub sensitivity: Option<Sensitivity>,
}

pub struct Grid {
    pub levels: Vec<Level>,
    pub weights: Vec<Weights>,
    pub variants: Option<Variants>,
}

impl Grid {
    pub fn cells(&self) -> usize {
        let levels = if self
            .variants
            .as_ref()
            .is_some_and(|variants| variants.levels.is_some())
        {
            1
        } else {
            self.levels.len()
        };
        self.variants
            .as_ref()
            .map_or(1, Variants::count)
            .saturating_mul(levels * self.weights.len())
    }
}

pub struct Front {
    /// Ascending.
    pub levels: Vec<Level>,
    /// The most points at each.
    pub points: Option<usize>,
    pub gap: f64,
    /// The weights by which each front's compromise is chosen, if they are not equal.
    pub compromise: Option<[f64; 2]>,
}

impl Front {
    fn new(study: &experiment::Front, levels: Vec<Level>) -> Self {
        Self {
            levels,
            points: study.points.map(|points| points as usize),
            gap: study.gap,
            compromise: study
                .compromise
                .map(|Pair(pair)| pair)
                .filter(|[cost, emission]| cost != emission),
        }
    }
}

pub struct WhatIf {
    /// Each by its name. The first is the experiment's own.
    pub cases: Vec<(String, CaseInput)>,
    pub front: Option<Front>,
}

pub struct Simulation {
    pub scenarios: u64,
    pub hindsight: u64,
    pub seed: u64,
    pub target: f64,
    pub measures: Vec<MeasureName>,
    pub also: Vec<Also>,
}

impl Studies {
    /// What is wrong is reported and left out.
    pub(super) fn resolve(case: &CaseInput, mut sources: Sources) -> Self {
        let experiment = sources.experiment;
        let tables_are_sound = !sources.problems.any();
        let mut resolver = Resolver {
            case,
            tables_are_sound,
            document: sources.document,
            problems: sources.problems,
        };
        let experiment::Studies {
            grid,
            front,
            steps,
            surface,
            carbon,
            what_if,
            bottlenecks,
            given: given_plans,
            simulation,
            sensitivity,
        } = &experiment.studies;
        let grid_levels = resolver.levels(
            "studies.grid.lambda",
            grid.as_ref().and_then(|grid| grid.lambda.as_ref()),
        );
        let grid_weights = resolver.weights(
            "studies.grid.weights",
            grid.as_ref().and_then(|grid| grid.weights.as_ref()),
        );
        let mut front_levels = resolver.levels(
            "studies.front.lambda",
            front.as_ref().and_then(|front| front.lambda.as_ref()),
        );
        front_levels.sort_by(|a, b| a.get().total_cmp(&b.get()));
        let step_weights = resolver.weights(
            "studies.steps.weights",
            steps.as_ref().and_then(|steps| steps.weights.as_ref()),
        );

        let carbon_levels = resolver.levels(
            "studies.carbon.lambda",
            carbon.as_ref().and_then(|carbon| carbon.lambda.as_ref()),
        );

        let highest = grid_levels
            .iter()
            .chain(&front_levels)
            .chain(&carbon_levels)
            .map(|level| level.get())
            .reduce(f64::max);
        let level = experiment
            .baseline
            .lambda
            .or(highest)
            .and_then(Level::new)
            .unwrap_or(Level::CERTAIN);
        let given = experiment
            .baseline
            .weights
            .and_then(|Pair([cost, emission])| Weights::new(cost, emission));
        let first = grid_weights.iter().chain(&step_weights).next().copied();
        let weights = given
            .or(first)
            .or(Weights::new(1.0, 1.0))
            .unwrap_or(Weights::COST);
        fn or_baseline<T>(values: Vec<T>, baseline: T) -> Vec<T> {
            if values.is_empty() {
                vec![baseline]
            } else {
                values
            }
        }
        let mut studies = Self {
            baseline: (level, weights),
            grid: grid.as_ref().map(|grid| Grid {
                levels: or_baseline(grid_levels, level),
                weights: or_baseline(grid_weights, weights),
                variants: resolver.variants(grid, sources.reader),
            }),
            front: front
                .as_ref()
                .map(|front| Front::new(front, or_baseline(front_levels, level))),
            steps: steps.as_ref().map(|_| or_baseline(step_weights, weights)),
            surface: *surface,
            carbon: carbon
                .as_ref()
                .map(|study| resolver.carbon(study, or_baseline(carbon_levels, level))),
            what_if: what_if.as_ref().map(|study| WhatIf {
                cases: Vec::new(),
                front: resolver.front_of_cases(study.front.as_ref(), front.as_ref(), level),
            }),
            bottlenecks: *bottlenecks,
            given: None,
            simulation: simulation
                .as_ref()
                .map(|study| resolver.simulation(study, &experiment.studies)),
            sensitivity: sensitivity
                .as_ref()
                .map(|study| resolver.sensitivity(study)),
        };
        resolver.limit(
            "studies.grid",
            studies.grid.as_ref().map_or(0, Grid::cells),
            "cells; shorten `lambda`, `weights` or `vary`",
        );
        resolver.limit(
            "studies.sensitivity.samples",
            studies.sensitivity.as_ref().map_or(0, Sensitivity::solves),
            "solves; lower it",
        );
        if tables_are_sound {
            studies.given = given_plans
                .as_ref()
                .map(|study| given::read(study, case, level, &mut sources));
        }
        studies
    }
}

impl Resolver<'_> {
    /// A what-if's fronts have their own keys, or else those of `studies.front`.
    fn front_of_cases(
        &mut self,
        wanted: Option<&FrontOfCases>,
        shared: Option<&experiment::Front>,
        level: Level,
    ) -> Option<Front> {
        let keys = match wanted? {
            FrontOfCases::Wanted(false) => return None,
            FrontOfCases::Wanted(true) => &shared.cloned().unwrap_or_default(),
            FrontOfCases::With(own) if own.lambda.is_some() => {
                let cause = "the cases are compared at one level, which is `baseline.lambda`";
                return self.checked("studies.what_if.front.lambda", Err(cause.into()));
            }
            FrontOfCases::With(own) => own,
        };
        Some(Front::new(keys, vec![level]))
    }

    fn simulation(
        &mut self,
        study: &experiment::Simulation,
        all: &experiment::Studies,
    ) -> Simulation {
        let measures = study.measures.clone();
        let measures = measures.unwrap_or(vec![self.case.parameters.measure]);
        let is_there = |&also: &Also| match also {
            Also::Front if all.front.is_some() => Ok(also),
            Also::Given if all.given.is_some() => Ok(also),
            _ => Err(format!(
                "the experiment has no study `{}`, whose plans this would simulate",
                also.name()
            )),
        };
        Simulation {
            scenarios: study.scenarios,
            hindsight: study.hindsight,
            seed: study.seed,
            target: study.target,
            measures: self.distinct("studies.simulation.measures", measures.into_iter().map(Ok)),
            also: self.distinct("studies.simulation.also", study.also.iter().map(is_there)),
        }
    }
}
