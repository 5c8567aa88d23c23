//! Links, matrices, timetables and order books as researchers hold them. Each must give the plans
//! of the plain tables, as CSV and as xlsx.

mod networks;
mod spellings;

use report::results::rows;
use rust_xlsxwriter::{ExcelDateTime, Format, Workbook};

use crate::sandbox::{Ran, Sandbox};

/// Cells are parted by bars here, so that they may hold commas.
type Files<'a> = &'a [(&'a str, &'a str)];

const SETTINGS: &str = "\
currency: EUR
horizon_h: 200
penalty: {early_per_teu_h: 1, late_per_teu_h: 40}
studies: {front: {lambda: [0.4, 1]}}
modes:
  road: {cost_per_teu_km: 3, emission_kg_per_teu_km: 1, speed_kmh: 50}
  rail: {cost_per_teu_km: 1, emission_kg_per_teu_km: 0.2, speed_kmh: 40, storage_cost_per_teu_h: 2}
";
const TABLES: &str = "services: services.csv\norders: orders.csv\n";

const ROADS: &str = "\
id|mode|from|to|distance_km
road-A-B|road|A|B|100
road-B-A|road|B|A|100
road-A-Köln|road|A|Köln|650.5
road-Köln-A|road|Köln|A|650.5
road-B-Köln|road|B|Köln|600
road-Köln-B|road|Köln|B|600
rail-B-Köln|rail|B|Köln|700
rail-Köln-B|rail|Köln|B|700";
const ROAD_MATRIX: &str = "km|A|B|Köln\nA|0|100|650.5\nKöln|650.5|600|-\nB|100||600";
const MATRICES: [&str; 4] = [
    "--set",
    "modes.road.distances=road.csv",
    "--set",
    "modes.rail.distances=rail.csv",
];

const TIMETABLE: &str = "\
id|mode|from|to|distance_km|travel_h|capacity_teu_min|capacity_teu|capacity_teu_max|departure_h|period_h
1|road|A|B|100|2|||||
2|road|A|Köln|650.5|13|||||
3|road|Köln|A|650.5|13|||||
4|rail|B|Köln|700|9.5|14.5|25|30|20.25|24";
const ORDERS: &str = "\
id|origin|destination|release_h|due_h|teu
1|A|Köln|8|31.5|12
2|A|Köln|2|36|10
3|Köln|A|26|48|5";

fn write_csv(sandbox: &Sandbox, name: &str, table: &str) {
    let line = |line: &str| format!("\"{}\"\n", line.replace('|', "\",\""));
    sandbox.write(name, table.lines().map(line).collect::<String>());
}

/// Numbers, times and dates are stored as a spreadsheet stores them when they are typed in.
fn write_xlsx(sandbox: &Sandbox, name: &str, table: &str) {
    let mut workbook = Workbook::new();
    let sheet = workbook.add_worksheet();
    for (row, line) in (1..).zip(table.lines()) {
        for (column, cell) in (1..).zip(line.split('|')) {
            let is_time = cell.contains(':') && cell.chars().all(|c| "0123456789:- ".contains(c));
            let format = if cell.len() > 8 {
                "yyyy-mm-dd h:mm"
            } else {
                "h:mm"
            };
            match cell.parse::<f64>() {
                Ok(number) if number.is_finite() => sheet.write(row, column, number),
                _ if is_time => {
                    let time = ExcelDateTime::parse_from_str(cell).unwrap();
                    sheet.write_with_format(
                        row,
                        column,
                        &time,
                        &Format::new().set_num_format(format),
                    )
                }
                _ => sheet.write(row, column, cell),
            }
            .unwrap();
        }
    }
    // Files are told apart by their content.
    sandbox.write(name, workbook.save_to_buffer().unwrap());
}

fn saved(keys: &str, files: Files, write: fn(&Sandbox, &str, &str)) -> Sandbox {
    let sandbox = Sandbox::empty();
    sandbox.write("case.yaml", format!("{keys}\n{SETTINGS}"));
    for (name, table) in [("services.csv", TIMETABLE), ("orders.csv", ORDERS)]
        .iter()
        .chain(files)
    {
        write(&sandbox, name, table);
    }
    sandbox
}

/// Each point of the fronts, with its legs and their times.
fn plans(sandbox: &Sandbox, arguments: &[&str]) -> (Vec<String>, Ran) {
    let ran = sandbox.run("out", arguments).ends(0);
    let results = sandbox.results("out");
    let mut plans = Vec::new();
    for point in rows(&results.front) {
        let legs = rows(&results.legs).iter();
        let legs = legs.filter(|leg| Some(leg.plan_id.as_str()) == point.plan_id.as_deref());
        let legs: Vec<_> = legs
            .map(|leg| (&leg.order_id, &leg.service_id, leg.depart_h, leg.arrive_h))
            .collect();
        plans.push(format!("{:?} {:?} {legs:?}", point.cost, point.emission_kg));
    }
    (plans, ran)
}

/// `plain` stands in for some of the plain tables. Standard error must have these lines and no
/// others.
#[track_caller]
fn assert_reads_as(plain: Files, keys: &str, arguments: &[&str], files: Files, warnings: &[&str]) {
    let (clean, _) = plans(&saved(TABLES, plain, write_csv), &[]);
    assert!(clean.iter().all(|plan| plan.starts_with("Some")));
    for write in [write_csv, write_xlsx] {
        let (found, ran) = plans(&saved(keys, files, write), arguments);
        assert_eq!(found, clean);
        // Not every form needs the modes' speeds.
        let said = ran
            .stderr
            .lines()
            .filter(|line| !line.contains("speed_kmh`: this changes nothing"));
        assert_eq!(said.count(), warnings.len(), "{}", ran.stderr);
        ran.says(warnings);
    }
}

#[track_caller]
fn assert_clean(keys: &str, files: Files) {
    assert_reads_as(&[], &format!("{TABLES}{keys}"), &[], files, &[]);
}

#[track_caller]
fn assert_refused(keys: &str, files: Files, parts: &[&str]) {
    for write in [write_csv, write_xlsx] {
        saved(keys, files, write)
            .run("out", &[])
            .ends(2)
            .says(parts);
    }
}
