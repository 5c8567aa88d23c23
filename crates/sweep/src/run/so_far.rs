//! What a run with a budget remembers from one turn and pass to the next.

use std::collections::HashMap;
use std::sync::Mutex;

use super::PreparedCase;
use crate::solve::related::Related;

#[derive(Default)]
pub struct SoFar {
    /// By the key of the case.
    related: Mutex<HashMap<String, Related>>,
    /// By the key of the question: what settled its last turn, and the seconds of all its turns.
    effort: Mutex<HashMap<String, (&'static str, f64)>>,
}

impl SoFar {
    /// Works with the plans and bounds that are known of a case.
    pub fn with_related<T>(
        &self,
        prepared: &PreparedCase,
        work: impl FnOnce(&mut Related) -> T,
    ) -> T {
        let mut related = self.related.lock().expect("it only compares numbers");
        work(related.entry(prepared.key.clone()).or_default())
    }

    /// What the log is to say of a question, which this pass has answered in this way and time. An answer
    /// that an earlier pass has saved is still this run's own work.
    pub fn effort(
        &self,
        key: &str,
        how: &'static str,
        is_new: bool,
        seconds: f64,
    ) -> (&'static str, f64) {
        let mut effort = self.effort.lock().expect("it only adds numbers");
        let so_far = effort.entry(key.into()).or_insert((how, 0.0));
        *so_far = (if is_new { how } else { so_far.0 }, so_far.1 + seconds);
        *so_far
    }
}
