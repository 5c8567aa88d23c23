//! Each study on random networks, down every path of the solver.

use report::results::rows;
use report::tables::{FrontRow, Status};

use super::exhaustive::Everything;
use super::network::random_inputs;
use super::{cbc_only, run, two_phases};
use crate::input::Inputs;
use crate::solve::Strategy;
use crate::solve::milp::Sizes;
use crate::testing::{Random, close, for_seeds};

/// Makes a random case, with these further keys.
type Generator = fn(&mut Random, &str) -> Inputs;

/// Listed routes, routes generated from several and from one, and neighbourhoods before trees. For a third
/// of the seeds each of those takes the paths of a large case.
pub fn strategy(seed: u64) -> Strategy {
    let mut strategy = Strategy::default();
    if seed % 9 < 3 {
        strategy.milp = Sizes::all_large();
    }
    match seed % 4 {
        0 => {}
        1 => strategy.listed_routes = 0,
        2 => (strategy.listed_routes, strategy.first_routes) = (0, 1),
        _ => strategy.milp.first_tree = 1e3,
    }
    strategy
}

fn is_on(front: &[[f64; 2]], cost: Option<f64>, emission: Option<f64>) -> bool {
    front
        .iter()
        .any(|point| close(point[0], cost.unwrap()) && close(point[1], emission.unwrap()))
}

#[test]
fn every_cell_of_a_grid_is_right() {
    check_grids(random_inputs);
}

pub fn check_grids(generate: Generator) {
    let seen = for_seeds(500, |seed, random| {
        let gap = if seed % 5 == 0 { 0.03 } else { 0.0 };
        // Some grids are wide enough for tiles that prove cells from their neighbours.
        let emission = if seed % 3 == 0 {
            "{from: 0, to: 6, step: 0.125}"
        } else {
            "[0, 0.3, 1, 4]"
        };
        let weights = if seed % 7 == 0 {
            "[[0, 1], [1, 0], [1, 1], [2, 2]]".into()
        } else {
            format!("{{cost: 1, emission: {emission}}}")
        };
        let inputs = generate(
            random,
            &format!(
                "solver: {{gap: {gap}}}\nstudies: {{grid: {{lambda: [0, 0.25, 0.5, 0.75, 1], weights: {weights}}}}}"
            ),
        );
        let Some(all) = Everything::of(&inputs) else {
            return Vec::new();
        };
        let (results, solves) = run(&inputs, strategy(seed));
        for row in rows(&results.grid) {
            let Some(best) = all.best(row.credibility_level, [row.w_cost, row.w_emission]) else {
                assert!(
                    row.status == Status::Infeasible && row.plan_id.is_none(),
                    "seed {seed}: {row:?}"
                );
                assert!(
                    row.reason
                        .as_ref()
                        .is_some_and(|reason| reason.contains("has no route: ")
                            || reason.contains(" TEU")
                            || reason.contains(" cannot arrive ")),
                    "seed {seed}: {row:?}"
                );
                continue;
            };
            assert!(
                row.status <= Status::WithinGap && row.bound.unwrap() <= best * (1.0 + 1e-9),
                "seed {seed}: {row:?} against {best}"
            );
            let objective = row.objective.unwrap();
            assert!(
                if row.status == Status::Optimal {
                    close(objective, best)
                } else {
                    row.gap.unwrap() <= gap
                },
                "seed {seed}: {row:?} against {best}"
            );
            if row.status == Status::Optimal && row.w_cost * row.w_emission == 0.0 {
                assert!(
                    is_on(&all.front(row.credibility_level), row.cost, row.emission_kg),
                    "seed {seed}: {row:?} is dominated"
                );
            }
        }
        let full = rows(&results.loads).iter().any(|load| {
            load.capacity_teu
                .is_some_and(|capacity| capacity[0] == load.teu[1])
        });
        solves
            .iter()
            .flat_map(|row| [row.settled_by.clone(), row.status.to_string()])
            .chain(full.then(|| "full".into()))
            .collect()
    });
    for kind in [
        "cbc",
        "bound",
        "level",
        "weights",
        "optimal",
        "within_gap",
        "infeasible",
        "full",
    ] {
        assert!(
            seen.iter()
                .filter(|kinds| kinds.iter().any(|seen| seen == kind))
                .count()
                >= 3,
            "too few cases with `{kind}`"
        );
    }
}

fn assert_reach(all: &Everything, row: &FrontRow, seed: u64) {
    let (cost, emission) = (row.cost.unwrap(), row.emission_kg.unwrap());
    // The point beats each other one on a half-line of prices; weights reach it where those meet.
    let (mut from, mut to) = (0.0f64, f64::INFINITY);
    for [other_cost, other_emission] in all
        .front(row.credibility_level)
        .into_iter()
        .filter(|other| !close(other[0], cost))
    {
        let price = (cost - other_cost) / (other_emission - emission);
        if other_cost < cost {
            from = from.max(price)
        } else {
            to = to.min(price)
        }
    }
    if let Some(supported) = row.supported {
        assert_eq!(supported, from <= to * (1.0 + 1e-9), "seed {seed}: {row:?}");
    }
    if let (Some(low), Some(high)) = (row.ratio_from, row.ratio_to) {
        assert!(
            close(low, from) && (high == to || close(high, to)),
            "seed {seed}: {row:?} against {from} to {to}"
        );
    }
}

