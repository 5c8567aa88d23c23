//! Resources: the things of limited capacity that orders share.
//!
//! Orders affect one another in one way only: each route loads some resources with the order's size,
//! and each resource must hold its total. Checking a plan, the solver and the simulation all go by
//! this file, and none of them needs to know what kind of thing a resource is.

use crate::scenario::Quantity;
use crate::{Case, Fuzzy, Level, RunId, Scenario, TOLERANCE};

/// Something that holds only so much.
#[doc(hidden)]
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Resource {
    /// The space aboard one run.
    Run(RunId),
    /// What may change vehicle at one node over the horizon.
    Terminal(usize),
}

/// A resource's number. Those of a case are numbered from 0 with no gaps.
#[doc(hidden)]
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct ResourceId(pub u32);

impl ResourceId {
    /// Its position in a list with an entry for each resource.
    #[inline]
    pub fn index(self) -> usize {
        self.0 as usize
    }

    /// Runs come first, and keep their own numbers.
    #[inline]
    pub fn of_run(run: RunId) -> Self {
        Self(run)
    }
}

#[doc(hidden)]
impl Case {
    /// All its resources.
    pub fn resources(&self) -> impl ExactSizeIterator<Item = ResourceId> + use<> {
        (0..(self.runs().len() + self.options.nodes.len()) as u32).map(ResourceId)
    }

    /// What a number stands for.
    #[inline]
    pub fn resource(&self, id: ResourceId) -> Resource {
        match id.index().checked_sub(self.runs().len()) {
            None => Resource::Run(id.0),
            Some(node) => Resource::Terminal(node),
        }
    }

    /// The resources that an order loads by taking a run, after another run or from its origin.
    #[inline]
    pub fn loaded_by_step(
        &self,
        previous: Option<RunId>,
        run: RunId,
    ) -> impl Iterator<Item = ResourceId> + Clone + use<> {
        let terminal = previous.and_then(|previous| self.limited_terminal(previous, run));
        std::iter::once(ResourceId::of_run(run)).chain(terminal)
    }

    /// The node between two runs, if it has a capacity and an order changes vehicle there.
    #[inline]
    fn limited_terminal(&self, previous: RunId, run: RunId) -> Option<ResourceId> {
        self.options.nodes.first()?;
        let node = self.service_of(run).from;
        self.options.nodes.get(node)?.capacity_teu?;
        (self.onward(previous) != Some(run)).then(|| ResourceId((self.runs().len() + node) as u32))
    }

    /// The resources that a whole route loads, each of them once.
    #[inline]
    pub fn loaded_by(&self, route: &[RunId]) -> impl Iterator<Item = ResourceId> + Clone {
        let steps = route.iter().scan(None, |previous, &run| {
            Some(self.loaded_by_step(previous.replace(run), run))
        });
        steps.flatten()
    }

    /// A resource's capacity; `None` is unlimited.
    pub fn capacity(&self, id: ResourceId) -> Option<Fuzzy> {
        match self.resource(id) {
            Resource::Run(run) => self.runs()[run as usize].capacity_teu,
            Resource::Terminal(node) => self.options.nodes[node].capacity_teu,
        }
    }

    /// The most that a resource may hold at this level under the case's measure (eq. 24), tolerance
    /// included; infinite if unlimited.
    pub fn room_of(&self, id: ResourceId, level: Level) -> f64 {
        self.capacity(id).map_or(f64::INFINITY, |capacity| {
            self.measure().at_least(capacity, level) + TOLERANCE
        })
    }
}

impl Scenario {
    /// A resource's capacity; infinite if it is unlimited.
    pub(crate) fn capacity(self, case: &Case, id: ResourceId) -> f64 {
        let draw = |capacity| match case.resource(id) {
            Resource::Run(run) => self.draw(run, Quantity::Capacity, capacity),
            Resource::Terminal(node) => self.terminal_capacity(node, capacity),
        };
        case.capacity(id).map_or(f64::INFINITY, draw)
    }
}

/// What a plan puts on one resource.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Usage {
    pub resource: ResourceId,
    /// The sum of its orders' expected sizes.
    pub teu: f64,
    /// The sum of their sizes, crisp or fuzzy.
    pub demand: Fuzzy,
}

impl Usage {
    /// The resources that some routes load, in order. There is one route for each order.
    pub fn of_routes(case: &Case, routes: &[impl AsRef<[RunId]>]) -> Vec<Self> {
        let mut users = Vec::new();
        for (order, route) in routes.iter().enumerate() {
            users.extend(case.loaded_by(route.as_ref()).map(|id| (id, order)));
        }
        users.sort_by_key(|&(id, _)| id);
        let total = |users: &[(ResourceId, usize)]| {
            let (mut teu, mut demand) = (0.0, Fuzzy::crisp(0.0));
            for &(_, order) in users {
                teu += case.orders()[order].teu;
                demand = demand + case.demand(order);
            }
            Self {
                resource: users[0].0,
                teu,
                demand,
            }
        };
        users.chunk_by(|a, b| a.0 == b.0).map(total).collect()
    }

    /// Cr{capacity ≥ load}, or that degree under the case's measure.
    pub fn credibility(&self, case: &Case) -> f64 {
        let measure = case.measure();
        match case.capacity(self.resource) {
            None => 1.0,
            // The same as the next, with one rounding less.
            Some(capacity) if self.demand.is_crisp() => measure.degree_at_least(capacity, self.teu),
            Some(capacity) => measure.degree_at_least(capacity - self.demand, 0.0),
        }
    }

    /// Whether it fits at this level.
    pub fn fits(&self, case: &Case, level: Level) -> bool {
        case.measure().at_most(self.demand, level) <= case.room_of(self.resource, level)
    }
}
