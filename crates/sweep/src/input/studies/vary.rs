//! `grid.vary`: an axis of values for each of some keys of the case.

use serde_json::{Map, Value};

use super::{Resolver, Variants};
use crate::input::changes::Key;
use crate::input::experiment::axis::{Range, within_limit};
use crate::input::table::Reader;
use crate::input::value::rules::share;
use crate::input::{FuzzyValue, experiment, quoted};

/// The keys of a range that are in the unit of its values.
const AMOUNTS: [&str; 3] = ["from", "to", "step"];

impl Resolver<'_> {
    pub(super) fn variants(
        &mut self,
        grid: &experiment::Grid,
        reader: &mut Reader,
    ) -> Option<Variants> {
        let axes = match (
            grid.vary.as_ref().filter(|axes| !axes.is_empty()),
            &grid.design,
        ) {
            (Some(_), Some(_)) => {
                let cause = "give `vary` or `design`, not both";
                return self.checked("studies.grid.design", Err(cause.into()));
            }
            (None, file) => return self.design(file.as_ref()?, reader),
            (Some(axes), None) => axes,
        };
        let (mut keys, mut columns) = (Vec::new(), Vec::new());
        for (name, axis) in axes {
            let written_at = format!("studies.grid.vary.{name}");
            let Some(key) = self.case_key(&written_at, name, &keys) else {
                continue;
            };
            if let Some(values) = self.checked(&written_at, self.values_of_axis(&key, axis)) {
                columns.push((
                    name.clone(),
                    self.distinct(&written_at, values.into_iter().map(Ok)),
                ));
            }
            keys.push(key);
        }
        Some(Variants::new(columns, true, None))
    }

    fn values_of_axis(&self, key: &Key, axis: &Value) -> Result<Vec<FuzzyValue>, String> {
        match axis {
            Value::Object(range) => values_of_range(key, range),
            Value::Array(values) => {
                within_limit(values.len() as f64, "shorten the list")?;
                values
                    .iter()
                    .map(|value| self.case.number(key, value))
                    .collect()
            }
            one => Ok(vec![self.case.number(key, one)?]),
        }
    }
}

fn values_of_range(key: &Key, range: &Map<String, Value>) -> Result<Vec<FuzzyValue>, String> {
    let mut range = range.clone();
    let amounts = range
        .iter_mut()
        .filter(|(name, _)| AMOUNTS.contains(&name.as_str()));
    let are_shares = as_numbers(amounts.map(|(_, amount)| amount))?;
    let range: Range = serde_json::from_value(range.into()).map_err(|error| error.to_string())?;
    let value = |number: f64| {
        let value = if are_shares {
            key.share(number)?
        } else {
            FuzzyValue::Crisp(number)
        };
        key.check(value).map(|()| value)
    };
    range.values()?.into_iter().map(value).collect()
}

/// Turns the amounts that describe one range into plain numbers, and says whether they were shares.
pub(super) fn as_numbers<'a>(amounts: impl Iterator<Item = &'a mut Value>) -> Result<bool, String> {
    let mut kinds = Vec::new();
    for amount in amounts {
        let text = amount.as_str().map(str::trim).map(String::from);
        let as_share = text
            .as_deref()
            .and_then(|text| match text.strip_prefix('-') {
                // A step may lead downwards.
                Some(size) => share(size).map(|share| share.map(|share| -share)),
                None => share(text),
            });
        kinds.push(as_share.is_some());
        match (as_share, text, amount.as_bool()) {
            (Some(share), ..) => *amount = share?.into(),
            (None, Some(text), _) => {
                let number = text.parse::<f64>().ok().filter(|number| number.is_finite());
                *amount = number
                    .ok_or_else(|| {
                        format!("{} is not a number or a share such as 80%", quoted(&text))
                    })?
                    .into();
            }
            (None, None, Some(flag)) => *amount = f64::from(flag).into(),
            (None, None, None) => {}
        }
    }
    if kinds.contains(&true) && kinds.contains(&false) {
        return Err("give all parts of the range as shares, or none".into());
    }
    Ok(kinds.contains(&true))
}
