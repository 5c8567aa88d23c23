//! A random case is the same case in every input form and file format.

use std::collections::BTreeMap;
use std::fs;
use std::path::Path;

use rand::Rng;
use report::folder::Folder;
use report::results::Results;
use serde_json::{Value, json};

use super::file_formats::{Cell, Sheet, WRITERS, frame, text};
use crate::input::Inputs;
use crate::run::input_rows;
use crate::testing::{Random, for_seeds};

const NODES: [&str; 5] = ["Alder", "Köln", "郑州", "St. Elm", "007"];
const WEEKDAYS: [&str; 7] = ["Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun"];
/// Time 0 is on this day of August 2026, a Thursday, so that the orders reach into September.
const FIRST_DAY: u32 = 27;
const FIRST_WEEKDAY: usize = 3;
const A_DAY: u32 = 24 * 60;

/// All times are in minutes, and moments count from the midnight before time 0.
struct Truth {
    zero: u32,
    /// By the two nodes, the lower first. A road runs both ways.
    roads: BTreeMap<(usize, usize), u32>,
    trains: Vec<Train>,
    /// Origin, destination, release, due time and size.
    orders: Vec<(usize, usize, u32, u32, u32)>,
}

struct Train {
    ends: (usize, usize),
    km: u32,
    departure: u32,
    travel: u32,
    days: [bool; 7],
    capacity: [u32; 3],
}

impl Truth {
    fn new(random: &mut Random) -> Self {
        let mut quarters = |range: std::ops::Range<u32>| 15 * random.random_range(range);
        let zero = quarters(0..96) * (quarters(0..3) / 15).min(1);
        let mut truth = Self {
            zero,
            roads: BTreeMap::new(),
            trains: Vec::new(),
            orders: Vec::new(),
        };
        for to in 1..NODES.len() {
            for from in 0..to {
                if from + 1 == to || random.random_bool(0.5) {
                    truth.roads.insert((from, to), random.random_range(50..900));
                }
                if from + 1 == to || random.random_bool(0.3) {
                    let mut days = [(); 7].map(|()| random.random_bool(0.3));
                    days[random.random_range(0..7)] = true;
                    let (likely, travel) = (
                        random.random_range(20..60),
                        15 * random.random_range(8..280),
                    );
                    let departure = 15 * random.random_range(0..96);
                    let capacity = [likely - 5, likely, likely + 9];
                    truth.trains.push(Train {
                        ends: (from, to),
                        km: travel / 2,
                        departure,
                        travel,
                        days,
                        capacity,
                    });
                }
                let release = zero + 15 * random.random_range(0..400);
                let due = release + 15 * random.random_range(1..500);
                truth
                    .orders
                    .push((to, from, release, due, random.random_range(1..20)));
            }
        }
        truth
    }

    fn hours(&self, moment: u32) -> Cell {
        Cell::Number(f64::from(moment - self.zero) / 60.0)
    }
}

fn clock(minutes: u32) -> String {
    format!("{}:{:02}", minutes / 60, minutes % 60)
}

fn half_day(minutes: u32) -> String {
    let (hour, half) = (
        minutes / 60 % 24,
        if minutes % A_DAY < 720 {
            "a.m."
        } else {
            "p.m."
        },
    );
    format!("{}:{:02} {half}", (hour + 11) % 12 + 1, minutes % 60)
}

/// How one experiment is written: a choice for each thing that has several spellings.
#[derive(Clone, Copy, Debug)]
struct Style {
    network: usize,
    timetable: usize,
    days: usize,
    orders: usize,
    /// Whether distances are in metres and fuzzy numbers in one cell, under the user's own headers.
    is_own: bool,
}

