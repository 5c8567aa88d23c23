//! Surfaces against exhaustive search: whole, with a few points, within a gap, and cut short.

use rand::seq::IndexedRandom;
use report::results::{Results, rows};
use report::tables::{Status, SurfaceRow};

use super::exhaustive::{Everything, Outline};
use super::properties::strategy;
use super::{any_inputs, cbc_only, run, stalling, two_phases};
use crate::solve::Strategy;
use crate::testing::{Random, close, for_seeds};

fn points(results: &Results) -> Vec<Outline> {
    let point = |row: &SurfaceRow| {
        Some(Outline {
            cost: row.cost?,
            emission: row.emission_kg?,
            credibility: row.credibility?,
        })
    };
    rows(&results.surface).iter().filter_map(point).collect()
}

fn is_among(point: &Outline, others: &[Outline]) -> bool {
    others.iter().any(|other| {
        close(point.cost, other.cost)
            && close(point.emission, other.emission)
            && (point.credibility - other.credibility).abs() < 1e-8
    })
}

/// Every way of tracing a front.
fn any_strategy(seed: u64) -> Strategy {
    match seed % 7 {
        0 => cbc_only(),
        1 | 2 => two_phases(u64::MAX),
        3 => two_phases(30),
        _ => strategy(seed),
    }
}

/// The exact surface and the study's results; `None` if the case is too large to search.
fn both(seed: u64, random: &mut Random, keys: &str) -> Option<(Vec<Outline>, Results)> {
    let inputs = any_inputs(seed, random, &format!("studies: {{surface: {{{keys}}}}}"));
    let exact = Everything::of(&inputs)?.surface();
    Some((exact, run(&inputs, any_strategy(seed)).0))
}

fn levels(points: &[Outline]) -> usize {
    points
        .chunk_by(|a, b| close(a.credibility, b.credibility))
        .count()
}

#[test]
fn a_whole_surface_has_every_plan_that_none_beats() {
    let counts = for_seeds(350, |seed, random| {
        let Some((exact, results)) = both(seed, random, "") else {
            return 0;
        };
        let found = points(&results);
        assert!(
            found.len() == exact.len() && exact.iter().all(|point| is_among(point, &found)),
            "seed {seed}: {found:?} against {exact:?}"
        );
        let status = if exact.is_empty() {
            Status::Infeasible
        } else {
            Status::Optimal
        };
        for row in rows(&results.surface) {
            assert!(row.status == status && row.complete, "seed {seed}: {row:?}");
            assert_eq!(
                row.reason.is_some(),
                exact.is_empty(),
                "seed {seed}: {row:?}"
            );
        }
        levels(&found)
    });
    assert!(counts.iter().filter(|&&levels| levels > 3).count() > 20);
}

#[test]
fn a_few_points_are_true_ones_with_both_ends_at_every_level() {
    let thinned = for_seeds(250, |seed, random| {
        let most = *[1, 2, 3, 5].choose(random).unwrap();
        let Some((exact, results)) = both(seed, random, &format!("points: {most}")) else {
            return false;
        };
        let found = points(&results);
        let context = format!("seed {seed}: {found:?} against {exact:?}");
        assert!(
            found.iter().all(|point| is_among(point, &exact)),
            "{context}"
        );
        for level in found.chunk_by(|a, b| close(a.credibility, b.credibility)) {
            assert!(level.len() <= most, "{context}");
        }
        for plan in &exact {
            let as_credible = || {
                found
                    .iter()
                    .filter(|point| point.credibility >= plan.credibility - 1e-9)
            };
            let at_most = |value: f64, other: f64| value <= other || close(value, other);
            assert!(
                as_credible().any(|point| at_most(point.cost, plan.cost)),
                "{context}"
            );
            assert!(
                most == 1 || as_credible().any(|point| at_most(point.emission, plan.emission)),
                "{context}"
            );
        }
        for row in rows(&results.surface) {
            assert!(!row.cut_short && row.status.is_settled(), "{context}");
            assert!(!row.complete || found.len() == exact.len(), "{context}");
        }
        found.len() < exact.len()
    });
    assert!(thinned.iter().filter(|&&thinned| thinned).count() > 40);
}

#[test]
fn a_surface_with_a_gap_keeps_its_promises() {
    let counts = for_seeds(200, |seed, random| {
        let gap = *[0.002, 0.03, 0.3].choose(random).unwrap();
        let most = *[None, None, Some(2), Some(5)].choose(random).unwrap();
        let keys = most.map_or(String::new(), |most| format!(", points: {most}"));
        let Some((exact, results)) = both(seed, random, &format!("gap: {gap}{keys}")) else {
            return 0;
        };
        let found = points(&results);
        let context = format!("seed {seed}: {found:?} within {gap} of {exact:?}");
        let status = if exact.is_empty() {
            Status::Infeasible
        } else {
            Status::WithinGap
        };
        let is_right = |row: &SurfaceRow| row.status == status && !row.cut_short;
        assert!(rows(&results.surface).iter().all(is_right), "{context}");
        for plan in &exact {
            let near = |point: &Outline| {
                let at_most = |value: f64, best: f64| value <= best * (1.0 + gap) * (1.0 + 1e-9);
                [
                    at_most(point.cost, plan.cost),
                    at_most(point.emission, plan.emission),
                ]
            };
            let is_beaten = |point: &Outline| {
                plan.credibility >= point.credibility && near(point) == [false; 2]
            };
            assert!(!found.iter().any(is_beaten), "{context}");
            let as_credible = found
                .iter()
                .filter(|point| point.credibility >= plan.credibility - 1e-9);
            let matches: Vec<[bool; 2]> = as_credible.map(near).collect();
            assert!(
                [0, 1].iter().all(|&k| matches.iter().any(|near| near[k])),
                "{context}"
            );
            assert!(most.is_some() || matches.contains(&[true; 2]), "{context}");
        }
        levels(&found)
    });
    assert!(counts.iter().filter(|&&levels| levels > 2).count() > 15);
}

#[test]
fn a_surface_that_runs_out_of_time_says_so_and_claims_no_more() {
    let cut_short = for_seeds(30, |seed, random| {
        let settings = "solver: {seconds: 0.02}\nstudies: {surface: {}}";
        let inputs = any_inputs(seed, random, settings);
        let Some(exact) = Everything::of(&inputs).map(|all| all.surface()) else {
            return false;
        };
        let (results, _) = run(&inputs, stalling());
        let (found, rows) = (points(&results), rows(&results.surface));
        for (point, row) in found.iter().zip(rows) {
            assert!(
                row.status != Status::Optimal || is_among(point, &exact),
                "seed {seed}: {row:?}"
            );
        }
        if rows[0].cut_short {
            assert!(
                !rows[0].complete && results.worst_status() >= Status::Limit,
                "seed {seed}"
            );
            let findings = report::findings::of(&results);
            let says_so =
                |text: &str| text.contains("the surface") && text.contains("reached a limit");
            assert!(
                findings.iter().any(|finding| says_so(&finding.text)),
                "seed {seed}: {findings:?}"
            );
        } else {
            assert_eq!(found.len(), exact.len(), "seed {seed}");
        }
        rows[0].cut_short
    });
    assert!(cut_short.contains(&true));
}
