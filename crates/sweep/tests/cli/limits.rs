//! Time limits are kept, and no case has too many routes.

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
fn few_routes_are_listed_whatever_the_order_of_the_rows() {
    let (long, short) = (orders("long", 64, "L0,L4"), orders("short", 8000, "P,Q"));
    for rows in [format!("{long}{short}"), format!("{short}{long}")] {
        let sandbox = case(&ladder(8, |_| String::new()), &rows, "studies: {front: {}}");
        let checked = sandbox.sweep(&["check", "case.yaml"]);
        checked.ends(0).says(&["270,144 routes"]);
        let ran = sandbox.run("out", &[]);
        ran.ends(0).says(&["8,256.00", "complete"]);
    }
}

#[test]
fn every_study_runs_with_millions_of_routes() {
    let studies = "studies: {grid: {vary: {modes.m.travel_factor: [1, 3]}}, front: {}, steps: {}, \
        simulation: {hindsight: 2}, sensitivity: {parameters: {demand_factor: [1, 2]}}}";
    let sandbox = case(
        &ladder(60, |_| String::new()),
        &orders("o", 3, "L0,L4"),
        studies,
    );
    let checked = sandbox.sweep(&["check", "case.yaml"]);
    checked.ends(0).says(&["too many to list"]);
    let ran = sandbox.run("out", &[]);
    ran.ends(0).says(&["12.00 and 12.00 kg", "complete"]);
    let tornado = sandbox.results("out").tornado.unwrap();
    assert!(
        tornado
            .iter()
            .map(|row| row.cost)
            .eq([Some(12.0), Some(24.0)])
    );
}

#[test]
fn a_dense_timetable_is_exported_and_explained() {
    let sandbox = Sandbox::of_fault("dense-timetable");
    let slow = ["--set", "solver.seconds=60"];
    let export = sandbox.sweep(&[&["export", "case.yaml", "--to", "cell.lp"], &slow[..]].concat());
    let claim = "only those that can matter for this cell are written. No route that is left out";
    export.ends(0).says(&[claim]);
    assert!(sandbox.read("cell.lp").contains(claim));

    let header = "id,origin,destination,release_h,due_h,latest_h,teu";
    let crowd = "o,A,G,0,9,24,30\n".repeat(12);
    let crowd: String = (0..)
        .zip(crowd.lines())
        .map(|(id, row)| format!("{id}{row}\n"))
        .collect();
    for (orders, reason) in [
        ("big,A,G,0,200,,41\n", "the roomiest route has 40 TEU"),
        ("soon,A,G,0,2,2,1\n", "order `soon` cannot arrive by 2 h"),
        ("last,A,G,999,,,1\n", "no later run is within the horizon"),
        (
            &crowd,
            "capacity is short; the nearest plan found overfills",
        ),
    ] {
        sandbox.write(
            "orders.csv",
            format!("{header}\n{orders}free,B,F,0,200,,1\n"),
        );
        sandbox.run("out", &slow).ends(0).says(&[reason]);
    }
}

#[test]
fn a_hard_window_that_no_route_meets_is_explained() {
    let sandbox = Sandbox::of_fault("hard-window-slow");
    let reason = "order `O1` cannot arrive between 294 and 295 h at λ = 1; an arrival that comes near is (29";
    sandbox.run("out", &[]).ends(0).says(&[reason]);
}

#[test]
fn a_run_that_its_budget_has_cut_short_goes_on_from_there() {
    let sandbox = Sandbox::of_fault("nearly-whole-sizes");
    let cells = |total: &str, status| {
        sandbox
            .run("out", &["--set", &format!("solver.total_seconds={total}")])
            .ends(status);
        sandbox.results("out").grid.unwrap()
    };
    assert!(
        cells("1e-6", 3)
            .iter()
            .all(|row| row.status == Status::NoPlan)
    );
    let settled = cells("3000", 0);
    assert!(settled.iter().all(|row| row.status == Status::Optimal));
    assert_eq!(cells("1e-6", 0), settled);

    let none = sandbox.run("out", &["--set", "solver.total_seconds=0"]);
    none.ends(2).says(&["solver.total_seconds"]);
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
fn a_front_that_runs_out_of_time_at_once_claims_nothing() {
    let sandbox = case(
        &ladder(32, |_| String::new()),
        "o,L0,L4,0,9,1\n",
        "studies: {front: {}}",
    );
    sandbox
        .run("out", &["--set", "solver.seconds=1e-9"])
        .ends(3)
        .says(&["0 Pareto-optimal plans at 1 level of λ, cut short"]);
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
        .says(&["too many to list"]);
    assert!(!ran.stderr.contains("no route"), "{ran:?}");
}

#[test]
fn too_many_links_are_refused_by_their_count() {
    let sandbox = Sandbox::of_fault("half-matrix");
    let matrix = |nodes: usize, cells: fn(usize, usize) -> usize| {
        let header: String = (0..nodes).map(|node| format!(",n{node}")).collect();
        let row = |node: usize| format!("\nn{node}{}", ",50".repeat(cells(node, nodes)));
        header + &(0..nodes).map(row).collect::<String>()
    };
    for (text, place) in [
        (matrix(708, |_, nodes| nodes), "road.csv:"),
        (matrix(708, |node, _| node), "road.csv, with `both_ways`:"),
    ] {
        sandbox.write("road.csv", text);
        let ran = sandbox.run("out", &[]).ends(2).says(&[
            place,
            "500,556 services, over the limit of 500,000; keep the nodes",
        ]);
        assert!(!ran.stderr.contains("period_h"));
    }
}
