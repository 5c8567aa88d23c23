//! Where capacity is short: the runs that overflow in a plan that overflows little.
//!
//! Each capacity row gets a variable for its overflow, and their sum is minimised (elastic
//! programming; Chinneck 2008). The plan found need not be the one that overflows least, and is
//! only ever called the nearest one found.

use freight_core::{Level, TOLERANCE};

use super::Overflow;
use crate::solve::coin::cbc::Request;
use crate::solve::coin::clp::Lp;
use crate::solve::milp::{Budget, Formulation, Problem};
use crate::solve::routes::pricing::Network;
use crate::solve::{Instance, generation};

/// Where routes are not listed, the share of the time left for generating some.
const GENERATION_TIME: f64 = 0.5;
/// The largest model, and the nodes, that CBC gets. A larger one is left to the LP.
const MOST_COLUMNS: usize = 1000;
const NODES: u32 = 300;
/// A smaller overflow, in TEU, is the solvers' rounding.
const LEAST_OVERFLOW: f64 = 1e-6;

pub fn overflows(instance: &Instance, level: Level, budget: &Budget) -> Vec<Overflow> {
    let generated;
    let catalogue = match &instance.routes {
        Some(catalogue) => catalogue,
        None => {
            let network = Network::new(&instance.case, level);
            generated =
                generation::nearest_routes(&network, budget.deadline.share(GENERATION_TIME));
            &generated
        }
    };
    let problem = catalogue
        .problem(&instance.case, level, &|_| [0.0; 2])
        .undominated(budget.deadline);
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
    let request = Request {
        cutoff: f64::INFINITY,
        increment: LEAST_OVERFLOW,
        nodes: NODES,
        deadline: budget.deadline,
        strong_branching: false,
        delicate: false,
    };
    if problem.columns() <= MOST_COLUMNS
        && let Ok(reply) = budget.call(&formulation.model, &request)
        && reply.columns.is_some()
    {
        return reply.columns;
    }
    Lp::solved(&formulation.model, budget.deadline)
}

fn overfull(spare: &[f64]) -> Vec<Overflow> {
    let mut overflows = Vec::new();
    for (run, &spare) in (0..).zip(spare) {
        if spare < -LEAST_OVERFLOW {
            // Room includes the tolerance, which is no part of the capacity.
            overflows.push(Overflow {
                run,
                teu: TOLERANCE - spare,
            });
        }
    }
    overflows.sort_by(|a, b| b.teu.total_cmp(&a.teu));
    overflows
}
