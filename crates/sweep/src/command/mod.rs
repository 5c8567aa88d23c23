//! The command line.

mod check;
mod export;
mod init;
mod python;
mod run;
mod slurm;
mod summary;

use std::io::Write;
use std::path::PathBuf;
use std::process::ExitCode;
use std::sync::LazyLock;

use anyhow::Result;
use clap::{Args, CommandFactory, Parser, Subcommand, ValueHint};

use crate::input::{self, Inputs, Supplied};
use crate::run::{hidden_routes, interrupt};

const EXAMPLES: &str = "\
Examples:
  sweep init demo && sweep demo/experiment.yaml       start from the paper's experiment
  sweep init mine --example nanning-harbin            or from another example
  sweep demo/experiment.yaml --only grid,front        run two of its studies
  sweep demo/experiment.yaml --set demand_factor=1.1 --out results/busier
  sweep check demo/experiment.yaml                    validate it, and show what was read
  sweep export demo/experiment.yaml --lambda 1 --weights 1,150 --to cell.lp
  sweep slurm demo/experiment.yaml --shards 8 --time 2:00:00

Exit status:
  0 every answer is settled      3 results are written, but a limit left something unproven
  2 bad input or usage           1 any other failure           130 interrupted";

static VERSION: LazyLock<String> = LazyLock::new(|| {
    format!(
        "{} (CBC {})",
        env!("CARGO_PKG_VERSION"),
        crate::solve::coin::cbc::version()
    )
});

/// Runs experiments in green, reliable multimodal freight routing
#[derive(Parser)]
#[command(version = VERSION.as_str(), after_help = EXAMPLES, arg_required_else_help = true)]
#[command(args_conflicts_with_subcommands = true, subcommand_negates_reqs = true)]
pub struct Arguments {
    #[command(subcommand)]
    command: Option<Command>,
    #[command(flatten)]
    source: Option<Source>,
    #[command(flatten)]
    options: run::Options,
    /// Do share I (from 0) of N and write no tables; a later plain run gathers the shares
    #[arg(long, value_name = "I/N")]
    shard: Option<crate::run::Shard>,
}

#[derive(Subcommand)]
enum Command {
    /// Run an experiment; the word `run` may be left out
    Run {
        #[command(flatten)]
        source: Source,
        #[command(flatten)]
        options: run::Options,
        /// Do share I (from 0) of N and write no tables; a later plain run gathers the shares
        #[arg(long, value_name = "I/N")]
        shard: Option<crate::run::Shard>,
    },
    /// Write an example to a folder, to start from, or list the examples
    Init(init::Init),
    /// Validate an experiment, show what was read, and say how much work a run would be
    Check(Source),
    /// Write one cell's MILP as an LP or MPS file
    Export(export::Export),
    /// Submit an experiment to Slurm as a job array and a gathering job
    Slurm(slurm::Slurm),
    /// Print the JSON Schema of experiment files
    Schema,
    /// Print a completion script for a shell
    Completions { shell: clap_complete::Shell },
    #[command(subcommand, hide = true)]
    ForPython(python::Request),
}

#[derive(Args)]
struct Source {
    /// The experiment, a YAML file
    #[arg(value_hint = ValueHint::FilePath)]
    file: PathBuf,
    /// Override a dotted key with a YAML value; repeatable
    #[arg(long = "set", value_name = "KEY=VALUE")]
    overrides: Vec<String>,
    #[arg(skip)]
    supplied: Supplied,
}

impl Source {
    fn load(&self) -> Result<Inputs> {
        let inputs = Inputs::load_with(&self.file, &self.overrides, &self.supplied)?;
        let mut warnings = inputs.warnings.clone();
        if let Some(hidden) = hidden_routes::warning(&inputs) {
            // What is said of one key belongs together.
            let names_a_key = |text: &&mut String| {
                hidden
                    .keys
                    .iter()
                    .any(|key| text.contains(&format!("`{key}`")))
            };
            match warnings.iter_mut().find(names_a_key) {
                Some(earlier) => *earlier += &format!("; also, {}", hidden.text),
                None => warnings.push(format!("{}: {}", inputs.source(), hidden.text)),
            }
        }
        for warning in warnings {
            eprintln!("warning: {warning}");
        }
        Ok(inputs)
    }
}

/// Prints to standard output. A reader that has gone, such as `head`, is no failure.
fn say(text: impl AsRef<[u8]>) {
    let _ = std::io::stdout().write_all(text.as_ref());
}

impl Arguments {
    pub fn execute(self) -> Result<ExitCode> {
        match (self.command, self.source) {
            (None, Some(source)) => {
                interrupt::watch()?;
                return run::run(&source, &self.options, self.shard);
            }
            (
                Some(Command::Run {
                    source,
                    options,
                    shard,
                }),
                _,
            ) => {
                interrupt::watch()?;
                return run::run(&source, &options, shard);
            }
            (None, None) => Self::command()
                .error(
                    clap::error::ErrorKind::MissingRequiredArgument,
                    "name an experiment file",
                )
                .exit(),
            (Some(Command::Init(init)), _) => init.run()?,
            (Some(Command::Check(source)), _) => say(check::run(&source)?.text()),
            (Some(Command::Export(export)), _) => export.run()?,
            (Some(Command::Slurm(slurm)), _) => slurm.run()?,
            (Some(Command::ForPython(request)), _) => return request.execute(),
            (Some(Command::Schema), _) => say(format!("{:#}\n", input::schema())),
            (Some(Command::Completions { shell }), _) => {
                let mut script = Vec::new();
                clap_complete::generate(shell, &mut Self::command(), "sweep", &mut script);
                say(script);
            }
        }
        Ok(ExitCode::SUCCESS)
    }
}
