//! Files of a user's own plans.

use report::results::rows;

use crate::sandbox::Sandbox;

const DIRECT: &str = include_str!("../../../../experiments/questions/today.csv");

fn with_plans(file: &str) -> Sandbox {
    let sandbox = Sandbox::new("given: {plans: {own: plans.csv}}");
    sandbox.write("plans.csv", file);
    sandbox
}

/// The direct plan, with other rows for the first order.
fn with_first_order(header: &str, rows: &str) -> String {
    let empty_cells = ",".repeat(header.matches(',').count() - 1);
    let others: String = DIRECT
        .lines()
        .skip(2)
        .map(|row| format!("{row}{empty_cells}\n"))
        .collect();
    format!("{header}\n{rows}\n{others}")
}

#[test]
fn the_legs_of_a_results_folder_come_back_with_the_same_figures() {
    let sandbox = Sandbox::new("front: {lambda: [0.3, 1]}");
    sandbox.run("first", &[]).ends(0);
    sandbox
        .run(
            "second",
            &["--set", "studies.given.plans.ours=first/legs.parquet"],
        )
        .ends(0)
        .is_quiet();
    let (first, second) = (sandbox.results("first"), sandbox.results("second"));
    let given = rows(&second.given).iter().map(|row| {
        (
            &row.plan,
            &row.plan_id,
            row.cost,
            row.emission_kg,
            row.credibility,
        )
    });
    let plans = rows(&first.plans).iter().map(|row| {
        (
            &row.plan_id,
            &row.plan_id,
            row.cost,
            row.emission_kg,
            row.credibility,
        )
    });
    assert!(given.eq(plans));
    let set = &rows(&second.given_sets)[0];
    assert_eq!(
        (set.on_front, set.hypervolume_share, set.igd, set.exact),
        (37, Some(1.0), Some(0.0), true)
    );
    assert!(set.feasible < set.plans);
}

#[test]
fn a_route_may_be_given_by_its_nodes_and_takes_the_first_train_that_it_catches() {
    let by_id = with_first_order(
        "order_id,service_id,run",
        "1,truck-1-3,\n1,train-3-6,1\n1,truck-6-8,0",
    );
    let by_nodes = with_first_order(
        "order_id,service_id,leg,from,to,mode",
        "1,,3,6,8,\n1,,1,1,3,Road\n1,,2,3,6,rail",
    );
    let [by_id, by_nodes] = [by_id, by_nodes].map(|file| {
        let sandbox = with_plans(&file);
        sandbox
            .run("out", &[])
            .ends(0)
            .says(&["own comes to", "another plan saves"])
            .is_quiet();
        sandbox.results("out").given.unwrap()
    });
    assert_eq!(by_id, by_nodes);
    assert!(
        by_id[0].feasible
            && by_id[0].savings_exact == Some(true)
            && by_id[0].on_front == Some(false)
    );
}

#[test]
fn a_plan_that_fails_is_priced_and_told_why() {
    let sandbox = with_plans(&with_first_order(
        "order_id,service_id,run",
        "1,truck-1-3,\n1,train-3-6,0\n1,truck-6-8,",
    ));
    let ran = sandbox
        .run(
            "out",
            &["--set", "orders.2.teu=60", "--set", "orders.3.latest_h=24"],
        )
        .ends(0);
    ran.says(&[
        "but fails at λ = 1: order `1` misses `train-3-6` run 0 (credibility 0)",
        "`truck-1-8` is overfull, with 60 of (55, 67, 71) TEU (credibility 0.791667)",
        "order `3` arrives at (26.7, 36.8, 42.5) h, and must not be after 24 h",
    ]);
    let row = sandbox.results("out").given.unwrap().remove(0);
    assert!(row.cost > 0.0 && !row.feasible && row.gap.is_none() && row.on_front == Some(false));
}

#[test]
fn what_is_no_route_is_an_error_that_names_the_row() {
    let by_rail = "1,truck-1-3,\n1,train-3-6,\n1,truck-6-8,";
    for (rows, set, cause) in [
        (
            "1,truck-18,",
            "name=a",
            "row 2, column `service_id`: unknown service `truck-18`; did you mean `truck-1-8`?",
        ),
        (
            "11,truck-1-8,",
            "name=a",
            "row 2, column `order_id`: unknown order `11`",
        ),
        (
            "1,truck-1-8,0.5",
            "name=a",
            "row 2, column `run`: 0.5 is not a whole number",
        ),
        (
            "1,truck-1-3,\n1,truck-6-8,",
            "name=a",
            "row 3: order `1` is at `3`, but `truck-6-8` leaves from `6`",
        ),
        (
            "1,truck-1-8,\n1,truck-1-8,",
            "name=a",
            "row 3: order `1` is at `8`",
        ),
        (
            "1,truck-1-9,",
            "name=a",
            "row 2: order `1` ends at `9`, and not at its destination `8`",
        ),
        (
            "1,truck-1-3,\n1,train-3-6,9",
            "name=a",
            "row 3: order `1` takes run 9 of `train-3-6`, whose runs within `horizon_h` are numbered 0, 1 and 2",
        ),
        (
            "",
            "name=a",
            "the plan must route every order, and has no row for `1`",
        ),
        (
            by_rail,
            "max_legs=2",
            "row 4: order `1` has more than 2 legs; raise `max_legs`",
        ),
        (
            by_rail,
            "nodes.3.closed=true",
            "row 3: order `1` changes vehicle at `3`, which is closed",
        ),
        (
            by_rail,
            "modes.rail.closed=true",
            "row 3: order `1` takes `train-3-6`, which is closed",
        ),
        (
            by_rail,
            "transfers.road.rail.allowed=false",
            "which `transfers` does not allow",
        ),
    ] {
        let sandbox = with_plans(&with_first_order("order_id,service_id,run", rows));
        sandbox
            .run("out", &["--set", set])
            .ends(2)
            .says(&["plans.csv", cause]);
    }
    for (file, cause) in [
        (
            "order_id,from,to\n1,1,6\n",
            "no service runs from `1` to `6`",
        ),
        (
            "order_id,service_id,to\n1,truck-1-8,9\n",
            "`truck-1-8` runs from `1` to `8` by `road`, which is not what the row says",
        ),
        (
            "order_id,run\n1,0\n",
            "by the column `service_id`, or by `from`, `to` and `mode`",
        ),
        (
            "plan,order_id,service_id\n,1,truck-1-8\n",
            "row 2, column `plan`",
        ),
    ] {
        with_plans(file).run("out", &[]).ends(2).says(&[cause]);
    }
}

#[test]
fn a_file_of_plans_may_have_its_own_headers() {
    let sandbox = with_plans(
        &DIRECT
            .replace("order_id,service_id", "Auftrag;Dienst")
            .replace(',', ";"),
    );
    sandbox
        .run("out", &[])
        .ends(2)
        .says(&["columns:\n  plans:"]);
    let ran = sandbox.sweep(&[
        "check",
        "case.yaml",
        "--set",
        "columns.plans={order_id: Auftrag, service_id: Dienst}",
    ]);
    ran.ends(0)
        .says(&[
            "1 plan in 1 file",
            "studies.given.plans.own: plans.csv, 8 rows",
            "4 names",
        ])
        .is_quiet();
}
