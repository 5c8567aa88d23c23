//! Presolve: shrinking a problem without losing its best solution.
//!
//! Each reduction keeps at least one optimal solution, and they are repeated until none applies
//! (as in Savelsbergh 1994). Choices that cannot fit or are dominated go. A row that an item loads
//! whatever it picks has that load taken off, and a row that cannot fill goes.

use super::problem::{Choice, Item, Picks, Problem};
use super::units;
use crate::solve::deadline::{Deadline, Timer};

impl Problem {
    /// Drops choices that cannot fit or are dominated, and rows that cannot fill up; loads the
    /// items that have one choice left; rounds room down to a load that can occur. `None` if that
    /// shows the problem infeasible.
    ///
    /// Under a finite cap a choice must be beaten in both objectives to go. Choices end up best
    /// first. If time runs out, the problem is as valid, and only less reduced.
    pub fn reduced(mut self, deadline: Deadline) -> Option<Self> {
        let mut timer = Timer::new(deadline);
        self.items.iter_mut().for_each(Item::sort);
        // Rows that cannot fill go first, since far more choices are dominated without them.
        self.drop_idle_rows();
        let mut stale = vec![true; self.items.len()];
        while stale.contains(&true) {
            self.drop_choices(&stale, &mut timer)?;
            stale = self.drop_rows()?;
        }
        // An item may have lost its cleanest choice since the cap was last looked at.
        if self.items.iter().map(Item::least_secondary).sum::<f64>() > self.cap {
            return None;
        }
        self.round_room_down();
        Some(self)
    }

    /// As [`Self::reduced`] for a problem with no cap, but keeping every Pareto point of the two
    /// objectives.
    pub fn reduced_for_both(self, deadline: Deadline) -> Option<Self> {
        // Any finite cap makes presolve respect the secondary objective.
        let with_cap = |problem, cap| Self { cap, ..problem };
        let reduced = with_cap(self, f64::MAX).reduced(deadline)?;
        Some(with_cap(reduced, f64::INFINITY))
    }

    /// Drops the dominated choices, and leaves the rows as they are.
    pub fn undominated(mut self, deadline: Deadline) -> Self {
        let mut timer = Timer::new(deadline);
        self.items = self
            .items
            .into_iter()
            .map(|item| item.undominated(self.cap.is_finite(), &mut timer))
            .collect();
        self
    }

    /// Looks at the `stale` items only. `None` if one is left with no choice.
    fn drop_choices(&mut self, stale: &[bool], timer: &mut Timer) -> Option<()> {
        let spare_secondary = self.cap - self.items.iter().map(Item::least_secondary).sum::<f64>();
        let capped = self.cap.is_finite();
        for (item, _) in self
            .items
            .iter_mut()
            .zip(stale)
            .filter(|(_, stale)| **stale)
        {
            let (least, size) = (item.least_secondary(), item.size);

            item.choices.retain(|choice| {
                choice.fits(size, &self.room)
                    && (!capped || choice.secondary - least <= spare_secondary)
            });
            item.drop_dominated(capped, timer);
        }
        self.items
            .iter()
            .all(|item| !item.choices.is_empty())
            .then_some(())
    }

    /// Takes off the loads that are certain, and drops idle rows. Returns which items need another
    /// look.
    fn drop_rows(&mut self) -> Option<Vec<bool>> {
        let mut changed = vec![false; self.room.len()];
        for item in &mut self.items {
            // A row that all its choices load is loaded whatever is chosen.
            let mut certain = item.choices[0].rows.clone();
            certain.retain(|row| item.choices.iter().all(|choice| choice.rows.contains(row)));
            for &row in &certain {
                self.room[row.index()] -= item.size;
                if self.room[row.index()] < 0.0 {
                    return None;
                }
                changed[row.index()] = true;
                for choice in &mut item.choices {
                    choice.rows.retain(|other| *other != row);
                }
            }
        }
        let mut stale = self.drop_idle_rows();
        for (item, stale) in self.items.iter().zip(&mut stale) {
            *stale |= item
                .choices
                .iter()
                .flat_map(|choice| &choice.rows)
                .any(|&row| changed[row.index()]);
        }
        Some(stale)
    }

    /// Drops the rows that hold all their users at once, and returns which items had one.
    fn drop_idle_rows(&mut self) -> Vec<bool> {
        let mut idle = Vec::new();
        let mut affected = vec![false; self.items.len()];
        for (users, &room) in self.users().iter().zip(&self.room) {
            let is_idle = users.iter().map(|&item| self.items[item].size).sum::<f64>() <= room;
            for &item in users {
                affected[item] |= is_idle;
            }
            idle.push(is_idle);
        }
        for (item, _) in self
            .items
            .iter_mut()
            .zip(&affected)
            .filter(|(_, affected)| **affected)
        {
            for choice in &mut item.choices {
                choice.rows.retain(|row| !idle[row.index()]);
            }
        }
        affected
    }

    /// For each row, the items that may load it.
    pub fn users(&self) -> Vec<Vec<usize>> {
        let mut users = vec![Vec::new(); self.room.len()];
        for (index, item) in self.items.iter().enumerate() {
            for &row in item.choices.iter().flat_map(|choice| &choice.rows) {
                if users[row.index()].last() != Some(&index) {
                    users[row.index()].push(index);
                }
            }
        }
        users
    }

    fn round_room_down(&mut self) {
        for (users, room) in self.users().iter().zip(&mut self.room) {
            let sizes: Vec<f64> = users.iter().map(|&item| self.items[item].size).collect();
            *room = units::tightened(*room, &sizes);
        }
    }

    /// Picks here that are no worse than `picks` in the problem from which this one was reduced.
    pub fn projected(&self, original: &Self, picks: &[usize]) -> Option<Picks> {
        let mut projected = Picks::new();
        for (item, old) in self.items.iter().zip(original.picked(picks)) {
            let can_stand_in = |choice: &Choice| {
                let cap_allows = self.cap.is_infinite() || choice.secondary <= old.secondary;
                cap_allows && choice.loads_only_rows_of(old)
            };
            projected.push(item.choices.iter().position(can_stand_in)?);
        }
        self.allows(&projected).then_some(projected)
    }
}
