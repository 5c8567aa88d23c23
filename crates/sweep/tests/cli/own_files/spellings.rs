//! Headers, times, dates, numbers and encodings as people write them.

use std::collections::BTreeSet;

use report::results::rows;

use super::{
    MATRICES, ORDERS, ROAD_MATRIX, ROADS, TABLES, TIMETABLE, assert_clean, assert_reads_as,
    assert_refused, plans, saved, write_csv, write_xlsx,
};

#[test]
fn own_headers_are_mapped_and_rows_without_an_id_are_numbered() {
    let orders = "Shipper|Consignee|Ready|Due|箱量|Origin\nA|Köln|8|31.5|12|NL\nA|Köln|2|36|10|NL\nKöln|A|26|48|5|DE";
    let files = [("orders.csv", orders)];
    let map = "orders: {teu: 箱量, origin: shipper, destination: Consignee, release_h: Ready, due_h: Due}";
    assert_clean(&format!("columns: {{{map}, ignore: [Origin]}}"), &files);
    let both = [
        "the headers `Shipper` and `Origin` are both mapped to it",
        "`columns.ignore`",
    ];
    assert_refused(&format!("{TABLES}columns: {{{map}}}"), &files, &both);

    for (map, cause) in [
        (
            "teu: Boxes",
            "no header `Boxes`, which `columns.orders.teu` names",
        ),
        ("tue: id", "did you mean `teu`?"),
        (
            "due_h: teu, latest_h: teu",
            "`teu` is mapped to `due_h` too",
        ),
    ] {
        assert_refused(
            &format!("{TABLES}columns: {{orders: {{{map}}}}}"),
            &[],
            &[cause],
        );
    }
    let minutes = TIMETABLE
        .replace("travel_h", "Time (min)")
        .replace("|2|", "|120|")
        .replace("|13|", "|780 min|")
        .replace("|9.5|", "|9.5 h|");
    let keys = "columns: {services: {travel_h: Time (min)}}";
    assert_clean(keys, &[("services.csv", &minutes)]);
    let as_a_clock = minutes.replace("|120|", "|2:00|");
    let sandbox = saved(
        &format!("{TABLES}{keys}"),
        &[("services.csv", &as_a_clock)],
        write_csv,
    );
    sandbox
        .run("out", &[])
        .ends(2)
        .says(&["the header names minutes"]);
}

#[test]
fn the_lines_to_paste_work() {
    let header = "Booking ID|From port|To port|Ready: time|Deadline|Quantity";
    let orders = format!(
        "Bookings\n{header}{}",
        &ORDERS[ORDERS.find('\n').unwrap()..]
    );
    let files = [("orders.csv", &orders[..])];
    let message = saved(TABLES, &files, write_csv)
        .run("out", &[])
        .ends(2)
        .stderr;
    assert_clean(&message[message.find("columns:\n").unwrap()..], &files);
}

#[test]
fn arrival_times_give_travel_times() {
    // The trucks take their distances at their speed, and the train arrives on the next day.
    let timetable = |arrival: &str| {
        let table = TIMETABLE
            .replace("travel_h", "arrival_h")
            .replace("|2|", "||");
        table
            .replace("|13|", "||")
            .replace("|9.5|", &format!("|{arrival}|"))
    };
    let plain = [("services.csv", &TIMETABLE.replace("|13|", "|13.01|")[..])];
    for arrival in ["05:45", "5.75", "29.75"] {
        assert_reads_as(
            &plain,
            TABLES,
            &[],
            &[("services.csv", &timetable(arrival))],
            &[],
        );
    }
    let early = timetable("29.75").replace("20.25", "40");
    assert_refused(
        TABLES,
        &[("services.csv", &early)],
        &["10.25 h before the departure"],
    );
    let flexible = timetable("05:45").replace("20.25|24", "|");
    assert_refused(
        TABLES,
        &[("services.csv", &flexible)],
        &["but `arrival_h` is not"],
    );

    let both = format!("{TIMETABLE}|06:00")
        .replace("period_h", "period_h|arrival_h")
        .replace("|||||", "||||||");
    assert_reads_as(
        &[],
        TABLES,
        &[],
        &[("services.csv", &both)],
        &["`travel_h` counts"],
    );
}

