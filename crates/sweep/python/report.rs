//! The `report` command of a wheel or of `cargo install`, which hands its arguments to the `sweep` beside it.
//!
//! `sweep` holds all of `report`'s code, and a second copy would nearly double the wheel.

use std::env;
use std::io;
use std::process::{Command, ExitCode};

fn main() -> ExitCode {
    hand_over().unwrap_or_else(|error| {
        eprintln!("error: this `report` needs `sweep` in the same folder: {error}");
        ExitCode::FAILURE
    })
}

fn hand_over() -> io::Result<ExitCode> {
    let name = format!("sweep{}", env::consts::EXE_SUFFIX);
    let status = Command::new(env::current_exe()?.canonicalize()?.with_file_name(name))
        .args(["for-python", "report", "--"])
        .args(env::args_os().skip(1))
        .status()?;
    let code = status.code().and_then(|code| u8::try_from(code).ok());
    Ok(code.map_or(ExitCode::FAILURE, ExitCode::from))
}
