//! The `grid` study: the best plan for each λ, pair of weights and variant.

use std::collections::HashMap;

use freight_core::{Level, Weights};
use report::tables::CellRow;

use super::baseline::Baseline;
use super::cells::{cell_row, key};
use super::tile::{Tile, tiles};
use crate::input::{Grid, Variants};
use crate::run::{PreparedCase, Session, input_rows};

/// The rows by variant, then λ, then weights, each in the order that the experiment gives.
pub fn run(session: &Session, grid: &Grid, baseline: &Baseline) -> Vec<CellRow> {
    match &grid.variants {
        Some(variants) => run_variants(session, grid, variants),
        // An unvaried grid was solved together with the baseline.
        None => baseline.rows_of(&cells_in_order(grid)),
    }
}

fn cells_in_order(grid: &Grid) -> Vec<(Level, Weights)> {
    let mut cells = Vec::new();
    for &level in &grid.levels {
        for &weights in &grid.weights {
            cells.push((level, weights));
        }
    }
    cells
}

/// A unit of work is one tile of one variant.
fn run_variants(session: &Session, grid: &Grid, variants: &Variants) -> Vec<CellRow> {
    // Where a design gives each variant its own λ, the grid's first λ stands in for it in the
    // tiles.
    let levels = match variants.level(0) {
        Some(_) => &grid.levels[..1],
        None => &grid.levels[..],
    };
    let tiles = tiles(levels, &grid.weights);
    let mut positions = HashMap::new();
    for (position, (level, weights)) in cells_in_order(grid).into_iter().enumerate() {
        positions.insert(key(level, weights), position);
    }

    session.begin("grid", grid.cells());
    let solved = session.share(session.shard, variants.count() * tiles.len(), |unit| {
        let (variant, tile) = (unit / tiles.len(), &tiles[unit % tiles.len()]);
        let rows = solve_tile(session, variants, variant, tile);
        let mut placed = Vec::new();
        for (cell, row) in tile.cells(0.0).zip(rows) {
            let position = positions[&key(cell.level, cell.weights)];
            placed.push(((variant, position), row));
        }
        placed
    });

    let mut placed: Vec<_> = solved.into_iter().flatten().collect();
    placed.sort_by_key(|&(place, _)| place);
    placed.into_iter().map(|(_, row)| row).collect()
}

/// The rows of one tile, in the order of its cells. The variant's case is built here and dropped
/// after, so that memory holds only the rows.
fn solve_tile(session: &Session, variants: &Variants, variant: usize, tile: &Tile) -> Vec<CellRow> {
    let mut tile = tile.clone();
    if let Some(own_level) = variants.level(variant) {
        tile.levels = vec![own_level];
    }
    let changes = variants.changes(variant);
    let (inputs, strategy) = (session.inputs, &session.strategy);
    let prepared = PreparedCase::variant(inputs, strategy, &changes, ("grid", variant));
    let answers = match &prepared {
        Ok(prepared) => tile.solve(session, "grid", prepared),
        Err(cause) => tile
            .cells(0.0)
            .map(|_| session.unbuilt("grid", variant, cause))
            .collect(),
    };

    let mut rows = Vec::new();
    for (cell, answer) in tile.cells(0.0).zip(answers) {
        let mut row = cell_row(
            session,
            prepared.as_ref().ok(),
            cell,
            &answer,
            Some(variant),
        );
        row.varied = input_rows::varied(variants, variant);
        rows.push(row);
    }
    rows
}
