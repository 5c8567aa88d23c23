//! Answering a question once: from the saved solves if it is there, and else by a solve that is saved.

use std::sync::Arc;
use std::time::Instant;

use freight_core::Plan;
use report::tables::SolveRow;

use super::question::Question;
use super::schedule::Need;
use super::{PreparedCase, Session};
use crate::solve::milp::Budget;
use crate::solve::tolerances::ROUNDING;
use crate::solve::{Answer, Claim, Instance, REVISION, Request, Status};

/// In the log: an answer that was saved, and one that a budget has left to other solves' plans and bounds.
const SAVED: &str = "saved";
const NO_TURN: &str = "no_turn";

/// Answers, and what the log is to say settled them if that was neither a bound nor CBC.
type Solved = (Vec<Answer>, Option<&'static str>);

impl Session<'_> {
    /// Answers a request, with no help from other solves.
    pub fn solve(&self, study: &'static str, prepared: &PreparedCase, request: Request) -> Answer {
        self.solve_from(study, prepared, &prepared.instance, request, None)
    }

    /// Likewise from a plan that holds at the request's level. `instance` is the prepared case's
    /// own, or one that was narrowed from it.
    pub fn solve_from(
        &self,
        study: &'static str,
        prepared: &PreparedCase,
        instance: &Instance,
        request: Request,
        start: Option<&Plan>,
    ) -> Answer {
        self.ask(study, prepared, request, |budget, saved| {
            let start = request.best_of(saved.into_iter().chain(start));
            (instance.solve(request, start, budget), None)
        })
    }

    /// One answer; see [`Self::ask_for_all`].
    pub fn ask(
        &self,
        study: &'static str,
        prepared: &PreparedCase,
        request: Request,
        solve: impl FnOnce(&Budget, Option<&Plan>) -> (Answer, Option<&'static str>),
    ) -> Answer {
        let question = &Question::about(study, prepared, request);
        let check = |claim: Claim| claim.checked(prepared.case(), request);
        let answers = self.ask_for_all(question, check, |budget, start| {
            let (answer, how) = solve(budget, start);
            Some((vec![answer], how))
        });
        answers
            .and_then(|mut answers| answers.pop())
            .unwrap_or_else(|| Answer::failed("the saved record is empty".into()))
    }

    /// Reuses saved answers that pass `check`, and that are settled or had at least this time limit.
    /// Otherwise it solves and saves. `solve` gets any saved plan to start from. It may name how it
    /// settled the answers, or decline.
    pub fn ask_for_all(
        &self,
        question: &Question,
        check: impl Fn(Claim) -> Answer,
        solve: impl FnOnce(&Budget, Option<&Plan>) -> Option<Solved>,
    ) -> Option<Vec<Answer>> {
        let (started, key) = (Instant::now(), question.key());
        let (answers, mut how) = match self.saved_answers(&key, question, &check) {
            Some(answers) => (answers, SAVED),
            None => self.take_a_turn(&key, question, &check, solve)?,
        };
        let mut seconds = started.elapsed().as_secs_f64();
        if self.schedule.has_budget() {
            (how, seconds) =
                self.so_far
                    .effort(&key, how, ![SAVED, NO_TURN].contains(&how), seconds);
            if let (Some(request), [answer], false) =
                (question.request, &answers[..], how == NO_TURN)
            {
                self.so_far
                    .with_related(question.prepared, |related| related.add(request, answer));
            }
        }
        let weights = question.request.map(|request| request.weights);
        self.log(SolveRow {
            study: question.study.into(),
            variant: question.prepared.variant.map(|(_, number)| number as i64),
            credibility_level: question.level.get(),
            w_cost: weights.map(|weights| weights.cost()),
            w_emission: weights.map(|weights| weights.emission()),
            status: worst(&answers).into(),
            settled_by: how.into(),
            seconds,
        });
        Some(answers)
    }

    /// Solves for as long as the schedule allows, and saves the answers.
    fn take_a_turn(
        &self,
        key: &str,
        question: &Question,
        check: impl Fn(Claim) -> Answer,
        solve: impl FnOnce(&Budget, Option<&Plan>) -> Option<Solved>,
    ) -> Option<(Vec<Answer>, &'static str)> {
        let (prepared, earlier) = (question.prepared, self.earlier_plans(key, question));
        let progress = self.progress_of(key, question, &check);
        let need = progress
            .as_ref()
            .map_or(Need::BetterPlan, |progress| progress.need);
        let turn = self.schedule.start_turn(key, need);
        let start = progress
            .as_ref()
            .and_then(|progress| progress.start.as_ref());
        let start = start.or(earlier.first()).map(Arc::as_ref);
        let (solved, used_cbc) = self.strategy.within(turn.seconds, |budget| {
            // A bug in one solve must not end the run.
            let failed = |cause| Some((vec![Answer::failed(cause)], None));
            crate::panics::catch(|| solve(budget, start)).unwrap_or_else(failed)
        });
        let Some((mut answers, how)) = solved else {
            self.schedule.end_turn(key, turn, None);
            return None;
        };

        let (seconds, mut open) = (turn.seconds, None);
        let how = how.unwrap_or(match (seconds > 0.0, used_cbc) {
            (false, _) if need == Need::AnotherTurn => SAVED,
            (false, _) => NO_TURN,
            (true, true) => "cbc",
            (true, false) => "bound",
        });
        if let (Some(progress), [answer]) = (&progress, &mut answers[..]) {
            open = self.after_turn(prepared, progress, seconds, answer);
        }
        self.schedule.end_turn(key, turn, open);

        let answers: Vec<_> = answers
            .into_iter()
            .map(|answer| keeping_ties(answer, &earlier, &check))
            .collect();
        let status = worst(&answers);
        if status.is_settled() || status.is_open() && seconds > 0.0 {
            let asked = question.asked().filter(|_| progress.is_some());
            self.store.save(
                key,
                seconds,
                answers.iter().map(Answer::claim).collect(),
                asked,
            );
        }
        Some((answers, how))
    }

    /// What this revision of the solver has saved, if it passes `check` and more time is not on offer.
    fn saved_answers(
        &self,
        key: &str,
        question: &Question,
        check: impl Fn(Claim) -> Answer,
    ) -> Option<Vec<Answer>> {
        let seconds = if self.schedule.has_budget() {
            f64::INFINITY
        } else {
            self.inputs.experiment.solver.seconds
        };
        for record in self.store.get(key) {
            if record.solver_revision != REVISION
                || !record.is_settled() && record.seconds < seconds
            {
                continue;
            }
            let answers: Vec<_> = record.claims.into_iter().map(&check).collect();
            let Some(cause) = answers.iter().find_map(|answer| answer.failure.as_ref()) else {
                return Some(answers);
            };
            self.progress.suspend(|| {
                eprintln!(
                    "warning: a saved solve of the {} study is skipped: {cause}",
                    question.study
                )
            });
        }
        None
    }

    /// The plans that another revision of the solver saved. Its verdicts may rest on a fault that
    /// has since been fixed, but the plans themselves are recomputed here.
    fn earlier_plans(&self, key: &str, question: &Question) -> Vec<Arc<Plan>> {
        let records = self
            .store
            .get(key)
            .filter(|record| record.solver_revision != REVISION);
        let claims = records.flat_map(|record| record.claims);
        claims
            .filter_map(|claim| {
                claim
                    .plan(question.prepared.case(), question.level)
                    .ok()
                    .flatten()
            })
            .collect()
    }
}

fn worst(answers: &[Answer]) -> Status {
    let statuses = answers.iter().map(|answer| answer.status);
    statuses.max().unwrap_or(Status::Infeasible)
}

/// The answer with an earlier plan in place of its own if the two tie, so that a user's stored
/// plans stay theirs.
fn keeping_ties(answer: Answer, earlier: &[Arc<Plan>], check: impl Fn(Claim) -> Answer) -> Answer {
    let Some(new) = &answer.plan else {
        return answer;
    };
    let same = |a: f64, b: f64| (a - b).abs() <= ROUNDING * a;
    let ties =
        |old: &&Arc<Plan>| same(old.cost(), new.cost()) && same(old.emission_kg, new.emission_kg);
    let Some(old) = earlier.iter().find(ties) else {
        return answer;
    };
    let kept = check(Claim {
        routes: Some(old.routes()),
        ..answer.claim()
    });
    if kept.status == answer.status {
        kept
    } else {
        answer
    }
}
