//! Bad input: exit 2, and a message with file, place and cause.

use std::io::Write;

use crate::sandbox::{ORDERS, Sandbox};

#[track_caller]
fn refused(file: &str, from: &str, to: &str, parts: &[&str]) {
    let sandbox = Sandbox::new("");
    sandbox.edit(file, from, to);
    sandbox.run("out", &[]).ends(2).says(&[file]).says(parts);
    assert!(!sandbox.path("out").exists());
}

#[track_caller]
fn refused_set(assignment: &str, parts: &[&str]) {
    Sandbox::new("")
        .run("out", &["--set", assignment])
        .ends(2)
        .says(&["--set"])
        .says(parts);
}

#[test]
fn faults_of_the_experiment_name_their_line_and_key() {
    let bad = |from, to, parts: &[&str]| refused("case.yaml", from, to, parts);
    bad(
        "cost_per_teu_km: 6",
        "cost_per_tue_km: 6",
        &[
            "line 12, key `modes.road.cost_per_tue_km`",
            "unknown key; did you mean `cost_per_teu_km`?",
        ],
    );
    bad(
        "currency: CNY",
        "currency: CNY\ncurrency: EUR",
        &["line 7", "duplicate key `currency`"],
    );
    bad(
        "[0.10, 0.20, 0.25]",
        "[0.3, 0.20, 0.25]",
        &["line 15", "min 0.3 is above likely 0.2"],
    );
    bad(
        "[0.10, 0.20, 0.25]",
        "[0.1, 0.2, 0.3, 0.4, 0.5]",
        &["line 15", "or [a, b, c, d], found a list of 5"],
    );
    bad("km: 6", "km: -6", &["line 12", "-6 is negative"]);
    bad("km: 6", "km: .nan", &["line 12", "not a finite number"]);
    bad("km: 6", "km: .inf", &["line 12", "not a finite number"]);
    bad("km: 6", "km: 6,5", &["line 12", "`6,5` is not a number"]);
    bad(
        "lambda: 1",
        "lambda: 1.5",
        &["key `baseline.lambda`", "1.5 is outside [0, 1]"],
    );
    bad(
        "[1, 150]",
        "[0, 0]",
        &["key `baseline.weights`", "the weights (0, 0)"],
    );
    bad("orders: orders.csv", "", &["the key `orders` is missing"]);
    bad(
        "orders: orders.csv",
        "orders: nowhere.csv",
        &["line 8", "nowhere.csv: cannot be read"],
    );
    bad(
        "format_version: 1",
        "format_version: 3",
        &["key `format_version`"],
    );
    bad("[1, 150]", "[1, 150", &["line 29", "not valid YAML"]);
}

#[test]
fn faults_of_studies_name_their_key() {
    refused_set(
        "studies.grid.lambda=[0.5, 2]",
        &["`studies.grid.lambda`", "λ = 2 is outside [0, 1]"],
    );
    refused_set("studies.grid.lambda=[]", &["the list is empty"]);
    refused_set(
        "studies.grid.lambda={from: 0, to: 1, step: 0}",
        &["`step` is 0"],
    );
    refused_set(
        "studies.grid.lambda={from: 0, to: 1, step: -0.1}",
        &["`step` -0.1 has the wrong sign"],
    );
    refused_set(
        "studies.grid.weights=[[1, 1], [-1, 2]]",
        &["`studies.grid.weights[1]`", "must not be negative"],
    );
    refused_set(
        "studies.grid.weights={cost: [0, 1], emission: [0, 1]}",
        &["the weights (0, 0)"],
    );
    refused_set("studies.frnot.lambda=1", &["did you mean `front`?"]);
    refused_set("studies.front.points=2.5", &["2.5 is not a whole number"]);
    refused_set(
        "studies.grid.vary.modes.rail.capacity_facter=[1]",
        &["did you mean `modes.rail.capacity_factor`?"],
    );
    refused_set(
        "studies.grid.vary.demand_factor=[1, 0]",
        &["0 is not above 0"],
    );
    refused_set(
        "studies.grid.vary.penalty.late_per_teu_h=[[1, 2, 3]]",
        &["is not fuzzy"],
    );
    refused_set(
        "studies.sensitivity={method: sobel, parameters: {lambda: [0, 1]}}",
        &["did you mean `sobol`?"],
    );
    refused_set(
        "studies.sensitivity.parameters.lambda=[0.5, 1.5]",
        &["outside [0, 1]"],
    );
    refused_set(
        "studies.sensitivity.parameters.horizon_h=[90, 80]",
        &["low 90 is above high 80"],
    );
    refused_set("encoding=klingon", &["unknown encoding `klingon`"]);
    refused_set("solver", &["KEY=VALUE"]);
    refused_set("currency.code=1", &["`currency` has no keys"]);
}

