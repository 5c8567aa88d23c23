//! What-ifs, bottlenecks, the compromise, and simulating further plans.

use report::results::rows;
use report::tables::{BottleneckRow, Status};

use crate::sandbox::{ORDERS, Sandbox, project};

/// The shipped example, which has every question.
fn example() -> Sandbox {
    let sandbox = Sandbox::new("");
    let text = std::fs::read_to_string(project("experiments/questions.yaml")).unwrap();
    sandbox.write(
        "case.yaml",
        text.replace(": paper/", ": ").replace(": questions/", ": "),
    );
    std::fs::copy(
        project("experiments/questions/today.csv"),
        sandbox.path("today.csv"),
    )
    .unwrap();
    sandbox
}

#[test]
fn the_example_answers_each_question_in_words_figures_and_tables() {
    let sandbox = example();
    let ran = sandbox.sweep(&["case.yaml", "--out", "out"]).ends(0);
    ran.says(&[
        "Compromise ",
        "What if        no trains: cost −47.6%",
        "Bottleneck ",
        "Most needed ",
        "Given          today comes to",
    ])
    .is_quiet();
    let results = sandbox.results("out");
    let objectives: Vec<_> = rows(&results.what_if)
        .iter()
        .map(|row| row.objective.unwrap().round())
        .collect();
    // From an independent model, solved with HiGHS.
    assert_eq!(
        objectives[..4],
        [16_739_820.0, 20_024_522.0, 17_879_250.0, 17_056_086.0]
    );
    let no_trains = &rows(&results.what_if)[1];
    assert_eq!(
        no_trains.shares,
        [
            ("share_rail".into(), Some(0.0)),
            ("share_road".into(), Some(1.0))
        ]
    );
    assert_eq!(no_trains.cost, Some(rows(&results.given)[0].cost));

    let unchanged = rows(&results.what_if_front)
        .iter()
        .filter(|row| row.case == "unchanged");
    assert!(unchanged.map(|row| &row.point).eq(rows(&results.front)));
    assert_eq!(
        rows(&results.front)
            .iter()
            .filter(|row| row.compromise == Some(true))
            .count(),
        1
    );
    for (figure, text) in [
        ("figure3_pareto", "Compromise"),
        ("figure_what_if", "orders rerouted"),
        ("figure_what_if_fronts", "rush order"),
        ("figure_bottlenecks", "Where 10 TEU more pays"),
        ("figure_given", "Exact front"),
        ("figure6_reliability", "today"),
    ] {
        assert!(
            sandbox.read(&format!("out/{figure}.svg")).contains(text),
            "{figure}"
        );
    }

    // A plan has the same outcome whichever study it came from, since all meet the same scenarios.
    let simulated = rows(&results.reliability);
    let from = |source: &'static str| {
        simulated
            .iter()
            .filter(move |row| row.source.as_deref() == Some(source))
    };
    assert_eq!(
        [
            from("baseline").count(),
            from("front").count(),
            from("given").count()
        ],
        [2, 37, 1]
    );
    let twin = from("front")
        .find(|row| row.plan_id == simulated[0].plan_id)
        .unwrap();
    assert_eq!(
        (twin.feasible_share, twin.rmse_cost),
        (simulated[0].feasible_share, simulated[0].rmse_cost)
    );
    assert_eq!(from("given").next().unwrap().status, None);
}

#[test]
fn questions_are_the_same_from_any_threads_shards_saved_solves_and_parts() {
    let sandbox = example();
    sandbox.run("whole", &["--jobs", "1"]).ends(0);
    for shard in ["2/3", "0/3", "1/3"] {
        sandbox.run("shards", &["--shard", shard]).ends(0);
    }
    sandbox.run("shards", &["--jobs", "3"]).ends(0);
    assert_eq!(sandbox.new_and_reused("shards").0, 0);
    assert_eq!(sandbox.files("shards"), sandbox.files("whole"));
    for study in ["simulation", "bottlenecks", "what_if"] {
        sandbox.run("parts", &["--only", study]).ends(0);
    }
    assert_eq!(sandbox.files("parts"), sandbox.files("whole"));
}

