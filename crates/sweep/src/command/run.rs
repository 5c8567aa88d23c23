//! `sweep FILE`: runs the studies and writes the results folder.

use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::time::{Duration, Instant};

use anyhow::{Context, Result, anyhow};
use clap::{Args, ValueHint};
use indicatif::{ProgressBar, ProgressStyle};
use report::folder::Folder;
use report::results::Results;
use report::settings::{self, FORMAT_VERSION, MARK, Settings};
use report::tables::Status;
use serde_json::json;

use super::{Source, VERSION, summary};
use crate::input::{Inputs, Problems, quoted};
use crate::run::{PreparedCase, Schedule, Session, Shard, Store, forecast};
use crate::solve::Strategy;
use crate::solve::cores::THREAD_STACK_BYTES;
use crate::study::{self, Study};

/// On Windows, `C:name` would even lead out of `results`.
const NOT_IN_A_FOLDERS_NAME: &[char] = if cfg!(windows) {
    &['/', '\\', '\0', ':', '*', '?', '"', '<', '>', '|']
} else {
    &['/', '\\', '\0']
};

#[derive(Args)]
pub struct Options {
    /// The results folder [default: results/NAME]
    #[arg(long, value_name = "DIR", value_hint = ValueHint::DirPath)]
    out: Option<PathBuf>,
    /// The number of threads [default: all cores]
    #[arg(long, short, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024))]
    pub jobs: Option<u16>,
    /// Show no progress bar
    #[arg(long, short)]
    quiet: bool,
    /// Write the tables only
    #[arg(long)]
    pub no_figures: bool,
    /// Run just these studies; the others' results stay while their inputs are unchanged
    #[arg(long, value_name = "STUDIES", value_delimiter = ',')]
    pub only: Vec<Study>,
    /// Start over, ignoring the solves that earlier runs saved in the folder
    #[arg(long)]
    pub fresh: bool,
    /// In place of the bar on the terminal.
    #[arg(skip)]
    pub progress: Option<ProgressBar>,
}

impl Options {
    pub fn dir(&self, inputs: &Inputs) -> Result<PathBuf, Problems> {
        let name = inputs.name.as_str();
        match &self.out {
            Some(dir) => Ok(dir.clone()),
            None if ["", ".", ".."].contains(&name) || name.contains(NOT_IN_A_FOLDERS_NAME) => {
                Err(inputs.problem(
                    "name",
                    format!(
                        "{} cannot name a folder under `results`; change it, or give --out",
                        quoted(name)
                    ),
                ))
            }
            None => Ok(Path::new("results").join(name)),
        }
    }

    /// The experiment's case, if the run that these options ask for can be made.
    pub fn prepared(&self, inputs: &Inputs, strategy: &Strategy) -> Result<PreparedCase, Problems> {
        if let Some(study) = self.only.iter().find(|study| !study.is_in(inputs)) {
            let cause = format!(
                "--only names `{}`, which the experiment does not have",
                study.name
            );
            return Err(inputs.problem("studies", cause));
        }
        let base = PreparedCase::base(inputs, strategy)?;
        Ok(base)
    }

    /// indicatif draws only on a terminal.
    fn progress(&self) -> Result<ProgressBar> {
        if let Some(bar) = &self.progress {
            return Ok(bar.clone());
        } else if self.quiet {
            return Ok(ProgressBar::hidden());
        }
        let bar = ProgressBar::new(0).with_style(ProgressStyle::with_template(
            "{msg:10} {wide_bar} {pos}/{len}  {elapsed}, ETA {eta}",
        )?);
        if !bar.is_hidden() {
            bar.enable_steady_tick(Duration::from_millis(250));
        }
        Ok(bar)
    }
}

