//! No answer claims more than is proven.

use std::fs;

use report::results::rows;
use report::tables::{FrontRow, Status};

use crate::sandbox::Sandbox;

/// The (cost, emission) points of a front that must be complete.
#[track_caller]
fn whole_front(sandbox: &Sandbox) -> Vec<(f64, f64)> {
    let front = sandbox.results("out").front.unwrap();
    assert!(
        front
            .iter()
            .all(|row| row.complete && row.status == Status::Optimal),
        "{front:?}"
    );
    front
        .iter()
        .map(|row: &FrontRow| (row.cost.unwrap(), row.emission_kg.unwrap()))
        .collect()
}

#[test]
fn a_huge_penalty_blurs_no_other_point() {
    let sandbox = Sandbox::of_fault("huge-penalty");
    sandbox
        .run("out", &[])
        .ends(0)
        .says(&["Cheapest plan  10,000.00"]);
    assert_eq!(
        whole_front(&sandbox),
        [
            (1e4, 5e3),
            (14e3, 3e3),
            (19e3, 2e3),
            (100_000_008_000.0, 1e3)
        ]
    );
}

#[test]
fn equal_orders_have_their_whole_front() {
    let sandbox = Sandbox::of_fault("equal-orders");
    sandbox.run("out", &["--set", "solver.seconds=60"]).ends(0);
    let by_trains = (0..=41)
        .map(f64::from)
        .map(|trains| (410.0 + 10.0 * trains, 41_000.0 - 900.0 * trains));
    assert_eq!(whole_front(&sandbox), by_trains.collect::<Vec<_>>());
}

#[test]
fn an_end_with_a_near_twin_is_proven() {
    let sandbox = Sandbox::of_fault("unproven-end");
    sandbox.run("out", &[]).ends(0);
    assert_eq!(
        whole_front(&sandbox),
        [
            (61.0, 50_046.001),
            (66.0, 50_046.0),
            (71.0, 46.001),
            (76.0, 46.0)
        ]
    );
}

#[test]
fn a_tie_broken_within_a_gap_is_not_called_optimal() {
    let sandbox = Sandbox::of_fault("dominated-with-gap");
    let cell = |gap: &str| {
        sandbox.run("out", &["--set", gap]).ends(0);
        sandbox.results("out").grid.unwrap().remove(0)
    };
    let (exact, loose) = (cell("solver.gap=0"), cell("solver.gap=0.2"));
    assert_eq!((exact.status, exact.cost), (Status::Optimal, Some(5804.0)));
    assert_eq!(
        (loose.status, loose.emission_kg),
        (Status::WithinGap, exact.emission_kg)
    );
}

#[test]
fn nearly_whole_sizes_are_proven() {
    let sandbox = Sandbox::of_fault("nearly-whole-sizes");
    sandbox
        .run("out", &["--set", "solver.seconds=60"])
        .ends(0)
        .says(&["4 optimal"]);
    let objectives: Vec<_> = rows(&sandbox.results("out").grid)
        .iter()
        .map(|row| row.objective.unwrap().round())
        .collect();
    assert_eq!(
        objectives,
        [3_193_259.0, 3_235_035.0, 4_408_178.0, 4_452_928.0]
    );
}

#[test]
fn the_verdicts_of_another_solver_revision_are_proven_again() {
    let sandbox = Sandbox::new("grid: {weights: [[1, 0], [0, 1]]}");
    sandbox.run("out", &[]).ends(0);
    let right = sandbox.files("out");
    let logs = fs::read_dir(sandbox.path("out/.saved"))
        .unwrap()
        .map(|entry| entry.unwrap().path());
    let log = logs
        .into_iter()
        .find(|path| path.extension().is_some_and(|extension| extension == "log"))
        .unwrap();

    // An earlier solver called the first cell infeasible, and the other's plan optimal.
    let text = fs::read_to_string(&log).unwrap();
    let mut records: Vec<serde_json::Value> = text
        .lines()
        .map(|line| serde_json::from_str(line.split_once(' ').unwrap().1).unwrap())
        .collect();
    for record in &mut records {
        record
            .as_object_mut()
            .unwrap()
            .remove("solver_revision")
            .unwrap();
        if record["claims"][0]["bound"].as_f64().unwrap() > 1e6 {
            record["claims"] =
                serde_json::json!([{"status": "infeasible", "routes": null, "bound": null}]);
        }
    }
    let line = |record: &serde_json::Value| {
        format!(
            "{} {record}\n",
            &report::format::sha256(record.to_string())[..16]
        )
    };
    fs::write(&log, records.iter().map(line).collect::<String>()).unwrap();

    // With no time to solve, a cell has only the plan that was saved.
    fs::create_dir_all(sandbox.path("hurried/.saved")).unwrap();
    fs::copy(&log, sandbox.path("hurried/.saved/solves-earlier.log")).unwrap();
    sandbox
        .run("hurried", &["--set", "solver.seconds=1e-9"])
        .ends(3);
    let plans = sandbox.results("hurried").plans.unwrap();
    assert!(
        plans
            .iter()
            .any(|plan| plan.emission_kg.round() == 83_343.0),
        "{plans:?}"
    );

    sandbox.run("out", &[]).ends(0);
    assert_eq!(
        (sandbox.files("out"), sandbox.new_and_reused("out")),
        (right, (3, 0))
    );
    sandbox.run("out", &[]).ends(0);
    assert_eq!(sandbox.new_and_reused("out"), (0, 3));
}

#[test]
fn a_cap_taken_from_a_plan_is_met_by_that_plan() {
    let sandbox = Sandbox::of_fault("gap-front-cap-rounding");
    sandbox.run("out", &[]).ends(0);
    let front = sandbox.results("out").front.unwrap();
    let is_settled = |row: &FrontRow| row.status == Status::WithinGap && !row.cut_short;
    assert!(front.iter().all(is_settled), "{front:?}");
}

/// The status and total of a fault's one carbon policy.
fn only_policy(fault: &str) -> (Status, f64) {
    let sandbox = Sandbox::of_fault(fault);
    sandbox.run("out", &[]).ends(0);
    let [row] = &sandbox.results("out").carbon.unwrap()[..] else {
        panic!("{fault} has one policy")
    };
    (row.status, row.total.unwrap())
}

#[test]
fn large_duals_do_not_make_a_right_answer_fail_its_check() {
    assert_eq!(
        only_policy("generated-cap-fails-check"),
        (Status::Optimal, 2000.0)
    );
}

#[test]
fn an_offset_whose_solves_are_all_settled_is_settled() {
    let (status, total) = only_policy("offset-limit-without-limit");
    assert!(
        status <= Status::WithinGap && (7870.79..7870.81 / 0.9).contains(&total),
        "{total}"
    );
}

#[test]
fn a_huge_fixed_penalty_does_not_blur_a_policy() {
    assert_eq!(
        only_policy("carbon-optimal-tolerance"),
        (Status::Optimal, 2_000_000_123_251.0)
    );
}

#[test]
fn interchangeable_departures_under_a_cap_need_no_tree() {
    let sandbox = Sandbox::of_fault("equal-departures-cap");
    sandbox.run("out", &[]).ends(0);
    assert_eq!(
        sandbox.results("out").carbon.unwrap()[0].status,
        Status::Optimal
    );
    assert!(!sandbox.read("out/run.json").contains("\"cbc\":"));
}
