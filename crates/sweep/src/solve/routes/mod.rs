//! The routes among which the MILP chooses: all of them, or those that matter to one cell.

mod catalogue;
mod completion;
mod label_setting;
pub mod listing;
pub mod pricing;

use freight_core::Case;

pub use self::catalogue::{Catalogue, Route, Routes};
use self::listing::Listing;

/// A case that is ready to be solved.
pub struct Instance {
    pub case: Case,
    /// All its routes. Without them, each solve looks for those that it needs.
    pub routes: Option<Catalogue>,
}

impl Instance {
    pub fn new(case: Case, listing: Listing) -> Self {
        Self {
            routes: listing.list(&case),
            case,
        }
    }
}
