//! The solver's reasons in words, with the user's names and the keys to change.

use freight_core::{Case, Fuzzy, RunId};
use report::format::{brief, counted};

use crate::input::{Network, quoted};
use crate::solve::infeasibility::{MOST_EXPLAINED, Obstacle, Overflow, Reason, Stranded};
use crate::solve::routes::listing::{Counted, Excess};

const OUT_OF_TIME: &str = "`solver.seconds` ran out before the cause was found";

/// Why a case with such an order is refused.
pub fn refusal(network: &Network, case: &Case, Excess { order, limit, of }: Excess) -> String {
    let counted = match of {
        Counted::Routes => "routes",
        Counted::Legs => "legs in its routes",
        Counted::Starts => "starts of routes",
        Counted::Steps => "departures to try",
    };
    format!(
        "order {} has over {limit} {counted}, the limit; lower `max_legs` ({}) or `horizon_h`",
        quoted(&network.orders[order].order_id),
        case.max_legs(),
    )
}

pub struct Wording<'a> {
    pub network: &'a Network,
    pub case: &'a Case,
    pub horizon_h: f64,
}

impl Wording<'_> {
    pub fn reason(&self, reason: &Reason) -> String {
        match reason {
            Reason::Stranded(stranded) => self.stranded(stranded),
            Reason::Shortfall(overflows) => self.shortfall(overflows),
            Reason::OutOfTime => format!("there is no plan, but {OUT_OF_TIME}"),
        }
    }

    pub fn stranded(&self, stranded: &Stranded) -> String {
        let mut parts = Vec::new();
        for (order, obstacle) in &stranded.first {
            let name = quoted(&self.network.orders[*order].order_id);
            parts.push(format!(
                "order {name} has no route: {}",
                self.obstacle(*order, obstacle)
            ));
        }
        listed(parts, stranded.count, "; ", "order")
    }

    fn shortfall(&self, overflows: &[Overflow]) -> String {
        const SHORT: &str = "every order has a route, but capacity is short";
        if overflows.is_empty() {
            return SHORT.into();
        }
        let describe = |overflow: &Overflow| {
            format!("{} by {} TEU", self.run(overflow.run), brief(overflow.teu))
        };
        let parts = overflows
            .iter()
            .take(MOST_EXPLAINED)
            .map(describe)
            .collect();
        format!(
            "{SHORT}; the nearest plan found overfills {}",
            listed(parts, overflows.len(), ", ", "run")
        )
    }

    fn obstacle(&self, order: usize, obstacle: &Obstacle) -> String {
        let order = &self.case.orders()[order];
        let [from, to] =
            [order.origin, order.destination].map(|node| quoted(&self.network.nodes[node]));
        match *obstacle {
            Obstacle::NoConnection => format!("there is no connection from {from} to {to}"),
            Obstacle::TooManyLegs(legs) => {
                format!(
                    "it takes {legs} legs from {from} to {to}, and `max_legs` is {}",
                    self.case.max_legs()
                )
            }
            Obstacle::TooLarge { run, room } => format!(
                "its {} TEU are too large for any run it can take; the roomiest route has {} TEU on {}",
                brief(order.teu),
                brief(without_tolerance(room)),
                self.run(run)
            ),
            Obstacle::NoRun { service } => {
                format!(
                    "{} first departs after {}",
                    self.service(service),
                    self.horizon()
                )
            }
            Obstacle::Missed {
                service,
                departure_h,
                loaded_h,
            } => self.miss(service, departure_h, loaded_h),
            Obstacle::MissedEverywhere => "it misses a departure on every connection".into(),
            Obstacle::OutOfTime => OUT_OF_TIME.into(),
        }
    }

    fn miss(&self, service: usize, departure_h: Fuzzy, loaded_h: Fuzzy) -> String {
        let miss = format!(
            "it misses the departure of {} at {} h, being loaded at {} h (credibility {})",
            self.service(service),
            brief(departure_h.likely()),
            brief(loaded_h.likely()),
            brief((departure_h - loaded_h).credibility_at_least(0.0)),
        );
        match self.case.services()[service].period_h {
            Some(_) => format!("{miss}, and no later run is within {}", self.horizon()),
            None => miss,
        }
    }

    fn horizon(&self) -> String {
        format!("the horizon, `horizon_h` = {}", brief(self.horizon_h))
    }

    fn service(&self, service: usize) -> String {
        quoted(&self.network.services[service].service_id)
    }

    fn run(&self, run: RunId) -> String {
        let run = &self.case.runs()[run as usize];
        match run.departure_h {
            Some(_) => format!("{} run {}", self.service(run.service), run.number),
            None => self.service(run.service),
        }
    }
}

/// Room includes the solver's tolerance, which would show where the capacity is 0.
fn without_tolerance(room: f64) -> f64 {
    (room * 1e6).round() / 1e6
}

/// The parts, and how many more of `count` there are.
fn listed(mut parts: Vec<String>, count: usize, separator: &str, noun: &str) -> String {
    if count > parts.len() {
        parts.push(format!(
            "and {}",
            counted(count - parts.len(), &format!("more {noun}"))
        ));
    }
    parts.join(separator)
}
