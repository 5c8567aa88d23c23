//! Large neighbourhood search: improving the incumbent by solving again for a few related items.
//!
//! The other items keep their picks, and the freed ones get a small MILP of their own (Shaw 1998).
//! Items are related if they load the same rows, or would like to by their reduced costs. A result
//! is taken only if it is better and fits, so this can never spoil a proof.
//!
//! A charged run opens or closes only if many orders move at once. So a neighbourhood also frees the
//! [fillers](super::linking) of the rows that its items might load, and up to half start from a
//! charged run, with all its orders and those that would like to be on it.

use rand::{Rng, SeedableRng};
use rand_xoshiro::SplitMix64;

use super::problem::{Picks, Problem};
use super::relaxation::Relaxation;
use super::{Budget, Gap};

/// How many of an item's choices a neighbourhood offers.
const PROMISING: usize = 16;
/// The nodes that CBC gets for one neighbourhood.
const NODES: u32 = 30;
/// The most neighbourhoods that are tried at once.
const LARGEST_BATCH: usize = 32;
/// The first item is the worst placed of so many drawn at random.
const ENTRANTS: usize = 8;
/// How many items each row that is reached adds: of those on it, and of those that would like to
/// be.
const FROM_ABOARD: usize = 6;
const FROM_WAITING: usize = 2;

/// The number of items freed grows while neighbourhoods are solved within their nodes, and shrinks
/// when they are not. It follows node counts, never the clock, so that results repeat.
const FIRST_SIZE: f64 = 20.0;
const SMALLEST_SIZE: f64 = 6.0;
const GROWTH: f64 = 1.04;
const SHRINKAGE: f64 = 0.88;

/// After so many attempts for each item wanted, the related ones are taken to be exhausted.
const ATTEMPTS_AN_ITEM: usize = 4;
/// A cap relates all items, so under one every so many attempts add an item at random.
const RANDOM_EVERY: usize = 3;

/// One of an item's choices, or one of a row's items, with the reduced cost of that choice.
#[derive(Clone, Copy)]
struct Candidate {
    index: usize,
    reduced_cost: f64,
}

/// Chooses and solves one neighbourhood after another.
pub struct Neighbourhoods<'a> {
    problem: &'a Problem,
    /// For each item, its choices with the least reduced costs, best first.
    promising: Vec<Vec<Candidate>>,
    /// For each row, the items that have a promising choice on it, best first.
    waiting: Vec<Vec<Candidate>>,
    /// For each row, the item that can fill it alone, and the rows that have one.
    fillers: Vec<Option<usize>>,
    fillable: Vec<usize>,
    prices: Vec<f64>,
    bound: f64,
    size: f64,
    random: SplitMix64,
}

fn sort_best_first(candidates: &mut [Candidate]) {
    candidates.sort_by(|a, b| a.reduced_cost.total_cmp(&b.reduced_cost));
}

impl<'a> Neighbourhoods<'a> {
    pub fn new(problem: &'a Problem, relaxation: &Relaxation) -> Self {
        let mut promising = Vec::new();
        let mut waiting = vec![Vec::new(); problem.room.len()];
        for (index, item) in problem.items.iter().enumerate() {
            let reduced_costs = relaxation.reduced_costs(index).iter().enumerate();
            let mut choices: Vec<_> = reduced_costs
                .map(|(index, &reduced_cost)| Candidate {
                    index,
                    reduced_cost,
                })
                .collect();
            sort_best_first(&mut choices);
            choices.truncate(PROMISING);
            for &choice in &choices {
                for &row in &item.choices[choice.index].rows {
                    waiting[row.index()].push(Candidate { index, ..choice });
                }
            }
            promising.push(choices);
        }
        for items in &mut waiting {
            sort_best_first(items);
        }
        let fillers = problem.fillers();
        Self {
            fillable: (0..fillers.len())
                .filter(|&row| fillers[row].is_some() && waiting[row].len() > 1)
                .collect(),
            fillers,
            problem,
            promising,
            waiting,
            prices: relaxation.prices.clone(),
            bound: relaxation.bound,
            size: FIRST_SIZE,
            random: SplitMix64::seed_from_u64(0),
        }
    }

