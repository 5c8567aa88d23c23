//! The whole front by ε-constraint, in strips of emission that can be walked at once.

use super::{Ask, COST, EMISSION, Found, Front, Point, Query, Tolerance};

/// Fixed, so that the plans found do not depend on the number of threads or shards.
pub const STRIPS: usize = 16;

/// The Pareto points in one strip between the two ends: the cheapest plan under a cap, then a cap
/// just below it.
pub fn strip(
    front: &Front,
    [cheapest, cleanest]: [&Point; 2],
    tolerance: &Tolerance,
    index: usize,
    ask: Ask,
) -> Found {
    let bottom = cleanest.at[EMISSION] + tolerance.around(EMISSION, cleanest.at[EMISSION]);
    let top = front
        .cap_below(EMISSION, cheapest.at[EMISSION], tolerance)
        .max(bottom);
    // Fronts flatten toward their clean end, where a strip must be narrower to hold as many points.
    let border =
        |index: usize| bottom + (top - bottom) * (1.0 - index as f64 / STRIPS as f64).powi(2);
    let (mut found, mut cap) = (Found::default(), border(index));
    while cap > bottom {
        let answer = ask(
            Query {
                objective: COST,
                cap,
                break_ties: false,
            },
            Some(cleanest),
        );
        let Some(point) = front.point(answer, &mut found) else {
            break;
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
            break;
        }
        cap = front.cap_below(EMISSION, emission, tolerance);
    }
    // The cleanest end is itself the next point after a cap that only it meets.
    if let Some(last) = found.points.last_mut().filter(|_| cap <= bottom) {
        last.proven = true;
    }
    found
}
