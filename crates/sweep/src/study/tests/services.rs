//! Random networks with vehicles, charges, lots and terminals, mixed with the older options, against
//! exhaustive search.

use std::collections::BTreeSet;

use rand::Rng;
use rand::seq::IndexedRandom;
use report::results::rows;
use report::tables::RouteRow;

use super::network::{Tables, random_tables};
use super::options::tables_with_options;
use super::properties::{check_fronts, check_grids, check_hindsight, check_steps, strategy};
use super::run;
use crate::input::Inputs;
use crate::testing::{Random, close, for_seeds};

fn one_of(random: &mut Random, cells: &[&'static str]) -> &'static str {
    cells.choose(random).unwrap()
}

/// The services of one vehicle, which calls at three to five nodes and may come back to one.
fn vehicle(random: &mut Random, header: &str, nodes: &[&str]) -> String {
    let (mut at, mut hour, mut table) = (0, f64::from(random.random_range(2..9)), String::new());
    let (mode, period) = (
        one_of(random, &["rail", "rail", "road"]),
        one_of(random, &["", "", "14"]),
    );
    for number in 0..random.random_range(2..5) {
        let step = if random.random_bool(0.75) {
            1
        } else {
            random.random_range(1..nodes.len())
        };
        let (to, hours) = (
            (at + step) % nodes.len(),
            f64::from(random.random_range(1..3)),
        );
        let (teu, spread) = (
            f64::from(random.random_range(4..9)),
            *[0.0, 0.5, 2.0].choose(random).unwrap(),
        );
        let mut cell = |column: &str| match column {
            "id" => format!("v{number}"),
            "mode" => mode.into(),
            "from" => nodes[at].into(),
            "to" => nodes[to].into(),
            "period_h" => period.into(),
            "travel_h" | "travel_h_min" => hours.to_string(),
            "travel_h_max" => (hours + spread).to_string(),
            "capacity_teu_min" => (teu - spread).to_string(),
            "capacity_teu" | "capacity_teu_max" => teu.to_string(),
            "departure_h" | "departure_h_min" => hour.to_string(),
            "departure_h_max" => (hour + spread).to_string(),
            _ => one_of(random, &["0.1", "0.3", "2", "9"]).into(),
        };
        table += &(header
            .split(',')
            .map(&mut cell)
            .collect::<Vec<_>>()
            .join(",")
            + "\n");
        (at, hour) = (to, hour + hours + *[0.0, 0.5].choose(random).unwrap());
    }
    table
}

pub fn tables_with_services(mut tables: Tables, random: &mut Random) -> Tables {
    let plain = tables.services.clone();
    let header = plain.lines().next().unwrap();
    let ends = plain
        .lines()
        .skip(1)
        .flat_map(|line| line.split(',').skip(2).take(2));
    let nodes = Vec::from_iter(ends.collect::<BTreeSet<_>>());

    let of_vehicle = if random.random_bool(0.7) {
        vehicle(random, header, &nodes)
    } else {
        String::new()
    };
    let chance_of_a_charge = *[0.0, 0.3, 0.7].choose(random).unwrap();
    tables.services = format!("{header},vehicle,fixed_cost,fixed_emission_kg,cancel_cost\n");
    for (line, name) in plain
        .lines()
        .skip(1)
        .map(|line| (line, ""))
        .chain(of_vehicle.lines().map(|line| (line, "V")))
    {
        let charge = match random.random_bool(chance_of_a_charge) {
            true => one_of(
                random,
                &["0.5,,", "30,20,", "90,,40", "2,0.3,2", ",15,", "4,,4"],
            ),
            false => ",,",
        };
        tables.services += &format!("{line},{name},{charge}\n");
    }
    // Handling is what staying aboard saves.
    tables.experiment = tables.experiment.replacen(
        "handling_h_per_teu: [0,",
        "handling_cost_per_teu: 0.2, handling_h_per_teu: [0,",
        1,
    );
    if random.random_bool(0.5) {
        // Fewer orders leave room for their lots in an exhaustive search.
        tables.orders = tables
            .orders
            .lines()
            .take(3)
            .map(|line| format!("{line}\n"))
            .collect();
        tables.experiment += one_of(random, &["lot_teu: 2\n", "lot_teu: 1.5\n"]);
    }
    if random.random_bool(0.6) {
        tables.nodes = "name,capacity_teu_min,capacity_teu,capacity_teu_max,handling_cost_per_teu,storage_cost_per_teu_h,closed\n".into();
        for node in nodes {
            let capacity = one_of(random, &[",,", "2,4,5", "3,3,3", "0,2,6"]);
            let [handling, storage] = [0; 2].map(|_| one_of(random, &["", "", "0", "5"]));
            tables.nodes += &format!(
                "{node},{capacity},{handling},{storage},{}\n",
                random.random_bool(0.1)
            );
        }
    }
    tables
}

fn inputs_with_services(random: &mut Random, settings: &str) -> Inputs {
    let mut tables = random_tables(random);
    if random.random_bool(0.6) {
        tables = tables_with_options(tables, random);
    }
    tables_with_services(tables, random).inputs(settings)
}

#[test]
fn every_cell_of_a_grid_is_right() {
    check_grids(inputs_with_services);
}

#[test]
fn fronts_are_whole_or_say_that_they_are_not() {
    check_fronts(inputs_with_services);
}

#[test]
fn steps_cover_every_level_with_its_best_plan() {
    check_steps(inputs_with_services);
}

#[test]
fn no_feasible_plan_beats_hindsight() {
    check_hindsight(inputs_with_services);
}

#[test]
fn routes_add_up_to_their_plans() {
    let counts = for_seeds(200, |seed, random| {
        let inputs = inputs_with_services(
            random,
            "studies: {grid: {lambda: [0, 0.6], weights: [[1, 0], [0, 1]]}}",
        );
        let (results, _) = run(&inputs, strategy(seed));
        for plan in rows(&results.plans) {
            let routes = || {
                rows(&results.routes)
                    .iter()
                    .filter(|row| row.plan_id == plan.plan_id)
            };
            let sum = |column: fn(&RouteRow) -> f64| routes().map(column).sum::<f64>();
            let loads = rows(&results.loads)
                .iter()
                .filter(|row| row.plan_id == plan.plan_id);
            let fixed_emission_kg: f64 = loads.filter_map(|row| row.fixed_emission_kg).sum();
            for (of_routes, of_plan) in [
                (sum(|row| row.cost) + plan.cost_fixed.unwrap(), plan.cost),
                (sum(|row| row.cost_travel), plan.cost_travel),
                (sum(|row| row.cost_handling), plan.cost_handling),
                (sum(|row| row.cost_storage), plan.cost_storage),
                (sum(|row| row.cost_penalty), plan.cost_penalty),
                (
                    sum(|row| row.emission_kg) + fixed_emission_kg,
                    plan.emission_kg,
                ),
            ] {
                assert!(close(of_routes, of_plan), "seed {seed}: {plan:?}");
            }
            assert!(
                routes().all(|row| row.credibility >= plan.credibility),
                "seed {seed}"
            );
        }
        rows(&results.plans).len()
    });
    assert!(counts.iter().sum::<usize>() > 200);
}

#[test]
fn the_random_cases_make_use_of_each_option() {
    let seen = for_seeds(400, |seed, random| {
        let inputs = inputs_with_services(random, "studies: {grid: {lambda: [0, 0.6]}}");
        let (results, _) = run(&inputs, strategy(seed));
        let routes = rows(&results.routes);
        [
            rows(&results.legs)
                .iter()
                .any(|leg| leg.aboard == Some(true)),
            routes
                .array_windows()
                .any(|[a, b]| (&a.plan_id, &a.order_id) == (&b.plan_id, &b.order_id)),
            rows(&results.plans)
                .iter()
                .any(|plan| plan.charged_runs > Some(0) && plan.cancelled_runs > Some(0)),
            rows(&results.terminal_loads)
                .iter()
                .any(|load| load.credibility < 1.0),
            // An order of size 0 on a run with a charge.
            rows(&results.loads)
                .iter()
                .any(|load| load.teu[0] == 0.0 && load.fixed_cost.is_some()),
        ]
    });
    let counts = [0, 1, 2, 3, 4].map(|option| seen.iter().filter(|used| used[option]).count());
    assert!(counts.iter().all(|&count| count >= 2), "{counts:?}");
}
