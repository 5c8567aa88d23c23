//! The route MILP: one route for each order, within the capacity of each resource.
//!
//! It is a multiple-choice, multidimensional knapsack problem, and the code uses that problem's
//! terms: an order is an *item*, its routes are *choices*, a resource with limited room is a *row*,
//! and a solution is each item's *pick*.
//!
//! [`solve`] presolves the problem, splits it into independent groups, and runs the
//! [search](search) in each. Nothing here knows about networks, levels or weights.

mod annealing;
mod branch_and_bound;
mod budget;
mod decomposition;
mod dive;
mod dominance;
mod formulation;
mod knapsack;
mod knapsack_bound;
mod knapsack_cuts;
mod large_neighbourhood;
mod linking;
mod load_cover;
mod local_search;
mod presolve;
mod problem;
mod relaxation;
mod root;
mod row_prices;
mod search;
mod standing;
mod symmetry;
#[cfg(test)]
mod tests;
mod units;

pub use self::budget::{Budget, Engine, Sizes};
pub use self::decomposition::Group;
pub use self::formulation::Formulation;
pub use self::knapsack_bound::{KnapsackBound, Steps};
pub use self::knapsack_cuts::KnapsackRow;
pub use self::problem::{Choice, Item, Picks, Problem, Row};
pub use self::row_prices::RowPrices;
pub use self::units::{common_step, usable_room, whole_steps};
use super::tolerances::RESOLUTION;

/// Why a solve has failed if it proves that there is no plan, having been given one.
pub const CONTRADICTION: &str = "the problem was found infeasible, though a plan is known";

/// The least share of the time left that a group gets, however small it is.
const LEAST_TIME_SHARE: f64 = 0.25;

/// How far above the bound a solution may be: `absolute + relative · bound`.
#[derive(Clone, Copy, Debug)]
pub struct Gap {
    pub relative: f64,
    pub absolute: f64,
}

impl Gap {
    pub const EXACT: Self = Self::relative(0.0);

    pub const fn relative(relative: f64) -> Self {
        Self {
            relative,
            absolute: 0.0,
        }
    }

    /// The distance allowed above this bound.
    fn above(self, bound: f64) -> f64 {
        (self.absolute + self.relative * bound).max(RESOLUTION * bound)
    }
}

/// What a search has found and proven.
#[derive(Clone, Debug)]
pub struct Outcome {
    /// The incumbent: the best solution found, checked against every row.
    pub picks: Option<Picks>,
    /// No solution has a lower value.
    pub bound: f64,
    /// Whether the incumbent is within the gap; with no picks, that the problem is infeasible.
    pub proven: bool,
    pub failure: Option<String>,
}

impl Outcome {
    const INFEASIBLE: Self = Self {
        picks: None,
        bound: f64::INFINITY,
        proven: true,
        failure: None,
    };

    /// Nothing found and nothing proven.
    const OPEN: Self = Self {
        picks: None,
        bound: 0.0,
        proven: false,
        failure: None,
    };

    /// The answer once the problem has been shown infeasible. A start that fits says otherwise, and
    /// then one of the two is wrong.
    fn infeasible_unless(start: Option<&Picks>) -> Self {
        match start {
            None => Self::INFEASIBLE,
            Some(_) => Self::failed(CONTRADICTION.into()),
        }
    }

    fn failed(cause: String) -> Self {
        Self {
            failure: Some(cause),
            ..Self::OPEN
        }
    }

    /// Whether more time could add to it.
    fn is_open(&self) -> bool {
        !self.proven && self.failure.is_none()
    }

    fn is_infeasible(&self) -> bool {
        self.proven && self.picks.is_none()
    }
}

