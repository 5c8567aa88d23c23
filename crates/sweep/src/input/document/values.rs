//! YAML as a tree whose keys stay as typed: a mode named `007` or `1e3` is no number.

use serde::de::{Deserialize, Deserializer, Error, MapAccess, SeqAccess, Visitor};
use serde_json::{Map, Value};

use super::MERGE_KEY;

/// Parses text that the outline has found to be valid YAML, with content in one document at most.
pub(super) fn parse(text: &str) -> Result<Value, serde_yaml::Error> {
    // The text as written is tried first, since in a block of text a tab is content.
    first_content(text).or_else(|_| first_content(&without_separating_tabs(text)))
}

/// The first document that is not empty; a trailing `---` starts an empty one.
fn first_content(text: &str) -> Result<Value, serde_yaml::Error> {
    for document in serde_yaml::Deserializer::from_str(text) {
        let Tree(value) = Tree::deserialize(document)?;
        if !value.is_null() {
            return Ok(value);
        }
    }
    Ok(Value::Null)
}

/// Puts spaces for the tabs that YAML allows and serde_yaml does not: after a list's dash, and on
/// lines with no content.
fn without_separating_tabs(text: &str) -> String {
    let mut spaced = String::with_capacity(text.len());
    for line in text.split_inclusive('\n') {
        let content = line.trim_start_matches([' ', '\t']);
        let is_empty = content.trim().is_empty() || content.starts_with('#');
        let rest = match line.trim_start_matches(' ').strip_prefix('-') {
            Some(item) => item.trim_start_matches([' ', '\t']),
            None if is_empty => content,
            None => line,
        };
        spaced += &line[..line.len() - rest.len()].replace('\t', " ");
        spaced += rest;
    }
    spaced
}

/// Adds the keys that `<<` names. The map's own keys win, wherever they stand, and then the earlier
/// of several maps.
fn merge(map: &mut Map<String, Value>, merged: Value) -> Result<(), &'static str> {
    let sources = match merged {
        Value::Array(list) => list,
        one => vec![one],
    };
    for source in sources {
        let Value::Object(source) = source else {
            return Err("`<<` takes a map or a list of maps, such as *a or [*a, *b]");
        };
        for (key, value) in source {
            map.entry(key).or_insert(value);
        }
    }
    Ok(())
}

struct Tree(Value);

impl<'de> Deserialize<'de> for Tree {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_any(TreeVisitor).map(Self)
    }
}

struct TreeVisitor;

macro_rules! scalars {
    ($($method:ident: $kind:ty),+) => {$(
        fn $method<E: Error>(self, value: $kind) -> Result<Value, E> {
            Ok(value.into())
        }
    )+};
}

impl<'de> Visitor<'de> for TreeVisitor {
    type Value = Value;

    fn expecting(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        formatter.write_str("a number of ordinary size, text, a list or a map")
    }

    scalars!(visit_bool: bool, visit_i64: i64, visit_u64: u64, visit_str: &str);

    /// `.nan` and `.inf` become text, which is then refused where a number is wanted.
    fn visit_f64<E: Error>(self, value: f64) -> Result<Value, E> {
        Ok(if value.is_finite() {
            value.into()
        } else {
            value.to_string().into()
        })
    }

    fn visit_unit<E: Error>(self) -> Result<Value, E> {
        Ok(Value::Null)
    }

    fn visit_none<E: Error>(self) -> Result<Value, E> {
        Ok(Value::Null)
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut items: A) -> Result<Value, A::Error> {
        let mut list = Vec::new();
        while let Some(Tree(item)) = items.next_element()? {
            list.push(item);
        }
        Ok(list.into())
    }

    fn visit_map<A: MapAccess<'de>>(self, mut entries: A) -> Result<Value, A::Error> {
        let mut map = Map::new();
        while let Some((key, Tree(value))) = entries.next_entry::<String, Tree>()? {
            if key == MERGE_KEY {
                merge(&mut map, value).map_err(A::Error::custom)?;
            } else {
                map.insert(key, value);
            }
        }
        Ok(map.into())
    }
}
