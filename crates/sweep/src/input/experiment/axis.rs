//! Axes: a number, a list, or a range of values.

use rust_decimal::Decimal;
use rust_decimal::prelude::ToPrimitive;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::input::limits::AXIS_LENGTH;

#[derive(Clone, Debug, Deserialize, Serialize, JsonSchema)]
#[serde(untagged)]
pub enum Axis {
    One(f64),
    List(#[schemars(length(min = 1))] Vec<f64>),
    Range(Range),
}

/// Give `step` or `points`.
#[derive(Clone, Copy, Debug, Deserialize, Serialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Range {
    /// The first value.
    from: f64,
    /// The last value.
    to: f64,
    /// The decimal step between values.
    #[serde(skip_serializing_if = "Option::is_none")]
    step: Option<f64>,
    /// The number of values.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schemars(range(min = 1))]
    points: Option<u64>,
    /// Space the points by equal ratios.
    #[serde(default)]
    log: bool,
}

impl Axis {
    /// The values in order, or what is wrong with the axis.
    pub fn values(&self) -> Result<Vec<f64>, String> {
        match self {
            Self::One(value) => Ok(vec![*value]),
            Self::List(values) => {
                within_limit(values.len() as f64, "shorten the list").map(|_| values.clone())
            }
            Self::Range(range) => range.values(),
        }
    }
}

pub fn within_limit(length: f64, advice: &str) -> Result<usize, String> {
    if length > AXIS_LENGTH as f64 {
        return Err(format!(
            "the axis has {} values, over the limit of {AXIS_LENGTH}; {advice}",
            report::format::brief(length)
        ));
    }
    Ok(length as usize)
}

impl Range {
    pub fn values(self) -> Result<Vec<f64>, String> {
        match (self.step, self.points) {
            (Some(_), None) if self.log => Err("`log` goes with `points`, not with `step`".into()),
            (Some(step), None) => self.stepped(step),
            (None, Some(points)) => self.spaced(within_limit(points as f64, "lower `points`")?),
            _ => Err("give either `step` or `points`".into()),
        }
    }

    /// Steps in decimal arithmetic, so that 0.1 + 2 × 0.1 is 0.3 and the end is met exactly.
    fn stepped(self, step: f64) -> Result<Vec<f64>, String> {
        let Self { from, to, .. } = self;
        if step == 0.0 {
            return Err("`step` is 0, so the axis would never end".into());
        }
        if (to - from) / step < 0.0 {
            return Err(format!(
                "`step` {step} has the wrong sign to lead from {from} to {to}"
            ));
        }
        within_limit(((to - from) / step).floor() + 1.0, "use a larger `step`")?;
        let decimal = |value: f64| value.to_string().parse::<Decimal>().ok();
        let values = || {
            let (from, to, step) = (decimal(from)?, decimal(to)?, decimal(step)?);
            let last = (to - from)
                .checked_div(step)?
                .floor()
                .to_usize()
                .filter(|&last| last <= AXIS_LENGTH)?;
            (0..=last)
                .map(|index| {
                    (from + step * Decimal::from(index))
                        .to_string()
                        .parse()
                        .ok()
                })
                .collect::<Option<_>>()
        };
        values().ok_or_else(|| "`from`, `to` and `step` have too many digits".into())
    }

    fn spaced(self, points: usize) -> Result<Vec<f64>, String> {
        let Self { from, to, log, .. } = self;
        if log && (from <= 0.0 || to <= 0.0) {
            return Err("with `log`, `from` and `to` must be above 0".into());
        }
        if points == 1 && from != to {
            return Err(format!(
                "`points` is 1, which cannot hold both {from} and {to}"
            ));
        }
        let value = |index: usize| {
            let share = index as f64 / (points - 1) as f64;
            let value = if log {
                (from.ln() + (to.ln() - from.ln()) * share).exp()
            } else {
                from + (to - from) * share
            };
            // Twelve digits: 100, not 100.00000000000004.
            let rounded = format!("{value:.11e}").parse().unwrap_or(value);
            if index == 0 {
                from
            } else if index + 1 == points {
                to
            } else {
                rounded
            }
        };
        Ok((0..points).map(value).collect())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn values(yaml: &str) -> Vec<f64> {
        serde_yaml::from_str::<Axis>(yaml)
            .unwrap()
            .values()
            .unwrap()
    }

    #[test]
    fn ranges_give_the_decimals_that_people_mean() {
        assert_eq!(
            values("{from: 0.1, to: 0.7, step: 0.2}"),
            [0.1, 0.3, 0.5, 0.7]
        );
        assert_eq!(values("{from: 1, to: 0.3, step: -0.3}"), [1.0, 0.7, 0.4]);
        assert_eq!(
            values("{from: 0, to: 0.9, points: 4}"),
            [0.0, 0.3, 0.6, 0.9]
        );
        assert_eq!(
            values("{from: 0.1, to: 1000, points: 5, log: true}"),
            [0.1, 1.0, 10.0, 100.0, 1000.0]
        );
        assert_eq!(values("{from: 2, to: 2, points: 1}"), [2.0]);
    }
}
