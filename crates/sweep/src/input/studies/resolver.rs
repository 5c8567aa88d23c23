//! Expanding and checking the keys that studies share: axes, levels, weights and keys of the case.

use std::collections::HashSet;

use freight_core::{Level, Weights};

use crate::input::document::{Document, check_key};
use crate::input::experiment::WeightList;
use crate::input::experiment::axis::Axis;
use crate::input::value::rules::{LEVEL_KEY, level, weights};
use crate::input::{FuzzyValue, Parameters, Problems, limits};

/// What is wrong is reported and left out.
pub struct Resolver<'a> {
    pub parameters: &'a Parameters,
    pub document: &'a Document,
    pub problems: &'a mut Problems,
}

impl Resolver<'_> {
    pub fn checked<T>(&mut self, key: &str, result: Result<T, String>) -> Option<T> {
        result
            .map_err(|cause| self.problems.error(self.document.place(key), cause))
            .ok()
    }

    pub fn limit(&mut self, key: &str, count: usize, advice: &str) -> Option<()> {
        let over = || {
            format!(
                "this makes {count}, over the limit of {} {advice}",
                limits::CELLS
            )
        };
        self.checked(
            key,
            if count > limits::CELLS {
                Err(over())
            } else {
                Ok(())
            },
        )
    }

    /// The valid values without repeats.
    pub fn distinct<T: std::fmt::Debug>(
        &mut self,
        key: &str,
        values: impl Iterator<Item = Result<T, String>>,
    ) -> Vec<T> {
        let mut values: Vec<_> = values
            .filter_map(|value| self.checked(key, value))
            .collect();
        let (given, mut seen) = (values.len(), HashSet::new());
        values.retain(|value| seen.insert(format!("{value:?}")));
        if values.len() < given {
            self.problems.warning(
                self.document.place(key),
                "a value stands twice, and is run once",
            );
        }
        values
    }

    pub fn levels(&mut self, key: &str, axis: Option<&Axis<f64>>) -> Vec<Level> {
        let values = axis.and_then(|axis| self.checked(key, axis.values(f64::from)));
        self.distinct(key, values.into_iter().flatten().map(level))
    }

    pub fn weights(&mut self, key: &str, list: Option<&WeightList>) -> Vec<Weights> {
        let pairs: Vec<[f64; 2]> = match list {
            None => Vec::new(),
            Some(WeightList::Pairs(pairs)) => pairs.iter().map(|pair| pair.0).collect(),
            Some(WeightList::Crossed { cost, emission }) => {
                let [costs, emissions] =
                    [("cost", cost), ("emission", emission)].map(|(name, axis)| {
                        self.checked(&format!("{key}.{name}"), axis.values(f64::from))
                            .unwrap_or_default()
                    });
                let allowed = self.limit(
                    key,
                    costs.len() * emissions.len(),
                    "cells; shorten `cost` or `emission`",
                );
                allowed
                    .iter()
                    .flat_map(|()| &costs)
                    .flat_map(|&cost| emissions.iter().map(move |&emission| [cost, emission]))
                    .collect()
            }
        };
        self.distinct(
            key,
            pairs
                .into_iter()
                .map(|[cost, emission]| weights(cost, emission)),
        )
    }

    /// Whether `name` is a key of the case that may take all these values.
    pub fn case_key(&mut self, key: &str, name: &str, values: &[FuzzyValue]) -> Option<()> {
        let keys = self.parameters.keys();
        let Some(path) = keys.get(name) else {
            let known = keys.keys().map(String::as_str);
            let known = known.chain((name != LEVEL_KEY).then_some(LEVEL_KEY));
            let hint = self.parameters.shared_transfer_hint(name);
            let hint = hint.unwrap_or_else(|| self.problems.hint(name, known));
            return self.checked(
                key,
                Err(format!("this is not a numeric key of the case{hint}")),
            );
        };
        self.checked(
            key,
            values.iter().try_for_each(|&value| check_key(path, value)),
        )
    }
}
