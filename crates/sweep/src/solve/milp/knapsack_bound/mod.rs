//! The Lagrangian bound with a knapsack for each row (Guignard and Kim 1987).
//!
//! The LP fills a train to the brim with parts of orders. Where a train holds only a few orders, that
//! is far from what whole ones can do. Here each item pays a price of its own for each *seat*, which
//! is its place on one row, and takes its best choice. Each row hands back the most that a load which
//! fits could pay. For any prices, the difference is a bound:
//!
//! Σ (each item's least priced value) − Σ (each row's best load) − (the cap's price) · cap.
//!
//! At the best prices it is the bound of the LP with every [knapsack cut](super::knapsack_cuts), and on
//! a large problem it gets near that many times sooner. Prices start from the LP's. They rise where an
//! item wants a seat that the row's best load does not give it, and fall in the opposite case: the
//! subgradient method, with deflected steps (Camerini, Fratta and Maffioli 1975).

mod core;
mod row;

use self::core::Core;
use super::problem::{Problem, Row};
use super::row_prices::RowPrices;
use crate::solve::deadline::Deadline;

/// Steps between two looks at all the choices. Each look gives a bound.
const STEPS_A_LOOK: usize = 25;

/// The steps with which prices adapt to one step of a dive, and their length.
const STEPS_IN_A_DIVE: usize = 40;
const LENGTH_IN_A_DIVE: f64 = 0.05;

/// A number of steps, whose length falls evenly on a log scale. A length is the most that a price moves
/// for each TEU, as a share of the usual price.
#[derive(Clone, Copy)]
pub struct Steps {
    pub count: usize,
    pub first_length: f64,
    pub last_length: f64,
}

impl Steps {
    /// From the LP's prices, which may be far from the best.
    pub const FIRST: Self = Self {
        count: 1000,
        first_length: 0.4,
        last_length: 5e-4,
    };
    /// From prices that are already good.
    pub const LATER: Self = Self {
        count: 2000,
        first_length: 0.05,
        last_length: 1e-4,
    };

    /// The length after this share of them.
    fn length_at(self, share: f64) -> f64 {
        self.first_length * (self.last_length / self.first_length).powf(share)
    }

    /// One of so many equal parts.
    pub fn part(self, position: usize, parts: usize) -> Self {
        let [first_length, last_length] =
            [position, position + 1].map(|end| self.length_at(end as f64 / parts as f64));
        Self {
            count: self.count / parts,
            first_length,
            last_length,
        }
    }
}

/// An item's place on one row.
struct Seat {
    item: usize,
    row: Row,
    price: f64,
    /// The recent mean of whether the item wants it, less whether the row gives it.
    drift: f64,
}

/// Which choices are open, and the room that is left for them. A dive narrows both.
#[derive(Clone, Copy)]
pub struct Open<'a> {
    pub items: &'a [usize],
    /// For each column, 0 once it is ruled out.
    pub upper: &'a [f64],
    pub spare: &'a [f64],
}

/// The prices of one problem, with the best bound that they have given.
pub struct KnapsackBound<'a> {
    problem: &'a Problem,
    first_columns: Vec<usize>,
    /// Item by item, with where each item's begin.
    seats: Vec<Seat>,
    first_seats: Vec<usize>,
    /// The seats that each column takes, with where each column's begin.
    taken: Vec<u32>,
    first_taken: Vec<usize>,
    /// For each row, the charge that [fills](super::linking) it.
    fillers: Vec<Option<usize>>,
    pub cap_price: f64,
    /// What the LP pays for a TEU of room on average. Steps are shares of this.
    usual_price: f64,
    /// For each column, how often it has lately been its item's best. This tends to a solution of the
    /// LP with cuts (Barahona and Anbil 2000).
    pub shares: Vec<f64>,
    best: Best,
}

/// The best bound so far, with what it was made from.
#[derive(Default)]
struct Best {
    bound: f64,
    prices: Vec<f64>,
    cap_price: f64,
    /// What the rows hand back, and the price of the cap.
    paid: f64,
}

impl<'a> KnapsackBound<'a> {
    /// Starts from `prices`, and from `cap_price` for each unit of the secondary objective.
    pub fn new(problem: &'a Problem, prices: &RowPrices, cap_price: f64) -> Self {
        let (mut seats, mut first_seats) = (Vec::<Seat>::new(), vec![0]);
        let (mut taken, mut first_taken) = (Vec::new(), vec![0]);
        let mut last_seat = vec![usize::MAX; problem.room.len()];
        for (index, item) in problem.items.iter().enumerate() {
            for choice in &item.choices {
                for &row in &choice.rows {
                    let last = &mut last_seat[row.index()];
                    if seats.get(*last).is_none_or(|seat| seat.item != index) {
                        *last = seats.len();
                        let price = prices.get(index, row, item.size);
                        seats.push(Seat {
                            item: index,
                            row,
                            price,
                            drift: 0.0,
                        });
                    }
                    taken.push(*last as u32);
                }
                first_taken.push(taken.len());
            }
            first_seats.push(seats.len());
        }
        let mut bound = Self {
            problem,
            first_columns: problem.first_columns(),
            seats,
            first_seats,
            taken,
            first_taken,
            fillers: problem.fillers(),
            cap_price,
            usual_price: prices.usual(&problem.room),
            shares: vec![0.0; problem.columns()],
            best: Best {
                bound: f64::NEG_INFINITY,
                cap_price,
                ..Best::default()
            },
        };
        bound.lower_needless_prices(prices);
        bound
    }