#[test]
fn dates_count_from_time_zero_and_clock_times_are_on_its_day() {
    let orders = "\
id|origin|destination|release_h|due_h|teu
1|A|Köln|14:00|2026-03-01 13:30|12
2|A|Köln|2026-02-28 08:00|2026-03-01T18:00:00|10
3|Köln|A|01.03.2026 08:00|2 Mar 2026 6:00 AM|5";
    // The train leaves at 2:15 each night, which on the first day is before time 0.
    for departure in ["02:15", "2026-03-01 02:15", "2026-01-15 02:15"] {
        let services = TIMETABLE.replace("20.25", departure);
        let files = [("orders.csv", orders), ("services.csv", &services[..])];
        assert_clean("time_zero: 2026-02-28 06:00", &files);
    }

    let files = [("orders.csv", orders)];
    assert_refused(
        TABLES,
        &files,
        &["row", "column `due_h`", "set `time_zero`"],
    );
    let later = format!("{TABLES}time_zero: 2026-02-28 09:00");
    assert_refused(
        &later,
        &files,
        &["column `release_h`: this is 1 h before `time_zero`"],
    );
    let zoned = format!("{TABLES}time_zero: 2026-02-28T06:00+01:00");
    assert_refused(&zoned, &files, &["key `time_zero`", "time zone"]);

    let serial = orders.replace("2026-03-01 13:30", "46082.5");
    let keys = format!("{TABLES}time_zero: 2026-02-28 06:00");
    let ran = saved(&keys, &[("orders.csv", &serial)], write_csv).run("out", &[]);
    ran.says(&["order `1` has a time 46082.5 h after `time_zero`"]);

    let slashed = orders.replace("01.03.2026", "01/03/2026");
    let files = [("orders.csv", &slashed[..])];
    assert_refused(
        &keys,
        &files,
        &["`01/03/2026 08:00` is ambiguous", "`day_first`"],
    );
    assert_clean("time_zero: 2026-02-28 06:00\nday_first: true", &files);
}

#[test]
fn rush_hours_go_by_the_clock() {
    let arrival = |time_zero: &str, peak: u32| {
        let sandbox = saved(&format!("{TABLES}{time_zero}"), &[], write_csv);
        let hours = format!("[[{}, 1], [{peak}, 3], [{}, 1]]", peak - 1, peak + 1);
        plans(
            &sandbox,
            &["--set", &format!("modes.road.travel_by_hour={hours}")],
        )
        .0
    };
    assert_eq!(arrival("time_zero: 2026-02-28 06:00", 14), arrival("", 8));
    assert_ne!(arrival("", 14), arrival("", 8));
}

#[test]
fn a_service_runs_on_its_weekdays() {
    // Time 0 is a Saturday at 6:00, so a train at 2:15 on Monday leaves at 44.25 h.
    let with_days = |days: &str| {
        let table = TIMETABLE.replace("period_h", "days");
        table.replace("20.25|24", &format!("02:15|{days}"))
    };
    let keys = format!("{TABLES}time_zero: 2026-02-28 06:00");
    let plain = TIMETABLE.replace("20.25|24", "44.25|168");
    assert_reads_as(
        &[("services.csv", &plain)],
        &keys,
        &[],
        &[("services.csv", &with_days("Mon"))],
        &[],
    );

    for days in ["Mon Wed Sat", "1,3,6"] {
        // Each of these orders fills a train, and lateness costs less than a truck.
        let orders = format!(
            "origin|destination|release_h|teu{}",
            "\nB|Köln|0|14".repeat(3)
        );
        let files = [
            ("services.csv", &with_days(days)[..]),
            ("orders.csv", &orders),
        ];
        let sandbox = saved(&keys, &files, write_xlsx);
        sandbox
            .run(
                "out",
                &["--only", "front", "--set", "studies.front.lambda=1"],
            )
            .ends(0);
        let results = sandbox.results("out");
        let departures = rows(&results.legs)
            .iter()
            .map(|leg| (leg.depart_h[1] * 4.0) as u32);
        let wanted = [44.25, 92.25, 164.25].map(|hours| (hours * 4.0) as u32);
        assert_eq!(departures.collect::<BTreeSet<_>>(), wanted.into());
        assert_eq!(
            rows(&results.services)[3].days.as_deref(),
            Some("Mon Wed Sat")
        );
    }
    assert_refused(
        TABLES,
        &[("services.csv", &with_days("Mon"))],
        &["column `days`", "set `time_zero`"],
    );
    assert_refused(
        &keys,
        &[("services.csv", &with_days("0"))],
        &["`0` is not a weekday"],
    );
}

#[test]
fn a_fuzzy_number_may_stand_in_one_cell() {
    let in_one_cell = |cell: &str| {
        let table = TIMETABLE.replace(
            "capacity_teu_min|capacity_teu|capacity_teu_max",
            "capacity_teu",
        );
        table.replace("|||||", "|||").replace("14.5|25|30", cell)
    };
    for cell in [
        "(14.5, 25, 30)",
        "(14,5; 25; 30)",
        "[14.5,25,25,30]",
        "（１４．５，２５，３０）",
    ] {
        assert_clean("", &[("services.csv", &in_one_cell(cell))]);
    }
    assert_refused(
        TABLES,
        &[("services.csv", &in_one_cell("(25, 14, 30)"))],
        &["min 25 is above likely 14"],
    );
    let twice = TIMETABLE.replace("|25|", "|[20, 26]|");
    assert_refused(
        TABLES,
        &[("services.csv", &twice)],
        &["`capacity_teu_min` must be empty"],
    );
    let crisp = ORDERS.replace("31.5", "[30, 32]");
    assert_refused(
        TABLES,
        &[("orders.csv", &crisp)],
        &["this column takes one number"],
    );
}

