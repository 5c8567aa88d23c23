//! Cost and CO₂ scaled so that a front spans 0 to 1 in both, and what is measured in that plane.

use crate::tables::FrontRow;

/// A cost and an emission.
pub type Totals = [f64; 2];

/// The hypervolume is counted up to here in both objectives, so that a front's ends add to it.
const REFERENCE: f64 = 1.1;
/// Scaled distances that differ by less than this are equal on paper.
const SAME_DISTANCE: f64 = 1e-12;

/// A front of at least two points.
pub struct ScaledFront {
    least: Totals,
    extent: Totals,
    points: Vec<Totals>,
}

impl ScaledFront {
    /// `None` unless the points differ in both objectives.
    pub fn new(points: &[Totals]) -> Option<Self> {
        let values = |objective: usize| points.iter().map(move |point| point[objective]);
        let least = [0, 1].map(|objective| values(objective).fold(f64::INFINITY, f64::min));
        let extent =
            [0, 1].map(|objective| values(objective).fold(0.0, f64::max) - least[objective]);
        let mut front = Self {
            least,
            extent,
            points: Vec::new(),
        };
        front.points = front.scaled(points);
        (extent[0] > 0.0 && extent[1] > 0.0).then_some(front)
    }

    fn scaled(&self, points: &[Totals]) -> Vec<Totals> {
        let scaled =
            |point: &Totals| [0, 1].map(|at| (point[at] - self.least[at]) / self.extent[at]);
        points.iter().map(scaled).collect()
    }

    /// The position of the point nearest to (0, 0), with each objective multiplied by its weight. Of
    /// equals it is the first.
    fn compromise(&self, weights: [f64; 2]) -> Option<usize> {
        let [cost, emission] = weights.map(|weight| weight / weights[0].max(weights[1]));
        let distance = |[x, y]: &Totals| (cost * x).hypot(emission * y);
        let least = self
            .points
            .iter()
            .map(distance)
            .fold(f64::INFINITY, f64::min);
        self.points
            .iter()
            .position(|point| distance(point) <= least + SAME_DISTANCE)
    }

    /// The area that some plans dominate, as a share of the front's (Zitzler and Thiele 1999).
    pub fn hypervolume_share(&self, plans: &[Totals]) -> f64 {
        hypervolume(self.scaled(plans)) / hypervolume(self.points.clone())
    }

    /// The inverted generational distance: the mean, over the front's points, of the distance to the
    /// nearest non-dominated plan (Coello Coello and Reyes Sierra 2004). `None` with no plan.
    pub fn igd(&self, plans: &[Totals]) -> Option<f64> {
        let plans = non_dominated(self.scaled(plans));
        let nearest = |[x, y]: &Totals| {
            plans
                .iter()
                .map(|plan| (plan[0] - x).hypot(plan[1] - y))
                .reduce(f64::min)
        };
        let total: Option<f64> = self.points.iter().map(nearest).sum();
        Some(total? / self.points.len() as f64)
    }
}

/// The points that no other matches or beats in both objectives, cheapest first.
pub fn non_dominated(mut points: Vec<Totals>) -> Vec<Totals> {
    points.sort_by(|a, b| a[0].total_cmp(&b[0]).then(a[1].total_cmp(&b[1])));
    points.dedup_by(|later, earlier| later[1] >= earlier[1]);
    points
}

fn hypervolume(points: Vec<Totals>) -> f64 {
    let (mut area, mut top) = (0.0, REFERENCE);
    for [x, y] in non_dominated(points) {
        if x < REFERENCE && y < top {
            area += (REFERENCE - x) * (top - y);
            top = y;
        }
    }
    area
}

impl FrontRow {
    /// `None` if it has no plan.
    pub fn totals(&self) -> Option<Totals> {
        Some([self.cost?, self.emission_kg?])
    }
}

/// Fills in `compromise` for the rows of one front, which go by rising cost. The weights are equal
/// by default.
pub fn mark_compromise(front: &mut [FrontRow], weights: Option<[f64; 2]>) {
    let points: Vec<Totals> = front.iter().filter_map(FrontRow::totals).collect();
    let chosen =
        ScaledFront::new(&points).and_then(|scaled| scaled.compromise(weights.unwrap_or([1.0; 2])));
    for (position, row) in front.iter_mut().enumerate() {
        row.compromise = Some(row.plan_id.is_some() && position == chosen.unwrap_or(0));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const FRONT: [Totals; 3] = [[100.0, 30.0], [150.0, 20.0], [300.0, 10.0]];

    #[test]
    fn the_measures_of_a_set_have_their_values_by_hand() {
        // Scaled, the front is (0, 1), (0.25, 0.5) and (1, 0), with an area of 0.11 + 0.425 + 0.05.
        let front = ScaledFront::new(&FRONT).unwrap();
        let plans = [[150.0, 20.0], [200.0, 20.0], [900.0, 5.0]];
        assert!((front.hypervolume_share(&plans) - 0.85 * 0.6 / 0.585).abs() < 1e-12);
        let distances = 0.25f64.hypot(0.5) + 0.75f64.hypot(0.5);
        assert!((front.igd(&plans).unwrap() - distances / 3.0).abs() < 1e-12);
        assert_eq!((front.hypervolume_share(&[]), front.igd(&[])), (0.0, None));
        assert!(ScaledFront::new(&FRONT[..1]).is_none());
    }

    #[test]
    fn the_compromise_follows_its_weights_and_is_the_cheaper_of_equals() {
        let front = ScaledFront::new(&FRONT).unwrap();
        let chosen = [[1.0, 1.0], [9.0, 1.0], [0.0, 1.0]].map(|weights| front.compromise(weights));
        assert_eq!(chosen, [1, 0, 2].map(Some));
        let ends = ScaledFront::new(&[FRONT[0], FRONT[2]]).unwrap();
        assert_eq!(ends.compromise([1.0; 2]), Some(0));
    }
}
