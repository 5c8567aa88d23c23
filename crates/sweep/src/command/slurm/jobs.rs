//! The sbatch options and the scripts of the job array and of the gathering job.

use std::path::Path;

use anyhow::Result;
use report::folder::{Refusal, WORK};

use super::Slurm;
use super::client::Job;
use super::passed::Passed;

/// Slurm sets the first only if CPUs were asked for by task, which with `--exclusive` alone they
/// are not.
const THREADS: &str = r#""${SLURM_CPUS_PER_TASK:-${SLURM_CPUS_ON_NODE:-1}}""#;

/// Takes Slurm's own messages, such as that time ran out, where the scripts have to open the jobs'
/// logs.
const SHARED_LOG: &str = "slurm.log";

/// The name of a job's log, as a pattern for Slurm and as a word for the shell.
struct LogName {
    pattern: &'static str,
    word: &'static str,
}

const SHARD_LOG: LogName = LogName {
    pattern: "shard-%A_%a.out",
    word: r#""shard-${SLURM_ARRAY_JOB_ID}_${SLURM_ARRAY_TASK_ID}.out""#,
};
const GATHER_LOG: LogName = LogName {
    pattern: "gather-%j.out",
    word: r#""gather-${SLURM_JOB_ID}.out""#,
};

pub(super) struct Jobs<'a> {
    pub slurm: &'a Slurm,
    pub passed: &'a Passed,
    /// The results folder.
    pub dir: &'a Path,
}

fn absolute(path: &Path) -> Result<String> {
    let path = std::path::absolute(path)?;
    Ok(path
        .to_str()
        .ok_or_else(|| Refusal::at(&path, "a path for Slurm must be valid UTF-8"))?
        .into())
}

pub(super) fn shell_words(words: &[String]) -> Result<String> {
    Ok(shlex::try_join(words.iter().map(String::as_str))?)
}

/// Adds `--name=value` if there is a value.
fn push_option(options: &mut Vec<String>, name: &str, value: Option<impl std::fmt::Display>) {
    if let Some(value) = value {
        options.push(format!("--{name}={value}"));
    }
}

impl Jobs<'_> {
    /// The job array, with a task for each shard.
    pub fn array(&self) -> Result<Job> {
        let shards = self.slurm.shards;
        let throttle = self
            .passed
            .throttle
            .map(|most| format!("%{most}"))
            .unwrap_or_default();
        let mut options = vec![format!("--array=0-{}{throttle}", shards - 1)];
        push_option(&mut options, "dependency", self.passed.dependency.as_ref());
        push_option(&mut options, "clusters", self.passed.clusters.as_ref());
        // With --fresh, no shard may start before the saved solves are gone.
        if self.passed.hold || self.slurm.options.fresh {
            options.push("--hold".into());
        }
        self.job(
            options,
            &SHARD_LOG,
            &format!(r#" --shard "$SLURM_ARRAY_TASK_ID/{shards}""#),
        )
    }

    /// The job that runs however the shards end, and solves what they left. `cluster` is where the
    /// array went.
    pub fn gather(&self, array_id: &str, cluster: Option<&String>) -> Result<Job> {
        let mut dependency = format!("--dependency=afterany:{array_id}");
        // Slurm may cancel an array whose dependency fails, and this job must not then do the whole
        // run alone. A list of alternatives, with `?`, cannot be joined to another condition.
        if let Some(theirs) = self
            .passed
            .dependency
            .as_ref()
            .filter(|theirs| !theirs.contains('?'))
        {
            dependency = format!("{dependency},{theirs}");
        }
        let mut options = vec![dependency];
        push_option(
            &mut options,
            "clusters",
            cluster.or(self.passed.clusters.as_ref()),
        );
        if self.passed.wait {
            options.push("--wait".into());
        }
        self.job(options, &GATHER_LOG, "")
    }

    fn job(&self, own_options: Vec<String>, log: &LogName, shard: &str) -> Result<Job> {
        let mut options = vec!["--parsable".to_string(), "--job-name=freightfront".into()];
        options.extend(own_options);
        let redirection = self.direct_logs(log, &mut options)?;
        push_option(&mut options, "partition", self.slurm.partition.as_ref());
        push_option(&mut options, "time", self.slurm.time.as_ref());
        push_option(&mut options, "cpus-per-task", self.slurm.cpus_per_task);
        options.extend(self.passed.common.iter().cloned());

        let threads = self
            .slurm
            .options
            .jobs
            .map_or(THREADS.into(), |jobs| jobs.to_string());
        let script = format!(
            "#!/bin/sh\nexec {} --jobs {threads}{shard}{redirection}\n",
            self.sweep_command()?
        );
        Ok(Job { options, script })
    }

    /// Adds the options that place the job's log, and returns the redirection that its script
    /// needs, if any.
    fn direct_logs(&self, log: &LogName, options: &mut Vec<String>) -> Result<String> {
        let Passed { output, error, .. } = self.passed;
        let work = absolute(&self.dir.join(WORK))?;
        let mut redirection = String::new();
        if let Some(pattern) = output {
            options.push(format!("--output={pattern}"));
        } else if work.contains('\\') {
            // In a path with a backslash Slurm expands no `%`, so it cannot give each job a log of
            // its own.
            options.push(format!(
                "--output={}/{SHARED_LOG}",
                work.replace('\\', r"\\")
            ));
            let errors_too = if error.is_none() { " 2>&1" } else { "" };
            redirection = format!(" >>{}/{}{errors_too}", shlex::try_quote(&work)?, log.word);
        } else {
            options.push(format!(
                "--output={}/{}",
                work.replace('%', "%%"),
                log.pattern
            ));
        }
        push_option(options, "error", error.as_ref());
        // Jobs that share a log must not erase each other's lines.
        if output.is_some() || error.is_some() || !redirection.is_empty() {
            options.push("--open-mode=append".into());
        }
        Ok(redirection)
    }

    /// The part of the command line that both jobs have, quoted for the shell.
    fn sweep_command(&self) -> Result<String> {
        let Slurm {
            source, options, ..
        } = self.slurm;
        let mut words = vec![
            absolute(&std::env::current_exe()?)?,
            absolute(&source.file)?,
            "--out".into(),
            absolute(self.dir)?,
            "--quiet".into(),
        ];
        for assignment in &source.overrides {
            words.push(format!("--set={assignment}"));
        }
        for study in &options.only {
            words.push(format!("--only={}", study.name));
        }
        if options.no_figures {
            words.push("--no-figures".into());
        }
        shell_words(&words)
    }
}
