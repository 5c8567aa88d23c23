//! The green, reliable road-rail routing model of Sun (2020), doi:10.1155/2020/7570686.
//!
//! Units are hours from time 0, km, TEU, kg CO₂ and one currency. Equation numbers are the paper's.
//! This crate reads no files, calls no solver and starts no threads.
//!
//! A [`Case`] holds the network and its orders. [`Case::walk_while`] visits the routes of one order, a
//! [`Plan`] gives every order a route, and a [`Scenario`] draws crisp values for the fuzzy ones.
//!
//! # Options
//!
//! Programs build [`Service`], [`Order`] and [`Handling`] as literals, and match [`Failure`] and
//! [`Walk`] in full, so those five never gain a field or a variant. An option attaches to a
//! finished [`Case`] instead, by a `with_` method that takes a `#[non_exhaustive]` type: see
//! [`Case::with_measure`], [`Case::with_order_options`], [`Case::with_node_options`],
//! [`Case::with_modes`], [`Case::with_transfer`], [`Case::with_vehicles`] and
//! [`Case::with_charges`]. A case with no option is the paper's.
//!
//! Items that this documentation does not show serve the solver in `sweep`, and may change.

mod bounds;
mod breach;
mod calendar;
mod case;
mod case_options;
mod crisp;
mod fuzzy;
mod journey;
mod leg;
mod measure;
mod options;
mod plan;
mod released;
mod resource;
mod ride;
mod scenario;
mod service;
mod shipment;
mod trial;
mod trip;
mod walk;
mod weights;

#[doc(hidden)]
pub use bounds::{LeastFromRun, LeastLeg};
pub use breach::{Breach, Failure};
pub use calendar::{Calendar, Clock};
pub use case::{Case, TooManyRuns};
pub use fuzzy::{Fuzzy, Level, TOLERANCE};
pub use journey::Journey;
#[doc(hidden)]
pub use journey::{NoRoute, NoRouteBecause};
pub use measure::Measure;
pub use options::{Charge, Lot, ModeOptions, NodeOptions, OrderOptions, Transfer, Vehicle};
pub use plan::{InvalidPlan, Leg, Load, Plan, TerminalLoad};
#[doc(hidden)]
pub use resource::{Resource, ResourceId};
pub use scenario::Scenario;
pub use service::{Handling, Order, Run, RunId, Service};
pub use trial::Trial;
pub use trip::{Costs, Trip};
pub use walk::Walk;
pub use weights::Weights;
#[doc(hidden)]
pub use {ride::Ride, service::Way};
