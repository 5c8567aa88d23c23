//! What it costs each item to load each row, by the LP with cuts.

use rustc_hash::FxHashMap;

use super::branch_and_bound::unit_for;
use super::problem::{Problem, Row};
use super::relaxation::Relaxation;
use crate::solve::cores::Cores;
use crate::solve::deadline::Deadline;

const CUT_ROUNDS: usize = 20;

/// A first guess at good multipliers. A bound that is made from them must hold for any prices.
#[derive(Clone, Default)]
pub struct RowPrices {
    /// For each TEU on a row.
    of_room: FxHashMap<Row, f64>,
    /// In all for an item on a row, where it differs from that.
    of_item: FxHashMap<(usize, Row), f64>,
}

impl RowPrices {
    /// For the problem's primary objective alone. `size` is about what its optimum comes to.
    pub fn of(problem: Problem, size: f64, deadline: Deadline) -> Self {
        let mut prices = Self::default();
        let groups = problem.reduced(deadline).map(|reduced| reduced.groups());
        for group in groups.into_iter().flatten() {
            let unit = unit_for(size.min(group.problem.worst()[0]));
            let mut relaxation = Relaxation::new(&group.problem, unit, deadline);
            relaxation.tighten(CUT_ROUNDS, f64::INFINITY, deadline, Cores::one());
            let (of_room, of_cuts) = relaxation.last_prices();
            prices
                .of_room
                .extend(group.rows.iter().copied().zip(of_room));
            for (item, row, price) in of_cuts {
                let size = group.problem.items[item].size;
                let (item, row) = (group.items[item], group.rows[row]);
                prices.set(item, row, prices.get(item, row, size) + price);
            }
        }
        prices
    }

    /// The same for every item, by row.
    pub fn for_each_teu(prices: impl IntoIterator<Item = (Row, f64)>) -> Self {
        Self {
            of_room: prices.into_iter().collect(),
            of_item: FxHashMap::default(),
        }
    }

    /// The mean price of a TEU on the rows that have one, given each row's room.
    pub(super) fn usual(&self, room: &[f64]) -> f64 {
        let (mut paid, mut priced_room) = (0.0, f64::MIN_POSITIVE);
        for (row, room) in Row::all().zip(room) {
            if let Some(price) = self.of_room.get(&row).filter(|&&price| price > 0.0) {
                paid += price * room;
                priced_room += room;
            }
        }
        paid / priced_room
    }

    pub fn get(&self, item: usize, row: Row, size: f64) -> f64 {
        let by_size = || self.of_room.get(&row).map_or(0.0, |price| price * size);
        self.of_item
            .get(&(item, row))
            .copied()
            .unwrap_or_else(by_size)
    }

    pub(super) fn has_own(&self, item: usize, row: Row) -> bool {
        self.of_item.contains_key(&(item, row))
    }

    pub fn set(&mut self, item: usize, row: Row, price: f64) {
        self.of_item.insert((item, row), price);
    }
}
