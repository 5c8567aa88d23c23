//! Branch and bound with CBC (Land and Doig 1960), whose every solution is checked here.
//!
//! CBC gets the incumbent as a cutoff, so a finished tree with no solution proves the incumbent. A
//! solution that fits only within CBC's tolerances is cut off by a no-good cut, and the tree is
//! searched again.

use freight_core::TOLERANCE;

use super::formulation::Formulation;
use super::problem::{Choice, Problem, Row};
use super::symmetry::Classes;
use super::{Budget, Outcome, units};
use crate::solve::coin::Constraint;
use crate::solve::coin::cbc::Settings;
use crate::solve::tolerances::RESOLUTION;

/// How often a solution that CBC accepts within its tolerances, but that does not fit, is cut off.
const MOST_REJECTIONS: usize = 200;

/// An item that takes a smaller share of a row's room could hide beside its filler, within CBC's
/// tolerances. It always gets its linking row.
const HIDDEN_SHARE: f64 = 1e-3;

/// By what share of its largest coefficient a row is loosened.
const LOOSENING: f64 = 1e-6;

/// What the objective's size becomes in the solver, far above its tolerances and far below its
/// infinity.
const SCALED: f64 = 1e6;

/// The unit in which to give the solver an objective of about this size.
pub fn unit_for(size: f64) -> f64 {
    if size > 0.0 { size / SCALED } else { 1.0 }
}

/// One call on CBC, for a solution that beats the incumbent.
pub struct Tree<'a> {
    pub problem: &'a Problem,
    pub cuts: Vec<Constraint>,
    /// The value of the incumbent, or infinity.
    pub incumbent: f64,
    /// A solution is of interest only if it beats the best by this much.
    pub margin: f64,
    pub nodes: u32,
    pub strong_branching: bool,
}

impl Tree<'_> {
    /// The outcome has picks only if they beat the incumbent.
    pub fn search(mut self, budget: &Budget) -> Outcome {
        let problem = self.problem;
        let size = self.incumbent.min(problem.worst()[0]);
        let unit = unit_for(size);
        let margin = self.margin.max(RESOLUTION * size / 2.0);
        let mut formulation = Formulation::conditioned(problem, unit);
        let delicate = clear_of_near_misses(&mut formulation);
        formulation.model.constraints.append(&mut self.cuts);
        formulation
            .model
            .constraints
            .extend(problem.linking_rows(HIDDEN_SHARE));
        let mut classes = Classes::of(problem);
        let settings = Settings {
            cutoff: (self.incumbent - margin) / unit,
            increment: margin / unit,
            nodes: self.nodes,
            deadline: budget.deadline,
            strong_branching: self.strong_branching,
            delicate,
        };
        for _ in 0..MOST_REJECTIONS {
            let merged = classes.as_ref().map(|classes| classes.merged(&formulation));
            let reply = match budget.call(merged.as_ref().unwrap_or(&formulation.model), &settings)
            {
                Ok(reply) => reply,
                Err(cause) => return Outcome::failed(cause),
            };
            let picks = reply.columns.map(|columns| match &classes {
                Some(classes) => classes.picks_in(&columns),
                None => problem.picks_in(&columns),
            });
            match picks {
                Some(None) if reply.finished => {
                    return Outcome::failed("CBC's solution is not a choice of routes".into());
                }
                Some(Some(picks)) if !problem.allows(&picks) => {
                    if budget.deadline.passed() {
                        return Outcome::OPEN;
                    }
                    // Only binary columns can tell this solution from its neighbours.
                    classes = None;
                    formulation
                        .model
                        .constraints
                        .push(no_good_cut(problem, &picks));
                }
                picks => {
                    let picks = picks
                        .flatten()
                        .filter(|picks| problem.value(picks) < self.incumbent);
                    let best = picks
                        .as_ref()
                        .map_or(self.incumbent, |picks| problem.value(picks));
                    let bound = if reply.finished {
                        best - margin
                    } else {
                        (reply.bound * unit).min(best - margin)
                    };
                    return Outcome {
                        picks,
                        bound: bound.max(0.0),
                        proven: reply.finished,
                        failure: None,
                    };
                }
            }
        }
        Outcome::failed(
            "CBC keeps returning plans that do not fit; the numbers are too close for its tolerances".into(),
        )
    }
}

/// Moves limits away from loads that only just break them, and says whether some such load may
/// remain.
///
/// When a solution breaks a limit by about its tolerance, CBC takes it as integral, finds it
/// infeasible, and drops the whole node with any better solutions in it. So a row is rounded down
/// to whole steps, or else loosened until such a solution plainly fits, to be rejected here.
fn clear_of_near_misses(Formulation { model, layout }: &mut Formulation) -> bool {
    let mut delicate = layout.cap.is_some();
    for row in model.constraints[layout.knapsacks.clone()]
        .iter_mut()
        .filter(|row| !row.terms.is_empty())
    {
        let mut sizes: Vec<_> = row.terms.iter().map(|term| term.1).collect();
        sizes.dedup();
        match units::common_step(&sizes) {
            Some(step) => row.high = units::whole_steps(row.high, step) * step + TOLERANCE,
            None => {
                row.high += LOOSENING * sizes.iter().copied().fold(0.0, f64::max);
                delicate = true;
            }
        }
    }
    delicate
}

/// A constraint that these picks break, along with all others that fail for the same cause: not all
/// the items on the overfull row may stay on it, or not all items may be as high under the cap.
fn no_good_cut(problem: &Problem, picks: &[usize]) -> Constraint {
    let mut rows = Row::all().zip(problem.spare(picks));
    let overfull = rows.find_map(|(row, spare)| (spare < 0.0).then_some(row));
    let (mut terms, mut involved) = (Vec::new(), 0.0);
    let items = problem
        .items
        .iter()
        .zip(problem.picked(picks))
        .zip(problem.first_columns());
    for ((item, picked), first) in items {
        let is_as_bad = |choice: &Choice| match overfull {
            Some(row) => choice.rows.contains(&row),
            None => choice.secondary >= picked.secondary,
        };
        if !is_as_bad(picked) {
            continue;
        }
        involved += 1.0;
        for (column, choice) in (first..).zip(&item.choices) {
            if is_as_bad(choice) {
                terms.push((column, 1.0));
            }
        }
    }
    Constraint::at_most(terms, involved - 1.0)
}
