//! What the studies share: the case, the solver, the saved solves, the threads and the log.

use std::sync::{Arc, Mutex};
use std::time::Instant;

use freight_core::{Level, Plan, Weights};
use indicatif::ProgressBar;
use rayon::iter::{ParallelBridge, ParallelIterator};
use report::tables::{self, SolveRow};
use serde_json::{Value, json};

use super::plans::PlanBook;
use super::{PreparedCase, Shard, Store};
use crate::input::Inputs;
use crate::solve::milp::Budget;
use crate::solve::tolerances::ROUNDING;
use crate::solve::{Answer, Claim, Instance, REVISION, Request, Status, Strategy};

pub struct Session<'a> {
    pub inputs: &'a Inputs,
    pub base: PreparedCase,
    pub strategy: Strategy,
    pub store: Store,
    /// `None` in a plain run, which alone makes tables.
    pub shard: Option<Shard>,
    pub progress: ProgressBar,
    pub plans: PlanBook,
    pub solves: Mutex<Vec<SolveRow>>,
}

/// Something to be solved, saved and logged.
pub struct Question<'a> {
    pub study: &'static str,
    pub prepared: &'a PreparedCase,
    pub level: Level,
    pub weights: Option<Weights>,
    /// Whatever else the answer depends on.
    pub detail: Value,
}

impl<'a> Question<'a> {
    fn about(study: &'static str, prepared: &'a PreparedCase, request: Request) -> Self {
        let Request {
            level,
            weights,
            cap,
            gap,
            breaks_ties,
            always_dives,
        } = request;
        // A plain cell keeps the key that every release has given it.
        let detail = if request == Request::new(level, weights, gap) {
            json!(gap)
        } else {
            let cap = cap.map(|cap| [cap.weights.cost(), cap.weights.emission(), cap.most]);
            json!([gap, cap, breaks_ties, always_dives])
        };
        Self {
            study,
            prepared,
            level,
            weights: Some(weights),
            detail,
        }
    }

    /// The study is part of the key because studies start from different plans, and so may break
    /// ties differently.
    fn key(&self) -> String {
        self.prepared.key_of(json!([
            self.study,
            self.level.get(),
            self.weights.map(|w| [w.cost(), w.emission()]),
            self.detail
        ]))
    }
}

/// An answer's cost, emission and plan as a table holds them, and why there are none.
#[derive(Default)]
pub struct Described {
    pub cost: Option<f64>,
    pub emission_kg: Option<f64>,
    pub plan_id: Option<String>,
    pub reason: Option<String>,
}

impl<'a> Session<'a> {
    pub fn new(
        inputs: &'a Inputs,
        base: PreparedCase,
        strategy: Strategy,
        store: Store,
        shard: Option<Shard>,
        progress: ProgressBar,
    ) -> Self {
        Self {
            inputs,
            base,
            strategy,
            store,
            shard,
            progress,
            plans: PlanBook::default(),
            solves: Mutex::default(),
        }
    }

    /// Starts the progress bar for a study.
    pub fn begin(&self, study: &'static str, steps: usize) {
        self.progress.reset();
        self.progress
            .set_length(steps.div_ceil(self.shard.map_or(1, |shard| shard.count)) as u64);
        self.progress.set_message(study);
    }

