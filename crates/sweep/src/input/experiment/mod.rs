//! The experiment file. Doc comments here describe the keys in the JSON Schema and in
//! `docs/keys.md`.

pub mod axis;
pub mod parameters;
pub mod questions;

use report::style::Style;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use self::axis::Axis;
use self::parameters::{MeasureName, is_default};
use self::questions::{Also, Amount, Bottlenecks, Given, KeyAxis, Setting, WhatIf};
use crate::input::Parameters;

/// A map that keeps the order in which its keys were written.
type InOrder = serde_json::Map<String, serde_json::Value>;
type MapOf<T> = std::collections::BTreeMap<String, T>;

/// A Freightfront experiment.
#[derive(Clone, Debug, Deserialize, Serialize, JsonSchema)]
#[schemars(deny_unknown_fields)]
pub struct Experiment {
    /// The version of this file's format. Version 1 ignores the table columns that it did not have.
    #[serde(default = "current_version")]
    #[schemars(range(min = 1, max = 2))]
    pub format_version: u32,
    /// Results go to `results/NAME` under the working directory. Default: the file's name.
    pub name: Option<String>,
    /// A label for costs.
    pub currency: Option<String>,
    /// A label for loads, such as `t`. Keys and columns keep their names. Default: `TEU`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub unit: Option<String>,
    /// The services table, relative to this file: .csv, .tsv, .xlsx, .xls, .ods or .parquet; `book.xlsx#Sheet` picks a sheet.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub services: Option<String>,
    /// A table of links with a distance for each mode, beside `services` or in its place.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub links: Option<String>,
    /// Whether each link of `links` and `distances` also runs back. Default: `false`.
    #[serde(default, skip_serializing_if = "is_default")]
    pub both_ways: bool,
    /// The orders table, named as `services` is.
    pub orders: String,
    /// A table of nodes, which need not list them all.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub nodes: Option<String>,
    /// New values for single cells of the tables, by dotted key, as in `services.ID.capacity_teu: 80%`.
    #[serde(default, skip_serializing_if = "InOrder::is_empty")]
    #[schemars(with = "MapOf<Option<Setting>>")]
    pub changes: InOrder,
    /// Your own headers for the columns of the tables.
    #[serde(default, skip_serializing_if = "is_default")]
    pub columns: OwnHeaders,
    /// The date and time from which hours count, such as `2026-03-01 06:00`. Tables may then hold dates. Default: a midnight.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub time_zero: Option<String>,
    /// Whether `03/04/2026` is 3 April. Default: such a date is refused.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub day_first: Option<bool>,
    /// The encoding of text tables with no byte-order mark, such as `gbk` or `cp932`. Default: UTF-8, else a guess.
    pub encoding: Option<String>,
    #[serde(flatten)]
    pub parameters: Parameters,
    /// When a solve may stop.
    #[serde(default)]
    pub solver: Solver,
    /// The default λ and weights of every study. Figures 3 and 4, the simulation and the
    /// sensitivity study hold them fixed.
    #[serde(default)]
    pub baseline: Baseline,
    /// The studies to run.
    #[serde(default)]
    pub studies: Studies,
    /// How the figures are drawn.
    #[serde(default, skip_serializing_if = "is_default")]
    pub figures: Figures,
}

#[derive(Clone, Debug, PartialEq, Deserialize, Serialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
pub struct Figures {
    /// The printed width in inches, such as 3.5 for one column. The layout follows.
    #[schemars(range(min = 2, max = 14))]
    pub width_in: f64,
    /// The size of all text at that width.
    #[schemars(range(min = 5, max = 16))]
    pub font_pt: f64,
    /// The files for each figure: any of `png`, `svg` and `pdf`.
    #[schemars(length(min = 1))]
    pub formats: Vec<FigureFormat>,
    /// KEY: TEXT, your own words for a varied key, `modes.NAME`, `cost`, `emission_kg` or `credibility_level`.
    pub labels: MapOf<String>,
}

#[derive(Clone, Copy, Debug, PartialEq, Deserialize, Serialize, JsonSchema)]
#[serde(rename_all = "lowercase")]
pub enum FigureFormat {
    Png,
    Svg,
    Pdf,
}

// `report` has the same keys, and their defaults. They stand here too for the schema and the manual.
impl Default for Figures {
    fn default() -> Self {
        let Style {
            width_in,
            font_pt,
            formats,
            labels,
        } = Style::default();
        let formats =
            serde_json::from_value(serde_json::json!(formats)).expect("the formats are the same");
        Self {
            width_in,
            font_pt,
            formats,
            labels,
        }
    }
}

