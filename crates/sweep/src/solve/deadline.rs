//! The wall time left for one cell or point.

use std::time::{Duration, Instant};

/// About thirty years, which stands for no limit.
const LONGEST_SECONDS: f64 = 1e9;

#[derive(Clone, Copy, Debug)]
pub struct Deadline(Instant);

impl Deadline {
    pub fn after(seconds: f64) -> Self {
        Self(Instant::now() + Duration::from_secs_f64(seconds.min(LONGEST_SECONDS)))
    }

    /// For work that is no solve, and so has no time limit.
    pub fn never() -> Self {
        Self::after(f64::INFINITY)
    }

    pub fn seconds_left(self) -> f64 {
        self.0
            .saturating_duration_since(Instant::now())
            .as_secs_f64()
    }

    pub fn passed(self) -> bool {
        Instant::now() >= self.0
    }

    /// The moment when a share of the time left has gone.
    pub fn share(self, share: f64) -> Self {
        Self::after(self.seconds_left() * share)
    }
}

/// Keeps a deadline inside a tight loop, where reading the clock at each step would cost more than
/// the step.
pub struct Timer {
    deadline: Deadline,
    steps: u64,
    expired: bool,
}

impl Timer {
    const STEPS_BETWEEN_LOOKS: u64 = 4096;

    pub fn new(deadline: Deadline) -> Self {
        Self {
            deadline,
            steps: 0,
            expired: false,
        }
    }

    /// For one of many short loops, none of which might last long enough to look at the clock.
    pub fn looking_now(deadline: Deadline) -> Self {
        Self {
            expired: deadline.passed(),
            ..Self::new(deadline)
        }
    }

    /// Counts one step, and says whether there is time for it.
    #[inline]
    pub fn tick(&mut self) -> bool {
        self.steps += 1;
        if self.steps.is_multiple_of(Self::STEPS_BETWEEN_LOOKS) {
            self.expired = self.deadline.passed();
        }
        !self.expired
    }

    /// Whether a step has been refused.
    pub fn expired(&self) -> bool {
        self.expired
    }
}
