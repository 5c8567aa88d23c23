//! Improving a solution by solving it again for a few related items at a time.

use rand::{Rng, SeedableRng};
use rand_xoshiro::SplitMix64;

use super::problem::{Picks, Problem};
use super::relax::Relaxation;
use super::{Budget, Goal};

/// How many of an item's choices a neighbourhood offers.
const PROMISING: usize = 16;
/// The nodes that CBC gets for one neighbourhood.
const NODES: u32 = 30;
/// The first item is the worst placed of so many drawn at random.
const ENTRANTS: usize = 8;
/// How many items each row that is reached adds: of those on it, and of those that would like to
/// be.
const FROM_ABOARD: usize = 6;
const FROM_SUITORS: usize = 2;

pub struct Neighbourhoods<'a> {
    problem: &'a Problem,
    /// For each item, its choices with the least surplus, and that surplus.
    promising: Vec<Vec<(usize, f64)>>,
    /// For each row, the items that have a promising choice on it, and that choice's surplus.
    suitors: Vec<Vec<(usize, f64)>>,
    prices: Vec<f64>,
    bound: f64,
    /// How many items are set free. It follows node counts, never the clock, so that results
    /// repeat.
    size: f64,
    random: SplitMix64,
}

impl<'a> Neighbourhoods<'a> {
    pub fn new(problem: &'a Problem, relaxation: &Relaxation) -> Self {
        let mut suitors = vec![Vec::new(); problem.room.len()];
        let promising = relaxation
            .firsts
            .windows(2)
            .enumerate()
            .map(|(item, ends)| {
                let mut choices: Vec<_> = relaxation.surplus[ends[0]..ends[1]]
                    .iter()
                    .copied()
                    .enumerate()
                    .collect();
                choices.sort_by(|a, b| a.1.total_cmp(&b.1));
                choices.truncate(PROMISING);
                for &(pick, surplus) in &choices {
                    problem.items[item].choices[pick]
                        .rows
                        .iter()
                        .for_each(|&row| suitors[row as usize].push((item, surplus)));
                }
                choices
            });
        let promising = promising.collect();
        suitors
            .iter_mut()
            .for_each(|suitors| suitors.sort_by(|a, b| a.1.total_cmp(&b.1)));
        Self {
            problem,
            promising,
            suitors,
            prices: relaxation.prices.clone(),
            bound: relaxation.bound,
            size: 20.0,
            random: SplitMix64::seed_from_u64(0),
        }
    }

    /// Tries one neighbourhood, and says whether it held a better solution.
    pub fn improve(&mut self, picks: &mut Picks, budget: &Budget) -> bool {
        let problem = self.problem;
        let (mut room, value) = (problem.spare(picks), problem.value(picks));
        let free = self.choose(picks, &room);
        let mut cap = problem.cap - problem.side(picks);
        let items = free.iter().map(|&index| {
            let (item, now) = (&problem.items[index], picks[index]);
            item.choices[now]
                .rows
                .iter()
                .for_each(|&row| room[row as usize] += item.size);
            cap += item.choices[now].side;
            let promising = |pick| {
                self.promising[index]
                    .iter()
                    .any(|&(known, surplus)| known == pick && self.bound + surplus < value)
            };
            item.keeping(|pick| {
                pick == now || promising(pick) || item.choices[pick].rows.is_empty()
            })
        });
        let part = Problem {
            items: items.collect(),
            room,
            cap,
        };
        let start = part.tagged(&free.iter().map(|&index| picks[index]).collect::<Vec<_>>());
        let outcome = super::solve(&part, start, Goal::EXACT, &budget.brief(NODES));
        self.size = (self.size * if outcome.proven { 1.04 } else { 0.88 })
            .clamp(6.0, problem.items.len().max(6) as f64);

        let mut changed = picks.clone();
        free.iter()
            .zip(outcome.picks.map_or(Vec::new(), |picks| part.tags(&picks)))
            .for_each(|(&index, pick)| changed[index] = pick);
        let better = problem.value(&changed) < value && problem.allows(&changed);
        if better {
            *picks = changed;
        }
        better
    }

    /// Grows a set of items from one, through the rows that they load or would like to.
    fn choose(&mut self, picks: &[usize], spare: &[f64]) -> Vec<usize> {
        let problem = self.problem;
        let mut aboard = vec![Vec::new(); spare.len()];
        for (item, choice) in problem.picked(picks).enumerate() {
            choice
                .rows
                .iter()
                .for_each(|&row| aboard[row as usize].push(item));
        }
        // Start where the solution loses most against the LP: a poor choice, or dear room left
        // empty.
        let loss = |item: usize| {
            let own = self.promising[item]
                .iter()
                .find(|choice| choice.0 == picks[item])
                .or(self.promising[item].last())
                .map_or(0.0, |choice| choice.1);
            let rows = problem.items[item].choices[picks[item]]
                .rows
                .iter()
                .map(|&row| row as usize);
            own + rows
                .map(|row| self.prices[row] * spare[row] / aboard[row].len() as f64)
                .sum::<f64>()
        };
        let entrants: Vec<_> = (0..ENTRANTS)
            .map(|_| self.random.random_range(0..picks.len()))
            .collect();
        let first = entrants
            .into_iter()
            .max_by(|&a, &b| loss(a).total_cmp(&loss(b)))
            .unwrap_or(0);

        let wanted = (self.size as usize).min(picks.len());
        let (mut free, mut is_free) = (vec![first], vec![false; picks.len()]);
        is_free[first] = true;
        for attempt in 0.. {
            if free.len() >= wanted {
                break;
            }
            let mut skewed =
                |length: usize| (self.random.random::<f64>().powi(2) * length as f64) as usize;
            let item = free[skewed(free.len())];
            let pick = if attempt % 2 == 0 {
                picks[item]
            } else {
                self.promising[item][skewed(self.promising[item].len())].0
            };
            let mut joining = Vec::new();
            for &row in &problem.items[item].choices[pick].rows {
                let (aboard, suitors) = (&aboard[row as usize], &self.suitors[row as usize]);
                let from = self.random.random_range(0..aboard.len().max(1));
                joining.extend(
                    aboard
                        .iter()
                        .cycle()
                        .skip(from)
                        .take(aboard.len().min(FROM_ABOARD)),
                );
                for _ in 0..FROM_SUITORS {
                    joining.extend(
                        suitors
                            .get(
                                (self.random.random::<f64>().powi(3) * suitors.len() as f64)
                                    as usize,
                            )
                            .map(|suitor| suitor.0),
                    );
                }
            }
            if attempt > 4 * wanted || problem.cap.is_finite() && attempt % 3 == 2 {
                joining.push(self.random.random_range(0..picks.len()));
            }
            free.extend(
                joining
                    .into_iter()
                    .filter(|&item| !std::mem::replace(&mut is_free[item], true)),
            );
        }
        free
    }
}