#[test]
fn faults_of_tables_name_their_row_and_column() {
    let services = |from, to, parts: &[&str]| refused("services.csv", from, to, parts);
    services(
        "truck-1-4,",
        "truck-1-3,",
        &[
            "row 3, column `id`",
            "duplicate id `truck-1-3`, first used in row 2",
        ],
    );
    services(
        "3-6,rail",
        "3-6,rial",
        &[
            "row 16, column `mode`",
            "unknown mode `rial`",
            "did you mean `rail`?",
        ],
    );
    services(
        "3.2,4,4.8",
        "4.2,4,4.8",
        &["row 2, column `travel_h`", "min 4.2 is above likely 4"],
    );
    services(
        "1,3,90",
        "1,3,-90",
        &["row 2, column `distance_km`", "-90 is negative"],
    );
    services(
        "1,3,90",
        "1,3,inf",
        &["row 2, column `distance_km`", "not a finite number"],
    );
    services(
        "1,3,90",
        "1,3,\"1,200\"",
        &["row 2, column `distance_km`", "`1,200` is ambiguous"],
    );
    services(
        "1,3,90",
        "1,3,",
        &[
            "row 2, column `distance_km`",
            "needed to work out `cost_per_teu`",
        ],
    );
    services(
        "45,50,65",
        "45,,65",
        &["row 2, column `capacity_teu`", "give the likely value"],
    );
    services(
        "65,,,,",
        "65,,,,24",
        &["row 2, column `departure_h`", "`period_h` is not"],
    );
    services(
        "travel_h,",
        "travle_h,",
        &[
            "row 1",
            "the column `travel_h` is missing; did you mean it by `travle_h`?",
        ],
    );
    let orders = |from, to, parts: &[&str]| refused("orders.csv", from, to, parts);
    orders(
        "3,1,9,4",
        "\n\n3,1,99,4",
        &["row 6, column `destination`", "unknown node `99`"],
    );
    orders("3,1,9,4", "3,9,9,4", &["row 4", "the same node, `9`"]);
    orders(
        "8,27,24",
        "8,2024-03-01,24",
        &["row 2, column `due_h`", "`2024-03-01` is a calendar date"],
    );
    orders(
        "8,27,24",
        "8,27,",
        &["row 2, column `teu`", "the cell is empty"],
    );
    orders(
        "8,27,24",
        "8,27,24,5",
        &["row 2", "the row has 7 cells and the header 6"],
    );
    orders(
        "8,27,24",
        "8,27,\"24",
        &["row 2", "a quote is opened and never closed"],
    );
    orders(",teu", ",teu,TEU", &["the column `teu` stands twice"]);
    orders(&ORDERS[ORDERS.find('\n').unwrap()..], "\n", &["no orders"]);
}

#[test]
fn a_departure_over_midnight_is_told_how_to_write_it() {
    let sandbox = Sandbox::new("");
    let header = "id,mode,from,to,distance_km,travel_h,departure_h_min,departure_h,departure_h_max";
    let check = |times: &str| {
        sandbox.write(
            "services.csv",
            format!("{header}\ntrain,rail,1,8,90,4,{times}"),
        );
        sandbox.sweep(&["check", "case.yaml"]).ends(2)
    };
    check("23:30,23:50,0:20").says(&["column `departure_h`", "write 0:20 as 24:20"]);
    check("23:50,0:10,0:30").says(&["write 0:10 as 24:10 and 0:30 as 24:30"]);
    assert!(!check("9:00,8:00,7:00").stderr.contains("midnight"));
}

