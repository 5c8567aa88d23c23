//! The `sweep` command: runs an experiment's studies and writes its results folder.

mod command;
mod input;
mod panics;
mod run;
mod solve;
mod study;
#[cfg(test)]
mod testing;

use std::process::ExitCode;

use clap::Parser;

fn main() -> ExitCode {
    command::Arguments::parse()
        .execute()
        .unwrap_or_else(|error| {
            if error.is::<input::Problems>() {
                eprintln!("{error}");
            } else {
                eprintln!("error: {error:#}");
            }
            ExitCode::from(
                if error.is::<input::Problems>() || error.is::<report::folder::Refusal>() {
                    2
                } else {
                    1
                },
            )
        })
}
