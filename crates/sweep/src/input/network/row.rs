//! What services and orders have in common: each is a row, with a value for each column.

use crate::input::table::Origin;
use crate::input::value::rules::Points;

/// A service or an order as it was understood, whichever form it was written in.
pub trait Row {
    fn id(&self) -> &str;

    /// The cells that give it.
    fn origin(&self) -> &Origin;

    /// What it has in a column of names.
    fn name_in(&self, column: &str) -> Option<String>;

    /// What it has in a column of numbers. A crisp number has four equal points.
    fn points_in(&self, column: &str) -> Option<Points>;
}
