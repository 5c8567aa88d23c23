//! Exact knapsack separation: cuts that bring a capacity row down to the convex hull of the loads
//! that fit in it.
//!
//! An item loads a row by any of several routes, so the cuts are found for the sums of those
//! routes, which makes them far stronger than cover cuts on single columns. A cut is found on the
//! items that the LP splits, and then lifted to the others one at a time (Kaparis and Letchford
//! 2010). Its right-hand side comes last, from an exact knapsack, so it is valid whatever went
//! before.

use super::load_cover::{self, LEAST_VIOLATION};
use super::{knapsack, linking};
use crate::solve::coin::Constraint;
use crate::solve::tolerances::WHOLE;

/// With more split items than this on a row, separation takes too long.
const MOST_SPLIT: usize = 40;
/// Added to a cut's right-hand side, against the rounding of its scaled coefficients.
const CUT_ALLOWANCE: f64 = 1e-12;

/// A capacity row in whole steps, by item.
pub struct KnapsackRow {
    room: usize,
    sizes: Vec<usize>,
    /// For each item, the columns by which it loads the row.
    columns: Vec<Vec<usize>>,
    /// The item that fills it on its own, if there is one.
    filler: Option<usize>,
}

impl KnapsackRow {
    /// `first_columns` says where each item's columns begin.
    pub fn new(
        row: &Constraint,
        first_columns: &[usize],
        is_charge: impl Fn(usize) -> bool,
    ) -> Self {
        let item_of = |column: usize| first_columns.partition_point(|&first| first <= column);
        let (mut sizes, mut columns) = (Vec::new(), Vec::new());
        for terms in row.terms.chunk_by(|a, b| item_of(a.0) == item_of(b.0)) {
            sizes.push(terms[0].1);
            columns.push(terms.iter().map(|&(column, _)| column).collect());
        }
        Self::of_items(&sizes, columns, row.high, |column| {
            is_charge(item_of(column) - 1)
        })
    }

    /// The row that items of these sizes load, each by some columns.
    pub fn of_items(
        sizes: &[f64],
        columns: Vec<Vec<usize>>,
        room: f64,
        is_of_a_charge: impl Fn(usize) -> bool,
    ) -> Self {
        let filler = linking::filler(sizes, room, |item| is_of_a_charge(columns[item][0]));
        let (sizes, room) = knapsack::in_steps(sizes, room);
        Self {
            room,
            sizes,
            columns,
            filler,
        }
    }

    /// Cuts that this solution of the LP violates: [linking rows](linking) if any is, or else one
    /// knapsack cut.
    pub fn cuts(&self, solution: &[f64]) -> Vec<Constraint> {
        let share = |columns: &Vec<usize>| columns.iter().map(|&column| solution[column]).sum();
        let shares: Vec<f64> = self.columns.iter().map(share).collect();
        let linking = self
            .filler
            .map(|filler| linking::violated(filler, &self.columns, &shares));
        let linking = linking.filter(|rows| !rows.is_empty());
        linking.unwrap_or_else(|| self.knapsack_cut(&shares).into_iter().collect())
    }

    /// It is scaled so that its largest coefficient is 1.
    fn knapsack_cut(&self, shares: &[f64]) -> Option<Constraint> {
        let cut = separate(&self.sizes, shares, self.room)?;
        let scale = cut.coefficients.iter().copied().fold(0.0, f64::max);
        let mut terms = Vec::new();
        for (columns, coefficient) in self.columns.iter().zip(cut.coefficients) {
            if coefficient > 0.0 {
                terms.extend(columns.iter().map(|&column| (column, coefficient / scale)));
            }
        }
        Some(Constraint::at_most(
            terms,
            cut.limit / scale + CUT_ALLOWANCE,
        ))
    }
}

/// `Σ coefficient · (whether the item loads the row) ≤ limit`.
#[derive(Debug)]
struct Cut {
    coefficients: Vec<f64>,
    limit: f64,
}

/// A cut under construction, with the dynamic programme that gives its right-hand side.
struct Lifting<'a> {
    sizes: &'a [usize],
    coefficients: Vec<f64>,
    /// For each amount of room, the most that the items so far can add to the left-hand side.
    best: Vec<f64>,
}

