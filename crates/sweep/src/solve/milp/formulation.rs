//! The route MILP as a matrix for the solvers, and where each kind of row stands in it.

use std::ops::Range;

use freight_core::TOLERANCE;

use super::problem::Problem;
use super::units::{self, NearlyWhole};
use crate::solve::coin::{Constraint, Model};
use crate::solve::tolerances::ROUNDING;

/// The right-hand side to which the cap's row is scaled, so that the solvers' absolute tolerances
/// are small beside it.
const SCALED_CAP: f64 = 1e3;

/// The positions of a model's constraints, by kind.
#[derive(Clone, Debug)]
pub struct Layout {
    /// One for each item: it takes exactly one choice.
    pub assignment: Range<usize>,
    /// One for each row of the problem: its load fits.
    pub capacity: Range<usize>,
    /// The capacity rows, and then those that [`Formulation::conditioned`] adds.
    pub knapsacks: Range<usize>,
    /// The cap on the secondary objective, if there is one.
    pub cap: Option<usize>,
    /// Where any cuts begin.
    pub first_cut: usize,
}

/// A problem's matrix. Its columns are the choices, item by item.
pub struct Formulation {
    pub model: Model,
    pub layout: Layout,
}

impl Formulation {
    /// The problem as it stands, with a binary column for each choice and its objective in
    /// multiples of `unit`.
    pub fn plain(problem: &Problem, unit: f64) -> Self {
        Self::assemble(problem, unit, capacity_rows(problem), problem.cap)
    }

    /// A model with the same integer solutions that is safer for the solvers.
    ///
    /// With sizes like 3.00001, an overload can hide within the LP's tolerance, which gives a poor
    /// bound and misleads branch and bound. So such deviations are [scaled up](NearlyWhole): the same
    /// loads fit, and overloads show. For the same reason the cap is rounded down to a sum that can
    /// occur.
    pub fn conditioned(problem: &Problem, unit: f64) -> Self {
        let mut knapsacks = capacity_rows(problem);
        let mut added = Vec::new();
        for (row, users) in knapsacks.iter_mut().zip(problem.users()) {
            let sizes: Vec<f64> = users.iter().map(|&item| problem.items[item].size).collect();
            let Some(nearly) = NearlyWhole::of(&sizes, row.high) else {
                continue;
            };
            let whole = resized(
                row,
                |size| nearly.whole(size),
                nearly.whole_room + TOLERANCE,
            );
            match nearly.magnification {
                None => *row = whole,
                Some(factor) => {
                    let magnified =
                        |amount| nearly.whole(amount) + factor * (amount - nearly.whole(amount));
                    *row = resized(row, magnified, magnified(row.high));
                    added.push(whole);
                }
            }
        }
        knapsacks.append(&mut added);
        Self::assemble(problem, unit, knapsacks, rounded_cap(problem))
    }

    fn assemble(problem: &Problem, unit: f64, knapsacks: Vec<Constraint>, cap: f64) -> Self {
        let mut constraints = Vec::new();
        for ends in problem.first_columns().windows(2) {
            let terms = (ends[0]..ends[1]).map(|column| (column, 1.0)).collect();
            constraints.push(Constraint {
                terms,
                low: 1.0,
                high: 1.0,
            });
        }
        let first = constraints.len();
        let layout = Layout {
            assignment: 0..first,
            capacity: first..first + problem.room.len(),
            knapsacks: first..first + knapsacks.len(),
            cap: cap.is_finite().then_some(first + knapsacks.len()),
            first_cut: first + knapsacks.len() + usize::from(cap.is_finite()),
        };
        constraints.extend(knapsacks);

        if cap.is_finite() {
            let scale = cap_scale(problem);
            let secondaries = problem
                .choices()
                .map(|choice| choice.secondary * scale)
                .enumerate();
            constraints.push(Constraint::at_most(
                secondaries
                    .filter(|&(_, secondary)| secondary > 0.0)
                    .collect(),
                cap * scale,
            ));
        }
        let objective = problem
            .choices()
            .map(|choice| choice.value / unit)
            .collect();
        Self {
            model: Model {
                objective,
                upper: vec![1.0; problem.columns()],
                constraints,
            },
            layout,
        }
    }

    /// Lets each capacity be exceeded, at a price for each TEU.
    pub fn allow_overflow(&mut self, price: f64) {
        let Model {
            objective,
            constraints,
            ..
        } = &mut self.model;
        for row in constraints[self.layout.capacity.clone()]
            .iter_mut()
            .filter(|row| !row.terms.is_empty())
        {
            row.terms.push((objective.len(), -1.0));
            objective.push(price);
        }
    }
}

/// The factor on the cap's row.
pub fn cap_scale(problem: &Problem) -> f64 {
    if problem.cap > 0.0 {
        SCALED_CAP / problem.cap
    } else {
        1.0
    }
}

fn capacity_rows(problem: &Problem) -> Vec<Constraint> {
    let rows = problem.row_terms().into_iter().zip(&problem.room);
    rows.map(|(terms, &room)| Constraint::at_most(terms, room))
        .collect()
}

fn resized(row: &Constraint, resize: impl Fn(f64) -> f64, room: f64) -> Constraint {
    Constraint::at_most(
        row.terms
            .iter()
            .map(|&(column, size)| (column, resize(size)))
            .collect(),
        room,
    )
}

/// If all secondary values are multiples of one step, the cap falls to the last multiple under it.
/// A front's caps lie just below a known plan, and so just below such a multiple.
fn rounded_cap(problem: &Problem) -> f64 {
    if problem.cap.is_infinite() {
        return problem.cap;
    }
    let secondaries: Vec<f64> = problem.choices().map(|choice| choice.secondary).collect();
    let Some(step) = units::approximate_step(&secondaries) else {
        return problem.cap;
    };
    let mut error = ROUNDING * problem.cap;
    for item in &problem.items {
        error += item
            .choices
            .iter()
            .map(|choice| units::off_step(choice.secondary, step).abs())
            .fold(0.0, f64::max);
    }
    problem
        .cap
        .min(((problem.cap + error) / step).floor() * step + error)
}
