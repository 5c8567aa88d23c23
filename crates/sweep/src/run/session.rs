//! What the studies share: the case, the solver, the saved solves, the threads and the log.

use std::sync::Mutex;

use freight_core::{Level, Plan};
use indicatif::ProgressBar;
use rayon::iter::{ParallelBridge, ParallelIterator};
use report::tables::{self, SolveRow};

use super::plans::PlanBook;
use super::so_far::SoFar;
use super::{PreparedCase, Schedule, Shard, Store};
use crate::input::Inputs;
use crate::solve::{Answer, Status, Strategy};

pub struct Session<'a> {
    pub inputs: &'a Inputs,
    pub base: PreparedCase,
    pub strategy: Strategy,
    pub store: Store,
    pub schedule: Schedule,
    pub(super) so_far: SoFar,
    /// `None` in a plain run, which alone makes tables.
    pub shard: Option<Shard>,
    pub progress: ProgressBar,
    pub plans: PlanBook,
    pub solves: Mutex<Vec<SolveRow>>,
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
        schedule: Schedule,
        shard: Option<Shard>,
        progress: ProgressBar,
    ) -> Self {
        Self {
            inputs,
            base,
            strategy,
            store,
            schedule,
            so_far: SoFar::default(),
            shard,
            progress,
            plans: PlanBook::default(),
            solves: Mutex::default(),
        }
    }

    /// Begins a pass over the studies, with no plans or solves entered yet.
    pub fn begin_pass(&mut self) {
        if self.schedule.has_budget() {
            self.store.begin_pass();
        }
        (self.plans, self.solves) = Default::default();
    }

    /// Starts the progress bar and the clock for a study.
    pub fn begin(&self, study: &'static str, steps: usize) {
        let steps = steps.div_ceil(self.shard.map_or(1, |shard| shard.count));
        self.schedule.begin(study, steps);
        self.progress.reset();
        self.progress.set_length(steps as u64);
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

    pub(super) fn log(&self, row: SolveRow) {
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
            reason: prepared.reason(
                answer,
                level,
                self.inputs,
                &self.strategy,
                self.schedule.seconds_to_prepare(),
            ),
        }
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
