//! The `grid` study, and the baseline cells behind Figures 3 and 4.

use std::collections::HashMap;

use freight_core::{Level, Weights};
use report::results::Results;
use report::tables::CellRow;

use super::tile::{Tile, tiles};
use crate::input::{Grid, Variants};
use crate::run::{Described, PreparedCase, Session};
use crate::solve::{Answer, Cell};

type Place = [u64; 3];

fn place(level: Level, weights: Weights) -> Place {
    [level.get(), weights.cost(), weights.emission()].map(f64::to_bits)
}

fn crossed<'a>(
    levels: &'a [Level],
    weights: &'a [Weights],
) -> impl Iterator<Item = (Level, Weights)> + Clone + 'a {
    levels
        .iter()
        .flat_map(|&level| weights.iter().map(move |&weights| (level, weights)))
}

/// Makes `baseline`, and `grid` if asked. Returns the answers at the baseline weights, by rising λ.
pub fn run(session: &Session, whole_grid: bool, results: &mut Results) -> Vec<(Level, Answer)> {
    let (level, weights) = session.inputs.studies.baseline;
    let grid = session.inputs.studies.grid.as_ref();
    let (levels, all_weights) =
        grid.map_or((&[][..], &[][..]), |grid| (&grid.levels, &grid.weights));
    let varied = grid.and_then(|grid| Some((grid, grid.variants.as_ref()?)));

    let mut wanted: Vec<_> = crossed(levels, &[weights])
        .chain(crossed(&[level], all_weights))
        .chain([(level, weights)])
        .collect();
    wanted.sort_by(|a, b| {
        a.0.get()
            .total_cmp(&b.0.get())
            .then(a.1.ratio().total_cmp(&b.1.ratio()))
            .then(a.1.cost().total_cmp(&b.1.cost()))
            .then(a.1.emission().total_cmp(&b.1.emission()))
    });
    wanted.dedup();
    // Baseline cells on the grid are solved in the grid's own tiles, so that both tables hold the
    // same plans.
    let mut work: Vec<_> = tiles(levels, all_weights)
        .into_iter()
        .filter(|_| varied.is_none())
        .map(|tile| ("grid", tile))
        .collect();
    let has = |tile: &Tile| tile.levels.contains(&level) || tile.weights.contains(&weights);
    work.retain(|(_, tile)| whole_grid || has(tile));
    let (level_on_grid, weights_on_grid) =
        (levels.contains(&level), all_weights.contains(&weights));
    let on_grid = |cell: &(Level, Weights)| {
        varied.is_none()
            && (level_on_grid || cell.0 != level)
            && (weights_on_grid || cell.1 != weights)
    };
    let off_grid = || wanted.iter().filter(|cell| !on_grid(cell));
    let column: Vec<_> = off_grid()
        .filter(|cell| cell.1 == weights)
        .map(|cell| cell.0)
        .collect();
    let row: Vec<_> = off_grid()
        .filter(|cell| cell.1 != weights)
        .map(|cell| cell.1)
        .collect();
    work.extend(
        [tiles(&column, &[weights]), tiles(&[level], &row)]
            .concat()
            .into_iter()
            .map(|tile| ("baseline", tile)),
    );

    session.begin(
        if whole_grid && varied.is_none() {
            "grid"
        } else {
            "baseline"
        },
        work.iter()
            .map(|(_, tile)| tile.levels.len() * tile.weights.len())
            .sum(),
    );
    let variant = varied.is_none().then_some(0);
    let solved = session.share(session.shard, work.len(), |unit| {
        let (study, tile) = &work[unit];
        let cells = tile
            .cells(0.0)
            .zip(tile.solve(session, study, &session.base));
        let rows = cells.map(|(cell, answer)| {
            (
                place(cell.level, cell.weights),
                (
                    cell_row(session, Some(&session.base), cell, &answer, variant),
                    (cell.weights == weights).then_some(answer),
                ),
            )
        });
        rows.collect::<Vec<_>>()
    });
    let solved: HashMap<_, _> = solved.into_iter().flatten().collect();
    let find = |(level, weights)| solved.get(&place(level, weights));
    results.baseline = Some(
        wanted
            .iter()
            .copied()
            .filter_map(find)
            .map(|(row, _)| row.clone())
            .collect(),
    );
    results.grid = grid.filter(|_| whole_grid).map(|_| match varied {
        Some((grid, variants)) => run_variants(session, grid, variants),
        None => crossed(levels, all_weights)
            .filter_map(find)
            .map(|(row, _)| row.clone())
            .collect(),
    });
    wanted
        .iter()
        .filter_map(|&cell| Some((cell.0, find(cell)?.1.clone()?)))
        .collect()
}

/// Each variant is built by the tile that needs it and dropped after, so memory holds only the
/// rows.
fn run_variants(session: &Session, grid: &Grid, variants: &Variants) -> Vec<CellRow> {
    let own_level = variants.level(0).is_some();
    let tiles = tiles(
        &grid.levels[..if own_level { 1 } else { grid.levels.len() }],
        &grid.weights,
    );
    let positions: HashMap<_, _> = crossed(&grid.levels, &grid.weights)
        .map(|(level, weights)| place(level, weights))
        .zip(0..)
        .collect();
    session.begin("grid", grid.cells());
    let solved = session.share(session.shard, variants.count() * tiles.len(), |unit| {
        let (variant, tile) = (unit / tiles.len(), &tiles[unit % tiles.len()]);
        let own = variants.level(variant).map(|level| Tile {
            levels: vec![level],
            weights: tile.weights.clone(),
        });
        let own = own.as_ref().unwrap_or(tile);
        let prepared = PreparedCase::variant(
            session.inputs,
            &session.strategy,
            &variants.changes(variant),
            ("grid", variant),
        );
        let answers = match &prepared {
            Ok(prepared) => own.solve(session, "grid", prepared),
            Err(cause) => own
                .cells(0.0)
                .map(|_| session.unbuilt("grid", variant, cause))
                .collect(),
        };
        let rows = own.cells(0.0).zip(answers).map(|(cell, answer)| CellRow {
            varied: variants.cells(variant),
            ..cell_row(
                session,
                prepared.as_ref().ok(),
                cell,
                &answer,
                Some(variant),
            )
        });
        tile.cells(0.0)
            .map(|cell| (variant, positions[&place(cell.level, cell.weights)]))
            .zip(rows)
            .collect::<Vec<(_, _)>>()
    });
    let mut rows: Vec<((usize, usize), _)> = solved.into_iter().flatten().collect();
    rows.sort_by_key(|&(position, _)| position);
    rows.into_iter().map(|(_, row)| row).collect()
}

fn cell_row(
    session: &Session,
    prepared: Option<&PreparedCase>,
    cell: Cell,
    answer: &Answer,
    variant: Option<usize>,
) -> CellRow {
    let Described {
        cost,
        emission_kg,
        plan_id,
        reason,
    } = session.describe(prepared, cell.level, answer);
    let objective = answer
        .plan
        .as_ref()
        .map(|plan| plan.objective(cell.weights));
    CellRow {
        credibility_level: cell.level.get(),
        w_cost: cell.weights.cost(),
        w_emission: cell.weights.emission(),
        variant: variant.map(|variant| variant as i64),
        status: answer.status.into(),
        objective,
        bound: answer.bound,
        gap: objective.zip(answer.bound).map(|(objective, bound)| {
            if objective > bound {
                (objective - bound) / objective
            } else {
                0.0
            }
        }),
        cost,
        emission_kg,
        plan_id,
        reason,
        varied: Vec::new(),
    }
}
