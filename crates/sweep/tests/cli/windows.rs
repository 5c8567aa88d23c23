//! What differs on Windows. `scripts/release.sh --windows` runs these under Wine.
#![cfg(windows)]

use std::fs::File;
use std::os::windows::fs::OpenOptionsExt;
use std::os::windows::process::CommandExt;

use windows_sys::Win32::Storage::FileSystem::{FILE_SHARE_NONE, FILE_SHARE_READ};
use windows_sys::Win32::System::Console::{
    AttachConsole, CTRL_C_EVENT, FreeConsole, GenerateConsoleCtrlEvent, SetConsoleCtrlHandler,
};
use windows_sys::Win32::System::Threading::CREATE_NO_WINDOW;

use crate::resume::interrupt_a_long_solve;
use crate::sandbox::{Ran, Sandbox};

/// Names the process whose console gets Ctrl-C.
const TARGET: &str = "FREIGHTFRONT_TEST_CTRL_C";

#[test]
fn ctrl_c_stops_a_long_solve() {
    // Ctrl-C goes to all that share a console. So the run gets its own, and a second copy of this
    // test joins that console to send it.
    if let Ok(id) = std::env::var(TARGET) {
        // SAFETY: these calls take no pointers, and this process runs no other test.
        #[allow(unsafe_code)]
        unsafe {
            FreeConsole();
            assert_ne!(AttachConsole(id.parse().unwrap()), 0);
            assert_ne!(SetConsoleCtrlHandler(None, 1), 0);
            assert_ne!(GenerateConsoleCtrlEvent(CTRL_C_EVENT, 0), 0);
        }
        return;
    }
    let press = |id: u32| {
        let mut copy = std::process::Command::new(std::env::current_exe().unwrap());
        copy.arg("ctrl_c_stops_a_long_solve");
        Ran::of(copy.env(TARGET, id.to_string())).ends(0);
    };
    interrupt_a_long_solve(|command| command.creation_flags(CREATE_NO_WINDOW), press);
}

#[test]
fn a_table_that_is_open_elsewhere_leaves_the_earlier_results_whole() {
    let sandbox = Sandbox::new("front: {}");
    sandbox.run("out", &[]).ends(0);
    let before = sandbox.files("out");
    let change = ["--set", "demand_factor=0.9"];
    for sharing in [FILE_SHARE_READ, FILE_SHARE_NONE] {
        let table = sandbox.path("out/legs.parquet");
        let held = File::options().read(true).share_mode(sharing).open(table);
        let ran = sandbox.run("out", &change).ends(2);
        ran.says(&["legs.parquet: cannot be replaced", "close the program"]);
        drop(held.unwrap());
        assert_eq!(sandbox.files("out"), before);
    }
    sandbox.run("out", &change).ends(0);
    assert_eq!(sandbox.new_and_reused("out").0, 0);
}

#[test]
fn paths_may_have_backslashes_spaces_and_any_script() {
    let sandbox = Sandbox::empty();
    let typed = r#"sweep "我的 cases\Köln\experiment.yaml""#;
    let init = sandbox.sweep(&["init", r"我的 cases\Köln"]);
    init.ends(0).says(&[typed]);
    let experiment = r"我的 cases\Köln\experiment.yaml";
    let tables = r"orders=..\Köln\orders.csv";
    sandbox
        .sweep(&[experiment, "--only", "front", "--set", tables])
        .ends(0)
        .says(&["kg CO₂ at λ = 1", r"results\Köln"]);
    sandbox
        .sweep(&[experiment, "--set", "name=C:elsewhere"])
        .ends(2)
        .says(&["cannot name a folder"]);
}

#[test]
fn slurm_is_left_to_the_cluster() {
    Sandbox::new("grid: {}")
        .sweep(&["slurm", "case.yaml", "--shards", "2", "--dry-run"])
        .ends(1)
        .says(&["runs on the cluster"]);
}
