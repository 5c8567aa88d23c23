//! Which Pareto points weights can reach: those on the front's lower convex hull.

use super::{COST, EMISSION, Point};

/// The range of ω₂/ω₁ in which a point is best; `None` if there is none.
pub type Reach = Option<[f64; 2]>;

/// The reach of each of some non-dominated points, cheapest first, if they were the only plans.
pub fn reach(points: &[Point], tolerance: [f64; 2]) -> Vec<Reach> {
    let price = |a: usize, b: usize| {
        (points[b].at[COST] - points[a].at[COST]) / (points[a].at[EMISSION] - points[b].at[EMISSION])
    };
    // By how many tolerances a point is dearer than the line through two others.
    let excess = |point: usize, a: usize, b: usize| {
        let over = |objective: usize| points[point].at[objective] - points[a].at[objective];
        (over(COST) + price(a, b) * over(EMISSION)) / (tolerance[COST] + price(a, b) * tolerance[EMISSION])
    };
    let mut corners: Vec<usize> = Vec::new();
    for next in 0..points.len() {
        while matches!(corners[..], [.., before, last] if excess(last, before, next) >= -1.0) {
            corners.pop();
        }
        corners.push(next);
    }
    let mut reach = vec![Some([0.0, f64::INFINITY]); points.len()];
    for edge in corners.windows(2) {
        let (start, end, price) = (edge[0], edge[1], price(edge[0], edge[1]));
        reach[start] = reach[start].map(|[from, _]| [from, price]);
        (start + 1..end).for_each(|point| reach[point] = (excess(point, start, end) <= 1.0).then_some([price; 2]));
        reach[end] = Some([price, f64::INFINITY]);
    }
    reach
}
