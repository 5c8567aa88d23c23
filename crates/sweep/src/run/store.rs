//! Saved solves: what lets a run resume, and shards share their work.
//!
//! Each process appends to a log of its own, one line for each solve, and reads the others' when it
//! starts. That needs no lock, no rename and no shared append, so it is safe on NFS. A line is a
//! checksum and a JSON record.

use std::collections::{BTreeMap, HashMap};
use std::fs::{self, File};
use std::io::{self, BufRead, BufReader, Write};
use std::path::{Path, PathBuf};
use std::sync::Mutex;

use report::folder::make_durable;
use report::format::{counted, sha256};
use report::settings::FORMAT_VERSION;
use serde::{Deserialize, Serialize};
use serde_json::Value;

use crate::solve::{Claim, REVISION};

const PREFIX: &str = "solves-";
const SUFFIX: &str = ".log";
const CHECKSUM_DIGITS: usize = 16;

/// Held while a record is written. Whoever ends the process takes it first.
pub static APPENDING: Mutex<()> = Mutex::new(());

#[derive(Debug, Deserialize, Serialize)]
pub struct Record {
    pub format_version: u32,
    /// The [`REVISION`] of the solver that gave it. Release 0.1.0 wrote none, which reads as 0.
    #[serde(default)]
    pub solver_revision: u32,
    /// A hash of all that the answer depends on.
    pub key: String,
    /// The time limit that it had.
    pub seconds: f64,
    /// One answer, or all the points of a front.
    pub claims: Vec<Claim>,
    /// Under a budget, what was asked, so that a later pass or run can ask it again.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub asked: Option<Asked>,
}

#[derive(Clone, Debug, Deserialize, Serialize)]
pub struct Asked {
    /// A hash of the case, the study and the level.
    pub topic: String,
    pub request: Value,
}

/// The requests that have been saved on one topic.
#[derive(Default)]
pub struct Topic {
    /// By their keys.
    pub requests: BTreeMap<String, Value>,
    pub was_cut_short: bool,
}

impl Record {
    pub fn is_settled(&self) -> bool {
        self.claims.iter().all(|claim| claim.status.is_settled())
    }
}

#[derive(Default)]
pub struct Store {
    /// `None` keeps nothing.
    dir: Option<PathBuf>,
    /// The records of earlier runs and passes, still as JSON, the best for each key first.
    earlier: HashMap<String, Vec<(f64, Box<str>)>>,
    topics: HashMap<String, Topic>,
    /// What this pass has saved, if another may follow.
    of_this_pass: Option<Mutex<Vec<String>>>,
    /// This process's log, once it has written; an error if it can write no more.
    log: Mutex<Option<io::Result<File>>>,
}

fn logs(dir: &Path) -> io::Result<Vec<PathBuf>> {
    let is_log = |path: &PathBuf| {
        path.file_name()
            .and_then(|name| name.to_str())
            .is_some_and(|name| name.starts_with(PREFIX) && name.ends_with(SUFFIX))
    };
    let mut paths: Vec<_> = fs::read_dir(dir)?
        .map(|entry| Ok(entry?.path()))
        .collect::<io::Result<_>>()?;
    paths.retain(is_log);
    paths.sort();
    Ok(paths)
}

impl Store {
    /// A store that writes to `dir`, and with `reuse` holds what is there.
    pub fn open(dir: &Path, reuse: bool) -> io::Result<Self> {
        let mut store = Self {
            dir: Some(dir.into()),
            ..Self::default()
        };
        for path in if reuse { logs(dir)? } else { Vec::new() } {
            match store.read(&path) {
                Ok(0) => {}
                Ok(bad) => eprintln!(
                    "warning: {}: skipped {}",
                    path.display(),
                    counted(bad, "torn or corrupt record")
                ),
                Err(error) => eprintln!(
                    "warning: {}: skipped, since it cannot be read: {error}",
                    path.display()
                ),
            }
        }
        Ok(store)
    }

