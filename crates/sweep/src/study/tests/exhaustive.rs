//! Every plan of a case, found without the route listing or the solver.

use freight_core::{Case, Level, Plan, RunId};

use crate::input::{Inputs, Network};
use crate::testing::close;

pub struct Everything(Vec<Outline>);

#[derive(Clone, Copy, Debug)]
pub struct Outline {
    pub cost: f64,
    pub emission: f64,
    pub credibility: f64,
}

/// Tries every chain of runs from a node as the rest of one order's route.
fn routes(
    case: &Case,
    order: usize,
    chain: &mut Vec<RunId>,
    node: usize,
    found: &mut Vec<Vec<RunId>>,
) {
    if node == case.orders()[order].destination {
        found.push(chain.clone());
        return;
    }
    for (id, run) in (0..).zip(case.runs()) {
        let service = &case.services()[run.service];
        if service.from == node && chain.len() < case.max_legs() {
            chain.push(id);
            routes(case, order, chain, service.to, found);
            chain.pop();
        }
    }
}

/// The chains that are routes of one order, judged in a case that has that order alone.
fn routes_of(inputs: &Inputs, index: usize) -> Vec<Vec<RunId>> {
    let alone = Network {
        orders: vec![inputs.network.orders[index].clone()],
        ..Network::clone(&inputs.network)
    };
    let mut parameters = inputs.experiment.parameters.clone();
    parameters.horizon_h = Some(inputs.network.horizon_h(&parameters));
    let case = alone.case(&parameters).unwrap();
    let mut found = Vec::new();
    routes(
        &case,
        0,
        &mut Vec::new(),
        case.orders()[0].origin,
        &mut found,
    );
    found.retain(|chain| Plan::new(&case, &[chain]).is_ok());
    found
}

impl Everything {
    /// `None` if there are too many combinations for a quick test.
    pub fn of(inputs: &Inputs) -> Option<Self> {
        let parameters = &inputs.experiment.parameters;
        let case = inputs.network.case(parameters).unwrap();
        let choices: Vec<_> = (0..case.orders().len())
            .map(|order| routes_of(inputs, order))
            .collect();
        let count = Some(choices.iter().map(Vec::len).product::<usize>())
            .filter(|&count| count <= 30_000)?;
        let plans = (0..count).map(|mut code| {
            let routes = choices.iter().map(|routes| {
                let route = &routes[code % routes.len()];
                code /= routes.len();
                route
            });
            Plan::new(&case, &routes.collect::<Vec<_>>()).unwrap()
        });
        let possible = plans.filter(|plan| plan.holds_at(&case, Level::POSSIBLE));
        Some(Self(
            possible
                .map(|plan| Outline {
                    cost: plan.cost(),
                    emission: plan.emission_kg,
                    credibility: plan.credibility,
                })
                .collect(),
        ))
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
