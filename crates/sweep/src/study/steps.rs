//! The `steps` study: the intervals of λ on which each plan is best.
//!
//! A best plan stays best up to its own credibility, so the next solve starts just above that.

use freight_core::{Level, TOLERANCE, Weights};
use report::tables::StepRow;

use crate::run::{Described, Session};
use crate::solve::{Answer, Cell, Status};

/// How far above a step's end the next is looked for. A step narrower than this can be missed.
const NUDGE: f64 = 1e-7;
/// (0, 1] is climbed in so many parts at once.
const PARTS: usize = 4;

/// Values within this factor differ only by rounding.
const SAME: f64 = 1.0 + 1e-14;

struct Step {
    to: f64,
    answer: Answer,
}

pub fn run(session: &Session, all_weights: &[Weights]) -> Vec<StepRow> {
    session.begin("steps", all_weights.len() * PARTS);
    let parts = session.share(session.shard, all_weights.len() * PARTS, |unit| {
        climb(session, all_weights[unit / PARTS], unit % PARTS)
    });
    parts
        .chunks(PARTS)
        .zip(all_weights)
        .flat_map(|(parts, &weights)| rows(session, weights, parts.iter().flatten()))
        .collect()
}

fn climb(session: &Session, weights: Weights, part: usize) -> Vec<Step> {
    let (mut from, end) = (part as f64 / PARTS as f64, (part + 1) as f64 / PARTS as f64);
    let (mut steps, mut nudge) = (Vec::new(), NUDGE);
    while from < end {
        let level = Level::new(from + nudge).unwrap_or(Level::CERTAIN);
        let answer = session.solve(
            "steps",
            &session.base,
            Cell {
                level,
                weights,
                gap: 0.0,
            },
        );
        let to = match &answer.plan {
            Some(plan) if level == Level::CERTAIN || plan.credibility >= 1.0 - TOLERANCE => 1.0,
            Some(plan) => plan.credibility,
            None if answer.status == Status::Infeasible => 1.0,
            None => end,
        };
        if to <= from + TOLERANCE && to < 1.0 && answer.plan.is_some() {
            // On a very narrow triangle the tolerance lets the last plan through again.
            nudge *= 10.0;
            continue;
        }
        steps.push(Step { to, answer });
        (from, nudge) = (to, NUDGE);
    }
    session.progress.inc(1);
    steps
}

/// Joins the parts. Of two equally good plans, the more credible is best on both their intervals.
fn rows<'a>(
    session: &Session,
    weights: Weights,
    steps: impl Iterator<Item = &'a Step>,
) -> Vec<StepRow> {
    let ties = |earlier: &Answer, later: &Answer| match (&earlier.plan, &later.plan) {
        (Some(a), Some(b)) => {
            earlier.status == later.status
                && b.objective(weights) <= a.objective(weights) * SAME
                && (weights.cost() > 0.0 || b.cost() <= a.cost() * SAME)
                && (weights.emission() > 0.0 || b.emission_kg <= a.emission_kg * SAME)
        }
        (None, None) => earlier.status == later.status,
        _ => false,
    };
    let mut joined: Vec<(f64, &Step)> = Vec::new();
    for step in steps {
        match joined.last_mut() {
            Some((_, last))
                if step.to <= last.to + TOLERANCE && step.to < 1.0 || last.to == 1.0 => {}
            Some((_, last)) if ties(&last.answer, &step.answer) => *last = step,
            last => {
                let from = last.map_or(0.0, |(_, last)| last.to);
                joined.push((from, step));
            }
        }
    }
    let row = |(from, step): (f64, &Step)| {
        // At the very start of an infeasible interval, what is lacking rounds to nothing.
        let middle = Level::new((from + step.to) / 2.0).unwrap_or(Level::CERTAIN);
        let Described {
            cost,
            emission_kg,
            plan_id,
            reason,
        } = session.describe(Some(&session.base), middle, &step.answer);
        StepRow {
            w_cost: weights.cost(),
            w_emission: weights.emission(),
            level_from: from,
            level_to: step.to,
            status: step.answer.status.into(),
            cost,
            emission_kg,
            plan_id,
            reason,
        }
    };
    joined.into_iter().map(row).collect()
}
