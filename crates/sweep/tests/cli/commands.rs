//! `init`, `check`, `export` and the help.

use crate::sandbox::{Sandbox, project};

#[test]
fn init_gives_a_folder_that_runs_and_is_never_overwritten() {
    let sandbox = Sandbox::empty();
    sandbox
        .sweep(&["init", "demo"])
        .ends(0)
        .says(&["sweep demo/experiment.yaml"]);
    sandbox
        .sweep(&["demo/experiment.yaml", "--no-figures"])
        .ends(0)
        .says(&["1,787,112.17", "results/demo"]);
    sandbox.write("demo/orders.csv", "mine");
    sandbox
        .sweep(&["init", "demo"])
        .ends(2)
        .says(&["exists already"]);
    assert_eq!(sandbox.read("demo/orders.csv"), "mine");
    sandbox.sweep(&["init", "a #1 'b'"]).ends(0);
    sandbox
        .sweep(&[
            "a #1 'b'/experiment.yaml",
            "--only",
            "steps",
            "--no-figures",
        ])
        .ends(0)
        .says(&["results/a #1 'b'"]);
}

#[test]
fn check_sizes_the_run_and_writes_nothing() {
    let (sandbox, paper) = (Sandbox::empty(), project("experiments/paper.yaml"));
    let check = |set| {
        sandbox
            .sweep(&["check", paper.to_str().unwrap(), "--set", set])
            .ends(0)
    };
    check("max_legs=5").says(&[
        "9 nodes, 20 services, 32 runs, 8 orders",
        "160 cells",
        "200,000 scenarios",
    ]);
    check("demand_factor=5").says(&["warning: infeasible at the baseline", "too large"]);
    assert!(sandbox.files("").is_empty() && !sandbox.path("results").exists());
}

#[test]
fn export_keeps_names_in_comments() {
    let sandbox = Sandbox::new("");
    sandbox.edit("services.csv", "truck-1-8", "End \\ 郑州: <= 1");
    for (file, comment) in [("cell.lp", '\\'), ("cell.mps", '*')] {
        sandbox
            .sweep(&[
                "export",
                "case.yaml",
                "--lambda",
                "0.7",
                "--weights",
                "1,150",
                "--to",
                file,
            ])
            .ends(0);
        let text = sandbox.read(file);
        assert!(text.is_ascii() && text.contains("<= 1\"") && text.contains("order_7"));
        assert!(
            text.lines()
                .all(|line| line.starts_with(comment) || !line.contains('"'))
        );
    }
    let lp = sandbox.read("cell.lp");
    let sections = lp.lines().filter(|line| !line.starts_with([' ', '\\']));
    let sections: Vec<&str> = sections.collect();
    assert_eq!(sections, ["Minimize", "Subject To", "Binary", "End"]);
    sandbox
        .sweep(&["export", "case.yaml", "--to", "cell.txt"])
        .ends(2)
        .says(&[".lp or .mps"]);
    sandbox
        .sweep(&["export", "case.yaml", "--lambda", "2", "--to", "cell.lp"])
        .ends(2)
        .says(&["outside [0, 1]"]);
}

#[test]
fn help_version_schema_and_completions_are_there() {
    let sandbox = Sandbox::empty();
    sandbox
        .sweep(&["--help"])
        .ends(0)
        .says(&["Examples:", "--shard", "Exit status"]);
    sandbox.sweep(&["--version"]).ends(0).says(&["CBC 2.10"]);
    sandbox
        .sweep(&["schema"])
        .ends(0)
        .says(&["handling_h_per_teu"]);
    sandbox
        .sweep(&["completions", "bash"])
        .ends(0)
        .says(&["--no-figures"]);
    sandbox.sweep(&[]).ends(2).says(&["Usage"]);
}
