//! The subfolder `export`.
//!
//! People edit these files, and a CSV file can carry no mark. So a record holds the hash of each as it
//! was written, and no file that differs from it is replaced.

use std::collections::BTreeMap;
use std::fs;
use std::path::Path;

use anyhow::Result;
use serde::{Deserialize, Serialize};

use super::one_file::replace_file;
use crate::export::{self, Format};
use crate::format::sha256;
use crate::refusal::Refusal;
use crate::results::Results;
use crate::settings::{FORMAT_VERSION, Settings};

pub(crate) const FOLDER: &str = "export";
const RECORD: &str = ".exported.json";

#[derive(Default, Deserialize, Serialize)]
struct Record {
    format_version: u32,
    files: BTreeMap<String, Exported>,
}

#[derive(Deserialize, Serialize)]
struct Exported {
    sha256: String,
    /// A hash of the tables that it shows.
    tables: String,
}

impl Record {
    fn read(dir: &Path) -> Self {
        let text = fs::read(dir.join(RECORD)).unwrap_or_default();
        serde_json::from_slice(&text).unwrap_or_default()
    }

    fn is_as_written(&self, name: &str, bytes: &[u8]) -> bool {
        self.files
            .get(name)
            .is_some_and(|file| file.sha256 == sha256(bytes))
    }
}

fn hash_of_tables(settings: &Settings) -> String {
    sha256(settings.tables.values().cloned().collect::<String>())
}

/// Writes the files of these formats, and removes those of them that the results no longer have.
pub(super) fn write(results_dir: &Path, results: &Results, formats: &[Format]) -> Result<()> {
    let (dir, mut warnings, mut files) = (results_dir.join(FOLDER), Vec::new(), BTreeMap::new());
    for &format in formats {
        files.extend(export::files(results, format, &mut warnings)?);
    }
    if results
        .plans
        .as_ref()
        .is_some_and(|plans| !plans.is_empty())
        && results.routes.is_none()
    {
        warnings.push("an earlier release wrote these results, with no table of routes; run `sweep` again to have one".into());
    }
    let mut record = Record::read(&dir);
    for (name, new) in &files {
        if fs::read(dir.join(name))
            .is_ok_and(|old| old != *new && !record.is_as_written(name, &old))
        {
            return Err(Refusal::at(
                &dir.join(name),
                "this file is not as it was exported, and would be lost; move or delete it",
            )
            .into());
        }
    }
    fs::create_dir_all(&dir).map_err(|error| Refusal::at(&dir, error))?;
    for entry in fs::read_dir(&dir)?.flatten() {
        let name = entry.file_name().to_string_lossy().into_owned();
        let is_outdated = !files.contains_key(&name)
            && formats
                .iter()
                .any(|format| name.ends_with(format.extension()));
        if is_outdated && fs::read(entry.path()).is_ok_and(|old| record.is_as_written(&name, &old))
        {
            fs::remove_file(entry.path())?;
            record.files.remove(&name);
        }
    }
    // The record is saved even if a file fails, so that those before it block no second try.
    let written = files.into_iter().try_for_each(|(name, bytes)| {
        replace_file(&dir.join(&name), &bytes)?;
        record.files.insert(
            name,
            Exported {
                sha256: sha256(bytes),
                tables: hash_of_tables(&results.settings),
            },
        );
        Ok::<_, Refusal>(())
    });
    record.format_version = FORMAT_VERSION;
    replace_file(&dir.join(RECORD), &serde_json::to_vec_pretty(&record)?)?;
    warnings
        .iter()
        .for_each(|warning| eprintln!("warning: {warning}"));
    Ok(written?)
}

pub(super) fn warn_if_outdated(results_dir: &Path, settings: &Settings) {
    let (dir, tables) = (results_dir.join(FOLDER), hash_of_tables(settings));
    if Record::read(&dir)
        .files
        .iter()
        .any(|(name, file)| file.tables != tables && dir.join(name).is_file())
    {
        eprintln!(
            "warning: {} has the tables of an earlier run; `report --export` renews them",
            dir.display()
        );
    }
}
