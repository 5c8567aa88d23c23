//! Changing one thing: cells of the tables, closures and shares, wherever a key can be given.

use report::results::rows;

use crate::sandbox::Sandbox;

/// The cost of the paper's plan at its baseline.
const UNCHANGED: f64 = 3_458_694.046_875;

#[test]
fn a_share_is_the_number_that_one_would_type_and_stays_fuzzy() {
    let sandbox = Sandbox::new("");
    let set = |out, assignments: [&str; 2]| {
        sandbox
            .run(out, &["--set", assignments[0], "--set", assignments[1]])
            .ends(0)
            .is_quiet();
        sandbox.results(out)
    };
    let shares = set(
        "shares",
        [
            "services.train-4-7.capacity_teu=25%",
            "modes.road.cost_per_teu_km=130%",
        ],
    );
    let numbers = set(
        "numbers",
        [
            "services.train-4-7.capacity_teu=[22.5, 23.5, 25.5]",
            "modes.road.cost_per_teu_km=7.8",
        ],
    );
    assert_eq!(
        rows(&shares.services)[17].capacity_teu,
        Some([22.5, 23.5, 23.5, 25.5])
    );
    assert_eq!(
        shares.settings.experiment_hash,
        numbers.settings.experiment_hash
    );
    assert_eq!(
        shares.settings.experiment["modes"]["road"]["cost_per_teu_km"],
        7.8
    );
    assert!(rows(&shares.baseline)[0].cost.unwrap() > UNCHANGED);
}

#[test]
fn a_closed_column_lists_a_planned_service_that_one_key_opens() {
    let sandbox = Sandbox::new("");
    sandbox.edit("case.yaml", "format_version: 1", "format_version: 2");
    sandbox.edit("services.csv", "period_h\n", "period_h,closed\n");
    sandbox.write(
        "services.csv",
        sandbox.read("services.csv") + "tunnel.1,road,1,8,60,,18,,,,,,,,,yes\n",
    );
    assert_eq!(sandbox.cost(&[]).0, UNCHANGED);
    assert!(sandbox.cost(&["--set", "services.tunnel.1.closed=false"]).0 < UNCHANGED);
}

#[test]
fn closing_what_an_order_needs_is_infeasible_and_says_why() {
    let sandbox = Sandbox::new("");
    let ran = sandbox.run("out", &["--set", "modes.road.closed=true"]);
    ran.ends(0).says(&["order `1` has no route: there is no connection from `1` to `8` without the closed services"]);
    let mut arguments = vec!["--set", "services.truck-1-8.closed=true"];
    arguments.extend([
        "--set",
        "nodes.6.closed=true",
        "--set",
        "nodes.7.closed=true",
    ]);
    sandbox
        .run("out", &arguments)
        .ends(0)
        .says(&["needs a transfer at a closed node"]);
}

#[test]
fn a_wrong_change_names_its_key_and_suggests_the_right_one() {
    let sandbox = Sandbox::new("");
    for (assignment, cause) in [
        (
            "services.trian-4-7.capacity_teu=5",
            "unknown service `trian-4-7`; did you mean `train-4-7`?",
        ),
        (
            "services.train-4-7.capacity=5",
            "did you mean `capacity_teu`?",
        ),
        (
            "services.train-4-7.capacity_teu_min=5",
            "a fuzzy column is set whole",
        ),
        (
            "services.train-4-7.capacity_teu=[9, 5, 12]",
            "min 9 is above likely 5",
        ),
        (
            "services.train-4-7.capacity_teu=-5",
            "key `services.train-4-7.capacity_teu`",
        ),
        ("services.truck-1-3.period_h=50%", "no number of its own"),
        ("orders.1.due_h=[1, 2, 3]", "`due_h` is not fuzzy"),
        ("orders.1.origin=77", "unknown node `77`"),
        ("orders.1.teu=8o%", "is not a share such as 80%"),
        ("nodes.12.closed=true", "unknown node `12`"),
        ("nodes.3.closed=perhaps", "is not true or false"),
        (
            "modes.rial.closed=true",
            "no service has the mode `rial`; did you mean `rail`?",
        ),
        (
            "modes.road.storage_cost_per_teu_h=80%",
            "its own value is 0",
        ),
    ] {
        sandbox
            .run("out", &["--set", assignment])
            .ends(2)
            .says(&["--set `", cause]);
    }
}

