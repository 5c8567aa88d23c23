//! From an experiment file and its tables to validated inputs.

mod as_read;
mod calendar;
mod changes;
mod document;
mod doubts;
pub mod experiment;
pub mod limits;
mod network;
mod problems;
mod source;
mod studies;
mod table;
mod value;
mod what_if;

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;
use std::sync::Arc;

use freight_core::{Clock, Measure};

pub use self::as_read::{ColumnAsRead, TableAsRead};
use self::calendar::TimeZero;
pub use self::changes::{CaseInput, Change};
pub use self::document::schema;
use self::document::{CHANGES, Document, is_of_a_cell};
use self::experiment::Experiment;
pub use self::experiment::parameters::{MeasureName, Parameters};
pub use self::network::{Network, NodeInput, OrderInput, ServiceInput};
use self::network::{Sources, mode_rules};
pub use self::problems::{Problems, quoted};
pub use self::source::supplied::Supplied;
use self::studies::End;
pub use self::studies::{
    Carbon, Front, GivenFile, Grid, Range, Sensitivity, Simulation, Studies, Variants, WhatIf,
};
use self::table::{Conventions, InputFile, Reader, Table};
pub use self::value::fuzzy_value::FuzzyValue;
pub use self::value::rules::{LEVEL_KEY, level, weights};

/// An experiment in which nothing is wrong.
pub struct Inputs {
    pub experiment: Experiment,
    pub name: String,
    pub network: Arc<Network>,
    pub studies: Studies,
    /// The tables read, by their key in the experiment.
    pub files: BTreeMap<String, InputFile>,
    pub warnings: Vec<String>,
    document: Document,
    tables: Vec<Arc<Table>>,
    /// What was read of the tables that only what-ifs name.
    tables_of_cases: Vec<TableAsRead>,
}

impl Inputs {
    #[cfg(test)]
    pub fn load(path: &Path, overrides: &[String]) -> Result<Self, Problems> {
        Self::load_with(path, overrides, &Supplied::default())
    }

    /// Reads an experiment, with `--set` overrides, and reports all its problems at once. The path is
    /// empty if the experiment itself is supplied.
    pub fn load_with(
        path: &Path,
        overrides: &[String],
        supplied: &Supplied,
    ) -> Result<Self, Problems> {
        let mut problems = Problems::default();
        let read = Document::read(path, overrides, supplied, &mut problems);
        let inputs =
            read.and_then(|document| Self::of_document(path, document, supplied, &mut problems));
        let Some(mut inputs) = inputs else {
            return Err(problems);
        };
        inputs.read_what_ifs(path, supplied, &mut problems);
        if problems.any() {
            return Err(problems);
        }
        inputs.warnings = problems.warnings();
        Ok(inputs)
    }

    /// `None` if anything is wrong.
    fn of_document(
        path: &Path,
        mut document: Document,
        supplied: &Supplied,
        problems: &mut Problems,
    ) -> Option<Self> {
        let mut experiment = document.experiment(problems)?;
        let name = experiment.name.clone().unwrap_or_else(|| {
            path.file_stem()
                .unwrap_or("experiment".as_ref())
                .to_string_lossy()
                .into()
        });
        let time_zero = experiment.time_zero.as_deref();
        let time_zero = time_zero.map(|text| TimeZero::parse(text, experiment.day_first));
        // Without it, every date in the tables would be a further error.
        let time_zero = (time_zero.transpose())
            .map_err(|cause| problems.error(document.place("time_zero"), cause))
            .ok()?;
        let clock = Clock::new(supplied.clock_changes.clone());
        let conventions = Conventions {
            time_zero,
            clock: clock.clone(),
            day_first: experiment.day_first,
            unit: experiment.unit.clone(),
            currency: experiment.currency.clone(),
        };
        let encoding = experiment.encoding.as_deref();
        let mut reader = Reader::new(
            path,
            &supplied.frames,
            encoding,
            conventions,
            &document,
            problems,
        );
        mode_rules::check(&experiment.parameters, &document, problems);
        let mut sources = Sources {
            experiment: &experiment,
            document: &document,
            reader: &mut reader,
            problems,
        };
        let mut case = CaseInput {
            network: Arc::new(sources.network(time_zero, clock)),
            parameters: experiment.parameters.clone(),
        };
        if !sources.problems.any() {
            case = case.with_written(&experiment.changes, CHANGES, &document, sources.problems);
        }
        let studies = Studies::resolve(&case, sources);

        // The settings show a share of a key as the number that it gives.
        experiment.changes.retain(|key, _| is_of_a_cell(key));
        experiment.parameters = case.parameters;
        let inputs = Self {
            experiment,
            name,
            network: case.network,
            studies,
            files: reader.files,
            warnings: Vec::new(),
            tables: reader.tables,
            tables_of_cases: Vec::new(),
            document,
        };
        if !problems.any() {
            inputs.check_cases(problems);
        }
        (!problems.any()).then_some(inputs)
    }