    /// Does the units of work that `shard` owns, in parallel and starting them in order. Returns
    /// them in order.
    pub fn share<T: Send>(
        &self,
        shard: Option<Shard>,
        units: usize,
        work: impl Fn(usize) -> T + Sync,
    ) -> Vec<T> {
        let owned = (0..units).filter(|&unit| shard.unwrap_or(Shard::ALL).owns(unit));
        let mut done: Vec<_> = owned.par_bridge().map(|unit| (unit, work(unit))).collect();
        done.sort_by_key(|&(unit, _)| unit);
        done.into_iter().map(|(_, result)| result).collect()
    }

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
    /// Otherwise it solves and saves. `solve` gets any plan that another revision of the solver
    /// saved, to start from. It may name how it settled the answers, or decline.
    pub fn ask_for_all(
        &self,
        question: &Question,
        check: impl Fn(Claim) -> Answer,
        solve: impl FnOnce(&Budget, Option<&Plan>) -> Option<(Vec<Answer>, Option<&'static str>)>,
    ) -> Option<Vec<Answer>> {
        let (started, key, seconds) = (
            Instant::now(),
            question.key(),
            self.inputs.experiment.solver.seconds,
        );
        let worst = |answers: &[Answer]| {
            answers
                .iter()
                .map(|answer| answer.status)
                .max()
                .unwrap_or(Status::Infeasible)
        };
        let (answers, how) = match self.saved_answers(&key, question, &check) {
            Some(answers) => (answers, "saved"),
            None => {
                let earlier = self.earlier_plans(&key, question);
                let start = earlier.first().map(Arc::as_ref);
                let (solved, used_cbc) = self.strategy.within(seconds, |budget| {
                    // A bug in one solve must not end the run.
                    let failed = |cause| Some((vec![Answer::failed(cause)], None));
                    crate::panics::catch(|| solve(budget, start)).unwrap_or_else(failed)
                });
                let (answers, how) = solved?;
                let answers: Vec<_> = answers
                    .into_iter()
                    .map(|answer| keeping_ties(answer, &earlier, &check))
                    .collect();
                if worst(&answers) != Status::Failed {
                    self.store
                        .save(&key, seconds, answers.iter().map(Answer::claim).collect());
                }
                (
                    answers,
                    how.unwrap_or(if used_cbc { "cbc" } else { "bound" }),
                )
            }
        };
        self.log(SolveRow {
            study: question.study.into(),
            variant: question.prepared.variant.map(|(_, number)| number as i64),
            credibility_level: question.level.get(),
            w_cost: question.weights.map(Weights::cost),
            w_emission: question.weights.map(Weights::emission),
            status: worst(&answers).into(),
            settled_by: how.into(),
            seconds: started.elapsed().as_secs_f64(),
        });
        Some(answers)
    }

    /// What this revision of the solver has saved, if it passes `check` and had at least today's
    /// time limit.
    fn saved_answers(
        &self,
        key: &str,
        question: &Question,
        check: impl Fn(Claim) -> Answer,
    ) -> Option<Vec<Answer>> {
        let seconds = self.inputs.experiment.solver.seconds;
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

    fn log(&self, row: SolveRow) {
        self.solves
            .lock()
            .expect("logging does not panic")
            .push(row);
    }

    /// The answer for a case that could not even be built.
    pub fn unbuilt(&self, study: &'static str, variant: usize, cause: &str) -> Answer {
        self.log(SolveRow {
            study: study.into(),
            variant: Some(variant as i64),
            settled_by: "bound".into(),
            ..SolveRow::default()
        });
        Answer::failed(cause.into())
    }

    /// Enters a plan in the tables, and returns its id.
    pub fn plan_id(&self, prepared: &PreparedCase, plan: &Plan) -> String {
        self.plans.add(self.inputs, prepared, plan)
    }

    /// `prepared` is `None` if the case could not be built.
    pub fn describe(
        &self,
        prepared: Option<&PreparedCase>,
        level: Level,
        answer: &Answer,
    ) -> Described {
        let Some(prepared) = prepared.filter(|_| self.shard.is_none()) else {
            return Described {
                reason: answer.failure.clone(),
                ..Described::default()
            };
        };
        let plan = answer.plan.as_deref();
        Described {
            cost: plan.map(Plan::cost),
            emission_kg: plan.map(|plan| plan.emission_kg),
            plan_id: plan.map(|plan| self.plan_id(prepared, plan)),
            reason: prepared.reason(answer, level, self.inputs, &self.strategy),
        }
    }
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

impl From<Status> for tables::Status {
    fn from(status: Status) -> Self {
        match status {
            Status::Optimal => Self::Optimal,
            Status::WithinGap => Self::WithinGap,
            Status::Infeasible => Self::Infeasible,
            Status::Limit => Self::Limit,
            Status::NoPlan => Self::NoPlan,
            Status::Failed => Self::Failed,
        }
    }
}
