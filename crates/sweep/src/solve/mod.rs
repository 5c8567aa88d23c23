//! From a case to proven plans. `docs/solver.md` gives the method.
//!
//! This module knows `freight-core` and nothing else of ours. It reads no files and writes no
//! sentences for users: it returns statuses, plans and [reasons](infeasibility::Reason). Where an
//! algorithm needs many solves, its caller supplies the function that makes one, and so can save,
//! reuse and log them.

mod answer;
pub mod block;
pub mod carbon;
mod cell;
pub mod coin;
pub mod deadline;
pub mod front;
pub mod generation;
mod goal;
pub mod infeasibility;
pub mod limits;
pub mod milp;
pub mod routes;
mod status;
pub mod steps;
mod strategy;
pub mod surface;

pub use self::answer::{Answer, Claim};
pub use self::cell::Cell;
pub use self::deadline::Deadline;
pub use self::goal::{Cap, Goal, Solve};
pub use self::routes::Instance;
pub use self::status::Status;
pub use self::strategy::Strategy;

/// Raised whenever a fault in the solver could have given a wrong verdict. Saved verdicts of
/// another revision are proven again.
pub const REVISION: u32 = 1;
