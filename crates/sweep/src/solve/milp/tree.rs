//! Branch and bound with CBC, whose every solution is checked here.

use super::problem::Problem;
use super::{Effort, Outcome, RESOLUTION};
use crate::solve::coin::Constraint;
use crate::solve::coin::cbc::Request;

/// How often a solution that CBC accepts within its tolerances, but that does not fit, is cut off.
const MOST_REJECTIONS: usize = 50;

/// What the objective's size becomes in the solver, far above its tolerances and far below its infinity.
const SCALED: f64 = 1e6;

/// The unit in which to give the solver an objective of about this size.
pub fn unit_for(size: f64) -> f64 {
    if size > 0.0 { size / SCALED } else { 1.0 }
}

pub struct Tree<'a> {
    pub problem: &'a Problem,
    pub cuts: Vec<Constraint>,
    /// The value of a known solution, or infinity.
    pub known: f64,
    /// A solution is of interest only if it beats the best by this much.
    pub margin: f64,
    pub nodes: Option<u32>,
    pub hard: bool,
}

impl Tree<'_> {
    /// The outcome has picks only if they beat the known solution.
    pub fn search(mut self, effort: &Effort) -> Outcome {
        let problem = self.problem;
        let size = self.known.min(problem.worst_value());
        let unit = unit_for(size);
        let margin = self.margin.max(RESOLUTION * size / 2.0);
        let mut model = problem.model(unit);
        model.constraints.append(&mut self.cuts);
        let delicate = problem.cap.is_finite() || problem.size_step().is_none();
        let request = Request { cutoff: (self.known - margin) / unit, increment: margin / unit, nodes: self.nodes, deadline: effort.deadline, hard: self.hard, delicate };
        for _ in 0..MOST_REJECTIONS {
            let reply = match effort.call(&model, &request) {
                Ok(reply) => reply,
                Err(cause) => return Outcome::failed(cause),
            };
            let picks = reply.columns.map(|columns| problem.picks_in(&columns));
            match picks {
                Some(None) if reply.finished => return Outcome::failed("CBC's solution is not a choice of routes".into()),
                Some(Some(picks)) if !problem.allows(&picks) => model.constraints.push(rejection(problem, &picks)),
                picks => {
                    let picks = picks.flatten().filter(|picks| problem.value(picks) < self.known);
                    let best = picks.as_ref().map_or(self.known, |picks| problem.value(picks));
                    let bound = if reply.finished { best - margin } else { (reply.bound * unit).min(best - margin) };
                    return Outcome { picks, bound: bound.max(0.0), proven: reply.finished, failure: None };
                }
            }
        }
        Outcome::failed("CBC keeps returning plans that do not fit; the numbers are too close for its tolerances".into())
    }
}

/// A constraint that these picks break, along with all others that fail for the same cause.
fn rejection(problem: &Problem, picks: &[usize]) -> Constraint {
    let overfull = problem.spare(picks).iter().position(|&spare| spare < 0.0).map(|row| row as u32);
    let (mut terms, mut involved) = (Vec::new(), 0.0);
    for ((item, picked), first) in problem.items.iter().zip(problem.picked(picks)).zip(problem.first_columns()) {
        if overfull.is_none_or(|row| picked.rows.contains(&row)) {
            let as_bad = item.choices.iter().map(|choice| overfull.map_or(choice.side >= picked.side, |row| choice.rows.contains(&row)));
            terms.extend((first..).zip(as_bad).filter(|(_, as_bad)| *as_bad).map(|(column, _)| (column, 1.0)));
            involved += 1.0;
        }
    }
    Constraint::at_most(terms, involved - 1.0)
}
