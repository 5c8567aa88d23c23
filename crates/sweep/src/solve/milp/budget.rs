//! What one solve may spend, and its way to CBC.

use std::sync::atomic::{AtomicBool, Ordering};

use crate::solve::coin::Model;
use crate::solve::coin::cbc::{Reply, Settings};
use crate::solve::cores::Cores;
use crate::solve::deadline::Deadline;

/// Solves a model, as `cbc::solve` does. Tests put a broken solver in its place.
pub type Engine = dyn Fn(&Model, &Settings) -> Result<Reply, String> + Sync + Send;

/// Where the search changes its ways. Tests change these to send small problems down every path.
#[derive(Clone, Copy)]
pub struct Sizes {
    /// The size of CBC's first tree: its nodes times the model's coefficients.
    pub first_tree: f64,
    /// With so many items or more, and as many choices as below, a problem counts as large. It gets
    /// the [knapsack bound](super::KnapsackBound) before any cuts.
    pub large_items: usize,
    pub large_columns: usize,
    /// Column generation turns to that bound if the LP also leaves a wider gap than this. With less to
    /// close, cuts are quicker.
    pub congested_gap: f64,
    /// One neighbourhood for each so many items is tried at once.
    pub items_a_neighbourhood: usize,
}

impl Default for Sizes {
    fn default() -> Self {
        Self {
            first_tree: 1e6,
            large_items: 100,
            large_columns: 1000,
            congested_gap: 0.015,
            items_a_neighbourhood: 60,
        }
    }
}

#[cfg(test)]
impl Sizes {
    /// Every problem is large and congested.
    pub fn all_large() -> Self {
        Self {
            large_items: 1,
            large_columns: 1,
            congested_gap: 0.0,
            items_a_neighbourhood: 3,
            ..Self::default()
        }
    }
}

/// A search ends at its deadline, or sooner if a count of nodes or turns is given.
#[derive(Clone, Copy)]
pub struct Budget<'a> {
    pub deadline: Deadline,
    pub cores: &'a Cores,
    pub sizes: Sizes,
    /// If given, the search is brief: one tree of at most so many nodes and no more.
    pub(super) nodes: Option<u32>,
    /// If given, the search ends after so many turns of a tree and neighbourhoods.
    pub(super) turns: Option<u32>,
    /// Whether the first LP is rounded and the result annealed, even if the incumbent is already
    /// within the gap.
    pub(super) always_dives: bool,
    is_empty: bool,
    engine: &'a Engine,
    used_engine: &'a AtomicBool,
}

impl Budget<'_> {
    /// Runs a solve for at most so many seconds, and says whether it needed the engine.
    pub fn spend<T>(
        engine: &Engine,
        sizes: Sizes,
        cores: &Cores,
        seconds: f64,
        solve: impl FnOnce(&Budget) -> T,
    ) -> (T, bool) {
        let (used_engine, _open) = (&AtomicBool::new(false), cores.open_solve());
        let deadline = Deadline::after(seconds);
        let result = solve(&Budget {
            deadline,
            cores,
            sizes,
            nodes: None,
            turns: None,
            always_dives: false,
            is_empty: seconds == 0.0,
            engine,
            used_engine,
        });
        (result, used_engine.load(Ordering::Relaxed))
    }

    /// Whether it has no time at all, so that not even a quick plan is to be looked for.
    pub fn is_empty(&self) -> bool {
        self.is_empty
    }

    /// Has CBC solve a model.
    pub fn call(&self, model: &Model, settings: &Settings) -> Result<Reply, String> {
        self.used_engine.store(true, Ordering::Relaxed);
        (self.engine)(model, settings)
    }

    pub(super) fn until(&self, deadline: Deadline) -> Self {
        Self { deadline, ..*self }
    }

    /// For one of several subproblems that share the cores.
    pub(super) fn on_one_core(&self) -> Self {
        Self {
            cores: Cores::one(),
            ..*self
        }
    }

    /// For a subproblem that only serves to find a better solution.
    pub fn brief(&self, nodes: u32) -> Self {
        Self {
            nodes: Some(nodes),
            always_dives: false,
            ..*self
        }
    }

    /// For a problem whose proof would be of no use, since it lacks some routes.
    pub fn for_turns(&self, turns: u32) -> Self {
        Self {
            turns: Some(turns),
            ..*self
        }
    }

    /// As the request says.
    pub fn diving(&self, always_dives: bool) -> Self {
        Self {
            always_dives,
            ..*self
        }
    }

    /// Whether a count ends the search, and not only the deadline.
    pub(super) fn is_counted(&self) -> bool {
        self.is_brief() || self.turns.is_some()
    }

    pub(super) fn is_brief(&self) -> bool {
        self.nodes.is_some()
    }
}
