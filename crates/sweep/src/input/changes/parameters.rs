//! The numbers of the experiment file by their dotted keys, and changes to them.

use std::collections::BTreeMap;

use serde_json::json;

use super::Change;
use crate::input::document::numeric_keys_under;
use crate::input::{FuzzyValue, Parameters, quoted};

/// With more modes than this, only the transfers that are given can be varied: all pairs would be
/// too many to list.
const MOST_MODES_PAIRED: usize = 20;

impl Parameters {
    /// The path of every key that can be changed, by its dotted name.
    pub(in crate::input) fn keys(&self) -> BTreeMap<String, Vec<String>> {
        let mut groups = vec![vec!["penalty"]];
        for from in self.modes.keys() {
            groups.push(vec!["modes", from]);
        }
        for (from, to) in self.variable_transfers() {
            groups.push(vec!["transfers", from, to]);
        }
        let mut paths = vec![
            vec!["horizon_h"],
            vec!["max_legs"],
            vec!["demand_factor"],
            vec!["lot_teu"],
        ];
        for group in groups {
            for name in numeric_keys_under(&group) {
                paths.push([&group[..], &[name]].concat());
            }
        }
        paths.extend(self.modes.keys().map(|mode| vec!["modes", mode, "closed"]));
        let entry = |path: Vec<&str>| (path.join("."), path.into_iter().map(Into::into).collect());
        paths.into_iter().map(entry).collect()
    }

    /// The transfers that are given, and those given in neither direction. The way back of a given
    /// one is left out: a new entry for it would lose the values that the two ways share.
    fn variable_transfers(&self) -> Vec<(&str, &str)> {
        let mut pairs = Vec::new();
        for (from, entries) in &self.transfers {
            pairs.extend(entries.keys().map(|to| (from.as_str(), to.as_str())));
        }
        if self.modes.len() <= MOST_MODES_PAIRED {
            for from in self.modes.keys() {
                let new = self.modes.keys();
                let new = new.filter(|to| self.transfer(from, to).is_none());
                pairs.extend(new.map(|to| (from.as_str(), to.as_str())));
            }
        }
        pairs
    }

    /// Advice if the key belongs to the way back of a transfer that is given one way only.
    pub(super) fn shared_transfer_hint(&self, key: &str) -> Option<String> {
        let ["transfers", from, to, name] = self.path_of(key)[..] else {
            return None;
        };
        if self.own_transfer(from, to).is_some() {
            return None;
        }
        self.own_transfer(to, from)?;
        let shared = quoted(&format!("transfers.{to}.{from}.{name}"));
        Some(format!(
            "; vary {shared}, which serves both ways, or give each way an entry"
        ))
    }

    /// The parts of a dotted key. A mode's name may itself hold dots.
    fn path_of<'a>(&self, key: &'a str) -> Vec<&'a str> {
        let Some((group, name)) = key.rsplit_once('.') else {
            return vec![key];
        };
        if let Some(mode) = group.strip_prefix("modes.") {
            return vec!["modes", mode, name];
        }
        if let Some(pair) = group.strip_prefix("transfers.") {
            for (dot, _) in pair.match_indices('.') {
                let (from, to) = (&pair[..dot], &pair[dot + 1..]);
                if self.modes.contains_key(from) && self.modes.contains_key(to) {
                    return vec!["transfers", from, to, name];
                }
            }
        }
        vec![group, name]
    }

    /// The value of a dotted key, if it has a number.
    pub(super) fn value(&self, key: &str) -> Option<FuzzyValue> {
        let tree = json!(self);
        let slot = self
            .path_of(key)
            .into_iter()
            .fold(&tree, |slot, part| &slot[part]);
        serde_json::from_value(slot.clone()).ok()
    }

    /// These parameters with changes that have been validated.
    pub(super) fn with(&self, changes: &[Change]) -> Self {
        if changes.is_empty() {
            return self.clone();
        }
        let mut tree = json!(self);
        for (key, value) in changes {
            let mut slot = &mut tree;
            for part in self.path_of(key) {
                slot = &mut slot[part];
            }
            *slot = if key.ends_with(".closed") {
                json!(*value == FuzzyValue::Crisp(1.0))
            } else if slot.is_u64() {
                json!(value.points()[1].round() as u64)
            } else {
                json!(value)
            };
        }
        serde_json::from_value(tree).expect("changes are checked against the schema")
    }
}
