//! The days on which periodic services run, and the clock that their timetables follow.

use crate::{Service, TOLERANCE};

const HOURS_A_DAY: f64 = 24.0;

/// A clock that is put forward and back, as for summer time. It shows 0 at time 0, and counts on
/// past midnight. The default is never changed.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Clock(Vec<[f64; 2]>);

impl Clock {
    /// Each change is [when, the hours by which the clock is then ahead of the time], earliest first.
    pub fn new(changes: Vec<[f64; 2]>) -> Self {
        Self(changes)
    }

    /// Its changes, as given.
    pub fn changes(&self) -> &[[f64; 2]] {
        &self.0
    }

    /// What it shows at this time.
    #[inline]
    pub fn shows(&self, time_h: f64) -> f64 {
        let last = self.0.iter().rev().find(|[at_h, _]| *at_h <= time_h);
        last.map_or(time_h, |[_, ahead_h]| time_h + ahead_h)
    }

    /// The time at which it first shows this. If it skips that reading, the time at which it would
    /// have shown it.
    pub fn time_of(&self, shown_h: f64) -> f64 {
        let mut ahead_h = 0.0;
        for &[at_h, next_ahead_h] in &self.0 {
            if shown_h < at_h + next_ahead_h.max(ahead_h) {
                break;
            }
            ahead_h = next_ahead_h;
        }
        shown_h - ahead_h
    }
}

/// What a timetable has besides first departures and periods.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Calendar {
    /// For each service, which of its periodic departures it makes, as a pattern that repeats: seven
    /// flags for a daily service with weekdays. With no pattern it makes them all.
    pub patterns: Vec<Vec<bool>>,
    /// Rush hours follow this clock, and so do services whose period is a number of days.
    pub clock: Clock,
}

/// The departures of one service that lie within a horizon.
pub(crate) struct Departures<'a> {
    service: &'a Service,
    pattern: &'a [bool],
    clock: &'a Clock,
    /// How many there would be with no pattern. A short period can make this too large for an integer.
    periods: f64,
}

impl Calendar {
    /// A periodic service repeats while its likely departure is within the horizon.
    pub(crate) fn departures<'a>(
        &'a self,
        index: usize,
        service: &'a Service,
        horizon_h: f64,
    ) -> Departures<'a> {
        let periods = match (service.departure_h, service.period_h) {
            (Some(first), Some(period)) => {
                (((horizon_h - first.likely()) / period + TOLERANCE).floor() + 1.0).max(0.0)
            }
            _ => 1.0,
        };
        let pattern = self.patterns.get(index).filter(|flags| !flags.is_empty());
        Departures {
            service,
            pattern: pattern.map_or(&[true], Vec::as_slice),
            clock: &self.clock,
            periods,
        }
    }
}

impl Departures<'_> {
    /// How many it makes, found without listing them.
    pub fn count(&self) -> f64 {
        let made = |flags: &[bool]| flags.iter().filter(|&&is_made| is_made).count() as f64;
        let length = self.pattern.len() as f64;
        let rest = &self.pattern[..(self.periods % length) as usize];
        (self.periods / length).floor() * made(self.pattern) + made(rest)
    }

    /// The number of each one that it makes.
    pub fn numbers(&self) -> impl Iterator<Item = u32> {
        let is_made = |&number: &u32| self.pattern[number as usize % self.pattern.len()];
        (0..self.periods as u32).filter(is_made)
    }

    /// The time from departure 0 to the one with this number.
    pub fn delay_h(&self, number: u32) -> f64 {
        let (Some(first), Some(period_h)) = (self.service.departure_h, self.service.period_h)
        else {
            return 0.0;
        };
        let delay_h = f64::from(number) * period_h;
        if number == 0 || self.clock.changes().is_empty() || period_h % HOURS_A_DAY != 0.0 {
            return delay_h;
        }
        let shown_h = self.clock.shows(first.likely()) + delay_h;
        let first_ahead_h = self.clock.shows(first.likely()) - first.likely();
        delay_h + first_ahead_h - (shown_h - self.clock.time_of(shown_h))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_reading_that_is_skipped_or_shown_twice_has_one_time() {
        let clock = Clock::new(vec![[26.0, 1.0], [100.0, 0.0]]);
        assert_eq!(
            [25.0, 26.0, 99.5, 100.0].map(|time| clock.shows(time)),
            [25.0, 27.0, 100.5, 100.0]
        );
        assert_eq!(
            [25.0, 26.5, 27.0, 100.5, 101.0].map(|shown| clock.time_of(shown)),
            [25.0, 26.5, 26.0, 99.5, 101.0]
        );
    }
}
