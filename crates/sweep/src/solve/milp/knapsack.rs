//! One row as a 0-1 knapsack: the most valuable load that fits, by dynamic programming (Bellman 1957).

use super::units;

/// A row with more steps of room than this is rounded to so many.
const MOST_STEPS: f64 = 1000.0;
/// Allowances, in steps, that keep rounding from making a load that fits look too large.
const ROOM_ALLOWANCE: f64 = 1e-3;
const SIZE_ALLOWANCE: f64 = 1e-9;

/// Some sizes and a room in whole steps. Sizes are rounded down, so every load that fits still does.
pub fn in_steps(sizes: &[f64], room: f64) -> (Vec<usize>, usize) {
    let exact_step = units::common_step(sizes).filter(|step| room / step <= MOST_STEPS);
    let step = exact_step
        .unwrap_or(room / MOST_STEPS)
        .max(units::SMALLEST_STEP);
    let room = (room / step + ROOM_ALLOWANCE).floor() as usize;
    let steps = |size: &f64| ((size / step + SIZE_ALLOWANCE).floor() as usize).min(room);
    (sizes.iter().map(steps).collect(), room)
}

/// The dynamic programme's memory, kept from one knapsack to the next.
#[derive(Default)]
pub struct Knapsack {
    /// Row i holds the most value of the first i items within each amount of room.
    table: Vec<f64>,
}

impl Knapsack {
    /// The value of the best load, whose items are passed to `take` by their positions. Each item is
    /// a size of at most `room`, and a value.
    pub fn best_load(
        &mut self,
        items: &[(usize, f64)],
        room: usize,
        mut take: impl FnMut(usize),
    ) -> f64 {
        let (width, table) = (room + 1, &mut self.table);
        table.resize(table.len().max((items.len() + 1) * width), 0.0);
        table[..width].fill(0.0);
        for (index, &(size, value)) in items.iter().enumerate() {
            let (before, after) = table[index * width..(index + 2) * width].split_at_mut(width);
            after[..size].copy_from_slice(&before[..size]);
            // Written over slices and with no `max`, so that the compiler can vectorise it.
            for ((best, &without), &rest) in
                after[size..].iter_mut().zip(&before[size..]).zip(&*before)
            {
                *best = if rest + value > without {
                    rest + value
                } else {
                    without
                };
            }
        }
        let mut left = room;
        for index in (0..items.len()).rev() {
            if table[(index + 1) * width + left] > table[index * width + left] {
                take(index);
                left -= items[index].0;
            }
        }
        table[items.len() * width + room]
    }
}
