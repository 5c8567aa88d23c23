//! The `front` study where points are proven only within a gap: because one was asked for, or
//! because an exact front ran out of time.

use std::sync::Arc;

use freight_core::Plan;
use report::tables::{FrontBoundRow, FrontRow, Status};

use super::at_level::AtLevel;
use crate::input;
use crate::solve::Answer;
use crate::solve::front::ParetoPoint;
use crate::solve::front::approximation::{Approximation, Start, Wanted};

/// An exact front that ran out of time is filled in with points about this share apart.
const FALLBACK_GAP: f64 = 0.01;

/// The rows of one level.
#[derive(Default)]
pub struct Rows {
    pub points: Vec<FrontRow>,
    pub bound: Vec<FrontBoundRow>,
}

impl From<Vec<FrontRow>> for Rows {
    fn from(points: Vec<FrontRow>) -> Self {
        let bound = Vec::new();
        Self { points, bound }
    }
}

/// The one row of a level that has no plan.
pub fn row_without_plan(at_level: &AtLevel, answer: &Answer) -> FrontRow {
    let AtLevel {
        session,
        prepared,
        level,
        ..
    } = *at_level;
    FrontRow {
        credibility_level: level.get(),
        status: answer.status.into(),
        complete: answer.status.is_settled(),
        cut_short: !answer.status.is_settled(),
        reason: session.describe(Some(prepared), level, answer).reason,
        ..FrontRow::default()
    }
}

pub fn rows(at_level: &AtLevel, study: &input::Front) -> Rows {
    let wanted = Wanted {
        gap: study.gap,
        most: study.points,
        fills_in: false,
    };
    let found = at_level.approximate(wanted, Start::default());
    let is_cut_short = found.gap > study.gap || found.trouble.is_some();
    let status = |_: &Arc<Plan>, gap: f64| {
        if gap <= study.gap {
            Status::WithinGap
        } else {
            Status::Limit
        }
    };
    to_rows(at_level, &found, is_cut_short, status)
}

/// The points of an exact front that ran out of time, with others that cover its whole range.
pub fn filled_in(at_level: &AtLevel, most: Option<usize>, exact: &[ParetoPoint]) -> Rows {
    let plans = exact.iter().map(|point| point.plan.clone()).collect();
    let found = rough(at_level, most, plans);
    let status = |plan: &Arc<Plan>, _: f64| {
        let is_it = |point: &ParetoPoint| point.proven && Arc::ptr_eq(&point.plan, plan);
        if exact.iter().any(is_it) {
            Status::Optimal
        } else {
            Status::Limit
        }
    };
    to_rows(at_level, &found, true, status)
}

/// These plans, and quickly found ones that cover the rest of the front.
pub fn rough(at_level: &AtLevel, most: Option<usize>, plans: Vec<Arc<Plan>>) -> Approximation {
    let wanted = Wanted {
        gap: FALLBACK_GAP,
        most,
        fills_in: true,
    };
    at_level.approximate(
        wanted,
        Start {
            plans,
            ..Start::default()
        },
    )
}

fn to_rows(
    at_level: &AtLevel,
    found: &Approximation,
    cut_short: bool,
    status: impl Fn(&Arc<Plan>, f64) -> Status,
) -> Rows {
    let AtLevel {
        session,
        prepared,
        level,
        ..
    } = *at_level;
    if found.points.is_empty() {
        let why = found.trouble.clone().unwrap_or(Answer::INFEASIBLE);
        return vec![row_without_plan(at_level, &why)].into();
    }
    let point = |(plan, gap): &(Arc<Plan>, f64)| FrontRow {
        credibility_level: level.get(),
        status: status(plan, *gap),
        cost: Some(plan.cost()),
        emission_kg: Some(plan.emission_kg),
        cut_short,
        plan_id: Some(session.plan_id(prepared, plan)),
        reason: found
            .trouble
            .as_ref()
            .and_then(|answer| answer.failure.clone()),
        ..FrontRow::default()
    };
    let corner = |&[cost, emission_kg]: &[f64; 2]| FrontBoundRow {
        credibility_level: level.get(),
        cost,
        emission_kg,
        gap: Some(found.gap).filter(|gap| gap.is_finite()),
    };
    Rows {
        points: found.points.iter().map(point).collect(),
        bound: found.border.iter().map(corner).collect(),
    }
}
