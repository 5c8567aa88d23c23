//! The methods for large fronts: the two-phase method against CBC, and the promises of a
//! front with a gap against exhaustive search.

use rand::Rng;
use rand::seq::IndexedRandom;
use report::results::{Results, rows};
use report::tables::{FrontRow, SolveRow, Status};

use super::exhaustive::Everything;
use super::network::random_inputs;
use super::options::inputs_with_options;
use super::properties::strategy;
use super::{cbc_only, inputs, run, stalling, two_phases};
use crate::input::Inputs;
use crate::solve::Strategy;
use crate::testing::{Random, close, for_seeds};

/// Orders that reach some of five shuttles, each of which feeds one of two trains, or else go direct.
pub fn congested(random: &mut Random, orders: usize, settings: &str) -> Inputs {
    let mut services =
        String::from("mode,from,to,travel_h,capacity_teu,cost_per_teu,emission_kg_per_teu\n");
    for shuttle in 0..5 {
        let room = random.random_range(8..22);
        services += &format!("m,S{shuttle},T{},1,{room},1,1\n", shuttle % 2);
    }
    for train in 0..2 {
        services += &format!("m,T{train},Z,1,{},0,0\n", random.random_range(15..35));
    }
    let mut book = String::from("origin,destination,release_h,teu\n");
    let step = *[1.0, 0.5, 1.1, 1.0 / 3.0].choose(random).unwrap();
    let finest = *[1.0, 100.0].choose(random).unwrap();
    for order in 0..orders {
        let mut rate = |low: f64| (random.random_range(low..low + 30.0) * finest).round() / finest;
        services += &format!("m,{order},Z,1,,{},{}\n", rate(10.0), rate(25.0));
        for shuttle in [order % 5, order * 3 % 5 + 1].map(|shuttle| shuttle % 5) {
            services += &format!("m,{order},S{shuttle},1,,{},{}\n", rate(5.0), rate(0.0));
        }
        book += &format!(
            "{order},Z,0,{}\n",
            step * f64::from(random.random_range(2..8))
        );
    }
    inputs(&services, &book, &format!("modes: {{m: {{}}}}\n{settings}"))
}

fn places(results: &Results) -> Vec<[f64; 2]> {
    let rows = rows(&results.front).iter();
    rows.filter_map(|row| Some([row.cost?, row.emission_kg?]))
        .collect()
}

#[test]
fn two_phases_find_the_points_that_cbc_does() {
    let needed_cbc = for_seeds(45, |seed, random| {
        let inputs = congested(random, 11, "studies: {front: {}}");
        let (by_cbc, _) = run(&inputs, cbc_only());
        let (_, solves) = run(&inputs, Strategy::default());
        let of_front =
            |solves: &[SolveRow]| solves.iter().filter(|row| row.study == "front").count();
        assert_eq!(of_front(&solves), 1, "seed {seed}");

        let steps = [u64::MAX, u64::MAX, 100][seed as usize % 3];
        let (results, solves) = run(&inputs, two_phases(steps));
        let (found, wanted) = (places(&results), places(&by_cbc));
        let is_same = |(one, other): (&[f64; 2], &[f64; 2])| {
            close(one[0], other[0]) && close(one[1], other[1])
        };
        assert!(
            found.len() == wanted.len() && found.iter().zip(&wanted).all(is_same),
            "seed {seed}: {found:?} against {wanted:?}"
        );
        assert!(
            rows(&results.front).iter().all(|row| row.complete),
            "seed {seed}"
        );
        // The two ends, and the search between them.
        let needed_cbc = of_front(&solves) > 3;
        assert!(steps < u64::MAX || !needed_cbc, "seed {seed}");
        needed_cbc
    });
    assert!(needed_cbc.iter().filter(|&&needed| needed).count() > 5);
}

/// Whether a plan lies to the lower left of the line through these corners.
fn is_below(plan: [f64; 2], corners: &[[f64; 2]]) -> bool {
    let [cost, emission] = plan.map(|value| value * (1.0 + 1e-9) + 1e-12);
    let under_a_side = corners.windows(2).any(|side| {
        let (upper, lower) = (side[0], side[1]);
        let share = (upper[1] - emission) / (upper[1] - lower[1]);
        (0.0..=1.0).contains(&share) && cost < upper[0] + share * (lower[0] - upper[0])
    });
    under_a_side || cost < corners[0][0] || emission < corners[corners.len() - 1][1]
}

