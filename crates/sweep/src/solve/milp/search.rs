//! The search in one group of items, which takes turns at improving the incumbent and the bound.
//!
//! 1. Local search gives a first incumbent, and the [root](super::root) a Lagrangian bound and often a
//!    better incumbent. Most groups end here.
//! 2. Reduced-cost fixing drops each choice whose reduced cost alone closes the gap, and CBC's
//!    branch and bound gets the rest, for a limited number of nodes.
//! 3. Large neighbourhood search improves the incumbent until it stops paying.
//!
//! Steps 2 and 3 repeat with ever more to spend. Only a bound or a finished tree ends the search as
//! proven. Turns are measured in nodes and attempts, never by the clock, so a search that ends in
//! time always ends the same way.

use super::branch_and_bound::Tree;
use super::large_neighbourhood::Neighbourhoods;
use super::problem::{Choice, Picks, Problem};
use super::relaxation::Relaxation;
use super::root::Root;
use super::standing::Search;
use super::{Budget, Gap, Outcome};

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

/// So wide that any bound above 0 settles a search.
const ANY_POSITIVE_BOUND: Gap = Gap::relative(1e3);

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
    let mut root = Root::solve(&mut search);
    match budget.nodes {
        _ if search.is_over() => {}
        None => search.take_turns(&mut root),
        // Even the first node of a large tree takes long.
        Some(_) if search.is_large() => {}
        Some(nodes) => search.branch(&root.relaxation, TreeSize::Nodes(nodes), false),
    }
    search.best
}

impl Search<'_> {
    /// A tree, then neighbourhoods until they stop paying, then both again with more to spend.
    fn take_turns(&mut self, root: &mut Root) {
        let mut neighbourhoods = None;
        let mut work = self.budget.sizes.first_tree;
        let mut patience = self.problem.items.len() / ITEMS_A_NEIGHBOURHOOD + 1;
        for turn in 0..self.budget.turns.unwrap_or(u32::MAX) {
            if self.is_over() {
                return;
            }
            if turn > 0 {
                root.ascend_further(self, turn);
            }
            // A large problem gets its cuts only when a tree can use them, and not before the
            // neighbourhoods have had a turn.
            if !root.is_cut && turn > 0 && self.is_worth_a_tree(&root.relaxation, work) {
                root.cut(self);
            }
            if root.is_cut && !self.is_over() {
                // Strong branching pays only on a model that a plain tree has not solved.
                self.branch(&root.relaxation, TreeSize::Work(work), turn > 0);
            }
            if turn == 0 && self.best.picks.is_none() && !self.is_over() {
                self.find_any_solution();
            }
            let mut fruitless = 0;
            while fruitless < patience && !self.is_over() {
                let Some(picks) = &mut self.best.picks else {
                    break;
                };
                let neighbourhoods = neighbourhoods
                    .get_or_insert_with(|| Neighbourhoods::new(self.problem, &root.relaxation));
                fruitless = if neighbourhoods.improve(picks, self.budget) {
                    0
                } else {
                    fruitless + neighbourhoods.batch(self.budget)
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

    fn is_worth_a_tree(&mut self, relaxation: &Relaxation, work: f64) -> bool {
        let columns = self
            .useful_columns(relaxation)
            .into_iter()
            .filter(|&is_useful| is_useful);
        !self.is_over() && nodes_for(work, columns.count(), 0).is_some()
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
                let in_cuts = cuts.iter().map(|cut| cut.terms.len()).sum();
                let Some(nodes) = nodes_for(work, kept.columns(), in_cuts) else {
                    return;
                };
                nodes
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

/// The nodes that so much work allows, if they are worth starting a tree for.
fn nodes_for(work: f64, columns: usize, coefficients_in_cuts: usize) -> Option<u32> {
    let coefficients = COEFFICIENTS_A_COLUMN * columns + coefficients_in_cuts;
    let nodes = work / coefficients.max(FEWEST_COEFFICIENTS) as f64;
    (nodes >= FEWEST_NODES).then(|| nodes.min(MOST_NODES) as u32)
}
