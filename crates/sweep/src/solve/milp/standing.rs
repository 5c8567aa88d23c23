//! Where the search in one group stands: its incumbent and bound, and whether they are near enough.

use super::problem::{Picks, Problem};
use super::{Budget, Gap, Outcome};

/// The share of the gap at which the plans of a front aim.
const AIM_IF_DIVING: f64 = 0.3;

/// The search in one group, with the best that it has found and proven so far.
pub(super) struct Search<'a> {
    pub problem: &'a Problem,
    pub gap: Gap,
    pub budget: &'a Budget<'a>,
    pub best: Outcome,
}

impl Search<'_> {
    /// The value of the best solution so far; infinite if there is none.
    pub fn incumbent(&self) -> f64 {
        self.problem.value_or_infinity(self.best.picks.as_deref())
    }

    /// By how much a solution must beat the incumbent to be of interest.
    pub fn margin(&self) -> f64 {
        self.gap.above(self.best.bound)
    }

    pub fn cutoff(&self) -> f64 {
        self.incumbent() - self.margin()
    }

    pub fn offer(&mut self, picks: Option<Picks>) {
        if self.problem.value_or_infinity(picks.as_deref()) < self.incumbent() {
            self.best.picks = picks;
        }
    }

    /// Whether the incumbent is proven, or the search has failed or run out of time.
    pub fn is_over(&mut self) -> bool {
        self.best.proven |= self.incumbent() - self.best.bound <= self.margin();
        !self.best.is_open() || self.budget.deadline.passed()
    }

    /// How near the bound the root of a large problem tries to get. The plans of a front should lie well
    /// within the gap, or their scatter would hide its shape.
    pub fn aim(&self) -> f64 {
        self.margin()
            * if self.budget.always_dives {
                AIM_IF_DIVING
            } else {
                1.0
            }
    }

    pub fn has_reached_its_aim(&mut self) -> bool {
        self.is_over()
            && (self.incumbent() - self.best.bound <= self.aim() || self.budget.deadline.passed())
    }

    pub fn must_dive(&self) -> bool {
        self.budget.always_dives && !self.budget.deadline.passed()
    }

    pub fn is_large(&self) -> bool {
        let (problem, sizes) = (self.problem, self.budget.sizes);
        problem.items.len() >= sizes.large_items && problem.columns() >= sizes.large_columns
    }
}
