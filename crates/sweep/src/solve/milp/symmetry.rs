//! Equal orders as one: an integer column counts how many of them take each route.
//!
//! With a binary column for each, branch and bound would try every way of exchanging them. Any
//! exchange of equal orders keeps a plan feasible, so it also keeps a cut valid, and so does the
//! mean over all exchanges. That mean depends on the counts alone. This is the aggregation of
//! identical subproblems that is usual in Dantzig-Wolfe decomposition.

use std::collections::BTreeMap;

use super::formulation::Formulation;
use super::problem::{Picks, Problem};
use crate::solve::coin::{Constraint, Model};

/// A problem's items in classes of equal ones.
pub struct Classes<'a> {
    problem: &'a Problem,
    /// The items of each class.
    members: Vec<Vec<usize>>,
}

impl<'a> Classes<'a> {
    /// `None` if no two items that have a choice are equal.
    pub fn of(problem: &'a Problem) -> Option<Self> {
        let mut by_first = BTreeMap::<usize, Vec<usize>>::new();
        for (item, first) in problem.first_equals().into_iter().enumerate() {
            by_first.entry(first).or_default().push(item);
        }
        let members: Vec<_> = by_first.into_values().collect();
        let matters =
            |class: &Vec<usize>| class.len() > 1 && problem.items[class[0]].choices.len() > 1;
        members
            .iter()
            .any(matters)
            .then_some(Self { problem, members })
    }

    /// The model with one column for each choice of each class.
    pub fn merged(&self, Formulation { model, layout }: &Formulation) -> Model {
        let firsts = self.problem.first_columns();
        let mut merged = Model::default();
        let mut merged_column = vec![0; model.objective.len()];
        for class in &self.members {
            let (count, mut terms) = (class.len() as f64, Vec::new());
            for pick in 0..self.problem.items[class[0]].choices.len() {
                let column = merged.objective.len();
                class
                    .iter()
                    .for_each(|&item| merged_column[firsts[item] + pick] = column);
                merged
                    .objective
                    .push(model.objective[firsts[class[0]] + pick]);
                merged.upper.push(count);
                terms.push((column, 1.0));
            }
            merged.constraints.push(Constraint {
                terms,
                low: count,
                high: count,
            });
        }
        for row in &model.constraints[layout.assignment.end..] {
            let mut sums = BTreeMap::<usize, f64>::new();
            for &(column, coefficient) in &row.terms {
                *sums.entry(merged_column[column]).or_default() += coefficient;
            }
            let means = sums
                .into_iter()
                .map(|(column, sum)| (column, sum / merged.upper[column]));
            merged
                .constraints
                .push(Constraint::at_most(means.collect(), row.high));
        }
        merged
    }

    /// Deals the counts in a solution of the merged model out to the items; `None` if they do not
    /// add up.
    pub fn picks_in(&self, columns: &[f64]) -> Option<Picks> {
        let mut picks = vec![0; self.problem.items.len()];
        let mut counts = columns.iter().map(|count| count.round() as usize);
        for class in &self.members {
            let mut waiting = class.iter();
            for pick in 0..self.problem.items[class[0]].choices.len() {
                for _ in 0..counts.next()? {
                    picks[*waiting.next()?] = pick;
                }
            }
            if waiting.next().is_some() {
                return None;
            }
        }
        Some(picks)
    }
}
