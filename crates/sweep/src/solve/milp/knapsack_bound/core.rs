//! Subgradient steps on the *core* of a problem: the few choices and seats that matter for now.
//!
//! An item may have hundreds of choices, and a few steps make only the best of them worth taking. So
//! those are packed closely, with the seats that they take or that have a price.

use super::row::{RowOfSeats, Scratch};
use super::{KnapsackBound, Open};
use crate::solve::tolerances::BOUND_ROUNDING;

/// The core has so many of an item's best choices, and any other that has at least this share.
const BEST_CHOICES: usize = 8;
const LEAST_SHARE: f64 = 0.02;
/// The weight of the newest step in a seat's drift, and in a choice's share.
const NEWEST_IN_DRIFT: f64 = 0.15;
const NEWEST_IN_SHARE: f64 = 0.1;
/// In one step the cap's price moves by this share of how far the cap is missed, and at most by that
/// share of itself. It must move slowly enough for the other prices to follow.
const CAP_RESPONSE: f64 = 0.03;
const LONGEST_CAP_STEP: f64 = 0.01;
/// Anything less is saved as 0, since arithmetic on numbers that have decayed almost to 0 is very slow.
const NEGLIGIBLE: f64 = 1e-9;

/// A choice of the core.
struct Column {
    /// Its position in the problem.
    number: usize,
    value: f64,
    secondary: f64,
    /// Where its seats lie in [`Core::taken`].
    seats: std::ops::Range<usize>,
    share: f64,
}

pub struct Core {
    /// Item by item, with where each item's end.
    columns: Vec<Column>,
    ends: Vec<usize>,
    taken: Vec<u32>,
    rows: Vec<RowOfSeats>,
    /// By seat, row after row: its number in the whole problem, its item's size, and so on.
    seats: Vec<usize>,
    sizes: Vec<f64>,
    prices: Vec<f64>,
    drifts: Vec<f64>,
    /// Whether the item wants the seat, less whether the row gives it.
    subgradient: Vec<f64>,
    /// Each item's best column, and the sum of their secondary values.
    best: Vec<usize>,
    secondary: f64,
    cap: f64,
    cap_price: f64,
    scratch: Scratch,
}

impl Core {
    pub fn new(whole: &KnapsackBound, open: Open) -> Self {
        let problem = whole.problem;
        let numbers: Vec<Vec<usize>> = open
            .items
            .iter()
            .map(|&item| best_columns(whole, open, item))
            .collect();

        let on_rows = seats_by_row(whole, open, &numbers);
        let size_of = |seat: &usize| problem.items[whole.seats[*seat].item].size;
        let (mut rows, mut seats, mut positions) =
            (Vec::new(), Vec::new(), vec![0; whole.seats.len()]);
        for (row, own) in on_rows
            .iter()
            .enumerate()
            .filter(|(_, own)| !own.is_empty())
        {
            let fills = |&seat: &usize| Some(whole.seats[seat].item) == whole.fillers[row];
            let sizes = own.iter().map(size_of).collect();
            rows.push(RowOfSeats::new(
                sizes,
                open.spare[row],
                own.iter().position(fills),
            ));
            for &seat in own {
                positions[seat] = seats.len() as u32;
                seats.push(seat);
            }
        }

        let (mut columns, mut ends, mut taken) = (Vec::new(), Vec::new(), Vec::new());
        // In a dive an item may have no choice left.
        for (&item, own) in open
            .items
            .iter()
            .zip(numbers)
            .filter(|(_, own)| !own.is_empty())
        {
            for number in own {
                let choice = &problem.items[item].choices[number - whole.first_columns[item]];
                let first = taken.len();
                taken.extend(whole.seats_of(number).map(|seat| positions[seat]));
                columns.push(Column {
                    number,
                    value: choice.value,
                    secondary: choice.secondary,
                    seats: first..taken.len(),
                    share: whole.shares[number],
                });
            }
            ends.push(columns.len());
        }
        Self {
            columns,
            ends,
            taken,
            rows,
            sizes: seats.iter().map(size_of).collect(),
            prices: seats.iter().map(|&seat| whole.seats[seat].price).collect(),
            drifts: seats.iter().map(|&seat| whole.seats[seat].drift).collect(),
            subgradient: vec![0.0; seats.len()],
            seats,
            best: Vec::new(),
            secondary: 0.0,
            cap: problem.cap,
            cap_price: whole.cap_price,
            scratch: Scratch::default(),
        }
    }

    /// Finds the subgradient at today's prices. Returns their bound on the core's solutions, and the
    /// part of it that is handed back.
    pub fn evaluate(&mut self) -> (f64, f64) {
        self.subgradient.fill(0.0);
        let least = self.let_items_choose();
        let of_cap = if self.cap_price > 0.0 {
            self.cap_price * self.cap
        } else {
            0.0
        };
        let paid = self.let_rows_choose() + of_cap;
        (least - paid - BOUND_ROUNDING * (least + paid), paid)
    }

