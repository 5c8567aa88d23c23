//! Sizes as whole multiples of one step.
//!
//! Where all sizes on a row are such multiples, so is every load, and the room can be rounded down
//! to a load that can occur. That keeps the same loads and tightens the LP (coefficient reduction,
//! as in Savelsbergh 1994).

use freight_core::TOLERANCE;

/// The most steps in one size. A load that does not fit then misses by far more than CBC's
/// tolerances.
const FINEST: f64 = 50_000.0;
/// The most steps of room for which the loads that can occur are worked out.
const MOST_STEPS: f64 = 4096.0;

/// A finer step could not be told from the tolerance on a load.
pub const SMALLEST_STEP: f64 = 1e3 * TOLERANCE;
/// What rounding may leave in all the sizes of a row together.
const NEGLIGIBLE: f64 = TOLERANCE / 10.0;
/// Sizes count as nearly whole if each is within this share of a step from a multiple of it.
const HAIR: f64 = 2e-3;
/// The most steps in the smallest of some nearly whole sizes.
const MOST_NEAR_STEPS: u32 = 300;

/// The share of a step that the hairs in a load may come to, before and after they are magnified.
const MOST_HAIR: f64 = 1.0 / 16.0;
const MAGNIFIED_HAIR: f64 = 1.0 / 4.0;

/// By how much an amount is above the nearest multiple of a step.
pub fn off_step(amount: f64, step: f64) -> f64 {
    amount - (amount / step).round() * step
}

/// A coarse step of which every amount is about a whole multiple, by Euclid's algorithm with small
/// remainders taken for 0. The caller must allow for what is left over.
pub fn approximate_step(amounts: &[f64]) -> Option<f64> {
    let largest = amounts
        .iter()
        .copied()
        .reduce(f64::max)
        .filter(|&largest| largest > 0.0)?;
    let mut step = largest;
    for &amount in amounts {
        let mut rest = amount;
        while rest > largest / FINEST / 2.0 {
            (step, rest) = (rest, off_step(step, rest).abs());
        }
        step = largest / (largest / step).round();
    }
    (largest / step <= FINEST).then_some(step)
}

/// The largest step of which every size is a whole multiple, if there is a coarse one.
pub fn common_step(sizes: &[f64]) -> Option<f64> {
    let step = approximate_step(sizes)?;
    let error: f64 = sizes.iter().map(|&size| off_step(size, step).abs()).sum();
    (error < NEGLIGIBLE && step > SMALLEST_STEP).then_some(step)
}

/// A capacity row whose sizes, such as 3.00001 and 8.999997, are nearly multiples of one step.
///
/// Call what a size has over its multiple its *hair*. The hairs in any load add up to less than a
/// step, so they decide only whether a load of exactly `whole_room` fits. We can therefore multiply
/// every hair by one factor, the room's too, and the same loads still fit. The factor is chosen so
/// that the hairs stay below a step but rise far above the solvers' tolerances.
#[derive(Clone, Copy, Debug)]
pub struct NearlyWhole {
    step: f64,
    /// The most whole steps of a load that fits, in TEU.
    pub whole_room: f64,
    /// The factor for the hairs; `None` if they decide nothing.
    pub magnification: Option<f64>,
}

impl NearlyWhole {
    /// `None` if the sizes are whole, or far from it.
    pub fn of(sizes: &[f64], room: f64) -> Option<Self> {
        let smallest = sizes.iter().copied().reduce(f64::min)?;
        let largest = sizes.iter().copied().fold(0.0, f64::max);
        // The smallest size has the fewest candidates, and the largest gives each most exactly.
        let candidate = |count: u32| largest / (largest / smallest * f64::from(count)).round();
        let is_near = |&step: &f64| {
            sizes
                .iter()
                .all(|&size| off_step(size, step).abs() <= HAIR * step)
        };
        let step = (1..=MOST_NEAR_STEPS).map(candidate).find(is_near)?;
        let (steps, spare) = ((room / step).round(), off_step(room, step));

        // The most hair in a load of up to one step more than the room.
        let all_hairs: f64 = sizes.iter().map(|&size| off_step(size, step).abs()).sum();
        let hair_share = sizes
            .iter()
            .map(|&size| off_step(size, step).abs() / size)
            .fold(0.0, f64::max);
        let hairs = all_hairs.min(hair_share * (steps + 2.0) * step);
        if all_hairs < NEGLIGIBLE || hairs > MOST_HAIR * step || steps > MOST_STEPS {
            return None;
        }
        let [lightest, heaviest] = hairs_of_loads(sizes, step, steps as usize);
        let (steps, magnification) = if lightest > spare + NEGLIGIBLE {
            (steps - 1.0, None)
        } else if heaviest < spare - NEGLIGIBLE {
            (steps, None)
        } else {
            (steps, Some(MAGNIFIED_HAIR * step / (hairs + spare.abs())))
        };
        Some(Self {
            step,
            whole_room: steps * step,
            magnification,
        })
    }

