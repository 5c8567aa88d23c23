//! Sizes as whole multiples of one step, which lets room be rounded down to a load that can occur.

use freight_core::TOLERANCE;

/// The most steps in one size. A load that does not fit then misses by far more than CBC's tolerances.
const FINEST: f64 = 50_000.0;
/// The most steps of room for which the loads that can occur are worked out.
const MOST_STEPS: f64 = 4096.0;

/// The largest step of which every size is a whole multiple, if there is a coarse one.
pub fn common_step(sizes: &[f64]) -> Option<f64> {
    let largest = sizes.iter().copied().reduce(f64::max)?;
    let mut step = largest;
    for &size in sizes {
        // Euclid's algorithm, with what rounding leaves taken for 0.
        let mut rest = size;
        while rest > largest / FINEST / 2.0 {
            (step, rest) = (rest, (step - (step / rest).round() * rest).abs());
        }
        step = largest / (largest / step).round();
    }
    let error: f64 = sizes.iter().map(|size| (size - (size / step).round() * step).abs()).sum();
    (error < TOLERANCE / 10.0 && largest / step <= FINEST && step > 1e3 * TOLERANCE).then_some(step)
}

/// The room rounded down to whole steps.
pub fn whole_steps(room: f64, step: f64) -> f64 {
    ((room + TOLERANCE / 10.0) / step).floor()
}

/// Less room, where that holds the same sets of these sizes.
pub fn tightened(room: f64, sizes: &[f64]) -> f64 {
    let Some(step) = common_step(sizes) else { return room };
    let mut steps = whole_steps(room, step);
    if steps <= MOST_STEPS {
        let mut occurs = vec![false; steps as usize + 1];
        occurs[0] = true;
        for size in sizes.iter().map(|size| (size / step).round() as usize) {
            (size..occurs.len()).rev().for_each(|load| occurs[load] |= occurs[load - size]);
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
    use super::*;

    #[test]
    fn steps_are_found_for_decimals_fractions_and_scaled_sizes() {
        let pi = std::f64::consts::PI;
        for (sizes, step) in [
            ([12.0, 18.0, 30.0], 6.0),
            ([0.3, 2.5, 28.1], 0.1),
            ([5.0 / 3.0, 2.5, 1.0], 1.0 / 6.0),
            ([21.0 * pi, 24.0 * pi, 28.0 * pi], pi),
        ] {
            assert!((common_step(&sizes).unwrap() - step).abs() < 1e-12, "{sizes:?}");
        }
        assert_eq!(common_step(&[1.0, pi, 2f64.sqrt()]), None);
        assert_eq!(common_step(&[1.0, 1e-7]), None);
    }

    #[test]
    fn room_falls_to_the_largest_load() {
        assert_eq!(tightened(9.999_999_8, &[4.0, 3.0, 4.0]), 8.0 + TOLERANCE);
    }
}
