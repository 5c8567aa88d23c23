//! Carbon policies against exhaustive search, from a whole front and by direct solves.

use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};
use report::results::rows;
use report::tables::{CarbonRow, Status};

use super::exhaustive::Everything;
use super::properties::strategy;
use super::{any_inputs, inputs, run};
use crate::solve::Strategy;
use crate::testing::{Random, close, for_seeds};

/// The policy's total, as the manual defines it; `None` if it forbids the plan.
fn total(row: &CarbonRow, [cost, emission_kg]: [f64; 2]) -> Option<f64> {
    let (price, tonnes) = (row.price_per_t.unwrap_or(0.0), emission_kg / 1000.0);
    let above_quota = tonnes - row.quota_t.unwrap_or(0.0);
    match row.policy.as_str() {
        "cap" => (above_quota <= 1e-12 * tonnes).then_some(cost),
        "offset" => Some(cost + price * above_quota.max(0.0)),
        _ => Some(cost + price * above_quota),
    }
}

/// The price for a tonne at which one plan is as good as another.
fn price_between(cheap: [f64; 2], clean: [f64; 2]) -> f64 {
    1000.0 * (clean[0] - cheap[0]) / (cheap[1] - clean[1])
}

#[track_caller]
fn assert_best(row: &CarbonRow, front: &[[f64; 2]], gap: f64, seed: u64) {
    let context = format!("seed {seed}: {row:?} against {front:?}");
    let totals = front.iter().filter_map(|&point| total(row, point));
    let Some(best) = totals.reduce(f64::min) else {
        let reason = row.reason.as_deref().unwrap_or_default();
        assert_eq!(row.status, Status::Infeasible, "{context}");
        assert_eq!(reason.contains("cleanest"), !front.is_empty(), "{context}");
        return;
    };
    assert!(row.status <= Status::WithinGap, "{context}");
    let (point, own) = (
        [row.cost.unwrap(), row.emission_kg.unwrap()],
        row.total.unwrap(),
    );
    let rounding = 1e-8 * (point[0] + row.price_per_t.unwrap_or(0.0) * point[1] / 1000.0) + 1e-9;
    assert!(
        (total(row, point).unwrap() - own).abs() <= rounding,
        "{context}"
    );
    assert!(row.bound.unwrap() <= best + rounding, "{context}");
    let allowed = match row.status {
        Status::Optimal => 0.0,
        _ => gap * own.abs().max(point[0]),
    };
    assert!(own - row.bound.unwrap() <= allowed + rounding, "{context}");
    if gap > 0.0 {
        return;
    }
    let is_it = |other: &[f64; 2]| close(other[0], point[0]) && close(other[1], point[1]);
    assert!(front.iter().any(is_it), "{context}");
    assert!(
        close(front[0][1] - row.saved_kg.unwrap() + 1.0, point[1] + 1.0),
        "{context}"
    );
    if row.price_per_t.is_some() {
        let prices = front[1..]
            .iter()
            .map(|&clean| price_between(front[0], clean));
        let (lowest, own) = (
            prices.fold(f64::INFINITY, f64::min),
            row.break_even_per_t.unwrap(),
        );
        assert!(
            own == lowest || (own / lowest - 1.0).abs() < 1e-6,
            "{context}"
        );
    }
}

#[test]
fn every_policy_gets_its_best_plan() {
    let needed_own_solve = for_seeds(400, assert_policies);
    assert!(needed_own_solve.iter().filter(|&&needed| needed).count() > 10);
}

#[test]
fn a_plan_that_is_cheaper_only_by_rounding_does_not_displace_a_cleaner_one() {
    for seed in [872, 2574] {
        assert_policies(seed, &mut Random::seed_from_u64(seed));
    }
}

/// Holds every policy of a random case against exhaustive search. Says whether an offset needed a
/// solve of its own.
fn assert_policies(seed: u64, random: &mut Random) -> bool {
    // The same case is made twice: first to learn which prices and quotas are of interest.
    let case = any_inputs(seed, &mut random.clone(), "");
    let same_again = &mut random.clone();
    let Some(all) = Everything::of(&case) else {
        return false;
    };
    let front = all.front(0.6);
    let (mut prices, mut quotas) = (vec![0.0, 1e3], vec![0.0]);
    for pair in front.windows(2).take(8) {
        prices.push(price_between(pair[0], pair[1]) * random.random_range(0.5..3.0));
        let share = *[0.0, 0.1, 0.5, 0.9, 1.0].choose(random).unwrap();
        quotas.push((pair[0][1] + share * (pair[1][1] - pair[0][1])) / 1000.0);
    }
    let gap = *[0.0, 0.0, 0.0, 0.003, 0.1].choose(random).unwrap();
    let studies = format!(
        "solver: {{gap: {gap}}}\n\
             studies: {{carbon: {{lambda: 0.6, price_per_t: {prices:?}, quota_t: {quotas:?}}}}}"
    );
    let inputs = any_inputs(seed, same_again, &studies);
    let direct = Strategy {
        search_steps: 0,
        ..strategy(seed)
    };
    let mut needed_own_solve = false;
    for strategy in [Strategy::default(), direct] {
        let (results, solves) = run(&inputs, strategy);
        let rows = rows(&results.carbon);
        assert_eq!(rows.len(), inputs.studies.carbon.as_ref().unwrap().rows());
        for row in rows {
            assert_best(row, &front, gap, seed);
        }
        // Only an offset's own solve comes after one under a cap at a price that was solved for.
        let priced = solves
            .iter()
            .filter(|row| row.w_cost == Some(1.0) && row.w_emission > Some(0.0));
        needed_own_solve |= priced.count() > prices.len() + 3;
    }
    needed_own_solve
}

#[test]
fn an_offset_takes_a_plan_that_no_weights_reach() {
    let services = "mode,from,to,travel_h,cost_per_teu,emission_kg_per_teu\n\
                    m,A,B,1,100,3000\nm,A,B,1,170,2000\nm,A,B,1,200,1000\n";
    let orders = "origin,destination,release_h,teu\nA,B,0,1\n";
    let study = "modes: {m: {}}\n\
                 studies: {carbon: {price_per_t: 100, quota_t: 1.9, policies: [offset, cap, tax]}}";
    for search_steps in [0, 1000] {
        let strategy = Strategy {
            search_steps,
            ..Strategy::default()
        };
        let (results, _) = run(&inputs(services, orders, study), strategy);
        let found: Vec<_> = rows(&results.carbon)
            .iter()
            .map(|row| (row.cost.unwrap(), row.total.unwrap().round(), row.status))
            .collect();
        let wanted = [(170.0, 180.0), (200.0, 200.0), (200.0, 300.0)];
        assert_eq!(
            found,
            wanted.map(|(cost, total)| (cost, total, Status::Optimal))
        );
    }
}
