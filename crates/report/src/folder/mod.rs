//! Writing a results folder so that it is never half one run and half another.
//!
//! All files are first written to a staging folder. Then the old ones are moved aside, and the new
//! ones into place. `settings.json` goes first and comes last: a folder without it is incomplete.

mod durable;
mod exchange;
pub(crate) mod exports;
mod one_file;

use std::fs::{self, File, TryLockError};
use std::io::Write;
use std::path::{Path, PathBuf};
use std::sync::Mutex;

use anyhow::{Context, Result};
use rayon::prelude::*;

pub use self::durable::make_durable;
pub use self::one_file::replace_file;
use crate::format::sha256;
pub use crate::refusal::Refusal;
use crate::results::{Results, TableId};
use crate::settings::{self, MARK, Settings};
use crate::tables::{SolveRow, parquet};
use crate::{export, figures, labels, page};

/// The subfolder for the lock, the staged files and the saved solves.
pub const WORK: &str = ".saved";

/// Held while files are renamed into place. Whoever ends the process takes it first.
pub static SWAP: Mutex<()> = Mutex::new(());

/// How far from either end of a file its mark is looked for.
const MARK_WITHIN_BYTES: usize = 1 << 16;

const RUN: &str = "run.json";
const SOLVES: &str = "solves.parquet";

/// A file's name and content.
type Output = (String, Vec<u8>);

/// A results folder that no other run is writing.
pub struct Folder {
    dir: PathBuf,
    _lock: File,
}

impl Folder {
    /// Creates the folder if need be and takes its lock, which ends with the process however that
    /// ends.
    pub fn lock(dir: &Path) -> Result<Self> {
        Settings::check_version(dir)?;
        let path = Self::work_dir(dir)?.join("lock");
        // Windows cannot lock a file that is open only to append.
        let lock = File::options()
            .read(true)
            .append(true)
            .create(true)
            .open(&path)
            .map_err(|error| Refusal::at(&path, error))?;
        match lock.try_lock() {
            Ok(()) => {}
            Err(TryLockError::WouldBlock) => {
                return Err(Refusal::at(
                    dir,
                    "another run is using this folder; wait for it, or choose another with --out",
                )
                .into());
            }
            Err(TryLockError::Error(error)) => {
                eprintln!(
                    "warning: {}: no file locks here ({error}); start only one plain run at a time",
                    dir.display()
                );
            }
        }
        Ok(Self {
            dir: dir.into(),
            _lock: lock,
        })
    }

    /// Creates and returns a results folder's [`WORK`] subfolder.
    pub fn work_dir(dir: &Path) -> Result<PathBuf, Refusal> {
        let work = dir.join(WORK);
        fs::create_dir_all(&work)
            .map_err(|error| Refusal::at(dir, format!("cannot write results here: {error}")))?;
        Ok(work)
    }

    /// Replaces the folder's results. Without `draw`, figures and page stay only if they show these
    /// very tables.
    pub fn publish(
        &self,
        results: &mut Results,
        solves: &[SolveRow],
        run: &serde_json::Value,
        draw: bool,
    ) -> Result<()> {
        results.fill_in_dates();
        let encode = |&table: &TableId| {
            let encoded = results.encoded(table)?;
            Some(encoded.map(|bytes| (table.name().to_string(), bytes)))
        };
        let tables: Vec<Output> = TableId::ALL
            .par_iter()
            .filter_map(encode)
            .collect::<Result<_>>()?;
        results.settings.tables = tables
            .iter()
            .map(|(name, bytes)| (name.clone(), sha256(bytes)))
            .collect();
        let settings = json(&results.settings)?;

        let mut files: Vec<_> = tables
            .into_iter()
            .map(|(name, bytes)| (name + ".parquet", bytes))
            .collect();
        files.push((
            SOLVES.into(),
            parquet::encode_rows(solves, &results.settings)?,
        ));
        files.push((RUN.into(), json(run)?));
        let mut outdated: Vec<_> = TableId::ALL
            .iter()
            .map(|table| format!("{}.parquet", table.name()))
            .collect();
        if draw {
            files.extend(drawings(results)?);
        }
        if draw || fs::read(self.dir.join(settings::FILE)).ok().as_ref() != Some(&settings) {
            outdated.extend(figures::file_names().chain([page::FILE.into()]));
        }
        files.push((settings::FILE.into(), settings));
        outdated.retain(|name| files.iter().all(|(written, _)| written != name));
        outdated.insert(0, settings::FILE.into());
        self.swap(&files, &outdated)?;
        exports::warn_if_outdated(&self.dir, &results.settings);
        Ok(())
    }

