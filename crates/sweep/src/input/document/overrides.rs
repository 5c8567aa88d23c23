//! `--set KEY=VALUE`.

use serde_json::{Map, Value};

use super::{Document, KEYED_BY_DOTTED_KEYS, Source};
use crate::input::Problems;
use crate::input::problems::quoted;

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

    fn forget_sources_under(&mut self, key: &str) {
        self.sources.retain(|known, _| {
            !known
                .strip_prefix(key)
                .is_some_and(|rest| rest.is_empty() || rest.starts_with(['.', '[']))
        });
    }

    fn assign(&mut self, key: &str, value: Value, place: String, problems: &mut Problems) {
        self.overridden.push(key.into());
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
