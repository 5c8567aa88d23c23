//! Label setting over the timetable, for one order (Irnich and Desaulniers 2005).
//!
//! A *label* is the start of a route. Its *key* is its priced value plus a lower bound on the rest,
//! and labels are settled by rising key, as in A*. So routes come out best first, and whenever the
//! search stops, the least key left is a lower bound on every route not yet found.
//!
//! A label's successors are made one at a time, each only when a bound on its key comes up (partial
//! expansion; Yoshizumi, Miura and Ishida 2000). A service that leads the wrong way, or a departure
//! next week, then costs nothing, however long the timetable is.
//!
//! A label is dropped if another at its node [dominates](dominance) it.

mod dominance;
mod queue;

use std::collections::BinaryHeap;

use freight_core::{Journey, Order, Ride, RunId, Trip};
use rustc_hash::FxHashMap;

use self::dominance::Place;
use self::queue::{LabelId, Task, Waiting};
use super::completion::{Completion, Completions, Exit};
use super::last_stretch::LastStretch;
use super::{FoundRoute, Network, Prices, Rates};
use crate::solve::deadline::Timer;
use crate::solve::limits::LABELS;
use crate::solve::tolerances::ROUNDING;

/// Which routes of which order a search is for.
#[derive(Clone, Copy)]
pub struct Wanted {
    pub order: usize,
    /// At most so many.
    pub count: usize,
    /// Only those with a priced value below this.
    pub below: f64,
    /// Only those that load no resource with less room than this.
    pub least_room: f64,
    /// Routes whose objective without prices is above this are of no use, and count as not there.
    pub useless_above: f64,
    /// The labels after which the search gives up.
    pub most_labels: usize,
}

impl Wanted {
    /// The best route on which an order alone would fit.
    pub fn best_of(network: &Network, order: usize) -> Self {
        Self {
            order,
            count: 1,
            below: f64::INFINITY,
            least_room: network.sizes[order],
            useless_above: f64::INFINITY,
            most_labels: LABELS,
        }
    }
}

/// The nodes that a route must not visit twice, besides its origin.
#[derive(Clone, Copy)]
pub(super) enum Elementary<'a> {
    At(&'a [usize]),
    Everywhere,
}

impl Elementary<'_> {
    fn holds_at(self, node: usize) -> bool {
        match self {
            Self::At(nodes) => nodes.contains(&node),
            Self::Everywhere => true,
        }
    }
}

/// How a label may go on. Being earlier is no advantage to an order that could come before its hard
/// window, unless a departure is still to come. So such a label is split in two, and only the few that
/// can finish in time by a [last stretch](super::last_stretch) escape dominance.
#[derive(Clone, Copy, PartialEq)]
enum Ahead {
    Anything,
    Departure,
    NoDeparture,
}

/// The start of a route.
#[derive(Clone, Copy)]
struct Label {
    ahead: Ahead,
    trip: Trip,
    /// The label before its last ride, and that ride; `None` at the origin.
    from: Option<(LabelId, Ride)>,
    legs: usize,
    /// Its objective and the prices of what it loads, together.
    value: f64,
    /// Those prices alone.
    paid: f64,
}

/// A label whose turn has come.
#[derive(Clone, Copy)]
pub(super) struct Settled {
    pub label: LabelId,
    pub key: f64,
}

/// One search for the routes of one order, which hands them out best first.
pub(super) struct Search<'a> {
    network: &'a Network<'a>,
    completions: &'a Completions<'a>,
    rates: Rates,
    prices: &'a Prices,
    wanted: Wanted,
    elementary: Elementary<'a>,
    order: &'a Order,
    journey: Journey<'a>,
    completion: &'a Completion,
    /// `None` if no label needs to be split.
    last_stretch: Option<LastStretch>,
    most_legs: usize,
    /// The most that being an hour earlier can add to the value, in storage or early penalty.
    cost_of_an_early_hour: f64,

    labels: Vec<Label>,
    queue: BinaryHeap<Waiting>,
    queued: u32,
    /// The key whose turn it is.
    current_key: f64,
    /// The least key that was not queued for being too high.
    least_dropped: f64,
    /// The settled labels that may dominate others; `None` if none is to be dropped.
    settled: Option<FxHashMap<Place, Vec<LabelId>>>,
}

