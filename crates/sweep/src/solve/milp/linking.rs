//! Linking rows, for a capacity row that one item fills on its own.
//!
//! The item that cancels a charged run is such a *filler*. With the capacity row alone, the LP runs
//! a tenth of a train for a tenth of a load, and pays a tenth of its charge. A linking row says of
//! one other item that it and the filler are not both aboard. These are the strong inequalities of
//! fixed-charge network design (Gendron, Crainic and Frangioni 1999). They are many, so the LP gets
//! only those that it violates.

use freight_core::TOLERANCE;

use super::problem::Problem;
use crate::solve::coin::Constraint;

/// A linking row that the LP breaks by less than this is not worth having.
const LEAST_VIOLATION: f64 = 1e-3;

/// The position of the charge among a row's items, once it is checked that no other fits beside it.
pub fn filler(sizes: &[f64], room: f64, is_charge: impl Fn(usize) -> bool) -> Option<usize> {
    let charge = (0..sizes.len()).find(|&position| is_charge(position))?;
    let is_kept_out =
        |item: usize| item == charge || sizes[item] + sizes[charge] > room + TOLERANCE / 10.0;
    (sizes.len() > 1 && (0..sizes.len()).all(is_kept_out)).then_some(charge)
}

fn row(one: &[usize], other: &[usize]) -> Constraint {
    let mut terms: Vec<_> = one
        .iter()
        .chain(other)
        .map(|&column| (column, 1.0))
        .collect();
    terms.sort_by_key(|&(column, _)| column);
    Constraint::at_most(terms, 1.0)
}

/// For each item on a row, `columns` has those by which it loads the row, and `shares` their sum in the
/// LP's solution.
pub fn violated(filler: usize, columns: &[Vec<usize>], shares: &[f64]) -> Vec<Constraint> {
    let is_violated =
        |&item: &usize| item != filler && shares[item] + shares[filler] > 1.0 + LEAST_VIOLATION;
    let items = (0..columns.len()).filter(is_violated);
    items
        .map(|item| row(&columns[filler], &columns[item]))
        .collect()
}

impl Problem {
    /// For each row, the charge that fills it, if there is one.
    pub fn fillers(&self) -> Vec<Option<usize>> {
        // Every tree asks, and most cases have no charge.
        if !self.items.iter().any(|item| item.is_charge) {
            return vec![None; self.room.len()];
        }
        let of_row = |(users, &room): (Vec<usize>, &f64)| {
            let sizes: Vec<f64> = users.iter().map(|&item| self.items[item].size).collect();
            Some(
                users[filler(&sizes, room, |position| {
                    self.items[users[position]].is_charge
                })?],
            )
        };
        self.users()
            .into_iter()
            .zip(&self.room)
            .map(of_row)
            .collect()
    }

    /// The linking rows of the items that take at most this share of a filled row's room.
    pub fn linking_rows(&self, largest_share: f64) -> Vec<Constraint> {
        let (fillers, first_columns, mut rows) = (self.fillers(), self.first_columns(), Vec::new());
        if fillers.iter().all(Option::is_none) {
            return rows;
        }
        let item_of = |column: usize| first_columns.partition_point(|&first| first <= column) - 1;
        for ((terms, filler), room) in self.row_terms().into_iter().zip(fillers).zip(&self.room) {
            let Some(filler) = filler else { continue };
            let (own, others): (Vec<usize>, Vec<usize>) = terms
                .iter()
                .map(|term| term.0)
                .partition(|&column| item_of(column) == filler);
            let items = others.chunk_by(|&a, &b| item_of(a) == item_of(b));
            let small = items
                .filter(|columns| self.items[item_of(columns[0])].size <= largest_share * room);
            rows.extend(small.map(|columns| row(&own, columns)));
        }
        rows
    }
}
