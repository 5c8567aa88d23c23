//! Every plan of a case, found and priced by [the tests' own model](super::plain_model).

use super::plain_model::Model;
pub use super::plain_model::Outline;
use crate::input::Inputs;
use crate::testing::close;

pub struct Everything(Vec<Outline>);

impl Everything {
    /// `None` if there are too many combinations for a quick test.
    pub fn of(inputs: &Inputs) -> Option<Self> {
        let model = Model::new(inputs);
        let choices = model.routes();
        let count = choices.iter().map(Vec::len).fold(1, usize::saturating_mul);
        let plan = |mut code: usize| {
            let routes = choices.iter().map(|routes| {
                let route = &routes[code % routes.len()];
                code /= routes.len();
                route
            });
            model.plan(&routes.collect::<Vec<_>>())
        };
        (count <= 30_000).then(|| Self((0..count).filter_map(plan).collect()))
    }

    pub fn at(&self, level: f64) -> impl Iterator<Item = &Outline> {
        self.0
            .iter()
            .filter(move |plan| plan.credibility >= level - 1e-9)
    }

    pub fn best(&self, level: f64, [w_cost, w_emission]: [f64; 2]) -> Option<f64> {
        self.at(level)
            .map(|plan| w_cost * plan.cost + w_emission * plan.emission)
            .reduce(f64::min)
    }

    /// The plans with some credibility that no other beats in all three, each point once.
    pub fn surface(&self) -> Vec<Outline> {
        let at_most = |value: f64, other: f64| value <= other || close(value, other);
        let covers = |plan: &Outline, other: &Outline| {
            at_most(plan.cost, other.cost)
                && at_most(plan.emission, other.emission)
                && plan.credibility >= other.credibility - 1e-9
        };
        let mut kept: Vec<Outline> = Vec::new();
        for plan in self.at(1e-7) {
            if !kept.iter().any(|other| covers(other, plan)) {
                kept.retain(|other| !covers(plan, other));
                kept.push(*plan);
            }
        }
        kept
    }

    /// (cost, emission) of the non-dominated plans, cheapest first.
    pub fn front(&self, level: f64) -> Vec<[f64; 2]> {
        let mut points: Vec<_> = self
            .at(level)
            .map(|plan| [plan.cost, plan.emission])
            .collect();
        points.sort_by(|a, b| a[0].total_cmp(&b[0]));
        let mut front: Vec<[f64; 2]> = Vec::new();
        for point in points {
            if front
                .last()
                .is_none_or(|last| point[1] < last[1] && !close(point[1], last[1]))
            {
                front.pop_if(|last| close(point[0], last[0]));
                front.push(point);
            }
        }
        front
    }
}
