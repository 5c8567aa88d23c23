//! What the user's sbatch options mean for a pair of jobs.
//!
//! Most options describe resources, and go to both jobs as typed. The others would replace the
//! array's indices or the gathering job's dependency, or change what sbatch prints. Each of those
//! is given its meaning here, or is refused.

use std::path::{Path, PathBuf};

use super::getopt::{self, SbatchOption};
use crate::input::{Problems, quoted};

/// Variables that sbatch reads as options which must not reach both jobs, each with the option's
/// name.
pub(super) const OPTION_VARIABLES: [(&str, &str); 2] =
    [("SBATCH_ARRAY_INX", "array"), ("SBATCH_WAIT", "wait")];

#[derive(Default)]
pub(super) struct Passed {
    /// The words that go to both jobs.
    pub common: Vec<String>,
    /// The most shards that may run at once.
    pub throttle: Option<u32>,
    pub dependency: Option<String>,
    pub clusters: Option<String>,
    /// The user's own patterns for the logs, and the folder that they are relative to.
    pub output: Option<String>,
    pub error: Option<String>,
    chdir: PathBuf,
    pub hold: bool,
    pub wait: bool,
    pub quiet: bool,
    pub parsable: bool,
}

impl Passed {
    /// Reads the words after `--`, and the variables that stand for such words.
    pub fn read(words: &[String], shards: u32, fresh: bool) -> Result<Self, Problems> {
        let mut problems = Problems::default();
        let mut passed = Self::default();
        let mut options = getopt::split(words, &mut problems);
        options.extend(from_environment(&options));
        for option in &options {
            if let Err(cause) = passed.add(option, shards, fresh) {
                problems.error(getopt::place(&option.words.join(" ")), cause);
            }
        }
        if problems.any() {
            Err(problems)
        } else {
            Ok(passed)
        }
    }

    fn add(&mut self, option: &SbatchOption, shards: u32, fresh: bool) -> Result<(), String> {
        let value = option.value.clone().filter(|value| !value.is_empty());
        match option.name.unwrap_or_default() {
            "wrap" => {
                return Err(
                    "this would run another command in place of the experiment; leave it out"
                        .into(),
                );
            }
            "test-only" => {
                return Err("this gives no job to gather after; use --dry-run, before `--`".into());
            }
            "help" | "usage" | "version" => {
                return Err("this submits nothing; give it to sbatch itself".into());
            }
            "hold" | "wait" | "quiet" | "parsable" if option.value.is_some() => {
                return Err("it takes no value".into());
            }
            "wait" if fresh => {
                return Err(
                    "sbatch would wait for jobs that --fresh holds until it returns; leave one out"
                        .into(),
                );
            }
            "dependency" if self.dependency.is_some() => {
                return Err("sbatch keeps only one --dependency; join them with a comma".into());
            }
            "output" | "error" if value.is_none() => return Err("it needs a value".into()),
            "array" => {
                self.throttle = throttle(&value.unwrap_or_default(), shards)?.or(self.throttle)
            }
            "dependency" => self.dependency = value,
            "cluster" | "clusters" => self.clusters = value,
            "output" => self.output = value,
            "error" => self.error = value,
            "hold" => self.hold = true,
            "wait" => self.wait = true,
            "quiet" => self.quiet = true,
            "parsable" => self.parsable = true,
            "chdir" => {
                self.chdir = value.unwrap_or_default().into();
                self.common.extend(option.words.clone());
            }
            _ => self.common.extend(option.words.clone()),
        }
        Ok(())
    }

    /// Slurm accepts a job whose log it cannot open, and then fails it without a word.
    pub fn check_log_folders(&self) -> Result<(), Problems> {
        let mut problems = Problems::default();
        for (name, pattern) in [("output", &self.output), ("error", &self.error)] {
            let Some(pattern) = pattern else { continue };
            let folder = Path::new(pattern).parent().unwrap_or(Path::new(""));
            let is_literal = !folder.to_string_lossy().contains(['%', '\\']);
            if is_literal && !self.chdir.join(folder).join(".").is_dir() {
                let cause = format!(
                    "the folder {} does not exist",
                    quoted(&self.chdir.join(folder).to_string_lossy())
                );
                problems.error(getopt::place(&format!("--{name}={pattern}")), cause);
            }
        }
        if problems.any() {
            Err(problems)
        } else {
            Ok(())
        }
    }
}

/// The options that variables give. As in sbatch, one that was typed replaces its variable.
fn from_environment(typed: &[SbatchOption]) -> Vec<SbatchOption> {
    let mut options = Vec::new();
    for (variable, name) in OPTION_VARIABLES {
        let Ok(value) = std::env::var(variable) else {
            continue;
        };
        let is_flag = name == "wait";
        let is_off = is_flag && ["0", "no"].contains(&value.to_lowercase().as_str());
        if !is_off && typed.iter().all(|option| option.name != Some(name)) {
            let words = vec![format!("{variable}={value}")];
            options.push(SbatchOption {
                name: Some(name),
                value: (!is_flag).then_some(value),
                words,
            });
        }
    }
    options
}

/// The limit after `%` in a value of `--array`. The indices may be left out; if given, they must be
/// those of the shards.
fn throttle(array: &str, shards: u32) -> Result<Option<u32>, String> {
    let (indices, limit) = match array.split_once('%') {
        Some((indices, limit)) => (indices, Some(limit)),
        None => (array, None),
    };
    let all = format!("0-{}", shards - 1);
    let names_all = indices.is_empty() || indices == all || (shards == 1 && indices == "0");
    if !names_all {
        return Err(format!(
            "--shards {shards} makes the array {all}; to run at most N at once, write --array=%N"
        ));
    }
    let Some(limit) = limit else { return Ok(None) };
    match limit.parse() {
        Ok(most) if most > 0 => Ok(Some(most)),
        _ => Err(format!(
            "the limit {} after `%` is not a whole number above 0",
            quoted(limit)
        )),
    }
}
