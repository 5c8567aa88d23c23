//! The whole front by the ε-constraint method (Haimes, Lasdon and Wismer 1971).
//!
//! Find the cheapest plan under a cap on emission, put the cap just below that plan, and repeat.
//! Every Pareto point is the cheapest under some cap, so none is missed. A plan found may still be
//! dominated by one that costs the same and is cleaner, which the next solve then finds. The range
//! of emission is cut into strips that can be walked at once.

use super::{COST, EMISSION, Found, Point, Span};

/// Fixed, so that the plans found do not depend on the number of threads or shards.
pub const STRIPS: usize = 16;

/// The points in one strip. Strip 0 begins at the cheapest end.
pub(super) fn walk_strip(span: &Span, index: usize) -> Found {
    let [cheapest, cleanest] = span.ends;
    let bottom = cleanest.at[EMISSION] + span.equality.around(EMISSION, cleanest.at[EMISSION]);
    let top = span.cap_below(EMISSION, cheapest.at[EMISSION]).max(bottom);
    // Fronts flatten toward their clean end, where a strip must be narrower to hold as many points.
    let border =
        |index: usize| bottom + (top - bottom) * (1.0 - index as f64 / STRIPS as f64).powi(2);

    let mut found = Found::default();
    let mut cap = border(index);
    while cap > bottom {
        let request = span.front.request(COST, cap).leaving_ties();
        let Some(point) = found.take((span.solve)(request, cleanest)) else {
            return found;
        };
        // A point is proven once the next solve shows that no cleaner plan costs the same.
        if let Some(last) = found.points.last_mut() {
            last.proven = point.proven;
        }
        let (settled, emission) = (point.proven, point.at[EMISSION]);
        // A point of a later strip is kept too: if it ties with the last one here, it displaces it.
        found.points.push(Point {
            proven: false,
            ..point
        });
        if !settled || emission <= border(index + 1) {
            return found;
        }
        cap = span.cap_below(EMISSION, emission.min(cap));
    }
    // Only the cleanest end meets this cap, so it is the next point without a solve.
    if let Some(last) = found.points.last_mut() {
        last.proven = true;
    }
    found
}
