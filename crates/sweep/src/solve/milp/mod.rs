//! Solving the route MILP: presolve, independent groups, and a search in each.

mod dominance;
mod formulation;
mod knapsack;
mod neighbourhood;
mod problem;
mod reduce;
mod relax;
mod repair;
mod search;
mod split;
mod surrogate;
mod symmetry;
#[cfg(test)]
mod tests;
mod tree;
mod units;

use std::cell::Cell;

pub use self::formulation::Formulation;
pub use self::problem::{Choice, Item, Picks, Problem, ROUNDING};
use self::split::Group;
use super::coin::Model;
use super::coin::cbc::{Reply, Request};
use super::{Deadline, Strategy};

/// "Optimal" means that no plan is better by more than this share of the objective's avoidable
/// part.
pub const RESOLUTION: f64 = 1e-10;

/// How far above the bound a solution may be: `credit + gap · bound`.
#[derive(Clone, Copy, Debug)]
pub struct Goal {
    pub gap: f64,
    pub credit: f64,
}

impl Goal {
    pub const EXACT: Self = Self {
        gap: 0.0,
        credit: 0.0,
    };

    fn margin(self, bound: f64) -> f64 {
        (self.credit + self.gap * bound).max(RESOLUTION * bound)
    }
}

/// What a solve may spend.
#[derive(Clone, Copy)]
pub struct Budget<'a> {
    pub strategy: &'a Strategy,
    pub deadline: Deadline,
    /// Counts the calls to CBC.
    pub calls: &'a Cell<usize>,
    /// If given, one tree of at most so many nodes and no more.
    pub nodes: Option<u32>,
}

impl Budget<'_> {
    fn brief(&self, nodes: u32) -> Self {
        Self {
            nodes: Some(nodes),
            ..*self
        }
    }

    pub fn call(&self, model: &Model, request: &Request) -> Result<Reply, String> {
        self.calls.set(self.calls.get() + 1);
        (self.strategy.cbc)(model, request)
    }
}

#[derive(Clone, Debug)]
pub struct Outcome {
    /// The best solution found, checked against every row.
    pub picks: Option<Picks>,
    /// No solution has a lower value.
    pub bound: f64,
    /// Whether the goal is met; with no picks, that the problem is infeasible.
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
            Some(_) => {
                Self::failed("the problem was found infeasible, though a plan is known".into())
            }
        }
    }

    fn failed(cause: String) -> Self {
        Self {
            failure: Some(cause),
            ..Self::OPEN
        }
    }
}

/// The best picks, starting from feasible ones if there are any. The result depends on the
/// arguments alone, unless the deadline is reached.
pub fn solve(problem: &Problem, start: Option<Picks>, goal: Goal, budget: &Budget) -> Outcome {
    let Some(reduced) = problem.keeping(|_, _| true).reduced(budget.deadline) else {
        return Outcome::infeasible_unless(start.as_ref());
    };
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
    let groups = reduced.groups();
    let projected = start
        .as_ref()
        .and_then(|start| reduced.projected(problem, start));
    let outcomes = solve_groups(
        &groups,
        projected,
        Goal {
            credit: goal.credit + goal.gap * least,
            ..goal
        },
        budget,
    );
    if outcomes
        .iter()
        .any(|outcome| outcome.proven && outcome.picks.is_none())
    {
        return Outcome::infeasible_unless(start.as_ref());
    }
    for (group, outcome) in groups.iter().zip(&outcomes) {
        group
            .items
            .iter()
            .zip(outcome.picks.iter().flatten())
            .for_each(|(&item, &pick)| picks[item] = pick);
    }
    let found = outcomes
        .iter()
        .all(|outcome| outcome.picks.is_some())
        .then(|| reduced.tags(&picks));
    if found
        .as_ref()
        .is_some_and(|picks| !problem.within_cap(picks))
    {
        return Outcome::failed("the plan found breaks its cap".into());
    }
    let best = found
        .into_iter()
        .chain(start)
        .min_by(|a, b| problem.value(a).total_cmp(&problem.value(b)));
    let bound = least + outcomes.iter().map(|outcome| outcome.bound).sum::<f64>();
    Outcome {
        bound: best
            .as_ref()
            .map_or(bound, |picks| bound.min(problem.value(picks))),
        picks: best,
        proven: outcomes.iter().all(|outcome| outcome.proven),
        failure: outcomes.into_iter().find_map(|outcome| outcome.failure),
    }
}

/// Each group gets its share of the gap that is left, and of the time. Those that run out of time
/// get further turns with what the others have not used, so none is left open before the deadline.
fn solve_groups(
    groups: &[Group],
    start: Option<Picks>,
    goal: Goal,
    budget: &Budget,
) -> Vec<Outcome> {
    let own_start = |group: &Group| {
        start
            .as_ref()
            .map(|picks| group.items.iter().map(|&item| picks[item]).collect())
    };
    let mut outcomes: Vec<_> = groups
        .iter()
        .map(|group| Outcome {
            picks: own_start(group),
            ..Outcome::OPEN
        })
        .collect();
    let mut credit = goal.credit;
    let is_open = |outcome: &Outcome| !outcome.proven && outcome.failure.is_none();
    loop {
        let open: Vec<_> = groups
            .iter()
            .zip(&mut outcomes)
            .filter(|(_, outcome)| is_open(outcome))
            .collect();
        let mut columns_left: usize = open.iter().map(|(group, _)| group.problem.columns()).sum();
        for (Group { problem, .. }, outcome) in open {
            let share = problem.columns() as f64 / columns_left as f64;
            columns_left -= problem.columns();
            let budget = Budget {
                deadline: budget.deadline.share(share.max(0.25)),
                ..*budget
            };
            let new = search::run(
                problem,
                outcome.picks.take(),
                Goal {
                    credit: credit * share,
                    ..goal
                },
                &budget,
            );
            *outcome = Outcome {
                bound: new.bound.max(outcome.bound),
                ..new
            };
            match &outcome.picks {
                Some(picks) if outcome.proven => {
                    credit = (credit + goal.gap * outcome.bound
                        - (problem.value(picks) - outcome.bound))
                        .max(0.0)
                }
                None if outcome.proven => return outcomes,
                _ => {}
            }
        }
        if budget.nodes.is_some() || budget.deadline.passed() || !outcomes.iter().any(is_open) {
            return outcomes;
        }
    }
}

/// Of the picks that are as good as these, the ones with the least side. The outcome's bound is on
/// the side.
pub fn break_ties(
    problem: &Problem,
    picks: Picks,
    noise: f64,
    goal: Goal,
    budget: &Budget,
) -> Outcome {
    let swapped = problem.swapped(problem.value(&picks) * (1.0 + RESOLUTION) + noise);
    solve(&swapped, Some(picks), goal, budget)
}
