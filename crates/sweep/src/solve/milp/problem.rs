//! The route MILP as data: one choice for each item, within the room of each row.
//!
//! A problem made from another *tags* each choice with its position there, which is how a solution
//! finds its way back.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::solve::tolerances::{RESOLUTION, WHOLE};

/// A capacity row's number in its problem. A group numbers its rows afresh, so this is a resource's
/// own number only in the whole problem.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Row(pub u32);

impl Row {
    /// Its position in a list with an entry for each row.
    #[inline]
    pub fn index(self) -> usize {
        self.0 as usize
    }

    /// The rows from the first on.
    pub fn all() -> impl Iterator<Item = Self> {
        (0..).map(Self)
    }
}

/// A route, as far as the MILP cares.
#[derive(Clone, Debug)]
pub struct Choice {
    /// What it adds to the objective; never negative.
    pub value: f64,
    /// What it adds to the secondary objective, which breaks ties and may be capped; never
    /// negative.
    pub secondary: f64,
    /// The capacity rows that it loads, ascending.
    pub rows: SmallVec<[Row; 4]>,
    /// Its number in whatever the problem was made from.
    pub tag: usize,
}

impl Choice {
    /// Its value and its secondary one.
    pub fn at(&self) -> [f64; 2] {
        [self.value, self.secondary]
    }

    /// Whether so much more fits on each of its rows.
    pub fn fits(&self, size: f64, spare: &[f64]) -> bool {
        self.rows.iter().all(|&row| size <= spare[row.index()])
    }

    pub fn load(&self, size: f64, spare: &mut [f64]) {
        for &row in &self.rows {
            spare[row.index()] -= size;
        }
    }

    pub fn unload(&self, size: f64, spare: &mut [f64]) {
        self.load(-size, spare);
    }

    pub fn loads_only_rows_of(&self, other: &Self) -> bool {
        self.rows.len() <= other.rows.len() && self.rows.iter().all(|row| other.rows.contains(row))
    }
}

/// An order, or a run's charge.
#[derive(Clone, Debug)]
pub struct Item {
    pub size: f64,
    /// This only guides the search, which has [methods of its own](super::linking) for charges.
    pub is_charge: bool,
    pub choices: Vec<Choice>,
}

/// Minimise the sum of the picked values, within each row's room and the cap.
#[derive(Clone, Debug, Default)]
pub struct Problem {
    pub items: Vec<Item>,
    /// The most that each row may hold, tolerance included.
    pub room: Vec<f64>,
    /// The most that the secondary objective may come to.
    pub cap: f64,
}

/// The position of each item's choice.
pub type Picks = Vec<usize>;

impl Problem {
    /// Every choice, in the order of the columns.
    pub fn choices(&self) -> impl Iterator<Item = &Choice> {
        self.items.iter().flat_map(|item| &item.choices)
    }

    pub fn columns(&self) -> usize {
        self.items.iter().map(|item| item.choices.len()).sum()
    }

    /// The column of each item's first choice, and then the number of columns.
    pub fn first_columns(&self) -> Vec<usize> {
        let mut firsts = vec![0];
        for item in &self.items {
            firsts.push(firsts[firsts.len() - 1] + item.choices.len());
        }
        firsts
    }

    /// Each item's choice with the largest share of a solver's columns; `None` if one has no share
    /// at all.
    pub fn picks_in(&self, columns: &[f64]) -> Option<Picks> {
        let mut picks = Picks::new();
        for ends in self.first_columns().windows(2) {
            let shares = columns.get(ends[0]..ends[1])?;
            let largest = (0..shares.len()).max_by(|&a, &b| shares[a].total_cmp(&shares[b]));
            picks.push(largest.filter(|&pick| shares[pick] > WHOLE)?);
        }
        Some(picks)
    }

    pub fn picked<'a>(&'a self, picks: &'a [usize]) -> impl Iterator<Item = &'a Choice> {
        self.items
            .iter()
            .zip(picks)
            .map(|(item, &pick)| &item.choices[pick])
    }

    pub fn value(&self, picks: &[usize]) -> f64 {
        self.picked(picks).map(|choice| choice.value).sum()
    }

    /// With no solution, any solution is better.
    pub fn value_or_infinity(&self, picks: Option<&[usize]>) -> f64 {
        picks.map_or(f64::INFINITY, |picks| self.value(picks))
    }

    pub fn secondary(&self, picks: &[usize]) -> f64 {
        self.picked(picks).map(|choice| choice.secondary).sum()
    }

    pub fn tags(&self, picks: &[usize]) -> Vec<usize> {
        self.picked(picks).map(|choice| choice.tag).collect()
    }

    /// The picks that have these tags.
    pub fn tagged(&self, tags: &[usize]) -> Option<Picks> {
        self.items
            .iter()
            .zip(tags)
            .map(|(item, &tag)| item.choices.iter().position(|choice| choice.tag == tag))
            .collect()
    }

