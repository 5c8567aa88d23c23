//! The `front` study: the non-dominated plans at each level.

use std::sync::atomic::{AtomicUsize, Ordering};

use freight_core::{Level, Plan, Weights};
use report::results::Results;
use report::tables::{FrontRow, Status};
use serde_json::json;

use super::front_within_gap::{self, Rows};
use crate::input;
use crate::run::{Question, Session, Shard};
use crate::solve::front::{
    self, COST, Coverage, Found, Front, ParetoPoint, Query, STRIPS, Solves, Support, Traced,
};
use crate::solve::milp::Budget;
use crate::solve::{Answer, Deadline};

const BLURRED: &str =
    "some plans differ by less than the solver can tell apart, so points may be missing";

/// A smaller gap is within the tolerances of an exact front, so it gets one.
const LEAST_GAP: f64 = 1e-6;

pub fn run(session: &Session, study: &input::Front, results: &mut Results) {
    let (levels, is_exact) = (&study.levels, study.gap < LEAST_GAP);
    session.begin("front", levels.len() * STRIPS);
    // Shards take whole levels, unless there are too few to go round; then they take strips of
    // each.
    let by_strip = session
        .shard
        .filter(|shard| is_exact && study.points.is_none() && levels.len() < shard.count);
    let by_level = session.shard.filter(|_| by_strip.is_none());
    let of_levels = session.share(by_level, levels.len(), |index| {
        let at_level = AtLevel {
            session,
            level: levels[index],
            shard: by_strip,
            strips_done: AtomicUsize::new(0),
        };
        let rows = if is_exact {
            at_level.rows(index, study.points)
        } else {
            front_within_gap::rows(session, levels[index], study)
        };
        session
            .progress
            .inc((STRIPS - at_level.strips_done.into_inner()) as u64);
        rows
    });
    let (mut points, mut bounds) = (Vec::new(), Vec::new());
    for rows in of_levels {
        points.extend(rows.points);
        bounds.extend(rows.bound);
    }
    results.front = Some(points);
    results.front_bound = (!bounds.is_empty()).then_some(bounds);
}

/// The one row of a level that has no plan.
pub(super) fn row_without_plan(session: &Session, level: Level, answer: &Answer) -> FrontRow {
    FrontRow {
        credibility_level: level.get(),
        status: answer.status.into(),
        complete: answer.status.is_settled(),
        cut_short: !answer.status.is_settled(),
        reason: session.describe(Some(&session.base), level, answer).reason,
        ..FrontRow::default()
    }
}

/// How much work a front takes is not known until it is done, so the bar grows as it fills.
pub(super) fn note_progress(session: &Session) {
    session.progress.inc_length(1);
    session.progress.inc(1);
}

/// The front at one level.
struct AtLevel<'a> {
    session: &'a Session<'a>,
    level: Level,
    /// The share of the strips to walk, if not all.
    shard: Option<Shard>,
    strips_done: AtomicUsize,
}

