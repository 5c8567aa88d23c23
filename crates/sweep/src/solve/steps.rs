//! The best plan as a step function of λ, by parametric optimisation.
//!
//! A higher λ only takes plans away, so a best plan stays best up to its own credibility. The next
//! solve is made just above that, which gives every step with one solve each and no grid.

use freight_core::{Level, Plan, TOLERANCE, Weights};

use super::tolerances::{NUDGE, is_at_most};
use super::{Answer, Status};

/// (0, 1] is climbed in so many parts at once.
pub const PARTS: usize = 4;
/// The factor by which a nudge that did not leave the last plan behind grows.
pub(super) const NUDGE_GROWTH: f64 = 10.0;

/// The answer for every λ in (from, to].
pub struct Step {
    pub from: f64,
    pub to: f64,
    pub answer: Answer,
}

/// The steps that cover one part. The last may reach beyond it.
pub fn climb(part: usize, best_at: impl Fn(Level) -> Answer) -> Vec<Step> {
    let end = (part + 1) as f64 / PARTS as f64;
    let mut from = part as f64 / PARTS as f64;
    let mut nudge = NUDGE;
    let mut steps = Vec::new();
    while from < end {
        let level = Level::new(from + nudge).unwrap_or(Level::CERTAIN);
        let answer = best_at(level);
        let to = match &answer.plan {
            Some(plan) if level == Level::CERTAIN || plan.credibility >= 1.0 - TOLERANCE => 1.0,
            Some(plan) => plan.credibility,
            None if answer.status == Status::Infeasible => 1.0,
            // With no answer at all, the rest of the part is left unsettled.
            None => end,
        };
        if answer.plan.is_some() && adds_nothing(from, to) {
            // On a very narrow fuzzy number, the tolerance lets the last plan through again.
            nudge *= NUDGE_GROWTH;
            continue;
        }
        steps.push(Step { from, to, answer });
        (from, nudge) = (to, NUDGE);
    }
    steps
}

/// Whether a step that ends at `to` covers no more than one that ends at `reached`.
fn adds_nothing(reached: f64, to: f64) -> bool {
    to <= reached + TOLERANCE && to < 1.0
}

/// The steps of all parts, in order, as one function. Of two equally good plans, the more credible
/// is best on both their intervals.
pub fn join(steps: impl IntoIterator<Item = Step>, weights: Weights) -> Vec<Step> {
    let mut joined: Vec<Step> = Vec::new();
    for step in steps {
        let Some(last) = joined.last_mut() else {
            joined.push(Step { from: 0.0, ..step });
            continue;
        };
        if last.to == 1.0 || adds_nothing(last.to, step.to) {
            continue;
        }
        if can_replace(&step.answer, &last.answer, weights) {
            *last = Step {
                from: last.from,
                ..step
            };
        } else {
            let from = last.to;
            joined.push(Step { from, ..step });
        }
    }
    joined
}

fn can_replace(later: &Answer, earlier: &Answer, weights: Weights) -> bool {
    let same_kind = later.status == earlier.status;
    match (&later.plan, &earlier.plan) {
        (Some(later), Some(earlier)) => same_kind && is_as_good(later, earlier, weights),
        (None, None) => same_kind,
        _ => false,
    }
}

/// An objective with no weight breaks ties, so it must be as good too.
fn is_as_good(plan: &Plan, other: &Plan, weights: Weights) -> bool {
    is_at_most(plan.objective(weights), other.objective(weights))
        && (weights.cost() > 0.0 || is_at_most(plan.cost(), other.cost()))
        && (weights.emission() > 0.0 || is_at_most(plan.emission_kg, other.emission_kg))
}
