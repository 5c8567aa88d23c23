//! How the programs are linked. `sweep` shares this script.

use std::env;
use std::fs;
use std::path::PathBuf;
use std::process::Command;

/// Folds identical functions. Unoptimised polars holds the same machine code many times over, once
/// for each type of column.
const FOLD: &str = "-Wl,--icf=all";

/// What Linux gives the main thread. Windows gives an eighth or a quarter of it, unless asked.
const STACK_BYTES: usize = 8 << 20;

fn main() {
    // Without some such line, Cargo would run this again after any edit to the package.
    println!("cargo::rerun-if-env-changed=RUSTC_LINKER");
    let is = |name, value: &str| env::var(name).is_ok_and(|found| found == value);
    if is("PROFILE", "release") && is("CARGO_CFG_TARGET_OS", "linux") && can_fold() == Some(true) {
        println!("cargo::rustc-link-arg-bins={FOLD}");
    }
    if is("CARGO_CFG_TARGET_ENV", "msvc") {
        println!("cargo::rustc-link-arg-bins=/STACK:{STACK_BYTES}");
        // coin_cbc_sys asks for CBC's functions as if from a DLL, which makes the linker pass over the
        // static library that cbc-src builds. Naming one of them brings in the object that has them all.
        if is("CARGO_PKG_NAME", "sweep") {
            println!("cargo::rustc-link-arg-bin=sweep=/INCLUDE:Cbc_newModel");
        }
    } else if is("CARGO_CFG_TARGET_OS", "windows") {
        println!("cargo::rustc-link-arg-bins=-Wl,--stack,{STACK_BYTES}");
    }
}

/// Links an empty program with the flag: LLD knows it, but GNU ld and others do not.
fn can_fold() -> Option<bool> {
    let folder = PathBuf::from(env::var_os("OUT_DIR")?);
    let source = folder.join("probe.rs");
    fs::write(&source, "fn main() {}").ok()?;

    let mut rustc = Command::new(env::var_os("RUSTC")?);
    rustc.arg(source).arg("--out-dir").arg(folder);
    rustc.arg("--target").arg(env::var_os("TARGET")?);
    if let Ok(linker) = env::var("RUSTC_LINKER") {
        rustc.arg(format!("-Clinker={linker}"));
    }
    let flags = env::var("CARGO_ENCODED_RUSTFLAGS").unwrap_or_default();
    rustc.args(flags.split('\x1f').filter(|flag| !flag.is_empty()));
    rustc.arg(format!("-Clink-arg={FOLD}"));
    Some(rustc.output().ok()?.status.success())
}
