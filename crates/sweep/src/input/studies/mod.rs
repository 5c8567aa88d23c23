//! The studies with their axes expanded, their defaults filled in and their keys checked.

mod carbon;
mod design;
mod resolver;
mod variants;

use freight_core::{Level, Weights};

pub use self::carbon::Carbon;
use self::resolver::Resolver;
pub use self::variants::Variants;
use crate::input::document::Document;
use crate::input::experiment::axis::Axis;
use crate::input::experiment::parameters::MeasureName;
use crate::input::experiment::{self, Experiment, Pair, SensitivityMethod, Surface};
use crate::input::table::Reader;
use crate::input::value::rules::{LEVEL_KEY, level};
use crate::input::{Change, FuzzyValue, Problems};

/// The Sobol sequence has 256 dimensions, and each parameter takes two.
const MOST_PARAMETERS: usize = 128;

pub struct Studies {
    pub baseline: (Level, Weights),
    pub grid: Option<Grid>,
    pub front: Option<Front>,
    pub steps: Option<Vec<Weights>>,
    pub surface: Option<Surface>,
    pub carbon: Option<Carbon>,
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
}

pub struct Simulation {
    pub scenarios: u64,
    pub hindsight: u64,
    pub seed: u64,
    pub target: f64,
    pub measures: Vec<MeasureName>,
}

pub struct Sensitivity {
    pub method: SensitivityMethod,
    pub ranges: Vec<(String, [f64; 2])>,
    pub samples: usize,
    pub seed: u64,
}

impl Sensitivity {
    pub fn solves(&self) -> usize {
        if self.method == SensitivityMethod::Sobol {
            self.samples * (self.ranges.len() + 2)
        } else {
            2 * self.ranges.len()
        }
    }

    /// Variants in which each key is at its high end.
    pub fn largest(&self) -> Vec<Vec<Change>> {
        let highs = self
            .ranges
            .iter()
            .map(|(key, [_, high])| (key.clone(), FuzzyValue::Crisp(*high)));
        if self.method == SensitivityMethod::Sobol {
            vec![highs.collect()]
        } else {
            highs.map(|change| vec![change]).collect()
        }
    }
}

impl Studies {
    /// What is wrong is reported and left out.
    pub(super) fn resolve(
        experiment: &Experiment,
        document: &Document,
        reader: &mut Reader,
        problems: &mut Problems,
    ) -> Self {
        let mut resolver = Resolver {
            parameters: &experiment.parameters,
            document,
            problems,
        };
        let experiment::Studies {
            grid,
            front,
            steps,
            surface,
            carbon,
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
        let studies = Self {
            baseline: (level, weights),
            grid: grid.as_ref().map(|grid| Grid {
                levels: or_baseline(grid_levels, level),
                weights: or_baseline(grid_weights, weights),
                variants: resolver.variants(grid, reader),
            }),
            front: front.as_ref().map(|front| Front {
                levels: or_baseline(front_levels, level),
                points: front.points.map(|points| points as usize),
                gap: front.gap,
            }),
            steps: steps.as_ref().map(|_| or_baseline(step_weights, weights)),
            surface: *surface,
            carbon: carbon
                .as_ref()
                .map(|study| resolver.carbon(study, or_baseline(carbon_levels, level))),
            simulation: simulation.as_ref().map(|study| resolver.simulation(study)),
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
        studies
    }
}

impl Resolver<'_> {
    fn variants(&mut self, grid: &experiment::Grid, reader: &mut Reader) -> Option<Variants> {
        let axes = match (
            grid.vary.as_ref().filter(|axes| !axes.is_empty()),
            &grid.design,
        ) {
            (Some(_), Some(_)) => {
                return self.checked(
                    "studies.grid.design",
                    Err("give `vary` or `design`, not both".into()),
                );
            }
            (None, file) => {
                return design::read(
                    file.as_ref()?,
                    self.parameters,
                    self.document,
                    reader,
                    self.problems,
                );
            }
            (Some(axes), None) => axes,
        };
        let columns = axes.iter().filter_map(|(name, axis)| {
            let key = format!("studies.grid.vary.{name}");
            self.case_key(&key, name, &[])?;
            let axis = serde_json::from_value::<Axis<FuzzyValue>>(axis.clone())
                .map_err(|error| error.to_string());
            let values =
                self.checked(&key, axis.and_then(|axis| axis.values(FuzzyValue::Crisp)))?;
            self.case_key(&key, name, &values)?;
            Some((
                name.clone(),
                self.distinct(&key, values.into_iter().map(Ok)),
            ))
        });
        Some(Variants::new(columns.collect(), true, None))
    }

    fn simulation(&mut self, study: &experiment::Simulation) -> Simulation {
        let measures = study.measures.clone();
        let measures = measures.unwrap_or(vec![self.parameters.measure]);
        Simulation {
            scenarios: study.scenarios,
            hindsight: study.hindsight,
            seed: study.seed,
            target: study.target,
            measures: self.distinct("studies.simulation.measures", measures.into_iter().map(Ok)),
        }
    }

    fn sensitivity(&mut self, study: &experiment::Sensitivity) -> Sensitivity {
        const KEY: &str = "studies.sensitivity.parameters";
        if !(1..=MOST_PARAMETERS).contains(&study.parameters.len()) {
            self.problems.error(
                self.document.place(KEY),
                format!("give 1 to {MOST_PARAMETERS} parameters, each as KEY: [low, high]"),
            );
        }
        let ranges = study
            .parameters
            .iter()
            .take(MOST_PARAMETERS)
            .filter_map(|(name, range)| {
                let key = format!("{KEY}.{name}");
                let [low, high] = self.checked(
                    &key,
                    serde_json::from_value::<[f64; 2]>(range.clone())
                        .map_err(|error| error.to_string()),
                )?;
                if name == LEVEL_KEY {
                    self.checked(&key, level(low).and(level(high)))?;
                } else {
                    self.case_key(&key, name, &[low, high].map(FuzzyValue::Crisp))?;
                }
                self.checked(
                    &key,
                    if low <= high {
                        Ok((name.clone(), [low, high]))
                    } else {
                        Err(format!("low {low} is above high {high}"))
                    },
                )
            });
        Sensitivity {
            method: study.method,
            ranges: ranges.collect(),
            samples: study.samples as usize,
            seed: study.seed,
        }
    }
}
