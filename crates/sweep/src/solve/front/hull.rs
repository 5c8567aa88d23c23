//! Which Pareto points weights can reach: the supported ones, on the front's lower convex hull.
//!
//! The hull is found by Andrew's monotone chain (1979). A corner is best for the carbon prices
//! between the slopes of its two edges, and a point on an edge for that edge's slope alone.

use super::{COST, EMISSION, Point, Tolerance};

/// The range of ω₂/ω₁ in which a point is best; `None` if there is none.
pub(super) type Reach = Option<[f64; 2]>;

/// The carbon price at which a cheaper and a cleaner point are equally good.
pub(super) fn price(cheap: [f64; 2], clean: [f64; 2]) -> f64 {
    (clean[COST] - cheap[COST]) / (cheap[EMISSION] - clean[EMISSION])
}

/// The positions of the hull's corners among non-dominated points, cheapest first. They are found
/// with no tolerance, which could add up along a gentle curve.
pub(super) fn corners(places: &[[f64; 2]]) -> Vec<usize> {
    let price = |a: usize, b: usize| price(places[a], places[b]);
    let mut corners: Vec<usize> = Vec::new();
    for next in 0..places.len() {
        while matches!(corners[..], [.., before, last] if price(before, last) >= price(last, next))
        {
            corners.pop();
        }
        corners.push(next);
    }
    corners
}

/// The reach of each of some non-dominated points, cheapest first, if they were the only plans.
pub(super) fn reach(points: &[Point], tolerance: &Tolerance) -> Vec<Reach> {
    let places: Vec<[f64; 2]> = points.iter().map(|point| point.at).collect();
    let corners = corners(&places);
    let mut reach = vec![Some([0.0, f64::INFINITY]); points.len()];
    for edge in corners.windows(2) {
        let (start, end, price) = (edge[0], edge[1], price(places[edge[0]], places[edge[1]]));
        reach[start] = reach[start].map(|[from, _]| [from, price]);
        for inner in start + 1..end {
            let [cost, emission] = points[inner].at;
            let above_edge =
                cost - points[start].at[COST] + price * (emission - points[start].at[EMISSION]);
            let allowed =
                tolerance.around(COST, cost) + price * tolerance.around(EMISSION, emission);
            reach[inner] = (above_edge <= allowed).then_some([price; 2]);
        }
        reach[end] = Some([price, f64::INFINITY]);
    }
    reach
}
