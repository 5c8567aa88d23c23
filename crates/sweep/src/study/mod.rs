//! The studies, one file each. `catalogue` declares them, and [`run`] runs them.

mod at_level;
mod baseline;
mod carbon;
mod catalogue;
mod cells;
mod estimator;
mod front;
mod front_within_gap;
mod grid;
mod hindsight;
mod measures;
mod settings;
mod simulation;
mod sobol;
mod steps;
mod surface;
#[cfg(test)]
mod tests;
mod tile;
mod tornado;

use report::results::Results;
use report::tables::SolveRow;

use self::baseline::Baseline;
pub use self::catalogue::Study;
use self::catalogue::{BASELINE, GRID, STUDIES};
pub use self::settings::experiment_hash;
use crate::input::Inputs;
use crate::run::{Session, input_rows};

/// The line in `sweep check` of each study of the experiment.
pub fn workloads(inputs: &Inputs) -> impl Iterator<Item = (&'static str, String)> {
    STUDIES.iter().filter_map(|study| (study.workload)(inputs))
}

/// Runs the studies in `only`, or all if it is empty. The others are taken from `earlier` if they
/// still apply. In a shard the tables are partial, and only the solves matter.
pub fn run(
    session: Session,
    only: &[Study],
    mut earlier: Results,
) -> (Results, Vec<SolveRow>, Result<(), String>) {
    let inputs = session.inputs;
    let chosen = chosen_names(only);
    let baseline = if chosen.contains(&BASELINE.name) {
        Baseline::solve(&session, chosen.contains(&GRID.name))
    } else {
        Baseline::default()
    };

    let mut results = Results {
        settings: settings::of(inputs, &session.base),
        ..Results::default()
    };
    for study in STUDIES.iter().chain([&BASELINE]) {
        let Some(definition) = (study.definition)(inputs) else {
            continue;
        };
        let hash = session.base.key_of(definition);
        // New and kept tables arrive by the same list, so `--only` keeps all that a study writes.
        let mut new = Results::default();
        let source = if chosen.contains(&study.name) {
            (study.run)(&session, &baseline, &mut new);
            &mut new
        } else if earlier.settings.studies.get(study.name) == Some(&hash) {
            &mut earlier
        } else {
            continue;
        };
        for &table in study.tables {
            results.take_table(table, source);
        }
        results.settings.studies.insert(study.name.into(), hash);
    }
    session.progress.finish_and_clear();

    results.orders = Some(input_rows::orders(&inputs.network));
    results.services = Some(input_rows::services(&inputs.network));
    session.plans.write_into(&mut results, earlier);
    let solves = session.solves.into_inner().expect("logging does not panic");
    (results, solves, session.store.close())
}

/// The studies that `--only` asks for, with the baseline if one of them needs it.
fn chosen_names(only: &[Study]) -> Vec<&'static str> {
    let studies = if only.is_empty() { STUDIES } else { only };
    let mut names: Vec<_> = studies.iter().map(|study| study.name).collect();
    if studies.iter().any(|study| study.needs_baseline) {
        names.push(BASELINE.name);
    }
    names
}
