//! The surface within a gap g, by bisection of λ.
//!
//! A bound that is proven at one level holds at every higher level, and a plan holds at every lower
//! one. So the range between two levels needs no more work once the plans of the higher are within g
//! of the bounds of the lower. Each front is [approximated](crate::solve::front::approximation)
//! within half of g, which leaves the other half for the distance between levels.
//!
//! A range is split in turn just above the first plan that drops out, which finds a jump at once, and
//! in the middle, which gets through a range with countless small ones. Each round works on all of
//! λ, so a surface that meets a limit is coarse rather than partial.

use std::sync::Arc;

use freight_core::{Case, Level, Plan};
use rayon::prelude::*;

use super::{Part, SurfacePoint, next_level};
use crate::solve::front::approximation::{Approximation, Start, Wanted};
use crate::solve::{Answer, Status};

/// The share of the gap that one front may use.
const SHARE_OF_A_FRONT: f64 = 0.5;

/// Approximates the front at a level.
pub type Approximate<'a> = &'a (dyn Fn(Level, Wanted, Start) -> Approximation + Sync);

struct AtLevel {
    level: Level,
    front: Approximation,
}

impl AtLevel {
    fn plans(&self) -> Vec<Arc<Plan>> {
        let points = self.front.points.iter();
        points.map(|(plan, _)| plan.clone()).collect()
    }
}

/// The positions of two levels, lower first, with none between them.
type Range = [usize; 2];

struct Bisection<'a> {
    case: &'a Case,
    wanted: Wanted,
    approximate: Approximate<'a>,
    levels: Vec<AtLevel>,
}

/// The points for these ranges of λ, each given by its two ends.
pub fn bisect(case: &Case, ends: &[[Level; 2]], wanted: Wanted, approximate: Approximate) -> Part {
    let mut bisection = Bisection {
        case,
        wanted,
        approximate,
        levels: Vec::new(),
    };
    let mut first = ends.concat();
    first.dedup();
    let solve = |&level: &Level| bisection.solve(level, Start::default());
    bisection.levels = first.par_iter().map(solve).collect();
    let position = |end: Level| first.partition_point(|level| level.get() < end.get());
    let mut ranges: Vec<Range> = ends.iter().map(|ends| ends.map(position)).collect();

    let mut in_the_middle = false;
    while !ranges.is_empty() {
        let split = |&range: &Range| Some((range, bisection.split(range, in_the_middle)?));
        let splits: Vec<_> = ranges.par_iter().filter_map(split).collect();
        ranges.clear();
        for ([lower, higher], between) in splits {
            let new = bisection.levels.len();
            bisection.levels.push(between);
            ranges.extend([[lower, new], [new, higher]]);
        }
        in_the_middle = !in_the_middle;
    }
    bisection.finish()
}

impl Bisection<'_> {
    fn gap_of_a_front(&self) -> f64 {
        SHARE_OF_A_FRONT * self.wanted.gap
    }

    fn solve(&self, level: Level, start: Start) -> AtLevel {
        let wanted = Wanted {
            gap: self.gap_of_a_front(),
            ..self.wanted
        };
        let front = (self.approximate)(level, wanted, start);
        AtLevel { level, front }
    }

    /// Why a level's front is not proven, if it is not.
    fn trouble(&self, at: &AtLevel) -> Option<Answer> {
        match &at.front.trouble {
            Some(answer) => Some(answer.clone()).filter(|answer| !answer.status.is_settled()),
            None if at.front.gap > self.gap_of_a_front() => Some(Answer::unproven(None)),
            None => None,
        }
    }

    /// The front at a level within the range, if the range needs one.
    fn split(&self, range: Range, in_the_middle: bool) -> Option<AtLevel> {
        let [lower, higher] = range.map(|position| &self.levels[position]);
        let has_trouble = self.trouble(lower).or(self.trouble(higher)).is_some();
        if has_trouble || lower.front.proves(&higher.front, self.wanted) {
            return None;
        }
        let mut plans = lower.plans();
        let mut level = next_level(self.case, &plans, lower.level, higher.level)?;
        if level == higher.level {
            return None;
        } else if in_the_middle {
            level = Level::new(level.get().midpoint(higher.level.get()))?;
        }
        plans.retain(|plan| plan.holds_at(self.case, level));
        plans.extend(higher.plans());
        let lower = lower.front.lower.clone();
        Some(self.solve(
            level,
            Start {
                plans,
                lower,
                ..Start::default()
            },
        ))
    }

    fn finish(self) -> Part {
        let mut part = Part {
            is_thinned: true,
            ..Part::default()
        };
        for at in &self.levels {
            let trouble = self.trouble(at);
            part.unsettled
                .extend(trouble.map(|answer| (at.level, answer)));
            for (plan, gap) in &at.front.points {
                let status = if *gap <= self.wanted.gap {
                    Status::WithinGap
                } else {
                    Status::Limit
                };
                let plan = plan.clone();
                part.points.push(SurfacePoint { plan, status });
            }
        }
        part
    }
}
