//! Simulated annealing with ejections, for packing many items tightly (Kirkpatrick, Gelatt and
//! Vecchi 1983).
//!
//! A move gives one item another of its promising choices. Items that are then in its way leave at
//! random, and take their best choices that fit. A worse solution is accepted with a chance that falls
//! with the temperature. A move takes far less than a neighbourhood of
//! [LNS](super::large_neighbourhood), so this is tried first where a plan within a gap is all
//! that is wanted. It proves nothing, and the caller checks its result.

use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;
use smallvec::SmallVec;

use super::problem::{Choice, Picks, Problem};
use super::relaxation::Relaxation;
use crate::solve::deadline::{Deadline, Timer};

/// How many of an item's choices are tried, by their reduced costs.
const PROMISING: usize = 12;
/// A longer run seldom gains more.
const MOVES_AN_ITEM: usize = 1000;
const MOST_EJECTED: usize = 3;
/// The first temperature, as a share of what each item loses against the bound on average.
const FIRST_TEMPERATURE: f64 = 1.0;
/// By what factor the temperature falls in all, and in how many stages.
const COOLING: f64 = 20.0;
const STAGES: usize = 40;
/// Under a cap, the secondary objective counts at this share of its dual. That is enough for room
/// under the cap to be well spent, and little enough for all of it to be.
const SHARE_OF_CAP_PRICE: f64 = 0.8;
/// A start may be above the cap. The excess costs this share of the dual more, and so many times more
/// after each stage that leaves some.
const FIRST_EXCESS_PRICE: f64 = 0.4;
const EXCESS_PRICE_GROWTH: f64 = 1.2;

/// An item with the choice that it had before a move.
type Moved = SmallVec<[(usize, usize); MOST_EJECTED + 1]>;

/// The current solution, which fits every row. Only at first may it be above the cap.
struct Annealing<'a> {
    problem: &'a Problem,
    cap_price: f64,
    /// What each unit above the cap costs on top of that.
    excess_price: f64,
    /// For each item, the choices to try, by rising energy.
    promising: Vec<Vec<usize>>,
    picks: Picks,
    spare: Vec<f64>,
    /// For each row, the items that load it.
    aboard: Vec<Vec<usize>>,
    /// The two objectives of `picks`.
    sums: [f64; 2],
    random: Xoshiro256PlusPlus,
}

/// The best picks that it meets under the cap, or else `start`, which must fit the rows. It stops once their value is below `enough`.
pub fn run(
    problem: &Problem,
    relaxation: &Relaxation,
    start: Picks,
    enough: f64,
    deadline: Deadline,
) -> Picks {
    let items = problem.items.len();
    let mut annealing = Annealing::new(problem, relaxation, start);
    let excess = annealing.excess(annealing.sums);
    let loss = annealing.sums[0] + relaxation.cap_price * excess - relaxation.bound;
    let mut temperature = FIRST_TEMPERATURE * loss / items as f64;
    let mut best = annealing.picks.clone();
    let mut best_value = if excess > 0.0 {
        f64::INFINITY
    } else {
        annealing.sums[0]
    };
    let timer = &mut Timer::new(deadline);
    for _ in 0..STAGES {
        for _ in 0..MOVES_AN_ITEM * items / STAGES {
            if best_value < enough || !timer.tick() {
                break;
            }
            if annealing.try_a_move(temperature)
                && annealing.sums[0] < best_value
                && annealing.excess(annealing.sums) == 0.0
            {
                best.clone_from(&annealing.picks);
                best_value = annealing.sums[0];
            }
        }
        if annealing.excess(annealing.sums) > 0.0 {
            annealing.excess_price *= EXCESS_PRICE_GROWTH;
        }
        temperature /= COOLING.powf(1.0 / STAGES as f64);
    }
    best
}

