//! Vehicles with several stops, charges for runs, lots and terminals, on cases small enough to work by hand.

use report::results::rows;

use crate::sandbox::{Sandbox, project};

/// A train A–M–B with a half-hour stop, in which no box could be unloaded and loaded again.
const SERVICES: &str = "id,vehicle,mode,from,to,travel_h,capacity_teu,departure_h,cost_per_teu,emission_kg_per_teu,fixed_cost,cancel_cost
first,T,rail,A,M,5,30,4,10,1,,
second,T,rail,M,B,5,30,9.5,10,1,,
truck,,road,A,B,9,,,100,9,,
";
const KEYS: &str = "services: services.csv
orders: orders.csv
modes: {rail: {handling_h: 1, handling_cost_per_teu: 3, handling_emission_kg_per_teu: 0.5}, road: {}}
baseline: {weights: [1, 0]}
";

fn case() -> Sandbox {
    let sandbox = Sandbox::empty();
    sandbox.write("case.yaml", KEYS);
    sandbox.write("services.csv", SERVICES);
    sandbox.write(
        "orders.csv",
        "id,origin,destination,release_h,teu\nx,A,B,0,20\n",
    );
    sandbox
}

fn set<'a>(assignments: &[&'a str]) -> Vec<&'a str> {
    assignments
        .iter()
        .flat_map(|assignment| ["--set", assignment])
        .collect()
}

#[test]
fn an_order_stays_aboard_with_no_handling_and_counts_one_leg() {
    let sandbox = case();
    let at_the_stop = [
        "nodes.M.closed=true",
        "nodes.M.capacity_teu=0",
        "nodes.M.handling_cost_per_teu=50",
        "max_legs=1",
    ];
    let (cost, ran) = sandbox.cost(&set(&at_the_stop));
    ran.says(&["Stays aboard   order x"]).is_quiet();
    let results = sandbox.results("out");
    assert_eq!(
        (cost, rows(&results.plans)[0].emission_kg),
        (20.0 * (10.0 + 10.0 + 2.0 * 3.0), 20.0 * 3.0)
    );
    let legs: Vec<_> = rows(&results.legs)
        .iter()
        .map(|leg| (leg.aboard.unwrap(), leg.depart_h[1], leg.arrive_h[1]))
        .collect();
    assert_eq!(legs, [(false, 4.0, 9.0), (true, 9.5, 15.5)]);
    assert_eq!(rows(&results.routes)[0].path, "A –rail first + second→ B");
    assert!(rows(&results.terminal_loads).is_empty());
    assert_eq!(
        sandbox
            .cost(&set(&[
                "services.first.vehicle=null",
                "services.second.vehicle=null"
            ]))
            .0,
        2000.0
    );

    // A late arrival at the stop is not passed on, in the plan or in a scenario.
    sandbox
        .run(
            "out",
            &set(&[
                "services.first.travel_h=[5, 5, 40]",
                "studies.simulation.scenarios=50",
            ]),
        )
        .ends(0);
    assert_eq!(
        rows(&sandbox.results("out").reliability)[0].feasible_share,
        Some(1.0)
    );
}

#[test]
fn a_run_goes_only_if_it_earns_its_charge() {
    let sandbox = case();
    let with = |fixed: &str| sandbox.cost(&set(&[fixed, "services.second.cancel_cost=100"]));
    let (cost, ran) = with("services.second.fixed_cost=1579");
    assert_eq!(cost, 520.0 + 1579.0);
    ran.says(&["uses 1 of the 1 run with a charge, and pays 1,579.00 in charges; those that go are 66.7% full"]);
    assert_eq!(with("services.second.fixed_cost=1581").0, 2000.0 + 100.0);
    let plan = sandbox.results("out").plans.unwrap().remove(0);
    assert_eq!(
        (plan.cost_fixed, plan.charged_runs, plan.cancelled_runs),
        (Some(100.0), Some(0), Some(1))
    );
}

