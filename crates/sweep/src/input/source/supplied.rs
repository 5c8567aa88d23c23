//! What the Python package hands over in place of files.

use std::collections::HashMap;

use serde::{Deserialize, Serialize};
use serde_json::{Map, Value};

#[derive(Default, Deserialize)]
pub struct Supplied {
    /// The keys of the experiment, if it has no file.
    pub experiment: Option<Map<String, Value>>,
    /// New values by dotted key, as `--set` gives them.
    pub changes: Map<String, Value>,
    /// Tables, by the names that the experiment has for them in place of paths.
    pub frames: HashMap<String, DataFrame>,
    /// When the clocks change, if `time_zero` has a time zone: the changes of a [`freight_core::Clock`].
    pub clock_changes: Vec<[f64; 2]>,
}

/// A pandas or polars frame.
#[derive(Deserialize, Serialize)]
pub struct DataFrame {
    pub header: Vec<String>,
    pub rows: Vec<Vec<Option<FrameCell>>>,
    /// What messages call each row.
    #[serde(skip_serializing)]
    pub row_numbers: Vec<usize>,
    /// How many cells it has. One that is far too large comes without them.
    #[serde(skip_serializing)]
    pub cells: usize,
}

#[derive(Deserialize, Serialize)]
#[serde(untagged)]
pub enum FrameCell {
    Number(f64),
    Text(String),
}
