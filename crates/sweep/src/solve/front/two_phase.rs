//! The whole front by the two-phase method (Ulungu and Teghem 1995), with its phases interleaved.
//!
//! Its one tool lists [every Pareto point up to a limit](super::half_plane) on a weighted sum. With
//! one objective alone, that finds an end of the front. Then, for each edge of the known points'
//! convex hull, it takes the weights that make the edge level. A point below the edge splits it.
//! Otherwise the limit is raised until it passes the [corners](super::known) above the edge, which
//! closes them.
//!
//! The work grows steeply with the limit, so it is counted, and a corner that would take too much is
//! left open for CBC.

use std::sync::Arc;

use rayon::prelude::*;

use super::decomposed::{Direction, weighted};
use super::dynamic_programme::Allowance;
use super::half_plane::{Narrowed, Solution};
use super::known::{Cleared, Known, axis, corners, keep_non_dominated};
use super::{COST, EMISSION, Front, OBJECTIVES, Place, Point, Solves, hull};
use crate::solve::deadline::{Deadline, Timer};
use crate::solve::milp::Problem;
use crate::solve::routes::Network;
use crate::solve::tolerances::CHECK;
use crate::solve::{Claim, Status};

/// The first limit lies this share of the way from the bound to the highest limit that is needed.
const FIRST_SHARE: f64 = 1.0 / 4096.0;
/// The limit's distance from the bound grows by the first factor while a search takes fewer steps
/// than `FEW_STEPS`, and by the second after that.
const GROWTH: [f64; 2] = [3.0, 1.3];
const FEW_STEPS: u64 = 500;
/// With more choices than this, or more items that have a choice, the method is not tried.
const MOST_CHOICES: usize = 100_000;
const MOST_ITEMS: usize = 2000;
/// A small front has at most so many different items with a choice, and so many points.
const FEW_ITEMS: usize = 40;
const FEW_POINTS: usize = 2000;

/// How hard to try.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Effort {
    /// The whole front is wanted, so every corner that is closed here spares a solve.
    Full,
    /// The whole front is only a short cut to a few of its points. It is given up at the first sign
    /// of being large.
    IfSmall,
}

/// Two neighbours on the hull, cheaper first.
type Edge = [Place; 2];

/// What one search has added: its new points, and the half-plane that it has cleared.
type Searched = (Vec<Point>, Cleared);

pub(super) struct TwoPhases<'a> {
    front: &'a Front,
    effort: Effort,
    solves: &'a dyn Solves,
    /// Cost is its primary objective and emission its secondary one, each counted from `origin`.
    problem: Problem,
    origin: Place,
    has_few_items: bool,
}

impl<'a> TwoPhases<'a> {
    /// `None` if the method is not to be tried.
    pub fn new(front: &'a Front, effort: Effort, solves: &'a dyn Solves) -> Option<Self> {
        let (routes, case) = (&front.instance.routes, &front.instance.case);
        if front.search_steps == 0 || !routes.is_listed() || routes.known().count() > MOST_CHOICES {
            return None;
        }
        let problem = (routes.known()).problem(&Network::new(case, front.level), OBJECTIVES);
        let mut problem = problem.reduced_for_both(Deadline::after(solves.seconds_to_prepare()))?;
        let origin = problem.shift_to_zero();

        let mut open = problem.first_equals();
        open.retain(|&item| problem.items[item].choices.len() > 1);
        let count = open.len();
        open.sort_unstable();
        open.dedup();
        let has_few_items = open.len() <= FEW_ITEMS;
        let is_tried = count <= MOST_ITEMS && (effort == Effort::Full || has_few_items);
        is_tried.then_some(Self {
            front,
            effort,
            solves,
            problem,
            origin,
            has_few_items,
        })
    }

    /// Adds what it can to what is known, and says whether the front is then complete.
    pub fn complete(&self, known: &mut Known) -> bool {
        for objective in [COST, EMISSION] {
            if known.end(objective).is_some() {
                continue;
            }
            let Some((points, cleared)) = self.search_for_end(known, objective) else {
                return false;
            };
            known.add(points);
            known.cleared.push(cleared);
            if known.points.is_empty() {
                // The search has reached the worst that a plan could be, so there is none.
                return true;
            }
        }
        let mut tried: Vec<Edge> = Vec::new();
        loop {
            let edges = next_edges(known, &tried);
            if edges.is_empty() {
                return known.has_both_ends()
                    && corners(&known.places()).all(|corner| known.is_closed(corner));
            }
            let search = |&edge: &Edge| self.search_above(known, edge);
            let mut is_large = false;
            for (searched, is_done) in edges.par_iter().map(search).collect::<Vec<_>>() {
                if let Some((points, cleared)) = searched {
                    known.add(points);
                    known.cleared.push(cleared);
                }
                is_large |= !is_done || known.points.len() > FEW_POINTS;
            }
            if is_large && self.effort == Effort::IfSmall {
                return false;
            }
            tried.extend(edges);
        }
    }

    /// `None` if it does not get as far as the best point in this objective.
    fn search_for_end(&self, known: &Known, objective: usize) -> Option<Searched> {
        // One objective alone has many ties, and among many items CBC is quicker at those.
        if !self.has_few_items {
            return None;
        }
        let problem = &self.problem;
        // Any plan shows how high the limit may have to go, and a good one keeps its steps small.
        let ceiling = match problem.repaired(vec![0; problem.items.len()]) {
            Some(picks) => [problem.value(&picks), problem.secondary(&picks)],
            None => problem.worst(),
        };
        let needed = |places: &[Place]| {
            let values = places.iter().map(|at| at[objective]);
            Some(values.fold(self.total(ceiling)[objective], f64::min))
        };
        let (searched, is_done) = self.search(known, axis(objective), &needed, None);
        searched.filter(|_| is_done)
    }

