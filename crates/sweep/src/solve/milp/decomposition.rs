//! Decomposition into groups of items that share no row.
//!
//! The groups are the connected components of the graph that joins an item to the rows it may load.
//! No constraint spans two of them, so their optima add up to the optimum of the whole.

use super::problem::{Picks, Problem, Row};

/// Items that share rows with one another and with no others.
pub struct Group {
    /// The items' positions in the whole problem.
    pub items: Vec<usize>,
    /// Likewise its rows.
    pub rows: Vec<Row>,
    /// Their problem, shifted to zero, with its rows numbered afresh and its choices in the same
    /// positions.
    pub problem: Problem,
}

impl Group {
    /// The group's own picks, of those for the whole problem.
    pub fn part_of(&self, picks: &[usize]) -> Picks {
        self.items.iter().map(|&item| picks[item]).collect()
    }
}

/// Hands out each item to one group.
struct Splitter<'a> {
    problem: &'a Problem,
    users: Vec<Vec<usize>>,
    /// Whether each item has a group, or needs none.
    placed: Vec<bool>,
    /// Each row's number in its group.
    row_numbers: Vec<Option<Row>>,
}

impl Problem {
    /// The groups of the items that have a choice to make, smallest first.
    pub fn groups(&self) -> Vec<Group> {
        let mut splitter = Splitter {
            problem: self,
            users: self.users(),
            placed: self
                .items
                .iter()
                .map(|item| item.choices.len() == 1)
                .collect(),
            row_numbers: vec![None; self.room.len()],
        };
        let decided = self.items.iter().filter(|item| item.choices.len() == 1);
        let cap = self.cap - decided.map(|item| item.choices[0].secondary).sum::<f64>();

        let mut groups = Vec::new();
        if self.cap.is_finite() {
            // The cap is a row that all items load.
            groups.extend(splitter.group_around(0..self.items.len(), cap));
        }
        for item in 0..self.items.len() {
            groups.extend(splitter.group_around(item..item + 1, cap));
        }
        groups.sort_by_key(|group| group.problem.columns());
        groups
    }
}

impl Splitter<'_> {
    fn place(&mut self, item: usize, group: &mut Vec<usize>) {
        if !std::mem::replace(&mut self.placed[item], true) {
            group.push(item);
        }
    }

    /// The group of these items, by breadth-first search; `None` if they are all placed already.
    fn group_around(&mut self, seeds: std::ops::Range<usize>, cap: f64) -> Option<Group> {
        let whole = self.problem;
        let (mut items, mut rows, mut room) = (Vec::new(), Vec::new(), Vec::new());
        for seed in seeds {
            self.place(seed, &mut items);
        }
        if items.is_empty() {
            return None;
        }
        let mut next = 0;
        while let Some(&item) = items.get(next) {
            next += 1;
            for &row in whole.items[item]
                .choices
                .iter()
                .flat_map(|choice| &choice.rows)
            {
                if self.row_numbers[row.index()].is_none() {
                    self.row_numbers[row.index()] = Some(Row(room.len() as u32));
                    rows.push(row);
                    room.push(whole.room[row.index()]);
                    for user in std::mem::take(&mut self.users[row.index()]) {
                        self.place(user, &mut items);
                    }
                }
            }
        }

        items.sort_unstable();
        let copies = items.iter().map(|&item| whole.items[item].clone());
        let mut problem = Problem {
            items: copies.collect(),
            room,
            cap,
        };
        for choice in problem.items.iter_mut().flat_map(|item| &mut item.choices) {
            choice.rows = choice
                .rows
                .iter()
                .filter_map(|&row| self.row_numbers[row.index()])
                .collect();
            choice.rows.sort_unstable();
        }
        problem.shift_to_zero();
        Some(Group {
            items,
            rows,
            problem,
        })
    }
}
