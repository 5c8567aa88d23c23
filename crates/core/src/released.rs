//! What is kept only because programs written against earlier releases call it.
//!
//! Nothing else in the workspace needs these, and each is a few lines on top of what does the work.

use crate::resource::ResourceId;
use crate::{
    Breach, Case, Failure, Fuzzy, Handling, Level, Measure, Run, RunId, Scenario, TOLERANCE, Trial,
    Trip, Walk,
};

impl Fuzzy {
    /// Cr{n ≥ value} (eq. 25).
    pub fn credibility_at_least(self, value: f64) -> f64 {
        Measure::Credibility.degree_at_least(self, value)
    }

    /// The largest value with Cr{n ≥ value} ≥ λ (eqs. 26 and 27).
    pub fn at_level(self, level: Level) -> f64 {
        Measure::Credibility.at_least(self, level)
    }
}

impl Handling {
    /// The time for an order of this size.
    pub fn hours(&self, teu: f64) -> Fuzzy {
        self.fixed_h + self.per_teu_h * teu
    }
}

impl Run {
    /// The most it may carry at this level (eq. 24), tolerance included; infinite if unlimited.
    /// This is by credibility, and [`Case::room`] by the measure of the case.
    pub fn room(&self, level: Level) -> f64 {
        self.capacity_teu.map_or(f64::INFINITY, |capacity| {
            capacity.at_level(level) + TOLERANCE
        })
    }
}

impl Case {
    /// The most that a run may carry at this level under the case's measure, tolerance included;
    /// infinite if unlimited.
    pub fn room(&self, run: RunId, level: Level) -> f64 {
        self.room_of(ResourceId::of_run(run), level)
    }

    /// As [`Self::walk_while`], with no bound on the work.
    pub fn walk(&self, order: usize, visit: impl FnMut(&[RunId], &Trip) -> Walk) -> bool {
        self.walk_while(order, || true, visit)
    }
}

impl Trial<'_> {
    /// As [`Self::breaches`], but only those of the paper's model.
    pub fn run(&mut self, scenario: Scenario, mut fails: impl FnMut(usize, Failure)) {
        self.breaches(scenario, |plan, breach| {
            if let Breach::Failure(failure) = breach {
                fails(plan, failure);
            }
        });
    }
}
