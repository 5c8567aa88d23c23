//! Nested keys where dotted ones are expected: `{penalty: {late_per_teu_h: X}}` is
//! `{penalty.late_per_teu_h: X}`.
//!
//! Both spellings have the same dotted path in the document, so errors find their lines without
//! further work.

use serde_json::{Map, Value};

use super::conform::{forms, schema_at};
use super::{Document, KEYED_BY_DOTTED_KEYS, child_key};
use crate::input::{LEVEL_KEY, Problems};

/// The keys of an axis that is written as a range.
const RANGE_KEYS: [&str; 5] = ["from", "to", "step", "points", "log"];

impl Document {
    /// Rewrites the maps that are keyed by dotted keys of the case, so that none of their keys is
    /// nested.
    pub(super) fn flatten_nested_keys(&mut self, problems: &mut Problems) {
        for root in KEYED_BY_DOTTED_KEYS {
            let pointer = format!("/{}", root.replace('.', "/"));
            let Some(Value::Object(written)) = self.tree.pointer(&pointer) else {
                continue;
            };
            let mut entries = Vec::new();
            collect_entries(written, "", &is_group, &mut entries);

            let mut flat = Map::new();
            for (name, value) in entries {
                let place = self.place(&child_key(root, &name));
                if value.as_object().is_some_and(Map::is_empty) && !is_numeric_key(&name) {
                    // An empty group, such as `--set KEY=null` leaves, varies nothing.
                    if schema_of(&name).is_none() {
                        problems.error(place, "this is not a numeric key of the case");
                    }
                } else if flat.insert(name, value).is_some() {
                    problems.error(place, "this key is given twice, nested in different ways");
                }
            }
            if let Some(slot) = self.tree.pointer_mut(&pointer) {
                *slot = flat.into();
            }
        }
    }
}

/// The values under a map in which no map is a range, by dotted name and in the order written.
pub fn nested_entries(map: &Map<String, Value>) -> Vec<(String, Value)> {
    let mut entries = Vec::new();
    collect_entries(map, "", &|_, inner| !inner.is_empty(), &mut entries);
    entries
}

/// Lists the values under `map` by dotted name, in the order written.
fn collect_entries(
    map: &Map<String, Value>,
    prefix: &str,
    is_group: &impl Fn(&str, &Map<String, Value>) -> bool,
    entries: &mut Vec<(String, Value)>,
) {
    for (key, value) in map {
        let name = child_key(prefix, key);
        match value {
            Value::Object(inner) if is_group(&name, inner) => {
                collect_entries(inner, &name, is_group, entries)
            }
            _ => entries.push((name, value.clone())),
        }
    }
}

/// Whether a map holds further keys of the case, and is not a range or an attempt at one.
fn is_group(name: &str, map: &Map<String, Value>) -> bool {
    // A mode may be named `log` or `step`, but then a map follows.
    let is_range = map
        .iter()
        .any(|(key, value)| RANGE_KEYS.contains(&key.as_str()) && !value.is_object());
    !(map.is_empty() || is_range || is_numeric_key(name))
}

fn is_numeric_key(name: &str) -> bool {
    let kinds = schema_of(name).map(forms).unwrap_or_default();
    name == LEVEL_KEY
        || kinds
            .iter()
            .any(|(kind, _)| ["number", "integer"].contains(kind))
}

fn schema_of(name: &str) -> Option<&'static Value> {
    schema_at(name.split('.'))
}
