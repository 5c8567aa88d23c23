//! Stopping at once on Ctrl-C and SIGTERM.

use std::io::Write;

/// The exit status of an interrupted run.
const INTERRUPTED: i32 = 130;

/// Ends the program, once no file is half written.
pub fn stop() -> ! {
    let _quiet = (report::folder::SWAP.lock(), super::store::APPENDING.lock());
    let _ = writeln!(
        std::io::stderr(),
        "\nInterrupted. Finished solves are saved: run the same command again, without --fresh, to resume."
    );
    // An ordinary exit would run C++ destructors under the solves that are still going.
    signal_hook::low_level::exit(INTERRUPTED)
}

/// Must be called before any other thread starts.
///
/// Clp replaces the SIGINT handler during solves, and with several at once never puts it back. So
/// the signals are blocked in every thread, and one thread waits for them. Finished solves are
/// already on disk.
#[cfg(unix)]
pub fn watch() -> anyhow::Result<()> {
    use nix::sys::signal::{SigSet, Signal};

    let signals = SigSet::from_iter([Signal::SIGINT, Signal::SIGTERM]);
    signals.thread_block()?;
    std::thread::Builder::new().spawn(move || {
        if signals.wait().is_ok() {
            stop();
        }
    })?;
    Ok(())
}

/// Must be called before any solve.
///
/// Windows calls the handler that was added last, and the C runtime adds its own when a program
/// first asks for SIGINT, as Clp does. Asking for it here first keeps ours in front.
#[cfg(windows)]
pub fn watch() -> anyhow::Result<()> {
    signal_hook::flag::register(signal_hook::consts::SIGINT, Default::default())?;
    ctrlc::set_handler(|| stop())?;
    Ok(())
}
