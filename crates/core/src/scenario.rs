//! Fuzzy simulation (section 6.5): crisp draws of the fuzzy numbers, and plans tried on them.

use rand_xoshiro::SplitMix64;
use rand_xoshiro::rand_core::{RngCore, SeedableRng};

use crate::case::Quantity;
use crate::{Case, Fuzzy, Plan, RunId, TOLERANCE};

/// One draw of every run's capacity, travel time, departure and handling times.
///
/// Each value is a function of the seed, the scenario's number and the run alone, computed with
/// integer arithmetic and square roots. It is therefore the same on any platform, whichever other
/// values are drawn.
#[derive(Clone, Copy, Debug)]
pub struct Scenario {
    key: u64,
}

fn mix(value: u64) -> u64 {
    SplitMix64::seed_from_u64(value).next_u64()
}

impl Scenario {
    /// Scenario `number` of a seed.
    pub fn new(seed: u64, number: u64) -> Self {
        Self {
            key: mix(mix(seed) ^ mix(!number)),
        }
    }

    /// The crisp case with this scenario's values.
    pub fn case(self, case: &Case) -> Case {
        case.made_crisp(|run, which, number| self.draw(run, which, number))
    }

    fn draw(self, run: RunId, which: Quantity, number: Fuzzy) -> f64 {
        if number.min() == number.max() {
            return number.likely();
        }
        let bits = mix(self.key ^ mix(u64::from(run) << 3 | which as u64));
        number.quantile((bits >> 11) as f64 / (1u64 << 53) as f64)
    }
}

/// A way in which a plan fails in a scenario.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Failure {
    /// An order is not loaded by this run's departure (eq. 44). Only its first miss counts.
    Departure {
        /// The run missed.
        run: RunId,
        /// The order's position in the case.
        order: usize,
    },
    /// The planned load exceeds this run's capacity (eq. 45).
    Capacity {
        /// The overfull run.
        run: RunId,
    },
}

#[derive(Clone, Copy, Default)]
struct Drawn {
    departure: Option<f64>,
    capacity: f64,
    loading: (f64, f64),
    /// Travel and unloading: hours, and hours for each TEU.
    rest: (f64, f64),
}

/// Tries plans on scenarios, drawing only the runs that they use.
pub struct Trial<'a> {
    case: &'a Case,
    plans: &'a [&'a Plan],
    used: Vec<RunId>,
    drawn: Vec<Drawn>,
}

impl<'a> Trial<'a> {
    /// Prepares to try these plans of the case.
    pub fn new(case: &'a Case, plans: &'a [&'a Plan]) -> Self {
        let mut used: Vec<_> = plans
            .iter()
            .flat_map(|plan| &plan.loads)
            .map(|load| load.run)
            .collect();
        used.sort_unstable();
        used.dedup();
        Self {
            case,
            plans,
            used,
            drawn: vec![Drawn::default(); case.runs().len()],
        }
    }

    /// Calls `fails` with the plan's position for each failure in the scenario, plan by plan.
    pub fn run(&mut self, scenario: Scenario, mut fails: impl FnMut(usize, Failure)) {
        for &id in &self.used {
            let run = &self.case.runs()[id as usize];
            let draw = |which, number| scenario.draw(id, which, number);
            self.drawn[id as usize] = Drawn {
                departure: run
                    .departure_h
                    .map(|number| draw(Quantity::Departure, number)),
                capacity: run
                    .capacity_teu
                    .map_or(f64::INFINITY, |number| draw(Quantity::Capacity, number)),
                loading: (
                    draw(Quantity::Loading, run.loading.fixed_h),
                    draw(Quantity::LoadingPerTeu, run.loading.per_teu_h),
                ),
                rest: (
                    draw(Quantity::Travel, run.travel_h)
                        + draw(Quantity::Unloading, run.unloading.fixed_h),
                    draw(Quantity::UnloadingPerTeu, run.unloading.per_teu_h),
                ),
            };
        }
        for (index, plan) in self.plans.iter().enumerate() {
            for legs in plan.legs.chunk_by(|a, b| a.order == b.order) {
                let order = &self.case.orders()[legs[0].order];
                let mut time = order.release_h;
                for leg in legs {
                    let run = &self.drawn[leg.run as usize];
                    let loaded = time + run.loading.0 + order.teu * run.loading.1;
                    let departure = run.departure.unwrap_or(loaded);
                    if loaded > departure + TOLERANCE {
                        fails(
                            index,
                            Failure::Departure {
                                run: leg.run,
                                order: leg.order,
                            },
                        );
                        break;
                    }
                    time = departure + run.rest.0 + order.teu * run.rest.1;
                }
            }
            for load in plan
                .loads
                .iter()
                .filter(|load| load.teu > self.drawn[load.run as usize].capacity + TOLERANCE)
            {
                fails(index, Failure::Capacity { run: load.run });
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const DRAWS: u64 = 40_000;

    fn draws(number: Fuzzy, run: RunId, which: Quantity) -> Vec<f64> {
        (0..DRAWS)
            .map(|k| Scenario::new(7, k).draw(run, which, number))
            .collect()
    }

    #[test]
    fn draws_follow_the_triangular_distribution() {
        for (a, c, b) in [(45.0, 50.0, 65.0), (2.0, 2.0, 5.0), (2.0, 5.0, 5.0)] {
            let mut values = draws(Fuzzy::new(a, c, b).unwrap(), 3, Quantity::Travel);
            values.sort_by(f64::total_cmp);
            assert!(a <= values[0] && values[values.len() - 1] <= b);
            let closed_form = |x: f64| match x < c {
                true => (x - a).powi(2) / ((b - a) * (c - a)),
                false => 1.0 - (b - x).powi(2) / ((b - a) * (b - c)),
            };
            let distances = values
                .iter()
                .enumerate()
                .map(|(i, &x)| (closed_form(x) - i as f64 / DRAWS as f64).abs());
            // The Kolmogorov-Smirnov bound at the 0.1% level.
            assert!(distances.fold(0.0, f64::max) < 1.95 / (DRAWS as f64).sqrt());
        }
    }

    #[test]
    fn a_crisp_number_is_drawn_exactly() {
        assert!(
            draws(Fuzzy::crisp(0.3), 0, Quantity::Capacity)
                .iter()
                .all(|&value| value == 0.3)
        );
    }

    #[test]
    fn runs_and_ends_are_drawn_independently() {
        let number = Fuzzy::new(-1.0, 0.0, 1.0).unwrap();
        let first = draws(number, 0, Quantity::Loading);
        for other in [
            draws(number, 1, Quantity::Loading),
            draws(number, 0, Quantity::Unloading),
        ] {
            let covariance =
                first.iter().zip(&other).map(|(a, b)| a * b).sum::<f64>() / DRAWS as f64;
            assert!((covariance * 6.0).abs() < 0.02, "the variance is 1/6");
        }
    }
}