/// The best picks, starting from feasible ones if there are any. The result depends on the
/// arguments alone, unless the deadline is reached.
pub fn solve(problem: &Problem, start: Option<Picks>, gap: Gap, budget: &Budget) -> Outcome {
    let Some(reduced) = problem.keeping(|_, _| true).reduced(budget.deadline) else {
        return Outcome::infeasible_unless(start.as_ref());
    };
    // Each item's best choice gives a bound, and if they all fit together they are optimal.
    let mut picks = vec![0; problem.items.len()];
    let least = reduced.value(&picks);
    if reduced.allows(&picks) {
        return Outcome {
            picks: Some(reduced.tags(&picks)),
            bound: least,
            proven: true,
            failure: None,
        };
    }

    // The groups count from `least`, so its part of the relative gap becomes an absolute one.
    let groups = reduced.groups();
    let projected = start
        .as_ref()
        .and_then(|start| reduced.projected(problem, start));
    let shifted_gap = Gap {
        absolute: gap.absolute + gap.relative * least,
        ..gap
    };
    let outcomes = solve_groups(&groups, projected, shifted_gap, budget);
    if outcomes.iter().any(Outcome::is_infeasible) {
        return Outcome::infeasible_unless(start.as_ref());
    }

    for (group, outcome) in groups.iter().zip(&outcomes) {
        for (&item, &pick) in group.items.iter().zip(outcome.picks.iter().flatten()) {
            picks[item] = pick;
        }
    }
    let all_found = outcomes.iter().all(|outcome| outcome.picks.is_some());
    let found = all_found.then(|| reduced.tags(&picks));
    if found
        .as_ref()
        .is_some_and(|picks| !problem.within_cap(picks))
    {
        return Outcome::failed("the plan found breaks its cap".into());
    }
    let incumbent = match (found, start) {
        (Some(found), Some(start)) if problem.value(&start) < problem.value(&found) => Some(start),
        (found, start) => found.or(start),
    };
    let bound = least + outcomes.iter().map(|outcome| outcome.bound).sum::<f64>();
    Outcome {
        bound: bound.min(problem.value_or_infinity(incumbent.as_deref())),
        picks: incumbent,
        proven: outcomes.iter().all(|outcome| outcome.proven),
        failure: outcomes.into_iter().find_map(|outcome| outcome.failure),
    }
}

/// Each group gets a share of the absolute gap and of the time that are left, by its size. Those
/// that run out of time get further turns with what the others have not used, so none is left open
/// before the deadline.
fn solve_groups(groups: &[Group], start: Option<Picks>, gap: Gap, budget: &Budget) -> Vec<Outcome> {
    let mut outcomes = Vec::new();
    for group in groups {
        let picks = start.as_ref().map(|picks| group.part_of(picks));
        outcomes.push(Outcome {
            picks,
            ..Outcome::OPEN
        });
    }
    let mut absolute_left = gap.absolute;
    loop {
        let open: Vec<usize> = (0..groups.len())
            .filter(|&index| outcomes[index].is_open())
            .collect();
        let mut columns_left: usize = open
            .iter()
            .map(|&index| groups[index].problem.columns())
            .sum();
        for index in open {
            let (problem, outcome) = (&groups[index].problem, &mut outcomes[index]);
            let share = problem.columns() as f64 / columns_left as f64;
            columns_left -= problem.columns();
            let own_gap = Gap {
                absolute: absolute_left * share,
                ..gap
            };
            let own_budget = budget.until(budget.deadline.share(share.max(LEAST_TIME_SHARE)));
            let new = search::run(problem, outcome.picks.take(), own_gap, &own_budget);
            *outcome = Outcome {
                bound: new.bound.max(outcome.bound),
                ..new
            };
            if outcome.is_infeasible() {
                return outcomes;
            }
            if outcome.proven {
                // What this group has not used of its gap passes to the later ones.
                let used = problem.value_or_infinity(outcome.picks.as_deref()) - outcome.bound;
                absolute_left = (absolute_left + gap.relative * outcome.bound - used).max(0.0);
            }
        }
        if budget.is_counted() || budget.deadline.passed() || !outcomes.iter().any(Outcome::is_open)
        {
            return outcomes;
        }
    }
}