#[test]
fn a_misspelt_column_gets_a_warning() {
    let sandbox = Sandbox::new("");
    sandbox.edit("services.csv", "period_h", "peroid_h");
    sandbox.sweep(&["check", "case.yaml"]).ends(0).says(&[
        "warning: services.csv, row 1",
        "`peroid_h` is ignored; did you mean `period_h`?",
    ]);
}

#[test]
fn a_node_spelt_in_two_ways_is_pointed_out() {
    let sandbox = Sandbox::new("");
    sandbox.edit("services.csv", "road,1,3", "road,1,3.0");
    sandbox
        .sweep(&["check", "case.yaml"])
        .ends(0)
        .says(&["`3` and `3.0` are read as two nodes"]);
    // An order's node must exist, so there the spelling can only mean one thing.
    let sandbox = Sandbox::new("");
    sandbox.edit("orders.csv", "3,1,9,4", "3,1,9.0,4");
    sandbox.run("out", &[]).ends(0).is_quiet();
    assert_eq!(sandbox.results("out").orders.unwrap()[2].destination, "9");
}

#[test]
fn all_problems_come_at_once_up_to_a_cap() {
    let sandbox = Sandbox::new("grid: {lambda: 7}");
    sandbox.edit("case.yaml", "currency", "curency");
    sandbox.edit("case.yaml", "km: 6", "km: six");
    sandbox.edit("services.csv", "1,3,90", "1,3,x");
    sandbox.edit("orders.csv", "8,27,24", "8,27,-1");
    let ran = sandbox.run("out", &[]).ends(2).says(&[
        "curency",
        "`six`",
        "λ = 7",
        "`x`",
        "-1 is negative",
    ]);
    assert_eq!(ran.stderr.lines().count(), 5, "{}", ran.stderr);
    sandbox.write(
        "orders.csv",
        ORDERS.to_string() + &"1,1,8,8,27,24\n".repeat(500),
    );
    assert_eq!(
        sandbox
            .run("out", &[])
            .ends(2)
            .says(&["and 474 more errors"])
            .stderr
            .lines()
            .count(),
        31
    );
}

#[test]
fn sizes_past_the_limits_name_the_key_to_change() {
    refused_set(
        "studies.grid.lambda={from: 0, to: 1, step: 1e-12}",
        &["over the limit", "`step`"],
    );
    refused_set(
        "studies.grid.lambda={from: 0, to: 1, points: 1e12}",
        &["over the limit", "`points`"],
    );
    refused_set(
        "studies.grid={lambda: {from: 0, to: 1, points: 2000}, weights: {cost: 1, emission: {from: 1, to: 2000, step: 1}}}",
        &["4000000", "cells"],
    );
    refused_set("horizon_h=1e12", &["runs, over the limit", "`horizon_h`"]);
    refused_set(
        "studies.grid.vary.horizon_h=[80, 1e12]",
        &["`studies.grid.vary`", "`horizon_h`"],
    );
    let sandbox = Sandbox::new("");
    sandbox.edit("services.csv", "7,24", "7,1e-9");
    sandbox
        .run("out", &[])
        .ends(2)
        .says(&["`period_h` (1e-9) of service `train-3-6`"]);

    let links = (1..16).flat_map(|from| {
        (1..16)
            .filter(move |&to| to != from)
            .map(move |to| format!("{from}-{to},road,{from},{to},1,1\n"))
    });
    sandbox.write(
        "services.csv",
        format!(
            "id,mode,from,to,travel_h,distance_km\n{}",
            links.collect::<String>()
        ),
    );
    // Routes have no limit.
    let many_legs = ["--set", "max_legs=50", "--set", "penalty.early_per_teu_h=0"];
    sandbox.run("out", &many_legs).ends(0);
}

