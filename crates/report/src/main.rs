//! The `report` program. The Python wheel builds it from this file too.

fn main() -> std::process::ExitCode {
    report::command::main()
}
