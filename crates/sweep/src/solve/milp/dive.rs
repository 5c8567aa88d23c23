//! Diving heuristics: rounding a relaxation to a solution, a few items at a time.
//!
//! Each step fixes the items that the relaxation has not split, and the least split of the others, and
//! then solves it again so that the rest can adapt (fractional diving; Berthold 2006). A dive proves
//! nothing, and its picks may overfill rows, so the caller repairs and checks them.

use super::knapsack_bound::{KnapsackBound, Open};
use super::problem::{Picks, Problem};
use super::relaxation::Relaxation;
use crate::solve::coin::clp::LpStatus;
use crate::solve::deadline::Deadline;
use crate::solve::tolerances::WHOLE;

/// Which items a step fixes.
struct Rounding {
    /// An item with at least this share on one choice counts as whole.
    whole: f64,
    /// One in so many of the split items is rounded.
    one_in: usize,
    /// What an item of the mean size gets on top of its share. Large items are the hardest to place
    /// later.
    lead_of_size: f64,
}

/// What has been fixed so far.
struct Dive<'a> {
    problem: &'a Problem,
    first_columns: Vec<usize>,
    /// Each column's upper bound: 0 once it is ruled out.
    upper: Vec<f64>,
    /// The room that the fixed items leave in each row.
    spare: Vec<f64>,
    picks: Picks,
    /// The items that are not fixed yet.
    open: Vec<usize>,
}

/// Leaves the LP with the bounds that it had.
pub fn on_lp(problem: &Problem, relaxation: &mut Relaxation, deadline: Deadline) -> Picks {
    let rounding = Rounding {
        whole: 1.0 - WHOLE,
        one_in: 6,
        lead_of_size: 0.0,
    };
    let lp = &mut relaxation.lp;
    let picks = run(problem, &rounding, relaxation.shares.clone(), |open| {
        lp.set_upper(open.upper);
        let is_solved = !deadline.passed() && lp.solve(deadline) == LpStatus::Optimal;
        is_solved.then(|| lp.columns().to_vec())
    });
    lp.set_upper(&vec![1.0; problem.columns()]);
    picks
}

/// The knapsack bound knows which loads fit, so its dive packs rows far better than the LP's.
pub fn on_knapsacks(problem: &Problem, bound: &mut KnapsackBound, deadline: Deadline) -> Picks {
    let rounding = Rounding {
        whole: 0.9999,
        one_in: 30,
        lead_of_size: 1.0,
    };
    run(problem, &rounding, bound.shares.clone(), |open| {
        if !deadline.passed() {
            bound.adapt(open);
        }
        (!deadline.passed()).then(|| bound.shares.clone())
    })
}

/// `solve` gives each column's share in what is still open, if it can.
fn run(
    problem: &Problem,
    rounding: &Rounding,
    mut shares: Vec<f64>,
    mut solve: impl FnMut(Open) -> Option<Vec<f64>>,
) -> Picks {
    let mut dive = Dive {
        problem,
        first_columns: problem.first_columns(),
        upper: vec![1.0; problem.columns()],
        spare: problem.room.clone(),
        picks: vec![0; problem.items.len()],
        open: (0..problem.items.len()).collect(),
    };
    loop {
        dive.pick_largest_shares(&shares);
        let Some(items) = dive.items_to_fix(&shares, rounding) else {
            return dive.picks;
        };
        let open_before = dive.open.len();
        dive.fix(&items);
        dive.rule_out_what_no_longer_fits();
        let open = Open {
            items: &dive.open,
            upper: &dive.upper,
            spare: &dive.spare,
        };
        match (dive.open.len() < open_before)
            .then(|| solve(open))
            .flatten()
        {
            Some(next) => shares = next,
            None => return dive.picks,
        }
    }
}

impl Dive<'_> {
    fn columns(&self, item: usize) -> std::ops::Range<usize> {
        self.first_columns[item]..self.first_columns[item + 1]
    }

    /// Of equal shares, the better choice is picked.
    fn pick_largest_shares(&mut self, shares: &[f64]) {
        for &item in &self.open {
            let own = &shares[self.columns(item)];
            let mut largest = 0;
            for pick in 1..own.len() {
                if own[pick].total_cmp(&own[largest]).is_gt() {
                    largest = pick;
                }
            }
            self.picks[item] = largest;
        }
    }

    /// The whole items, and then the split ones to round; `None` if none is split.
    fn items_to_fix(&self, shares: &[f64], rounding: &Rounding) -> Option<Vec<usize>> {
        let share = |item: usize| shares[self.first_columns[item] + self.picks[item]];
        let (mut items, mut split): (Vec<usize>, Vec<usize>) = self
            .open
            .iter()
            .partition(|&&item| share(item) >= rounding.whole);
        if split.is_empty() {
            return None;
        }
        let all = &self.problem.items;
        // An item that is about to give up on all rows waits, since it may yet fit one.
        let waits = |item: usize| all[item].choices[self.picks[item]].rows.is_empty();
        let mean_size = all.iter().map(|item| item.size).sum::<f64>() / all.len() as f64;
        let lead = rounding.lead_of_size / mean_size.max(f64::MIN_POSITIVE);
        let merit = |item: usize| share(item) + lead * all[item].size;
        split.sort_by(|&a, &b| waits(a).cmp(&waits(b)).then(merit(b).total_cmp(&merit(a))));
        items.extend(&split[..split.len().div_ceil(rounding.one_in)]);
        Some(items)
    }

    /// Fixes each of these items to its pick, if that still fits.
    fn fix(&mut self, items: &[usize]) {
        let mut fixed = vec![false; self.picks.len()];
        for &index in items {
            let (item, pick) = (&self.problem.items[index], self.picks[index]);
            if item.choices[pick].fits(item.size, &self.spare) {
                item.choices[pick].load(item.size, &mut self.spare);
                let columns = self.columns(index);
                self.upper[columns.clone()].fill(0.0);
                self.upper[columns.start + pick] = 1.0;
                fixed[index] = true;
            }
        }
        self.open.retain(|&item| !fixed[item]);
    }

    fn rule_out_what_no_longer_fits(&mut self) {
        for &index in &self.open {
            let item = &self.problem.items[index];
            for (column, choice) in self.columns(index).zip(&item.choices) {
                if !choice.fits(item.size, &self.spare) {
                    self.upper[column] = 0.0;
                }
            }
        }
    }
}