    /// The experiment's own case, to which studies make their changes.
    pub fn case_input(&self) -> CaseInput {
        CaseInput {
            network: self.network.clone(),
            parameters: self.experiment.parameters.clone(),
        }
    }

    /// The modes of the case and of all its what-ifs, by the alphabet.
    pub fn modes(&self) -> BTreeSet<&String> {
        let cases = self.studies.what_if.iter().flat_map(|study| &study.cases);
        let others = cases.flat_map(|(_, case)| case.parameters.modes.keys());
        self.experiment
            .parameters
            .modes
            .keys()
            .chain(others)
            .collect()
    }

    /// A problem with one key that shows only when work starts.
    pub fn problem(&self, key: &str, cause: impl std::fmt::Display) -> Problems {
        let mut problems = Problems::default();
        problems.error(self.document.place(key), cause);
        problems
    }

    /// The experiment's file, as messages name it.
    pub fn source(&self) -> &str {
        &self.document.file
    }

    /// Whether a key at the top of the experiment is left at its default.
    pub fn has_default(&self, key: &str) -> bool {
        !self.document.has(key)
    }

    /// Whether `--set`, or Python's `set`, changed the experiment.
    pub fn has_overrides(&self) -> bool {
        self.document.has_overrides()
    }

    /// The measure to which constraints are held.
    pub fn measure(&self) -> Measure {
        self.experiment.parameters.measure.into()
    }

    /// The label for loads.
    pub fn unit(&self) -> &str {
        self.experiment.unit.as_deref().unwrap_or("TEU")
    }

    /// Whether the case, or any variant of it, goes beyond the paper's model.
    pub fn uses_options(&self) -> bool {
        let own = self.case_input();
        let makes_an_option =
            |change: Change| own.with(&[change]).is_ok_and(|case| case.uses_options());
        let mut what_ifs = self.studies.what_if.iter().flat_map(|study| &study.cases);
        own.uses_options()
            || self.varied_values().into_iter().any(makes_an_option)
            || what_ifs.any(|(_, case)| case.uses_options())
    }

    /// Each key that a study varies, with its largest value in the widest shape that it takes.
    fn varied_values(&self) -> Vec<Change> {
        let mut values = Vec::new();
        if let Some(variants) = self
            .studies
            .grid
            .as_ref()
            .and_then(|grid| grid.variants.as_ref())
        {
            values.extend(variants.largest_values());
        }
        if let Some(study) = &self.studies.sensitivity {
            values.extend(study.at_end(End::High).concat());
        }
        values
    }

    /// The variants at the ends of the studies' ranges, each with the key that asks for it. If these
    /// make sound cases, then as a rule so do those between them.
    fn extreme_variants(&self) -> Vec<(&'static str, Vec<Change>)> {
        let mut extremes = Vec::new();
        for end in [End::High, End::Low] {
            for variants in self.studies.grid.iter().flat_map(|grid| &grid.variants) {
                let key = variants.key_in_experiment();
                extremes.extend(
                    variants
                        .at_end(end)
                        .into_iter()
                        .map(|changes| (key, changes)),
                );
            }
            for changes in self
                .studies
                .sensitivity
                .iter()
                .flat_map(|study| study.at_end(end))
            {
                extremes.push(("studies.sensitivity.parameters", changes));
            }
        }
        extremes
    }

    fn check_cases(&self, problems: &mut Problems) {
        if let Some((key, cause)) = self.experiment.figures.style().fault() {
            problems.error(self.document.place(&format!("figures.{key}")), cause);
        }
        let own = self.case_input();
        // A slip in a mode's name makes a new mode, and would then close nothing.
        for (name, _) in own.parameters.modes.iter().filter(|(_, mode)| mode.closed) {
            if let Err(cause) = self.network.check_mode_is_used(name) {
                problems.error(self.document.place(&format!("modes.{name}.closed")), cause);
            }
        }
        if let Some((order, cause)) = self.network.too_many_lots(&own.parameters) {
            let place = order.lot_teu.map_or(self.document.place("lot_teu"), |_| {
                order.cells.place("lot_teu")
            });
            return problems.error(place, cause);
        }
        self.network
            .check_that_vehicles_join(&own.parameters, problems);
        match own.case() {
            Ok(case) => doubts::warn(self, &case, problems),
            Err(cause) => return problems.error(self.document.place("horizon_h"), cause),
        }
        for (key, changes) in self.extreme_variants() {
            if let Err(cause) = own.with(&changes).and_then(|variant| variant.case()) {
                return problems.error(self.document.place(key), cause);
            }
        }
    }
}
