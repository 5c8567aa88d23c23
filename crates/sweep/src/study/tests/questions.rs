//! What-ifs, bottlenecks and given plans on random networks, against the plain way to each answer.

use rand::Rng;
use rand::seq::IndexedRandom;
use report::results::{Results, rows};
use report::tables::{BottleneckRow, Status};

use super::exhaustive::Everything;
use super::network::Tables;
use super::properties::strategy;
use super::{any_tables, cbc_only, run};
use crate::testing::{Random, close, for_seeds};

const LEVEL: f64 = 0.75;
const WEIGHTS: [f64; 2] = [1.0, 2.0];
const BASELINE: &str = "baseline: {lambda: 0.75, weights: [1, 2]}\n";

/// Rewrites the cells of one row that belong to a column, fuzzy or not. A column that the table lacks is added.
fn edited(table: &str, id: &str, column: &str, edit: impl Fn(&str) -> String) -> String {
    let mut lines: Vec<Vec<String>> = table
        .lines()
        .map(|line| line.split(',').map(String::from).collect())
        .collect();
    let names = ["_min", "", "_upto", "_max"].map(|ending| format!("{column}{ending}"));
    if !lines[0].contains(&names[1]) {
        lines.iter_mut().for_each(|line| line.push(String::new()));
        *lines[0].last_mut().unwrap() = column.into();
    }
    let header = lines[0].clone();
    let row = lines.iter_mut().find(|line| line[0] == id).unwrap();
    for (cell, _) in row
        .iter_mut()
        .zip(&header)
        .filter(|(_, name)| names.contains(name))
    {
        *cell = edit(cell);
    }
    lines.iter().map(|line| line.join(",") + "\n").collect()
}

fn by(change: impl Fn(f64) -> f64) -> impl Fn(&str) -> String {
    move |cell| {
        cell.parse()
            .map_or(String::new(), |number| change(number).to_string())
    }
}

fn ids(table: &str) -> Vec<&str> {
    table
        .lines()
        .skip(1)
        .map(|line| line.split(',').next().unwrap())
        .collect()
}

fn with_service_closed(tables: &Tables, service: &str) -> Tables {
    let services = edited(&tables.services, service, "closed", |_| "yes".into());
    Tables {
        services,
        ..tables.clone()
    }
}

fn with_node_closed(tables: &Tables, node: &str) -> Tables {
    let mut nodes = if tables.nodes.is_empty() {
        "name\n".into()
    } else {
        tables.nodes.clone()
    };
    if !ids(&nodes).contains(&node) {
        nodes += &format!(
            "{node}{}\n",
            ",".repeat(nodes.lines().next().unwrap().matches(',').count())
        );
    }
    Tables {
        nodes: edited(&nodes, node, "closed", |_| "true".into()),
        ..tables.clone()
    }
}

/// A dotted key, its new value, and the tables with the same edit.
fn random_change(tables: &Tables, random: &mut Random) -> (String, &'static str, Tables) {
    let [service, order] =
        [&tables.services, &tables.orders].map(|table| *ids(table).choose(random).unwrap());
    let mut new = tables.clone();
    let mut of_service = |column: &str, value, edit: &dyn Fn(&str) -> String| {
        new.services = edited(&tables.services, service, column, edit);
        (format!("services.{service}.{column}"), value)
    };
    let (key, value) = match random.random_range(0..9) {
        0 => of_service("travel_h", "250%", &by(|hours| 2.5 * hours)),
        1 => of_service("cost_per_teu", "25%", &by(|cost| 0.25 * cost)),
        2 => of_service("capacity_teu", "3", &|_| "3".into()),
        3 => of_service("fixed_emission_kg", "25", &|_| "25".into()),
        4 => {
            return (
                format!("services.{service}.closed"),
                "true",
                with_service_closed(tables, service),
            );
        }
        5 => {
            return (
                "nodes.1.closed".into(),
                "true",
                with_node_closed(tables, "1"),
            );
        }
        6 => {
            new.orders = edited(&tables.orders, order, "teu", by(|teu| 1.5 * teu));
            (format!("orders.{order}.teu"), "150%")
        }
        7 => {
            new.orders = edited(&tables.orders, order, "release_h", |_| "6".into());
            (format!("orders.{order}.release_h"), "6")
        }
        _ => {
            new.experiment = tables.experiment.replace("[0, 0.1, 0.25]", "[0, 0.4, 1]");
            ("modes.rail.handling_h_per_teu".into(), "400%")
        }
    };
    (key, value, new)
}

