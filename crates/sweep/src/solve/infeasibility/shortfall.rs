//! Where capacity is short: the resources that overflow in a plan that overflows little.
//!
//! Each capacity row gets a variable for its overflow, and their sum is minimised (elastic
//! programming; Chinneck 2008). The plan found need not be the one that overflows least, and is
//! only ever called the nearest one found.

use freight_core::{Level, ResourceId, TOLERANCE, Weights};

use super::Overflow;
use crate::solve::Instance;
use crate::solve::coin::cbc::Settings;
use crate::solve::coin::clp::Lp;
use crate::solve::milp::{Budget, Formulation, Problem};
use crate::solve::routes::Network;

/// Where routes are not listed, the share of the time left for generating some.
const GENERATION_TIME: f64 = 0.5;
/// The largest model, and the nodes, that CBC gets. A larger one is left to the LP.
const MOST_COLUMNS: usize = 1000;
const NODES: u32 = 300;
/// A smaller overflow, in TEU, is the solvers' rounding.
const LEAST_OVERFLOW: f64 = 1e-6;

pub fn overflows(instance: &Instance, level: Level, budget: &Budget) -> Vec<Overflow> {
    let network = Network::new(&instance.case, level);
    let soon = budget.deadline.share(GENERATION_TIME);
    let catalogue = instance.routes.nearest_to_fitting(&network, soon);
    let mut problem = catalogue.problem(&network, [Weights::COST; 2]);
    // Only the overflow counts, so a route is dominated by any that loads fewer resources.
    for choice in problem.items.iter_mut().flat_map(|item| &mut item.choices) {
        (choice.value, choice.secondary) = (0.0, 0.0);
    }
    let problem = problem.undominated(budget.deadline);
    if budget.deadline.passed() {
        return Vec::new();
    }
    let Some(columns) = least_overflow(&problem, budget) else {
        return Vec::new();
    };

    let mut spare = problem.room.clone();
    for (spare, terms) in spare.iter_mut().zip(problem.row_terms()) {
        *spare -= terms
            .iter()
            .map(|&(column, teu)| teu * columns[column])
            .sum::<f64>();
    }
    let overflows = overfull(&spare);
    match problem.picks_in(&columns) {
        // The LP fits by splitting orders, so each takes its largest share.
        Some(picks) if overflows.is_empty() => overfull(&problem.spare(&picks)),
        _ => overflows,
    }
}

/// The columns of a solution of the elastic model, or else of its LP.
fn least_overflow(problem: &Problem, budget: &Budget) -> Option<Vec<f64>> {
    let mut formulation = Formulation::plain(problem, 1.0);
    formulation.allow_overflow(1.0);
    let settings = Settings {
        cutoff: f64::INFINITY,
        increment: LEAST_OVERFLOW,
        nodes: NODES,
        deadline: budget.deadline,
        strong_branching: false,
        delicate: false,
    };
    if problem.columns() <= MOST_COLUMNS
        && let Ok(reply) = budget.call(&formulation.model, &settings)
        && reply.columns.is_some()
    {
        return reply.columns;
    }
    Lp::solved(&formulation.model, budget.deadline)
}

fn overfull(spare: &[f64]) -> Vec<Overflow> {
    let mut overflows = Vec::new();
    for (resource, &spare) in (0..).map(ResourceId).zip(spare) {
        if spare < -LEAST_OVERFLOW {
            // Room includes the tolerance, which is no part of the capacity.
            overflows.push(Overflow {
                resource,
                teu: TOLERANCE - spare,
            });
        }
    }
    overflows.sort_by(|a, b| b.teu.total_cmp(&a.teu));
    overflows
}
