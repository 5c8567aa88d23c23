//! The region of cost and emission in which there is proven to be no plan.
//!
//! A bound on a weighted sum rules out a half-plane, and a bound under a cap on emission rules out
//! the part of a half-plane below the cap. Their union is a lower bound set (Ehrgott and Gandibleux
//! 2007), and a point's gap is how far it can shrink towards the origin before it lies inside.

use freight_core::Weights;

use super::{COST, EMISSION, OBJECTIVES, Place};

/// No plan with at most `cap` of emission has an objective below `bound`.
#[derive(Clone, Copy, Debug)]
pub struct Excluded {
    pub weights: Weights,
    pub cap: f64,
    pub bound: f64,
}

impl Excluded {
    /// The least cost that it allows at this emission. Cost must have a weight.
    fn least_cost(&self, emission: f64) -> f64 {
        (self.bound - self.weights.emission() * emission) / self.weights.cost()
    }
}

/// All the regions that solves have ruled out.
#[derive(Clone, Default)]
pub struct LowerBound(Vec<Excluded>);

/// The share by which a value is above a limit. Nothing is below 0, so 0 is above no limit.
fn share_above(value: f64, limit: f64) -> f64 {
    if value <= limit {
        0.0
    } else {
        value / limit - 1.0
    }
}

impl LowerBound {
    pub fn add(&mut self, excluded: Excluded) {
        self.0.push(excluded);
    }

    /// The least g for which no plan is below `at` / (1 + g) in both objectives.
    pub fn gap_at(&self, at: Place) -> f64 {
        let gap = |region: &Excluded| {
            let objective = region.weights.objective(at[COST], at[EMISSION]);
            share_above(objective, region.bound).max(share_above(at[EMISSION], region.cap))
        };
        self.0.iter().map(gap).fold(f64::INFINITY, f64::min)
    }

    /// No plan is below this in one objective.
    fn least(&self, objective: usize) -> f64 {
        let weights = OBJECTIVES[objective];
        let own = self
            .0
            .iter()
            .filter(|region| region.weights == weights && region.cap.is_infinite());
        own.map(|region| region.bound).fold(0.0, f64::max)
    }

    /// The share by which `at` is at most above the best plan in one objective.
    pub fn gap_in(&self, objective: usize, at: Place) -> f64 {
        share_above(at[objective], self.least(objective))
    }

    /// The region's border, from the least cost at the emission `top` to the least emission at the
    /// cost `dearest`. No plan lies to its lower left, nor to that of its ends continued straight up
    /// and straight to the right.
    pub fn border(&self, top: f64, dearest: f64) -> Vec<Place> {
        let (left, bottom) = (self.least(COST), self.least(EMISSION));
        // The border is straight between the caps, and the crossings of the regions' lines.
        let lines = self.0.iter().filter(|region| region.weights.cost() > 0.0);
        let mut lines: Vec<Excluded> = lines.copied().collect();
        lines.push(Excluded {
            weights: Weights::COST,
            cap: f64::INFINITY,
            bound: left,
        });
        let mut border = vec![[left, top]];
        let (mut emission, mut overtaken) = (top, None);
        loop {
            let (line, until, is_crossed) = rightmost_below(&lines, emission, overtaken);
            overtaken = is_crossed.then_some(line);
            let until = until.max(bottom);
            let [start, end] = [emission, until].map(|emission| line.least_cost(emission));
            border.push([start.min(dearest), emission]);
            if end > dearest {
                let reached = emission - (dearest - start).max(0.0) / line.weights.ratio();
                border.push([dearest, if start < dearest { reached } else { emission }]);
                break;
            }
            border.push([end, until]);
            if until <= bottom {
                break;
            }
            emission = until;
        }
        let last_cost = border[border.len() - 1][COST];
        border.extend([[last_cost, bottom], [dearest, bottom]]);
        without_needless_corners(border)
    }
}

/// The line that allows least at this emission, the emission down to which it does, and whether a
/// steeper line crosses it there. After one is `overtaken`, only steeper ones count, so that
/// rounding cannot make two lines take turns without end.
fn rightmost_below(
    lines: &[Excluded],
    emission: f64,
    overtaken: Option<Excluded>,
) -> (Excluded, f64, bool) {
    let steeper_than = |other: Option<Excluded>| {
        let is_steeper = move |line: &&Excluded| {
            other.is_none_or(|other| line.weights.ratio() > other.weights.ratio())
        };
        lines
            .iter()
            .filter(move |line| line.cap >= emission)
            .filter(is_steeper)
    };
    let by_cost =
        |a: &&Excluded, b: &&Excluded| a.least_cost(emission).total_cmp(&b.least_cost(emission));
    let best = *steeper_than(overtaken)
        .max_by(by_cost)
        .expect("one line has no cap, or has just crossed");

    let lower_caps = lines
        .iter()
        .map(|line| line.cap)
        .filter(|&cap| cap < emission);
    let next_cap = lower_caps.fold(0.0, f64::max);
    let mut crossing = f64::NEG_INFINITY;
    for steeper in steeper_than(Some(best)) {
        let lead = (best.least_cost(emission) - steeper.least_cost(emission)).max(0.0);
        crossing = crossing.max(emission - lead / (steeper.weights.ratio() - best.weights.ratio()));
    }
    (best, crossing.max(next_cap), crossing > next_cap)
}

/// Without repeats, and without the steps back that rounding leaves.
fn without_needless_corners(border: Vec<Place>) -> Vec<Place> {
    let mut kept: Vec<Place> = Vec::new();
    for mut corner in border {
        if let Some(last) = kept.last() {
            corner = [
                corner[COST].max(last[COST]),
                corner[EMISSION].min(last[EMISSION]),
            ];
            let is_near = |k: usize| (corner[k] - last[k]).abs() <= 1e-11 * last[k];
            if is_near(COST) && is_near(EMISSION) {
                continue;
            }
        }
        kept.push(corner);
    }
    kept
}
