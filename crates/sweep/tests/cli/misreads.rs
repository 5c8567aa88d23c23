//! Files from real tools that are easy to misread. Each gives its right result or a clear refusal.

use report::results::rows;

use crate::sandbox::Sandbox;

#[test]
fn these_are_read_with_no_warning() {
    for (fault, cost) in [
        ("ods-date-shown-as-time", 10_000.0),
        ("ods-pandas-merge", 180_000.0),
        ("ignored-formula-rows", 2_000.0),
        ("unit-in-header", 2_250.0),
        ("days-mask", 10_000.0),
        ("half-matrix", 12_500.0),
        ("parallel-links", 6_000.0),
        ("way-back-in-services", 19_000.0),
    ] {
        let (found, ran) = Sandbox::of_fault(fault).cost(&[]);
        assert_eq!((found, &ran.stderr[..]), (cost, ""), "{fault}");
    }
    for (fault, set, cost) in [
        ("ods-date-shown-as-time", "services=services.xlsx", 10_000.0),
        ("ods-pandas-merge", "orders=orders.xlsx", 180_000.0),
    ] {
        assert_eq!(Sandbox::of_fault(fault).cost(&["--set", set]).0, cost);
    }
}

#[test]
fn these_are_refused_with_their_cause() {
    for (fault, parts) in [
        ("ods-strict-error", ["row 3, column `capacity_teu`", "#N/A"]),
        (
            "xlsx-manual-calc",
            ["cell E2", "a formula with no saved result"],
        ),
        ("clock-without-colon", ["`0830`", "write it as 8:30"]),
        (
            "thousands-point",
            ["row 3, column `road_km`", "`1.240` is ambiguous"],
        ),
        (
            "fuzzy-without-brackets",
            ["`100,120,150`", "as (100, 120, 150)"],
        ),
        (
            "matrix-without-names",
            ["road.csv, row 1", "names of the nodes are missing"],
        ),
    ] {
        Sandbox::of_fault(fault)
            .run("out", &[])
            .ends(2)
            .says(&parts);
    }
    // A workbook or a frame has lost the leading zero too.
    let sandbox = Sandbox::of_fault("clock-without-colon");
    sandbox.edit("services.csv", "0830", "830");
    sandbox
        .run("out", &[])
        .ends(2)
        .says(&["column `departure_h`", "as in 8:30"]);
}

#[test]
fn a_journey_may_end_on_a_later_day() {
    let (cost, ran) = Sandbox::of_fault("day-long-journey").cost(&[]);
    assert_eq!(cost, 23_000.0);
    ran.says(&["column `arrival_h`", "takes 24 h"]);

    for timing in [
        "16:00,Thu 02:00,Mon Thu",
        "16:00,02:00+3,Mon Thu",
        "Mon 16:00,Thu 2:00 a.m.,",
    ] {
        let sandbox = Sandbox::of_fault("long-voyage");
        sandbox.edit("services.csv", "16:00,02:00,Mon Thu", timing);
        sandbox.cost(&["--set", "penalty=null"]).1.is_quiet();
        let results = sandbox.results("out");
        assert_eq!(
            rows(&results.services)[0].travel_h,
            Some([58.0; 4]),
            "{timing}"
        );
        assert_eq!(rows(&results.legs)[0].depart_h, [16.0; 4], "{timing}");
    }
    let sandbox = Sandbox::of_fault("long-voyage");
    sandbox.edit("services.csv", "02:00,Mon Thu", "Thu 02:00,Mon-Fri");
    sandbox
        .run("out", &[])
        .ends(2)
        .says(&["column `arrival_h`", "as in 02:00+3"]);
}

#[test]
fn only_the_runs_that_are_made_count_toward_the_limit() {
    let sandbox = Sandbox::of_fault("days-mask");
    let trains = "rail,Alder,Birch,500,10,20:00,Wed\n".repeat(1400);
    sandbox.write(
        "services.csv",
        format!("mode,from,to,distance_km,travel_h,departure_h,days\n{trains}"),
    );
    let check = || sandbox.sweep(&["check", "case.yaml", "--set", "horizon_h=8760"]);
    check().ends(0).says(&["72,800 runs"]);
    sandbox.write(
        "services.csv",
        sandbox.read("services.csv").replace("Wed", "daily"),
    );
    check().ends(2).says(&["511000 runs", "lower `horizon_h`"]);
}

