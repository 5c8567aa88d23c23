//! The search in one group of items: bound, dive, and then improve and prove in turns.
//!
//! Turns are measured in nodes and attempts, never by the clock, so that a search that ends in time
//! always ends the same way.

use super::neighbourhood::Neighbourhoods;
use super::problem::{Choice, Picks, Problem};
use super::relax::Relaxation;
use super::tree::{Tree, unit_for};
use super::{Budget, Goal, Outcome, surrogate};
use crate::solve::coin::clp::LpStatus;

const CUT_ROUNDS: usize = 60;
const CUT_ROUNDS_IF_BRIEF: usize = 5;
/// The share of the time left that cutting, or diving, may take.
const ROOT_TIME: f64 = 0.3;
/// A smaller tree is not worth starting while there are neighbourhoods to try.
const FEWEST_NODES: f64 = 50.0;
/// A share of the best value that more branching alone is unlikely to close.
const WIDE_GAP: f64 = 0.05;
/// The share of the choices that may be left for a restart to pay.
const RESTART_BELOW: f64 = 0.9;
/// The share of the gap that a choice may add to the bound and count as near it, and the nodes for
/// those choices.
const NEAR_THE_BOUND: f64 = 0.1;
const NODES_NEAR_THE_BOUND: u32 = 2000;

struct Search<'a> {
    problem: &'a Problem,
    goal: Goal,
    budget: &'a Budget<'a>,
    best: Outcome,
}

/// The problem is reduced, and its least values are 0.
pub fn run(problem: &Problem, start: Option<Picks>, goal: Goal, budget: &Budget) -> Outcome {
    let mut search = Search {
        problem,
        goal,
        budget,
        best: Outcome::OPEN,
    };
    search.offer(start.and_then(|picks| problem.repaired(picks)));
    search.offer(problem.repaired(vec![0; problem.items.len()]));
    let known = search.known();
    let affordable = |item: usize, pick: usize| problem.items[item].choices[pick].value <= known;
    if problem
        .items
        .iter()
        .flat_map(|item| &item.choices)
        .filter(|choice| choice.value > known)
        .count()
        > problem.columns() / 2
    {
        // Most choices cost more than a whole solution does, and presolve may do more without them.
        let kept = problem.keeping(affordable);
        let outcome = super::solve(
            &kept,
            search.best.picks.and_then(|picks| kept.tagged(&picks)),
            goal,
            budget,
        );
        return Outcome {
            picks: outcome.picks.as_ref().map(|picks| kept.tags(picks)),
            ..outcome
        };
    }
    if !search.is_over() {
        let mut relaxation = search.root();
        match budget.nodes {
            _ if search.is_over() => {}
            Some(nodes) => search.branch(&relaxation, false, |_| Some(nodes)),
            None => search.alternate(&mut relaxation),
        }
    }
    search.best
}

impl<'a> Search<'a> {
    fn known(&self) -> f64 {
        self.best
            .picks
            .as_ref()
            .map_or(f64::INFINITY, |picks| self.problem.value(picks))
    }

    fn margin(&self) -> f64 {
        self.goal.margin(self.best.bound)
    }

    fn offer(&mut self, picks: Option<Picks>) {
        if picks
            .as_ref()
            .is_some_and(|picks| self.problem.value(picks) < self.known())
        {
            self.best.picks = picks;
        }
    }

    fn is_over(&mut self) -> bool {
        self.best.proven |= self.known() - self.best.bound <= self.margin();
        self.best.proven || self.best.failure.is_some() || self.budget.deadline.passed()
    }

