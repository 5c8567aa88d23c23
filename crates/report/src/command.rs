//! The `report` command: redraws the figures and the page of a results folder, or exports its tables.

use std::ffi::OsString;
use std::io::Write;
use std::path::PathBuf;
use std::process::ExitCode;

use clap::{CommandFactory, Parser};

use crate::export;
use crate::folder::{Folder, Refusal, exports};
use crate::results::Results;
use crate::settings::Settings;
use crate::style::{Format, Style};

/// Redraws the figures and report.html of a results folder, or exports its tables
#[derive(Parser)]
#[command(
    name = "report",
    version,
    arg_required_else_help = true,
    after_help = "Examples:\n  report results/paper --width-in 3.5 --formats pdf\n  report results/paper --export xlsx,tex"
)]
struct Arguments {
    /// A folder written by `sweep`
    #[arg(required_unless_present = "completions")]
    dir: Option<PathBuf>,
    /// Write the tables to DIR/export. The figures then stay, unless one of their flags is given
    #[arg(long, value_name = "FORMATS", value_delimiter = ',')]
    export: Vec<export::Format>,
    #[command(flatten)]
    figures: Figures,
    /// Print a completion script for this shell
    #[arg(long, value_name = "SHELL", exclusive = true)]
    completions: Option<clap_complete::Shell>,
}

// Each takes the place of the experiment's key under `figures`.
#[derive(clap::Args, Default, PartialEq)]
struct Figures {
    /// The printed width of the figures
    #[arg(long, value_name = "INCHES")]
    width_in: Option<f64>,
    /// The size of their text
    #[arg(long, value_name = "POINTS")]
    font_pt: Option<f64>,
    /// The kinds of file for each figure
    #[arg(long, value_delimiter = ',')]
    formats: Vec<Format>,
    /// Your own words for a varied key, modes.NAME, cost, emission_kg or credibility_level; repeatable
    #[arg(long, alias = "label", value_name = "KEY=TEXT", value_parser = key_and_text)]
    labels: Vec<(String, String)>,
}

fn key_and_text(label: &str) -> Result<(String, String), &'static str> {
    let (key, text) = label.split_once('=').ok_or("write it as KEY=TEXT")?;
    Ok((key.trim().into(), text.into()))
}

impl Figures {
    fn apply(self, style: &mut Style) -> Result<(), clap::Error> {
        style.width_in = self.width_in.unwrap_or(style.width_in);
        style.font_pt = self.font_pt.unwrap_or(style.font_pt);
        if !self.formats.is_empty() {
            style.formats = self.formats;
        }
        style.labels.extend(self.labels);
        style.fault().map_or(Ok(()), |(key, cause)| {
            let message = format!("--{}: {cause}\n", key.replace('_', "-"));
            Err(clap::Error::raw(
                clap::error::ErrorKind::ValueValidation,
                message,
            ))
        })
    }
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
    let (mut results, mut said) = (Results::read(&dir)?, String::new());
    let redraws = arguments.export.is_empty() || arguments.figures != Figures::default();
    arguments
        .figures
        .apply(&mut results.settings.figures)
        .unwrap_or_else(|error| error.exit());
    if redraws {
        folder.redraw(&results)?;
        said += &format!("Figures and report.html are in {}\n", dir.display());
    }
    if !arguments.export.is_empty() {
        folder.export(&results, &arguments.export)?;
        said += &format!(
            "The exports are in {}\n",
            dir.join(exports::FOLDER).display()
        );
    }
    Ok(said)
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
