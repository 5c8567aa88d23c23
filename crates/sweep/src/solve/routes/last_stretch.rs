//! Bounds on the *last stretch* of a route: the legs with no timetable that follow its last departure.
//!
//! A departure sets the order's clock anew, so only that departure and the last stretch decide whether
//! it meets a hard window. On the stretch its time can only grow later and vaguer. An order that is
//! too early must drive the hours away, and each such hour has a least cost and a least vagueness.

use freight_core::{Fuzzy, Journey, Level, Measure};

use super::Network;
use super::completion::Completions;

/// For one order at one level.
pub(super) struct LastStretch {
    measure: Measure,
    level: Level,
    window: [f64; 2],
    /// The longest that one leg can take; infinite if a truck may wait.
    longest_leg_h: f64,
    /// The least that each hour on the way adds to the objective, and to the width of the time.
    value_an_hour: f64,
    width_an_hour: f64,
}

impl LastStretch {
    /// The case must have no rush hours.
    pub fn new(network: &Network, completions: &Completions, journey: &Journey, teu: f64) -> Self {
        let case = network.case;
        let mut stretch = Self {
            measure: case.measure(),
            level: network.level,
            window: journey.hard_window(),
            longest_leg_h: 0.0,
            value_an_hour: f64::MAX,
            width_an_hour: f64::MAX,
        };
        let transfer_h = journey.longest_transfer_h();
        for (way, least) in completions.flexible_ways() {
            let may_wait = case
                .service_options(way.service)
                .is_some_and(|options| options.may_wait);
            for run in case.runs_of(way.service) {
                let leg_h = journey.flexible_leg_h(run);
                let most_h = if may_wait {
                    f64::INFINITY
                } else {
                    leg_h.max() + transfer_h
                };
                if most_h > 0.0 {
                    stretch.longest_leg_h = stretch.longest_leg_h.max(most_h);
                    stretch.value_an_hour = stretch.value_an_hour.min(teu * least.value / most_h);
                    let width = stretch.width(leg_h).max(0.0);
                    stretch.width_an_hour = stretch.width_an_hour.min(width / most_h);
                }
            }
        }
        stretch
    }

    /// How long a window must be to hold this time at the level. At an optimistic level no width is
    /// positive, and at a cautious one none is negative.
    fn width(&self, time: Fuzzy) -> f64 {
        self.measure.at_most(time, self.level) - self.measure.at_least(time, self.level)
    }

    /// The least that a last stretch of up to so many legs adds to the objective, if it begins at this
    /// time. It is infinite if none can meet the window.
    pub fn least_value(&self, time: Fuzzy, legs: usize) -> f64 {
        let [start, end] = self.window;
        let too_early_h = (start - self.measure.at_least(time, self.level)).max(0.0);
        let is_too_early = too_early_h > legs as f64 * self.longest_leg_h;
        let is_too_vague = self.width(time) + too_early_h * self.width_an_hour > end - start;
        if is_too_early || is_too_vague {
            f64::INFINITY
        } else {
            too_early_h * self.value_an_hour
        }
    }
}
