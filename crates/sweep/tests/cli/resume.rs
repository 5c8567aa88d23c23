//! Runs that are killed, interrupted, extended and sharded.

use std::fs;
use std::path::PathBuf;
use std::process::{Child, Command, Stdio};
use std::time::Duration;

use crate::sandbox::{EVERY_STUDY, Sandbox};

fn logs(sandbox: &Sandbox, out: &str) -> Vec<PathBuf> {
    let entries = fs::read_dir(sandbox.path(out).join(".saved"))
        .into_iter()
        .flatten()
        .flatten();
    entries
        .map(|entry| entry.path())
        .filter(|path| path.extension().is_some_and(|extension| extension == "log"))
        .collect()
}

fn records(sandbox: &Sandbox, out: &str) -> u64 {
    logs(sandbox, out)
        .iter()
        .map(|path| {
            fs::read(path)
                .unwrap()
                .iter()
                .filter(|&&byte| byte == b'\n')
                .count() as u64
        })
        .sum()
}

fn start(sandbox: &Sandbox, arguments: &[&str]) -> Child {
    sandbox
        .run_command("out", arguments)
        .stdout(Stdio::null())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap()
}

fn wait_for_records(sandbox: &Sandbox, child: &mut Child, count: u64) {
    while records(sandbox, "out") < count && child.try_wait().unwrap().is_none() {
        std::thread::sleep(Duration::from_millis(1));
    }
}

/// A sandbox with an unbroken run in `whole`, and the number of its answers.
fn unbroken(studies: &str) -> (Sandbox, u64) {
    let sandbox = Sandbox::new(studies);
    sandbox.run("whole", &[]).ends(0);
    let total = sandbox.new_and_reused("whole").0;
    (sandbox, total)
}

#[test]
fn a_run_killed_again_and_again_ends_as_an_unbroken_one() {
    let (sandbox, total) = unbroken(EVERY_STUDY);
    for percent in [1, 20, 51, 55, 80, 100] {
        let mut child = start(&sandbox, &["--jobs", "3"]);
        wait_for_records(&sandbox, &mut child, total * percent / 100);
        child.kill().unwrap();
        child.wait().unwrap();
        assert!(
            !sandbox.path("out/settings.json").exists()
                || sandbox.files("out") == sandbox.files("whole")
        );
    }
    assert_eq!(records(&sandbox, "out"), total, "no solve was done twice");
    sandbox.run("out", &[]).ends(0);
    assert_eq!(
        (sandbox.files("out"), sandbox.new_and_reused("out")),
        (sandbox.files("whole"), (0, total))
    );
}

/// Orders that vie for alike trains, too many for any proof.
fn write_hard_case(sandbox: &Sandbox) {
    let trains = (0..40).map(|k| {
        format!(
            "train{k},road,A,B,{},{},{}\n",
            100 + k * 37 % 90,
            1 + k * 11 % 40,
            71 + k * 13 % 47
        )
    });
    sandbox.write(
        "services.csv",
        format!(
            "id,mode,from,to,distance_km,travel_h,capacity_teu\ntruck,road,A,B,900,9,\n{}",
            trains.collect::<String>()
        ),
    );
    let orders = (0..250).map(|k| {
        format!(
            "{k},A,B,0,{},{}.{:03}\n",
            10 + k * 7 % 41,
            11 + k * 5 % 19,
            k * 317 % 1000
        )
    });
    sandbox.write(
        "orders.csv",
        format!(
            "id,origin,destination,release_h,due_h,teu\n{}",
            orders.collect::<String>()
        ),
    );
}