impl Style {
    fn train(self, train: &Train) -> Vec<(&'static str, Cell)> {
        let arrival = train.departure + train.travel;
        let days: Vec<usize> = (0..7).filter(|&day| train.days[day]).collect();
        let on_day = |minutes: u32| {
            format!(
                "{} {}",
                WEEKDAYS[(days[0] + (minutes / A_DAY) as usize) % 7],
                clock(minutes % A_DAY)
            )
        };
        let later = format!("{}+{}", clock(arrival % A_DAY), arrival / A_DAY);
        let (departure, column, length) = match self.timetable {
            0 => (
                clock(train.departure),
                "travel_h",
                Cell::Number(f64::from(train.travel) / 60.0),
            ),
            1 => (
                half_day(train.departure),
                "Travel minutes",
                Cell::Number(train.travel.into()),
            ),
            2 => (clock(train.departure), "arrival_h", text(later)),
            3 if days.len() == 1 => (clock(train.departure), "arrival_h", text(on_day(arrival))),
            _ => (on_day(train.departure), "arrival_h", text(on_day(arrival))),
        };
        let each = |sign: &dyn Fn(usize) -> String| (0..7).map(sign).collect::<String>();
        let days = match self.days {
            0 if self.timetable == 4 && days.len() == 1 => String::new(),
            0 => days
                .iter()
                .map(|&day| WEEKDAYS[day])
                .collect::<Vec<_>>()
                .join(" "),
            1 => each(&|day| u8::from(train.days[day]).to_string()),
            _ => each(&|day| {
                if train.days[day] {
                    (day + 1).to_string()
                } else {
                    ".".into()
                }
            }),
        };
        let mut cells = vec![
            ("departure_h", text(departure)),
            (column, length),
            ("days", text(days)),
        ];
        let [min, likely, max] = train.capacity;
        if self.is_own {
            cells.push(("capacity_teu", text(format!("({min}, {likely}, {max})"))));
        } else {
            let columns = ["capacity_teu_min", "capacity_teu", "capacity_teu_max"];
            cells.extend(
                columns
                    .into_iter()
                    .zip(train.capacity.map(|teu| Cell::Number(teu.into()))),
            );
        }
        cells
    }

    fn distance(self, km: u32) -> Cell {
        Cell::Number(f64::from(if self.is_own { 1000 * km } else { km }))
    }

    fn services(self, truth: &Truth, with_roads: bool) -> Sheet {
        let header = if self.is_own {
            "length_m"
        } else {
            "distance_km"
        };
        let row = |mode: &str, (from, to): (usize, usize), km: u32| {
            let names = [("mode", mode), ("from", NODES[from]), ("to", NODES[to])];
            let mut cells: Vec<_> = names
                .map(|(column, name)| (column.to_string(), text(name)))
                .into();
            cells.push((header.into(), self.distance(km)));
            cells
        };
        let mut rows = Vec::new();
        for train in &truth.trains {
            for ends in [train.ends, (train.ends.1, train.ends.0)] {
                let details = self
                    .train(train)
                    .into_iter()
                    .map(|(column, cell)| (column.into(), cell));
                rows.push([row("rail", ends, train.km), details.collect()].concat());
            }
        }
        for (&(from, to), &km) in truth.roads.iter().filter(|_| with_roads) {
            rows.extend([row("road", (from, to), km), row("road", (to, from), km)]);
        }
        sheet(rows)
    }

    fn links(self, truth: &Truth) -> Sheet {
        let row = |mode: &str, (from, to): (usize, usize), km: u32| {
            let header = format!("{mode}{}", if self.is_own { " (metres)" } else { "_km" });
            vec![
                ("from".into(), text(NODES[from])),
                ("to".into(), text(NODES[to])),
                (header, self.distance(km)),
            ]
        };
        let mut rows: Vec<_> = truth
            .roads
            .iter()
            .map(|(&ends, &km)| row("road", ends, km))
            .collect();
        for train in &truth.trains {
            let details = self
                .train(train)
                .into_iter()
                .map(|(column, cell)| (format!("rail_{column}"), cell));
            rows.push([row("rail", train.ends, train.km), details.collect()].concat());
        }
        sheet(rows)
    }

    /// Square, or a triangle with no diagonal.
    fn matrix(self, truth: &Truth, is_square: bool) -> Sheet {
        let (first_row, columns) = if is_square {
            (0, NODES.len())
        } else {
            (1, NODES.len() - 1)
        };
        let corner = if self.is_own { "metres" } else { "" };
        let mut sheet = vec![[corner].iter().chain(&NODES[..columns]).map(text).collect()];
        for (from, name) in NODES.iter().enumerate().skip(first_row) {
            let km = |to: usize| {
                truth
                    .roads
                    .get(&(to.min(from), to.max(from)))
                    .filter(|_| is_square || to < from)
            };
            let cells = (0..columns).map(|to| km(to).map_or(text(""), |&km| self.distance(km)));
            sheet.push([text(name)].into_iter().chain(cells).collect());
        }
        sheet
    }

