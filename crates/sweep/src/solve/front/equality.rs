//! When two values on a front count as equal, and which points are then non-dominated.

use super::{COST, EMISSION, Place, Point};
use crate::solve::tolerances::SAME_POINT;

/// Equality in each objective. It depends on the values compared and on the best value, and never
/// on the worst, so that a plan far out blurs no other.
#[derive(Clone, Copy, Debug)]
pub(super) struct Equality {
    /// The least cost and the least emission of any plan.
    best: Place,
    /// The share of a value that may be rounding.
    noise: f64,
}

impl Equality {
    /// For a front with these points, its two ends among them.
    pub(super) fn new(points: &[Point], noise: f64) -> Self {
        let least = |objective: usize| {
            points
                .iter()
                .map(|point| point.at[objective])
                .fold(f64::INFINITY, f64::min)
        };
        Self {
            best: [COST, EMISSION].map(least),
            noise,
        }
    }

    /// How far a value is above the best.
    pub(super) fn above_best(&self, objective: usize, value: f64) -> f64 {
        (value - self.best[objective]).max(0.0)
    }

    /// How far another value may be from this one and still equal it.
    pub(super) fn around(&self, objective: usize, value: f64) -> f64 {
        SAME_POINT * self.above_best(objective, value) + self.noise * value
    }

    /// Whether `value` is below `other` and not equal to it.
    pub(super) fn is_below(&self, objective: usize, value: f64, other: f64) -> bool {
        value < other - self.around(objective, other)
    }

    /// Whether `at` is as good as `other`, or better, in both objectives.
    pub(super) fn covers(&self, at: Place, other: Place) -> bool {
        !self.is_below(COST, other[COST], at[COST])
            && !self.is_below(EMISSION, other[EMISSION], at[EMISSION])
    }

    /// The points that no other dominates, cheapest first. Of equal points the first is kept.
    ///
    /// For each point that goes, one that stays is as good in both objectives. It is not enough that
    /// another dropped point is, since tolerances would then add up along a chain of near points.
    pub(super) fn non_dominated(&self, mut points: Vec<Point>) -> Vec<Point> {
        points.sort_by(|a, b| a.at[COST].total_cmp(&b.at[COST]));
        let mut front: Vec<Point> = Vec::new();
        // The cost of the cheapest point that the last one on the front stands for.
        let mut anchor = 0.0;
        for point in points {
            match front.last_mut() {
                Some(last) if !self.is_below(EMISSION, point.at[EMISSION], last.at[EMISSION]) => {
                    last.proven |= point.proven && self.covers(point.at, last.at);
                }
                Some(last) if !self.is_below(COST, anchor, point.at[COST]) => *last = point,
                _ => {
                    anchor = point.at[COST];
                    front.push(point);
                }
            }
        }
        front
    }
}
