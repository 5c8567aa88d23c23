//! The model's options as an experiment and its tables give them, against sums made by hand.

use crate::sandbox::Sandbox;

const SERVICES: &str = "\
id,mode,from,to,distance_km,travel_h,departure_h,capacity_teu
pick-up,road,A,B,100,2,,
train,rail,B,C,600,10,12,100
";
const ORDERS: &str = "id,origin,destination,release_h,due_h,teu\n1,A,C,0,20,10\n";
const EXPERIMENT: &str = "\
services: services.csv
orders: orders.csv
modes:
  road: {cost_per_teu_km: 2, emission_kg_per_teu_km: 1}
  rail: {cost_per_teu_km: 1, emission_kg_per_teu_km: 0.5}
penalty: {late_per_teu_h: 5}
studies: {grid: {lambda: 1, weights: [[1, 0]]}}
";
/// 10 TEU pay 200 by road and 600 by rail, and arrive at 22 h, 2 h late.
const PLAIN_COST: f64 = 10.0 * (200.0 + 600.0 + 2.0 * 5.0);
const PLAIN_EMISSION: f64 = 10.0 * (100.0 + 300.0);

fn one_route() -> Sandbox {
    let sandbox = Sandbox::empty();
    sandbox.write("case.yaml", EXPERIMENT);
    sandbox.write("services.csv", SERVICES);
    sandbox.write("orders.csv", ORDERS);
    sandbox
}

fn with_sets<'a>(assignments: &[&'a str]) -> Vec<&'a str> {
    let pairs = assignments.iter().map(|&assignment| ["--set", assignment]);
    pairs.flatten().collect()
}

/// The cost and emission of each cell.
fn cells(sandbox: &Sandbox, assignments: &[&str]) -> Vec<Option<(f64, f64)>> {
    sandbox.run("out", &with_sets(assignments)).ends(0);
    let grid = sandbox.results("out").grid.unwrap();
    grid.iter()
        .map(|row| row.cost.zip(row.emission_kg))
        .collect()
}

#[track_caller]
fn assert_cell(sandbox: &Sandbox, assignments: &[&str], cost: f64, emission_kg: f64) {
    let found = cells(sandbox, assignments)[0].unwrap();
    let is_right = (found.0 - cost).abs() < 1e-6 && (found.1 - emission_kg).abs() < 1e-6;
    assert!(is_right, "{found:?} is not ({cost}, {emission_kg})");
}

#[test]
fn transfers_and_handling_add_their_cost_and_emission() {
    let sandbox = one_route();
    assert_cell(&sandbox, &[], PLAIN_COST, PLAIN_EMISSION);
    let emission = ["modes.rail.handling_emission_kg_per_teu=3"];
    assert_cell(&sandbox, &emission, PLAIN_COST, PLAIN_EMISSION + 60.0);

    let one_way = "transfers.rail.road={cost_per_teu: 8, emission_kg_per_teu: 2}";
    assert_cell(
        &sandbox,
        &[one_way],
        PLAIN_COST + 80.0,
        PLAIN_EMISSION + 20.0,
    );
    let own_way = "transfers.road.rail={cost_per_teu: 1}";
    assert_cell(
        &sandbox,
        &[one_way, own_way],
        PLAIN_COST + 10.0,
        PLAIN_EMISSION,
    );

    assert_eq!(
        cells(&sandbox, &["transfers.road.rail.allowed=false"]),
        [None]
    );
    // The train leaves 10 h after the truck arrives.
    assert!(cells(&sandbox, &["transfers.road.rail.time_h_per_teu=[0.5, 1]"])[0].is_some());
    assert_eq!(
        cells(&sandbox, &["transfers.road.rail.time_h=[9, 11]"]),
        [None]
    );
}

#[test]
fn a_band_prices_the_whole_of_a_longer_link() {
    let sandbox = one_route();
    for (bands, rate) in [
        ("[[0, 0.9], [500, 0.8]]", 0.8),
        ("[[0, 0.9], [600, 0.8]]", 0.9),
        ("[[600, 0.8]]", 1.0),
    ] {
        let bands = format!("modes.rail.cost_by_distance={bands}");
        let cost = PLAIN_COST - 6000.0 * (1.0 - rate);
        assert_cell(&sandbox, &[&bands], cost, PLAIN_EMISSION);
    }
}

