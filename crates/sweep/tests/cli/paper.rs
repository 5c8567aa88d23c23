//! The paper's numbers, and the examples.

use report::format::{amount, grouped, percent};
use report::results::{Results, rows};

use crate::sandbox::{EVERY_STUDY, Sandbox, native, project, stable_files};

fn committed() -> Results {
    Results::read(&project("results/paper")).unwrap()
}

#[test]
fn the_main_command_gives_table_8_and_the_committed_results() {
    let sandbox = Sandbox::empty();
    let ran = sandbox
        .sweep(&[project("experiments/paper.yaml").to_str().unwrap()])
        .ends(0);
    let ran = ran.says(&[
        "1,787,112.17 CNY and 112,814.32 kg",
        "4,637,614.50 CNY and 83,342.70 kg",
        &native("results/paper"),
    ]);
    assert_eq!(
        ran.stderr, "",
        "no bar off a terminal, and nothing from CBC"
    );
    let readme = std::fs::read_to_string(project("README.md")).unwrap();
    assert!(
        ran.stdout.lines().take(3).all(|line| readme.contains(line)),
        "{}",
        ran.stdout
    );
    assert_eq!(
        sandbox.files("results/paper"),
        stable_files(&project("results/paper")),
        "run the main command, and commit results/paper"
    );
}

#[test]
fn the_committed_results_have_the_known_values() {
    let results = committed();
    let at_one = || {
        rows(&results.front)
            .iter()
            .filter(|row| row.credibility_level == 1.0)
    };
    assert_eq!(
        (
            rows(&results.front).len(),
            at_one().count(),
            at_one().filter(|row| row.supported == Some(true)).count()
        ),
        (518, 37, 10)
    );
    assert_eq!(
        (rows(&results.grid).len(), rows(&results.steps).len()),
        (160, 13)
    );
    for (level, share) in [
        (Some(0.3), 0.0635),
        (Some(0.5), 0.5257),
        (Some(0.7), 0.9927),
        (Some(1.0), 1.0),
        (None, 0.6259),
    ] {
        let row = rows(&results.reliability)
            .iter()
            .find(|row| row.credibility_level == level)
            .unwrap();
        assert!(
            (row.feasible_share.unwrap() - share).abs() < 0.005,
            "{row:?}"
        );
        let failures = rows(&results.failures)
            .iter()
            .filter(|failure| Some(&failure.plan_id) == row.plan_id.as_ref());
        assert!(
            failures.map(|failure| failure.share).sum::<f64>()
                >= 1.0 - row.feasible_share.unwrap() - 1e-12
        );
    }
}

#[test]
fn the_replication_page_has_our_numbers() {
    let (results, page) = (
        committed(),
        std::fs::read_to_string(project("docs/replication.md")).unwrap(),
    );
    let mut wanted = Vec::new();
    for (level, weights) in [
        (1.0, [1000.0, 1.0]),
        (1.0, [1.0, 1000.0]),
        (0.4, [1.0, 150.0]),
        (0.5, [1.0, 150.0]),
        (0.7, [1.0, 150.0]),
        (1.0, [1.0, 150.0]),
    ] {
        let row = rows(&results.grid)
            .iter()
            .find(|row| (row.credibility_level, [row.w_cost, row.w_emission]) == (level, weights))
            .unwrap();
        wanted.push(format!(
            "{} CNY; {} kg",
            amount(row.cost.unwrap()),
            amount(row.emission_kg.unwrap())
        ));
    }
    let at_one: Vec<_> = rows(&results.front)
        .iter()
        .filter(|row| row.credibility_level == 1.0)
        .collect();
    let reached: Vec<_> = at_one
        .iter()
        .filter_map(|row| row.ratio_from.zip(row.ratio_to))
        .collect();
    assert!(
        reached[6].0 < 150.0 && 150.0 < reached[6].1,
        "the baseline is the seventh"
    );
    wanted.push(format!(
        "{} Pareto plans, {} of them",
        at_one.len(),
        reached.len()
    ));
    wanted.push(format!("from {:.2} to {:.2}", reached[5].0, reached[5].1));
    wanted.push(format!("{} best plans", rows(&results.steps).len()));
    for row in rows(&results.reliability) {
        wanted.push(percent(row.feasible_share.unwrap()));
        if row.credibility_level.is_none_or(|level| level >= 0.7) {
            let (cost, emission) = (
                grouped(row.rmse_cost.unwrap() / 1e3, 1),
                grouped(row.rmse_emission_kg.unwrap() / 1e3, 2),
            );
            wanted.push(format!(
                "{cost} thousand CNY; {emission} t ({} scenarios)",
                row.rmse_scenarios
            ));
        }
    }
    wanted.retain(|text| !page.contains(text));
    assert!(wanted.is_empty(), "docs/replication.md lacks {wanted:#?}");
}

#[test]
fn the_other_examples_settle_and_draw() {
    let sandbox = Sandbox::empty();
    for (name, figures) in [
        ("barges", ["figure_map", "figure6_reliability"]),
        ("sensitivity", ["figure_vary", "figure_tornado"]),
    ] {
        sandbox
            .sweep(&[project(&format!("experiments/{name}.yaml"))
                .to_str()
                .unwrap()])
            .ends(0);
        assert!(figures.iter().all(|figure| {
            sandbox
                .path(&format!("results/{name}/{figure}.png"))
                .exists()
        }));
    }
    assert!(
        rows(&sandbox.results("results/barges").legs)
            .iter()
            .any(|leg| leg.mode == "barge")
    );
}

#[test]
fn the_number_of_jobs_changes_nothing() {
    let sandbox = Sandbox::new(EVERY_STUDY);
    // With no penalties most routes tie.
    let files = ["1", "2", "8"].map(|jobs| {
        sandbox
            .run(
                jobs,
                &[
                    "--jobs",
                    jobs,
                    "--set",
                    "penalty={late_per_teu_h: 0}",
                    "--set",
                    "modes.rail.storage_cost_per_teu_h=0",
                ],
            )
            .ends(0);
        sandbox.files(jobs)
    });
    assert!(files[0].len() > 12 && files[0] == files[1] && files[0] == files[2]);
}

#[test]
fn a_scenario_depends_on_its_seed_and_number_alone() {
    let sandbox = Sandbox::new("simulation: {scenarios: 5, hindsight: 5}");
    let first_five = |set: &str| {
        sandbox.run("out", &["--fresh", "--set", set]).ends(0);
        sandbox.results("out").hindsight.unwrap()[..10].to_vec()
    };
    let five = first_five("studies.simulation.seed=1");
    assert_eq!(
        five,
        first_five("studies.simulation={scenarios: 9000, hindsight: 9}")
    );
    assert_ne!(five, first_five("studies.simulation.seed=2"));
}

#[test]
fn a_limit_gives_exit_3_and_is_tried_again_when_it_grows() {
    let sandbox = Sandbox::new("grid: {}");
    sandbox
        .run("out", &["--set", "solver.seconds=1e-9"])
        .ends(3)
        .says(&["Not proven", "solver.seconds"]);
    let row = sandbox.results("out").grid.unwrap().remove(0);
    assert!(
        !row.status.is_settled() && row.bound.unwrap() < 16_739_820.0,
        "{row:?}"
    );
    sandbox
        .run("out", &["--set", "solver.seconds=1e-9"])
        .ends(3);
    assert_eq!(sandbox.new_and_reused("out"), (0, 1));
    sandbox.run("out", &[]).ends(0).says(&["3,458,694.05"]);
    assert_eq!(sandbox.new_and_reused("out"), (1, 0));
}
