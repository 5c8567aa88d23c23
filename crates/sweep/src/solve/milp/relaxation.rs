//! The LP relaxation, tightened with cuts, and the Lagrangian bound that its duals give.
//!
//! Put any prices u ≥ 0 on the capacity rows and cuts, Ax ≤ b. Then no solution is below
//! Σ (each item's least c + uA) − ub (Geoffrion 1974). What a choice's priced value is above its
//! item's least is its reduced cost: taking it raises the bound by that much. Both are worked out
//! here from Clp's duals, so they hold even if those are wrong.

use super::formulation::{Formulation, Layout, cap_scale};
use super::knapsack_cuts::KnapsackRow;
use super::problem::Problem;
use crate::solve::coin::clp::{Lp, LpStatus};
use crate::solve::coin::{Constraint, Model};
use crate::solve::cores::Cores;
use crate::solve::deadline::Deadline;
use crate::solve::tolerances::BOUND_ROUNDING;

/// The largest objective coefficient that Clp gets: ten thousand times the scaled incumbent.
const LARGEST_COEFFICIENT: f64 = 1e10;
/// Cutting stops when so many rounds add less than this share of what all rounds have added.
const STALL_ROUNDS: usize = 3;
const STALL_SHARE: f64 = 0.004;
/// A cut with more slack than this leaves the LP.
const SLACK: f64 = 1e-4;

/// The LP of one problem, with the best bound that it has given.
pub struct Relaxation {
    /// The model with the cuts that bind, its objective in multiples of `unit`.
    model: Model,
    layout: Layout,
    unit: f64,
    pub lp: Lp,
    first_columns: Vec<usize>,
    /// The rows from which cuts are made.
    knapsacks: Vec<KnapsackRow>,
    /// For each cut, the position there of the row that it was made from.
    origins: Vec<usize>,
    pub status: LpStatus,
    /// The best Lagrangian bound so far.
    pub bound: f64,
    /// The best of the LP's own.
    lp_bound: f64,
    /// For each column, at the duals of that bound.
    reduced_costs: Vec<f64>,
    /// The dual of each capacity row before any cuts.
    pub prices: Vec<f64>,
    /// Likewise for a unit of the secondary objective under the cap; 0 if there is none.
    pub cap_price: f64,
    /// The LP's last solution.
    pub shares: Vec<f64>,
}

impl Relaxation {
    pub fn new(problem: &Problem, unit: f64, deadline: Deadline) -> Self {
        let Formulation { mut model, layout } = Formulation::conditioned(problem, unit);
        // Lowering a coefficient keeps the bound valid, and a huge penalty would swamp Clp's
        // arithmetic.
        for coefficient in &mut model.objective {
            *coefficient = coefficient.min(LARGEST_COEFFICIENT);
        }
        let first_columns = problem.first_columns();
        let rows = &model.constraints[layout.knapsacks.clone()];
        let mut relaxation = Self {
            lp: Lp::new(&model),
            knapsacks: rows
                .iter()
                .map(|row| {
                    KnapsackRow::new(row, &first_columns, |item| problem.items[item].is_charge)
                })
                .collect(),
            origins: Vec::new(),
            status: LpStatus::Unfinished,
            bound: 0.0,
            lp_bound: 0.0,
            reduced_costs: model.objective.iter().map(|value| value * unit).collect(),
            prices: Vec::new(),
            cap_price: 0.0,
            shares: Vec::new(),
            model,
            layout,
            unit,
            first_columns,
        };
        relaxation.solve(deadline);
        let duals = &relaxation.lp.prices()[relaxation.layout.capacity.clone()];
        relaxation.prices = duals.iter().map(|dual| dual * unit).collect();
        if let Some(row) = relaxation.layout.cap {
            relaxation.cap_price = relaxation.lp.prices()[row] * unit * cap_scale(problem);
        }
        relaxation
    }

    /// The reduced cost of each of an item's choices.
    pub fn reduced_costs(&self, item: usize) -> &[f64] {
        &self.reduced_costs[self.first_columns[item]..self.first_columns[item + 1]]
    }

