//! What a search for routes minimises: rates for cost and emission, and prices for resources.

use freight_core::{ResourceId, Trip, Weights};
use rustc_hash::FxHashMap;

use super::FoundRoute;

/// What a unit of cost and a kg of CO₂ count for. Unlike weights, both may be 0.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Rates {
    pub cost: f64,
    pub emission: f64,
}

impl Rates {
    pub const NONE: Self = Self {
        cost: 0.0,
        emission: 0.0,
    };

    pub fn of(self, cost: f64, emission_kg: f64) -> f64 {
        self.cost * cost + self.emission * emission_kg
    }

    pub fn of_trip(self, trip: &Trip) -> f64 {
        self.of(trip.costs.total(), trip.emission_kg)
    }

    pub fn of_route(self, route: &FoundRoute) -> f64 {
        self.of(route.cost, route.emission_kg)
    }

    /// These rates with so many times some weights added.
    pub fn plus(self, times: f64, weights: Weights) -> Self {
        Self {
            cost: self.cost + times * weights.cost(),
            emission: self.emission + times * weights.emission(),
        }
    }
}

impl From<Weights> for Rates {
    fn from(weights: Weights) -> Self {
        Self::NONE.plus(1.0, weights)
    }
}

/// What it costs to load resources, from the duals of an LP or from the knapsack bound. None is negative.
#[derive(Clone, Default)]
pub struct Prices {
    /// For each TEU of a resource's room.
    pub of_room: FxHashMap<ResourceId, f64>,
    /// A further amount for one order on one resource, from the cuts or that bound.
    pub of_order: FxHashMap<(usize, ResourceId), f64>,
}

impl Prices {
    /// What an order of this size pays for loading some resources.
    pub fn paid(&self, order: usize, size: f64, loaded: impl Iterator<Item = ResourceId>) -> f64 {
        let price = |resource| {
            let of_room = self.of_room.get(&resource).unwrap_or(&0.0) * size;
            of_room + self.of_order.get(&(order, resource)).unwrap_or(&0.0)
        };
        loaded.map(price).sum()
    }
}
