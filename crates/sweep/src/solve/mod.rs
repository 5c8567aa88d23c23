//! From a case to proven plans. `docs/developers/solver.md` gives the method.
//!
//! Start reading at [`Request`], which is the one question, and [`Instance::solve`], which answers
//! it. Grids, fronts, surfaces and carbon policies are ways of asking few requests.
//!
//! This module knows `freight-core` and nothing else of ours. It reads no files and writes no
//! sentences for users: it returns statuses, plans and [reasons](infeasibility::Reason). Where an
//! algorithm needs many solves, its caller supplies the function that makes one, and so can save,
//! reuse and log them.

mod answer;
pub mod block;
pub mod carbon;
pub mod coin;
pub mod cores;
pub mod deadline;
pub mod front;
mod generation;
pub mod infeasibility;
mod instance;
pub mod limits;
mod listed;
pub mod milp;
pub mod related;
pub mod repair;
mod request;
pub mod routes;
pub mod source;
mod status;
pub mod steps;
mod strategy;
pub mod surface;
pub mod tolerances;

pub use self::answer::{Answer, Claim, Solve};
pub use self::deadline::Deadline;
pub use self::instance::Instance;
pub use self::request::Request;
pub use self::status::Status;
pub use self::strategy::Strategy;

/// Raised whenever a fault in the solver could have given a wrong verdict. Saved verdicts of
/// another revision are proven again.
pub const REVISION: u32 = 2;
