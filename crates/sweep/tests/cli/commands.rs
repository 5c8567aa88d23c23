//! `init`, `check`, `export` and the help.

use crate::sandbox::{Sandbox, native, project};

#[test]
fn init_gives_a_folder_that_runs_and_is_never_overwritten() {
    let sandbox = Sandbox::empty();
    let next_command = if cfg!(windows) {
        r#"sweep "demo\experiment.yaml""#
    } else {
        "sweep demo/experiment.yaml"
    };
    sandbox
        .sweep(&["init", "demo"])
        .ends(0)
        .says(&[next_command]);
    sandbox
        .sweep(&["demo/experiment.yaml", "--no-figures"])
        .ends(0)
        .says(&["1,787,112.17", &native("results/demo")]);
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
        .says(&[&native("results/a #1 'b'")]);
}

#[test]
fn init_lists_every_shipped_example_and_each_is_valid_on_its_own() {
    let sandbox = Sandbox::empty();
    let list = sandbox.sweep(&["init"]).ends(0).stdout;
    let mut count = 0;
    for entry in std::fs::read_dir(project("experiments")).unwrap() {
        let file = entry.unwrap().file_name().into_string().unwrap();
        let Some(name) = file.strip_suffix(".yaml") else {
            continue;
        };
        assert!(
            list.contains(&format!("\n{name} ")),
            "{name} is not in {list}"
        );
        sandbox.sweep(&["init", name, "--example", name]).ends(0);
        let checked = sandbox.sweep(&["check", &format!("{name}/experiment.yaml")]);
        assert_eq!(checked.ends(0).stderr, "", "{name}");
        count += 1;
    }
    assert_eq!(count + 1, list.lines().count());
    let misspelt = sandbox.sweep(&["init", "new", "--example", "barge"]);
    misspelt.ends(2).says(&["barges", "nanning-harbin"]);
    assert!(!sandbox.path("new").exists());
}

#[test]
fn the_published_route_from_nanning_to_harbin_is_not_optimal() {
    let sandbox = Sandbox::empty();
    sandbox
        .sweep(&["init", ".", "--example", "nanning-harbin"])
        .ends(0);
    // With CO₂ traded at 30 CNY a tonne beyond a quota of 4 t.
    let best = || {
        let run = ["experiment.yaml", "--no-figures", "--out", "out"];
        sandbox.sweep(&run).ends(0);
        let best = &sandbox.results("out").baseline.unwrap()[0];
        let total = best.cost.unwrap() + 0.03 * (best.emission_kg.unwrap() - 4000.0);
        report::format::amount(total)
    };
    let manual = std::fs::read_to_string(project("docs/replication.md")).unwrap();
    assert!(best() == "102,502.72" && manual.contains(&best()));

    let links = sandbox.read("links.csv");
    let published = ["from,", "O,1,", "1,3,", "3,8,", "8,10,", "10,D,"];
    let is_published = |line: &&str| published.iter().any(|start| line.starts_with(start));
    let links: Vec<&str> = links.lines().filter(is_published).collect();
    sandbox.write("links.csv", links.join("\n"));
    assert!(manual.contains(&best()), "{}", best());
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
