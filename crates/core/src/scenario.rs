//! Fuzzy simulation (section 6.5): crisp draws of the fuzzy numbers.

use rand_xoshiro::SplitMix64;
use rand_xoshiro::rand_core::{RngCore, SeedableRng};

use crate::{Fuzzy, Handling, RunId};

/// Set the draws for nodes, orders and transfers apart from each other and from those for runs.
const OF_NODES: u64 = 1 << 61;
const OF_ORDERS: u64 = 1 << 62;
const OF_TRANSFERS: u64 = 1 << 63;

/// The fuzzy numbers of a run. Their order is part of what a seed means, so it must not change.
#[derive(Clone, Copy)]
pub(crate) enum Quantity {
    Departure,
    Capacity,
    Travel,
    Loading,
    LoadingPerTeu,
    Unloading,
    UnloadingPerTeu,
}

/// One draw of every run's capacity, travel time, departure and handling times, of every order's
/// size, and of the capacity and the transfer times at each node.
///
/// Each value is a function of the seed, the scenario's number and what it belongs to alone,
/// computed with integer arithmetic and square roots. It is therefore the same on any platform,
/// whichever other values are drawn.
#[derive(Clone, Copy, Debug)]
pub struct Scenario {
    key: u64,
}

fn mix(value: u64) -> u64 {
    SplitMix64::seed_from_u64(value).next_u64()
}

impl Scenario {
    /// Scenario `number` of a seed.
    pub fn new(seed: u64, number: u64) -> Self {
        Self {
            key: mix(mix(seed) ^ mix(!number)),
        }
    }

    pub(crate) fn draw(self, run: RunId, which: Quantity, number: Fuzzy) -> f64 {
        self.draw_for(u64::from(run) << 3 | which as u64, number)
    }

    pub(crate) fn terminal_capacity(self, node: usize, teu: Fuzzy) -> f64 {
        self.draw_for(OF_NODES | node as u64, teu)
    }

    /// `order` is the whole order's number. Its lots then get the same quantile of their sizes.
    pub(crate) fn size(self, order: usize, teu: Fuzzy) -> f64 {
        self.draw_for(OF_ORDERS | order as u64, teu)
    }

    /// The time of a transfer between two modes at one node, which all orders there share.
    pub(crate) fn transfer_time(
        self,
        node: usize,
        [from, to]: [usize; 2],
        time: Handling,
    ) -> Handling {
        let place = OF_TRANSFERS | mix(mix(mix(node as u64) ^ from as u64) ^ to as u64) << 1;
        Handling {
            fixed_h: Fuzzy::crisp(self.draw_for(place, time.fixed_h)),
            per_teu_h: Fuzzy::crisp(self.draw_for(place | 1, time.per_teu_h)),
        }
    }

    fn draw_for(self, owner: u64, number: Fuzzy) -> f64 {
        if number.is_crisp() {
            return number.min();
        }
        // The top 53 bits make a uniform number in [0, 1).
        let bits = mix(self.key ^ mix(owner));
        number.quantile((bits >> 11) as f64 / (1u64 << 53) as f64)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const DRAWS: u64 = 40_000;

    fn draws(number: Fuzzy, run: RunId, which: Quantity) -> Vec<f64> {
        (0..DRAWS)
            .map(|k| Scenario::new(7, k).draw(run, which, number))
            .collect()
    }

    #[test]
    fn draws_follow_the_triangular_distribution() {
        for (a, c, b) in [(45.0, 50.0, 65.0), (2.0, 2.0, 5.0), (2.0, 5.0, 5.0)] {
            let mut values = draws(Fuzzy::new(a, c, b).unwrap(), 3, Quantity::Travel);
            values.sort_by(f64::total_cmp);
            assert!(a <= values[0] && values[values.len() - 1] <= b);
            let closed_form = |x: f64| match x < c {
                true => (x - a).powi(2) / ((b - a) * (c - a)),
                false => 1.0 - (b - x).powi(2) / ((b - a) * (b - c)),
            };
            let distances = values
                .iter()
                .enumerate()
                .map(|(i, &x)| (closed_form(x) - i as f64 / DRAWS as f64).abs());
            // The Kolmogorov-Smirnov bound at the 0.1% level.
            assert!(distances.fold(0.0, f64::max) < 1.95 / (DRAWS as f64).sqrt());
        }
    }

    #[test]
    fn draws_follow_the_trapezoidal_distribution() {
        for [a, b, c, d] in [
            [45.0, 48.0, 55.0, 65.0],
            [2.0, 2.0, 5.0, 5.0],
            [0.0, 0.0, 1.0, 4.0],
            [0.0, 3.0, 4.0, 4.0],
        ] {
            let number = Fuzzy::trapezoid(a, b, c, d).unwrap();
            let height = 2.0 / (d + c - b - a);
            let closed_form = |x: f64| match x {
                _ if x < b => height * (x - a).powi(2) / (2.0 * (b - a)),
                _ if x <= c => height * (x - (a + b) / 2.0),
                _ => 1.0 - height * (d - x).powi(2) / (2.0 * (d - c)),
            };
            for step in 0..100 {
                let share = f64::from(step) / 100.0;
                assert!(
                    (closed_form(number.quantile(share)) - share).abs() < 1e-12,
                    "{number:?} at {share}"
                );
            }
            let mut sizes: Vec<_> = (0..DRAWS)
                .map(|k| Scenario::new(7, k).size(3, number))
                .collect();
            sizes.sort_by(f64::total_cmp);
            for (rank, &size) in sizes.iter().enumerate() {
                let distance = (closed_form(size) - rank as f64 / DRAWS as f64).abs();
                assert!(
                    distance < 1.95 / (DRAWS as f64).sqrt(),
                    "{number:?} at {size}"
                );
            }
        }
    }

    #[test]
    fn transfers_are_drawn_once_for_each_node_and_pair_of_modes() {
        let number = Fuzzy::new(0.0, 1.0, 2.0).unwrap();
        let time = Handling {
            fixed_h: number,
            per_teu_h: number,
        };
        let mut values = Vec::new();
        for (node, modes) in [
            (0, [0, 1]),
            (1, [0, 1]),
            (0, [1, 0]),
            (0, [0, 0]),
            (0, [0, 1]),
        ] {
            let drawn = Scenario::new(7, 0).transfer_time(node, modes, time);
            values.extend([drawn.fixed_h.min(), drawn.per_teu_h.min()]);
        }
        values.sort_by(f64::total_cmp);
        values.dedup();
        assert_eq!(values.len(), 8);
    }

    #[test]
    fn a_crisp_number_is_drawn_exactly() {
        assert!(
            draws(Fuzzy::crisp(0.3), 0, Quantity::Capacity)
                .iter()
                .all(|&value| value == 0.3)
        );
    }

    #[test]
    fn runs_and_ends_are_drawn_independently() {
        let number = Fuzzy::new(-1.0, 0.0, 1.0).unwrap();
        let first = draws(number, 0, Quantity::Loading);
        for other in [
            draws(number, 1, Quantity::Loading),
            draws(number, 0, Quantity::Unloading),
        ] {
            let covariance =
                first.iter().zip(&other).map(|(a, b)| a * b).sum::<f64>() / DRAWS as f64;
            assert!((covariance * 6.0).abs() < 0.02, "the variance is 1/6");
        }
    }
}