/// Starts a run with `launch`, lets it get into a long solve, and has `interrupt` stop it.
pub fn interrupt_a_long_solve(launch: fn(&mut Command) -> &mut Command, interrupt: impl Fn(u32)) {
    let sandbox = Sandbox::new("grid: {vary: {demand_factor: [0.001, 1, 1.01]}}");
    write_hard_case(&sandbox);
    let mut command = sandbox.run_command("out", &["--jobs", "2", "--only", "grid"]);
    command.args(["--set", "demand_factor=0.001", "--set", "solver.seconds=90"]);
    command.stdout(Stdio::null()).stderr(Stdio::piped());
    let mut child = launch(&mut command).spawn().unwrap();
    wait_for_records(&sandbox, &mut child, 2);
    std::thread::sleep(Duration::from_millis(400));
    interrupt(child.id());

    let output = child.wait_with_output().unwrap();
    assert!(
        output.status.code() == Some(130)
            && String::from_utf8_lossy(&output.stderr).contains("run the same command again"),
        "{output:?}"
    );
    assert_eq!(
        (records(&sandbox, "out"), sandbox.files("out").len()),
        (2, 0)
    );
}

#[test]
#[cfg(unix)]
fn a_signal_stops_a_long_solve() {
    use nix::sys::signal::{Signal, kill};
    use nix::unistd::Pid;

    for signal in [Signal::SIGINT, Signal::SIGTERM] {
        let send = |id| kill(Pid::from_raw(id as i32), signal).unwrap();
        interrupt_a_long_solve(|command| command, send);
    }
}

#[test]
fn shards_gather_to_an_unbroken_run_even_with_one_lost() {
    let varied = "grid: {lambda: [0.5, 1], vary: {demand_factor: [0.8, 0.9, 1]}}, sensitivity: {parameters: {horizon_h: [40, 90]}}";
    for (studies, shards) in [
        (EVERY_STUDY, &["0/3", "1/3", "2/3"][..]),
        (EVERY_STUDY, &["0/3", "2/3"]),
        (varied, &["0/3", "1/3", "2/3"]),
    ] {
        let (sandbox, total) = unbroken(studies);
        let children: Vec<_> = shards
            .iter()
            .map(|shard| start(&sandbox, &["--shard", shard]))
            .collect();
        assert!(
            children
                .into_iter()
                .all(|mut child| child.wait().unwrap().success())
        );
        assert!(sandbox.files("out").is_empty() && logs(&sandbox, "out").len() == shards.len());
        assert!(records(&sandbox, "out") <= total, "no solve was done twice");
        let done = records(&sandbox, "out");
        sandbox.run("out", &[]).ends(0);
        assert_eq!(
            (sandbox.files("out"), sandbox.new_and_reused("out")),
            (sandbox.files("whole"), (total - done, done))
        );
        assert_eq!(done == total, shards.len() == 3);
    }
}

#[test]
fn a_longer_axis_needs_only_its_new_cells_and_changed_inputs_need_all() {
    let sandbox = Sandbox::new("grid: {lambda: [0.5, 1], weights: [[1, 1], [1, 150]]}");
    sandbox.run("out", &[]).ends(0);
    let rerun = |arguments: &[&str]| {
        sandbox.run("out", arguments).ends(0);
        sandbox.new_and_reused("out")
    };
    assert_eq!(
        rerun(&["--set", "studies.grid.lambda=[0.3, 0.5, 1]"]),
        (2, 4)
    );
    assert_eq!(
        rerun(&["--set", "name=other", "--set", "solver.seconds=5"]),
        (0, 4)
    );
    assert_eq!(rerun(&["--set", "solver.gap=0.01"]), (4, 0));
    assert_eq!(rerun(&["--set", "modes.rail.handling_h=0.01"]), (4, 0));
    assert_eq!(rerun(&["--fresh"]), (4, 0));
    sandbox.edit("orders.csv", "8,27,24", "8,27,23");
    assert_eq!(rerun(&[]), (4, 0));
}

