//! The COIN-OR solvers: CBC for integer models, and Clp, which CBC is built on, for linear ones.

pub mod cbc;
pub mod clp;
mod heap;

// Links the bundled solvers.
extern crate cbc_src;

use std::ffi::c_int;

/// `low ≤ Σ coefficient · column ≤ high`.
#[derive(Clone, Debug)]
pub struct Constraint {
    pub terms: Vec<(usize, f64)>,
    pub low: f64,
    pub high: f64,
}

impl Constraint {
    /// The sum at these values of the columns.
    pub fn activity(&self, columns: &[f64]) -> f64 {
        self.terms
            .iter()
            .map(|&(column, coefficient)| coefficient * columns[column])
            .sum()
    }

    pub fn at_most(terms: Vec<(usize, f64)>, high: f64) -> Self {
        Self {
            terms,
            low: f64::NEG_INFINITY,
            high,
        }
    }
}

/// A model to minimise, over columns that are not negative.
#[derive(Clone, Debug, Default)]
pub struct Model {
    pub objective: Vec<f64>,
    /// The upper bounds of the first columns, which are integer. Any further ones are continuous
    /// and unbounded.
    pub upper: Vec<f64>,
    pub constraints: Vec<Constraint>,
}

/// A model as both solvers load it: column by column.
struct Packed {
    starts: Vec<c_int>,
    rows: Vec<c_int>,
    values: Vec<f64>,
    upper: Vec<f64>,
    low: Vec<f64>,
    high: Vec<f64>,
}

impl Model {
    fn packed(&self) -> Packed {
        let mut starts = vec![0; self.objective.len() + 1];
        for &(column, _) in self.constraints.iter().flat_map(|row| &row.terms) {
            starts[column + 1] += 1;
        }
        for column in 0..self.objective.len() {
            starts[column + 1] += starts[column];
        }
        let (mut next, size) = (starts.clone(), starts[self.objective.len()] as usize);
        let (mut rows, mut values) = (vec![0; size], vec![0.0; size]);
        for (row, constraint) in (0..).zip(&self.constraints) {
            for &(column, value) in &constraint.terms {
                (rows[next[column] as usize], values[next[column] as usize]) = (row, value);
                next[column] += 1;
            }
        }
        Packed {
            starts,
            rows,
            values,
            upper: (0..self.objective.len())
                .map(|column| self.upper.get(column).copied().unwrap_or(f64::MAX))
                .collect(),
            low: self
                .constraints
                .iter()
                .map(|row| row.low.max(f64::MIN))
                .collect(),
            high: self
                .constraints
                .iter()
                .map(|row| row.high.min(f64::MAX))
                .collect(),
        }
    }
}