/// By exhaustive search; `None` if that would take too long.
fn best(tables: &Tables) -> Option<Option<f64>> {
    Some(Everything::of(&tables.inputs(""))?.best(LEVEL, WEIGHTS))
}

fn objective(cost: Option<f64>, emission_kg: Option<f64>) -> Option<f64> {
    Some(WEIGHTS[0] * cost? + WEIGHTS[1] * emission_kg?)
}

fn agree(found: Option<f64>, wanted: Option<f64>) -> bool {
    found
        .zip(wanted)
        .map_or(found == wanted, |(found, wanted)| close(found, wanted))
}

#[test]
fn a_change_means_the_same_edit_in_the_file_wherever_it_is_made() {
    let mattered = for_seeds(400, |seed, random| {
        let tables = any_tables(seed, random);
        let (key, value, edited) = random_change(&tables, random);
        let Some(wanted) = best(&edited) else {
            return false;
        };
        let studies = format!(
            "{BASELINE}studies:\n  what_if: {{cases: {{new: {{{key}: {value}}}}}}}\n  grid: {{vary: {{{key}: [{value}]}}}}\n  \
             sensitivity: {{parameters: {{{key}: [{value}, {value}]}}}}\n"
        );
        let (results, _) = run(&tables.inputs(&studies), strategy(seed));
        let (set, _) = run(
            &tables.inputs(&format!("{BASELINE}changes: {{{key}: {value}}}\n")),
            strategy(seed),
        );
        let (what_if, tornado) = (rows(&results.what_if), &rows(&results.tornado)[0]);
        let found = [
            what_if[1].objective,
            rows(&results.grid)[0].objective,
            objective(tornado.cost, tornado.emission_kg),
            rows(&set.baseline)[0].objective,
        ];
        assert!(
            found.iter().all(|&found| agree(found, wanted)),
            "seed {seed}: {key}: {found:?} against {wanted:?}"
        );
        assert_eq!(what_if[1].reason.is_some(), wanted.is_none(), "seed {seed}");
        if what_if[1].proven_change == Some(0.0)
            && key.ends_with(".closed")
            && !uses(&results, &what_if[0].plan_id, &key)
        {
            assert_eq!(what_if[1].orders_rerouted, Some(0), "seed {seed}: {key}");
        }
        !agree(what_if[0].objective, wanted)
    });
    assert!(mattered.iter().filter(|&&mattered| mattered).count() > 60);
}

/// Whether a plan takes the service, or passes the node, that a key names.
fn uses(results: &Results, plan_id: &Option<String>, key: &str) -> bool {
    let name = key.split('.').nth(1).unwrap();
    let mut legs = rows(&results.legs)
        .iter()
        .filter(|leg| Some(leg.plan_id.as_str()) == plan_id.as_deref());
    legs.any(|leg| leg.service_id == name || leg.from_node == name)
}

#[test]
fn bottlenecks_agree_with_solving_every_change() {
    let counts = for_seeds(160, |seed, random| {
        let (tables, gap) = (
            any_tables(seed, random),
            if seed % 3 == 0 { 0.05 } else { 0.0 },
        );
        let Some(before) = best(&tables) else {
            return [0; 4];
        };
        let studies =
            format!("{BASELINE}solver: {{gap: {gap}}}\nstudies: {{bottlenecks: {{extra_teu: 2}}}}");
        let (results, solves) = run(&tables.inputs(&studies), strategy(seed));
        let table = rows(&results.bottlenecks);
        for row in table {
            let changed = match row.change.as_str() {
                BottleneckRow::CLOSE_SERVICE => with_service_closed(&tables, &row.name),
                BottleneckRow::CLOSE_NODE => with_node_closed(&tables, &row.name),
                _ => Tables {
                    services: edited(
                        &tables.services,
                        &row.name,
                        "capacity_teu",
                        by(|teu| teu + 2.0),
                    ),
                    ..tables.clone()
                },
            };
            let context = format!("seed {seed}: {row:?}");
            let Some(wanted) = best(&changed).unwrap() else {
                assert!(
                    row.status == Status::Infeasible && row.reason.is_some(),
                    "{context}"
                );
                continue;
            };
            let (found, bound) = (row.objective.expect(&context), row.bound.unwrap());
            assert!(
                row.status <= Status::WithinGap && bound <= wanted * (1.0 + 1e-9),
                "{context} against {wanted}"
            );
            let allowed = if row.status == Status::Optimal {
                0.0
            } else {
                gap
            };
            assert!(
                found >= wanted * (1.0 - 1e-9) && found * (1.0 - allowed) <= wanted * (1.0 + 1e-9),
                "{context} against {wanted}"
            );
            // What is called proven has the sign of the true change, and no more than its size.
            if let (Some(proven), Some(before)) = (row.proven_change, before) {
                let change = wanted - before;
                assert!(
                    proven * change >= 0.0 && proven.abs() <= change.abs() + 1e-9 * before,
                    "{context}"
                );
                assert!(
                    gap > 0.0 || (proven - change).abs() <= 2e-9 * before,
                    "{context}"
                );
            }
        }
        let count = |test: fn(f64) -> bool| {
            table
                .iter()
                .filter(|row| row.proven_change.is_some_and(test))
                .count()
        };
        [
            table.len(),
            solves.len(),
            count(|change| change > 0.0),
            count(|change| change < 0.0),
        ]
    });
    let [changes, solves, losses, gains] =
        [0, 1, 2, 3].map(|at| counts.iter().map(|counts| counts[at]).sum::<usize>());
    assert!(
        2 * solves < changes && losses > 50 && gains > 20,
        "{changes} {solves} {losses} {gains}"
    );
}