    fn root(&mut self) -> Relaxation<'a> {
        let (problem, deadline) = (self.problem, self.budget.deadline);
        let mut relaxation = Relaxation::new(
            problem,
            unit_for(self.known().min(problem.worst_value())),
            deadline,
        );
        let rounds = if self.budget.nodes.is_some() {
            CUT_ROUNDS_IF_BRIEF
        } else {
            CUT_ROUNDS
        };
        relaxation.tighten(
            rounds,
            self.known() - self.margin(),
            deadline.share(ROOT_TIME),
        );
        self.best.bound = relaxation.bound;
        if relaxation.status != LpStatus::Infeasible && !self.is_over() {
            self.offer(problem.repaired(relaxation.dive(deadline.share(ROOT_TIME))));
        }
        relaxation
    }

    /// A tree, then neighbourhoods until they stop paying, then both again with more to spend.
    fn alternate(&mut self, relaxation: &mut Relaxation) {
        let mut neighbourhoods = None;
        let (mut work, mut patience) = (
            self.budget.strategy.first_tree,
            self.problem.items.len() / 6 + 1,
        );
        for turn in 0.. {
            let nodes = |size: usize| {
                Some(work / size.max(300) as f64).filter(|&nodes| nodes >= FEWEST_NODES)
            };
            self.branch(relaxation, turn > 0, |size| {
                nodes(size).map(|nodes| nodes.min(1e9) as u32)
            });
            if turn == 0 && self.best.picks.is_none() && !self.is_over() {
                self.find_any();
            }
            let mut idle = 0;
            while idle < patience && !self.is_over() {
                let Some(picks) = &mut self.best.picks else {
                    break;
                };
                let neighbourhoods = neighbourhoods
                    .get_or_insert_with(|| Neighbourhoods::new(self.problem, relaxation));
                idle = if neighbourhoods.improve(picks, self.budget) {
                    0
                } else {
                    idle + 1
                };
            }
            if self.is_over() {
                return;
            }
            if turn == 0 && self.best.bound < (1.0 - WIDE_GAP) * self.known() {
                self.cut_surrogates(relaxation);
                if self.is_over() || self.restart(relaxation) {
                    return;
                }
            }
            (work, patience) = (work * 8.0, patience.saturating_mul(2));
        }
    }

    /// Cuts on surrogate rows slow the LP and are seldom needed, so they wait until a first turn
    /// has left a wide gap.
    fn cut_surrogates(&mut self, relaxation: &mut Relaxation) {
        relaxation.surrogates = surrogate::rows(self.problem);
        if !relaxation.surrogates.is_empty() {
            let deadline = self.budget.deadline.share(ROOT_TIME);
            relaxation.restore(deadline);
            relaxation.tighten(CUT_ROUNDS, self.known() - self.margin(), deadline);
            self.best.bound = self.best.bound.max(relaxation.bound);
            self.search_near_the_bound(relaxation);
        }
    }

    /// A bound that has just jumped is often all but met by some solution, which uses only choices
    /// that add little to it. A small tree over those alone may find it.
    fn search_near_the_bound(&mut self, relaxation: &Relaxation) {
        let reach = NEAR_THE_BOUND * (self.known() - relaxation.bound);
        let kept = self
            .problem
            .keeping(|item, pick| relaxation.surplus[relaxation.firsts[item] + pick] <= reach);
        let outcome = super::solve(
            &kept,
            None,
            self.goal,
            &self.budget.brief(NODES_NEAR_THE_BOUND),
        );
        self.offer(outcome.picks.map(|picks| kept.tags(&picks)));
    }

    /// If the bound now rules out many choices, solves the rest from the beginning, where presolve
    /// and cuts can do more without them. Says whether it did.
    fn restart(&mut self, relaxation: &Relaxation) -> bool {
        let Some(picks) = self.best.picks.clone() else {
            return false;
        };
        let known = self.known();
        let kept = self.problem.keeping(|item, pick| {
            pick == picks[item]
                || relaxation.bound + relaxation.surplus[relaxation.firsts[item] + pick] < known
        });
        if kept.columns() as f64 > RESTART_BELOW * self.problem.columns() as f64 {
            return false;
        }
        let outcome = super::solve(&kept, kept.tagged(&picks), self.goal, self.budget);
        let picks = outcome.picks.as_ref().map(|picks| kept.tags(picks));
        self.best = Outcome {
            picks,
            bound: outcome.bound.max(self.best.bound),
            ..outcome
        };
        true
    }

    /// Finds some solution, or proves that there is none, by leaving as few items unserved as
    /// possible. That problem always has a solution for neighbourhoods to improve.
    fn find_any(&mut self) {
        let mut elastic = self.problem.keeping(|_, _| true);
        for item in &mut elastic.items {
            item.choices
                .iter_mut()
                .for_each(|choice| choice.value = 0.0);
            item.choices.push(Choice {
                value: 1.0 + item.size,
                side: 0.0,
                rows: Default::default(),
                tag: item.choices.len(),
            });
        }
        let unserved = elastic
            .items
            .iter()
            .map(|item| item.choices.len() - 1)
            .collect();
        // Any bound above 0 is proof enough, so the gap is huge.
        let outcome = super::solve(
            &elastic,
            Some(unserved),
            Goal {
                gap: 1e3,
                credit: 0.0,
            },
            self.budget,
        );
        match outcome.picks.filter(|picks| elastic.value(picks) == 0.0) {
            Some(picks) => self.offer(self.problem.repaired(picks)),
            None if outcome.proven => self.best = Outcome::INFEASIBLE,
            None => self.best.failure = outcome.failure,
        }
    }

    /// Gives CBC the choices that the bound does not rule out. `nodes` says how many a model with
    /// so many coefficients gets, if any.
    fn branch(
        &mut self,
        relaxation: &Relaxation,
        hard: bool,
        nodes: impl Fn(usize) -> Option<u32>,
    ) {
        let (known, margin) = (self.known(), self.margin());
        let (mut numbers, mut count) = (Vec::new(), 0);
        // Equal items keep the same choices, so that the tree can still merge them.
        let first_equals = self.problem.first_equals();
        let mut surpluses = relaxation.surplus.clone();
        for (item, &first) in first_equals
            .iter()
            .enumerate()
            .filter(|&(item, &first)| item != first)
        {
            for pick in 0..self.problem.items[item].choices.len() {
                let shared = &mut surpluses[relaxation.firsts[first] + pick];
                *shared = shared.min(relaxation.surplus[relaxation.firsts[item] + pick]);
            }
        }
        let kept = self.problem.keeping(|item, pick| {
            let surplus = surpluses[relaxation.firsts[first_equals[item]] + pick];
            let keep = surplus == 0.0
                || relaxation.bound + surplus < known - margin
                    && self.problem.items[item].choices[pick].value < known;
            numbers.push(keep.then_some(count));
            count += usize::from(keep);
            keep
        });
        let cuts = relaxation.cuts(|column| numbers[column]);
        let Some(nodes) = nodes(3 * count + cuts.iter().map(|cut| cut.terms.len()).sum::<usize>())
        else {
            return;
        };
        let outcome = Tree {
            problem: &kept,
            cuts,
            known,
            margin,
            nodes,
            hard,
        }
        .search(self.budget);
        self.offer(outcome.picks.map(|picks| kept.tags(&picks)));
        // The tree's margin is half the resolution at the scale that CBC was given. For a solution
        // under half that scale this is too wide, so it is proven again at its own.
        if self.known() >= 0.5 * known.min(kept.worst_value()) {
            (self.best.proven, self.best.bound) =
                (outcome.proven, self.best.bound.max(outcome.bound));
        }
        self.best.failure = outcome.failure;
    }
}