    /// Solves the LP, and keeps its Lagrangian bound if that is the best so far.
    pub fn solve(&mut self, deadline: Deadline) {
        self.status = self.lp.solve(deadline);
        self.shares = self.lp.columns().to_vec();

        let mut priced = self.model.objective.clone();
        let mut paid = 0.0;
        let duals = self.model.constraints.iter().zip(self.lp.prices());
        for (row, price) in duals.skip(self.layout.assignment.end) {
            if price > 0.0 {
                for &(column, coefficient) in &row.terms {
                    priced[column] += price * coefficient;
                }
                paid += price * row.high;
            }
        }
        let mut bound = -paid;
        for ends in self.first_columns.windows(2) {
            let of_item = &mut priced[ends[0]..ends[1]];
            let least = of_item.iter().copied().fold(f64::INFINITY, f64::min);
            for value in of_item {
                *value = (*value - least) * self.unit;
            }
            bound += least;
        }
        let bound = (bound - BOUND_ROUNDING * paid) * self.unit;
        self.lp_bound = self.lp_bound.max(bound);
        if bound >= self.bound {
            self.bound = bound;
            self.reduced_costs = priced;
        }
    }

    /// Takes over a better Lagrangian bound from other prices.
    pub fn adopt(&mut self, bound: f64, reduced_costs: Vec<f64>, cap_price: f64) {
        (self.bound, self.reduced_costs, self.cap_price) = (bound, reduced_costs, cap_price);
    }

    /// Adds rounds of cuts until they stop paying, or the bound reaches `enough`.
    pub fn tighten(&mut self, most_rounds: usize, enough: f64, deadline: Deadline, cores: &Cores) {
        let mut earlier_bounds = Vec::new();
        while earlier_bounds.len() < most_rounds
            && self.status == LpStatus::Optimal
            && self.bound < enough
            && !self.has_stalled(&earlier_bounds)
            && !deadline.passed()
        {
            let mut cuts = Vec::new();
            let (rows, shares) = (&self.knapsacks, &self.shares);
            let of_rows = cores.map(rows.len(), |row| rows[row].cuts(shares));
            for (origin, of_row) in of_rows.into_iter().enumerate() {
                for cut in of_row {
                    cuts.push(cut);
                    self.origins.push(origin);
                }
            }
            if cuts.is_empty() {
                break;
            }
            earlier_bounds.push(self.lp_bound);
            self.lp.add(&cuts);
            self.model.constraints.extend(cuts);
            self.solve(deadline);
            self.drop_slack_cuts();
        }
    }

    fn has_stalled(&self, earlier_bounds: &[f64]) -> bool {
        let Some(recent) = earlier_bounds.len().checked_sub(STALL_ROUNDS) else {
            return false;
        };
        self.lp_bound - earlier_bounds[recent] <= STALL_SHARE * (self.lp_bound - earlier_bounds[0])
    }

    fn drop_slack_cuts(&mut self) {
        let mut is_slack = vec![false; self.layout.first_cut];
        for cut in &self.model.constraints[self.layout.first_cut..] {
            is_slack.push(cut.activity(&self.shares) < cut.high - SLACK);
        }
        self.lp.remove(&is_slack);
        let mut marks = is_slack[self.layout.first_cut..].iter();
        self.origins.retain(|_| marks.next() == Some(&false));
        let mut marks = is_slack.into_iter();
        self.model
            .constraints
            .retain(|_| marks.next() == Some(false));
    }

    /// The LP's last duals, as a price for each TEU on each row, and what the row's cuts add to
    /// that for an item, as (item, row, price).
    pub fn last_prices(&self) -> (Vec<f64>, Vec<(usize, usize, f64)>) {
        let duals: Vec<f64> = self
            .lp
            .prices()
            .iter()
            .map(|dual| dual * self.unit)
            .collect();
        let item_of =
            |column: usize| self.first_columns.partition_point(|&first| first <= column) - 1;
        let mut of_items = Vec::new();
        for (position, &row) in (self.layout.first_cut..).zip(&self.origins) {
            if duals[position] > 0.0 && row < self.layout.capacity.len() {
                let terms = &self.model.constraints[position].terms;
                for own in terms.chunk_by(|a, b| item_of(a.0) == item_of(b.0)) {
                    of_items.push((item_of(own[0].0), row, duals[position] * own[0].1));
                }
            }
        }
        (duals[self.layout.capacity.clone()].to_vec(), of_items)
    }

    /// The cuts, for a problem that has only the columns marked as kept.
    pub fn cuts_on(&self, kept: &[bool]) -> Vec<Constraint> {
        let (mut new_numbers, mut count) = (Vec::new(), 0);
        for &keep in kept {
            new_numbers.push(count);
            count += usize::from(keep);
        }
        let mut cuts = Vec::new();
        for cut in &self.model.constraints[self.layout.first_cut..] {
            let terms = cut.terms.iter().filter(|&&(column, _)| kept[column]);
            let renumbered = terms.map(|&(column, coefficient)| (new_numbers[column], coefficient));
            cuts.push(Constraint::at_most(renumbered.collect(), cut.high));
        }
        cuts
    }
}
