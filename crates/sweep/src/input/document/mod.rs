//! The experiment file as a tree of values, each with the place where it was written.

mod conform;
mod nested;
mod outline;
mod overrides;
#[cfg(test)]
mod reference;
mod values;

use std::collections::HashMap;
use std::path::Path;
use std::sync::LazyLock;

use serde_json::Value;

pub(super) use self::conform::{check_key, numeric_keys_under};
pub(super) use self::nested::nested_entries;
pub(super) use self::overrides::{is_a_change, is_of_a_cell};
use super::experiment::Experiment;
use super::source::decode::decode;
use super::{Problems, Supplied, limits};

/// The key that holds changes to single cells. `--set` adds to it.
pub const CHANGES: &str = "changes";
/// What the dotted key of a table's cell starts with.
pub const TABLE_PREFIXES: &[&str] = &["services.", "orders.", "nodes."];

/// The maps whose keys are themselves dotted keys of the case.
const KEYED_BY_DOTTED_KEYS: [&str; 3] = [
    CHANGES,
    "studies.grid.vary",
    "studies.sensitivity.parameters",
];

/// The JSON Schema of experiments, made from the types.
pub fn schema() -> &'static Value {
    static SCHEMA: LazyLock<Value> = LazyLock::new(|| {
        let settings = schemars::generate::SchemaSettings::draft07()
            .with(|settings| settings.inline_subschemas = true);
        settings
            .into_generator()
            .into_root_schema_for::<Experiment>()
            .to_value()
    });
    &SCHEMA
}

/// Where a value was written, and how.
#[derive(Clone)]
struct Source {
    place: String,
    text: Option<String>,
}

#[derive(Clone)]
pub struct Document {
    pub file: String,
    tree: Value,
    /// By dotted key; a list's items are `key[0]`, `key[1]` and so on.
    sources: HashMap<String, Source>,
    /// The keys that were set from outside the file.
    overridden: Vec<String>,
}

/// The key whose value is a map, or a list of maps, to take further keys from.
const MERGE_KEY: &str = "<<";

fn child_key(parent: &str, key: &str) -> String {
    if parent.is_empty() {
        key.into()
    } else {
        format!("{parent}.{key}")
    }
}

impl Document {
    pub fn read(
        path: &Path,
        overrides: &[String],
        supplied: &Supplied,
        problems: &mut Problems,
    ) -> Option<Self> {
        let mut document = match &supplied.experiment {
            Some(keys) => Self {
                file: "the experiment".into(),
                tree: keys.clone().into(),
                sources: HashMap::new(),
                overridden: Vec::new(),
            },
            None => Self::of_file(path, problems)?,
        };
        for assignment in overrides {
            document.set(assignment, problems);
        }
        for (key, value) in &supplied.changes {
            document.change(key, value.clone(), problems);
        }
        document.flatten_nested_keys(problems);
        Some(document)
    }

    fn of_file(path: &Path, problems: &mut Problems) -> Option<Self> {
        let mut document = Self {
            file: path.display().to_string(),
            tree: Value::Null,
            sources: HashMap::new(),
            overridden: Vec::new(),
        };
        let bytes = super::source::read_file(path, limits::EXPERIMENT_BYTES)
            .map_err(|cause| problems.error(&document.file, cause))
            .ok()?;
        let (text, guess) = decode(&bytes, None)
            .map_err(|cause| problems.error(&document.file, cause))
            .ok()?;
        if let Some(encoding) = guess {
            problems.warning(
                &document.file,
                format!("not UTF-8; read as {encoding}, which is a guess"),
            );
        }
        let file = document.file.clone();
        document.tree =
            document.parse(&text, "", &|line| format!("{file}, line {line}"), problems)?;
        if !document.tree.is_object() {
            problems.error(
                &file,
                "this is not an experiment, which has keys such as `services:` and `orders:`",
            );
            return None;
        }
        Some(document)
    }

    /// Parses YAML that is the value of `key`, noting where each part of it stands.
    fn parse(
        &mut self,
        text: &str,
        key: &str,
        place: &dyn Fn(usize) -> String,
        problems: &mut Problems,
    ) -> Option<Value> {
        self.sources
            .extend(outline::of(text, key, place, problems)?);
        let line =
            |error: &serde_yaml::Error| error.location().map_or(1, |location| location.line());
        values::parse(text)
            .map_err(|error| problems.error(place(line(&error)), error))
            .ok()
    }

    /// The file and line of a key, or the `--set` that gave it its value.
    pub fn line(&self, key: &str) -> &str {
        let parents = key.rmatch_indices(['.', '[']).map(|(end, _)| &key[..end]);
        let source = [key]
            .into_iter()
            .chain(parents)
            .find_map(|key| self.sources.get(key));
        source.map_or(&self.file, |source| &source.place)
    }

    /// The same, and the key itself.
    pub fn place(&self, key: &str) -> String {
        let line = self.line(key);
        // The user who typed `--set` need not know where its value is kept.
        let as_set = key
            .strip_prefix("changes.")
            .filter(|key| self.is_overridden(key));
        match as_set.unwrap_or(key) {
            "" => line.into(),
            key => format!("{line}, key {}", super::problems::quoted_key(key)),
        }
    }

    /// A plain value as it was typed, where YAML has made a number of it.
    pub fn typed(&self, key: &str) -> Option<&str> {
        self.sources.get(key)?.text.as_deref()
    }

    /// Whether a key at the top has a value, as against its default.
    pub fn has(&self, key: &str) -> bool {
        !self.tree[key].is_null()
    }

    /// Whether `--set`, or Python's `set`, gave the key its value.
    pub fn is_overridden(&self, key: &str) -> bool {
        self.overridden.iter().any(|set| set == key)
    }

    /// Whether it did so for any key.
    pub fn has_overrides(&self) -> bool {
        !self.overridden.is_empty()
    }

    /// The experiment, with stand-ins for bad values so that checking can go on.
    pub fn experiment(&mut self, problems: &mut Problems) -> Option<Experiment> {
        let tree = conform::conform(self.tree.clone(), schema(), "", self, problems)?;
        serde_json::from_value(tree)
            .map_err(|error| problems.error(&self.file, error))
            .ok()
    }
}