    /// Returns the sum of their least priced values.
    fn let_items_choose(&mut self) -> f64 {
        let (mut sum, mut first) = (0.0, 0);
        self.best.clear();
        self.secondary = 0.0;
        for &end in &self.ends {
            let (mut least, mut best) = (f64::INFINITY, first);
            for (position, column) in (first..).zip(&self.columns[first..end]) {
                let mut priced = column.value + self.cap_price * column.secondary;
                for &seat in &self.taken[column.seats.clone()] {
                    priced += self.prices[seat as usize];
                }
                if priced < least {
                    (least, best) = (priced, position);
                }
            }
            for &seat in &self.taken[self.columns[best].seats.clone()] {
                self.subgradient[seat as usize] = 1.0;
            }
            self.best.push(best);
            self.secondary += self.columns[best].secondary;
            sum += least;
            first = end;
        }
        sum
    }

    /// Returns the sum of what their best loads pay.
    fn let_rows_choose(&mut self) -> f64 {
        let (mut sum, mut first) = (0.0, 0);
        for row in &self.rows {
            sum += row.best_load(&self.prices[first..], &mut self.scratch);
            for &(position, share) in &self.scratch.load {
                self.subgradient[first + position] -= share;
            }
            first += row.seats();
        }
        sum
    }

    /// Takes so many steps, in each of which a price moves by at most `length` for each TEU.
    pub fn walk(&mut self, steps: usize, length: f64, moves_cap_price: bool) {
        for _ in 0..steps {
            self.evaluate();
            for seat in 0..self.seats.len() {
                self.drifts[seat] += NEWEST_IN_DRIFT * (self.subgradient[seat] - self.drifts[seat]);
                let moved = self.prices[seat] + length * self.drifts[seat] * self.sizes[seat];
                self.prices[seat] = moved.max(0.0);
            }
            for column in &mut self.columns {
                column.share *= 1.0 - NEWEST_IN_SHARE;
            }
            for &best in &self.best {
                self.columns[best].share += NEWEST_IN_SHARE;
            }
            if moves_cap_price && self.cap_price > 0.0 && self.cap > 0.0 {
                let step = CAP_RESPONSE * (self.secondary / self.cap - 1.0);
                self.cap_price *= 1.0 + step.clamp(-LONGEST_CAP_STEP, LONGEST_CAP_STEP);
            }
        }
    }

    /// Writes its prices and shares back.
    pub fn save(self, whole: &mut KnapsackBound) {
        whole.cap_price = self.cap_price;
        for (position, &seat) in self.seats.iter().enumerate() {
            let (seat, drift) = (&mut whole.seats[seat], self.drifts[position]);
            seat.price = self.prices[position];
            seat.drift = if drift.abs() < NEGLIGIBLE { 0.0 } else { drift };
        }
        whole.shares.fill(0.0);
        for column in self
            .columns
            .iter()
            .filter(|column| column.share > NEGLIGIBLE)
        {
            whole.shares[column.number] = column.share;
        }
    }
}

/// For each row, the seats that some of these columns take, and those of open items that have a price.
fn seats_by_row(whole: &KnapsackBound, open: Open, columns: &[Vec<usize>]) -> Vec<Vec<usize>> {
    let problem = whole.problem;
    let mut is_taken = vec![false; whole.seats.len()];
    for &column in columns.iter().flatten() {
        whole
            .seats_of(column)
            .for_each(|seat| is_taken[seat] = true);
    }
    let mut on_rows = vec![Vec::new(); problem.room.len()];
    for &item in open.items {
        let own = whole.first_seats[item]..whole.first_seats[item + 1];
        for (number, seat) in own.clone().zip(&whole.seats[own]) {
            let size = problem.items[item].size;
            let row = seat.row.index();
            if is_taken[number] || seat.price > 0.0 && size <= open.spare[row] {
                on_rows[row].push(number);
            }
        }
    }
    on_rows
}

/// An item's open choices with the least priced values, those that it has lately taken, and those that
/// need no room.
fn best_columns(whole: &KnapsackBound, open: Open, item: usize) -> Vec<usize> {
    let mut priced: Vec<(f64, usize)> = whole.priced(item).zip(whole.columns_of(item)).collect();
    priced.retain(|&(_, column)| open.upper[column] > 0.0);
    if priced.len() > BEST_CHOICES {
        priced.select_nth_unstable_by(BEST_CHOICES, |a, b| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1)));
    }
    let mut columns = Vec::new();
    for (rank, (_, column)) in priced.into_iter().enumerate() {
        if rank < BEST_CHOICES
            || whole.shares[column] >= LEAST_SHARE
            || whole.seats_of(column).next().is_none()
        {
            columns.push(column);
        }
    }
    columns.sort_unstable();
    columns
}
