//! What a run writes and says when the experiment uses options of the model, and when it does not.

use std::fs;

use report::results::rows;

use crate::sandbox::Sandbox;

const EXPERIMENT: &str = "\
services: services.csv
orders: orders.csv
unit: t
measure: necessity
modes:
  road: {cost_per_teu_km: 6, emission_kg_per_teu_km: 1, speed_kmh: 50, may_wait: true}
  rail: {cost_per_teu_km: 2, emission_kg_per_teu_km: 0.25}
transfers: {road: {rail: {time_h: [0.5, 1.5]}}}
penalty: {early_per_teu_h: 30, late_per_teu_h: 200}
baseline: {lambda: 0.5}
studies: {grid: {lambda: [0.25, 0.5]}, front: {lambda: [0.25, 0.5]}, simulation: {scenarios: 4000}}
";

const SERVICES: &str = "\
id,mode,from,to,distance_km,travel_h_min,travel_h,travel_h_upto,travel_h_max,capacity_teu,departure_h
pickup,road,A,B,100,1,2,3,4,,
train,rail,B,C,500,,10,,,35,12
delivery,road,C,D,100,,,,,,
";

const ORDERS: &str = "\
id,origin,destination,release_h,earliest_h,due_from_h,due_h,latest_h,teu_min,teu,teu_upto,teu_max
timed,A,D,0,30,40,48,60,8,10,12,18
open,A,D,0,,,,,,20,,
";

/// Two orders with one route each: truck, train, truck. With no wait they arrive between 24.5 and
/// 25.5 h.
fn with_options() -> Sandbox {
    let sandbox = Sandbox::empty();
    sandbox.write("case.yaml", EXPERIMENT);
    sandbox.write("services.csv", SERVICES);
    sandbox.write("orders.csv", ORDERS);
    sandbox
}

/// Column names and metadata are plain text in a Parquet file's footer.
fn mentions(sandbox: &Sandbox, table: &str, text: &str) -> bool {
    let bytes = fs::read(sandbox.path(&format!("out/{table}.parquet"))).unwrap();
    String::from_utf8_lossy(&bytes).contains(text)
}

