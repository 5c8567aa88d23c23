//! The search in one group of items, which takes turns at improving the incumbent and the bound.
//!
//! 1. Local search gives a first incumbent, the LP with cuts a Lagrangian bound, and a dive often a
//!    better incumbent. Most groups end here.
//! 2. Reduced-cost fixing drops each choice whose reduced cost alone closes the gap, and CBC's
//!    branch and bound gets the rest, for a limited number of nodes.
//! 3. Large neighbourhood search improves the incumbent until it stops paying.
//!
//! Steps 2 and 3 repeat with ever more to spend. Only a bound or a finished tree ends the search as
//! proven. Turns are measured in nodes and attempts, never by the clock, so a search that ends in
//! time always ends the same way.

use super::branch_and_bound::{Tree, unit_for};
use super::large_neighbourhood::Neighbourhoods;
use super::problem::{Choice, Picks, Problem};
use super::relaxation::Relaxation;
use super::{Budget, Gap, Outcome, annealing, dive};
use crate::solve::coin::clp::LpStatus;

const CUT_ROUNDS: usize = 60;
const CUT_ROUNDS_IF_BRIEF: usize = 5;
/// The share of the time left that cutting, or diving, may take.
const ROOT_TIME: f64 = 0.3;

/// A smaller tree is not worth starting while there are neighbourhoods to try.
const FEWEST_NODES: f64 = 50.0;
const MOST_NODES: f64 = 1e9;
/// About how many coefficients a column has, before cuts.
const COEFFICIENTS_A_COLUMN: usize = 3;
/// A node of a smaller model takes no less time than one with so many coefficients.
const FEWEST_COEFFICIENTS: usize = 300;
/// Each turn's tree is so many times larger than the last, and its patience so many times longer.
const TREE_GROWTH: f64 = 8.0;
const PATIENCE_GROWTH: usize = 2;
/// The first turn gives up after one fruitless neighbourhood for each so many items.
const ITEMS_A_NEIGHBOURHOOD: usize = 6;

/// A smaller group is left to CBC.
const FEWEST_ITEMS_TO_ANNEAL: usize = 30;

/// So wide that any bound above 0 settles a search.
const ANY_POSITIVE_BOUND: Gap = Gap::relative(1e3);

/// The search in one group, with the best that it has found and proven so far.
struct Search<'a> {
    problem: &'a Problem,
    gap: Gap,
    budget: &'a Budget<'a>,
    best: Outcome,
}

/// How large a tree may grow.
#[derive(Clone, Copy)]
enum TreeSize {
    Nodes(u32),
    /// Its nodes times its model's coefficients, which is about proportional to its time.
    Work(f64),
}

/// The problem is presolved, and each item's least value is 0.
pub fn run(problem: &Problem, start: Option<Picks>, gap: Gap, budget: &Budget) -> Outcome {
    let mut search = Search {
        problem,
        gap,
        budget,
        best: Outcome::OPEN,
    };
    search.offer(start.and_then(|picks| problem.repaired(picks)));
    search.offer(problem.repaired(vec![0; problem.items.len()]));

    if search.is_over() && !search.must_dive() {
        return search.best;
    }
    let relaxation = search.root();
    match budget.nodes {
        _ if search.is_over() => {}
        Some(nodes) => search.branch(&relaxation, TreeSize::Nodes(nodes), false),
        None => {
            search.anneal(&relaxation, search.best.bound + search.margin());
            search.take_turns(&relaxation);
        }
    }
    search.best
}

