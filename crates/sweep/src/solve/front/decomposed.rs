//! A bound on a weighted sum for one group of items, by Lagrangian decomposition (Guignard and Kim
//! 1987).
//!
//! Each item pays a price of its own for each row that it loads, and takes its best choice. Each row
//! hands back the most that a load which fits could pay. For any prices, the difference is a lower
//! bound. The rows are [diagrams](super::row_diagram), so the same holds for whatever items and room
//! are left in the course of a search.
//!
//! Prices start from the LP's, and are improved one item at a time by averaging min-marginals (Lange
//! and Swoboda 2021). That also bounds the plans that have any one choice.

use super::row_diagram::RowDiagram;
use crate::solve::milp::{Choice, Group, Problem, Row, RowPrices};

/// The weights of the primary and the secondary objective.
pub type Direction = [f64; 2];

pub fn weighted(direction: Direction, at: [f64; 2]) -> f64 {
    direction[0] * at[0] + direction[1] * at[1]
}

/// A row that an item may load, and the item's position among that row's users.
#[derive(Clone, Copy)]
pub struct Use {
    pub row: Row,
    pub user: usize,
}

/// A group with a price for each item on each of its rows, and the bound that they give.
pub struct Decomposed {
    pub group: Group,
    pub direction: Direction,
    /// The items in the order in which they are decided.
    pub order: Vec<usize>,
    /// By item.
    pub uses: Vec<Vec<Use>>,
    pub diagrams: Vec<RowDiagram>,
    /// No picks have a lower weighted sum.
    pub bound: f64,
    /// By item and choice: none that have this choice have a lower one.
    pub bound_with: Vec<Vec<f64>>,
}

impl Decomposed {
    /// `None` if a row has no diagram.
    pub fn new(group: Group, direction: Direction, prices: &RowPrices) -> Option<Self> {
        let problem = &group.problem;
        let mut users = problem.users();
        let order = order_that_closes_rows(problem, &users);
        let mut rank = vec![0; order.len()];
        for (position, &item) in order.iter().enumerate() {
            rank[item] = position;
        }
        let (mut uses, mut diagrams) = (vec![Vec::new(); order.len()], Vec::new());
        for (row, users) in Row::all().zip(&mut users) {
            users.sort_by_key(|&item| rank[item]);
            let (mut sizes, mut own_prices) = (Vec::new(), Vec::new());
            for (user, &item) in users.iter().enumerate() {
                uses[item].push(Use { row, user });
                let size = problem.items[item].size;
                sizes.push(size);
                own_prices.push(prices.get(group.items[item], group.rows[row.index()], size));
            }
            diagrams.push(RowDiagram::new(
                &sizes,
                own_prices,
                problem.room[row.index()],
            )?);
        }
        let mut decomposed = Self {
            bound_with: vec![Vec::new(); order.len()],
            bound: 0.0,
            group,
            direction,
            order,
            uses,
            diagrams,
        };
        decomposed.improve_prices();
        Some(decomposed)
    }

    /// Each choice's weighted sum with the prices of its rows.
    pub fn priced(&self, item: usize) -> Vec<f64> {
        let choices = &self.group.problem.items[item].choices;
        let own = |choice: &Choice| weighted(self.direction, choice.at());
        let mut priced: Vec<f64> = choices.iter().map(own).collect();
        for &Use { row, user } in &self.uses[item] {
            self.add_to_users(
                item,
                row,
                self.diagrams[row.index()].prices[user],
                &mut priced,
            );
        }
        priced
    }

    /// Adds an amount to each of the item's choices that loads the row.
    fn add_to_users(&self, item: usize, row: Row, amount: f64, priced: &mut [f64]) {
        for (choice, priced) in self.group.problem.items[item].choices.iter().zip(priced) {
            if choice.rows.contains(&row) {
                *priced += amount;
            }
        }
    }

    /// What the rows hand back, with all their room.
    pub fn gain_of_all_rows(&self) -> f64 {
        self.diagrams
            .iter()
            .map(|diagram| diagram.gain(0, diagram.root()))
            .sum()
    }

