//! What the unit tests share.

use rand::SeedableRng;
use rand_xoshiro::Xoshiro256PlusPlus;
use rayon::prelude::*;

pub type Random = Xoshiro256PlusPlus;

/// Runs a property on `count` seeded cases, or `SOAK` times as many if that variable is set.
pub fn for_seeds<T: Send>(count: u64, property: impl Fn(u64, &mut Random) -> T + Sync) -> Vec<T> {
    let soak = std::env::var("SOAK").map_or(1, |factor| factor.parse().unwrap());
    (0..count * soak)
        .into_par_iter()
        .map(|seed| property(seed, &mut Random::seed_from_u64(seed)))
        .collect()
}

pub fn close(a: f64, b: f64) -> bool {
    (a - b).abs() <= 1e-9 * a.abs().max(b.abs()).max(1.0)
}
