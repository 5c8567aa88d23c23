//! `--set KEY=VALUE`.

use serde_json::{Map, Value};

use super::{CHANGES, Document, KEYED_BY_DOTTED_KEYS, Source, TABLE_PREFIXES, child_key};
use crate::input::Problems;
use crate::input::problems::quoted;
use crate::input::value::rules::share;

/// The keys at the top under which the numbers of the case stand.
const OF_THE_CASE: [&str; 7] = [
    "lot_teu",
    "horizon_h",
    "max_legs",
    "demand_factor",
    "modes",
    "penalty",
    "transfers",
];

pub fn is_of_a_cell(key: &str) -> bool {
    TABLE_PREFIXES.iter().any(|prefix| key.starts_with(prefix))
}

/// Whether a new value can be understood only once the tables and the key's own value are read.
pub fn is_a_change(key: &str, value: &Value) -> bool {
    let is_share = value.as_str().and_then(share).is_some();
    is_of_a_cell(key) || is_share && OF_THE_CASE.contains(&key.split('.').next().unwrap_or(key))
}

impl Document {
    /// Gives a dotted key a YAML value, creating the key if it is absent. `null` removes it.
    pub(super) fn set(&mut self, assignment: &str, problems: &mut Problems) {
        let place = format!("--set {}", quoted(assignment));
        let parts = assignment
            .split_once('=')
            .map(|(key, text)| (key.trim(), text.trim()));
        let Some((key, text)) =
            parts.filter(|(key, text)| !key.is_empty() && !text.is_empty() && key.len() < 500)
        else {
            return problems.error(place, "write it as KEY=VALUE, such as solver.gap=0.001");
        };
        self.forget_sources_under(key);
        if let Some(value) = self.parse(text, key, &|_| place.clone(), problems) {
            self.assign(key, value, place, problems);
        }
    }

    /// The same for an item of Python's argument `set`.
    pub(super) fn change(&mut self, key: &str, value: Value, problems: &mut Problems) {
        let place = String::from("the argument `set`");
        self.forget_sources_under(key);
        let source = Source {
            place: place.clone(),
            text: None,
        };
        self.sources.insert(key.into(), source);
        self.assign(key, value, place, problems);
    }

    /// The experiment with no studies, and with some keys as they stand under `root`.
    pub fn with_keys(
        &self,
        root: &str,
        keys: &Map<String, Value>,
        problems: &mut Problems,
    ) -> Self {
        let mut document = self.clone();
        document.tree["studies"] = Value::Null;
        for (key, value) in keys {
            let written_at = child_key(root, key);
            document.forget_sources_under(key);
            let source = self.sources.get(&written_at).cloned();
            document
                .sources
                .extend(source.map(|source| (key.clone(), source)));
            document.assign(key, value.clone(), self.place(&written_at), problems);
        }
        document
    }

    fn forget_sources_under(&mut self, key: &str) {
        self.sources.retain(|known, _| {
            !known
                .strip_prefix(key)
                .is_some_and(|rest| rest.is_empty() || rest.starts_with(['.', '[']))
        });
    }

    fn assign(&mut self, key: &str, value: Value, place: String, problems: &mut Problems) {
        self.overridden.push(key.into());
        if is_a_change(key, &value) {
            let source = self
                .sources
                .remove(key)
                .unwrap_or(Source { place, text: None });
            self.sources.insert(child_key(CHANGES, key), source);
            // If the file's own `changes` is no map, that is reported later.
            if self.tree[CHANGES].is_null() || self.tree[CHANGES].is_object() {
                self.tree[CHANGES][key] = value;
            }
            return;
        } else if let Some(Value::Object(changes)) = self.tree.get_mut(CHANGES) {
            changes.shift_remove(key);
        }
        let (mut node, mut rest) = (&mut self.tree, key);
        loop {
            let done = key[..key.len() - rest.len()].trim_end_matches('.');
            if !done.is_empty() {
                self.sources.entry(done.into()).or_insert_with(|| Source {
                    place: place.clone(),
                    text: None,
                });
            }
            if node.is_null() {
                *node = Map::new().into();
            }
            let Value::Object(map) = node else {
                return problems.error(
                    place,
                    format!("{} has no keys; set it as a whole", quoted(done)),
                );
            };
            // A mode's name may hold dots, so keys that exist come first.
            let existing = map.keys().filter(|name| {
                rest.strip_prefix(*name)
                    .is_some_and(|after| after.is_empty() || after.starts_with('.'))
            });
            let fresh = if KEYED_BY_DOTTED_KEYS.contains(&done) {
                rest.len()
            } else {
                rest.find('.').unwrap_or(rest.len())
            };
            let (name, after) = rest.split_at(existing.map(String::len).max().unwrap_or(fresh));
            match after.strip_prefix('.') {
                Some(after) => (node, rest) = (map.entry(name).or_insert(Value::Null), after),
                None if value.is_null() => return drop(map.shift_remove(name)),
                None => return drop(map.insert(name.into(), value)),
            }
        }
    }
}