#[test]
fn fronts_are_whole_or_say_that_they_are_not() {
    check_fronts(random_inputs);
}

pub fn check_fronts(generate: Generator) {
    let sizes = for_seeds(480, |seed, random| {
        let most = [None, None, Some(1), Some(3), Some(6)][seed as usize % 5];
        let points = most.map_or(String::new(), |most| format!("points: {most}"));
        let inputs = generate(
            random,
            &format!("studies: {{front: {{lambda: [0.3, 1], {points}}}}}"),
        );
        let Some(all) = Everything::of(&inputs) else {
            return 0;
        };
        let (results, _) = run(
            &inputs,
            match seed % 6 {
                0 => Strategy::default(),
                1 => cbc_only(),
                2 => two_phases(u64::MAX),
                3 => two_phases(12),
                _ => strategy(1 + seed % 2),
            },
        );
        for front in
            rows(&results.front).chunk_by(|a, b| a.credibility_level == b.credibility_level)
        {
            let wanted = all.front(front[0].credibility_level);
            let count = wanted.len().min(most.unwrap_or(usize::MAX));
            assert_eq!(
                front.len(),
                count.max(1),
                "seed {seed}: {front:?} against {wanted:?}"
            );
            for row in front {
                assert_eq!(
                    (row.complete, row.cut_short),
                    (count == wanted.len(), false),
                    "seed {seed}: {row:?}"
                );
                assert_eq!(
                    row.status,
                    if wanted.is_empty() {
                        Status::Infeasible
                    } else {
                        Status::Optimal
                    },
                    "seed {seed}: {row:?}"
                );
                if !wanted.is_empty() {
                    assert!(
                        is_on(&wanted, row.cost, row.emission_kg)
                            && (row.supported.is_some() || !row.complete),
                        "seed {seed}: {row:?}"
                    );
                    assert_reach(&all, row, seed);
                }
            }
        }
        all.front(0.3).len()
    });
    assert!(sizes.iter().filter(|&&size| size > 6).count() > 20);
}

#[test]
fn steps_cover_every_level_with_its_best_plan() {
    check_steps(random_inputs);
}

pub fn check_steps(generate: Generator) {
    let counts = for_seeds(300, |seed, random| {
        let inputs = generate(random, "studies: {steps: {weights: [[1, 1], [1, 0]]}}");
        let Some(all) = Everything::of(&inputs) else {
            return 0;
        };
        let (results, _) = run(&inputs, strategy(seed));
        for steps in rows(&results.steps).chunk_by(|a, b| a.w_emission == b.w_emission) {
            let weights = [steps[0].w_cost, steps[0].w_emission];
            assert_eq!(
                (steps[0].level_from, steps[steps.len() - 1].level_to),
                (0.0, 1.0),
                "seed {seed}"
            );
            for pair in steps.windows(2) {
                let same =
                    |a: Option<f64>, b: Option<f64>| a.zip(b).is_some_and(|(a, b)| close(a, b));
                assert!(
                    pair[0].level_to == pair[1].level_from
                        && !(same(pair[0].cost, pair[1].cost)
                            && same(pair[0].emission_kg, pair[1].emission_kg)),
                    "seed {seed}: {pair:?}"
                );
            }
            for (step, level) in steps
                .iter()
                .flat_map(|step| [(step, step.level_from + 1e-8), (step, step.level_to)])
            {
                let objective = step
                    .cost
                    .zip(step.emission_kg)
                    .map(|(cost, emission)| weights[0] * cost + weights[1] * emission);
                let best = all.best(level, weights);
                assert!(
                    step.status.is_settled()
                        && objective
                            .zip(best)
                            .map_or(objective == best, |(a, b)| close(a, b)),
                    "seed {seed}: {step:?} against {best:?} at {level}"
                );
            }
        }
        rows(&results.steps).len()
    });
    assert!(counts.iter().filter(|&&count| count > 5).count() > 20);
}

#[test]
fn no_feasible_plan_beats_hindsight() {
    check_hindsight(random_inputs);
}

pub fn check_hindsight(generate: Generator) {
    let feasible = for_seeds(100, |seed, random| {
        let settings = "baseline: {weights: [1, 2]}\nstudies: {grid: {lambda: [0.2, 0.6, 1]}, simulation: {scenarios: 12, hindsight: 12}}";
        let (results, _) = run(&generate(random, settings), strategy(seed));
        let feasible: Vec<_> = rows(&results.hindsight)
            .iter()
            .filter(|row| row.feasible)
            .collect();
        for row in &feasible {
            let best = row.best_cost.unwrap() + 2.0 * row.best_emission_kg.unwrap();
            assert!(
                row.best_status == Status::Optimal
                    && row.cost.unwrap() + 2.0 * row.emission_kg.unwrap() >= best * (1.0 - 1e-9),
                "seed {seed}: {row:?}"
            );
        }
        // The quick trial and the crisp cases see the same draws.
        for row in rows(&results.reliability)
            .iter()
            .filter(|row| row.plan_id.is_some())
        {
            let count = feasible
                .iter()
                .filter(|scenario| Some(&scenario.plan_id) == row.plan_id.as_ref())
                .count();
            assert_eq!(
                (row.feasible_share, row.rmse_cost.is_some()),
                (Some(count as f64 / 12.0), count > 0),
                "seed {seed}"
            );
        }
        feasible.len()
    });
    assert!(feasible.iter().sum::<usize>() > 500);
}