impl Search<'_> {
    /// The value of the best solution so far; infinite if there is none.
    fn incumbent(&self) -> f64 {
        self.problem.value_or_infinity(self.best.picks.as_deref())
    }

    /// By how much a solution must beat the incumbent to be of interest.
    fn margin(&self) -> f64 {
        self.gap.above(self.best.bound)
    }

    fn cutoff(&self) -> f64 {
        self.incumbent() - self.margin()
    }

    fn offer(&mut self, picks: Option<Picks>) {
        if self.problem.value_or_infinity(picks.as_deref()) < self.incumbent() {
            self.best.picks = picks;
        }
    }

    /// Whether the incumbent is proven, or the search has failed or run out of time.
    fn is_over(&mut self) -> bool {
        self.best.proven |= self.incumbent() - self.best.bound <= self.margin();
        !self.best.is_open() || self.budget.deadline.passed()
    }

    fn must_dive(&self) -> bool {
        self.budget.always_dives && !self.budget.deadline.passed()
    }

    /// Solves and cuts the LP, and dives for an incumbent.
    fn root(&mut self) -> Relaxation {
        let (problem, deadline) = (self.problem, self.budget.deadline);
        let unit = unit_for(self.incumbent().min(problem.worst()[0]));
        let mut relaxation = Relaxation::new(problem, unit, deadline);
        // A good incumbent comes far cheaper than cuts do, and spares most of them.
        if self.must_dive() && relaxation.status == LpStatus::Optimal {
            self.best.bound = relaxation.bound;
            self.dive(&mut relaxation);
            self.anneal(&relaxation, relaxation.bound);
            relaxation.solve(deadline);
        }
        let rounds = if self.budget.is_brief() {
            CUT_ROUNDS_IF_BRIEF
        } else {
            CUT_ROUNDS
        };
        relaxation.tighten(rounds, self.cutoff(), deadline.share(ROOT_TIME));
        self.best.bound = relaxation.bound;
        if relaxation.status != LpStatus::Infeasible && !self.is_over() {
            self.dive(&mut relaxation);
        }
        relaxation
    }

    fn dive(&mut self, relaxation: &mut Relaxation) {
        let rounded = dive::run(
            self.problem,
            relaxation,
            self.budget.deadline.share(ROOT_TIME),
        );
        self.offer(self.problem.repaired(rounded));
    }

    /// It stops once the incumbent is below `enough`.
    fn anneal(&mut self, relaxation: &Relaxation, enough: f64) {
        let (problem, budget) = (self.problem, self.budget);
        if let Some(picks) = self.best.picks.clone()
            && budget.always_dives
            && problem.items.len() >= FEWEST_ITEMS_TO_ANNEAL
        {
            let picks = annealing::run(problem, relaxation, picks, enough, budget.deadline);
            self.offer(problem.repaired(picks));
        }
    }

    /// A tree, then neighbourhoods until they stop paying, then both again with more to spend.
    fn take_turns(&mut self, relaxation: &Relaxation) {
        let mut neighbourhoods = None;
        let mut work = self.budget.first_tree;
        let mut patience = self.problem.items.len() / ITEMS_A_NEIGHBOURHOOD + 1;
        for turn in 0..self.budget.turns.unwrap_or(u32::MAX) {
            if self.is_over() {
                return;
            }
            // Strong branching pays only on a model that a plain tree has not solved.
            self.branch(relaxation, TreeSize::Work(work), turn > 0);
            if turn == 0 && self.best.picks.is_none() && !self.is_over() {
                self.find_any_solution();
            }
            let mut fruitless = 0;
            while fruitless < patience && !self.is_over() {
                let Some(picks) = &mut self.best.picks else {
                    break;
                };
                let neighbourhoods = neighbourhoods
                    .get_or_insert_with(|| Neighbourhoods::new(self.problem, relaxation));
                fruitless = if neighbourhoods.improve(picks, self.budget) {
                    0
                } else {
                    fruitless + 1
                };
            }
            work *= TREE_GROWTH;
            patience = patience.saturating_mul(PATIENCE_GROWTH);
        }
    }

    /// Finds some solution, or proves that there is none, by leaving as few items unserved as
    /// possible. That elastic problem always has a solution for neighbourhoods to improve.
    fn find_any_solution(&mut self) {
        let mut elastic = self.problem.keeping(|_, _| true);
        let mut all_unserved = Picks::new();
        for item in &mut elastic.items {
            for choice in &mut item.choices {
                choice.value = 0.0;
            }
            let tag = item.choices.len();
            item.choices.push(Choice {
                value: 1.0 + item.size,
                secondary: 0.0,
                rows: Default::default(),
                tag,
            });
            all_unserved.push(tag);
        }
        let outcome = super::solve(
            &elastic,
            Some(all_unserved),
            ANY_POSITIVE_BOUND,
            self.budget,
        );
        match outcome.picks.filter(|picks| elastic.value(picks) == 0.0) {
            Some(picks) => self.offer(self.problem.repaired(picks)),
            None if outcome.proven => self.best = Outcome::INFEASIBLE,
            None => self.best.failure = outcome.failure,
        }
    }

    /// Reduced-cost fixing: for each column, whether a solution below the cutoff could use it. Each
    /// item keeps at least its choice of reduced cost 0.
    fn useful_columns(&self, relaxation: &Relaxation) -> Vec<bool> {
        let (incumbent, cutoff) = (self.incumbent(), self.cutoff());
        // Equal items keep the same choices, so that the tree can still merge them.
        let first_equals = self.problem.first_equals();
        let mut least: Vec<Vec<f64>> = Vec::new();
        for (item, &first) in first_equals.iter().enumerate() {
            let own = relaxation.reduced_costs(item);
            least.push(own.to_vec());
            for (least, &own) in least[first].iter_mut().zip(own) {
                *least = least.min(own);
            }
        }
        let mut useful = Vec::new();
        for (item, &first) in self.problem.items.iter().zip(&first_equals) {
            for (choice, &reduced_cost) in item.choices.iter().zip(&least[first]) {
                let may_improve =
                    relaxation.bound + reduced_cost < cutoff && choice.value < incumbent;
                useful.push(reduced_cost == 0.0 || may_improve);
            }
        }
        useful
    }

    /// Gives CBC the choices that reduced costs do not rule out, if a tree of this size is worth
    /// it.
    fn branch(&mut self, relaxation: &Relaxation, size: TreeSize, strong_branching: bool) {
        let (incumbent, margin) = (self.incumbent(), self.margin());
        let useful = self.useful_columns(relaxation);
        let first_columns = self.problem.first_columns();
        let kept = self
            .problem
            .keeping(|item, pick| useful[first_columns[item] + pick]);
        let cuts = relaxation.cuts_on(&useful);
        let nodes = match size {
            TreeSize::Nodes(nodes) => nodes,
            TreeSize::Work(work) => {
                let in_cuts: usize = cuts.iter().map(|cut| cut.terms.len()).sum();
                let coefficients = COEFFICIENTS_A_COLUMN * kept.columns() + in_cuts;
                let nodes = work / coefficients.max(FEWEST_COEFFICIENTS) as f64;
                if nodes < FEWEST_NODES {
                    return;
                }
                nodes.min(MOST_NODES) as u32
            }
        };
        let tree = Tree {
            problem: &kept,
            cuts,
            incumbent,
            margin,
            nodes,
            strong_branching,
        };
        let outcome = tree.search(self.budget);
        self.offer(outcome.picks.map(|picks| kept.tags(&picks)));
        // The tree's margin is half the resolution at the scale that CBC was given. For a solution
        // under half that scale this is too wide, so it is proven again at its own.
        let scale = incumbent.min(kept.worst()[0]);
        if self.incumbent() >= scale / 2.0 {
            self.best.proven = outcome.proven;
            self.best.bound = self.best.bound.max(outcome.bound);
        }
        self.best.failure = outcome.failure;
    }
}
