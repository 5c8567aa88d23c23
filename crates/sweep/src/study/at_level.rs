//! The solves of one case at one level, saved and logged, for the studies that work with
//! fronts.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use freight_core::{Level, Plan, Weights};
use serde_json::json;

use crate::run::{PreparedCase, Question, Session, Shard};
use crate::solve::front::approximation::{Approximation, Start, Wanted, approximate};
use crate::solve::front::{Found, Front, STRIPS, Solves, small_front};
use crate::solve::milp::Budget;
use crate::solve::{Answer, Claim, Deadline, Instance, Request};

pub struct AtLevel<'a> {
    pub session: &'a Session<'a>,
    study: &'static str,
    /// By default the experiment's own.
    pub prepared: &'a PreparedCase,
    pub level: Level,
    /// The share of a front's strips to walk, if not all.
    pub shard: Option<Shard>,
    /// How many strips the progress bar still has room for.
    pub strips_expected: AtomicUsize,
}

impl<'a> AtLevel<'a> {
    pub fn new(session: &'a Session<'a>, study: &'static str, level: Level) -> Self {
        Self {
            session,
            study,
            prepared: &session.base,
            level,
            shard: None,
            strips_expected: AtomicUsize::new(0),
        }
    }

    /// As [`Front::new`].
    pub fn front(&self) -> Result<Front, Answer> {
        Front::new(
            &self.prepared.instance,
            self.level,
            &self.session.strategy,
            Deadline::after(self.seconds_to_prepare()),
        )
    }

    /// Gets ready for many requests. If it `tries_whole_front` and that is small, none needs a solve.
    pub fn solver(&self, tries_whole_front: bool) -> Solver<'_> {
        let front = self.front().ok();
        let tried = front.as_ref().filter(|_| tries_whole_front);
        Solver {
            at_level: self,
            whole_front: tried.and_then(|front| small_front(front, self)),
            front,
        }
    }

    /// As [`approximate`].
    pub fn approximate(&self, wanted: Wanted, start: Start) -> Approximation {
        // Filling in follows an exact front that has run out of time, and so is not small.
        let solver = self.solver(!wanted.fills_in);
        let start = Start {
            requests: self.earlier_requests(),
            ..start
        };
        approximate(self.level, wanted, start, &|request, plan| {
            solver.solve(request, plan)
        })
    }

    /// As [`Session::earlier_requests`].
    pub fn earlier_requests(&self) -> Vec<Request> {
        self.session
            .earlier_requests(self.study, self.prepared, self.level)
    }

    fn note_strip(&self) {
        let (expected, order) = (&self.strips_expected, Ordering::Relaxed);
        match expected.fetch_update(order, order, |left| left.checked_sub(1)) {
            Ok(_) => self.session.progress.inc(1),
            Err(_) => self.note_progress(),
        }
    }
}

/// Answers many requests at one level.
pub struct Solver<'a> {
    at_level: &'a AtLevel<'a>,
    /// `None` if presolve has shown that there is no plan, or has run out of time. A solve of the
    /// case as it is then says so, and is logged.
    front: Option<Front>,
    /// Every Pareto plan, cheapest first.
    pub whole_front: Option<Vec<Arc<Plan>>>,
}

impl Solver<'_> {
    pub fn solve(&self, request: Request, start: Option<&Plan>) -> Answer {
        if let Some(plans) = &self.whole_front {
            return Answer::from_front(plans, request);
        }
        let whole = &self.at_level.prepared.instance;
        let instance = self.front.as_ref().map_or(whole, |front| &front.instance);
        self.at_level.solve(instance, request, start)
    }
}

impl Solves for AtLevel<'_> {
    fn solve(&self, instance: &Instance, request: Request, start: Option<&Plan>) -> Answer {
        let session = self.session;
        let answer = session.solve_from(self.study, self.prepared, instance, request, start);
        self.note_progress();
        answer
    }

    fn remembered(
        &self,
        name: &str,
        find: &mut dyn FnMut() -> Option<Vec<Arc<Plan>>>,
    ) -> Option<Vec<Arc<Plan>>> {
        let question = Question {
            study: self.study,
            prepared: self.prepared,
            level: self.level,
            request: None,
            detail: json!(name),
        };
        // These claims have no bound, so any weights do for checking them.
        let any = Request::new(self.level, Weights::COST, 0.0);
        let check = |claim: Claim| claim.checked(self.prepared.case(), any);
        let find = |_: &Budget, _: Option<&Plan>| {
            let answers = find()?.into_iter().map(|plan| Answer::optimal(plan, None));
            Some((answers.collect(), Some("search")))
        };
        let answers = self.session.ask_for_all(&question, check, find)?;
        answers.into_iter().map(|answer| answer.plan).collect()
    }

    fn seconds_to_prepare(&self) -> f64 {
        self.session.schedule.seconds_to_prepare()
    }

    fn seconds_to_search(&self) -> f64 {
        self.session.schedule.seconds_to_search()
    }

    /// How much work a front takes is not known until it is done, so the bar grows as it fills.
    fn note_progress(&self) {
        self.session.progress.inc_length(1);
        self.session.progress.inc(1);
    }

    fn walk_strips(&self, walk: &(dyn Fn(usize) -> Found + Sync)) -> Vec<Found> {
        self.session.share(self.shard, STRIPS, |index| {
            let found = walk(index);
            self.note_strip();
            found
        })
    }
}
