//! The exact surface, by parametric optimisation in λ.
//!
//! A front stays the same until the least credible of its plans drops out. The next is traced just
//! above that level, from the plans that still hold. A plan that drops out is on the surface unless a
//! more credible one ties with it, which the next front then shows.

use std::sync::Arc;

use freight_core::{Case, Level, Plan, Weights};

use super::{Part, SurfacePoint, is_as_good, next_level};
use crate::solve::front::{Coverage, Earlier, Traced};
use crate::solve::{Answer, Request, Status};

/// How the caller has the solves of a level made, so that it can save them.
pub trait Fronts {
    /// As [`trace`](crate::solve::front::trace).
    fn trace(&self, level: Level, earlier: Earlier) -> Traced;

    /// As [`Instance::solve`](crate::solve::Instance::solve).
    fn solve(&self, request: Request, start: Option<&Plan>) -> Answer;
}

/// The points with a credibility from `start` to `end`, and some above. It stops at the first front
/// that is cut short, since all later ones would be too, each after the whole time limit.
pub fn climb(case: &Case, start: Level, end: Level, fronts: &impl Fronts) -> Part {
    let mut part = Part::default();
    let (mut held, mut is_whole): (Vec<Arc<Plan>>, bool) = (Vec::new(), false);
    let mut next = Some(start);
    while let Some(level) = next {
        let mut plans = held.clone();
        if !is_whole && let Err(answer) = replace_by_ties(case, &mut plans, level, fronts) {
            part.unsettled.push((level, answer));
            break;
        }
        let plans = &plans;
        let Traced { points, coverage } = fronts.trace(level, Earlier { plans, is_whole });
        let plans: Vec<_> = points.into_iter().map(|point| point.plan).collect();
        is_whole = matches!(coverage, Coverage::Complete);
        part.is_thinned |= matches!(coverage, Coverage::Thinned);
        part.is_blurred |= matches!(coverage, Coverage::Blurred);
        if let Coverage::CutShort(worst) = coverage {
            part.unsettled.push((level, worst));
            part.add(plans, Status::Limit);
            break;
        }
        held.retain(|plan| !plan.holds_at(case, level));
        part.add(held, Status::Optimal);
        held = plans;
        next = next_level(case, &held, level, end);
    }
    // The others may tie with a more credible plan. If the next part gets that far, it proves them.
    let is_certain = |plan: &Arc<Plan>| plan.holds_at(case, Level::CERTAIN);
    let (certain, others) = held.into_iter().partition(is_certain);
    part.add(certain, Status::Optimal);
    part.add(others, Status::Limit);
    part
}

/// A front with only some of its points need not show a tie, so each plan that drops out gets a solve
/// of its own. The error is one that is not settled.
fn replace_by_ties(
    case: &Case,
    plans: &mut [Arc<Plan>],
    level: Level,
    fronts: &impl Fronts,
) -> Result<(), Answer> {
    let holds = |plan: &Plan| plan.holds_at(case, level);
    // An end that ties is the new end, which the front's own solve finds.
    for position in (1..plans.len().saturating_sub(1)).rev() {
        let (plan, cleaner) = (&plans[position], &plans[position + 1..]);
        if holds(plan) {
            continue;
        }
        let cheapest = Request::new(level, Weights::COST, 0.0).leaving_ties();
        let as_clean = cheapest.capping(Weights::EMISSION, plan.emission_kg);
        let start = cleaner.iter().find(|other| holds(other));
        let answer = fronts.solve(as_clean, start.map(Arc::as_ref));
        if !answer.status.is_settled() {
            return Err(answer);
        }
        if let Some(tie) = answer.plan.filter(|other| is_as_good(other, plan)) {
            plans[position] = tie;
        }
    }
    Ok(())
}

impl Part {
    pub fn add(&mut self, plans: Vec<Arc<Plan>>, status: Status) {
        let points = plans.into_iter().map(|plan| SurfacePoint { plan, status });
        self.points.extend(points);
    }
}
