//! Where input comes from: files, their encodings, and what Python supplies in their place.

pub mod decode;
pub mod supplied;

use std::io::Read;
use std::path::Path;

/// Reads a file of at most `limit` bytes.
pub fn read_file(path: &Path, limit: u64) -> Result<Vec<u8>, String> {
    let mut bytes = Vec::new();
    let read =
        std::fs::File::open(path).and_then(|file| file.take(limit + 1).read_to_end(&mut bytes));
    match read {
        Ok(size) if size as u64 > limit => Err(format!(
            "the file is over the size limit of {} MB",
            limit >> 20
        )),
        Ok(_) => Ok(bytes),
        Err(error) => Err(format!("cannot be read: {error}")),
    }
}