#[test]
fn an_order_of_size_0_pays_the_charge_too() {
    let sandbox = case();
    // Its expected size is 10, so the truck costs 1000 and the train 260 with no charge.
    let keys = [
        "orders.x.teu=[0, 10, 20]",
        "services.first.fixed_cost=800",
        "studies={grid: {lambda: [0, 1e-7]}, steps: {}}",
    ];
    sandbox.run("out", &set(&keys)).ends(0);
    assert!(
        rows(&sandbox.results("out").grid)
            .iter()
            .all(|cell| cell.cost == Some(1000.0))
    );
}

#[test]
fn lots_fill_the_train_and_the_rest_goes_by_road() {
    let sandbox = case();
    let ran = sandbox
        .run(
            "out",
            &set(&["orders.x.teu=47", "services.truck.closed=true"]),
        )
        .ends(0);
    ran.says(&[
        "its 47 TEU are too large",
        "to cut it into lots, set `lot_teu`",
    ]);
    let keys = [
        "orders.x.teu=[42.3, 47, 47]",
        "lot_teu=10",
        "studies.simulation.scenarios=50",
    ];
    sandbox
        .run("out", &set(&keys))
        .ends(0)
        .says(&["splits order x over several routes"]);
    let results = sandbox.results("out");
    let plan_id = rows(&results.baseline)[0].plan_id.clone().unwrap();
    let routes = rows(&results.routes)
        .iter()
        .filter(|row| row.plan_id == plan_id);
    assert_eq!(
        routes
            .map(|row| (row.lots, (row.teu / 0.975).round()))
            .collect::<Vec<_>>(),
        [(3, 30.0), (2, 17.0)]
    );
    let last = rows(&results.legs).last().unwrap();
    assert_eq!(
        (last.lot, last.teu[1], (last.teu[0] * 10.0).round()),
        (Some(4), 7.0, 63.0)
    );
    sandbox
        .sweep(&["check", "case.yaml", "--set", "orders.x.lot_teu=1"])
        .ends(0)
        .says(&["1 order in 20 lots"]);
}

#[test]
fn a_scenario_draws_the_size_of_an_order_once_for_all_its_lots() {
    let sandbox = case();
    let share = |lots: &str| {
        let keys = [
            "orders.x.teu=[10, 28, 50]",
            "baseline.lambda=0.5",
            "studies.simulation.hindsight=0",
            lots,
        ];
        sandbox.run("out", &set(&keys)).ends(0);
        rows(&sandbox.results("out").reliability)[0]
            .feasible_share
            .unwrap()
    };
    assert_eq!(share("lot_teu=5"), share("lot_teu=null"));
    assert!((0.5..0.6).contains(&share("lot_teu=5")));
}

#[test]
fn a_terminal_has_its_own_capacity_and_rates() {
    let sandbox = case();
    sandbox.write(
        "services.csv",
        SERVICES.replace(",T,", ",,").replace("9.5", "14"),
    );
    sandbox.write("nodes.csv", "name,capacity_teu,handling_cost_per_teu,storage_cost_per_teu_h\nM,\"(10, 25, 30)\",2,4\nB,0,1,\n");
    let keys = [
        "nodes=nodes.csv",
        "baseline.lambda=0.5",
        "studies.simulation.hindsight=5",
    ];
    // Fares, the mode's handling four times, M's twice and B's once, and three hours of waiting at M.
    let (cost, ran) = sandbox.cost(&set(&keys));
    assert_eq!(cost, 20.0 * (20.0 + 12.0 + 4.0 + 1.0 + 3.0 * 4.0));
    ran.says(&[
        "M is the fullest, where 20.00 TEU change vehicle and the capacity is (10, 25, 30)",
    ]);
    let failure = sandbox.results("out").failures.unwrap().remove(0);
    assert_eq!(
        (&failure.kind[..], failure.node.as_deref()),
        ("terminal", Some("M"))
    );
    assert!((failure.share - 1.0 / 3.0).abs() < 0.02);
    let ran = sandbox
        .run(
            "out",
            &set(&["nodes=nodes.csv", "services.truck.closed=true"]),
        )
        .ends(0);
    ran.says(&["the roomiest route has 10 TEU on terminal `M`"]);
}

