//! The whole front by the two-phase method (Ulungu and Teghem 1995), with its phases interleaved.
//!
//! A Pareto point that is not yet known lies below the *corner* between two neighbours that are. For
//! an edge of the known points' convex hull, take the weights that make its ends equal, and list
//! [every point up to a limit](super::half_plane) on that sum. A point below the edge splits it.
//! Otherwise the limit is raised until it reaches the corners above the edge, which are then closed.
//! When all corners are closed the front is complete.
//!
//! The work grows steeply with the limit, so it is counted, and a corner that would take too much is
//! left open for CBC.

use rayon::prelude::*;

use super::decomposed::{Direction, weighted};
use super::dynamic_programme::Allowance;
use super::half_plane::{Narrowed, Solution};
use super::{hull, inherited};
use crate::solve::deadline::{Deadline, Timer};
use crate::solve::milp::{Problem, ROUNDING};

/// The first limit lies this share of the way from the bound to the edge's highest corner.
const FIRST_SHARE: f64 = 1.0 / 4096.0;
/// The limit's distance from the bound grows by the first factor while a search takes fewer steps
/// than `FEW_STEPS`, and by the second after that.
const GROWTH: [f64; 2] = [3.0, 1.3];
const FEW_STEPS: u64 = 500;
/// With more choices or items than this, the method is not tried.
const MOST_CHOICES: usize = 100_000;
const MOST_ITEMS: usize = 2000;

/// A half-plane in which every Pareto point is known.
#[derive(Clone, Copy)]
struct Cleared {
    direction: Direction,
    limit: f64,
}

#[derive(Clone)]
pub struct Known {
    /// Those that no other known solution dominates, by rising cost.
    pub points: Vec<Solution>,
    cleared: Vec<Cleared>,
    /// Those that the front at a lower level has closed.
    closed_corners: Vec<[f64; 2]>,
    /// How far rounding can set apart two equal values.
    noise: [f64; 2],
}

/// What a search may spend.
#[derive(Clone, Copy)]
pub struct Limits {
    /// On one limit of one edge.
    pub steps: u64,
    /// On one edge.
    pub seconds: f64,
}

/// Two neighbours on the hull, cheaper first.
type Edge = [[f64; 2]; 2];

impl Known {
    /// Searches between some Pareto points, the two ends among them. `progress` is called for each edge.
    pub fn between(
        problem: &Problem,
        points: Vec<Solution>,
        closed_corners: &[[f64; 2]],
        noise: [f64; 2],
        limits: Limits,
        progress: &(dyn Fn() + Sync),
    ) -> Self {
        let mut known = Self {
            points,
            closed_corners: closed_corners.into(),
            cleared: Vec::new(),
            noise,
        };
        let open_items = problem.items.iter().filter(|item| item.choices.len() > 1);
        if limits.steps == 0 || problem.columns() > MOST_CHOICES || open_items.count() > MOST_ITEMS
        {
            return known;
        }
        let mut tried: Vec<Edge> = Vec::new();
        loop {
            let edges = known.next_edges(&tried);
            if edges.is_empty() {
                return known;
            }
            let search = |&edge: &Edge| {
                let found = known.search(problem, edge, limits);
                progress();
                found
            };
            for (points, cleared) in edges.par_iter().map(search).collect::<Vec<_>>() {
                known.add(points);
                known.cleared.extend(cleared);
            }
            tried.extend(edges);
        }
    }

    pub fn is_complete(&self) -> bool {
        self.corners().all(|corner| self.is_closed(corner))
    }

    /// The cheapest known solution within a cap on emission, and whether it is the cheapest of all.
    pub fn cheapest_within(&self, cap: f64) -> Option<(&Solution, bool)> {
        let position = self.points.partition_point(|point| point.at[1] > cap);
        let point = self.points.get(position)?;
        Some((point, self.is_closed([point.at[0], cap])))
    }

    fn corners(&self) -> impl Iterator<Item = [f64; 2]> {
        self.points
            .windows(2)
            .map(|pair| [pair[1].at[0], pair[0].at[1]])
    }

    fn is_closed(&self, corner: [f64; 2]) -> bool {
        let holds = |cleared: &Cleared| weighted(cleared.direction, corner) <= cleared.limit;
        self.cleared.iter().any(holds) || inherited::is_closed(&self.closed_corners, corner)
    }

