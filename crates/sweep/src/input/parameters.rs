//! The numbers of a case that the experiment file gives, and changes to them.

use std::collections::BTreeMap;

use freight_core::Fuzzy;
use schemars::{JsonSchema, Schema, SchemaGenerator, json_schema};
use serde::{Deserialize, Serialize};
use serde_json::Value;

/// A number, or a triangle [min, likely, max].
#[derive(Clone, Copy, Debug, PartialEq, Deserialize, Serialize)]
#[serde(untagged)]
pub enum FuzzyValue {
    Crisp(f64),
    Triangle([f64; 3]),
}

impl FuzzyValue {
    pub fn points(self) -> [f64; 3] {
        match self {
            Self::Crisp(value) => [value; 3],
            Self::Triangle(points) => points,
        }
    }

    pub(super) fn fuzzy(self) -> Fuzzy {
        let [min, likely, max] = self.points();
        Fuzzy::new(min, likely, max).expect("triangles are checked as they are read")
    }
}

impl JsonSchema for FuzzyValue {
    fn schema_name() -> std::borrow::Cow<'static, str> {
        "Fuzzy".into()
    }

    fn json_schema(_: &mut SchemaGenerator) -> Schema {
        let number = serde_json::json!({"type": "number", "minimum": 0});
        json_schema!({"anyOf": [number, {"type": "array", "items": number, "minItems": 3, "maxItems": 3, "x-rule": "triangle"}]})
    }
}

#[derive(Clone, Debug, Deserialize, Serialize, JsonSchema)]
#[serde(default)]
pub struct Parameters {
    /// Periodic services repeat while their likely departure is within this time. Default: the latest due time + 24.
    #[schemars(range(min = 0))]
    pub horizon_h: Option<f64>,
    /// The most legs of a route.
    #[schemars(range(min = 1, max = 1000))]
    pub max_legs: u32,
    /// Multiplies every order's TEU.
    #[schemars(extend("exclusiveMinimum" = 0))]
    pub demand_factor: f64,
    /// The modes of transport, under any names.
    pub modes: BTreeMap<String, Mode>,
    /// What arriving off the due time costs, unless an order gives its own rates.
    pub penalty: Penalty,
}

impl Default for Parameters {
    fn default() -> Self {
        Self {
            horizon_h: None,
            max_legs: 5,
            demand_factor: 1.0,
            modes: BTreeMap::new(),
            penalty: Penalty::default(),
        }
    }
}

#[derive(Clone, Debug, Deserialize, Serialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
pub struct Mode {
    /// The fare for a TEU and km. Needed unless each service gives `cost_per_teu`.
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
        }
    }
}

#[derive(Clone, Debug, Default, Deserialize, Serialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
pub struct Penalty {
    /// The cost of a TEU arriving an hour early. Default: 0.
    #[schemars(range(min = 0))]
    pub early_per_teu_h: Option<f64>,
    /// The cost of a TEU arriving an hour late. Default: 0, with a warning.
    #[schemars(range(min = 0))]
    pub late_per_teu_h: Option<f64>,
}

/// A new value for a dotted key of [`Parameters`].
pub type Change = (String, FuzzyValue);

/// Calls `visit` with the path of each number or triangle.
fn each_leaf(
    value: &mut Value,
    path: &mut Vec<String>,
    visit: &mut impl FnMut(&[String], &mut Value),
) {
    let Value::Object(map) = value else {
        return visit(path, value);
    };
    for (key, value) in map {
        path.push(key.clone());
        each_leaf(value, path, visit);
        path.pop();
    }
}

impl Parameters {
    fn tree(&self) -> Value {
        serde_json::to_value(self).expect("parameters are plain data")
    }

    /// The path of every key that can be changed, by its dotted name.
    pub(super) fn keys(&self) -> BTreeMap<String, Vec<String>> {
        let mut keys = BTreeMap::new();
        each_leaf(&mut self.tree(), &mut Vec::new(), &mut |path, _| {
            _ = keys.insert(path.join("."), path.to_vec())
        });
        keys
    }

    /// These parameters with changes that have been validated.
    pub fn with(&self, changes: &[Change]) -> Self {
        let mut tree = self.tree();
        each_leaf(&mut tree, &mut Vec::new(), &mut |path, slot| {
            let key = path.join(".");
            match changes.iter().find(|(changed, _)| *changed == key) {
                Some((_, value)) if slot.is_u64() => {
                    *slot = (value.points()[1].round() as u64).into()
                }
                Some((_, value)) => *slot = serde_json::json!(value),
                None => {}
            }
        });
        serde_json::from_value(tree).expect("changes are checked against the schema")
    }
}
