//! A case at one level, where sizes and capacities have become plain numbers.

use freight_core::{Case, Level, ResourceId, RunId};

pub struct Network<'a> {
    pub case: &'a Case,
    pub level: Level,
    /// By resource; infinite where it is unlimited.
    pub rooms: Vec<f64>,
    /// By order.
    pub sizes: Vec<f64>,
}

impl<'a> Network<'a> {
    pub fn new(case: &'a Case, level: Level) -> Self {
        let orders = 0..case.orders().len();
        Self {
            case,
            level,
            rooms: case.resources().map(|id| case.room_of(id, level)).collect(),
            sizes: orders.map(|order| case.size(order, level)).collect(),
        }
    }

    pub fn room(&self, resource: ResourceId) -> f64 {
        self.rooms[resource.index()]
    }

    /// The resources that a route loads and that could fill up.
    pub fn limited(&self, route: &[RunId]) -> impl Iterator<Item = ResourceId> + Clone {
        let loaded = self.case.loaded_by(route);
        loaded.filter(|&resource| self.room(resource).is_finite())
    }
}
