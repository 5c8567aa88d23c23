//! The solver's reasons in words, with the user's names and the keys to change.

use freight_core::{
    Breach, Case, Failure, Fuzzy, Level, OrderOptions, Plan, Resource, ResourceId, RunId,
};
use report::format::{brief, counted};

use crate::input::{Network, Parameters, ServiceInput, quoted};
use crate::solve::infeasibility::{MOST_EXPLAINED, Obstacle, Overflow, Reason, Stranded};
use crate::solve::tolerances::NUDGE;

const OUT_OF_TIME: &str = "`solver.seconds` ran out before the cause was found";

pub struct Wording<'a> {
    pub network: &'a Network,
    pub parameters: &'a Parameters,
    pub case: &'a Case,
    pub level: Level,
    /// What sizes are measured in.
    pub unit: &'a str,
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
            let name = quoted(&self.network.order_of(self.case, *order).order_id);
            parts.push(format!("order {name} {}", self.obstacle(*order, obstacle)));
        }
        listed(parts, stranded.count, "; ", "order")
    }

    /// The constraints that a plan breaks at the level, the least credible first.
    pub fn breaches(&self, plan: &Plan) -> String {
        let mut breaches = plan.breaches(self.case, self.level);
        breaches.sort_by(|(_, a), (_, b)| a.total_cmp(b));
        let describe = |&(breach, degree): &(Breach, f64)| {
            format!(
                "{} ({} {})",
                self.breach(breach, plan),
                self.case.measure().name(),
                brief(degree)
            )
        };
        // The lots of an order often fail alike.
        breaches.dedup_by(|later, earlier| {
            later.1 == earlier.1 && self.is_of_the_same_order(later.0, earlier.0)
        });
        let parts = breaches.iter().take(MOST_EXPLAINED).map(describe);
        listed(parts.collect(), breaches.len(), "; ", "fault")
    }

    fn is_of_the_same_order(&self, one: Breach, other: Breach) -> bool {
        let whole = |mut breach| {
            if let Breach::Failure(Failure::Departure { order, .. })
            | Breach::Early { order, .. }
            | Breach::Late { order, .. } = &mut breach
            {
                *order = self.case.lot(*order).order;
            }
            breach
        };
        whole(one) == whole(other)
    }

    fn breach(&self, breach: Breach, plan: &Plan) -> String {
        let name = |order: usize| quoted(&self.network.order_of(self.case, order).order_id);
        let outside_window = |order: usize, side: &str, limit: Option<f64>| {
            let last = plan.legs.iter().rfind(|leg| leg.order == order);
            let arrival = last.map(|leg| points(leg.arrive_h)).unwrap_or_default();
            format!(
                "order {} arrives at {arrival} h, and must not be {side} {} h",
                name(order),
                brief(limit.unwrap_or_default())
            )
        };
        match breach {
            Breach::Failure(Failure::Departure { run, order }) => {
                format!("order {} misses {}", name(order), self.run(run))
            }
            Breach::Failure(Failure::Capacity { run }) => {
                let load = plan
                    .loads
                    .iter()
                    .find(|load| load.run == run)
                    .map(|load| load.demand);
                self.overfull(
                    self.run(run),
                    [load, self.case.runs()[run as usize].capacity_teu],
                )
            }
            Breach::Terminal { node } => {
                let load = plan
                    .terminal_loads(self.case)
                    .into_iter()
                    .find(|load| load.node == node);
                self.overfull(
                    self.terminal(node),
                    [
                        load.map(|load| load.demand),
                        self.case.node_options(node).capacity_teu,
                    ],
                )
            }
            Breach::Early { order, .. } => {
                outside_window(order, "before", self.case.order_options(order).earliest_h)
            }
            Breach::Late { order, .. } => {
                outside_window(order, "after", self.case.order_options(order).latest_h)
            }
            other => unreachable!("{other:?} has no words"),
        }
    }

    fn overfull(&self, name: String, load_and_capacity: [Option<Fuzzy>; 2]) -> String {
        let [load, capacity] = load_and_capacity.map(|teu| teu.map(points).unwrap_or_default());
        format!(
            "{name} is overfull, with {load} of {capacity} {}",
            self.unit
        )
    }

    fn shortfall(&self, overflows: &[Overflow]) -> String {
        const SHORT: &str = "every order has a route, but capacity is short";
        if overflows.is_empty() {
            return SHORT.into();
        }
        let describe = |overflow: &Overflow| {
            format!(
                "{} by {}",
                self.resource(overflow.resource),
                self.amount(overflow.teu)
            )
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

    /// What is to be said of the order, after its name.
    fn obstacle(&self, index: usize, obstacle: &Obstacle) -> String {
        let order = &self.case.orders()[index];
        let [from, to] =
            [order.origin, order.destination].map(|node| quoted(&self.network.nodes[node]));
        let OrderOptions {
            earliest_h,
            latest_h,
            ..
        } = self.case.order_options(index);
        let [earliest, latest] = [earliest_h, latest_h].map(|time| brief(time.unwrap_or_default()));
        let (level, max_legs) = (self.level(), self.case.max_legs());
        let cannot_arrive = |when: String, which: &str, arrive_h: Fuzzy| {
            format!(
                "cannot arrive {when} at {level}; its {which} arrival is {}",
                points(arrive_h)
            )
        };
        let cause = match *obstacle {
            Obstacle::TooLate { arrive_h } => {
                return cannot_arrive(format!("by {latest} h"), "earliest", arrive_h);
            }
            Obstacle::TooEarly { arrive_h } => {
                return cannot_arrive(format!("as late as {earliest} h"), "latest", arrive_h);
            }
            Obstacle::OutsideWindow { arrive_h } => {
                return cannot_arrive(
                    format!("between {earliest} and {latest} h"),
                    "nearest",
                    arrive_h,
                );
            }
            Obstacle::NearWindow { arrive_h } => {
                let window = match latest_h {
                    Some(_) => format!("between {earliest} and {latest} h"),
                    None => format!("as late as {earliest} h"),
                };
                return format!(
                    "cannot arrive {window} at {level}; an arrival that comes near is {}",
                    points(arrive_h)
                );
            }
            Obstacle::NoConnection => format!("there is no connection from {from} to {to}"),
            Obstacle::TooManyLegs(legs) => {
                format!("it takes {legs} legs from {from} to {to}, and `max_legs` is {max_legs}")
            }
            Obstacle::ForbiddenTransfer => format!(
                "every connection from {from} to {to} within `max_legs` ({max_legs}) needs a transfer {}",
                self.forbidden_by()
            ),
            Obstacle::TooLarge { resource, room } => self.too_large(index, resource, room),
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
        };
        let lacks_links = matches!(obstacle, Obstacle::NoConnection | Obstacle::TooManyLegs(_));
        let has_closed = |row: &ServiceInput| row.is_closed(self.parameters);
        let advice = if lacks_links && self.network.services.iter().any(has_closed) {
            " without the closed services"
        } else if self.network.has_one_way_links && lacks_links {
            " (links run one way, unless `both_ways` is true)"
        } else {
            ""
        };
        format!("has no route: {cause}{advice}")
    }

    fn forbidden_by(&self) -> &str {
        match (
            self.network.terminals.iter().any(|node| node.closed),
            self.parameters.transfers.is_empty(),
        ) {
            (false, _) => "that `transfers` does not allow",
            (true, true) => "at a closed node",
            (true, false) => "at a closed node, or one that `transfers` does not allow",
        }
    }

    fn too_large(&self, order: usize, resource: ResourceId, room: f64) -> String {
        let mut size = self.amount(self.case.size(order, self.level));
        let demand = self.case.demand(order);
        if demand.min() < demand.max() {
            size += &format!(
                ", which is what {} needs at {},",
                points(demand),
                self.level()
            );
        }
        let is_cut = self.case.lot(order).number > 0
            || self.case.orders().len() > order + 1 && self.case.lot(order + 1).number > 0;
        let (what, advice) = match is_cut {
            true => ("lots of ", "lower `lot_teu`"),
            false => ("", "to cut it into lots, set `lot_teu`"),
        };
        format!(
            "its {what}{size} are too large for any run it can take; the roomiest route has {} on {} ({advice})",
            self.amount(without_tolerance(room)),
            self.resource(resource)
        )
    }

    /// The lowest level that a study tries is the solver's choice, and means nothing as a number.
    fn level(&self) -> String {
        match self.level.get() {
            NUDGE => "λ just above 0".into(),
            level => format!("λ = {}", brief(level)),
        }
    }

    fn amount(&self, teu: f64) -> String {
        format!("{} {}", brief(teu), self.unit)
    }

    fn miss(&self, service: usize, departure_h: Fuzzy, loaded_h: Fuzzy) -> String {
        let measure = self.case.measure();
        let miss = format!(
            "it misses the departure of {} at {} h, being loaded at {} h ({} {})",
            self.service(service),
            brief(departure_h.likely()),
            brief(loaded_h.likely()),
            measure.name(),
            brief(measure.degree_at_least(departure_h - loaded_h, 0.0)),
        );
        match self.case.services()[service].period_h {
            Some(_) => format!("{miss}, and no later run is within {}", self.horizon()),
            None => miss,
        }
    }

    fn horizon(&self) -> String {
        format!(
            "the horizon, `horizon_h` = {}",
            brief(self.network.horizon_h(self.parameters))
        )
    }

    fn service(&self, service: usize) -> String {
        quoted(&self.network.services[service].service_id)
    }

    fn resource(&self, id: ResourceId) -> String {
        match self.case.resource(id) {
            Resource::Run(run) => self.run(run),
            Resource::Terminal(node) => self.terminal(node),
        }
    }

    fn terminal(&self, node: usize) -> String {
        format!("terminal {}", quoted(&self.network.nodes[node]))
    }

    fn run(&self, run: RunId) -> String {
        let run = &self.case.runs()[run as usize];
        match run.departure_h {
            Some(_) => format!("{} run {}", self.service(run.service), run.number),
            None => self.service(run.service),
        }
    }
}

/// A fuzzy number as papers print it: `43`, `(38, 43, 51)` or all four points.
fn points(number: Fuzzy) -> String {
    match number.points().map(brief) {
        [a, _, _, d] if a == d => a,
        [a, b, c, d] if b == c => format!("({a}, {b}, {d})"),
        all => format!("({})", all.join(", ")),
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