    /// Writes the figures and the page again.
    pub fn redraw(&self, results: &Results) -> Result<()> {
        self.swap(&drawings(results)?, &[])
    }

    pub(crate) fn export(&self, results: &Results, formats: &[export::Format]) -> Result<()> {
        exports::write(&self.dir, results, formats)
    }

    /// Removes `outdated` and then moves `files` into place, both in order.
    fn swap(&self, files: &[Output], outdated: &[String]) -> Result<()> {
        let new: Vec<&str> = files.iter().map(|(name, _)| name.as_str()).collect();
        let mut old = Vec::new();
        for name in outdated.iter().map(String::as_str).chain(new.clone()) {
            let path = self.dir.join(name);
            match occupant(&path)? {
                Occupant::Ours if !old.contains(&name) => old.push(name),
                Occupant::Foreign if new.contains(&name) => {
                    let cause = "this file was not written by Freightfront and is in the way; move it, or choose another folder";
                    return Err(Refusal::at(&path, cause).into());
                }
                _ => {}
            }
        }

        let staging = self.dir.join(WORK).join("staging");
        // What an interrupted run left there is of no use.
        let _ = fs::remove_dir_all(&staging);
        let swapped = stage(&staging, files).map_err(Into::into).and_then(|()| {
            let _swapping = SWAP.lock();
            exchange::exchange(&self.dir, &old, &staging, &new)
        });
        let _ = fs::remove_dir_all(&staging);
        swapped.with_context(|| format!("cannot write the results to {}", self.dir.display()))
    }
}

/// What holds a name in a results folder.
enum Occupant {
    /// There is no such file, or it is empty.
    Nothing,
    /// A file that carries our mark.
    Ours,
    Foreign,
}

fn occupant(path: &Path) -> Result<Occupant, Refusal> {
    let bytes = match fs::read(path) {
        Ok(bytes) => bytes,
        Err(error) if exchange::is_held_open(&error) && path.is_file() => {
            return Err(exchange::refusal(path, &error));
        }
        Err(_) if path.exists() => return Ok(Occupant::Foreign),
        Err(_) => return Ok(Occupant::Nothing),
    };
    // The mark is at the start of a file, or in a Parquet file's footer.
    let span = bytes.len().min(MARK_WITHIN_BYTES);
    let marked = |part: &[u8]| {
        part.windows(MARK.len())
            .any(|window| window == MARK.as_bytes())
    };
    Ok(if bytes.is_empty() {
        Occupant::Nothing
    } else if marked(&bytes[..span]) || marked(&bytes[bytes.len() - span..]) {
        Occupant::Ours
    } else {
        Occupant::Foreign
    })
}

fn stage(staging: &Path, files: &[Output]) -> std::io::Result<()> {
    fs::create_dir_all(staging)?;
    files.par_iter().try_for_each(|(name, bytes)| {
        let mut file = File::create(staging.join(name))?;
        file.write_all(bytes)?;
        make_durable(&file)
    })
}

fn json(value: &impl serde::Serialize) -> Result<Vec<u8>> {
    Ok((serde_json::to_string_pretty(value)? + "\n").into_bytes())
}

fn drawings(results: &Results) -> Result<Vec<Output>> {
    let figures = figures::draw(results)?;
    for warning in [figures::font_warning(&figures), labels::unused(results)]
        .into_iter()
        .flatten()
    {
        eprintln!("warning: {warning}");
    }
    let page = page::write(results, &figures)?;
    Ok(figures
        .into_iter()
        .flat_map(|figure| figure.files)
        .chain([(page::FILE.into(), page.into_bytes())])
        .collect())
}