#[test]
fn damaged_records_are_skipped_with_a_warning() {
    let sandbox = Sandbox::new("grid: {lambda: [0.2, 0.4, 0.6, 1]}");
    sandbox.run("out", &[]).ends(0);
    let (whole, log) = (sandbox.files("out"), logs(&sandbox, "out").remove(0));
    let mut lines: Vec<String> = fs::read_to_string(&log)
        .unwrap()
        .lines()
        .map(String::from)
        .collect();
    lines[0] = lines[0].replace("\"bound\":1", "\"bound\":2");
    // A wrong plan under a right checksum.
    let forged = lines[1]
        .split_once(' ')
        .unwrap()
        .1
        .replace("\"routes\":[[", "\"routes\":[[0,");
    lines[1] = format!("{} {forged}", &report::format::sha256(&forged)[..16]);
    lines[3].truncate(90);
    fs::write(&log, lines.join("\n")).unwrap();
    sandbox.run("out", &[]).ends(0).says(&[
        "skipped 2 torn or corrupt records",
        "a saved solve of the grid study is skipped",
    ]);
    assert_eq!(
        (sandbox.files("out"), sandbox.new_and_reused("out")),
        (whole, (3, 1))
    );
}

#[test]
#[cfg(unix)]
fn a_full_disk_leaves_the_earlier_results_whole() {
    use crate::sandbox::{Ran, SWEEP};

    let sandbox = Sandbox::new("front: {}");
    sandbox.run("out", &[]).ends(0);
    let before = sandbox.files("out");
    // A limit on the size of files makes writes fail as a full disk does.
    let script = r#"trap '' XFSZ; ulimit -f 4; exec "$0" case.yaml --out out --no-figures --set demand_factor=0.9"#;
    Ran::of(
        Command::new("sh")
            .args(["-c", script, SWEEP])
            .current_dir(sandbox.path("")),
    )
    .ends(1)
    .says(&["cannot write the results to out"]);
    assert_eq!(sandbox.files("out"), before);
}

#[test]
fn a_front_with_a_gap_is_the_same_from_any_threads_shards_and_saved_solves() {
    let (sandbox, total) = unbroken("front: {lambda: [0.5, 1], gap: 0.01}");
    sandbox
        .run("one", &["--jobs", "1"])
        .ends(0)
        .says(&["proven within"]);
    for shard in ["0/3", "1/3", "2/3"] {
        sandbox.run("out", &["--shard", shard]).ends(0);
    }
    sandbox.run("out", &[]).ends(0);
    assert_eq!(sandbox.new_and_reused("out"), (0, total));
    let whole = sandbox.files("whole");
    assert!(whole.contains_key("front_bound.parquet"));
    assert!(sandbox.files("one") == whole && sandbox.files("out") == whole);

    sandbox
        .run("out", &["--set", "studies.front.gap=0"])
        .ends(0);
    assert!(!sandbox.path("out/front_bound.parquet").exists());
}

#[test]
fn surfaces_policies_and_measures_are_the_same_from_any_threads_shards_and_saved_solves() {
    let others = "carbon: {lambda: [0.3, 0.6, 1], price_per_t: [0, 9e4], quota_t: [70, 95]}, \
        grid: {lambda: [0.3, 1]}, simulation: {scenarios: 500, measures: [ranking, necessity]}";
    for surface in ["{}", "{points: 4}", "{gap: 0.05}"] {
        let (sandbox, total) = unbroken(&format!("surface: {surface}, {others}"));
        sandbox.run("one", &["--jobs", "1"]).ends(0);
        for shard in ["0/3", "1/3", "2/3"] {
            sandbox.run("out", &["--shard", shard]).ends(0);
        }
        sandbox.run("out", &[]).ends(0);
        assert_eq!(sandbox.new_and_reused("out"), (0, total), "{surface}");
        let whole = sandbox.files("whole");
        assert!(whole.contains_key("surface.parquet") && whole.contains_key("carbon.parquet"));
        assert!(
            sandbox.files("one") == whole && sandbox.files("out") == whole,
            "{surface}"
        );

        sandbox.run("out", &["--only", "carbon"]).ends(0);
        assert_eq!(sandbox.files("out"), whole, "{surface}");
    }
}
