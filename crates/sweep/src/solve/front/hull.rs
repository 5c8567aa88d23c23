//! Which Pareto points weights can reach: the supported ones, on the front's lower convex hull.
//!
//! The hull is found by Andrew's monotone chain (1979). A vertex is best for the carbon prices
//! between the slopes of its two edges, and a point on an edge for that edge's slope alone.

use super::{COST, EMISSION, Equality, Place, Point};

/// The range of ω₂/ω₁ in which a point is best; `None` if there is none.
pub(super) type Reach = Option<[f64; 2]>;

/// The carbon price at which a cheaper and a cleaner point are equally good.
pub(super) fn price(cheap: Place, clean: Place) -> f64 {
    (clean[COST] - cheap[COST]) / (cheap[EMISSION] - clean[EMISSION])
}

/// The positions of the hull's vertices among non-dominated points, cheapest first. They are found
/// with no tolerance, which could add up along a gentle curve.
pub(super) fn vertices(places: &[Place]) -> Vec<usize> {
    let price = |a: usize, b: usize| price(places[a], places[b]);
    let mut vertices: Vec<usize> = Vec::new();
    for next in 0..places.len() {
        while matches!(vertices[..], [.., before, last] if price(before, last) >= price(last, next))
        {
            vertices.pop();
        }
        vertices.push(next);
    }
    vertices
}

/// The reach of each of some non-dominated points, cheapest first, if they were the only plans.
pub(super) fn reach(points: &[Point], equality: &Equality) -> Vec<Reach> {
    let places: Vec<Place> = points.iter().map(|point| point.at).collect();
    let vertices = vertices(&places);
    let mut reach = vec![Some([0.0, f64::INFINITY]); points.len()];
    for edge in vertices.windows(2) {
        let (start, end, price) = (edge[0], edge[1], price(places[edge[0]], places[edge[1]]));
        reach[start] = reach[start].map(|[from, _]| [from, price]);
        for inner in start + 1..end {
            let [cost, emission] = points[inner].at;
            let above_edge =
                cost - points[start].at[COST] + price * (emission - points[start].at[EMISSION]);
            let allowed = equality.around(COST, cost) + price * equality.around(EMISSION, emission);
            reach[inner] = (above_edge <= allowed).then_some([price; 2]);
        }
        reach[end] = Some([price, f64::INFINITY]);
    }
    reach
}
