//! The solves of the experiment's case at one level, saved and logged, for the studies that work with
//! fronts.

use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, OnceLock};

use freight_core::{Level, Plan, Weights};
use serde_json::{Value, json};

use crate::run::{Question, Session, Shard};
use crate::solve::front::approximation::{Approximation, Start, Wanted, approximate};
use crate::solve::front::{COST, Found, Front, Inherited, Query, STRIPS, Solves};
use crate::solve::generation::Generation;
use crate::solve::milp::Budget;
use crate::solve::routes::pricing::Network;
use crate::solve::{Answer, Deadline, Goal};

/// With more listed routes than this, a solve is quicker with only those that it generates.
const FEW_ROUTES: usize = 100_000;

pub struct AtLevel<'a> {
    pub session: &'a Session<'a>,
    study: &'static str,
    pub level: Level,
    /// The share of a front's strips to walk, if not all.
    pub shard: Option<Shard>,
    /// How many strips the progress bar still has room for.
    pub strips_expected: AtomicUsize,
    /// Made by the first solve that generates routes.
    network: OnceLock<Network<'a>>,
}

impl<'a> AtLevel<'a> {
    pub fn new(session: &'a Session<'a>, study: &'static str, level: Level) -> Self {
        Self {
            session,
            study,
            level,
            shard: None,
            strips_expected: AtomicUsize::new(0),
            network: OnceLock::new(),
        }
    }

    pub fn deadline(&self) -> Deadline {
        Deadline::after(self.seconds())
    }

    /// As [`Front::new`].
    pub fn front(&self) -> Result<Front<'a>, Answer> {
        let Session { base, strategy, .. } = self.session;
        Front::new(&base.instance, self.level, strategy, self.deadline())
    }

    /// Every Pareto plan, cheapest first, if the front is small enough to be enumerated.
    pub fn small_front(&self) -> Option<Vec<Arc<Plan>>> {
        let routes = self.session.base.instance.routes.as_ref()?;
        if routes.count() > FEW_ROUTES {
            return None;
        }
        let answers = self.enumerate(&self.front().ok()?, &Inherited::default())?;
        answers.into_iter().map(|answer| answer.plan).collect()
    }

    /// The best plan for a goal, from a plan that it allows.
    pub fn solve_for(&self, goal: Goal, start: Option<&Plan>) -> Answer {
        let (session, level) = (self.session, self.level);
        let case = session.base.case();
        let check = |claim| goal.checked(claim, case, level);
        let solve = |budget: &Budget, _: Option<&Plan>| {
            let claim = match &session.base.instance.routes {
                Some(all) if all.count() <= FEW_ROUTES => {
                    goal.among(all, case, level, start, budget)
                }
                _ => {
                    let network = self.network.get_or_init(|| Network::new(case, level));
                    let first_routes = session.strategy.first_routes;
                    Generation::solve(network, goal, start, first_routes, budget).claim()
                }
            };
            (check(claim), None)
        };
        let caps_cost = goal.cap.is_some_and(|cap| cap.weights == Weights::COST);
        let cap = if caps_cost { "cap on cost" } else { "cap" };
        let detail = json!({cap: goal.cap.map(|cap| cap.most), "gap": goal.gap});
        let answer = session.ask(&self.question(Some(goal.weights), detail), check, solve);
        self.note_progress();
        answer
    }

    /// As [`approximate`].
    pub fn approximate(&self, wanted: Wanted, start: Start) -> Approximation {
        approximate(wanted, start, &|goal, plan| self.solve_for(goal, plan))
    }

    /// How much work a front takes is not known until it is done, so the bar grows as it fills.
    pub fn note_progress(&self) {
        self.session.progress.inc_length(1);
        self.session.progress.inc(1);
    }

    fn note_strip(&self) {
        let (expected, order) = (&self.strips_expected, Ordering::Relaxed);
        match expected.fetch_update(order, order, |left| left.checked_sub(1)) {
            Ok(_) => self.session.progress.inc(1),
            Err(_) => self.note_progress(),
        }
    }

    fn question(&self, weights: Option<Weights>, detail: Value) -> Question<'_> {
        Question {
            study: self.study,
            prepared: &self.session.base,
            level: self.level,
            weights,
            detail,
        }
    }
}

impl Solves for AtLevel<'_> {
    fn enumerate(&self, front: &Front, inherited: &Inherited) -> Option<Vec<Answer>> {
        let steps = self.session.strategy.search_steps;
        let enumerate = |budget: &Budget, _: Option<&Plan>| {
            let answers = front.enumerate(inherited, steps, budget.deadline)?;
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
        AtLevel::note_progress(self);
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
            self.note_strip();
            found
        })
    }
}
