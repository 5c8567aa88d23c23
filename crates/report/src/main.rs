//! The `report` program.

fn main() -> std::process::ExitCode {
    report::command::main(std::env::args_os().skip(1))
}
