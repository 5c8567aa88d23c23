//! Whole studies, held against exhaustive search and against cases with known answers.

mod budget;
mod carbon;
mod cores;
mod exhaustive;
mod extremes;
mod file_formats;
mod forms;
mod fronts;
mod large_fronts;
mod measures;
mod mutation;
mod network;
mod options;
mod plain_model;
mod properties;
mod questions;
mod services;
mod surface;
mod timetables;
mod unsettled;

use indicatif::ProgressBar;
use report::results::Results;
use report::tables::SolveRow;

use crate::input::Inputs;
use crate::run::{PreparedCase, Schedule, Session, Store};
use crate::solve::Strategy;
use crate::solve::coin::cbc::Reply;
use crate::testing::Random;

/// Reads tables, and an experiment that goes on after its `services` and `orders`.
fn inputs(services: &str, orders: &str, experiment: &str) -> Inputs {
    inputs_with_files(
        &[("services.csv", services), ("orders.csv", orders)],
        experiment,
    )
}

/// Likewise, where the experiment names further files.
fn inputs_with_files(files: &[(&str, &str)], experiment: &str) -> Inputs {
    let dir = tempfile::tempdir().unwrap();
    let experiment = format!("services: services.csv\norders: orders.csv\n{experiment}");
    for (name, text) in files.iter().chain(&[("case.yaml", experiment.as_str())]) {
        std::fs::write(dir.path().join(name), text).unwrap();
    }
    Inputs::load(&dir.path().join("case.yaml"), &[]).unwrap_or_else(|problems| panic!("{problems}"))
}

/// A random case, with each group of options for every other seed.
fn any_inputs(seed: u64, random: &mut Random, keys: &str) -> Inputs {
    any_tables(seed, random).inputs(keys)
}

fn any_tables(seed: u64, random: &mut Random) -> network::Tables {
    let tables = network::random_tables(random);
    let tables = match seed / 4 % 2 {
        0 => tables,
        _ => options::tables_with_options(tables, random),
    };
    match seed / 8 % 2 {
        0 => tables,
        _ => services::tables_with_services(tables, random),
    }
}

fn run(inputs: &Inputs, strategy: Strategy) -> (Results, Vec<SolveRow>) {
    let base = PreparedCase::base(inputs, &strategy).unwrap();
    let (results, solves, _) = super::run(
        Session::new(
            inputs,
            base,
            strategy,
            Store::default(),
            Schedule::new(
                inputs.experiment.solver,
                std::time::Instant::now(),
                super::count(&[], inputs),
            ),
            None,
            ProgressBar::hidden(),
        ),
        &[],
        Results::default(),
    );
    (results, solves)
}

/// The two-phase method, which leaves to CBC what takes more than so many steps.
fn two_phases(search_steps: u64) -> Strategy {
    Strategy {
        search_steps,
        ..Strategy::default()
    }
}

/// Leaves everything to a CBC that never finishes.
fn stalling() -> Strategy {
    let never_finishes = |_: &_, _: &_| {
        Ok(Reply {
            columns: None,
            finished: false,
            bound: f64::NEG_INFINITY,
        })
    };
    Strategy {
        cbc: Box::new(never_finishes),
        ..cbc_only()
    }
}

fn cbc_only() -> Strategy {
    Strategy {
        search_steps: 0,
        ..Strategy::default()
    }
}
