//! Every Pareto point of a small problem, by implicit enumeration.
//!
//! This is bi-objective branch and bound in its plainest form (Kiziltan and Yucaoğlu 1983). A
//! depth-first search picks a choice for one item after another, and drops a partial plan once a
//! point already found is as good in both objectives. No choice lowers either objective, so no
//! Pareto point is lost. It needs no LP, and its only tolerance is for rounding.

use crate::solve::deadline::{Deadline, Timer};
use crate::solve::milp::{Picks, Problem, ROUNDING};

/// With more different items that have a choice, the search has no hope and is not tried.
const MOST_DIFFERENT_ITEMS: usize = 40;
/// The deepest that it goes, with equal items counted.
const MOST_ITEMS: usize = 500;

struct Enumeration<'a> {
    problem: &'a Problem,
    /// The items that have a choice to make, the largest first.
    order: Vec<usize>,
    /// For each item, the last equal one before it.
    twins: Vec<Option<usize>>,
    noise: [f64; 2],
    picks: Picks,
    spare: Vec<f64>,
    /// Non-dominated so far, by rising value.
    found: Vec<([f64; 2], Picks)>,
    steps_left: u64,
    timer: Timer,
}

/// `None` if it takes more steps or time. The problem is reduced and shifted to zero, so the items
/// not yet chosen add at least nothing, and a partial sum that is dominated can be dropped. The `known`
/// Pareto points, by rising value, let it drop more from the start.
pub fn all_points(
    problem: &Problem,
    known: Vec<Picks>,
    noise: [f64; 2],
    steps: u64,
    deadline: Deadline,
) -> Option<Vec<Picks>> {
    let mut order: Vec<_> = (0..problem.items.len())
        .filter(|&item| problem.items[item].choices.len() > 1)
        .collect();
    let mut last_equals = vec![None; problem.items.len()];
    let mut twins = Vec::new();
    for (item, first) in problem.first_equals().into_iter().enumerate() {
        twins.push(last_equals[first].replace(item));
    }
    let different = order.iter().filter(|&&item| twins[item].is_none()).count();
    if different > MOST_DIFFERENT_ITEMS || order.len() > MOST_ITEMS {
        return None;
    }
    order.sort_by(|&a, &b| problem.items[b].size.total_cmp(&problem.items[a].size));
    let placed = |picks: Picks| ([problem.value(&picks), problem.secondary(&picks)], picks);
    let mut enumeration = Enumeration {
        problem,
        order,
        twins,
        noise,
        picks: vec![0; problem.items.len()],
        spare: problem.room.clone(),
        found: known.into_iter().map(placed).collect(),
        steps_left: steps,
        timer: Timer::new(deadline),
    };
    enumeration.descend(0, [0.0; 2])?;
    Some(
        enumeration
            .found
            .into_iter()
            .map(|(_, picks)| picks)
            .collect(),
    )
}

impl Enumeration<'_> {
    /// Whether a point found is as good in both objectives, but for rounding.
    fn dominated(&self, sum: [f64; 2]) -> bool {
        let [value, secondary] = [0, 1].map(|k| sum[k] * (1.0 + ROUNDING) + self.noise[k]);
        let cheaper = self.found.partition_point(|(at, _)| at[0] <= value);
        cheaper > 0 && self.found[cheaper - 1].0[1] <= secondary
    }

    fn descend(&mut self, depth: usize, sum: [f64; 2]) -> Option<()> {
        self.steps_left = self
            .steps_left
            .checked_sub(1)
            .filter(|_| self.timer.tick())?;
        let Some(&index) = self.order.get(depth) else {
            self.steps_left = self.steps_left.checked_sub(self.found.len() as u64)?;
            self.found
                .retain(|(at, _)| at[0] < sum[0] || at[1] < sum[1]);
            self.found.insert(
                self.found.partition_point(|(at, _)| at[0] < sum[0]),
                (sum, self.picks.clone()),
            );
            return Some(());
        };
        let item = &self.problem.items[index];
        self.steps_left = self.steps_left.checked_sub(item.choices.len() as u64)?;
        // Equal items can be exchanged, so they take their choices in rising order only.
        let first = self.twins[index].map_or(0, |twin| self.picks[twin]);
        for (pick, choice) in item.choices.iter().enumerate().skip(first) {
            let sum = [sum[0] + choice.value, sum[1] + choice.secondary];
            if !choice.fits(item.size, &self.spare) || self.dominated(sum) {
                continue;
            }
            // Restored by copy, since adding the size back would let rounding errors pile up.
            let before: smallvec::SmallVec<[f64; 4]> = choice
                .rows
                .iter()
                .map(|&row| self.spare[row as usize])
                .collect();
            choice.load(item.size, &mut self.spare);
            self.picks[index] = pick;
            self.descend(depth + 1, sum)?;
            for (&row, spare) in choice.rows.iter().zip(before) {
                self.spare[row as usize] = spare;
            }
        }
        Some(())
    }
}
