//! `sweep slurm`: a job array of shards, and a job that gathers them. Slurm does the scheduling.

use std::io::Write;
use std::path::Path;
use std::process::{Command, Stdio};

use anyhow::{Context, Result, bail};
use clap::Args;
use report::folder::{Folder, Refusal, WORK};

use super::{Source, run};
use crate::run::Store;
use crate::solve::Method;

#[derive(Args)]
pub struct Slurm {
    #[command(flatten)]
    source: Source,
    /// How many array tasks share the work
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..=100_000))]
    shards: u32,
    #[command(flatten)]
    options: run::Options,
    /// sbatch's --partition
    #[arg(long, short)]
    partition: Option<String>,
    /// sbatch's --time, for each job
    #[arg(long, short)]
    time: Option<String>,
    /// sbatch's --cpus-per-task, which is also each job's number of threads
    #[arg(long, short, alias = "cpus", value_name = "N")]
    cpus_per_task: Option<std::num::NonZeroU16>,
    /// Print the scripts and submit nothing
    #[arg(long)]
    dry_run: bool,
    /// Further options for sbatch, after `--`
    #[arg(last = true, value_name = "SBATCH OPTIONS")]
    passed: Vec<String>,
}

/// sbatch's options, and the script that it gets on standard input.
struct Job {
    options: Vec<String>,
    script: String,
}

fn absolute(path: &Path) -> Result<String> {
    let path = std::path::absolute(path)?;
    Ok(path.to_str().ok_or_else(|| Refusal::at(&path, "a path for Slurm must be valid UTF-8"))?.into())
}

fn shell_words(words: &[String]) -> Result<String> {
    Ok(shlex::try_join(words.iter().map(String::as_str))?)
}

impl Slurm {
    pub fn run(&self) -> Result<()> {
        // Bad input is found now, not after hours in the queue.
        let inputs = self.source.load()?;
        self.options.subject(&inputs, &Method::default())?;
        let dir = self.options.dir(&inputs)?;
        let array = self.job(
            &dir,
            "shard-%A_%a",
            format!("--array=0-{}", self.shards - 1),
            &format!(r#" --shard "$SLURM_ARRAY_TASK_ID/{}""#, self.shards),
        )?;
        // The gathering job runs however the shards end, and solves what they left.
        let gather = |array: &str| self.job(&dir, "gather-%j", format!("--dependency=afterany:{array}"), "");
        if self.dry_run {
            for job in [array, gather("ARRAY_JOB_ID")?] {
                super::say(format!("# sbatch {}\n{}\n", shell_words(&job.options)?.replace('\n', "\n# "), job.script));
            }
            return Ok(());
        }
        let work = Folder::work_dir(&dir)?;
        if self.options.fresh {
            // Cleared here and not in the jobs, where a requeued shard would discard its own work.
            let _folder = Folder::lock(&dir)?;
            Store::clear(&work)?;
        }
        let array = array.submit()?;
        let gather = gather(&array)?.submit().with_context(|| {
            format!("job array {array} is submitted, but the gathering job is not; gather with a plain run")
        })?;
        super::say(format!(
            "Submitted job array {array} and gathering job {gather}.\nResults will be in {}, and the jobs' logs in {}.\n",
            dir.display(),
            work.display()
        ));
        Ok(())
    }

    fn job(&self, dir: &Path, log: &str, own_option: String, shard: &str) -> Result<Job> {
        let mut words = vec![
            absolute(&std::env::current_exe()?)?,
            absolute(&self.source.file)?,
            "--out".into(),
            absolute(dir)?,
            "--quiet".into(),
        ];
        words.extend(self.source.overrides.iter().map(|assignment| format!("--set={assignment}")));
        words.extend(self.options.only.iter().map(|study| format!("--only={}", study.name())));
        words.extend(self.options.no_figures.then(|| "--no-figures".into()));
        let jobs = self.options.jobs.map_or(r#""${SLURM_CPUS_PER_TASK:-1}""#.into(), |jobs| jobs.to_string());
        let script = format!("#!/bin/sh\nexec {} --jobs {jobs}{shard}\n", shell_words(&words)?);

        let log = format!("--output={}/{log}.out", absolute(&dir.join(WORK))?.replace('%', "%%"));
        let mut options = vec!["--parsable".into(), "--job-name=freightfront".into(), own_option, log];
        options.extend(self.partition.iter().map(|partition| format!("--partition={partition}")));
        options.extend(self.time.iter().map(|time| format!("--time={time}")));
        options.extend(self.cpus_per_task.map(|cpus| format!("--cpus-per-task={cpus}")));
        options.extend(self.passed.iter().cloned());
        Ok(Job { options, script })
    }
}

impl Job {
    /// Returns the job's id.
    fn submit(&self) -> Result<String> {
        let started = Command::new("sbatch").args(&self.options).stdin(Stdio::piped()).stdout(Stdio::piped()).spawn();
        let mut sbatch = started.context("cannot run sbatch; is Slurm installed here? --dry-run prints the scripts")?;
        // An sbatch that refuses its options never reads the script, and its status says so.
        let _ = sbatch.stdin.take().map(|mut input| input.write_all(self.script.as_bytes()));
        let output = sbatch.wait_with_output()?;
        let reply = String::from_utf8_lossy(&output.stdout);
        let last = reply.lines().last().unwrap_or_default();
        let id = last.split(';').next().unwrap_or_default().trim();
        if !output.status.success() || id.parse::<u64>().is_err() {
            bail!("sbatch did not take the job ({}) {}", output.status, reply.trim());
        }
        Ok(id.into())
    }
}