#[test]
fn a_matrix_may_be_a_rectangle_with_other_columns() {
    let sandbox = Sandbox::of_fault("half-matrix");
    let cost = |matrix: &str, arguments: &[&str]| {
        sandbox.write("road.csv", matrix);
        sandbox.cost(arguments)
    };
    for matrix in [
        "origin,Cedar\nAlder,250\n",
        "Distances by road\n;Cedar;Dale\nAlder;250,0;80,5\nBirch;700,5;900,5\n",
        ",Birch,Cedar\nAlder,100,300\nBirch,,150\n",
        "Distances in metres\n,Cedar,Dale\nAlder,250000,80000\n",
    ] {
        let (found, ran) = cost(matrix, &[]);
        assert_eq!((found, &ran.stderr[..]), (12_500.0, ""), "{matrix}");
    }
    let wider = "No.,,Alder,Cedar,Region,People\n1,Alder,0,250,North,9\n2,Cedar,250,0,South,8\n";
    cost(wider, &["--set", "columns.ignore=[No., Region, People]"])
        .1
        .is_quiet();
    assert_eq!(rows(&sandbox.results("out").services).len(), 2);
    let (found, ran) = cost(
        wider,
        &["--set", "columns.ignore=[No.]", "--set", "both_ways=false"],
    );
    assert_eq!(found, 12_500.0);
    ran.says(&["`Region` is ignored", "no row for `People`"]);
    let pivot = "Row Labels,Cedar,Grand Total\nAlder,250,250\nGrand Total,250,250\n";
    cost(pivot, &[])
        .1
        .says(&["`Grand Total` is ignored", "row is skipped"]);
    assert_eq!(rows(&sandbox.results("out").services).len(), 2);

    sandbox.write("road.csv", "No.,City,Cedar\n1,Alder,250\n");
    sandbox
        .run("out", &[])
        .ends(2)
        .says(&["put the nodes' names first"]);
    sandbox.write(
        "road.csv",
        ",Alder,Brich,Cedar\nAlder,0,1,2\nBirch,1,0,2\nCedar,2,2,0\n",
    );
    sandbox
        .run("out", &[])
        .ends(2)
        .says(&["`Birch` has no column", "`Brich` no row"]);
}

#[test]
fn a_row_with_only_ignored_cells_is_named() {
    let sandbox = Sandbox::of_fault("ignored-formula-rows");
    let (cost, ran) = sandbox.cost(&["--set", "columns=null"]);
    assert_eq!(cost, 2_000.0);
    ran.says(&["row 4 is skipped, since it has cells only in ignored columns"]);
}

#[test]
fn the_inputs_in_a_results_folder_read_back_to_the_same_results() {
    let sandbox = Sandbox::of_fault("days-mask");
    // One train's earliest departure is before time 0, and one is listed under the day before.
    let trains = "\"(5:30, 6:10, 7:00)\",Mon Thu\nlate,rail,Alder,Birch,400,9,26:00,Wed\nnight,rail,Alder,Birch,450,9,2:00,Thu";
    sandbox.edit("services.csv", "20:00,1111111", trains);
    sandbox.edit("case.yaml", "00:00", "06:00\nstudies: {front: }");
    sandbox.run("first", &[]).ends(0).is_quiet();
    let tables = [
        "--set",
        "services=first/services.parquet",
        "--set",
        "orders=first/orders.parquet",
    ];
    sandbox.run("again", &tables).ends(0).is_quiet();
    let (first, again) = (sandbox.results("first"), sandbox.results("again"));
    assert_eq!(rows(&first.services)[2].days.as_deref(), Some("Thu"));
    assert_eq!(
        (first.services, first.orders),
        (again.services, again.orders)
    );
    assert_eq!((first.front, first.legs), (again.front, again.legs));

    let whole = std::fs::read(sandbox.path("first/orders.parquet")).unwrap();
    sandbox.write(
        "cut.parquet",
        [&whole[..300], &whole[whole.len() - 300..]].concat(),
    );
    sandbox
        .run("out", &["--set", "orders=cut.parquet"])
        .ends(2)
        .says(&["cut.parquet: this Parquet file cannot be read"]);
}

#[test]
fn check_shows_each_column_as_it_was_understood() {
    let lines_of = |fault: &str| {
        let ran = Sandbox::of_fault(fault)
            .sweep(&["check", "case.yaml"])
            .ends(0);
        let words = |line: &str| line.split_whitespace().collect::<Vec<_>>().join(" ");
        ran.stdout.lines().map(words).collect::<Vec<_>>()
    };
    for (fault, line) in [
        ("unit-in-header", "services: services.csv, 1 row"),
        (
            "unit-in-header",
            "travel_h travel_time_min h, from minutes 0.666667 0.666667",
        ),
        ("long-voyage", "travel_h arrival_h h 10 10"),
        ("long-voyage", "teu teu TEU 12 20"),
        (
            "days-mask",
            "due_h due_h h 90 (Thu 2026-03-05 18:00) 90 (Thu 2026-03-05 18:00)",
        ),
        ("days-mask", "mode mode 2 names rail road"),
        ("default-max-legs", "road_km road_km km 550 550"),
        ("half-matrix", "distance_km km 100 300"),
    ] {
        assert!(
            lines_of(fault).contains(&line.into()),
            "{line}: {:#?}",
            lines_of(fault)
        );
    }
    let sandbox = Sandbox::new("grid: {design: samples.csv}");
    sandbox.write("samples.csv", "demand_factor\n0.8\n0.95\n");
    sandbox
        .sweep(&["check", "case.yaml"])
        .says(&["studies.grid.design: samples.csv, 2 rows", "0.8    0.95"]);
}
