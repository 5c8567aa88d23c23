//! A fuzzy number as an experiment writes it.

use freight_core::Fuzzy;
use schemars::{JsonSchema, Schema, SchemaGenerator, json_schema};
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use super::rules::Points;

/// A number, an interval [min, max], a triangle [min, likely, max] or a trapezoid [a, b, c, d].
#[derive(Clone, Copy, Debug, PartialEq, Deserialize, Serialize)]
#[serde(untagged)]
pub enum FuzzyValue {
    Crisp(f64),
    Interval([f64; 2]),
    Triangle([f64; 3]),
    Trapezoid(Points),
}

impl FuzzyValue {
    pub fn points(self) -> Points {
        match self {
            Self::Crisp(value) => [value; 4],
            Self::Interval([a, d]) => [a, a, d, d],
            Self::Triangle([a, b, d]) => [a, b, b, d],
            Self::Trapezoid(points) => points,
        }
    }

    pub fn fuzzy(self) -> Fuzzy {
        fuzzy(self.points())
    }

    /// The middle of its peak.
    pub fn likely(self) -> f64 {
        let [_, from, to, _] = self.points();
        from.midpoint(to)
    }

    /// The shortest form of these points.
    pub fn of_points(points @ [a, b, c, d]: Points) -> Self {
        match (a == d, b == c) {
            (true, _) => Self::Crisp(a),
            (false, true) => Self::Triangle([a, b, d]),
            (false, false) => Self::Trapezoid(points),
        }
    }

    /// A share of a value, point by point. Twelve digits make 130% of 6 the 7.8 that one would type.
    pub fn share_of(own: Points, share: f64) -> Self {
        let rounded = |point: f64| {
            format!("{:.11e}", point * share)
                .parse()
                .unwrap_or(point * share)
        };
        Self::of_points(if share == 1.0 { own } else { own.map(rounded) })
    }

    /// For a key that is true or false, which are 1 and 0 here.
    pub fn check_flag(self) -> Result<(), String> {
        match self {
            Self::Crisp(0.0 | 1.0) => Ok(()),
            _ => Err("this key is true or false".into()),
        }
    }

    /// Whether it is written in a form that the paper's model does not have.
    pub fn has_flat_peak(self) -> bool {
        matches!(self, Self::Interval(_) | Self::Trapezoid(_))
    }

    /// The same number, written with three points if `flat_peak` is false, and else with four.
    pub fn in_full(self, flat_peak: bool) -> Self {
        let [a, b, c, d] = self.points();
        if flat_peak {
            Self::Trapezoid([a, b, c, d])
        } else {
            Self::Triangle([a, b, d])
        }
    }

    /// The schema of a fuzzy value whose points are all above 0.
    pub fn positive_schema(_: &mut SchemaGenerator) -> Schema {
        schema_with(json!({"type": "number", "exclusiveMinimum": 0}))
    }

    /// Likewise, for a key that may be left out.
    pub fn optional_positive_schema(generator: &mut SchemaGenerator) -> Schema {
        json_schema!({"anyOf": [Self::positive_schema(generator), {"type": "null"}]})
    }
}

pub fn fuzzy([a, b, c, d]: Points) -> Fuzzy {
    Fuzzy::trapezoid(a, b, c, d).expect("fuzzy numbers are checked as they are read")
}

fn schema_with(point: Value) -> Schema {
    let list =
        json!({"type": "array", "items": point, "minItems": 2, "maxItems": 4, "x-rule": "fuzzy"});
    json_schema!({"anyOf": [point, list]})
}

impl JsonSchema for FuzzyValue {
    fn schema_name() -> std::borrow::Cow<'static, str> {
        "Fuzzy".into()
    }

    fn json_schema(_: &mut SchemaGenerator) -> Schema {
        schema_with(json!({"type": "number", "minimum": 0}))
    }
}