    /// The nearest multiple of the step.
    pub fn whole(&self, amount: f64) -> f64 {
        (amount / self.step).round() * self.step
    }
}

/// The least and the most that the hairs add up to in a load of exactly so many steps, by dynamic
/// programming. They are infinite if there is no such load.
fn hairs_of_loads(sizes: &[f64], step: f64, steps: usize) -> [f64; 2] {
    let mut ranges = vec![[f64::INFINITY, f64::NEG_INFINITY]; steps + 1];
    ranges[0] = [0.0; 2];
    for &size in sizes {
        let (whole, hair) = ((size / step).round() as usize, off_step(size, step));
        for load in (whole..=steps).rev() {
            let ([least, most], [least_before, most_before]) = (ranges[load], ranges[load - whole]);
            ranges[load] = [least.min(least_before + hair), most.max(most_before + hair)];
        }
    }
    ranges[steps]
}

/// The room rounded down to whole steps.
pub fn whole_steps(room: f64, step: f64) -> f64 {
    ((room + NEGLIGIBLE) / step).floor()
}

/// The room that loads in whole steps can use, if there is a step.
pub fn usable_room(room: f64, step: Option<f64>) -> f64 {
    step.map_or(room, |step| {
        room.min(whole_steps(room, step) * step + TOLERANCE)
    })
}

/// Less room, where that holds the same sets of these sizes.
pub fn tightened(room: f64, sizes: &[f64]) -> f64 {
    let Some(step) = common_step(sizes) else {
        return room;
    };
    let mut steps = whole_steps(room, step);
    if steps <= MOST_STEPS {
        let mut occurs = vec![false; steps as usize + 1];
        occurs[0] = true;
        for size in sizes.iter().map(|size| (size / step).round() as usize) {
            for load in (size..occurs.len()).rev() {
                occurs[load] |= occurs[load - size];
            }
            if occurs[occurs.len() - 1] {
                break;
            }
        }
        steps = occurs.iter().rposition(|&occurs| occurs).unwrap_or(0) as f64;
    }
    room.min(steps * step + TOLERANCE)
}

#[cfg(test)]
mod tests {
    use rand::Rng;

    use super::*;
    use crate::testing::for_seeds;

    #[test]
    fn steps_are_found_for_decimals_fractions_and_scaled_sizes() {
        let pi = std::f64::consts::PI;
        for (sizes, step) in [
            ([12.0, 18.0, 30.0], 6.0),
            ([0.3, 2.5, 28.1], 0.1),
            ([5.0 / 3.0, 2.5, 1.0], 1.0 / 6.0),
            ([21.0 * pi, 24.0 * pi, 28.0 * pi], pi),
        ] {
            assert!(
                (common_step(&sizes).unwrap() - step).abs() < 1e-12,
                "{sizes:?}"
            );
        }
        assert_eq!(common_step(&[1.0, pi, 2f64.sqrt()]), None);
        assert_eq!(common_step(&[1.0, 1e-7]), None);
    }

    #[test]
    fn magnified_hairs_keep_the_loads_that_fit() {
        let kinds = for_seeds(500, |seed, random| {
            let hairs = [0.0, 1e-5, -3e-6, 2e-8, 1e-3];
            let size = |_| {
                f64::from(random.random_range(1..12)) + hairs[random.random_range(0..hairs.len())]
            };
            let sizes: Vec<f64> = (0..9).map(size).collect();
            let room = f64::from(random.random_range(24..60)) / 2.0 + TOLERANCE;
            let nearly = NearlyWhole::of(&sizes, room)?;
            let factor = nearly.magnification.unwrap_or(0.0);
            let magnified =
                |amount: f64| nearly.whole(amount) + factor * (amount - nearly.whole(amount));
            for bits in 0..1 << sizes.len() {
                let load = || {
                    sizes
                        .iter()
                        .enumerate()
                        .filter(|(item, _)| bits >> item & 1 == 1)
                        .map(|(_, &size)| size)
                };
                let whole_fits = load().map(|size| nearly.whole(size)).sum::<f64>()
                    <= nearly.whole_room + TOLERANCE;
                let hairs_fit =
                    factor == 0.0 || load().map(magnified).sum::<f64>() <= magnified(room);
                assert_eq!(
                    whole_fits && hairs_fit,
                    load().sum::<f64>() <= room,
                    "seed {seed}: {sizes:?} in {room}"
                );
            }
            Some(nearly.magnification.is_some())
        });
        for kind in [true, false] {
            assert!(kinds.iter().filter(|&&seen| seen == Some(kind)).count() > 50);
        }
    }

    #[test]
    fn room_falls_to_the_largest_load() {
        assert_eq!(tightened(9.999_999_8, &[4.0, 3.0, 4.0]), 8.0 + TOLERANCE);
    }
}
