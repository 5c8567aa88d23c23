//! Surrogate capacity rows: runs that are alternatives for the same orders, taken as one.
//!
//! With two parallel trains, the LP can fill both to the brim by splitting orders between them, and
//! cuts on either train alone do not stop it. The orders on both must also fit their summed
//! capacity, which is a knapsack with cuts of its own. It is valid as any sum of rows is (Glover
//! 1968), and no route loads two of its runs, so each order counts once.

use std::collections::{BTreeMap, HashSet};

use freight_core::TOLERANCE;

use super::problem::Problem;
use super::units::NearlyWhole;
use crate::solve::coin::Constraint;

/// One row for each set of alternative runs, over the problem's columns.
pub fn rows(problem: &Problem) -> Vec<Constraint> {
    let terms = problem.row_terms();
    let mut rows_by_users = BTreeMap::<Vec<usize>, Vec<usize>>::new();
    for (row, users) in problem.users().into_iter().enumerate() {
        rows_by_users.entry(users).or_default().push(row);
    }
    let mut surrogates = Vec::new();
    for (users, mut waiting) in rows_by_users {
        while waiting.len() > 1 {
            let alternatives = take_alternatives(&mut waiting, &terms);
            if alternatives.len() > 1 {
                let mut summed: Vec<_> = alternatives
                    .iter()
                    .flat_map(|&row| terms[row].clone())
                    .collect();
                summed.sort_by_key(|&(column, _)| column);
                let room = alternatives.iter().map(|&row| problem.room[row]).sum();
                let sizes: Vec<f64> = users.iter().map(|&item| problem.items[item].size).collect();
                surrogates.push(in_whole_steps(Constraint::at_most(summed, room), &sizes));
            }
        }
    }
    surrogates
}

/// Removes and returns the first row, with each later one that shares no route with those taken
/// before it.
fn take_alternatives(waiting: &mut Vec<usize>, terms: &[Vec<(usize, f64)>]) -> Vec<usize> {
    let mut taken_columns = HashSet::new();
    let mut taken = Vec::new();
    waiting.retain(|&row| {
        let columns = || terms[row].iter().map(|&(column, _)| column);
        let shares_a_route = columns().any(|column| taken_columns.contains(&column));
        if !shares_a_route {
            taken_columns.extend(columns());
            taken.push(row);
        }
        shares_a_route
    });
    taken
}

/// Cuts are exact only for whole sizes, so nearly whole ones are rounded.
fn in_whole_steps(mut row: Constraint, sizes: &[f64]) -> Constraint {
    if let Some(nearly) = NearlyWhole::of(sizes, row.high) {
        row.terms
            .iter_mut()
            .for_each(|(_, size)| *size = nearly.whole(*size));
        row.high = nearly.whole_room + TOLERANCE;
    }
    row
}