#[test]
fn a_speed_gives_a_time_with_its_ends_crossed() {
    let sandbox = one_route();
    sandbox.edit("services.csv", "600,10,", "600,,");
    // 600 km take (6, 10, 10, 20) h, which is 11.5 h in expectation.
    let speed = ["modes.rail.speed_kmh=[30, 60, 100]"];
    assert_cell(&sandbox, &speed, PLAIN_COST + 1.5 * 50.0, PLAIN_EMISSION);
}

#[test]
fn fuzzy_demand_needs_more_room_at_a_higher_level() {
    let sandbox = one_route();
    let header = "id,origin,destination,release_h,due_h,teu_min,teu,teu_upto,teu_max";
    sandbox.write("orders.csv", format!("{header}\n1,A,C,0,20,60,80,90,130\n"));
    let fits = |measure: &str| -> Vec<bool> {
        let levels = "studies.grid.lambda=[0.25, 0.26, 0.6, 0.625, 0.63, 0.75, 0.76, 1]";
        let cells = cells(&sandbox, &[levels, &format!("measure={measure}")]);
        cells.iter().map(Option::is_some).collect()
    };
    let up_to = |count: usize| -> Vec<bool> { (0..8).map(|index| index < count).collect() };
    assert_eq!(fits("possibility"), up_to(8));
    assert_eq!(fits("necessity"), up_to(1));
    assert_eq!(fits("credibility"), up_to(4));
    assert_eq!(fits("ranking"), up_to(6));
    // The expected size is 90, nine times that of the plain order.
    let low = ["studies.grid.lambda=0.5"];
    assert_cell(&sandbox, &low, 9.0 * PLAIN_COST, 9.0 * PLAIN_EMISSION);
}

#[test]
fn an_order_with_no_due_time_is_never_late_and_sets_no_horizon() {
    let sandbox = one_route();
    sandbox.write(
        "orders.csv",
        "id,origin,destination,release_h,teu\n1,A,C,0,10\n",
    );
    assert_cell(&sandbox, &[], PLAIN_COST - 100.0, PLAIN_EMISSION);
    sandbox.run("out", &[]).says(&["no order has a `due_h`"]);

    sandbox.edit("services.csv", "capacity_teu", "period_h");
    sandbox
        .run("out", &[])
        .ends(2)
        .says(&["key `horizon_h`", "service `train` repeats"]);
    sandbox.run("out", &["--set", "horizon_h=50"]).ends(0);
}

#[test]
fn format_version_1_ignores_new_columns_and_says_how_to_have_them_read() {
    let sandbox = one_route();
    sandbox.edit("orders.csv", "teu\n", "teu,latest_h\n");
    sandbox.edit("orders.csv", "10\n", "10,21\n");
    assert_eq!(cells(&sandbox, &[]), [None]);
    assert_cell(&sandbox, &["format_version=1"], PLAIN_COST, PLAIN_EMISSION);
    let ran = sandbox.run("out", &["--set", "format_version=1"]);
    ran.says(&["to have `latest_h` read, set `format_version: 2`"]);
}

#[test]
fn a_varied_option_gives_what_setting_it_gives() {
    for (key, value) in [
        ("transfers.road.rail.cost_per_teu", "7"),
        ("transfers.road.rail.time_h", "[1, 2]"),
        ("modes.rail.handling_emission_kg_per_teu", "4"),
        ("modes.rail.travel_factor", "[0.9, 1, 1.2, 1.5]"),
        ("demand_factor", "[0.5, 1, 3]"),
    ] {
        let base = ["modes.rail.storage_cost_per_teu_h=1"];
        let set = cells(&one_route(), &[base[0], &format!("{key}={value}")]);
        let vary = format!("studies.grid.vary.{key}=[{value}]");
        assert_eq!(cells(&one_route(), &[base[0], &vary]), set, "{key}");
        assert_ne!(cells(&one_route(), &base), set, "{key}");
    }
}

