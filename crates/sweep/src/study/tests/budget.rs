//! Runs under `solver.total_seconds`. How far a short budget gets depends on the machine, so these tests
//! ask only that all it claims is true.

use rand::Rng;
use report::results::rows;
use report::tables::Status;

use super::exhaustive::Everything;
use super::large_fronts::{assert_promises, congested};
use super::properties::strategy;
use super::{any_inputs, cbc_only, run, stalling};
use crate::testing::{close, for_seeds};

const GRID: &str =
    "grid: {lambda: [0.2, 0.6, 1], weights: [[1, 0], [1, 0.3], [1, 1], [1, 4], [0, 1]]}";

#[test]
fn a_budget_that_is_ample_changes_nothing() {
    for_seeds(60, |seed, random| {
        let carbon = "carbon: {lambda: 0.6, price_per_t: [500, 4000], quota_t: [0.1, 0.3]}";
        let mut inputs = any_inputs(
            seed,
            random,
            &format!("studies: {{{GRID}, front: {{lambda: 0.6}}, {carbon}}}"),
        );
        let (plain, _) = run(&inputs, strategy(seed));
        inputs.experiment.solver.total_seconds = Some(1e6);
        let (within, _) = run(&inputs, strategy(seed));
        assert_eq!(
            (plain.grid, plain.front, plain.carbon),
            (within.grid, within.front, within.carbon),
            "seed {seed}"
        );
    });
}

#[test]
fn cells_cut_short_by_a_budget_claim_nothing_false() {
    let statuses = for_seeds(150, |seed, random| {
        let total = 10f64.powf(random.random_range(-3.5..-1.5));
        let keys = format!(
            "solver: {{total_seconds: {total}, gap: {}}}\nstudies: {{{GRID}}}",
            [0.0, 0.05][seed as usize % 2]
        );
        let inputs = any_inputs(seed, random, &keys);
        let Some(all) = Everything::of(&inputs) else {
            return Vec::new();
        };
        let (results, _) = run(&inputs, strategy(seed));
        for row in rows(&results.grid) {
            let best = all.best(row.credibility_level, [row.w_cost, row.w_emission]);
            let is_true = match (row.status, row.objective, best) {
                (Status::Optimal, Some(objective), Some(best)) => close(objective, best),
                (Status::WithinGap, Some(_), Some(_)) => {
                    row.gap.unwrap() <= inputs.experiment.solver.gap
                }
                (Status::Limit, Some(objective), Some(best)) => objective >= best * (1.0 - 1e-9),
                (Status::NoPlan, None, _) | (Status::Infeasible, None, None) => true,
                _ => false,
            };
            let is_bound = row
                .bound
                .zip(best)
                .is_none_or(|(bound, best)| bound <= best * (1.0 + 1e-9));
            assert!(is_true && is_bound, "seed {seed}: {row:?} against {best:?}");
        }
        rows(&results.grid).iter().map(|row| row.status).collect()
    });
    let has = |status| statuses.iter().flatten().any(|&seen| seen == status);
    assert!(has(Status::Limit) && has(Status::NoPlan) && has(Status::Optimal));
}

/// No tree ever finishes, so the runs go through all their passes.
#[test]
fn passes_keep_a_plan_and_a_true_bound_for_every_cell_and_front() {
    let were_open = for_seeds(6, |seed, random| {
        let keys = format!(
            "solver: {{total_seconds: 2}}\nstudies: {{{GRID}, front: {{lambda: 1, gap: 0.0001}}}}"
        );
        let mut inputs = congested(random, 9, &keys);
        let (results, solves) = run(&inputs, stalling());
        inputs.experiment.solver.total_seconds = None;
        let (exact, _) = run(&inputs, cbc_only());
        for (row, best) in rows(&results.grid).iter().zip(rows(&exact.grid)) {
            let best = best.objective.unwrap();
            assert!(
                row.bound.unwrap() <= best * (1.0 + 1e-9),
                "seed {seed}: {row:?}"
            );
            assert!(
                row.objective.unwrap() >= best * (1.0 - 1e-9),
                "seed {seed}: {row:?}"
            );
        }
        inputs.studies.front.as_mut().unwrap().gap = 0.0;
        let whole = run(&inputs, cbc_only()).0.front.unwrap();
        let whole: Vec<_> = whole
            .iter()
            .map(|row| [row.cost.unwrap(), row.emission_kg.unwrap()])
            .collect();
        assert_promises(&results, &whole, None, seed);
        // The log has a row for each answer, and none of them was saved by an earlier run.
        assert!(
            solves.iter().all(|row| row.settled_by != "saved"),
            "seed {seed}"
        );
        solves.iter().any(|row| row.status == Status::Limit)
    });
    assert!(were_open.contains(&true));
}
