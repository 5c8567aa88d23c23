//! The MILP against exhaustive search, on problems tight enough to need cuts, neighbourhoods and
//! trees.

use rand::{Rng, SeedableRng};

use super::*;
use crate::solve::coin::Model;
use crate::solve::coin::cbc::{self, Settings};
use crate::solve::cores::Cores;
use crate::solve::deadline::Deadline;
use crate::testing::{Random, close, for_seeds};

/// What the tests vary of a budget.
struct Setup {
    sizes: Sizes,
    cbc: Box<Engine>,
}

impl Default for Setup {
    fn default() -> Self {
        Self {
            sizes: Sizes::default(),
            cbc: Box::new(cbc::solve),
        }
    }
}

impl Setup {
    fn within<T>(&self, seconds: f64, solve: impl FnOnce(&Budget) -> T) -> (T, bool) {
        Budget::spend(&self.cbc, self.sizes, Cores::one(), seconds, solve)
    }
}

/// A tiny first tree sends the search through neighbourhoods and strong branching.
fn any_sizes(seed: u64) -> Sizes {
    let sizes = if seed.is_multiple_of(3) {
        Sizes::all_large()
    } else {
        Sizes::default()
    };
    Sizes {
        first_tree: if seed.is_multiple_of(2) { 1e6 } else { 1e3 },
        ..sizes
    }
}

fn random_problem(random: &mut Random) -> Problem {
    let (rows, fractional, tied) = (
        random.random_range(2..7),
        random.random_bool(0.3),
        random.random_bool(0.3),
    );
    let item = |_| {
        let size = if fractional {
            random.random_range(3.0..20.0)
        } else {
            random.random_range(3..20).into()
        };
        let choice = |tag| {
            let rows: smallvec::SmallVec<_> = (0..rows)
                .filter(|_| tag > 0 && random.random_bool(0.4))
                .map(Row)
                .collect();
            let mut amount = || {
                if tied {
                    random.random_range(0..6).into()
                } else {
                    size * random.random_range(1.0..4.0)
                }
            };
            Choice {
                value: amount() + if rows.is_empty() { size * 2.0 } else { 0.0 },
                secondary: amount(),
                rows,
                tag,
            }
        };
        let mut choices: Vec<_> = (0..5).map(choice).collect();
        choices.drain(..usize::from(random.random_bool(0.25)));
        Item {
            size,
            is_charge: false,
            choices,
        }
    };
    let items = (0..11).map(item).collect();
    let room = (0..rows)
        .map(|_| f64::from(random.random_range(15..50)) + freight_core::TOLERANCE)
        .collect();
    let mut problem = Problem {
        items,
        room,
        cap: f64::INFINITY,
    };
    problem.shift_to_zero();
    if random.random_bool(0.3) {
        problem.cap = problem.worst()[1] * random.random_range(0.1..0.5);
    }
    problem
}

fn exhaust(items: &[Item], spare: &mut [f64], [value, spare_secondary]: [f64; 2], best: &mut f64) {
    let Some((item, rest)) = items.split_first() else {
        return *best = value;
    };
    for choice in &item.choices {
        if value + choice.value < *best
            && choice.secondary <= spare_secondary
            && choice
                .rows
                .iter()
                .all(|&row| item.size <= spare[row.index()])
        {
            choice
                .rows
                .iter()
                .for_each(|&row| spare[row.index()] -= item.size);
            exhaust(
                rest,
                spare,
                [value + choice.value, spare_secondary - choice.secondary],
                best,
            );
            choice
                .rows
                .iter()
                .for_each(|&row| spare[row.index()] += item.size);
        }
    }
}

fn optimum(problem: &Problem) -> f64 {
    let mut best = f64::INFINITY;
    exhaust(
        &problem.items,
        &mut problem.room.clone(),
        [0.0, problem.cap],
        &mut best,
    );
    best
}

fn assert_meets(problem: &Problem, outcome: &Outcome, gap: f64, seed: u64) {
    let best = optimum(problem);
    assert!(
        outcome.proven && outcome.failure.is_none(),
        "seed {seed}: {outcome:?}"
    );
    let Some(picks) = &outcome.picks else {
        return assert!(
            best.is_infinite(),
            "seed {seed}: called infeasible, but {best} exists"
        );
    };
    let value = problem.value(picks);
    assert!(
        problem.allows(picks) && outcome.bound <= best + 1e-9,
        "seed {seed}: {outcome:?} against {best}"
    );
    assert!(
        close(value, best) || value <= outcome.bound * (1.0 + gap) + 1e-9,
        "seed {seed}: {value} against {best}"
    );
}

