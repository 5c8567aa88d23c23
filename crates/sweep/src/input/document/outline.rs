//! A first pass over YAML, for what serde_yaml does not do: lines, duplicate keys, further
//! documents and a limit on aliases.

use std::collections::{HashMap, HashSet};

use saphyr_parser::{Event, Parser, ScalarStyle};

use super::{MERGE_KEY, Source, child_key};
use crate::input::Problems;
use crate::input::limits::{EXPERIMENT_DEPTH, EXPERIMENT_VALUES};
use crate::input::problems::quoted;

/// Text counts as one value for each so many bytes, so that aliases cannot multiply a long string
/// either.
const BYTES_A_VALUE: usize = 64;
const LONGEST_KEY: usize = 500;

/// A map or list that has begun and not ended.
struct Open {
    key: String,
    anchor: usize,
    values_before: usize,
    is_map: bool,
    /// Keys and values so far.
    items: usize,
    last_key: String,
    keys: HashSet<String>,
}

/// The source of every key under `root`; `None` if the text must not be parsed.
pub(super) fn of(
    text: &str,
    root: &str,
    place: &dyn Fn(usize) -> String,
    problems: &mut Problems,
) -> Option<HashMap<String, Source>> {
    let (mut sources, mut open) = (HashMap::<String, Source>::new(), Vec::<Open>::new());
    let (mut values, mut anchored) = (0, HashMap::new());
    // The keys written under a `<<`, in order, each with the key that it gives its value to.
    let mut merged = Vec::new();
    for event in Parser::new_from_str(text) {
        let (event, span) = event
            .map_err(|error| {
                problems.error(
                    place(error.marker().line()),
                    format!("not valid YAML: {}", error.info()),
                )
            })
            .ok()?;
        let here = || place(span.start.line());
        let (size, anchor, scalar) = match &event {
            // An empty document, such as a trailing `---` starts.
            Event::Scalar(text, ScalarStyle::Plain, ..)
                if open.is_empty() && (text.is_empty() || text == "~") =>
            {
                continue;
            }
            Event::Scalar(text, _, anchor, _) => (
                1 + text.len() / BYTES_A_VALUE,
                *anchor,
                Some(text.to_string()),
            ),
            // An alias inside its own anchor never ends.
            Event::Alias(anchor) => (
                anchored.get(anchor).copied().unwrap_or(EXPERIMENT_VALUES),
                0,
                None,
            ),
            Event::MappingStart(..) | Event::SequenceStart(..) => (1, 0, None),
            Event::MappingEnd | Event::SequenceEnd => {
                anchored.extend(
                    open.pop()
                        .map(|ended| (ended.anchor, values - ended.values_before)),
                );
                continue;
            }
            _ => continue,
        };
        if open.is_empty() && values > 0 {
            problems.error(
                here(),
                "a second YAML document starts here, and only one is read; remove it, or the `---` or `...` before it",
            );
            return None;
        }
        anchored.insert(anchor, size);
        values += size;

        let mut key = root.to_string();
        if let Some(parent) = open.last_mut() {
            let is_key = parent.is_map && parent.items % 2 == 0;
            if is_key {
                parent.last_key = scalar.clone().unwrap_or_default();
                if scalar.is_some() && !parent.keys.insert(parent.last_key.clone()) {
                    problems.error(
                        here(),
                        format!(
                            "duplicate key {}",
                            quoted(&child_key(&parent.key, &parent.last_key))
                        ),
                    );
                }
            }
            key = if parent.is_map {
                child_key(&parent.key, &parent.last_key)
            } else {
                format!("{}[{}]", parent.key, parent.items)
            };
            parent.items += 1;
        }
        if values > EXPERIMENT_VALUES {
            problems.error(
                here(),
                format!(
                    "with its aliases expanded the file has over {EXPERIMENT_VALUES} values, the limit; see {}",
                    quoted(&key)
                ),
            );
            return None;
        }
        if open.len() > EXPERIMENT_DEPTH || key.len() > LONGEST_KEY {
            problems.error(
                here(),
                format!("{} is too long a key, or nested too deeply", quoted(&key)),
            );
            return None;
        }
        sources
            .entry(key.clone())
            .or_insert_with(|| Source {
                place: here(),
                text: None,
            })
            .text = scalar;
        if let Some(target) = merge_target(&key) {
            merged.push((key.clone(), target));
        }
        if let Event::MappingStart(anchor, _) | Event::SequenceStart(anchor, _) = event {
            let is_map = matches!(event, Event::MappingStart(..));
            open.push(Open {
                key,
                anchor,
                values_before: values - 1,
                is_map,
                items: 0,
                last_key: String::new(),
                keys: HashSet::new(),
            });
        }
    }
    for (written, target) in merged {
        let source = sources[&written].clone();
        sources.entry(target).or_insert(source);
    }
    Some(sources)
}

/// `a.b` for `a.<<.b` or `a.<<[1].b`, and `None` for a key that is not under a `<<`.
fn merge_target(key: &str) -> Option<String> {
    let is_merge = |part: &str| part.split('[').next() == Some(MERGE_KEY);
    let kept: Vec<_> = key.split('.').filter(|part| !is_merge(part)).collect();
    key.split('.').any(is_merge).then(|| kept.join("."))
}
