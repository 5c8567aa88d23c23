//! The LP relaxation, tightened with knapsack cuts, and the bound that its prices prove.

use freight_core::TOLERANCE;

use super::formulation::{Formulation, Layout};
use super::problem::{Picks, Problem};
use super::{knapsack, units};
use crate::solve::Deadline;
use crate::solve::coin::clp::{Lp, LpStatus};
use crate::solve::coin::{Constraint, Model};

/// Rows with more units of room than this are rounded to so many for their cuts.
const MOST_UNITS: f64 = 1000.0;

/// The largest objective coefficient that Clp gets: ten thousand times the scaled value of a known
/// solution.
const LARGEST_COEFFICIENT: f64 = 1e10;

/// Cutting stops when three rounds add less than this share of what all rounds have added.
const STALL: f64 = 0.004;
/// A dive rounds one in so many of the split items at each step.
const DIVE_STEP: usize = 6;

pub struct Relaxation<'a> {
    problem: &'a Problem,
    /// The model with the cuts that bind.
    pub model: Model,
    layout: Layout,
    pub unit: f64,
    lp: Lp,
    pub firsts: Vec<usize>,
    uncut: usize,
    /// Further rows that are not in the LP, but give cuts.
    pub surrogates: Vec<Constraint>,
    pub status: LpStatus,
    /// No solution has a lower value. It is worked out here from Clp's prices, and holds whatever
    /// they are.
    pub bound: f64,
    /// For each column, the least that choosing it adds to the bound.
    pub surplus: Vec<f64>,
    /// Each row's price before any cuts.
    pub prices: Vec<f64>,
    /// The last solution.
    pub shares: Vec<f64>,
}

impl<'a> Relaxation<'a> {
    pub fn new(problem: &'a Problem, unit: f64, deadline: Deadline) -> Self {
        let Formulation { mut model, layout } = Formulation::conditioned(problem, unit);
        // Lowering a coefficient keeps the bound valid, and a huge penalty would swamp Clp's
        // arithmetic.
        model
            .objective
            .iter_mut()
            .for_each(|value| *value = value.min(LARGEST_COEFFICIENT));
        let mut relaxation = Self {
            problem,
            lp: Lp::new(&model),
            unit,
            firsts: problem.first_columns(),
            uncut: model.constraints.len(),
            surrogates: Vec::new(),
            status: LpStatus::Unfinished,
            bound: 0.0,
            surplus: model.objective.iter().map(|value| value * unit).collect(),
            prices: Vec::new(),
            shares: Vec::new(),
            model,
            layout,
        };
        relaxation.solve(deadline);
        relaxation.prices = relaxation.lp.prices()[relaxation.layout.capacity.clone()]
            .iter()
            .map(|price| price * unit)
            .collect();
        relaxation
    }

    fn solve(&mut self, deadline: Deadline) {
        self.status = self.lp.solve(deadline);
        self.shares = self.lp.columns().to_vec();
        let (mut priced, mut bound, mut magnitude) = (self.model.objective.clone(), 0.0, 0.0);
        for (constraint, price) in self
            .model
            .constraints
            .iter()
            .zip(self.lp.prices())
            .skip(self.layout.assignment.end)
            .filter(|(_, price)| *price > 0.0)
        {
            constraint
                .terms
                .iter()
                .for_each(|&(column, coefficient)| priced[column] += price * coefficient);
            bound -= price * constraint.high;
            magnitude += price * constraint.high;
        }
        for ends in self.firsts.windows(2) {
            let least = priced[ends[0]..ends[1]]
                .iter()
                .copied()
                .fold(f64::INFINITY, f64::min);
            priced[ends[0]..ends[1]]
                .iter_mut()
                .for_each(|value| *value = (*value - least) * self.unit);
            bound += least;
        }
        // Less what rounding can have added.
        let bound = (bound - 1e-13 * magnitude) * self.unit;
        if bound >= self.bound {
            (self.bound, self.surplus) = (bound, priced);
        }
    }

    /// Solves the LP again after a dive has left it elsewhere.
    pub fn restore(&mut self, deadline: Deadline) {
        self.solve(deadline);
    }

    /// Adds cuts until they stop paying, or the bound reaches `enough`.
    pub fn tighten(&mut self, rounds: usize, enough: f64, deadline: Deadline) {
        let rows = self.rows();
        let (first, mut history) = (self.bound, Vec::new());
        while history.len() < rounds
            && self.status == LpStatus::Optimal
            && self.bound < enough
            && !deadline.passed()
        {
            let cuts: Vec<_> = rows
                .iter()
                .filter_map(|row| row.cut(&self.shares))
                .collect();
            let stalled = history.len() >= 3
                && self.bound - history[history.len() - 3] <= STALL * (self.bound - first);
            if cuts.is_empty() || stalled {
                break;
            }
            history.push(self.bound);
            self.lp.add(&cuts);
            self.model.constraints.extend(cuts);
            self.solve(deadline);
            self.drop_slack_cuts();
        }
    }

    fn drop_slack_cuts(&mut self) {
        let used = |cut: &Constraint| {
            cut.terms
                .iter()
                .map(|&(column, coefficient)| coefficient * self.shares[column])
                .sum::<f64>()
        };
        let slack: Vec<_> = self
            .model
            .constraints
            .iter()
            .enumerate()
            .map(|(index, cut)| index >= self.uncut && used(cut) < cut.high - 1e-4)
            .collect();
        self.lp.remove(&slack);
        let mut marks = slack.into_iter();
        self.model
            .constraints
            .retain(|_| marks.next() == Some(false));
    }

