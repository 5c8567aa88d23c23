//! The keys of the studies that follow a solve, and the values that a change may take.

use schemars::{JsonSchema, Schema, SchemaGenerator, json_schema};
use serde::{Deserialize, Serialize};

use super::{Front, InOrder, MapOf};
use crate::input::FuzzyValue;

#[derive(Clone, Debug, Deserialize, Serialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct WhatIf {
    /// Each case by its name, as new values by dotted key.
    #[schemars(with = "MapOf<MapOf<Anything>>")]
    pub cases: InOrder,
    /// Whether each case gets its front too, with the `points` and `gap` of `studies.front` or with
    /// keys of its own. Default: `false`.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub front: Option<FrontOfCases>,
}

#[derive(Clone, Debug, Deserialize, Serialize, JsonSchema)]
#[serde(untagged)]
pub enum FrontOfCases {
    Wanted(bool),
    With(Front),
}

#[derive(Clone, Copy, Debug, Deserialize, Serialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
pub struct Bottlenecks {
    /// The capacity that each service is given in turn, on each of its runs.
    #[schemars(extend("exclusiveMinimum" = 0))]
    pub extra_teu: f64,
}

impl Default for Bottlenecks {
    fn default() -> Self {
        Self { extra_teu: 10.0 }
    }
}

#[derive(Clone, Debug, Deserialize, Serialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Given {
    /// Each file of plans by a name of your choice, named as `services` is.
    #[schemars(with = "MapOf<String>")]
    pub plans: InOrder,
}

/// The studies whose plans the simulation can try too.
#[derive(Clone, Copy, Debug, PartialEq, Deserialize, Serialize, JsonSchema)]
#[serde(rename_all = "lowercase")]
pub enum Also {
    Front,
    Given,
}

impl Also {
    /// The study's key.
    pub fn name(self) -> &'static str {
        match self {
            Self::Front => "front",
            Self::Given => "given",
        }
    }
}

/// Declares a type that stands only in the schema. Its values are read as JSON, since what they
/// mean depends on their key.
macro_rules! in_the_schema {
    ($(#[doc = $about:literal] $name:ident = |$generator:pat_param| $schema:tt;)+) => {$(
        #[doc = $about]
        pub struct $name;

        impl JsonSchema for $name {
            fn schema_name() -> std::borrow::Cow<'static, str> {
                stringify!($name).into()
            }

            fn json_schema($generator: &mut SchemaGenerator) -> Schema {
                json_schema!($schema)
            }
        }
    )+};
}

in_the_schema! {
    /// Any value at all.
    Anything = |_| {};
    /// A number, a share such as `80%`, a time, or true or false.
    Amount = |_| {"anyOf": [{"type": "number"}, {"type": "string"}, {"type": "boolean"}]};
    /// An amount or a fuzzy number.
    Setting = |generator| {"anyOf": [Amount::json_schema(generator), FuzzyValue::json_schema(generator)]};
    /// One amount, a list of settings, or a range of amounts.
    KeyAxis = |generator| {"anyOf": [
        Amount::json_schema(generator),
        {"type": "array", "items": Setting::json_schema(generator), "minItems": 1},
        {
            "type": "object",
            "properties": {
                "from": Amount::json_schema(generator),
                "to": Amount::json_schema(generator),
                "step": Amount::json_schema(generator),
                "points": {"type": "integer", "minimum": 1},
                "log": {"type": "boolean"},
            },
            "required": ["from", "to"],
            "additionalProperties": false,
        },
    ]};
}