impl<'a> Search<'a> {
    pub fn new(
        network: &'a Network,
        completions: &'a Completions<'a>,
        wanted: Wanted,
        prices: &'a Prices,
        elementary: Elementary<'a>,
    ) -> Self {
        let (case, rates) = (network.case, completions.rates);
        let order = &case.orders()[wanted.order];
        let hourly_rate = completions.dearest_storage.max(order.early_per_teu_h);
        let journey = case.journey(wanted.order);
        let splits = completions.is_first_in_first_out && journey.hard_window()[0].is_finite();
        let mut search = Self {
            network,
            completions,
            rates,
            prices,
            wanted,
            elementary,
            order,
            last_stretch: splits
                .then(|| LastStretch::new(network, completions, &journey, order.teu)),
            journey,
            completion: completions.to(order.destination),
            most_legs: case.max_legs().min(case.leaving().len() - 1),
            cost_of_an_early_hour: rates.cost * order.teu * hourly_rate,
            labels: Vec::new(),
            queue: BinaryHeap::new(),
            queued: 0,
            current_key: 0.0,
            least_dropped: f64::INFINITY,
            settled: Some(FxHashMap::default()),
        };
        search.offer_each_way(Label {
            ahead: Ahead::Anything,
            trip: search.journey.start(),
            from: None,
            legs: 0,
            value: 0.0,
            paid: 0.0,
        });
        search
    }

    /// The search with no label dropped for being dominated.
    pub fn keeping_all(self) -> Self {
        Self {
            settled: None,
            ..self
        }
    }

    /// The next label at the destination.
    pub fn next_route(&mut self, timer: &mut Timer) -> Option<Settled> {
        loop {
            let settled = self.settle_next(timer)?;
            if self.label(settled.label).trip.node == self.order.destination {
                return Some(settled);
            }
            self.extend(settled);
        }
    }

    /// The next label that is not dominated; `None` if there is none, or time or labels run out.
    pub fn settle_next(&mut self, timer: &mut Timer) -> Option<Settled> {
        while self.labels.len() < self.wanted.most_labels && timer.tick() {
            let Waiting {
                key, label, task, ..
            } = self.queue.pop()?;
            self.current_key = key;
            match task {
                Task::Settle if self.settle(label) => return Some(Settled { label, key }),
                Task::Settle => {}
                Task::Leave { exit } => self.leave(label, exit),
                Task::Board { exit, run } => self.board(label, exit, run),
            }
        }
        None
    }

    /// Lets the search go on from a label.
    pub fn extend(&mut self, Settled { label, .. }: Settled) {
        if self.label(label).trip.node != self.order.destination {
            self.queue_exit(label, 0);
        }
    }

    /// No route that is yet to be found, and is not dominated, has a lower priced value.
    pub fn least_left(&self) -> f64 {
        let next = self.queue.peek().map_or(f64::INFINITY, |next| next.key);
        next.min(self.least_dropped)
    }

    pub fn route(&self, label: LabelId) -> FoundRoute {
        let rides = self
            .path(self.label(label))
            .filter_map(|label| Some(label.from?.1));
        let rides: Vec<Ride> = rides.collect();
        let runs = rides
            .into_iter()
            .rev()
            .flat_map(|ride| self.network.case.runs_of_ride(ride));
        FoundRoute::new(runs.collect(), self.trip(label))
    }

    pub fn trip(&self, label: LabelId) -> &Trip {
        &self.label(label).trip
    }