    fn orders(self, truth: &Truth) -> Sheet {
        let date = |moment: u32| match FIRST_DAY + moment / A_DAY {
            day @ ..=31 => format!("2026-08-{day} {}", clock(moment % A_DAY)),
            day => format!("{} Sept 2026 {}", day - 31, half_day(moment)),
        };
        let weekday = |moment: u32| {
            format!(
                "{} {}",
                WEEKDAYS[(FIRST_WEEKDAY + (moment / A_DAY) as usize) % 7],
                clock(moment % A_DAY)
            )
        };
        let row = |&(origin, destination, release, due, teu): &(usize, usize, u32, u32, u32)| {
            let later = format!("{}+{}", clock(due % A_DAY), due / A_DAY - release / A_DAY);
            let [release, due] = match self.orders {
                0 => [release, due].map(|moment| truth.hours(moment)),
                1 => [release, due].map(|moment| text(date(moment))),
                2 => [release, due].map(|moment| text(weekday(moment))),
                _ => [text(clock(release)), text(later)],
            };
            let cells = [
                text(NODES[origin]),
                text(NODES[destination]),
                release,
                due,
                Cell::Number(teu.into()),
            ];
            ["origin", "destination", "release_h", "due_h", "teu"]
                .map(String::from)
                .into_iter()
                .zip(cells)
                .collect()
        };
        sheet(truth.orders.iter().map(row).collect())
    }

