//! A few true Pareto points, evenly spread along a front that is too large to list.
//!
//! This is the box method (Hamacher, Pedersen and Ruzika 2007). Any point between two known ones
//! lies in the box that they span. A lexicographic solve under a cap through the box gives a Pareto
//! point, which splits the box in two, or else shows that the part under the cap is empty. Large
//! boxes are split first, and if no box is left the front is complete.

use rayon::prelude::*;

use super::known::Known;
use super::{COST, EMISSION, Found, Point, Span};

/// After so many solves that found nothing in a box, the next covers all that is left of it.
const MOST_MISSES: usize = 2;
/// One round shares out at most so many points for each box, counting at least so many boxes.
const POINTS_A_BOX: usize = 8;
const FEWEST_BOXES: usize = 64;

/// A line through a box: the best plan in one objective is sought with the other at most `cap`.
#[derive(Clone, Copy)]
struct Cut {
    objective: usize,
    cap: f64,
}

/// The box between two neighbouring points.
#[derive(Clone)]
struct Rectangle {
    /// The cheaper point and the cleaner one, so that `ends[k]` is the better in objective `k`.
    ends: [Point; 2],
    /// No further point is at or below this in either objective.
    floor: [f64; 2],
    /// How many cuts in a row have found nothing in it.
    misses: usize,
}

impl Rectangle {
    fn ceiling(&self, objective: usize) -> f64 {
        self.ends[1 - objective].at[objective]
    }

    /// Its sides, as shares of the front's extent.
    fn sides(&self, span: &Span) -> [f64; 2] {
        let extent = |k: usize| span.ends[1 - k].at[k] - span.ends[k].at[k];
        [COST, EMISSION].map(|k| (self.ceiling(k) - self.floor[k]) / extent(k))
    }

    /// The highest cap that excludes the worse end.
    fn top(&self, objective: usize, span: &Span) -> f64 {
        span.cap_below(objective, self.ceiling(objective))
    }

    fn may_hold_a_point(&self, span: &Span) -> bool {
        span.equality
            .is_below(COST, self.floor[COST], self.ceiling(COST))
            && self.floor[EMISSION] < self.top(EMISSION, span)
    }

    /// A cut for the middle one of `wanted` evenly spaced points, capping the objective that
    /// varies more here. The cut that covers all that is left caps emission, as the ε-constraint
    /// method does.
    fn cut(&self, wanted: usize, span: &Span) -> Cut {
        let tops = [COST, EMISSION].map(|objective| self.top(objective, span));
        if self.misses >= MOST_MISSES || wanted == 0 {
            return Cut {
                objective: COST,
                cap: tops[EMISSION],
            };
        }
        let sides = self.sides(span);
        let cap_cost = sides[COST] > sides[EMISSION] && tops[COST] > self.floor[COST];
        let capped = if cap_cost { COST } else { EMISSION };
        let share = wanted.div_ceil(2) as f64 / (wanted + 1) as f64;
        let cap = self.floor[capped] + (tops[capped] - self.floor[capped]) * share;
        Cut {
            objective: 1 - capped,
            cap,
        }
    }

    /// What is left once a cut has found a new point: the parts below and above its cap.
    fn split(&self, cut: Cut, point: &Point) -> Vec<Self> {
        let (objective, capped) = (cut.objective, 1 - cut.objective);
        let mut below = Self {
            misses: 0,
            ..self.clone()
        };
        below.ends[objective] = point.clone();
        below.floor[objective] = point.at[objective];
        let mut above = Self {
            misses: 0,
            ..self.above(cut)
        };
        above.ends[capped] = point.clone();
        vec![below, above]
    }

    /// What is left once a cut has found nothing new under its cap.
    fn above(&self, cut: Cut) -> Self {
        let mut above = Self {
            misses: self.misses + 1,
            ..self.clone()
        };
        above.floor[1 - cut.objective] = cut.cap;
        above
    }
}

/// Further points between the `first` ones, which are cheapest first, so that with those there are
/// at most `most`.
pub(super) fn spread(span: &Span, first: &[Point], known: &Known, most: usize) -> Found {
    let between = |pair: &[Point]| Rectangle {
        ends: [pair[0].clone(), pair[1].clone()],
        floor: [COST, EMISSION].map(|objective| pair[objective].at[objective]),
        misses: 0,
    };
    let mut boxes: Vec<Rectangle> = first.windows(2).map(between).collect();
    boxes.retain(|rectangle| {
        let corner = [COST, EMISSION].map(|objective| rectangle.ceiling(objective));
        rectangle.may_hold_a_point(span) && !known.is_closed(corner)
    });
    let mut found = Found::default();
    while !boxes.is_empty() && !found.thinned {
        let free = most.saturating_sub(first.len() + found.points.len());
        let cuts = cuts(&boxes, free, span);
        let ask = |(rectangle, cut): (&Rectangle, Option<Cut>)| {
            let cut = cut?;
            let request = span.front.request(cut.objective, cut.cap);
            Some((
                cut,
                (span.solve)(request, &rectangle.ends[1 - cut.objective]),
            ))
        };
        let answers: Vec<_> = boxes.par_iter().zip(cuts).map(ask).collect();

        for (rectangle, answer) in std::mem::take(&mut boxes).into_iter().zip(answers) {
            let Some((cut, answer)) = answer else {
                boxes.push(rectangle);
                continue;
            };
            let Some(point) = found.take(answer) else {
                continue;
            };
            let objective = cut.objective;
            let is_new = span.equality.is_below(
                objective,
                point.at[objective],
                rectangle.ceiling(objective),
            );
            let parts = match (is_new, point.proven) {
                (true, _) => rectangle.split(cut, &point),
                (false, true) => vec![rectangle.above(cut)],
                // An unsettled cut that found nothing would only be unsettled again.
                (false, false) => Vec::new(),
            };
            boxes.extend(parts.into_iter().filter(|part| part.may_hold_a_point(span)));
            if is_new && free > 0 {
                found.points.push(point);
            } else if is_new {
                found.thinned = true;
            }
        }
    }
    found
}

/// One round's cut for each box, if it gets one. Each free point in turn goes to the box whose
/// points would otherwise be furthest apart.
fn cuts(boxes: &[Rectangle], free: usize, span: &Span) -> Vec<Option<Cut>> {
    let diagonals: Vec<f64> = boxes
        .iter()
        .map(|rectangle| rectangle.sides(span))
        .map(|[a, b]| a.hypot(b))
        .collect();
    let sparsest = |wanted: &[usize]| {
        let spacing = |index: usize| diagonals[index] / (wanted[index] + 1) as f64;
        (0..boxes.len())
            .max_by(|&a, &b| spacing(a).total_cmp(&spacing(b)))
            .unwrap_or(0)
    };
    let mut wanted = vec![0; boxes.len()];
    for _ in 0..free.min(POINTS_A_BOX * boxes.len().max(FEWEST_BOXES)) {
        let index = sparsest(&wanted);
        wanted[index] += 1;
    }
    // With no point left to place, one box at a time shows whether the front has any more.
    let probed = (free == 0).then(|| sparsest(&wanted));
    let cut = |index: usize| {
        (wanted[index] > 0 || probed == Some(index)).then(|| boxes[index].cut(wanted[index], span))
    };
    (0..boxes.len()).map(cut).collect()
}