pub fn run(source: &Source, options: &Options, shard: Option<Shard>) -> Result<ExitCode> {
    let started = Instant::now();
    rayon::ThreadPoolBuilder::new()
        .num_threads(options.jobs.unwrap_or(0).into())
        .stack_size(THREAD_STACK_BYTES)
        .build_global()?;
    let (inputs, strategy) = (source.load()?, Strategy::default());
    let (dir, base) = (options.dir(&inputs)?, options.prepared(&inputs, &strategy)?);
    let prepared = started.elapsed();

    // Shards write nothing but their own logs, so they need no lock.
    let folder = shard.is_none().then(|| Folder::lock(&dir)).transpose()?;
    let work = Folder::work_dir(&dir)?;
    let unreadable = || format!("cannot use the saved solves in {}", work.display());
    if options.fresh && shard.is_none() {
        Store::clear(&work).with_context(unreadable)?;
    }
    let store = Store::open(&work, !options.fresh).with_context(unreadable)?;
    let earlier = if options.only.is_empty() || shard.is_some() {
        Results::default()
    } else {
        earlier_results(&dir)
    };
    let earlier_studies: Vec<_> = earlier.settings.studies.keys().cloned().collect();

    let replaced = replaced_results(&dir, &inputs, &base)
        .filter(|_| shard.is_none() && options.only.is_empty());
    // A folder that the user did not name may be a surprise, and there is still time to stop.
    if let Some(replaced) = replaced
        .as_ref()
        .filter(|_| options.out.is_none() && inputs.has_overrides())
    {
        eprintln!("warning: this run replaces {replaced}");
    }

    let (solver, progress) = (inputs.experiment.solver, options.progress()?);
    let schedule = Schedule::new(solver, started, study::count(&options.only, &inputs));
    let session = Session::new(
        &inputs,
        base,
        strategy,
        store,
        schedule,
        shard,
        progress.clone(),
    );
    let run_studies = || study::run(session, &options.only, earlier);
    let (mut results, solves, saved) = match solver.total_seconds {
        Some(_) => run_studies(),
        None => forecast::watching(&progress, solver.seconds, run_studies),
    };
    let solved = started.elapsed();
    let Some(folder) = folder else {
        saved.map_err(|cause| anyhow!(cause))?;
        super::say(summary::of_shard(&solves, &dir, solved));
        return Ok(exit_code(
            solves
                .iter()
                .map(|row| row.status)
                .max()
                .unwrap_or(Status::Optimal),
        ));
    };
    saved.unwrap_or_else(|cause| eprintln!("warning: {cause}"));
    for study in earlier_studies
        .iter()
        .filter(|study| !results.settings.studies.contains_key(*study))
    {
        eprintln!(
            "warning: the inputs of `{study}` have changed, so its earlier results are removed"
        );
    }
    let run = json!({
        "generator": MARK,
        "format_version": FORMAT_VERSION,
        "version": *VERSION,
        "build": if cfg!(debug_assertions) { "dev" } else { "release" },
        "machine": {"host": gethostname::gethostname().to_string_lossy(), "os": std::env::consts::OS, "arch": std::env::consts::ARCH},
        "command": std::env::args_os().map(|argument| argument.to_string_lossy().into_owned()).collect::<Vec<_>>(),
        "jobs": rayon::current_num_threads(),
        "finished_unix_s": std::time::UNIX_EPOCH.elapsed().unwrap_or_default().as_secs(),
        "seconds": {"reading_and_routes": prepared.as_secs_f64(), "studies": (solved - prepared).as_secs_f64()},
        "settled_by": summary::by_method(&solves),
    });
    folder.publish(&mut results, &solves, &run, !options.no_figures)?;
    super::say(summary::of_run(
        &results,
        &solves,
        &dir,
        started.elapsed(),
        !options.no_figures,
    ));
    super::say(summary::aligned(
        replaced.map(|replaced| ("Replaced", replaced)),
    ));
    Ok(exit_code(results.worst_status()))
}

/// The folder's results in words, if they are of another experiment than this one.
fn replaced_results(dir: &Path, inputs: &Inputs, base: &PreparedCase) -> Option<String> {
    let earlier = Settings::read(dir).ok()?;
    (earlier.experiment_hash != study::experiment_hash(inputs, base)).then(|| {
        format!(
            "the earlier results in {}, which are of other keys or tables; to keep two sets of results, give each its own --out",
            dir.display()
        )
    })
}

/// What the folder holds, for `--only` to keep.
fn earlier_results(dir: &Path) -> Results {
    Results::read(dir).unwrap_or_else(|cause| {
        if dir.join(settings::FILE).exists() {
            eprintln!("warning: earlier results cannot be kept: {cause}");
        }
        Results::default()
    })
}

fn exit_code(worst: Status) -> ExitCode {
    ExitCode::from(match worst {
        Status::Failed => 1,
        Status::Limit | Status::NoPlan => 3,
        _ => 0,
    })
}
