//! Getting what was written to a file onto its disk.

use std::fs::File;
use std::io;

/// As [`File::sync_data`], but a file system that does not offer that is no failure. On macOS it asks for
/// a full flush of the drive, which network shares refuse.
pub fn make_durable(file: &File) -> io::Result<()> {
    match file.sync_data() {
        #[cfg(unix)]
        Err(error) if is_refusal(&error) => {
            match rustix::fs::fsync(file).map_err(io::Error::from) {
                Err(error) if is_refusal(&error) => Ok(()),
                synced => synced,
            }
        }
        synced => synced,
    }
}

/// A full disk or a failed write is no refusal, and must be reported.
#[cfg(unix)]
fn is_refusal(error: &io::Error) -> bool {
    use rustix::io::Errno;

    let refusals = [Errno::INVAL, Errno::NOTSUP, Errno::OPNOTSUPP, Errno::NOTTY];
    Errno::from_io_error(error).is_some_and(|errno| refusals.contains(&errno))
}

#[cfg(all(test, unix))]
mod tests {
    use super::*;

    #[test]
    fn only_a_refusal_to_flush_is_forgiven() {
        let unflushable = File::create("/dev/null").unwrap();
        assert!(make_durable(&unflushable).is_ok());
        assert!(!is_refusal(&rustix::io::Errno::NOSPC.into()));
    }
}
