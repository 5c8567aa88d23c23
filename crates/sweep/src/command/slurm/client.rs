//! Calls to Slurm's own programs: `sbatch`, `scontrol` and `scancel`. Their messages go straight to
//! the user.

use std::io::Write;
use std::process::{Command, ExitStatus, Stdio};

use anyhow::{Context, Result, bail, ensure};

use super::passed::OPTION_VARIABLES;

/// sbatch's options, and the script that it gets on standard input.
pub(super) struct Job {
    pub options: Vec<String>,
    pub script: String,
}

/// A job that Slurm has accepted.
pub(super) struct Accepted {
    pub id: u64,
    /// Known only if sbatch was asked to choose among clusters.
    pub cluster: Option<String>,
}

impl Job {
    /// The job as accepted, and sbatch's status, which with `--wait` is the job's own.
    pub fn submit(&self) -> Result<(Accepted, ExitStatus)> {
        let mut command = Command::new("sbatch");
        command
            .args(&self.options)
            .stdin(Stdio::piped())
            .stdout(Stdio::piped());
        for (variable, _) in OPTION_VARIABLES {
            command.env_remove(variable);
        }
        // When submitting from inside a job, that job's count would pass for the new job's.
        command.env_remove("SLURM_CPUS_PER_TASK");
        let mut sbatch = command
            .spawn()
            .context("cannot run sbatch; is Slurm installed here? --dry-run prints the scripts")?;
        if let Some(mut input) = sbatch.stdin.take() {
            // An sbatch that refuses its options never reads the script, and its status says so.
            let _ = input.write_all(self.script.as_bytes());
        }
        let output = sbatch.wait_with_output()?;
        let reply = String::from_utf8_lossy(&output.stdout);
        // A site's wrapper may print lines of its own around the id.
        let accepted = reply.lines().rev().find_map(Accepted::parse);
        let waited = self.options.iter().any(|option| option == "--wait");
        match accepted.filter(|_| waited || output.status.success()) {
            Some(accepted) => Ok((accepted, output.status)),
            None if output.status.success() => {
                bail!(
                    "sbatch printed no job id, so look in `squeue` for a job to cancel; it printed {:?}",
                    reply.trim()
                )
            }
            None => bail!(
                "{}",
                format!(
                    "sbatch did not take the job ({}) {}",
                    output.status,
                    reply.trim()
                )
                .trim_end()
            ),
        }
    }
}

impl Accepted {
    /// Reads `ID` or `ID;CLUSTER`.
    fn parse(line: &str) -> Option<Self> {
        let mut parts = line.trim().split(';');
        Some(Self {
            id: parts.next()?.parse().ok()?,
            cluster: parts.next().map(String::from),
        })
    }

    /// The command line that lets the job start if it is held.
    pub fn release_command(&self) -> Vec<String> {
        self.command("scontrol", &["release"])
    }

    pub fn release(&self) -> Result<()> {
        run(&self.release_command())
    }

    /// Cancels the job, and says in words what became of it.
    pub fn cancel(&self) -> String {
        match run(&self.command("scancel", &[])) {
            Ok(()) => format!("job {} is cancelled", self.id),
            Err(error) => format!(
                "job {} is still in the queue, so cancel it yourself ({error:#})",
                self.id
            ),
        }
    }

    fn command(&self, program: &str, action: &[&str]) -> Vec<String> {
        let mut words = vec![program.to_string()];
        if let Some(cluster) = &self.cluster {
            words.push(format!("--clusters={cluster}"));
        }
        words.extend(action.iter().map(|word| word.to_string()));
        words.push(self.id.to_string());
        words
    }
}

fn run(words: &[String]) -> Result<()> {
    let line = words.join(" ");
    let status = Command::new(&words[0])
        .args(&words[1..])
        .status()
        .with_context(|| format!("cannot run `{line}`"))?;
    ensure!(status.success(), "`{line}` failed with {status}");
    Ok(())
}
