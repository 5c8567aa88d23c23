//! Whole studies, held against exhaustive search and against cases with known answers.

mod exhaustive;
mod extremes;
mod fronts;
mod large_fronts;
mod mutation;
mod network;
mod options;
mod properties;
mod timetables;

use indicatif::ProgressBar;
use report::results::Results;
use report::tables::SolveRow;

use crate::input::Inputs;
use crate::run::{PreparedCase, Session, Store};
use crate::solve::Strategy;

/// Reads tables, and an experiment that goes on after its `services` and `orders`.
fn inputs(services: &str, orders: &str, experiment: &str) -> Inputs {
    let dir = tempfile::tempdir().unwrap();
    let experiment = format!("services: services.csv\norders: orders.csv\n{experiment}");
    for (name, text) in [
        ("services.csv", services),
        ("orders.csv", orders),
        ("case.yaml", &experiment),
    ] {
        std::fs::write(dir.path().join(name), text).unwrap();
    }
    Inputs::load(&dir.path().join("case.yaml"), &[]).unwrap_or_else(|problems| panic!("{problems}"))
}

fn run(inputs: &Inputs, strategy: Strategy) -> (Results, Vec<SolveRow>) {
    let base = PreparedCase::base(inputs, &strategy).unwrap();
    let (results, solves, _) = super::run(
        Session::new(
            inputs,
            base,
            strategy,
            Store::default(),
            None,
            ProgressBar::hidden(),
        ),
        &[],
        Results::default(),
    );
    (results, solves)
}

/// The two-phase method, which leaves to CBC what takes more than so many steps.
fn two_phases(programme_steps: u64) -> Strategy {
    Strategy {
        programme_steps,
        ..cbc_only()
    }
}

fn cbc_only() -> Strategy {
    Strategy {
        search_steps: 0,
        programme_steps: 0,
        ..Strategy::default()
    }
}
