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

use std::collections::BTreeMap;
use std::path::Path;
use std::sync::Arc;

use freight_core::{Clock, Measure};

pub use self::as_read::{ColumnAsRead, TableAsRead};
use self::calendar::TimeZero;
pub use self::changes::Change;
use self::document::Document;
pub use self::document::schema;
use self::experiment::Experiment;
pub use self::experiment::parameters::{MeasureName, Parameters};
pub use self::network::{Network, OrderInput, ServiceInput};
use self::network::{Sources, mode_rules};
pub use self::problems::{Problems, quoted};
pub use self::source::supplied::Supplied;
pub use self::studies::{Carbon, Front, Grid, Sensitivity, Simulation, Studies, Variants};
use self::table::{Conventions, InputFile, Reader, Table};
pub use self::value::fuzzy_value::FuzzyValue;
pub use self::value::rules::{LEVEL_KEY, level, weights};

/// An experiment in which nothing is wrong.
pub struct Inputs {
    pub experiment: Experiment,
    pub name: String,
    pub network: Network,
    pub studies: Studies,
    /// The tables read, by their key in the experiment.
    pub files: BTreeMap<String, InputFile>,
    pub warnings: Vec<String>,
    document: Document,
    tables: Vec<Arc<Table>>,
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
        let Some(mut document) = Document::read(path, overrides, supplied, &mut problems) else {
            return Err(problems);
        };
        let Some(experiment) = document.experiment(&mut problems) else {
            return Err(problems);
        };
        let name = experiment.name.clone().unwrap_or_else(|| {
            path.file_stem()
                .unwrap_or("experiment".as_ref())
                .to_string_lossy()
                .into()
        });
        let time_zero = experiment.time_zero.as_deref();
        let time_zero = time_zero.map(|text| TimeZero::parse(text, experiment.day_first));
        let time_zero = match time_zero.transpose() {
            Ok(time_zero) => time_zero,
            // Every date in the tables would be a further error.
            Err(cause) => {
                problems.error(document.place("time_zero"), cause);
                return Err(problems);
            }
        };
        let clock = Clock::new(supplied.clock_changes.clone());
        let conventions = Conventions {
            time_zero,
            clock: clock.clone(),
            day_first: experiment.day_first,
            unit: experiment.unit.clone(),
            currency: experiment.currency.clone(),
        };
        let mut reader = Reader::new(
            path,
            &supplied.frames,
            experiment.encoding.as_deref(),
            conventions,
            &document,
            &mut problems,
        );
        mode_rules::check(&experiment.parameters, &document, &mut problems);
        let sources = Sources {
            experiment: &experiment,
            document: &document,
            reader: &mut reader,
            problems: &mut problems,
        };
        let network = sources.network(time_zero, clock);
        let studies = Studies::resolve(&experiment, &document, &mut reader, &mut problems);
        let (files, tables) = (reader.files, reader.tables);
        let mut inputs = Self {
            experiment,
            name,
            network,
            studies,
            files,
            warnings: Vec::new(),
            document,
            tables,
        };
        if !problems.any() {
            inputs.check_cases(&mut problems);
        }
        if problems.any() {
            return Err(problems);
        }
        inputs.warnings = problems.warnings();
        Ok(inputs)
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
        let parameters = &self.experiment.parameters;
        let makes_an_option = |change: Change| parameters.with(&[change]).use_options();
        parameters.use_options()
            || self.network.services.iter().any(ServiceInput::uses_options)
            || self.network.orders.iter().any(OrderInput::uses_options)
            || self.varied_values().into_iter().any(makes_an_option)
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
            values.extend(study.largest().concat());
        }
        values
    }

    /// Changes that between them give every key the most runs and routes that any study will ask
    /// for.
    pub fn extreme_variants(&self) -> Vec<(&'static str, Vec<Change>)> {
        let grid = self
            .studies
            .grid
            .as_ref()
            .and_then(|grid| grid.variants.as_ref());
        let grid = grid.map(|variants| (variants.key_in_experiment(), variants.largest()));
        let ranges = self
            .studies
            .sensitivity
            .as_ref()
            .map(|study| ("studies.sensitivity.parameters", study.largest()));
        grid.into_iter()
            .chain(ranges)
            .flat_map(|(key, variants)| variants.into_iter().map(move |changes| (key, changes)))
            .collect()
    }

    fn check_cases(&self, problems: &mut Problems) {
        let parameters = &self.experiment.parameters;
        match self.network.case(parameters) {
            Ok(case) => doubts::warn(self, &case, problems),
            Err(cause) => return problems.error(self.document.place("horizon_h"), cause),
        }
        for (key, changes) in self.extreme_variants() {
            if let Err(cause) = self.network.case(&parameters.with(&changes)) {
                return problems.error(self.document.place(key), cause);
            }
        }
    }
}
