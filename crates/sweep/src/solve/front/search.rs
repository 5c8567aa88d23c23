//! Every Pareto point of a small problem, by depth-first search.

use crate::solve::milp::{Picks, Problem};

/// With more items that have a choice, the search has no hope and is not tried.
const MOST_ITEMS: usize = 40;

struct Search<'a> {
    problem: &'a Problem,
    /// The items that have a choice to make, the largest first.
    order: Vec<usize>,
    noise: [f64; 2],
    picks: Picks,
    spare: Vec<f64>,
    /// Non-dominated so far, by rising value.
    found: Vec<([f64; 2], Picks)>,
    steps_left: u64,
}

/// `None` if it takes more steps. The problem is reduced and shifted to zero, so the items not yet chosen add at
/// least nothing, and a partial sum that is dominated can be dropped.
pub fn all_points(problem: &Problem, noise: [f64; 2], steps: u64) -> Option<Vec<Picks>> {
    let mut order: Vec<_> = (0..problem.items.len()).filter(|&item| problem.items[item].choices.len() > 1).collect();
    if order.len() > MOST_ITEMS {
        return None;
    }
    order.sort_by(|&a, &b| problem.items[b].size.total_cmp(&problem.items[a].size));
    let mut search = Search {
        problem,
        order,
        noise,
        picks: vec![0; problem.items.len()],
        spare: problem.room.clone(),
        found: Vec::new(),
        steps_left: steps,
    };
    search.descend(0, [0.0; 2])?;
    Some(search.found.into_iter().map(|(_, picks)| picks).collect())
}

impl Search<'_> {
    fn dominated(&self, [value, side]: [f64; 2]) -> bool {
        let cheaper = self.found.partition_point(|(at, _)| at[0] <= value + self.noise[0]);
        cheaper > 0 && self.found[cheaper - 1].0[1] <= side + self.noise[1]
    }

    fn descend(&mut self, depth: usize, sum: [f64; 2]) -> Option<()> {
        self.steps_left = self.steps_left.checked_sub(1)?;
        let Some(&index) = self.order.get(depth) else {
            self.steps_left = self.steps_left.checked_sub(self.found.len() as u64)?;
            self.found.retain(|(at, _)| at[0] < sum[0] - self.noise[0] || at[1] < sum[1] - self.noise[1]);
            self.found.insert(self.found.partition_point(|(at, _)| at[0] < sum[0]), (sum, self.picks.clone()));
            return Some(());
        };
        let item = &self.problem.items[index];
        self.steps_left = self.steps_left.checked_sub(item.choices.len() as u64)?;
        for (pick, choice) in item.choices.iter().enumerate() {
            let sum = [sum[0] + choice.value, sum[1] + choice.side];
            if choice.rows.iter().any(|&row| item.size > self.spare[row as usize]) || self.dominated(sum) {
                continue;
            }
            // Restored by copy, since adding the size back would let rounding errors pile up.
            let before: smallvec::SmallVec<[f64; 4]> =
                choice.rows.iter().map(|&row| self.spare[row as usize]).collect();
            choice.rows.iter().for_each(|&row| self.spare[row as usize] -= item.size);
            self.picks[index] = pick;
            self.descend(depth + 1, sum)?;
            choice.rows.iter().zip(before).for_each(|(&row, spare)| self.spare[row as usize] = spare);
        }
        Some(())
    }
}
