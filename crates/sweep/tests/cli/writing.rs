//! What a command writes is whole or absent, and replaces nothing in silence.

use crate::sandbox::Sandbox;

/// With a limit on the size of files, which stands in for a full disk.
#[cfg(unix)]
fn on_a_full_disk(sandbox: &Sandbox, arguments: &str) -> crate::sandbox::Ran {
    let script = format!(r#"trap '' XFSZ; ulimit -f 4; exec "$0" {arguments}"#);
    let mut command = std::process::Command::new("sh");
    command
        .args(["-c", &script, crate::sandbox::SWEEP])
        .current_dir(sandbox.path(""));
    crate::sandbox::Ran::of(&mut command)
}

#[cfg(unix)]
#[test]
fn a_full_disk_leaves_nothing_in_the_way() {
    let sandbox = Sandbox::new("");
    sandbox.write("cell.lp", "earlier");
    let before = sandbox.files("");
    on_a_full_disk(&sandbox, "export case.yaml --to cell.lp")
        .ends(2)
        .says(&["cell.lp: File too large"]);
    assert_eq!(sandbox.files(""), before);

    on_a_full_disk(&sandbox, "init demo")
        .ends(2)
        .says(&["File too large"]);
    assert!(sandbox.files("demo").is_empty());
    sandbox.sweep(&["init", "demo"]).ends(0);
}

#[test]
fn replacing_the_results_of_another_experiment_is_said() {
    let sandbox = Sandbox::new("");
    let run = |arguments: &[&str]| {
        sandbox
            .sweep(&[&["run", "case.yaml", "--no-figures"], arguments].concat())
            .ends(0)
    };
    for _ in 0..2 {
        let ran = run(&[]);
        assert!(ran.stderr.is_empty() && !ran.stdout.contains("Replaced"));
    }
    let changed = ["--set", "demand_factor=0.9"];
    run(&changed).says(&["warning: this run replaces the earlier results in", "--out"]);
    run(&changed).is_quiet();
    run(&[])
        .says(&["Replaced       the earlier results in"])
        .is_quiet();
}

#[test]
fn an_lp_file_has_no_long_run_of_comments() {
    let sandbox = Sandbox::new("");
    sandbox
        .sweep(&["export", "case.yaml", "--to", "cell.lp"])
        .ends(0);
    let text = sandbox.read("cell.lp");
    let lines: Vec<bool> = text.lines().map(|line| line.starts_with('\\')).collect();
    assert!(text.matches(" leg ").count() > 50);
    // No route has more legs than this.
    assert!(
        lines
            .split(|is_comment| !is_comment)
            .all(|comments| comments.len() <= 5)
    );
}