    /// The room left in each row, negative where it overflows.
    pub fn spare(&self, picks: &[usize]) -> Vec<f64> {
        let mut spare = self.room.clone();
        for (item, choice) in self.items.iter().zip(self.picked(picks)) {
            choice.load(item.size, &mut spare);
        }
        spare
    }

    pub fn allows(&self, picks: &[usize]) -> bool {
        self.secondary(picks) <= self.cap && self.spare(picks).iter().all(|&spare| spare >= 0.0)
    }

    /// Whether the secondary objective is within the cap, but for the rounding of sums taken in
    /// another order.
    pub fn within_cap(&self, picks: &[usize]) -> bool {
        self.secondary(picks) <= self.cap * (1.0 + RESOLUTION)
    }

    /// The problem with only some choices, each tagged with its position here.
    pub fn keeping(&self, mut keep: impl FnMut(usize, usize) -> bool) -> Self {
        let items = self
            .items
            .iter()
            .enumerate()
            .map(|(index, item)| item.keeping(|pick| keep(index, pick)));
        Self {
            items: items.collect(),
            room: self.room.clone(),
            cap: self.cap,
        }
    }

    /// Lowers each item's values in both objectives so that the least is 0, and returns what was
    /// taken off in all. Costs that no plan can avoid then have no effect on tolerances.
    pub fn shift_to_zero(&mut self) -> [f64; 2] {
        let mut total = [0.0; 2];
        for item in self
            .items
            .iter_mut()
            .filter(|item| !item.choices.is_empty())
        {
            let (value, secondary) = (item.least_value(), item.least_secondary());
            for choice in &mut item.choices {
                choice.value -= value;
                choice.secondary -= secondary;
            }
            total = [total[0] + value, total[1] + secondary];
        }
        self.cap -= total[1];
        total
    }

    /// For each row, the columns that load it, with their sizes.
    pub fn row_terms(&self) -> Vec<Vec<(usize, f64)>> {
        let mut terms = vec![Vec::new(); self.room.len()];
        let mut column = 0;
        for item in &self.items {
            for choice in &item.choices {
                for &row in &choice.rows {
                    terms[row.index()].push((column, item.size));
                }
                column += 1;
            }
        }
        terms
    }

    /// For each item, the first item that is the same in every way; itself if no earlier one is.
    pub fn first_equals(&self) -> Vec<usize> {
        let mut firsts: Vec<usize> = Vec::new();
        let mut alike: FxHashMap<_, Vec<usize>> = FxHashMap::default();
        for (index, item) in self.items.iter().enumerate() {
            let total: f64 = item
                .choices
                .iter()
                .map(|choice| choice.value + choice.secondary)
                .sum();
            let candidates = alike
                .entry((item.size.to_bits(), total.to_bits()))
                .or_default();
            let first = candidates
                .iter()
                .copied()
                .find(|&earlier| self.items[earlier].offers_the_same_as(item));
            if first.is_none() {
                candidates.push(index);
            }
            firsts.push(first.unwrap_or(index));
        }
        firsts
    }

    /// No picks have a higher value, nor a higher secondary one.
    pub fn worst(&self) -> [f64; 2] {
        [0, 1].map(|objective| {
            let worst = |item: &Item| {
                let values = item.choices.iter().map(|choice| choice.at()[objective]);
                values.fold(0.0, f64::max)
            };
            self.items.iter().map(worst).sum()
        })
    }
}

impl Item {
    pub fn least_value(&self) -> f64 {
        self.choices
            .iter()
            .map(|choice| choice.value)
            .fold(f64::INFINITY, f64::min)
    }

    pub fn least_secondary(&self) -> f64 {
        self.choices
            .iter()
            .map(|choice| choice.secondary)
            .fold(f64::INFINITY, f64::min)
    }

    /// The position of its best choice that loads no row.
    pub fn best_unlimited(&self) -> Option<usize> {
        let choices = &self.choices;
        let unlimited = (0..choices.len()).filter(|&pick| choices[pick].rows.is_empty());
        unlimited.min_by(|&a, &b| choices[a].value.total_cmp(&choices[b].value))
    }

    fn offers_the_same_as(&self, other: &Self) -> bool {
        let same = |(a, b): (&Choice, &Choice)| {
            a.value == b.value && a.secondary == b.secondary && a.rows == b.rows
        };
        self.choices.len() == other.choices.len()
            && self.choices.iter().zip(&other.choices).all(same)
    }

    /// The item with only some choices, each tagged with its position here.
    pub fn keeping(&self, mut keep: impl FnMut(usize) -> bool) -> Self {
        let kept = self
            .choices
            .iter()
            .enumerate()
            .filter(|&(pick, _)| keep(pick));
        Self {
            size: self.size,
            is_charge: self.is_charge,
            choices: kept
                .map(|(tag, choice)| Choice {
                    tag,
                    ..choice.clone()
                })
                .collect(),
        }
    }
}
