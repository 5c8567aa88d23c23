//! The machinery of a run, apart from what each study computes.

pub mod hidden_routes;
pub mod input_rows;
pub mod interrupt;
mod plan_rows;
mod plans;
mod prepared;
mod reasons;
mod session;
mod shard;
mod store;

pub use plan_rows::modal_split;
pub use plans::plan_id;
pub use prepared::PreparedCase;
pub use session::{Described, Question, Session};
pub use shard::Shard;
pub use store::Store;
