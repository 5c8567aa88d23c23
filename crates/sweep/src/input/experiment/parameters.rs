//! The numbers of a case that the experiment file gives.
//!
//! Saved solves are keyed by the JSON of [`Parameters`], so a key that release 0.1.0 did not have is
//! left out of it while it has its default.

use std::collections::BTreeMap;

use freight_core::Measure;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::input::FuzzyValue;

pub fn is_default<T: Default + PartialEq>(value: &T) -> bool {
    *value == T::default()
}

#[derive(Clone, Debug, Deserialize, Serialize, JsonSchema)]
#[serde(default)]
pub struct Parameters {
    /// Periodic services repeat while their likely departure is within this time. Default: the last `due_h` or `latest_h` + 24.
    #[schemars(range(min = 0))]
    pub horizon_h: Option<f64>,
    /// The most legs of a route.
    #[schemars(range(min = 1, max = 1000))]
    pub max_legs: u32,
    /// Multiplies every order's TEU, point by point.
    #[schemars(schema_with = "FuzzyValue::positive_schema")]
    pub demand_factor: FuzzyValue,
    /// Cuts every larger order into lots of this size, which may take different routes. An order's own `lot_teu` comes first. Default: orders stay whole.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schemars(extend("exclusiveMinimum" = 0))]
    pub lot_teu: Option<f64>,
    /// The modes of transport, under any names.
    pub modes: BTreeMap<String, Mode>,
    /// What arriving off the due time costs, unless an order gives its own rates.
    pub penalty: Penalty,
    /// How a fuzzy constraint is held to λ: `credibility`, `possibility`, `necessity` or `ranking`. Default: `credibility`.
    #[serde(skip_serializing_if = "is_default")]
    pub measure: MeasureName,
    /// What passing between two legs adds, by the mode left and then the mode taken. One entry serves both ways unless both are given.
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    pub transfers: BTreeMap<String, BTreeMap<String, Transfer>>,
}

impl Default for Parameters {
    fn default() -> Self {
        Self {
            horizon_h: None,
            max_legs: 5,
            demand_factor: FuzzyValue::Crisp(1.0),
            lot_teu: None,
            modes: BTreeMap::new(),
            penalty: Penalty::default(),
            measure: MeasureName::default(),
            transfers: BTreeMap::new(),
        }
    }
}

impl Parameters {
    /// The transfer from one mode to another: its own entry, or else that of the way back.
    pub fn transfer(&self, from: &str, to: &str) -> Option<&Transfer> {
        self.own_transfer(from, to).or(self.own_transfer(to, from))
    }

    pub fn own_transfer(&self, from: &str, to: &str) -> Option<&Transfer> {
        self.transfers.get(from)?.get(to)
    }

    /// Whether these go beyond the paper's model.
    pub fn use_options(&self) -> bool {
        !matches!(self.demand_factor, FuzzyValue::Crisp(_))
            || self.lot_teu.is_some()
            || !is_default(&self.measure)
            || !self.transfers.is_empty()
            || self.modes.values().any(Mode::uses_options)
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Deserialize, Serialize, JsonSchema)]
#[serde(rename_all = "lowercase")]
pub enum MeasureName {
    #[default]
    Credibility,
    Possibility,
    Necessity,
    Ranking,
}

impl From<MeasureName> for Measure {
    fn from(name: MeasureName) -> Self {
        match name {
            MeasureName::Credibility => Self::Credibility,
            MeasureName::Possibility => Self::Possibility,
            MeasureName::Necessity => Self::Necessity,
            MeasureName::Ranking => Self::Ranking,
        }
    }
}

#[derive(Clone, Debug, Deserialize, Serialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
pub struct Mode {
    /// The fare for a TEU and km. Needed unless `cost_by_distance` is given, or each service gives `cost_per_teu`.
    #[schemars(range(min = 0))]
    pub cost_per_teu_km: Option<f64>,
    /// CO₂ for a TEU and km. Needed unless each service gives `emission_kg_per_teu`.
    #[schemars(range(min = 0))]
    pub emission_kg_per_teu_km: Option<f64>,
    /// The cost of one loading or one unloading of a TEU.
    #[schemars(range(min = 0))]
    pub handling_cost_per_teu: f64,
    /// The time of one loading or one unloading, for each TEU.
    pub handling_h_per_teu: FuzzyValue,
    /// The time of one loading or one unloading, whatever the order's size.
    pub handling_h: FuzzyValue,
    /// The cost of a TEU waiting an hour for this mode's departure.
    #[schemars(range(min = 0))]
    pub storage_cost_per_teu_h: f64,
    /// Multiplies travel times point by point, so [0.9, 1, 1.3] makes a crisp timetable fuzzy.
    pub travel_factor: FuzzyValue,
    /// Multiplies capacities point by point.
    pub capacity_factor: FuzzyValue,
    /// CO₂ of one loading or one unloading of a TEU. Default: `0`.
    #[serde(skip_serializing_if = "is_default")]
    #[schemars(range(min = 0))]
    pub handling_emission_kg_per_teu: f64,
    /// A service with no `travel_h` takes its distance at this speed.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schemars(schema_with = "FuzzyValue::optional_positive_schema")]
    pub speed_kmh: Option<FuzzyValue>,
    /// Fare bands as [km, rate]: the fare for a TEU and km on the whole of a link longer than so many km, in place of `cost_per_teu_km`.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub cost_by_distance: Vec<Band>,
    /// Whether a flexible last leg leaves later rather than arrive early. Default: `false`.
    #[serde(skip_serializing_if = "is_default")]
    pub may_wait: bool,
    /// Rush hours as [clock hour, factor] on a flexible leg's travel time. It is linear between the
    /// points, and from the last across midnight to the first.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub travel_by_hour: Vec<HourFactor>,
    /// A matrix of km between nodes, each filled cell of which is a service of this mode.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub distances: Option<String>,
    /// Whether all its services are taken out of the case. Default: `false`.
    #[serde(skip_serializing_if = "is_default")]
    pub closed: bool,
}

