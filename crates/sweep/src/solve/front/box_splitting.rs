//! A few true Pareto points, evenly spread along a front that is too large to list.

use rayon::prelude::*;

use super::{Ask, COST, EMISSION, Found, Front, Point, Query, Tolerance};

/// The stretch between two neighbouring points, in which more may lie.
struct Gap {
    /// The cheaper point and the cleaner one, so that `ends[k]` is the better in objective `k`.
    ends: [Point; 2],
    /// No further point is at or below this in either objective.
    floor: [f64; 2],
    /// Queries that found nothing new. After two, the next covers all that is left.
    misses: usize,
}

impl Gap {
    fn ceiling(&self, objective: usize) -> f64 {
        self.ends[1 - objective].at[objective]
    }

    /// The sides of the unexplored box, as shares of the front's extent.
    fn sides(&self, extent: [f64; 2]) -> [f64; 2] {
        [COST, EMISSION]
            .map(|objective| (self.ceiling(objective) - self.floor[objective]) / extent[objective])
    }

    /// The highest cap that excludes both ends.
    fn top(&self, objective: usize, front: &Front, tolerance: &Tolerance) -> f64 {
        front.cap_below(objective, self.ceiling(objective), tolerance)
    }

    fn may_hold_a_point(&self, front: &Front, tolerance: &Tolerance) -> bool {
        tolerance.is_below(COST, self.floor[COST], self.ceiling(COST))
            && self.floor[EMISSION] < self.top(EMISSION, front, tolerance)
    }

    /// A query for the middle one of `wanted` evenly spaced points, capping the objective that
    /// varies more here. The query that covers all that is left caps emission, as the walk along a
    /// whole front does.
    fn query(
        &self,
        wanted: usize,
        extent: [f64; 2],
        front: &Front,
        tolerance: &Tolerance,
    ) -> Query {
        let tops = [COST, EMISSION].map(|objective| self.top(objective, front, tolerance));
        if self.misses >= 2 || wanted == 0 {
            return Query {
                objective: COST,
                cap: tops[EMISSION],
                break_ties: true,
            };
        }
        let sides = self.sides(extent);
        let capped = if sides[COST] > sides[EMISSION] && tops[COST] > self.floor[COST] {
            COST
        } else {
            EMISSION
        };
        let share = wanted.div_ceil(2) as f64 / (wanted + 1) as f64;
        let cap = self.floor[capped] + (tops[capped] - self.floor[capped]) * share;
        Query {
            objective: 1 - capped,
            cap,
            break_ties: true,
        }
    }

    /// What is left of the gap once the query has given this point, and whether the point is new.
    fn split(self, query: Query, point: &Point, tolerance: &Tolerance) -> (Vec<Self>, bool) {
        let (objective, capped) = (query.objective, 1 - query.objective);
        let is_new = tolerance.is_below(objective, point.at[objective], self.ceiling(objective));
        let mut above = Self {
            ends: self.ends.clone(),
            floor: self.floor,
            misses: self.misses + 1,
        };
        above.floor[capped] = query.cap;
        let mut parts = Vec::new();
        if is_new {
            let mut below = Self { misses: 0, ..self };
            (below.ends[objective], below.floor[objective]) = (point.clone(), point.at[objective]);
            (above.ends[capped], above.misses) = (point.clone(), 0);
            parts.push(below);
        }
        parts.push(above);
        (parts, is_new)
    }
}

/// Up to `most` points, the two ends among them. Each round shares out the points still wanted by
/// the gaps' sizes.
pub fn spread(
    front: &Front,
    ends: [&Point; 2],
    tolerance: &Tolerance,
    most: usize,
    ask: Ask,
) -> Found {
    let whole = Gap {
        ends: ends.map(Point::clone),
        floor: [ends[COST].at[COST], ends[EMISSION].at[EMISSION]],
        misses: 0,
    };
    let extent =
        [COST, EMISSION].map(|objective| whole.ceiling(objective) - whole.floor[objective]);
    let (mut found, mut gaps) = (Found::default(), vec![whole]);
    gaps.retain(|gap| gap.may_hold_a_point(front, tolerance));
    while !gaps.is_empty() && !found.thinned {
        let free = most.saturating_sub(2 + found.points.len());
        let lengths: Vec<_> = gaps
            .iter()
            .map(|gap| gap.sides(extent))
            .map(|[a, b]| a.hypot(b))
            .collect();
        let mut wanted = vec![0; gaps.len()];
        let widest = |wanted: &[usize]| {
            (0..gaps.len())
                .max_by(|&a, &b| {
                    (lengths[a] / (wanted[a] + 1) as f64)
                        .total_cmp(&(lengths[b] / (wanted[b] + 1) as f64))
                })
                .unwrap_or(0)
        };
        for _ in 0..free.min(8 * gaps.len().max(64)) {
            let gap = widest(&wanted);
            wanted[gap] += 1;
        }
        // With no point left to place, one gap at a time shows whether the front has any more.
        let probed = (free == 0).then(|| widest(&wanted));
        let asked = gaps.into_par_iter().enumerate().map(|(index, gap)| {
            let query = (wanted[index] > 0 || probed == Some(index))
                .then(|| gap.query(wanted[index], extent, front, tolerance));
            let answer =
                query.map(|query| (query, ask(query, Some(&gap.ends[1 - query.objective]))));
            (gap, answer)
        });
        let asked: Vec<_> = asked.collect();
        gaps = Vec::new();
        for (gap, answer) in asked {
            let Some((query, answer)) = answer else {
                gaps.push(gap);
                continue;
            };
            let Some(point) = front.point(answer, &mut found) else {
                continue;
            };
            let (parts, is_new) = gap.split(query, &point, tolerance);
            // An unsettled query that found nothing would only be unsettled again.
            if is_new || point.proven {
                gaps.extend(
                    parts
                        .into_iter()
                        .filter(|gap| gap.may_hold_a_point(front, tolerance)),
                );
            }
            found.thinned |= is_new && free == 0;
            found.points.extend((is_new && free > 0).then_some(point));
        }
    }
    found
}

/// The positions of at most `most` points of a whole front, evenly spread by length along it.
pub fn thinned(points: &[Point], most: usize) -> Vec<usize> {
    let (Some(first), Some(last)) = (points.first(), points.last()) else {
        return Vec::new();
    };
    if points.len() <= most || most == 1 {
        return (0..points.len().min(most)).collect();
    }
    let step = |pair: &[Point]| {
        [COST, EMISSION].map(|k| (pair[1].at[k] - pair[0].at[k]) / (last.at[k] - first.at[k]))
    };
    let mut along = vec![0.0];
    points
        .windows(2)
        .map(step)
        .for_each(|[a, b]| along.push(along[along.len() - 1] + a.hypot(b)));
    let mut kept = vec![0];
    for left in (1..most).rev() {
        let previous = kept[kept.len() - 1];
        let target = along[previous] + (along[points.len() - 1] - along[previous]) / left as f64;
        kept.extend((previous + 1..=points.len() - left).min_by(|&a, &b| {
            (along[a] - target)
                .abs()
                .total_cmp(&(along[b] - target).abs())
        }));
    }
    kept
}
