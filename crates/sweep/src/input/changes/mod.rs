//! Changes to a case by dotted key: a number of the experiment file, or one cell of a table.
//!
//! `--set`, the axes of a grid, a design, a sensitivity study, a what-if and the search for
//! bottlenecks all change a case through [`CaseInput`], so a key means the same in each.

mod parameters;

use std::sync::Arc;

use freight_core::Case;
use serde_json::{Map, Value};

use super::document::{Document, check_key};
use super::network::CellKey;
use super::problems::did_you_mean;
use super::table::NewValue;
use super::value::rules::{self, LEVEL_KEY, Points};
use super::{
    FuzzyValue, Network, NodeInput, OrderInput, Parameters, Problems, ServiceInput, limits, quoted,
};

/// A new number for a dotted key. True is 1 and false is 0.
pub type Change = (String, FuzzyValue);

impl From<FuzzyValue> for NewValue {
    fn from(number: FuzzyValue) -> Self {
        Self::Number(number)
    }
}

/// All that defines a case: its tables, and the numbers of the experiment file.
#[derive(Clone)]
pub struct CaseInput {
    pub network: Arc<Network>,
    pub parameters: Parameters,
}

/// A dotted key that is known to exist.
pub struct Key {
    pub name: String,
    target: Target,
    /// Its value in the case, if it has a number.
    pub own: Option<Points>,
}

#[derive(PartialEq)]
enum Target {
    /// By its path in the experiment.
    Parameter(Vec<String>),
    Cell(CellKey),
}

impl CaseInput {
    /// The case, or why there is none.
    pub fn case(&self) -> Result<Case, String> {
        self.network.case(&self.parameters)
    }

    /// A hash of all that defines it.
    pub fn hash(&self) -> String {
        self.network.key(&self.parameters)
    }

    /// Whether it goes beyond the paper's model.
    pub fn uses_options(&self) -> bool {
        self.parameters.use_options()
            || self.network.services.iter().any(ServiceInput::uses_options)
            || self.network.orders.iter().any(OrderInput::uses_options)
            || self.network.terminals.iter().any(NodeInput::uses_options)
    }

    /// The case with the changes that stand under `root` in the experiment. What is wrong is reported
    /// and left out.
    pub(super) fn with_written(
        self,
        written: &Map<String, Value>,
        root: &str,
        document: &Document,
        problems: &mut Problems,
    ) -> Self {
        let (mut keys, mut changes) = (Vec::<Key>::new(), Vec::new());
        for (name, given) in written {
            let written_at = format!("{root}.{name}");
            let checked = self.key(name).and_then(|key| {
                if let Some(same) = keys.iter().find(|other| other.is_same(&key)) {
                    return Err(format!("this is the same key as {}", quoted(&same.name)));
                }
                // YAML would make the number 7 of a node named `007`.
                let typed = document
                    .typed(&written_at)
                    .filter(|_| key.is_text() && given.is_number());
                changes.push((
                    name.clone(),
                    key.value(&typed.map_or(given.clone(), Value::from))?,
                ));
                keys.push(key);
                Ok(())
            });
            checked.unwrap_or_else(|cause| problems.error(document.place(&written_at), cause));
        }
        self.with(&changes).unwrap_or_else(|cause| {
            // The cause names the cell, and the first change says where all were written.
            let first = format!("{root}.{}", changes[0].0);
            problems.error(document.line(&first), cause);
            self
        })
    }

    /// The key of this name, or what is wrong with the name.
    pub(super) fn key(&self, name: &str) -> Result<Key, String> {
        let (target, own) = if let Some(cell) = self.network.cell(name) {
            let cell = cell?;
            (
                Target::Cell(cell),
                self.network.number_in(cell, &self.parameters),
            )
        } else {
            let mut keys = self.parameters.keys();
            let Some(path) = keys.remove(name) else {
                let known = keys.keys().map(String::as_str);
                let near =
                    did_you_mean(name, known.chain((name != LEVEL_KEY).then_some(LEVEL_KEY)));
                let hint = self.parameters.shared_transfer_hint(name);
                let hint = hint.or(near);
                return Err(format!(
                    "this is not a numeric key of the case{}",
                    hint.unwrap_or_default()
                ));
            };
            let own = match name {
                "horizon_h" => Some([self.network.horizon_h(&self.parameters); 4]),
                _ => self.parameters.value(name).map(FuzzyValue::points),
            };
            (Target::Parameter(path), own)
        };
        let name = name.into();
        Ok(Key { name, target, own })
    }