impl Figures {
    pub fn style(&self) -> Style {
        serde_json::from_value(serde_json::json!(self)).expect("the keys are the same")
    }
}

#[derive(Clone, Debug, Default, PartialEq, Deserialize, Serialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
pub struct OwnHeaders {
    /// COLUMN: HEADER, for the services table.
    pub services: MapOf<String>,
    /// Likewise for the table of links.
    pub links: MapOf<String>,
    /// Likewise for the orders table.
    pub orders: MapOf<String>,
    /// Likewise for the nodes table.
    #[serde(skip_serializing_if = "MapOf::is_empty")]
    pub nodes: MapOf<String>,
    /// Likewise for the files of `studies.given.plans`.
    #[serde(skip_serializing_if = "MapOf::is_empty")]
    pub plans: MapOf<String>,
    /// Headers to leave unread in any of these tables and in matrices, with no warning.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub ignore: Vec<String>,
}

fn current_version() -> u32 {
    2
}

#[derive(Clone, Copy, Debug, Deserialize, Serialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
pub struct Solver {
    /// The relative gap at which a plan is good enough. Fronts and surfaces have their own, and
    /// steps are exact.
    #[schemars(range(min = 0, max = 1))]
    pub gap: f64,
    /// Wall time for one solve, such as a cell or a point of a front.
    #[schemars(extend("exclusiveMinimum" = 0))]
    pub seconds: f64,
    /// Wall time for all the solving of a run. Every answer first gets a plan and a bound, and the time
    /// left goes to the widest gaps. Default: no limit.
    #[schemars(extend("exclusiveMinimum" = 0))]
    #[serde(skip_serializing_if = "Option::is_none")]
    pub total_seconds: Option<f64>,
}

impl Default for Solver {
    fn default() -> Self {
        Self {
            gap: 0.0,
            seconds: 60.0,
            total_seconds: None,
        }
    }
}

#[derive(Clone, Copy, Debug, Deserialize, Serialize, JsonSchema)]
#[schemars(extend("x-rule" = "weights"))]
pub struct Pair(pub [f64; 2]);

#[derive(Clone, Debug, Default, Deserialize, Serialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
pub struct Baseline {
    /// [ω₁, ω₂]. Default: the first weights of the studies, else [1, 1].
    pub weights: Option<Pair>,
    /// λ. Default: the highest of the studies, else 1.
    #[schemars(range(min = 0, max = 1))]
    pub lambda: Option<f64>,
}

#[derive(Clone, Debug, Deserialize, Serialize, JsonSchema)]
#[serde(untagged, deny_unknown_fields)]
pub enum WeightList {
    Pairs(#[schemars(length(min = 1))] Vec<Pair>),
    Crossed { cost: Axis, emission: Axis },
}

#[derive(Clone, Debug, Default, Deserialize, Serialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
pub struct Studies {
    /// The best plan for each λ, pair of weights and variant.
    pub grid: Option<Grid>,
    /// Every Pareto plan.
    pub front: Option<Front>,
    /// The intervals of λ on which each plan is best.
    pub steps: Option<Steps>,
    /// Every plan that no other beats in cost, CO₂ and credibility together.
    pub surface: Option<Surface>,
    /// The best plan under a carbon tax, a cap, cap-and-trade and offsets.
    pub carbon: Option<Carbon>,
    /// Named cases side by side, each with some keys or tables changed.
    pub what_if: Option<WhatIf>,
    /// What each service and terminal is worth, and where more capacity pays.
    pub bottlenecks: Option<Bottlenecks>,
    /// Your own plans, priced and held against the best.
    pub given: Option<Given>,
    /// How often each plan holds when the fuzzy numbers are drawn at random.
    pub simulation: Option<Simulation>,
    /// Which parameters move cost and CO₂ most.
    pub sensitivity: Option<Sensitivity>,
}

#[derive(Clone, Debug, Default, Deserialize, Serialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
pub struct Grid {
    /// An axis of λ. Default: the baseline's.
    pub lambda: Option<Axis>,
    /// A list of [ω₁, ω₂], or `{cost: AXIS, emission: AXIS}` for all pairs. Default: the baseline's.
    pub weights: Option<WeightList>,
    /// Further axes, by dotted key of the case. A list for a fuzzy key may hold fuzzy numbers, and `80%` is a share of the key's own value.
    #[schemars(with = "Option<MapOf<KeyAxis>>")]
    pub vary: Option<InOrder>,
    /// In place of `vary`: a table with a row for each variant and a column for each key.
    pub design: Option<String>,
}

#[derive(Clone, Debug, Default, Deserialize, Serialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
pub struct Front {
    /// An axis of λ. Default: the baseline's.
    pub lambda: Option<Axis>,
    /// At most so many points, spread along each front. Default: all.
    #[schemars(range(min = 1, max = 100_000))]
    pub points: Option<u32>,
    /// No plan beats a point by more than this share in both cost and CO₂. Default: `0`, an exact
    /// front.
    #[serde(skip_serializing_if = "is_default")]
    #[schemars(range(min = 0, max = 1))]
    pub gap: f64,
    /// The weights of cost and CO₂ in choosing each front's compromise, once both are scaled to the front's extent. Default: `[1, 1]`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub compromise: Option<Pair>,
}

#[derive(Clone, Debug, Default, Deserialize, Serialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
pub struct Steps {
    /// Weights, as for the grid. Default: the baseline's.
    pub weights: Option<WeightList>,
}

#[derive(Clone, Copy, Debug, Default, Deserialize, Serialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
pub struct Surface {
    /// At most so many points, spread along the front at each level. Default: all.
    #[schemars(range(min = 1, max = 100_000))]
    pub points: Option<u32>,
    /// No plan that is as credible beats a point by more than this share in both cost and CO₂.
    #[schemars(range(min = 0, max = 1))]
    pub gap: f64,
}

#[derive(Clone, Debug, Default, Deserialize, Serialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
pub struct Carbon {
    /// An axis of prices for a tonne of CO₂.
    pub price_per_t: Option<Axis>,
    /// An axis of quotas, in tonnes of CO₂ for all orders together.
    pub quota_t: Option<Axis>,
    /// A list of `tax`, `cap`, `trade` and `offset`. Default: all that the given axes allow.
    #[schemars(length(min = 1))]
    pub policies: Option<Vec<PolicyName>>,
    /// An axis of λ. Default: the baseline's.
    pub lambda: Option<Axis>,
}

#[derive(Clone, Copy, Debug, PartialEq, Deserialize, Serialize, JsonSchema)]
#[serde(rename_all = "lowercase")]
pub enum PolicyName {
    Tax,
    Cap,
    Trade,
    Offset,
}

impl PolicyName {
    pub const ALL: [Self; 4] = [Self::Tax, Self::Cap, Self::Trade, Self::Offset];

