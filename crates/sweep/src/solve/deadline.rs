//! The wall time left for one cell or point.

use std::time::{Duration, Instant};

#[derive(Clone, Copy, Debug)]
pub struct Deadline(Instant);

impl Deadline {
    pub fn after(seconds: f64) -> Self {
        Self(Instant::now() + Duration::from_secs_f64(seconds.min(1e9)))
    }

    pub fn seconds_left(self) -> f64 {
        self.0.saturating_duration_since(Instant::now()).as_secs_f64()
    }

    pub fn passed(self) -> bool {
        Instant::now() >= self.0
    }

    /// The moment when a share of the time left has gone.
    pub fn share(self, share: f64) -> Self {
        Self::after(self.seconds_left() * share)
    }
}
