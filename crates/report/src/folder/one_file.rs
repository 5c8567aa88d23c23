//! Writing a single file, so that a full disk destroys nothing.

use std::fs::File;
use std::io::Write;
use std::path::Path;

use crate::refusal::Refusal;

/// Writes one file whole. If that fails, any earlier file of its name stays, and nothing else.
pub fn replace_file(path: &Path, bytes: &[u8]) -> Result<(), Refusal> {
    let dir = path.parent().filter(|dir| !dir.as_os_str().is_empty());
    let write = || -> std::io::Result<()> {
        // Made in this way it has a new file's usual permissions, and not a temporary one's.
        let mut staged = tempfile::Builder::new()
            .make_in(dir.unwrap_or(Path::new(".")), |path| File::create_new(path))?;
        staged.write_all(bytes)?;
        staged.persist(path)?;
        Ok(())
    };
    write().map_err(|error| Refusal::at(path, error))
}
