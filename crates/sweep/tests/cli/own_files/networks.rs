//! Networks given as a table of links or as a matrix for each mode.

use super::{
    MATRICES, ROAD_MATRIX, ROADS, TABLES, TIMETABLE, assert_reads_as, assert_refused, plans, saved,
    write_csv,
};

const LINKS: &str = "links: links.csv\norders: orders.csv\nboth_ways: true";
const RAIL_MATRIX: &str = "|a|b|KÖLN\nA|#|inf|/\nB|#|#|700\nKöln|—|700|0";

#[test]
fn a_table_of_links_is_a_service_for_each_filled_cell() {
    let plain = [("services.csv", ROADS)];
    for no_link in ["", "-", "#", "/", "inf", "0", "NA"] {
        let links = format!(
            "From|To|Road (km)|rail_km\nA|B|100|{no_link}\nA|Köln|650.5|{no_link}\nB|Köln|600|700\nB|B|0|0"
        );
        assert_reads_as(&plain, LINKS, &[], &[("links.csv", &links)], &[]);
    }
}

#[test]
fn a_mode_before_a_column_sets_it_and_links_may_stand_beside_services() {
    let plain = TIMETABLE.replace("\n4|", "\nrail-B-Köln|");
    let roads = &TIMETABLE[..TIMETABLE.find("\n4|").unwrap()];
    let links = "from|to|rail_km|rail_travel_h|rail_capacity_teu|rail_departure_h|rail_period_h\n\
                 B|Köln|700|9:30|(14.5, 25, 30)|20:15|24";
    let files = [("services.csv", roads), ("links.csv", links)];
    let keys = format!("{TABLES}links: links.csv");
    assert_reads_as(&[("services.csv", &plain)], &keys, &[], &files, &[]);
}

#[test]
fn the_way_back_keeps_a_distance_of_its_own() {
    let links = "from|to|road_km\nA|Köln|650\nKöln|A|700\nA|B|10";
    let sandbox = saved(LINKS, &[("links.csv", links)], write_csv);
    sandbox.run("out", &[]).ends(0);
    let services = sandbox.results("out").services.unwrap();
    let found = services
        .iter()
        .map(|row| (&row.service_id[..], row.distance_km.unwrap()));
    let wanted = [
        ("road-A-Köln", 650.0),
        ("road-Köln-A", 700.0),
        ("road-A-B", 10.0),
        ("road-B-A", 10.0),
    ];
    assert!(found.eq(wanted));
}

#[test]
fn one_way_links_that_strand_an_order_mention_both_ways() {
    let links = "from|to|road_km|rail_km\nA|B|100|\nB|Köln|600|700";
    let sandbox = saved(LINKS, &[("links.csv", links)], write_csv);
    let one_way = sandbox.sweep(&["check", "case.yaml", "--set", "both_ways=false"]);
    one_way.says(&["no connection from `Köln` to `A`", "`both_ways`"]);
}

#[test]
fn doubtful_links_are_refused_or_pointed_out() {
    for (links, parts) in [
        (
            "from|to|road_km\nA|Köln|5\nA|Köln|6",
            &["`road-A-Köln` is given twice"][..],
        ),
        (
            "from|to|road_km\nA|Köln|-5",
            &["column `road_km`", "-5 is negative"],
        ),
        ("from|to|road_km\nA|A|5", &["the same node"]),
        (
            "from|to|Truck\nA|Köln|5",
            &["links:\n    \"rail_km\": HEADER"],
        ),
        (
            "from|to|road_km|rail_travel_h\nA|Köln|5|1",
            &["`rail_km` is missing"],
        ),
    ] {
        assert_refused(LINKS, &[("links.csv", links)], parts);
    }
    let links = "from|to|road_km|rail_km|rail_capacity_teu|air_km\nA|Köln|650||40|500";
    let ran = saved(LINKS, &[("links.csv", links)], write_csv).run("out", &[]);
    ran.ends(0).says(&[
        "column `rail_capacity_teu`: the mode has no distance",
        "`air_km` is ignored",
    ]);
    assert_refused("orders: orders.csv", &[], &["there are no services"]);
}

#[test]
fn a_matrix_for_each_mode_is_a_service_for_each_filled_cell() {
    let plain = [("services.csv", ROADS)];
    let titled = format!("Table 2|Distances by road\n{ROAD_MATRIX}");
    let files = [("road.csv", &titled[..]), ("rail.csv", RAIL_MATRIX)];
    assert_reads_as(&plain, "orders: orders.csv", &MATRICES, &files, &[]);

    let triangle = "|A|B|Köln\nA\nB|100\nKöln|650.5|600";
    let files = [("road.csv", triangle), ("rail.csv", RAIL_MATRIX)];
    assert_reads_as(
        &plain,
        "orders: orders.csv\nboth_ways: true",
        &MATRICES,
        &files,
        &[],
    );
}

#[test]
fn a_matrix_as_r_writes_it_has_no_corner() {
    let files = [
        ("road.csv", &ROAD_MATRIX["km|".len()..]),
        ("rail.csv", RAIL_MATRIX),
    ];
    let found = plans(&saved("orders: orders.csv", &files, write_csv), &MATRICES);
    let clean = plans(&saved(TABLES, &[("services.csv", ROADS)], write_csv), &[]);
    assert_eq!(found.0, clean.0);
}

#[test]
fn a_doubtful_matrix_is_refused_with_its_cause() {
    for (matrix, cause) in [
        (
            "|A|Köln\nA|0|1|2\nKöln|1|0|2",
            "cell 4 of this row has no node above it",
        ),
        (
            "|A|Köln|A\nA|0|1|2\nKöln|1|0|2",
            "`A` has more than one column",
        ),
        (
            "|A|Köln\nA|0|far\nKöln|1|0",
            "row 2, column `Köln`: `far` is not a number",
        ),
        ("|A|B|Köln\nA|0|1|2\nB|0|3\nKöln|0", "slipped to the left"),
        ("A|B|Köln", "a matrix needs a row of nodes"),
    ] {
        let files = [("road.csv", matrix), ("rail.csv", RAIL_MATRIX)];
        let ran = saved("orders: orders.csv", &files, write_csv).run("out", &MATRICES);
        ran.ends(2).says(&["road.csv", cause]);
    }
}