    /// How many neighbourhoods are tried at once. In a large problem they seldom overlap. The number
    /// does not depend on the cores, so neither does the result.
    pub fn batch(&self, budget: &Budget) -> usize {
        (self.problem.items.len() / budget.sizes.items_a_neighbourhood).clamp(1, LARGEST_BATCH)
    }

    /// Tries a batch of neighbourhoods, and says whether one held a better solution.
    pub fn improve(&mut self, picks: &mut Picks, budget: &Budget) -> bool {
        let problem = self.problem;
        let mut batch = Vec::new();
        for _ in 0..self.batch(budget) {
            let mut freed = self.choose(picks);
            self.add_fillers(&mut freed, picks);
            batch.push(freed);
        }
        let brief = budget.brief(NODES).on_one_core();
        let solved = budget.cores.map(batch.len(), |member| {
            let part = self.subproblem(&batch[member], picks);
            let now: Vec<usize> = batch[member].iter().map(|&item| picks[item]).collect();
            let outcome = super::solve(&part, part.tagged(&now), Gap::EXACT, &brief);
            (outcome.picks.map(|found| part.tags(&found)), outcome.proven)
        });

        let (before, mut improved) = (picks.clone(), false);
        for (freed, (found, is_proven)) in batch.iter().zip(solved) {
            self.size *= if is_proven { GROWTH } else { SHRINKAGE };
            self.size = self.size.min(problem.items.len() as f64).max(SMALLEST_SIZE);
            // Only the items that it moves are changed, so that the gains of a batch can add up.
            let mut changed = picks.clone();
            for (&item, pick) in freed.iter().zip(found.into_iter().flatten()) {
                if pick != before[item] {
                    changed[item] = pick;
                }
            }
            if problem.value(&changed) < problem.value(picks) && problem.allows(&changed) {
                *picks = changed;
                improved = true;
            }
        }
        improved
    }

    /// The freed items, in the room that the others leave. Each keeps its pick, its promising
    /// choices, and any that needs no room.
    fn subproblem(&self, freed: &[usize], picks: &[usize]) -> Problem {
        let (problem, incumbent) = (self.problem, self.problem.value(picks));
        let cap = problem.cap - problem.secondary(picks);
        let mut part = Problem {
            items: Vec::new(),
            room: problem.spare(picks),
            cap,
        };
        for &index in freed {
            let (item, now) = (&problem.items[index], picks[index]);
            item.choices[now].unload(item.size, &mut part.room);
            part.cap += item.choices[now].secondary;
            let is_promising = |pick| {
                let candidate = self.promising[index]
                    .iter()
                    .find(|choice| choice.index == pick);
                candidate.is_some_and(|choice| self.bound + choice.reduced_cost < incumbent)
            };
            let kept = item.keeping(|pick| {
                pick == now || is_promising(pick) || item.choices[pick].rows.is_empty()
            });
            part.items.push(kept);
        }
        part
    }

    /// Grows a set of items from one, through the rows that they load or would like to.
    fn choose(&mut self, picks: &[usize]) -> Vec<usize> {
        let problem = self.problem;
        let mut aboard = vec![Vec::new(); problem.room.len()];
        for (item, choice) in problem.picked(picks).enumerate() {
            for &row in &choice.rows {
                aboard[row.index()].push(item);
            }
        }
        // A few charged runs among many others must not take half the attempts.
        let chance = (self.fillable.len() as f64 / problem.room.len() as f64).min(0.5);
        let mut freed = if !self.fillable.is_empty() && self.random.random_bool(chance) {
            self.around_a_charged_run(&aboard)
        } else {
            vec![self.badly_placed_item(picks, &aboard)]
        };
        let wanted = (self.size as usize).min(picks.len());
        let mut is_freed = vec![false; picks.len()];
        freed.retain(|&item| !std::mem::replace(&mut is_freed[item], true));
        for attempt in 0.. {
            if freed.len() >= wanted {
                break;
            }
            // Attempts follow an item's own pick and a choice that it would like, in turn.
            let item = freed[self.early_position(freed.len(), 2)];
            let mut pick = picks[item];
            if attempt % 2 == 1 {
                let position = self.early_position(self.promising[item].len(), 2);
                pick = self.promising[item][position].index;
            }
            let mut joining = Vec::new();
            for &row in &problem.items[item].choices[pick].rows {
                self.add_users(row.index(), &aboard[row.index()], &mut joining);
            }
            let exhausted = attempt > ATTEMPTS_AN_ITEM * wanted;
            if exhausted || problem.cap.is_finite() && (attempt + 1) % RANDOM_EVERY == 0 {
                joining.push(self.random.random_range(0..picks.len()));
            }
            for item in joining {
                if !std::mem::replace(&mut is_freed[item], true) {
                    freed.push(item);
                }
            }
        }
        freed
    }

