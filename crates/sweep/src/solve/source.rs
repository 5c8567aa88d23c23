//! Where a solve gets its routes.
//!
//! There are two sources. A small case has all its routes [listed](super::listed) once. A large one
//! [generates](super::generation) those that each solve needs, and proves that no other matters.
//! The rest of the solver goes through this interface.

use std::borrow::Cow;

use freight_core::Plan;

use super::milp::Budget;
use super::routes::{Catalogue, Network};
use super::{Answer, Claim, Deadline, Request};

pub trait RouteSource: Send + Sync {
    /// The routes that it holds between solves.
    fn known(&self) -> &Catalogue;

    /// Whether those are all the routes that any solve will consider.
    fn is_listed(&self) -> bool;

    /// The share of a total within which its solves cannot tell two plans apart.
    fn noise(&self) -> f64;

    /// Minimises the request's objective under its cap, and leaves ties as they fall. `start` holds
    /// at the level and meets the cap.
    fn minimise(
        &self,
        network: &Network,
        request: Request,
        start: Option<&Plan>,
        budget: &Budget,
    ) -> Claim;

    /// The source made ready for many requests at one level, whatever their weights and caps. It
    /// then knows each order's cheapest route and its cleanest. The error is the answer to all those
    /// requests, if it is seen at once that there is no plan, or if time runs out.
    fn narrowed(
        &self,
        network: &Network,
        deadline: Deadline,
    ) -> Result<Box<dyn RouteSource>, Answer>;

    /// The routes that a model must have for another solver to answer the request.
    fn routes_for(&self, network: &Network, request: Request, budget: &Budget) -> Selection<'_>;

    /// For a case with no plan, routes among which capacity comes nearest to being enough.
    fn nearest_to_fitting(&self, network: &Network, deadline: Deadline) -> Cow<'_, Catalogue>;
}

/// Some or all of a case's routes.
pub struct Selection<'a> {
    pub catalogue: Cow<'a, Catalogue>,
    /// `None` if it has every route.
    pub left_out: Option<LeftOut>,
}

/// What is proven of the routes that a selection lacks.
#[derive(Clone, Copy)]
pub struct LeftOut {
    /// No plan with one of them has a lower objective.
    pub least_objective: f64,
    /// Whether one of them might be in a better plan than any without.
    pub may_matter: bool,
}
