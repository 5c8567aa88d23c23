//! Presolve: shrinking a problem without losing its best solution.

use freight_core::TOLERANCE;

use super::problem::{Choice, Item, Picks, Problem};

/// The most units of room for which the loads that can occur are worked out.
const MOST_UNITS: f64 = 4096.0;

impl Problem {
    /// Drops choices that cannot fit or are dominated, and rows that cannot fill up; loads the items that have one
    /// choice left; rounds room down to a load that can occur. `None` if that shows the problem infeasible.
    ///
    /// Under a finite cap a choice must be beaten in both objectives to go. Choices end up best first.
    pub fn reduced(mut self) -> Option<Self> {
        self.sort_choices();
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
        self.sort_choices();
        self.drop_choices(&vec![true; self.items.len()]);
        self
    }

    fn sort_choices(&mut self) {
        for item in &mut self.items {
            item.choices.sort_by(|a, b| a.value.total_cmp(&b.value).then(a.side.total_cmp(&b.side)).then(a.rows.len().cmp(&b.rows.len())));
        }
    }

    fn drop_choices(&mut self, stale: &[bool]) -> Option<()> {
        let least_side = |item: &Item| item.choices.iter().map(|choice| choice.side).fold(f64::INFINITY, f64::min);
        let spare_side = self.cap - self.items.iter().map(least_side).sum::<f64>();
        let capped = self.cap.is_finite();
        for (item, _) in self.items.iter_mut().zip(stale).filter(|(_, stale)| **stale) {
            let least = least_side(item);
            let mut kept: Vec<Choice> = Vec::new();
            // One bit for each row, modulo 64, rules out most pairs at once.
            let mut masks: Vec<u64> = Vec::new();
            for choice in item.choices.drain(..) {
                let mask = choice.rows.iter().fold(0, |mask, row| mask | 1 << (row % 64));
                let fits = choice.rows.iter().all(|&row| item.size <= self.room[row as usize]) && (!capped || choice.side - least <= spare_side);
                let beats = |(earlier, bits): (&Choice, &u64)| bits & !mask == 0 && (!capped || earlier.side <= choice.side) && earlier.loads_only_rows_of(&choice);
                if fits && !kept.iter().zip(&masks).any(beats) {
                    kept.push(choice);
                    masks.push(mask);
                }
            }
            item.choices = Some(kept).filter(|kept| !kept.is_empty())?;
        }
        Some(())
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
        let idle: Vec<_> = sizes.iter().zip(&self.room).map(|(users, &room)| users.iter().map(|&item| self.items[item].size).sum::<f64>() <= room).collect();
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

    /// The largest step of which every size is a whole multiple, if sizes have at most three decimals.
    pub fn size_step(&self) -> Option<f64> {
        let (mut step, mut error) = (0u64, 0.0);
        for item in &self.items {
            let mut thousandths = (item.size * 1000.0).round() as u64;
            error += (thousandths as f64 / 1000.0 - item.size).abs();
            while thousandths != 0 {
                (step, thousandths) = (thousandths, step % thousandths);
            }
        }
        (step > 0 && error < TOLERANCE / 10.0).then_some(step as f64 / 1000.0)
    }

    fn round_room_down(&mut self) {
        let Some(step) = self.size_step() else { return };
        for (users, room) in self.users().iter().zip(&mut self.room).filter(|(users, _)| !users.is_empty()) {
            let mut units = ((*room + TOLERANCE / 10.0) / step).floor();
            if units <= MOST_UNITS {
                let mut occurs = vec![false; units as usize + 1];
                occurs[0] = true;
                for size in users.iter().map(|&item| (self.items[item].size / step).round() as usize) {
                    (size..occurs.len()).rev().for_each(|load| occurs[load] |= occurs[load - size]);
                    if occurs[occurs.len() - 1] {
                        break;
                    }
                }
                units = occurs.iter().rposition(|&occurs| occurs).unwrap_or(0) as f64;
            }
            *room = room.min(units * step + TOLERANCE);
        }
    }

    /// Picks here that are no worse than `picks` in the problem from which this one was reduced.
    pub fn projected(&self, original: &Self, picks: &[usize]) -> Option<Picks> {
        let stand_in = |(item, old): (&Item, &Choice)| {
            item.choices.iter().position(|choice| choice.loads_only_rows_of(old) && (self.cap.is_infinite() || choice.side <= old.side))
        };
        self.items.iter().zip(original.picked(picks)).map(stand_in).collect::<Option<Picks>>().filter(|picks| self.allows(picks))
    }
}
