//! The `front` study where points are proven only within a gap: because one was asked for, or
//! because an exact front ran out of time.

use std::sync::Arc;

use freight_core::{Level, Plan};
use report::tables::{FrontBoundRow, FrontRow, Status};
use serde_json::json;

use super::front::{note_progress, row_without_plan};
use crate::input;
use crate::run::{Question, Session};
use crate::solve::front::ParetoPoint;
use crate::solve::front::approximation::{Approximation, Wanted, approximate};
use crate::solve::generation::Generation;
use crate::solve::milp::Budget;
use crate::solve::routes::pricing::Network;
use crate::solve::{Answer, Goal};

/// An exact front that ran out of time is filled in with points about this share apart.
const FALLBACK_GAP: f64 = 0.01;

/// With more listed routes than this, a solve is quicker with only those that it generates.
const FEW_ROUTES: usize = 100_000;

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

pub fn rows(session: &Session, level: Level, study: &input::Front) -> Rows {
    let wanted = Wanted {
        gap: study.gap,
        most: study.points,
        fills_in: false,
    };
    let found = solve(session, level, wanted, Vec::new());
    let is_cut_short = found.gap > study.gap || found.trouble.is_some();
    let status = |_: &Arc<Plan>, gap: f64| {
        if gap <= study.gap {
            Status::WithinGap
        } else {
            Status::Limit
        }
    };
    to_rows(session, level, &found, is_cut_short, status)
}

/// The points of an exact front that ran out of time, with others that cover its whole range.
pub fn filled_in(
    session: &Session,
    level: Level,
    most: Option<usize>,
    exact: &[ParetoPoint],
) -> Rows {
    let plans = exact.iter().map(|point| point.plan.clone()).collect();
    let wanted = Wanted {
        gap: FALLBACK_GAP,
        most,
        fills_in: true,
    };
    let found = solve(session, level, wanted, plans);
    let status = |plan: &Arc<Plan>, _: f64| {
        let is_it = |point: &ParetoPoint| point.proven && Arc::ptr_eq(&point.plan, plan);
        if exact.iter().any(is_it) {
            Status::Optimal
        } else {
            Status::Limit
        }
    };
    to_rows(session, level, &found, true, status)
}

fn solve(session: &Session, level: Level, wanted: Wanted, known: Vec<Arc<Plan>>) -> Approximation {
    let case = session.base.case();
    let network = Network::new(case, level);
    approximate(wanted, known, &|goal: Goal, start: Option<&Plan>| {
        let question = Question {
            study: "front",
            prepared: &session.base,
            level,
            weights: Some(goal.weights),
            detail: json!({"cap": goal.cap.map(|cap| cap.most), "gap": goal.gap}),
        };
        let check = |claim| goal.checked(claim, case, level);
        let solve = |budget: &Budget, _: Option<&Plan>| {
            let claim = match &session.base.instance.routes {
                Some(all) if all.count() <= FEW_ROUTES => {
                    goal.among(all, case, level, start, budget)
                }
                _ => {
                    Generation::solve(&network, goal, start, session.strategy.first_routes, budget)
                        .claim()
                }
            };
            (check(claim), None)
        };
        let answer = session.ask(&question, check, solve);
        note_progress(session);
        answer
    })
}

fn to_rows(
    session: &Session,
    level: Level,
    found: &Approximation,
    cut_short: bool,
    status: impl Fn(&Arc<Plan>, f64) -> Status,
) -> Rows {
    if found.points.is_empty() {
        let why = found.trouble.clone().unwrap_or(Answer::INFEASIBLE);
        return vec![row_without_plan(session, level, &why)].into();
    }
    let point = |(plan, gap): &(Arc<Plan>, f64)| FrontRow {
        credibility_level: level.get(),
        status: status(plan, *gap),
        cost: Some(plan.cost()),
        emission_kg: Some(plan.emission_kg),
        cut_short,
        plan_id: Some(session.plan_id(&session.base, plan)),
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
