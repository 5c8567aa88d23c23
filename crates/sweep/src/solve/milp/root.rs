//! The root of a [search](super::search): its bound, and the incumbents that come of rounding that.
//!
//! A small problem gets the LP with cuts, and a dive in that. In a large one each round of cuts takes
//! seconds. It gets the [knapsack bound](super::knapsack_bound) instead, which tends to the same value,
//! and a dive in that, with annealing to mend what the dive has left.

use super::branch_and_bound::unit_for;
use super::knapsack_bound::{KnapsackBound, Steps};
use super::problem::{Picks, Row};
use super::relaxation::Relaxation;
use super::row_prices::RowPrices;
use super::standing::Search;
use super::{annealing, dive};
use crate::solve::coin::clp::LpStatus;
use crate::solve::cores::Cores;

const CUT_ROUNDS: usize = 60;
const CUT_ROUNDS_IF_BRIEF: usize = 5;
/// The share of the time left that one step of the root may take.
const STEP_TIME: f64 = 0.3;
/// The dive on the knapsack bound may take more, since it is of little use until it ends.
const KNAPSACK_DIVE_TIME: f64 = 0.6;
/// After so many turns the knapsack bound has nothing more to give.
const MOST_ASCENTS: u32 = 3;
/// A smaller group is left to CBC.
const FEWEST_ITEMS_TO_ANNEAL: usize = 30;

pub(super) struct Root<'a> {
    /// It has the best bound of either kind, with its reduced costs.
    pub relaxation: Relaxation,
    /// Whether the LP has had its cuts.
    pub is_cut: bool,
    knapsacks: Option<KnapsackBound<'a>>,
}

impl<'a> Root<'a> {
    pub fn solve(search: &mut Search<'a>) -> Self {
        let (problem, deadline) = (search.problem, search.budget.deadline);
        let unit = unit_for(search.incumbent().min(problem.worst()[0]));
        let mut root = Self {
            relaxation: Relaxation::new(problem, unit, deadline),
            is_cut: false,
            knapsacks: None,
        };
        search.best.bound = root.relaxation.bound;
        if search.is_large() && root.relaxation.status == LpStatus::Optimal {
            root.for_a_large_problem(search);
        } else {
            root.for_a_small_problem(search);
        }
        root
    }

    fn for_a_small_problem(&mut self, search: &mut Search) {
        // A good incumbent comes far cheaper than cuts do, and spares most of them.
        if search.must_dive() && self.relaxation.status == LpStatus::Optimal {
            self.dive_on_lp(search);
            self.anneal_if_diving(search, self.relaxation.bound);
            self.relaxation.solve(search.budget.deadline);
        }
        self.cut(search);
        if self.relaxation.status != LpStatus::Infeasible && !search.is_over() {
            self.dive_on_lp(search);
        }
        if !search.is_over() && !search.budget.is_brief() {
            self.anneal_if_diving(search, search.best.bound + search.margin());
        }
    }

    fn for_a_large_problem(&mut self, search: &mut Search<'a>) {
        let (problem, deadline) = (search.problem, search.budget.deadline);
        self.dive_on_lp(search);
        if search.has_reached_its_aim() || search.budget.is_brief() {
            return;
        }
        let prices =
            RowPrices::for_each_teu(Row::all().zip(self.relaxation.prices.iter().copied()));
        self.knapsacks = Some(KnapsackBound::new(
            problem,
            &prices,
            self.relaxation.cap_price,
        ));
        self.ascend(search, Steps::FIRST);
        let Some(knapsacks) = self
            .knapsacks
            .as_mut()
            .filter(|_| !search.has_reached_its_aim())
        else {
            return;
        };
        let rounded = dive::on_knapsacks(problem, knapsacks, deadline.share(KNAPSACK_DIVE_TIME));
        search.offer(problem.repaired(rounded.clone()));
        // Under a cap the dive ends a little above it, and annealing pays that off more cheaply than a
        // repair does.
        if let Some(picks) = problem
            .fitted(rounded)
            .or_else(|| search.best.picks.clone())
            && !search.has_reached_its_aim()
        {
            self.anneal(search, picks, search.best.bound + search.aim());
        }
    }

    /// Raises the knapsack bound, if there is one.
    fn ascend(&mut self, search: &mut Search, steps: Steps) {
        if let Some(knapsacks) = &mut self.knapsacks {
            knapsacks.ascend(
                steps,
                search.incumbent() - search.aim(),
                search.budget.deadline.share(STEP_TIME),
            );
            if knapsacks.bound() > self.relaxation.bound {
                self.relaxation.adopt(
                    knapsacks.bound(),
                    knapsacks.reduced_costs(),
                    knapsacks.cap_price,
                );
            }
            search.best.bound = search.best.bound.max(self.relaxation.bound);
        }
    }

    /// Likewise at the start of a later turn, with more steps each time.
    pub fn ascend_further(&mut self, search: &mut Search, turn: u32) {
        if turn <= MOST_ASCENTS {
            let count = Steps::LATER.count * turn as usize;
            self.ascend(
                search,
                Steps {
                    count,
                    ..Steps::LATER
                },
            );
        }
    }

    pub fn cut(&mut self, search: &mut Search) {
        let budget = search.budget;
        let rounds = if budget.is_brief() {
            CUT_ROUNDS_IF_BRIEF
        } else {
            CUT_ROUNDS
        };
        if self.knapsacks.is_some() {
            // The dive has left the LP at its own last solution.
            self.relaxation.solve(budget.deadline);
        }
        // A round of cuts on a few rows is too short to share.
        let is_long = search.problem.room.len() >= budget.sizes.large_items;
        let cores = if is_long { budget.cores } else { Cores::one() };
        self.relaxation.tighten(
            rounds,
            search.cutoff(),
            budget.deadline.share(STEP_TIME),
            cores,
        );
        search.best.bound = search.best.bound.max(self.relaxation.bound);
        self.is_cut = true;
    }

    fn dive_on_lp(&mut self, search: &mut Search) {
        let (problem, soon) = (search.problem, search.budget.deadline.share(STEP_TIME));
        search.offer(problem.repaired(dive::on_lp(problem, &mut self.relaxation, soon)));
    }

    fn anneal_if_diving(&self, search: &mut Search, enough: f64) {
        let is_wanted =
            search.budget.always_dives && search.problem.items.len() >= FEWEST_ITEMS_TO_ANNEAL;
        if let Some(picks) = search.best.picks.clone().filter(|_| is_wanted) {
            self.anneal(search, picks, enough);
        }
    }

    /// It stops once it has picks below `enough`.
    fn anneal(&self, search: &mut Search, start: Picks, enough: f64) {
        let (problem, deadline) = (search.problem, search.budget.deadline);
        let picks = annealing::run(problem, &self.relaxation, start, enough, deadline);
        search.offer(problem.repaired(picks));
    }
}
