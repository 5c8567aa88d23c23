//! Blocks of neighbouring cells, in which most cells are settled by proof from the others.
//!
//! A tile is solved by one thread in a fixed order, and tiles follow from the experiment alone.
//! Which of two equally good plans a cell gets therefore never depends on threads or shards.

use crate::solve::Status;
use freight_core::{Level, Plan, Weights};

use crate::run::{PreparedCase, Question, Session};
use crate::solve::{Answer, Cell};

/// Enough tiles to keep the threads of a workstation busy.
const FEWEST_TILES: usize = 16;
/// Small enough that a large grid has tiles for a cluster.
const MOST_CELLS: usize = 128;

#[derive(Clone, Debug)]
pub struct Tile {
    /// Ascending.
    pub levels: Vec<Level>,
    /// By rising ω₂/ω₁.
    pub weights: Vec<Weights>,
}

/// Covers a grid with tiles. The emission-heavy ones come first, since they tend to take longest.
pub fn tiles(levels: &[Level], weights: &[Weights]) -> Vec<Tile> {
    let (mut levels, mut weights) = (levels.to_vec(), weights.to_vec());
    levels.sort_by(|a, b| a.get().total_cmp(&b.get()));
    weights.sort_by(|a, b| a.ratio().total_cmp(&b.ratio()));
    let cells = (levels.len() * weights.len())
        .div_ceil(FEWEST_TILES)
        .clamp(1, MOST_CELLS);
    let height = cells.min(levels.len()).max(1);
    let width = cells / height;
    let tiles = weights.chunks(width).rev().flat_map(|weights| {
        levels.chunks(height).map(|levels| Tile {
            levels: levels.into(),
            weights: weights.into(),
        })
    });
    tiles.collect()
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

impl Tile {
    pub fn cells(&self, gap: f64) -> impl Iterator<Item = Cell> {
        self.levels.iter().flat_map(move |&level| {
            self.weights.iter().map(move |&weights| Cell {
                level,
                weights,
                gap,
            })
        })
    }

    /// The answers, in the order of [`Self::cells`].
    pub fn solve(
        &self,
        session: &Session,
        study: &'static str,
        prepared: &PreparedCase,
    ) -> Vec<Answer> {
        let (case, gap, width) = (
            prepared.case(),
            session.inputs.experiment.solver.gap,
            self.weights.len(),
        );
        let mut answers: Vec<Answer> = Vec::new();
        for &level in &self.levels {
            let below = &answers[answers.len().saturating_sub(width)..];
            let mut row: Vec<Option<Answer>> = vec![None; width];
            for (index, sides) in bisection(width) {
                let cell = Cell {
                    level,
                    weights: self.weights[index],
                    gap,
                };
                let known = || below.iter().chain(row.iter().flatten());
                let answer = session.ask(
                    &Question::about(study, prepared, cell),
                    |claim| claim.checked(case, cell),
                    |budget, saved| {
                        // A higher λ only takes plans away, so a best plan that still holds is
                        // still best.
                        let carried = below.get(index).filter(|answer| {
                            answer.status.is_settled()
                                && answer
                                    .plan
                                    .as_ref()
                                    .is_none_or(|plan| plan.holds_at(case, level))
                        });
                        if let Some(answer) = carried {
                            return (answer.clone(), Some("level"));
                        }
                        if known().any(|answer| answer.status == Status::Infeasible) {
                            return (Answer::INFEASIBLE, Some("weights"));
                        }
                        let sides = sides.and_then(|[left, right]| {
                            Some([
                                (self.weights[left], row[left].as_ref()?),
                                (self.weights[right], row[right].as_ref()?),
                            ])
                        });
                        if let Some(answer) = sides.and_then(|sides| between(sides, cell)) {
                            return (answer, Some("weights"));
                        }
                        let neighbours = known().filter_map(|answer| answer.plan.as_deref());
                        let holding = saved
                            .into_iter()
                            .chain(neighbours)
                            .filter(|plan| plan.holds_at(case, level));
                        let start = holding.min_by(|a, b| {
                            a.objective(cell.weights)
                                .total_cmp(&b.objective(cell.weights))
                        });
                        (prepared.instance.solve(cell, start, budget), None)
                    },
                );
                row[index] = Some(answer);
                session.progress.inc(1);
            }
            answers.extend(row.into_iter().flatten());
        }
        answers
    }
}

/// The cell's weights are a positive mix of those on either side, so the same mix of their bounds
/// is a bound here, and a plan that is best on both sides is best here.
fn between(
    [(left, on_left), (right, on_right)]: [(Weights, &Answer); 2],
    cell: Cell,
) -> Option<Answer> {
    let (plans, weights) = (
        [on_left.plan.as_ref()?, on_right.plan.as_ref()?],
        cell.weights,
    );
    let plan = plans
        .into_iter()
        .min_by(|a, b| a.objective(weights).total_cmp(&b.objective(weights)))?;
    let (objective, point) = (plan.objective(weights), |plan: &Plan| {
        (plan.cost(), plan.emission_kg)
    });
    let answer = |status, bound| Answer {
        status,
        plan: Some(plan.clone()),
        bound: Some(bound),
        failure: None,
    };
    if on_left.status == Status::Optimal
        && on_right.status == Status::Optimal
        && point(plans[0]) == point(plans[1])
    {
        return Some(answer(Status::Optimal, objective));
    }
    let cross = |a: Weights, b: Weights| a.cost() * b.emission() - a.emission() * b.cost();
    let bound = (cross(weights, right) * on_left.bound? + cross(left, weights) * on_right.bound?)
        / cross(left, right);
    // With a zero weight, or sides that all but coincide, the mix proves too little.
    let sound = weights.cost() > 0.0
        && weights.emission() > 0.0
        && left.ratio() * (1.0 + 1e-6) < right.ratio();
    (sound && cell.gap > 0.0 && objective - bound <= 0.999 * cell.gap * objective)
        .then(|| answer(Status::WithinGap, bound.min(objective)))
}