#[derive(Clone, Copy, Debug, Deserialize, Serialize, JsonSchema)]
#[schemars(extend("x-rule" = "band"))]
pub struct Band(#[schemars(inner(range(min = 0)))] pub [f64; 2]);

#[derive(Clone, Copy, Debug, Deserialize, Serialize, JsonSchema)]
#[schemars(extend("x-rule" = "hour"))]
pub struct HourFactor(pub [f64; 2]);

impl Mode {
    /// The fare for a TEU and km on a link of this length. A band from 0 covers a link of 0 km too.
    pub fn fare_rate(&self, km: f64) -> Option<f64> {
        let mut bands = self.cost_by_distance.iter().rev();
        let band = bands.find(|Band([beyond, _])| km > *beyond || *beyond == 0.0);
        band.map(|Band([_, rate])| *rate).or(self.cost_per_teu_km)
    }

    /// Whether its flexible legs do anything but leave at once and take their usual time.
    pub fn has_timing_rule(&self) -> bool {
        self.may_wait || !self.travel_by_hour.is_empty()
    }

    fn uses_options(&self) -> bool {
        let fuzzy = [
            self.handling_h,
            self.handling_h_per_teu,
            self.travel_factor,
            self.capacity_factor,
        ];
        fuzzy.into_iter().any(FuzzyValue::has_flat_peak)
            || self.has_timing_rule()
            || self.handling_emission_kg_per_teu > 0.0
            || self.speed_kmh.is_some()
            || !self.cost_by_distance.is_empty()
    }
}

impl Default for Mode {
    fn default() -> Self {
        Self {
            cost_per_teu_km: None,
            emission_kg_per_teu_km: None,
            handling_cost_per_teu: 0.0,
            handling_h_per_teu: FuzzyValue::Crisp(0.0),
            handling_h: FuzzyValue::Crisp(0.0),
            storage_cost_per_teu_h: 0.0,
            travel_factor: FuzzyValue::Crisp(1.0),
            capacity_factor: FuzzyValue::Crisp(1.0),
            handling_emission_kg_per_teu: 0.0,
            speed_kmh: None,
            cost_by_distance: Vec::new(),
            may_wait: false,
            travel_by_hour: Vec::new(),
            distances: None,
            closed: false,
        }
    }
}

#[derive(Clone, Debug, Default, Deserialize, Serialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
pub struct Penalty {
    /// The cost of a TEU arriving an hour early. Default: `0`.
    #[schemars(range(min = 0))]
    pub early_per_teu_h: Option<f64>,
    /// The cost of a TEU arriving an hour late. Default: `0`, with a warning.
    #[schemars(range(min = 0))]
    pub late_per_teu_h: Option<f64>,
}

#[derive(Clone, Debug, Deserialize, Serialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
pub struct Transfer {
    /// Whether a route may make this transfer.
    pub allowed: bool,
    /// Its cost for a TEU, on top of handling.
    #[schemars(range(min = 0))]
    pub cost_per_teu: f64,
    /// Its CO₂ for a TEU.
    #[schemars(range(min = 0))]
    pub emission_kg_per_teu: f64,
    /// Its time, whatever the order's size.
    pub time_h: FuzzyValue,
    /// Its time for each TEU.
    pub time_h_per_teu: FuzzyValue,
}

impl Default for Transfer {
    fn default() -> Self {
        Self {
            allowed: true,
            cost_per_teu: 0.0,
            emission_kg_per_teu: 0.0,
            time_h: FuzzyValue::Crisp(0.0),
            time_h_per_teu: FuzzyValue::Crisp(0.0),
        }
    }
}