    /// The cuts, for a problem that keeps only the columns to which `renumber` gives a number.
    pub fn cuts(&self, renumber: impl Fn(usize) -> Option<usize>) -> Vec<Constraint> {
        let kept = |cut: &Constraint| {
            cut.terms
                .iter()
                .filter_map(|&(column, coefficient)| Some((renumber(column)?, coefficient)))
                .collect()
        };
        self.model.constraints[self.uncut..]
            .iter()
            .map(|cut| Constraint::at_most(kept(cut), cut.high))
            .collect()
    }

    fn rows(&self) -> Vec<Row> {
        let item_of = |column: usize| self.firsts.partition_point(|&first| first <= column);
        let constraints = &self.model.constraints[self.layout.knapsacks.clone()];
        let row = |constraint: &Constraint| {
            let items = constraint
                .terms
                .chunk_by(|a, b| item_of(a.0) == item_of(b.0));
            let (sizes, columns): (Vec<_>, _) = items
                .map(|terms| (terms[0].1, terms.iter().map(|term| term.0).collect()))
                .unzip();
            // Rounding sizes down keeps every load that fits.
            let step =
                units::common_step(&sizes).filter(|step| constraint.high / step <= MOST_UNITS);
            let step = step
                .unwrap_or(constraint.high / MOST_UNITS)
                .max(1e3 * TOLERANCE);
            let room = (constraint.high / step + 1e-3).floor() as usize;
            Row {
                room,
                sizes: sizes
                    .iter()
                    .map(|size| ((size / step + 1e-9).floor() as usize).min(room))
                    .collect(),
                columns,
            }
        };
        constraints
            .iter()
            .chain(&self.surrogates)
            .map(row)
            .collect()
    }

    /// Rounds the LP step by step, solving it again after each. The picks may overfill rows.
    pub fn dive(&mut self, deadline: Deadline) -> Picks {
        let problem = self.problem;
        let (mut upper, mut spare) = (vec![1.0; self.shares.len()], problem.room.clone());
        let (mut picks, mut open): (Picks, Vec<usize>) = (
            vec![0; problem.items.len()],
            (0..problem.items.len()).collect(),
        );
        let mut shares = self.shares.clone();
        loop {
            let share = |item: usize, pick: usize| shares[self.firsts[item] + pick];
            for &item in &open {
                picks[item] = (0..problem.items[item].choices.len())
                    .rev()
                    .max_by(|&a, &b| share(item, a).total_cmp(&share(item, b)))
                    .unwrap_or(0);
            }
            let mut split: Vec<_> = open
                .iter()
                .copied()
                .filter(|&item| share(item, picks[item]) < 1.0 - 1e-6)
                .collect();
            if split.is_empty() {
                break;
            }
            // Giving up on all capacity is left until last, since the item may yet fit a gap.
            let rank = |item: usize| {
                (
                    !problem.items[item].choices[picks[item]].rows.is_empty(),
                    share(item, picks[item]),
                )
            };
            split.sort_by(|&a, &b| {
                rank(b)
                    .0
                    .cmp(&rank(a).0)
                    .then(rank(b).1.total_cmp(&rank(a).1))
            });
            split.truncate(split.len().div_ceil(DIVE_STEP));
            let whole = open
                .iter()
                .copied()
                .filter(|&item| share(item, picks[item]) >= 1.0 - 1e-6);
            let mut fixed = vec![false; picks.len()];
            for item in whole.chain(split) {
                let (size, rows) = (
                    problem.items[item].size,
                    &problem.items[item].choices[picks[item]].rows,
                );
                if rows.iter().all(|&row| size <= spare[row as usize]) {
                    rows.iter().for_each(|&row| spare[row as usize] -= size);
                    upper[self.firsts[item]..self.firsts[item + 1]].fill(0.0);
                    upper[self.firsts[item] + picks[item]] = 1.0;
                    fixed[item] = true;
                }
            }
            open.retain(|&item| !fixed[item]);
            for &item in &open {
                let blocked = problem.items[item].choices.iter().map(|choice| {
                    choice
                        .rows
                        .iter()
                        .any(|&row| problem.items[item].size > spare[row as usize])
                });
                blocked
                    .zip(&mut upper[self.firsts[item]..])
                    .filter(|(blocked, _)| *blocked)
                    .for_each(|(_, upper)| *upper = 0.0);
            }
            self.lp.set_upper(&upper);
            if deadline.passed() || self.lp.solve(deadline) != LpStatus::Optimal {
                break;
            }
            shares = self.lp.columns().to_vec();
        }
        self.lp.set_upper(&vec![1.0; upper.len()]);
        picks
    }
}

/// A capacity row in whole units, by item.
struct Row {
    room: usize,
    sizes: Vec<usize>,
    columns: Vec<Vec<usize>>,
}

impl Row {
    fn cut(&self, shares: &[f64]) -> Option<Constraint> {
        let shares: Vec<f64> = self
            .columns
            .iter()
            .map(|columns| columns.iter().map(|&column| shares[column]).sum())
            .collect();
        let cut = knapsack::separate(&self.sizes, &shares, self.room)?;
        let scale = cut.coefficients.iter().copied().fold(0.0, f64::max);
        let items = self
            .columns
            .iter()
            .zip(cut.coefficients)
            .filter(|(_, coefficient)| *coefficient > 0.0);
        let terms = items.flat_map(|(columns, coefficient)| {
            columns
                .iter()
                .map(move |&column| (column, coefficient / scale))
        });
        Some(Constraint::at_most(
            terms.collect(),
            cut.limit / scale + 1e-12,
        ))
    }
}
