//! The studies, one file each. `catalogue` declares them, and [`run`] runs them.

mod at_level;
mod baseline;
mod bottlenecks;
mod carbon;
mod catalogue;
mod cells;
mod comparison;
mod estimator;
mod front;
mod front_within_gap;
pub mod given;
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
mod what_if;

use report::results::Results;
use report::tables::SolveRow;

use self::baseline::Baseline;
pub use self::catalogue::Study;
use self::catalogue::{BASELINE, Before, GRID, STUDIES};
pub use self::settings::{experiment_hash, of as settings};
use crate::input::Inputs;
use crate::run::{Session, input_rows};

/// The line in `sweep check` of each study of the experiment.
pub fn workloads(inputs: &Inputs) -> impl Iterator<Item = (&'static str, String)> {
    STUDIES.iter().filter_map(|study| (study.workload)(inputs))
}

/// Runs the studies in `only`, or all if it is empty. The others are taken from `earlier` if they
/// still apply. In a shard the tables are partial, and only the solves matter.
pub fn run(
    mut session: Session,
    only: &[Study],
    mut earlier: Results,
) -> (Results, Vec<SolveRow>, Result<(), String>) {
    let inputs = session.inputs;
    let chosen = chosen_names(only, inputs);
    let mut results = loop {
        session.begin_pass();
        let results = run_once(&session, &chosen, &mut earlier);
        if !session.schedule.next_pass() {
            break results;
        }
        // What `--only` keeps must be there for the next pass too.
        give_back(results, &chosen, &mut earlier);
    };
    session.progress.finish_and_clear();

    results.orders = Some(input_rows::orders(&inputs.network));
    results.services = Some(input_rows::services(&inputs.network));
    results.nodes = input_rows::nodes(&inputs.network);
    session.plans.write_into(inputs, &mut results, earlier);
    let solves = session.solves.into_inner().expect("logging does not panic");
    (results, solves, session.store.close())
}

/// One [pass](crate::run::Schedule) over the chosen studies.
fn run_once(session: &Session, chosen: &[&str], earlier: &mut Results) -> Results {
    let inputs = session.inputs;
    let baseline = if chosen.contains(&BASELINE.name) {
        Baseline::solve(session, chosen.contains(&GRID.name))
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
            (study.run)(
                session,
                Before {
                    baseline: &baseline,
                    results: &results,
                },
                &mut new,
            );
            &mut new
        } else if earlier.settings.studies.get(study.name) == Some(&hash) {
            &mut *earlier
        } else {
            continue;
        };
        for &table in study.tables {
            results.take_table(table, source);
        }
        results.settings.studies.insert(study.name.into(), hash);
    }
    results
}

/// Returns the tables of the studies that were not chosen.
fn give_back(mut results: Results, chosen: &[&str], earlier: &mut Results) {
    let all = STUDIES.iter().chain([&BASELINE]);
    for &table in all
        .filter(|study| !chosen.contains(&study.name))
        .flat_map(|study| study.tables)
    {
        earlier.take_table(table, &mut results);
    }
}

/// How many studies a run has, among which its budget is shared.
pub fn count(only: &[Study], inputs: &Inputs) -> usize {
    let chosen = chosen_names(only, inputs);
    let runs = |study: &&Study| chosen.contains(&study.name) && study.is_in(inputs);
    let studies = STUDIES.iter().filter(runs).count();
    // A plain grid is solved together with the baseline.
    let has_plain_grid = chosen.contains(&GRID.name)
        && inputs
            .studies
            .grid
            .as_ref()
            .is_some_and(|grid| grid.variants.is_none());
    studies + usize::from(chosen.contains(&BASELINE.name) && !has_plain_grid)
}

/// The studies that `--only` asks for, with those that they need.
fn chosen_names(only: &[Study], inputs: &Inputs) -> Vec<&'static str> {
    let studies = if only.is_empty() { STUDIES } else { only };
    let mut names: Vec<_> = studies.iter().map(|study| study.name).collect();
    // A study needs only those that run before it.
    for study in STUDIES.iter().rev() {
        if names.contains(&study.name) && study.is_in(inputs) {
            names.extend((study.needs)(inputs));
        }
    }
    if only.is_empty() {
        names.push(BASELINE.name);
    }
    names
}
