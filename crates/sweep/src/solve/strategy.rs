//! The sizes at which one method gives way to the next.

use super::coin::cbc;
use super::cores::Cores;
use super::milp::{Budget, Engine, Sizes};

/// Tests change these to send small cases down every path.
pub struct Strategy {
    /// With more routes than this, each solve generates its own.
    pub listed_routes: usize,
    /// How many of each order's best routes column generation starts from.
    pub first_routes: usize,
    pub milp: Sizes,
    /// The steps after which one dynamic programme of the two-phase method gives way to CBC.
    pub search_steps: u64,
    pub cbc: Box<Engine>,
    pub cores: Cores,
}

impl Default for Strategy {
    fn default() -> Self {
        Self {
            listed_routes: 1_500_000,
            first_routes: 8,
            milp: Sizes::default(),
            search_steps: 3_000_000,
            cbc: Box::new(cbc::solve),
            cores: Cores::default(),
        }
    }
}

impl Strategy {
    /// Runs a solve for at most so many seconds, and says whether it needed CBC.
    pub fn within<T>(&self, seconds: f64, solve: impl FnOnce(&Budget) -> T) -> (T, bool) {
        Budget::spend(&self.cbc, self.milp, &self.cores, seconds, solve)
    }
}