    pub fn as_str(self) -> &'static str {
        match self {
            Self::Tax => "tax",
            Self::Cap => "cap",
            Self::Trade => "trade",
            Self::Offset => "offset",
        }
    }

    pub fn has_price(self) -> bool {
        self != Self::Cap
    }

    pub fn has_quota(self) -> bool {
        self != Self::Tax
    }
}

#[derive(Clone, Debug, Deserialize, Serialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
pub struct Simulation {
    /// How many scenarios to draw.
    #[schemars(range(min = 1, max = 1_000_000_000))]
    pub scenarios: u64,
    /// For how many of the first scenarios to find the best plan in hindsight.
    #[schemars(range(max = 100_000))]
    pub hindsight: u64,
    /// The seed of the draws.
    pub seed: u64,
    /// The feasible share that a recommended plan's interval must lie above.
    #[schemars(range(min = 0, max = 1))]
    pub target: f64,
    /// A list of the measures to plan under, named as in `measure`. Default: the experiment's.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schemars(length(min = 1))]
    pub measures: Option<Vec<MeasureName>>,
    /// A list of `front` and `given`: the studies whose plans are simulated too. Default: none.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub also: Vec<Also>,
}

impl Default for Simulation {
    fn default() -> Self {
        Self {
            scenarios: 10_000,
            hindsight: 20,
            seed: 1,
            target: 0.95,
            measures: None,
            also: Vec::new(),
        }
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Deserialize, Serialize, JsonSchema)]
#[serde(rename_all = "lowercase")]
pub enum SensitivityMethod {
    #[default]
    Tornado,
    Sobol,
}

#[derive(Clone, Debug, Deserialize, Serialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Sensitivity {
    /// `tornado` or `sobol`.
    #[serde(default)]
    pub method: SensitivityMethod,
    /// [low, high] by dotted key of the case, such as [80%, 120%]; `lambda` is a key too.
    #[schemars(with = "MapOf<[Amount; 2]>")]
    pub parameters: InOrder,
    /// Sobol: the number of base samples, each of which takes parameters + 2 solves; a power of 2
    /// is best.
    #[serde(default = "usual_samples")]
    #[schemars(range(min = 2, max = 65_536))]
    pub samples: u32,
    /// Sobol: the seed of the sample and the bootstrap.
    #[serde(default = "usual_seed")]
    pub seed: u64,
}

fn usual_samples() -> u32 {
    256
}

fn usual_seed() -> u64 {
    1
}