    /// The experiment, with each table named by its key, and those tables.
    fn write(self, truth: &Truth) -> (Value, Vec<(&'static str, Sheet)>) {
        let mut experiment = bare_experiment(truth);
        let mut tables = vec![("orders", self.orders(truth))];
        match self.network {
            0 => tables.push(("services", self.services(truth, true))),
            1 => tables.push(("links", self.links(truth))),
            shape => {
                tables.extend([
                    ("services", self.services(truth, false)),
                    ("distances", self.matrix(truth, shape == 2)),
                ]);
            }
        }
        experiment["both_ways"] = json!(self.network % 2 == 1);
        let (table, own) = match self.network {
            1 => (
                "links",
                vec![
                    ("road_km", "road (metres)"),
                    ("rail_km", "rail (metres)"),
                    ("rail_travel_h", "rail_Travel minutes"),
                ],
            ),
            _ => (
                "services",
                vec![("distance_km", "length_m"), ("travel_h", "Travel minutes")],
            ),
        };
        for (column, header) in own {
            if if column.ends_with("km") {
                self.is_own
            } else {
                self.timetable == 1
            } {
                experiment["columns"][table][column] = json!(header);
            }
        }
        (experiment, tables)
    }
}

/// Rows of named cells, as a table with a column for each name.
fn sheet(rows: Vec<Vec<(String, Cell)>>) -> Sheet {
    let mut header: Vec<&String> = Vec::new();
    for (column, _) in rows.iter().flatten() {
        header.extend((!header.contains(&column)).then_some(column));
    }
    let cells = |row: &Vec<(String, Cell)>| {
        let under = |column: &&String| {
            row.iter()
                .find(|(name, _)| name == *column)
                .map_or(text(""), |(_, cell)| cell.clone())
        };
        header.iter().map(under).collect()
    };
    [header.iter().map(text).collect()]
        .into_iter()
        .chain(rows.iter().map(cells))
        .collect()
}

fn bare_experiment(truth: &Truth) -> Value {
    json!({
        "time_zero": format!("2026-08-{FIRST_DAY} {}", clock(truth.zero)),
        "horizon_h": 400,
        "penalty": {"late_per_teu_h": 5},
        "modes": {
            "road": {"cost_per_teu_km": 3, "emission_kg_per_teu_km": 1, "speed_kmh": 60},
            "rail": {"cost_per_teu_km": 1, "emission_kg_per_teu_km": 0.2},
        },
    })
}

fn load(mut experiment: Value, files: &[(&str, String)], frames: Value) -> Inputs {
    for (key, file) in files {
        match *key {
            "distances" => experiment["modes"]["road"][key] = json!(file),
            _ => experiment[key] = json!(file),
        }
    }
    let supplied =
        json!({"experiment": experiment, "changes": {}, "frames": frames, "clock_changes": []});
    let inputs = Inputs::load_with(
        Path::new(""),
        &[],
        &serde_json::from_value(supplied).unwrap(),
    );
    let inputs = inputs.unwrap_or_else(|problems| panic!("{problems}"));
    assert_eq!(inputs.warnings, [""; 0]);
    inputs
}

/// Every run and order of the case, in an order that does not depend on the tables'.
fn resolved(inputs: &Inputs) -> Vec<String> {
    let case = inputs.network.case(&inputs.experiment.parameters).unwrap();
    let run = |run: &freight_core::Run| {
        format!(
            "{:?} {:?}",
            case.services()[run.service],
            (run.number, run.departure_h)
        )
    };
    let mut lines: Vec<String> = case.runs().iter().map(run).collect();
    lines.sort();
    lines.extend(case.orders().iter().map(|order| format!("{order:?}")));
    lines
}

/// The departures as the truth has them, worked out without any reader.
fn assert_departs_as(truth: &Truth, inputs: &Inputs) {
    let case = inputs.network.case(&inputs.experiment.parameters).unwrap();
    let mut found: Vec<u32> = case
        .runs()
        .iter()
        .filter_map(|run| Some((60.0 * run.departure_h?.likely()) as u32))
        .collect();
    let mut wanted = Vec::new();
    for (train, day) in truth
        .trains
        .iter()
        .flat_map(|train| (0..20).map(move |day| (train, day)))
    {
        let since_zero = (day * A_DAY + train.departure)
            .checked_sub(truth.zero)
            .filter(|&minutes| minutes <= 400 * 60);
        if let Some(minutes) = since_zero.filter(|_| train.days[(FIRST_WEEKDAY + day as usize) % 7])
        {
            wanted.extend([minutes; 2]);
        }
    }
    found.sort_unstable();
    wanted.sort_unstable();
    assert_eq!(found, wanted);
}

#[test]
fn every_form_and_format_gives_the_same_case() {
    for_seeds(12, |seed, random| {
        let (truth, dir) = (Truth::new(random), tempfile::tempdir().unwrap());
        let path = |name: &str| dir.path().join(name).to_str().unwrap().to_string();
        let mut first: Option<Inputs> = None;
        // Each choice comes up for each case, in other company from seed to seed.
        for turn in 0..5 {
            let pick = |shift: u64, choices: u64| ((turn + shift) % choices) as usize;
            let style = Style {
                network: pick(0, 4),
                timetable: pick(seed, 5),
                days: pick(seed / 2, 3),
                orders: pick(seed / 3, 4),
                is_own: pick(seed / 4, 2) == 1,
            };
            let (experiment, tables) = style.write(&truth);
            let names: Vec<_> = tables
                .iter()
                .map(|(key, _)| (*key, key.to_string()))
                .collect();
            let frames: BTreeMap<_, _> = tables
                .iter()
                .map(|(key, sheet)| (key, frame(sheet)))
                .collect();
            let of_frames = load(experiment.clone(), &names, json!(frames));
            assert_departs_as(&truth, &of_frames);
            let found = resolved(&of_frames);
            let wanted = resolved(first.get_or_insert(of_frames));
            assert_eq!(found, wanted, "seed {seed}, {style:?}, frames");

            for (ending, write) in WRITERS {
                let files: Vec<_> = tables
                    .iter()
                    .map(|(key, _)| (*key, path(&format!("{key}.{ending}"))))
                    .collect();
                for ((_, file), (_, sheet)) in files.iter().zip(&tables) {
                    fs::write(file, write(sheet)).unwrap();
                }
                let found = resolved(&load(experiment.clone(), &files, json!({})));
                assert_eq!(found, wanted, "seed {seed}, {style:?}, {ending}");
            }
        }

        let first = first.unwrap();
        let mut results = Results {
            services: Some(input_rows::services(&first.network)),
            orders: Some(input_rows::orders(&first.network)),
            ..Results::default()
        };
        Folder::lock(&dir.path().join("out"))
            .unwrap()
            .publish(&mut results, &[], &json!({}), false)
            .unwrap();
        let files = ["services", "orders"].map(|key| (key, path(&format!("out/{key}.parquet"))));
        let found = resolved(&load(bare_experiment(&truth), &files, json!({})));
        assert_eq!(found, resolved(&first), "seed {seed}, results");
    });
}
