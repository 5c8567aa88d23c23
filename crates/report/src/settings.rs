//! `settings.json`: what produced a results folder, and the mark that the folder is complete.

use std::collections::BTreeMap;
use std::path::Path;

use serde::{Deserialize, Serialize};

use crate::format::{amount, brief, capitalised, weights};
use crate::refusal::Refusal;
use crate::style::Style;

/// The version of everything written to a results folder.
pub const FORMAT_VERSION: u32 = 2;

/// Every file written carries this text, which is how a later run tells its own files from the
/// user's.
pub const MARK: &str = "freightfront";

/// The name of the settings file.
pub const FILE: &str = "settings.json";

/// The paper's measure, which holds unless the experiment names another.
const DEFAULT_MEASURE: &str = "credibility";

/// The weights and level that figures, simulation and sensitivity hold fixed.
#[derive(Clone, Copy, Debug, Default, Deserialize, Serialize)]
pub struct Baseline {
    /// (ω₁, ω₂).
    pub weights: [f64; 2],
    /// λ.
    pub lambda: f64,
}

impl Baseline {
    /// `λ = 1, ω = (1, 150)`.
    pub(crate) fn in_words(self) -> String {
        format!("λ = {}, {}", brief(self.lambda), weights(self.weights))
    }
}

/// An input table and its hash.
#[derive(Clone, Debug, Deserialize, Serialize)]
pub struct Input {
    /// The path as the experiment gives it.
    pub file: String,
    /// The SHA-256 of its bytes.
    pub sha256: String,
}

/// The content of `settings.json`.
#[derive(Clone, Debug, Default, Deserialize, Serialize)]
pub struct Settings {
    /// [`MARK`].
    pub generator: String,
    /// [`FORMAT_VERSION`] when written.
    pub format_version: u32,
    /// The experiment's name.
    pub name: String,
    /// The label of its currency.
    pub currency: Option<String>,
    /// The label of its amounts of freight, in place of TEU.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub unit: Option<String>,
    /// The measure of which λ is a level, unless that is credibility.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub measure: Option<String>,
    /// The date and time from which hours count, as `2026-03-01 06:00:00`.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub time_zero: Option<String>,
    /// If `time_zero` has a time zone, when its clocks change: [hours from time 0, the hours by
    /// which they are then ahead].
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub clock_changes: Vec<[f64; 2]>,
    /// Whether it goes beyond the paper's model.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub uses_options: bool,
    /// How its figures are drawn.
    #[serde(default, skip_serializing_if = "Style::is_default")]
    pub figures: Style,
    /// A hash of the resolved experiment and the values in its tables.
    pub experiment_hash: String,
    /// The baseline, given or by default.
    pub baseline: Baseline,
    /// The feasible share that a recommended plan must exceed.
    pub target: Option<f64>,
    /// The keys of `grid.vary`.
    pub varied: Vec<String>,
    /// The experiment with its defaults filled in.
    pub experiment: serde_json::Value,
    /// The input tables, by their key in the experiment.
    pub inputs: BTreeMap<String, Input>,
    /// For each study in the folder, a hash of all that it depends on.
    pub studies: BTreeMap<String, String>,
    /// The SHA-256 of each table, by name.
    pub tables: BTreeMap<String, String>,
}

impl Settings {
    /// Reads a folder's settings.
    pub fn read(dir: &Path) -> Result<Self, Refusal> {
        let path = dir.join(FILE);
        let text = std::fs::read(&path).map_err(|error| {
            Refusal::at(
                &path,
                format!(
                    "{error}: this is not a complete results folder; run `sweep` to make it one"
                ),
            )
        })?;
        Self::check_version(dir)?;
        serde_json::from_slice(&text).map_err(|error| Refusal::at(&path, error))
    }

    /// Refuses a folder written in a later format, which this release could misread or damage.
    pub(crate) fn check_version(dir: &Path) -> Result<(), Refusal> {
        let path = dir.join(FILE);
        let value = std::fs::read(&path)
            .ok()
            .and_then(|text| serde_json::from_slice::<serde_json::Value>(&text).ok());
        match value.and_then(|value| value["format_version"].as_u64()) {
            Some(version) if version > FORMAT_VERSION.into() => Err(Refusal::at(
                &path,
                format!(
                    "format version {version} is newer than this release reads ({FORMAT_VERSION}); upgrade"
                ),
            )),
            _ => Ok(()),
        }
    }

    /// The currency's label; empty if there is none.
    pub fn currency(&self) -> &str {
        self.currency.as_deref().unwrap_or_default().trim()
    }

    /// The label of amounts of freight.
    pub(crate) fn unit(&self) -> &str {
        self.unit.as_deref().unwrap_or("TEU")
    }

    /// The measure's name in lower case.
    pub(crate) fn measure(&self) -> &str {
        self.measure.as_deref().unwrap_or(DEFAULT_MEASURE)
    }

    /// `Necessity level λ`, the title of an axis.
    pub(crate) fn level_title(&self) -> String {
        self.own_label("credibility_level").map_or(
            format!("{} level λ", capitalised(self.measure())),
            String::from,
        )
    }

    /// What `figures.labels` gives for a key.
    pub(crate) fn own_label(&self, key: &str) -> Option<&str> {
        self.figures.labels.get(key).map(String::as_str)
    }

    /// `1,200.00 CNY`, or the bare number if there is no currency.
    pub(crate) fn money(&self, value: f64) -> String {
        format!("{} {}", amount(value), self.currency())
            .trim_end()
            .into()
    }

    /// `10 TEU`: what the study of bottlenecks adds to a service.
    pub(crate) fn extra_capacity(&self) -> String {
        let teu = self.experiment["studies"]["bottlenecks"]["extra_teu"].as_f64();
        format!("{} {}", brief(teu.unwrap_or_default()), self.unit())
    }

    /// Whether the figures follow the paper's, since it is the paper's own experiment.
    pub(crate) fn is_the_papers(&self) -> bool {
        self.name == "paper"
    }

    /// Whether the experiment lists any `transfers`.
    pub(crate) fn has_transfers(&self) -> bool {
        let transfers = self.experiment["transfers"].as_object();
        transfers.is_some_and(|modes| !modes.is_empty())
    }

    /// Whether the grid's `lambda` was given with `log: true`.
    pub(crate) fn grid_levels_are_log(&self) -> bool {
        self.experiment["studies"]["grid"]["lambda"]["log"] == true
    }

    /// Whether this axis of the `carbon` study was given with `log: true`.
    pub(crate) fn carbon_axis_is_log(&self, key: &str) -> bool {
        self.experiment["studies"]["carbon"][key]["log"] == true
    }

    /// Whether this key of `grid.vary` was given with `log: true`.
    pub(crate) fn varies_by_log(&self, key: &str) -> bool {
        self.experiment["studies"]["grid"]["vary"][key]["log"] == true
    }
}
