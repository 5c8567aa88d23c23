//! Listing every route of a case, if they are few.
//!
//! One list serves every cell, and lets presolve and the two-phase method see the whole problem. Whether a
//! case is listed follows from counts alone, unless the deadline comes first.

use freight_core::{Case, Walk};
use rand::SeedableRng;
use rand::seq::SliceRandom;
use rand_xoshiro::SplitMix64;
use rayon::prelude::*;

use super::{Catalogue, FoundRoute, Routes};
use crate::solve::deadline::{Deadline, Timer};

/// Orders that are listed between two looks at the totals.
const BATCH: usize = 8;
/// One order may have this share of the routes that are allowed in all, so that a timetable is
/// soon seen to have too many.
const SHARE_OF_ONE_ORDER: f64 = 1.0 / 50.0;
/// For each route that is allowed, so many services and departures may be tried, caught or missed.
const STEPS_A_ROUTE: usize = 50;

/// Listing is given up early, which saves its memory, if so many orders show it heading for so many times
/// the routes that are allowed.
const FEWEST_TO_EXTRAPOLATE: usize = 256;
const FAR_OVER: usize = 2;

/// How much listing may take.
#[derive(Clone, Copy)]
pub struct Listing {
    /// The most routes of all orders together.
    pub most: usize,
    pub deadline: Deadline,
    /// Must be false inside a solve: a rayon worker that waits takes up other work, which could be
    /// a whole cell.
    pub parallel: bool,
}

impl Listing {
    /// Every route of every order; `None` if they are too many.
    pub fn list(self, case: &Case) -> Option<Catalogue> {
        // In a shuffled order, the first few are a fair sample however the table is sorted.
        let mut orders: Vec<usize> = (0..case.orders().len()).collect();
        orders.shuffle(&mut SplitMix64::seed_from_u64(0));
        let mut listed = vec![Routes::default(); orders.len()];
        let (mut done, mut routes_in_all, mut steps_in_all) = (0, 0, 0);
        for batch in orders.chunks(BATCH) {
            let list = |&order: &usize| self.routes_of(case, order);
            let found: Option<Vec<_>> = if self.parallel {
                batch.par_iter().map(list).collect()
            } else {
                batch.iter().map(list).collect()
            };
            for (&order, (routes, steps)) in batch.iter().zip(found?) {
                routes_in_all += routes.routes.len();
                steps_in_all += steps;
                listed[order] = routes;
            }
            done += batch.len();
            let is_heading_over = done >= FEWEST_TO_EXTRAPOLATE
                && routes_in_all * orders.len() > FAR_OVER * self.most * done;
            let is_over = is_heading_over
                || routes_in_all > self.most
                || steps_in_all > STEPS_A_ROUTE * self.most;
            // Many small orders would never make a timer of their own look at the clock.
            if is_over || done > BATCH && self.deadline.passed() {
                return None;
            }
        }
        for &run in case.charged_runs() {
            let mut choices = Routes::default();
            choices.add_new(&FoundRoute::of_charge(case, run));
            listed.push(choices);
        }
        Some(Catalogue(listed))
    }

    /// An order's routes, and the steps that it took to find them.
    fn routes_of(self, case: &Case, order: usize) -> Option<(Routes, usize)> {
        let most = (SHARE_OF_ONE_ORDER * self.most as f64) as usize;
        let destination = case.orders()[order].destination;
        let (mut routes, mut steps, mut timer) = (Routes::default(), 0, Timer::new(self.deadline));
        let go_on = || {
            steps += 1;
            steps <= STEPS_A_ROUTE * most && timer.tick()
        };
        let is_whole = case.walk_while(order, go_on, |runs, trip| {
            if trip.node == destination {
                routes.push(runs, trip);
            }
            if routes.routes.len() > most {
                Walk::Stop
            } else {
                Walk::Deeper
            }
        });
        routes.shrink_to_fit();
        is_whole.then_some((routes, steps))
    }
}