#[track_caller]
pub fn assert_promises(results: &Results, exact: &[[f64; 2]], most: Option<usize>, seed: u64) {
    let points = places(results);
    let gap = rows(&results.front_bound)[0].gap.unwrap();
    let at_most = |value: f64, best: f64| value <= best * (1.0 + gap) * (1.0 + 1e-9);
    let context = format!("seed {seed}: {points:?} within {gap} of {exact:?}");
    assert!(points.len() <= most.unwrap_or(usize::MAX), "{context}");
    assert!(
        points
            .windows(2)
            .all(|pair| pair[0][0] < pair[1][0] && pair[0][1] > pair[1][1]),
        "{context}"
    );
    assert!(at_most(points[0][0], exact[0][0]), "{context}");
    let is_clean = at_most(points[points.len() - 1][1], exact[exact.len() - 1][1]);
    assert!(is_clean || most == Some(1), "{context}");

    let corners = rows(&results.front_bound)
        .iter()
        .map(|row| [row.cost, row.emission_kg]);
    let corners: Vec<_> = corners.collect();
    for &plan in exact {
        let near = |point: &[f64; 2]| [0, 1].map(|k| at_most(point[k], plan[k]));
        assert!(
            points.iter().all(|point| near(point) != [false; 2]),
            "{context}"
        );
        assert!(
            most.is_some() || points.iter().any(|point| near(point) == [true; 2]),
            "{context}"
        );
        assert!(!is_below(plan, &corners), "{context}: {corners:?}");
    }
    // The line is itself the proof of each point.
    for point in &points {
        let shrunk = point.map(|value| value / (1.0 + gap) * (1.0 - 1e-6));
        assert!(
            shrunk.contains(&0.0) || is_below(shrunk, &corners),
            "{context}: {corners:?}"
        );
    }
}

#[test]
fn a_front_with_a_gap_keeps_its_promises() {
    let sizes = for_seeds(300, |seed, random| {
        let gap = *[0.001, 0.02, 0.3].choose(random).unwrap();
        let most = *[None, None, None, Some(1), Some(2), Some(7)]
            .choose(random)
            .unwrap();
        let points = most.map_or(String::new(), |most| format!(", points: {most}"));
        let studies = format!("studies: {{front: {{lambda: 0.6, gap: {gap}{points}}}}}");
        let inputs = match seed % 15 {
            0 => congested(random, 7, &studies),
            1..7 => random_inputs(random, &studies),
            _ => inputs_with_options(random, &studies),
        };
        let Some(all) = Everything::of(&inputs) else {
            return 0;
        };
        // These fronts are small enough to be found whole, which most seeds rule out.
        let mut strategy = strategy(seed);
        if seed % 7 > 0 {
            strategy.search_steps = 0;
        }
        let (exact, (results, _)) = (all.front(0.6), run(&inputs, strategy));
        let wanted = if exact.is_empty() {
            Status::Infeasible
        } else {
            Status::WithinGap
        };
        let is_right =
            |row: &_| matches!(row, &FrontRow { status, cut_short: false, .. } if status == wanted);
        assert!(
            rows(&results.front).iter().all(is_right),
            "seed {seed}: {:?}",
            results.front
        );
        if !exact.is_empty() {
            assert!(
                rows(&results.front_bound)[0].gap.unwrap() <= gap,
                "seed {seed}"
            );
            assert_promises(&results, &exact, most, seed);
        }
        exact.len()
    });
    assert!(sizes.iter().filter(|&&size| size > 8).count() > 15);
}

#[test]
fn an_exact_front_that_runs_out_of_time_says_what_it_did_prove() {
    for_seeds(2, |seed, random| {
        let mut inputs = congested(random, 11, "studies: {front: {}}");
        let exact = places(&run(&inputs, Strategy::default()).0);
        inputs.experiment.solver.seconds = 0.1;
        let (results, _) = run(&inputs, stalling());
        assert!(
            rows(&results.front).iter().all(|row| row.cut_short),
            "seed {seed}"
        );
        // On a machine too busy to solve even an LP in that time, nothing is proven.
        if rows(&results.front_bound)
            .first()
            .is_some_and(|row| row.gap.is_some())
        {
            assert_promises(&results, &exact, None, seed);
            let findings = report::findings::of(&results);
            assert!(
                findings
                    .iter()
                    .any(|finding| finding.text.contains("the front is proven within"))
            );
        }
    });
}
