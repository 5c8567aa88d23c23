//! Damaged files give an error or a result, never a panic.

use std::io::{Cursor, Read, Write};

use rand::Rng;
use rand::seq::IndexedRandom;
use report::tables::Status;

use crate::input::Inputs;
use crate::solve::Strategy;
use crate::testing::{Random, for_seeds};

const SERVICES: &str = include_str!("../../../../../experiments/paper/services.csv");
const ORDERS: &str = include_str!("../../../../../experiments/paper/orders.csv");
const EXPERIMENT: &str = "\
services: services.csv
orders: orders.csv
max_legs: 3
horizon_h: 74
modes:
  road: &road {cost_per_teu_km: 6, emission_kg_per_teu_km: 1, handling_h: [0.1, 0.2, 0.3]}
  rail: *road
penalty: {early_per_teu_h: 10, late_per_teu_h: 1000}
solver: {gap: 0, seconds: 60}
studies:
  grid: {lambda: {from: 0.5, to: 1, step: 0.5}, weights: [[1, 2]], vary: {demand_factor: [1]}}
  front: {points: 3}
  steps: {weights: {cost: 1, emission: 0}}
  simulation: {target: 0.9, hindsight: 1, scenarios: 5}
";

const ORDERS_WITH_WINDOWS: &str = include_str!("../../../../../experiments/windows/orders.csv");
const EXPERIMENT_WITH_OPTIONS: &str = "\
services: services.csv
orders: orders.csv
max_legs: 3
measure: ranking
demand_factor: [0.5, 0.75]
modes:
  road: {cost_by_distance: [[0, 6], [500, 5]], emission_kg_per_teu_km: 1, travel_by_hour: [[5, 1], [7, 2]], speed_kmh: [40, 60]}
  rail: {cost_per_teu_km: 2, emission_kg_per_teu_km: 0.3, handling_h: [0, 0.1, 0.2, 0.3], handling_emission_kg_per_teu: 2}
transfers: {road: {rail: {cost_per_teu: 8, time_h: [0, 1], time_h_per_teu: 0.01}}}
penalty: {early_per_teu_h: 10, late_per_teu_h: 100}
studies:
  grid: {lambda: 0.5, vary: {transfers.road.rail.time_h: [[1, 2]]}}
  steps:
  simulation: {hindsight: 1, scenarios: 5}
";

const SCRAPS: [&str; 30] = [
    "", "0", "-1", "1e18", "1e-300", "1e999", ".nan", "9", "0.0001", ",", ";", "\"", "\n", "\r",
    "\t", " ", ":", "[", "]", "{", "}", "&a ", "*a", "null", "6:30", "é", "\0", "<", "- ", "? ",
];

fn mutated(random: &mut Random, original: &[u8]) -> Vec<u8> {
    let mut bytes = original.to_vec();
    for _ in 0..random.random_range(1..3) {
        let start = random.random_range(0..=bytes.len());
        let (end, scrap) = (
            (start + random.random_range(0..4)).min(bytes.len()),
            SCRAPS.choose(random).unwrap().bytes(),
        );
        match random.random_range(0..10) {
            0 => bytes.truncate(start),
            1 => drop(bytes.splice(start..end, [random.random()])),
            2..5 => drop(bytes.splice(start..end, scrap)),
            _ => {
                // Replace the next number as a whole.
                let start = (start..bytes.len())
                    .find(|&at| {
                        at > 0 && b" ,[>".contains(&bytes[at - 1]) && bytes[at].is_ascii_digit()
                    })
                    .unwrap_or(start);
                let end = (start..bytes.len())
                    .find(|&at| !bytes[at].is_ascii_digit() && bytes[at] != b'.')
                    .unwrap_or(start);
                bytes.splice(start..end, SCRAPS[..9].choose(random).unwrap().bytes());
            }
        }
    }
    bytes
}

/// The orders as a workbook whose sheet is damaged inside a sound archive.
fn mutated_workbook(random: &mut Random) -> Vec<u8> {
    let mut workbook = rust_xlsxwriter::Workbook::new();
    workbook
        .add_worksheet()
        .write_row_matrix(0, 0, ORDERS.lines().map(|line| line.split(',')))
        .unwrap();
    mutated_archive(random, &workbook.save_to_buffer().unwrap(), "sheet1.xml")
}

/// A sound archive in which the part with this name is damaged.
fn mutated_archive(random: &mut Random, archive: &[u8], victim: &str) -> Vec<u8> {
    let mut sound = zip::ZipArchive::new(Cursor::new(archive)).unwrap();
    let mut damaged = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for index in 0..sound.len() {
        let (mut part, mut bytes) = (sound.by_index(index).unwrap(), Vec::new());
        part.read_to_end(&mut bytes).unwrap();
        let name = part.name().unwrap().into_owned();
        damaged
            .start_file(&name, zip::write::SimpleFileOptions::default())
            .unwrap();
        damaged
            .write_all(&if name.ends_with(victim) {
                mutated(random, &bytes)
            } else {
                bytes
            })
            .unwrap();
    }
    damaged.finish().unwrap().into_inner()
}