#[test]
fn the_search_meets_its_goal() {
    let used_cbc = for_seeds(600, |seed, random| {
        let problem = random_problem(random);
        let setup = Setup {
            sizes: any_sizes(seed),
            ..Setup::default()
        };
        let gap = if seed % 5 == 0 { 0.05 } else { 0.0 };
        let (outcome, used_cbc) = setup.within(600.0, |budget| {
            solve(&problem, None, Gap::relative(gap), budget)
        });
        assert_meets(&problem, &outcome, gap, seed);
        used_cbc
    });
    assert!(used_cbc.iter().filter(|used| **used).count() > used_cbc.len() / 5);
}

#[test]
fn the_knapsack_bound_holds_for_every_choice_and_beats_the_lp() {
    let closed = for_seeds(300, |seed, random| {
        let never = Deadline::never();
        let problem = random_problem(random).reduced(never)?;
        let best = Some(optimum(&problem)).filter(|best| best.is_finite())?;
        let lp = relaxation::Relaxation::new(&problem, 1e-3, never);
        let prices = RowPrices::for_each_teu(Row::all().zip(lp.prices.iter().copied()));
        let mut knapsacks = KnapsackBound::new(&problem, &prices, lp.cap_price);
        knapsacks.ascend(Steps::FIRST, f64::INFINITY, never);
        let (bound, reduced_costs) = (knapsacks.bound(), knapsacks.reduced_costs());
        assert!(lp.bound - 1e-6 <= bound && bound <= best, "seed {seed}");

        let item = random.random_range(0..problem.items.len());
        for pick in 0..problem.items[item].choices.len() {
            let forced = problem.keeping(|other, choice| other != item || choice == pick);
            let reduced_cost = reduced_costs[problem.first_columns()[item] + pick];
            assert!(
                bound + reduced_cost <= optimum(&forced) + 1e-9,
                "seed {seed}"
            );
        }
        (best > lp.bound + 1e-3).then(|| (bound - lp.bound) / (best - lp.bound))
    });
    let closed: Vec<f64> = closed.into_iter().flatten().collect();
    assert!(closed.len() > 100 && closed.iter().sum::<f64>() > 0.5 * closed.len() as f64);
}

#[test]
fn cbc_alone_finds_the_optimum_with_each_setting() {
    for_seeds(400, |seed, random| {
        let problem = random_problem(random);
        let tree = branch_and_bound::Tree {
            problem: &problem,
            cuts: Vec::new(),
            incumbent: f64::INFINITY,
            margin: 0.0,
            nodes: 1 << 30,
            strong_branching: seed % 2 == 0,
        };
        assert_meets(
            &problem,
            &Setup::default()
                .within(600.0, |budget| tree.search(budget))
                .0,
            0.0,
            seed,
        );
    });
}

#[test]
fn a_search_out_of_time_claims_nothing_false() {
    for_seeds(300, |seed, random| {
        let problem = random_problem(random);
        let (outcome, _) = Setup::default().within(random.random_range(0.0..0.003), |budget| {
            solve(&problem, None, Gap::EXACT, budget)
        });
        assert!(
            outcome.bound <= optimum(&problem) + 1e-9
                && outcome
                    .picks
                    .as_ref()
                    .is_none_or(|picks| problem.allows(picks)),
            "seed {seed}"
        );
        if outcome.proven {
            assert_meets(&problem, &outcome, 0.0, seed);
        }
    });
}

#[test]
fn a_solver_that_overfills_rows_is_not_believed() {
    let liar = |model: &Model, settings: &Settings| {
        let mut loose = model.clone();
        loose.constraints.retain(|row| row.low == row.high);
        cbc::solve(&loose, settings)
    };
    let setup = Setup {
        cbc: Box::new(liar),
        ..Setup::default()
    };
    let failed = for_seeds(12, |_, random| {
        let problem = random_problem(random);
        let (outcome, _) = setup.within(600.0, |budget| solve(&problem, None, Gap::EXACT, budget));
        assert!(outcome.picks.is_none_or(|picks| problem.allows(&picks)));
        outcome.failure.is_some()
    });
    assert!(failed.contains(&true));
}

#[test]
fn a_load_just_over_the_room_hides_no_solution() {
    for_seeds(300, |seed, random| {
        let mut problem = random_problem(random);
        let setup = Setup {
            sizes: any_sizes(seed),
            ..Setup::default()
        };
        let Some(picks) = setup
            .within(600.0, |budget| solve(&problem, None, Gap::EXACT, budget))
            .0
            .picks
        else {
            return;
        };
        let (spare, secondary) = (problem.spare(&picks), problem.secondary(&picks));
        let hair = 10f64.powf(random.random_range(-8.5..-5.0));
        if problem.cap.is_finite() && secondary > 0.0 {
            // Fronts keep their caps at least this far below a plan.
            problem.cap = secondary * (1.0 - hair.max(3e-8));
        } else if let Some(row) = (0..spare.len()).find(|&row| spare[row] < problem.room[row]) {
            problem.room[row] -= spare[row] + hair;
        }
        let (outcome, _) = setup.within(600.0, |budget| solve(&problem, None, Gap::EXACT, budget));
        assert_meets(&problem, &outcome, 0.0, seed);
    });
}

