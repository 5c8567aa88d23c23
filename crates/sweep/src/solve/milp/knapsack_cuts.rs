//! Cuts that bring each capacity row down to the convex hull of the loads that fit in it.
//!
//! An item loads a row by any of several routes, so the cuts are found for the sums of those
//! routes. That makes them far stronger than cover cuts on single columns. Every right-hand side
//! comes from an exact knapsack.

/// A share closer than this to 0 or 1 counts as whole.
const WHOLE: f64 = 1e-6;
const LEAST_VIOLATION: f64 = 2e-3;
const MOST_FRACTIONS: usize = 40;

/// `Σ coefficient · (whether the item loads the row) ≤ limit`.
#[derive(Debug)]
pub struct Cut {
    pub coefficients: Vec<f64>,
    pub limit: f64,
}

/// Adds an item to `best`, the most profit within each amount of room.
fn offer(best: &mut [f64], size: usize, profit: f64) {
    if profit > 0.0 {
        (size..best.len())
            .rev()
            .for_each(|room| best[room] = best[room].max(best[room - size] + profit));
    }
}

/// A cut that `shares` violate and every load within `room` meets. Each size must be at most
/// `room`.
pub fn separate(sizes: &[usize], shares: &[f64], room: usize) -> Option<Cut> {
    let those = |test: fn(f64) -> bool| {
        (0..sizes.len())
            .filter(|&item| test(shares[item]))
            .collect::<Vec<_>>()
    };
    let (full, partial) = (
        those(|share| share >= 1.0 - WHOLE),
        those(|share| share > WHOLE && share < 1.0 - WHOLE),
    );
    let mut left = room.checked_sub(full.iter().map(|&item| sizes[item]).sum())?;
    if partial.len() > MOST_FRACTIONS
        || partial.iter().map(|&item| sizes[item]).sum::<usize>() <= left
    {
        return None;
    }
    // First a cut on the partial items, with the full ones aboard. One that no longer fits is a cut
    // by itself.
    let mut coefficients = vec![0.0; sizes.len()];
    let (fitting, excluded): (Vec<usize>, Vec<usize>) =
        partial.iter().partition(|&&item| sizes[item] <= left);
    let (weights, violation) = deepest(
        &fitting
            .iter()
            .map(|&item| (sizes[item], shares[item]))
            .collect::<Vec<_>>(),
        left,
    );
    if violation > LEAST_VIOLATION {
        fitting
            .iter()
            .zip(weights)
            .for_each(|(&item, weight)| coefficients[item] = weight);
    } else if excluded.is_empty() {
        return None;
    }
    let mut best = vec![0.0; room + 1];
    fitting
        .iter()
        .for_each(|&item| offer(&mut best, sizes[item], coefficients[item]));
    let mut limit = best[left];
    for &item in &excluded {
        coefficients[item] = 1.0;
        offer(&mut best, sizes[item], 1.0);
    }
    // Then lift: the full items down, which keeps the violation, and the absent ones up, the
    // largest first.
    for &item in &full {
        left += sizes[item];
        coefficients[item] = (best[left] - limit).max(0.0);
        limit += coefficients[item];
        offer(&mut best, sizes[item], coefficients[item]);
    }
    let mut absent = those(|share| share <= WHOLE);
    absent.sort_by_key(|&item| std::cmp::Reverse(sizes[item]));
    for item in absent {
        coefficients[item] = Some(limit - best[room - sizes[item]])
            .filter(|&gain| gain > WHOLE)
            .unwrap_or(0.0);
        offer(&mut best, sizes[item], coefficients[item]);
    }
    coefficients
        .iter_mut()
        .filter(|coefficient| **coefficient < WHOLE)
        .for_each(|coefficient| *coefficient = 0.0);
    let reached: f64 = coefficients
        .iter()
        .zip(shares)
        .map(|(coefficient, share)| coefficient * share)
        .sum();
    (reached > best[room] + LEAST_VIOLATION).then_some(Cut {
        coefficients,
        limit: best[room],
    })
}

