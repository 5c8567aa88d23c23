//! The error for which a command exits with status 2.

use std::path::Path;

/// A folder or file that cannot be used as asked: the user's to fix.
#[derive(Debug, thiserror::Error)]
#[error("{0}")]
pub struct Refusal(String);

impl Refusal {
    /// A refusal that names its file.
    pub fn at(path: &Path, cause: impl std::fmt::Display) -> Self {
        Self(format!("{}: {cause}", path.display()))
    }
}
