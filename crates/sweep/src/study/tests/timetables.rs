//! The label-setting search and column generation on dense timetables with every option, against
//! the list of all routes.

use freight_core::{Case, Level, RunId, Scenario, Trip, Walk, Weights};
use rand::Rng;
use rand::seq::IndexedRandom;
use report::results::rows;
use report::tables::Status;

use super::network::Tables;
use super::options::tables_with_options;
use super::run;
use super::services::tables_with_services;
use crate::input::Inputs;
use crate::solve::deadline::Timer;
use crate::solve::routes::{Network, Pricer, Prices, Rates, Wanted};
use crate::solve::{Deadline, Strategy};
use crate::testing::{Random, close, for_seeds};

/// Links run in both directions, so a route could come back to a node. Trucks may be cheaper than
/// storage or being early, so that it would pay to.
fn timetable(random: &mut Random, orders: usize, settings: &str) -> Inputs {
    let nodes = random.random_range(4..7);
    let two_nodes = |random: &mut Random| {
        let from = random.random_range(0..nodes);
        (from, (from + random.random_range(1..nodes)) % nodes)
    };
    let mut links: Vec<_> = (0..nodes).map(|node| (node, (node + 1) % nodes)).collect();
    links.extend((0..2 * nodes).map(|_| two_nodes(random)));
    let mut services = String::from(
        "id,mode,from,to,travel_h,capacity_teu,departure_h,period_h,cost_per_teu,emission_kg_per_teu\n",
    );
    for (id, (from, to)) in links.into_iter().enumerate() {
        let [hours, leaves, room, cost, emission] =
            [1..5, 1..8, 4..9, 1..9, 0..4].map(|range| random.random_range(range));
        let travel = format!("[{hours} {}]", hours + random.random_range(0..2));
        let kind = if random.random_bool(0.6) {
            let width = random.random_range(0..3);
            format!(
                "rail,{from},{to},{travel},{room},({leaves} {leaves} {}),7",
                leaves + width
            )
        } else if random.random_bool(0.5) {
            format!("road,{from},{to},{travel},{room},,")
        } else {
            format!("road,{from},{to},{travel},,,")
        };
        services += &format!("s{id},{kind},{cost},{emission}\n");
    }
    let mut book = String::from("id,origin,destination,release_h,due_h,teu\n");
    for id in 0..orders {
        let (origin, destination) = two_nodes(random);
        let [release, allowed, teu] = [0..6, 12..26, 2..5].map(|range| random.random_range(range));
        book += &format!(
            "{id},{origin},{destination},{release},{},{teu}\n",
            release + allowed
        );
    }
    let [early, storage, late] = [0; 3].map(|_| *[0.0, 0.5, 4.0].choose(random).unwrap());
    let tables = Tables {
        services,
        orders: book,
        nodes: String::new(),
        experiment: format!(
            "max_legs: {}\nhorizon_h: 30\npenalty: {{early_per_teu_h: {early}, late_per_teu_h: {late}}}\n\
             modes:\n  road: {{handling_h: 0.5}}\n  rail: {{handling_h_per_teu: [0, 0.1, 0.25], storage_cost_per_teu_h: {storage}}}\n",
            random.random_range(3..6)
        ),
    };
    let tables = tables_with_options(tables, random);
    match random.random_bool(0.5) {
        true => tables_with_services(tables, random).inputs(settings),
        false => tables.inputs(settings),
    }
}

/// Hard windows that most routes miss, by being too early, too late or too vague.
fn with_narrow_windows(case: Case, random: &mut Random) -> Case {
    let mut all_options = Vec::new();
    for (index, order) in case.orders().iter().enumerate() {
        let mut options = case.order_options(index);
        let start = order.release_h + f64::from(random.random_range(4..30));
        options.earliest_h = Some(start);
        options.latest_h = [Some(1.0), Some(3.0), Some(8.0), None]
            .choose(random)
            .unwrap()
            .map(|hours| start + hours);
        all_options.push(options);
    }
    case.with_order_options(all_options)
}

