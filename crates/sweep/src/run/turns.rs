//! Under a budget, a request is solved in turns. This carries its plan and bound from each turn to the next,
//! and [the schedule](super::schedule) says how long each is.

use std::sync::Arc;

use freight_core::{Level, Plan};

use super::question::{self, Question};
use super::schedule::{Need, Open};
use super::{PreparedCase, Session};
use crate::solve::{Answer, Claim, REVISION, Request};

/// A bound from other solves is of use if it is at least this share of the plan's objective.
const USEFUL_BOUND: f64 = 0.5;

/// How far a request has got before its next turn.
pub(super) struct Progress {
    request: Request,
    /// In seconds; 0 if it has had none.
    longest_turn: f64,
    pub need: Need,
    pub start: Option<Arc<Plan>>,
}

impl Session<'_> {
    /// `None` without a budget, and for a whole front, which is found in one go or not at all.
    pub(super) fn progress_of(
        &self,
        key: &str,
        question: &Question,
        check: impl Fn(Claim) -> Answer,
    ) -> Option<Progress> {
        let request = question.request.filter(|_| self.schedule.has_budget())?;
        let prepared = question.prepared;
        let longest_turn = self.recall_turns(key, prepared, request, check);
        let (plan, bound) = self.so_far.with_related(prepared, |related| {
            (
                related.best_plan(prepared.case(), request).cloned(),
                related.best_bound(request),
            )
        });
        let is_bounded = |plan: &Arc<Plan>| bound >= USEFUL_BOUND * plan.objective(request.weights);
        let need = if longest_turn.is_some() {
            Need::AnotherTurn
        } else if !plan.as_ref().is_some_and(is_bounded) {
            Need::AnyPlan
        } else if request.is_rough() {
            Need::RoughPlan
        } else {
            Need::BetterPlan
        };
        Some(Progress {
            request,
            longest_turn: longest_turn.unwrap_or(0.0),
            need,
            // What other threads have found is a start only once time has run short, so that a run with
            // time to spare is repeatable.
            start: plan.filter(|_| !self.schedule.is_first_pass()),
        })
    }

    /// Gives the answer of a turn of so many seconds the best plan and bound that are known. Returns
    /// `None` unless more time may add to it.
    pub(super) fn after_turn(
        &self,
        prepared: &PreparedCase,
        progress: &Progress,
        seconds: f64,
        answer: &mut Answer,
    ) -> Option<Open> {
        let request = progress.request;
        *answer = self.so_far.with_related(prepared, |related| {
            related.improve(prepared.case(), request, answer.clone())
        });
        answer.status.is_open().then(|| Open {
            gap: answer.gap(request.weights).unwrap_or(f64::INFINITY),
            longest_turn: progress.longest_turn.max(seconds),
        })
    }

    /// Adds the saved answers of a request's turns to what is known of its case. Returns the seconds of
    /// the longest, if it has had any.
    fn recall_turns(
        &self,
        key: &str,
        prepared: &PreparedCase,
        request: Request,
        check: impl Fn(Claim) -> Answer,
    ) -> Option<f64> {
        let mut longest = None;
        for record in self
            .store
            .get(key)
            .filter(|record| record.solver_revision == REVISION)
        {
            for answer in record
                .claims
                .into_iter()
                .map(&check)
                .filter(|answer| answer.status.is_open())
            {
                self.so_far
                    .with_related(prepared, |related| related.add(request, &answer));
                longest = Some(record.seconds.max(longest.unwrap_or(0.0)));
            }
        }
        longest
    }

    /// Under a budget, what a study has asked at this level in earlier passes and runs, if time ran short
    /// there. What a front asks next depends on its answers so far, so it might not ask these again.
    pub fn earlier_requests(
        &self,
        study: &str,
        prepared: &PreparedCase,
        level: Level,
    ) -> Vec<Request> {
        let topic = self.store.topic(&question::topic(study, prepared, level));
        let ran_short = topic.filter(|topic| {
            self.schedule.has_budget() && (topic.was_cut_short || !self.schedule.is_first_pass())
        });
        let saved = ran_short
            .into_iter()
            .flat_map(|topic| topic.requests.values());
        saved
            .filter_map(|request| question::request_in(request, level))
            .collect()
    }
}
