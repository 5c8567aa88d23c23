//! Cutting a grid into tiles, each a [block](crate::solve::block) of neighbouring cells.
//!
//! A tile is solved by one thread in a fixed order, and tiles follow from the experiment alone.
//! Which of two equally good plans a cell gets therefore never depends on threads or shards.

use freight_core::{Level, Plan, Weights};

use crate::run::{PreparedCase, Session};
use crate::solve::block::{self, Inference};
use crate::solve::milp::Budget;
use crate::solve::{Answer, Request};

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
    let mut tiles = Vec::new();
    for weights in weights.chunks(width).rev() {
        for levels in levels.chunks(height) {
            tiles.push(Tile {
                levels: levels.into(),
                weights: weights.into(),
            });
        }
    }
    tiles
}

impl Tile {
    pub fn cells(&self, gap: f64) -> impl Iterator<Item = Request> {
        self.levels.iter().flat_map(move |&level| {
            self.weights
                .iter()
                .map(move |&weights| Request::new(level, weights, gap))
        })
    }

    /// The answers, in the order of [`Self::cells`].
    pub fn solve(
        &self,
        session: &Session,
        study: &'static str,
        prepared: &PreparedCase,
    ) -> Vec<Answer> {
        let (case, gap) = (prepared.case(), session.inputs.experiment.solver.gap);
        block::solve(case, &self.levels, &self.weights, gap, |cell, inference| {
            let settle = |budget: &Budget, saved: Option<&Plan>| match inference {
                Inference::FromLevel(answer) => (answer, Some("level")),
                Inference::FromWeights(answer) => (answer, Some("weights")),
                Inference::Start(start) => {
                    (prepared.instance.solve(cell, saved.or(start), budget), None)
                }
            };
            let answer = session.ask(study, prepared, cell, settle);
            session.progress.inc(1);
            answer
        })
    }
}
