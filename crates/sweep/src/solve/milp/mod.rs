//! Solving the route MILP: presolve, independent groups, and a search in each.

mod knapsack;
mod neighbourhood;
mod problem;
mod reduce;
mod relax;
mod repair;
mod search;
mod split;
mod tree;

use std::cell::Cell;

pub use self::problem::{Choice, Item, Picks, Problem};
use super::coin::Model;
use super::coin::cbc::{Reply, Request};
use super::{Deadline, Method};

pub fn knob(name: &str, default: f64) -> f64 {
    static K: std::sync::LazyLock<std::collections::HashMap<String, f64>> = std::sync::LazyLock::new(|| std::env::vars().filter_map(|(k, v)| Some((k.strip_prefix("K_")?.to_string(), v.parse().ok()?))).collect());
    if K.is_empty() { return default; }
    K.get(name).copied().unwrap_or(default)
}

/// "Optimal" means that no plan is better by more than this share of the objective's avoidable part.
pub const RESOLUTION: f64 = 1e-10;

/// How far above the bound a solution may be: `credit + gap · bound`.
#[derive(Clone, Copy, Debug)]
pub struct Goal {
    pub gap: f64,
    pub credit: f64,
}

impl Goal {
    pub const EXACT: Self = Self { gap: 0.0, credit: 0.0 };

    fn margin(self, bound: f64) -> f64 {
        (self.credit + self.gap * bound).max(RESOLUTION * bound)
    }
}

/// What a solve may spend.
#[derive(Clone, Copy)]
pub struct Effort<'a> {
    pub method: &'a Method,
    pub deadline: Deadline,
    /// Counts the calls to CBC.
    pub calls: &'a Cell<usize>,
    /// If given, one tree of at most so many nodes and no more.
    pub nodes: Option<u32>,
}

impl Effort<'_> {
    fn brief(&self, nodes: u32) -> Self {
        Self { nodes: Some(nodes), ..*self }
    }

    pub fn call(&self, model: &Model, request: &Request) -> Result<Reply, String> {
        self.calls.set(self.calls.get() + 1);
        (self.method.cbc)(model, request)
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
    const INFEASIBLE: Self = Self { picks: None, bound: f64::INFINITY, proven: true, failure: None };

    fn failed(cause: String) -> Self {
        Self { picks: None, bound: 0.0, proven: false, failure: Some(cause) }
    }
}

/// The best picks, starting from feasible ones if there are any. The result depends on the arguments alone, unless
/// the deadline is reached.
pub fn solve(problem: &Problem, start: Option<Picks>, goal: Goal, effort: &Effort) -> Outcome {
    let Some(reduced) = problem.keeping(|_, _| true).reduced() else {
        // Only rounding can make presolve refuse a start that fits.
        return start.map_or(Outcome::INFEASIBLE, |picks| Outcome { bound: problem.value(&picks), picks: Some(picks), proven: true, failure: None });
    };
    let mut picks = vec![0; problem.items.len()];
    let mut whole = Outcome { picks: None, bound: reduced.value(&picks), proven: true, failure: None };
    if reduced.allows(&picks) {
        return Outcome { picks: Some(reduced.tags(&picks)), ..whole };
    }
    let projected = start.as_ref().and_then(|start| reduced.projected(problem, start));
    let groups = reduced.groups();
    let (mut credit, mut columns_left) = (goal.credit + goal.gap * whole.bound, groups.iter().map(|group| group.problem.columns()).sum::<usize>());
    let mut complete = true;
    for group in &groups {
        // Each group gets its share of the gap that is left, and at least its share of the time.
        let share = group.problem.columns() as f64 / columns_left as f64;
        columns_left -= group.problem.columns();
        let own = projected.as_ref().map(|picks| group.items.iter().map(|&item| picks[item]).collect());
        let effort = Effort { deadline: effort.deadline.share(share.max(0.25)), ..*effort };
        let outcome = search::run(&group.problem, own, Goal { credit: credit * share, ..goal }, &effort);
        match &outcome.picks {
            Some(found) => {
                credit = (credit + goal.gap * outcome.bound - (group.problem.value(found) - outcome.bound)).max(0.0);
                group.items.iter().zip(found).for_each(|(&item, &pick)| picks[item] = pick);
            }
            None if outcome.proven && start.is_none() => return Outcome::INFEASIBLE,
            None => complete = false,
        }
        whole = Outcome { picks: None, bound: whole.bound + outcome.bound, proven: whole.proven && outcome.proven, failure: whole.failure.or(outcome.failure) };
    }
    let found = complete.then(|| reduced.tags(&picks));
    let best = found.into_iter().chain(start).min_by(|a, b| problem.value(a).total_cmp(&problem.value(b)));
    Outcome { bound: best.as_ref().map_or(whole.bound, |picks| whole.bound.min(problem.value(picks))), picks: best, ..whole }
}

/// Of the picks that are as good as those of a proven outcome, the ones with the least side.
pub fn break_ties(problem: &Problem, first: Outcome, noise: f64, goal: Goal, effort: &Effort) -> Outcome {
    let Some(picks) = first.picks.clone().filter(|_| first.proven) else { return first };
    let swapped = problem.swapped(problem.value(&picks) * (1.0 + RESOLUTION) + noise);
    Outcome { bound: first.bound, ..solve(&swapped, Some(picks), goal, effort) }
}
