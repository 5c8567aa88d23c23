//! The machinery of a run, apart from what each study computes.

mod asking;
pub mod forecast;
pub mod hidden_routes;
pub mod input_rows;
pub mod interrupt;
mod plan_rows;
mod plans;
mod prepared;
mod question;
mod reasons;
mod schedule;
mod session;
mod shard;
mod so_far;
mod store;
mod turns;

pub use plan_rows::modal_split;
pub use plans::plan_id;
pub use prepared::PreparedCase;
pub use question::{Question, pair};
pub use schedule::Schedule;
pub use session::{Described, Session};
pub use shard::Shard;
pub use store::Store;