    /// All that is on one of the rows that can be filled, and the first of those that are waiting for it.
    fn around_a_charged_run(&mut self, aboard: &[Vec<usize>]) -> Vec<usize> {
        let row = self.fillable[self.random.random_range(0..self.fillable.len())];
        let waiting = self.waiting[row]
            .iter()
            .take(self.size as usize / 2)
            .map(|item| item.index);
        aboard[row].iter().copied().chain(waiting).collect()
    }

    /// Frees the fillers of the rows that the freed items load, or would like to.
    fn add_fillers(&self, freed: &mut Vec<usize>, picks: &[usize]) {
        let mut fillers: Vec<usize> = Vec::new();
        for &item in freed.iter() {
            let choices = self.promising[item]
                .iter()
                .map(|choice| choice.index)
                .chain([picks[item]]);
            let rows = choices.flat_map(|pick| &self.problem.items[item].choices[pick].rows);
            fillers.extend(rows.filter_map(|row| self.fillers[row.index()]));
        }
        fillers.sort_unstable();
        fillers.dedup();
        fillers.retain(|filler| !freed.contains(filler));
        freed.append(&mut fillers);
    }

    /// An item on which the incumbent loses much against the LP: by a pick with a high reduced
    /// cost, or by sharing a run whose dear room is left empty.
    fn badly_placed_item(&mut self, picks: &[usize], aboard: &[Vec<usize>]) -> usize {
        let entrants: Vec<_> = (0..ENTRANTS)
            .map(|_| self.random.random_range(0..picks.len()))
            .collect();
        let spare = self.problem.spare(picks);
        let loss = |item: usize| {
            // A pick that is not promising costs at least as much as the last that is.
            let promising = &self.promising[item];
            let own = promising
                .iter()
                .find(|choice| choice.index == picks[item])
                .or(promising.last());
            let mut wasted = 0.0;
            for &row in &self.problem.items[item].choices[picks[item]].rows {
                let row = row.index();
                wasted += self.prices[row] * spare[row] / aboard[row].len() as f64;
            }
            own.map_or(0.0, |choice| choice.reduced_cost) + wasted
        };
        entrants
            .into_iter()
            .max_by(|&a, &b| loss(a).total_cmp(&loss(b)))
            .unwrap_or(0)
    }

    /// Adds some of the items on a row, and some that are waiting for it.
    fn add_users(&mut self, row: usize, aboard: &[usize], joining: &mut Vec<usize>) {
        let from = self.random.random_range(0..aboard.len().max(1));
        joining.extend(
            aboard
                .iter()
                .cycle()
                .skip(from)
                .take(aboard.len().min(FROM_ABOARD)),
        );
        for _ in 0..FROM_WAITING {
            let position = self.early_position(self.waiting[row].len(), 3);
            joining.extend(self.waiting[row].get(position).map(|item| item.index));
        }
    }

    /// A random position in a list, the more likely to be early the higher `skew` is.
    fn early_position(&mut self, length: usize, skew: i32) -> usize {
        (self.random.random::<f64>().powi(skew) * length as f64) as usize
    }
}
