//! Every Pareto point whose weighted sum is within a limit.
//!
//! Near the optimum of a weighted sum, most choices are ruled out by their
//! [bounds](super::decomposed). What is left falls into small groups that share no row. Each group's
//! points come from a [dynamic programme](super::dynamic_programme), and the sums of one point from
//! each group, less the dominated ones, are the points of the whole.

use super::decomposed::{Decomposed, Direction, weighted};
use super::dynamic_programme::{Allowance, Points, points_within};
use super::known::keep_non_dominated;
use crate::solve::Deadline;
use crate::solve::milp::{Choice, Picks, Problem, RowPrices};
use crate::solve::tolerances::BOUND_ROUNDING;

/// Picks of the front's problem, with their two sums.
#[derive(Clone, Debug)]
pub struct Solution {
    pub at: [f64; 2],
    pub picks: Picks,
}

/// The front's problem with only the choices that can be within some limit. Tags are picks there.
pub struct Narrowed {
    problem: Problem,
    direction: Direction,
    prices: RowPrices,
    groups: Vec<Decomposed>,
    /// The sum of each item's least in each objective, from which the groups count.
    base: [f64; 2],
    /// No solution has a lower weighted sum. It is infinite if there is none.
    pub bound: f64,
    /// By how much rounding may have raised that bound.
    rounding: f64,
}

impl Narrowed {
    /// For limits up to `limit`. `None` if some row has too many loads.
    pub fn new(
        whole: &Problem,
        direction: Direction,
        limit: f64,
        deadline: Deadline,
    ) -> Option<Self> {
        let value = |choice: &Choice| weighted(direction, choice.at());
        let most = limit * (1.0 + BOUND_ROUNDING);
        let problem = whole.keeping(|item, pick| value(&whole.items[item].choices[pick]) <= most);
        let mut single = problem.clone();
        for choice in single.items.iter_mut().flat_map(|item| &mut item.choices) {
            choice.value = weighted(direction, choice.at());
        }
        let prices = RowPrices::of(single, limit, deadline);
        Self::bounded(problem, direction, prices, deadline)
    }

    /// Presolves a problem, and bounds each of its groups from these first prices.
    fn bounded(
        problem: Problem,
        direction: Direction,
        prices: RowPrices,
        deadline: Deadline,
    ) -> Option<Self> {
        let reduced = problem.reduced_for_both(deadline);
        let mut narrowed = Self {
            bound: if reduced.is_some() {
                0.0
            } else {
                f64::INFINITY
            },
            problem: reduced.unwrap_or_default(),
            direction,
            prices,
            groups: Vec::new(),
            base: [0.0; 2],
            rounding: 0.0,
        };
        for item in &narrowed.problem.items {
            narrowed.base[0] += item.least_value();
            narrowed.base[1] += item.least_secondary();
        }
        narrowed.bound += weighted(direction, narrowed.base);
        for group in narrowed.problem.groups() {
            let group = Decomposed::new(group, direction, &narrowed.prices)?;
            group.save_prices(&mut narrowed.prices);
            narrowed.bound += group.bound;
            narrowed.rounding += BOUND_ROUNDING * group.size_of_sums();
            narrowed.groups.push(group);
        }
        Some(narrowed)
    }

    /// How far above the bound a solution may be.
    fn slack(&self, limit: f64) -> f64 {
        limit * (1.0 + BOUND_ROUNDING) + self.rounding - self.bound
    }

    /// For a lower limit. With fewer choices, presolve and prices can do more.
    pub fn within(&self, limit: f64, deadline: Deadline) -> Option<Self> {
        let (mut problem, slack) = (self.problem.clone(), self.slack(limit));
        for group in &self.groups {
            for (&item, bounds) in group.group.items.iter().zip(&group.bound_with) {
                let mut is_within = bounds.iter().map(|bound| bound - group.bound <= slack);
                problem.items[item]
                    .choices
                    .retain(|_| is_within.next() == Some(true));
            }
        }
        let mut narrowed = Self::bounded(problem, self.direction, self.prices.clone(), deadline)?;
        if slack < 0.0 {
            narrowed.bound = f64::INFINITY;
        }
        Some(narrowed)
    }

    /// The solutions within the limit that no other dominates, and that `is_wanted`. `None` if the
    /// allowance is not enough.
    pub fn solutions(
        &self,
        limit: f64,
        allowance: &mut Allowance,
        is_wanted: impl Fn([f64; 2]) -> bool,
    ) -> Option<Vec<Solution>> {
        let mut slack = self.slack(limit);
        let mut of_groups = Vec::new();
        for group in &self.groups {
            if slack < 0.0 {
                break;
            }
            let points = points_within(group, group.bound + slack, allowance)?;
            // What the group's best is above its bound is not left for the others.
            slack -= self.best_of(&points.at) - group.bound;
            of_groups.push(points);
        }
        if slack < 0.0 {
            return Some(Vec::new());
        }

        let mut sums = vec![Sum {
            at: self.base,
            ..Sum::default()
        }];
        let mut earlier = Vec::new();
        for points in &of_groups {
            let next = self.added(&sums, points, slack, allowance)?;
            earlier.push(std::mem::replace(&mut sums, next));
        }
        let wanted = sums.iter().filter(|sum| is_wanted(sum.at));
        Some(
            wanted
                .map(|&sum| self.solution(sum, &earlier, &of_groups))
                .collect(),
        )
    }

    /// The least weighted sum of some points.
    fn best_of(&self, points: &[[f64; 2]]) -> f64 {
        let values = points.iter().map(|&at| weighted(self.direction, at));
        values.fold(f64::INFINITY, f64::min)
    }

    /// Each sum with each point of one more group, if it is within the slack and not dominated.
    fn added(
        &self,
        sums: &[Sum],
        points: &Points,
        slack: f64,
        allowance: &mut Allowance,
    ) -> Option<Vec<Sum>> {
        let best = self.best_of(&points.at);
        let mut next = Vec::new();
        for (point, &at) in points.at.iter().enumerate() {
            let excess = weighted(self.direction, at) - best;
            for (parent, sum) in sums.iter().enumerate() {
                if sum.excess + excess <= slack {
                    allowance.step()?;
                    next.push(Sum {
                        at: [sum.at[0] + at[0], sum.at[1] + at[1]],
                        excess: sum.excess + excess,
                        parent,
                        point,
                    });
                }
            }
        }
        keep_non_dominated(&mut next, |sum| sum.at);
        Some(next)
    }

    /// Follows a sum back through the groups, for the picks that make it up.
    fn solution(&self, last: Sum, earlier: &[Vec<Sum>], of_groups: &[Points]) -> Solution {
        let mut picks = vec![0; self.problem.items.len()];
        let mut sum = last;
        for ((group, points), before) in self.groups.iter().zip(of_groups).zip(earlier).rev() {
            for (&item, pick) in group.group.items.iter().zip(points.picks(sum.point)) {
                picks[item] = pick;
            }
            sum = before[sum.parent];
        }
        Solution {
            at: last.at,
            picks: self.problem.tags(&picks),
        }
    }
}

/// The sum of one point from each of the first groups.
#[derive(Clone, Copy, Default)]
struct Sum {
    at: [f64; 2],
    /// How far its weighted value is above that of their best points.
    excess: f64,
    /// The sum without the last of them, and that group's point.
    parent: usize,
    point: usize,
}