#[test]
fn axes_designs_and_ranges_take_cells_shares_and_flags() {
    let key = "services.train-4-7.capacity_teu";
    let sandbox = Sandbox::new(&format!(
        "grid: {{vary: {{{key}: {{from: 25%, to: 100%, step: 75%}}, nodes.7.closed: [false, true]}}}}, \
         sensitivity: {{parameters: {{{key}: [25%, 100%]}}}}"
    ));
    // Four variants, but closing the node makes the train's size no matter.
    sandbox
        .run("vary", &[])
        .ends(0)
        .says(&["3 different plans among 4 settings"])
        .is_quiet();
    let results = sandbox.results("vary");
    let costs =
        |cells: &[report::tables::CellRow]| cells.iter().map(|cell| cell.cost).collect::<Vec<_>>();
    let (grid, tornado) = (rows(&results.grid), rows(&results.tornado));
    assert_eq!(grid[0].varied[0], (format!("{key}_min"), Some(22.5)));
    assert_eq!(
        (tornado[0].value, tornado[0].share, tornado[0].cost),
        (23.5, Some(0.25), grid[0].cost)
    );
    assert_eq!(grid[2].cost, Some(UNCHANGED));

    sandbox.write(
        "design.csv",
        format!("{key},nodes.7.closed\n25%,no\n25%,yes\n100%,0\n100%,1\n"),
    );
    sandbox
        .run("design", &["--set", "studies={grid: {design: design.csv}}"])
        .ends(0)
        .is_quiet();
    assert_eq!(costs(rows(&sandbox.results("design").grid)), costs(grid));

    for (set, code, said) in [
        (
            format!("studies.sensitivity.parameters.{key}=[20, 90]"),
            0,
            "shares such as [80%, 120%] keep a key fuzzy",
        ),
        (
            format!("studies.sensitivity.parameters.{key}=[20, 90%]"),
            2,
            "as shares, or none",
        ),
        (
            "studies.grid.vary.orders.1.origin=['2']".into(),
            2,
            "only numbers can be varied",
        ),
        (
            "studies.grid.vary.orders.1.teu=[0, 5]".into(),
            2,
            "key `orders.1.teu`",
        ),
    ] {
        sandbox
            .run("other", &["--set", &set])
            .ends(code)
            .says(&[said]);
    }
}

#[test]
fn a_nodes_table_is_checked_and_repeated_in_the_results() {
    let sandbox = Sandbox::new("");
    sandbox.write(
        "nodes.csv",
        "name,lat,lon,closed\n7,31.2,121.5,true\n1,,,\n",
    );
    let (cost, _) = sandbox.cost(&["--set", "nodes=nodes.csv"]);
    assert_eq!(rows(&sandbox.results("out").nodes)[0].lon, Some(121.5));
    std::fs::copy(
        sandbox.path("out/nodes.parquet"),
        sandbox.path("nodes.parquet"),
    )
    .unwrap();
    assert_eq!(sandbox.cost(&["--set", "nodes=nodes.parquet"]).0, cost);
    assert_eq!(sandbox.cost(&["--set", "nodes.7.closed=true"]).0, cost);
    assert_eq!(cost, 3_089_931.25);

    sandbox.write("nodes.csv", "name,lat,lon\n7,121.5,31.2\n7,,\n10,1,\n");
    let ran = sandbox.run("out", &["--set", "nodes=nodes.csv"]);
    ran.ends(2).says(&[
        "row 2, column `lat`: 121.5 is outside",
        "listed twice",
        "unknown node `10`",
        "row 4, column `lon`",
    ]);
}
