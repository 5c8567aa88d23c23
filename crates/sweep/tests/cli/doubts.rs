//! Input that is valid but makes no sense gets one warning, which names the cell and its reading.

use std::fs;

use crate::sandbox::{Sandbox, project};

const SERVICES: &str = "\
id,mode,from,to,distance_km,travel_h,capacity_teu,departure_h,cost_per_teu
r1,rail,A,B,500,10,40,20,900
r2,rail,A,B,420,9,50,30,800
r3,rail,A,B,610,14,45,41,950
t1,truck,A,B,480,8,,,
b1,barge,A,B,560,55,90,12,
";
const ORDERS: &str = "\
id,origin,destination,release_h,due_h,teu
o1,A,B,2026-03-02 08:00,2026-03-05 08:00,10
o2,A,B,2026-03-03 08:00,2026-03-06 08:00,12
o3,A,B,2026-03-02 14:00,2026-03-07 08:00,7
";
const EXPERIMENT: &str = "\
services: services.csv
orders: orders.csv
time_zero: 2026-03-02
penalty: {late_per_teu_h: 5}
modes:
  rail: {emission_kg_per_teu_km: 0.2}
  truck: {cost_per_teu_km: 5, emission_kg_per_teu_km: 1}
  barge: {cost_per_teu_km: 1, emission_kg_per_teu_km: 0.3}
";

/// The warnings for the case above with one edit.
fn warnings(from: &str, to: &str) -> Vec<String> {
    let sandbox = Sandbox::empty();
    let files = [
        ("services.csv", SERVICES),
        ("orders.csv", ORDERS),
        ("case.yaml", EXPERIMENT),
    ];
    assert!(files.iter().any(|(_, text)| text.contains(from)), "{from}");
    for (name, text) in files {
        sandbox.write(name, text.replacen(from, to, 1));
    }
    let ran = sandbox.sweep(&["check", "case.yaml"]).ends(0);
    ran.stderr.lines().map(String::from).collect()
}

#[test]
fn a_senseless_value_gets_one_warning() {
    for (from, to, place, said) in [
        (
            "420,9",
            "420000,9",
            "row 3, column `distance_km`",
            "`420000` is read as 420,000 km",
        ),
        (
            "420,9",
            "9999,99",
            "row 3, column `distance_km`",
            "the others are from 500 to 610",
        ),
        (
            "610,14",
            "1.610,14",
            "row 4, column `distance_km`",
            "`1.610` is read as 1.61 km",
        ),
        (
            ",50,30",
            ",5000,30",
            "row 3, column `capacity_teu`",
            "the others are from 40 to 45",
        ),
        (
            ",90,12",
            ",405060,12",
            "row 6, column `capacity_teu`",
            "more than freight can have",
        ),
        (
            ",800",
            ",800000",
            "row 3, column `cost_per_teu`",
            "the others are from 900 to 950",
        ),
        (
            ",800",
            ",0.8",
            "row 3, column `cost_per_teu`",
            "`0.8` is read as 0.8",
        ),
        (
            "420,9",
            "0,900",
            "row 3, column `travel_h`",
            "`900` is read as 900 h",
        ),
        (
            "480,8",
            "480,0",
            "row 5, column `travel_h`",
            "no time at all",
        ),
        (
            "480,8",
            "480,3",
            "row 5, column `travel_h`",
            "for `truck` of 160 km/h",
        ),
        ("480,8", "45,40", "row 5, column `travel_h`", "not minutes"),
        (
            "560,55",
            "560,10",
            "row 6, column `travel_h`",
            "for `barge` of 56 km/h",
        ),
        (
            "50,30",
            "50,1930",
            "row 3, column `departure_h`",
            "write 19:30",
        ),
        (
            "50,30",
            "50,2027-03-03 06:00",
            "row 3, column `departure_h`",
            "Wed 2027-03-03 06:00",
        ),
        (
            "2026-03-06",
            "2027-03-06",
            "row 3, column `due_h`",
            "is the year right",
        ),
        (
            "08:00,12",
            "08:00,12000",
            "row 3, column `teu`",
            "the others are from 7 to 10",
        ),
        (
            "km: 0.2",
            "km: 200",
            "`modes.rail.emission_kg_per_teu_km`",
            "not grams",
        ),
    ] {
        let mut found = warnings(from, to);
        // An order that fits nowhere is said to be so too.
        found.retain(|line| !line.contains("infeasible"));
        assert!(
            found.len() == 1 && found[0].contains(place) && found[0].contains(said),
            "{to}: {found:#?}"
        );
    }
}

