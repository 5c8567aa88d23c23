//! What the front at a lower level tells about this one.
//!
//! A higher λ only takes plans away. So a Pareto plan that still holds is still a Pareto plan, and
//! where there was no point between two such plans there is none now. Only the holes that the others
//! leave have to be searched.

use std::sync::Arc;

use freight_core::Plan;

use super::{COST, EMISSION, Front, Point};
use crate::solve::{Answer, Status};

/// Proven points of the front at a lower level, cheapest first. Its ends are among them, or only the
/// cheapest if one point was asked for.
#[derive(Clone, Copy, Default)]
pub struct Earlier<'a> {
    pub plans: &'a [Arc<Plan>],
    /// Whether they are the whole of that front.
    pub is_whole: bool,
}

#[derive(Default)]
pub struct Inherited {
    /// The earlier points that still hold, cheapest first.
    pub(super) points: Vec<Point>,
    /// No plan is below one of these corners in both objectives.
    pub(super) closed_corners: Vec<[f64; 2]>,
    /// The cheapest point and the cleanest, if they still hold.
    ends: [Option<Point>; 2],
}

impl Inherited {
    pub(super) fn new(front: &Front, earlier: Earlier) -> Self {
        let surviving = |plan: &Arc<Plan>| {
            Some(Point {
                plan: plan
                    .holds_at(front.case, front.level)
                    .then(|| plan.clone())?,
                at: front.place(plan)?,
                proven: true,
            })
        };
        let points: Vec<Option<Point>> = earlier.plans.iter().map(surviving).collect();
        let mut inherited = Self::default();
        inherited.ends[COST] = points.first().cloned().flatten();
        if points.len() > 1 || earlier.is_whole {
            inherited.ends[EMISSION] = points.last().cloned().flatten();
        }
        for pair in points.windows(2).filter(|_| earlier.is_whole) {
            if let [Some(cheap), Some(clean)] = pair {
                let corner = [clean.at[COST], cheap.at[EMISSION]];
                inherited.closed_corners.push(corner);
            }
        }
        inherited.points = points.into_iter().flatten().collect();
        inherited
    }

    /// The best plan in one objective, if it is known.
    pub(super) fn end(&self, objective: usize) -> Option<Answer> {
        self.ends[objective].as_ref().map(answer)
    }

    /// The cheapest plan within a cap on emission, if it is known.
    pub(super) fn cheapest_within(&self, cap: f64) -> Option<Answer> {
        let point = self.points.iter().find(|point| point.at[EMISSION] <= cap)?;
        is_closed(&self.closed_corners, [point.at[COST], cap]).then(|| answer(point))
    }
}

/// Whether a corner lies within one of the closed ones, which go by rising cost.
pub(super) fn is_closed(closed_corners: &[[f64; 2]], corner: [f64; 2]) -> bool {
    let first_as_dear = closed_corners.partition_point(|closed| closed[COST] < corner[COST]);
    let closed = closed_corners.get(first_as_dear);
    closed.is_some_and(|closed| corner[EMISSION] <= closed[EMISSION])
}

fn answer(point: &Point) -> Answer {
    Answer {
        status: Status::Optimal,
        plan: Some(point.plan.clone()),
        bound: None,
        failure: None,
    }
}
