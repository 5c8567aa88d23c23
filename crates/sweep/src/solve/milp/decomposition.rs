//! Groups of items that share no row, and can be solved apart.

use super::problem::Problem;

pub struct Group {
    /// The items' positions in the whole problem.
    pub items: Vec<usize>,
    /// Their problem, shifted to zero, with its rows numbered afresh and its choices in the same
    /// positions.
    pub problem: Problem,
}

impl Problem {
    /// The groups of the items that have a choice to make, smallest first. A cap ties all of them
    /// together.
    pub fn groups(&self) -> Vec<Group> {
        let users = self.users();
        let mut placed: Vec<_> = self
            .items
            .iter()
            .map(|item| item.choices.len() == 1)
            .collect();
        let fixed_side: f64 = self
            .items
            .iter()
            .filter(|item| item.choices.len() == 1)
            .map(|item| item.choices[0].side)
            .sum();
        let mut numbers = vec![None; self.room.len()];
        let mut groups = Vec::new();
        for first in 0..self.items.len() {
            let seeds = if self.cap.is_finite() {
                first..self.items.len()
            } else {
                first..first + 1
            };
            let mut items: Vec<_> = seeds
                .filter(|&item| !std::mem::replace(&mut placed[item], true))
                .collect();
            let (mut room, mut next) = (Vec::new(), 0);
            while let Some(&item) = items.get(next) {
                next += 1;
                for row in self.items[item]
                    .choices
                    .iter()
                    .flat_map(|choice| &choice.rows)
                    .map(|&row| row as usize)
                {
                    if numbers[row].is_none() {
                        numbers[row] = Some(room.len() as u32);
                        room.push(self.room[row]);
                        items.extend(
                            users[row]
                                .iter()
                                .filter(|&&user| !std::mem::replace(&mut placed[user], true)),
                        );
                    }
                }
            }
            if items.is_empty() {
                continue;
            }
            items.sort_unstable();
            let mut problem = Self {
                items: items.iter().map(|&item| self.items[item].clone()).collect(),
                room,
                cap: self.cap - fixed_side,
            };
            for choice in problem.items.iter_mut().flat_map(|item| &mut item.choices) {
                choice.rows = choice
                    .rows
                    .iter()
                    .filter_map(|&row| numbers[row as usize])
                    .collect();
                choice.rows.sort_unstable();
            }
            problem.shift_to_zero();
            groups.push(Group { items, problem });
        }
        groups.sort_by_key(|group| group.problem.columns());
        groups
    }
}