    fn open_corners_above(&self, [cheap, clean]: Edge) -> impl Iterator<Item = [f64; 2]> {
        let is_above = move |corner: &[f64; 2]| cheap[0] < corner[0] && corner[0] <= clean[0];
        self.corners()
            .filter(is_above)
            .filter(|&corner| !self.is_closed(corner))
    }

    /// The edges to search next. A search clears much of its neighbours too, so they wait a round.
    fn next_edges(&self, tried: &[Edge]) -> Vec<Edge> {
        let places: Vec<[f64; 2]> = self.points.iter().map(|point| point.at).collect();
        let mut edges: Vec<Edge> = Vec::new();
        for ends in hull::corners(&places).windows(2) {
            let edge = [places[ends[0]], places[ends[1]]];
            let follows_the_last = edges.len() > 1 && edges[edges.len() - 1][1] == edge[0];
            if !follows_the_last
                && !tried.contains(&edge)
                && self.open_corners_above(edge).next().is_some()
            {
                edges.push(edge);
            }
        }
        edges
    }

    /// Whether a known point is as good in both objectives, but for rounding.
    fn covers(&self, at: [f64; 2]) -> bool {
        let [cost, emission] = [0, 1].map(|k| at[k] * (1.0 + ROUNDING) + self.noise[k]);
        let no_dearer = self.points.partition_point(|point| point.at[0] <= cost);
        no_dearer > 0 && self.points[no_dearer - 1].at[1] <= emission
    }

    fn add(&mut self, mut points: Vec<Solution>) {
        points.retain(|point| !self.covers(point.at));
        self.points.append(&mut points);
        self.points.sort_by_key(|point| point.at.map(f64::to_bits));
        self.points
            .dedup_by(|later, kept| later.at[1] >= kept.at[1]);
    }

    /// Raises the limit for one edge. Returns the new points, and the half-plane that was cleared.
    fn search(
        &self,
        problem: &Problem,
        edge: Edge,
        limits: Limits,
    ) -> (Vec<Solution>, Option<Cleared>) {
        let [cheap, clean] = edge;
        let direction = [1.0, (clean[0] - cheap[0]) / (cheap[1] - clean[1])];
        let highest_corner = |known: &Self| {
            let corners = known.open_corners_above(edge);
            corners
                .map(|corner| weighted(direction, corner))
                .reduce(f64::max)
        };
        let deadline = Deadline::after(limits.seconds);
        let mut found = (Vec::new(), None);
        let Some(mut highest) = highest_corner(self) else {
            return found;
        };
        let Some(widest) = Narrowed::new(problem, direction, highest, deadline) else {
            return found;
        };

        let mut distance = FIRST_SHARE * (highest - widest.bound);
        loop {
            let limit = if distance > 0.0 {
                highest.min(widest.bound + distance)
            } else {
                highest
            };
            let mut allowance = Allowance {
                steps: limits.steps,
                timer: Timer::new(deadline),
            };
            let narrowed = widest.within(limit, deadline);
            let is_new = |at| !self.covers(at);
            let points =
                narrowed.and_then(|narrowed| narrowed.solutions(limit, &mut allowance, is_new));
            let Some(points) =
                points.filter(|points| points.iter().all(|point| problem.allows(&point.picks)))
            else {
                return found;
            };
            let cleared = Cleared { direction, limit };
            let is_cheap = limits.steps - allowance.steps < FEW_STEPS;
            let below_edge = weighted(direction, cheap) * (1.0 - ROUNDING);
            let splits_the_edge = points
                .iter()
                .any(|point| weighted(direction, point.at) < below_edge);

            let mut with_these = self.without_picks();
            with_these.add(points.iter().map(|point| Solution::at(point.at)).collect());
            with_these.cleared.push(cleared);
            found = (points, Some(cleared));
            match highest_corner(&with_these) {
                Some(next)
                    if limit < highest && (is_cheap || !splits_the_edge) && !deadline.passed() =>
                {
                    highest = next.min(highest);
                }
                _ => return found,
            }
            distance *= GROWTH[usize::from(!is_cheap)];
        }
    }

    /// A light copy, for trying out what some points would change.
    fn without_picks(&self) -> Self {
        Self {
            points: self
                .points
                .iter()
                .map(|point| Solution::at(point.at))
                .collect(),
            cleared: self.cleared.clone(),
            closed_corners: self.closed_corners.clone(),
            noise: self.noise,
        }
    }
}

impl Solution {
    fn at(at: [f64; 2]) -> Self {
        let picks = Vec::new();
        Self { at, picks }
    }
}