impl Lifting<'_> {
    fn add(&mut self, item: usize, coefficient: f64) {
        self.coefficients[item] = coefficient;
        if coefficient > 0.0 {
            let size = self.sizes[item];
            for room in (size..self.best.len()).rev() {
                self.best[room] = self.best[room].max(self.best[room - size] + coefficient);
            }
        }
    }
}

/// A cut that `shares` violate and every load within `room` meets. Each size must be at most
/// `room`.
fn separate(sizes: &[usize], shares: &[f64], room: usize) -> Option<Cut> {
    let (mut full, mut split, mut absent) = (Vec::new(), Vec::new(), Vec::new());
    for (item, &share) in shares.iter().enumerate() {
        match share {
            _ if share >= 1.0 - WHOLE => full.push(item),
            _ if share > WHOLE => split.push(item),
            _ => absent.push(item),
        }
    }
    let total = |items: &[usize]| items.iter().map(|&item| sizes[item]).sum::<usize>();
    let mut left = room.checked_sub(total(&full))?;
    if split.len() > MOST_SPLIT || total(&split) <= left {
        return None;
    }

    // First a cut on the split items, with the full ones aboard. One that no longer fits is a cut
    // by itself.
    let (fitting, excluded): (Vec<usize>, Vec<usize>) =
        split.iter().partition(|&&item| sizes[item] <= left);
    let to_cover: Vec<_> = fitting
        .iter()
        .map(|&item| (sizes[item], shares[item]))
        .collect();
    let weights = load_cover::most_violated_weights(&to_cover, left);
    if weights.is_none() && excluded.is_empty() {
        return None;
    }
    let mut lifting = Lifting {
        sizes,
        coefficients: vec![0.0; sizes.len()],
        best: vec![0.0; room + 1],
    };
    for (&item, weight) in fitting.iter().zip(weights.unwrap_or_default()) {
        lifting.add(item, weight);
    }
    let mut limit = lifting.best[left];
    for &item in &excluded {
        lifting.add(item, 1.0);
    }

    // Then the full items are lifted down, which keeps the violation.
    for &item in &full {
        left += sizes[item];
        let coefficient = (lifting.best[left] - limit).max(0.0);
        limit += coefficient;
        lifting.add(item, coefficient);
    }
    // And the absent ones up, the largest first.
    absent.sort_by_key(|&item| std::cmp::Reverse(sizes[item]));
    for item in absent {
        let coefficient = limit - lifting.best[room - sizes[item]];
        if coefficient > WHOLE {
            lifting.add(item, coefficient);
        }
    }

    let Lifting {
        mut coefficients,
        best,
        ..
    } = lifting;
    let mut reached = 0.0;
    for (coefficient, share) in coefficients.iter_mut().zip(shares) {
        if *coefficient < WHOLE {
            *coefficient = 0.0;
        }
        reached += *coefficient * share;
    }
    (reached > best[room] + LEAST_VIOLATION).then_some(Cut {
        coefficients,
        limit: best[room],
    })
}

#[cfg(test)]
mod tests {
    use rand::{Rng, SeedableRng};

    use super::*;

    #[test]
    fn no_cut_excludes_a_load_that_fits() {
        let mut random = rand_xoshiro::SplitMix64::seed_from_u64(1);
        let mut cuts = 0;
        for _ in 0..2000 {
            let room = random.random_range(10..50);
            let sizes: Vec<usize> = (0..8).map(|_| random.random_range(0..=room)).collect();
            let shares: Vec<f64> = (0..8)
                .map(|_| random.random_range(-0.8..1.2f64).clamp(0.0, 1.0))
                .collect();
            let Some(cut) = separate(&sizes, &shares, room) else {
                continue;
            };
            cuts += 1;
            for load in (0..256).map(|bits| (0..8).filter(move |item| bits >> item & 1 == 1)) {
                let fits = load.clone().map(|item| sizes[item]).sum::<usize>() <= room;
                assert!(
                    !fits
                        || load.map(|item| cut.coefficients[item]).sum::<f64>()
                            <= cut.limit + 1e-12,
                    "{sizes:?} in {room}: {cut:?}"
                );
            }
        }
        assert!(cuts > 500);
    }
}