fn random_prices(case: &Case, random: &mut Random) -> Prices {
    let mut prices = Prices::default();
    for resource in case.resources() {
        if random.random_bool(0.3) {
            prices
                .of_room
                .insert(resource, random.random_range(0.0..9.0));
        }
        if random.random_bool(0.2) {
            prices
                .of_order
                .insert((0, resource), random.random_range(0.0..20.0));
        }
    }
    prices
}

/// The priced value of each route that the order can use, least first.
fn every_value(pricer: &Pricer, order: usize, prices: &Prices) -> Vec<f64> {
    let (network, case) = (pricer.network, pricer.network.case);
    let (mut values, size) = (Vec::new(), network.sizes[order]);
    case.walk(order, |runs, trip| {
        let loaded = network.loaded_by(order, runs);
        let fits = loaded.clone().all(|id| size <= network.room(id));
        let is_whole = trip.node == case.orders()[order].destination;
        if is_whole && fits && network.level.admits(trip.credibility) {
            values.push(pricer.rates.of_trip(trip) + prices.paid(order, size, loaded));
        }
        Walk::Deeper
    });
    values.sort_by(f64::total_cmp);
    values
}

/// Holds the bounds at every node of one whole route against what the rest of it adds.
fn assert_bounds_hold(pricer: &Pricer, order: usize, runs: &[RunId], end: &Trip, seed: u64) {
    let (case, rates) = (pricer.network.case, pricer.rates);
    let (journey, teu) = (case.journey(order), case.orders()[order].teu);
    let least = &pricer.completions.to(end.node).least;
    let assert_penalty = |node: usize, there_h: f64| {
        let arrival_h = there_h + least[node].hours;
        assert!(arrival_h <= end.arrive_h.min() + 1e-9, "seed {seed}");
        let penalty = journey.least_penalty(arrival_h);
        assert!(
            penalty.is_some_and(|least| least <= end.costs.penalty),
            "seed {seed}"
        );
    };
    let value = |trip: &Trip| {
        let cost = trip.costs.total() - trip.costs.storage - trip.costs.penalty;
        rates.of(cost, trip.emission_kg)
    };
    let followed = journey.follow(runs, |ride, trip, next| {
        assert!(
            value(trip) + teu * least[trip.node].value <= value(end) + 1e-9,
            "seed {seed}"
        );
        assert_penalty(trip.node, trip.arrive_h.min());

        let (run, service) = (ride[0], case.runs()[ride[0] as usize].service);
        let way = case.leaving()[trip.node]
            .iter()
            .find(|way| (way.service, way.to) == (service, next.node));
        // The bound from a departure holds for every later one too.
        for earlier in case.runs_of(service).start..=run {
            if let Some(from_run) = journey.least_from_run(trip, earlier, way.unwrap()) {
                let storage = next.costs.storage - trip.costs.storage;
                assert!(from_run.storage_cost <= storage + 1e-9, "seed {seed}");
                assert_penalty(next.node, from_run.arrive_h);
            }
        }
    });
    followed.unwrap();
}

#[test]
fn no_bound_exceeds_a_true_completion() {
    let counts = for_seeds(600, |seed, random| {
        let inputs = timetable(random, 2, "");
        let mut case = inputs.network.case(&inputs.experiment.parameters).unwrap();
        if seed % 5 == 0 {
            case = Scenario::new(seed, 0).case(&case);
        }
        let network = Network::new(&case, Level::POSSIBLE);
        let pricer = Pricer::new(
            &network,
            [Weights::COST, Weights::EMISSION][seed as usize % 2].into(),
        );
        let mut routes = 0;
        for (order, given) in case.orders().iter().enumerate() {
            case.walk(order, |runs, trip| {
                if trip.node == given.destination {
                    assert_bounds_hold(&pricer, order, runs, trip, seed);
                    routes += 1;
                }
                Walk::Deeper
            });
        }
        routes
    });
    assert!(counts.iter().sum::<usize>() > 10_000);
}

