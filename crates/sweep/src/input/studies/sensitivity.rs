//! The ranges of a sensitivity study.

use serde_json::Value;

use super::vary::as_numbers;
use super::{End, Resolver};
use crate::input::changes::Key;
use crate::input::experiment::{self, SensitivityMethod};
use crate::input::value::rules::{LEVEL_KEY, Points, level};
use crate::input::{Change, FuzzyValue};

/// The Sobol sequence has 256 dimensions, and each parameter takes two.
const MOST_PARAMETERS: usize = 128;

pub struct Sensitivity {
    pub method: SensitivityMethod,
    pub ranges: Vec<Range>,
    pub samples: usize,
    pub seed: u64,
}

/// The values that one key takes.
pub struct Range {
    pub key: String,
    /// Low and high.
    pub ends: [f64; 2],
    /// The key's own value, if the ends are shares of it.
    pub share_of: Option<Points>,
}

impl Range {
    /// The key's value at a point of the range.
    pub fn value_at(&self, point: f64) -> FuzzyValue {
        self.share_of.map_or(FuzzyValue::Crisp(point), |own| {
            FuzzyValue::share_of(own, point)
        })
    }

    /// The change to the case; `None` for λ, which changes the question instead.
    pub fn change_at(&self, point: f64) -> Option<Change> {
        (self.key != LEVEL_KEY).then(|| (self.key.clone(), self.value_at(point)))
    }

    /// Whether the key takes whole numbers only.
    pub fn is_whole(&self) -> bool {
        self.key == "max_legs" || self.key.ends_with(".closed")
    }
}

impl Sensitivity {
    pub fn solves(&self) -> usize {
        if self.method == SensitivityMethod::Sobol {
            self.samples * (self.ranges.len() + 2)
        } else {
            2 * self.ranges.len()
        }
    }

    /// Variants in which each key is at one end of its range.
    pub fn at_end(&self, end: End) -> Vec<Vec<Change>> {
        let changes = self
            .ranges
            .iter()
            .filter_map(|range| range.change_at(range.ends[end as usize]));
        if self.method == SensitivityMethod::Sobol {
            vec![changes.collect()]
        } else {
            changes.map(|change| vec![change]).collect()
        }
    }
}

impl Resolver<'_> {
    pub(super) fn sensitivity(&mut self, study: &experiment::Sensitivity) -> Sensitivity {
        const KEY: &str = "studies.sensitivity.parameters";
        if !(1..=MOST_PARAMETERS).contains(&study.parameters.len()) {
            self.problems.error(
                self.document.place(KEY),
                format!("give 1 to {MOST_PARAMETERS} parameters, each as KEY: [low, high]"),
            );
        }
        let (mut keys, mut ranges) = (Vec::new(), Vec::new());
        for (name, ends) in study.parameters.iter().take(MOST_PARAMETERS) {
            let written_at = format!("{KEY}.{name}");
            let range = if name == LEVEL_KEY {
                range_of_levels(ends)
            } else if let Some(key) = self.case_key(&written_at, name, &keys) {
                let range = self.range_of_key(&key, ends);
                keys.push(key);
                range
            } else {
                continue;
            };
            ranges.extend(self.checked(&written_at, range.and_then(in_order)));
        }
        Sensitivity {
            method: study.method,
            ranges,
            samples: study.samples as usize,
            seed: study.seed,
        }
    }

    fn range_of_key(&self, key: &Key, written: &Value) -> Result<Range, String> {
        let mut ends: [Value; 2] =
            serde_json::from_value(written.clone()).map_err(|error| error.to_string())?;
        let [low, high] = ends.each_ref().map(|end| self.case.number(key, end));
        let values = [low?.points()[1], high?.points()[1]];
        let is_share = |end: &Value| {
            end.as_str()
                .is_some_and(|text| text.trim().ends_with(['%', '％']))
        };
        // A whole number has no values between its ends' to scale to.
        if !ends.iter().any(is_share) || key.name == "max_legs" {
            return Ok(Range {
                key: key.name.clone(),
                ends: values,
                share_of: None,
            });
        }
        as_numbers(ends.iter_mut())?;
        let ends = ends.map(|share| share.as_f64().unwrap_or_default());
        Ok(Range {
            key: key.name.clone(),
            ends,
            share_of: key.own,
        })
    }
}

fn range_of_levels(written: &Value) -> Result<Range, String> {
    let ends: [f64; 2] =
        serde_json::from_value(written.clone()).map_err(|_| "give two numbers from 0 to 1")?;
    level(ends[0]).and(level(ends[1]))?;
    Ok(Range {
        key: LEVEL_KEY.into(),
        ends,
        share_of: None,
    })
}

fn in_order(range: Range) -> Result<Range, String> {
    match range.ends {
        [low, high] if low > high => Err(format!("low {low} is above high {high}")),
        _ => Ok(range),
    }
}
