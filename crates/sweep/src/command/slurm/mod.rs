//! `sweep slurm`: a job array of shards, and a job that gathers them. Slurm does the scheduling.

mod client;
mod getopt;
mod jobs;
mod passed;

use std::path::Path;

use anyhow::{Context, Result, bail, ensure};
use clap::Args;
use report::folder::{Folder, WORK};

use self::client::Accepted;
use self::jobs::{Jobs, shell_words};
use self::passed::Passed;
use super::{Source, run, say};
use crate::run::Store;
use crate::solve::Strategy;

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

impl Slurm {
    pub fn run(&self) -> Result<()> {
        // The scripts name this very program and this system's paths.
        ensure!(
            cfg!(unix),
            "`sweep slurm` runs on the cluster; copy the experiment to its login node"
        );
        // Bad input is found now, not after hours in the queue.
        let passed = Passed::read(&self.passed, self.shards, self.options.fresh)?;
        let inputs = self.source.load()?;
        self.options.prepared(&inputs, &Strategy::default())?;
        let dir = self.options.dir(&inputs)?;
        let jobs = Jobs {
            slurm: self,
            passed: &passed,
            dir: &dir,
        };
        if self.dry_run {
            self.print(&jobs)
        } else {
            self.submit(&jobs)
        }
    }

    fn print(&self, jobs: &Jobs) -> Result<()> {
        for job in [jobs.array()?, jobs.gather("ARRAY_JOB_ID", None)?] {
            say(format!(
                "# sbatch {}\n{}\n",
                shell_words(&job.options)?.replace('\n', "\n# "),
                job.script
            ));
        }
        if self.options.fresh {
            let release = if jobs.passed.hold {
                ""
            } else {
                ", and runs: scontrol release ARRAY_JOB_ID"
            };
            say(format!(
                "# --fresh then deletes the saved solves{release}\n"
            ));
        }
        Ok(())
    }

    /// Submits both jobs or neither. With `--fresh` the array is held meanwhile, so that the saved
    /// solves are deleted after Slurm has accepted the work and before any of it starts. The jobs
    /// cannot delete them themselves, since a requeued shard would discard its own work.
    fn submit(&self, jobs: &Jobs) -> Result<()> {
        let passed = jobs.passed;
        let work = Folder::work_dir(jobs.dir)?;
        passed.check_log_folders()?;
        let lock = if self.options.fresh {
            Some(Folder::lock(jobs.dir)?)
        } else {
            None
        };

        let (array, _) = jobs
            .array()?
            .submit()
            .context("the job array is not submitted, and nothing is deleted")?;
        if passed.wait && !passed.quiet {
            let release = if passed.hold {
                release_advice(&array)
            } else {
                String::new()
            };
            eprint!(
                "Submitted job array {}; waiting for it and its gathering job.\n{release}",
                array.id
            );
        }
        let gather = jobs.gather(&array.id.to_string(), array.cluster.as_ref());
        let (gather, status) = match gather.and_then(|job| job.submit()) {
            Ok(submitted) => submitted,
            Err(error) => bail!(
                "the gathering job is not submitted: {error:#}; nothing is deleted, and the array's {}",
                array.cancel()
            ),
        };

        if self.options.fresh {
            if let Err(error) = Store::clear(&work) {
                // The gathering job goes first, since the array's end would start it.
                let (gather, array) = (gather.cancel(), array.cancel());
                bail!(
                    "cannot delete the saved solves in {}: {error}; {gather}, and {array}",
                    work.display()
                );
            }
            // The gathering job will need the lock.
            drop(lock);
            if !passed.hold {
                array.release().with_context(|| {
                    format!(
                        "job array {} and gathering job {} are submitted and the saved solves are deleted, \
                         but the array is still held; release it yourself",
                        array.id, gather.id
                    )
                })?;
            }
        }
        ensure!(
            status.success(),
            "gathering job {} ended with {status}; see its log",
            gather.id
        );
        announce(&array, &gather, passed, jobs.dir);
        Ok(())
    }
}

fn release_advice(array: &Accepted) -> String {
    format!(
        "The array is held; start it with `{}`.\n",
        array.release_command().join(" ")
    )
}

/// Says what was submitted, as briefly as sbatch's `--parsable` or `--quiet` ask.
fn announce(array: &Accepted, gather: &Accepted, passed: &Passed, dir: &Path) {
    if passed.parsable {
        let cluster = gather
            .cluster
            .as_ref()
            .map(|cluster| format!(";{cluster}"))
            .unwrap_or_default();
        return say(format!("{}{cluster}\n", gather.id));
    }
    if passed.quiet {
        return;
    }
    let logs = passed
        .output
        .clone()
        .unwrap_or_else(|| dir.join(WORK).display().to_string());
    let (submitted, tense) = if passed.wait {
        ("Waited for", "are")
    } else {
        ("Submitted", "will be")
    };
    say(format!(
        "{submitted} job array {} and gathering job {}.\n",
        array.id, gather.id
    ));
    say(format!(
        "Results {tense} in {}, and the jobs' logs in {logs}.\n",
        dir.display()
    ));
    if passed.hold && !passed.wait {
        say(release_advice(array));
    }
}