#[test]
fn searches_find_the_best_routes_and_bound_the_rest() {
    let counts = for_seeds(1500, |seed, random| {
        let inputs = timetable(random, 3, "");
        let mut case = inputs.network.case(&inputs.experiment.parameters).unwrap();
        if seed % 5 == 0 {
            case = Scenario::new(seed, 0).case(&case);
        }
        if seed % 3 == 0 {
            case = with_narrow_windows(case, random);
        }
        let level = Level::new(*[0.0, 0.3, 0.7, 1.0].choose(random).unwrap()).unwrap();
        let [cost, emission] = *[[1.0, 0.0], [1.0, 2.0], [0.0, 1.0], [0.0, 0.0]]
            .choose(random)
            .unwrap();
        let network = Network::new(&case, level);
        let pricer = Pricer::new(&network, Rates { cost, emission });
        let (prices, timer) = (
            random_prices(&case, random),
            &mut Timer::new(Deadline::never()),
        );
        let mut routes = 0;
        for order in 0..case.orders().len() {
            let values = every_value(&pricer, order, &prices);
            let value_at = |position: usize| values.get(position).copied().unwrap_or(f64::INFINITY);
            let is_same = |one: f64, other: f64| {
                one == other || other.is_finite() && one.is_finite() && close(one, other)
            };
            let best = pricer.best(Wanted::best_of(&network, order), &prices, timer);
            assert!(
                is_same(best.least, value_at(0)),
                "seed {seed}: {} against {values:?}",
                best.least
            );
            assert_eq!(best.routes.len(), values.len().min(1), "seed {seed}");

            // However a search is cut short, it has missed nothing below what it calls the rest.
            let wanted = Wanted {
                count: *[3, 40, 100_000].choose(random).unwrap(),
                below: value_at(0) + [5.1, 30.1, f64::INFINITY].choose(random).unwrap(),
                most_labels: *[10, 1_000_000, 1_000_000].choose(random).unwrap(),
                ..Wanted::best_of(&network, order)
            };
            let found = pricer.all(wanted, &prices, timer);
            for (route, &value) in found.routes.iter().zip(&values) {
                let paid = prices.paid(
                    order,
                    network.sizes[order],
                    network.loaded_by(order, &route.runs),
                );
                assert!(
                    close(pricer.rates.of_route(route) + paid, value),
                    "seed {seed}"
                );
            }
            assert!(found.routes.len() <= values.len(), "seed {seed}");
            assert!(
                found.rest <= value_at(found.routes.len()) * (1.0 + 1e-12),
                "seed {seed}"
            );
            let was_cut_short = found.routes.len() == wanted.count || wanted.most_labels == 10;
            assert!(was_cut_short || found.rest >= wanted.below, "seed {seed}");
            routes += values.len();
        }
        routes
    });
    let rich = counts.iter().filter(|&&routes| routes > 100).count();
    assert!(rich > 100, "only {rich} cases have many routes");
}

#[test]
fn generated_routes_give_the_answers_of_listed_ones() {
    let statuses = for_seeds(200, |seed, random| {
        let studies = "studies: {grid: {lambda: [0.2, 0.8], weights: [[1, 0], [1, 3], [0, 1]]}}";
        let inputs = timetable(random, 4 + seed as usize % 6, studies);
        let generating = Strategy {
            listed_routes: 0,
            first_routes: [1, 8][seed as usize % 2],
            ..Strategy::default()
        };
        let [(listed, _), (generated, _)] =
            [Strategy::default(), generating].map(|how| run(&inputs, how));
        let mut statuses = Vec::new();
        for (wanted, found) in rows(&listed.grid).iter().zip(rows(&generated.grid)) {
            let is_same = |one: Option<f64>, other: Option<f64>| {
                one.zip(other)
                    .map_or(one == other, |(one, other)| close(one, other))
            };
            // With a zero weight, ties are broken by the other objective.
            let has_ties_broken =
                is_same(wanted.cost, found.cost) && is_same(wanted.emission_kg, found.emission_kg);
            assert!(
                wanted.status == found.status
                    && is_same(wanted.objective, found.objective)
                    && (has_ties_broken || wanted.w_cost * wanted.w_emission > 0.0),
                "seed {seed}: {found:?} against {wanted:?}"
            );
            statuses.push(found.status);
        }
        statuses
    });
    for status in [Status::Optimal, Status::Infeasible] {
        assert!(
            statuses
                .iter()
                .filter(|of_case| of_case.contains(&status))
                .count()
                > 30
        );
    }
}