#[test]
fn mutated_ods_and_xls_files_are_read_or_refused_by_name() {
    const ODS: &[u8] = include_bytes!("../../../tests/workbooks/libreoffice.ods");
    const XLS: &[u8] = include_bytes!("../../../tests/workbooks/libreoffice.xls");
    let read = for_seeds(300, |seed, random| {
        let mut workbook = XLS.to_vec();
        let is_ods = seed % 2 == 0;
        if is_ods {
            workbook = mutated_archive(random, ODS, "content.xml");
        } else {
            // Bytes are changed in place, since a shift would spoil the whole file at once.
            for _ in 0..4 {
                workbook[random.random_range(0..XLS.len())] = random.random();
            }
        }
        let dir = tempfile::tempdir().unwrap();
        let orders = "id,origin,destination,release_h,due_h,teu\n1,A & B,Köln,20,31,10\n";
        std::fs::write(dir.path().join("case.yaml"), EXPERIMENT).unwrap();
        std::fs::write(dir.path().join("services.csv"), workbook).unwrap();
        std::fs::write(dir.path().join("orders.csv"), orders).unwrap();
        let Err(problems) = Inputs::load(&dir.path().join("case.yaml"), &[]) else {
            return true;
        };
        let message = problems.to_string();
        assert!(message.contains(".csv"), "seed {seed}: {message}");
        // calamine panics on a few damaged .xls records, which must come out as a refusal of the
        // file.
        let is_refusal_of_xls = !is_ods && message.contains("services.csv: this is not a sound");
        assert!(
            is_refusal_of_xls || !message.contains("internal error"),
            "seed {seed}: {message}"
        );
        false
    });
    assert!(read.contains(&true) && read.contains(&false));
}

#[test]
fn mutated_files_never_panic() {
    let files = [
        ("case.yaml", EXPERIMENT),
        ("services.csv", SERVICES),
        ("orders.csv", ORDERS),
    ];
    mutate_and_run(1000, &files);
}

#[test]
fn mutated_options_never_panic() {
    let services = SERVICES.replace(",90,3.2,4,4.8,", ",90,,,,");
    let files = [
        ("case.yaml", EXPERIMENT_WITH_OPTIONS),
        ("services.csv", &services),
        ("orders.csv", ORDERS_WITH_WINDOWS),
    ];
    mutate_and_run(600, &files);
}

#[test]
fn mutated_links_matrices_and_calendars_never_panic() {
    let experiment = "\
services: services.csv
links: links.csv
both_ways: true
orders: orders.csv
time_zero: 2026-03-01 06:00
columns: {orders: {teu: 箱量, due_h: Due}, ignore: [Note]}
modes:
  road: {cost_per_teu_km: 6, emission_kg_per_teu_km: 1, speed_kmh: 50, distances: road.csv}
  rail: {cost_per_teu_km: 2, emission_kg_per_teu_km: 0.3, speed_kmh: 60}
studies: {front: {}, simulation: {hindsight: 1, scenarios: 5}}
";
    let services = "\
mode,from,to,distance_km,departure_h,arrival_h,days,period_h,capacity_teu
,,,km,h,h,,h,TEU
RAIL,A,C,700 km,22:30,5:45,Mon-Wed,NA,\"(20, 25, 30)\"
rail,B,C,600,2026-02-01 04:00,2026-02-01 14:00,,24,(9; 12)
";
    let links = "from,to,rail_km,rail_capacity_teu\nA,B,120,30\nB,C,-,\n";
    let matrix = ",A,B,C\nA,0,100,650\nB,100,#,600\nC,inf,/,0\n";
    let orders = "\
origin,destination,release_h,Due,箱量,Note
a,C,2026-03-01 08:00,3 Mar 2026,12,x
B,C,9:30,04.03.2026 12:00,[8 10],
Total,,,,22,
";
    let files = [
        ("case.yaml", experiment),
        ("services.csv", services),
        ("links.csv", links),
        ("road.csv", matrix),
        ("orders.csv", orders),
    ];
    mutate_and_run(2000, &files);
}

/// Damages each of the files in turn, and runs what is still accepted.
fn mutate_and_run(seeds: u64, files: &[(&str, &str)]) {
    let ran = for_seeds(seeds, |seed, random| {
        let dir = tempfile::tempdir().unwrap();
        let mut files: Vec<(&str, Vec<u8>)> = files
            .iter()
            .map(|&(name, text)| (name, text.into()))
            .collect();
        let position = seed as usize % files.len();
        let victim = &mut files[position].1;
        *victim = if seed % 12 == 2 && victim == ORDERS.as_bytes() {
            mutated_workbook(random)
        } else {
            mutated(random, victim)
        };
        files
            .iter()
            .for_each(|(name, bytes)| std::fs::write(dir.path().join(name), bytes).unwrap());
        let Ok(inputs) = Inputs::load(&dir.path().join("case.yaml"), &[]) else {
            return false;
        };
        let (results, _) = super::run(&inputs, Strategy::default());
        let findings = report::findings::of(&results);
        assert!(
            results.worst_status() != Status::Failed
                && findings
                    .iter()
                    .all(|finding| !finding.text.contains("internal error")),
            "seed {seed}: {findings:#?}"
        );
        true
    });
    assert!(ran.iter().filter(|ran| **ran).count() > ran.len() / 20);
}