    /// Removes all saved solves.
    pub fn clear(dir: &Path) -> io::Result<()> {
        logs(dir)?.iter().try_for_each(fs::remove_file)
    }

    /// Returns how many lines were of no use.
    fn read(&mut self, path: &Path) -> io::Result<usize> {
        let mut bad = 0;
        for line in BufReader::new(File::open(path)?).split(b'\n') {
            let line = String::from_utf8(line?).unwrap_or_default();
            let json = line
                .split_once(' ')
                .filter(|(checksum, json)| *checksum == &sha256(json)[..CHECKSUM_DIGITS])
                .map_or("", |(_, json)| json);
            bad += usize::from(!self.enter(json));
        }
        Ok(bad)
    }

    /// Says whether it is a record of a format that this release knows.
    fn enter(&mut self, json: &str) -> bool {
        let record = serde_json::from_str::<Record>(json).ok();
        let Some(record) = record.filter(|record| record.format_version <= FORMAT_VERSION) else {
            return false;
        };
        let worth = if record.is_settled() {
            f64::INFINITY
        } else {
            record.seconds
        };
        if let Some(Asked { topic, request }) = record.asked {
            let topic = self.topics.entry(topic).or_default();
            topic.requests.insert(record.key.clone(), request);
            topic.was_cut_short |= worth.is_finite();
        }
        let records = self.earlier.entry(record.key).or_default();
        let position = records.partition_point(|&(other, _)| other >= worth);
        records.insert(position, (worth, json.into()));
        true
    }

    /// Begins a pass. What is saved during one can be found from the next on, so that no solve depends
    /// on how far another thread has got.
    pub fn begin_pass(&mut self) {
        let saved = self.of_this_pass.replace(Mutex::default());
        for json in saved.into_iter().flat_map(Mutex::into_inner).flatten() {
            self.enter(&json);
        }
    }

    pub fn topic(&self, topic: &str) -> Option<&Topic> {
        self.topics.get(topic)
    }

    /// The records that earlier runs and passes saved under a key: settled ones first, then by falling time
    /// limit.
    pub fn get(&self, key: &str) -> impl Iterator<Item = Record> {
        self.earlier
            .get(key)
            .into_iter()
            .flatten()
            .filter_map(|(_, json)| serde_json::from_str(json).ok())
    }

    pub fn save(&self, key: &str, seconds: f64, claims: Vec<Claim>, asked: Option<Asked>) {
        let record = Record {
            format_version: FORMAT_VERSION,
            solver_revision: REVISION,
            key: key.into(),
            seconds,
            claims,
            asked,
        };
        let json = serde_json::to_string(&record).expect("a record is plain data");
        if let Some(saved) = &self.of_this_pass {
            saved
                .lock()
                .expect("saving does not panic")
                .push(json.clone());
        }
        let Some(dir) = &self.dir else { return };
        let line = format!("{} {json}\n", &sha256(&json)[..CHECKSUM_DIGITS]);
        let (_appending, mut log) = (
            APPENDING.lock(),
            self.log.lock().expect("saving does not panic"),
        );
        let create = || {
            Ok(tempfile::Builder::new()
                .prefix(PREFIX)
                .suffix(SUFFIX)
                .rand_bytes(12)
                .make_in(dir, |path| File::create_new(path))?
                .keep()?
                .0)
        };
        let log = log.get_or_insert_with(create);
        if let Ok(file) = log
            && let Err(error) = file.write_all(line.as_bytes())
        {
            *log = Err(error);
        }
    }

    /// Makes the log safe on disk, or says why solves were not saved.
    pub fn close(&self) -> Result<(), String> {
        let closed = match self.log.lock().expect("saving does not panic").take() {
            Some(log) => log.and_then(|file| make_durable(&file)),
            None => Ok(()),
        };
        closed.map_err(|error| {
            format!(
                "{}: solves could not be saved: {error}",
                self.dir.as_deref().unwrap_or(Path::new("")).display()
            )
        })
    }
}
