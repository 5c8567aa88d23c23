//! The machinery of a run, apart from what each study computes.

pub mod interrupt;
mod plans;
mod session;
mod shard;
mod store;
mod subject;

pub use session::{Described, Question, Session};
pub use shard::Shard;
pub use store::Store;
pub use subject::{Subject, refusal};
