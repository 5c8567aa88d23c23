//! `sweep for-python`: what the Python package calls. It is hidden, and changes with that package.
//!
//! A run or a check reads one line of JSON from standard input, with all that would otherwise be in
//! files. The end of that input then stops it, so it never outlives its notebook. Progress goes to
//! standard error as lines of JSON, among the usual warnings and errors.

use std::ffi::OsString;
use std::io::{Read, Write};
use std::path::PathBuf;
use std::process::ExitCode;
use std::time::Duration;

use anyhow::Result;
use clap::Subcommand;
use indicatif::ProgressBar;
use report::results::Results;
use serde_json::{Value, json};

use super::{Source, check, run, say};
use crate::input::Inputs;
use crate::run::{PreparedCase, interrupt};
use crate::solve::Strategy;
use crate::study;

const TIME_BETWEEN_REPORTS: Duration = Duration::from_millis(200);

#[derive(Subcommand)]
pub enum Request {
    Run {
        file: Option<PathBuf>,
        #[command(flatten)]
        options: run::Options,
    },
    Check {
        file: Option<PathBuf>,
    },
    /// Price the plans of `studies.given`, and solve nothing
    Evaluate {
        file: Option<PathBuf>,
        /// Where to write the table
        #[arg(long)]
        table: PathBuf,
    },
    /// Check a results folder, and print its findings
    Open {
        dir: PathBuf,
        /// Where to put those of its tables that lack some of today's columns, with these added
        converted: PathBuf,
    },
    /// Print an example's experiment file as JSON
    Keys {
        file: PathBuf,
    },
    /// Do the work of the wheel's `report`
    Report {
        #[arg(last = true)]
        arguments: Vec<OsString>,
    },
}

impl Request {
    pub fn execute(self) -> Result<ExitCode> {
        match self {
            Self::Run { file, mut options } => {
                let (source, progress) = connect(file)?;
                options.progress = Some(progress);
                return run::run(&source, &options, None);
            }
            Self::Check { file } => say(json!(check::run(&connect(file)?.0)?).to_string()),
            Self::Evaluate { file, table } => std::fs::write(table, evaluate(&connect(file)?.0)?)?,
            Self::Report { arguments } => return Ok(report::command::main(arguments)),
            Self::Open { dir, converted } => {
                let results = Results::read(&dir)?;
                for (table, file) in results.converted(&dir)? {
                    std::fs::write(converted.join(table.name()), file)?;
                }
                say(json!(report::findings::of(&results)).to_string());
            }
            Self::Keys { file } => {
                let keys: Value = serde_yaml::from_slice(&std::fs::read(file)?)?;
                say(keys.to_string());
            }
        }
        Ok(ExitCode::SUCCESS)
    }
}

/// The `given` table as a Parquet file, less what only a solve could tell.
fn evaluate(source: &Source) -> Result<Vec<u8>> {
    let inputs = Inputs::load_with(&source.file, &source.overrides, &source.supplied)?;
    for warning in &inputs.warnings {
        eprintln!("warning: {warning}");
    }
    let base = PreparedCase::unlisted(inputs.case_input(), &Strategy::default(), None)
        .map_err(anyhow::Error::msg)?;
    let rows = study::given::priced(&inputs, &base, |_| {});
    report::tables::given_file(&rows, &study::settings(&inputs, &base))
}

/// Reads what Python supplies, and starts the threads that listen and report to it.
fn connect(file: Option<PathBuf>) -> Result<(Source, ProgressBar)> {
    interrupt::watch()?;
    let mut line = String::new();
    std::io::stdin().read_line(&mut line)?;
    let source = Source {
        file: file.unwrap_or_default(),
        overrides: Vec::new(),
        supplied: serde_json::from_str(&line)?,
    };
    std::thread::Builder::new().spawn(|| {
        // A further byte stops it too: a forked process may be holding the pipe open.
        let _ = std::io::stdin().read(&mut [0]);
        interrupt::stop()
    })?;

    let progress = ProgressBar::hidden();
    let watched = progress.clone();
    std::thread::Builder::new().spawn(move || {
        // It reports even when nothing has moved, since on Windows that is when Python sees Ctrl-C.
        loop {
            std::thread::sleep(TIME_BETWEEN_REPORTS);
            let (done, total) = (watched.position(), watched.length());
            let report = json!({"study": watched.message(), "done": done, "total": total});
            let _ = std::io::stderr().write_all(format!("{report}\n").as_bytes());
        }
    })?;
    Ok((source, progress))
}