    /// One pass over the items. No step of it lowers the bound.
    fn improve_prices(&mut self) {
        let items = 0..self.order.len();
        let mut bound =
            items.map(|item| least(&self.priced(item))).sum::<f64>() - self.gain_of_all_rows();
        let mut paid: Vec<_> = self
            .diagrams
            .iter()
            .map(RowDiagram::paid_at_first)
            .collect();
        for item in self.order.clone() {
            // First each row's price becomes what the item's place there is worth to the others.
            bound -= least(&self.priced(item));
            for &Use { row, user } in &self.uses[item] {
                let diagram = &mut self.diagrams[row.index()];
                let [off, on] = diagram.paid_by_others(user, &paid[row.index()]);
                bound += off.max(on + diagram.prices[user]) - off;
                diagram.prices[user] = off - on;
            }
            let mut priced = self.priced(item);
            self.bound_with[item] = priced.iter().map(|priced| bound + priced).collect();
            bound += least(&priced);

            // Then the item's preference for or against each row is shared out among its rows, so
            // that the later items see it.
            let uses = self.uses[item].clone();
            for (position, &Use { row, user }) in uses.iter().enumerate() {
                let share = self.preference(item, row, &priced) / (uses.len() - position) as f64;
                self.add_to_users(item, row, share, &mut priced);
                let diagram = &mut self.diagrams[row.index()];
                diagram.prices[user] += share;
                paid[row.index()] = diagram.paid_after(user, &paid[row.index()]);
            }
        }
        self.diagrams.iter_mut().for_each(RowDiagram::update_gains);
        self.bound = bound;
    }

    /// By how much the item's best choice on a row beats its best choice off it.
    fn preference(&self, item: usize, row: Row, priced: &[f64]) -> f64 {
        let mut best = [f64::INFINITY; 2];
        for (choice, &priced) in self.group.problem.items[item].choices.iter().zip(priced) {
            let side = &mut best[usize::from(choice.rows.contains(&row))];
            *side = side.min(priced);
        }
        // An item that must load the row has no preference to pass on.
        Some(best[0] - best[1])
            .filter(|gap| gap.is_finite())
            .unwrap_or(0.0)
    }

    /// Notes its prices under the whole problem's numbers.
    pub fn save_prices(&self, prices: &mut RowPrices) {
        for (uses, &item) in self.uses.iter().zip(&self.group.items) {
            for &Use { row, user } in uses {
                let price = self.diagrams[row.index()].prices[user];
                prices.set(item, self.group.rows[row.index()], price);
            }
        }
    }

    /// The size of the sums that make up the bound, from which its rounding follows.
    pub fn size_of_sums(&self) -> f64 {
        let prices = self.diagrams.iter().flat_map(|diagram| &diagram.prices);
        prices.map(|price| price.abs()).sum()
    }
}

pub fn least(values: &[f64]) -> f64 {
    values.iter().copied().fold(f64::INFINITY, f64::min)
}

/// An order of the items in which few rows are open at once, that is, have some users decided and
/// some not. The next item is the one that opens the fewest and comes nearest to closing the others.
fn order_that_closes_rows(problem: &Problem, users: &[Vec<usize>]) -> Vec<usize> {
    let mut rows_of = vec![Vec::new(); problem.items.len()];
    for (row, users) in users.iter().enumerate() {
        for &item in users {
            rows_of[item].push(row);
        }
    }
    let mut waiting: Vec<usize> = users.iter().map(Vec::len).collect();
    let mut left: Vec<usize> = (0..problem.items.len()).collect();
    // Of equals, large items come first, since they decide most.
    left.sort_by(|&a, &b| problem.items[b].size.total_cmp(&problem.items[a].size));
    let mut order = Vec::new();
    while !left.is_empty() {
        let change = |row: &usize| match waiting[*row] {
            all if all == users[*row].len() => 1.0,
            some => -1.0 / some as f64,
        };
        let score = |position: &usize| rows_of[left[*position]].iter().map(change).sum::<f64>();
        let best = (0..left.len()).min_by(|a, b| score(a).total_cmp(&score(b)));
        let item = left.remove(best.unwrap_or(0));
        for &row in &rows_of[item] {
            waiting[row] -= 1;
        }
        order.push(item);
    }
    order
}
