//! What one solve may spend, and its way to CBC.

use std::cell::Cell;

use crate::solve::coin::Model;
use crate::solve::coin::cbc::{Reply, Settings};
use crate::solve::deadline::Deadline;

/// Solves a model, as `cbc::solve` does. Tests put a broken solver in its place.
pub type Engine = dyn Fn(&Model, &Settings) -> Result<Reply, String> + Sync + Send;

/// The usual size of CBC's first tree.
pub const FIRST_TREE: f64 = 1e6;

/// A search ends at its deadline, or sooner if a count of nodes or turns is given.
#[derive(Clone, Copy)]
pub struct Budget<'a> {
    pub deadline: Deadline,
    /// The size of CBC's first tree: its nodes times the model's coefficients.
    pub(super) first_tree: f64,
    /// If given, the search is brief: one tree of at most so many nodes and no more.
    pub(super) nodes: Option<u32>,
    /// If given, the search ends after so many turns of a tree and neighbourhoods.
    pub(super) turns: Option<u32>,
    /// Whether the first LP is rounded and the result annealed, even if the incumbent is already
    /// within the gap.
    pub(super) always_dives: bool,
    engine: &'a Engine,
    used_engine: &'a Cell<bool>,
}

impl Budget<'_> {
    /// Runs a solve for at most so many seconds, and says whether it needed the engine.
    pub fn spend<T>(
        engine: &Engine,
        first_tree: f64,
        seconds: f64,
        solve: impl FnOnce(&Budget) -> T,
    ) -> (T, bool) {
        let used_engine = &Cell::new(false);
        let deadline = Deadline::after(seconds);
        let result = solve(&Budget {
            deadline,
            first_tree,
            nodes: None,
            turns: None,
            always_dives: false,
            engine,
            used_engine,
        });
        (result, used_engine.get())
    }

    /// Has CBC solve a model.
    pub fn call(&self, model: &Model, settings: &Settings) -> Result<Reply, String> {
        self.used_engine.set(true);
        (self.engine)(model, settings)
    }

    pub(super) fn until(&self, deadline: Deadline) -> Self {
        Self { deadline, ..*self }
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
