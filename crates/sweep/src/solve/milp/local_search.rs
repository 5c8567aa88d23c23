//! Local search that moves one item at a time, to make picks fit and then to improve them.
//!
//! An item on an overfull row takes its best choice that fits, and any other item takes a better
//! choice if there is room. It proves nothing, and its result is checked against every row.

use super::problem::{Picks, Problem};

impl Problem {
    /// Feasible picks near these; `None` if none are found. Choices must be sorted best first.
    pub fn repaired(&self, picks: Picks) -> Option<Picks> {
        Some(self.moved(picks, self.cap)).filter(|picks| self.allows(picks))
    }

    /// Picks near these that fit the rows, but may be above the cap.
    pub fn fitted(&self, picks: Picks) -> Option<Picks> {
        let cap = self.cap.max(self.secondary(&picks));
        Some(self.moved(picks, cap))
            .filter(|picks| self.spare(picks).iter().all(|&spare| spare >= 0.0))
    }

    fn moved(&self, mut picks: Picks, cap: f64) -> Picks {
        let mut spare = self.spare(&picks);
        let mut under_cap = cap - self.secondary(&picks);
        let mut moved = true;
        while moved {
            moved = false;
            for (item, pick) in self.items.iter().zip(&mut picks) {
                let now = &item.choices[*pick];
                let overfull = !now.fits(0.0, &spare);
                now.unload(item.size, &mut spare);

                let may_worsen = overfull || under_cap < 0.0;
                let candidates = if may_worsen {
                    &item.choices[..]
                } else {
                    &item.choices[..*pick]
                };
                let best = candidates.iter().position(|choice| {
                    let rise = choice.secondary - now.secondary;
                    let cap_allows = rise <= under_cap || rise < 0.0 || overfull;
                    cap_allows && choice.fits(item.size, &spare)
                });
                if let Some(best) = best.filter(|best| best != pick) {
                    under_cap -= item.choices[best].secondary - now.secondary;
                    *pick = best;
                    moved = true;
                }
                item.choices[*pick].load(item.size, &mut spare);
            }
        }
        picks
    }
}
