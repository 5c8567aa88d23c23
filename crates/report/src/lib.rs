//! What people read: the tables, figures and page of a results folder.
//!
//! This library serves the `sweep` and `report` programs and has no public API: the commands and
//! the files they write are the stable interface.

#[doc(hidden)]
pub mod command;
mod export;
mod figures;
#[doc(hidden)]
pub mod findings;
#[doc(hidden)]
pub mod folder;
#[doc(hidden)]
pub mod format;
mod labels;
mod map;
mod page;
#[cfg(test)]
mod reference;
mod refusal;
#[doc(hidden)]
pub mod results;
#[doc(hidden)]
pub mod settings;
#[doc(hidden)]
pub mod style;
#[doc(hidden)]
pub mod tables;
