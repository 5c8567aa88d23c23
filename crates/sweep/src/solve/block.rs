//! A block of neighbouring cells, in which most are settled by proof from the others.
//!
//! Two facts of parametric optimisation do the work. A higher λ only takes plans away, so a best
//! plan that still holds is still best. And the optimum is concave in the weights, so a plan that
//! is best at two ratios is best between them, and bounds at two ratios give one between them.
//! Levels are therefore taken from the lowest, and each level's weights by bisection.

use freight_core::{Case, Level, Plan, Weights};

use super::{Answer, Request, Status};

/// Two ratios closer than this factor make a mix of their bounds too inexact.
const DISTINCT_RATIOS: f64 = 1.0 + 1e-6;

/// What the cells solved so far say about the next.
pub enum Inference<'a> {
    /// Its answer, from the same weights at a lower level.
    FromLevel(Answer),
    /// Its answer, from other weights.
    FromWeights(Answer),
    /// No answer, but perhaps the best of their plans that holds here.
    Start(Option<&'a Plan>),
}

/// The answers by level and then by weights. Levels must rise, and so must ω₂/ω₁. `settle` gives
/// each cell its answer.
pub fn solve(
    case: &Case,
    levels: &[Level],
    weights: &[Weights],
    gap: f64,
    mut settle: impl FnMut(Request, Inference) -> Answer,
) -> Vec<Answer> {
    let mut answers: Vec<Answer> = Vec::new();
    for &level in levels {
        let below = &answers[answers.len().saturating_sub(weights.len())..];
        let mut row = Row {
            case,
            weights,
            below,
            answers: vec![None; weights.len()],
        };
        for (index, between) in bisection(weights.len()) {
            let cell = Request::new(level, weights[index], gap);
            row.answers[index] = Some(settle(cell, row.infer(cell, index, between)));
        }
        let row = row.answers;
        answers.extend(row.into_iter().flatten());
    }
    answers
}

/// A bound for weights whose ratio lies between those of two others, each with its bound. They are a
/// positive mix of the two, and the same mix of the bounds holds for them.
pub fn mixed_bound(
    weights: Weights,
    (left, on_left): (Weights, f64),
    (right, on_right): (Weights, f64),
) -> Option<f64> {
    let cross = |a: Weights, b: Weights| a.cost() * b.emission() - a.emission() * b.cost();
    let mixed = cross(weights, right) * on_left + cross(left, weights) * on_right;
    (left.ratio() * DISTINCT_RATIOS < right.ratio()).then(|| mixed / cross(left, right))
}

/// The positions in a row with both ends first, and then each with the two already solved on either
/// side of it.
fn bisection(length: usize) -> Vec<(usize, Option<[usize; 2]>)> {
    let mut order: Vec<_> = [0, length - 1]
        .into_iter()
        .take(length)
        .map(|end| (end, None))
        .collect();
    let mut spans = vec![[0, length - 1]];
    while let Some([left, right]) = spans.pop() {
        if right - left > 1 {
            let middle = (left + right) / 2;
            order.push((middle, Some([left, right])));
            spans.extend([[middle, right], [left, middle]]);
        }
    }
    order
}

/// The cells of one level.
struct Row<'a> {
    case: &'a Case,
    weights: &'a [Weights],
    /// The answers of the level below; none for the lowest.
    below: &'a [Answer],
    answers: Vec<Option<Answer>>,
}

impl Row<'_> {
    fn infer(&self, cell: Request, index: usize, between: Option<[usize; 2]>) -> Inference<'_> {
        let holds = |plan: &&Plan| plan.holds_at(self.case, cell.level);
        if let Some(below) = self.below.get(index)
            && below.status.is_settled()
            && below.plan.as_deref().as_ref().is_none_or(holds)
        {
            return Inference::FromLevel(below.clone());
        }
        let solved = || self.below.iter().chain(self.answers.iter().flatten());
        if solved().any(|answer| answer.status == Status::Infeasible) {
            return Inference::FromWeights(Answer::INFEASIBLE);
        }
        if let Some(answer) = between.and_then(|sides| self.interpolate(cell, sides)) {
            return Inference::FromWeights(answer);
        }
        let holding = solved()
            .filter_map(|answer| answer.plan.as_deref())
            .filter(holds);
        Inference::Start(cell.best_of(holding))
    }

    /// The cell's answer, if the plans and bounds on either side of it prove one.
    fn interpolate(&self, cell: Request, [left, right]: [usize; 2]) -> Option<Answer> {
        let (on_left, on_right) = (self.answers[left].as_ref()?, self.answers[right].as_ref()?);
        let (left_plan, right_plan) = (on_left.plan.as_ref()?, on_right.plan.as_ref()?);
        let right_is_better =
            right_plan.objective(cell.weights) < left_plan.objective(cell.weights);
        let plan = if right_is_better {
            right_plan
        } else {
            left_plan
        };
        let objective = plan.objective(cell.weights);
        let answer = |status, bound| Answer {
            status,
            plan: Some(plan.clone()),
            bound: Some(bound),
            failure: None,
        };

        let same_point = left_plan.cost() == right_plan.cost()
            && left_plan.emission_kg == right_plan.emission_kg;
        if same_point && on_left.status == Status::Optimal && on_right.status == Status::Optimal {
            return Some(answer(Status::Optimal, objective));
        }
        let sides = [
            (self.weights[left], on_left.bound?),
            (self.weights[right], on_right.bound?),
        ];
        let bound = mixed_bound(cell.weights, sides[0], sides[1])?;
        let within_gap = cell.is_settled_by(objective, bound);
        within_gap.then(|| answer(Status::WithinGap, bound.min(objective)))
    }
}