#[test]
fn signs_for_no_value_are_empty_numbers_but_stay_names() {
    for sign in ["NA", "NaN", "n/a", "-", "–"] {
        let rename = |table: &str| table.replace("|B|", &format!("|{sign}|"));
        let services = rename(TIMETABLE).replace("|||||", &format!("|{sign}").repeat(5));
        assert_clean("", &[("services.csv", &services)]);
    }
    let orders = ORDERS.replace("|12", "|NA");
    assert_refused(
        TABLES,
        &[("orders.csv", &orders)],
        &["column `teu`: `NA` is no value"],
    );
}

#[test]
fn units_and_cases_are_read_as_people_type_them() {
    let services = TIMETABLE
        .replace("|100|2|", "|１００ km|2 h|")
        .replace("4|rail", "4|RAIL");
    let orders = ORDERS.replace("|A|Köln|8|31.5|12", "|a|KÖLN|8|31.5|12 TEU");
    assert_clean("", &[("services.csv", &services), ("orders.csv", &orders)]);
    let miles = TIMETABLE.replace("|100|", "|62 mi|");
    assert_refused(
        TABLES,
        &[("services.csv", &miles)],
        &["column `distance_km`", "in km, not `mi`"],
    );

    let two_nodes = format!("{TIMETABLE}\n5|road|KÖLN|A|1|1|||||");
    let orders = ORDERS.replace("3|Köln", "3|köln");
    let files = [("services.csv", &two_nodes[..]), ("orders.csv", &orders)];
    assert_refused(
        TABLES,
        &files,
        &["are read as two nodes", "unknown node `köln`"],
    );
}

#[test]
fn a_row_of_units_and_a_closing_total_are_not_data() {
    let with_units = |units: &str| ORDERS.replacen('\n', &format!("\n{units}\n"), 1);
    assert_clean("", &[("orders.csv", &with_units("||-|(h)|[hours]|TEU"))]);
    assert_clean("", &[("orders.csv", &with_units("-|-|-|-|-|-"))]);
    let days = with_units("|||h|days|TEU");
    assert_refused(
        TABLES,
        &[("orders.csv", &days)],
        &["column `due_h`", "in h, not `days`"],
    );

    let total = format!("{ORDERS}\nTotal|||||27");
    assert_reads_as(
        &[],
        TABLES,
        &[],
        &[("orders.csv", &total)],
        &["the closing `Total` row is skipped"],
    );
    let order = ORDERS.replace("\n3|", "\nTotal|");
    assert_reads_as(
        &[("orders.csv", &order)],
        TABLES,
        &[],
        &[("orders.csv", &order)],
        &[],
    );
}

#[test]
fn other_separators_and_encodings_give_the_same_plans() {
    let orders = "Von|Nach|Bereit|Fällig|Menge\nA|Köln|28.02.2026 14:00|01.03.2026 13:30|12\n\
                  A|Köln|28.02.2026 08:00|01.03.2026 18:00|10\nKöln|A|01.03.2026 08:00|02.03.2026 06:00|5";
    let links = "from|to|rail_km\nB|Köln|700";
    let keys = "orders: orders.csv\nlinks: links.csv\nboth_ways: true\ntime_zero: 2026-02-28 06:00\n\
                columns: {orders: {origin: Von, destination: Nach, release_h: Bereit, due_h: Fällig, teu: Menge}}";
    let (clean, _) = plans(&saved(TABLES, &[("services.csv", ROADS)], write_csv), &[]);
    type Save = fn(&str) -> Vec<u8>;
    let saves: [Save; 3] = [
        |text| {
            let german = text.replace('|', ";").replace("650.5", "650,5");
            encoding_rs::WINDOWS_1252.encode(&german).0.into()
        },
        |text| {
            let tabs = format!("\u{feff}{}", text.replace('|', "\t").replace('\n', "\r\n"));
            tabs.encode_utf16().flat_map(u16::to_le_bytes).collect()
        },
        |text| text.replace('|', "，").into(),
    ];
    for save in saves {
        let sandbox = saved(keys, &[], write_csv);
        for (name, table) in [
            ("orders.csv", orders),
            ("links.csv", links),
            ("road.csv", ROAD_MATRIX),
        ] {
            sandbox.write(name, save(table));
        }
        assert_eq!(plans(&sandbox, &MATRICES[..2]).0, clean);
    }
}