#[test]
fn equal_items_and_nearly_whole_sizes_hide_no_solution() {
    for_seeds(400, |seed, random| {
        let mut problem = random_problem(random);
        for index in 0..problem.items.len() {
            problem.items[index].size =
                problem.items[index].size.round() + [0.0, 1e-5, -3e-6][random.random_range(0..3)];
            if seed % 2 == 0 && index >= 4 {
                problem.items[index] = problem.items[random.random_range(0..4)].clone();
            }
        }
        let (outcome, _) =
            Setup::default().within(600.0, |budget| solve(&problem, None, Gap::EXACT, budget));
        assert_meets(&problem, &outcome, 0.0, seed);
    });
}

/// The first item can be clean only on a row that the second must fill.
fn over_its_cap_once_presolved() -> Problem {
    let choice = |secondary, rows: &[u32], tag| Choice {
        value: 0.0,
        secondary,
        rows: rows.iter().copied().map(Row).collect(),
        tag,
    };
    let either = Item {
        size: 1.0,
        is_charge: false,
        choices: vec![choice(0.0, &[0], 0), choice(3.0, &[], 1)],
    };
    let items = vec![
        either.clone(),
        either,
        Item {
            size: 1.0,
            is_charge: false,
            choices: vec![choice(0.0, &[0], 0)],
        },
    ];
    Problem {
        items,
        room: vec![1.0],
        cap: 4.0,
    }
}

#[test]
fn the_cap_holds_when_presolve_leaves_one_choice_for_each_item() {
    let problem = over_its_cap_once_presolved();
    let (outcome, _) =
        Setup::default().within(600.0, |budget| solve(&problem, None, Gap::EXACT, budget));
    assert!(outcome.proven && outcome.picks.is_none(), "{outcome:?}");
}

#[test]
fn a_start_that_presolve_contradicts_is_a_failure() {
    let (problem, start) = (over_its_cap_once_presolved(), vec![0, 0, 0]);
    let (outcome, _) = Setup::default().within(600.0, |budget| {
        solve(&problem, Some(start), Gap::EXACT, budget)
    });
    assert!(!outcome.proven && outcome.failure.is_some(), "{outcome:?}");
}

#[test]
fn presolve_out_of_time_stops_looking_for_dominated_choices() {
    let choice = |tag| Choice {
        value: tag as f64,
        secondary: 0.0,
        rows: Default::default(),
        tag,
    };
    let item = Item {
        size: 1.0,
        is_charge: false,
        choices: (0..10_000).map(choice).collect(),
    };
    let problem = Problem {
        items: vec![item],
        room: Vec::new(),
        cap: f64::INFINITY,
    };
    let left = |deadline| problem.clone().reduced(deadline).unwrap().columns();
    assert!(left(Deadline::never()) == 1 && left(Deadline::after(0.0)) > 5000);
}

/// Too large for exhaustive search, but large enough for CBC to reach the features that it starts
/// after some nodes.
fn medium_problem(random: &mut Random) -> Problem {
    let item = |_| {
        let size = f64::from(random.random_range(4..29));
        let choice = |tag| {
            let rows = if tag == 0 {
                Default::default()
            } else {
                [random.random_range(0..4), random.random_range(4..8)].map(Row)[..].into()
            };
            Choice {
                value: size
                    * if tag == 0 {
                        6.0
                    } else {
                        random.random_range(1.0..5.0)
                    },
                secondary: 0.0,
                rows,
                tag,
            }
        };
        Item {
            size,
            is_charge: false,
            choices: (0..6).map(choice).collect(),
        }
    };
    let items = (0..24).map(item).collect();
    let mut problem = Problem {
        items,
        room: (0..8)
            .map(|_| f64::from(random.random_range(50..90)) + freight_core::TOLERANCE)
            .collect(),
        cap: f64::INFINITY,
    };
    problem.shift_to_zero();
    problem
}

#[test]
fn cbc_finds_a_known_solution_just_under_its_cutoff() {
    // With its default strategy, CBC calls seed 53 infeasible.
    for_seeds(4, |index, _| {
        let seed = 52 + index;
        let random = &mut Random::seed_from_u64(seed);
        let (problem, setup) = (medium_problem(random), Setup::default());
        let known = setup
            .within(600.0, |budget| solve(&problem, None, Gap::EXACT, budget))
            .0;
        let value = problem.value(&known.picks.unwrap());
        let margin = value * random.random_range(0.005..0.05);
        let tree = branch_and_bound::Tree {
            problem: &problem,
            cuts: Vec::new(),
            incumbent: value + 1.01 * margin,
            margin,
            nodes: 1 << 30,
            strong_branching: seed % 2 == 0,
        };
        let outcome = setup.within(600.0, |budget| tree.search(budget)).0;
        assert!(
            outcome
                .picks
                .is_some_and(|picks| problem.value(&picks) >= value * (1.0 - 1e-9)),
            "seed {seed}"
        );
    });
}
