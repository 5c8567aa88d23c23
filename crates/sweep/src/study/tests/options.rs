//! Random networks with the model's options switched on at random, against exhaustive search.

use rand::Rng;
use rand::seq::IndexedRandom;

use super::network::{Tables, random_tables};
use super::properties::{check_fronts, check_grids, check_hindsight, check_steps};
use crate::input::Inputs;
use crate::testing::Random;

/// Nothing, or one of these lines.
fn perhaps(random: &mut Random, lines: &[&'static str]) -> &'static str {
    if random.random_bool(0.5) {
        lines.choose(random).unwrap()
    } else {
        ""
    }
}

fn orders(random: &mut Random, plain: &str) -> String {
    let (fuzzy_sizes, windows) = (random.random_bool(0.6), random.random_bool(0.6));
    let mut table = String::from(
        "id,origin,destination,release_h,earliest_h,due_from_h,due_h,latest_h,teu_min,teu,teu_upto,teu_max\n",
    );
    for line in plain.lines().skip(1) {
        let cells: Vec<&str> = line.split(',').collect();
        let [due, teu] = [cells[4], cells[5]].map(|cell| cell.parse::<f64>().unwrap());
        let mut times = [-6.0, -3.0, 0.0, 8.0].map(|offset| (due + offset).to_string());
        let chances = if windows {
            [0.3, 0.5, 0.8, 0.5]
        } else {
            [0.0, 0.0, 1.0, 0.0]
        };
        for (time, chance) in times.iter_mut().zip(chances) {
            if !random.random_bool(chance) {
                time.clear();
            }
        }
        let mut spread = || {
            if fuzzy_sizes {
                *[0.0, 0.5, 1.0].choose(random).unwrap()
            } else {
                0.0
            }
        };
        let (below, peak, above) = (spread(), spread(), spread());
        let sizes = [teu - below, teu, teu + peak, teu + peak + above].map(|size| size.to_string());
        table += &format!(
            "{},{},{}\n",
            cells[..4].join(","),
            times.join(","),
            sizes.join(",")
        );
    }
    table
}

pub fn inputs_with_options(random: &mut Random, settings: &str) -> Inputs {
    tables_with_options(random_tables(random), random).inputs(settings)
}

pub fn tables_with_options(tables: Tables, random: &mut Random) -> Tables {
    let Tables {
        services,
        nodes,
        orders: plain,
        mut experiment,
    } = tables;
    let road = [
        perhaps(
            random,
            &[
                "may_wait: true, storage_cost_per_teu_h: 1, ",
                "may_wait: true, storage_cost_per_teu_h: 3, ",
                "travel_by_hour: [[2, 0.25], [6, 2], [12, 0.5], [20, 1]], ",
            ],
        ),
        perhaps(
            random,
            &[
                "travel_factor: [0.5, 1, 1.25, 1.5], ",
                "capacity_factor: [1, 1.5], ",
            ],
        ),
    ];
    let rail = perhaps(
        random,
        &[
            "capacity_factor: [0.75, 1, 1.25, 1.5], ",
            "handling_emission_kg_per_teu: 0.1, ",
        ],
    );
    experiment = experiment.replace("road: {", &format!("road: {{{}", road.concat()));
    experiment = experiment.replace("rail: {", &format!("rail: {{{rail}"));
    experiment += perhaps(
        random,
        &[
            "measure: possibility\n",
            "measure: necessity\n",
            "measure: ranking\n",
        ],
    );
    experiment += perhaps(
        random,
        &[
            "demand_factor: [0.5, 0.75, 1]\n",
            "demand_factor: [0.5, 1]\n",
        ],
    );
    experiment += perhaps(
        random,
        &[
            "transfers: {road: {rail: {cost_per_teu: 0.2, emission_kg_per_teu: 0.1, time_h: [0, 1]}}}\n",
            "transfers: {road: {rail: {time_h_per_teu: [0, 0.25, 0.5]}}, rail: {road: {allowed: false}}}\n",
            "transfers: {rail: {rail: {cost_per_teu: 5, time_h: 1}}}\n",
        ],
    );
    Tables {
        services,
        orders: orders(random, &plain),
        nodes,
        experiment,
    }
}

#[test]
fn every_cell_of_a_grid_is_right() {
    check_grids(inputs_with_options);
}

#[test]
fn fronts_are_whole_or_say_that_they_are_not() {
    check_fronts(inputs_with_options);
}

#[test]
fn steps_cover_every_level_with_its_best_plan() {
    check_steps(inputs_with_options);
}

#[test]
fn no_feasible_plan_beats_hindsight() {
    check_hindsight(inputs_with_options);
}
