//! Expanding and checking the keys that studies share: axes, levels, weights and keys of the case.

use std::collections::HashSet;

use freight_core::{Level, Weights};

use crate::input::changes::Key;
use crate::input::document::{Document, is_of_a_cell};
use crate::input::experiment::WeightList;
use crate::input::experiment::axis::Axis;
use crate::input::value::rules::{level, weights};
use crate::input::{CaseInput, Problems, limits, quoted};

/// What is wrong is reported and left out.
pub struct Resolver<'a> {
    pub case: &'a CaseInput,
    /// Whether its tables were read with no error.
    pub tables_are_sound: bool,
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

    pub fn levels(&mut self, key: &str, axis: Option<&Axis>) -> Vec<Level> {
        let values = axis.and_then(|axis| self.checked(key, axis.values()));
        self.distinct(key, values.into_iter().flatten().map(level))
    }

    pub fn weights(&mut self, key: &str, list: Option<&WeightList>) -> Vec<Weights> {
        let pairs: Vec<[f64; 2]> = match list {
            None => Vec::new(),
            Some(WeightList::Pairs(pairs)) => pairs.iter().map(|pair| pair.0).collect(),
            Some(WeightList::Crossed { cost, emission }) => {
                let [costs, emissions] =
                    [("cost", cost), ("emission", emission)].map(|(name, axis)| {
                        self.checked(&format!("{key}.{name}"), axis.values())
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

    /// The key of the case that a study names at `written_at`, unless it has named it `before`.
    pub fn case_key(&mut self, written_at: &str, name: &str, before: &[Key]) -> Option<Key> {
        let key = self.find_key(name, before)?;
        self.checked(written_at, key)
    }

    /// `None` for a cell of a table that has errors, since the row may only seem to be missing.
    pub fn find_key(&self, name: &str, before: &[Key]) -> Option<Result<Key, String>> {
        let is_new = |key: Key| match before.iter().find(|other| other.is_same(&key)) {
            Some(same) => Err(format!("this is the same key as {}", quoted(&same.name))),
            None => Ok(key),
        };
        (self.tables_are_sound || !is_of_a_cell(name)).then(|| self.case.key(name).and_then(is_new))
    }
}
