//! The search in one group of items: bound, dive, improve, and prove with CBC.

use super::neighbourhood::Neighbourhoods;
use super::problem::{Picks, Problem};
use super::relax::Relaxation;
use super::tree::{Tree, unit_for};
use super::{Effort, Goal, Outcome, knob};
use crate::solve::coin::clp::LpStatus;

struct Search<'a> {
    problem: &'a Problem,
    goal: Goal,
    effort: &'a Effort<'a>,
    best: Outcome,
}

/// The problem is reduced, and its least values are 0.
pub fn run(problem: &Problem, start: Option<Picks>, goal: Goal, effort: &Effort) -> Outcome {
    let mut search = Search { problem, goal, effort, best: Outcome { picks: None, bound: 0.0, proven: false, failure: None } };
    search.offer(start.and_then(|picks| problem.repaired(picks)));
    search.offer(problem.repaired(vec![0; problem.items.len()]));
    search.run();
    search.best
}

impl Search<'_> {
    fn known(&self) -> f64 {
        self.best.picks.as_ref().map_or(f64::INFINITY, |picks| self.problem.value(picks))
    }

    fn margin(&self) -> f64 {
        self.goal.margin(self.best.bound)
    }

    fn offer(&mut self, picks: Option<Picks>) {
        if picks.as_ref().is_some_and(|picks| self.problem.value(picks) < self.known()) {
            self.best.picks = picks;
        }
    }

    fn is_over(&mut self) -> bool {
        self.best.proven |= self.known() - self.best.bound <= self.margin();
        self.best.proven || self.best.failure.is_some() || self.effort.deadline.passed()
    }

    fn trace(&self, what: &str) {
        if knob("TRACE", 0.0) > 0.0 && self.effort.nodes.is_none() && self.problem.columns() > 100 {
            eprintln!("{:8.3} {what:10} items {} cols {} rows {} known {:.1} bound {:.1} margin {:.1} calls {}", self.effort.deadline.seconds_left(), self.problem.items.len(), self.problem.columns(), self.problem.room.len(), self.known(), self.best.bound, self.margin(), self.effort.calls.get());
        }
    }

    fn run(&mut self) {
        let (problem, deadline) = (self.problem, self.effort.deadline);
        if self.is_over() {
            return;
        }
        self.trace("start");
        let mut relaxation = Relaxation::new(problem, unit_for(self.known().min(problem.worst_value())), deadline);
        self.best.bound = relaxation.bound;
        self.trace("lp");
        if relaxation.status == LpStatus::Optimal && !self.is_over() {
            if self.effort.nodes.is_none() {
                self.offer(problem.repaired(relaxation.dive(deadline.share(0.3))));
                self.trace("dive");
            }
            let rounds = if self.effort.nodes.is_some() { knob("LROUNDS", 5.0) } else { knob("ROUNDS", 60.0) };
            relaxation.tighten(rounds as usize, self.known() - self.margin(), deadline.share(0.3));
            self.best.bound = relaxation.bound;
            self.trace("cuts");
        }
        if relaxation.status == LpStatus::Optimal && !self.is_over() {
            self.offer(problem.repaired(relaxation.dive(deadline.share(0.3))));
            self.trace("dive");
        }
        let mut neighbourhoods = None;
        let mut nodes = self.effort.nodes.unwrap_or(self.effort.method.first_nodes);
        let mut patience = knob("PAT", 0.25) * problem.items.len() as f64;
        while !self.is_over() {
            if problem.items.len() <= knob("BIG", 100.0) as usize || self.effort.nodes.is_some() || neighbourhoods.is_some() || self.best.picks.is_none() {
            self.branch(&relaxation, nodes);
            self.trace("tree");
            }
            if self.effort.nodes.is_some() {
                break;
            }
            let neighbourhoods = neighbourhoods.get_or_insert_with(|| Neighbourhoods::new(problem, &relaxation));
            let mut idle = 0.0;
            while idle < patience && !self.is_over() {
                let Some(picks) = &mut self.best.picks else { break };
                idle = if neighbourhoods.improve(picks, self.effort) { 0.0 } else { idle + 1.0 };
            }
            self.trace("lns");
            nodes = nodes.saturating_mul(knob("GROW", 8.0) as u32).min(1 << 30);
            patience *= 2.0;
        }
    }

    /// Gives CBC the choices that the bound does not rule out.
    fn branch(&mut self, relaxation: &Relaxation, nodes: u32) {
        let (known, margin) = (self.known(), self.margin());
        let (mut numbers, mut count) = (Vec::new(), 0);
        let kept = self.problem.keeping(|item, pick| {
            let surplus = relaxation.surplus[relaxation.firsts[item] + pick];
            let keep = surplus == 0.0 || relaxation.bound + surplus < known - margin && self.problem.items[item].choices[pick].value < known;
            numbers.push(keep.then_some(count));
            count += usize::from(keep);
            keep
        });
        if knob("TRACE", 0.0) > 0.0 && self.effort.nodes.is_none() { eprintln!("   kept {count}"); }
        let hard = self.effort.nodes.is_none() && nodes > self.effort.method.first_nodes || knob("HARD", 0.0) > 0.0;
        let outcome = Tree { problem: &kept, cuts: relaxation.cuts(|column| numbers[column]), known, margin, nodes: Some(nodes), hard }.search(self.effort);
        self.offer(outcome.picks.map(|picks| kept.tags(&picks)));
        // A solution far below the scale that CBC was given is proven again, at its own scale.
        let coarse = self.known() > 0.0 && self.known() < 1e-2 * known.min(kept.worst_value());
        self.best.proven = outcome.proven && !coarse;
        self.best.bound = self.best.bound.max(outcome.bound);
        self.best.failure = outcome.failure;
    }
}
