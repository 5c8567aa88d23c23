//! The `report` command: redraws the figures and the page of a results folder.

use std::ffi::OsString;
use std::io::Write;
use std::path::PathBuf;
use std::process::ExitCode;

use clap::{CommandFactory, Parser};

use crate::folder::{Folder, Refusal};
use crate::results::Results;
use crate::settings::Settings;

/// Redraws the figures and report.html from a results folder's tables and settings.json
#[derive(Parser)]
#[command(
    name = "report",
    version,
    arg_required_else_help = true,
    after_help = "Example:\n  report results/paper"
)]
struct Arguments {
    /// A folder written by `sweep`
    #[arg(required_unless_present = "completions")]
    dir: Option<PathBuf>,
    /// Print a completion script for this shell
    #[arg(long, value_name = "SHELL", exclusive = true)]
    completions: Option<clap_complete::Shell>,
}

fn run(arguments: Arguments) -> anyhow::Result<String> {
    let Some(dir) = arguments.dir else {
        let mut script = Vec::new();
        if let Some(shell) = arguments.completions {
            clap_complete::generate(shell, &mut Arguments::command(), "report", &mut script);
        }
        return Ok(String::from_utf8(script)?);
    };
    // Reading the settings first leaves a folder of something else without a lock file.
    Settings::read(&dir)?;
    let folder = Folder::lock(&dir)?;
    folder.redraw(&Results::read(&dir)?)?;
    Ok(format!(
        "Figures and report.html are in {}\n",
        dir.display()
    ))
}

/// Runs the command with the arguments that follow its name.
pub fn main(arguments: impl IntoIterator<Item = OsString>) -> ExitCode {
    let line = std::iter::once("report".into()).chain(arguments);
    match run(Arguments::parse_from(line)) {
        Ok(text) => {
            // A closed pipe is no failure: the files are written.
            let _ = std::io::stdout().write_all(text.as_bytes());
            ExitCode::SUCCESS
        }
        Err(error) => {
            eprintln!("error: {error:#}");
            ExitCode::from(if error.is::<Refusal>() { 2 } else { 1 })
        }
    }
}
