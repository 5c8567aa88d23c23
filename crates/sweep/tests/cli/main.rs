//! The `sweep` command as users run it.

mod commands;
mod errors;
mod folder;
mod forms;
mod paper;
mod reasons;
#[cfg(unix)]
mod resume;
mod sandbox;
mod variants;