impl AtLevel<'_> {
    fn rows(&self, index: usize, most: Option<usize>) -> Rows {
        let session = self.session;
        let deadline = || Deadline::after(session.inputs.experiment.solver.seconds);
        let front = match Front::new(
            &session.base.instance,
            self.level,
            &session.strategy,
            deadline(),
        ) {
            Ok(front) => front,
            Err(answer) => return self.without_plan(&answer),
        };
        // A front that can be enumerated has no strips, and belongs to one shard.
        let is_anothers = self.shard.is_some_and(|shard| !shard.owns(index));
        if is_anothers
            && front
                .enumerate(session.strategy.search_steps, deadline())
                .is_some()
        {
            return Rows::default();
        }
        let Traced { points, coverage } = front::trace(&front, most, self);
        match &coverage {
            // A shard has only its own strips, and writes no table.
            Coverage::CutShort(worst) if worst.failure.is_none() && self.shard.is_none() => {
                front_within_gap::filled_in(session, self.level, most, &points)
            }
            Coverage::CutShort(worst) if points.is_empty() => self.without_plan(worst),
            _ if points.is_empty() => self.without_plan(&Answer::INFEASIBLE),
            _ => {
                let rows = points.iter().map(|point| self.row(point, &coverage));
                rows.collect::<Vec<_>>().into()
            }
        }
    }

    fn row(&self, point: &ParetoPoint, coverage: &Coverage) -> FrontRow {
        let (supported, ratios) = match point.support {
            Support::Between(ratios) => (Some(true), Some(ratios)),
            Support::Supported => (Some(true), None),
            Support::Unsupported => (Some(false), None),
            Support::Unknown => (None, None),
        };
        FrontRow {
            credibility_level: self.level.get(),
            status: if point.proven {
                Status::Optimal
            } else {
                Status::Limit
            },
            cost: Some(point.plan.cost()),
            emission_kg: Some(point.plan.emission_kg),
            supported,
            ratio_from: ratios.map(|[from, _]| from),
            ratio_to: ratios.map(|[_, to]| to),
            complete: matches!(coverage, Coverage::Complete),
            cut_short: matches!(coverage, Coverage::CutShort(_)),
            plan_id: Some(self.session.plan_id(&self.session.base, &point.plan)),
            reason: match coverage {
                Coverage::CutShort(worst) => worst.failure.clone(),
                Coverage::Blurred => Some(BLURRED.into()),
                Coverage::Complete | Coverage::Thinned => None,
            },
        }
    }

    fn without_plan(&self, answer: &Answer) -> Rows {
        vec![row_without_plan(self.session, self.level, answer)].into()
    }

    fn question(&self, weights: Option<Weights>, detail: serde_json::Value) -> Question<'_> {
        Question {
            study: "front",
            prepared: &self.session.base,
            level: self.level,
            weights,
            detail,
        }
    }
}

impl Solves for AtLevel<'_> {
    fn enumerate(&self, front: &Front) -> Option<Vec<Answer>> {
        let enumerate = |budget: &Budget, _: Option<&Plan>| {
            let answers = front.enumerate(self.session.strategy.search_steps, budget.deadline)?;
            Some((answers, Some("search")))
        };
        let question = self.question(None, json!("search"));
        self.session
            .ask_for_all(&question, |claim| front.checked(claim), enumerate)
    }

    fn remembered(
        &self,
        front: &Front,
        find: &mut dyn FnMut() -> Option<Vec<Answer>>,
    ) -> Option<Vec<Answer>> {
        let question = self.question(None, json!("two phases"));
        let find = |_: &Budget, _: Option<&Plan>| Some((find()?, Some("search")));
        self.session
            .ask_for_all(&question, |claim| front.checked(claim), find)
    }

    fn seconds(&self) -> f64 {
        self.session.inputs.experiment.solver.seconds
    }

    fn note_progress(&self) {
        note_progress(self.session);
    }

    fn solve(&self, front: &Front, query: Query, start: Option<&Plan>) -> Answer {
        let solve = |budget: &Budget, saved: Option<&Plan>| {
            let starts: Vec<&Plan> = saved.into_iter().chain(start).collect();
            (front.solve(query, &starts, budget), None)
        };
        let weights = if query.objective == COST {
            Weights::COST
        } else {
            Weights::EMISSION
        };
        let question = self.question(Some(weights), json!([query.cap, query.lexicographic]));
        let answer = self
            .session
            .ask(&question, |claim| front.checked_for(query, claim), solve);
        self.note_progress();
        answer
    }

    fn walk_strips(&self, walk: &(dyn Fn(usize) -> Found + Sync)) -> Vec<Found> {
        self.session.share(self.shard, STRIPS, |index| {
            let found = walk(index);
            self.strips_done.fetch_add(1, Ordering::Relaxed);
            self.session.progress.inc(1);
            found
        })
    }
}
