//! Small random networks, rich in ties, crisp numbers, loads exactly at capacity and infeasible
//! levels.

use rand::Rng;
use rand::seq::IndexedRandom;

use crate::input::Inputs;
use crate::testing::Random;

fn one_of<T: Copy>(random: &mut Random, options: &[T]) -> T {
    *options.choose(random).unwrap()
}

/// Three cells around a likely value: crisp, one-sided or two-sided.
fn fuzzy(random: &mut Random, likely: f64, spread: f64) -> String {
    let [below, above] = [0, 1].map(|_| one_of(random, &[0.0, 0.0, spread, 2.0 * spread]));
    format!("{},{likely},{}", (likely - below).max(0.0), likely + above)
}

#[derive(Clone)]
pub struct Tables {
    pub services: String,
    pub orders: String,
    /// Empty if there is no such table.
    pub nodes: String,
    /// The experiment's keys, but for its tables, solver and studies.
    pub experiment: String,
}

impl Tables {
    pub fn inputs(&self, settings: &str) -> Inputs {
        self.inputs_with(&[], settings)
    }

    /// With further files, which the settings name.
    pub fn inputs_with(&self, files: &[(&str, &str)], settings: &str) -> Inputs {
        let own = [
            ("services.csv", &self.services[..]),
            ("orders.csv", &self.orders),
            ("nodes.csv", &self.nodes),
        ];
        let nodes = if self.nodes.is_empty() {
            ""
        } else {
            "nodes: nodes.csv\n"
        };
        super::inputs_with_files(
            &[&own, files].concat(),
            &format!("{nodes}{}{settings}", self.experiment),
        )
    }
}

pub fn random_inputs(random: &mut Random, settings: &str) -> Inputs {
    random_tables(random).inputs(settings)
}

pub fn random_tables(random: &mut Random) -> Tables {
    let (nodes, coarse) = (random.random_range(3..6), random.random_bool(0.5));
    let mut links: Vec<_> = (1..nodes).map(|node| (node - 1, node)).collect();
    links.extend(
        (0..random.random_range(4..9))
            .map(|_| {
                (
                    random.random_range(0..nodes - 1),
                    random.random_range(1..nodes),
                )
            })
            .filter(|(a, b)| a != b),
    );
    let mut services = String::from(
        "id,mode,from,to,travel_h_min,travel_h,travel_h_max,capacity_teu_min,capacity_teu,capacity_teu_max,\
         departure_h_min,departure_h,departure_h_max,period_h,cost_per_teu,emission_kg_per_teu\n",
    );
    for (id, (from, to)) in links.into_iter().enumerate() {
        let (hours, teu, leaves) = (
            random.random_range(1..5).into(),
            one_of(random, &[4.0, 5.0, 6.0, 8.0, 10.0]),
            random.random_range(2..14).into(),
        );
        let (mode, scheduled, limited) = (
            one_of(random, &["road", "rail"]),
            random.random_bool(0.4),
            random.random_bool(0.8),
        );
        let capacity = if limited {
            fuzzy(random, teu, 1.0)
        } else {
            ",,".into()
        };
        let timetable = if scheduled {
            format!(
                "{},{}",
                fuzzy(random, leaves, 1.0),
                one_of(random, &["", "12"])
            )
        } else {
            ",,,".into()
        };
        let [cost, emission] = [0, 1].map(|_| {
            if coarse {
                f64::from(random.random_range(1..5)) / 10.0
            } else {
                f64::from(random.random_range(100..9000)) / 100.0
            }
        });
        let extra = if limited { 1.0 } else { 2.0 };
        services += &format!(
            "s{id},{mode},{from},{to},{},{capacity},{timetable},{},{emission}\n",
            fuzzy(random, hours, 0.5),
            cost * extra
        );
    }
    let mut orders = String::from("id,origin,destination,release_h,due_h,teu\n");
    for id in 0..random.random_range(2..6) {
        let origin = random.random_range(0..nodes / 2);
        let (destination, teu) = (
            random.random_range(nodes / 2..nodes),
            one_of(
                random,
                &[
                    1.0,
                    2.0,
                    2.0,
                    3.0,
                    4.0,
                    2.5,
                    5.0 / 3.0,
                    std::f64::consts::SQRT_2,
                ],
            ),
        );
        orders += &format!(
            "o{id},{origin},{destination},{},{},{teu}\n",
            random.random_range(0..5),
            random.random_range(8..20)
        );
    }
    let rate = if coarse { 0 } else { 2 };
    let experiment = format!(
        "max_legs: {}\nhorizon_h: 22\npenalty: {{early_per_teu_h: {rate}, late_per_teu_h: {}}}\n\
         modes:\n  road: {{handling_h: 0.5}}\n  rail: {{handling_h_per_teu: [0, 0.1, 0.25], storage_cost_per_teu_h: {rate}}}\n",
        one_of(random, &[2, 3, 4, 4]),
        3 * rate,
    );
    Tables {
        services,
        orders,
        nodes: String::new(),
        experiment,
    }
}