#[test]
fn a_case_may_bring_its_own_tables_and_modes_or_have_no_plan() {
    let sandbox = Sandbox::new(
        "what_if: {cases: {\
           next year: {orders: more.csv}, \
           barge: {services: barge.csv, modes: {water: {cost_per_teu_km: 1, emission_kg_per_teu_km: 0.1}}}, \
           strike: {modes.road.closed: true}}}",
    );
    sandbox.write(
        "more.csv",
        ORDERS.replacen("1,1,8,8,27,24\n", "new,1,8,8,27,1\n", 1),
    );
    sandbox.write(
        "barge.csv",
        sandbox.read("services.csv") + "B1,water,1,8,700,,18,,,,,,,,\n",
    );
    let ran = sandbox.sweep(&["case.yaml", "--out", "out"]).ends(0);
    ran.says(&["strike: there is no plan, since order `1` has no route"])
        .is_quiet();
    let results = sandbox.results("out");
    let [unchanged, next_year, barge, strike] = rows(&results.what_if) else {
        panic!()
    };
    assert!(next_year.cost_change.unwrap() < 0.0 && next_year.orders_rerouted.unwrap() < 7);
    assert!(
        barge.shares[2].1.unwrap() > 0.0
            && unchanged.shares[2] == ("share_water".into(), Some(0.0))
    );
    assert_eq!(
        (strike.status, strike.orders_rerouted),
        (Status::Infeasible, None)
    );
    assert!(
        results
            .settings
            .inputs
            .contains_key("studies.what_if.cases.next year.orders")
    );
    sandbox.sweep(&["check", "case.yaml"]).ends(0).says(&[
        "4 cases",
        "studies.what_if.cases.barge.services: barge.csv, 21 rows",
    ]);
}

#[test]
fn a_case_that_would_mislead_is_refused_or_doubted() {
    let sandbox = Sandbox::new("");
    sandbox.write("bad.csv", ORDERS.replace("8,27,24", "8,27,lots"));
    for (case, code, said) in [
        (
            "a: {modes.rial.cost_per_teu_km: 3}",
            2,
            "no service has the mode `rial`; did you mean `rail`?",
        ),
        ("a: {max_leg: 3}", 2, "did you mean `max_legs`?"),
        ("a: {orders: bad.csv}", 2, "bad.csv, row 2, column `teu`"),
        (
            "a: {orders.99.teu: 3}",
            2,
            "key `studies.what_if.cases.a.orders.99.teu`: unknown order `99`",
        ),
        ("a: {baseline.lambda: 0.5}", 2, "all cases share `baseline`"),
        (
            "a: {orders.1.teu: 3, orders: {1: {teu: 4}}}",
            2,
            "given twice",
        ),
        ("unchanged: {max_legs: 3}", 2, "give the case another name"),
        (
            "a: {modes.road.cost_per_teu_km: 6}",
            0,
            "this case changes nothing",
        ),
        (
            "a: {services.train-4-7.capacity_teu: 50}",
            0,
            "a share such as 80% keeps it fuzzy",
        ),
    ] {
        let set = format!("studies.what_if.cases={{{case}}}");
        sandbox
            .run("out", &["--set", &set])
            .ends(code)
            .says(&[said]);
    }
    let ran = sandbox.run("out", &["--set", "studies.simulation.also=[given]"]);
    ran.ends(2).says(&["the experiment has no study `given`"]);
}

#[test]
fn a_difference_within_the_gap_is_no_finding() {
    let sandbox =
        Sandbox::new("bottlenecks: {}, what_if: {cases: {a: {services.truck-1-3.closed: true}}}");
    let exact = sandbox.run("exact", &[]).ends(0);
    assert!(
        !exact
            .says(&["raises the objective most"])
            .stdout
            .contains("gap")
    );
    let ran = sandbox.run("rough", &["--set", "solver.gap=0.6"]);
    ran.ends(0).says(&[
        "a: any difference in the objective is within the gap",
        "gains nothing beyond the gap",
    ]);
}

#[test]
fn where_there_is_no_plan_the_bottleneck_is_what_would_make_one() {
    let sandbox = Sandbox::new("bottlenecks: {}");
    sandbox.write(
        "orders.csv",
        "id,origin,destination,release_h,due_h,teu\nlarge,1,3,0,9,50\n",
    );
    let ran = sandbox.sweep(&["case.yaml", "--out", "out"]).ends(0);
    ran.says(&["there is a plan with 10 TEU more on any one of: truck-1-3"]);
    let results = sandbox.results("out");
    let with_plan = rows(&results.bottlenecks)
        .iter()
        .filter(|row| row.status != Status::Infeasible);
    let with_plan: Vec<_> = with_plan
        .map(|row| (row.change.as_str(), row.name.as_str()))
        .collect();
    assert_eq!(with_plan, [(BottleneckRow::ADD_CAPACITY, "truck-1-3")]);
    sandbox
        .run("out", &["--set", "orders.large.teu=5"])
        .ends(0)
        .says(&["there is no plan without truck-1-3"]);
}

#[test]
fn the_compromise_follows_its_weights() {
    let sandbox = Sandbox::new("front: {}");
    let chosen = |weights: &str| {
        sandbox
            .run(
                "out",
                &["--set", &format!("studies.front.compromise={weights}")],
            )
            .ends(0);
        rows(&sandbox.results("out").front)
            .iter()
            .position(|row| row.compromise == Some(true))
            .unwrap()
    };
    let [cheapest, equal, cleanest] = ["[1, 0]", "[2, 2]", "[0, 1]"].map(chosen);
    assert!(cheapest == 0 && (1..36).contains(&equal) && cleanest == 36);
}
