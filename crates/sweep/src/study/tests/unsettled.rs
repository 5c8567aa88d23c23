//! What a study reports when a solve fails, meets a limit or gives a wrong answer.

use std::sync::atomic::{AtomicUsize, Ordering};

use freight_core::{Level, Weights};
use report::results::{Results, rows};
use report::tables::{CellRow, Status};

use super::fronts::{contest, front, one_order};
use super::{cbc_only, run};
use crate::run::PreparedCase;
use crate::solve::coin::{Model, cbc};
use crate::solve::{self, Claim, Request, Strategy};

#[test]
fn a_saved_plan_over_its_cap_is_not_believed() {
    let inputs = one_order(&[("A", "B", 1.0, 9.0), ("A", "B", 2.0, 5.0)]);
    let prepared = PreparedCase::base(&inputs, &Strategy::default()).unwrap();
    let request = Request::new(Level::CERTAIN, Weights::COST, 0.0).capping(Weights::EMISSION, 8.0);
    let status = |run| -> Status {
        let claim = Claim {
            status: solve::Status::Optimal,
            routes: Some(vec![vec![run]]),
            bound: None,
            failure: None,
        };
        claim.checked(prepared.case(), request).status.into()
    };
    assert_eq!([status(0), status(1)], [Status::Failed, Status::Optimal]);
}

#[test]
fn cells_at_the_limit_with_small_gaps_suggest_the_gap_that_settles_them() {
    let cell = |(gap, w_emission)| CellRow {
        status: Status::Limit,
        gap: Some(gap),
        w_emission,
        ..CellRow::default()
    };
    let advice = |gaps: &[f64]| {
        let grid = gaps
            .iter()
            .copied()
            .zip([1.0, 2.0, 3.0])
            .map(cell)
            .collect();
        let findings = report::findings::of(&Results {
            grid: Some(grid),
            ..Results::default()
        });
        findings
            .into_iter()
            .map(|finding| finding.text)
            .find(|text| text.starts_with("solver.gap"))
    };
    assert_eq!(
        advice(&[0.0013, 0.0039]).unwrap(),
        "solver.gap: 0.004 would have settled the 2 cells at the limit"
    );
    assert_eq!(
        advice(&[0.004, 0.3]).unwrap(),
        "solver.gap: 0.005 would have settled 1 of the 2 cells at the limit"
    );
    assert_eq!(advice(&[0.3]), None);
}

/// Runs with a solver that works for so many calls and then does as `broken` does.
fn breaking_after(
    calls: usize,
    broken: fn(&Model, &cbc::Settings) -> Result<cbc::Reply, String>,
) -> Results {
    let count = AtomicUsize::new(0);
    let engine = move |model: &Model, request: &cbc::Settings| {
        if count.fetch_add(1, Ordering::Relaxed) < calls {
            cbc::solve(model, request)
        } else {
            broken(model, request)
        }
    };
    let mut inputs = contest(1.0, 1.0, 0.0);
    inputs.experiment.solver.seconds = 0.2;
    run(
        &inputs,
        Strategy {
            cbc: Box::new(engine),
            ..cbc_only()
        },
    )
    .0
}

#[test]
fn a_solver_that_breaks_midway_leaves_the_points_so_far() {
    let whole = front(&contest(1.0, 1.0, 0.0));
    let fails = breaking_after(8, |_, _| Err("out of memory".into()));
    let panics = breaking_after(8, |_, _| panic!("a bug"));
    let stalls = breaking_after(8, |_, request| {
        std::thread::sleep(std::time::Duration::from_secs_f64(
            request.deadline.seconds_left(),
        ));
        Ok(cbc::Reply {
            columns: None,
            finished: false,
            bound: f64::NEG_INFINITY,
        })
    });
    for (results, status) in [
        (fails, Status::Failed),
        (panics, Status::Failed),
        (stalls, Status::Limit),
    ] {
        assert_eq!(results.worst_status(), status);
        let front = rows(&results.front);
        assert!(
            front.len() >= 2
                && front
                    .iter()
                    .all(|row| !row.complete && row.cut_short && row.ratio_from.is_none())
        );
        let is_pareto = |cost, emission| {
            whole
                .iter()
                .any(|point| (Some(point.0), Some(point.1)) == (cost, emission))
        };
        assert!(
            front
                .iter()
                .all(|row| row.status == Status::Limit || is_pareto(row.cost, row.emission_kg))
        );
    }
}

#[test]
fn a_failed_cell_does_not_stop_the_others() {
    let mut inputs = contest(1.0, 1.0, 0.0);
    let weights = (0..40)
        .filter_map(|step| Weights::new(1.0, f64::from(step) / 10.0))
        .collect();
    (inputs.studies.front, inputs.studies.grid) = (
        None,
        Some(crate::input::Grid {
            levels: vec![Level::CERTAIN],
            weights,
            variants: None,
        }),
    );
    let (results, _) = run(
        &inputs,
        Strategy {
            cbc: Box::new(|_, _| Err("no licence".into())),
            ..Strategy::default()
        },
    );
    let (failed, others): (Vec<_>, Vec<_>) = rows(&results.grid)
        .iter()
        .partition(|row| row.status == Status::Failed);
    assert!(
        !failed.is_empty()
            && failed
                .iter()
                .all(|row| row.reason.as_deref() == Some("no licence") && row.plan_id.is_none())
    );
    assert!(!others.is_empty() && others.iter().all(|row| row.status == Status::Optimal));
    assert!(
        report::findings::of(&results)
            .iter()
            .any(|finding| finding.label == "Failed" && finding.text.contains("no licence"))
    );
}
