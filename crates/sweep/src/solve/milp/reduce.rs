//! Presolve: shrinking a problem without losing its best solution.

use super::problem::{Choice, Item, Picks, Problem};
use super::units;

impl Item {
    /// The item without the choices that another beats while loading no other rows; with `both`, beats in both
    /// objectives.
    pub fn undominated(mut self, both: bool) -> Self {
        self.sort();
        self.drop_dominated(both);
        self
    }

    fn sort(&mut self) {
        self.choices.sort_by(|a, b| {
            a.value.total_cmp(&b.value).then(a.side.total_cmp(&b.side)).then(a.rows.len().cmp(&b.rows.len()))
        });
    }

    /// Each choice kept is filed under one of its rows, so only the files of a choice's own rows can hold its better.
    fn drop_dominated(&mut self, both: bool) {
        // Rows share files, which costs only a wasted comparison. The last file is for choices with no rows.
        let count = (self.choices.len() / 8).max(1);
        let mut files = vec![Vec::<usize>::new(); count + 1];
        for choice in std::mem::take(&mut self.choices) {
            let own = || choice.rows.iter().map(|&row| row as usize % count);
            let beats =
                |earlier: &Choice| (!both || earlier.side <= choice.side) && earlier.loads_only_rows_of(&choice);
            if ![count].into_iter().chain(own()).flat_map(|file| &files[file]).any(|&kept| beats(&self.choices[kept])) {
                let shortest = own().min_by_key(|&file| files[file].len()).unwrap_or(count);
                files[shortest].push(self.choices.len());
                self.choices.push(choice);
            }
        }
    }
}

impl Problem {
    /// Drops choices that cannot fit or are dominated, and rows that cannot fill up; loads the items that have one
    /// choice left; rounds room down to a load that can occur. `None` if that shows the problem infeasible.
    ///
    /// Under a finite cap a choice must be beaten in both objectives to go. Choices end up best first.
    pub fn reduced(mut self) -> Option<Self> {
        self.items.iter_mut().for_each(Item::sort);
        let mut stale = vec![true; self.items.len()];
        while stale.contains(&true) {
            self.drop_choices(&stale)?;
            stale = self.drop_rows()?;
        }
        self.round_room_down();
        Some(self)
    }

    /// Drops the dominated choices, and leaves the rows as they are.
    pub fn undominated(mut self) -> Self {
        self.items = self.items.into_iter().map(|item| item.undominated(self.cap.is_finite())).collect();
        self
    }

    fn drop_choices(&mut self, stale: &[bool]) -> Option<()> {
        let least_side = |item: &Item| item.choices.iter().map(|choice| choice.side).fold(f64::INFINITY, f64::min);
        let spare_side = self.cap - self.items.iter().map(least_side).sum::<f64>();
        let capped = self.cap.is_finite();
        for (item, _) in self.items.iter_mut().zip(stale).filter(|(_, stale)| **stale) {
            let (least, size) = (least_side(item), item.size);
            let fits = |choice: &Choice| choice.rows.iter().all(|&row| size <= self.room[row as usize]);
            item.choices.retain(|choice| fits(choice) && (!capped || choice.side - least <= spare_side));
            item.drop_dominated(capped);
        }
        self.items.iter().all(|item| !item.choices.is_empty()).then_some(())
    }

    /// Returns which items need another look.
    fn drop_rows(&mut self) -> Option<Vec<bool>> {
        let mut changed = vec![false; self.room.len()];
        for item in &mut self.items {
            // A row that all its choices load is loaded whatever is chosen.
            let mut certain = item.choices[0].rows.clone();
            certain.retain(|row| item.choices.iter().all(|choice| choice.rows.contains(row)));
            for &row in &certain {
                self.room[row as usize] = Some(self.room[row as usize] - item.size).filter(|&room| room >= 0.0)?;
                changed[row as usize] = true;
                item.choices.iter_mut().for_each(|choice| choice.rows.retain(|other| *other != row));
            }
        }
        let sizes = self.users();
        let idle: Vec<_> = sizes
            .iter()
            .zip(&self.room)
            .map(|(users, &room)| users.iter().map(|&item| self.items[item].size).sum::<f64>() <= room)
            .collect();
        let look_again = |item: &mut Item| {
            let mut stale = false;
            for choice in &mut item.choices {
                stale |= choice.rows.iter().any(|&row| idle[row as usize] || changed[row as usize]);
                choice.rows.retain(|row| !idle[*row as usize]);
            }
            stale
        };
        Some(self.items.iter_mut().map(look_again).collect())
    }

    /// For each row, the items that may load it.
    pub fn users(&self) -> Vec<Vec<usize>> {
        let mut users = vec![Vec::new(); self.room.len()];
        for (index, item) in self.items.iter().enumerate() {
            for &row in item.choices.iter().flat_map(|choice| &choice.rows) {
                if users[row as usize].last() != Some(&index) {
                    users[row as usize].push(index);
                }
            }
        }
        users
    }

    fn round_room_down(&mut self) {
        for (users, room) in self.users().iter().zip(&mut self.room) {
            *room = units::tightened(*room, &users.iter().map(|&item| self.items[item].size).collect::<Vec<_>>());
        }
    }

    /// Picks here that are no worse than `picks` in the problem from which this one was reduced.
    pub fn projected(&self, original: &Self, picks: &[usize]) -> Option<Picks> {
        let stand_in = |(item, old): (&Item, &Choice)| {
            item.choices.iter().position(|choice| {
                choice.loads_only_rows_of(old) && (self.cap.is_infinite() || choice.side <= old.side)
            })
        };
        self.items
            .iter()
            .zip(original.picked(picks))
            .map(stand_in)
            .collect::<Option<Picks>>()
            .filter(|picks| self.allows(picks))
    }
}