    fn columns_of(&self, item: usize) -> std::ops::Range<usize> {
        self.first_columns[item]..self.first_columns[item + 1]
    }

    fn seats_of(&self, column: usize) -> impl Iterator<Item = usize> {
        let taken = &self.taken[self.first_taken[column]..self.first_taken[column + 1]];
        taken.iter().map(|&seat| seat as usize)
    }

    fn paid_by(&self, column: usize) -> f64 {
        self.seats_of(column)
            .map(|seat| self.seats[seat].price)
            .sum()
    }

    /// The priced value of each of an item's choices.
    fn priced(&self, item: usize) -> impl Iterator<Item = f64> {
        let choices = self.problem.items[item].choices.iter();
        choices.zip(self.columns_of(item)).map(|(choice, column)| {
            choice.value + self.cap_price * choice.secondary + self.paid_by(column)
        })
    }

    /// A seat that has only its row's price, and that its item would not want even at a lower one, gets that. No item's best
    /// choice changes, and the rows hand back less.
    fn lower_needless_prices(&mut self, given: &RowPrices) {
        for item in 0..self.problem.items.len() {
            let priced: Vec<f64> = self.priced(item).collect();
            let least = priced.iter().copied().fold(f64::INFINITY, f64::min);
            let own = self.first_seats[item]..self.first_seats[item + 1];
            let mut needed = vec![0.0_f64; own.len()];
            for (column, priced) in self.columns_of(item).zip(priced) {
                let share = 1.0 - (priced - least) / self.paid_by(column).max(f64::MIN_POSITIVE);
                for seat in self.seats_of(column) {
                    needed[seat - own.start] = needed[seat - own.start].max(share);
                }
            }
            for (seat, share) in self.seats[own].iter_mut().zip(needed) {
                if !given.has_own(item, seat.row) {
                    seat.price *= share;
                }
            }
        }
    }

    /// Stops once the bound reaches `enough`. It starts and ends at the prices of the best bound.
    pub fn ascend(&mut self, steps: Steps, enough: f64, deadline: Deadline) {
        self.return_to_best();
        let problem = self.problem;
        let items: Vec<usize> = (0..problem.items.len()).collect();
        let all = Open {
            items: &items,
            upper: &vec![1.0; problem.columns()],
            spare: &problem.room,
        };
        let looks = steps.count.div_ceil(STEPS_A_LOOK);
        for look in 0..=looks {
            let mut core = Core::new(self, all);
            // The core has each item's best choice of all, so its first bound holds for all choices.
            let (bound, paid) = core.evaluate();
            if bound > self.best.bound {
                let prices = self.seats.iter().map(|seat| seat.price).collect();
                self.best = Best {
                    bound,
                    prices,
                    cap_price: self.cap_price,
                    paid,
                };
            }
            if look == looks || self.best.bound >= enough || deadline.passed() {
                break;
            }
            let length = steps.length_at(look as f64 / looks as f64);
            core.walk(STEPS_A_LOOK, length * self.usual_price, true);
            core.save(self);
        }
        self.return_to_best();
    }

    fn return_to_best(&mut self) {
        self.cap_price = self.best.cap_price;
        for (seat, &price) in self.seats.iter_mut().zip(&self.best.prices) {
            seat.price = price;
        }
    }

    /// Lets the prices and the shares adapt to what a dive has left open. This proves nothing. The cap's
    /// price stays, or the last few items would be left to meet the cap alone.
    pub fn adapt(&mut self, open: Open) {
        let mut core = Core::new(self, open);
        core.walk(STEPS_IN_A_DIVE, LENGTH_IN_A_DIVE * self.usual_price, false);
        core.save(self);
    }

    /// No solution has a lower value.
    pub fn bound(&self) -> f64 {
        self.best.bound
    }

    /// What the rows hand back at the prices of that bound, and the price of the cap.
    pub fn paid(&self) -> f64 {
        self.best.paid
    }

    /// For each column, by how much taking it raises the bound at today's prices.
    pub fn reduced_costs(&self) -> Vec<f64> {
        let mut reduced_costs = Vec::with_capacity(self.shares.len());
        for item in 0..self.problem.items.len() {
            reduced_costs.extend(self.priced(item));
            let own = &mut reduced_costs[self.first_columns[item]..];
            let least = own.iter().copied().fold(f64::INFINITY, f64::min);
            own.iter_mut().for_each(|priced| *priced -= least);
        }
        reduced_costs
    }

    /// Each seat's item, row and price.
    pub fn prices(&self) -> impl Iterator<Item = (usize, Row, f64)> {
        self.seats
            .iter()
            .map(|seat| (seat.item, seat.row, seat.price))
    }
}