    pub fn node_visited_twice(&self, label: LabelId) -> Option<usize> {
        let visited_before = |label: &&Label| {
            let mut earlier = self.path(label).skip(1);
            earlier.any(|earlier| earlier.trip.node == label.trip.node)
        };
        let repeated = self.path(self.label(label)).find(visited_before);
        repeated.map(|label| label.trip.node)
    }

    fn label(&self, label: LabelId) -> &Label {
        &self.labels[label as usize]
    }

    /// A label and those before it, back to the origin.
    fn path<'b>(&'b self, last: &'b Label) -> impl Iterator<Item = &'b Label> {
        std::iter::successors(Some(last), |label| Some(self.label(label.from?.0)))
    }

    fn has_visited(&self, label: &Label, node: usize) -> bool {
        self.path(label).any(|earlier| earlier.trip.node == node)
    }

    fn completion_of(&self, label: &Label) -> &'a Completion {
        match label.ahead {
            Ahead::NoDeparture => self.completions.flexibly_to(self.order.destination),
            _ => self.completion,
        }
    }

    fn exits(&self, label: &Label) -> &'a [Exit] {
        self.completions
            .exits(self.completion_of(label), label.trip.node)
    }

    /// The least late penalty of a route from this label that is at a node no earlier than this. It is
    /// infinite if the route cannot keep the end of its hard window.
    fn least_penalty(&self, label: &Label, node: usize, earliest_h: f64) -> f64 {
        let arrival_h = earliest_h + self.completion_of(label).least[node].hours;
        let penalty = self.journey.least_penalty(arrival_h);
        penalty.map_or(f64::INFINITY, |penalty| self.rates.cost * penalty)
    }

    /// Queues a task unless its key shows that it leads to no wanted route, and says whether it did.
    /// The task brings the order to `node`, at about `time_h` or later.
    fn push(&mut self, label: LabelId, task: Task, key: f64, node: usize, time_h: f64) -> bool {
        let unpriced = key - self.label(label).paid;
        if !key.is_finite() || unpriced - ROUNDING * key > self.wanted.useless_above {
            return false;
        }
        // Keys that differ only by rounding are made equal, so that one of many tied routes is
        // followed to its end before the others are begun.
        let is_tied = key <= self.current_key * (1.0 + ROUNDING);
        let key = if is_tied { self.current_key } else { key };
        if key >= self.wanted.below {
            self.least_dropped = self.least_dropped.min(key);
            return false;
        }
        // With no rates most keys are equal, and the earlier labels are those that dominate.
        let tie = if self.rates == Rates::NONE {
            time_h
        } else {
            self.completion.legs[node].unwrap_or(0) as f64
        };
        self.queued += 1;
        self.queue.push(Waiting {
            key,
            tie,
            number: self.queued,
            label,
            task,
        });
        true
    }

    /// Offers a label whose clock has just been set, split in two if it could come too early.
    fn offer_each_way(&mut self, label: Label) {
        let is_there = label.trip.node == self.order.destination;
        if self.last_stretch.is_none() || is_there || self.earlier_is_no_worse(&label) {
            return self.offer(label);
        }
        for ahead in [Ahead::Departure, Ahead::NoDeparture] {
            self.offer(Label { ahead, ..label });
        }
    }

    /// Queues a new label to be settled.
    fn offer(&mut self, label: Label) {
        let (node, arrive_h) = (label.trip.node, label.trip.arrive_h);
        let mut key = label.value;
        if node != self.order.destination {
            let mut least = self.order.teu * self.completion_of(&label).least[node].value;
            if let (Ahead::NoDeparture, Some(stretch)) = (label.ahead, &self.last_stretch) {
                least = least.max(stretch.least_value(arrive_h, self.most_legs - label.legs));
            }
            if !least.is_finite() || self.is_dominated(&label) {
                return;
            }
            key += least + self.least_penalty(&label, node, arrive_h.min());
        } else if label.ahead == Ahead::Departure {
            return;
        }
        self.labels.push(label);
        let id = self.labels.len() as LabelId - 1;
        if !self.push(id, Task::Settle, key, node, arrive_h.expected()) {
            self.labels.pop();
        }
    }

    /// Queues the first exit from this position on that the label may take.
    fn queue_exit(&mut self, id: LabelId, first: u32) {
        let label = self.label(id);
        let (node, arrive_h) = (label.trip.node, label.trip.arrive_h);
        for (exit, way) in (first..).zip(&self.exits(label)[first as usize..]) {
            let to = self.completions.way(node, *way).to;
            let is_near = |left: usize| label.legs + 1 + left <= self.most_legs;
            let is_barred = to == self.order.origin
                || self.elementary.holds_at(to) && self.has_visited(label, to);
            if self.completion.legs[to].is_some_and(is_near) && !is_barred {
                // The penalty is bounded at this node, so that the key holds for later exits too.
                let rest =
                    self.order.teu * way.value + self.least_penalty(label, node, arrive_h.min());
                let task = Task::Leave { exit };
                self.push(id, task, label.value + rest, to, arrive_h.expected());
                return;
            }
        }
    }

    /// Tries the first run of an exit that the label might catch.
    fn leave(&mut self, id: LabelId, exit: u32) {
        self.queue_exit(id, exit + 1);
        let (trip, exits) = (&self.label(id).trip, self.exits(self.label(id)));
        let service = self
            .completions
            .way(trip.node, exits[exit as usize])
            .service;
        if let Some(run) = self.journey.runs_ahead(trip, service).next() {
            self.board(id, exit, run);
        }
    }

    /// Makes the label that follows by the ride from one run, if the order fits and is in time.
    fn board(&mut self, id: LabelId, exit: u32, run: RunId) {
        self.queue_later_run(id, exit, run + 1);
        let (network, before) = (self.network, self.label(id));
        let (node, order) = (before.trip.node, self.wanted.order);
        let way = self
            .completions
            .way(node, self.exits(before)[exit as usize]);
        let Some(ride) = network.case.ride_from(run, way) else {
            return;
        };
        let previous = before.from.map(|(_, previous)| previous.last);
        let loaded = network.loaded(order, previous, network.case.runs_of_ride(ride));
        let is_too_small = |resource| network.room(resource) < self.wanted.least_room;
        if loaded.clone().any(is_too_small) {
            return;
        }
        let Some(trip) = self.journey.take(&before.trip, ride) else {
            return;
        };
        if network.level.admits(trip.credibility) {
            let paid = before.paid + self.prices.paid(order, network.sizes[order], loaded);
            let label = Label {
                ahead: before.ahead,
                from: Some((id, ride)),
                legs: before.legs + 1,
                value: self.rates.of_trip(&trip) + paid,
                paid,
                trip,
            };
            if self.completions.is_flexible(way) {
                self.offer(label);
            } else {
                self.offer_each_way(Label {
                    ahead: Ahead::Anything,
                    ..label
                });
            }
        }
    }

    /// Queues a further run of an exit's service, if it has one, with a key that holds for all
    /// after it too.
    fn queue_later_run(&mut self, id: LabelId, exit: u32, run: RunId) {
        let (case, label) = (self.network.case, self.label(id));
        let chosen = self.exits(label)[exit as usize];
        let way = self.completions.way(label.trip.node, chosen);
        if case.runs_of(way.service).contains(&run)
            && let Some(least) = self.journey.least_from_run(&label.trip, run, way)
        {
            let to = way.to;
            let rest = self.order.teu * chosen.value
                + self.rates.cost * least.storage_cost
                + self.least_penalty(label, to, least.arrive_h);
            let task = Task::Board { exit, run };
            self.push(id, task, label.value + rest, to, least.depart_h);
        }
    }
}
