//! The cases of a `what_if` study. Each means what the same keys would mean after `--set`.

use std::path::Path;

use serde_json::{Map, Value};

use super::document::{Document, is_a_change, is_of_a_cell, nested_entries};
use super::{CaseInput, Inputs, Problems, Supplied, quoted};

/// Each case holds its own copy of the tables.
const MOST_CASES: usize = 1000;
/// The name of the row that has the experiment's own case.
const UNCHANGED: &str = "unchanged";
/// The keys that all cases share, so that their results can stand side by side.
const SHARED_KEYS: [&str; 9] = [
    "format_version",
    "name",
    "currency",
    "unit",
    "time_zero",
    "changes",
    "solver",
    "baseline",
    "studies",
];

impl Inputs {
    /// Fills in the study's cases, if the experiment has it.
    pub(super) fn read_what_ifs(
        &mut self,
        path: &Path,
        supplied: &Supplied,
        problems: &mut Problems,
    ) {
        const KEY: &str = "studies.what_if.cases";
        let Some(study) = self.experiment.studies.what_if.clone() else {
            return;
        };
        if !(1..=MOST_CASES).contains(&study.cases.len()) {
            let cause = format!("give 1 to {MOST_CASES} cases, each as NAME: {{KEY: VALUE}}");
            return problems.error(self.document.place(KEY), cause);
        }
        let mut cases = vec![(UNCHANGED.to_string(), self.case_input())];
        for (name, keys) in &study.cases {
            let root = format!("{KEY}.{name}");
            if name == UNCHANGED || name.trim().is_empty() {
                let cause = format!(
                    "give the case another name; `{UNCHANGED}` is the experiment's own case"
                );
                problems.error(self.document.place(&root), cause);
            }
            let keys = self.keys_of_case(&root, keys, problems);
            let case = self.read_case(&root, keys, path, supplied, problems);
            cases.extend(case.map(|case| (name.clone(), case)));
        }
        if let Some(study) = &mut self.studies.what_if {
            study.cases = cases;
        }
    }

    /// The case's values by dotted key, however they are nested.
    fn keys_of_case(
        &self,
        root: &str,
        written: &Value,
        problems: &mut Problems,
    ) -> Map<String, Value> {
        let mut keys = Map::new();
        for (key, value) in written.as_object().map(nested_entries).unwrap_or_default() {
            let place = self.document.place(&format!("{root}.{key}"));
            let top = key.split('.').next().unwrap_or_default();
            if SHARED_KEYS.contains(&top) || top == "lambda" {
                let cause = format!(
                    "all cases share {}; to change it, run the experiment again with --set",
                    quoted(top)
                );
                problems.error(place, cause);
            } else if keys.insert(key, value).is_some() {
                problems.error(place, "this key is given twice, nested in different ways");
            }
        }
        keys
    }

    fn read_case(
        &mut self,
        root: &str,
        keys: Map<String, Value>,
        path: &Path,
        supplied: &Supplied,
        problems: &mut Problems,
    ) -> Option<CaseInput> {
        // Cells and shares are changes to the case as it is read. Any other key may bear on the reading.
        let (changes, others): (Map<_, _>, Map<_, _>) = keys
            .into_iter()
            .partition(|(key, value)| is_a_change(key, value));
        let mut case = self.case_input();
        if !others.is_empty() {
            let mut own_problems = Problems::default();
            let document = self.document.with_keys(root, &others, &mut own_problems);
            let inputs = Self::of_document(path, document, supplied, &mut own_problems);
            problems.absorb(own_problems, &self.document.place(root));
            let inputs = inputs?;
            self.note_tables_of(&inputs, root, &others);
            case = inputs.case_input();
        }
        case = case.with_written(&changes, root, &self.document, problems);
        self.check_new_modes(&case, root, problems);
        warn_if_made_crisp(
            &self.case_input(),
            &case,
            changes.keys().chain(others.keys()),
            root,
            &self.document,
            problems,
        );

        let place = self.document.place(root);
        if let Err(cause) = case.case() {
            problems.error(place, cause);
        } else if case.hash() == self.case_input().hash() && !problems.any() {
            problems.warning(place, "this case changes nothing");
        }
        Some(case)
    }

    /// A case's own tables count among the experiment's inputs.
    fn note_tables_of(&mut self, case: &Self, root: &str, keys: &Map<String, Value>) {
        for mut table in case.tables_as_read() {
            if keys.contains_key(&table.key) {
                let file = case.files[&table.key].clone();
                table.key = format!("{root}.{}", table.key);
                self.files.insert(table.key.clone(), file);
                self.tables_of_cases.push(table);
            }
        }
    }

    /// A slip in a mode's name makes a new mode, and the case would then show no effect.
    fn check_new_modes(&self, case: &CaseInput, root: &str, problems: &mut Problems) {
        for name in case.parameters.modes.keys() {
            if !self.experiment.parameters.modes.contains_key(name)
                && let Err(cause) = case.network.check_mode_is_used(name)
            {
                problems.error(self.document.place(root), cause);
            }
        }
    }
}

/// A plain number in place of a fuzzy one takes the uncertainty away too.
fn warn_if_made_crisp<'a>(
    own: &CaseInput,
    case: &CaseInput,
    keys: impl Iterator<Item = &'a String>,
    root: &str,
    document: &Document,
    problems: &mut Problems,
) {
    for key in keys {
        let points = |case: &CaseInput| case.key(key).ok()?.own;
        if let (Some(before), Some(after)) = (points(own), points(case))
            && before[0] < before[3]
            && after[0] == after[3]
            && after[0] > 0.0
        {
            let kind = if is_of_a_cell(key) { "cell" } else { "key" };
            let cause = format!(
                "a plain number makes this fuzzy {kind} crisp, from {}, so the case mixes the change with the loss of uncertainty; a share such as 80% keeps it fuzzy",
                report::format::fuzzy(before)
            );
            problems.warning(document.place(&format!("{root}.{key}")), cause);
        }
    }
}
