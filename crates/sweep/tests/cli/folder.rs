//! What a run keeps, replaces and refuses in a results folder.

use std::fs;

use report::results::rows;

use crate::sandbox::{EVERY_STUDY, Sandbox, project};

#[test]
fn only_keeps_the_other_studies_while_their_inputs_hold() {
    let sandbox = Sandbox::new(EVERY_STUDY);
    sandbox.run("whole", &[]).ends(0);
    for only in ["front", "simulation", "steps,sensitivity", "grid"] {
        // As in a fresh clone, the tables are there and the saved solves are not.
        sandbox.run("parts", &["--only", only, "--fresh"]).ends(0);
    }
    assert_eq!(sandbox.files("parts"), sandbox.files("whole"));

    sandbox
        .run(
            "parts",
            &["--only", "steps", "--set", "studies.front.lambda=1"],
        )
        .ends(0)
        .says(&["the inputs of `front` have changed"]);
    assert!(
        sandbox.path("parts/grid.parquet").exists()
            && !sandbox.path("parts/front.parquet").exists()
    );
    sandbox
        .run("parts", &["--only", "steps", "--set", "demand_factor=0.9"])
        .ends(0);
    let results = sandbox.results("parts");
    assert!(results.grid.is_none() && rows(&results.plans).len() == rows(&results.steps).len());
}

#[test]
fn outdated_outputs_go_and_other_files_stay() {
    let sandbox = Sandbox::new("grid: {}, simulation: {scenarios: 50}");
    sandbox.sweep(&["case.yaml", "--out", "out"]).ends(0);
    let drawn = sandbox.files("out");
    sandbox.run("out", &[]).ends(0);
    assert_eq!(
        sandbox.files("out"),
        drawn,
        "the figures still show these tables"
    );

    let mine = ["notes.txt", "front.parquet", "figure_map.png"];
    mine.iter()
        .for_each(|name| sandbox.write(&format!("out/{name}"), "mine"));
    sandbox
        .run("out", &["--set", "studies.simulation=null"])
        .ends(0);
    assert!(
        mine.iter()
            .all(|name| sandbox.read(&format!("out/{name}")) == "mine")
    );
    let gone = [
        "reliability.parquet",
        "figure6_reliability.png",
        "figure3_pareto.svg",
        "report.html",
    ];
    assert!(
        gone.iter()
            .all(|name| drawn.contains_key(*name) && !sandbox.files("out").contains_key(*name))
    );

    let before = sandbox.files("out");
    sandbox
        .run("out", &["--set", "studies.front={}"])
        .ends(2)
        .says(&["front.parquet", "not written by Freightfront"]);
    assert_eq!(sandbox.files("out"), before);
}

#[test]
fn a_busy_folder_is_refused() {
    let sandbox = Sandbox::new("");
    let busy = report::folder::Folder::lock(&sandbox.path("out")).unwrap();
    sandbox
        .run("out", &[])
        .ends(2)
        .says(&["another run is using this folder"]);
    sandbox.run("out", &["--shard", "0/2"]).ends(0);
    drop(busy);
}

#[test]
fn a_newer_format_is_left_alone() {
    let sandbox = Sandbox::new("");
    sandbox.run("out", &[]).ends(0);
    sandbox.edit(
        "out/settings.json",
        "\"format_version\": 2",
        "\"format_version\": 3",
    );
    sandbox
        .run("out", &[])
        .ends(2)
        .says(&["format version 3 is newer"]);
}

/// `tests/format-1` was written by release 0.1.0 and must never be written again.
#[test]
fn what_format_1_stored_opens_whole() {
    open_and_resume("format-1");
}

#[test]
fn what_format_2_stored_opens_whole() {
    open_and_resume("format-2");
}

#[test]
fn what_release_0_3_0_stored_opens_whole() {
    let sandbox = copy_of("release-0.3.0");
    let stored = sandbox.results("out");
    assert_eq!(sandbox.run("out", &["--only", "steps"]).ends(0).stderr, "");
    let kept = sandbox.results("out");
    assert!(
        stored
            .settings
            .tables
            .keys()
            .all(|table| kept.settings.tables.contains_key(table))
    );
    assert!(stored.bottlenecks.is_some() && stored.given.is_some() && stored.what_if.is_some());
    assert_eq!(
        (&kept.bottlenecks, &kept.given, &kept.what_if),
        (&stored.bottlenecks, &stored.given, &stored.what_if)
    );
    assert_eq!(
        (&kept.routes, &kept.terminal_loads),
        (&stored.routes, &stored.terminal_loads)
    );

    assert_eq!(sandbox.run("out", &[]).ends(0).stderr, "");
    let again = sandbox.results("out");
    assert_eq!((again.grid, again.what_if), (stored.grid, stored.what_if));
    assert!(sandbox.new_and_reused("out").1 > 0);
}

/// An experiment and its results, as a release wrote them.
fn copy_of(frozen: &str) -> Sandbox {
    let sandbox = Sandbox::empty();
    for dir in ["", "out", "out/.saved"] {
        fs::create_dir_all(sandbox.path(dir)).unwrap();
        for entry in fs::read_dir(project("crates/sweep/tests").join(frozen).join(dir))
            .unwrap()
            .flatten()
            .filter(|entry| entry.path().is_file())
        {
            fs::copy(entry.path(), sandbox.path(dir).join(entry.file_name())).unwrap();
        }
    }
    sandbox
}

fn open_and_resume(frozen: &str) {
    let sandbox = copy_of(frozen);
    let stored = sandbox.results("out");
    assert_eq!(sandbox.run("out", &["--only", "steps"]).ends(0).stderr, "");
    let mut kept = sandbox.results("out");
    // A plan that is solved again gets the columns that its release did not record.
    for (leg, old) in kept
        .legs
        .iter_mut()
        .flatten()
        .zip(stored.legs.iter().flatten())
    {
        if old.wait_h.is_none() {
            (leg.transfer_h, leg.wait_h) = (None, None);
        }
    }
    for added in ["routes", "terminal_loads"] {
        assert!(kept.settings.tables.remove(added).is_some(), "{added}");
    }
    assert!(
        kept.settings
            .tables
            .keys()
            .eq(stored.settings.tables.keys())
    );
    assert_eq!((kept.front, kept.legs), (stored.front, stored.legs));
    assert_eq!((kept.carbon, kept.surface), (stored.carbon, stored.surface));
    // The saved plans of an older solver are starts, and its verdicts are proven again.
    assert_eq!(sandbox.run("out", &[]).ends(0).stderr, "");
    assert_eq!(sandbox.results("out").grid, stored.grid);
    sandbox.run("out", &[]).ends(0);
    assert_eq!(sandbox.new_and_reused("out").0, 0);
}
