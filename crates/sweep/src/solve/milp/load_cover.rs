//! The separation LP of a knapsack cut: cover the LP's shares with as few loads as possible.
//!
//! The shares lie in the knapsack's convex hull exactly if one load in all is enough. If it is not,
//! the duals weigh each item so that no load that fits weighs more than 1, and the shares do. This
//! is the cutting-stock LP, solved by column generation with a knapsack for pricing (Gilmore and
//! Gomory 1961). It has a row for each item and is solved thousands of times a second, so it has a
//! dense revised simplex of its own. Its errors can only weaken a cut.

use super::knapsack::Knapsack;

/// A cut that the shares break by less than this is not worth its row in the LP.
pub const LEAST_VIOLATION: f64 = 2e-3;

/// The simplex gives up after so many pivots for each item, which guards against cycling.
const PIVOTS_AN_ITEM: usize = 20;
/// A load enters the basis only if it weighs more than this.
const ENTERING_WEIGHT: f64 = 1.0 + 1e-7;
const SMALLEST_PIVOT: f64 = 1e-9;

/// The loads in use, one for each item, as the revised simplex method keeps them.
struct Basis {
    inverse: Vec<Vec<f64>>,
    /// How much of each basic load is used.
    amounts: Vec<f64>,
    /// The duals: a weight for each item.
    weights: Vec<f64>,
}

/// Each item is its size and its share. `None` if no cut is violated by enough.
pub fn most_violated_weights(items: &[(usize, f64)], room: usize) -> Option<Vec<f64>> {
    let mut basis = Basis::of_single_items(items);
    let (mut knapsack, mut weighted) = (Knapsack::default(), items.to_vec());
    for _ in 0..PIVOTS_AN_ITEM * items.len() {
        if basis.amounts.iter().sum::<f64>() <= 1.0 + LEAST_VIOLATION {
            return None;
        }
        for (item, &weight) in weighted.iter_mut().zip(&basis.weights) {
            item.1 = weight;
        }
        let mut load = Vec::new();
        let weight = knapsack.best_load(&weighted, room, |item| load.push(item));
        if weight <= ENTERING_WEIGHT {
            return Some(
                basis
                    .weights
                    .into_iter()
                    .map(|weight| weight.max(0.0))
                    .collect(),
            );
        }
        basis.enter(&load, weight)?;
    }
    None
}

impl Basis {
    /// Each item in a load of its own.
    fn of_single_items(items: &[(usize, f64)]) -> Self {
        let mut inverse = vec![vec![0.0; items.len()]; items.len()];
        for (index, row) in inverse.iter_mut().enumerate() {
            row[index] = 1.0;
        }
        Self {
            inverse,
            amounts: items.iter().map(|&(_, share)| share).collect(),
            weights: vec![1.0; items.len()],
        }
    }

    /// One pivot; `None` if the ratio test finds no load to leave.
    fn enter(&mut self, load: &[usize], weight: f64) -> Option<()> {
        let column = |row: &Vec<f64>| load.iter().map(|&item| row[item]).sum();
        let direction: Vec<f64> = self.inverse.iter().map(column).collect();
        let ratio = |row: usize| self.amounts[row] / direction[row];
        let blocking = (0..direction.len()).filter(|&row| direction[row] > SMALLEST_PIVOT);
        let leaving = blocking.min_by(|&a, &b| ratio(a).total_cmp(&ratio(b)))?;

        let step = ratio(leaving);
        let pivot_row: Vec<f64> = self.inverse[leaving]
            .iter()
            .map(|entry| entry / direction[leaving])
            .collect();
        for (row, &factor) in direction.iter().enumerate() {
            if factor != 0.0 {
                self.amounts[row] -= step * factor;
                subtract(&mut self.inverse[row], factor, &pivot_row);
            }
        }
        subtract(&mut self.weights, weight - 1.0, &pivot_row);
        self.amounts[leaving] = step;
        self.inverse[leaving] = pivot_row;
        Some(())
    }
}

fn subtract(row: &mut [f64], factor: f64, other: &[f64]) {
    for (entry, other) in row.iter_mut().zip(other) {
        *entry -= factor * other;
    }
}
