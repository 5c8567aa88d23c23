//! The routes among which the MILP chooses: all of them, or those that matter to one request.

mod catalogue;
mod completion;
mod label_setting;
mod last_stretch;
pub mod listing;
mod network;
mod prices;
mod pricing;

pub use self::catalogue::{Catalogue, FoundRoute, Routes};
pub use self::label_setting::Wanted;
pub use self::network::Network;
pub use self::prices::{Prices, Rates};
pub use self::pricing::Pricer;
