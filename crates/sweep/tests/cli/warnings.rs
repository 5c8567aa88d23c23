//! Nothing that a user wrote is dropped in silence.

use report::results::rows;

use crate::sandbox::Sandbox;

/// The only warning, which a run and `sweep check` must both give.
#[track_caller]
fn warning(sandbox: &Sandbox, arguments: &[&str]) -> String {
    let checked = sandbox
        .sweep(&[&["check", "case.yaml"], arguments].concat())
        .ends(0);
    let ran = sandbox.run("out", arguments).ends(0);
    assert_eq!(
        (&ran.stderr, ran.stderr.lines().count()),
        (&checked.stderr, 1)
    );
    ran.stderr.trim_end().into()
}

#[track_caller]
fn assert_has(text: &str, parts: &[&str]) {
    for part in parts {
        assert!(text.contains(part), "`{part}` is not in: {text}");
    }
}

/// The cost of a run that gives no warning.
#[track_caller]
fn quiet_cost(sandbox: &Sandbox, arguments: &[&str]) -> Option<f64> {
    assert_eq!(sandbox.run("out", arguments).ends(0).stderr, "");
    rows(&sandbox.results("out").baseline)[0].cost
}

#[test]
fn one_warning_names_every_ignored_column() {
    let sandbox = Sandbox::of_fault("ignored-columns");
    assert_eq!(
        warning(&sandbox, &[]),
        "warning: services.csv, row 1: the columns `Capacity (containers)` and `Departure time (h)` are ignored; \
         did you mean `departure_h` by `Departure time (h)`?"
    );
    sandbox.edit(
        "services.csv",
        "Capacity (containers),Departure time (h)",
        "travel_h_low,",
    );
    let parts = [
        "`travel_h_low` and no. 8 (no header) are ignored",
        "did you mean `travel_h_min` by `travel_h_low`?",
    ];
    assert_has(&warning(&sandbox, &[]), &parts);
}

#[test]
fn a_due_time_before_release_suggests_a_later_day() {
    let sandbox = Sandbox::of_fault("due-before-release");
    assert_has(
        &warning(&sandbox, &[]),
        &[
            "orders.csv: order `o1` is due at 7:00",
            "release at 20:00",
            "as 31:00",
        ],
    );
    sandbox.edit("orders.csv", "07:00", "31:00");
    assert_eq!(quiet_cost(&sandbox, &[]), Some(10_000.0));

    let orders: String = (0..40)
        .map(|order| format!("o{order},A,B,44,6:30,1\n"))
        .collect();
    sandbox.write(
        "orders.csv",
        format!("id,origin,destination,release_h,due_h,teu\n{orders}"),
    );
    assert_has(
        &warning(&sandbox, &[]),
        &["likewise `o1`", "and 29 more", "as 54:30"],
    );
}

#[test]
fn a_service_with_no_run_is_named() {
    let sandbox = Sandbox::of_fault("service-without-runs");
    assert_has(
        &warning(&sandbox, &[]),
        &[
            "service `train` has no run",
            "`horizon_h` (72)",
            "100 or more",
        ],
    );
    assert_eq!(
        quiet_cost(&sandbox, &["--set", "horizon_h=100"]),
        Some(10_600.0)
    );
}

#[test]
fn an_unused_mode_suggests_a_used_one() {
    let sandbox = Sandbox::of_fault("misspelt-mode");
    let misspelt = ["--set", "modes.rial.cost_per_teu_km=9"];
    assert_has(
        &warning(&sandbox, &misspelt),
        &["no service uses the mode `rial`", "did you mean `rail`?"],
    );
    let two = [misspelt, ["--set", "modes.barge.cost_per_teu_km=1"]].concat();
    assert_has(
        &warning(&sandbox, &two),
        &["`barge` and `rial`", "did you mean `rail` by `rial`?"],
    );
}

#[test]
fn travel_times_in_days_or_minutes_are_pointed_out() {
    let sandbox = Sandbox::of_fault("misspelt-mode");
    sandbox.edit("services.csv", "500,7", "500,0.29");
    sandbox.edit("services.csv", "500,8", "500,0.33");
    assert_has(
        &warning(&sandbox, &[]),
        &[
            "`truck` covers 500 km in 0.29 h",
            "1724.1 km/h (likewise `train`)",
            "not days",
        ],
    );
    sandbox.edit("services.csv", "0.29", "420");
    sandbox.edit("services.csv", "0.33", "8");
    assert_has(
        &warning(&sandbox, &[]),
        &["`truck` covers 500 km in 420 h", "not minutes"],
    );
}

#[test]
fn a_design_refuses_unknown_numbers_and_names_unknown_text() {
    let sandbox = Sandbox::new("grid: {design: samples.csv}");
    for (table, column) in [
        ("demand_factor,horizon\n1,\n0.9,80\n", "`horizon`"),
        ("demand_factor,horizon\n1,n/a\n0.9,80\n", "`horizon`"),
        ("demand_factor,\n1,\n0.9,80\n", "no. 2 (no header)"),
    ] {
        sandbox.write("samples.csv", table);
        sandbox
            .run("out", &[])
            .ends(2)
            .says(&[&format!("the column {column} is not a numeric key")]);
    }
    sandbox.write(
        "samples.csv",
        ",demand_factor,note,scenario\n0,1,,7\n1,0.9,low,8\n",
    );
    assert_eq!(
        warning(&sandbox, &[]),
        "warning: samples.csv, row 1: the columns `note` and `scenario` are ignored"
    );
}
