//! The variants of a case that a grid runs over. Each is built only when it is needed.

use freight_core::Level;

use crate::input::{Change, FuzzyValue};

/// One end of a range of values.
#[derive(Clone, Copy)]
pub enum End {
    Low = 0,
    High = 1,
}

/// Its JSON is part of `experiment_hash`, so its fields must keep their names and order.
#[derive(Clone, Debug, serde::Serialize)]
pub struct Variants {
    /// Each key with its axis, or with its column of a design.
    pub columns: Vec<(String, Vec<FuzzyValue>)>,
    /// Whether the columns are axes, to be crossed.
    pub crossed: bool,
    /// A design's own λ for each row.
    pub levels: Option<Vec<f64>>,
    /// Whether each key was given fuzzy numbers.
    fuzzy: Vec<bool>,
    /// Whether each was given intervals or trapezoids.
    #[serde(skip)]
    flat_peaks: Vec<bool>,
}

impl Variants {
    pub fn new(
        columns: Vec<(String, Vec<FuzzyValue>)>,
        crossed: bool,
        levels: Option<Vec<f64>>,
    ) -> Self {
        let in_each_column = |test: fn(FuzzyValue) -> bool| {
            let found = |(_, values): &(String, Vec<FuzzyValue>)| values.iter().copied().any(test);
            columns.iter().map(found).collect()
        };
        let fuzzy = in_each_column(|value| !matches!(value, FuzzyValue::Crisp(_)));
        let flat_peaks = in_each_column(FuzzyValue::has_flat_peak);
        Self {
            columns,
            crossed,
            levels,
            fuzzy,
            flat_peaks,
        }
    }

    pub fn count(&self) -> usize {
        let mut lengths = self.columns.iter().map(|(_, values)| values.len());
        if self.crossed {
            lengths.fold(1, usize::saturating_mul)
        } else {
            lengths
                .next()
                .or(self.levels.as_ref().map(Vec::len))
                .unwrap_or(0)
        }
    }

    /// The keys of `vary`; none for a design.
    pub fn axes(&self) -> Vec<String> {
        self.columns
            .iter()
            .filter(|_| self.crossed)
            .map(|(key, _)| key.clone())
            .collect()
    }

    /// The changes that make a variant. Of crossed axes, the last runs fastest.
    pub fn changes(&self, variant: usize) -> Vec<Change> {
        let mut stride = self.count();
        let change = |(key, values): &(String, Vec<FuzzyValue>)| {
            stride = if self.crossed {
                stride / values.len()
            } else {
                1
            };
            (key.clone(), values[variant / stride % values.len()])
        };
        self.columns.iter().map(change).collect()
    }

    /// The variant's own λ, which replaces the grid's axis.
    pub fn level(&self, variant: usize) -> Option<Level> {
        Level::new(self.levels.as_ref()?[variant])
    }

    /// The variant's value of each key. A key that was given a triangle or a trapezoid in any
    /// variant has one in all, so that every variant has the same shape.
    pub fn values(&self, variant: usize) -> Vec<Change> {
        let mut values = self.changes(variant);
        for (column, (_, value)) in values.iter_mut().enumerate() {
            if self.fuzzy[column] {
                *value = value.in_full(self.flat_peaks[column]);
            }
        }
        values
    }

    pub fn key_in_experiment(&self) -> &'static str {
        if self.crossed {
            "studies.grid.vary"
        } else {
            "studies.grid.design"
        }
    }

    /// Each key with its largest value, in the shape that [`Self::values`] gives it.
    pub fn largest_values(&self) -> Vec<Change> {
        let mut largest = Vec::new();
        for (column, (key, values)) in self.columns.iter().enumerate() {
            let mut value = values[extreme(values, End::High)];
            if self.fuzzy[column] {
                value = value.in_full(self.flat_peaks[column]);
            }
            largest.push((key.clone(), value));
        }
        largest
    }

    /// Variants in which each key has its least or its largest value.
    pub fn at_end(&self, end: End) -> Vec<Vec<Change>> {
        if self.crossed {
            return vec![
                self.columns
                    .iter()
                    .map(|(key, values)| (key.clone(), values[extreme(values, end)]))
                    .collect(),
            ];
        }
        let rows: std::collections::BTreeSet<_> = self
            .columns
            .iter()
            .map(|(_, values)| extreme(values, end))
            .collect();
        rows.into_iter().map(|row| self.changes(row)).collect()
    }
}

/// The position of the value with the least or the largest peak.
fn extreme(values: &[FuzzyValue], end: End) -> usize {
    let by_peak = |&a: &usize, &b: &usize| values[a].points()[1].total_cmp(&values[b].points()[1]);
    let position = match end {
        End::Low => (0..values.len()).min_by(by_peak),
        End::High => (0..values.len()).max_by(by_peak),
    };
    position.unwrap_or(0)
}
