//! What one row hands back: the most that a load which fits could pay for its seats.

use crate::solve::milp::knapsack::{self, Knapsack};
use crate::solve::milp::units;

/// In a row that holds more items than this, parts of items gain next to nothing, and the dynamic
/// programme is slow.
const MOST_WHOLE_ITEMS: f64 = 40.0;

pub struct RowOfSeats {
    /// In TEU.
    sizes: Vec<f64>,
    room: Room,
    /// The position of the seat that [fills](crate::solve::milp::linking) it alone.
    filler: Option<usize>,
}

enum Room {
    /// The sizes and the room in whole steps.
    ForWholeItems(Vec<usize>, usize),
    /// In TEU.
    ForParts(f64),
}

/// Memory that is kept from one row to the next.
#[derive(Default)]
pub struct Scratch {
    knapsack: Knapsack,
    /// The positions of the seats that have a price, and those seats as a knapsack's items.
    priced: Vec<usize>,
    items: Vec<(usize, f64)>,
    /// The best load: positions, each with the share of it that is taken.
    pub load: Vec<(usize, f64)>,
}

impl RowOfSeats {
    pub fn new(sizes: Vec<f64>, room: f64, filler: Option<usize>) -> Self {
        let others = sizes.iter().sum::<f64>() - filler.map_or(0.0, |filler| sizes[filler]);
        let room = if room * sizes.len() as f64 > MOST_WHOLE_ITEMS * others {
            Room::ForParts(units::usable_room(room, units::common_step(&sizes)))
        } else {
            let (sizes, room) = knapsack::in_steps(&sizes, room);
            Room::ForWholeItems(sizes, room)
        };
        Self {
            sizes,
            room,
            filler,
        }
    }

    pub fn seats(&self) -> usize {
        self.sizes.len()
    }

    /// No load that fits pays more at these prices. One that pays this is left in `scratch`.
    pub fn best_load(&self, prices: &[f64], scratch: &mut Scratch) -> f64 {
        let is_priced = |&seat: &usize| prices[seat] > 0.0 && self.filler != Some(seat);
        scratch.priced.clear();
        scratch
            .priced
            .extend((0..self.sizes.len()).filter(is_priced));
        scratch.load.clear();
        let paid = match &self.room {
            Room::ForWholeItems(sizes, room) => of_whole_items(sizes, *room, prices, scratch),
            Room::ForParts(room) => of_parts(&self.sizes, *room, prices, scratch),
        };
        let Some(filler) = self.filler.filter(|&filler| prices[filler] > paid) else {
            return paid;
        };
        scratch.load.clear();
        scratch.load.push((filler, 1.0));
        prices[filler]
    }
}

fn of_whole_items(sizes: &[usize], room: usize, prices: &[f64], scratch: &mut Scratch) -> f64 {
    let Scratch {
        knapsack,
        priced,
        items,
        load,
    } = scratch;
    if priced.iter().map(|&seat| sizes[seat]).sum::<usize>() <= room {
        load.extend(priced.iter().map(|&seat| (seat, 1.0)));
        return priced.iter().map(|&seat| prices[seat]).sum();
    }
    items.clear();
    items.extend(priced.iter().map(|&seat| (sizes[seat], prices[seat])));
    knapsack.best_load(items, room, |taken| load.push((priced[taken], 1.0)))
}

/// The seats that pay most for each TEU are taken first, and the last in part (Dantzig 1957).
fn of_parts(sizes: &[f64], mut room: f64, prices: &[f64], scratch: &mut Scratch) -> f64 {
    let rate = |seat: usize| prices[seat] / sizes[seat];
    if scratch.priced.iter().map(|&seat| sizes[seat]).sum::<f64>() > room {
        scratch
            .priced
            .sort_unstable_by(|&a, &b| rate(b).total_cmp(&rate(a)));
    }
    let mut paid = 0.0;
    for &seat in &scratch.priced {
        let share = if sizes[seat] <= room {
            1.0
        } else {
            room / sizes[seat]
        };
        scratch.load.push((seat, share));
        paid += share * prices[seat];
        if share < 1.0 {
            break;
        }
        room -= sizes[seat];
    }
    paid
}