#[test]
fn what_is_unusual_but_possible_gets_none() {
    for (from, to) in [
        ("r1", "r1"),
        ("420,9", "4,3"),
        ("420,9", "11000,400"),
        ("480,8,,", "480,8,100000,"),
        (",800", ",0"),
        ("50,30", "50,2026-03-25 06:00"),
    ] {
        assert_eq!(warnings(from, to), [""; 0], "{to}");
    }
}

#[test]
fn the_same_doubts_hold_for_every_form() {
    for (fault, parts) in [
        (
            "huge-distance",
            [
                "barge.csv, row 2, column `Cedar`: `1000000000`",
                "(likewise `barge-Birch-Cedar`",
            ],
        ),
        (
            "far-departure",
            [
                "column `departure_h`: `46085.8333`",
                "a date that has lost its format",
            ],
        ),
        ("long-voyage", ["column `arrival_h`", "59 km/h"]),
        (
            "tornado-drops-fuzziness",
            ["crisp", "`modes.rail.capacity_factor` from (0.6, 1, 1.1)"],
        ),
    ] {
        Sandbox::of_fault(fault).cost(&[]).1.says(&parts);
    }
    let sandbox = Sandbox::of_fault("default-max-legs");
    sandbox.edit("links.csv", "550", "550000");
    let ran = sandbox.cost(&["--set", "modes.barge.speed_kmh=60"]).1;
    ran.says(&[
        "links.csv, row 8, column `road_km`",
        "60 km/h is an implausible speed for `barge`",
    ]);

    let sandbox = Sandbox::of_fault("days-mask");
    sandbox.edit("services.csv", "20:00", "0.854167");
    sandbox
        .cost(&[])
        .1
        .says(&["`0.854167` is read as", "write this as 20:30"]);
}

#[test]
fn a_key_that_is_set_to_no_effect_is_named() {
    let sandbox = Sandbox::of_fault("factor-on-unlimited");
    for key in [
        "modes.road.capacity_factor",
        "modes.road.storage_cost_per_teu_h",
    ] {
        let ran = sandbox.cost(&["--set", &format!("{key}=0")]).1;
        ran.says(&[&format!("key `{key}`: this changes nothing")]);
    }
}

#[test]
fn advice_on_a_due_time_goes_by_the_clock() {
    let sandbox = Sandbox::of_fault("advice-with-time-zero");
    sandbox
        .cost(&[])
        .1
        .says(&["due at 7:00, before its release at 22:00", "as 31:00"]);
    sandbox.edit("orders.csv", ",7:00", ",31:00");
    let (cost, ran) = sandbox.cost(&[]);
    assert_eq!((cost, &ran.stderr[..]), (25_000.0, ""));
}

#[test]
fn a_default_that_hides_a_better_route_says_what_to_set() {
    for (fault, parts, set, costs) in [
        (
            "weekly-horizon",
            ["order `o1`", "saves 14,160.00", "`horizon_h: 188`"],
            "horizon_h=188",
            [25_000.0, 10_840.0],
        ),
        (
            "default-max-legs",
            ["order `1`", "saves 21,500.00", "`max_legs: 6`"],
            "max_legs=6",
            [27_500.0, 6_000.0],
        ),
    ] {
        let sandbox = Sandbox::of_fault(fault);
        sandbox.sweep(&["check", "case.yaml"]).says(&parts);
        let (cost, ran) = sandbox.cost(&[]);
        ran.says(&parts);
        let (better, ran) = sandbox.cost(&["--set", set]);
        ran.is_quiet();
        assert_eq!([cost, better], costs);
        // A value that the user chose is no default, and a route that is no better is not missed.
        sandbox
            .cost(&["--set", "horizon_h=138", "--set", "max_legs=5"])
            .1
            .is_quiet();
        sandbox
            .cost(&[
                "--set",
                "modes.road.cost_per_teu_km=0.1",
                "--set",
                "baseline.weights=[1, 0]",
            ])
            .1
            .is_quiet();
    }
}

#[test]
fn the_examples_give_no_warning() {
    for entry in fs::read_dir(project("experiments")).unwrap() {
        let file = entry.unwrap().path();
        if file.extension().is_some_and(|ending| ending == "yaml") {
            Sandbox::empty()
                .sweep(&["check", file.to_str().unwrap()])
                .ends(0)
                .is_quiet();
        }
    }
}