#[test]
fn bad_input_names_its_row() {
    for (from, to, said) in [
        (
            "second,T,rail",
            "second,T,road",
            "row 3, column `vehicle`: `T` runs `second` by `road` and `first` by `rail`",
        ),
        (
            "truck,,",
            "truck,T,",
            "row 4, column `vehicle`: `truck` has no `departure_h`",
        ),
        (
            "9.5",
            "8",
            "row 2, column `vehicle`: the services of `T` never join",
        ),
        (
            "10,1,,\ntruck",
            "10,1,5,6\ntruck",
            "row 3, column `cancel_cost`: 6 is above `fixed_cost`, 5",
        ),
    ] {
        let sandbox = case();
        sandbox.edit("services.csv", from, to);
        sandbox.run("out", &[]).ends(2).says(&[said]);
    }
    let sandbox = case();
    for (assignment, code, said) in [
        (
            "lot_teu=0.0001",
            2,
            "key `lot_teu`: the orders make 200000 lots, over the limit of 20,000",
        ),
        ("orders.x.lot_teu=0", 2, "key `orders.x.lot_teu`"),
        (
            "studies.grid.vary.lot_teu=[1e-9, 1]",
            2,
            "over the limit of 20,000",
        ),
        ("services.second.mode=road", 2, "a vehicle has one mode"),
        (
            "services.second.vehicle=U",
            0,
            "this changes nothing for `T` and `U`",
        ),
        ("format_version=1", 0, "`vehicle`"),
    ] {
        sandbox
            .run("out", &["--set", assignment])
            .ends(code)
            .says(&[said]);
    }
}

#[test]
fn the_example_has_its_known_optimum_and_its_tables_read_back() {
    let sandbox = Sandbox::empty();
    let example = project("experiments/through.yaml");
    let run = |out: &str, keys: &[&str]| {
        sandbox
            .sweep(
                &[
                    &[example.to_str().unwrap(), "--no-figures", "--out", out],
                    &set(keys)[..],
                ]
                .concat(),
            )
            .ends(0)
            .is_quiet();
        sandbox.results(out)
    };
    let first = run("first", &[]);
    // From an independent model, solved with HiGHS.
    let baseline = rows(&first.grid)
        .iter()
        .find(|cell| (cell.credibility_level, cell.w_emission) == (0.8, 0.2));
    assert_eq!(baseline.unwrap().objective.unwrap().round(), 46_816.0);
    let named = |key: &str, table: &str| {
        format!(
            "{key}={}",
            sandbox.path(&format!("first/{table}.parquet")).display()
        )
    };
    let keys = [
        named("services", "services"),
        named("orders", "orders"),
        named("nodes", "nodes"),
        named("studies.given.plans.own", "legs"),
    ];
    let second = run("second", &keys.each_ref().map(String::as_str));
    assert_eq!(second.grid, first.grid);
    let given = rows(&second.given)
        .iter()
        .map(|row| (&row.plan_id, row.cost.round()));
    assert!(
        given.eq(rows(&first.plans)
            .iter()
            .map(|row| (&row.plan_id, row.cost.round())))
    );
}

#[test]
fn a_given_route_with_no_lot_or_run_is_for_all_lots_and_stays_aboard() {
    let sandbox = case();
    let keys = set(&["lot_teu=8", "studies.given.plans.own=plans.csv"]);
    sandbox.write("plans.csv", "order_id,service_id\nx,first\nx,second\n");
    sandbox
        .run("out", &keys)
        .ends(0)
        .says(&["own comes to 520.00"]);
    for (rows, said) in [
        ("x,truck,0\nx,truck,1", "has no row for lot 2 of `x`"),
        ("x,truck,3", "there is no lot 3, since the order has 3 lots"),
        (
            "x,truck,\nx,truck,1",
            "has rows both with and without a `lot`",
        ),
    ] {
        sandbox.write("plans.csv", format!("order_id,service_id,lot\n{rows}\n"));
        sandbox.run("out", &keys).ends(2).says(&[said]);
    }
}