#[test]
fn a_design_may_hold_trapezoids_and_speeds() {
    let sandbox = one_route();
    sandbox.edit("services.csv", "600,10,", "600,,");
    let header = "modes.rail.speed_kmh,demand_factor,demand_factor_upto";
    sandbox.write("design.csv", format!("{header}\n60,1,3\n"));
    let sets = ["modes.rail.speed_kmh=1", "studies.grid.design=design.csv"];
    assert_cell(&sandbox, &sets, 2.0 * PLAIN_COST, 2.0 * PLAIN_EMISSION);
}

#[test]
fn bad_options_are_refused_with_their_place() {
    let sandbox = one_route();
    let refused = |assignments: &[&str], parts: &[&str]| {
        let ran = sandbox.run("out", &with_sets(assignments));
        ran.ends(2).says(parts);
    };
    for (assignment, cause) in [
        ("measure=necesity", "did you mean `necessity`?"),
        ("modes.road.speed_kmh=0", "0 is not above 0"),
        ("modes.road.speed_kmh=[0, 50]", "0 is not above 0"),
        ("demand_factor=[1, 3, 2, 4]", "likely 3 is above upto 2"),
        ("demand_factor=[2, 1]", "min 2 is above max 1"),
        (
            "modes.road.travel_by_hour=[[25, 1]]",
            "25 is outside [0, 24]",
        ),
        (
            "modes.road.travel_by_hour=[[5, 0]]",
            "factor 0 is not above 0",
        ),
        ("modes.road.travel_by_hour=[[0, 1], [24, 2]]", "two factors"),
        ("modes.road.travel_by_hour=[5, 1]", "[clock hour, factor]"),
        (
            "modes.road.cost_by_distance=[[9, 1], [0, 2]]",
            "by rising km",
        ),
        ("modes.road.cost_by_distance=[[0, -1]]", "-1 is negative"),
        ("modes.road.may_wait=yes", "expected true or false"),
        ("transfers.road.rial={}", "did you mean `rail`?"),
        ("transfers.water.rail={}", "unknown mode `water`"),
        ("transfers.road.rail.cost=1", "unknown key"),
    ] {
        let key = assignment.split('=').next().unwrap();
        refused(&[assignment], &["--set", key, cause]);
    }
    refused(
        &[
            "modes.road.may_wait=true",
            "modes.road.travel_by_hour=[[5, 1]]",
        ],
        &["both this and `may_wait`"],
    );
    refused(
        &[
            "transfers.road.rail.time_h=1",
            "studies.grid.vary.transfers.rail.road.cost_per_teu=[1]",
        ],
        &["vary `transfers.road.rail.cost_per_teu`, which serves both ways"],
    );

    sandbox.edit("orders.csv", "teu\n", "teu,due_from_h\n");
    sandbox.edit("orders.csv", "10\n", "10,21\n");
    sandbox.edit("services.csv", "600,10,", "600,,");
    refused(
        &[],
        &[
            "orders.csv, row 2, column `due_h`: 20 is before `due_from_h`, 21",
            "services.csv, row 3, column `travel_h`",
            "`modes.rail.speed_kmh`",
        ],
    );
}

#[test]
fn an_option_that_changes_nothing_is_pointed_out() {
    for (assignment, why) in [
        ("modes.rail.may_wait=true", "has a timetable"),
        ("modes.rail.travel_by_hour=[[5, 2]]", "has a timetable"),
        ("modes.rail.speed_kmh=50", "its own `travel_h`"),
        (
            "studies.grid.vary.modes.rail.speed_kmh=[50]",
            "its own `travel_h`",
        ),
        (
            "modes.rail.cost_by_distance=[[0, 1]]",
            "covers every distance",
        ),
    ] {
        let ran = one_route().sweep(&["check", "case.yaml", "--set", assignment]);
        ran.ends(0).says(&["this changes nothing", why]);
    }
}
