//! The `settings.json` of a run. A study that an experiment does not use leaves no trace in it, so
//! that adding a study to the program changes no one's `experiment_hash`.

use std::collections::BTreeMap;

use freight_core::Measure;
use report::settings::{self, Settings};
use serde_json::{Value, json};

use super::catalogue::{BASELINE, STUDIES, Study};
use crate::input::Inputs;
use crate::input::experiment::Pair;
use crate::run::{PreparedCase, input_rows, pair};

/// The exception: release 0.1.0 wrote these in this order, as null if unused. Never add to them.
const ALWAYS_WRITTEN: [&str; 6] = [
    "grid",
    "front",
    "steps",
    "simulation",
    "sensitivity",
    "baseline",
];

/// The settings, with no studies or tables entered yet.
pub fn of(inputs: &Inputs, base: &PreparedCase) -> Settings {
    let (level, weights) = inputs.studies.baseline;
    let grid = inputs.studies.grid.as_ref();
    let variants = grid.and_then(|grid| grid.variants.as_ref());
    let measure = inputs.measure();
    Settings {
        generator: settings::MARK.into(),
        format_version: settings::FORMAT_VERSION,
        name: inputs.name.clone(),
        currency: inputs.experiment.currency.clone(),
        unit: inputs
            .experiment
            .unit
            .as_ref()
            .map(|_| inputs.unit().into()),
        measure: (measure != Measure::default()).then(|| measure.name().into()),
        time_zero: inputs.network.time_zero.map(|zero| zero.to_string()),
        clock_changes: inputs.network.clock.changes().into(),
        uses_options: inputs.uses_options(),
        figures: inputs.experiment.figures.style(),
        experiment_hash: experiment_hash(inputs, base),
        baseline: settings::Baseline {
            weights: pair(weights),
            lambda: level.get(),
        },
        target: inputs.studies.simulation.as_ref().map(|study| study.target),
        varied: variants.map_or(Vec::new(), |variants| variants.axes()),
        experiment: with_defaults(inputs),
        inputs: input_rows::files(inputs),
        studies: BTreeMap::new(),
        tables: BTreeMap::new(),
    }
}

/// A hash of all that the results depend on.
pub fn experiment_hash(inputs: &Inputs, base: &PreparedCase) -> String {
    base.key_of(definitions(STUDIES, inputs))
}

/// What `experiment_hash` covers besides the case: a fixed place for each of [`ALWAYS_WRITTEN`],
/// and then the other studies in use, by name.
fn definitions(studies: &[Study], inputs: &Inputs) -> Value {
    let mut used = BTreeMap::new();
    for study in studies.iter().chain([&BASELINE]) {
        if let Some(definition) = (study.definition)(inputs) {
            used.insert(study.name, definition);
        }
    }
    let mut definitions = Vec::new();
    for name in ALWAYS_WRITTEN {
        definitions.push(used.remove(name).unwrap_or(Value::Null));
    }
    for (name, definition) in used {
        definitions.push(json!([name, definition]));
    }
    Value::Array(definitions)
}

/// The experiment with its defaults filled in.
fn with_defaults(inputs: &Inputs) -> Value {
    let (level, weights) = inputs.studies.baseline;
    let mut experiment = inputs.experiment.clone();
    experiment.name = Some(inputs.name.clone());
    experiment.parameters.horizon_h = Some(inputs.network.horizon_h(&experiment.parameters));
    experiment.baseline.lambda = Some(level.get());
    experiment.baseline.weights = Some(Pair(pair(weights)));
    let mut experiment = json!(experiment);
    drop_unused_studies(&mut experiment["studies"]);
    experiment
}

fn drop_unused_studies(studies: &mut Value) {
    if let Some(studies) = studies.as_object_mut() {
        studies.retain(|name, keys| !keys.is_null() || ALWAYS_WRITTEN.contains(&name.as_str()));
    }
}

#[cfg(test)]
mod tests {
    use std::path::Path;

    use super::*;
    use crate::solve::Strategy;

    const STORED: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/format-1");

    fn stored_inputs() -> Inputs {
        let path = Path::new(STORED).join("case.yaml");
        Inputs::load(&path, &[]).unwrap_or_else(|problems| panic!("{problems}"))
    }

    #[test]
    fn hashes_are_those_of_the_first_release() {
        let inputs = stored_inputs();
        let base = PreparedCase::base(&inputs, &Strategy::default()).unwrap();
        let stored = Settings::read(&Path::new(STORED).join("out")).unwrap();
        let settings = of(&inputs, &base);
        assert_eq!(settings.experiment_hash, stored.experiment_hash);
        assert_eq!(settings.experiment, stored.experiment);
        for study in STUDIES.iter().chain([&BASELINE]) {
            let hash = (study.definition)(&inputs).map(|definition| base.key_of(definition));
            assert_eq!(hash.as_ref(), stored.studies.get(study.name));
        }
    }

    #[test]
    fn a_new_study_changes_the_hash_only_where_it_is_used() {
        let inputs = stored_inputs();
        let with_new_study = |definition: fn(&Inputs) -> Option<Value>| {
            let new = Study {
                name: "new",
                definition,
                ..BASELINE
            };
            definitions(&[&[new], STUDIES].concat(), &inputs)
        };
        assert_eq!(with_new_study(|_| None), definitions(STUDIES, &inputs));
        assert_ne!(
            with_new_study(|_| Some(json!(1))),
            definitions(STUDIES, &inputs)
        );
    }

    #[test]
    fn a_new_study_is_written_only_where_it_is_used() {
        let mut studies = json!({"grid": null, "unused": null, "used": {}});
        drop_unused_studies(&mut studies);
        assert_eq!(studies, json!({"grid": null, "used": {}}));
    }
}
