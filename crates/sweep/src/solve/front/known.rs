//! What is known of a front: some of its points, and regions that hold no others.
//!
//! A Pareto point that is not yet known lies below the *corner* between two neighbours that are: it
//! is cheaper than the one and cleaner than the other. A corner is *closed* once it is proven that no
//! plan lies below it. When all are closed, and the two ends are proven, the front is complete.
//!
//! Knowledge comes from the two-phase method and from the front at a lower level. A higher λ only
//! takes plans away, so a Pareto plan that still holds is still one, and a closed corner stays closed.

use std::sync::Arc;

use freight_core::Plan;

use super::decomposed::{Direction, weighted};
use super::{COST, EMISSION, Front, Place, Point, place};

/// Stands for no limit in one objective. Unlike infinity, it can be multiplied by a zero weight.
const FAR: f64 = f64::MAX;

/// Proven points of the front at a lower level, cheapest first. Its ends are among them, or only the
/// cheapest if one point was asked for.
#[derive(Clone, Copy, Default)]
pub struct Earlier<'a> {
    pub plans: &'a [Arc<Plan>],
    /// Whether they are the whole of that front.
    pub is_whole: bool,
}

/// A half-plane in which every Pareto point is known.
#[derive(Clone, Copy)]
pub(super) struct Cleared {
    pub direction: Direction,
    pub limit: f64,
}

#[derive(Clone)]
pub(super) struct Known {
    /// All proven not to be dominated, and cheapest first.
    pub points: Vec<Point>,
    pub cleared: Vec<Cleared>,
    /// The corners of the front at a lower level, by rising cost.
    closed_earlier: Vec<Place>,
    /// The share of a value that may be rounding.
    pub noise: f64,
}

/// The direction in which one objective alone counts.
pub(super) fn axis(objective: usize) -> Direction {
    [COST, EMISSION].map(|other| f64::from(other == objective))
}

/// The corner between each two neighbours of some places, cheapest first.
pub(super) fn corners(places: &[Place]) -> impl Iterator<Item = Place> {
    (places.windows(2)).map(|pair| [pair[1][COST], pair[0][EMISSION]])
}

/// Leaves those that no other dominates, cheapest first.
pub(super) fn keep_non_dominated<T>(all: &mut Vec<T>, at: impl Fn(&T) -> Place) {
    // No value is negative, so their bits sort as they do.
    all.sort_by_key(|one| at(one).map(f64::to_bits));
    all.dedup_by(|later, kept| at(later)[EMISSION] >= at(kept)[EMISSION]);
}

impl Known {
    pub fn inherited(front: &Front, Earlier { plans, is_whole }: Earlier) -> Self {
        let holds = |plan: &&Arc<Plan>| plan.holds_at(&front.instance.case, front.level);
        let point = |plan: &Arc<Plan>| Point::new(plan.clone(), true);
        let places: Vec<Place> = plans.iter().map(|plan| place(plan)).collect();
        let mut known = Self {
            points: plans.iter().filter(holds).map(point).collect(),
            cleared: Vec::new(),
            closed_earlier: corners(&places).filter(|_| is_whole).collect(),
            noise: front.instance.routes.noise(),
        };
        if let [cheapest, ..] = places[..] {
            known.note_least(COST, cheapest[COST]);
        }
        if let Some(cleanest) = places.last().filter(|_| places.len() > 1 || is_whole) {
            known.note_least(EMISSION, cleanest[EMISSION]);
        }
        known
    }

    /// Notes that no plan is below this value in one objective.
    pub fn note_least(&mut self, objective: usize, limit: f64) {
        let direction = axis(objective);
        self.cleared.push(Cleared { direction, limit });
    }

    pub fn places(&self) -> Vec<Place> {
        self.points.iter().map(|point| point.at).collect()
    }

    pub fn is_closed(&self, corner: Place) -> bool {
        let holds = |cleared: &Cleared| weighted(cleared.direction, corner) <= cleared.limit;
        let earlier = &self.closed_earlier;
        let as_dear = earlier.get(earlier.partition_point(|closed| closed[COST] < corner[COST]));
        as_dear.is_some_and(|closed| corner[EMISSION] <= closed[EMISSION])
            || self.cleared.iter().any(holds)
    }

    /// The best point in one objective, if it is proven to be the best of all plans.
    pub fn end(&self, objective: usize) -> Option<&Point> {
        let point = [self.points.first(), self.points.last()][objective]?;
        let mut corner = [FAR; 2];
        corner[objective] = point.at[objective];
        self.is_closed(corner).then_some(point)
    }

    pub fn has_both_ends(&self) -> bool {
        self.end(COST).and(self.end(EMISSION)).is_some()
    }

    /// The cheapest known point within a cap on emission, and whether it is the cheapest of all.
    pub fn cheapest_within(&self, cap: f64) -> Option<(&Point, bool)> {
        let too_dirty = self
            .points
            .partition_point(|point| point.at[EMISSION] > cap);
        let point = self.points.get(too_dirty)?;
        Some((point, self.is_closed([point.at[COST], cap])))
    }

    /// Whether a known point is as good in both objectives, but for rounding.
    pub fn covers(&self, at: Place) -> bool {
        let [cost, emission] = at.map(|value| value * (1.0 + self.noise));
        let no_dearer = self.points.partition_point(|point| point.at[COST] <= cost);
        no_dearer > 0 && self.points[no_dearer - 1].at[EMISSION] <= emission
    }

    pub fn add(&mut self, mut points: Vec<Point>) {
        points.retain(|point| !self.covers(point.at));
        self.points.append(&mut points);
        keep_non_dominated(&mut self.points, |point| point.at);
    }
}