impl<'a> Annealing<'a> {
    fn new(problem: &'a Problem, relaxation: &Relaxation, picks: Picks) -> Self {
        let mut annealing = Self {
            problem,
            cap_price: SHARE_OF_CAP_PRICE * relaxation.cap_price,
            excess_price: FIRST_EXCESS_PRICE * relaxation.cap_price,
            promising: Vec::new(),
            spare: problem.room.clone(),
            aboard: vec![Vec::new(); problem.room.len()],
            sums: [0.0; 2],
            random: Xoshiro256PlusPlus::seed_from_u64(0),
            picks: picks.clone(),
        };
        for (index, (item, pick)) in problem.items.iter().zip(picks).enumerate() {
            let reduced_costs = relaxation.reduced_costs(index);
            let mut promising: Vec<usize> = (0..item.choices.len()).collect();
            promising.sort_by(|&a, &b| reduced_costs[a].total_cmp(&reduced_costs[b]));
            let mut rank = 0;
            promising.retain(|&other| {
                rank += 1;
                rank <= PROMISING || other == pick || item.choices[other].rows.is_empty()
            });
            let energy = |pick: usize| annealing.energy(&item.choices[pick]);
            promising.sort_by(|&a, &b| energy(a).total_cmp(&energy(b)));
            annealing.promising.push(promising);
            annealing.load(index, pick);
        }
        annealing
    }

    /// What the annealing minimises.
    fn energy(&self, choice: &Choice) -> f64 {
        choice.value + self.cap_price * choice.secondary
    }

    fn excess(&self, [_, secondary]: [f64; 2]) -> f64 {
        (secondary - self.problem.cap).max(0.0)
    }

    fn choice(&self, item: usize, pick: usize) -> &'a Choice {
        &self.problem.items[item].choices[pick]
    }

    fn load(&mut self, item: usize, pick: usize) {
        let choice = self.choice(item, pick);
        self.picks[item] = pick;
        choice.load(self.problem.items[item].size, &mut self.spare);
        for &row in &choice.rows {
            self.aboard[row.index()].push(item);
        }
        self.sums = [self.sums[0] + choice.value, self.sums[1] + choice.secondary];
    }

    fn unload(&mut self, item: usize) {
        let choice = self.choice(item, self.picks[item]);
        choice.unload(self.problem.items[item].size, &mut self.spare);
        for &row in &choice.rows {
            let aboard = &mut self.aboard[row.index()];
            if let Some(position) = aboard.iter().position(|&other| other == item) {
                aboard.swap_remove(position);
            }
        }
        self.sums = [self.sums[0] - choice.value, self.sums[1] - choice.secondary];
    }

    /// Says whether the move was made.
    fn try_a_move(&mut self, temperature: f64) -> bool {
        let item = self.random.random_range(0..self.picks.len());
        let position = self.random.random_range(0..self.promising[item].len());
        let pick = self.promising[item][position];
        if pick == self.picks[item] {
            return false;
        }
        let before = self.sums;
        let mut moved = Moved::new();
        let placed = self.place(item, pick, &mut moved);
        let rise = (self.sums[0] - before[0])
            + self.cap_price * (self.sums[1] - before[1])
            + self.excess_price * (self.excess(self.sums) - self.excess(before));
        if placed == moved.len()
            && (self.excess(self.sums) == 0.0 || self.excess(before) > 0.0)
            && rise <= -temperature * self.random.random::<f64>().ln()
        {
            return true;
        }
        for &(item, _) in &moved[..placed] {
            self.unload(item);
        }
        for &(item, old) in &moved {
            self.load(item, old);
        }
        // Restored by copy, so that rounding does not pile up.
        self.sums = before;
        false
    }

    /// Unloads the item and those in its way, noting them in `moved`. Returns how many of those,
    /// from the first, it has loaded again.
    fn place(&mut self, item: usize, pick: usize, moved: &mut Moved) -> usize {
        moved.push((item, self.picks[item]));
        self.unload(item);
        let size = self.problem.items[item].size;
        for &row in &self.choice(item, pick).rows {
            while self.spare[row.index()] < size {
                let aboard = &self.aboard[row.index()];
                if moved.len() > MOST_EJECTED || aboard.is_empty() {
                    return 0;
                }
                let other = aboard[self.random.random_range(0..aboard.len())];
                moved.push((other, self.picks[other]));
                self.unload(other);
            }
        }
        self.load(item, pick);
        for (placed, &(other, _)) in moved.iter().enumerate().skip(1) {
            let size = self.problem.items[other].size;
            let fits = |&&pick: &&usize| self.choice(other, pick).fits(size, &self.spare);
            match self.promising[other].iter().find(fits) {
                Some(&pick) => self.load(other, pick),
                None => return placed,
            }
        }
        moved.len()
    }
}
