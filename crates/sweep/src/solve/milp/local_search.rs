//! Quick local moves: making picks fit, and taking any better choice that has room.

use super::problem::{Picks, Problem};

impl Problem {
    /// Feasible picks near these; `None` if moving one item at a time finds none.
    pub fn repaired(&self, mut picks: Picks) -> Option<Picks> {
        let (mut spare, mut spare_side) = (self.spare(&picks), self.cap - self.side(&picks));
        let mut moved = true;
        while moved {
            moved = false;
            for (item, pick) in self.items.iter().zip(&mut picks) {
                let now = &item.choices[*pick];
                let overfull = now.rows.iter().any(|&row| spare[row as usize] < 0.0);
                now.rows
                    .iter()
                    .for_each(|&row| spare[row as usize] += item.size);
                let candidates = if overfull || spare_side < 0.0 {
                    &item.choices[..]
                } else {
                    &item.choices[..*pick]
                };
                let better = candidates.iter().position(|choice| {
                    let side_allowed =
                        choice.side - now.side <= spare_side || choice.side < now.side || overfull;
                    side_allowed
                        && choice
                            .rows
                            .iter()
                            .all(|&row| item.size <= spare[row as usize])
                });
                if let Some(better) = better.filter(|better| better != pick) {
                    spare_side -= item.choices[better].side - now.side;
                    (*pick, moved) = (better, true);
                }
                item.choices[*pick]
                    .rows
                    .iter()
                    .for_each(|&row| spare[row as usize] -= item.size);
            }
        }
        self.allows(&picks).then_some(picks)
    }
}
