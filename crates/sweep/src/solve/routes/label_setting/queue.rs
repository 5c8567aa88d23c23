//! The tasks of a search, and the order in which they take their turns.

use std::cmp::Ordering;

use freight_core::RunId;

/// A label's position in the search.
pub type LabelId = u32;

/// What is yet to be done with a label.
#[derive(Clone, Copy)]
pub enum Task {
    Settle,
    /// Extend it by this exit of its node, and then by the less promising ones.
    Leave {
        exit: u32,
    },
    /// Extend it by this run of an exit's service, and then by the later ones.
    Board {
        exit: u32,
        run: RunId,
    },
}

/// An entry of the queue. No route that its task leads to has a lower priced value than its key.
pub struct Waiting {
    pub key: f64,
    /// Of equal keys the least of this goes first, and then the newest.
    pub tie: f64,
    pub number: u32,
    pub label: LabelId,
    pub task: Task,
}

impl Ord for Waiting {
    /// The greatest is the next in turn.
    fn cmp(&self, other: &Self) -> Ordering {
        let by_key = other.key.total_cmp(&self.key);
        by_key
            .then(other.tie.total_cmp(&self.tie))
            .then(self.number.cmp(&other.number))
    }
}

impl PartialOrd for Waiting {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Waiting {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Waiting {}