#[test]
fn files_that_unpack_without_end_are_refused() {
    let sandbox = Sandbox::new("");
    let mut archive =
        zip::ZipWriter::new(std::fs::File::create(sandbox.path("bomb.xlsx")).unwrap());
    archive
        .start_file("part", zip::write::SimpleFileOptions::default())
        .unwrap();
    archive.write_all(&vec![b' '; 4 << 20]).unwrap();
    archive
        .start_file("end", zip::write::SimpleFileOptions::default())
        .unwrap();
    (0..500).for_each(|copy| {
        archive
            .shallow_copy_file("part", &format!("xl/{copy}.xml"))
            .unwrap()
    });
    archive.finish().unwrap();
    sandbox
        .run("out", &["--set", "orders=bomb.xlsx"])
        .ends(2)
        .says(&["bomb.xlsx", "unpacks to over 128 MB", "`orders`"]);

    sandbox.write("orders.csv", vec![b'x'; 33 << 20]);
    sandbox
        .run("out", &[])
        .ends(2)
        .says(&["key `orders`", "size limit of 32 MB"]);

    let levels = (1..12).map(|level| {
        format!(
            "a{level}: &a{level} [{}]\n",
            format!("*a{}, ", level - 1).repeat(9)
        )
    });
    sandbox.write(
        "case.yaml",
        format!("a0: &a0 [x]\n{}", levels.collect::<String>()),
    );
    sandbox
        .run("out", &[])
        .ends(2)
        .says(&["case.yaml, line 7", "aliases"]);
}

#[test]
fn bad_usage_is_exit_2() {
    let sandbox = Sandbox::new("grid: {}");
    for arguments in [
        ["--jobs", "0"],
        ["--shard", "2/2"],
        ["--only", "gird"],
        ["--only", "front"],
        ["--out", "orders.csv"],
        ["--set", "name=../up"],
    ] {
        sandbox
            .sweep(&[&["case.yaml"], &arguments[..]].concat())
            .ends(2)
            .says(&["error"]);
    }
    sandbox
        .sweep(&["nothing.yaml"])
        .ends(2)
        .says(&["nothing.yaml: cannot be read"]);
    sandbox
        .sweep(&["orders.csv"])
        .ends(2)
        .says(&["not an experiment"]);
}

#[test]
fn faults_of_a_carbon_study_or_a_list_of_measures_name_their_key() {
    for (assignment, parts) in [
        (
            "studies.carbon={}",
            ["studies.carbon", "give `price_per_t`, `quota_t` or both"],
        ),
        (
            "studies.carbon.price_per_t=[5, -1]",
            ["studies.carbon.price_per_t", "-1 is negative"],
        ),
        (
            "studies.carbon.quota_t=1e300",
            ["studies.carbon.quota_t", "over the limit"],
        ),
        (
            "studies.carbon={quota_t: 9, policies: [offset]}",
            ["studies.carbon.policies", "`offset` needs `price_per_t`"],
        ),
        (
            "studies.carbon={quota_t: 9, policies: [caps]}",
            ["studies.carbon.policies", "`cap`"],
        ),
        (
            "studies.carbon={quota_t: 9, lambda: 2}",
            ["studies.carbon.lambda", "outside [0, 1]"],
        ),
        (
            "studies.simulation.measures=[necesity]",
            ["studies.simulation.measures", "`necessity`"],
        ),
        (
            "studies.simulation.measures=[]",
            ["studies.simulation.measures", "empty"],
        ),
        ("studies.surface.gap=-1", ["studies.surface.gap", "-1"]),
    ] {
        refused_set(assignment, &parts);
    }
    let unused = "studies.carbon={price_per_t: 5, quota_t: 9, policies: [tax]}";
    let ran = Sandbox::new("").run("out", &["--set", unused]).ends(0);
    ran.says(&["studies.carbon.quota_t", "none of the `policies` uses this"]);
}