    fn search_above(&self, known: &Known, edge: Edge) -> (Option<Searched>, bool) {
        let direction = [1.0, hull::price(edge[0], edge[1])];
        let needed = |places: &[Place]| {
            let open = open_corners_above(known, places, edge);
            open.map(|corner| weighted(direction, corner))
                .reduce(f64::max)
        };
        let level = weighted(direction, edge[0]) * (1.0 - known.noise);
        self.search(known, direction, &needed, Some(level))
    }

    /// Raises a limit in one direction until it is as high as is `needed` with the points known by
    /// then. Says too whether it got that far, or else found a point below the edge at `level`.
    fn search(
        &self,
        known: &Known,
        direction: Direction,
        needed: &dyn Fn(&[Place]) -> Option<f64>,
        level: Option<f64>,
    ) -> (Option<Searched>, bool) {
        let deadline = Deadline::after(self.solves.seconds_to_search());
        // A limit goes a little past what is needed, since the plans there are added up differently.
        let origin = weighted(direction, self.origin);
        let above_origin = |limit: f64| limit * (1.0 + known.noise) - origin;
        let Some(mut highest) = needed(&known.places()) else {
            return (None, true);
        };
        let Some(widest) = Narrowed::new(&self.problem, direction, above_origin(highest), deadline)
        else {
            return (None, false);
        };

        let mut distance = FIRST_SHARE * (above_origin(highest) - widest.bound);
        let mut reached = None;
        let is_done = loop {
            let limit = match distance > 0.0 {
                true => above_origin(highest).min(widest.bound + distance),
                false => above_origin(highest),
            };
            let mut allowance = Allowance {
                steps: self.front.search_steps,
                timer: Timer::new(deadline),
            };
            let is_new = |at| !known.covers(self.total(at));
            let found = (widest.within(limit, deadline))
                .and_then(|narrowed| narrowed.solutions(limit, &mut allowance, is_new));
            let Some(found) = found else { break false };

            let mut places: Vec<Place> = found.iter().map(|one| self.total(one.at)).collect();
            let is_below = |level| places.iter().any(|&at| weighted(direction, at) < level);
            let splits_the_edge = level.is_some_and(is_below);
            let is_cheap = self.front.search_steps - allowance.steps < FEW_STEPS;
            reached = Some((found, origin + limit));

            places.extend(known.places());
            keep_non_dominated(&mut places, |&at| at);
            highest = needed(&places).map_or(0.0, |next| next.min(highest));
            // A split edge is better searched as two, unless going on costs next to nothing.
            if above_origin(highest) <= limit || splits_the_edge && !is_cheap {
                break true;
            } else if deadline.passed() {
                break false;
            }
            distance *= GROWTH[usize::from(!is_cheap)];
        };
        self.solves.note_progress();

        let searched = reached.and_then(|(found, limit)| {
            let points: Option<Vec<_>> = found.iter().map(|one| self.checked(one)).collect();
            Some((points?, Cleared { direction, limit }))
        });
        let is_done = is_done && searched.is_some();
        (searched, is_done)
    }

    /// The cost and emission of a plan with these sums in the problem.
    fn total(&self, sums: Place) -> Place {
        [COST, EMISSION].map(|objective| self.origin[objective] + sums[objective])
    }

    /// The solution's point, if its plan, recomputed from its runs, holds and has the sums that the
    /// search gave it. Otherwise the search is not believed, and its corners are left to CBC.
    fn checked(&self, solution: &Solution) -> Option<Point> {
        let Front {
            instance, level, ..
        } = self.front;
        let claim = Claim {
            status: Status::Optimal,
            routes: Some(
                (instance.routes.known()).runs(&instance.case, &self.problem.tags(&solution.picks)),
            ),
            bound: None,
            failure: None,
        };
        let plan: Arc<_> = claim.plan(&instance.case, *level).ok()??;
        let (point, claimed) = (Point::new(plan, true), self.total(solution.at));
        let agrees = |k: usize| (point.at[k] - claimed[k]).abs() <= CHECK * point.at[k];
        (agrees(COST) && agrees(EMISSION)).then_some(point)
    }
}

fn open_corners_above(
    known: &Known,
    places: &[Place],
    [cheap, clean]: Edge,
) -> impl Iterator<Item = Place> {
    let is_above = move |corner: &Place| cheap[COST] < corner[COST] && corner[COST] <= clean[COST];
    let above = corners(places).filter(is_above);
    above.filter(|&corner| !known.is_closed(corner))
}

/// The edges to search next. A search clears much of its neighbours too, so they wait a round.
fn next_edges(known: &Known, tried: &[Edge]) -> Vec<Edge> {
    let places = known.places();
    let mut edges: Vec<Edge> = Vec::new();
    for ends in hull::vertices(&places).windows(2) {
        let edge = [places[ends[0]], places[ends[1]]];
        let follows_the_last = edges.len() > 1 && edges[edges.len() - 1][1] == edge[0];
        if !follows_the_last
            && !tried.contains(&edge)
            && open_corners_above(known, &places, edge).next().is_some()
        {
            edges.push(edge);
        }
    }
    edges
}
