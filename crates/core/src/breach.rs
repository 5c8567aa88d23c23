//! The ways in which a plan can fail, in a scenario or at a level.

use crate::resource::{Resource, ResourceId};
use crate::{Case, Level, Plan, RunId};

/// A way in which a plan fails in a scenario, in the paper's model. [`Breach`] has all ways.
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

/// A way in which a plan fails in a scenario.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Breach {
    /// One of the paper's.
    Failure(Failure),
    /// An order that caught its departures arrives before its hard window.
    Early {
        /// The run of its last leg.
        run: RunId,
        /// The order's position in the case.
        order: usize,
    },
    /// An order that caught its departures arrives after its hard window.
    Late {
        /// The run of its last leg.
        run: RunId,
        /// The order's position in the case.
        order: usize,
    },
    /// More changes vehicle at a node than its capacity allows.
    Terminal {
        /// The node.
        node: usize,
    },
}

impl Breach {
    pub(crate) fn overfull(case: &Case, resource: ResourceId) -> Self {
        match case.resource(resource) {
            Resource::Run(run) => Self::Failure(Failure::Capacity { run }),
            Resource::Terminal(node) => Self::Terminal { node },
        }
    }
}

impl Plan {
    /// The constraints that do not hold at this level, each with the degree to which it does. There
    /// are none exactly if [`Self::holds_at`] is true.
    #[doc(hidden)]
    pub fn breaches(&self, case: &Case, level: Level) -> Vec<(Breach, f64)> {
        let (measure, mut breaches) = (case.measure(), Vec::new());
        for legs in self.legs.chunk_by(|a, b| a.order == b.order) {
            let (order, last) = (legs[0].order, &legs[legs.len() - 1]);
            let journey = case.journey(order);
            let mut slacks = Vec::new();
            let route: Vec<RunId> = legs.iter().map(|leg| leg.run).collect();
            let followed = journey.follow(&route, |runs, before, _| {
                let missed = Breach::Failure(Failure::Departure {
                    run: runs[0],
                    order,
                });
                slacks.push((missed, journey.slack(before, runs[0])));
            });
            followed.expect("a plan has a route for each order");
            let (run, shipment) = (last.run, journey.shipment);
            slacks.push((
                Breach::Early { run, order },
                shipment.early_slack(last.arrive_h),
            ));
            slacks.push((
                Breach::Late { run, order },
                shipment.late_slack(last.arrive_h),
            ));
            for (breach, slack) in slacks {
                let broken = slack.filter(|&slack| !measure.holds(slack, level));
                breaches.extend(broken.map(|slack| (breach, measure.degree_at_least(slack, 0.0))));
            }
        }
        for usage in self.usage.iter().filter(|usage| !usage.fits(case, level)) {
            breaches.push((
                Breach::overfull(case, usage.resource),
                usage.credibility(case),
            ));
        }
        breaches
    }
}
