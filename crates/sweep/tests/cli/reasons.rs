//! An infeasible cell is a result that says what to change.

use report::tables::Status;

use crate::sandbox::Sandbox;

const HEADER: &str = "id,mode,from,to,distance_km,travel_h,capacity_teu,departure_h,period_h\n";

#[track_caller]
fn assert_reason(services: &str, set: &str, reason: &str) {
    let sandbox = Sandbox::new("grid: {}");
    sandbox.write("services.csv", format!("{HEADER}{services}"));
    sandbox.write(
        "orders.csv",
        "id,origin,destination,release_h,due_h,teu\nfirst,A,C,0,40,10\nsecond,A,C,10,40,20\n",
    );
    sandbox
        .run("out", &["--set", set])
        .ends(0)
        .says(&["Infeasible", reason]);
    let row = sandbox.results("out").grid.unwrap().remove(0);
    assert!(
        row.status == Status::Infeasible
            && row.cost.is_none()
            && row.reason.unwrap().contains(reason)
    );
}

#[test]
fn an_order_with_no_route_is_named_with_what_stops_it() {
    let with_train = |train: &str| format!("truck,road,A,B,9,1,,,\ntrain,rail,B,C,9,1,{train}\n");
    assert_reason(
        "a,road,A,B,9,1,,,\nb,road,C,B,9,1,,,",
        "max_legs=5",
        "order `first` has no route: there is no connection from `A` to `C`",
    );
    assert_reason(
        &with_train(",,"),
        "max_legs=1",
        "it takes 2 legs from `A` to `C`, and `max_legs` is 1",
    );
    assert_reason(
        &with_train(",9,"),
        "max_legs=5",
        "order `second` has no route: it misses the departure of `train` at 9 h, being loaded at 21 h",
    );
    assert_reason(
        &with_train(",9,24"),
        "horizon_h=30",
        "no later run is within the horizon, `horizon_h` = 30",
    );
    assert_reason(
        &with_train(",35,24"),
        "horizon_h=30",
        "`train` first departs after the horizon",
    );
    assert_reason(
        &with_train("15,30,"),
        "max_legs=5",
        "its 20 TEU are too large for any run it can take; the roomiest route has 15 TEU on `train` run 0",
    );
}

#[test]
fn short_runs_are_named_with_what_they_lack() {
    assert_reason(
        "truck,road,A,B,9,1,28.5,,\ntrain,rail,B,C,9,1,24,30,",
        "max_legs=5",
        "overfills `train` run 0 by 6 TEU, `truck` by 1.5 TEU",
    );
}

#[test]
fn every_study_and_figure_copes_with_no_plan_and_with_one() {
    let sandbox = Sandbox::new(
        "grid: {vary: {max_legs: [3, 4]}}, front: {lambda: [0.5, 1]}, steps: {}, simulation: {scenarios: 9}",
    );
    for (set, figure) in [
        ("demand_factor=9", "No plan is feasible at this level"),
        ("orders=one.csv", "whole front"),
    ] {
        sandbox.write(
            "one.csv",
            "id,origin,destination,release_h,due_h,teu\n1,1,3,0,9,5",
        );
        for method in ["tornado", "sobol"] {
            let study = format!(
                "studies.sensitivity={{method: {method}, samples: 4, parameters: {{horizon_h: [80, 90]}}}}"
            );
            sandbox
                .sweep(&["case.yaml", "--out", "out", "--set", set, "--set", &study])
                .ends(0);
            let figures = sandbox
                .files("out")
                .into_keys()
                .filter(|name| name.ends_with(".svg"))
                .map(|name| sandbox.read(&format!("out/{name}")));
            let figures: String = figures.collect();
            assert!(
                figures.contains(figure)
                    && !figures.contains("NaN")
                    && !figures.contains("2147483")
            );
        }
    }
}

#[test]
fn an_infeasible_step_is_explained_at_its_middle() {
    let ran = Sandbox::new("steps: {}")
        .run("out", &["--set", "demand_factor=2"])
        .ends(0);
    ran.says(&[
        "λ in (0.958333, 1]",
        "its 56 TEU are too large",
        "has 55.5 TEU on `truck-1-8`",
    ]);
}

/// Runs one order from `A` to `C`, by a truck that takes (8, 9, 14) hours and then a barge that takes 3.
#[track_caller]
fn assert_reason_with_options(order: &str, set: &str, reason: &str) {
    let sandbox = Sandbox::empty();
    let services = "id,mode,from,to,travel_h_min,travel_h,travel_h_max,capacity_teu,cost_per_teu,emission_kg_per_teu\n\
                    truck,road,A,B,8,9,14,20,1,1\nbarge,water,B,C,,3,,,1,1\n";
    sandbox.write("services.csv", services);
    let header = "id,origin,destination,release_h,earliest_h,latest_h,teu,teu_max";
    sandbox.write("orders.csv", format!("{header}\n3,A,C,0,{order}\n"));
    let head = "services: services.csv\norders: orders.csv\nmodes: {road: {}, water: {}}";
    sandbox.write("case.yaml", format!("{head}\nbaseline: {{lambda: 0.9}}\n"));
    sandbox
        .run("out", &["--set", set])
        .ends(0)
        .says(&["Infeasible", reason]);
    sandbox
        .sweep(&["check", "case.yaml", "--set", set])
        .ends(0)
        .says(&[reason]);
}

#[test]
fn a_window_that_cannot_be_kept_is_named_with_the_nearest_arrival() {
    for (order, reason) in [
        (
            ",15,5,",
            "order `3` cannot arrive by 15 h at λ = 0.9; its earliest arrival is (11, 12, 17)",
        ),
        (
            ",10,5,",
            "order `3` cannot arrive by 10 h at λ = 0.9; its earliest arrival is (11, 12, 17)",
        ),
        (
            "20,,5,",
            "order `3` cannot arrive as late as 20 h at λ = 0.9; its latest arrival is (11, 12, 17)",
        ),
    ] {
        assert_reason_with_options(order, "max_legs=2", reason);
    }
    let waits = "modes.water.may_wait=true";
    let reason =
        "cannot arrive between 20 and 22 h at λ = 0.9; its nearest arrival is (20, 21, 26)";
    assert_reason_with_options("20,22,5,", waits, reason);
}

#[test]
fn forbidden_transfers_and_fuzzy_sizes_are_named() {
    let forbidden = "transfers.water.road.allowed=false";
    assert_reason_with_options(
        ",,5,",
        forbidden,
        "needs a transfer that `transfers` does not allow",
    );
    let reason = "its 23 t, which is what (15, 15, 25) needs at λ = 0.9, are too large for any run it can take; \
                  the roomiest route has 20 t on `truck`";
    assert_reason_with_options(",,15,25", "unit=t", reason);
}
