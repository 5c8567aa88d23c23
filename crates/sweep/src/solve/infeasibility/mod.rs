//! Why a case has no plan at some level.
//!
//! Either some order has no route even on its own, or the orders do not fit together. This finds
//! out which, and what stands in the way. It runs only after infeasibility has been proven, so
//! nothing here affects a verdict.

mod obstacle;
mod shortfall;
mod stranded;

use freight_core::{Fuzzy, Level, ResourceId};

pub use self::stranded::stranded_orders;
use super::Instance;
use super::milp::Budget;

/// The most orders whose obstacle is looked for.
pub const MOST_EXPLAINED: usize = 4;

/// Why there is no plan.
pub enum Reason {
    Stranded(Stranded),
    /// Every order has a route, but capacity is short. These resources overflow in the nearest plan
    /// found, the fullest first; there are none if no such plan was found.
    Shortfall(Vec<Overflow>),
    /// Time ran out before it was known which of the two it is.
    OutOfTime,
}

/// The orders that have no route even on their own.
pub struct Stranded {
    pub count: usize,
    /// The first of them, each with what stops it.
    pub first: Vec<(usize, Obstacle)>,
}

/// By how much a resource is overfull.
pub struct Overflow {
    pub resource: ResourceId,
    pub teu: f64,
}

/// What stops one order.
pub enum Obstacle {
    /// No services lead from its origin to its destination.
    NoConnection,
    /// The shortest connection has so many legs, more than a route may have.
    TooManyLegs(usize),
    /// It is on time for some routes, of which the roomiest has only this room, on this
    /// resource.
    TooLarge { resource: ResourceId, room: f64 },
    /// Every connection within `max_legs` needs a transfer that is not allowed.
    ForbiddenTransfer,
    /// It catches its departures on some routes, but even this arrival, the earliest, is after its
    /// hard window.
    TooLate { arrive_h: Fuzzy },
    /// Likewise, but even this arrival, the latest, is before it.
    TooEarly { arrive_h: Fuzzy },
    /// Some arrivals are early enough and some late enough, but none is both. This one is nearest.
    OutsideWindow { arrive_h: Fuzzy },
    /// Its earliest arrival is before the window, and every other misses it too. They are too many to
    /// find the nearest, but this one is near.
    NearWindow { arrive_h: Fuzzy },
    /// A service that it needs has no run within the horizon.
    NoRun { service: usize },
    /// It is loaded too late for the last departure of a service that it needs.
    Missed {
        service: usize,
        departure_h: Fuzzy,
        loaded_h: Fuzzy,
    },
    /// It is too late on every connection, with no one service to blame.
    MissedEverywhere,
    /// Time ran out before the obstacle was found.
    OutOfTime,
}

pub fn explain(instance: &Instance, level: Level, budget: &Budget) -> Reason {
    let mut walker = stranded::Walker::new(&instance.case, level, budget.deadline);
    match walker.stranded() {
        Some(stranded) => Reason::Stranded(stranded),
        None if walker.out_of_time() => Reason::OutOfTime,
        None => Reason::Shortfall(shortfall::overflows(instance, level, budget)),
    }
}