    /// The case with changes whose keys and values have been checked one by one. The error says what
    /// is wrong with a row that they have changed.
    pub fn with(&self, changes: &[(String, impl Clone + Into<NewValue>)]) -> Result<Self, String> {
        let (mut numbers, mut cells) = (Vec::new(), Vec::new());
        for (key, value) in changes {
            match (self.network.cell(key), value.clone().into()) {
                (Some(cell), value) => cells.push((key.as_str(), cell?, value)),
                (None, NewValue::Number(number)) => numbers.push((key.clone(), number)),
                (None, _) => return Err(format!("{} takes a number", quoted(key))),
            }
        }
        let parameters = self.parameters.with(&numbers);
        let network = match cells.is_empty() {
            true => self.network.clone(),
            false => Arc::new(self.network.with_cells(&cells, &parameters)?),
        };
        Ok(Self {
            network,
            parameters,
        })
    }

    /// As [`Key::value`], for a study that has a column of numbers for the key. A time that is given
    /// as a date or by the clock becomes hours.
    pub(super) fn number(&self, key: &Key, given: &Value) -> Result<FuzzyValue, String> {
        let text = match key.value(given)? {
            NewValue::Number(number) => return Ok(number),
            NewValue::Text(text) if !key.is_text() => NewValue::Text(text),
            _ => {
                return Err(
                    "only numbers can be varied; for other changes, use the study `what_if`".into(),
                );
            }
        };
        let changed = self.with(&[(key.name.clone(), text)])?;
        let number = changed.key(&key.name)?.own.map(FuzzyValue::of_points);
        // A time such as 26:00 says more than its hours do, where a service has weekdays.
        let means_the_same = |&number: &FuzzyValue| {
            let by_number = self.with(&[(key.name.clone(), number)]);
            by_number.is_ok_and(|case| case.network.hash == changed.network.hash)
        };
        (number.filter(means_the_same)).ok_or_else(|| format!("give {given} as a number"))
    }
}

impl Key {
    fn cell(&self) -> Option<CellKey> {
        match self.target {
            Target::Cell(cell) => Some(cell),
            Target::Parameter(_) => None,
        }
    }

    pub fn is_cell(&self) -> bool {
        self.cell().is_some()
    }

    pub fn is_flag(&self) -> bool {
        self.name.ends_with(".closed")
    }

    pub fn is_text(&self) -> bool {
        self.cell().is_some_and(CellKey::is_text)
    }

    /// Whether it names the same thing as another, perhaps in another spelling.
    pub fn is_same(&self, other: &Self) -> bool {
        self.target == other.target
    }

    /// What a value in the experiment means for this key, or why the key cannot take it.
    pub(super) fn value(&self, given: &Value) -> Result<NewValue, String> {
        let number = match given {
            Value::Null if self.is_cell() => return Ok(NewValue::Empty),
            Value::String(text) if self.is_text() => return Ok(NewValue::Text(text.clone())),
            Value::Number(name) if self.is_text() => {
                let name = name
                    .as_f64()
                    .filter(|_| name.is_f64())
                    .map_or(name.to_string(), |name| name.to_string());
                return Ok(NewValue::Text(name));
            }
            Value::Bool(flag) if self.is_flag() => FuzzyValue::Crisp(f64::from(*flag)),
            Value::String(text) => match (rules::share(text), text.trim().parse()) {
                (Some(share), _) => self.share(share?)?,
                (None, Ok(number)) => FuzzyValue::Crisp(number),
                (None, Err(_)) if self.is_cell() => return Ok(NewValue::Text(text.clone())),
                (None, Err(_)) => return Err(format!("{} is not a number", quoted(text))),
            },
            _ => serde_json::from_value(given.clone()).map_err(|_| {
                let found = quoted(&given.to_string());
                format!("expected a number, a fuzzy number or a share such as 80%, found {found}")
            })?,
        };
        self.check(number).map(|()| number.into())
    }

    /// A share of its own value.
    pub fn share(&self, share: f64) -> Result<FuzzyValue, String> {
        match self.own.filter(|_| !self.is_flag()) {
            Some([.., 0.0]) => {
                Err("its own value is 0, so a share of it changes nothing; give a number".into())
            }
            Some(own) => Ok(FuzzyValue::share_of(own, share)),
            None => Err("it has no number of its own to take a share of; give a value".into()),
        }
    }

    /// Whether it may take this number. A cell is checked further once its row is read.
    pub fn check(&self, number: FuzzyValue) -> Result<(), String> {
        if let FuzzyValue::Triangle(points) = number {
            rules::fuzzy(&points)?;
        }
        rules::fuzzy(&number.points())?;
        match &self.target {
            Target::Parameter(path) => check_key(path, number),
            Target::Cell(cell) if cell.is_flag() => number.check_flag(),
            Target::Cell(cell) if !cell.is_fuzzy() && !matches!(number, FuzzyValue::Crisp(_)) => {
                Err(format!(
                    "`{}` is not fuzzy, so it takes one number",
                    cell.column
                ))
            }
            Target::Cell(_)
                if number
                    .points()
                    .iter()
                    .all(|point| point.abs() <= limits::NUMBER) =>
            {
                Ok(())
            }
            Target::Cell(_) => Err(format!(
                "a number must be finite and at most {:e}",
                limits::NUMBER
            )),
        }
    }
}
