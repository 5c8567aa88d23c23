//! Time limits are kept, and refusals state counted facts.

use report::results::rows;
use report::tables::Status;

use crate::sandbox::Sandbox;

const SERVICES: &str =
    "id,mode,from,to,travel_h,cost_per_teu,emission_kg_per_teu,departure_h,period_h\n";

/// A case with mode `m`, these rows of services and orders, and more of the experiment.
fn case(services: &str, orders: &str, experiment: &str) -> Sandbox {
    let sandbox = Sandbox::empty();
    sandbox.write(
        "services.csv",
        format!("{SERVICES}short,m,P,Q,1,1,1,,\n{services}"),
    );
    sandbox.write(
        "orders.csv",
        format!("id,origin,destination,release_h,due_h,teu\n{orders}"),
    );
    let head = "services: services.csv\norders: orders.csv\nmodes: {m: {}}\npenalty: {late_per_teu_h: 0}\n";
    sandbox.write("case.yaml", format!("{head}{experiment}"));
    sandbox
}

/// Links from `L0` to `L4` with so many services on each. All of link k depart at `departure(k)`,
/// if that is given.
fn ladder(services: usize, departure: impl Fn(usize) -> String) -> String {
    let mut rows = String::new();
    for link in 0..4 {
        for rate in 1..=services {
            rows += &format!(
                "l{link}_{rate},m,L{link},L{},1,{rate},{rate},{},\n",
                link + 1,
                departure(link)
            );
        }
    }
    rows
}

fn orders(name: &str, count: usize, lane: &str) -> String {
    (0..count)
        .map(|number| format!("{name}{number},{lane},0,9,1\n"))
        .collect()
}

#[test]
fn routes_are_counted_and_not_estimated() {
    let (long, short) = (orders("long", 64, "L0,L4"), orders("short", 8000, "P,Q"));
    for rows in [format!("{long}{short}"), format!("{short}{long}")] {
        for studies in ["studies: {front: {}}", "studies: {grid: {}}"] {
            let sandbox = case(&ladder(8, |_| String::new()), &rows, studies);
            sandbox
                .sweep(&["check", "case.yaml"])
                .ends(0)
                .says(&["270,144 routes"]);
        }
        let sandbox = case(&ladder(8, |_| String::new()), &rows, "studies: {front: {}}");
        sandbox
            .run("out", &[])
            .ends(0)
            .says(&["8,256.00", "complete"]);
    }
}

#[test]
fn an_order_past_the_limit_is_refused_in_any_row() {
    // The first orders alone are too many to list.
    let (many, huge) = (orders("many", 80, "L1,L4"), "huge,L0,L4,0,9,1\n");
    for rows in [format!("{many}{huge}"), format!("{huge}{many}")] {
        let sandbox = case(&ladder(32, |_| String::new()), &rows, "");
        sandbox
            .run("out", &[])
            .ends(2)
            .says(&["order `huge` has over 1000000 routes"]);
        assert!(!sandbox.path("out").exists());
    }
}

#[test]
fn a_variant_past_the_limit_is_refused_before_any_solve() {
    // Only a quick variant catches the later departures, and so has many routes.
    let services = ladder(32, |link| (2 * link).to_string());
    for (studies, key) in [
        (
            "{grid: {vary: {modes.m.travel_factor: [1, 3]}}}",
            "studies.grid.vary",
        ),
        (
            "{sensitivity: {parameters: {modes.m.travel_factor: [1, 3]}}}",
            "studies.sensitivity.parameters",
        ),
        (
            "{sensitivity: {method: sobol, parameters: {modes.m.travel_factor: [1, 3]}}}",
            "studies.sensitivity.parameters",
        ),
    ] {
        let sandbox = case(&services, "o,L0,L4,0,9,1\n", &format!("studies: {studies}"));
        sandbox.edit("case.yaml", "m: {}", "m: {travel_factor: 3}");
        sandbox
            .run("out", &[])
            .ends(2)
            .says(&[key, "order `o` has over 1000000 routes"]);
        sandbox.sweep(&["check", "case.yaml"]).ends(2).says(&[key]);
        assert!(!sandbox.path("out").exists());
    }
}

#[test]
fn a_dense_timetable_is_proven() {
    let sandbox = Sandbox::of_fault("dense-timetable");
    sandbox.run("out", &["--set", "solver.seconds=60"]).ends(0);
    let results = sandbox.results("out");
    assert!(
        rows(&results.grid)
            .iter()
            .all(|row| (row.status, row.objective) == (Status::Optimal, Some(17_077.5)))
    );
}

#[test]
fn listing_that_runs_out_of_time_refuses_nothing_and_claims_nothing() {
    let sandbox = case(
        &ladder(32, |_| String::new()),
        "o,L0,L4,0,9,1\n",
        "studies: {front: {}}",
    );
    sandbox
        .run("out", &["--set", "solver.seconds=1e-9"])
        .ends(3)
        .says(&["the front at λ = 1: no_plan"]);
    let front = sandbox.results("out").front.unwrap();
    assert!(front.len() == 1 && front[0].cut_short && !front[0].complete);
}

#[test]
fn a_search_for_a_route_that_runs_out_of_time_blames_no_order() {
    // The one route comes last, after thousands of starts that miss the last link.
    let services = ladder(
        20,
        |link| if link == 3 { "0".into() } else { String::new() },
    ) + "direct,m,L0,L4,1,1,1,,\n";
    let sandbox = case(&services, "o,L0,L4,0,9,1\n", "solver: {seconds: 1e-9}");
    let ran = sandbox
        .sweep(&["check", "case.yaml"])
        .ends(0)
        .says(&["not all listed within `solver.seconds`"]);
    assert!(!ran.stderr.contains("no route"), "{ran:?}");
}
