//! The second stage of lexicographic optimisation.
//!
//! An optimum of one objective may be dominated by another optimum that is better in the second.
//! Minimising the second with the first held at its optimum gives a non-dominated one (Ehrgott,
//! Multicriteria Optimization, 2005, section 5.1).

use super::{Budget, Gap, Outcome, Picks, Problem, RESOLUTION};

/// Of the picks that are as good as `optimum`, the ones with the least secondary objective. Values
/// within `noise` count as equally good. The outcome's bound is on the secondary objective.
pub fn minimise_secondary(
    problem: &Problem,
    optimum: Picks,
    noise: f64,
    gap: Gap,
    budget: &Budget,
) -> Outcome {
    let cap = problem.value(&optimum) * (1.0 + RESOLUTION) + noise;
    super::solve(&problem.swapped(cap), Some(optimum), gap, budget)
}
