//! The baseline cells, which Figures 3 and 4, the simulation and the sensitivity study start from.
//!
//! They form a cross: a column with each λ of the grid at the baseline weights, and a row with each
//! pair of weights at the baseline λ. Those that lie on an unvaried grid are solved in the grid's
//! own tiles, so that `baseline` and `grid` hold the same plan where two plans tie.

use std::cmp::Ordering;
use std::collections::HashMap;

use freight_core::{Level, Weights};
use report::tables::CellRow;

use super::cells::{CellKey, cell_row, key};
use super::tile::{Tile, tiles};
use crate::input::Inputs;
use crate::run::Session;
use crate::solve::{Answer, Request};

/// The cell at the baseline λ and weights.
pub fn cell(inputs: &Inputs) -> Request {
    let (level, weights) = inputs.studies.baseline;
    let gap = inputs.experiment.solver.gap;
    Request::new(level, weights, gap)
}

/// The same for a crisp case, in which λ makes no difference.
pub fn crisp_cell(inputs: &Inputs) -> Request {
    Request {
        level: Level::CERTAIN,
        ..cell(inputs)
    }
}

/// The cells of the unvaried case that were solved before the studies ran.
#[derive(Default)]
pub struct Baseline {
    rows: HashMap<CellKey, CellRow>,
    /// The answers at the baseline weights, by rising λ.
    pub by_level: Vec<(Level, Answer)>,
}

impl Baseline {
    /// Solves the cross. With `whole_grid`, the rest of an unvaried grid is solved in the same
    /// pass.
    pub fn solve(session: &Session, whole_grid: bool) -> Self {
        let cross = Cross::of(session.inputs);
        let mut work = cross.tiles();
        work.retain(|(_, tile)| whole_grid || cross.meets(tile));

        let label = if whole_grid && !cross.grid_is_varied {
            "grid"
        } else {
            "baseline"
        };
        let cells = work
            .iter()
            .map(|(_, tile)| tile.levels.len() * tile.weights.len());
        session.begin(label, cells.sum());
        let parts = session.share(session.shard, work.len(), |unit| {
            let (study, tile) = &work[unit];
            Self::of_tile(session, study, tile, &cross)
        });

        let mut all = Self::default();
        for part in parts {
            all.rows.extend(part.rows);
            all.by_level.extend(part.by_level);
        }
        all.by_level
            .sort_by(|(a, _), (b, _)| a.get().total_cmp(&b.get()));
        all
    }

    /// The answer at the baseline λ and weights. A shard that was not given its tile solves that too,
    /// so that all shards start from the same plan.
    pub fn answer(&self, session: &Session) -> Answer {
        let cross = Cross::of(session.inputs);
        if let Some((_, answer)) = self
            .by_level
            .iter()
            .find(|(level, _)| *level == cross.level)
        {
            return answer.clone();
        }
        let has_it = |(_, tile): &(_, Tile)| {
            tile.levels.contains(&cross.level) && tile.weights.contains(&cross.weights)
        };
        let (study, tile) = cross
            .tiles()
            .into_iter()
            .find(has_it)
            .expect("the tiles cover the cross");
        Self::of_tile(session, study, &tile, &cross).answer(session)
    }

    fn of_tile(session: &Session, study: &'static str, tile: &Tile, cross: &Cross) -> Self {
        // The unvaried case is variant 0 of a plain grid, and no variant of a varied one.
        let variant = if cross.grid_is_varied { None } else { Some(0) };
        let answers = tile.solve(session, study, &session.base);
        let mut part = Self::default();
        for (cell, answer) in tile.cells(0.0).zip(answers) {
            let row = cell_row(session, Some(&session.base), cell, &answer, variant);
            part.rows.insert(key(cell.level, cell.weights), row);
            if cell.weights == cross.weights {
                part.by_level.push((cell.level, answer));
            }
        }
        part
    }

    /// The rows of these cells, leaving out those that another shard solves.
    pub fn rows_of(&self, cells: &[(Level, Weights)]) -> Vec<CellRow> {
        let mut rows = Vec::new();
        for &(level, weights) in cells {
            rows.extend(self.rows.get(&key(level, weights)).cloned());
        }
        rows
    }

    /// The rows of the `baseline` table.
    pub fn table(&self, inputs: &Inputs) -> Vec<CellRow> {
        self.rows_of(&Cross::of(inputs).cells())
    }
}

/// The baseline λ and weights, and the axes of the grid, which are empty if there is no grid.
struct Cross<'a> {
    level: Level,
    weights: Weights,
    grid_levels: &'a [Level],
    grid_weights: &'a [Weights],
    grid_is_varied: bool,
}

impl<'a> Cross<'a> {
    fn of(inputs: &'a Inputs) -> Self {
        let (level, weights) = inputs.studies.baseline;
        let grid = inputs.studies.grid.as_ref();
        Self {
            level,
            weights,
            grid_levels: grid.map_or(&[], |grid| &grid.levels),
            grid_weights: grid.map_or(&[], |grid| &grid.weights),
            grid_is_varied: grid.is_some_and(|grid| grid.variants.is_some()),
        }
    }

    /// Each cell once, in the order of the table.
    fn cells(&self) -> Vec<(Level, Weights)> {
        let mut cells = Vec::new();
        cells.extend(self.grid_levels.iter().map(|&level| (level, self.weights)));
        cells.extend(
            self.grid_weights
                .iter()
                .map(|&weights| (self.level, weights)),
        );
        cells.push((self.level, self.weights));
        cells.sort_by(by_level_then_ratio);
        cells.dedup();
        cells
    }

    /// Whether a tile has the baseline λ or the baseline weights.
    fn meets(&self, tile: &Tile) -> bool {
        tile.levels.contains(&self.level) || tile.weights.contains(&self.weights)
    }

    /// Those that cover it and an unvaried grid, each with the study that its solves are saved under.
    fn tiles(&self) -> Vec<(&'static str, Tile)> {
        let of_grid = self.tiles_of_grid().into_iter().map(|tile| ("grid", tile));
        of_grid
            .chain(
                self.tiles_off_grid()
                    .into_iter()
                    .map(|tile| ("baseline", tile)),
            )
            .collect()
    }

    /// None for a varied grid, whose cells belong to other cases.
    fn tiles_of_grid(&self) -> Vec<Tile> {
        if self.grid_is_varied {
            return Vec::new();
        }
        tiles(self.grid_levels, self.grid_weights)
    }

    /// Tiles for the cells of the cross that the grid's tiles do not cover.
    fn tiles_off_grid(&self) -> Vec<Tile> {
        let has_level = self.grid_levels.contains(&self.level);
        let has_weights = self.grid_weights.contains(&self.weights);
        let (mut column, mut row) = (Vec::new(), Vec::new());
        for (level, weights) in self.cells() {
            // Any λ or weights but the baseline's came from the grid's axes.
            let level_on_grid = has_level || level != self.level;
            let weights_on_grid = has_weights || weights != self.weights;
            if level_on_grid && weights_on_grid && !self.grid_is_varied {
                continue;
            }
            if weights == self.weights {
                column.push(level);
            } else {
                row.push(weights);
            }
        }
        [tiles(&column, &[self.weights]), tiles(&[self.level], &row)].concat()
    }
}

fn by_level_then_ratio(
    (level_a, a): &(Level, Weights),
    (level_b, b): &(Level, Weights),
) -> Ordering {
    let by_level = level_a.get().total_cmp(&level_b.get());
    by_level
        .then(a.ratio().total_cmp(&b.ratio()))
        .then(a.cost().total_cmp(&b.cost()))
        .then(a.emission().total_cmp(&b.emission()))
}
