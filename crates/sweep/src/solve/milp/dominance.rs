//! Dominance between the routes of one order.
//!
//! A route is dominated if another is at least as good and loads only a subset of its rows: any
//! plan can switch to that one and stay feasible. Routes are taken best first, so only those
//! already kept can dominate the next.

use rustc_hash::FxHashMap;

use super::problem::{Choice, Item, Row};
use crate::solve::deadline::Timer;

/// With no more choices than this, comparing each pair is quicker than building an index.
const FEW_CHOICES: usize = 64;

impl Item {
    /// The item without its dominated choices. With `both`, a choice must be matched in both
    /// objectives to go.
    pub fn undominated(mut self, both: bool, timer: &mut Timer) -> Self {
        self.sort();
        self.drop_dominated(both, timer);
        self
    }

    /// Best first.
    pub(super) fn sort(&mut self) {
        self.choices.sort_by(|a, b| {
            a.value
                .total_cmp(&b.value)
                .then(a.secondary.total_cmp(&b.secondary))
                .then(a.rows.len().cmp(&b.rows.len()))
        });
    }

    /// The choices must be sorted. Once time has run out, the rest are kept.
    pub(super) fn drop_dominated(&mut self, both: bool, timer: &mut Timer) {
        let secondary = |choice: &Choice| if both { choice.secondary } else { 0.0 };
        if self.choices.len() <= FEW_CHOICES {
            for choice in std::mem::take(&mut self.choices) {
                if !self.choices.iter().any(|kept| {
                    secondary(kept) <= secondary(&choice) && kept.loads_only_rows_of(&choice)
                }) {
                    self.choices.push(choice);
                }
            }
            return;
        }
        let mut kept = RowSets::new();
        self.choices.retain(|choice| {
            if !timer.tick() {
                return true;
            }
            let dominated = kept.has_subset(RowSets::EMPTY, &choice.rows, secondary(choice));
            if !dominated {
                kept.insert(&choice.rows, secondary(choice));
            }
            !dominated
        });
    }
}

/// Sets of rows in a trie, so that finding a subset of a route's few rows takes no longer with a
/// million routes kept.
struct RowSets {
    /// The node that a set reaches with one more, higher row.
    children: FxHashMap<(u32, Row), u32>,
    /// For each node, the least secondary value of a choice that loads exactly its rows; infinite
    /// if there is none.
    least_secondary: Vec<f64>,
}

impl RowSets {
    const EMPTY: u32 = 0;

    fn new() -> Self {
        Self {
            children: FxHashMap::default(),
            least_secondary: vec![f64::INFINITY],
        }
    }

    fn insert(&mut self, rows: &[Row], secondary: f64) {
        let mut node = Self::EMPTY;
        for &row in rows {
            node = *self.children.entry((node, row)).or_insert_with(|| {
                self.least_secondary.push(f64::INFINITY);
                self.least_secondary.len() as u32 - 1
            });
        }
        let least = &mut self.least_secondary[node as usize];
        *least = least.min(secondary);
    }

    /// Whether a set with at most this secondary value consists of the node's rows and some of
    /// `rows`.
    fn has_subset(&self, node: u32, rows: &[Row], secondary: f64) -> bool {
        if self.least_secondary[node as usize] <= secondary {
            return true;
        }
        for (position, &row) in rows.iter().enumerate() {
            if let Some(&child) = self.children.get(&(node, row))
                && self.has_subset(child, &rows[position + 1..], secondary)
            {
                return true;
            }
        }
        false
    }
}

#[cfg(test)]
mod tests {
    use rand::Rng;

    use super::*;
    use crate::solve::deadline::Deadline;
    use crate::testing::for_seeds;

    #[test]
    fn the_index_keeps_what_comparing_each_pair_keeps() {
        for_seeds(40, |seed, random| {
            let choice = |tag| Choice {
                value: random.random_range(0..50).into(),
                secondary: random.random_range(0..50).into(),
                rows: (0..24)
                    .filter(|_| random.random_bool(0.2))
                    .map(Row)
                    .collect(),
                tag,
            };
            let mut item = Item {
                size: 1.0,
                is_charge: false,
                choices: (0..400).map(choice).collect(),
            };
            item.sort();
            let both = seed % 2 == 0;
            let beats = |a: &Choice, b: &Choice| {
                (!both || a.secondary <= b.secondary) && a.loads_only_rows_of(b)
            };
            let mut wanted = Vec::new();
            for (position, choice) in item.choices.iter().enumerate() {
                if !item.choices[..position]
                    .iter()
                    .any(|earlier| beats(earlier, choice))
                {
                    wanted.push(choice.tag);
                }
            }
            let kept = item.undominated(both, &mut Timer::new(Deadline::never()));
            assert_eq!(
                kept.choices
                    .iter()
                    .map(|choice| choice.tag)
                    .collect::<Vec<_>>(),
                wanted,
                "seed {seed}"
            );
        });
    }
}
