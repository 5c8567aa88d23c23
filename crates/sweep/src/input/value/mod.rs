//! The values that experiments and tables share: fuzzy numbers, levels and weights.

pub mod fuzzy_value;
pub mod rules;
