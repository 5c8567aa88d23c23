//! The rules for levels, weights and triangles, wherever they are written: in the experiment, in a
//! table or on the command line.

use freight_core::{Level, Weights};
use report::format::brief;

/// The min, likely and max of a triangular fuzzy number.
pub type Points = [f64; 3];

/// The key that stands for λ in a sensitivity study or a design.
pub const LEVEL_KEY: &str = "lambda";

/// A credibility level, or what is wrong with it.
pub fn level(value: f64) -> Result<Level, String> {
    Level::new(value).ok_or_else(|| format!("λ = {value} is outside [0, 1]"))
}

/// A pair of weights, or what is wrong with it.
pub fn weights(cost: f64, emission: f64) -> Result<Weights, String> {
    let fault = if cost < 0.0 || emission < 0.0 {
        "must not be negative"
    } else {
        "make every plan equally good; one must be above 0"
    };
    Weights::new(cost, emission)
        .ok_or_else(|| format!("the weights ({}, {}) {fault}", brief(cost), brief(emission)))
}

/// Three points in order.
pub(super) fn triangle(min: f64, likely: f64, max: f64) -> Result<Points, String> {
    if min > likely {
        Err(format!(
            "min {min} is above likely {likely}; a fuzzy value is min ≤ likely ≤ max"
        ))
    } else if likely > max {
        Err(format!(
            "likely {likely} is above max {max}; a fuzzy value is min ≤ likely ≤ max"
        ))
    } else {
        Ok([min, likely, max])
    }
}