/// The weights under which the shares outweigh every load that fits by most, and by how much.
///
/// They are the duals of "cover the shares with the fewest loads". That LP has a row for each item
/// and is solved thousands of times a second, so it has a dense simplex of its own. Its errors can
/// only weaken a cut.
fn deepest(items: &[(usize, f64)], room: usize) -> (Vec<f64>, f64) {
    let count = items.len();
    // The basis starts with each item in a load of its own.
    let mut inverse: Vec<Vec<f64>> = (0..count)
        .map(|row| {
            (0..count)
                .map(|column| f64::from(u8::from(row == column)))
                .collect()
        })
        .collect();
    let mut amounts: Vec<f64> = items.iter().map(|item| item.1).collect();
    let mut weights = vec![1.0; count];
    let mut table = vec![0.0; (count + 1) * (room + 1)];
    for _ in 0..20 * count {
        if amounts.iter().sum::<f64>() <= 1.0 + LEAST_VIOLATION {
            break;
        }
        let (load, profit) = best_load(items, &weights, room, &mut table);
        if profit <= 1.0 + 1e-7 {
            return (
                weights
                    .into_iter()
                    .map(|weight: f64| weight.max(0.0))
                    .collect(),
                amounts.iter().sum::<f64>() - 1.0,
            );
        }
        let direction: Vec<f64> = inverse
            .iter()
            .map(|row| load.iter().map(|&item| row[item]).sum())
            .collect();
        let ratio = |row: usize| amounts[row] / direction[row];
        let Some(leaving) = (0..count)
            .filter(|&row| direction[row] > 1e-9)
            .min_by(|&a, &b| ratio(a).total_cmp(&ratio(b)))
        else {
            break;
        };
        let (step, pivot) = (
            ratio(leaving),
            inverse[leaving]
                .iter()
                .map(|entry| entry / direction[leaving])
                .collect::<Vec<_>>(),
        );
        for row in (0..count).filter(|&row| direction[row] != 0.0) {
            amounts[row] -= step * direction[row];
            inverse[row]
                .iter_mut()
                .zip(&pivot)
                .for_each(|(entry, pivot)| *entry -= direction[row] * pivot);
        }
        weights
            .iter_mut()
            .zip(&pivot)
            .for_each(|(weight, pivot)| *weight -= (profit - 1.0) * pivot);
        (amounts[leaving], inverse[leaving]) = (step, pivot);
    }
    (weights, 0.0)
}

/// The items that fit with the most weight, and that weight.
fn best_load(
    items: &[(usize, f64)],
    weights: &[f64],
    room: usize,
    table: &mut [f64],
) -> (Vec<usize>, f64) {
    let width = room + 1;
    for (index, &(size, _)) in items.iter().enumerate() {
        let (before, after) = table[index * width..(index + 2) * width].split_at_mut(width);
        after[..size].copy_from_slice(&before[..size]);
        for ((best, without), rest) in after[size..].iter_mut().zip(&before[size..]).zip(&*before) {
            *best = if rest + weights[index] > *without {
                rest + weights[index]
            } else {
                *without
            };
        }
    }
    let (mut load, mut left) = (Vec::new(), room);
    for index in (0..items.len()).rev() {
        if table[(index + 1) * width + left] > table[index * width + left] {
            load.push(index);
            left -= items[index].0;
        }
    }
    (load, table[items.len() * width + room])
}

#[cfg(test)]
mod tests {
    use rand::{Rng, SeedableRng};

    use super::*;

    #[test]
    fn no_cut_excludes_a_load_that_fits() {
        let mut random = rand_xoshiro::SplitMix64::seed_from_u64(1);
        let mut cuts = 0;
        for _ in 0..2000 {
            let room = random.random_range(10..50);
            let sizes: Vec<usize> = (0..8).map(|_| random.random_range(0..=room)).collect();
            let shares: Vec<f64> = (0..8)
                .map(|_| random.random_range(-0.8..1.2f64).clamp(0.0, 1.0))
                .collect();
            let Some(cut) = separate(&sizes, &shares, room) else {
                continue;
            };
            cuts += 1;
            for load in (0..256).map(|bits| (0..8).filter(move |item| bits >> item & 1 == 1)) {
                let fits = load.clone().map(|item| sizes[item]).sum::<usize>() <= room;
                assert!(
                    !fits
                        || load.map(|item| cut.coefficients[item]).sum::<f64>()
                            <= cut.limit + 1e-12,
                    "{sizes:?} in {room}: {cut:?}"
                );
            }
        }
        assert!(cuts > 500);
    }
}
