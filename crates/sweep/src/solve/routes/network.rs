//! A case at one level, as the solver sees it: items of plain sizes, and resources of plain room.
//!
//! The first items are the orders. After them comes one for each run that has a charge, since a cost
//! that orders share cannot belong to any one route. That item either loads nothing and pays the
//! charge, or cancels the run by filling all its room. A plan's cost is then still a sum over items,
//! on which presolve, pricing and every bound rest.
//!
//! An order of size 0, as a fuzzy one may be at a low λ, would fit beside that. So if there are any,
//! each charged run has a second resource, its *gate*, on which only they take room.

use freight_core::{Case, Level, Resource, ResourceId, RunId, TOLERANCE};

use crate::solve::milp::{common_step, whole_steps};

/// A size up to this could hide in the tolerance of a run's room.
const NO_SIZE: f64 = 2.0 * TOLERANCE;

pub struct Network<'a> {
    pub case: &'a Case,
    pub level: Level,
    /// By resource, and then by gate; infinite where it is unlimited.
    pub rooms: Vec<f64>,
    /// By item.
    pub sizes: Vec<f64>,
    /// By item; empty if no run has a charge.
    loading: Vec<Loading>,
}

/// What an item loads when it takes a run.
#[derive(Clone, Copy)]
struct Loading {
    room: bool,
    gate: bool,
}

impl Loading {
    const USUAL: Self = Self {
        room: true,
        gate: false,
    };
}

impl<'a> Network<'a> {
    pub fn new(case: &'a Case, level: Level) -> Self {
        let orders = 0..case.orders().len();
        let mut network = Self {
            case,
            level,
            rooms: case.resources().map(|id| case.room_of(id, level)).collect(),
            sizes: orders.map(|order| case.size(order, level)).collect(),
            loading: Vec::new(),
        };
        if !case.charged_runs().is_empty() {
            network.add_charges();
        }
        network
    }

    fn add_charges(&mut self) {
        let (sizeless, sized): (Vec<f64>, Vec<f64>) =
            self.sizes.iter().partition(|&&size| size <= NO_SIZE);
        let has_gates = !sizeless.is_empty();
        self.loading = self
            .sizes
            .iter()
            .map(|&size| Loading {
                room: size > NO_SIZE,
                gate: size <= NO_SIZE,
            })
            .collect();

        let smallest = sized.iter().copied().fold(f64::INFINITY, f64::min);
        // Twice the demand is room for all, however their sum is rounded.
        let (enough, step) = (2.0 * sized.iter().sum::<f64>(), common_step(&sized));
        for &run in self.case.charged_runs() {
            let room = &mut self.rooms[ResourceId::of_run(run).index()];
            let is_usable = smallest <= *room;
            let mut size = 1.0;
            if is_usable {
                *room = room.min(enough + TOLERANCE);
                // In the orders' own steps, it keeps the row whole for presolve and cuts.
                size = step.map_or(*room - TOLERANCE, |step| {
                    room.min(whole_steps(*room, step) * step)
                });
                *room = room.min(size + TOLERANCE);
            }
            self.sizes.push(size);
            self.loading.push(Loading {
                room: is_usable,
                gate: has_gates,
            });
            self.rooms.extend(has_gates.then_some(size + TOLERANCE));
        }

        let (orders, charges) = self.sizes.split_at_mut(self.case.orders().len());
        let narrowest_gate = charges.iter().copied().fold(f64::INFINITY, f64::min);
        for size in orders.iter_mut().filter(|size| **size <= NO_SIZE) {
            *size = narrowest_gate / sizeless.len() as f64;
        }
    }

    /// The run whose charge an item stands for; `None` if it is an order.
    pub fn charged_run(&self, item: usize) -> Option<RunId> {
        Some(self.case.charged_runs()[item.checked_sub(self.case.orders().len())?])
    }

    pub fn room(&self, resource: ResourceId) -> f64 {
        self.rooms[resource.index()]
    }

    /// The run to which a gate belongs; `None` for a resource of the case itself.
    pub fn run_of_gate(&self, id: ResourceId) -> Option<RunId> {
        Some(self.case.charged_runs()[id.index().checked_sub(self.case.resources().len())?])
    }

    fn gate(&self, id: ResourceId) -> Option<ResourceId> {
        let Resource::Run(run) = self.case.resource(id) else {
            return None;
        };
        let position = self.case.charged_runs().binary_search(&run).ok()?;
        Some(ResourceId((self.case.resources().len() + position) as u32))
    }

    /// What an item loads by taking some runs, after another or from its origin.
    #[inline]
    pub fn loaded(
        &self,
        item: usize,
        previous: Option<RunId>,
        runs: impl Iterator<Item = RunId> + Clone,
    ) -> impl Iterator<Item = ResourceId> + Clone {
        let Loading { room, gate } = self.loading.get(item).copied().unwrap_or(Loading::USUAL);
        let steps = runs.scan(previous, |previous, run| {
            Some(self.case.loaded_by_step(previous.replace(run), run))
        });
        steps.flatten().flat_map(move |id| {
            room.then_some(id)
                .into_iter()
                .chain(gate.then(|| self.gate(id)).flatten())
        })
    }

    /// Likewise by a whole route.
    #[inline]
    pub fn loaded_by(
        &self,
        item: usize,
        route: &[RunId],
    ) -> impl Iterator<Item = ResourceId> + Clone {
        self.loaded(item, None, route.iter().copied())
    }

    /// Those of them that could fill up.
    #[inline]
    pub fn limited(
        &self,
        item: usize,
        route: &[RunId],
    ) -> impl Iterator<Item = ResourceId> + Clone {
        let loaded = self.loaded_by(item, route);
        loaded.filter(|&resource| self.room(resource).is_finite())
    }
}
