//! Choosing a few points of a known front, evenly spread by length along it.

use super::{COST, EMISSION, Place};

/// Each point's distance along the front from the first, with both objectives scaled to its extent.
pub(super) fn distances_along(points: &[Place]) -> Vec<f64> {
    let (first, last) = (points[0], points[points.len() - 1]);
    let mut along = vec![0.0];
    for pair in points.windows(2) {
        let [cost, emission] =
            [COST, EMISSION].map(|k| (pair[1][k] - pair[0][k]) / (last[k] - first[k]));
        along.push(along[along.len() - 1] + cost.hypot(emission));
    }
    along
}

/// The positions of at most `most` points, with both ends among them, or the cheapest if only one.
pub(super) fn evenly_spread(points: &[Place], most: usize) -> Vec<usize> {
    if points.len() <= most || most == 1 {
        return (0..points.len().min(most)).collect();
    }
    let along = distances_along(points);
    let length = along[points.len() - 1];

    let mut kept = vec![0];
    for left in (1..most).rev() {
        // The rest of the length is shared evenly, and enough points are left for the others.
        let previous = kept[kept.len() - 1];
        let target = along[previous] + (length - along[previous]) / left as f64;
        let miss = |index: usize| (along[index] - target).abs();
        let candidates = previous + 1..=points.len() - left;
        kept.extend(candidates.min_by(|&a, &b| miss(a).total_cmp(&miss(b))));
    }
    kept
}

/// As [`evenly_spread`], but with the positions in `kept` among them. Each further one lies as far
/// from the others as it can.
pub(super) fn spread_around(points: &[Place], mut kept: Vec<usize>, most: usize) -> Vec<usize> {
    if kept.is_empty() || points.len() <= most || most == 1 {
        return evenly_spread(points, most);
    }
    kept.extend([0, points.len() - 1]);
    kept.sort_unstable();
    kept.dedup();
    let along = distances_along(points);
    while kept.len() < most {
        let mut farthest = (f64::NEG_INFINITY, 0, 0);
        for (stretch, ends) in kept.windows(2).enumerate() {
            for index in ends[0] + 1..ends[1] {
                let distance = (along[index] - along[ends[0]]).min(along[ends[1]] - along[index]);
                if distance > farthest.0 {
                    farthest = (distance, stretch, index);
                }
            }
        }
        let (_, stretch, index) = farthest;
        kept.insert(stretch + 1, index);
    }
    kept
}