#[test]
fn the_tables_hold_windows_waits_transfers_and_fuzzy_sizes() {
    let sandbox = with_options();
    sandbox.run("out", &[]).ends(0);
    let results = sandbox.results("out");

    let windows: Vec<_> = rows(&results.orders)
        .iter()
        .map(|row| [row.earliest_h, row.due_from_h, row.due_h, row.latest_h])
        .collect();
    assert_eq!(windows, [[30.0, 40.0, 48.0, 60.0].map(Some), [None; 4]]);
    assert_eq!(rows(&results.orders)[0].teu, [8.0, 10.0, 12.0, 18.0]);
    let travel: Vec<_> = rows(&results.services)
        .iter()
        .map(|row| row.travel_h)
        .collect();
    assert_eq!(travel, [Some([1.0, 2.0, 3.0, 4.0]), Some([10.0; 4]), None]);

    let [pickup, train, delivery, .., unhurried] = rows(&results.legs) else {
        panic!("each order has three legs")
    };
    assert_eq!(pickup.teu, [8.0, 10.0, 12.0, 18.0]);
    assert_eq!(
        (pickup.transfer_h, pickup.wait_h),
        (Some([0.0; 4]), Some(0.0))
    );
    assert_eq!(train.transfer_h, Some([0.5, 0.5, 1.5, 1.5]));
    assert_eq!(train.wait_h, Some(12.0 - 2.5 - 1.0));
    assert_eq!(delivery.wait_h, Some(40.0 - 25.0));
    assert_eq!(delivery.arrive_h, [39.5, 39.5, 40.5, 40.5]);
    assert_eq!(unhurried.wait_h, Some(0.0));

    let load = rows(&results.loads)
        .iter()
        .find(|row| row.service_id == "train")
        .unwrap();
    // The slack is (−3, 3, 5, 7), whose credibility would be 0.75.
    assert_eq!(
        (load.teu, load.credibility),
        ([28.0, 30.0, 32.0, 38.0], 0.5)
    );
    assert!(mentions(&sandbox, "loads", r#""teu_upto":"t""#));
}

#[test]
fn an_experiment_with_no_option_has_their_columns_too() {
    let sandbox = Sandbox::new("grid: {}");
    sandbox.run("out", &[]).ends(0);
    for table in ["orders", "services", "legs", "loads"] {
        assert!(mentions(&sandbox, table, r#"teu":"TEU""#), "{table}");
        assert!(mentions(&sandbox, table, "teu_upto"), "{table}");
    }
    assert!(
        rows(&sandbox.results("out").legs)
            .iter()
            .all(|leg| leg.wait_h.is_some())
    );
    let settings = sandbox.read("out/settings.json");
    for key in ["\"measure\"", "\"unit\"", "\"uses_options\""] {
        assert!(!settings.contains(key), "{key}");
    }
}

#[test]
fn a_key_varied_over_mixed_shapes_has_four_columns_in_every_row() {
    let sandbox = Sandbox::new(
        "grid: {lambda: 0.5, vary: {modes.road.handling_h: [1, [0, 1, 3], [1, 2], [0, 1, 2, 4]]}}",
    );
    sandbox.sweep(&["case.yaml", "--out", "out"]).ends(0);
    let results = sandbox.results("out");
    let wanted = [
        [1.0; 4],
        [0.0, 1.0, 1.0, 3.0],
        [1.0, 1.0, 2.0, 2.0],
        [0.0, 1.0, 2.0, 4.0],
    ];
    assert_eq!(rows(&results.grid).len(), wanted.len());
    let names = ["_min", "", "_upto", "_max"].map(|end| format!("modes.road.handling_h{end}"));
    for (row, points) in rows(&results.grid).iter().zip(wanted) {
        let columns: Vec<_> = names.iter().cloned().zip(points.map(Some)).collect();
        assert_eq!(row.varied, columns);
    }
    // Only a variant has a trapezoid, and its legs still need the fourth point.
    assert!(
        rows(&results.legs)
            .iter()
            .any(|leg| leg.arrive_h[1] < leg.arrive_h[2])
    );
    let figure = sandbox.read("out/figure_vary.svg");
    for label in ["(0, 1, 3)", "[1, 2]", "(0, 1, 2, 4)"] {
        assert!(figure.contains(label), "{label}");
    }
}

#[test]
fn the_summary_the_figures_and_the_page_name_the_measure() {
    let sandbox = with_options();
    sandbox
        .sweep(&["check", "case.yaml"])
        .ends(0)
        .says(&["necessity"]);
    sandbox
        .sweep(&["case.yaml", "--out", "out"])
        .ends(0)
        .says(&["necessity; level λ allows the same plans as credibility (1 + λ)/2"]);
    for (file, text) in [
        ("figure3_pareto.svg", "Measure: necessity"),
        ("figure4_credibility.svg", "Necessity level λ"),
        ("figure6_reliability.svg", "Measure: necessity"),
        ("figure_fronts.svg", "Measure: necessity"),
        ("figure_map.svg", "Necessity level λ"),
        ("report.html", ">Necessity level λ <select"),
    ] {
        let content = sandbox.read(&format!("out/{file}"));
        assert!(content.contains(text), "{file}");
        assert!(!content.contains("redibility level"), "{file}");
    }
}

#[test]
fn the_summary_says_how_often_windows_are_missed() {
    let sandbox = with_options();
    sandbox.edit("case.yaml", ", may_wait: true", "");
    sandbox.edit("orders.csv", "30,40,48,60", "24.6,,25,25.25");
    let ran = sandbox
        .run("out", &["--set", "measure=possibility"])
        .ends(0);
    let results = sandbox.results("out");
    // The arrival is uniform on [24.5, 25.5].
    for (kind, share, when) in [
        ("early", 0.1, "before its earliest"),
        ("late", 0.25, "after its latest"),
    ] {
        let row = rows(&results.failures)
            .iter()
            .find(|row| row.kind == kind)
            .unwrap();
        assert!((row.share - share).abs() < 0.03, "{row:?}");
        let percent = report::format::percent(row.share);
        let sentence = format!("order timed arrives {when} time in {percent} of scenarios");
        assert!(ran.stdout.contains(&sentence), "{ran:#?}");
    }
}

#[test]
fn an_export_has_the_sizes_of_its_level() {
    let sandbox = with_options();
    sandbox.edit("case.yaml", "unit: t", r#"unit: "吨\nEnd""#);
    for (level, size) in [("0.75", "+ 16.5 x_0_0"), ("1", "+ 18.0 x_0_0")] {
        sandbox
            .sweep(&["export", "case.yaml", "--lambda", level, "--to", "cell.lp"])
            .ends(0);
        let model = sandbox.read("cell.lp");
        for part in [
            "\nSubject To\n",
            size,
            "+ 20.0 x_1_0",
            "measure = necessity",
        ] {
            assert!(model.contains(part), "`{part}` is not in {model}");
        }
        assert!(
            model.is_ascii() && model.matches("\nEnd").count() == 1,
            "{model}"
        );
    }
}
