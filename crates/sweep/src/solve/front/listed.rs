//! A front's subproblem where every route is listed: one MILP, presolved for both objectives.

use freight_core::{Case, Level, Plan, RunId};

use super::{COST, FINEST_STEP, Query, enumeration};
use crate::solve::milp::{self, Budget, Gap, Picks, Problem, ROUNDING};
use crate::solve::routes::Catalogue;
use crate::solve::{Answer, Claim, Deadline, Status};

pub(super) struct Listed<'a> {
    catalogue: &'a Catalogue,
    /// Cost is its primary objective and emission its secondary one, each above what no plan can
    /// avoid.
    pub problem: Problem,
    pub noise: [f64; 2],
}

fn problem_of(catalogue: &Catalogue, case: &Case, level: Level) -> Problem {
    catalogue.problem(case, level, &|route| [route.cost, route.emission_kg])
}

impl<'a> Listed<'a> {
    /// The error is the answer for the whole front.
    pub fn presolved(
        catalogue: &'a Catalogue,
        case: &Case,
        level: Level,
        deadline: Deadline,
    ) -> Result<Self, Answer> {
        let mut problem = problem_of(catalogue, case, level);
        // Any finite cap makes presolve respect both objectives.
        problem.cap = f64::MAX;
        let mut problem = problem.reduced(deadline).ok_or(Answer::INFEASIBLE)?;
        if deadline.passed() {
            return Err(Answer::unproven(None));
        }
        problem.cap = f64::INFINITY;
        Ok(Self::shifted(catalogue, problem))
    }

    /// With no presolve, which could rule out an order's best route and so move the origin.
    pub fn plain(catalogue: &'a Catalogue, case: &Case, level: Level) -> Self {
        Self::shifted(catalogue, problem_of(catalogue, case, level))
    }

    fn shifted(catalogue: &'a Catalogue, mut problem: Problem) -> Self {
        let noise = problem.noise();
        problem.shift_to_zero();
        Self {
            catalogue,
            problem,
            noise,
        }
    }

    pub fn routes(&self, picks: &[usize]) -> Vec<Vec<RunId>> {
        self.catalogue.runs(&self.problem.tags(picks))
    }

    /// Every Pareto point, if enumeration takes at most so many steps.
    pub fn enumerate(
        &self,
        known: Vec<Picks>,
        steps: u64,
        deadline: Deadline,
    ) -> Option<Vec<Picks>> {
        enumeration::all_points(&self.problem, known, self.noise, steps, deadline)
    }

    /// Starts from the first of `starts` that the query allows.
    pub fn solve(&self, query: Query, starts: &[&Plan], budget: &Budget) -> Claim {
        let problem = if query.objective == COST {
            Problem {
                cap: query.cap,
                ..self.problem.clone()
            }
        } else {
            self.problem.swapped(query.cap)
        };
        let start = starts
            .iter()
            .filter_map(|plan| self.picks(plan))
            .find(|picks| problem.allows(picks));
        let mut outcome = milp::solve(&problem, start, Gap::EXACT, budget);
        if query.lexicographic
            && outcome.proven
            && let Some(optimum) = outcome.picks.clone()
        {
            let noise = self.noise[query.objective];
            let tie = problem.value(&optimum) * (1.0 + ROUNDING) + noise;
            outcome =
                milp::minimise_secondary(&problem, optimum.clone(), noise, Gap::EXACT, budget);
            // What the solver takes for a tie may be a worse plan, and an end of the front must be
            // the best.
            let is_worse = outcome
                .picks
                .as_ref()
                .is_some_and(|picks| problem.value(picks) > tie);
            if is_worse && query.cap.is_infinite() {
                outcome.picks = Some(optimum);
            }
        }
        let routes = outcome.picks.as_ref().map(|picks| self.routes(picks));
        Claim::of(&outcome, routes, Status::Optimal, f64::NAN)
    }

    /// `None` if the plan takes a dominated route.
    pub fn picks(&self, plan: &Plan) -> Option<Picks> {
        self.catalogue.picks_of(plan, &self.problem).collect()
    }

    pub fn place(&self, plan: &Plan) -> Option<[f64; 2]> {
        let picks = self.picks(plan)?;
        Some([self.problem.value(&picks), self.problem.secondary(&picks)])
    }

    /// How closely CBC holds a cap near this value. Routes that are over it alone are not in its
    /// model.
    pub fn finest_cap_step(&self, objective: usize, value: f64) -> f64 {
        let choices = self.problem.choices();
        let amounts = choices.map(|choice| {
            if objective == COST {
                choice.value
            } else {
                choice.secondary
            }
        });
        FINEST_STEP
            * amounts
                .filter(|&amount| amount <= value)
                .fold(0.0, f64::max)
    }
}
