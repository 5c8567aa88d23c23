//! Holding every variant of the case against the limits before any solve, so that no run is refused
//! halfway.

use super::sobol;
use crate::input::experiment::SensitivityMethod;
use crate::input::{Change, FuzzyValue, Inputs, Problems, Sensitivity};
use crate::run::refusal;
use crate::solve::Deadline;
use crate::solve::routes::listing::{self, Listing};

/// Counting stops at `solver.seconds`. A variant that it has not reached is solved with no list of
/// its routes if need be, within its own time limit.
pub fn check_variants(inputs: &Inputs) -> Result<(), Problems> {
    let case_with = |changes: &[Change]| {
        inputs
            .network
            .case(&inputs.experiment.parameters.with(changes))
    };
    let deadline = Deadline::after(inputs.experiment.solver.seconds);
    let listing = Listing {
        most: 0,
        deadline,
        parallel: true,
    };

    // Usually even the longest horizon with the most legs is far from the limits, and nothing needs
    // counting.
    let mut largest: Vec<Change> = Vec::new();
    let (mut horizon_h, mut max_legs) = (0.0f64, 0);
    for (_, changes) in inputs.extreme_variants() {
        let parameters = inputs.experiment.parameters.with(&changes);
        horizon_h = horizon_h.max(inputs.network.horizon_h(&parameters));
        max_legs = max_legs.max(parameters.max_legs);
        largest = vec![
            ("horizon_h".into(), FuzzyValue::Crisp(horizon_h)),
            ("max_legs".into(), FuzzyValue::Crisp(max_legs.into())),
        ];
    }
    if largest.is_empty() || case_with(&largest).is_ok_and(|case| !listing::may_exceed(&case)) {
        return Ok(());
    }
    for (key, changes) in variants(inputs).take_while(|_| !deadline.passed()) {
        let case = case_with(&changes).map_err(|cause| inputs.problem(key, cause))?;
        if let Some(excess) = listing.first_excess(&case) {
            return Err(inputs.problem(key, refusal(&inputs.network, &case, excess)));
        }
    }
    Ok(())
}

/// Each variant that a study will solve, with the key that asks for it.
fn variants(inputs: &Inputs) -> impl Iterator<Item = (&'static str, Vec<Change>)> {
    let varied = inputs
        .studies
        .grid
        .iter()
        .filter_map(|grid| grid.variants.as_ref());
    let of_grid = varied.flat_map(|variants| {
        (0..variants.count())
            .rev()
            .map(|variant| (variants.key_in_experiment(), variants.changes(variant)))
    });
    let of_sensitivity = inputs.studies.sensitivity.iter().flat_map(|study| {
        (0..study.solves()).map(|index| {
            (
                "studies.sensitivity.parameters",
                sensitivity_changes(study, index),
            )
        })
    });
    of_grid.chain(of_sensitivity)
}

fn sensitivity_changes(study: &Sensitivity, index: usize) -> Vec<Change> {
    let values = match study.method {
        SensitivityMethod::Sobol => sobol::values(study, index),
        SensitivityMethod::Tornado => {
            let (key, range) = &study.ranges[index / 2];
            vec![(key.clone(), range[index % 2])]
        }
    };
    values
        .into_iter()
        .map(|(key, value)| (key, FuzzyValue::Crisp(value)))
        .collect()
}
