//! Random networks with equal orders, nearly whole sizes and penalties up to 1e12, against
//! exhaustive search.

use rand::Rng;
use rand::seq::IndexedRandom;
use report::results::rows;
use report::tables::{FrontRow, Status};

use super::exhaustive::Everything;
use super::network::random_inputs;
use super::properties::strategy;
use super::{cbc_only, run};
use crate::input::{Inputs, OrderInput};
use crate::solve::Strategy;
use crate::testing::{Random, for_seeds};

fn extreme_inputs(random: &mut Random, settings: &str) -> Inputs {
    let mut inputs = random_inputs(random, settings);
    let orders = &mut std::sync::Arc::make_mut(&mut inputs.network).orders;
    if random.random_bool(0.6) {
        orders.truncate(2);
        for copy in 0..random.random_range(1..4) {
            orders.push(OrderInput {
                order_id: format!("copy{copy}"),
                ..orders[copy % 2].clone()
            });
        }
    }
    if random.random_bool(0.3) {
        for order in orders {
            order.teu = [order.teu[1].round() + [0.0, 1e-5, -3e-6].choose(random).unwrap(); 4];
        }
    }
    if random.random_bool(0.7) {
        inputs.experiment.parameters.penalty.late_per_teu_h =
            Some(10f64.powi(random.random_range(4..=12)));
    }
    inputs
}

#[test]
fn cells_are_right_with_and_without_a_gap() {
    let statuses = for_seeds(400, |seed, random| {
        let gap = [0.0, 0.02, 0.3][seed as usize % 3];
        let grid = "{lambda: [0.25, 1], weights: [[1, 0], [1, 1], [1, 40], [0, 1]]}";
        let inputs = extreme_inputs(
            random,
            &format!("solver: {{gap: {gap}}}\nstudies: {{grid: {grid}}}"),
        );
        let Some(all) = Everything::of(&inputs) else {
            return Vec::new();
        };
        let (results, _) = run(&inputs, strategy(seed));
        for row in rows(&results.grid) {
            let Some(best) = all.best(row.credibility_level, [row.w_cost, row.w_emission]) else {
                assert_eq!(row.status, Status::Infeasible, "seed {seed}");
                continue;
            };
            assert!(
                row.status <= Status::WithinGap && row.bound.unwrap() <= best * (1.0 + 1e-9),
                "seed {seed}: {row:?}"
            );
            let allowed = if row.status == Status::Optimal {
                1e-9
            } else {
                gap
            };
            assert!(
                row.objective.unwrap() * (1.0 - allowed) <= best,
                "seed {seed}: {row:?} against {best}"
            );
            if row.status == Status::Optimal && row.w_cost * row.w_emission == 0.0 {
                let (cost, emission) = (row.cost.unwrap(), row.emission_kg.unwrap());
                let dominated = all.at(row.credibility_level).any(|plan| {
                    plan.cost <= cost
                        && plan.emission <= emission
                        && (plan.cost < cost * (1.0 - 1e-9)
                            || plan.emission < emission * (1.0 - 1e-9))
                });
                assert!(!dominated, "seed {seed}: {row:?} is dominated");
            }
        }
        rows(&results.grid).iter().map(|row| row.status).collect()
    });
    assert!(
        statuses
            .iter()
            .filter(|statuses| statuses.contains(&Status::WithinGap))
            .count()
            > 20
    );
}

/// Holds the rows of one level against every plan. `share` is of a value's distance from the best
/// one.
fn assert_front(front: &[FrontRow], plans: &[[f64; 2]], share: f64, seed: u64) {
    let points: Vec<_> = front
        .iter()
        .map(|row| [row.cost.unwrap(), row.emission_kg.unwrap()])
        .collect();
    let best = [0, 1].map(|k| {
        plans
            .iter()
            .map(|plan| plan[k])
            .fold(f64::INFINITY, f64::min)
    });
    let complete = front[0].complete;
    // A front that is not complete still has the solver's own accuracy.
    let rounding = if complete { 1e-13 } else { 1e-9 };
    let slack = |k: usize, value: f64| share * (value - best[k]) + rounding * value;

    let ends = [points[0][0], points[points.len() - 1][1]];
    assert!(
        (0..2).all(|k| ends[k] <= best[k] * (1.0 + rounding)),
        "seed {seed}: the ends {ends:?} are not {best:?}"
    );
    for plan in plans {
        let covers = |point: &[f64; 2]| (0..2).all(|k| point[k] <= plan[k] + slack(k, point[k]));
        assert!(
            !complete || points.iter().any(covers),
            "seed {seed}: {plan:?} is missing from {points:?}"
        );
        let is_beaten = |point: &[f64; 2]| (0..2).all(|k| plan[k] < point[k] - slack(k, point[k]));
        assert!(
            !points.iter().any(is_beaten),
            "seed {seed}: {plan:?} beats one of {points:?}"
        );
    }
}

#[test]
fn a_front_called_complete_covers_every_plan() {
    let complete = for_seeds(600, |seed, random| {
        let points = ["", "", "points: 1000"][seed as usize % 3];
        let inputs = extreme_inputs(
            random,
            &format!("studies: {{front: {{lambda: 0.5, {points}}}}}"),
        );
        let plans: Vec<_> = Everything::of(&inputs)?
            .at(0.5)
            .map(|plan| [plan.cost, plan.emission])
            .collect();
        let by_search = seed % 3 == 0;
        let (results, _) = run(
            &inputs,
            if by_search {
                Strategy::default()
            } else {
                cbc_only()
            },
        );
        let front = rows(&results.front);
        if plans.is_empty() {
            assert_eq!(results.worst_status(), Status::Infeasible, "seed {seed}");
            return None;
        }
        assert!(
            front
                .iter()
                .all(|row| row.status == Status::Optimal && !row.cut_short),
            "seed {seed}: {front:?}"
        );
        assert!(
            front[0].complete || !by_search && front[0].reason.is_some(),
            "seed {seed}: {front:?}"
        );
        assert_front(front, &plans, if by_search { 2e-9 } else { 2e-7 }, seed);
        Some(front[0].complete)
    });
    let count = |wanted| {
        complete
            .iter()
            .filter(|&&complete| complete == Some(wanted))
            .count()
    };
    assert!(
        count(true) > 5 * count(false) && count(false) > 0,
        "{} and {}",
        count(true),
        count(false)
    );
}
