//! A diving heuristic: rounding the LP to a solution, a few items at a time.
//!
//! Each step fixes the items that the LP has not split, and the least split of the others, and then
//! solves the LP again so that the rest can adapt (fractional diving; Berthold 2006). It proves
//! nothing, and its picks may overfill rows, so the caller repairs and checks them.

use super::problem::{Picks, Problem};
use super::relaxation::Relaxation;
use crate::solve::coin::clp::LpStatus;
use crate::solve::deadline::Deadline;
use crate::solve::tolerances::WHOLE;

/// Each step rounds one in so many of the split items.
const ONE_IN: usize = 6;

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
pub fn run(problem: &Problem, relaxation: &mut Relaxation, deadline: Deadline) -> Picks {
    let mut dive = Dive {
        problem,
        first_columns: problem.first_columns(),
        upper: vec![1.0; problem.columns()],
        spare: problem.room.clone(),
        picks: vec![0; problem.items.len()],
        open: (0..problem.items.len()).collect(),
    };
    let (lp, mut shares) = (&mut relaxation.lp, relaxation.shares.clone());
    loop {
        dive.pick_largest_shares(&shares);
        let Some(items) = dive.items_to_fix(&shares) else {
            break;
        };
        dive.fix(&items);
        dive.rule_out_what_no_longer_fits();
        lp.set_upper(&dive.upper);
        if deadline.passed() || lp.solve(deadline) != LpStatus::Optimal {
            break;
        }
        shares = lp.columns().to_vec();
    }
    lp.set_upper(&vec![1.0; problem.columns()]);
    dive.picks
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
    fn items_to_fix(&self, shares: &[f64]) -> Option<Vec<usize>> {
        let share = |item: usize| shares[self.first_columns[item] + self.picks[item]];
        let (mut items, mut split): (Vec<usize>, Vec<usize>) = self
            .open
            .iter()
            .partition(|&&item| share(item) >= 1.0 - WHOLE);
        if split.is_empty() {
            return None;
        }
        // An item that is about to give up on all rows waits, since it may yet fit one.
        let gives_up = |item: usize| {
            self.problem.items[item].choices[self.picks[item]]
                .rows
                .is_empty()
        };
        split.sort_by(|&a, &b| {
            gives_up(a)
                .cmp(&gives_up(b))
                .then(share(b).total_cmp(&share(a)))
        });
        items.extend(&split[..split.len().div_ceil(ONE_IN)]);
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
