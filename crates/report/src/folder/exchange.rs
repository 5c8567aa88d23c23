//! Exchanging a folder's old files for new ones: all of them or none.
//!
//! Windows neither replaces nor moves a file that a viewer or a notebook has open. So every old
//! file is moved aside before any new one comes, and if one move fails the others are undone.

use std::fs;
use std::io;
use std::path::Path;
use std::time::Duration;

use anyhow::Result;

use crate::refusal::Refusal;

/// Windows' `ERROR_ACCESS_DENIED` and `ERROR_SHARING_VIOLATION`.
const HELD_OPEN: [i32; 2] = [5, 32];
/// Virus scanners and indexers hold a file for a moment, so a move is tried for a second.
const TRIES: usize = 20;
const PAUSE: Duration = Duration::from_millis(50);

/// Moves `old` out of `dir` and into `staging`, and `new` the other way, each in its order.
pub fn exchange(dir: &Path, old: &[&str], staging: &Path, new: &[&str]) -> Result<()> {
    let aside = staging.join("replaced");
    fs::create_dir_all(&aside)?;
    let going = old.iter().map(|name| (dir.join(name), aside.join(name)));
    let coming = new.iter().map(|name| (staging.join(name), dir.join(name)));
    let moves: Vec<_> = going.chain(coming).collect();

    for (done, (from, to)) in moves.iter().enumerate() {
        let Err(error) = rename(from, to) else {
            continue;
        };
        for (from, to) in moves[..done].iter().rev() {
            rename(to, from)?;
        }
        return Err(if is_held_open(&error) {
            refusal(from, &error).into()
        } else {
            error.into()
        });
    }
    Ok(())
}

fn rename(from: &Path, to: &Path) -> io::Result<()> {
    for _ in 1..TRIES {
        match fs::rename(from, to) {
            Err(error) if is_held_open(&error) => std::thread::sleep(PAUSE),
            outcome => return outcome,
        }
    }
    fs::rename(from, to)
}

pub fn is_held_open(error: &io::Error) -> bool {
    let code = error.raw_os_error();
    cfg!(windows) && code.is_some_and(|code| HELD_OPEN.contains(&code))
}

pub fn refusal(path: &Path, error: &io::Error) -> Refusal {
    let advice = "close the program that has it open, and run again; the solves are saved";
    Refusal::at(path, format!("cannot be replaced: {error}; {advice}"))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_move_that_fails_undoes_those_before_it() {
        let (dir, staging) = (tempfile::tempdir().unwrap(), tempfile::tempdir().unwrap());
        let (dir, staging) = (dir.path(), staging.path());
        let contents = || ["a", "b", "c"].map(|name| fs::read_to_string(dir.join(name)).ok());
        for name in ["a", "b"] {
            fs::write(dir.join(name), "old").unwrap();
        }
        for name in ["b", "c"] {
            fs::write(staging.join(name), "new").unwrap();
        }
        let (old, new) = (Some("old".to_string()), Some("new".to_string()));

        exchange(dir, &["a", "b"], staging, &["b", "c", "missing"]).unwrap_err();
        assert_eq!(contents(), [old.clone(), old, None]);
        exchange(dir, &["a", "b"], staging, &["b", "c"]).unwrap();
        assert_eq!(contents(), [None, new.clone(), new]);
    }
}