#[test]
fn given_plans_are_judged_as_exhaustive_search_would() {
    let seen = for_seeds(200, |seed, random| {
        let tables = any_tables(seed, random);
        let Some(all) = Everything::of(&tables.inputs("")) else {
            return Vec::new();
        };
        // Plans for lower and higher levels are infeasible, dominated or on the front at this one.
        let (made, _) = run(
            &tables.inputs("studies: {front: {lambda: [0.1, 0.75, 1]}}"),
            strategy(0),
        );
        let mut file = String::from("plan,order_id,lot,service_id,run\n");
        for leg in rows(&made.legs) {
            file += &format!(
                "{},{},{},{},{}\n",
                leg.plan_id,
                leg.order_id,
                leg.lot.unwrap(),
                leg.service_id,
                leg.run
            );
        }
        if rows(&made.legs).is_empty() {
            return Vec::new();
        }
        let front = if seed % 3 == 0 { "front: {}, " } else { "" };
        let studies = format!("{BASELINE}studies: {{{front}given: {{plans: {{own: plans.csv}}}}}}");
        let strategy = if seed % 3 == 1 {
            cbc_only()
        } else {
            strategy(seed)
        };
        let (results, _) = run(
            &tables.inputs_with(&[("plans.csv", &file)], &studies),
            strategy,
        );

        let mut seen = Vec::new();
        for (row, plan) in rows(&results.given).iter().zip(rows(&made.plans)) {
            let context = format!("seed {seed}: {row:?}");
            assert_eq!(
                (&row.plan_id, row.cost, row.credibility),
                (&plan.plan_id, plan.cost, plan.credibility),
                "{context}"
            );
            assert_eq!(
                (row.feasible, row.reason.is_none()),
                (plan.credibility >= LEVEL - 1e-9, row.feasible),
                "{context}"
            );
            let as_clean = all
                .at(LEVEL)
                .filter(|other| other.emission <= row.emission_kg * (1.0 + 1e-13));
            let saving = as_clean.map(|other| row.cost - other.cost).reduce(f64::max);
            match (row.cost_saving, saving) {
                (Some(found), Some(most)) if row.savings_exact == Some(true) => {
                    assert!((found - most).abs() < 1e-8, "{context}")
                }
                (Some(found), most) => assert!(found <= most.unwrap() + 1e-8, "{context}"),
                (None, most) => assert!(
                    most.is_none() || row.savings_exact == Some(false),
                    "{context}"
                ),
            }
            let is_it =
                |point: &[f64; 2]| close(point[0], row.cost) && close(point[1], row.emission_kg);
            let is_on_front = row.feasible && all.front(LEVEL).iter().any(is_it);
            assert!(
                row.on_front.is_none_or(|said| said == is_on_front),
                "{context}"
            );
            if let Some(gap) = row.gap {
                assert!(
                    (row.objective * (1.0 - gap) - all.best(LEVEL, WEIGHTS).unwrap()).abs() < 1e-8,
                    "{context}"
                );
            }
            seen.push((row.feasible, row.on_front));
        }
        // The file holds the whole front.
        for set in rows(&results.given_sets)
            .iter()
            .filter(|set| set.igd.is_some())
        {
            assert!(
                close(set.hypervolume_share.unwrap(), 1.0) && set.igd.unwrap() < 1e-9,
                "seed {seed}: {set:?}"
            );
        }
        seen
    });
    for kind in [
        (false, Some(false)),
        (true, Some(false)),
        (true, Some(true)),
        (true, None),
    ] {
        assert!(seen.concat().contains(&kind), "{kind:?}");
    }
}
